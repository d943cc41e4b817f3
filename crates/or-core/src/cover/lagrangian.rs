//! Multipliers by the volume algorithm (Barahona and Anbil, *Mathematical Programming* 87, 2000),
//! run on a core of columns that pricing keeps up to date.

use rand::RngExt;

use super::Problem;
use crate::{Control, Random};

const PRICINGS: usize = 40;
const STEPS_A_PRICING: usize = 60;

/// Good multipliers for a problem whose demands are 0 or 1, and which has a cover costing `upper`.
pub(super) fn multipliers(problem: &Problem, upper: f64, control: &Control) -> Vec<f64> {
    let share = |column: usize| problem.cost(column) / problem.rows_of(column).len() as f64;
    let opening = |row: usize| {
        f64::from(problem.demands[row]) * problem.columns_of(row).map(share).reduce(f64::min).unwrap_or(0.0)
    };
    let mut volume = Volume {
        centre: (0..problem.rows()).map(opening).collect(),
        direction: vec![0.0; problem.rows()],
        factor: 0.1,
    };
    let (mut best, mut columns, mut random) =
        ((f64::NEG_INFINITY, Vec::new()), Vec::new(), control.random(0));
    for pricing in 0..=PRICINGS {
        let bound = problem.lagrangian(&volume.centre);
        if bound > best.0 {
            best = (bound, volume.centre.clone());
        }
        if pricing == PRICINGS || (problem.has_whole_costs && best.0 > upper - 0.999) || control.should_stop()
        {
            break;
        }
        columns = core(problem, &volume.centre, 5, 0.0, &columns, &mut random);
        let restricted = problem.restricted(&columns);
        volume.climb(&restricted, upper, 0.1 / (1.0 + pricing as f64 / 4.0));
        control.spend(problem.entries(), CORE_NANOSECONDS);
        control.spend(STEPS_A_PRICING * restricted.entries(), CLIMB_NANOSECONDS);
    }
    best.1
}

/// For each entry of the matrix: of pricing it and choosing a core, and of one step on a core.
pub(super) const CORE_NANOSECONDS: f64 = 10.0;
const CLIMB_NANOSECONDS: f64 = 2.5;

/// The columns of `keep`, and for each row its `each` columns of least reduced cost. Each reduced
/// cost is first raised by a random share, up to `noise`, of the column's cost.
pub(super) fn core(
    problem: &Problem,
    multipliers: &[f64],
    each: usize,
    noise: f64,
    keep: &[usize],
    random: &mut Random,
) -> Vec<usize> {
    let score = |column: usize| {
        problem.reduced_cost(column, multipliers) + noise * problem.cost(column) * random.random::<f64>()
    };
    let scores: Vec<f64> = (0..problem.columns()).map(score).collect();
    let (mut chosen, mut candidates) = (keep.to_vec(), Vec::new());
    for row in 0..problem.rows() {
        candidates.clear();
        candidates.extend(problem.columns_of(row).map(|column| (scores[column], column)));
        if candidates.len() > each {
            candidates.select_nth_unstable_by(each, |a, b| a.0.total_cmp(&b.0));
        }
        chosen.extend(candidates.iter().take(each).map(|&(_, column)| column));
    }
    chosen.sort_unstable();
    chosen.dedup();
    chosen
}

struct Volume {
    /// The best multipliers for the core.
    centre: Vec<f64>,
    /// A running mean of the subgradients.
    direction: Vec<f64>,
    factor: f64,
}

impl Volume {
    /// Takes some steps, in which a new subgradient has this `weight` in the direction.
    fn climb(&mut self, core: &Problem, upper: f64, weight: f64) {
        let (mut value, subgradient) = evaluate(core, &self.centre);
        let mut failures = 0;
        self.blend(&subgradient, weight);
        for _ in 0..STEPS_A_PRICING {
            let moves = self
                .direction
                .iter()
                .zip(&self.centre)
                .filter(|&(&slope, &price)| slope > 0.0 || price > 0.0);
            let step = self.factor * (upper - value).max(1e-3 * upper)
                / moves.map(|(slope, _)| slope * slope).sum::<f64>().max(1e-9);
            let trial: Vec<f64> = self
                .centre
                .iter()
                .zip(&self.direction)
                .map(|(price, slope)| (price + step * slope).max(0.0))
                .collect();
            let (trial_value, subgradient) = evaluate(core, &trial);
            let agrees = subgradient.iter().zip(&self.direction).map(|(a, b)| a * b).sum::<f64>() > 0.0;
            self.blend(&subgradient, weight);
            failures = if trial_value > value { 0 } else { failures + 1 };
            if trial_value > value {
                (value, self.centre) = (trial_value, trial);
                self.factor = (self.factor * if agrees { 1.1 } else { 1.0 }).min(2.0);
            } else if failures % 15 == 0 {
                self.factor *= 0.66;
            }
        }
    }

    fn blend(&mut self, subgradient: &[f64], weight: f64) {
        self.direction
            .iter_mut()
            .zip(subgradient)
            .for_each(|(mean, slope)| *mean += weight * (slope - *mean));
    }
}

/// The Lagrangian value and a subgradient.
fn evaluate(problem: &Problem, multipliers: &[f64]) -> (f64, Vec<f64>) {
    let mut subgradient: Vec<f64> = problem.demands.iter().map(|&demand| demand.into()).collect();
    let mut value: f64 = multipliers.iter().zip(&subgradient).map(|(price, demand)| price * demand).sum();
    for column in 0..problem.columns() {
        let reduced_cost = problem.reduced_cost(column, multipliers);
        if reduced_cost < 0.0 {
            value += reduced_cost;
            problem.rows_of(column).for_each(|row| subgradient[row] -= 1.0);
        }
    }
    (value, subgradient)
}
