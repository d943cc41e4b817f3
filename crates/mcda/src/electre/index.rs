//! Concordance, discordance and credibility.
//!
//! With the deficit `d = g(b) - g(a)`, a pseudo-criterion's concordance falls from 1 at `q` to 0 at
//! `p`, and its discordance `D` rises from 0 at `p` to 1 at the veto. The credibility of "`a`
//! outranks `b`" is the weighted concordance `C`, times `(1 - D) / (1 - C)` for each `D > C`
//! (Roy, 1978).

use or_core::Invalid;

use crate::additive::extent;
use crate::{Normalisation, Problem, ROUNDING, Relation};

/// The indices of ELECTRE I and II, which know no thresholds (Roy, 1968).
#[derive(Debug, Clone)]
pub struct TrueCriteria<'a> {
    problem: &'a Problem,
    columns: Vec<Vec<f64>>,
    widest_range: f64,
}

impl<'a> TrueCriteria<'a> {
    /// Roy scores all criteria on one scale, which is [`Normalisation::None`]. With
    /// [`Normalisation::MinMax`], a deficit is measured against its own criterion's range.
    pub fn new(problem: &'a Problem, normalisation: Normalisation) -> Self {
        let columns = normalisation.columns(problem);
        let ranges = columns.iter().map(|column| extent(column)).map(|(worst, best)| best - worst);
        Self { problem, widest_range: ranges.fold(f64::MIN_POSITIVE, f64::max), columns }
    }

    /// The weight of the criteria on which `a` is at least as good as `b`.
    pub fn concordance(&self, a: usize, b: usize) -> f64 {
        let weights = self.problem.weights().iter().zip(&self.problem.gains);
        agreement(weights.map(|(weight, gains)| if gains[a] < gains[b] { *weight } else { 0.0 }).sum())
    }

    /// The largest deficit of `a`, over the widest range of any criterion.
    pub fn discordance(&self, a: usize, b: usize) -> f64 {
        self.columns.iter().map(|column| column[b] - column[a]).fold(0.0, f64::max) / self.widest_range
    }
}

/// One less the weight that dissents. Unanimity gives exactly 1 or 0, however the weights round.
fn agreement(dissent: f64) -> f64 {
    if dissent < 1.0 - ROUNDING { 1.0 - dissent } else { 0.0 }
}

pub(super) fn concordance_at(problem: &Problem, deficit: impl Fn(usize) -> f64) -> f64 {
    let criteria = problem.weights().iter().zip(&problem.thresholds).enumerate();
    agreement(criteria.map(|(at, (weight, thresholds))| weight * thresholds.dissent(deficit(at))).sum())
}

pub(super) fn credibility_at(problem: &Problem, deficit: impl Fn(usize) -> f64) -> f64 {
    let concordance = concordance_at(problem, &deficit);
    let mut credibility = concordance;
    for (at, thresholds) in problem.thresholds.iter().enumerate() {
        let discordance = thresholds.discordance(deficit(at));
        if discordance >= 1.0 {
            return 0.0;
        } else if discordance > concordance {
            credibility *= (1.0 - discordance) / (1.0 - concordance);
        }
    }
    credibility
}

pub(super) fn credibility_of(problem: &Problem, a: usize, b: usize) -> f64 {
    credibility_at(problem, |at| problem.lead(at, b, a))
}

/// The concordance of each pair under the thresholds.
pub fn concordance(problem: &Problem) -> Result<Relation, Invalid> {
    Relation::fuzzy(problem.size(), |a, b| concordance_at(problem, |at| problem.lead(at, b, a)))
}

/// The credibility of each outranking.
pub fn credibility(problem: &Problem) -> Result<Relation, Invalid> {
    Relation::fuzzy(problem.size(), |a, b| credibility_of(problem, a, b))
}
