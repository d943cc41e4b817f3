//! A proof for small problems: the exact linear relaxation, then an integer program over every
//! duty whose reduced cost leaves room to improve on the best schedule.
//!
//! Pricing is exact here. It searches depth first, and prunes by the weighted tallies of the bound.

use or_core::lp::{self, Constraint, Model, Solver};
use or_core::{Control, Invalid, Sense, Status, mip};
use rustc_hash::FxHashSet;

use super::pricing::Pricer;
use super::work::{Chains, Duty, Scaled, total};
use crate::duties::{Agreement, Link, Tally};

/// A proof is not tried on more pieces than this.
pub const MOST_PIECES: usize = 130;
/// The extensions that all searches of one proof may try.
const MOST_STEPS: u64 = 30_000_000;
const STEP_NANOSECONDS: f64 = 25.0;
const MOST_COLUMNS: usize = 30_000;
const MOST_NODES: u64 = 2000;
/// Reduced costs above minus this, in units of a typical duty, count as 0.
const TOLERANCE: f64 = 1e-6;

/// Improves `duties` if it can, and returns a bound on their cost with its penalties.
pub fn prove<A: Agreement>(
    scaled: &Scaled<'_, A>,
    duties: &mut Vec<Duty>,
    weights: &Tally,
    control: &Control,
) -> f64 {
    let chains = Chains::new(scaled.problem, (0..scaled.problem.pieces.len()).collect());
    let mut proof =
        Proof { search: Search::new(scaled, &chains.pieces, weights), chains: &chains, bound: 0.0, control };
    // The only error is a cost too large for a model, which leaves the bound found so far.
    let _ = proof.run(duties);
    proof.bound * scaled.unit
}

struct Proof<'a, A: Agreement> {
    search: Search<'a, A>,
    chains: &'a Chains,
    bound: f64,
    control: &'a Control,
}

impl<A: Agreement> Proof<'_, A> {
    fn run(&mut self, duties: &mut Vec<Duty>) -> Result<(), Invalid> {
        let scaled = self.search.scaled;
        let alone = self.chains.pieces.iter().flat_map(|&piece| scaled.duties(vec![piece]));
        let mut columns: Vec<Duty> = duties.iter().cloned().chain(alone).collect();
        let Some(duals) = self.relax(&columns)? else { return Ok(()) };
        let step = scaled.problem.agreement.terms().cost_step.unwrap_or(0.0);
        let room = (total(duties) - step) / scaled.unit - self.bound;
        if room < 0.0 {
            self.bound = total(duties) / scaled.unit;
            return Ok(());
        }
        let Some(near) = self.search.below(&duals, room + TOLERANCE, MOST_COLUMNS + 1, usize::MAX) else {
            return Ok(());
        };
        if near.len() > MOST_COLUMNS {
            return Ok(());
        }
        self.control.spend(self.search.take_steps(), STEP_NANOSECONDS);
        columns.extend(near);
        let (mut model, _) = self.model(&columns)?;
        self.require_fewest_duties(&mut model)?;
        model.variables().for_each(|variable| model.set_integer(variable, true));
        let mut options = mip::Options::default();
        options.start = Some((0..columns.len()).map(|column| f64::from(column < duties.len())).collect());
        (options.relative_gap, options.node_limit) = (0.0, Some(MOST_NODES));
        let outcome = mip::solve_with(&model, &options, &self.control.quiet())?;
        if let Some(solution) = outcome.solution() {
            let chosen = columns.into_iter().zip(solution.values()).filter(|(_, value)| **value > 0.5);
            *duties = chosen.map(|(duty, _)| duty).collect();
        }
        if outcome.status() == Status::Optimal {
            self.bound = total(duties) / scaled.unit;
        }
        Ok(())
    }

    /// Adds that the number of duties, being whole, is at least its fractional least rounded up.
    /// Where pay is guaranteed, most of the relaxation's gap is a fraction of a duty.
    fn require_fewest_duties(&self, model: &mut Model) -> Result<(), Invalid> {
        let mut counting = model.clone();
        model.variables().try_for_each(|variable| counting.set_cost(variable, 1.0))?;
        if let Some(fewest) = lp::solve(&counting, &self.control.quiet()).optimal() {
            let terms = counting.variables().map(|variable| (variable, 1.0));
            model.add_constraint(terms, (fewest.objective() - 1e-4).ceil()..)?;
        }
        Ok(())
    }

    /// The program over `columns`, and the row of each piece.
    fn model(&self, columns: &[Duty]) -> Result<(Model, Vec<Constraint>), Invalid> {
        let mut model = Model::new(Sense::Minimise);
        let rows = self.chains.pieces.iter().map(|_| model.add_constraint([], 1.0..=1.0));
        let rows: Vec<Constraint> = rows.collect::<Result<_, _>>()?;
        for duty in columns {
            let terms = duty.pieces.iter().map(|&piece| (rows[piece], 1.0));
            model.add_column(duty.cost / self.search.scaled.unit, 0.0.., terms)?;
        }
        Ok((model, rows))
    }

    /// The duals of the relaxation's optimum, by piece, if it is reached.
    fn relax(&mut self, columns: &[Duty]) -> Result<Option<Vec<f64>>, Invalid> {
        let (scaled, (model, rows)) = (self.search.scaled, self.model(columns)?);
        let (mut solver, mut pricer) =
            (Solver::new(model), Pricer::new(scaled, self.chains, self.control.random(0)));
        let mut known: FxHashSet<Vec<usize>> = FxHashSet::default();
        while let Some(solution) =
            solver.solve(&self.control.quiet()).optimal().filter(|_| !self.control.should_stop())
        {
            let duals: Vec<f32> =
                self.chains.pieces.iter().map(|&piece| solution.duals()[piece] as f32).collect();
            let quick = pricer.price(self.chains, &duals, -1e-4).into_iter();
            self.control.spend(pricer.take_steps() + self.search.take_steps(), STEP_NANOSECONDS);
            let mut found: Vec<Duty> =
                quick.flat_map(|column| scaled.duties(self.chains.unroll(&column.heads))).collect();
            found.retain(|duty| !known.contains(&duty.pieces));
            if found.is_empty() {
                let Some(all) = self.search.below(solution.duals(), -TOLERANCE, usize::MAX, 5) else { break };
                if all.is_empty() {
                    self.bound = solution.objective() - TOLERANCE * rows.len() as f64;
                    return Ok(Some(solution.duals().to_vec()));
                }
                found = all;
            }
            for duty in found {
                solver.add_column(
                    duty.cost / scaled.unit,
                    0.0..,
                    duty.pieces.iter().map(|&piece| (rows[piece], 1.0)),
                )?;
                known.insert(duty.pieces);
            }
        }
        Ok(None)
    }
}

