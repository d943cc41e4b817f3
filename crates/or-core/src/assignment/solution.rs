//! The answers of the assignment solvers, and the checks of their evidence.

use super::costs::signed;
use super::matching::{Failure, Matching};
use super::{Cost, Costs};
use crate::{Sense, Status, Violation};

/// How an assignment solver ended.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome<S> {
    /// The best assignment, with its proof.
    Optimal(S),
    /// The forbidden pairs leave no full assignment.
    Infeasible(Shortage),
    /// The time limit passed or the run was cancelled.
    Stopped,
}

impl<S> Outcome<S> {
    pub(super) fn new<T: Cost>(result: Result<S, Failure>, costs: &Costs<T>) -> Self {
        match result {
            Ok(solution) => Self::Optimal(solution),
            Err(Failure::Shortage(members)) => Self::Infeasible(Shortage::new(members, costs)),
            Err(Failure::Stopped) => Self::Stopped,
        }
    }

    /// The solution, if there is one.
    pub fn optimal(self) -> Option<S> {
        match self {
            Self::Optimal(solution) => Some(solution),
            _ => None,
        }
    }

    /// The same outcome with its solution transformed.
    pub fn map<U>(self, transform: impl FnOnce(S) -> U) -> Outcome<U> {
        match self {
            Self::Optimal(solution) => Outcome::Optimal(transform(solution)),
            Self::Infeasible(shortage) => Outcome::Infeasible(shortage),
            Self::Stopped => Outcome::Stopped,
        }
    }

    /// What has been proved.
    pub fn status(&self) -> Status {
        match self {
            Self::Optimal(_) => Status::Optimal,
            Self::Infeasible(_) => Status::Infeasible,
            Self::Stopped => Status::Limit,
        }
    }
}

/// One side of the cost matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Side {
    /// The rows.
    Rows,
    /// The columns.
    Columns,
}

/// Members of the shorter side that have fewer partners among them than their own number.
/// By Hall's theorem this proves that no full assignment exists.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Shortage {
    side: Side,
    members: Vec<usize>,
}

impl Shortage {
    pub(super) fn new<T: Cost>(mut members: Vec<usize>, costs: &Costs<T>) -> Self {
        members.sort_unstable();
        members.dedup();
        Self { side: if costs.is_tall() { Side::Columns } else { Side::Rows }, members }
    }

    /// Whether the members are rows or columns.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The rows or columns that compete for too few partners, in ascending order.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// Checks that the members really have too few allowed partners.
    pub fn verify<T: Cost>(&self, costs: &Costs<T>) -> Result<(), Violation> {
        self.verify_among(costs, |_| true)
    }

    pub(super) fn verify_among<T: Cost>(
        &self,
        costs: &Costs<T>,
        allowed: impl Fn(T) -> bool,
    ) -> Result<(), Violation> {
        let in_range = self.members.iter().all(|&member| member < costs.rows().min(costs.columns()));
        Violation::unless(in_range && (self.side == Side::Columns) == costs.is_tall(), || {
            "the shape differs".into()
        })?;
        let mut is_partner = vec![false; costs.rows().max(costs.columns())];
        for (row, column, _) in costs.pairs().filter(|&(.., cost)| allowed(cost)) {
            let (member, partner) = if self.side == Side::Rows { (row, column) } else { (column, row) };
            is_partner[partner] |= self.members.binary_search(&member).is_ok();
        }
        let partners = is_partner.iter().filter(|&&is| is).count();
        Violation::unless(partners < self.members.len(), || {
            format!("{} members have {partners} partners", self.members.len())
        })
    }
}

/// An assignment of least, or greatest, total cost.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Assignment<T> {
    sense: Sense,
    columns: Vec<Option<usize>>,
    objective: T,
    row_potentials: Vec<T>,
    column_potentials: Vec<T>,
}

impl<T: Cost> Assignment<T> {
    /// From the full `matching` of `wide`, the solvers' form of `costs`.
    pub(super) fn new(costs: &Costs<T>, wide: &Costs<T>, sense: Sense, matching: Matching<T>) -> Self {
        let paid = |(row, column): (usize, usize)| wide.get(row, column).unwrap_or(T::FORBIDDEN);
        let objective = signed(matching.pairs().map(paid).fold(T::ZERO, T::add), sense);
        let short =
            matching.pairs().map(|pair| signed(paid(pair) - matching.prices[pair.1], sense)).collect();
        let long = matching.prices.iter().map(|&price| signed(price, sense)).collect();
        let (row_potentials, column_potentials) = if costs.is_tall() { (long, short) } else { (short, long) };
        Self {
            sense,
            columns: columns_by_row(costs, &matching),
            objective,
            row_potentials,
            column_potentials,
        }
    }

