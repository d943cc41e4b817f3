//! The primal simplex method with Devex pricing and Harris's ratio test (*Mathematical
//! Programming* 5, 1973).
//!
//! In phase 1 an infeasible variable is confined to the wrong side of its bound and costs its
//! distance from it, until it gets there. Bounds that rounding or perturbation has passed are
//! shifted; the caller restores them.

use rand::RngExt;

use super::tableau::{Agreement, Tableau};
use super::tolerances::{PERTURBATION, STALL};
use super::{Budget, End, Program};
use crate::Random;
use crate::lp::Bounds;

/// A Devex weight that has grown this many times too large starts a new reference frame.
const WEIGHT_DRIFT: f64 = 9.0;

pub struct Primal<'a, 'b> {
    tableau: &'a mut Tableau,
    program: &'a Program,
    budget: &'a mut Budget<'b>,
    random: &'a mut Random,
    weights: Vec<f64>,
    is_reference: Vec<bool>,
    bad_weights: usize,
    /// The number of variables that phase 1 still confines; `None` in phase 2.
    confined: Option<usize>,
    stalled: usize,
}

enum Step {
    Moved,
    Refactorise,
    Done(End),
}

/// What stops the entering variable.
enum Block {
    OwnBound,
    Row(usize),
    Nothing,
}

impl<'a, 'b> Primal<'a, 'b> {
    pub fn new(
        tableau: &'a mut Tableau,
        program: &'a Program,
        budget: &'a mut Budget<'b>,
        random: &'a mut Random,
    ) -> Self {
        let (weights, is_reference) = Default::default();
        Self {
            tableau,
            program,
            budget,
            random,
            weights,
            is_reference,
            bad_weights: 0,
            confined: None,
            stalled: 0,
        }
    }

    /// Starts from computed values and reduced costs, and ends optimal for the working bounds.
    pub fn solve(mut self) -> End {
        self.reset_weights();
        if !self.tableau.is_primal_feasible() {
            self.confine_infeasible();
            match self.optimise() {
                End::Optimal if self.confined == Some(0) && self.tableau.is_primal_feasible() => {}
                End::Optimal if self.confined != Some(0) && !self.is_nearly_feasible() => {
                    self.tableau.compute_reduced_costs();
                    return End::Infeasible(self.tableau.scratch.values.iter().map(|dual| -dual).collect());
                }
                End::Stopped => return End::Stopped,
                _ => return End::Optimal,
            }
            self.confined = None;
            self.tableau.costs.clone_from(&self.program.costs);
            self.tableau.compute_reduced_costs();
        }
        self.optimise()
    }

    fn is_nearly_feasible(&self) -> bool {
        let slack = 100.0 * self.tableau.tolerances.primal;
        self.tableau
            .basics
            .iter()
            .all(|basic| self.program.bounds[basic.variable].violation(basic.value) <= slack)
    }

    fn confine_infeasible(&mut self) {
        let tableau = &mut *self.tableau;
        tableau.costs.fill(0.0);
        let mut count = 0;
        for basic in tableau
            .basics
            .iter_mut()
            .filter(|basic| basic.bounds.violation(basic.value) > tableau.tolerances.primal)
        {
            (basic.bounds, tableau.costs[basic.variable]) = match basic.value < basic.bounds.lower {
                true => (Bounds { lower: f64::NEG_INFINITY, upper: basic.bounds.lower }, -1.0),
                false => (Bounds { lower: basic.bounds.upper, upper: f64::INFINITY }, 1.0),
            };
            tableau.bounds[basic.variable] = basic.bounds;
            count += 1;
        }
        self.confined = Some(count);
        tableau.compute_reduced_costs();
    }

