//! Set covering: the cheapest columns such that each row is covered as often as it demands.
//!
//! [`solve`] finds multipliers by Lagrangian relaxation, which give the bound and a small core of
//! promising columns, and searches that core by local search with row weights. [`balas_ho`] has
//! the greedy and dual heuristics that Paias, and Eusébio, Amado, Fragoso and Paixão, used
//! (*Investigação Operacional* 8(1), 1988).
//!
//! ```
//! use or_core::cover::{self, Problem};
//! use or_core::{Control, Status};
//!
//! let duties = [(5.0, vec![0, 1, 2]), (2.0, vec![0, 1]), (2.0, vec![2, 3]), (4.0, vec![1, 3])];
//! let problem = Problem::new(4, duties)?;
//! let best = cover::solve(&problem, &Control::default()).cover().expect("every row has a column");
//! assert_eq!((best.columns(), best.objective(), best.status()), (&[1, 2][..], 4.0, Status::Optimal));
//! # Ok::<(), or_core::Invalid>(())
//! ```

pub mod balas_ho;
mod lagrangian;
mod local_search;
mod problem;
#[cfg(feature = "input")]
mod read;
mod search;

pub use problem::{MAX_DEMAND, Problem};
pub use search::solve;

use crate::{Status, Violation};

/// How a covering method ended.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// A cover, with a bound.
    Covered(Cover),
    /// No column covers these rows.
    Uncoverable(Vec<usize>),
}

impl Outcome {
    /// The cover, if there is one.
    pub fn cover(self) -> Option<Cover> {
        if let Self::Covered(cover) = self { Some(cover) } else { None }
    }

    /// What has been proved.
    pub fn status(&self) -> Status {
        if let Self::Covered(cover) = self { cover.status() } else { Status::Infeasible }
    }
}

/// Columns that meet every demand.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Cover {
    columns: Vec<usize>,
    objective: f64,
    bound: f64,
    multipliers: Vec<f64>,
    is_proved_by_search: bool,
}

impl Cover {
    fn new(problem: &Problem, mut columns: Vec<usize>, multipliers: Vec<f64>) -> Self {
        columns.sort_unstable();
        let objective = problem.total_cost(&columns);
        Self {
            bound: problem.lower_bound(&multipliers).min(objective),
            objective,
            columns,
            multipliers,
            is_proved_by_search: false,
        }
    }

    /// The chosen columns in order. One that is used several times is repeated.
    pub fn columns(&self) -> &[usize] {
        &self.columns
    }

    /// Their total cost.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// A cost that no cover can beat.
    pub fn bound(&self) -> f64 {
        if self.is_proved_by_search { self.objective } else { self.bound }
    }

    /// The price of each row, from which the bound follows unless branch and bound closed the gap.
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    /// [`Status::Optimal`] if the bound meets the cost, and otherwise [`Status::Feasible`].
    pub fn status(&self) -> Status {
        if self.bound() >= self.objective * (1.0 - 1e-9) { Status::Optimal } else { Status::Feasible }
    }

    /// Checks that the demands are met at the stated cost, and the bound of the multipliers.
    pub fn verify(&self, problem: &Problem) -> Result<(), Violation> {
        let fits = self.multipliers.len() == problem.rows()
            && self.columns.iter().all(|&column| column < problem.columns());
        Violation::unless(fits, || "the shape differs".into())?;
        if let Some(row) = problem.surplus(&self.columns).iter().position(|&surplus| surplus < 0) {
            return Err(Violation::new(format!("row {row} is not covered often enough")));
        }
        Violation::unless(problem.total_cost(&self.columns) == self.objective, || "the cost differs".into())?;
        Violation::unless(problem.lower_bound(&self.multipliers) >= self.bound, || {
            "the multipliers do not give the bound".into()
        })
    }
}
