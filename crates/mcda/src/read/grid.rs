//! A table with names along the top and down the side, from whichever shape it was saved in.

use std::collections::HashSet;

use or_core::input::{InputError, Schema, Source, Table, is_number};

use super::rows::parameter_named;
use super::{direction, folded};

const SCHEMA: Schema = Schema::new(&[]).optional(&["alternative", "criterion", "value"]);
const CRITERIA: [&str; 12] = [
    "feature",
    "features",
    "aspect",
    "criterion",
    "criteria",
    "factor",
    "factors",
    "attribute",
    "attributes",
    "metric",
    "metrics",
    "indicator",
];

/// Empty columns are left out.
pub(super) struct Grid {
    pub table: Table,
    /// The column that names the rows.
    pub side: usize,
    pub columns: Vec<usize>,
    /// Row numbers and notes.
    unused: Vec<usize>,
    warnings: Vec<String>,
    /// A warning that it may be transposed, which matters only for a table of alternatives.
    pub doubt: Option<String>,
}

impl Grid {
    pub fn read(source: Source<'_>) -> Result<Self, InputError> {
        let table = Table::read_grid(source)?.with_header().with_schema(&SCHEMA)?;
        table.require_rows()?;
        let (mut warnings, mut doubt) = (Vec::new(), None);
        let named = table.optional_column("alternative")?.filter(|_| table.is_mapped("alternative"));
        let named = named.map(|column| column.index());
        let (table, named) = if let Some(list @ [side, top, value]) = list_columns(&table)? {
            let others: Vec<usize> = (0..table.width()).filter(|column| !list.contains(column)).collect();
            warnings.extend(table.unused_warning(&others));
            (table.pivoted(side, top, value)?.with_header(), None)
        } else if named.is_none() && is_sideways(&table) {
            let reading = "the criteria run down the side, so the table was read transposed";
            warnings.push(format!(
                "{}: {reading}; if they run along the top, add a row named weight",
                table.name()
            ));
            (table.transposed()?.with_header(), None)
        } else {
            doubt = sideways_doubt(&table);
            (table, named)
        };
        Ok(Self { doubt, ..Self::of(table, named, warnings)? })
    }

    fn of(table: Table, named: Option<usize>, warnings: Vec<String>) -> Result<Self, InputError> {
        let texts = |column: usize| table.column_at(column).texts();
        let is_filled =
            |&column: &usize| !table.header(column).is_empty() || texts(column).any(|cell| !cell.is_empty());
        let mut columns: Vec<usize> = (0..table.width()).filter(is_filled).collect();

        // The names come first, unless row numbers do, or the word `direction` shows that they are elsewhere.
        let has_names = |&column: &usize| texts(column).any(|cell| cell.eq_ignore_ascii_case("direction"));
        let first_names = columns.get(usize::from(has_row_numbers(&table))).copied();
        let side = named.or(columns.iter().copied().find(has_names)).or(first_names).unwrap_or(0);
        let is_aside = |column: usize| {
            ((column < side || folded(table.header(column)) == "id") && table.is_index(column))
                || (table.is_notes(column) && !texts(column).any(is_judged))
        };
        let unused: Vec<usize> =
            columns.extract_if(.., |&mut column| column != side && is_aside(column)).collect();
        columns.retain(|&column| column != side);
        if columns.is_empty() {
            return Err(InputError::new(
                table.name(),
                "expected a column of names and at least one of values",
            ));
        }

        table.column_at(side).checked()?;
        let mut seen = HashSet::new();
        for &column in &columns {
            if table.header(column).is_empty() {
                let row = texts(column).position(|cell| !cell.is_empty()).unwrap_or(0);
                return Err(table.column_at(column).error(row, "this cell lies under no heading"));
            } else if !seen.insert(table.header(column)) {
                let message = format!("two columns are named {:?}", table.header(column));
                return Err(InputError::new(table.name(), message).in_column((column + 1).to_string()));
            }
        }
        Ok(Self { table, side, columns, unused, warnings, doubt: None })
    }

    pub fn name(&self, row: usize) -> &str {
        self.table.cell(row, self.side)
    }

    pub fn fault(&self, message: impl std::fmt::Display) -> InputError {
        InputError::new(self.table.name(), message)
    }

