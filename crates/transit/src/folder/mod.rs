//! A week's plan as a folder of files, which a scheduler may edit.
//!
//! | file | holds |
//! | --- | --- |
//! | `blocks.csv`, `duties.csv`, `roster.csv` | the plan |
//! | `plan-rules.toml`, `plan-times.csv` | the rules that it was made with |
//! | `plan.json` | the folder's format, and the figures of the plan as it was first made |
//! | `tods/` | the plan as a [TODS export](crate::tods) |
//!
//! [`Contents`] writes them, and [`Folder`] opens them. `examples/weekly_plan.rs` does both.

mod columns;
mod keep;
mod read;
mod rows;
mod store;
mod write;

use std::path::{Path, PathBuf};

use or_core::Invalid;
use or_core::input::{Date, InputError, Options};
use serde::{Deserialize, Serialize};

pub use columns::{BLOCK_COLUMNS, DUTY_COLUMNS, ROSTER_COLUMNS};
pub use rows::{Rows, block_rows, tables};
pub use write::Contents;

use store::Store;

use crate::Rules;
use crate::service::Week;
use crate::week::{Plan, Totals};

/// The newest format of the folder.
pub const VERSION: u32 = 1;

const BLOCKS: &str = "blocks.csv";
const DUTIES: &str = "duties.csv";
const ROSTER: &str = "roster.csv";
const RULES: &str = "plan-rules.toml";
const TIMES: &str = "plan-times.csv";
const RECORD: &str = "plan.json";
const TODS: &str = "tods";

/// The content of `plan.json`.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Record {
    version: u32,
    totals: Totals,
    /// False in a folder of release 0.1.0, which planned without dwell and linked trips. Its rules do
    /// not say so, and it must still mean what it meant.
    #[serde(default)]
    rules_are_complete: bool,
}

/// A plan's folder.
#[derive(Debug, Clone)]
pub struct Folder {
    store: Store,
    record: Option<Record>,
    monday: Date,
}

impl Folder {
    /// Opens the folder, and finds its week. Only the three tables must be there.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::open_with(path, &Options::default())
    }

    /// As [`open`](Self::open), with the encoding in which a spreadsheet has saved the tables.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self, InputError> {
        Self::of(Store::on_disk(path.as_ref(), options))
    }

    /// As [`open`](Self::open), from each file's path within the folder and its text, as
    /// [`Contents::files`] has them. Messages call the folder `name`.
    pub fn from_files(name: &str, files: Vec<(PathBuf, String)>) -> Result<Self, InputError> {
        Self::of(Store::in_memory(name, files.into()))
    }

    fn of(store: Store) -> Result<Self, InputError> {
        let record = store.has(RECORD).then(|| read_record(&store)).transpose()?;
        Ok(Self { monday: read::monday(&store)?, store, record })
    }

    /// The Monday of its week.
    pub fn monday(&self) -> Date {
        self.monday
    }

    /// The figures of the plan as it was first made, if the folder has them.
    pub fn original_totals(&self) -> Option<Totals> {
        self.record.as_ref().map(|record| record.totals)
    }

    /// The rules that the plan was made with, or else the defaults. The warnings are returned too.
    pub fn rules(&self) -> Result<(Rules, Vec<String>), InputError> {
        let read = || Rules::read_in(self.store.open(RULES)?, |table| self.store.open(table));
        let (mut rules, warnings) = self.store.has(RULES).then(read).transpose()?.unwrap_or_default();
        if self.record.as_ref().is_some_and(|record| !record.rules_are_complete) {
            (rules.trips.terminal_dwell, rules.trips.linked_trips) = (false, false);
        }
        Ok((rules, warnings))
    }

    /// The plan, as one for the trips of `week`. Rows may be in any order. The warnings are returned too.
    pub fn plan(&self, week: &Week) -> Result<(Plan, Vec<String>), InputError> {
        read::plan(&self.store, self.monday, &week.days)
    }
}

fn read_record(store: &Store) -> Result<Record, InputError> {
    /// What every format has. A later one may have changed all else.
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let text = store.open(RECORD)?.text()?;
    let fault = |error: serde_json::Error| InputError::new(&text.name, error);
    let Versioned { version } = serde_json::from_str(&text.content).map_err(fault)?;
    if !(1..=VERSION).contains(&version) {
        return Err(InputError::new(&text.name, Invalid::newer_format(version, VERSION)));
    }
    serde_json::from_str(&text.content).map_err(fault)
}
