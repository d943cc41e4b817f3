//! Several depots, from a matrix of costs: each bus returns to the depot that it left.
//!
//! Letting a bus end at any depot leaves a minimum-cost flow, which gives a lower bound and the
//! first blocks. Up to 2,000 trips, column generation raises the bound and dives to better blocks.
//! A search then cuts a few dozen blocks in two and rejoins heads and tails by the
//! Hungarian method, with noise that dies away. [`blocks`](crate::blocks) takes the same path when
//! the rules have several depots.
//!
//! ```
//! use transit::Control;
//! use transit::depots::{self, Problem};
//!
//! // Two depots, then two trips. The first trip can be followed by the second.
//! let costs = [[-1, -1, 100, 130], [-1, -1, 120, 100], [0, 20, -1, 5], [40, 0, -1, -1]];
//! let problem = Problem::new(vec![1, 1], 2, |from, to| u32::try_from(costs[from][to]).ok())?;
//! let plan = depots::solve(&problem, &Control::default());
//! assert_eq!((plan.objective(), plan.blocks()[0].depot), (Some(125.0), 1));
//! # Ok::<(), transit::Invalid>(())
//! ```

mod flow;
mod problem;
#[cfg(feature = "input")]
mod read;

pub use problem::{MAX_NODES, Problem};

use or_core::{Control, Status, Violation};

pub use crate::fleet::Block;
use crate::fleet::{self, Shared};

/// The blocks found, and what is proved of them.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Plan {
    status: Status,
    blocks: Vec<Block>,
    objective: Option<f64>,
    bound: f64,
}

/// Finds cheap blocks and a bound. Above 2,000 trips it uses any time limit that it is given.
pub fn solve(problem: &Problem, control: &Control) -> Plan {
    let Shared { mut blocks, bound } = match fleet::solve(problem, &control.start()) {
        Ok(shared) => shared,
        Err(status) => return Plan { status, blocks: Vec::new(), objective: None, bound: 0.0 },
    };
    let bound = bound.ceil();
    blocks.sort_by_key(|block| (block.depot, block.trips[0]));
    match problem.cost(&blocks) {
        Some(cost) => {
            let status = if cost <= bound { Status::Optimal } else { Status::Feasible };
            Plan { status, blocks, objective: Some(cost), bound }
        }
        None => Plan { status: Status::Limit, blocks: Vec::new(), objective: None, bound },
    }
}

impl Plan {
    /// What is proved. There are blocks only if it is optimal or feasible.
    pub fn status(&self) -> Status {
        self.status
    }

    /// One block for each bus.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The cost, if blocks were found.
    pub fn objective(&self) -> Option<f64> {
        self.objective
    }

    /// A cost that no plan can beat.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// Checks that any blocks run each trip once, within the capacities, at the stated cost.
    pub fn verify(&self, problem: &Problem) -> Result<(), Violation> {
        let holds =
            self.objective.is_none_or(|cost| problem.cost(&self.blocks) == Some(cost) && self.bound <= cost);
        Violation::unless(holds, || "the blocks are not valid, or do not have the stated cost".into())
    }
}
