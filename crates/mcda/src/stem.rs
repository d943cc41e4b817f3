//! STEM, the step method for multi-objective linear programs (Benayoun, de Montgolfier, Tergny and
//! Larichev, 1971).
//!
//! Each objective is optimised alone, which gives the payoff table and the ideal `M`. A compromise
//! minimises the largest weighted shortfall `π_j (M_j - f_j)`. With `m_j` the worst entry of the
//! table, `π_j` is proportional to `|M_j - m_j| / (max(|M_j|, |m_j|) ‖c_j‖)`. The decision maker then
//! gives up some of one objective, its weight becomes 0, and no other objective may get worse.
//!
//! A second program breaks each tie, so every point proposed is efficient.
//!
//! ```
//! use mcda::stem::{self, Objective, Outcome, Program};
//! use mcda::or_core::{Control, Sense, lp::Model};
//!
//! let mut land = Model::default();
//! let (crops, wood) = (land.add_variable(0.0, 0.0..)?, land.add_variable(0.0, 0.0..)?);
//! land.add_constraint([(crops, 1.0), (wood, 1.0)], ..=100.0)?;
//! let income = Objective::new("income", Sense::Maximise, [(crops, 9.0)]);
//! let habitat = Objective::new("habitat", Sense::Maximise, [(wood, 1.0)]);
//!
//! let control = Control::default();
//! let Outcome::Ready(mut dialogue) = stem::start(&Program::new(land, [income, habitat])?, &control)? else { panic!() };
//! assert!((dialogue.current().objectives[0] - 450.0).abs() < 1e-6);
//! dialogue.relax(0, 90.0, &control)?;
//! assert!((dialogue.current().objectives[1] - 60.0).abs() < 1e-6);
//! # Ok::<(), mcda::Invalid>(())
//! ```

use or_core::lp::{self, Model, Solution, Solver, Variable};
use or_core::{Control, Invalid, Sense};

use crate::MAX_CRITERIA;
use crate::problem::distinct;

/// A linear objective.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Objective {
    /// Its name.
    pub name: String,
    /// Whether more or less is better.
    pub sense: Sense,
    /// Its coefficients.
    pub terms: Vec<(Variable, f64)>,
    /// Its constant term. Default 0.
    pub offset: f64,
}

impl Objective {
    /// The sum of `terms`.
    pub fn new(
        name: impl Into<String>,
        sense: Sense,
        terms: impl IntoIterator<Item = (Variable, f64)>,
    ) -> Self {
        Self { name: name.into(), sense, terms: terms.into_iter().collect(), offset: 0.0 }
    }
}

/// Linear constraints with several objectives.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Program {
    model: Model,
    objectives: Vec<Objective>,
    /// The model, with a free variable for each objective, signed so that more is better.
    #[serde(skip)]
    extended: Model,
    #[serde(skip)]
    gains: Vec<Variable>,
    /// `‖c_j‖`, or 1 for a constant objective.
    #[serde(skip)]
    norms: Vec<f64>,
}

