//! A week's shifts from a table.

use or_core::input::{Date, InputError, Schema, Source, Table};
use rustc_hash::FxHashMap;

use super::Shift;
use crate::time::{DAY, HOUR};
use crate::time_columns::{END, START, Spans};
use crate::{WEEKDAYS, dates};

const SCHEMA: Schema = Schema::new(&["day|date", "duty", "start", "end"])
    .optional(&["pay", "kind"])
    .synonyms(&[
        ("day", &["weekday", "day of week", "dow"]),
        ("duty", &["duty id", "duty no", "duty number", "shift", "shift id", "run", "run id"]),
        START,
        END,
        ("pay", &["wage", "wages"]),
    ])
    .telling(&["week", "driver", "depot", "paid", "cost", "skill"]);

/// A table with the columns `day` or `date`, `duty`, `start`, `end` and optionally `pay`.
///
/// A day is an English weekday, or at least its first two letters. Without `pay`, a duty pays its length
/// in hours. A table with a `kind` column, as a plan's `duties.csv`, may have many rows for a duty.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ShiftTable {
    /// The shifts of each day from Monday.
    pub days: [Vec<Shift>; 7],
    /// Their names.
    pub names: [Vec<String>; 7],
}

impl ShiftTable {
    /// Reads the table.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let table = Table::read_as(source, &SCHEMA)?;
        table.require_rows()?;
        let (days, names) = (days(&table)?, table.column("duty")?.labels()?);
        let Spans { times, dates: start_dates } = Spans::read(&table)?;
        let pays = table.optional_column("pay")?.map(|column| column.numbers()).transpose()?;
        let has_parts = table.optional_column("kind")?.is_some() && pays.is_none();
        let (mut read, mut indices) = (Self::default(), FxHashMap::default());
        for (row, (day, name)) in days.into_iter().zip(names).enumerate() {
            // A duty of Monday may start in the night after it.
            let night = start_dates
                .as_ref()
                .filter(|dates| dates::weekday(dates[row]) == (day + 1) % 7)
                .map_or(0, |_| DAY);
            let (mut start, mut end) = (times[row].0 + night, times[row].1 + night);
            let index = *indices.entry((day, name)).or_insert(read.days[day].len());
            match read.days[day].get(index) {
                Some(known) if has_parts => (start, end) = (start.min(known.start), end.max(known.end)),
                Some(_) => {
                    return Err(table.error(row, format_args!("duty {name} is given twice on that day")));
                }
                None => {
                    read.names[day].push(name.to_owned());
                    read.days[day].push(Shift::new(start, end, 0.0));
                }
            }
            let hours = (f64::from(end.seconds()) - f64::from(start.seconds())) / f64::from(HOUR);
            read.days[day][index] = Shift::new(start, end, pays.as_ref().map_or(hours, |pays| pays[row]));
            if let Some(fault) = read.days[day][index].fault() {
                return Err(table.error(row, format_args!("duty {name} {fault}")));
            }
        }
        let mut warnings = table.warnings().to_vec();
        warnings.extend(
            pays.is_none().then(|| "there is no pay column, so each duty pays its length in hours".into()),
        );
        Ok((read, warnings))
    }
}

/// The day whose name starts with `text`, as in `Tue`, `Tues.` or `Tu`.
fn weekday_named(text: &str) -> Option<usize> {
    let word = text.trim_end_matches('.').to_lowercase();
    WEEKDAYS.iter().position(|name| word.len() >= 2 && name.to_lowercase().starts_with(&word))
}

fn days(table: &Table) -> Result<Vec<usize>, InputError> {
    if let Some(column) = table.optional_column("day")? {
        let days = column.parse("a weekday such as Monday or Mon", weekday_named);
        if days.is_ok() || column.dates().is_err() {
            return days;
        }
    }
    let column = table.optional_column("day")?.map_or_else(|| table.column("date"), Ok)?;
    let dates = column.dates()?;
    let mut seen = [None; 7];
    let day = |(row, date): (usize, &Date)| {
        let day = dates::weekday(*date);
        if *seen[day].get_or_insert(*date) == *date {
            Ok(day)
        } else {
            Err(column.unexpected(row, "dates of one week"))
        }
    };
    dates.iter().enumerate().map(day).collect()
}
