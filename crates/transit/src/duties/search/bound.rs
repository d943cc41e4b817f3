//! A lower bound at any size: chain the pieces by minimum-cost flow, and ask the agreement's
//! limits to hold only on average.
//!
//! Weight the floors of a [`Tally`] so that the weights add up to 1, and its limits by anything
//! from 0. The weighted sum over a legal duty is then at most its cost, so the cheapest chaining
//! at those prices bounds every schedule. Kelley's cutting planes look for the best weights. Each
//! bound comes from prices that were checked against every link, so stopping early only weakens it.
//!
//! An average spread lets a short duty make up for one that serves both peaks, so the flow must
//! also start as many duties as it takes to have a driver for every piece at every moment.

use std::collections::VecDeque;

use or_core::flow::{ArcId, Network, NodeId};
use or_core::lp::{self, Model};
use or_core::{Control, Invalid, Sense};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::work::Scaled;
use crate::duties::{Agreement, Problem, Tally};
use crate::overlap_profile;

const PARTS: usize = Tally::FLOORS + Tally::LIMITS;
/// The network's costs are whole numbers of this fraction of a typical duty.
const STEPS: f64 = 1e5;
const MOST_ROUNDS: usize = 120;
/// The search ends when the best weights can gain less than this share.
const TOLERANCE: f64 = 1e-3;
const ADDED_A_SCAN: usize = 3;
/// Of costing an arc again, and of scanning a link.
const ARC_NANOSECONDS: f64 = 30.0;
const LINK_NANOSECONDS: f64 = 10.0;

/// A bound and the weights that gave it.
#[derive(Debug, Clone, Copy)]
pub struct Bound {
    pub value: f64,
    pub weights: Tally,
}

impl Default for Bound {
    fn default() -> Self {
        Self { value: 0.0, weights: Tally::new([1.0], []) }
    }
}

/// A bound on the cost of driving `pieces`, which are in order of time, starting from `weights`.
pub fn by_flow<A: Agreement>(
    scaled: &Scaled<'_, A>,
    pieces: &[usize],
    weights: Tally,
    control: &Control,
) -> Bound {
    let mut best = Bound { value: 0.0, weights };
    // The only error is a cost too large for the network, which leaves the bound found so far.
    let _ = Relaxation::new(scaled, pieces).and_then(|mut relaxation| relaxation.raise(&mut best, control));
    best
}

/// The fewest spells of the longest spread that outnumber the pieces under way at all times. Each
/// starts as late as it can.
fn fewest_duties<A: Agreement>(problem: &Problem<A>, pieces: &[usize]) -> usize {
    let terms = problem.agreement.terms();
    let spell = problem.longest_duty.saturating_sub(terms.sign_on).saturating_sub(terms.sign_off);
    let spans = pieces.iter().map(|&piece| &problem.pieces[piece]);
    let spans = spans.filter(|piece| piece.duration() <= spell);
    let (mut ends, mut count, mut needed) = (VecDeque::new(), 0, 0);
    for (time, next) in overlap_profile(spans.map(|piece| (piece.start, piece.end))) {
        while let Some(end) = ends.pop_front_if(|end| *end < time) {
            if ends.len() < needed {
                ends.push_back(end + spell);
                count += 1;
            }
        }
        ends.retain(|&end| end > time);
        count += next.saturating_sub(ends.len());
        ends.resize(ends.len().max(next), time + spell);
        needed = next;
    }
    count
}

struct Relaxation<'a, A> {
    scaled: &'a Scaled<'a, A>,
    pieces: &'a [usize],
    flow: Network,
    /// Duties run from `origin` to `base`, at least `fewest` of them.
    origin: NodeId,
    base: NodeId,
    fewest: usize,
    /// For each piece, the node that needs a driver and the node that frees one.
    nodes: Vec<(NodeId, NodeId)>,
    /// The opening and the closing of each piece, and then the links that were priced in.
    arcs: Vec<(ArcId, Tally)>,
    linked: FxHashSet<(usize, usize)>,
}