    /// Gives a confined variable that has left the basis its own bounds again.
    fn release(&mut self, variable: usize) {
        let tableau = &mut *self.tableau;
        if let Some(count) = self.confined.as_mut().filter(|_| tableau.costs[variable] != 0.0) {
            let (cost, value, own) = (
                std::mem::take(&mut tableau.costs[variable]),
                tableau.values[variable],
                self.program.bounds[variable],
            );
            tableau.bounds[variable] = match cost > 0.0 {
                _ if own.lower == own.upper => Bounds::equal(value),
                true => Bounds { lower: own.lower.min(value), upper: value },
                false => Bounds { lower: value, upper: own.upper.max(value) },
            };
            tableau.reduced_costs[variable] -= cost;
            tableau.place(variable, cost > 0.0);
            *count -= 1;
        }
    }

    fn reset_weights(&mut self) {
        self.weights = vec![1.0; self.tableau.is_basic.len()];
        self.is_reference = self.tableau.is_basic.iter().map(|is_basic| !is_basic).collect();
        self.bad_weights = 0;
    }

    fn optimise(&mut self) -> End {
        loop {
            match self.iterate() {
                Step::Done(end) => return end,
                Step::Moved if !self.tableau.is_worn() => continue,
                Step::Moved | Step::Refactorise => {}
            }
            let was_singular = self.tableau.factorise(true);
            self.tableau.compute_values();
            self.tableau.compute_reduced_costs();
            if was_singular {
                self.budget.singular_bases += 1;
                self.confined = self.confined.and(Some(0));
                return End::Optimal;
            }
        }
    }

    fn iterate(&mut self) -> Step {
        let Some(entering) = self.choose_entering().filter(|_| self.confined != Some(0)) else {
            return Step::Done(End::Optimal);
        };
        if !self.budget.spend(self.tableau) {
            return Step::Done(End::Stopped);
        }
        if self.stalled >= STALL {
            self.perturb();
        }
        let sign = -self.tableau.reduced_costs[entering].signum();
        self.tableau.compute_column(entering);
        match self.ratio_test(entering, sign) {
            Block::Nothing if self.tableau.factors.updates() > 0 => Step::Refactorise,
            Block::Nothing => Step::Done(End::Unbounded(self.ray(entering, sign))),
            Block::OwnBound => {
                let before = self.tableau.values[entering];
                self.tableau.place(entering, sign > 0.0);
                self.tableau.move_basics(self.tableau.values[entering] - before);
                Step::Moved
            }
            Block::Row(row) => self.pivot(entering, sign, row),
        }
    }

    fn choose_entering(&self) -> Option<usize> {
        let (tableau, mut chosen, mut best) = (&*self.tableau, None, 0.0);
        for (variable, (&reduced_cost, &weight)) in
            tableau.reduced_costs.iter().zip(&self.weights).enumerate()
        {
            let is_wrong_way = f64::from(tableau.directions[variable]) * reduced_cost > 0.0;
            if !is_wrong_way & (reduced_cost * reduced_cost > best * weight)
                && tableau.attraction(variable) > tableau.tolerances.dual
            {
                (chosen, best) = (Some(variable), reduced_cost * reduced_cost / weight);
            }
        }
        chosen
    }

    /// Widens the bounds of the basic variables, so that ties in the ratio test become rare.
    fn perturb(&mut self) {
        let tableau = &mut *self.tableau;
        for basic in &mut tableau.basics {
            let mut margin = |bound: f64| {
                PERTURBATION
                    * tableau.tolerances.primal
                    * (1.0 + bound.abs())
                    * self.random.random_range(1.0..2.0)
            };
            let Bounds { lower, upper } = basic.bounds;
            basic.bounds = Bounds { lower: lower - margin(lower), upper: upper + margin(upper) };
            tableau.bounds[basic.variable] = basic.bounds;
        }
        self.stalled = 0;
    }

