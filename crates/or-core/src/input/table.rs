//! A table held in memory, so that a whole column can decide what its cells mean.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::OnceLock;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::header::Header;
use super::number::{Evidence, Mark, Signs};
use super::records::{Kind, Record};
use super::source::{out_of_memory, too_large};
use super::{Column, InputError, MAX_CELLS, MAX_FILE_BYTES, Options};

/// The cells of a CSV file or worksheet, without its titles and empty rows.
#[derive(Clone)]
pub struct Table {
    name: String,
    pub(super) header: Header,
    pub(super) format: Format,
    pub(super) options: Options,
    /// All cells, row after row; `ends` says where each stops. That is four bytes a cell beyond its text.
    text: String,
    ends: Vec<u32>,
    /// For a worksheet, the type of each cell.
    kinds: Vec<Kind>,
    /// For a table that was rearranged, where each cell stood in the file.
    pub(super) origins: Vec<Origin>,
    pub(super) rows: Vec<Span>,
    width: usize,
    pub(super) warnings: Vec<String>,
    marks: OnceLock<Evidence>,
    signs: OnceLock<Signs>,
}

/// What the table was saved as.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Text {
        separator: u8,
    },
    /// With the sheet's column, from 0, in which the table starts.
    #[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
    Sheet {
        first_column: usize,
    },
}

/// The cells of one row, and its line in the file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    first: u32,
    end: u32,
    line: usize,
}

/// A line of the file, from 1, and a column, from 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct Origin {
    pub line: usize,
    pub column: usize,
}

impl Table {
    pub(super) fn empty(name: &str, format: Format, options: Options) -> Self {
        Self {
            name: name.to_owned(),
            header: Header::default(),
            format,
            options,
            text: String::new(),
            ends: vec![0],
            kinds: Vec::new(),
            origins: Vec::new(),
            rows: Vec::new(),
            width: 0,
            warnings: Vec::new(),
            marks: OnceLock::new(),
            signs: OnceLock::new(),
        }
    }

    pub(super) fn push(&mut self, record: &Record) -> Result<(), InputError> {
        self.width = self.width.max(record.filled_len());
        if self.width.max(record.len()).saturating_mul(self.rows.len() + 1) > MAX_CELLS {
            let message = format!("the table has more than the limit of {MAX_CELLS} cells");
            return Err(InputError::new(&self.name, message).at_line(record.line));
        }
        (self.text.try_reserve(record.bytes()).and(self.ends.try_reserve(record.len())))
            .and(self.rows.try_reserve(1).and(self.kinds.try_reserve(record.kinds().len())))
            .map_err(|_| out_of_memory(&self.name))?;
        let first = self.ends.len() as u32 - 1;
        for cell in record.cells() {
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
        }
        if self.text.len() as u64 > MAX_FILE_BYTES {
            return Err(too_large(&self.name, MAX_FILE_BYTES));
        }
        self.kinds.extend_from_slice(record.kinds());
        self.rows.push(Span { first, end: self.ends.len() as u32 - 1, line: record.line });
        Ok(())
    }

    /// Unicode has two ways to write `é`, which look the same. A name that the table has in both is
    /// one name. Any other is kept as written, since it may have to match an identifier elsewhere.
    pub(super) fn unify_accents(&mut self) {
        if self.text.is_ascii() || is_nfc(&self.text) {
            return;
        }
        let (old, ends) = (std::mem::take(&mut self.text), std::mem::replace(&mut self.ends, vec![0]));
        let cells = || ends.windows(2).map(|span| &old[span[0] as usize..span[1] as usize]);
        let written: HashSet<&str> = cells().filter(|cell| !cell.is_ascii()).collect();
        for cell in cells() {
            let composed: String = cell.nfc().collect();
            let is_twin = composed.len() <= cell.len() && written.contains(&*composed);
            self.text.push_str(if is_twin { &composed } else { cell });
            self.ends.push(self.text.len() as u32);
        }
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of data rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there is no data row.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of columns, up to the last that has a name or a value.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of cells that data row `row` was saved with, empty ones included. `None` for a
    /// worksheet, which does not store them.
    pub fn saved_width(&self, row: usize) -> Option<usize> {
        let Span { first, end, .. } = self.rows[row];
        matches!(self.format, Format::Text { .. }).then_some((end - first) as usize)
    }

    /// The name of column `index` as written; empty if it has none.
    pub fn header(&self, index: usize) -> &str {
        self.header.names.get(index).map_or("", String::as_str)
    }

    /// The line of data row `row` in the file, from 1.
    pub fn line(&self, row: usize) -> usize {
        self.rows[row].line
    }

    /// The cell without surrounding spaces; empty beyond the end of its row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.position(row, column)
            .map_or("", |at| &self.text[self.ends[at] as usize..self.ends[at + 1] as usize])
    }

