//! The default method: first fit, a dive through the whole problem, then dives through a few
//! duties at a time.

mod bound;
mod dive;
mod exact;
mod graph;
pub(super) mod greedy;
mod master;
mod neighbourhood;
mod pricing;
mod work;

use or_core::{Control, Invalid, Random};
use rand::RngExt;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::schedule::is_proved;
use super::{Agreement, Problem, Schedule};
use bound::Bound;
use dive::{Dive, Pace};
use neighbourhood::{Draw, Neighbours, Sizes};
use work::{Duty, Scaled, total};

/// A larger problem is only ever planned in parts.
const MOST_IN_ONE_DIVE: usize = 12_000;
/// The neighbourhoods that are drawn together and planned side by side.
const BATCH: usize = 8;
/// The shares of what is left of a limit that the stages may take. Improvement gets the rest.
const DIVE_SHARE: f64 = 0.5;
const SKETCH_DIVE_SHARE: f64 = 0.8;
const BOUND_SHARE: f64 = 0.4;
const PROOF_SHARE: f64 = 0.5;
/// An overrun that nobody minds, in seconds or units of work.
const MOMENT: f64 = 0.1;
/// Of drawing a batch, for each piece.
const DRAW_NANOSECONDS: f64 = 100.0;

/// How to start [`solve_with`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Duties to improve on, which share no piece. They need not cover all, or be legal.
    pub start: Vec<Vec<usize>>,
}

/// Finds cheap legal duties and a bound on their cost.
///
/// With a time limit it improves them until then, unless it meets the bound or has long stopped
/// gaining. Without one it stops when a few passes over all duties gain little.
pub fn solve<A: Agreement>(problem: &Problem<A>, control: &Control) -> Schedule {
    let control = control.start();
    let mut search = Search::new(problem, first_fit(problem, &problem.in_order(), &control), &control);
    let (diving, bounding) = (search.part(DIVE_SHARE), search.part(BOUND_SHARE));
    let (dived, bound) = rayon::join(|| search.dive(&diving), || search.bound(&bounding));
    search.adopt(dived);
    search.finish(bound)
}

/// Duties to start from, with no bound.
pub fn sketch<A: Agreement>(problem: &Problem<A>, control: &Control) -> Vec<Vec<usize>> {
    let control = control.start();
    let mut search = Search::new(problem, first_fit(problem, &problem.in_order(), &control), &control);
    search.adopt(search.dive(&search.part(SKETCH_DIVE_SHARE)));
    search.improve(&Neighbours::new(problem, &search.order), Patience::SHORT, 0.0);
    search.duties.into_iter().map(|duty| duty.pieces).collect()
}

/// As [`solve`], from given duties. The result is no worse than they are.
pub fn solve_with<A: Agreement>(
    problem: &Problem<A>,
    options: &Options,
    control: &Control,
) -> Result<Schedule, Invalid> {
    let mut is_listed = vec![false; problem.pieces.len()];
    for &piece in options.start.iter().flatten() {
        if is_listed.get_mut(piece).is_none_or(|is_listed| std::mem::replace(is_listed, true)) {
            return Err(Invalid::new(format!("piece {piece} of the start"), "is unknown or is given twice"));
        }
    }
    let rest: Vec<usize> = problem.in_order().into_iter().filter(|&piece| !is_listed[piece]).collect();
    let given = options.start.iter().filter(|duty| !duty.is_empty()).cloned();
    let control = control.start();
    let mut search =
        Search::new(problem, given.chain(first_fit(problem, &rest, &control)).collect(), &control);
    search.adopt(if rest.is_empty() { None } else { search.dive(&search.part(DIVE_SHARE)) });
    let bound = search.bound(&search.part(BOUND_SHARE));
    Ok(search.finish(bound))
}

/// The first legal duties. They are always finished, and their work counts against a limit.
fn first_fit<A: Agreement>(problem: &Problem<A>, pieces: &[usize], control: &Control) -> Vec<Vec<usize>> {
    /// For each pair of a piece and a duty.
    const PAIR_NANOSECONDS: f64 = 4.0;
    let duties = greedy::first_fit(problem, pieces);
    control.spend(pieces.len() * duties.len(), PAIR_NANOSECONDS);
    duties
}

