//! What solving a linear program gives. Each outcome carries its evidence.

use std::ops::Index;

use super::{Constraint, Variable};
use crate::Status;

/// Where a variable, or a constraint's activity, stands in a basis.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum BasisStatus {
    /// Its value follows from the others.
    Basic,
    /// It is at its lower bound.
    AtLower,
    /// It is at its upper bound.
    AtUpper,
    /// It has no bound, and is at 0.
    Free,
}

/// A basis as plain data, to be saved and given back as a warm start.
#[derive(Debug, Clone, PartialEq, Eq, Default, serde::Serialize)]
pub struct Basis {
    /// The status of each variable.
    pub variables: Vec<BasisStatus>,
    /// The status of each constraint.
    pub constraints: Vec<BasisStatus>,
}

/// How the solve of a linear program ended.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// An optimal solution, with the duals that prove it.
    Optimal(Solution),
    /// No point meets the constraints.
    Infeasible(FarkasRay),
    /// The objective improves without end.
    Unbounded(UnboundedRay),
    /// Nothing has been proved, except as the reason says.
    Stopped(Stop),
}

/// Why a solve ended early.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// The time or iteration limit was reached, or the run was cancelled.
    Limit,
    /// No solution is as good as the [cutoff](super::Solver::set_cutoff).
    Cutoff,
    /// No answer passed its check on the original data, which is too badly scaled.
    Numerical,
}

impl Outcome {
    /// What has been proved.
    pub fn status(&self) -> Status {
        match self {
            Self::Optimal(_) => Status::Optimal,
            Self::Infeasible(_) => Status::Infeasible,
            Self::Unbounded(_) => Status::Unbounded,
            Self::Stopped(_) => Status::Limit,
        }
    }

    /// The solution, if there is one.
    pub fn optimal(self) -> Option<Solution> {
        if let Self::Optimal(solution) = self { Some(solution) } else { None }
    }
}

/// An optimal solution. Index it by a [`Variable`] for that variable's value.
///
/// In either sense, a dual or a reduced cost is the rate at which the objective changes with the
/// bound that is binding.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Solution {
    pub(crate) objective: f64,
    pub(crate) values: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) duals: Vec<f64>,
    pub(crate) basis: Basis,
    pub(crate) iterations: u64,
}

impl Solution {
    /// The optimal value, with the offset.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each variable.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The reduced cost of each variable.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }

    /// The dual of each constraint.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The dual of one constraint.
    pub fn dual(&self, constraint: Constraint) -> f64 {
        self.duals[constraint.index()]
    }

    /// The optimal basis.
    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// The simplex iterations of this solve.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }
}

impl Index<Variable> for Solution {
    type Output = f64;

    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.index()]
    }
}

/// A proof of infeasibility: a combination of the constraints that no point within the variables'
/// bounds can meet. A positive multiplier takes its constraint's lower bound, and a negative one
/// its upper. All are 0 if some lower bound is above its upper bound.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct FarkasRay {
    pub(crate) multipliers: Vec<f64>,
}

impl FarkasRay {
    /// The multiplier of each constraint.
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }
}

/// A proof of unboundedness: a feasible point, and a direction in which it stays feasible while
/// the objective improves.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct UnboundedRay {
    pub(crate) point: Vec<f64>,
    pub(crate) direction: Vec<f64>,
}

impl UnboundedRay {
    /// The value of each variable at the feasible point.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The change in each variable along the ray.
    pub fn direction(&self) -> &[f64] {
        &self.direction
    }
}