impl Program {
    /// The model gives the constraints; its own objective is not used. Integer variables are refused.
    pub fn new(model: Model, objectives: impl IntoIterator<Item = Objective>) -> Result<Self, Invalid> {
        let objectives: Vec<Objective> = objectives.into_iter().collect();
        if !(2..=MAX_CRITERIA).contains(&objectives.len()) {
            let reason = format!("expected from 2 to {MAX_CRITERIA}, found {}", objectives.len());
            return Err(Invalid::new("objectives", reason));
        }
        distinct("objective", objectives.iter().map(|objective| objective.name.as_str()))?;
        if let Some(whole) = model.variables().find(|&variable| model.is_integer(variable)) {
            return Err(Invalid::new(
                model.name(whole),
                "is an integer variable, and STEM takes only continuous ones",
            ));
        }
        let mut extended = model.clone();
        extended.set_sense(Sense::Maximise);
        extended.set_offset(0.0)?;
        model.variables().try_for_each(|variable| extended.set_cost(variable, 0.0))?;
        let (mut gains, mut norms) = (Vec::new(), Vec::new());
        for Objective { name, sense, terms, offset } in &objectives {
            let mut costs = vec![0.0; model.variables().len()];
            for &(variable, cost) in terms {
                *costs
                    .get_mut(variable.index())
                    .ok_or_else(|| Invalid::new(name, "has a term from another model"))? += cost;
            }
            let gain = extended.add_variable(0.0, ..)?;
            extended
                .add_constraint(terms.iter().copied().chain([(gain, sense.sign())]), -offset..=-offset)
                .map_err(|invalid| Invalid::new(name, invalid.reason()))?;
            let norm = costs.iter().map(|cost| cost * cost).sum::<f64>().sqrt();
            gains.push(gain);
            norms.push(if norm > 1e-15 { norm } else { 1.0 });
        }
        Ok(Self { model, objectives, extended, gains, norms })
    }

    /// The variables and constraints.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The objectives.
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// Turns an objective's value into a gain, or back.
    fn gain(&self, objective: usize, value: f64) -> f64 {
        0.0 - self.objectives[objective].sense.sign() * value
    }

    /// Maximises `target`, and then all objectives with `target` held at its best.
    fn solve(&self, mut model: Model, target: Variable, control: &Control) -> Result<lp::Outcome, Invalid> {
        model.set_cost(target, 1.0)?;
        let mut solver = Solver::new(model);
        let best = match solver.solve(control) {
            lp::Outcome::Optimal(best) => best,
            other => return Ok(other),
        };
        solver.set_cost(target, 0.0)?;
        solver.set_bounds(target, best[target]..=best[target])?;
        self.gains
            .iter()
            .zip(&self.norms)
            .try_for_each(|(&gain, norm)| solver.set_cost(gain, norm.recip()))?;
        // If the tie cannot be broken, the first answer still stands.
        Ok(lp::Outcome::Optimal(solver.solve(control).optimal().unwrap_or(best)))
    }

    fn values(&self, solution: &Solution) -> Vec<f64> {
        self.gains.iter().enumerate().map(|(at, &gain)| self.gain(at, solution[gain])).collect()
    }
}

/// One proposal.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Compromise {
    /// The objective that was relaxed to reach it, and by how much. `None` for the first.
    pub concession: Option<(usize, f64)>,
    /// The weights `π` that chose it.
    pub weights: Vec<f64>,
    /// The value of each objective.
    pub objectives: Vec<f64>,
    /// The value of each variable.
    pub variables: Vec<f64>,
}

/// How the start of a dialogue ended.
#[derive(Debug, Clone, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// There is a first compromise.
    Ready(Box<Dialogue>),
    /// No point meets the constraints.
    Infeasible,
    /// This objective improves without end, so there is no ideal.
    Unbounded(usize),
    /// A linear program was stopped before it had an answer.
    Stopped,
}

/// Builds the payoff table and proposes the first compromise.
pub fn start(program: &Program, control: &Control) -> Result<Outcome, Invalid> {
    let (control, mut payoff) = (control.start(), Vec::new());
    for (objective, &gain) in program.gains.iter().enumerate() {
        match program.solve(program.extended.clone(), gain, &control)? {
            lp::Outcome::Optimal(best) => payoff.push(program.values(&best)),
            lp::Outcome::Infeasible(_) => return Ok(Outcome::Infeasible),
            lp::Outcome::Unbounded(_) => return Ok(Outcome::Unbounded(objective)),
            lp::Outcome::Stopped(_) => return Ok(Outcome::Stopped),
        }
    }
    let mut dialogue = Dialogue { program: program.clone(), payoff, steps: Vec::new() };
    Ok(if dialogue.propose(None, &control)? { Outcome::Ready(Box::new(dialogue)) } else { Outcome::Stopped })
}

