//! A plan as the files of its folder.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use or_core::input::{Date, InputError};

use super::rows::{Rows, tables};
use super::{RECORD, RULES, Record, TIMES, TODS, VERSION};
use crate::duties::Agreement;
use crate::gtfs::Feed;
use crate::rules::Depot;
use crate::week::{self, Plan, Problem};
use crate::{Rules, csv_text, tods};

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
        let export = tods::export(problem, plan, monday, feed)?;
        let record =
            Record { version: VERSION, totals: week::check(problem, plan).totals, rules_are_complete: true };
        let (rules, times) = settled_rules(problem).to_files(TIMES);

        let as_csv = |table: Rows<'_>| (table.file.into(), csv_text::of(table.columns, table.rows));
        let mut files: Vec<(PathBuf, String)> = tables(plan, problem.days(), monday).map(as_csv).into();
        files.extend([
            (RULES.into(), format!("{RULES_HEADING}\n{rules}")),
            (RECORD.into(), serde_json::to_string_pretty(&record).expect("a record holds only numbers")),
        ]);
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
