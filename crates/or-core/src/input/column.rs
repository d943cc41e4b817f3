//! The cells of one column as typed values. The whole column decides what is ambiguous in one cell.

use std::collections::HashMap;
use std::fmt;

use jiff::civil::Date;

use super::date::{Order, parse_clock, parse_ordered};
use super::error::quoted;
use super::number::{self, Evidence, Mark};
use super::{InputError, Table};

/// One column of a [`Table`], or some of its rows.
#[derive(Debug, Clone)]
pub struct Column<'a> {
    table: &'a Table,
    index: usize,
    /// `None` for all rows.
    rows: Option<&'a [usize]>,
}

impl<'a> Column<'a> {
    pub(super) fn new(table: &'a Table, index: usize) -> Self {
        Self { table, index, rows: None }
    }

    /// Only the data rows listed, in that order, for tables that mix kinds of row.
    #[must_use]
    pub fn only_rows(self, rows: &'a [usize]) -> Self {
        Self { rows: Some(rows), ..self }
    }

    /// The cells without surrounding spaces.
    pub fn texts(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.cells().map(|(_, cell)| cell)
    }

    /// The cells, none of which may be empty.
    pub fn labels(&self) -> Result<Vec<&'a str>, InputError> {
        self.parse("a name", |cell| (!cell.is_empty()).then_some(cell))
    }

    /// The cells, none of which may be empty or repeated.
    pub fn unique_labels(&self) -> Result<Vec<&'a str>, InputError> {
        let labels = self.labels()?;
        let mut seen = HashMap::with_capacity(labels.len());
        for (row, label) in self.cells() {
            if let Some(first) = seen.insert(label, row) {
                return Err(self.error(
                    row,
                    format_args!("{} is already on line {}", quoted(label), self.table.line(first)),
                ));
            }
        }
        Ok(labels)
    }

    /// Finite numbers.
    pub fn numbers(&self) -> Result<Vec<f64>, InputError> {
        self.numbers_where("a number", |_| true)
    }

    /// Finite numbers that `accept` passes; `expected` describes them in the error.
    pub fn numbers_where(
        &self,
        expected: &str,
        accept: impl Fn(f64) -> bool,
    ) -> Result<Vec<f64>, InputError> {
        let mark = self.mark()?;
        self.parse(expected, |cell| number::parse(cell, mark).filter(|&value| accept(value)))
    }

    /// Finite numbers, with `None` for an empty cell.
    pub fn optional_numbers(&self) -> Result<Vec<Option<f64>>, InputError> {
        let mark = self.mark()?;
        self.parse_optional("a number", |cell| number::parse(cell, mark))
    }

    /// Reads one row at a time as [`optional_numbers`](Self::optional_numbers) would. Going along
    /// the rows of a wide table is many times quicker than going down its columns.
    pub(crate) fn number_reader(
        self,
    ) -> Result<impl Fn(usize) -> Result<Option<f64>, InputError>, InputError> {
        let mark = self.mark()?;
        Ok(move |row: usize| match self.table.cell(row, self.index) {
            "" => Ok(None),
            cell => number::parse(cell, mark).map(Some).ok_or_else(|| self.unexpected(row, "a number")),
        })
    }

    /// Each number as plain text (`-1234.5`, `1.5e3`) with every digit kept, for exact arithmetic;
    /// `None` for an empty cell.
    pub fn optional_number_texts(&self) -> Result<Vec<Option<String>>, InputError> {
        let mark = self.mark()?;
        self.parse_optional("a number", |cell| {
            number::parse(cell, mark).and(number::canonical(cell, mark)).map(|text| text.into_owned())
        })
    }

    /// Whole numbers. `12.0` is 12.
    pub fn integers(&self) -> Result<Vec<i64>, InputError> {
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        let mark = self.mark()?;
        self.parse("a whole number", |cell| {
            let whole =
                || number::parse(cell, mark).filter(|value| value.fract() == 0.0 && value.abs() < EXACT);
            cell.parse().ok().or_else(|| whole().map(|value| value as i64))
        })
    }

    /// Yes or no, written as 1/0, yes/no, y/n or true/false.
    pub fn flags(&self) -> Result<Vec<bool>, InputError> {
        self.parse("1 or 0, yes or no, true or false", flag)
    }

    /// As [`flags`](Self::flags), with `None` for an empty cell.
    pub fn optional_flags(&self) -> Result<Vec<Option<bool>>, InputError> {
        self.parse_optional("1 or 0, yes or no, true or false", flag)
    }

    /// Times of day in seconds; see [`parse_clock`].
    pub fn clock_times(&self) -> Result<Vec<i32>, InputError> {
        self.parse("a time such as 08:15 or 25:10:30", parse_clock)
    }

    /// Dates. `03/04/2026` is read only if another cell shows which number is the day.
    pub fn dates(&self) -> Result<Vec<Date>, InputError> {
        let read = |order: Order| self.parse("a date such as 2026-03-31", |cell| parse_ordered(cell, order));
        match (read(Order::DayFirst), read(Order::MonthFirst)) {
            (Ok(day_first), Ok(month_first)) => {
                match self.cells().zip(day_first.iter().zip(&month_first)).find(|(_, (a, b))| a != b) {
                    Some(((row, cell), (a, b))) => Err(self.error(
                        row,
                        format_args!("{} could be {a} or {b}; write dates as YYYY-MM-DD", quoted(cell)),
                    )),
                    None => Ok(day_first),
                }
            }
            (Ok(dates), Err(_)) | (Err(_), Ok(dates)) => Ok(dates),
            (Err(a), Err(b)) => Err(if a.line() > b.line() { a } else { b }),
        }
    }

    /// Every cell as `parse` reads it, or an error that says what was `expected`.
    pub fn parse<T>(
        &self,
        expected: &str,
        parse: impl Fn(&'a str) -> Option<T>,
    ) -> Result<Vec<T>, InputError> {
        self.cells().map(|(row, cell)| parse(cell).ok_or_else(|| self.unexpected(row, expected))).collect()
    }

    /// As [`parse`](Self::parse), with `None` for an empty cell.
    pub fn parse_optional<T>(
        &self,
        expected: &str,
        parse: impl Fn(&'a str) -> Option<T>,
    ) -> Result<Vec<Option<T>>, InputError> {
        self.parse(expected, |cell| if cell.is_empty() { Some(None) } else { parse(cell).map(Some) })
    }

    /// An error about this column's cell in data row `row` of the table.
    pub fn error(&self, row: usize, message: impl fmt::Display) -> InputError {
        self.table.error(row, message).in_column(self.title())
    }

    /// An error that quotes the cell in data row `row` and says what was `expected` there.
    pub fn unexpected(&self, row: usize, expected: &str) -> InputError {
        InputError::unexpected(self.table.name(), expected, self.table.cell(row, self.index))
            .at_line(self.table.line(row))
            .in_column(self.title())
    }

    fn title(&self) -> String {
        match self.table.header(self.index) {
            "" => (self.index + 1).to_string(),
            name => name.to_owned(),
        }
    }

    fn cells(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let Self { table, index, rows } = *self;
        (0..rows.map_or(table.len(), <[usize]>::len))
            .map(move |position| rows.map_or(position, |rows| rows[position]))
            .map(move |row| (row, table.cell(row, index)))
    }

    fn require_one_currency(&self) -> Result<(), InputError> {
        let mut signs = self.cells().filter_map(|(row, cell)| Some((row, number::currency(cell)?)));
        let Some((first, sign)) = signs.next() else { return Ok(()) };
        signs.find(|&(_, other)| other != sign).map_or(Ok(()), |(row, _)| {
            Err(self.unexpected(row, &format!("an amount in {sign}, as on line {}", self.table.line(first))))
        })
    }

    fn mark(&self) -> Result<Mark, InputError> {
        /// The cells in which a quick proof is sought.
        const SAMPLE: usize = 1000;
        let signs = self.table.signs();
        if signs.may_have_comma_or_currency {
            self.require_one_currency()?;
        } else if !signs.has_point || self.texts().take(SAMPLE).any(number::proves_point) {
            return Ok(Mark::Point);
        }
        let cell = |row: usize| self.table.cell(row, self.index);
        match Evidence::gather(self.cells()) {
            Evidence { point: Some(point), comma: Some(comma), .. } => {
                let (other, line) = (quoted(cell(point)), self.table.line(point));
                let message = format!(
                    "{} has a decimal comma, but {other} on line {line} has a point",
                    quoted(cell(comma))
                );
                Err(self.error(comma, message))
            }
            Evidence { comma: Some(_), .. } => Ok(Mark::Comma),
            Evidence { point: None, ambiguous: Some(row), .. } => {
                let written =
                    if self.texts().any(|cell| cell.contains(',')) { Mark::Comma } else { Mark::Point };
                self.table.fallback_mark(written).ok_or_else(|| {
                    let (text, digits) = (cell(row), cell(row).replace(['.', ','], ""));
                    let advice = format!("write {digits} for thousands, or {text}0 for a fraction");
                    self.error(row, format_args!("{} is ambiguous: {advice}", quoted(text)))
                })
            }
            _ => Ok(Mark::Point),
        }
    }
}

fn flag(cell: &str) -> Option<bool> {
    let is_any = |words: [&str; 3]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    let is_value = |value: f64| number::parse_alone(cell) == Some(value);
    if is_value(1.0) || is_any(["yes", "y", "true"]) {
        Some(true)
    } else {
        (is_value(0.0) || is_any(["no", "n", "false"])).then_some(false)
    }
}
