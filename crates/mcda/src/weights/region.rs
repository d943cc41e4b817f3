//! The weights that every actor accepts: those within each interval that sum to 1.

use std::fmt;
use std::ops::RangeInclusive;

use or_core::Random;
use rand::RngExt;

use crate::{Problem, ROUNDING};

/// What the actors' intervals come to.
#[derive(Debug, Clone, PartialEq)]
pub enum Consensus {
    /// All accept these weights.
    Agreed(Region),
    /// No weights suit all. Each conflict is enough to show it.
    Conflicts(Vec<Conflict>),
}

/// Limits that cannot all hold. It displays as a sentence.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The actors and criteria whose lower limits take part.
    pub floors: Vec<(usize, usize)>,
    /// The actors and criteria whose upper limits take part.
    pub ceilings: Vec<(usize, usize)>,
    sentence: String,
}

impl Conflict {
    fn new(
        problem: &Problem,
        floors: Vec<(usize, usize)>,
        ceilings: Vec<(usize, usize)>,
        outcome: &str,
    ) -> Self {
        let clause = |&(actor, criterion): &(usize, usize), is_floor: bool| {
            let (actor, name) = (&problem.actors()[actor], &problem.criteria()[criterion].name);
            let interval = &actor.intervals[criterion];
            let (side, limit) = if is_floor { ("least", interval.start()) } else { ("most", interval.end()) };
            format!("{} gives {name} at {side} {limit}", actor.name)
        };
        let clauses =
            floors.iter().map(|at| clause(at, true)).chain(ceilings.iter().map(|at| clause(at, false)));
        let sentence = format!("{}: {outcome}.", clauses.collect::<Vec<_>>().join(", "));
        Self { floors, ceilings, sentence }
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

/// The weights that all of the problem's actors accept. With no actors, that is all weights.
pub fn consensus(problem: &Problem) -> Consensus {
    let (actors, criteria) = (problem.actors(), 0..problem.criteria().len());
    let floor = |&(actor, criterion): &(usize, usize)| *actors[actor].intervals[criterion].start();
    let ceiling = |&(actor, criterion): &(usize, usize)| *actors[actor].intervals[criterion].end();
    if actors.is_empty() {
        return Consensus::Agreed(Region::new(problem, vec![0.0; criteria.len()], vec![1.0; criteria.len()]));
    }
    let limits = |criterion: usize| (0..actors.len()).map(move |actor| (actor, criterion));
    let floors: Vec<_> =
        criteria.clone().filter_map(|at| limits(at).max_by(|a, b| floor(a).total_cmp(&floor(b)))).collect();
    let ceilings: Vec<_> =
        criteria.filter_map(|at| limits(at).min_by(|a, b| ceiling(a).total_cmp(&ceiling(b)))).collect();

    let crossed = floors.iter().zip(&ceilings).filter(|(low, high)| floor(low) > ceiling(high));
    let mut conflicts: Vec<Conflict> = crossed
        .map(|(&low, &high)| Conflict::new(problem, vec![low], vec![high], "no weight suits both"))
        .collect();
    let mut heaviest = floors.clone();
    heaviest.sort_by(|a, b| floor(b).total_cmp(&floor(a)));
    let is_too_much = |count: &usize| heaviest[..*count].iter().map(floor).sum::<f64>() > 1.0 + ROUNDING;
    if let Some(count) = (1..=heaviest.len()).find(is_too_much) {
        conflicts.push(Conflict::new(
            problem,
            heaviest[..count].to_vec(),
            Vec::new(),
            "that is more than 1 in all",
        ));
    }
    if ceilings.iter().map(ceiling).sum::<f64>() < 1.0 - ROUNDING {
        conflicts.push(Conflict::new(problem, Vec::new(), ceilings.clone(), "that is less than 1 in all"));
    }
    if conflicts.is_empty() {
        Consensus::Agreed(Region::new(
            problem,
            floors.iter().map(floor).collect(),
            ceilings.iter().map(ceiling).collect(),
        ))
    } else {
        Consensus::Conflicts(conflicts)
    }
}

/// A set of weights that is not empty.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Region {
    least: Vec<f64>,
    most: Vec<f64>,
    /// The criteria from the widest interval.
    #[serde(skip)]
    by_width: Vec<usize>,
}

impl Region {
    /// Narrows each interval to what the others leave for it.
    fn new(problem: &Problem, floors: Vec<f64>, ceilings: Vec<f64>) -> Self {
        let (spare, surplus) = (1.0 - floors.iter().sum::<f64>(), ceilings.iter().sum::<f64>() - 1.0);
        let narrowed = floors.iter().zip(&ceilings).map(|(&floor, &ceiling)| {
            let least = (ceiling - surplus).clamp(floor, ceiling);
            (least, (floor + spare).clamp(least, ceiling))
        });
        let (least, most): (Vec<f64>, Vec<f64>) = narrowed.unzip();
        let mut by_width = problem.criteria_by_name();
        by_width.sort_by_key(|&at| ((least[at] - most[at]) / ROUNDING).round() as i64);
        Self { least, most, by_width }
    }