impl<'a, A: Agreement> Relaxation<'a, A> {
    fn new(scaled: &'a Scaled<'a, A>, pieces: &'a [usize]) -> Result<Self, Invalid> {
        let mut flow = Network::default();
        let (fewest, mut nodes, mut arcs) = (fewest_duties(scaled.problem, pieces), Vec::new(), Vec::new());
        let (origin, base) = (flow.add_node(fewest as i64)?, flow.add_node(-(fewest as i64))?);
        flow.add_arc(base, origin, 0, None)?;
        let forbidden = Tally::new([scaled.penalty; Tally::FLOORS], []);
        for &piece in pieces {
            let (start, end) = (flow.add_node(-1)?, flow.add_node(1)?);
            nodes.push((start, end));
            arcs.push((
                flow.add_arc(origin, start, 0, None)?,
                scaled.problem.opening_tally(piece).unwrap_or(forbidden),
            ));
            arcs.push((
                flow.add_arc(end, base, 0, None)?,
                scaled.problem.closing_tally(piece).unwrap_or(forbidden),
            ));
        }
        Ok(Self { scaled, pieces, flow, origin, base, fewest, nodes, arcs, linked: FxHashSet::default() })
    }

    fn raise(&mut self, best: &mut Bound, control: &Control) -> Result<(), Invalid> {
        let (mut weights, mut planes) = (best.weights, Planes::new(self.scaled.unit, &self.arcs));
        // The best value on the links priced in, which is above the bound until they suffice.
        let mut centre = (f64::NEG_INFINITY, weights);
        for _ in 0..MOST_ROUNDS {
            let sums = self.chain(&weights, control)?;
            let value = sums.weighted(&weights);
            planes.sums.push(sums);
            centre.0 = centre.0.min(sums.weighted(&centre.1));
            let mut checked = value;
            if value > best.value {
                checked = self.scan(&weights, control)?;
                *best = if checked > best.value { Bound { value: checked, weights } } else { *best };
            }
            if control.should_stop() {
                break;
            }
            if value - checked > 0.02 * value.abs() {
                continue;
            }
            centre = if value > centre.0 { (value, weights) } else { centre };
            let Some((hope, next)) = planes.highest_near(&centre.1)? else { break };
            if hope - best.value <= TOLERANCE * hope.abs() {
                break;
            }
            weights = Tally(std::array::from_fn(|part| 0.5 * (centre.1.0[part] + next.0[part])));
        }
        Ok(())
    }

    fn price(&self, tally: &Tally, weights: &Tally) -> i64 {
        (tally.weighted(weights) / self.scaled.unit * STEPS) as i64
    }

    /// The sum of the tallies in the cheapest chaining.
    fn chain(&mut self, weights: &Tally, control: &Control) -> Result<Tally, Invalid> {
        for index in 0..self.arcs.len() {
            self.flow.set_cost(self.arcs[index].0, self.price(&self.arcs[index].1, weights))?;
        }
        control.spend(self.arcs.len(), ARC_NANOSECONDS);
        self.flow.solve(control);
        let used = || self.arcs.iter().filter(|&&(arc, _)| self.flow.flow(arc) > 0);
        Ok(Tally(std::array::from_fn(|part| used().map(|(_, tally)| tally.0[part]).sum())))
    }