/// The search ends after so many passes over all pieces that gain less than this share of the cost.
#[derive(Clone, Copy)]
struct Patience {
    passes: usize,
    least_gain: f64,
}

impl Patience {
    const SHORT: Self = Self { passes: 3, least_gain: 1e-3 };
    const LONG: Self = Self { passes: 300, least_gain: 1e-9 };
}

/// A stage's share of the limits. It is set aside before the stage starts, which may be beside another.
struct Part {
    control: Control,
    share: f64,
}

impl Part {
    fn start(&self) -> Control {
        self.control.share_of_time(self.share)
    }
}

struct Search<'a, A> {
    scaled: Scaled<'a, A>,
    order: Vec<usize>,
    duties: Vec<Duty>,
    /// By piece, in units of a typical duty.
    duals: Vec<f32>,
    control: &'a Control,
    random: Random,
}

impl<'a, A: Agreement> Search<'a, A> {
    fn new(problem: &'a Problem<A>, duties: Vec<Vec<usize>>, control: &'a Control) -> Self {
        /// What a first guess at the duals allows for the time between pieces.
        const TURN: i32 = 300;
        let legal: Vec<(f64, &Vec<usize>)> =
            duties.iter().filter_map(|duty| Some((problem.cost(duty)?, duty))).collect();
        let mean = legal.iter().map(|(cost, _)| cost).sum::<f64>() / legal.len() as f64;
        let unit = if mean > 0.0 { mean } else { 1.0 };
        let length = |piece: usize| f64::from(problem.pieces[piece].duration() + TURN);
        let covered: f64 = legal.iter().flat_map(|(_, duty)| *duty).map(|&piece| length(piece)).sum();
        let rate = 0.85 * legal.len() as f64 / covered.max(1.0);
        let dearest = legal.iter().map(|&(cost, _)| cost).fold(unit, f64::max);
        let scaled = Scaled { problem, unit, penalty: 4.0 * dearest };
        Self {
            order: problem.in_order(),
            duties: duties.into_iter().flat_map(|duty| scaled.duties(duty)).collect(),
            duals: (0..problem.pieces.len()).map(|piece| (rate * length(piece)) as f32).collect(),
            random: control.random(0),
            scaled,
            control,
        }
    }

    fn part(&self, share: f64) -> Part {
        Part { control: self.control.branch(share), share }
    }

    /// One dive through the whole problem.
    fn dive(&self, part: &Part) -> Option<dive::Outcome> {
        let control = part.start();
        self.control.report("generating duties", Some(total(&self.duties)), None);
        (self.order.len() <= MOST_IN_ONE_DIVE && !control.should_stop()).then(|| {
            let duties: Vec<&Duty> = self.duties.iter().collect();
            Dive::new(&self.scaled, &duties, &self.duals, self.control.random(1)).run(Pace::Whole, &control)
        })
    }

    fn adopt(&mut self, dived: Option<dive::Outcome>) {
        let Some(dive::Outcome { duties, duals }) = dived else { return };
        duals.into_iter().for_each(|(piece, dual)| self.duals[piece] = dual);
        if let Some(duties) = duties.filter(|duties| total(duties) < total(&self.duties)) {
            self.duties = duties;
        }
    }

    fn bound(&self, part: &Part) -> Bound {
        bound::by_flow(&self.scaled, &self.order, Bound::default().weights, &part.start())
    }

