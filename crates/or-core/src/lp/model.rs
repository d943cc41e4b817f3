//! A linear or mixed-integer program.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::OnceLock;

use sprs::{CsMatI, TriMatI};

use crate::{Invalid, Sense};

/// A bound of this size or more is infinite. A cost or coefficient must be smaller.
pub const INFINITE: f64 = 1e20;
/// The most variables, constraints and coefficients of a model, each.
pub const MAX_SIZE: usize = 500_000_000;

/// A variable, or column, of a [`Model`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Variable(pub(crate) u32);

/// A constraint, or row, of a [`Model`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Constraint(pub(crate) u32);

impl Variable {
    /// Its position among the variables, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Constraint {
    /// Its position among the constraints, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The limits of a variable or a constraint. Either may be infinite. Any range converts to it,
/// as in `0.0..` or `1.0..=1.0`.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Bounds {
    /// The least value.
    pub lower: f64,
    /// The greatest value.
    pub upper: f64,
}

impl Bounds {
    /// Both limits at `value`.
    pub fn equal(value: f64) -> Self {
        Self { lower: value, upper: value }
    }

    /// How far `value` lies outside.
    pub fn violation(self, value: f64) -> f64 {
        (self.lower - value).max(value - self.upper).max(0.0)
    }

    /// The limits of `factor` times a value within these.
    pub(crate) fn times(self, factor: f64) -> Self {
        let (a, b) = (self.lower * factor, self.upper * factor);
        if factor > 0.0 { Self { lower: a, upper: b } } else { Self { lower: b, upper: a } }
    }

    fn checked(range: &impl RangeBounds<f64>, item: impl FnOnce() -> String) -> Result<Self, Invalid> {
        let end = |bound: Bound<&f64>, absent: f64| match bound {
            Bound::Included(&value) | Bound::Excluded(&value) if value.abs() >= INFINITE => {
                value * f64::INFINITY
            }
            Bound::Included(&value) | Bound::Excluded(&value) => value,
            Bound::Unbounded => absent,
        };
        let (lower, upper) =
            (end(range.start_bound(), f64::NEG_INFINITY), end(range.end_bound(), f64::INFINITY));
        if lower < f64::INFINITY && upper > f64::NEG_INFINITY {
            Ok(Self { lower, upper })
        } else {
            Err(Invalid::new(item(), format!("cannot lie between {lower} and {upper}")))
        }
    }
}

impl RangeBounds<f64> for Bounds {
    fn start_bound(&self) -> Bound<&f64> {
        Bound::Included(&self.lower)
    }

    fn end_bound(&self) -> Bound<&f64> {
        Bound::Included(&self.upper)
    }
}

/// Optimise `offset + c x` subject to bounds on each variable and on each row of `A x`.
///
/// Both ends of a range count as included. A lower bound above the upper one makes the model
/// infeasible, not invalid. A variable named twice in a row gets the sum of its coefficients.
/// Methods that return no `Result` panic on a handle from a larger model.
#[derive(Clone, Default, serde::Serialize)]
pub struct Model {
    pub(crate) sense: Sense,
    pub(crate) offset: f64,
    pub(crate) costs: Vec<f64>,
    pub(crate) columns: Vec<Bounds>,
    pub(crate) rows: Vec<Bounds>,
    pub(crate) is_integer: Vec<bool>,
    /// `(row, column, value)`, each pair once and none zero, in the order added.
    pub(crate) entries: Vec<(u32, u32, f64)>,
    /// The entries by column, built when first needed after a change.
    #[serde(skip)]
    matrix: OnceLock<CsMatI<f64, u32>>,
    /// As long as the last that has a name.
    column_names: Vec<String>,
    row_names: Vec<String>,
}

impl Model {
    /// An empty model.
    pub fn new(sense: Sense) -> Self {
        Self { sense, ..Self::default() }
    }

    /// Adds a continuous variable with its coefficient in the objective.
    pub fn add_variable(&mut self, cost: f64, bounds: impl RangeBounds<f64>) -> Result<Variable, Invalid> {
        self.add_column(cost, bounds, [])
    }

    /// Adds a variable that must be a whole number. Only [`mip`](crate::mip) enforces that.
    pub fn add_integer(&mut self, cost: f64, bounds: impl RangeBounds<f64>) -> Result<Variable, Invalid> {
        self.add_variable(cost, bounds).inspect(|&variable| self.set_integer(variable, true))
    }

