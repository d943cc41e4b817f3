//! Weeks as files write them: numbers, dates, or a year and a week.

use jiff::SignedDuration;
use jiff::civil::{Date, ISOWeekDate, Weekday};
use or_core::input::{Column, InputError};
use rustc_hash::FxHashMap;

use super::columns::Columns;
use crate::family::WEEKS;

const HOURS_A_WEEK: i64 = 7 * 24;
const MONTHS: i8 = 12;
const MONTHLY: &str = "the rows are monthly, and forecasts and orders need a row for each week";

/// How a file's weeks map to consecutive numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Calendar(Style);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Style {
    Numbers,
    /// With the date of week 0.
    Dates(Date),
    /// With the Monday of week 0.
    IsoWeeks(Date),
}

impl Calendar {
    /// The week in the file's own manner: `141`, `2026-03-02` or `2026-W10`.
    pub fn label(&self, week: i64) -> String {
        let date = |origin: Date| {
            let hours = week.clamp(*WEEKS.start(), *WEEKS.end()) * HOURS_A_WEEK;
            origin.checked_add(SignedDuration::from_hours(hours)).ok()
        };
        let label = match self.0 {
            Style::Numbers => None,
            Style::Dates(origin) => date(origin).map(|date| date.to_string()),
            Style::IsoWeeks(origin) => {
                date(origin).map(Date::iso_week_date).map(|iso| format!("{}-W{:02}", iso.year(), iso.week()))
            }
        };
        label.unwrap_or_else(|| week.to_string())
    }

    /// Numbers the table's weeks by the `known` calendar, or else by the one that its first row suggests.
    pub(super) fn read(
        columns: &mut Columns<'_>,
        known: Option<Self>,
    ) -> Result<(Self, Vec<i64>), InputError> {
        let column = columns.table.column("week")?;
        // A million rows have a hundred weeks, so each spelling is read once.
        let (mut places, mut firsts) = (FxHashMap::default(), Vec::new());
        let years = columns.table.optional_column("year")?;
        let year = |row: usize| years.as_ref().map(|years| columns.table.cell(row, years.index()));
        let place = |(row, text)| {
            *places.entry((text, year(row))).or_insert_with(|| {
                firsts.push(row);
                firsts.len() - 1
            })
        };
        let spellings: Vec<usize> = column.texts().enumerate().map(place).collect();
        let column = column.only_rows(&firsts);
        let first = column.texts().next().unwrap_or_default();
        let is_numbered = iso_week(first).is_none() && !is_date(first);
        let mondays = match years.filter(|_| is_numbered) {
            Some(years) => of_years(&column, &years.only_rows(&firsts), &firsts, known)?,
            None => None,
        };
        let style = match known {
            Some(calendar) => calendar.0,
            None if let Some(mondays) = &mondays => Style::IsoWeeks(mondays[0]),
            None if let Some(monday) = iso_week(first) => Style::IsoWeeks(monday),
            None if is_date(first) => Style::Dates(column.dates()?.into_iter().min().unwrap_or_default()),
            None => Style::Numbers,
        };
        let dates = match (style, mondays) {
            (Style::Numbers, _) => Vec::new(),
            (_, Some(mondays)) => mondays,
            (Style::Dates(_), None) => column.dates()?,
            (Style::IsoWeeks(_), None) => column.parse("an ISO week such as 2026-W09", iso_week)?,
        };
        if known.is_none() {
            let doubt =
                check_spacing(style, &dates, first).map_err(|message| column.error(firsts[0], message))?;
            columns.warn(&firsts[..usize::from(doubt.is_some())], doubt.unwrap_or_default());
        }
        let mut since = |origin: Date, dates: Vec<Date>| -> Vec<i64> {
            let is_moved = |&row: &usize| dates[spellings[row]].weekday() != origin.weekday();
            let moved: Vec<usize> = (0..spellings.len()).filter(is_moved).collect();
            let finding =
                format!("the date is taken as the nearest {:?}, the day of the first week", origin.weekday());
            columns.warn(&moved, &finding);
            let hours = dates.into_iter().map(|date| date.duration_since(origin).as_hours());
            hours.map(|hours| (hours + HOURS_A_WEEK / 2).div_euclid(HOURS_A_WEEK)).collect()
        };
        let weeks = match style {
            Style::Numbers => column.integers()?,
            Style::Dates(origin) | Style::IsoWeeks(origin) => since(origin, dates),
        };
        if let Some(place) = weeks.iter().position(|week| !WEEKS.contains(week)) {
            return Err(column.unexpected(firsts[place], "a week number of at most a million, or a date"));
        }
        if known.is_none() && style == Style::Numbers && are_day_numbers(&weeks) {
            let message = "these look like a spreadsheet's day numbers; format the column as dates";
            return Err(column.error(firsts[0], message));
        }
        if let Some(place) = new_year(&weeks).filter(|_| known.is_none() && style == Style::Numbers) {
            let finding = "the answer may be wrong: the week numbers seem to start again with a new year, but were \
                           taken in their own order; add a column year, or give dates";
            columns.warn(&firsts[place..=place], finding);
        }
        Ok((Self(style), spellings.into_iter().map(|place| weeks[place]).collect()))
    }
}

