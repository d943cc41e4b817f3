//! The validated cost matrix, dense or sparse.

use std::borrow::Cow;
use std::fmt;

use super::Cost;
use crate::{Invalid, Sense};

/// The most rows, and the most columns.
pub const MAX_SIDE: usize = 100_000_000;
/// The most cells of a dense matrix.
pub const MAX_PAIRS: usize = 2_000_000_000;

/// The cost of each pair of a row and a column. A pair without a cost is forbidden.
///
/// Costs are finite. For `i64`, a cost times the length of the shorter side must stay below 2^56,
/// so that no sum can overflow.
#[derive(Clone, PartialEq)]
pub struct Costs<T> {
    rows: usize,
    columns: usize,
    pub(super) storage: Storage<T>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Storage<T> {
    /// Row after row.
    Dense(Vec<T>),
    Sparse(Arcs<T>),
}

/// The allowed columns of each row, with their costs.
#[derive(Clone, PartialEq)]
pub(super) struct Arcs<T> {
    pub starts: Vec<usize>,
    pub arcs: Vec<(u32, T)>,
}

impl<T> Arcs<T> {
    pub fn of(&self, row: usize) -> &[(u32, T)] {
        &self.arcs[self.starts[row]..self.starts[row + 1]]
    }
}

impl<T: Cost> Costs<T> {
    /// A dense matrix from its cells, row after row.
    pub fn dense(rows: usize, columns: usize, cells: Vec<T>) -> Result<Self, Invalid> {
        if cells.len() != dense_size(rows, columns)? {
            let reason =
                format!("{rows} rows of {columns} need {} cells, found {}", rows * columns, cells.len());
            return Err(Invalid::new("cost matrix", reason));
        }
        let largest = largest_cost::<T>(rows, columns);
        match cells.iter().position(|&cost| !is_within(cost, largest)) {
            Some(at) => Err(out_of_range(at / columns, at % columns, cells[at], largest)),
            None => Ok(Self { rows, columns, storage: Storage::Dense(cells) }),
        }
    }

    /// A dense matrix from rows of equal length.
    pub fn from_rows<R: IntoIterator<Item = T>>(rows: impl IntoIterator<Item = R>) -> Result<Self, Invalid> {
        let (mut cells, mut count, mut width) = (Vec::new(), 0, None);
        for row in rows {
            let before = cells.len();
            cells.extend(row);
            let (found, expected) = (cells.len() - before, *width.get_or_insert(cells.len()));
            if found != expected {
                return Err(Invalid::new(
                    format!("row {count}"),
                    format!("has {found} costs, and row 0 has {expected}"),
                ));
            }
            count += 1;
        }
        Self::dense(count, width.unwrap_or(0), cells)
    }

    /// A dense matrix from a function of row and column. `None` forbids the pair.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut cost: impl FnMut(usize, usize) -> Option<T>,
    ) -> Result<Self, Invalid> {
        let largest = largest_cost::<T>(rows, columns);
        let mut cells = Vec::with_capacity(dense_size(rows, columns)?);
        for row in 0..rows {
            for column in 0..columns {
                cells.push(match cost(row, column) {
                    Some(cost) if !is_within(cost, largest) => {
                        return Err(out_of_range(row, column, cost, largest));
                    }
                    cost => cost.unwrap_or(T::FORBIDDEN),
                });
            }
        }
        Ok(Self { rows, columns, storage: Storage::Dense(cells) })
    }

