//! The sequential linear complementarity method, SLCP, of Júdice and Faustino.
//!
//! The follower's optimality conditions, with the row `objective <= λ`, are a complementarity
//! problem. The first has no such row (the modified step 0). After each solution `λ` is set a
//! fraction `γ` below its objective (12), and the [hybrid enumerative method](crate::lcp) goes on
//! from the same basis (35). The first problem with no solution proves the last solution to be
//! within `ε` of the optimum. That proof can take far longer than [`solve`](crate::solve).
//!
//! Beyond the paper, `λ` falls by at least a fixed step, since (12) stands still at an objective of
//! 0. The last solution is moved to the best point of its face, which also reveals a ray.
//!
//! ```
//! use bilevel::generate::{self, Objectives, Size};
//! use bilevel::{Control, slcp};
//!
//! let size = Size { follower: 10, leader: 15, rows: 10, density: 3.5 };
//! let problem = generate::problem(size, Objectives::Conflicting, 1)?;
//! let run = slcp::solve(&problem, &slcp::Options::default(), &Control::default())?;
//! let (found, epsilon) = (run.outcome().solution().expect("feasible"), run.epsilon().expect("proved"));
//! assert!(epsilon <= 0.0101 * found.objective());
//! # Ok::<(), bilevel::Invalid>(())
//! ```

mod form;
mod sequence;

use or_core::{Control, Invalid, Status};

use crate::follower::Follower;
use crate::{Outcome, Problem};
use sequence::Sequence;

/// The steps and limits of the method.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The fraction `γ` by which each solution must improve on the last. Default 0.01.
    pub gamma: f64,
    /// The least improvement, for objectives near 0. It is scaled with the leader's costs if the
    /// largest is not between 1 and 64. Default 1e-4.
    pub least_step: f64,
    /// The most pivots for one complementarity problem. Default 200,000.
    pub pivot_limit: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self { gamma: 0.01, least_step: 1e-4, pivot_limit: Some(200_000) }
    }
}

/// One complementarity problem of the sequence.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// `λ`: the objective that a solution had to reach. The first stage has none.
    pub level: Option<f64>,
    /// `Feasible`, `Infeasible` or `Limit`.
    pub status: Status,
    /// The objective of its solution.
    pub objective: Option<f64>,
    /// Its simplex pivots.
    pub pivots: u64,
    /// Its nodes.
    pub nodes: u64,
}

/// The counters of the paper's Table 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Counters {
    /// `NLCP`: the complementarity problems.
    pub problems: usize,
    /// `NI`: the pivots of all of them.
    pub pivots: u64,
    /// `NIMIN`: the fewest pivots of one.
    pub fewest_pivots: u64,
    /// `NIMAX`: the most pivots of one that had a solution.
    pub most_pivots: u64,
}

/// The result of the method, and the way there.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Run {
    outcome: Outcome,
    stages: Vec<Stage>,
}

impl Run {
    /// The best solution and bound. The status is `Optimal` only if they meet.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The complementarity problems in order.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// `ε` of (11): the most by which the last solution can miss the optimum. `None` unless the
    /// problem after it was proved to have no solution.
    pub fn epsilon(&self) -> Option<f64> {
        let [.., solved, last] = self.stages[..] else { return None };
        (last.status == Status::Infeasible).then_some((solved.objective? - last.level?).abs())
    }

    /// The counts of problems and pivots.
    pub fn counters(&self) -> Counters {
        let pivots = || self.stages.iter().map(|stage| stage.pivots);
        let solved = self.stages.iter().filter(|stage| stage.status == Status::Feasible);
        Counters {
            problems: self.stages.len(),
            pivots: pivots().sum(),
            fewest_pivots: pivots().min().unwrap_or(0),
            most_pivots: solved.map(|stage| stage.pivots).max().unwrap_or(0),
        }
    }
}

/// Runs the method. An error names an option, or a number too large for [`lcp`](crate::lcp).
pub fn solve(problem: &Problem, options: &Options, control: &Control) -> Result<Run, Invalid> {
    Invalid::unless_within("gamma", options.gamma, 1e-6, 1.0)?;
    Invalid::unless_within("least step", options.least_step, 1e-7, f64::INFINITY)?;
    let (follower, control) = (Follower::new(problem)?, control.start());
    Sequence::new(problem, &follower, options, &control)?.run()
}