    /// Adds a continuous variable with its coefficients in existing constraints.
    pub fn add_column(
        &mut self,
        cost: f64,
        bounds: impl RangeBounds<f64>,
        terms: impl IntoIterator<Item = (Constraint, f64)>,
    ) -> Result<Variable, Invalid> {
        let column = self.costs.len() as u32;
        let item = || format!("variable {column}");
        let (cost, bounds) = (finite(cost, item)?, Bounds::checked(&bounds, item)?);
        let terms =
            self.merged(terms.into_iter().map(|(row, value)| (row.0, value)), self.rows.len(), item)?;
        self.entries.extend(terms.into_iter().map(|(row, value)| (row, column, value)));
        self.costs.push(cost);
        self.columns.push(bounds);
        self.is_integer.push(false);
        Ok(Variable(column))
    }

    /// Adds the constraint that the sum of `terms` lies within `bounds`.
    pub fn add_constraint(
        &mut self,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Constraint, Invalid> {
        let row = self.rows.len() as u32;
        let item = || format!("constraint {row}");
        let bounds = Bounds::checked(&bounds, item)?;
        let terms =
            self.merged(terms.into_iter().map(|(column, value)| (column.0, value)), self.costs.len(), item)?;
        self.entries.extend(terms.into_iter().map(|(column, value)| (row, column, value)));
        self.rows.push(bounds);
        Ok(Constraint(row))
    }

    /// Checks the terms of a new row or column against the `count` handles, and adds up repeats.
    fn merged(
        &mut self,
        terms: impl Iterator<Item = (u32, f64)>,
        count: usize,
        item: impl Fn() -> String,
    ) -> Result<Vec<(u32, f64)>, Invalid> {
        let mut terms: Vec<(u32, f64)> = terms.collect();
        terms.sort_by_key(|&(index, _)| index);
        terms.dedup_by(|later, first| (later.0 == first.0).then(|| first.1 += later.1).is_some());
        terms.retain(|&(_, value)| value != 0.0);
        terms.iter().try_for_each(|&(_, value)| finite(value, &item).map(drop))?;
        if terms.last().is_some_and(|&(index, _)| index as usize >= count) {
            return Err(Invalid::new(item(), "has a term with a handle from another model"));
        }
        if (self.entries.len() + terms.len()).max(self.costs.len()).max(self.rows.len()) >= MAX_SIZE {
            return Err(Invalid::new(item(), format!("takes the model past the limit of {MAX_SIZE}")));
        }
        self.matrix.take();
        Ok(terms)
    }

    /// Changes a variable's coefficient in the objective.
    pub fn set_cost(&mut self, variable: Variable, cost: f64) -> Result<(), Invalid> {
        let item = || format!("variable {}", variable.0);
        *self.costs.get_mut(variable.index()).ok_or_else(|| foreign(item()))? = finite(cost, item)?;
        Ok(())
    }

    /// Changes a variable's bounds.
    pub fn set_bounds(&mut self, variable: Variable, bounds: impl RangeBounds<f64>) -> Result<(), Invalid> {
        let item = || format!("variable {}", variable.0);
        *self.columns.get_mut(variable.index()).ok_or_else(|| foreign(item()))? =
            Bounds::checked(&bounds, item)?;
        Ok(())
    }

    /// Changes a constraint's bounds.
    pub fn set_constraint_bounds(
        &mut self,
        constraint: Constraint,
        bounds: impl RangeBounds<f64>,
    ) -> Result<(), Invalid> {
        let item = || format!("constraint {}", constraint.0);
        *self.rows.get_mut(constraint.index()).ok_or_else(|| foreign(item()))? =
            Bounds::checked(&bounds, item)?;
        Ok(())
    }

    /// Sets the constant of the objective.
    pub fn set_offset(&mut self, offset: f64) -> Result<(), Invalid> {
        finite(offset, || "objective offset".to_owned()).map(|offset| self.offset = offset)
    }

    /// Sets the direction of the objective.
    pub fn set_sense(&mut self, sense: Sense) {
        self.sense = sense;
    }

    /// Says whether a variable must be a whole number.
    pub fn set_integer(&mut self, variable: Variable, is_integer: bool) {
        self.is_integer[variable.index()] = is_integer;
    }

    /// Names a variable, for files and messages.
    pub fn set_name(&mut self, variable: Variable, name: impl Into<String>) {
        self.column_names.resize(self.costs.len(), String::new());
        self.column_names[variable.index()] = name.into();
    }

    /// Names a constraint, for files and messages.
    pub fn set_constraint_name(&mut self, constraint: Constraint, name: impl Into<String>) {
        self.row_names.resize(self.rows.len(), String::new());
        self.row_names[constraint.index()] = name.into();
    }

    /// The direction of the objective.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The constant of the objective.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// Every variable, in order.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + DoubleEndedIterator + Clone + use<> {
        (0..self.costs.len() as u32).map(Variable)
    }

