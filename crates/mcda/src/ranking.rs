//! Orders with ties, and the partial order on which two of them agree.

use std::ops::Range;

use rayon::prelude::*;

use crate::Preference;

/// Scores that agree to this many parts of their scale are a tie.
pub(crate) const TIE: f64 = 1e-12;

/// A complete order with ties.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Ranking {
    order: Vec<usize>,
    /// Where each group starts in `order`, and then its length.
    starts: Vec<usize>,
    positions: Vec<usize>,
}

impl Ranking {
    /// The highest score first.
    pub(crate) fn by_scores(scores: &[f64]) -> Self {
        Self::by_scores_within(scores, TIE)
    }

    /// Neighbours tie if they differ by at most `tolerance`, or only in their last digits.
    pub(crate) fn by_scores_within(scores: &[f64], tolerance: f64) -> Self {
        let mut sorted: Vec<(f64, usize)> = scores.iter().copied().zip(0..).collect();
        sorted.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let groups = sorted.chunk_by(|a, b| a.0 - b.0 <= tolerance.max(1e-14 * a.0.abs()));
        Self::from_groups(groups.map(|group| group.iter().map(|&(_, alternative)| alternative)))
    }

    /// The lowest key first.
    pub(crate) fn by_keys(keys: impl IntoIterator<Item = usize>) -> Self {
        let mut sorted: Vec<(usize, usize)> = keys.into_iter().zip(0..).collect();
        sorted.par_sort_unstable();
        Self::from_groups(sorted.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|pair| pair.1)))
    }

    /// The groups must hold each alternative once.
    pub(crate) fn from_groups(groups: impl IntoIterator<Item = impl IntoIterator<Item = usize>>) -> Self {
        let (mut order, mut starts) = (Vec::new(), vec![0]);
        for group in groups {
            let start = order.len();
            order.extend(group);
            order[start..].sort_unstable();
            starts.push(order.len());
        }
        let mut positions = vec![0; order.len()];
        for (position, ends) in starts.windows(2).enumerate() {
            order[ends[0]..ends[1]].iter().for_each(|&alternative| positions[alternative] = position);
        }
        Self { order, starts, positions }
    }

    /// Orders by the mean of each alternative's [mid-rank](Self::mid_rank), which is Borda's rule.
    /// `None` if there are no rankings, or they differ in length.
    pub fn mean_of<'a>(rankings: impl IntoIterator<Item = &'a Self>) -> Option<Scored> {
        let rankings: Vec<&Self> = rankings.into_iter().collect();
        let size = rankings.first()?.order.len();
        let mean = |at: usize| {
            rankings.iter().map(|ranking| ranking.mid_rank(at)).sum::<f64>() / rankings.len() as f64
        };
        let is_even = rankings.iter().all(|ranking| ranking.order.len() == size);
        is_even.then(|| Scored::lowest_first((0..size).map(mean).collect()))
    }

    /// The groups of tied alternatives, best first.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = &[usize]> + DoubleEndedIterator {
        self.starts.windows(2).map(|ends| &self.order[ends[0]..ends[1]])
    }

    /// Every alternative, best first. Ties are in the table's order.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// The first group.
    pub fn best(&self) -> &[usize] {
        &self.order[..self.starts[1]]
    }

    /// One more than the number of alternatives ahead: 1, 2, 2, 4.
    pub fn rank(&self, alternative: usize) -> usize {
        self.span(alternative).start + 1
    }

    /// The mean of the places that its group takes, which is Besson's rank: 1, 2.5, 2.5, 4.
    pub fn mid_rank(&self, alternative: usize) -> f64 {
        let span = self.span(alternative);
        (span.start + span.end + 1) as f64 / 2.0
    }

    /// How `a` stands to `b`.
    pub fn compare(&self, a: usize, b: usize) -> Preference {
        Preference::from_outranking(
            self.positions[a] <= self.positions[b],
            self.positions[b] <= self.positions[a],
        )
    }

    fn span(&self, alternative: usize) -> Range<usize> {
        self.starts[self.positions[alternative]]..self.starts[self.positions[alternative] + 1]
    }
}

/// A score for each alternative, and the ranking by it.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Scored {
    /// The scores. The method says whether high or low is good.
    pub scores: Vec<f64>,
    /// Best first.
    pub ranking: Ranking,
}

impl Scored {
    pub(crate) fn highest_first(scores: Vec<f64>) -> Self {
        Self { ranking: Ranking::by_scores(&scores), scores }
    }

    pub(crate) fn lowest_first(scores: Vec<f64>) -> Self {
        Self { ranking: Ranking::by_scores(&scores.iter().map(|score| -score).collect::<Vec<_>>()), scores }
    }
}

/// The partial order on which two rankings agree. Where they disagree, a pair is incomparable.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Intersection {
    /// The ranking that looks for strength: ELECTRE's descending one, or PROMETHEE's positive flow.
    pub descending: Ranking,
    /// The ranking that looks for weakness: the ascending one, or the negative flow. Best first too.
    pub ascending: Ranking,
    /// Each alternative one step below the lowest that is preferred to it. Members of a group are
    /// indifferent or incomparable.
    pub ranking: Ranking,
}

impl Intersection {
    pub(crate) fn new(descending: Ranking, ascending: Ranking) -> Self {
        let places = descending.positions.iter().copied().zip(ascending.positions.iter().copied());
        let mut sorted: Vec<((usize, usize), usize)> = places.zip(0..).collect();
        sorted.par_sort_unstable();
        // Patience sorting: `least[k]` is the best second place among those at depth `k` so far.
        let (mut least, mut depths) = (Vec::new(), vec![0; sorted.len()]);
        for equals in sorted.chunk_by(|a, b| a.0 == b.0) {
            let second = equals[0].0.1;
            let depth = least.partition_point(|&place| place <= second);
            match least.get_mut(depth) {
                Some(place) => *place = second,
                None => least.push(second),
            }
            equals.iter().for_each(|&(_, alternative)| depths[alternative] = depth);
        }
        Self { descending, ascending, ranking: Ranking::by_keys(depths) }
    }

    /// How `a` stands to `b`.
    pub fn compare(&self, a: usize, b: usize) -> Preference {
        let never_behind = |a: usize, b: usize| {
            [&self.descending, &self.ascending]
                .iter()
                .all(|ranking| ranking.positions[a] <= ranking.positions[b])
        };
        Preference::from_outranking(never_behind(a, b), never_behind(b, a))
    }
}

/// As its groups, best first.
impl serde::Serialize for Ranking {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.groups())
    }
}
