//! The dates of a week, which starts on Monday.

use or_core::input::Date;

/// The seven dates from `monday`.
pub fn week_from(monday: Date) -> [Date; 7] {
    let mut next = monday;
    std::array::from_fn(|_| {
        let following = next.tomorrow().unwrap_or(next);
        std::mem::replace(&mut next, following)
    })
}

/// The Monday of the week that holds `date`.
pub fn monday_of(date: Date) -> Date {
    (0..weekday(date)).fold(date, |date, _| date.yesterday().unwrap_or(date))
}

/// From 0 for Monday.
pub(crate) fn weekday(date: Date) -> usize {
    date.weekday().to_monday_zero_offset() as usize
}
