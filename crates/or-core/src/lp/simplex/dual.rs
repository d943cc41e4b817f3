//! The dual simplex method.
//!
//! Phase 1 solves the same problem within artificial boxes, whose optimum minimises the dual
//! infeasibility (Fourer, *Notes on the dual simplex method*, 1994). Whatever infeasibility is
//! left, or arises from rounding, is removed by shifting costs; the caller restores them.

use rand::RngExt;

use super::dual_pricing::DualPricing;
use super::dual_ratio::DualRatioTest;
use super::tableau::{Agreement, Basic, Tableau};
use super::tolerances::{PERTURBATION, STALL};
use super::{Budget, End, Program};
use crate::Random;
use crate::lp::Bounds;
use crate::lp::lu::Scattered;

/// What the dual simplex keeps between solves, to avoid allocating.
#[derive(Debug, Clone, Default)]
pub struct DualSpace {
    pricing: DualPricing,
    ratio_test: DualRatioTest,
    products: Scattered,
    flipped: Scattered,
}

pub struct Dual<'a, 'b> {
    tableau: &'a mut Tableau,
    program: &'a Program,
    space: &'a mut DualSpace,
    budget: &'a mut Budget<'b>,
    random: &'a mut Random,
    /// The objective under the working costs, and the value at which to stop.
    objective: f64,
    cutoff: f64,
    has_free: bool,
    is_perturbed: bool,
    stalled: usize,
}

enum Step {
    Pivoted,
    Refactorise,
    Done(End),
}

impl<'a, 'b> Dual<'a, 'b> {
    pub fn new(
        tableau: &'a mut Tableau,
        program: &'a Program,
        space: &'a mut DualSpace,
        budget: &'a mut Budget<'b>,
        random: &'a mut Random,
    ) -> Self {
        if space.products.values.len() != tableau.rows() {
            [space.products, space.flipped] = [(); 2].map(|()| Scattered::new(tableau.rows()));
        }
        let cutoff = f64::INFINITY;
        Self {
            tableau,
            program,
            space,
            budget,
            random,
            objective: 0.0,
            cutoff,
            has_free: false,
            is_perturbed: false,
            stalled: 0,
        }
    }

    /// Starts from computed values and reduced costs, and ends optimal for the working costs.
    pub fn solve(mut self, perturb: bool) -> End {
        if perturb {
            self.perturb();
            self.tableau.compute_reduced_costs();
        }
        if self.needs_phase_one() {
            self.set_bounds(artificial_box);
            let end = self.optimise();
            self.set_bounds(|bounds| bounds);
            if end == End::Stopped {
                return end;
            }
        }
        self.cutoff = self.budget.cutoff;
        self.optimise()
    }

    fn needs_phase_one(&self) -> bool {
        /// Shifting a cost by less than this is left to the primal simplex to undo.
        const SLIGHT: f64 = 1e-5;
        (0..self.tableau.bounds.len()).any(|variable| {
            self.tableau.attraction(variable) > SLIGHT && !is_boxed(self.tableau.bounds[variable])
        })
    }

    fn set_bounds(&mut self, change: fn(Bounds) -> Bounds) {
        let tableau = &mut *self.tableau;
        for (variable, &bounds) in self.program.bounds.iter().enumerate() {
            tableau.bounds[variable] = change(bounds);
            if !tableau.is_basic[variable] {
                tableau.place(variable, tableau.reduced_costs[variable] < 0.0);
            }
        }
        tableau.compute_values();
    }

