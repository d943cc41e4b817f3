//! ELECTRE I (Roy, 1968) and IS (Roy and Skalka, 1984): a crisp relation, and its kernel.

use or_core::{Control, Invalid};

use super::index::{TrueCriteria, concordance_at};
use crate::{Normalisation, Problem, ROUNDING, Ranking, Relation};

/// A short list, and the relation that justifies it.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// Which alternative outranks which.
    pub outranking: Relation,
    /// The alternatives to keep: every other is outranked by one of them, a cycle counting as one
    /// alternative. They are not all good: one may be here only because no member outranks it.
    pub kernel: Vec<usize>,
    /// The groups of alternatives that outrank each other in a circle.
    pub cycles: Vec<Vec<usize>>,
    /// The [layers](crate::Graph::layers) of the graph.
    pub ranking: Ranking,
}

impl Choice {
    fn of(
        problem: &Problem,
        control: &Control,
        outranks: impl Fn(usize, usize) -> bool + Sync,
    ) -> Result<Option<Self>, Invalid> {
        let degree = |a: usize, b: usize| f64::from(outranks(a, b));
        Ok(Relation::unless_stopped(problem.size(), &control.start(), degree)?.map(Self::new))
    }

    fn new(outranking: Relation) -> Self {
        let graph = outranking.graph();
        let cycles = graph.classes().iter().filter(|class| class.len() > 1).cloned().collect();
        Self { outranking, kernel: graph.kernel(), cycles, ranking: graph.layers() }
    }
}

/// ELECTRE I: `a` outranks `b` if its [indices](TrueCriteria) are at least `concordance` and at
/// most `discordance`.
pub fn one(
    problem: &Problem,
    concordance: f64,
    discordance: f64,
    normalisation: Normalisation,
    control: &Control,
) -> Result<Option<Choice>, Invalid> {
    let least = Invalid::unless_within("concordance", concordance, 0.5, 1.0)? - ROUNDING;
    let most = Invalid::unless_within("discordance", discordance, 0.0, 1.0)? + ROUNDING;
    let indices = TrueCriteria::new(problem, normalisation);
    Choice::of(problem, control, |a, b| {
        indices.concordance(a, b) >= least && indices.discordance(a, b) <= most
    })
}

/// ELECTRE IS: `a` outranks `b` if its concordance `C` is at least `s`, which is `concordance`, and
/// no deficit exceeds `v - q (1 - C - w) / (1 - s - w)`. A bare majority thus lowers a veto by `q`.
pub fn one_s(problem: &Problem, concordance: f64, control: &Control) -> Result<Option<Choice>, Invalid> {
    let level = Invalid::unless_within("concordance", concordance, 0.5, 1.0)?;
    let outranks = |a: usize, b: usize| {
        let concordance = concordance_at(problem, |at| problem.lead(at, b, a));
        let vetoes = |at: usize| {
            let (thresholds, others) = (&problem.thresholds[at], 1.0 - problem.weights()[at]);
            let weakness =
                if others - level > ROUNDING { (others - concordance) / (others - level) } else { 0.0 };
            let reinforced =
                problem.lead(at, b, a) + thresholds.indifference.value * weakness.clamp(0.0, 1.0);
            thresholds.veto.is_some_and(|veto| veto.is_passed_by(reinforced))
        };
        concordance >= level - ROUNDING && !(0..problem.criteria().len()).any(vetoes)
    };
    Choice::of(problem, control, outranks)
}
