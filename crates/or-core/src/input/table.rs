//! A table held in memory, so that a whole column can decide what its cells mean.

use std::collections::HashSet;
use std::fmt;
use std::sync::OnceLock;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::header::{Header, Layout};
use super::lines::Lines;
use super::number::{Evidence, Mark, Signs};
use super::records::{Record, Records};
use super::rows::empty_file;
use super::source::{out_of_memory, too_large};
use super::{Column, InputError, MAX_CELLS, MAX_FILE_BYTES, Rows, Source};

/// The cells of a CSV file or worksheet, without its titles and empty rows.
#[derive(Clone)]
pub struct Table {
    name: String,
    header: Header,
    /// `None` for a worksheet.
    separator: Option<u8>,
    /// All cells, row after row; `ends` says where each stops in the text and `row_ends` where
    /// each row stops in `ends`. That is four bytes a cell beyond its text.
    text: String,
    ends: Vec<u32>,
    row_ends: Vec<u32>,
    lines: Vec<usize>,
    width: usize,
    warnings: Vec<String>,
    marks: OnceLock<Evidence>,
    signs: OnceLock<Signs>,
}

impl Table {
    /// Reads a table whose header is the first row that has the `required` names. Where
    /// either of two will do, write them as `start|start_min`.
    pub fn read(source: Source<'_>, required: &[&str]) -> Result<Self, InputError> {
        let mut source = source.unpacked()?;
        let mut table = if source.is_workbook()? {
            Self::from_workbook(source, Some(required))?
        } else {
            Self::from_rows(source, required)?
        };
        table.skip_totals();
        table.unify_accents();
        Ok(table)
    }

    /// Reads a table with no fixed column names. Every row below the titles is data.
    pub fn read_grid(source: Source<'_>) -> Result<Self, InputError> {
        let mut source = source.unpacked()?;
        if source.is_workbook()? {
            return Self::from_workbook(source, None);
        }
        let mut records = Records::new(Lines::new(source, MAX_FILE_BYTES))?;
        let previews = records.previews();
        let layout = Layout::by_shape(previews.iter().map(|(_, rows)| &rows[..]));
        let separator = previews[layout.candidate].0;
        records.set_separator(separator);
        let mut table = Self::empty(records.lines().name(), Header::default(), Some(separator));
        let mut record = Record::default();
        let mut titles = layout.title_rows;
        while records.next(&mut record)? {
            match titles.checked_sub(1) {
                Some(left) => titles = left,
                None => table.push(&record)?,
            }
        }
        let first_line = *table.lines.first().ok_or_else(|| empty_file(&table.name, &[]))?;
        table
            .warnings
            .extend(layout.warning(&table.name, first_line).into_iter().chain(records.lines().warning()));
        table.unify_accents();
        Ok(table)
    }

    /// Makes the first row of a [grid](Self::read_grid) its header.
    #[must_use]
    pub fn with_header_row(mut self) -> Self {
        if let (Some(&line), true) = (self.lines.first(), self.header.names.is_empty()) {
            self.header = Header {
                line,
                names: (0..self.width).map(|column| self.cell(0, column).to_owned()).collect(),
            };
            self.skip_totals();
        }
        self
    }

    fn from_rows(source: Source<'_>, required: &[&str]) -> Result<Self, InputError> {
        let mut rows = Rows::new(source, required)?;
        let mut table = Self::empty(rows.name(), rows.header.clone(), Some(rows.separator));
        while let Some(row) = rows.next_row()? {
            table.push(row.record)?;
        }
        table.warnings = rows.warnings();
        Ok(table)
    }

    #[cfg(feature = "xlsx")]
    fn from_workbook(source: Source<'_>, required: Option<&[&str]>) -> Result<Self, InputError> {
        let sheet = super::workbook::read(source, required)?;
        let mut table = Self::empty(&sheet.file, Header::default(), None);
        table.warnings = sheet.warnings;
        let mut records = sheet.records.iter();
        if let Some((required, first)) = required.and_then(|required| Some((required, records.next()?))) {
            table = Self { warnings: table.warnings, ..Self::empty(&sheet.file, Header::new(first), None) };
            table.header.require_all(&table.name, required)?;
        }
        records.try_for_each(|record| table.push(record))?;
        Ok(table)
    }

    #[cfg(not(feature = "xlsx"))]
    fn from_workbook(source: Source<'_>, _: Option<&[&str]>) -> Result<Self, InputError> {
        Err(InputError::new(
            source.name,
            "reading a workbook needs the feature `xlsx` of or-core; or save it as CSV",
        ))
    }