    /// Moves each cost a little, in the direction that keeps its reduced cost feasible.
    fn perturb(&mut self) {
        let (tableau, structurals) = (&mut *self.tableau, self.program.structurals());
        let largest = self.program.costs.iter().fold(0.0, |largest, cost| cost.abs().max(largest));
        let base = PERTURBATION
            * tableau.tolerances.dual
            * if largest > 100.0 { largest.sqrt().sqrt() } else { largest.clamp(1.0, 3.0) };
        for variable in 0..tableau.costs.len() {
            let Bounds { lower, upper } = tableau.bounds[variable];
            let direction = match tableau.directions[variable] {
                0 if lower == upper || variable >= structurals => 0.0,
                0 if is_boxed(tableau.bounds[variable]) => tableau.costs[variable].signum(),
                0 => f64::from(lower.is_finite()) - f64::from(upper.is_finite()),
                direction => f64::from(direction),
            };
            tableau.costs[variable] +=
                direction * base * (1.0 + tableau.costs[variable].abs()) * self.random.random_range(1.0..2.0);
        }
        self.is_perturbed = true;
    }

    fn optimise(&mut self) -> End {
        loop {
            self.restore_feasibility();
            let step = loop {
                match self.iterate() {
                    Step::Pivoted if !self.tableau.is_worn() && self.stalled < STALL => {}
                    step => break step,
                }
            };
            self.space.pricing.save(self.tableau);
            if let Step::Done(end) = step {
                return end;
            }
            if std::mem::take(&mut self.stalled) >= STALL && !self.is_perturbed {
                self.perturb();
            }
            self.budget.singular_bases += usize::from(self.tableau.factorise(true));
            self.tableau.compute_reduced_costs();
            self.tableau.compute_values();
        }
    }

    /// Makes the basis dual feasible, by flipping boxed variables and shifting the costs of others.
    fn restore_feasibility(&mut self) {
        let tableau = &mut *self.tableau;
        let mut has_flipped = false;
        self.has_free = false;
        for variable in 0..tableau.bounds.len() {
            self.has_free |= tableau.is_free(variable) && !tableau.is_basic[variable];
            if tableau.attraction(variable) <= tableau.tolerances.dual {
                continue;
            }
            if is_boxed(tableau.bounds[variable]) {
                tableau.place(variable, tableau.directions[variable] > 0);
                has_flipped = true;
            } else {
                let wanted = f64::from(tableau.directions[variable])
                    * tableau.tolerances.dual
                    * self.random.random_range(1.0..2.0);
                tableau.costs[variable] +=
                    wanted - std::mem::replace(&mut tableau.reduced_costs[variable], wanted);
            }
        }
        if has_flipped {
            tableau.compute_values();
        }
        self.objective = tableau.objective();
        self.space.pricing.load(tableau);
    }

    fn iterate(&mut self) -> Step {
        if self.objective > self.cutoff && self.is_cut_off() {
            return Step::Done(End::Cutoff);
        }
        let Some(row) = self.choose_row() else { return Step::Done(End::Optimal) };
        if !self.budget.spend(self.tableau) {
            return Step::Done(End::Stopped);
        }
        let Basic { value, bounds, .. } = self.tableau.basics[row];
        let target = if value > bounds.upper { bounds.upper } else { bounds.lower };
        self.tableau.compute_pivot_row();
        let Some(entering) = self.space.ratio_test.run(self.tableau, value - target, self.has_free) else {
            return self.dual_ray(value - target);
        };
        self.tableau.compute_column(entering);
        let by_row = self.tableau.matrix.dot(entering, &self.tableau.inverse_row.values);
        match self.tableau.compare_pivots(by_row, self.tableau.column.values[row]) {
            Agreement::Good => self.pivot(row, entering, target, value > target),
            Agreement::Refuse => self.space.pricing.pass_over(row),
            Agreement::Refactorise => return Step::Refactorise,
        }
        Step::Pivoted
    }

    /// The leaving row, with its row of the inverse computed.
    fn choose_row(&mut self) -> Option<usize> {
        loop {
            let row = self.space.pricing.choose()?;
            self.tableau.compute_inverse_row(row);
            if self.space.pricing.correct_weight(row, self.tableau.inverse_row.squared_norm()) {
                return Some(row);
            }
        }
    }

