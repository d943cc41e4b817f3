//! The validated covering problem.

use std::fmt;

use crate::lp::{MAX_SIZE, Model};
use crate::{Invalid, Sense};

/// The most that the demands of all rows may add up to.
pub const MAX_DEMAND: u64 = 500_000_000;

/// Lists of indices, end to end.
#[derive(Clone, PartialEq)]
struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    fn of(&self, index: usize) -> &[u32] {
        &self.items[self.starts[index]..self.starts[index + 1]]
    }

    fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 2];
        self.items.iter().for_each(|&item| starts[item as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut items = vec![0; self.items.len()];
        for index in 0..self.starts.len() - 1 {
            for &item in self.of(index) {
                items[starts[item as usize + 1]] = index as u32;
                starts[item as usize + 1] += 1;
            }
        }
        starts.pop();
        Self { starts, items }
    }
}

/// Columns with costs, each covering some rows.
#[derive(Clone, PartialEq)]
pub struct Problem {
    pub(super) costs: Vec<f64>,
    pub(super) demands: Vec<u32>,
    by_column: Lists,
    by_row: Lists,
    /// Whether every cost is a whole number, so that bounds may be rounded up.
    pub(super) has_whole_costs: bool,
}

impl Problem {
    /// Takes the number of rows, and each column's cost and rows. Each row demands one cover.
    pub fn new<R: IntoIterator<Item = usize>>(
        rows: usize,
        columns: impl IntoIterator<Item = (f64, R)>,
    ) -> Result<Self, Invalid> {
        Invalid::unless_within("number of rows", rows as f64, 0.0, MAX_DEMAND as f64)?;
        let (mut costs, mut by_column) = (Vec::new(), Lists { starts: vec![0], items: Vec::new() });
        for (cost, covered) in columns {
            let fault = |reason: String| Err(Invalid::new(format!("column {}", costs.len()), reason));
            let mut covered: Vec<usize> = covered.into_iter().collect();
            covered.sort_unstable();
            covered.dedup();
            match covered.last() {
                _ if !(0.0..=1e15).contains(&cost) => {
                    return fault(format!("expected a cost from 0 to 1e15, found {cost}"));
                }
                Some(&row) if row >= rows => {
                    return fault(format!("covers row {row}, and there are {rows} rows"));
                }
                _ if by_column.items.len() + covered.len() + costs.len() >= MAX_SIZE => {
                    return fault(format!("passes the limit of {MAX_SIZE} entries"));
                }
                _ => by_column.items.extend(covered.into_iter().map(|row| row as u32)),
            }
            by_column.starts.push(by_column.items.len());
            costs.push(cost);
        }
        Ok(Self::from_parts(costs, by_column, vec![1; rows]))
    }

    fn from_parts(costs: Vec<f64>, by_column: Lists, demands: Vec<u32>) -> Self {
        Self {
            has_whole_costs: costs.iter().all(|cost| cost.fract() == 0.0),
            by_row: by_column.transposed(demands.len()),
            costs,
            demands,
            by_column,
        }
    }

    /// The generalised problem: each row must be covered this many times, and a column may be
    /// used any number of times.
    pub fn with_demands(self, demands: Vec<u32>) -> Result<Self, Invalid> {
        if demands.len() != self.rows()
            || demands.iter().map(|&demand| u64::from(demand)).sum::<u64>() > MAX_DEMAND
        {
            return Err(Invalid::new(
                "demands",
                format!("expected one for each of the {} rows, at most {MAX_DEMAND} in all", self.rows()),
            ));
        }
        Ok(Self { demands, ..self })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.demands.len()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.costs.len()
    }

    /// The cost of a column.
    pub fn cost(&self, column: usize) -> f64 {
        self.costs[column]
    }

    /// The rows that a column covers, in order.
    pub fn rows_of(&self, column: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.by_column.of(column).iter().map(|&row| row as usize)
    }