    /// A sparse matrix from `(row, column, cost)`, each pair at most once. All others are forbidden.
    pub fn sparse(
        rows: usize,
        columns: usize,
        pairs: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Invalid> {
        check_sides(rows, columns)?;
        let largest = largest_cost::<T>(rows, columns);
        let pairs: Vec<_> = pairs.into_iter().collect();
        for &(row, column, cost) in &pairs {
            if row >= rows || column >= columns {
                return Err(Invalid::new(
                    pair_name(row, column),
                    format!("lies outside a matrix of {rows} by {columns}"),
                ));
            }
            if !is_within(cost, largest) {
                return Err(out_of_range(row, column, cost, largest));
            }
        }
        let arcs = group_by_row(rows, pairs);
        for row in 0..rows {
            if let Some(twins) = arcs.of(row).windows(2).find(|twins| twins[0].0 == twins[1].0) {
                return Err(Invalid::new(pair_name(row, twins[0].0 as usize), "is given twice"));
            }
        }
        Ok(Self { rows, columns, storage: Storage::Sparse(arcs) })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The cost of a pair, or `None` if it is forbidden or outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> Option<T> {
        if row >= self.rows || column >= self.columns {
            return None;
        }
        match &self.storage {
            Storage::Dense(cells) => {
                Some(cells[row * self.columns + column]).filter(|&cost| cost != T::FORBIDDEN)
            }
            Storage::Sparse(arcs) => {
                let arcs = arcs.of(row);
                arcs.binary_search_by_key(&(column as u32), |arc| arc.0).ok().map(|found| arcs[found].1)
            }
        }
    }

    /// Every allowed `(row, column, cost)`, row by row.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, T)> {
        (0..self.rows).flat_map(|row| self.row(row).map(move |(column, cost)| (row, column, cost)))
    }

    /// The allowed columns of `row`, with their costs.
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (usize, T)> {
        let (cells, arcs) = match &self.storage {
            Storage::Dense(cells) => (&cells[row * self.columns..][..self.columns], &[][..]),
            Storage::Sparse(arcs) => (&[][..], arcs.of(row)),
        };
        let cells = cells.iter().copied().enumerate().filter(|&(_, cost)| cost != T::FORBIDDEN);
        cells.chain(arcs.iter().map(|&(column, cost)| (column as usize, cost)))
    }

    /// Whether the solvers work on the transpose.
    pub(super) fn is_tall(&self) -> bool {
        self.rows > self.columns
    }

    /// The same problem with no more rows than columns, to be minimised.
    pub(super) fn wide_and_minimising(&self, sense: Sense) -> Cow<'_, Self> {
        if sense == Sense::Minimise && !self.is_tall() {
            return Cow::Borrowed(self);
        }
        let (rows, columns) = (self.rows.min(self.columns), self.rows.max(self.columns));
        let pairs = self.pairs().map(|(row, column, cost)| {
            let (row, column) = if self.is_tall() { (column, row) } else { (row, column) };
            (row, column, signed(cost, sense))
        });
        let storage = match self.storage {
            Storage::Dense(_) => {
                let mut cells = vec![T::FORBIDDEN; rows * columns];
                pairs.for_each(|(row, column, cost)| cells[row * columns + column] = cost);
                Storage::Dense(cells)
            }
            Storage::Sparse(_) => Storage::Sparse(group_by_row(rows, pairs.collect())),
        };
        Cow::Owned(Self { rows, columns, storage })
    }
}

impl<T> fmt::Debug for Costs<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Costs({} by {})", self.rows, self.columns)
    }
}

/// `value` as a cost to minimise, or back again.
pub(super) fn signed<T: Cost>(value: T, sense: Sense) -> T {
    if sense == Sense::Minimise { value } else { T::ZERO - value }
}

fn group_by_row<T: Cost>(rows: usize, mut pairs: Vec<(usize, usize, T)>) -> Arcs<T> {
    pairs.sort_unstable_by_key(|&(row, column, _)| (row, column));
    let mut starts = vec![0; rows + 1];
    pairs.iter().for_each(|&(row, ..)| starts[row + 1] += 1);
    (0..rows).for_each(|row| starts[row + 1] += starts[row]);
    Arcs { starts, arcs: pairs.into_iter().map(|(_, column, cost)| (column as u32, cost)).collect() }
}

fn check_sides(rows: usize, columns: usize) -> Result<(), Invalid> {
    if rows.max(columns) > MAX_SIDE {
        return Err(Invalid::new(
            "cost matrix",
            format!("has more than the limit of {MAX_SIDE} rows or columns"),
        ));
    }
    Ok(())
}

fn dense_size(rows: usize, columns: usize) -> Result<usize, Invalid> {
    check_sides(rows, columns)?;
    let size = rows.checked_mul(columns).filter(|&size| size <= MAX_PAIRS);
    size.ok_or_else(|| Invalid::new("cost matrix", format!("has more than the limit of {MAX_PAIRS} cells")))
}

pub(super) fn largest_cost<T: Cost>(rows: usize, columns: usize) -> f64 {
    T::LARGEST_TOTAL / rows.min(columns).max(1) as f64
}

/// False for NaN too.
pub(super) fn is_within<T: Cost>(cost: T, largest: f64) -> bool {
    cost.to_f64().abs() <= largest
}

fn pair_name(row: usize, column: usize) -> String {
    format!("row {row}, column {column}")
}

fn out_of_range<T: Cost>(row: usize, column: usize, cost: T, largest: f64) -> Invalid {
    let reason = format!(
        "expected a cost no larger than {largest:.1e}, found {cost:?}; to forbid a pair, give it no cost"
    );
    Invalid::new(pair_name(row, column), reason)
}

/// As its size, and each allowed pair as `[row, column, cost]`.
impl<T: Cost + serde::Serialize> serde::Serialize for Costs<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Costs", 3)?;
        fields.serialize_field("rows", &self.rows)?;
        fields.serialize_field("columns", &self.columns)?;
        fields.serialize_field("pairs", &self.pairs().collect::<Vec<_>>())?;
        fields.end()
    }
}
