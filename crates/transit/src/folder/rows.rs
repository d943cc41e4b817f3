//! A plan as the rows of its three tables.

use or_core::input::Date;

use super::{BLOCK_COLUMNS, BLOCKS, DUTIES, DUTY_COLUMNS, ROSTER, ROSTER_COLUMNS};
use crate::Timetable;
use crate::blocks::Block;
use crate::dates::week_from;
use crate::week::{Activity, ActivityKind, Day, Plan};

/// One table of a plan, whose rows are made as they are read.
#[non_exhaustive]
pub struct Rows<'a> {
    /// Its name in the folder, such as `blocks.csv`.
    pub file: &'static str,
    /// Its header.
    pub columns: &'static [&'static str],
    /// Its rows.
    pub rows: Box<dyn Iterator<Item = Vec<String>> + 'a>,
}

impl std::fmt::Debug for Rows<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Rows({})", self.file)
    }
}

/// The blocks, the duties and the roster of `plan`, for the trips of `days` in the week from `monday`.
pub fn tables<'a>(plan: &'a Plan, days: &'a [Timetable; 7], monday: Date) -> [Rows<'a>; 3] {
    let dates = week_from(monday);
    let blocks = (0..7).flat_map(move |day| block_rows(Some(dates[day]), &plan.days[day].blocks, &days[day]));
    let duties = (0..7).flat_map(move |day| duty_rows(dates[day], &plan.days[day], &days[day]));
    let roster = plan.drivers.iter().flat_map(move |driver| {
        let duties = driver.duties.iter();
        duties.map(move |(day, duty)| {
            vec![driver.name.to_string(), dates[*day % 7].to_string(), duty.to_string()]
        })
    });
    [
        Rows { file: BLOCKS, columns: BLOCK_COLUMNS, rows: Box::new(blocks) },
        Rows { file: DUTIES, columns: DUTY_COLUMNS, rows: Box::new(duties) },
        Rows { file: ROSTER, columns: ROSTER_COLUMNS, rows: Box::new(roster) },
    ]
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
        cells.map(ToString::to_string).into()
    })
}

fn duty_rows<'a>(
    date: Date,
    day: &'a Day,
    timetable: &'a Timetable,
) -> impl Iterator<Item = Vec<String>> + 'a {
    let rows = day.duties.iter().flat_map(|duty| duty.activities.iter().map(move |row| (duty, row)));
    rows.map(move |(duty, Activity { kind, from, start, to, end })| {
        let (block, trip) = match kind {
            ActivityKind::Drive { block, trip } => (&**block, trip_id(timetable, *trip)),
            _ => ("", ""),
        };
        let cells: [&dyn ToString; 9] = [&date, &duty.name, kind, &block, &trip, from, to, start, end];
        cells.map(ToString::to_string).into()
    })
}

fn trip_id(timetable: &Timetable, trip: Option<usize>) -> &str {
    trip.and_then(|trip| timetable.trips().get(trip)).map_or("", |trip| &trip.id)
}
