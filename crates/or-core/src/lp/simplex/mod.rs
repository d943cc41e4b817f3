//! The revised simplex method on `minimise c x` with `A x - s = 0` and bounds on `x` and `s`.
//!
//! [`Simplex`] follows a [`Model`] through changes and keeps its basis. The dual and the primal
//! method each may end with perturbed costs or bounds, so [`Simplex::solve`] restores the true ones
//! and hands over to the other method until the basis is optimal as it stands.

mod dual;
mod dual_pricing;
mod dual_ratio;
mod matrix;
mod primal;
mod program;
mod scaling;
mod tableau;
mod tolerances;

pub use program::Program;
pub use tableau::Tableau;
pub use tolerances::Tolerances;

use super::model::retain_numbered;
use super::{BasisStatus, Bounds, Method, Model};
use crate::{Control, Random};
use dual::{Dual, DualSpace};
use primal::Primal;

/// How a solve ended. Vectors are in the scaled space.
#[derive(Debug, Clone, PartialEq)]
pub enum End {
    Optimal,
    /// With row multipliers `y` for which `y (A x - s)` is positive throughout the bounds.
    Infeasible(Vec<f64>),
    /// With a direction for all variables.
    Unbounded(Vec<f64>),
    Cutoff,
    Stopped,
    /// Rounding kept it from settling.
    Failed,
}

/// The limits of one solve, and its count of work.
pub struct Budget<'a> {
    pub control: &'a Control,
    pub iterations: u64,
    pub most_iterations: u64,
    /// The dual method stops once the scaled objective is sure to exceed this.
    pub cutoff: f64,
    /// Whether to refactorise before declaring a result.
    pub confirms: bool,
    singular_bases: usize,
}

impl<'a> Budget<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self {
            control,
            iterations: 0,
            most_iterations: u64::MAX,
            cutoff: f64::INFINITY,
            confirms: true,
            singular_bases: 0,
        }
    }

    /// Counts an iteration, if another is allowed. Its work is judged by the vectors of the last.
    fn spend(&mut self, tableau: &Tableau) -> bool {
        const BETWEEN_CHECKS: u64 = 32;
        /// An iteration takes as long as this many entries, however sparse it is.
        const OVERHEAD: usize = 30;
        const ENTRY_NANOSECONDS: f64 = 35.0;
        let entries =
            tableau.pivot_row.len() + tableau.column.nonzeros.len() + tableau.inverse_row.nonzeros.len();
        self.control.spend(OVERHEAD + entries, ENTRY_NANOSECONDS);
        let is_allowed = self.iterations < self.most_iterations
            && self.singular_bases < Self::MOST_SINGULAR_BASES
            && !(self.iterations.is_multiple_of(BETWEEN_CHECKS) && self.control.should_stop());
        self.iterations += u64::from(is_allowed);
        is_allowed
    }

    const MOST_SINGULAR_BASES: usize = 30;
}

#[derive(Debug, Clone)]
pub struct Simplex {
    pub program: Program,
    pub tableau: Tableau,
    is_scaled: bool,
    /// How many of the model's entries the matrix holds.
    entries_read: usize,
    /// Whether the basis is still the first, of logical variables.
    is_cold: bool,
    dual_space: DualSpace,
    random: Random,
}

impl Simplex {
    pub fn new(model: &Model, is_scaled: bool) -> Self {
        let (program, tableau, dual_space) = Default::default();
        let mut simplex = Self {
            program,
            tableau,
            is_scaled,
            entries_read: 0,
            is_cold: true,
            dual_space,
            random: Control::default().random(0),
        };
        simplex.follow(model);
        simplex
    }