    /// The warnings so far, with one that names the unused columns and these `others`.
    pub fn warnings_with(&self, others: &[usize]) -> Vec<String> {
        let mut unused = [&self.unused, others].concat();
        unused.sort_unstable();
        let known = self.table.warnings().iter().chain(&self.warnings).cloned();
        known.chain(self.table.unused_warning(&unused)).collect()
    }
}

/// Whether `cell` shows that its column was meant as a criterion, or was set aside on purpose.
fn is_judged(cell: &str) -> bool {
    is_number(cell) || cell.contains('<') || cell.eq_ignore_ascii_case("ignore")
}

/// Whether the first column numbers the rows, and the second names them.
fn has_row_numbers(table: &Table) -> bool {
    let mut seen = HashSet::new();
    table.width() > 2
        && table.column_at(1).texts().all(|cell| !cell.is_empty() && !is_number(cell) && seen.insert(cell))
        && table.is_index(0)
}

/// The columns of alternative, criterion and value, if the table lists one level in each row.
fn list_columns(table: &Table) -> Result<Option<[usize; 3]>, InputError> {
    if table.is_mapped("criterion") || table.is_mapped("value") {
        let [side, top, value] = ["alternative", "criterion", "value"].map(|name| table.column(name));
        return Ok(Some([side?.index(), top?.index(), value?.index()]));
    }
    let first = usize::from(table.width() == 4 && table.is_index(0));
    let is_grouping = |column: usize| {
        let names: HashSet<&str> = table.column_at(column).texts().collect();
        names.len() < table.len() && !names.iter().any(|name| name.is_empty() || is_number(name))
    };
    if table.width() != first + 3 || !is_grouping(first) || !is_grouping(first + 1) {
        return Ok(None);
    }
    let leads_with_criteria = heads_criteria(table.header(first));
    Ok(Some(if leads_with_criteria { [first + 1, first, first + 2] } else { [first, first + 1, first + 2] }))
}

fn heads_criteria(heading: &str) -> bool {
    CRITERIA.contains(&&*folded(heading))
}

/// The columns that have a parameter's name, if no row has one.
fn parameter_columns(table: &Table) -> Vec<(usize, &'static str)> {
    let named = |column: usize| Some((column, parameter_named(table.header(column))?));
    let columns: Vec<_> = (1..table.width()).filter_map(named).collect();
    let names_row =
        |cell: &str| parameter_named(cell).is_some_and(|name| name != "weight" || columns.len() == 1);
    // One criterion may be called Weight, as of a laptop.
    let has_parameter_row = !columns.is_empty()
        && (0..table.len()).any(|row| names_row(table.cell(row, 0)) && !heads_criteria(table.header(0)));
    if has_parameter_row { Vec::new() } else { columns }
}

/// Whether the parameters are columns. A column called Weight may be a criterion, so more is needed.
fn is_sideways(table: &Table) -> bool {
    let holds_directions = |column: usize| {
        let mut cells = table.column_at(column).texts();
        cells.all(|cell| {
            direction(cell).is_some() && (!is_number(cell) || parameter_named(table.header(column)).is_some())
        })
    };
    let holds_shares = |&(column, name): &(usize, &str)| {
        let shares = table.column_at(column).numbers().unwrap_or_default();
        // A last row may be their total.
        let is_whole = |shares: &[f64]| {
            [1.0, 100.0].iter().any(|whole| (shares.iter().sum::<f64>() / whole - 1.0).abs() < 1e-3)
        };
        name == "weight" && shares.len() > 1 && (is_whole(&shares) || is_whole(&shares[..shares.len() - 1]))
    };
    let parameters = parameter_columns(table);
    let has_weight_row = || table.column_at(0).texts().any(|cell| parameter_named(cell) == Some("weight"));
    (1..table.width()).any(|column| table.len() > 1 && holds_directions(column))
        || (!parameters.is_empty() && heads_criteria(table.header(0)) && !has_weight_row())
        || parameters.iter().any(holds_shares)
}

fn sideways_doubt(table: &Table) -> Option<String> {
    let has_parameter_row = || table.column_at(0).texts().any(|cell| parameter_named(cell).is_some());
    let is_doubtful =
        !parameter_columns(table).is_empty() || (heads_criteria(table.header(0)) && !has_parameter_row());
    is_doubtful.then(|| {
        format!(
            "{}: the rows were read as the alternatives; if the table is transposed, head its first column \
             \"criterion\" and give it a column \"weight\"",
            table.name()
        )
    })
}
