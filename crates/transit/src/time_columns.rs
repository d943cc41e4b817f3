//! The columns `start` and `end` of a table, whose times may come with dates.

use or_core::input::{Date, InputError, Table};

use crate::time::DAY;
use crate::{Seconds, Time};

pub(crate) const START: (&str, &[&str]) = (
    "start",
    &["start time", "departure", "departure time", "depart", "dep", "begin", "sign on", "from time"],
);
pub(crate) const END: (&str, &[&str]) =
    ("end", &["end time", "arrival", "arrival time", "arrive", "arr", "finish", "sign off", "to time"]);
pub(crate) const FROM_STOP: (&str, &[&str]) =
    ("from_stop", &["from stop id", "from", "origin", "start stop", "first stop", "start location"]);
pub(crate) const TO_STOP: (&str, &[&str]) =
    ("to_stop", &["to stop id", "to", "destination", "end stop", "last stop", "end location"]);

/// The start and end of each row.
pub(crate) struct Spans {
    pub times: Vec<(Time, Time)>,
    /// The date of each start, if the cells have dates. Times count from it.
    pub dates: Option<Vec<Date>>,
}

impl Spans {
    pub fn read(table: &Table) -> Result<Self, InputError> {
        let end_column = table.column("end")?;
        let ((starts, dates), (ends, end_dates)) =
            (table.column("start")?.dated_times()?, end_column.dated_times()?);
        let mut times: Vec<(Time, Time)> = starts
            .into_iter()
            .zip(ends)
            .map(|(start, end)| (Time::from_seconds(start), Time::from_seconds(end)))
            .collect();
        for (row, (first, last)) in dates.iter().flatten().zip(end_dates.iter().flatten()).enumerate() {
            let later = days_between(*first, *last)
                .ok_or_else(|| end_column.unexpected(row, "a date near the start's"))?;
            times[row].1 = times[row].1 + later;
        }
        Ok(Self { times, dates })
    }

    /// The times of one service day, counted from the first date. Work may start in the night after it.
    pub fn of_one_day(table: &Table) -> Result<Vec<(Time, Time)>, InputError> {
        let Self { mut times, dates } = Self::read(table)?;
        let Some((dates, first)) = dates.as_ref().and_then(|dates| Some((dates, *dates.iter().min()?)))
        else {
            return Ok(times);
        };
        let earliest =
            times.iter().zip(dates).filter(|(_, date)| **date == first).map(|(span, _)| span.0).min();
        let start_column = table.column("start")?;
        let expected =
            format!("a start within 24 hours of the first, on {first}, since a table holds one day's work");
        for (row, (span, &date)) in times.iter_mut().zip(dates).enumerate() {
            let later = days_between(first, date).filter(|&later| Some(span.0 + later - DAY) < earliest);
            let later = later.ok_or_else(|| start_column.unexpected(row, &expected))?;
            *span = (span.0 + later, span.1 + later);
        }
        Ok(times)
    }
}

/// The time from one midnight to another, unless they are weeks apart.
fn days_between(first: Date, last: Date) -> Option<Seconds> {
    let seconds = last.duration_since(first).as_secs();
    Seconds::try_from(seconds).ok().filter(|seconds| seconds.abs() <= crate::timetable::LATEST)
}
