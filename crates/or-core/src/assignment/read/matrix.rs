//! A matrix of costs, among the names, totals, notes and capacities that people put round it.

use std::collections::HashSet;

use super::cells::{self, CostReader, are_words, heads_names, is_word};
use super::headings::{CAPACITY, is_attribute, is_capacity, is_other_limit};
use super::{LabelledCosts, Labels, labels};
use crate::assignment::{Capacities, Costs};
use crate::input::{InputError, Schema, Table, is_notes, is_number, letters};

const SCHEMA: Schema = Schema::new(&[]).optional(&["row", "capacity"]).synonyms(&[CAPACITY]);

/// Where the parts of a table are.
struct Frame {
    names: Option<usize>,
    rows: Vec<usize>,
    columns: Vec<usize>,
    capacity_column: Option<usize>,
    capacity_row: Option<usize>,
    warnings: Vec<String>,
}

pub(super) fn read(grid: Table, labels: Labels) -> Result<(LabelledCosts, Vec<String>), InputError> {
    let sides = labels::find(&grid, if grid.is_mapped("row") { Labels::Both } else { labels });
    let table = if sides.top { grid.with_header() } else { grid }.with_schema(&SCHEMA)?;
    table.require_rows()?;
    let mut frame = Frame::find(&table, sides.top, sides.left)?;
    let doubt = sides.doubt.filter(|_| frame.names.is_none_or(|names| names == 0));
    frame.warnings.extend(doubt.map(|doubt| format!("{}: {doubt}", table.name())));
    if frame.columns.is_empty() || frame.rows.is_empty() {
        return Err(InputError::new(table.name(), "the table has names but no costs"));
    }

    let matrix = LabelledCosts {
        costs: frame.costs(&table)?,
        rows: frame.row_names(&table)?,
        columns: sides.top.then(|| frame.column_names(&table)).transpose()?,
        capacities: frame.capacities(&table)?,
        gain_heading: None,
    };
    Ok((matrix, [table.warnings(), &frame.warnings].concat()))
}

impl Frame {
    fn find(table: &Table, has_header: bool, has_names: bool) -> Result<Self, InputError> {
        let texts = |column: usize| table.column_at(column).texts();
        let is_named =
            |column: usize| heads_names(table.header(column)) || letters(table.header(column)) == "name";
        let repeats = |column: usize| texts(column).collect::<HashSet<_>>().len() < table.len();
        // The names come second if row numbers, codes or the names of groups come first.
        let follows_index = has_header
            && are_words(texts(1))
            && !table.is_notes(1)
            && (table.is_index(0) || (is_named(1) && (is_attribute(table.header(0)) || repeats(0))));
        let names = match table.optional_column("row")?.filter(|_| has_names) {
            Some(column) => Some(column.index()),
            None => has_names.then_some(usize::from(follows_index)),
        };
        let capacity_column = table.optional_column("capacity")?.map(|column| column.index());
        let headed = || (0..table.width()).find(|&column| has_header && is_capacity(table.header(column)));
        let capacity_column = capacity_column.or_else(headed).filter(|&column| Some(column) != names);

        // A column of notes has words and no cost. One whose heading says so may even be empty.
        let is_aside = |&column: &usize| {
            let has_no_costs = || !texts(column).any(is_number);
            let has_remarks = || texts(column).any(|cell| is_word(cell) && cell.len() > 1);
            let is_sparse = || 2 * texts(column).filter(|cell| is_number(cell)).count() < table.len();
            let has_other_names = || is_named(column) && are_words(texts(column));
            let is_so_headed = || {
                (has_names && is_attribute(table.header(column)))
                    || (table.is_notes(column) && is_sparse())
                    || (has_no_costs() && (table.header(column).is_empty() || has_other_names()))
            };
            (follows_index && column == 0)
                || (has_no_costs() && has_remarks())
                || (has_header && is_so_headed())
        };
        let others =
            (0..table.width()).filter(|&column| Some(column) != names && Some(column) != capacity_column);
        let (unused, columns): (Vec<usize>, Vec<usize>) = others.partition(is_aside);
        let mut frame = Self {
            names,
            rows: (0..table.len()).collect(),
            columns,
            capacity_column,
            capacity_row: None,
            warnings: Vec::from_iter(table.unused_warning(&unused)),
        };
        frame.set_rows_aside(table);
        frame.skip_summaries(table);
        frame.warn_of_limits(table);
        Ok(frame)
    }

    /// Takes out the row of capacities, and rows of notes.
    fn set_rows_aside(&mut self, table: &Table) {
        let Some(names) = self.names else { return };
        self.capacity_row = self.rows.iter().copied().find(|&row| is_capacity(table.cell(row, names)));
        let is_note = |row: usize| {
            !self.columns.iter().any(|&column| is_number(table.cell(row, column)))
                && is_notes(table.cell(row, names))
        };
        let (notes, rows): (Vec<usize>, Vec<usize>) =
            self.rows.iter().filter(|&&row| Some(row) != self.capacity_row).partition(|&&row| is_note(row));
        self.rows = rows;
        self.warnings
            .extend(notes.into_iter().map(|row| table.error(row, "a row of notes was skipped").to_string()));
    }

