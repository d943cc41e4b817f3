//! Weight stability intervals (Mareschal, 1988).
//!
//! One weight moves from 0 to 1 while the others keep their proportions. Every score is then linear
//! in that weight, so each pair that must keep its order cuts the interval at one point.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::Additive;
use crate::additive::weighted;

/// How far one criterion's weight can move. At an end other than 0 or 1, two alternatives tie.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// The weights under which the whole ranking stays, with its ties.
    pub ranking: RangeInclusive<f64>,
    /// The weights under which nothing overtakes a winner.
    pub winner: RangeInclusive<f64>,
}

/// The intervals of each criterion. If one has all the weight, the others share what it gives up equally.
pub fn stability(scores: &Additive) -> Vec<Stability> {
    let ranking = scores.ranking();
    let of = |criterion: usize| {
        let (now, at_one) = (scores.weights()[criterion], &scores.parts[criterion]);
        let at_zero = without(scores, criterion);
        let narrow = |interval: RangeInclusive<f64>, (ahead, behind): (usize, usize)| {
            let (start, end) = (at_zero[ahead] - at_zero[behind], at_one[ahead] - at_one[behind]);
            let crossing = (start / (start - end)).clamp(0.0, 1.0);
            let low = if start < -scores.tolerance { crossing.min(now) } else { 0.0 };
            let high = if end < -scores.tolerance { crossing.max(now) } else { 1.0 };
            interval.start().max(low)..=interval.end().min(high)
        };
        // A chain down the ranking holds it, and a link back within each group holds the ties.
        let neighbours = ranking.order().windows(2).map(|pair| (pair[0], pair[1]));
        let ties = || ranking.groups().map(|group| (group[group.len() - 1], group[0]));
        let winners = ranking.best().windows(2).map(|pair| (pair[0], pair[1])).chain(ties().take(1));
        let winner = ranking.best()[0];
        let rivals = (0..at_one.len()).map(|rival| (winner, rival));
        Stability {
            ranking: neighbours.chain(ties().filter(|(last, first)| last != first)).fold(0.0..=1.0, narrow),
            winner: winners.chain(rivals).fold(0.0..=1.0, narrow),
        }
    };
    (0..scores.parts.len()).into_par_iter().map(of).collect()
}

/// The scores when `criterion` has no weight. A lone criterion keeps it.
fn without(scores: &Additive, criterion: usize) -> Vec<f64> {
    let mut weights = scores.weights().to_vec();
    weights[criterion] = 0.0;
    if weights.iter().all(|&weight| weight == 0.0) {
        weights.fill(1.0);
        weights[criterion] = f64::from(weights.len() == 1);
    }
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weighted(&weights, &scores.parts)
}
