//! A week's plan in the Transit Operational Data Standard, version 2.1.
//!
//! TODS files lie beside the feed and amend it, and the two must merge into valid GTFS on every
//! date. A trip has one `block_id`, so it keeps its own `trip_id` only if it is on the same block
//! whenever it runs in the week, and on no other date meets trips that it was not planned with.
//! Other trips, and the runs of `frequencies.txt`, are copied for the days that are planned alike,
//! and the original is moved to a service that leaves out the week.

mod copies;
mod events;
mod file;
mod places;
mod writer;

use std::collections::BTreeMap;

use or_core::input::{Date, InputError};

use crate::duties::Agreement;
use crate::gtfs::Feed;
use crate::gtfs::archive::Archive;
use crate::week::{self, Plan};
pub use file::File;
use writer::Writer;

/// Every file that an export may have. One that an earlier export left must not stay beside a later one.
pub const FILES: [&str; 8] = [
    "calendar_dates_supplement.txt",
    "calendar_supplement.txt",
    "employee_run_dates.txt",
    "routes_supplement.txt",
    "run_events.txt",
    "stop_times_supplement.txt",
    "stops_supplement.txt",
    "trips_supplement.txt",
];

/// The files of an export.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Export {
    /// By name, such as `run_events.txt`.
    pub files: BTreeMap<&'static str, File>,
    /// What TODS cannot express.
    pub warnings: Vec<String>,
}

/// Exports a plan that passes its check, or lacks only drivers, for the week from `monday`. `feed`
/// is read again for the trips that are copied. Without one, the export defines every route, stop
/// and trip itself.
pub fn export<A: Agreement>(
    problem: &week::Problem<A>,
    plan: &Plan,
    monday: Date,
    feed: Option<&Feed>,
) -> Result<Export, InputError> {
    let mut writer = Writer::new(problem, plan, monday, feed);
    let is_alike = |a: usize, b: usize| {
        problem.days()[a].trips() == problem.days()[b].trips() && plan.days[a] == plan.days[b]
    };
    let mut kinds: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for day in (0..7).filter(|&day| !plan.days[day].blocks.is_empty()) {
        kinds.entry((0..day).find(|&other| is_alike(other, day)).unwrap_or(day)).or_default().push(day);
    }
    kinds.values().for_each(|days| writer.add_days(days));
    if let Some(feed) = feed {
        let mut archive = Archive::reopen(&feed.location)?;
        copies::write(&mut writer.export, &writer.copies, &writer.week, &writer.tag, &mut archive)?;
    }
    Ok(writer.export)
}

impl Export {
    fn add<const N: usize>(&mut self, file: &'static str, cells: [(&str, &dyn ToString); N]) {
        self.add_amended(file, &[], cells.map(|(column, cell)| (column, cell.to_string())));
    }

    /// Adds the `original` row, with its `own` cells in place of any in the same column.
    fn add_amended<const N: usize>(
        &mut self,
        file: &'static str,
        original: &[(&str, &str)],
        own: [(&str, String); N],
    ) {
        let own = own.iter().map(|(column, cell)| (*column, cell.as_str()));
        self.files.entry(file).or_default().push(original.iter().copied().chain(own));
    }
}

fn stamp(date: Date) -> String {
    date.strftime("%Y%m%d").to_string()
}
