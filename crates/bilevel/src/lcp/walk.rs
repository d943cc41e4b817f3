//! A basic solution of `w = q + z0 p + M z + N y`, moved one pivot at a time.
//!
//! The variables are numbered `z`, `y`, `w`, and then the two artificial ones: `z0`, and the one of
//! the warm start (35), whose column is that of the last row.

use or_core::lp::{Basis, BasisStatus, Bounds, Constraint, Item, Model, Pivoter, Variable};
use or_core::{Control, Invalid, Sense};

use super::{Problem, Solution, Symbol};
use crate::relaxation::Halt;

/// A value or a reduced cost smaller than this is 0.
pub const ZERO: f64 = 1e-9;
/// After this many pivots in a row that do not move, a method guards against cycling.
pub const STALL: usize = 50;

/// A nonbasic variable that can leave its bound, and the rate at which the objective then falls.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub variable: usize,
    pub rate: f64,
}

/// How far a candidate can go, and the items that tie for stopping it, largest pivot first.
pub struct Move {
    pub entering: usize,
    pub length: f64,
    blocking: Vec<(Item, BasisStatus)>,
}

#[derive(Debug, Clone)]
pub struct Walk {
    pivoter: Pivoter,
    variables: Vec<Variable>,
    rows: Vec<Constraint>,
    pairs: usize,
    first_w: usize,
    /// The variables that are held at 0.
    starred: Vec<usize>,
    /// The row that `z0` must enter in, if any `w` starts negative.
    most_negative: Option<usize>,
    pub control: Control,
    pub pivots: u64,
    pub most_pivots: u64,
}

impl Walk {
    /// Starts with every `w` basic. `covering` is `p`, and must be positive wherever `q` is negative.
    pub fn new(problem: &Problem, covering: &[f64], control: Control) -> Self {
        let pivoter = pivoter(problem, covering).expect("the data were checked to be in range");
        let depth = |row: usize| problem.constants[row] / covering[row];
        let negative = (0..covering.len()).filter(|&row| problem.constants[row] < 0.0);
        Self {
            variables: pivoter.model().variables().collect(),
            rows: pivoter.model().constraints().collect(),
            pivoter,
            pairs: problem.paired.len(),
            first_w: problem.paired.len() + problem.unpaired.len(),
            starred: Vec::new(),
            most_negative: negative.min_by(|&a, &b| depth(a).total_cmp(&depth(b))),
            control,
            pivots: 0,
            most_pivots: u64::MAX,
        }
    }

    pub fn artificial(&self) -> usize {
        self.first_w + self.rows.len()
    }

