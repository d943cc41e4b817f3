//! From a source to a table: its rows, its header, and what is left out.

use super::header::Header;
use super::layout::Layout;
use super::lines::Lines;
use super::records::{Record, Records};
use super::rows::empty_file;
use super::table::Format;
use super::{InputError, MAX_FILE_BYTES, Schema, Source, Table};

impl Table {
    /// Reads a table whose header is the first row that has the `required` names. Where
    /// either of two will do, write them as `start|start_min`. Other columns may be asked for by
    /// name, and nothing is said of those that are not: prefer [`read_as`](Self::read_as).
    pub fn read(source: Source<'_>, required: &[&str]) -> Result<Self, InputError> {
        let alternatives: Vec<&str> =
            required.iter().filter(|entry| entry.contains('|')).flat_map(|entry| entry.split('|')).collect();
        Self::read_as(source, &Schema::new(required).optional(&alternatives).open())
    }

    /// Reads a table that has the columns of `schema`, along a row or down its first column.
    /// Rows of totals are skipped, and a warning names the columns that the schema has no use for.
    pub fn read_as(source: Source<'_>, schema: &Schema<'_>) -> Result<Self, InputError> {
        let (mut grid, layout) = Self::load(source, Some(schema))?;
        if layout.is_transposed {
            grid = grid.transposed()?;
            grid.warnings
                .push(format!("{}: the headings run down the side, so it was read sideways", grid.name()));
        }
        let mut table = grid.with_header().with_schema(schema)?;
        table.skip_summaries();
        if !schema.is_open {
            let unused: Vec<usize> =
                (0..table.width()).filter(|&index| !table.header.binding.uses(index)).collect();
            table.warnings.extend(table.describe_unused(&unused, schema));
        }
        Ok(table)
    }

    /// Reads a table with no fixed column names. Every row below the titles is data.
    pub fn read_grid(source: Source<'_>) -> Result<Self, InputError> {
        let (grid, _) = Self::load(source, None)?;
        if matches!(grid.format, Format::Sheet { .. }) {
            (0..grid.width()).try_for_each(|column| grid.column_at(column).checked().map(drop))?;
        }
        Ok(grid)
    }

    /// Makes the first row of a [grid](Self::read_grid) its header, and skips its rows of totals.
    #[must_use]
    pub fn with_header_row(self) -> Self {
        if !self.header.names.is_empty() {
            return self;
        }
        let mut table = self.with_header();
        table.skip_summaries();
        table
    }

    /// Makes the first row of a [grid](Self::read_grid) its header, and keeps every other row.
    #[must_use]
    pub fn with_header(mut self) -> Self {
        if self.header.names.is_empty() && !self.is_empty() {
            let names = (0..self.width()).map(|column| self.cell(0, column).to_owned()).collect();
            self.header = Header::new(self.line(0), names);
            self.rows.remove(0);
        }
        self
    }

    /// Finds the columns of `schema` under the header of a [grid](Self::read_grid), so that
    /// [`column`](Self::column) knows their synonyms and the user's own headings.
    pub fn with_schema(mut self, schema: &Schema<'_>) -> Result<Self, InputError> {
        let name = self.name().to_owned();
        self.header.bind(&name, schema, &self.options)?;
        Ok(self)
    }

    /// Whether the user has [said](super::Options::column) which heading stands for `name`.
    pub fn is_mapped(&self, name: &str) -> bool {
        self.options.mappings.iter().any(|mapping| super::schema::same_name(&mapping.name, name))
    }

    fn skip_summaries(&mut self) {
        let summaries = self.summary_rows(&(0..self.len()).collect::<Vec<_>>());
        let mut rows = 0..;
        self.rows.retain(|_| rows.next().is_some_and(|row| summaries.skipped.binary_search(&row).is_err()));
        self.warnings.extend(summaries.warnings);
    }

    /// Every row below the titles, the header among them.
    fn load(source: Source<'_>, schema: Option<&Schema<'_>>) -> Result<(Self, Layout), InputError> {
        let mut source = source.unpacked()?;
        let (mut grid, layout) = if source.is_workbook()? {
            Self::from_workbook(source, schema)?
        } else {
            Self::from_text(source, schema)?
        };
        if grid.is_empty() {
            return Err(empty_file(grid.name(), schema.map_or(&[], |schema| schema.required)));
        }
        grid.unify_accents();
        Ok((grid, layout))
    }

    fn from_text(source: Source<'_>, schema: Option<&Schema<'_>>) -> Result<(Self, Layout), InputError> {
        let options = source.options.clone();
        if let Some(sheet) = &options.sheet {
            return Err(InputError::new(
                source.name,
                format_args!("is not a workbook, so it has no sheet {sheet:?}"),
            ));
        }
        let mut records = Records::new(Lines::new(source, MAX_FILE_BYTES)?)?;
        let (layout, separator) = records.find_layout(|previews| match schema {
            Some(schema) => Layout::either_way(previews, schema, &options.mappings),
            None => Layout::by_shape(previews),
        })?;
        let mut grid = Self::empty(records.lines().name(), Format::Text { separator }, options);
        let (mut record, mut header) = (Record::default(), None);
        while records.next(&mut record)? {
            if let Some(schema) = schema.filter(|_| !layout.is_transposed) {
                // A missing column is the likelier fault, so it is reported before any row's.
                if header.is_none() {
                    let first = header.insert(Header::of(&record));
                    first
                        .bind(grid.name(), schema, &grid.options)
                        .map_err(|error| records.lines().explain(error))?;
                }
                header.iter().try_for_each(|header| header.check_width(grid.name(), &record))?;
            }
            grid.push(&record)?;
        }
        let titles = (!grid.is_empty()).then(|| layout.warning(grid.name(), grid.line(0))).flatten();
        grid.warnings.extend(titles.into_iter().chain(records.lines().warning()));
        Ok((grid, layout))
    }

    #[cfg(feature = "xlsx")]
    fn from_workbook(source: Source<'_>, schema: Option<&Schema<'_>>) -> Result<(Self, Layout), InputError> {
        let (file, options) = (source.name.clone(), source.options.clone());
        let (sheet, warnings) = super::workbook::read(source, schema)?;
        let mut grid = Self::empty(&file, Format::Sheet { first_column: sheet.first_column }, options);
        grid.warnings = warnings;
        sheet.records[sheet.layout.rows_above..].iter().try_for_each(|record| grid.push(record))?;
        Ok((grid, sheet.layout))
    }

    #[cfg(not(feature = "xlsx"))]
    fn from_workbook(source: Source<'_>, _: Option<&Schema<'_>>) -> Result<(Self, Layout), InputError> {
        Err(InputError::new(
            source.name,
            "reading a workbook needs the feature `xlsx` of or-core; or save it as CSV",
        ))
    }
}
