//! A cost matrix from a table, with or without labels.

use super::Costs;
use crate::input::{CURRENCIES, InputError, Source, Table};

/// A cost matrix with the names of its rows and columns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LabelledCosts {
    /// The costs. An empty cell forbids its pair.
    pub costs: Costs<f64>,
    /// The names of the rows, if the table has them.
    pub rows: Option<Vec<String>>,
    /// The names of the columns, if the table has them.
    pub columns: Option<Vec<String>>,
}

impl LabelledCosts {
    /// Reads a matrix. The first row names the columns, and the first column the rows, if none of
    /// its cells is a number. Names may be numbers too if the other side has names, or the corner
    /// holds a word. An empty corner over numbers alone is a forbidden pair.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let grid = Table::read_grid(source)?;
        let (has_column_names, has_row_names) = find_labels(&grid);
        let table = if has_column_names { grid.with_header_row() } else { grid };
        table.require_rows()?;
        let first = usize::from(has_row_names);
        let saved = |row: usize| table.saved_width(row).unwrap_or(table.width());
        if let Some(row) = (0..table.len()).find(|&row| saved(row) < table.width()) {
            let message = format!("the row has {} cells and the table {} columns", saved(row), table.width());
            return Err(table.error(row, message));
        }
        let cells = (first..table.width()).map(|column| table.column_at(column).number_reader());
        let cells = cells.collect::<Result<Vec<_>, _>>()?;
        if cells.is_empty() {
            return Err(InputError::new(table.name(), "the table has names but no costs"));
        }
        let mut fault = None;
        let costs = Costs::from_fn(table.len(), cells.len(), |row, column| {
            cells[column](row).map_err(|error| _ = fault.get_or_insert(error)).ok()?
        });
        fault.map_or(Ok(()), Err)?;
        let rows = has_row_names.then(|| table.column_at(0).unique_labels()).transpose()?;
        let mut warnings = table.warnings().to_vec();
        warnings.extend((!has_row_names).then(|| doubts(&table)).flatten());
        let matrix = Self {
            costs: costs.map_err(|invalid| InputError::new(table.name(), invalid))?,
            rows: rows.map(|names| names.into_iter().map(str::to_owned).collect()),
            columns: has_column_names.then(|| column_names(&table, first)).transpose()?,
        };
        Ok((matrix, warnings))
    }
}

/// Whether the first row, and the first column, hold names.
fn find_labels(grid: &Table) -> (bool, bool) {
    // Anything that only tries to be a number, such as NaN or #DIV/0!, must fail as a cost.
    let is_word = |cell: &str| {
        cell.chars().any(|letter| {
            !"0123456789.,+-' \u{a0}\u{202f}\u{2212}".contains(letter) && !CURRENCIES.contains(&letter)
        }) && cell.replace(',', ".").parse::<f64>().is_err()
            && !cell.starts_with('#')
    };
    let are_words = |cells: Vec<&str>| {
        cells.iter().any(|cell| is_word(cell)) && cells.iter().all(|cell| cell.is_empty() || is_word(cell))
    };
    let has_more_words = |cells: &[&str]| 2 * cells.iter().filter(|cell| is_word(cell)).count() > cells.len();
    let top: Vec<&str> = (1..grid.width()).map(|column| grid.cell(0, column)).collect();
    let left: Vec<&str> = (1..grid.len()).map(|row| grid.cell(row, 0)).collect();
    let corner = grid.cell(0, 0);
    let names_on_top = has_more_words(&top) || are_words(top);
    let names_on_left = has_more_words(&left) || are_words(left);
    match (names_on_top, names_on_left) {
        (false, false) if is_word(corner) => (grid.len() > 1, grid.width() > 1),
        (true, false) => (true, corner.is_empty()),
        (false, true) => (corner.is_empty(), true),
        both => both,
    }
}

/// What a table without row names leaves open.
fn doubts(table: &Table) -> Option<String> {
    let doubt = match table.header(0) {
        "" if table.cell(0, 0).is_empty() => {
            "the empty first cell was read as a forbidden pair; if the first row and column are names, write a word in it".to_owned()
        }
        "" => return None,
        name => format!("column {name:?} was read as costs; if its numbers name the rows, leave its heading empty"),
    };
    Some(format!("{}: {doubt}", table.name()))
}

fn column_names(table: &Table, first: usize) -> Result<Vec<String>, InputError> {
    let mut seen = std::collections::HashSet::new();
    let name = |column: usize| match table.header(column) {
        name if !name.is_empty() && seen.insert(name) => Ok(name.to_owned()),
        name => Err(InputError::unexpected(table.name(), "a name that no other column has", name)
            .in_column((column + 1).to_string())),
    };
    (first..table.width()).map(name).collect()
}