    fn finish(mut self, mut bound: Bound) -> Schedule {
        let neighbours = Neighbours::new(self.scaled.problem, &self.order);
        let mut proved = 0.0;
        if self.order.len() <= exact::MOST_PIECES && !self.meets(bound.value) {
            self.improve(&neighbours, Patience::SHORT, bound.value);
            proved = exact::prove(
                &self.scaled,
                &mut self.duties,
                &bound.weights,
                &self.control.share(PROOF_SHARE),
            );
        }
        self.improve(
            &neighbours,
            if self.control.is_limited() { Patience::LONG } else { Patience::SHORT },
            bound.value.max(proved),
        );

        let (legal, left): (Vec<Duty>, Vec<Duty>) =
            self.duties.iter().cloned().partition(|duty| duty.is_legal);
        if !left.is_empty() {
            // The bound was for all the pieces. One for those that are driven is worth a moment's overrun.
            let left: FxHashSet<usize> = left.iter().map(|duty| duty.pieces[0]).collect();
            self.order.retain(|piece| !left.contains(piece));
            let moment = self.control.overrun(MOMENT);
            bound = bound::by_flow(&self.scaled, &self.order, bound.weights, &moment);
        }
        let bound = self.rounded(bound.value.max(proved - total(&left)));
        Schedule::new(self.scaled.problem, legal.into_iter().map(|duty| duty.pieces).collect(), bound)
    }

    fn rounded(&self, bound: f64) -> f64 {
        self.scaled
            .problem
            .agreement
            .terms()
            .cost_step
            .map_or(bound, |step| step * (bound / step - 1e-6).ceil())
    }

    fn meets(&self, bound: f64) -> bool {
        is_proved(total(&self.duties), self.rounded(bound))
    }

    /// Plans neighbourhoods again until its patience ends or the cost meets `bound`.
    fn improve(&mut self, neighbours: &Neighbours, patience: Patience, bound: f64) {
        let mut sizes = Sizes::new(self.order.len());
        let (mut mark, mut idle) = (total(&self.duties), 0);
        while idle < patience.passes * self.order.len() && !self.meets(bound) && !self.control.should_stop() {
            self.control.report(
                "improving duties",
                Some(total(&self.duties)),
                Some(bound).filter(|&bound| bound > 0.0),
            );
            idle += self.replan(neighbours, &mut sizes);
            if total(&self.duties) < mark * (1.0 - patience.least_gain) {
                (mark, idle) = (total(&self.duties), 0);
            }
        }
    }

    /// Plans one batch of neighbourhoods, and returns how many pieces they held.
    fn replan(&mut self, neighbours: &Neighbours, sizes: &mut Sizes) -> usize {
        let earned = |duty: &Duty| duty.pieces.iter().map(|&piece| f64::from(self.duals[piece])).sum::<f64>();
        let loss =
            |duty: &Duty| if duty.is_legal { duty.cost / self.scaled.unit - earned(duty) } else { 1.0 };
        let mut draw = Draw::new(&self.duties, neighbours, self.duties.iter().map(loss).collect());
        let size = sizes.choose(&mut self.random);
        let count = (self.order.len() / size / 2 * 2).clamp(2, BATCH);
        let mut batch: Vec<(Vec<usize>, u64, Control)> = Vec::new();
        for _ in 0..count {
            let chosen = draw.next(size, &mut self.random);
            batch.push((chosen, self.random.random(), self.control.branch(1.0 / count as f64)));
        }
        self.control.spend(self.order.len(), DRAW_NANOSECONDS);
        let plan = |(chosen, stream, control): (Vec<usize>, u64, Control)| {
            let duties: Vec<&Duty> = chosen.iter().map(|&duty| &self.duties[duty]).collect();
            let cost: f64 = duties.iter().map(|duty| duty.cost).sum();
            let dive = Dive::new(&self.scaled, &duties, &self.duals, self.control.random(stream));
            let found = dive.run(Pace::Beating(cost), &control).duties?;
            Some((cost - total(&found), chosen, found)).filter(|&(gain, ..)| gain >= -1e-9 * cost)
        };
        let mut results: Vec<_> = batch.into_par_iter().with_max_len(1).filter_map(plan).collect();
        results.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut is_replaced, mut gained) = (vec![false; self.duties.len()], 0.0);
        for (gain, chosen, found) in results {
            if chosen.iter().all(|&duty| !is_replaced[duty]) {
                chosen.into_iter().for_each(|duty| is_replaced[duty] = true);
                self.duties.extend(found);
                gained += gain.max(0.0);
            }
        }
        let mut is_replaced = is_replaced.into_iter();
        self.duties.retain(|_| is_replaced.next() != Some(true));
        sizes.record(size, gained / count as f64);
        size * count
    }
}