    fn ratio_test(&self, entering: usize, sign: f64) -> Block {
        let tableau = &*self.tableau;
        let smallest = tableau.tolerances.pivot_after(tableau.factors.updates());
        let rooms = || {
            tableau.column.iter().filter(|(_, value)| value.abs() > smallest).map(|(row, value)| {
                let basic = &tableau.basics[row];
                (
                    row,
                    value.abs(),
                    if sign * value > 0.0 {
                        basic.value - basic.bounds.lower
                    } else {
                        basic.bounds.upper - basic.value
                    },
                )
            })
        };
        let longest = rooms()
            .map(|(_, size, room)| (room.max(0.0) + tableau.tolerances.primal) / size)
            .fold(f64::INFINITY, f64::min);
        let range = tableau.bounds[entering].upper - tableau.bounds[entering].lower;
        if range <= longest {
            return if range.is_finite() { Block::OwnBound } else { Block::Nothing };
        }
        let blocking = rooms().filter(|&(_, size, room)| room / size <= longest);
        blocking.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Block::Nothing, |(row, ..)| Block::Row(row))
    }

    fn pivot(&mut self, entering: usize, sign: f64, row: usize) -> Step {
        let tableau = &mut *self.tableau;
        let pivot = tableau.column.values[row];
        tableau.compute_inverse_row(row);
        match tableau.compare_pivots(tableau.matrix.dot(entering, &tableau.inverse_row.values), pivot) {
            Agreement::Good => tableau.compute_pivot_row(),
            Agreement::Refactorise => return Step::Refactorise,
            Agreement::Refuse => {
                tableau.reduced_costs[entering] = 0.0;
                return Step::Moved;
            }
        }
        let (basic, leaves_at_upper) = (tableau.basics[row], sign * pivot < 0.0);
        let bounds = &mut tableau.bounds[basic.variable];
        // A variable that is already past its bound takes the bound with it: no step goes backwards.
        let target =
            if leaves_at_upper { bounds.upper.max(basic.value) } else { bounds.lower.min(basic.value) };
        *bounds = match leaves_at_upper {
            _ if self.program.is_fixed(basic.variable) => Bounds::equal(target),
            true => Bounds { upper: target, ..*bounds },
            false => Bounds { lower: target, ..*bounds },
        };
        let (step, dual_step) = ((basic.value - target) / pivot, tableau.reduced_costs[entering] / pivot);
        self.stalled = if step.abs() < 1e-11 { self.stalled + 1 } else { 0 };
        self.update_weights(entering, basic.variable, pivot);
        self.tableau.move_basics(step);
        self.tableau.move_duals(dual_step);
        self.tableau.exchange(
            entering,
            self.tableau.values[entering] + step,
            row,
            leaves_at_upper,
            dual_step,
        );
        self.release(basic.variable);
        if self.bad_weights > 3 {
            self.reset_weights();
        }
        Step::Moved
    }

    fn update_weights(&mut self, entering: usize, leaving: usize, pivot: f64) {
        let tableau = &*self.tableau;
        let in_frame = |(row, value): (usize, f64)| {
            f64::from(self.is_reference[tableau.basics[row].variable]) * value * value
        };
        let weight = (f64::from(self.is_reference[entering])
            + tableau.column.iter().map(in_frame).sum::<f64>())
        .max(1.0);
        self.bad_weights += usize::from(self.weights[entering] > WEIGHT_DRIFT * weight);
        let scale = weight / (pivot * pivot);
        for &(variable, value) in &tableau.pivot_row {
            let (weight, candidate) = (&mut self.weights[variable as usize], scale * value * value);
            *weight = if candidate > *weight { candidate } else { *weight };
        }
        self.weights[leaving] = scale.max(1.0);
    }

    fn ray(&self, entering: usize, sign: f64) -> Vec<f64> {
        let mut ray = vec![0.0; self.tableau.values.len()];
        ray[entering] = sign;
        self.tableau
            .column
            .iter()
            .for_each(|(row, value)| ray[self.tableau.basics[row].variable] = -sign * value);
        ray
    }
}
