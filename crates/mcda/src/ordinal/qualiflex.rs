//! QUALIFLEX (Paelinck, 1976): the order of the alternatives that agrees most with the criteria.
//!
//! An order scores, for each pair, the weight of the criteria that agree with it less the weight of
//! those that do not. Paelinck tries all `n!` orders. What an alternative adds depends only on the
//! set placed behind it, so a dynamic program over the `2ⁿ` sets finds and counts the best orders.

use or_core::Invalid;

use super::Tiers;
use crate::problem::at_most;
use crate::{Problem, ROUNDING, Ranking, Scored};

/// The most alternatives for [`qualiflex`].
pub const MAX_QUALIFLEX: usize = 20;

/// The best orders.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Qualiflex {
    /// The score of a best order.
    pub agreement: f64,
    /// How many orders have that score.
    pub best_orders: u64,
    /// The mean place of each alternative in those orders, from 1.
    pub places: Vec<f64>,
    /// The lowest mean place first.
    pub ranking: Ranking,
}

/// Ranks under the mean of all weights in the given order, which is the centre of their simplex.
pub fn qualiflex(problem: &Problem) -> Result<Qualiflex, Invalid> {
    let (size, tiers) = (at_most(MAX_QUALIFLEX, problem.size())?, Tiers::new(problem));
    let margins = Margins::new(size, |a, b| tiers.margins(a, b).sum::<f64>() / tiers.groups.len() as f64);
    let everyone = (1 << size) - 1;

    // For each set: its best score when ordered alone, who may lead it then, and in how many orders.
    let (mut best, mut leaders, mut orders) =
        (vec![0.0; everyone + 1], vec![0; everyone + 1], vec![1u64; everyone + 1]);
    for set in 1..=everyone {
        let mut scores = [0.0; MAX_QUALIFLEX];
        members(set).for_each(|leader| scores[leader] = best[set ^ 1 << leader] + margins.over(leader, set));
        best[set] = members(set).map(|leader| scores[leader]).fold(f64::NEG_INFINITY, f64::max);
        leaders[set] =
            members(set).filter(|&leader| scores[leader] >= best[set] - ROUNDING).map(|at| 1 << at).sum();
        orders[set] = members(leaders[set]).map(|leader| orders[set ^ 1 << leader]).sum();
    }

    // For each set, the number of ways in which a best order can start and leave just that set.
    let (mut starts, mut place_sums) = (vec![0u64; everyone + 1], vec![0u128; size]);
    starts[everyone] = 1;
    for set in (1..=everyone).rev() {
        let (ways, place) = (starts[set], size as u128 + 1 - u128::from(set.count_ones()));
        for leader in members(if ways > 0 { leaders[set] } else { 0 }) {
            starts[set ^ 1 << leader] += ways;
            place_sums[leader] += place * u128::from(ways * orders[set ^ 1 << leader]);
        }
    }
    let places =
        Scored::lowest_first(place_sums.iter().map(|&sum| sum as f64 / orders[everyone] as f64).collect());
    Ok(Qualiflex {
        agreement: best[everyone],
        best_orders: orders[everyone],
        places: places.scores,
        ranking: places.ranking,
    })
}

/// The positions of the bits of `set`.
fn members(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// Each alternative's total margin over every subset of the lower and of the upper half.
struct Margins(Vec<[Vec<f64>; 2]>);

impl Margins {
    const HALF: usize = MAX_QUALIFLEX / 2;

    fn new(size: usize, margin: impl Fn(usize, usize) -> f64) -> Self {
        let sums = |a: usize, first: usize| {
            let mut sums = vec![0.0];
            for margin in (first..size.min(first + Self::HALF)).map(|b| margin(a, b)) {
                sums = sums.iter().copied().chain(sums.iter().map(|sum| sum + margin)).collect();
            }
            sums
        };
        Self((0..size).map(|a| [sums(a, 0), sums(a, Self::HALF)]).collect())
    }

    fn over(&self, alternative: usize, set: usize) -> f64 {
        let [lower, upper] = &self.0[alternative];
        lower[set % (1 << Self::HALF)] + upper[set >> Self::HALF]
    }
}