    /// The column of each row; `None` for the rows left over when they outnumber the columns.
    pub fn columns(&self) -> &[Option<usize>] {
        &self.columns
    }

    /// The chosen `(row, column)` pairs, by row.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        pairs(&self.columns)
    }

    /// The total cost.
    pub fn objective(&self) -> T {
        self.objective
    }

    /// The dual value `u` of each row.
    pub fn row_potentials(&self) -> &[T] {
        &self.row_potentials
    }

    /// The dual value `v` of each column.
    pub fn column_potentials(&self) -> &[T] {
        &self.column_potentials
    }

    /// Checks that this is a full assignment of `costs` and that the potentials prove it the best.
    pub fn verify(&self, costs: &Costs<T>) -> Result<(), Violation> {
        let chosen = chosen_costs(&self.columns, costs)?;
        Violation::unless(self.column_potentials.len() == costs.columns(), || "the shape differs".into())?;
        let slack = T::TOLERANCE * chosen.iter().map(|cost| cost.to_f64().abs()).sum::<f64>();
        let is_negative = |value: T| signed(value, self.sense).to_f64() < -slack;
        let (u, v) = (&self.row_potentials, &self.column_potentials);
        if let Some((row, column, _)) =
            costs.pairs().find(|&(row, column, cost)| is_negative(cost - v[column] - u[row]))
        {
            return Err(Violation::new(format!("row {row}, column {column} beats its potentials")));
        }
        // A member of the longer side may stay unused, so it cannot earn from its potential.
        let optional = [u, v].into_iter().filter(|side| side.len() > chosen.len()).flatten();
        Violation::unless(!optional.into_iter().any(|&value| is_negative(-value)), || {
            "a potential has the wrong sign".into()
        })?;
        let total = chosen.into_iter().fold(T::ZERO, T::add);
        let unused =
            self.columns.iter().zip(u).filter(|(column, _)| column.is_none()).map(|(_, &value)| value);
        let mut unpaired = v.clone();
        let paired =
            self.pairs().map(|(row, column)| u[row] + std::mem::replace(&mut unpaired[column], T::ZERO));
        let bound = paired.chain(unused).fold(T::ZERO, T::add) + unpaired.into_iter().fold(T::ZERO, T::add);
        Violation::unless(
            [bound, self.objective].iter().all(|&value| (value - total).to_f64().abs() <= slack),
            || {
                format!(
                    "the pairs cost {total}, the objective is {} and the bound is {bound}",
                    self.objective
                )
            },
        )
    }
}

pub(super) fn columns_by_row<T: Cost>(costs: &Costs<T>, matching: &Matching<T>) -> Vec<Option<usize>> {
    let partners = if costs.is_tall() { &matching.row_of } else { &matching.column_of };
    partners.iter().map(|partner| partner.map(|index| index as usize)).collect()
}

pub(super) fn pairs(columns: &[Option<usize>]) -> impl Iterator<Item = (usize, usize)> {
    columns.iter().enumerate().filter_map(|(row, column)| Some((row, (*column)?)))
}

/// The costs of the pairs, provided that they are allowed, disjoint and as many as can be.
pub(super) fn chosen_costs<T: Cost>(
    columns: &[Option<usize>],
    costs: &Costs<T>,
) -> Result<Vec<T>, Violation> {
    let mut is_taken = vec![false; costs.columns()];
    let mut chosen = Vec::new();
    for (row, column) in pairs(columns) {
        chosen.push(
            costs
                .get(row, column)
                .ok_or_else(|| Violation::new(format!("row {row}, column {column} is forbidden")))?,
        );
        Violation::unless(!std::mem::replace(&mut is_taken[column], true), || {
            format!("column {column} is used twice")
        })?;
    }
    let is_full = columns.len() == costs.rows() && chosen.len() == costs.rows().min(costs.columns());
    Violation::unless(is_full, || "the assignment is not full".into())?;
    Ok(chosen)
}
