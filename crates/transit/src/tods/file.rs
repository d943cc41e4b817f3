//! One table of an export. A city's copied trips can have a hundred million cells, so they share one text.

use std::fmt;

/// One CSV file.
#[derive(Clone, PartialEq, Eq, Default)]
pub struct File {
    columns: Vec<String>,
    text: String,
    /// The bytes of each cell, and the cells of each row. A row may be shorter than the header.
    lengths: Vec<u32>,
    widths: Vec<u32>,
}

impl File {
    /// Its columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Its rows, each with a cell for every column.
    pub fn rows(&self) -> impl Iterator<Item = Vec<&str>> {
        let (mut text, mut lengths) = (self.text.as_str(), self.lengths.iter());
        self.widths.iter().map(move |&width| {
            let mut row = vec![""; self.columns.len()];
            for (cell, &length) in row[..width as usize].iter_mut().zip(&mut lengths) {
                (*cell, text) = text.split_at(length as usize);
            }
            row
        })
    }

    /// The file's content, in UTF-8.
    pub fn to_csv(&self) -> String {
        crate::csv_text::of(&self.columns, self.rows())
    }

    /// Adds a row, and any new columns. A later cell replaces an earlier one of the same column.
    pub(super) fn push<'a>(&mut self, cells: impl Iterator<Item = (&'a str, &'a str)>) {
        let mut row = Vec::with_capacity(self.columns.len());
        for (column, cell) in cells.filter(|(column, _)| !column.is_empty()) {
            let known = self.columns.iter().position(|known| known.eq_ignore_ascii_case(column));
            let index = known.unwrap_or(self.columns.len());
            self.columns.extend(known.is_none().then(|| column.to_owned()));
            row.resize(row.len().max(index + 1), "");
            row[index] = cell;
        }
        self.widths.push(row.len() as u32);
        self.lengths.extend(row.iter().map(|cell| cell.len() as u32));
        self.text.extend(row);
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "File({} rows of {:?})", self.widths.len(), self.columns)
    }
}
