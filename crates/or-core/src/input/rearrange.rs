//! The same cells in another shape. Errors still name the place where each stood in the file.

use std::collections::HashMap;

use super::error::quoted;
use super::records::{Kind, Record};
use super::table::{Format, Origin};
use super::{InputError, MAX_CELLS, Table};

/// A cell on its way to a new place.
#[derive(Clone, Copy)]
struct Moved<'a> {
    text: &'a str,
    kind: Kind,
    origin: Origin,
}

impl Table {
    /// A grid whose rows are this table's columns. The header, if any, becomes its first column.
    pub fn transposed(&self) -> Result<Self, InputError> {
        let has_header = !self.header.names.is_empty();
        let column = |column: usize| {
            let heading = has_header.then(|| self.heading(column));
            heading.into_iter().chain((0..self.len()).map(|row| self.moved(row, column))).collect::<Vec<_>>()
        };
        self.rebuilt((0..self.width()).map(column))
    }

    /// A grid from a list of pairs. It has a row for each name in the column `side`, a column for
    /// each in the column `top`, and the cells of the column `value` where they meet.
    pub fn pivoted(&self, side: usize, top: usize, value: usize) -> Result<Self, InputError> {
        let (side_names, side_numbers) = self.column_at(side).numbered()?;
        let (top_names, top_numbers) = self.column_at(top).numbered()?;
        if side_names.len().saturating_mul(top_names.len()) > MAX_CELLS {
            let message = format!("as a matrix, the list has more than the limit of {MAX_CELLS} cells");
            return Err(InputError::new(self.name(), message));
        }
        let mut rows: HashMap<(usize, usize), usize> = HashMap::new();
        for (row, pair) in side_numbers.into_iter().zip(top_numbers).enumerate() {
            if let Some(first) = rows.insert(pair, row) {
                return Err(self.repeated_pair(row, first, [side, top]));
            }
        }

        let header =
            std::iter::once(self.heading(side)).chain(top_names.iter().map(|&row| self.moved(row, top)));
        let line = |(number, &first): (usize, &usize)| {
            let name = self.moved(first, side);
            let cell = |across: usize| match rows.get(&(number, across)) {
                Some(&row) => self.moved(row, value),
                None => Moved { text: "", kind: Kind::Text, ..name },
            };
            std::iter::once(name).chain((0..top_names.len()).map(cell)).collect()
        };
        self.rebuilt(std::iter::once(header.collect()).chain(side_names.iter().enumerate().map(line)))
    }

    /// The error that `row` has the same names in `columns` as the row `first`.
    pub(crate) fn repeated_pair(&self, row: usize, first: usize, columns: [usize; 2]) -> InputError {
        let [a, b] = columns.map(|column| quoted(self.cell(row, column)));
        self.error(row, format_args!("the pair of {a} and {b} is already on line {}", self.line(first)))
    }

    fn heading(&self, column: usize) -> Moved<'_> {
        Moved {
            text: self.header(column),
            kind: Kind::Text,
            origin: Origin { line: self.header.line, column },
        }
    }

    fn moved(&self, row: usize, column: usize) -> Moved<'_> {
        Moved { text: self.cell(row, column), kind: self.kind(row, column), origin: self.origin(row, column) }
    }

    fn rebuilt<'a>(&self, rows: impl Iterator<Item = Vec<Moved<'a>>>) -> Result<Self, InputError> {
        let mut grid = Self::empty(self.name(), self.format, self.options.clone());
        grid.warnings.clone_from(&self.warnings);
        let is_typed = matches!(self.format, Format::Sheet { .. });
        let mut record = Record::default();
        for cells in rows.filter(|cells| cells.iter().any(|cell| !cell.text.is_empty())) {
            record.reset(cells[0].origin.line);
            cells.iter().for_each(|cell| record.push(cell.text, is_typed.then_some(cell.kind)));
            grid.push(&record)?;
            grid.origins.extend(cells.iter().map(|cell| cell.origin));
        }
        Ok(grid)
    }
}