    /// Takes over the model's bounds and costs, and any rows and columns that it has gained.
    /// New columns are nonbasic and new rows basic.
    pub fn follow(&mut self, model: &Model) {
        let (old_columns, old_rows) = (self.program.structurals(), self.program.row_scales.len());
        let (new_columns, new_rows) = (model.costs.len() - old_columns, model.rows.len() - old_rows);
        if new_columns + new_rows > 0 {
            self.extend_matrix(model, old_columns, old_rows);
            let tableau = &mut self.tableau;
            fn widen<T: Clone>(items: &mut Vec<T>, at: usize, counts: (usize, usize), fillers: (T, T)) {
                items.splice(at..at, std::iter::repeat_n(fillers.0, counts.0));
                items.resize(items.len() + counts.1, fillers.1);
            }
            let counts = (new_columns, new_rows);
            widen(&mut tableau.is_basic, old_columns, counts, (false, true));
            widen(&mut tableau.directions, old_columns, counts, (0, 0));
            widen(&mut tableau.values, old_columns, counts, (0.0, 0.0));
            widen(&mut tableau.reduced_costs, old_columns, counts, (0.0, 0.0));
            widen(&mut tableau.weights, old_columns, counts, (1.0, 1.0));
            tableau
                .basics
                .iter_mut()
                .filter(|basic| basic.variable >= old_columns)
                .for_each(|basic| basic.variable += new_columns);
            (tableau.has_factors, tableau.has_rows) = (tableau.has_factors && new_rows == 0, false);
        }
        self.program.read(model, self.is_scaled);
        self.restore();
    }

    fn extend_matrix(&mut self, model: &Model, old_columns: usize, old_rows: usize) {
        let (program, columns) = (&mut self.program, &mut self.tableau.matrix.columns);
        if model.rows.len() > old_rows {
            (program.column_scales, program.row_scales) = if self.is_scaled {
                scaling::scales(model)
            } else {
                (vec![1.0; model.costs.len()], vec![1.0; model.rows.len()])
            };
            columns.clear();
            for (variable, scale) in model.variables().zip(&program.column_scales) {
                columns.push(
                    model
                        .column(variable)
                        .map(|(row, value)| (row.0, value * scale / program.row_scales[row.index()])),
                );
            }
            self.tableau.has_factors = false;
        } else {
            // With no new rows, the new entries are those of the new columns, in order.
            let mut entries = &model.entries[self.entries_read..];
            for column in old_columns..model.costs.len() {
                let own = entries
                    .split_off(..entries.iter().take_while(|entry| entry.1 as usize == column).count())
                    .unwrap_or_default();
                let own =
                    || own.iter().map(|&(row, _, value)| (row, value / program.row_scales[row as usize]));
                let largest = own().map(|(_, value)| value.abs()).fold(0.0, f64::max);
                let scale = if self.is_scaled && !(0.2..=5.0).contains(&largest) {
                    scaling::column_scale(largest)
                } else {
                    1.0
                };
                columns.push(own().map(|(row, value)| (row, value * scale)));
                program.column_scales.push(scale);
            }
        }
        self.entries_read = model.entries.len();
    }

    /// Drops the columns that have no new index, as the model just has.
    pub fn renumber_columns(&mut self, model: &Model, new_index: &[Option<u32>]) {
        let tableau = &mut self.tableau;
        let old = std::mem::take(&mut tableau.matrix.columns);
        (0..old.len())
            .filter(|&column| new_index[column].is_some())
            .for_each(|column| tableau.matrix.columns.push(old.of(column).iter().copied()));
        retain_numbered(&mut self.program.column_scales, new_index);
        retain_numbered(&mut tableau.is_basic, new_index);
        retain_numbered(&mut tableau.directions, new_index);
        retain_numbered(&mut tableau.values, new_index);
        retain_numbered(&mut tableau.reduced_costs, new_index);
        retain_numbered(&mut tableau.weights, new_index);
        (tableau.has_factors, tableau.has_rows, self.entries_read) = (false, false, model.entries.len());
        self.follow(model);
    }

    /// Changes the bounds of one variable, given in the model's units, until the next `follow`.
    pub fn set_bounds(&mut self, variable: usize, bounds: Bounds) {
        self.program.bounds[variable] = bounds.times(1.0 / self.program.scale(variable));
    }

