//! Sensitivity analysis: how far one cost or one bound can move before the basis must change.

use super::simplex::{Simplex, Tableau};
use super::{BasisStatus, Bounds, Model, Solution};
use crate::Control;

/// The ranges within which an optimal basis stays optimal, each with all else unchanged.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Ranging {
    /// For each variable, the range of its cost. Within it the values stay the same.
    pub costs: Vec<Bounds>,
    /// For each constraint, the range of its binding bound, within which the duals stay the same.
    /// If none binds, it is the range of the nearer bound.
    pub right_hand_sides: Vec<Bounds>,
}

impl Solution {
    /// The ranging of this solution of `model`. It takes one solve with the factors for each
    /// constraint, and gives `None` if `control` stops it.
    pub fn ranging(&self, model: &Model, control: &Control) -> Option<Ranging> {
        let control = control.start();
        let mut simplex = Simplex::new(model, true);
        simplex.set_statuses(&[&self.basis.variables[..], &self.basis.constraints].concat());
        simplex.evaluate(true);
        let (program, tableau) = (&simplex.program, &mut simplex.tableau);
        let (structurals, point) = (program.structurals(), tableau.point());
        let around = |centre: f64, change: Bounds| Bounds {
            lower: centre + change.lower,
            upper: centre + change.upper,
        };

        let mut changes: Vec<Bounds> =
            (0..structurals).map(|variable| narrowed(ANY, tableau, variable, -1.0)).collect();
        const VARIABLE_NANOSECONDS: f64 = 5.0;
        let mut right_hand_sides = Vec::new();
        for row in 0..tableau.rows() {
            control.spend(structurals + tableau.rows(), VARIABLE_NANOSECONDS);
            if control.should_stop() {
                return None;
            }
            if let Some(change) = changes.get_mut(tableau.basics[row].variable) {
                tableau.compute_inverse_row(row);
                tableau.compute_pivot_row();
                *change = tableau.pivot_row.iter().fold(ANY, |range, &(variable, value)| {
                    narrowed(range, tableau, variable as usize, value)
                });
            }
            let logical = structurals + row;
            right_hand_sides.push(
                around(point[logical], bound_change(tableau, logical, point[logical]))
                    .times(program.scale(logical)),
            );
        }
        let cost = |(variable, change): (usize, Bounds)| {
            around(model.costs[variable], change.times(program.cost_scale / program.scale(variable)))
        };
        Some(Ranging { costs: changes.into_iter().enumerate().map(cost).collect(), right_hand_sides })
    }
}

const ANY: Bounds = Bounds { lower: f64::NEG_INFINITY, upper: f64::INFINITY };
const NOISE: f64 = 1e-11;

/// The part of `range` for which `value - change * rate` stays within `bounds`. It includes 0.
fn keeping_within(range: Bounds, value: f64, rate: f64, bounds: Bounds) -> Bounds {
    if rate.abs() < NOISE {
        return range;
    }
    let allowed = Bounds { lower: (bounds.lower - value).min(0.0), upper: (bounds.upper - value).max(0.0) }
        .times(-1.0 / rate);
    Bounds { lower: range.lower.max(allowed.lower), upper: range.upper.min(allowed.upper) }
}

/// The part of `range` in which the reduced cost of `variable`, falling at `rate`, keeps its sign.
fn narrowed(range: Bounds, tableau: &Tableau, variable: usize, rate: f64) -> Bounds {
    let allowed = match tableau.directions[variable] {
        1 => Bounds { lower: 0.0, ..ANY },
        -1 => Bounds { upper: 0.0, ..ANY },
        _ if tableau.status(variable) == BasisStatus::Free => Bounds::equal(0.0),
        _ => ANY,
    };
    keeping_within(range, tableau.reduced_costs[variable], rate, allowed)
}

/// How far from `value`, the activity of `logical`, its bound may lie.
fn bound_change(tableau: &mut Tableau, logical: usize, value: f64) -> Bounds {
    let Bounds { lower, upper } = tableau.bounds[logical];
    let own = match tableau.directions[logical] {
        _ if !tableau.is_basic[logical] && lower == upper => ANY,
        1 => Bounds { upper: upper - value, ..ANY },
        -1 => Bounds { lower: lower - value, ..ANY },
        _ if lower == upper => return Bounds::equal(0.0),
        _ if upper - value < value - lower => return Bounds { lower: 0.0, ..ANY },
        _ => return Bounds { upper: 0.0, ..ANY },
    };
    tableau.compute_column(logical);
    tableau.column.iter().fold(own, |range, (row, rate)| {
        keeping_within(range, tableau.basics[row].value, rate, tableau.basics[row].bounds)
    })
}
