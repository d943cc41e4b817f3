//! The cells of one column: as names, as flags, or as any parser reads them.

use std::collections::HashMap;
use std::fmt;

use super::error::quoted;
use super::number::{self, is_missing};
use super::records::Kind;
use super::schema::{split_unit, words};
use super::table::Format;
use super::{InputError, Table};

/// What a spreadsheet shows, and saves, where a formula has failed.
const SPREADSHEET_ERRORS: [&str; 11] = [
    "#REF!", "#N/A", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#DATA!",
    "#ERROR!",
];

/// One column of a [`Table`], or some of its rows.
#[derive(Debug, Clone)]
pub struct Column<'a> {
    pub(super) table: &'a Table,
    pub(super) index: usize,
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

    /// Its place in the table, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its heading as written.
    pub fn heading(&self) -> &'a str {
        self.table.header(self.index)
    }

    /// The unit in brackets at the end of its heading: `EUR` for `Weight (EUR)`.
    pub fn unit(&self) -> Option<&'a str> {
        split_unit(self.heading()).map(|(_, unit)| unit)
    }

    /// The seconds in the unit of time that ends its heading, as in `Duration (min)` or `due_days`.
    pub fn seconds_in_unit(&self) -> Option<u32> {
        let unit = self.unit().map_or_else(|| words(self.heading()), words).pop()?;
        match unit.as_str() {
            "s" | "sec" | "secs" | "second" | "seconds" => Some(1),
            "m" | "min" | "mins" | "minute" | "minutes" => Some(60),
            "h" | "hr" | "hrs" | "hour" | "hours" => Some(3600),
            "d" | "day" | "days" => Some(86_400),
            "w" | "wk" | "wks" | "week" | "weeks" => Some(7 * 86_400),
            _ => None,
        }
    }

    /// Refuses a column whose unit differs from that of `other`, with which it is compared.
    pub fn require_unit_of(&self, other: &Column<'_>) -> Result<(), InputError> {
        let is_same =
            match (self.seconds_in_unit().zip(other.seconds_in_unit()), self.unit().zip(other.unit())) {
                (Some((own, theirs)), _) => own == theirs,
                (None, Some((own, theirs))) => own.eq_ignore_ascii_case(theirs),
                (None, None) => true,
            };
        let message = format!("its unit is not that of {}; give both in one unit", quoted(other.heading()));
        if is_same {
            Ok(())
        } else {
            Err(InputError::new(self.table.name(), message).in_column(self.title()))
        }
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
                return Err(self
                    .error(row, format_args!("{} is already on line {}", quoted(label), self.line(first))));
            }
        }
        Ok(labels)
    }

    /// The row in which each distinct name first stands, and for each cell its name's place in that list.
    pub(crate) fn numbered(&self) -> Result<(Vec<usize>, Vec<usize>), InputError> {
        let (mut firsts, mut numbers, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        for ((row, _), label) in self.cells().zip(self.labels()?) {
            let number = *known.entry(label).or_insert(firsts.len());
            if number == firsts.len() {
                firsts.push(row);
            }
            numbers.push(number);
        }
        Ok((firsts, numbers))
    }

    /// Yes or no, written as 1/0, yes/no, y/n or true/false.
    pub fn flags(&self) -> Result<Vec<bool>, InputError> {
        self.parse("1 or 0, yes or no, true or false", flag)
    }

    /// As [`flags`](Self::flags), with `None` for a cell that is empty or [missing](super::is_missing).
    pub fn optional_flags(&self) -> Result<Vec<Option<bool>>, InputError> {
        let read = |cell: &str| if is_missing(cell) { Some(None) } else { flag(cell).map(Some) };
        self.parse("1 or 0, yes or no, true or false", read)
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
        self.placed(row, InputError::new(self.table.name(), message))
    }

    /// An error that quotes the cell in data row `row` and says what was `expected` there.
    pub fn unexpected(&self, row: usize, expected: &str) -> InputError {
        self.placed(row, InputError::unexpected(self.table.name(), expected, self.cell(row)))
    }

    fn placed(&self, row: usize, error: InputError) -> InputError {
        let origin = self.table.origin(row, self.index);
        let column =
            if self.table.origins.is_empty() { self.title() } else { (origin.column + 1).to_string() };
        error.at_line(origin.line).in_column(column)
    }

    fn title(&self) -> String {
        match self.heading() {
            "" => (self.index + 1).to_string(),
            name => name.to_owned(),
        }
    }

    pub(super) fn cell(&self, row: usize) -> &'a str {
        self.table.cell(row, self.index)
    }

    pub(super) fn line(&self, row: usize) -> usize {
        self.table.origin(row, self.index).line
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let Self { table, index, rows } = *self;
        (0..rows.map_or(table.len(), <[usize]>::len))
            .map(move |position| rows.map_or(position, |rows| rows[position]))
            .map(move |row| (row, table.cell(row, index)))
    }

    /// Refuses a column with a formula that has failed, or that has no saved value.
    pub fn checked(self) -> Result<Self, InputError> {
        if matches!(self.table.format, Format::Text { .. }) && !self.table.signs().has_hash {
            return Ok(self);
        }
        for (row, cell) in self.cells() {
            let fault = if self.table.kind(row, self.index) == Kind::Unsaved {
                "is a formula with no saved value; open the workbook in a spreadsheet and save it".to_owned()
            } else if cell.starts_with('#') && SPREADSHEET_ERRORS.contains(&cell) {
                format!("holds the spreadsheet error {cell}")
            } else {
                continue;
            };
            return Err(self.error(row, format_args!("{} {fault}", self.address(row))));
        }
        Ok(self)
    }

    /// The cell as a spreadsheet's user knows it: `cell B2`.
    fn address(&self, row: usize) -> String {
        let Format::Sheet { first_column } = self.table.format else { return "the cell".to_owned() };
        let origin = self.table.origin(row, self.index);
        let (mut letters, mut rest) = (String::new(), first_column + origin.column + 1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("cell {letters}{}", origin.line)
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
