//! Costs from a table: a matrix, with or without labels, or a list of pairs.

mod cells;
mod headings;
mod labels;
mod list;
mod matrix;

use super::{Capacities, Costs};
use crate::input::{InputError, Source, Table};

/// Costs with the names of their rows and columns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LabelledCosts {
    /// The costs. An empty cell forbids its pair, and so do marks such as `NA` and `inf`.
    pub costs: Costs<f64>,
    /// The names of the rows, if the table has them.
    pub rows: Option<Vec<String>>,
    /// The names of the columns, if the table has them.
    pub columns: Option<Vec<String>>,
    /// The table's column or row of capacities. Only [`most_pairs`](super::most_pairs()) obeys them.
    pub capacities: Capacities,
    /// The heading of the figures, if it suggests that more is better, as `profit` does.
    pub gain_heading: Option<String>,
}

/// Which sides of a matrix have names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Labels {
    /// The cells decide, and a warning says what was open to doubt.
    #[default]
    Inferred,
    /// The first row names the columns, and the first column the rows.
    Both,
    /// Only the rows have names.
    Rows,
    /// Only the columns have names.
    Columns,
    /// Every cell is a cost.
    Neither,
}

impl LabelledCosts {
    /// Reads a matrix or a list of pairs, and returns the warnings too. Totals, notes and a data
    /// frame's index are skipped and named. A column or row called `capacity` holds capacities.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        Self::read_with(source, Labels::Inferred)
    }

    /// As [`read`](Self::read), for a matrix whose names are numbers and could pass for costs.
    pub fn read_with(source: Source<'_>, labels: Labels) -> Result<(Self, Vec<String>), InputError> {
        let grid = Table::read_grid(source)?;
        match list::find(&grid).filter(|_| labels == Labels::Inferred) {
            Some(shape) => list::read(grid, shape),
            None => matrix::read(grid, labels),
        }
    }
}