    /// The columns that cover a row, in order.
    pub fn columns_of(&self, row: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.by_row.of(row).iter().map(|&column| column as usize)
    }

    /// The pairs of a column and a row that it covers.
    pub(super) fn entries(&self) -> usize {
        self.by_column.items.len()
    }

    /// The integer program, with one variable for each column and one constraint for each row.
    pub fn to_model(&self) -> Model {
        const VALID: &str = "a covering problem is within a model's limits";
        let mut model = Model::new(Sense::Minimise);
        let rows: Vec<_> = self
            .demands
            .iter()
            .map(|&demand| model.add_constraint([], f64::from(demand)..).expect(VALID))
            .collect();
        for column in 0..self.columns() {
            let terms = self.rows_of(column).map(|row| (rows[row], 1.0));
            let variable =
                model.add_column(self.costs[column], 0.0..=self.most_uses(column), terms).expect(VALID);
            model.set_integer(variable, true);
        }
        model
    }

    /// The same rows with only these columns.
    pub(super) fn restricted(&self, columns: &[usize]) -> Self {
        let mut lists = Lists { starts: vec![0], items: Vec::new() };
        for &column in columns {
            lists.items.extend_from_slice(self.by_column.of(column));
            lists.starts.push(lists.items.len());
        }
        Self::from_parts(
            columns.iter().map(|&column| self.costs[column]).collect(),
            lists,
            self.demands.clone(),
        )
    }

    pub(super) fn uncoverable_rows(&self) -> Vec<usize> {
        (0..self.rows()).filter(|&row| self.demands[row] > 0 && self.columns_of(row).len() == 0).collect()
    }

    pub(super) fn most_uses(&self, column: usize) -> f64 {
        self.rows_of(column).map(|row| self.demands[row]).max().unwrap_or(0).into()
    }

    pub(super) fn total_cost(&self, columns: &[usize]) -> f64 {
        columns.iter().fold(0.0, |total, &column| total + self.costs[column])
    }

    /// By how much `columns` exceed each row's demand.
    pub(super) fn surplus(&self, columns: &[usize]) -> Vec<i64> {
        let mut surplus: Vec<i64> = self.demands.iter().map(|&demand| -i64::from(demand)).collect();
        columns.iter().flat_map(|&column| self.rows_of(column)).for_each(|row| surplus[row] += 1);
        surplus
    }

    pub(super) fn reduced_cost(&self, column: usize, multipliers: &[f64]) -> f64 {
        self.costs[column] - self.rows_of(column).map(|row| multipliers[row]).sum::<f64>()
    }

    /// The value of the Lagrangian relaxation at multipliers that are not negative.
    pub(super) fn lagrangian(&self, multipliers: &[f64]) -> f64 {
        let paid: f64 =
            multipliers.iter().zip(&self.demands).map(|(price, &demand)| price * f64::from(demand)).sum();
        let gains = (0..self.columns())
            .map(|column| (column, self.reduced_cost(column, multipliers)))
            .filter(|&(_, gain)| gain < 0.0);
        gains.fold(paid, |total, (column, gain)| total + gain * self.most_uses(column))
    }

    pub(super) fn lower_bound(&self, multipliers: &[f64]) -> f64 {
        let bound = self.lagrangian(multipliers).max(0.0);
        if self.has_whole_costs { (bound * (1.0 - 1e-11)).ceil() } else { bound }
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Problem({} rows, {} columns)", self.rows(), self.columns())
    }
}

/// As the cost of each column, the demand of each row, and the rows that each column covers.
impl serde::Serialize for Problem {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Problem", 3)?;
        fields.serialize_field("costs", &self.costs)?;
        fields.serialize_field("demands", &self.demands)?;
        fields.serialize_field(
            "rows_of",
            &(0..self.columns()).map(|column| self.rows_of(column).collect()).collect::<Vec<Vec<usize>>>(),
        )?;
        fields.end()
    }
}
