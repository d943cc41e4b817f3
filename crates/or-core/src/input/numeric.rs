//! A column of numbers. The whole column decides its decimal mark, and may show that it holds dates.

use std::ops::RangeInclusive;

use super::error::quoted;
use super::number::{self, Evidence, Mark, is_missing};
use super::records::Kind;
use super::schema::words;
use super::{Column, InputError, packed, times};

/// The years 2000 to 2049, as a spreadsheet counts days.
const DAY_NUMBERS: RangeInclusive<f64> = 36_526.0..=54_788.0;

impl Column<'_> {
    /// Finite numbers. `15%` is 0.15.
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
        let read = |(row, _)| {
            self.number(row, mark)
                .filter(|&value| accept(value))
                .ok_or_else(|| self.not_a_number(row, expected))
        };
        self.cells().map(read).collect()
    }

    /// Finite numbers, with `None` for a cell that is empty or [missing](super::is_missing).
    pub fn optional_numbers(&self) -> Result<Vec<Option<f64>>, InputError> {
        let read = self.clone().number_reader()?;
        self.cells().map(|(row, _)| read(row)).collect()
    }

    /// Reads one row at a time as [`optional_numbers`](Self::optional_numbers) would. Going along
    /// the rows of a wide table is many times quicker than going down its columns.
    pub(crate) fn number_reader(
        self,
    ) -> Result<impl Fn(usize) -> Result<Option<f64>, InputError>, InputError> {
        let mark = self.mark()?;
        Ok(move |row: usize| match self.number(row, mark) {
            None if !is_missing(self.cell(row)) => Err(self.not_a_number(row, "a number")),
            value => Ok(value),
        })
    }

    /// Each number as plain text (`-1234.5`, `1.5e3`) with every digit kept, for exact arithmetic;
    /// `None` for a cell that is empty or [missing](super::is_missing).
    pub fn optional_number_texts(&self) -> Result<Vec<Option<String>>, InputError> {
        let mark = self.mark()?;
        let read = |(row, cell): (usize, &str)| {
            let text = number::canonical(cell, self.table.mark_of(row, self.index, mark));
            match text.filter(|text| text.parse().is_ok_and(f64::is_finite)) {
                None if !is_missing(cell) => Err(self.not_a_number(row, "a number")),
                text => Ok(text.map(|text| text.into_owned())),
            }
        };
        self.cells().map(read).collect()
    }

    /// Whole numbers. `12.0` is 12.
    pub fn integers(&self) -> Result<Vec<i64>, InputError> {
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        let mark = self.mark()?;
        let read = |(row, cell): (usize, &str)| {
            let whole = || self.number(row, mark).filter(|value| value.fract() == 0.0 && value.abs() < EXACT);
            let value = cell.parse().ok().or_else(|| whole().map(|value| value as i64));
            value.ok_or_else(|| self.not_a_number(row, "a whole number"))
        };
        self.cells().map(read).collect()
    }

    /// Whether every filled cell could be a date from 2000 to 2049 that a spreadsheet has saved as
    /// its count of days. Only the caller knows how likely that is.
    pub fn may_be_day_numbers(&self) -> bool {
        let is_day = |cell: &str| number::parse_alone(cell).is_some_and(|day| DAY_NUMBERS.contains(&day));
        self.filled().next().is_some() && self.filled().all(|(_, cell)| is_day(cell))
    }

    /// Refuses dates that are written as numbers: `20261221`, and under a heading with the word
    /// "date" also `46377`, `21122026` and the like. Every way of reading numbers does this first.
    pub fn refuse_dates(&self) -> Result<(), InputError> {
        let Some((row, first)) = self.filled().next() else { return Ok(()) };
        let says_date = || self.unit().is_none() && words(self.heading()).iter().any(|word| word == "date");
        let all = |is_date: fn(&str) -> bool| self.filled().all(|(_, cell)| is_date(cell));
        let advice = if says_date() && (all(packed::may_be_date) || self.may_be_day_numbers()) {
            "if it is a number, give its unit in brackets after the heading".to_owned()
        } else if self.filled().nth(1).is_some() && all(packed::is_date) {
            format!("if it is a number, write {first}.0")
        } else {
            return Ok(());
        };
        Err(self
            .error(row, format_args!("expected a number, but {} looks like a date; {advice}", quoted(first))))
    }

    fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells().filter(|(_, cell)| !is_missing(cell))
    }

    /// The cells that are text, and so may be written with either decimal mark.
    fn written(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells().filter(|&(row, _)| self.table.kind(row, self.index) == Kind::Text)
    }

    fn number(&self, row: usize, mark: Mark) -> Option<f64> {
        number::parse(self.cell(row), self.table.mark_of(row, self.index, mark))
    }

    fn not_a_number(&self, row: usize, expected: &str) -> InputError {
        let what = times::describe(self.cell(row)).filter(|_| !number::is_number(self.cell(row)));
        self.unexpected(row, expected).because(what.map(|what| format!("that is {what}")))
    }

    fn require_one_currency(&self) -> Result<(), InputError> {
        let mut signs = self.cells().filter_map(|(row, cell)| Some((row, number::currency(cell)?)));
        let Some((first, sign)) = signs.next() else { return Ok(()) };
        signs.find(|&(_, other)| other != sign).map_or(Ok(()), |(row, _)| {
            Err(self.unexpected(row, &format!("an amount in {sign}, as on line {}", self.line(first))))
        })
    }

    /// Beside `92%`, a plain `95` may be meant as 95% or as 9500%. Only 0 is the same both ways.
    fn require_all_or_no_per_cent(&self) -> Result<(), InputError> {
        let is_per_cent = |cell: &str| cell.ends_with('%') && number::is_number(cell);
        let Some((first, _)) = self.cells().find(|(_, cell)| is_per_cent(cell)) else { return Ok(()) };
        let is_plain = |cell: &str| {
            !is_per_cent(cell) && number::is_number(cell) && number::parse_alone(cell) != Some(0.0)
        };
        self.cells().find(|(_, cell)| is_plain(cell)).map_or(Ok(()), |(row, _)| {
            Err(self.unexpected(row, &format!("a percentage, as on line {}", self.line(first))))
        })
    }

    /// The decimal mark, once the column is known to hold numbers in one notation.
    fn mark(&self) -> Result<Mark, InputError> {
        self.refuse_dates()?;
        let signs = self.table.signs();
        if signs.has_per_cent {
            self.require_all_or_no_per_cent()?;
        }
        if signs.may_have_comma_or_currency {
            self.require_one_currency()?;
        }
        self.decimal_mark()
    }

    /// The decimal mark, for a look at the numbers that must not fail.
    pub(super) fn likeliest_mark(&self) -> Mark {
        self.decimal_mark().unwrap_or(Mark::Point)
    }

    fn decimal_mark(&self) -> Result<Mark, InputError> {
        /// The cells in which a quick proof is sought.
        const SAMPLE: usize = 1000;
        let signs = self.table.signs();
        let is_proved = || self.written().take(SAMPLE).any(|(_, cell)| number::proves_point(cell));
        if !signs.may_have_comma_or_currency && (!signs.has_point || is_proved()) {
            return Ok(Mark::Point);
        }
        match Evidence::gather(self.written()) {
            Evidence { point: Some(point), comma: Some(comma), .. } => {
                let (other, line) = (quoted(self.cell(point)), self.line(point));
                let message = format!(
                    "{} has a decimal comma, but {other} on line {line} has a point",
                    quoted(self.cell(comma))
                );
                Err(self.error(comma, message))
            }
            Evidence { comma: Some(_), .. } => Ok(Mark::Comma),
            Evidence { point: None, ambiguous: Some(row), .. } => {
                let written = if self.written().any(|(_, cell)| cell.contains(',')) {
                    Mark::Comma
                } else {
                    Mark::Point
                };
                self.table.fallback_mark(written).ok_or_else(|| {
                    let (text, digits) = (self.cell(row), self.cell(row).replace(['.', ','], ""));
                    let advice = format!("write {digits} for thousands, or {text}0 for a fraction");
                    self.error(row, format_args!("{} is ambiguous: {advice}", quoted(text)))
                })
            }
            _ => Ok(Mark::Point),
        }
    }
}