/// The compromises so far. There is always at least one.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Dialogue {
    program: Program,
    payoff: Vec<Vec<f64>>,
    steps: Vec<Compromise>,
}

impl Dialogue {
    /// Row `i` has the value of each objective when objective `i` is optimised. The diagonal is the ideal.
    pub fn payoff(&self) -> &[Vec<f64>] {
        &self.payoff
    }

    /// Every compromise, from the first.
    pub fn steps(&self) -> &[Compromise] {
        &self.steps
    }

    /// The latest compromise.
    pub fn current(&self) -> &Compromise {
        &self.steps[self.steps.len() - 1]
    }

    /// Lets `objective` get worse by at most `amount` so that the others can improve. Returns the new
    /// compromise, or `None`, with nothing changed, if the solve was stopped.
    pub fn relax(
        &mut self,
        objective: usize,
        amount: f64,
        control: &Control,
    ) -> Result<Option<&Compromise>, Invalid> {
        let Some(Objective { name, .. }) = self.program.objectives.get(objective) else {
            return Err(Invalid::new(format!("objective {objective}"), "is not in the program"));
        };
        let amount = Invalid::unless_within(&format!("amount of {name}"), amount, 0.0, f64::INFINITY)?;
        Ok(self.propose(Some((objective, amount)), &control.start())?.then(|| self.current()))
    }

    /// Takes back the last concession. False if there is none.
    pub fn undo(&mut self) -> bool {
        self.steps.len() > 1 && self.steps.pop().is_some()
    }

    fn propose(&mut self, concession: Option<(usize, f64)>, control: &Control) -> Result<bool, Invalid> {
        let (program, weights) = (&self.program, self.weights(concession.map(|(objective, _)| objective)));
        let mut model = program.extended.clone();
        let nearness = model.add_variable(0.0, ..=0.0)?;
        for (at, &gain) in program.gains.iter().enumerate() {
            let ideal = program.gain(at, self.payoff[at][at]);
            if weights[at] > 0.0 {
                model.add_constraint([(gain, weights[at]), (nearness, -1.0)], weights[at] * ideal..)?;
            }
            if let Some((relaxed, amount)) = concession {
                let allowed = if at == relaxed { amount } else { 0.0 };
                model.set_bounds(gain, program.gain(at, self.current().objectives[at]) - allowed..)?;
            }
        }
        let Some(best) = program.solve(model, nearness, control)?.optimal() else { return Ok(false) };
        let variables = best.values()[..program.model.variables().len()].to_vec();
        self.steps.push(Compromise { concession, weights, objectives: program.values(&best), variables });
        Ok(true)
    }

    /// Relaxed objectives weigh nothing. Once all have been relaxed, only the latest counts as such.
    fn weights(&self, relaxed: Option<usize>) -> Vec<f64> {
        let spread = |at: usize| {
            let gains: Vec<f64> = self.payoff.iter().map(|row| self.program.gain(at, row[at])).collect();
            let (worst, best) = crate::additive::extent(&gains);
            if best > worst {
                (best - worst) / best.abs().max(worst.abs()) / self.program.norms[at]
            } else {
                0.0
            }
        };
        let mut is_open: Vec<bool> = (0..self.payoff.len())
            .map(|at| Some(at) != relaxed && self.steps.last().is_none_or(|step| step.weights[at] > 0.0))
            .collect();
        if !is_open.contains(&true) {
            is_open = (0..self.payoff.len()).map(|at| Some(at) != relaxed).collect();
        }
        let raw: Vec<f64> =
            is_open.iter().enumerate().map(|(at, &is_open)| if is_open { spread(at) } else { 0.0 }).collect();
        let total: f64 = raw.iter().sum();
        raw.iter().map(|weight| if total > 0.0 { weight / total } else { 0.0 }).collect()
    }
}