    /// Each `z` with its `w`.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.pairs).zip(self.first_w..)
    }

    pub fn complement(&self, variable: usize) -> Option<usize> {
        match variable.checked_sub(self.first_w) {
            Some(row) => (row < self.pairs).then_some(row),
            None => (variable < self.pairs).then_some(self.first_w + variable),
        }
    }

    pub fn symbol(&self, variable: usize) -> Symbol {
        match variable {
            _ if variable < self.pairs => Symbol::Z(variable),
            _ if variable < self.first_w => Symbol::Y(variable - self.pairs),
            _ if variable < self.artificial() => Symbol::W(variable - self.first_w),
            _ => Symbol::Artificial,
        }
    }

    pub fn find(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Z(at) => (0..self.pairs).nth(at),
            Symbol::Y(at) => (self.pairs..self.first_w).nth(at),
            Symbol::W(at) => (self.first_w..self.artificial()).nth(at),
            Symbol::Artificial => Some(self.artificial()),
        }
    }

    pub fn value(&self, variable: usize) -> f64 {
        self.pivoter.value(self.variables[variable])
    }

    pub fn is_basic(&self, variable: usize) -> bool {
        self.pivoter.status(self.variables[variable]) == BasisStatus::Basic
    }

    /// The pairs whose members are both positive, each with its product.
    pub fn conflicts(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.pairs().filter_map(|(z, w)| {
            let (first, second) = (self.value(z), self.value(w));
            (first > ZERO && second > ZERO && !self.is_fixed(z) && !self.is_fixed(w)).then_some((
                z,
                w,
                first * second,
            ))
        })
    }

    pub fn solution(&self) -> Solution {
        let values =
            |from: usize, to: usize| (from..to).map(|variable| self.value(variable).max(0.0)).collect();
        Solution {
            z: values(0, self.pairs),
            y: values(self.pairs, self.first_w),
            w: values(self.first_w, self.artificial()),
        }
    }

    /// The rate at which each basic variable grows with the nonbasic `entering`.
    pub fn column(&mut self, entering: usize) -> Vec<(usize, f64)> {
        let column = self.pivoter.column(self.variables[entering]);
        column.into_iter().map(|(item, rate)| (self.index(item), rate)).collect()
    }

    pub fn minimise(&mut self, terms: impl IntoIterator<Item = (usize, f64)>) -> Result<(), Invalid> {
        self.pivoter.set_objective(terms.into_iter().map(|(variable, cost)| (self.variables[variable], cost)))
    }

    /// The variables that would lower the objective: the steepest first, or else by number.
    pub fn candidates(&self, steepest_first: bool) -> Vec<Candidate> {
        let candidate = |(variable, &handle): (usize, &Variable)| {
            let reduced_cost = self.pivoter.reduced_cost(handle);
            let improves = reduced_cost.abs() > ZERO
                && !self.is_fixed(variable)
                && self.sign(variable) * reduced_cost < 0.0;
            improves.then_some(Candidate { variable, rate: reduced_cost.abs() })
        };
        let mut candidates: Vec<_> = self.variables.iter().enumerate().filter_map(candidate).collect();
        if steepest_first {
            candidates.sort_by(|a, b| b.rate.total_cmp(&a.rate));
        }
        candidates
    }

    /// `None` if nothing stops `entering`.
    pub fn ratio_test(&mut self, entering: usize) -> Option<Move> {
        let (length, blocking) = self.pivoter.ratio_test(self.variables[entering], self.sign(entering))?;
        Some(Move { entering, length, blocking })
    }

    pub fn blocks(&self, step: &Move, variable: usize) -> bool {
        step.blocking.iter().any(|&(item, _)| self.index(item) == variable)
    }

    /// The blocking variable with the largest pivot.
    pub fn steadiest(&self, step: &Move) -> usize {
        self.index(step.blocking[0].0)
    }

    /// The first blocking variable, as Bland's rule asks, among those whose pivot is not tiny.
    pub fn first_blocking(&mut self, step: &Move) -> usize {
        const SMALLEST_SHARE: f64 = 1e-3;
        if step.blocking.len() == 1 {
            return self.steadiest(step);
        }
        let mut ties = self.column(step.entering);
        ties.retain(|&(variable, _)| self.blocks(step, variable));
        let largest = ties.iter().fold(0.0, |largest, (_, rate)| rate.abs().max(largest));
        let steady = ties.into_iter().filter(|(_, rate)| rate.abs() >= SMALLEST_SHARE * largest);
        steady.map(|(variable, _)| variable).min().unwrap_or(step.entering)
    }

    pub fn pivot(&mut self, step: &Move, leaving: usize) -> Result<(), Halt> {
        let &(item, side) =
            step.blocking.iter().find(|&&(item, _)| self.index(item) == leaving).ok_or(Halt::Numerical)?;
        self.spend()?;
        Ok(self.pivoter.pivot(self.variables[step.entering], item, side)?)
    }

    /// The variable that `z0` replaces to make the first basis feasible, if it is not so already.
    pub fn uncovered(&self) -> Option<usize> {
        self.most_negative.map(|row| self.first_w + row)
    }

    /// Makes the first basis feasible, and returns `z0`.
    pub fn cover(&mut self) -> Result<usize, Halt> {
        if let Some(leaving) = self.uncovered() {
            self.spend()?;
            self.pivoter.pivot(
                self.variables[self.artificial()],
                self.variables[leaving],
                BasisStatus::AtLower,
            )?;
            self.most_negative = None;
        }
        Ok(self.artificial())
    }

    /// Lets the last `w` take any sign, as in the modified step 0.
    pub fn free_last_row(&mut self) -> Result<(), Invalid> {
        self.pivoter.set_bounds(self.variables[self.artificial() - 1], ..)
    }

    /// Lowers the last row's constant to `constant`, and returns an artificial variable that makes
    /// up the difference, so that the current solution is the start.
    ///
    /// The paper's (35) assumes that the last `w` is basic. Where it is not, the artificial variable
    /// starts nonbasic at its upper bound.
    pub fn lower_last_row(&mut self, constant: f64) -> Result<usize, Halt> {
        self.restore_stars(&[])?;
        let (last, artificial, row) =
            (self.artificial() - 1, self.artificial() + 1, self.rows[self.rows.len() - 1]);
        let was_free = self.pivoter.model().bounds(self.variables[last]).lower < 0.0;
        let present = self.pivoter.model().constraint_bounds(row).lower;
        let shortfall = (present - if was_free { self.value(last) } else { 0.0 } - constant).max(0.0);
        let handle = self.variables[artificial];
        self.pivoter.set_bounds(row, Bounds::equal(constant))?;
        self.pivoter.set_bounds(self.variables[last], 0.0..)?;
        self.pivoter.set_bounds(handle, 0.0..=shortfall)?;
        if !self.is_basic(artificial) {
            self.pivoter.pivot(handle, handle, BasisStatus::AtUpper)?;
        }
        Ok(artificial)
    }

    /// Holds a variable at 0: an artificial one for good, and any other until the stars are restored.
    pub fn star(&mut self, variable: usize) -> Result<(), Invalid> {
        self.starred.extend((variable < self.artificial()).then_some(variable));
        self.pivoter.set_bounds(self.variables[variable], Bounds::equal(0.0))
    }

    pub fn save(&self) -> (Basis, Vec<usize>) {
        (self.pivoter.basis(), self.starred.clone())
    }

    pub fn restore(&mut self, (basis, starred): &(Basis, Vec<usize>)) -> Result<(), Invalid> {
        self.restore_stars(starred)?;
        self.pivoter.set_basis(basis)
    }

    fn restore_stars(&mut self, starred: &[usize]) -> Result<(), Invalid> {
        for variable in std::mem::take(&mut self.starred) {
            self.pivoter.set_bounds(self.variables[variable], 0.0..)?;
        }
        starred.iter().try_for_each(|&variable| self.star(variable))
    }

    fn spend(&mut self) -> Result<(), Halt> {
        /// Of a pivot, for each variable.
        const VARIABLE_NANOSECONDS: f64 = 40.0;
        self.control.spend(self.variables.len(), VARIABLE_NANOSECONDS);
        if self.pivots >= self.most_pivots || self.control.should_stop() {
            return Err(Halt::Stopped);
        }
        self.pivots += 1;
        Ok(())
    }

    fn is_fixed(&self, variable: usize) -> bool {
        self.pivoter.model().bounds(self.variables[variable]).upper == 0.0
    }

    fn sign(&self, variable: usize) -> f64 {
        if self.pivoter.status(self.variables[variable]) == BasisStatus::AtUpper { -1.0 } else { 1.0 }
    }

    /// A row's own activity is basic only after a singular basis was repaired. It follows the rest.
    fn index(&self, item: Item) -> usize {
        match item {
            Item::Variable(variable) => variable.index(),
            Item::Constraint(row) => self.variables.len() + row.index(),
        }
    }
}

