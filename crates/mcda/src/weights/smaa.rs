//! Stochastic multicriteria acceptability analysis (SMAA-2; Lahdelma and Salminen, 2001), and the
//! pairs whose order needs no sampling.

use or_core::{Control, Invalid};
use rayon::prelude::*;

use super::region::{Region, Walk};
use crate::additive::weighted;
use crate::problem::at_most;
use crate::{Additive, MAX_PAIRWISE, Ranking, Relation, Scored};

/// A fixed number of walks, so that the number of threads does not change the result.
const WALKS: usize = 16;
const MOST_RANKS: usize = 50;

/// How the alternatives fare across a region of weights. Tied alternatives share their ranks.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Smaa {
    /// The weights that were sampled.
    pub region: Region,
    /// How many were drawn: fewer than asked for if the run was stopped.
    pub samples: usize,
    /// For each alternative, its share of first places, of second places, and so on up to 50th.
    pub acceptability: Vec<Vec<f64>>,
    /// For each alternative that ever wins, the mean of the weights under which it does.
    pub central_weights: Vec<Option<Vec<f64>>>,
    /// The mean rank of each alternative.
    pub mean_ranks: Vec<f64>,
    /// The lowest mean rank first.
    pub ranking: Ranking,
    /// The pairs whose order holds throughout; see [`necessary`].
    pub necessary: Relation,
}

/// The crisp relation in which `a` outranks `b` if it scores at least as much under all weights of
/// the region. It is exact.
pub fn necessary(scores: &Additive, region: &Region) -> Result<Relation, Invalid> {
    if region.intervals().len() != scores.parts.len() {
        return Err(Invalid::new("region", "has another number of criteria than the scores"));
    }
    let middle = weighted(&region.middle(), &scores.parts);
    Relation::crisp(middle.len(), |a, b| {
        middle[a] - middle[b] >= -scores.tolerance
            && region.minimum(scores.parts.iter().map(|part| part[a] - part[b])) >= -scores.tolerance
    })
}

/// Ranks the alternatives under `samples` weights drawn uniformly from `region`. A share's standard
/// error is about `0.5 / √samples` at most.
pub fn smaa(scores: &Additive, region: &Region, samples: usize, control: &Control) -> Result<Smaa, Invalid> {
    at_most(MAX_PAIRWISE, scores.scores().len())?;
    Invalid::unless_positive("samples", samples as f64)?;
    let (control, necessary) = (control.start(), necessary(scores, region)?);
    /// Of one sample, for each alternative.
    const ALTERNATIVE_NANOSECONDS: f64 = 25.0;
    let controls = [(); WALKS].map(|()| control.branch(1.0 / WALKS as f64));
    let walk = |number: usize| {
        let control = &controls[number];
        let (mut walk, mut tally) = (Walk::new(region, control.random(number as u64)), Tally::new(scores));
        for _ in (number..samples).step_by(WALKS) {
            tally.count(scores, walk.draw());
            control.spend(scores.scores().len() + scores.parts.len(), ALTERNATIVE_NANOSECONDS);
            if control.should_stop() {
                break;
            }
        }
        tally
    };
    let tallies: Vec<Tally> = (0..WALKS).into_par_iter().map(walk).collect();
    let total = tallies.into_iter().fold(Tally::new(scores), Tally::merged);

    let over = |sums: &[f64], count: f64| sums.iter().map(|sum| sum / count).collect::<Vec<f64>>();
    let (samples, places) = (total.samples as f64, || total.places.chunks(total.ranks));
    let winning = total.winning_weights.chunks(scores.parts.len()).zip(places());
    let mean = Scored::lowest_first(over(&total.rank_sums, samples));
    Ok(Smaa {
        region: region.clone(),
        samples: total.samples,
        acceptability: places().map(|counts| over(counts, samples)).collect(),
        central_weights: winning
            .map(|(sums, counts)| (counts[0] > 0.0).then(|| over(sums, counts[0])))
            .collect(),
        mean_ranks: mean.scores,
        ranking: mean.ranking,
        necessary,
    })
}

struct Tally {
    samples: usize,
    ranks: usize,
    /// By alternative, then rank.
    places: Vec<f64>,
    /// By alternative, then criterion.
    winning_weights: Vec<f64>,
    rank_sums: Vec<f64>,
}

impl Tally {
    fn new(scores: &Additive) -> Self {
        let size = scores.scores().len();
        let (ranks, zeros) = (size.min(MOST_RANKS), |each: usize| vec![0.0; size * each]);
        Self {
            samples: 0,
            ranks,
            places: zeros(ranks),
            winning_weights: zeros(scores.parts.len()),
            rank_sums: zeros(1),
        }
    }

    fn count(&mut self, scores: &Additive, weights: &[f64]) {
        let ranking = Ranking::by_scores_within(&weighted(weights, &scores.parts), scores.tolerance);
        let mut ahead = 0;
        for group in ranking.groups() {
            let share = 1.0 / group.len() as f64;
            for &alternative in group {
                let places = &mut self.places[alternative * self.ranks..][..self.ranks];
                places.iter_mut().skip(ahead).take(group.len()).for_each(|count| *count += share);
                self.rank_sums[alternative] += ranking.mid_rank(alternative);
                if ahead == 0 {
                    let sums = self.winning_weights[alternative * weights.len()..].iter_mut();
                    sums.zip(weights).for_each(|(sum, weight)| *sum += share * weight);
                }
            }
            ahead += group.len();
        }
        self.samples += 1;
    }

    fn merged(mut self, other: Self) -> Self {
        let sums = self.places.iter_mut().chain(&mut self.winning_weights).chain(&mut self.rank_sums);
        let parts = other.places.iter().chain(&other.winning_weights).chain(&other.rank_sums);
        sums.zip(parts).for_each(|(sum, part)| *sum += part);
        self.samples += other.samples;
        self
    }
}