    fn position(&self, row: usize, column: usize) -> Option<usize> {
        let Span { first, end, .. } = self.rows[row];
        Some((first as usize).saturating_add(column)).filter(|&at| at < end as usize)
    }

    pub(super) fn kind(&self, row: usize, column: usize) -> Kind {
        if self.kinds.is_empty() {
            return Kind::Text;
        }
        self.position(row, column).map_or(Kind::Text, |at| self.kinds[at])
    }

    pub(super) fn origin(&self, row: usize, column: usize) -> Origin {
        let moved = self.position(row, column).and_then(|at| self.origins.get(at));
        moved.copied().unwrap_or(Origin { line: self.line(row), column })
    }

    /// The column called `name`. Case, spaces, hyphens and underscores do not matter.
    pub fn column(&self, name: &str) -> Result<Column<'_>, InputError> {
        self.column_at(self.header.require(&self.name, name)?).checked()
    }

    /// The column called `name`, if there is one.
    pub fn optional_column(&self, name: &str) -> Result<Option<Column<'_>>, InputError> {
        self.header.find(&self.name, name)?.map(|index| self.column_at(index).checked()).transpose()
    }

    /// The column at `index`, from 0.
    pub fn column_at(&self, index: usize) -> Column<'_> {
        Column::new(self, index)
    }

    /// What was skipped or assumed in reading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A warning if two names in these `columns` differ only in letter case, and so are likely one.
    pub fn case_warning(&self, columns: &[usize]) -> Option<String> {
        let (mut written, mut folded) = (HashSet::new(), HashMap::new());
        let mut cells = columns.iter().flat_map(|&column| (0..self.len()).map(move |row| (row, column)));
        cells.find_map(|(row, column)| {
            let name = Some(self.cell(row, column)).filter(|&name| written.insert(name))?;
            let other = folded.insert(name.to_lowercase(), name)?;
            let message = format!(
                "the answer may be wrong: {name:?} and {other:?} differ only in letter case, but count as two"
            );
            Some(self.column_at(column).error(row, message).to_string())
        })
    }

    /// An error about data row `row`.
    pub fn error(&self, row: usize, message: impl fmt::Display) -> InputError {
        let error = InputError::new(&self.name, message).at_line(self.line(row));
        match self.origin(row, 0).column {
            0 => error,
            column => error.in_column((column + 1).to_string()),
        }
    }

    /// Refuses a table that has a header and nothing else.
    pub fn require_rows(&self) -> Result<(), InputError> {
        if self.is_empty() {
            Err(InputError::new(&self.name, "the table has a header but no rows"))
        } else {
            Ok(())
        }
    }

    pub(super) fn signs(&self) -> Signs {
        *self.signs.get_or_init(|| Signs::of(&self.text))
    }

    /// The decimal mark of one cell, in a column whose text has `mark`.
    pub(super) fn mark_of(&self, row: usize, column: usize, mark: Mark) -> Mark {
        if self.kind(row, column) == Kind::Number { Mark::Point } else { mark }
    }

    /// The decimal mark for a column in which every cell reads both ways, as `1,234` does.
    pub(super) fn fallback_mark(&self, written: Mark) -> Option<Mark> {
        let places = (0..self.len()).flat_map(|row| (0..self.width).map(move |column| (row, column)));
        let texts = places.filter(|&(row, column)| self.kind(row, column) == Kind::Text);
        let evidence = self
            .marks
            .get_or_init(|| Evidence::gather(texts.map(|(row, column)| (row, self.cell(row, column)))));
        // Semicolons are how locales with a decimal comma save CSV, so there `1.234` may be 1234.
        let is_usual = written == Mark::Point && self.format != Format::Text { separator: b';' };
        match (evidence.point, evidence.comma) {
            (Some(_), None) => Some(Mark::Point),
            (None, Some(_)) => Some(Mark::Comma),
            _ => is_usual.then_some(Mark::Point),
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Table({}, {} by {})", self.name, self.len(), self.width)
    }
}
