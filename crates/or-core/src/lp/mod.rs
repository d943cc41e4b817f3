//! Linear programming by the revised simplex method on sparse LU factors.
//!
//! [`solve`] presolves, scales and runs the dual simplex with steepest edge and bound flipping.
//! No status is declared until its evidence has been checked on the original data. [`Solver`]
//! re-solves cheaply after changes, [`Pivoter`] takes one chosen pivot at a time, and [`mps`] and
//! [`cplex`] read and write files. The same [`Model`] serves [`mip`](crate::mip).
//!
//! ```
//! use or_core::lp::{self, Model};
//! use or_core::{Control, Sense};
//!
//! let mut model = Model::new(Sense::Maximise);
//! let doors = model.add_variable(3.0, 0.0..=4.0)?;
//! let windows = model.add_variable(5.0, 0.0..=6.0)?;
//! let hours = model.add_constraint([(doors, 3.0), (windows, 2.0)], ..=18.0)?;
//!
//! let best = lp::solve(&model, &Control::default()).optimal().expect("feasible and bounded");
//! assert_eq!((best[doors], best[windows], best.objective()), (2.0, 6.0, 36.0));
//! assert_eq!(best.dual(hours), 1.0);
//! # Ok::<(), or_core::Invalid>(())
//! ```

mod check;
pub mod cplex;
mod lu;
mod model;
pub mod mps;
#[cfg(feature = "input")]
mod notes;
mod outcome;
mod pivoting;
mod presolve;
mod ranging;
pub(crate) mod simplex;
mod solver;

pub use model::{Bounds, Constraint, INFINITE, MAX_SIZE, Model, Variable};
pub use outcome::{Basis, BasisStatus, FarkasRay, Outcome, Solution, Stop, UnboundedRay};
pub use pivoting::{Item, Pivoter};
pub use ranging::Ranging;
pub use solver::Solver;
pub(crate) use solver::State;

use crate::Control;

/// Which simplex method starts a solve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// The primal if a warm basis is feasible, and otherwise the dual.
    #[default]
    Automatic,
    /// The dual simplex.
    Dual,
    /// The primal simplex.
    Primal,
}

/// How to solve a linear program.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The method to start with.
    pub method: Method,
    /// Whether to reduce the model first. Default true.
    pub presolve: bool,
    /// The most iterations of one solve. Default none.
    pub iteration_limit: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::default(), presolve: true, iteration_limit: None }
    }
}

/// Reads a model in [MPS](mps) or in the [LP format](cplex), and returns the warnings too. The
/// content decides which, not the name.
#[cfg(feature = "input")]
pub fn read(source: crate::input::Source<'_>) -> Result<(Model, Vec<String>), crate::input::InputError> {
    let text = source.text()?;
    if cplex::recognises(&text.content) { cplex::parse(&text) } else { mps::parse(&text) }
}

/// Solves `model`, ignoring integrality.
pub fn solve(model: &Model, control: &Control) -> Outcome {
    solve_with(model, &Options::default(), control)
}

/// As [`solve`], with options.
pub fn solve_with(model: &Model, options: &Options, control: &Control) -> Outcome {
    let control = control.start();
    State::new(model, options).solve(model, &control)
}
