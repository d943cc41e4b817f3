//! Integer programming by branch and bound on the warm-started dual simplex.
//!
//! The search uses bound propagation, reduced-cost fixing, pseudo-costs that strong branching
//! initialises, and diving. It has no cutting planes, so hard problems belong with HiGHS, which
//! takes the same [`Model`] when the feature `highs` is on.
//!
//! ```
//! use or_core::lp::Model;
//! use or_core::{Control, Sense, Status, mip};
//!
//! let mut model = Model::new(Sense::Maximise);
//! let (tables, chairs) = (model.add_integer(8.0, 0.0..)?, model.add_integer(5.0, 0.0..)?);
//! model.add_constraint([(tables, 1.0), (chairs, 1.0)], ..=6.0)?;
//! model.add_constraint([(tables, 9.0), (chairs, 5.0)], ..=45.0)?;
//!
//! let outcome = mip::solve(&model, &Control::default());
//! let best = outcome.solution().expect("feasible");
//! assert_eq!((outcome.status(), best[tables], best[chairs]), (Status::Optimal, 5.0, 0.0));
//! # Ok::<(), or_core::Invalid>(())
//! ```

mod branching;
mod diving;
mod domain;
#[cfg(feature = "highs")]
mod highs;
mod search;
mod tree;

use std::ops::Index;

use crate::lp::{Model, Variable};
use crate::{Control, Invalid, Status, Violation};

/// How far from a whole number an integer variable may be.
const INTEGRALITY: f64 = 1e-6;

/// Which solver does the work.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Backend {
    /// This crate's own.
    #[default]
    Native,
    /// HiGHS, which needs the feature `highs`. It takes linear programs too, and obeys the time
    /// limit and the seed but cannot be cancelled once it has started.
    Highs,
}

/// How to solve an integer program.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Options {
    /// The solver.
    pub backend: Backend,
    /// A feasible value for each variable, to start from.
    pub start: Option<Vec<f64>>,
    /// Only solutions better than this are sought; [`Status::Infeasible`] then means that none is.
    pub cutoff: Option<f64>,
    /// Stop once the bound is within this fraction of the best solution. Default 0.
    pub relative_gap: f64,
    /// Stop after this many nodes.
    pub node_limit: Option<u64>,
}

/// A point that meets every constraint, with whole numbers where they are required. Index it by a
/// [`Variable`] for that variable's value.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Solution {
    objective: f64,
    values: Vec<f64>,
}

/// How the search ended.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Outcome {
    status: Status,
    solution: Option<Solution>,
    bound: Option<f64>,
    nodes: u64,
    iterations: u64,
}

/// Solves `model`.
pub fn solve(model: &Model, control: &Control) -> Outcome {
    search::run(model, &Options::default(), None, &control.start())
}

/// As [`solve`], with options. It is an error to give a start that is not feasible, or to ask for
/// HiGHS in a build without it.
pub fn solve_with(model: &Model, options: &Options, control: &Control) -> Result<Outcome, Invalid> {
    Invalid::unless_within("relative gap", options.relative_gap, 0.0, f64::INFINITY)?;
    options
        .cutoff
        .map(|cutoff| Invalid::unless_within("cutoff", cutoff, f64::NEG_INFINITY, f64::INFINITY))
        .transpose()?;
    let start = options.start.clone().map(|values| Solution::checked(model, values)).transpose();
    let start = start.map_err(|violation| Invalid::new("starting solution", violation.to_string()))?;
    match options.backend {
        Backend::Native => Ok(search::run(model, options, start, &control.start())),
        #[cfg(feature = "highs")]
        Backend::Highs => highs::run(model, options, start, &control.start()),
        #[cfg(not(feature = "highs"))]
        Backend::Highs => Err(Invalid::new(
            "solver highs",
            "is not in this build; install cmake and libclang, and build with `--features highs`",
        )),
    }
}

impl Solution {
    /// Rounds the integer variables, which must be very nearly whole, and checks the result.
    fn checked(model: &Model, mut values: Vec<f64>) -> Result<Self, Violation> {
        for (variable, value) in
            model.variables().zip(&mut values).filter(|(variable, _)| model.is_integer(*variable))
        {
            Violation::unless((*value - value.round()).abs() <= INTEGRALITY, || {
                format!("{} is {value}, not a whole number", model.name(variable))
            })?;
            *value = value.round() + 0.0;
        }
        model.check_point(&values)?;
        Ok(Self { objective: model.objective(&values), values })
    }

    /// The objective, with the offset.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The value of each variable.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Checks the bounds, constraints, integrality and objective against `model`.
    pub fn verify(&self, model: &Model) -> Result<(), Violation> {
        Violation::unless(Self::checked(model, self.values.clone())? == *self, || {
            "the objective differs".into()
        })
    }
}

impl Index<Variable> for Solution {
    type Output = f64;

    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.index()]
    }
}

impl Outcome {
    /// What has been proved. Optimal means within a relative 1e-9 or an absolute 1e-6 of the bound;
    /// the absolute part shrinks with the costs if all are below 1.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The best solution found.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// An objective that no solution can beat, if a finite one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// The nodes that were solved.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The simplex iterations in all.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }
}
