//! Ranking by distance from the ideal point: TOPSIS (Hwang and Yoon, 1981) and VIKOR (Opricovic
//! and Tzeng, 2004).

use or_core::Invalid;

use crate::additive::extent;
use crate::{Normalisation, Problem, ROUNDING, Ranking, Scored};

/// Scores each alternative by its closeness `d⁻ / (d⁺ + d⁻)`, where `d⁺` and `d⁻` are the Euclidean
/// distances from the best and the worst weighted values. The highest is best.
///
/// Hwang and Yoon use [`Normalisation::Vector`]. If all alternatives are alike, each gets one half.
pub fn topsis(problem: &Problem, normalisation: Normalisation) -> Scored {
    let mut squares = vec![(0.0, 0.0); problem.size()];
    for (column, weight) in normalisation.columns(problem).iter().zip(problem.weights()) {
        let (worst, best) = extent(column);
        for ((to_best, to_worst), value) in squares.iter_mut().zip(column) {
            *to_best += (weight * (best - value)).powi(2);
            *to_worst += (weight * (value - worst)).powi(2);
        }
    }
    let closeness = |(to_best, to_worst): (f64, f64)| {
        if to_best + to_worst > 0.0 { to_worst.sqrt() / (to_best.sqrt() + to_worst.sqrt()) } else { 0.5 }
    };
    Scored::highest_first(squares.into_iter().map(closeness).collect())
}

/// VIKOR's three measures, of which less is better, and its compromise.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Vikor {
    /// `S`: the sum of an alternative's weighted regrets.
    pub total_regret: Vec<f64>,
    /// `R`: the largest of them.
    pub worst_regret: Vec<f64>,
    /// `Q`: a blend of the two, each scaled from 0 to 1.
    pub index: Vec<f64>,
    /// The lowest `Q` first.
    pub ranking: Ranking,
    /// The leader alone if it is `1 / (n - 1)` ahead and also leads by `S` or `R`. Without that
    /// advantage, all within it; without that second lead, the first two places.
    pub compromise: Vec<usize>,
}

/// Ranks by VIKOR. `strategy` is the share `v` of `S` in `Q`, usually 0.5. A measure on which all
/// alternatives are equal adds nothing.
pub fn vikor(problem: &Problem, strategy: f64) -> Result<Vikor, Invalid> {
    let strategy = Invalid::unless_within("strategy", strategy, 0.0, 1.0)?;
    let size = problem.size();
    let (mut total_regret, mut worst_regret) = (vec![0.0; size], vec![0.0; size]);
    for (column, weight) in Normalisation::MinMax.columns(problem).iter().zip(problem.weights()) {
        let best = extent(column).1;
        for ((total, worst), value) in total_regret.iter_mut().zip(&mut worst_regret).zip(column) {
            let regret = weight * (best - value);
            *total += regret;
            *worst = regret.max(*worst);
        }
    }
    let (total, worst) = (scaled(&total_regret), scaled(&worst_regret));
    let blend = total.iter().zip(&worst).map(|(total, worst)| strategy * total + (1.0 - strategy) * worst);
    let Scored { scores: index, ranking } = Scored::lowest_first(blend.collect());

    let (order, advantage) = (ranking.order(), 1.0 / (size - 1).max(1) as f64);
    let near = order.partition_point(|&at| index[at] - index[order[0]] < advantage - ROUNDING);
    let is_stable = total[order[0]].min(worst[order[0]]) <= ROUNDING;
    let count = if near > 1 || is_stable { near } else { ranking.groups().take(2).map(<[usize]>::len).sum() };
    Ok(Vikor { compromise: order[..count].to_vec(), total_regret, worst_regret, index, ranking })
}

fn scaled(regrets: &[f64]) -> Vec<f64> {
    let (least, most) = extent(regrets);
    let scale = |regret: &f64| if most - least > ROUNDING { (regret - least) / (most - least) } else { 0.0 };
    regrets.iter().map(scale).collect()
}