    /// Says what was taken for capacities by a name that a member could have, and what was not.
    fn warn_of_limits(&mut self, table: &Table) {
        let row_name = |row: usize| self.names.map_or("", |names| table.cell(row, names));
        let columns = self.capacity_column.filter(|_| !table.is_mapped("capacity"));
        let taken =
            columns.map(|column| table.header(column)).into_iter().chain(self.capacity_row.map(row_name));
        let taken = taken.filter(|name| !letters(name).contains("capacit")).map(|name| {
            format!("{name:?} was read as how many pairs each may have; if it holds costs, rename it")
        });
        let members = self.columns.iter().map(|&column| table.header(column));
        let members = members.chain(self.rows.iter().map(|&row| row_name(row)));
        let left = members.filter(|name| is_other_limit(name)).map(|name| {
            format!("the answer may be wrong: {name:?} was read as costs; only a capacity, which is a number of pairs, is a limit")
        });
        let found: Vec<String> =
            taken.chain(left).map(|message| format!("{}: {message}", table.name())).collect();
        self.warnings.extend(found);
    }

    fn skip_summaries(&mut self, table: &Table) {
        let rows = table.summary_rows(&self.rows);
        self.rows.retain(|row| rows.skipped.binary_search(row).is_err());
        let columns = table.summary_columns(&self.columns, &self.rows);
        self.columns.retain(|column| columns.skipped.binary_search(column).is_err());
        self.warnings.extend(rows.warnings.into_iter().chain(columns.warnings));
    }

    fn costs(&mut self, table: &Table) -> Result<Costs<f64>, InputError> {
        let needed = self.columns.last().map_or(0, |last| last + 1);
        for &row in &self.rows {
            if let Some(saved) = table.saved_width(row).filter(|&saved| saved < needed) {
                return Err(table.error(
                    row,
                    format!("the row has {saved} cells and the table {} columns", table.width()),
                ));
            }
        }
        let numbers =
            self.columns.iter().map(|&column| table.column_at(column).only_rows(&self.rows).number_reader());
        let numbers = numbers.collect::<Result<Vec<_>, _>>()?;
        let (mut reader, mut fault) = (CostReader::default(), None);
        let costs = Costs::from_fn(self.rows.len(), self.columns.len(), |row, column| {
            let place = (self.rows[row], self.columns[column]);
            reader.cost(table, place, numbers[column](place.0)).unwrap_or_else(|error| {
                fault.get_or_insert(error);
                None
            })
        });
        fault.map_or(Ok(()), Err)?;
        self.warnings.extend(reader.warning(table));
        costs.map_err(|invalid| InputError::new(table.name(), invalid))
    }

    fn row_names(&self, table: &Table) -> Result<Option<Vec<String>>, InputError> {
        let Some(column) = self.names else { return Ok(None) };
        let names = table.column_at(column).only_rows(&self.rows).checked()?.unique_labels()?;
        Ok(Some(names.into_iter().map(str::to_owned).collect()))
    }

    fn column_names(&self, table: &Table) -> Result<Vec<String>, InputError> {
        let mut seen = HashSet::new();
        let name = |&column: &usize| match table.header(column) {
            name if !name.is_empty() && seen.insert(name) => Ok(name.to_owned()),
            name => Err(InputError::unexpected(table.name(), "a name that no other column has", name)
                .in_column((column + 1).to_string())),
        };
        self.columns.iter().map(name).collect()
    }

    fn capacities(&mut self, table: &Table) -> Result<Capacities, InputError> {
        let mut capacities = Capacities::default();
        if let Some(column) = self.capacity_column {
            capacities = capacities.of_rows(cells::capacities(&table.column_at(column), &self.rows)?);
        }
        if let Some(row) = self.capacity_row {
            let each = self.columns.iter().map(|&column| cells::capacities(&table.column_at(column), &[row]));
            capacities = capacities.of_columns(each.collect::<Result<Vec<_>, _>>()?.concat());
        }
        let Some(column) = self.capacity_column.filter(|_| capacities.exceed_one_on_both_sides()) else {
            return Ok(capacities);
        };
        let about = |message: &str| InputError::new(table.name(), message).in_column(table.header(column));
        if letters(table.header(column)).starts_with("supply") {
            return Err(about(
                "supplies and demands make a transportation problem, in which a pair carries any amount; \
                 solve that as a linear program, or head this column \"capacity\" to choose each pair at most once",
            ));
        }
        self.warnings
            .push(about("both sides have capacities, and each pair is chosen at most once").to_string());
        Ok(capacities)
    }
}
