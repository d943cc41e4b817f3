//! An answer in a screenful.

use or_core::Status;
use report::Table;

/// The most rows of a preview.
pub(crate) const PREVIEW_ROWS: usize = 20;

/// What the command prints, and what a page starts with.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// What was done.
    pub title: String,
    /// The name and the text of each headline figure.
    pub facts: Vec<(String, String)>,
    /// The main tables.
    pub previews: Vec<Preview>,
    /// Sentences on how to read the figures.
    pub remarks: Vec<String>,
}

/// The first rows of a table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Preview {
    /// Those rows.
    pub table: Table,
    /// How many others there are.
    pub more_rows: usize,
}

impl Summary {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), facts: Vec::new(), previews: Vec::new(), remarks: Vec::new() }
    }

    pub(crate) fn fact(&mut self, name: impl Into<String>, value: impl ToString) -> &mut Self {
        self.facts.push((name.into(), value.to_string()));
        self
    }

    pub(crate) fn status(&mut self, status: Status) -> &mut Self {
        self.fact("Status", status)
    }

    pub(crate) fn remark(&mut self, text: impl Into<String>) -> &mut Self {
        self.remarks.push(text.into());
        self
    }

    pub(crate) fn preview(&mut self, table: &Table) -> &mut Self {
        self.preview_of(table, table.rows().len())
    }

    /// For a table of so many `rows`, of which only the `first` were made.
    pub(crate) fn preview_of(&mut self, first: &Table, rows: usize) -> &mut Self {
        let table = first.head(PREVIEW_ROWS);
        self.previews.push(Preview { more_rows: rows - table.rows().len(), table });
        self
    }
}
