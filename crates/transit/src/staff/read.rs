//! The drivers needed, from a table.

use or_core::input::{InputError, Schema, Source, Table, parse_date, parse_month};

use super::{MAX_DEMAND, Problem};
use crate::WEEKDAYS;

const SCHEMA: Schema = Schema::new(&WEEKDAYS)
    .optional(&["month"])
    .synonyms(&[
        ("Monday", &["mon", "mo"]),
        ("Tuesday", &["tue", "tues", "tu"]),
        ("Wednesday", &["wed", "we"]),
        ("Thursday", &["thu", "thur", "thurs", "th"]),
        ("Friday", &["fri", "fr"]),
        ("Saturday", &["sat", "sa"]),
        ("Sunday", &["sun", "su"]),
        // Where the weekdays run down the side, the months stand beside their heading.
        ("month", &["period", "day", "weekday"]),
    ])
    .telling(&["holiday", "depot"])
    .index("month");

impl Problem {
    /// Reads a table with the columns `monday` to `sunday`, and one row for a week or twelve for
    /// the months, which a column `month` may name. The warnings are returned too.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let table = Table::read_as(source, &SCHEMA)?;
        if ![1, 12].contains(&table.len()) {
            let message =
                format!("expected one row, or one for each of 12 months; found {} rows", table.len());
            return Err(InputError::new(table.name(), message));
        }
        let mut demands = vec![[0; 7]; table.len()];
        for (day, name) in WEEKDAYS.into_iter().enumerate() {
            let is_count = |count: f64| count.fract() == 0.0 && (0.0..=MAX_DEMAND.into()).contains(&count);
            let counts = table.column(name)?.numbers_where("a whole number from 0 to 1,000,000", is_count)?;
            demands.iter_mut().zip(counts).for_each(|(week, count)| week[day] = count as u32);
        }
        let is_index = |column: usize| table.is_index(column);
        let named =
            table.optional_column("month")?.filter(|column| table.len() > 1 && !is_index(column.index()));
        let months = named.map(|column| column.unique_labels()).transpose()?.unwrap_or_default();
        let months = months.into_iter().map(|name| (name.to_owned(), calendar_month(name))).collect();
        Ok((Self { demands, days_off: 2, months }, table.warnings().to_vec()))
    }
}

/// The month, from 1, of `Apr`, `April 2026`, `4`, `2026-04` or `2026-04-01`.
fn calendar_month(name: &str) -> Option<usize> {
    let parts = || name.split([' ', '-', '/']);
    let numbered = || parts().filter_map(|part| part.parse().ok()).find(|month| (1..=12).contains(month));
    let dated = parse_date(name).map(|date| date.month() as usize);
    dated.or_else(|| parts().find_map(parse_month).map(usize::from)).or_else(numbered)
}
