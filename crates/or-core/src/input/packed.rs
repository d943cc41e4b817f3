//! Dates that are written as digits alone, and so could pass for numbers.

use std::ops::RangeInclusive;

use jiff::civil::Date;

const YEARS: RangeInclusive<u64> = 1970..=2099;
/// What many systems write for "no date".
const NEVER: u64 = 99_991_231;
/// The years 2001 to 2033, in seconds since 1970.
const UNIX_TIMES: RangeInclusive<u64> = 1_000_000_000..=2_000_000_000;

fn digits(cell: &str) -> Option<u64> {
    cell.bytes().all(|byte| byte.is_ascii_digit()).then(|| cell.parse().ok()).flatten()
}

fn is_day(year: u64, month: u64, day: u64) -> bool {
    YEARS.contains(&year) && Date::new(year as i16, month as i8, day as i8).is_ok()
}

fn is_year_first(number: u64) -> bool {
    number == NEVER || is_day(number / 10_000, number / 100 % 100, number % 100)
}

/// `20261221`, perhaps with a time of day after it. Few numbers look so.
pub(super) fn is_date(cell: &str) -> bool {
    let is_time = |time: &str| digits(&time[..2]) < Some(24) && digits(&time[2..4]) < Some(60);
    digits(cell).is_some()
        && match cell.len() {
            8 => true,
            12 | 14 => is_time(&cell[8..]),
            _ => false,
        }
        && digits(&cell[..8]).is_some_and(is_year_first)
}

/// That, or a form that only a heading can tell from a number: `20261221.0`, `21122026`, `261221`,
/// or the seconds or milliseconds since 1970.
pub(super) fn may_be_date(cell: &str) -> bool {
    let cell = cell.strip_suffix(".0").unwrap_or(cell);
    let Some(number) = digits(cell) else { return false };
    let (first, second, year) = (number / 1_000_000, number / 10_000 % 100, number % 10_000);
    is_date(cell)
        || match cell.len() {
            6 => is_year_first(20_000_000 + number),
            7 | 8 => is_day(year, second, first) || is_day(year, first, second),
            10 => UNIX_TIMES.contains(&number),
            13 => UNIX_TIMES.contains(&(number / 1000)),
            _ => false,
        }
}