    fn empty(name: &str, header: Header, separator: Option<u8>) -> Self {
        Self {
            name: name.to_owned(),
            width: header.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1),
            header,
            separator,
            text: String::new(),
            ends: vec![0],
            row_ends: vec![0],
            lines: Vec::new(),
            warnings: Vec::new(),
            marks: OnceLock::new(),
            signs: OnceLock::new(),
        }
    }

    fn push(&mut self, record: &Record) -> Result<(), InputError> {
        self.width = self.width.max(record.filled_len());
        if self.width.max(record.len()).saturating_mul(self.lines.len() + 1) > MAX_CELLS {
            let message = format!("the table has more than the limit of {MAX_CELLS} cells");
            return Err(InputError::new(&self.name, message).at_line(record.line));
        }
        (self.text.try_reserve(record.bytes()).and(self.ends.try_reserve(record.len())))
            .and(self.row_ends.try_reserve(1).and(self.lines.try_reserve(1)))
            .map_err(|_| out_of_memory(&self.name))?;
        for cell in record.cells() {
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
        }
        if self.text.len() as u64 > MAX_FILE_BYTES {
            return Err(too_large(&self.name, MAX_FILE_BYTES));
        }
        self.row_ends.push(self.ends.len() as u32 - 1);
        self.lines.push(record.line);
        Ok(())
    }

    /// Drops a last row that is labelled as a total and really is the sum of some column.
    fn skip_totals(&mut self) {
        let Some(last) = self.len().checked_sub(1).filter(|&last| last > 1) else { return };
        let is_label = |cell: &str| {
            ["total", "totals", "sum", "grand total"]
                .contains(&cell.trim_end_matches(':').to_lowercase().as_str())
        };
        let is_sum = |column: usize| {
            let Ok(values) = self.column_at(column).optional_numbers() else { return false };
            let sum: f64 = values[..last].iter().flatten().sum();
            values[last].is_some_and(|total| (total - sum).abs() <= 1e-6 * sum.abs())
        };
        if (0..self.width).any(|column| is_label(self.cell(last, column))) && (0..self.width).any(is_sum) {
            self.warnings.push(format!(
                "{}, line {}: a row of totals was skipped",
                self.name,
                self.line(last)
            ));
            self.lines.pop();
        }
    }

    /// Unicode has two ways to write `é`, which look the same. A name that the table has in both is
    /// one name. Any other is kept as written, since it may have to match an identifier elsewhere.
    fn unify_accents(&mut self) {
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
        self.lines.len() - self.header_rows()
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
        let row = row + self.header_rows();
        self.separator.map(|_| (self.row_ends[row + 1] - self.row_ends[row]) as usize)
    }

    /// The name of column `index` as written; empty if it has none.
    pub fn header(&self, index: usize) -> &str {
        self.header.names.get(index).map_or("", String::as_str)
    }

    /// The line of data row `row` in the file, from 1.
    pub fn line(&self, row: usize) -> usize {
        self.lines[row + self.header_rows()]
    }

    /// The cell without surrounding spaces; empty beyond the end of its row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let row = row + self.header_rows();
        let index = (self.row_ends[row] as usize).saturating_add(column);
        if index >= self.row_ends[row + 1] as usize {
            return "";
        }
        &self.text[self.ends[index] as usize..self.ends[index + 1] as usize]
    }

    /// The column called `name`. Case, spaces, hyphens and underscores do not matter.
    pub fn column(&self, name: &str) -> Result<Column<'_>, InputError> {
        Ok(self.column_at(self.header.require(&self.name, name)?))
    }

    /// The column called `name`, if there is one.
    pub fn optional_column(&self, name: &str) -> Result<Option<Column<'_>>, InputError> {
        Ok(self.header.find(&self.name, name)?.map(|index| self.column_at(index)))
    }

    /// The column at `index`, from 0.
    pub fn column_at(&self, index: usize) -> Column<'_> {
        Column::new(self, index)
    }

    /// What was skipped or assumed in reading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A warning for each column that is not `known` but looks like a misspelling of a known
    /// name that the table lacks. Without it a mistyped optional column would pass unnoticed.
    pub fn misspelt_columns(&self, known: &[&str]) -> Vec<String> {
        let is_known = |header: &str| known.iter().any(|name| super::header::same_name(header, name));
        let missing = || known.iter().copied().filter(|name| matches!(self.optional_column(name), Ok(None)));
        (self.header.names.iter().filter(|header| !is_known(header)))
            .filter_map(|header| {
                let meant = super::nearest(header, missing())?;
                Some(format!("{}: the column {header:?} is not used; is {meant:?} meant?", self.name))
            })
            .collect()
    }

    /// An error about data row `row`.
    pub fn error(&self, row: usize, message: impl fmt::Display) -> InputError {
        InputError::new(&self.name, message).at_line(self.line(row))
    }

    /// Refuses a table that has a header and nothing else.
    pub fn require_rows(&self) -> Result<(), InputError> {
        if self.is_empty() {
            Err(InputError::new(&self.name, "the table has a header but no rows"))
        } else {
            Ok(())
        }
    }

    /// 1 when the first stored row serves as the header.
    fn header_rows(&self) -> usize {
        usize::from(self.lines.first() == Some(&self.header.line))
    }

    pub(super) fn signs(&self) -> Signs {
        *self.signs.get_or_init(|| Signs::of(&self.text))
    }

    /// The decimal mark for a column in which every cell reads both ways, as `1,234` does.
    pub(super) fn fallback_mark(&self, written: Mark) -> Option<Mark> {
        if self.separator.is_none() {
            // A worksheet's numbers are not text; they were written here, with a point.
            return (written == Mark::Point).then_some(Mark::Point);
        }
        let cells =
            (0..self.len()).flat_map(|row| (0..self.width).map(move |column| (row, self.cell(row, column))));
        let evidence = self.marks.get_or_init(|| Evidence::gather(cells));
        // Semicolons are how locales with a decimal comma save CSV, so there `1.234` may be 1234.
        let usual = (written == Mark::Point && self.separator != Some(b';')).then_some(Mark::Point);
        match (evidence.point, evidence.comma) {
            (Some(_), None) => Some(Mark::Point),
            (None, Some(_)) => Some(Mark::Comma),
            _ => usual,
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Table({}, {} by {})", self.name, self.len(), self.width)
    }
}
