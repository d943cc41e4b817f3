//! Observations from a table.

use or_core::input::{InputError, Schema, Source, Table};

use super::observations::{VALID_TIME, is_valid};
use super::{Observation, Observations};

const SCHEMA: Schema = Schema::new(&["time", "failed"])
    .optional(&["count"])
    .synonyms(&[
        (
            "time",
            &["age", "life", "lifetime", "time to failure", "ttf", "duration", "hours", "cycles", "days"],
        ),
        ("failed", &["failure", "event", "observed"]),
        ("count", &["counts", "quantity", "qty", "frequency", "freq", "number of units", "number in state"]),
    ])
    .telling(&[
        "entry",
        "entered",
        "truncation",
        "inspected",
        "inspection",
        "last",
        "lower",
        "upper",
        "left",
        "right",
        "start",
        "censored",
        "censoring",
        "survived",
        "survivor",
        "suspended",
        "suspension",
        "n",
        "number",
        "units",
        "weight",
        "mode",
        "group",
        "stress",
        "temperature",
        "voltage",
    ]);

impl Observations {
    /// Reads a table with the columns `time` and `failed`, and perhaps `count` for a row that
    /// stands for several units. The reader's warnings are returned too.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let table = Table::read_as(source, &SCHEMA)?;
        table.require_rows()?;
        let (times, failures) = (table.column("time")?, table.column("failed")?.flags()?);
        let counts = match table.optional_column("count")? {
            Some(column) => {
                column.numbers_where("a whole number of units", |count| f64::from(count as u32) == count)?
            }
            None => vec![1.0; table.len()],
        };

        let mut all = Vec::with_capacity(table.len());
        for (row, time) in times.numbers()?.into_iter().enumerate() {
            let one = if failures[row] { Observation::failed(time) } else { Observation::survived(time) };
            if !is_valid(one) {
                return Err(times.unexpected(row, VALID_TIME));
            }
            all.push(one.count(counts[row] as u32));
        }
        let observations =
            Self::new(all).map_err(|invalid| InputError::new(table.name(), invalid.reason()))?;

        let mut warnings = table.warnings().to_vec();
        if times.may_be_day_numbers() {
            let message =
                "the answer may be wrong: these look like a spreadsheet's dates, and ages are needed";
            warnings.push(times.error(0, message).to_string());
        }
        Ok((observations, warnings))
    }
}
