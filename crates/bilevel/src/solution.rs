//! A point that the follower would really choose, and the check that it would.

use std::ops::Index;

use or_core::lp::{self, Bounds, Constraint, Item, Variable};
use or_core::{Control, Invalid, Violation};

use crate::follower::{self, Follower, Levels};
use crate::{Level, Problem};

/// By how much the follower may be able to improve, beside the sizes of its objective's terms.
const TOLERANCE: f64 = 1e-7;
/// The most slack of a limit that has a price, beside the sizes of its terms.
const TIGHT: f64 = 1e-6;

/// The decisions of both levels. Index it by a [`Variable`] for that variable's value.
///
/// A dual or reduced cost is the rate at which the follower's objective changes with the bound that
/// is binding. It is 0 for the leader's constraints and variables.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Solution {
    values: Vec<f64>,
    objective: f64,
    follower_objective: f64,
    duals: Vec<f64>,
    reduced_costs: Vec<f64>,
}

impl Solution {
    /// Accepts `values`, one for each variable, if they meet every constraint and the follower can
    /// do no better. The follower's program is solved afresh, so any solver's answer can be checked.
    pub fn checked(problem: &Problem, values: &[f64], control: &Control) -> Result<Self, Violation> {
        let (model, sign) = (problem.model(), problem.follower_sense().sign());
        model.check_point(values)?;
        let unusable = |error: Invalid| Violation::new(error.to_string());
        let follower = Follower::new(problem).map_err(unusable)?;
        let best = match program_at(problem, &follower, values).map_err(unusable)?.solve(control) {
            lp::Outcome::Optimal(best) => best,
            other => {
                return Err(Violation::new(format!("the follower's program ends as {}", other.status())));
            }
        };
        let terms = || problem.follower_variables().map(|(variable, cost)| cost * values[variable.index()]);
        let (follower_objective, size) = (terms().sum::<f64>() + 0.0, terms().map(f64::abs).sum::<f64>());
        let unit = problem.follower_variables().map(|(_, cost)| cost.abs()).fold(0.0, f64::max);
        Violation::unless(sign * follower_objective - best.objective() <= TOLERANCE * (size + unit), || {
            format!(
                "the follower can reach {} instead of {follower_objective}",
                sign * best.objective() + 0.0
            )
        })?;
        let (mut duals, mut reduced_costs) = (vec![0.0; model.constraints().len()], vec![0.0; values.len()]);
        let (levels, prices) = (Levels::new(model, values), Prices::new(&follower.program, &best, unit));
        for link in &follower.links {
            // The totals alone would let a large cost hide a small one.
            let (price, (level, size)) = (prices.of(link.own), levels.of(link.whole));
            let slack = if price > 0.0 { level - link.bounds.lower } else { link.bounds.upper - level };
            let (slot, name) = match link.whole {
                Item::Variable(variable) => (&mut reduced_costs[variable.index()], model.name(variable)),
                Item::Constraint(row) => (&mut duals[row.index()], model.constraint_name(row)),
            };
            Violation::unless(price == 0.0 || slack <= TIGHT * (1.0 + size), || {
                format!("the follower gains by moving {name} to its limit")
            })?;
            *slot = sign * price + 0.0;
        }
        let objective = model.objective(values);
        Ok(Self { values: values.to_vec(), objective, follower_objective, duals, reduced_costs })
    }

    /// The leader's objective, with its constant.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// The follower's objective.
    pub fn follower_objective(&self) -> f64 {
        self.follower_objective
    }

    /// The value of each variable.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The follower's dual of a constraint.
    pub fn follower_dual(&self, constraint: Constraint) -> f64 {
        self.duals[constraint.index()]
    }

    /// The follower's reduced cost of a variable.
    pub fn follower_reduced_cost(&self, variable: Variable) -> f64 {
        self.reduced_costs[variable.index()]
    }

    /// Checks on `problem` that the point is feasible, is optimal for the follower, and has the
    /// stated objective. That no point is better for the leader rests on the search.
    pub fn verify(&self, problem: &Problem) -> Result<(), Violation> {
        let objective = Self::checked(problem, &self.values, &Control::default())?.objective;
        Violation::unless(objective == self.objective, || format!("the objective is {objective}"))
    }
}

impl Index<Variable> for Solution {
    type Output = f64;

    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.index()]
    }
}

/// The follower's program with the leader's part of `values` fixed. Its limits stretch to hold the
/// follower's part, which may pass them by rounding.
fn program_at(problem: &Problem, follower: &Follower, values: &[f64]) -> Result<lp::Solver, Invalid> {
    let model = problem.model();
    let of_leader = |variable: Variable| match problem.level(variable) {
        Level::Leader => values[variable.index()],
        Level::Follower => 0.0,
    };
    let (activities, fixed) =
        (model.activities(values), model.activities(&model.variables().map(of_leader).collect::<Vec<_>>()));
    let mut solver = lp::Solver::new(follower.program.clone());
    for link in &follower.links {
        let (level, shift) = match link.whole {
            Item::Variable(variable) => (values[variable.index()], 0.0),
            Item::Constraint(row) => (activities[row.index()], fixed[row.index()]),
        };
        let (lower, upper) = (link.bounds.lower.min(level) - shift, link.bounds.upper.max(level) - shift);
        follower::set_bounds(&mut solver, link.own, Bounds { lower, upper })?;
    }
    Ok(solver)
}

/// The follower's duals and reduced costs, without those that are only rounding.
struct Prices {
    duals: Vec<f64>,
    reduced_costs: Vec<f64>,
}

impl Prices {
    /// A price counts if it makes a difference to some variable's reduced cost. `unit` is the largest cost.
    fn new(program: &lp::Model, best: &lp::Solution, unit: f64) -> Self {
        const ROUNDING: f64 = 1e-13;
        let mut prices = Self { duals: vec![0.0; best.duals().len()], reduced_costs: Vec::new() };
        for (variable, &reduced_cost) in program.variables().zip(best.reduced_costs()) {
            let terms = || program.column(variable).map(|(row, value)| (row, (value * best.dual(row)).abs()));
            let size = program.cost(variable).abs() + terms().map(|(_, term)| term).sum::<f64>();
            let noise = TOLERANCE * size + ROUNDING * unit;
            terms()
                .filter(|&(_, term)| term > noise)
                .for_each(|(row, _)| prices.duals[row.index()] = best.dual(row));
            prices.reduced_costs.push(if reduced_cost.abs() > noise { reduced_cost } else { 0.0 });
        }
        prices
    }

    fn of(&self, item: Item) -> f64 {
        match item {
            Item::Variable(variable) => self.reduced_costs[variable.index()],
            Item::Constraint(row) => self.duals[row.index()],
        }
    }
}
