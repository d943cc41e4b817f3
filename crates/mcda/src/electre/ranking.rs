//! ELECTRE III (Roy, 1978) and IV (Roy and Hugonnard, 1982): a fuzzy relation, distilled.

use or_core::{Control, Invalid};

use super::index::credibility_of;
use super::{Discrimination, distil};
use crate::{Intersection, Preference, Problem, Relation};

/// A partial order, and the relation that it comes from.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Ranked {
    /// The credibility of each outranking.
    pub outranking: Relation,
    /// The two rankings and what they agree on.
    pub order: Intersection,
}

/// Ranks by ELECTRE III.
pub fn three(
    problem: &Problem,
    discrimination: Discrimination,
    control: &Control,
) -> Result<Option<Ranked>, Invalid> {
    distilled(problem, discrimination, control, |a, b| credibility_of(problem, a, b))
}

/// Ranks by ELECTRE IV, which counts criteria instead of weighing them.
///
/// Count the criteria that favour `a` strictly (`P`), weakly (`Q`), and by less than the
/// indifference threshold (`I`); and likewise `P'`, `Q'` and `I'` for `b`. The credibility that `a`
/// outranks `b` is the first that applies, and the discrimination margin is 0.1:
///
/// | credibility | dominance | condition |
/// | --- | --- | --- |
/// | 1 | quasi | `P' = Q' = 0` and `I' < P + Q + I` |
/// | 0.8 | canonical | `P' = 0`, `Q' ≤ P` and `Q' + I' ≤ P + Q + I` |
/// | 0.6 | pseudo | `P' = 0` and `Q' ≤ P + Q` |
/// | 0.4 | sub | `P' = 0` |
/// | 0.2 | veto | `P' = 1`, `P` is at least half of the criteria, and no deficit exceeds its veto |
pub fn four(problem: &Problem, control: &Control) -> Result<Option<Ranked>, Invalid> {
    distilled(
        problem,
        Discrimination::STEPS,
        control,
        |a, b| if a == b { 1.0 } else { dominance(problem, a, b) },
    )
}

fn distilled(
    problem: &Problem,
    discrimination: Discrimination,
    control: &Control,
    degree: impl Fn(usize, usize) -> f64 + Sync,
) -> Result<Option<Ranked>, Invalid> {
    let control = control.start();
    let outranking = Relation::unless_stopped(problem.size(), &control, degree)?;
    Ok(outranking.and_then(|outranking| {
        Some(Ranked { order: distil(&outranking, discrimination, &control)?, outranking })
    }))
}

#[derive(Default)]
struct Votes {
    strict: usize,
    weak: usize,
    slight: usize,
}

fn dominance(problem: &Problem, a: usize, b: usize) -> f64 {
    let (mut pro, mut contra, mut is_vetoed) = (Votes::default(), Votes::default(), false);
    for (at, thresholds) in problem.thresholds.iter().enumerate() {
        let lead = problem.lead(at, a, b);
        let side = if lead > 0.0 { &mut pro } else { &mut contra };
        match thresholds.judge(lead.abs()) {
            Preference::Better => side.strict += 1,
            Preference::WeaklyBetter => side.weak += 1,
            _ => side.slight += usize::from(lead != 0.0),
        }
        is_vetoed |= thresholds.veto.is_some_and(|veto| veto.is_passed_by(-lead));
    }
    let in_favour = pro.strict + pro.weak + pro.slight;
    match contra.strict {
        0 if contra.weak == 0 && contra.slight < in_favour => 1.0,
        0 if contra.weak <= pro.strict && contra.weak + contra.slight <= in_favour => 0.8,
        0 if contra.weak <= pro.strict + pro.weak => 0.6,
        0 => 0.4,
        1 if 2 * pro.strict >= problem.thresholds.len() && !is_vetoed => 0.2,
        _ => 0.0,
    }
}
