//! Linear complementarity problems with any matrix, by the hybrid enumerative method.
//!
//! Find `z, y >= 0` such that `w = q + M z + N y >= 0` and `z[i] w[i] = 0` for each `i`. `N` may be
//! absent, and `w` may be longer than `z`. [`solve`] finds a solution or proves that there is none.
//! [`Bres`] is the restricted simplex method alone, which may stall. Both follow Júdice and
//! Faustino, *Investigação Operacional* 8(1), 1988, and pivot on sparse LU factors. The data are
//! used unscaled, with tolerances of about 1e-9, so keep their sizes near 1.
//!
//! ```
//! use bilevel::Control;
//! use bilevel::lcp::{self, Problem};
//!
//! let problem = Problem::square(&[-5.0, 6.0], [[2.0, 1.0], [1.0, -2.0]])?;
//! let outcome = lcp::solve(&problem, &Control::default());
//! let solution = outcome.solution().expect("solvable");
//! solution.verify(&problem)?;
//! assert_eq!(solution.z(), [2.5, 0.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bres;
pub(crate) mod hybrid;
mod mrg;
mod problem;
pub(crate) mod walk;

pub use bres::{Bres, Ending, Step};
pub use problem::{Problem, Solution, Symbol};

use or_core::{Control, Status};

use walk::Walk;

/// The limit on the method's work.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Options {
    /// The most pivots. Default none.
    pub pivot_limit: Option<u64>,
}

/// How the solve of a complementarity problem ended.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Outcome {
    status: Status,
    solution: Option<Solution>,
    pivots: u64,
    nodes: u64,
}

impl Outcome {
    /// `Feasible` with a solution, `Infeasible` if there is none, and otherwise `Limit`.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The solution, which has passed its check.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// The simplex pivots.
    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    /// The nodes generated, with the first.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }
}

/// Finds a solution, or proves that there is none.
pub fn solve(problem: &Problem, control: &Control) -> Outcome {
    solve_with(problem, &Options::default(), control)
}

/// As [`solve`], with options.
pub fn solve_with(problem: &Problem, options: &Options, control: &Control) -> Outcome {
    let mut walk = Walk::new(problem, &problem.covering(), control.start());
    let mut outcome = hybrid::solve(&mut walk, options.pivot_limit, Walk::cover);
    if outcome.solution.take_if(|solution| solution.verify(problem).is_err()).is_some() {
        outcome.status = Status::Limit;
    }
    outcome
}
