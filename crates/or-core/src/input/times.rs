//! A column of dates or times of day.

use jiff::civil::Date;

use super::date::{First, has_short_year, parse_clock, parse_ordered, split_time};
use super::error::quoted;
use super::{Column, InputError};

const A_TIME: &str = "a time such as 08:15 or 25:10:30";
const SECONDS_A_DAY: i32 = 86_400;

impl Column<'_> {
    /// Times of day in seconds; see [`parse_clock`].
    pub fn clock_times(&self) -> Result<Vec<i32>, InputError> {
        self.parse(A_TIME, |cell| parse_clock(cell).or_else(|| after_day_zero(cell)))
    }

    /// Times of day in seconds, and their dates if the cells have both, as `2026-03-31 08:15` does.
    pub fn dated_times(&self) -> Result<(Vec<i32>, Option<Vec<Date>>), InputError> {
        let is_dated = |cell: &str| split_time(cell).1.is_some() && after_day_zero(cell).is_none();
        if !self.texts().next().is_some_and(is_dated) {
            return Ok((self.clock_times()?, None));
        }
        let times = self.parse("a date and a time, as in the first row", |cell| split_time(cell).1)?;
        Ok((times, Some(self.dates()?)))
    }

    /// Dates. A time of day after a date is dropped, and a year may have two digits. `03/04/2026`
    /// is read only if another cell shows which number is the day.
    pub fn dates(&self) -> Result<Vec<Date>, InputError> {
        let read = |order: First| {
            self.parse("a date such as 2026-03-31", |cell| parse_ordered(split_time(cell).0, order))
        };
        let is_short = self.texts().all(|cell| has_short_year(split_time(cell).0));
        let year_first = is_short.then(|| read(First::Year).ok()).flatten();
        let dates = match (read(First::Day), read(First::Month), &year_first) {
            (Ok(day_first), Ok(month_first), _) => self.agreed(day_first, &month_first)?,
            (Ok(dates), Err(_), _) | (Err(_), Ok(dates), _) => dates,
            (Err(_), Err(_), Some(dates)) => dates.clone(),
            (Err(a), Err(b), None) => return Err(if a.line() > b.line() { a } else { b }),
        };
        // Nearly any short date also reads with its year first. That is a real doubt only where it
        // brings the dates closer together.
        match year_first {
            Some(other) if span(&other) < span(&dates) => self.agreed(dates, &other),
            _ => Ok(dates),
        }
    }

    /// Passes one reading of the dates if the `other` is the same.
    fn agreed(&self, dates: Vec<Date>, other: &[Date]) -> Result<Vec<Date>, InputError> {
        match self.cells().zip(dates.iter().zip(other)).find(|(_, (a, b))| a != b) {
            Some(((row, cell), (a, b))) => Err(self
                .error(row, format_args!("{} could be {a} or {b}; write dates as YYYY-MM-DD", quoted(cell)))),
            None => Ok(dates),
        }
    }
}

/// The hours from the earliest to the latest.
fn span(dates: &[Date]) -> i64 {
    let (first, last) = (dates.iter().min(), dates.iter().max());
    first.zip(last).map_or(0, |(first, last)| last.duration_since(*first).as_hours())
}

/// A spreadsheet's time as other programs export it: 25:10 becomes `1900-01-01 01:10:00`.
fn after_day_zero(cell: &str) -> Option<i32> {
    let (date, seconds) = split_time(cell);
    let days = match date {
        "1899-12-30" | "1899-12-31" | "1900-01-00" => 0,
        _ => date.strip_prefix("1900-01-").and_then(|day| day.parse::<u8>().ok())?,
    };
    Some(i32::from(days) * SECONDS_A_DAY + seconds?)
}

/// What `cell` is, if it is a date or a time.
pub(super) fn describe(cell: &str) -> Option<&'static str> {
    let is_date = |order: First| parse_ordered(split_time(cell).0, order).is_some();
    if is_date(First::Day) || is_date(First::Month) {
        return Some("a date");
    }
    parse_clock(cell).map(|_| "a time")
}
