//! A plan as the files of its folder.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use or_core::input::{Date, InputError};

use super::{
    BLOCK_COLUMNS, BLOCKS, DUTIES, DUTY_COLUMNS, RECORD, ROSTER, ROSTER_COLUMNS, RULES, Record, TIMES, TODS,
    VERSION,
};
use crate::blocks::Block;
use crate::dates::week_from;
use crate::duties::Agreement;
use crate::gtfs::Feed;
use crate::rules::Depot;
use crate::week::{self, Activity, ActivityKind, Day, Plan, Problem};
use crate::{Rules, Timetable, csv_text, tods};

const RULES_HEADING: &str =
    "# The rules that this plan was made with. `transit check` and `transit plan --from` read them.";

/// The files of a plan's folder, ready to be written.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// Each file's path within the folder, and its text.
    pub files: Vec<(PathBuf, String)>,
    /// The files that an earlier plan may have left there, and that would be taken for part of this one.
    pub stale: Vec<PathBuf>,
    /// What the TODS export cannot express.
    pub warnings: Vec<String>,
}

impl Contents {
    /// The files of `plan`, for the week from `monday`. `feed` is read again for the TODS export.
    pub fn new<A: Agreement>(
        problem: &Problem<A>,
        plan: &Plan,
        monday: Date,
        feed: Option<&Feed>,
    ) -> Result<Self, InputError> {
        let (dates, export) = (week_from(monday), tods::export(problem, plan, monday, feed)?);
        let blocks =
            (0..7).flat_map(|day| block_rows(Some(dates[day]), &plan.days[day].blocks, &problem.days()[day]));
        let duties = (0..7).flat_map(|day| duty_rows(dates[day], &plan.days[day], &problem.days()[day]));
        let roster = plan.drivers.iter().flat_map(|driver| {
            driver
                .duties
                .iter()
                .map(|(day, duty)| [driver.name.to_string(), dates[*day % 7].to_string(), duty.to_string()])
        });
        let record =
            Record { version: VERSION, totals: week::check(problem, plan).totals, rules_are_complete: true };
        let (rules, times) = settled_rules(problem).to_files(TIMES);

        let mut files: Vec<(PathBuf, String)> = vec![
            (BLOCKS.into(), csv_text::of(BLOCK_COLUMNS, blocks)),
            (DUTIES.into(), csv_text::of(DUTY_COLUMNS, duties)),
            (ROSTER.into(), csv_text::of(ROSTER_COLUMNS, roster)),
            (RULES.into(), format!("{RULES_HEADING}\n{rules}")),
            (RECORD.into(), serde_json::to_string_pretty(&record).expect("a record holds only numbers")),
        ];
        files.extend(times.map(|times| (TIMES.into(), times)));
        files
            .extend(export.files.into_iter().map(|(name, file)| (Path::new(TODS).join(name), file.to_csv())));
        let possible = tods::FILES.iter().map(|name| Path::new(TODS).join(name)).chain([TIMES.into()]);
        let stale = possible.filter(|name| files.iter().all(|(written, _)| written != name)).collect();
        Ok(Self { files, stale, warnings: export.warnings })
    }

    /// Writes the files into `folder`, whole or not at all, and removes the stale ones.
    pub fn save(&self, folder: impl AsRef<Path>) -> io::Result<()> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder.join(TODS))?;
        let staging = tempfile::tempdir_in(folder)?;
        fs::create_dir(staging.path().join(TODS))?;
        for (name, text) in &self.files {
            let mut file = fs::File::create_new(staging.path().join(name))?;
            file.write_all(text.as_bytes())?;
            file.sync_all()?;
        }
        self.files
            .iter()
            .try_for_each(|(name, _)| fs::rename(staging.path().join(name), folder.join(name)))?;
        self.stale
            .iter()
            .map(|name| folder.join(name))
            .filter(|path| path.is_file())
            .try_for_each(fs::remove_file)
    }
}

/// The rows of `blocks.csv` for one day, under [`BLOCK_COLUMNS`].
pub fn block_rows<'a>(
    date: Option<Date>,
    blocks: &'a [Block],
    timetable: &'a Timetable,
) -> impl Iterator<Item = Vec<String>> + 'a {
    let date = date.map(|date| date.to_string()).unwrap_or_default();
    let legs = blocks.iter().flat_map(|block| block.movements.iter().map(move |leg| (block, leg)));
    legs.map(move |(block, leg)| {
        let trip = trip_id(timetable, leg.trip());
        let cells: [&dyn ToString; 8] =
            [&date, &block.name, &leg.kind, &trip, &leg.from, &leg.to, &leg.start, &leg.end];
        cells.map(ToString::to_string).to_vec()
    })
}

fn duty_rows<'a>(
    date: Date,
    day: &'a Day,
    timetable: &'a Timetable,
) -> impl Iterator<Item = [String; 9]> + 'a {
    let rows = day.duties.iter().flat_map(|duty| duty.activities.iter().map(move |row| (duty, row)));
    rows.map(move |(duty, Activity { kind, from, start, to, end })| {
        let (block, trip) = match kind {
            ActivityKind::Drive { block, trip } => (&**block, trip_id(timetable, *trip)),
            _ => ("", ""),
        };
        let cells: [&dyn ToString; 9] = [&date, &duty.name, kind, &block, &trip, from, to, start, end];
        cells.map(ToString::to_string)
    })
}

fn trip_id(timetable: &Timetable, trip: Option<usize>) -> &str {
    trip.and_then(|trip| timetable.trips().get(trip)).map_or("", |trip| &trip.id)
}

/// The rules, with the depot that was placed if they had none.
fn settled_rules<A: Agreement>(problem: &Problem<A>) -> Rules {
    let mut rules = problem.rules().clone();
    if let ([], [placed]) = (&rules.depots[..], problem.geography().depots()) {
        let mut depot = Depot::new(&*placed.id);
        if let Some(at) = placed.position.filter(|_| problem.days()[0].stop(&placed.id).is_none()) {
            depot = depot.at(at.latitude, at.longitude);
            depot.name = Some(placed.name.to_string());
        }
        rules.depots.push(depot);
    }
    rules
}