/// Lists duties depth first. Pieces are known by their position in order of time.
struct Search<'a, A> {
    scaled: &'a Scaled<'a, A>,
    pieces: &'a [usize],
    /// The least that opening at a piece, closing after it, and each link from it can cost.
    openings: Vec<f64>,
    closings: Vec<f64>,
    links: Vec<Vec<(usize, Link, f64)>>,
    steps: u64,
    /// How many of them are counted as work.
    counted: u64,
}

/// One search from one first piece.
struct Walk<'a> {
    duals: &'a [f64],
    threshold: f64,
    /// The least reduced cost of finishing after each piece.
    completions: Vec<f64>,
    path: Vec<usize>,
    found: Vec<Duty>,
    wanted: usize,
}

impl<'a, A: Agreement> Search<'a, A> {
    fn new(scaled: &'a Scaled<'a, A>, pieces: &'a [usize], weights: &Tally) -> Self {
        let problem = scaled.problem;
        let price =
            |tally: Option<Tally>| tally.map_or(f64::INFINITY, |tally| tally.weighted(weights) / scaled.unit);
        let links_from = |from: usize| {
            let link = |to: usize| {
                problem
                    .link_tally(pieces[from], pieces[to])
                    .map(|(link, tally)| (to, link, price(Some(tally))))
            };
            (from + 1..pieces.len()).filter_map(link).collect()
        };
        Self {
            scaled,
            pieces,
            openings: pieces.iter().map(|&piece| price(problem.opening_tally(piece))).collect(),
            closings: pieces.iter().map(|&piece| price(problem.closing_tally(piece))).collect(),
            links: (0..pieces.len()).map(links_from).collect(),
            steps: 0,
            counted: 0,
        }
    }

    /// The steps taken since the last call.
    fn take_steps(&mut self) -> usize {
        (self.steps - std::mem::replace(&mut self.counted, self.steps)) as usize
    }

    /// The duties with a reduced cost below `threshold`, up to `most` in all and `each` for a
    /// first piece; or `None` if the steps ran out.
    fn below(&mut self, duals: &[f64], threshold: f64, most: usize, each: usize) -> Option<Vec<Duty>> {
        let (problem, pieces) = (self.scaled.problem, self.pieces);
        let (completions, path, found) = Default::default();
        let mut walk = Walk { duals, threshold, completions, path, found, wanted: 0 };
        for (first, &piece) in pieces.iter().enumerate() {
            let Some(state) = problem.open(piece) else { continue };
            let latest = problem.pieces[piece].start + problem.longest_duty;
            walk.completions = vec![f64::INFINITY; pieces.len()];
            for at in (first..pieces.len()).rev().filter(|&at| problem.pieces[pieces[at]].end <= latest) {
                let onward = self.links[at]
                    .iter()
                    .map(|&(to, _, price)| price - duals[pieces[to]] + walk.completions[to]);
                walk.completions[at] = onward.fold(self.closings[at], f64::min);
            }
            walk.wanted = most.min(walk.found.len().saturating_add(each));
            self.visit(&mut walk, first, &state, self.openings[first], duals[piece]);
        }
        (self.steps <= MOST_STEPS).then_some(walk.found)
    }

    fn visit(&mut self, walk: &mut Walk<'_>, at: usize, state: &A::State, floor: f64, earned: f64) {
        let (problem, unit) = (self.scaled.problem, self.scaled.unit);
        walk.path.push(self.pieces[at]);
        if let Some(cost) =
            problem.close(state, self.pieces[at]).filter(|cost| cost / unit - earned < walk.threshold)
        {
            walk.found.push(Duty { pieces: walk.path.clone(), cost, is_legal: true });
        }
        for index in 0..self.links[at].len() {
            let (to, link, price) = self.links[at][index];
            let earned = earned + walk.duals[self.pieces[to]];
            if floor + price - earned + walk.completions[to] >= walk.threshold + 1e-9 {
                continue;
            }
            self.steps += 1;
            if self.steps > MOST_STEPS || walk.found.len() >= walk.wanted {
                break;
            }
            if let Some(state) = problem.extend(state, &link, self.pieces[to]) {
                self.visit(walk, to, &state, floor + price, earned);
            }
        }
        walk.path.pop();
    }
}