    /// The weights that each criterion can have. Both ends are reached.
    pub fn intervals(&self) -> impl ExactSizeIterator<Item = RangeInclusive<f64>> {
        self.least.iter().zip(&self.most).map(|(&least, &most)| least..=most)
    }

    /// The weights of the region that lie the same fraction along every interval.
    pub fn middle(&self) -> Vec<f64> {
        let total: f64 = (0..self.least.len()).map(|at| self.width(at)).sum();
        let fraction = if total > 0.0 { (self.spare() / total).clamp(0.0, 1.0) } else { 0.0 };
        (0..self.least.len()).map(|at| self.least[at] + fraction * self.width(at)).collect()
    }

    fn width(&self, criterion: usize) -> f64 {
        self.most[criterion] - self.least[criterion]
    }

    fn spare(&self) -> f64 {
        (1.0 - self.least.iter().sum::<f64>()).max(0.0)
    }

    /// The least of `Σ w_j c_j`: the spare weight goes to the lowest coefficients first.
    pub(super) fn minimum(&self, coefficients: impl Iterator<Item = f64>) -> f64 {
        let mut terms: Vec<(f64, usize)> = coefficients.zip(0..).collect();
        terms.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut spare = self.spare();
        let mut term = |&(coefficient, criterion): &(f64, usize)| {
            let extra = self.width(criterion).min(spare);
            spare -= extra;
            coefficient * (self.least[criterion] + extra)
        };
        terms.iter().map(&mut term).sum()
    }
}

/// A Gibbs sampler of the uniform distribution on a region. A move divides the sum of two weights
/// between them afresh. It never leaves the region, however thin, where rejection could wait for ever.
pub(super) struct Walk<'a> {
    region: &'a Region,
    weights: Vec<f64>,
    random: Random,
}

impl<'a> Walk<'a> {
    const WARM_UP: usize = 50;
    const SWEEPS: usize = 6;

    pub fn new(region: &'a Region, random: Random) -> Self {
        let mut walk = Self { region, weights: region.middle(), random };
        (0..Self::WARM_UP).for_each(|_| _ = walk.draw());
        walk
    }

    pub fn draw(&mut self) -> &[f64] {
        let Region { least, most, by_width } = self.region;
        for place in (0..Self::SWEEPS).flat_map(|_| 1..least.len()) {
            // Each trades with a wider one, which can take the change.
            let (a, b) = (by_width[place], by_width[self.random.random_range(0..place)]);
            let sum = self.weights[a] + self.weights[b];
            let (low, high) = (least[a].max(sum - most[b]), most[a].min(sum - least[b]));
            self.weights[a] = low + (high - low) * self.random.random::<f64>();
            self.weights[b] = sum - self.weights[a];
        }
        &self.weights
    }
}