    /// Prices in the links that undercut the potentials, and returns the bound that these prove.
    fn scan(&mut self, weights: &Tally, control: &Control) -> Result<f64, Invalid> {
        let (problem, pieces) = (self.scaled.problem, self.pieces);
        let level = |node| {
            (self.flow.potential(node) - self.flow.potential(self.base)) as f64 / STEPS * self.scaled.unit
        };
        // What the relaxation pays for each duty that it must start.
        let bounty = (-level(self.origin)).max(0.0);
        let entering =
            |index: usize| level(self.nodes[index].0).min(self.arcs[2 * index].1.weighted(weights) - bounty);
        let entering: Vec<f64> = (0..pieces.len()).map(entering).collect();
        let reach = |from: usize| {
            let latest = problem.pieces[pieces[from]].start + problem.longest_duty;
            pieces.partition_point(|&piece| problem.pieces[piece].start <= latest).max(from + 1)
        };
        control.spend((0..pieces.len()).map(|from| reach(from) - from).sum(), LINK_NANOSECONDS);
        let scan = |from: usize| {
            let mut best = [(self.arcs[2 * from + 1].1.weighted(weights), None); ADDED_A_SCAN];
            for to in from + 1..reach(from) {
                let Some((_, tally)) = problem.link_tally(pieces[from], pieces[to]) else { continue };
                let price = tally.weighted(weights) - entering[to];
                if price < best[ADDED_A_SCAN - 1].0 {
                    best[ADDED_A_SCAN - 1] = (price, Some(to));
                    best.sort_by(|a, b| a.0.total_cmp(&b.0));
                }
            }
            (!control.should_stop()).then_some(best)
        };
        let Some(exits) = (0..pieces.len()).into_par_iter().map(scan).collect::<Option<Vec<_>>>() else {
            return Ok(f64::NEG_INFINITY);
        };
        let undercuts = |(from, best): (usize, &[(f64, Option<usize>); ADDED_A_SCAN])| {
            let leaving = -level(self.nodes[from].1);
            best.map(|(price, to)| Some((from, to.filter(|_| price < leaving)?)))
        };
        let links: Vec<(usize, usize)> = exits.iter().enumerate().flat_map(undercuts).flatten().collect();
        for (from, to) in links {
            if let Some((_, tally)) =
                problem.link_tally(pieces[from], pieces[to]).filter(|_| self.linked.insert((from, to)))
            {
                self.arcs.push((self.flow.add_arc(self.nodes[from].1, self.nodes[to].0, 0, None)?, tally));
            }
        }
        Ok(bounty * self.fewest as f64
            + entering.iter().sum::<f64>()
            + exits.iter().map(|best| best[0].0).sum::<f64>())
    }
}

/// The chainings found so far. Each is a plane above the bound, as a function of the weights.
struct Planes {
    sums: Vec<Tally>,
    unit: f64,
    /// The weight at which each part is worth about one typical duty.
    scales: [f64; PARTS],
}

impl Planes {
    fn new(unit: f64, arcs: &[(ArcId, Tally)]) -> Self {
        let scale = |part: usize| match arcs.iter().map(|(_, tally)| tally.0[part].abs()).fold(0.0, f64::max)
        {
            _ if part < Tally::FLOORS => 1.0,
            largest if largest > 0.0 => unit / largest,
            _ => 0.0,
        };
        Self { sums: Vec::new(), unit, scales: std::array::from_fn(scale) }
    }

    /// The highest point under the planes in a box round `centre`, and its weights.
    fn highest_near(&self, centre: &Tally) -> Result<Option<(f64, Tally)>, Invalid> {
        const RADIUS: f64 = 0.15;
        let mut model = Model::new(Sense::Maximise);
        let height = model.add_variable(1.0, ..)?;
        let mut parts = Vec::new();
        for (weight, scale) in centre.0.iter().zip(self.scales) {
            let at = if scale > 0.0 { weight / scale } else { 0.0 };
            parts.push(model.add_variable(0.0, (at - RADIUS).max(0.0)..=at + RADIUS)?);
        }
        model.add_constraint(parts[..Tally::FLOORS].iter().map(|&floor| (floor, 1.0)), ..=1.0)?;
        for sums in &self.sums {
            let slopes = (0..PARTS).map(|part| (parts[part], sums.0[part] * self.scales[part] / self.unit));
            model.add_constraint(slopes.chain([(height, -1.0)]), 0.0..)?;
        }
        Ok(lp::solve(&model, &Control::default()).optimal().map(|top| {
            let mut weights: [f64; PARTS] =
                std::array::from_fn(|part| top[parts[part]].max(0.0) * self.scales[part]);
            let floors = weights[..Tally::FLOORS].iter().sum::<f64>().max(1.0);
            weights.iter_mut().for_each(|weight| *weight /= floors);
            (top.objective() * self.unit, Tally(weights))
        }))
    }
}