    /// Every constraint, in order.
    pub fn constraints(
        &self,
    ) -> impl ExactSizeIterator<Item = Constraint> + DoubleEndedIterator + Clone + use<> {
        (0..self.rows.len() as u32).map(Constraint)
    }

    /// Every coefficient that is not zero.
    pub fn coefficients(&self) -> impl ExactSizeIterator<Item = (Constraint, Variable, f64)> {
        self.entries.iter().map(|&(row, column, value)| (Constraint(row), Variable(column), value))
    }

    /// The coefficients of one variable, in order of constraint.
    pub fn column(&self, variable: Variable) -> impl ExactSizeIterator<Item = (Constraint, f64)> {
        let matrix = self.matrix.get_or_init(|| {
            let mut triplets =
                TriMatI::with_capacity((self.rows.len(), self.costs.len()), self.entries.len());
            self.entries
                .iter()
                .for_each(|&(row, column, value)| triplets.add_triplet(row as usize, column as usize, value));
            triplets.to_csc()
        });
        let span = matrix.indptr().outer_inds_sz(variable.index());
        matrix.indices()[span.clone()]
            .iter()
            .zip(&matrix.data()[span])
            .map(|(&row, &value)| (Constraint(row), value))
    }

    /// A variable's coefficient in the objective.
    pub fn cost(&self, variable: Variable) -> f64 {
        self.costs[variable.index()]
    }

    /// A variable's bounds.
    pub fn bounds(&self, variable: Variable) -> Bounds {
        self.columns[variable.index()]
    }

    /// A constraint's bounds.
    pub fn constraint_bounds(&self, constraint: Constraint) -> Bounds {
        self.rows[constraint.index()]
    }

    /// Whether a variable must be a whole number.
    pub fn is_integer(&self, variable: Variable) -> bool {
        self.is_integer[variable.index()]
    }

    /// A variable's name, or else `C` and its index.
    pub fn name(&self, variable: Variable) -> Cow<'_, str> {
        name_or(&self.column_names, variable.index(), 'C')
    }

    /// A constraint's name, or else `R` and its index.
    pub fn constraint_name(&self, constraint: Constraint) -> Cow<'_, str> {
        name_or(&self.row_names, constraint.index(), 'R')
    }

    /// The objective at `values`, one for each variable.
    pub fn objective(&self, values: &[f64]) -> f64 {
        self.offset + self.costs.iter().zip(values).map(|(cost, value)| cost * value).sum::<f64>()
    }

    /// The value of each constraint's sum at `values`, one for each variable.
    pub fn activities(&self, values: &[f64]) -> Vec<f64> {
        let mut activities = vec![0.0; self.rows.len()];
        self.entries
            .iter()
            .for_each(|&(row, column, value)| activities[row as usize] += value * values[column as usize]);
        activities
    }

    /// Removes the variables that have no new index.
    pub(crate) fn renumber_columns(&mut self, new_index: &[Option<u32>]) {
        retain_numbered(&mut self.costs, new_index);
        retain_numbered(&mut self.columns, new_index);
        retain_numbered(&mut self.is_integer, new_index);
        retain_numbered(&mut self.column_names, new_index);
        self.entries
            .retain_mut(|(_, column, _)| new_index[*column as usize].map(|index| *column = index).is_some());
        self.matrix.take();
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Model({} constraints, {} variables, {} coefficients)",
            self.rows.len(),
            self.costs.len(),
            self.entries.len()
        )
    }
}

/// Keeps the items that have a new index, and any beyond the end of `new_index`.
pub(super) fn retain_numbered<T>(items: &mut Vec<T>, new_index: &[Option<u32>]) {
    let mut indices = new_index.iter();
    items.retain(|_| indices.next().is_none_or(Option::is_some));
}

fn name_or(names: &[String], index: usize, letter: char) -> Cow<'_, str> {
    names
        .get(index)
        .filter(|name| !name.is_empty())
        .map_or_else(|| format!("{letter}{index}").into(), Cow::from)
}

fn finite(value: f64, item: impl FnOnce() -> String) -> Result<f64, Invalid> {
    if value.abs() < INFINITE {
        Ok(value)
    } else {
        Err(Invalid::new(item(), format!("expected a number smaller than 1e20, found {value}")))
    }
}

fn foreign(item: String) -> Invalid {
    Invalid::new(item, "is not in this model")
}
