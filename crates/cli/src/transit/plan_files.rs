//! The folder of a plan: its tables, its TODS export, and the record of how it was made.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use or_core::input::{InputError, Source};
use report::{Cell, Files, Table};
use serde::{Deserialize, Serialize};
use transit::Rules;
use transit::gtfs::tods::Export;
use transit::rules::Depot;
use transit::week::{Activity, ActivityKind, Plan, Problem, Totals};

use super::blocks;
use super::input::Week;

const RULES: &str = "plan-rules.toml";
const TIMES: &str = "plan-times.csv";
const RECORD: &str = "plan.json";
/// The format of the folder.
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    totals: Totals,
}

pub fn add(
    files: &mut Files,
    week: &Week,
    problem: &Problem,
    plan: &Plan,
    totals: &Totals,
    tods: &Export,
) -> Result<()> {
    let mut blocks = blocks::table();
    (0..7).for_each(|day| {
        blocks::add_rows(&mut blocks, Some(week.dates[day]), &plan.days[day].blocks, &week.days[day])
    });
    let mut roster = Table::new(["driver", "date", "duty"]);
    for driver in &plan.drivers {
        for (day, duty) in &driver.duties {
            roster.row([Cell::exact(&driver.name), Cell::exact(week.dates[*day]), Cell::exact(duty)]);
        }
    }
    files.csv("blocks.csv", &blocks).csv("duties.csv", &duties(week, plan)).csv("roster.csv", &roster);
    for (name, file) in &tods.files {
        files.text(Path::new("tods").join(name), file.to_csv());
    }
    add_rules(files, settled_rules(problem))?;
    files.text(RECORD, serde_json::to_string_pretty(&Record { version: VERSION, totals: *totals })?);
    Ok(())
}

/// Travel times go in a table, since there can be more than a TOML file may hold.
fn add_rules(files: &mut Files, mut rules: Rules) -> Result<()> {
    const HEADING: &str =
        "# The rules that this plan was made with. `transit check` and `transit plan --from` read them.";
    let mut times = Table::new(["from_stop", "to_stop", "minutes"]);
    for time in std::mem::take(&mut rules.travel.times) {
        times.row([Cell::exact(time.from_stop), Cell::exact(time.to_stop), time.minutes.into()]);
    }
    let mut text = toml::to_string(&rules)?;
    if !times.rows().is_empty() {
        text = text.replacen("[travel]\n", &format!("[travel]\ntimes_file = {TIMES:?}\n"), 1);
        files.csv(TIMES, &times);
    }
    files.text(RULES, format!("{HEADING}\n{text}"));
    Ok(())
}

/// The rules, with the depot that was placed if they had none.
fn settled_rules(problem: &Problem) -> Rules {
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

fn duties(week: &Week, plan: &Plan) -> Table {
    let mut table =
        Table::new(["date", "duty", "kind", "block", "trip_id", "from_stop", "to_stop", "start", "end"]);
    for (day, duty) in (0..7).flat_map(|day| plan.days[day].duties.iter().map(move |duty| (day, duty))) {
        for Activity { kind, from, start, to, end, .. } in &duty.activities {
            let (block, trip) = match kind {
                ActivityKind::Drive { block, trip } => {
                    (&**block, trip.and_then(|trip| week.days[day].trips().get(trip)))
                }
                _ => ("", None),
            };
            let cells: [&dyn ToString; 9] = [
                &week.dates[day],
                &duty.name,
                kind,
                &block,
                &trip.map_or("", |trip| &trip.id),
                from,
                to,
                start,
                end,
            ];
            table.row(cells.map(|cell| Cell::exact(cell.to_string())));
        }
    }
    table
}

/// The rules file of the plan in `folder`, if it has one.
pub fn saved_rules(folder: &Path) -> Option<PathBuf> {
    Some(folder.join(RULES)).filter(|path| path.exists())
}

/// The figures of the plan in `folder` as it was first made, if they are there.
pub fn saved_totals(folder: &Path) -> Result<Option<Totals>> {
    if !folder.join(RECORD).exists() {
        return Ok(None);
    }
    let text = Source::open(folder.join(RECORD))?.text()?;
    let record: Record =
        serde_json::from_str(&text.content).map_err(|error| InputError::new(&text.name, error))?;
    ensure!(
        (1..=VERSION).contains(&record.version),
        "{}: this release reads format {VERSION}, not {}",
        text.name,
        record.version
    );
    Ok(Some(record.totals))
}