    pub fn statuses(&self) -> Vec<BasisStatus> {
        (0..self.tableau.is_basic.len()).map(|variable| self.tableau.status(variable)).collect()
    }

    pub fn set_statuses(&mut self, statuses: &[BasisStatus]) {
        self.tableau.set_statuses(statuses.iter().copied());
        self.is_cold = false;
    }

    /// Returns to the true bounds and costs. A nonbasic variable stays on its side.
    fn restore(&mut self) {
        let tableau = &mut self.tableau;
        tableau.bounds.clone_from(&self.program.bounds);
        tableau.costs.clone_from(&self.program.costs);
        for variable in 0..tableau.bounds.len() {
            if !tableau.is_basic[variable] {
                let direction = tableau.directions[variable];
                tableau.place(
                    variable,
                    direction < 0 || (direction == 0 && tableau.reduced_costs[variable] < 0.0),
                );
            }
        }
    }

    /// Computes the values and reduced costs of the current basis for the true problem.
    pub fn evaluate(&mut self, afresh: bool) {
        self.restore();
        self.tableau.factorise(afresh);
        self.tableau.compute_values();
        self.tableau.compute_reduced_costs();
    }

    pub fn solve(&mut self, method: Method, budget: &mut Budget<'_>) -> End {
        const MOST_ROUNDS: usize = 12;
        /// For each variable and coefficient.
        const START_NANOSECONDS: f64 = 12.0;
        if self.program.bounds.iter().any(|bounds| bounds.lower > bounds.upper) {
            return End::Infeasible(vec![0.0; self.tableau.rows()]);
        }
        // Far more iterations than any problem needs: this only ends a cycle.
        let (allowed, patience) = (budget.most_iterations, 20_000 + 200 * self.tableau.is_basic.len() as u64);
        budget.most_iterations = allowed.min(budget.iterations.saturating_add(patience));
        budget.singular_bases = 0;
        budget.control.spend(self.tableau.is_basic.len() + self.entries_read, START_NANOSECONDS);
        let is_cold = std::mem::take(&mut self.is_cold);
        let end = (0..MOST_ROUNDS).find_map(|round| {
            self.evaluate(round > 1 || (round == 1 && budget.confirms));
            let is_feasible = self.tableau.is_primal_feasible();
            if is_feasible
                && self.tableau.is_dual_feasible()
                && !(budget.confirms && self.tableau.factors.updates() > 0)
            {
                return Some(End::Optimal);
            }
            let use_primal = match method {
                Method::Primal if round == 0 => true,
                Method::Dual if round == 0 => false,
                _ => is_feasible && !(is_cold && round == 0),
            };
            let end = if use_primal {
                Primal::new(&mut self.tableau, &self.program, budget, &mut self.random).solve()
            } else {
                Dual::new(&mut self.tableau, &self.program, &mut self.dual_space, budget, &mut self.random)
                    .solve(is_cold && round == 0)
            };
            Some(end).filter(|end| *end != End::Optimal)
        });
        budget.most_iterations = allowed;
        match end {
            Some(End::Stopped) if budget.iterations < allowed && !budget.control.should_stop() => End::Failed,
            end => end.unwrap_or(End::Failed),
        }
    }

    /// The value of each structural variable, in the model's units.
    pub fn values(&self) -> Vec<f64> {
        self.tableau
            .point()
            .iter()
            .zip(&self.program.column_scales)
            .map(|(value, scale)| value * scale + 0.0)
            .collect()
    }

    /// The reduced cost of each structural variable and then each row's dual, in the model's units.
    pub fn reduced_costs(&self) -> Vec<f64> {
        let scales = self.program.column_scales.iter().chain(&self.program.row_scales);
        self.tableau
            .reduced_costs
            .iter()
            .zip(scales)
            .map(|(cost, scale)| cost * self.program.cost_scale / scale + 0.0)
            .collect()
    }
}
