//! The duties of one day.

use or_core::{Status, Violation};

use super::{Agreement, Breach, Problem};

/// A piece that no duty of the schedule drives.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Uncovered {
    /// Its index.
    pub piece: usize,
    /// The rules that it would break as a duty of its own.
    pub breaches: Vec<Breach>,
}

/// Legal duties that drive no piece twice, and a bound on their cost.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Schedule {
    duties: Vec<Vec<usize>>,
    uncovered: Vec<Uncovered>,
    objective: f64,
    bound: f64,
}

impl Schedule {
    /// Keeps the legal ones of `duties`.
    pub(super) fn new<A: Agreement>(problem: &Problem<A>, mut duties: Vec<Vec<usize>>, bound: f64) -> Self {
        duties.retain(|duty| problem.cost(duty).is_some());
        duties.sort_by_key(|duty| (problem.span(duty), duty[0]));
        let mut is_covered = vec![false; problem.pieces.len()];
        duties.iter().flatten().for_each(|&piece| is_covered[piece] = true);
        let uncovered = (0..is_covered.len())
            .filter(|&piece| !is_covered[piece])
            .map(|piece| Uncovered { piece, breaches: problem.assess(&[piece]).err().unwrap_or_default() });
        let objective = duties.iter().filter_map(|duty| problem.cost(duty)).sum::<f64>() + 0.0;
        let bound = if is_proved(objective, bound) { objective } else { bound.max(0.0) };
        Self { duties, uncovered: uncovered.collect(), objective, bound }
    }

    /// The pieces of each duty in order. The duties are in order of sign-on.
    pub fn duties(&self) -> &[Vec<usize>] {
        &self.duties
    }

    /// The pieces for which no legal duty was found.
    pub fn uncovered(&self) -> &[Uncovered] {
        &self.uncovered
    }

    /// The cost of the duties.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// No legal duties drive the same pieces for less.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// [`Status::Optimal`] if the bound is met, and [`Status::Limit`] if some piece is uncovered.
    pub fn status(&self) -> Status {
        match self.uncovered.is_empty() {
            true if self.bound == self.objective => Status::Optimal,
            true => Status::Feasible,
            false => Status::Limit,
        }
    }

    /// Checks that every duty is legal, that each piece is listed once, and the cost.
    pub fn verify<A: Agreement>(&self, problem: &Problem<A>) -> Result<(), Violation> {
        let left = self.uncovered.iter().map(|uncovered| uncovered.piece);
        let mut listed: Vec<usize> = self.duties.iter().flatten().copied().chain(left).collect();
        listed.sort_unstable();
        Violation::unless(listed.into_iter().eq(0..problem.pieces.len()), || {
            "a piece is missing or repeated".into()
        })?;
        let mut cost = 0.0;
        for (index, duty) in self.duties.iter().enumerate() {
            let breach = |breaches: Vec<Breach>| Violation::new(format!("duty {index}: {}", breaches[0]));
            cost += problem.assess(duty).map_err(breach)?.cost;
        }
        Violation::unless(is_proved(cost, self.objective) && self.bound <= self.objective, || {
            "the duties do not have the stated cost, or cost less than the bound".into()
        })
    }
}

/// Whether `bound` equals `cost` but for rounding.
pub(super) fn is_proved(cost: f64, bound: f64) -> bool {
    (cost - bound).abs() <= 1e-7 * cost.abs()
}
