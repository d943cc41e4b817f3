//! A table read one row at a time.

use std::fmt;

use super::header::Header;
use super::layout::Layout;
use super::lines::Lines;
use super::number::parse_alone;
use super::records::{Record, Records};
use super::{InputError, MAX_STREAM_BYTES, Schema, Source};

/// A text table with named columns, streamed so that memory does not grow with the file.
///
/// ```
/// use or_core::input::{Rows, Source};
///
/// let mut rows = Rows::new(Source::from_text("stops.txt", "stop_id,stop_name\nA,Aliados\n"), &["stop_id"])?;
/// let (name, code) = (rows.field("stop_name")?, rows.optional_field("stop_code")?);
/// while let Some(row) = rows.next_row()? {
///     assert_eq!((row.text(name), row.text(code)), ("Aliados", ""));
/// }
/// # Ok::<(), or_core::input::InputError>(())
/// ```
pub struct Rows<'a> {
    records: Records<'a>,
    header: Header,
    layout: Layout,
    record: Record,
}

/// A column of [`Rows`]. One that the file lacks reads as empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Field {
    index: usize,
    name: &'static str,
}

/// One row of [`Rows`].
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    file: &'a str,
    record: &'a Record,
}

impl<'a> Rows<'a> {
    /// Finds the header: the first row that has the `required` names.
    pub fn new(source: Source<'a>, required: &[&str]) -> Result<Self, InputError> {
        let rows = Self::unless_empty(source, required)?;
        rows.map_err(|file| empty_file(&file, required))
    }

    /// As [`new`](Self::new), but a file with no rows at all gives `None`.
    pub fn new_if_filled(source: Source<'a>, required: &[&str]) -> Result<Option<Self>, InputError> {
        Ok(Self::unless_empty(source, required)?.ok())
    }

    /// The inner error is the name of an empty file.
    fn unless_empty(source: Source<'a>, required: &[&str]) -> Result<Result<Self, String>, InputError> {
        let (schema, options) = (Schema::new(required).open(), source.options.clone());
        let mut records = Records::new(Lines::new(source.unpacked()?, MAX_STREAM_BYTES)?)?;
        let (layout, _) =
            records.find_layout(|previews| Layout::by_names(previews, &schema, &options.mappings))?;
        let mut record = Record::default();
        if !records.next(&mut record)? {
            return Ok(Err(records.lines().name().to_owned()));
        }
        let mut header = Header::of(&record);
        header.bind(records.lines().name(), &schema, &options)?;
        Ok(Ok(Self { records, header, layout, record }))
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        self.records.lines().name()
    }

    /// The names of the columns, as written.
    pub fn headers(&self) -> &[String] {
        &self.header.names
    }

    /// The column called `name`.
    pub fn field(&self, name: &'static str) -> Result<Field, InputError> {
        Ok(Field { index: self.header.require(self.name(), name)?, name })
    }

    /// The column called `name`, which the file may lack.
    pub fn optional_field(&self, name: &'static str) -> Result<Field, InputError> {
        Ok(Field { index: self.header.find(self.name(), name)?.unwrap_or(usize::MAX), name })
    }

    /// The next row that is not empty.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>, InputError> {
        if !self.records.next(&mut self.record)? {
            return Ok(None);
        }
        self.header.check_width(self.name(), &self.record)?;
        Ok(Some(Row { file: self.name(), record: &self.record }))
    }

    /// What has been skipped or assumed so far.
    pub fn warnings(&self) -> Vec<String> {
        self.layout
            .warning(self.name(), self.header.line)
            .into_iter()
            .chain(self.records.lines().warning())
            .collect()
    }
}

impl fmt::Debug for Rows<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows")
            .field("name", &self.name())
            .field("headers", &self.headers())
            .finish_non_exhaustive()
    }
}

impl<'a> Row<'a> {
    /// The line on which the row starts, from 1.
    pub fn line(&self) -> usize {
        self.record.line
    }

    /// The cell without surrounding spaces.
    pub fn text(&self, field: Field) -> &'a str {
        self.record.cell(field.index)
    }

    /// Every cell, in the file's order.
    pub fn cells(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.record.cells()
    }

    /// The cell, which must not be empty.
    pub fn required(&self, field: Field) -> Result<&'a str, InputError> {
        self.parse(field, "a value", |text| (!text.is_empty()).then_some(text))
    }

    /// The cell as `parse` reads it, or an error that says what was `expected`.
    pub fn parse<T>(
        &self,
        field: Field,
        expected: &str,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, InputError> {
        let text = self.text(field);
        parse(text).ok_or_else(|| {
            InputError::unexpected(self.file, expected, text).at_line(self.line()).in_column(field.name)
        })
    }

    /// As [`parse`](Self::parse), but an empty cell gives `None`.
    pub fn parse_optional<T>(
        &self,
        field: Field,
        expected: &str,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<Option<T>, InputError> {
        if self.text(field).is_empty() { Ok(None) } else { self.parse(field, expected, parse).map(Some) }
    }

    /// The cell as a number, or `None` if it is empty. A stream cannot consult the rest of the
    /// column, so a lone point or comma is the decimal mark.
    pub fn optional_number(&self, field: Field) -> Result<Option<f64>, InputError> {
        self.parse_optional(field, "a number", parse_alone)
    }

    /// The cell as a whole number that is not negative.
    pub fn count(&self, field: Field) -> Result<u32, InputError> {
        self.parse(field, "a whole number of at least 0", |text| {
            let whole = |value: f64| (f64::from(value as u32) == value).then_some(value as u32);
            text.parse().ok().or_else(|| whole(text.parse().ok()?))
        })
    }

    /// An error about this cell.
    pub fn error(&self, field: Field, message: impl fmt::Display) -> InputError {
        InputError::new(self.file, message).at_line(self.line()).in_column(field.name)
    }
}

pub(super) fn empty_file(file: &str, required: &[&str]) -> InputError {
    match required {
        [] => InputError::new(file, "the file is empty"),
        _ => InputError::new(
            file,
            format_args!(
                "the file is empty; expected the columns {}",
                required.join(", ").replace('|', " or ")
            ),
        ),
    }
}
