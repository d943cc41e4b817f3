//! A week's plan in the Transit Operational Data Standard, version 2.1.
//!
//! TODS files lie beside the feed and amend it. A trip has one `block_id`, so it keeps its own
//! `trip_id` only if it is on the same block whenever it runs in the week. Other trips, and the runs
//! of `frequencies.txt`, are copied for the days that are planned alike, and the original is moved
//! to a service that leaves out the week.

mod copies;
mod file;
mod writer;

use std::collections::BTreeMap;

use or_core::input::{Date, InputError};

use super::Feed;
use super::archive::Archive;
use crate::duties::Agreement;
use crate::week::{self, Plan};
pub use file::File;
use writer::Writer;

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
/// is read again for the trips that are copied; without one, no trip is.
pub fn export<A: Agreement>(
    problem: &week::Problem<A>,
    plan: &Plan,
    monday: Date,
    feed: Option<&Feed>,
) -> Result<Export, InputError> {
    let mut writer = Writer::new(problem, plan, monday, feed);
    writer.add_places(feed.is_some());
    let twins = |day: usize| {
        (0..day)
            .find(|&other| problem.days()[other] == problem.days()[day] && plan.days[other] == plan.days[day])
    };
    let services: [String; 7] =
        std::array::from_fn(|day| format!("optimo-{}", stamp(writer.week[twins(day).unwrap_or(day)])));
    for (day, service) in services.iter().enumerate().filter(|&(day, _)| !plan.days[day].blocks.is_empty()) {
        let date = stamp(writer.week[day]);
        writer.export.add(
            "calendar_dates_supplement.txt",
            [("service_id", service), ("date", &date), ("exception_type", &"1")],
        );
        if twins(day).is_none() {
            writer.add_day(day, service);
        }
    }
    for (driver, (day, duty)) in
        plan.drivers.iter().flat_map(|driver| driver.duties.iter().map(move |duty| (driver, duty)))
    {
        let Some((date, service)) = writer.week.get(*day).map(|&date| stamp(date)).zip(services.get(*day))
        else {
            continue;
        };
        writer.export.add(
            "employee_run_dates.txt",
            [("date", &date), ("service_id", service), ("run_id", duty), ("employee_id", &driver.name)],
        );
    }
    if let Some(feed) = feed {
        copies::write(&mut writer.export, &writer.copies, &writer.week, &mut Archive::open(&feed.path)?)?;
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