    /// No variable can enter. That proves infeasibility unless small pivots were passed over
    /// because the factors had been updated.
    fn dual_ray(&self, excess: f64) -> Step {
        let tableau = &*self.tableau;
        let helps = |&(variable, value): &(u32, f64)| {
            let size = excess.signum() * value * f64::from(tableau.directions[variable as usize]);
            (if tableau.is_free(variable as usize) { value.abs() } else { size }) > tableau.tolerances.pivot
        };
        if tableau.factors.updates() > 0
            && (self.budget.confirms || excess.abs() < 1e-4 || tableau.pivot_row.iter().any(helps))
        {
            return Step::Refactorise;
        }
        Step::Done(End::Infeasible(
            tableau.inverse_row.values.iter().map(|value| -excess.signum() * value).collect(),
        ))
    }

    /// Whether the current duals bound the objective above the cutoff under the true costs too.
    fn is_cut_off(&mut self) -> bool {
        let bound = self.program.lagrangian_bound(self.tableau);
        self.cutoff += (self.objective - bound).clamp(0.0, f64::MAX);
        bound > self.budget.cutoff
    }

    fn pivot(&mut self, row: usize, entering: usize, target: f64, leaves_at_upper: bool) {
        let pivot = self.tableau.column.values[row];
        let mut dual_step = self.tableau.reduced_costs[entering] / pivot;
        if (dual_step > 0.0) != leaves_at_upper {
            // The reduced cost is just on the wrong side, and a step backwards could cycle.
            self.tableau.costs[entering] -= std::mem::take(&mut self.tableau.reduced_costs[entering]);
            dual_step = 0.0;
        } else if dual_step != 0.0 {
            self.flip_bounds();
        }
        self.stalled = if dual_step.abs() < 1e-12 && !self.is_perturbed { self.stalled + 1 } else { 0 };
        let (tableau, space) = (&mut *self.tableau, &mut *self.space);
        space.products.copy_from(&tableau.inverse_row);
        tableau.factors.solve(&mut space.products);
        space.pricing.update_weights(tableau, row, &space.products.values);

        let primal_step = (tableau.basics[row].value - target) / pivot;
        self.objective += tableau.reduced_costs[entering] * primal_step;
        for at in 0..tableau.column.nonzeros.len() {
            let other = tableau.column.nonzeros[at] as usize;
            tableau.basics[other].value -= primal_step * tableau.column.values[other];
            space.pricing.refresh(tableau, other);
        }
        tableau.move_duals(dual_step);
        tableau.exchange(entering, tableau.values[entering] + primal_step, row, leaves_at_upper, dual_step);
        space.pricing.refresh(tableau, row);
    }

    fn flip_bounds(&mut self) {
        let (tableau, space) = (&mut *self.tableau, &mut *self.space);
        if space.ratio_test.flips().next().is_none() {
            return;
        }
        space.flipped.clear();
        for variable in space.ratio_test.flips() {
            let before = tableau.values[variable];
            tableau.place(variable, tableau.directions[variable] > 0);
            let change = tableau.values[variable] - before;
            tableau.matrix.add_column_to(variable, change, &mut space.flipped);
            self.objective += tableau.reduced_costs[variable] * change;
        }
        tableau.factors.solve(&mut space.flipped);
        for (row, change) in space.flipped.iter() {
            tableau.basics[row].value -= change;
            space.pricing.refresh(tableau, row);
        }
    }
}

fn is_boxed(bounds: Bounds) -> bool {
    (bounds.upper - bounds.lower).is_finite()
}

/// The bounds of phase 1. A free variable gets a wide box, which draws it into the basis.
fn artificial_box(bounds: Bounds) -> Bounds {
    let (lower, upper) = match (bounds.lower.is_finite(), bounds.upper.is_finite()) {
        (true, true) => (0.0, 0.0),
        (true, false) => (0.0, 1.0),
        (false, true) => (-1.0, 0.0),
        (false, false) => (-1000.0, 1000.0),
    };
    Bounds { lower, upper }
}
