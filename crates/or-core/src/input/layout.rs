//! Finding the separator and the header among a file's first rows.

use std::cmp::Reverse;

use super::Schema;
use super::number::is_number;
use super::options::Mapping;
use super::records::Record;

/// The first rows of a file that are not empty, as one separator splits them.
pub(super) struct Preview<'a> {
    pub rows: &'a [Record],
    /// Such a separator, as the space, occurs within cells too, so it serves only if no other does.
    pub is_last_resort: bool,
}

/// Where a table starts.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Layout {
    /// Which of the previews holds it.
    pub candidate: usize,
    /// The rows above it that are not empty.
    pub rows_above: usize,
    /// Those of them that are not comments.
    titles: usize,
    /// Whether the names of the columns run down the first column.
    pub is_transposed: bool,
    /// Whether every required column was found.
    pub is_complete: bool,
}

impl Layout {
    fn new(candidate: usize, rows: &[Record], rows_above: usize) -> Self {
        let titles = rows[..rows_above].iter().filter(|row| !row.is_comment()).count();
        Self { candidate, rows_above, titles, ..Self::default() }
    }

    /// The first row that has the most of the required columns.
    pub fn by_names(previews: &[Preview<'_>], schema: &Schema<'_>, mappings: &[Mapping]) -> Self {
        let mut best = (None, Self::default());
        for (candidate, preview) in previews.iter().enumerate() {
            if preview.is_last_resort && best.1.is_complete {
                break;
            }
            for (index, row) in preview.rows.iter().enumerate() {
                let binding = schema.bind(row.cells(), mappings);
                let found = binding.found(schema);
                let is_complete = found == schema.required.len();
                if !is_complete && (preview.is_last_resort || row.is_comment()) {
                    continue;
                }
                let position = Reverse(if found > 0 { index } else { 0 });
                let score = Some((found, binding.named(schema), position, row.filled_len(), Reverse(index)));
                if score > best.0 {
                    best = (score, Self { is_complete, ..Self::new(candidate, preview.rows, index) });
                }
            }
        }
        best.1
    }

    /// As [`by_names`](Self::by_names), or else a first column that has all the required names.
    pub fn either_way(previews: &[Preview<'_>], schema: &Schema<'_>, mappings: &[Mapping]) -> Self {
        let upright = Self::by_names(previews, schema, mappings);
        let transposed = |(candidate, preview): (usize, &Preview<'_>)| {
            let above =
                preview.rows.iter().take_while(|row| row.is_comment() || row.filled_len() < 2).count();
            let names = preview.rows[above..].iter().map(|row| row.cell(0));
            let is_complete = schema.bind(names, mappings).found(schema) == schema.required.len();
            let layout = Self::new(candidate, preview.rows, above);
            is_complete.then_some(Self { is_transposed: true, is_complete, ..layout })
        };
        if upright.is_complete {
            return upright;
        }
        previews.iter().enumerate().find_map(transposed).unwrap_or(upright)
    }

    /// The separator under which the most rows have the same number of cells. A tie goes to the
    /// later, rarer one: in `1,5;2,5` the commas are decimal marks.
    pub fn by_shape(previews: &[Preview<'_>]) -> Self {
        let mut best = (0, Self::default());
        for (candidate, preview) in previews.iter().enumerate() {
            let comments = preview.rows.iter().take_while(|row| row.is_comment()).count();
            let rows = &preview.rows[comments..];
            let count = |width: usize| rows.iter().filter(|row| row.len() == width).count();
            let (regular, width) =
                rows.iter().map(|row| (count(row.len()), row.len())).max().unwrap_or_default();
            let score = if width > 1 { regular } else { 0 };
            let is_better =
                if preview.is_last_resort { best.0 == 0 && 2 * score > rows.len() } else { score >= best.0 };
            if is_better {
                best = (score, Self::new(candidate, preview.rows, comments + title_rows(rows, width)));
            }
        }
        best.1
    }

    pub fn warning(&self, file: &str, first_line: usize) -> Option<String> {
        (self.titles > 0).then(|| {
            format!(
                "{file}: the table starts on line {first_line}; the {} row(s) above were skipped",
                self.titles
            )
        })
    }
}

/// Counts the leading rows of words that are narrower than the table. A spreadsheet pads its
/// titles to full width, so a lone word also counts when a gap or a row of labels follows.
fn title_rows(rows: &[Record], width: usize) -> usize {
    let is_words = |row: &Record| !is_number(row.cell(0)) && !row.cell(0).is_empty();
    let gap_after = |index: usize| rows.get(index + 1).is_some_and(|next| next.line > rows[index].line + 1);
    let labels_after = |index: usize| {
        rows.get(index + 1).is_some_and(|next| next.cell(0).is_empty() || !next.cells().any(is_number))
    };
    let is_title = |index: usize| {
        let row = &rows[index];
        let is_lone = width > 1 && row.filled_len() == 1 && (gap_after(index) || labels_after(index));
        is_words(row) && (row.len() < width || is_lone)
    };
    (0..rows.len().saturating_sub(1)).take_while(|&index| is_title(index)).count()
}
