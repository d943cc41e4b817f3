//! Scores that are a weighted sum of one part for each criterion, and ways to bring criteria to
//! one scale.

use std::fmt;

use crate::ranking::TIE;
use crate::{Problem, Ranking};

/// How the columns of a table are made comparable.
///
/// A criterion to minimise changes sign first. Each rule then divides by a positive number, so it
/// accepts zeros and negative values. A column whose divisor is 0 becomes 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalisation {
    /// From 0 for the worst value to 1 for the best.
    MinMax,
    /// Divided by the root of the sum of squares.
    Vector,
    /// Divided by the largest absolute value.
    Max,
    /// Divided by the sum of absolute values.
    Sum,
    /// As given.
    None,
}

impl Normalisation {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::MinMax, Self::Vector, Self::Max, Self::Sum, Self::None];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["min-max", "vector", "max", "sum", "none"][self as usize]
    }

    pub(crate) fn columns(self, problem: &Problem) -> Vec<Vec<f64>> {
        problem.gains.iter().map(|gains| self.apply(gains)).collect()
    }

    fn apply(self, gains: &[f64]) -> Vec<f64> {
        let ((worst, best), largest) = (extent(gains), magnitude(gains));
        let (origin, unit) = match self {
            Self::MinMax => (worst, best - worst),
            Self::Vector => {
                (0.0, largest * gains.iter().map(|gain| (gain / largest).powi(2)).sum::<f64>().sqrt())
            }
            Self::Max => (0.0, largest),
            Self::Sum => (0.0, gains.iter().map(|gain| gain.abs()).sum()),
            Self::None => (0.0, 1.0),
        };
        gains.iter().map(|gain| if unit > 0.0 { (gain - origin) / unit } else { 0.0 }).collect()
    }
}

/// The least and the greatest value.
pub(crate) fn extent(values: &[f64]) -> (f64, f64) {
    values
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)))
}

/// The largest absolute value.
pub(crate) fn magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// A score `Σ w_j u_j(a)` for each alternative, with its parts. The highest is best.
///
/// The weighted sum, additive value and PROMETHEE II all have this form, so the analyses in
/// [`weights`](crate::weights) serve each of them.
#[derive(Clone, PartialEq, serde::Serialize)]
pub struct Additive {
    weights: Vec<f64>,
    /// `u_j`: a column for each criterion.
    pub(crate) parts: Vec<Vec<f64>>,
    /// Scores that differ by no more than this tie.
    #[serde(skip)]
    pub(crate) tolerance: f64,
    scores: Vec<f64>,
    ranking: Ranking,
}

impl Additive {
    pub(crate) fn new(weights: &[f64], parts: Vec<Vec<f64>>) -> Self {
        let scale = parts.iter().map(|part| magnitude(part)).fold(0.0, f64::max).min(1.0);
        Self::within(weights, parts, TIE * scale)
    }

    pub(crate) fn within(weights: &[f64], parts: Vec<Vec<f64>>, tolerance: f64) -> Self {
        let scores = weighted(weights, &parts);
        let ranking = Ranking::by_scores_within(&scores, tolerance);
        Self { weights: weights.to_vec(), parts, tolerance, scores, ranking }
    }

    /// The weights, which sum to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The score of each alternative.
    pub fn scores(&self) -> &[f64] {
        &self.scores
    }

    /// The highest score first.
    pub fn ranking(&self) -> &Ranking {
        &self.ranking
    }

    /// What a criterion adds to an alternative's score.
    pub fn contribution(&self, alternative: usize, criterion: usize) -> f64 {
        self.weights[criterion] * self.parts[criterion][alternative]
    }
}

impl fmt::Debug for Additive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Additive({} alternatives, weights {:?})", self.scores.len(), self.weights)
    }
}

/// The weighted sum of the columns.
pub(crate) fn weighted(weights: &[f64], columns: &[Vec<f64>]) -> Vec<f64> {
    let mut sums = vec![0.0; columns[0].len()];
    for (weight, column) in weights.iter().zip(columns) {
        sums.iter_mut().zip(column).for_each(|(sum, value)| *sum += weight * value);
    }
    sums
}
