//! ELECTRE II (Roy and Bertier, 1973): a strong and a weak outranking, ranked from both ends.
//!
//! Each step takes the classes that nothing left outranks strongly, and keeps those of them that no
//! other of them outranks weakly. Cycles count as one alternative in both relations.

use or_core::{Control, Invalid};

use super::{Ranked, TrueCriteria};
use crate::{Graph, Intersection, Normalisation, Problem, ROUNDING, Ranking, Relation};

/// The degree of a weak outranking in the result. A strong one has 1.
const WEAK: f64 = 0.5;

/// The levels of ELECTRE II.
///
/// An outranking is strong with high concordance and at most high discordance, or with middle
/// concordance and at most low discordance. It is weak with low concordance and at most high
/// discordance. Either way, the criteria for it weigh no less than those against.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Levels {
    /// Low, middle and high. Default 3/5, 2/3 and 3/4.
    pub concordance: [f64; 3],
    /// Low and high, as shares of a criterion's own range. Default 0.3 and 0.6.
    pub discordance: [f64; 2],
}

impl Default for Levels {
    fn default() -> Self {
        Self { concordance: [0.6, 2.0 / 3.0, 0.75], discordance: [0.3, 0.6] }
    }
}

/// Ranks by ELECTRE II. In the result's relation a strong outranking has degree 1, and a weak one 0.5.
pub fn two(problem: &Problem, levels: &Levels, control: &Control) -> Result<Option<Ranked>, Invalid> {
    let rising = |item: &str, levels: &[f64], floor: f64| {
        levels.iter().try_fold(floor, |least, &level| Invalid::unless_within(item, level, least, 1.0))
    };
    rising("concordance levels", &levels.concordance, 0.5)?;
    rising("discordance levels", &levels.discordance, 0.0)?;
    let indices = TrueCriteria::new(problem, Normalisation::MinMax);
    let ([low, middle, high], [small, large]) = (levels.concordance, levels.discordance);
    let control = control.start();
    let outranking = Relation::unless_stopped(problem.size(), &control, |a, b| {
        let (support, objection) =
            (indices.concordance(a, b) + ROUNDING, indices.discordance(a, b) - ROUNDING);
        if support < low || objection > large || support < indices.concordance(b, a) {
            0.0
        } else if support >= high || (support >= middle && objection <= small) {
            1.0
        } else {
            WEAK
        }
    })?;
    Ok(outranking.and_then(|outranking| Some(Ranked { order: order(&outranking, &control)?, outranking })))
}

fn order(outranking: &Relation, control: &Control) -> Option<Intersection> {
    let strong = outranking.graph();
    let weak = |from: usize, to: usize| {
        strong.classes()[from]
            .iter()
            .any(|&a| strong.classes()[to].iter().any(|&b| outranking.degree(a, b) >= WEAK))
    };
    let direct = peel(strong.classes(), |from, to| strong.has_arc(from, to), weak, control)?;
    let inverse =
        peel(strong.classes(), |from, to| strong.has_arc(to, from), |from, to| weak(to, from), control)?;
    Some(Intersection::new(Ranking::from_groups(direct), Ranking::from_groups(inverse.into_iter().rev())))
}

/// Groups of alternatives, from the sources of `strong` onwards. Both relations are on `classes`.
fn peel(
    classes: &[Vec<usize>],
    strong: impl Fn(usize, usize) -> bool,
    weak: impl Fn(usize, usize) -> bool,
    control: &Control,
) -> Option<Vec<Vec<usize>>> {
    const PAIR_NANOSECONDS: f64 = 5.0;
    let all = 0..classes.len();
    let mut above: Vec<usize> =
        all.clone().map(|to| all.clone().filter(|&from| strong(from, to)).count()).collect();
    let mut free: Vec<usize> = all.clone().filter(|&class| above[class] == 0).collect();
    let mut groups = Vec::new();
    while !free.is_empty() {
        control.spend(free.len() * free.len() + classes.len(), PAIR_NANOSECONDS);
        if control.should_stop() {
            return None;
        }
        let layers = Graph::new(free.len(), |from, to| weak(free[from], free[to])).layers();
        let (mut layers, mut freed) = (layers.groups(), Vec::new());
        // The weak graph's layers come off in turn until another class joins it.
        while let Some(layer) = freed.is_empty().then(|| layers.next()).flatten() {
            for from in layer.iter().map(|&at| free[at]) {
                for to in all.clone().filter(|&to| strong(from, to)) {
                    above[to] -= 1;
                    freed.extend((above[to] == 0).then_some(to));
                }
            }
            groups.push(layer.iter().flat_map(|&at| &classes[free[at]]).copied().collect());
        }
        free = layers.flatten().map(|&at| free[at]).chain(freed).collect();
    }
    Some(groups)
}