/// The rows `w - z0 p - M z - N y = q`, with `w` basic.
fn pivoter(problem: &Problem, covering: &[f64]) -> Result<Pivoter, Invalid> {
    let mut model = Model::new(Sense::Minimise);
    let rows: Vec<_> = problem
        .constants
        .iter()
        .map(|&constant| model.add_constraint([], Bounds::equal(constant)))
        .collect::<Result<_, _>>()?;
    for column in problem.paired.iter().chain(&problem.unpaired) {
        model.add_column(0.0, 0.0.., column.iter().map(|&(row, value)| (rows[row], -value)))?;
    }
    let mut variables = vec![BasisStatus::AtLower; model.variables().len()];
    for &row in &rows {
        model.add_column(0.0, 0.0.., [(row, 1.0)])?;
        variables.push(BasisStatus::Basic);
    }
    model.add_column(0.0, 0.0.., rows.iter().zip(covering).map(|(&row, value)| (row, -value)))?;
    model.add_column(0.0, Bounds::equal(0.0), rows.last().map(|&row| (row, -1.0)))?;
    variables.extend([BasisStatus::AtLower; 2]);
    let mut pivoter = Pivoter::new(model);
    pivoter.set_basis(&Basis { variables, constraints: vec![BasisStatus::AtLower; rows.len()] })?;
    Ok(pivoter)
}