/// Where `weeks`, in the order in which they first appear, rise to the end of a year, and start again.
fn new_year(weeks: &[i64]) -> Option<usize> {
    const YEAR_END: std::ops::RangeInclusive<i64> = 48..=53;
    const YEAR_START: std::ops::RangeInclusive<i64> = 1..=4;
    let place = weeks.windows(2).position(|pair| pair[1] < pair[0])? + 1;
    (YEAR_END.contains(&weeks[place - 1]) && YEAR_START.contains(&weeks[place]) && weeks[place..].is_sorted())
        .then_some(place)
}

/// The Monday of each week of each year. `None` where the weeks' own numbers will do: they are all
/// of one year, or run on across the years, or the `known` calendar is of numbers.
fn of_years(
    weeks: &Column<'_>,
    years: &Column<'_>,
    rows: &[usize],
    known: Option<Calendar>,
) -> Result<Option<Vec<Date>>, InputError> {
    const MOST_WEEKS: i64 = 53;
    let numbers = weeks.integers()?;
    let is_one_year = years.texts().all(|year| Some(year) == years.texts().next());
    let is_enough = match known {
        Some(calendar) => calendar.0 == Style::Numbers,
        None => is_one_year || numbers.iter().any(|&week| week > MOST_WEEKS + 1),
    };
    if is_enough {
        return Ok(None);
    }
    let monday = |(place, (year, week)): (usize, (i64, i64))| {
        let year = i16::try_from(year).ok().filter(|year| (1900..2200).contains(year));
        let year = year.ok_or_else(|| years.unexpected(rows[place], "a year of four digits"))?;
        let date =
            i8::try_from(week).ok().and_then(|week| ISOWeekDate::new(year, week, Weekday::Monday).ok());
        date.map(ISOWeekDate::date).ok_or_else(|| {
            let advice = "where weeks are numbered otherwise, give the date on which each starts";
            weeks.unexpected(rows[place], &format!("an ISO week that {year} has")).because([advice])
        })
    };
    years.integers()?.into_iter().zip(numbers).enumerate().map(monday).collect::<Result<_, _>>().map(Some)
}

/// Refuses periods that are surely months, and returns a doubt about any that may not be weeks.
/// `first` is the first period as written.
fn check_spacing(style: Style, dates: &[Date], first: &str) -> Result<Option<&'static str>, &'static str> {
    const SHORTEST_MONTH: i64 = 4 * HOURS_A_WEEK;
    let mut dates = dates.to_vec();
    dates.sort_unstable();
    dates.dedup();
    let gaps = dates.windows(2).map(|pair| pair[1].duration_since(pair[0]).as_hours());
    let Some(least_gap) = gaps.clone().min().filter(|_| dates.len() > 2) else { return Ok(None) };
    let is_month_number = |date: &Date| date.iso_week_date().week() <= MONTHS;
    let year = |date: &Date| date.iso_week_date().year();
    match style {
        Style::IsoWeeks(_) if !first.contains(['W', 'w']) && dates.iter().all(is_month_number) => {
            if year(&dates[0]) != year(&dates[dates.len() - 1]) {
                return Err(MONTHLY);
            }
            Ok(Some("the answer may be wrong: no week is above 12, so these may be months"))
        }
        _ if least_gap >= SHORTEST_MONTH && gaps.clone().any(|gap| gap % HOURS_A_WEEK != 0) => Err(MONTHLY),
        _ => Ok((least_gap >= 2 * HOURS_A_WEEK).then_some(
            "the answer may be wrong: no two weeks are in a row, but each row counts as one week's sales",
        )),
    }
}

/// Whether `weeks` are dates from 1982 to 2064 that a spreadsheet has saved as counts of days.
fn are_day_numbers(weeks: &[i64]) -> bool {
    weeks.len() > 2 && weeks.iter().all(|week| (30_000..60_000).contains(week) && (week - weeks[0]) % 7 == 0)
}

/// Whether `text` has a date's shape: three parts, or eight digits.
fn is_date(text: &str) -> bool {
    let parts = text.split(['-', '/', '.', ' ']).filter(|part| !part.is_empty()).count();
    parts >= 3 || (text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The Monday of `2026-W09`, `2026W09`, `2026-09` or `202609`.
fn iso_week(text: &str) -> Option<Date> {
    let (year, rest) = text.split_at_checked(4)?;
    let week = rest.trim_start_matches(['-', ' ']).trim_start_matches(['W', 'w']);
    let year = year.parse().ok().filter(|year| (1900..2200).contains(year))?;
    let is_week = week.len() == 2 || (week.len() == 1 && week != rest);
    Some(ISOWeekDate::new(year, week.parse().ok().filter(|_| is_week)?, Weekday::Monday).ok()?.date())
}
