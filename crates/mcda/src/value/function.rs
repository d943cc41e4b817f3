//! Additive value, `V(a) = Σ w_j v_j(g_j(a))`, with piecewise-linear `v_j` (Keeney and Raiffa, 1976).
//!
//! Each `v_j` runs from 0 to 1, so `w_j` is a swing weight: the worth of moving criterion `j` from
//! its level of value 0 to its level of value 1.

use or_core::Sense;

use crate::additive::extent;
use crate::{Additive, Criterion, Problem};

/// The worth of each level of one criterion: linear between its points, and flat beyond them.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct ValueFunction {
    sense: Sense,
    /// Gains and their values, in rising order. There is at least one.
    points: Vec<(f64, f64)>,
}

impl ValueFunction {
    pub(super) fn new(sense: Sense, points: Vec<(f64, f64)>) -> Self {
        Self { sense, points }
    }

    /// The criterion's own points. The table's worst and best levels stand in for missing ends.
    fn completed(criterion: &Criterion, gains: &[f64]) -> Self {
        let (mut points, (worst, best)) = (criterion.rising_points(), extent(gains));
        if points.first().is_none_or(|&(gain, value)| value > 0.0 && worst < gain) {
            points.insert(0, (worst, 0.0));
        }
        if points.last().is_some_and(|&(gain, value)| value < 1.0 && best > gain) {
            points.push((best, 1.0));
        }
        Self::new(criterion.sense, points)
    }

    /// The levels at which the function bends, with their values, from the worst.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.points.iter().map(|&(gain, value)| (0.0 - self.sense.sign() * gain, value))
    }

    /// The worth of `level`.
    pub fn value(&self, level: f64) -> f64 {
        self.at_gain(-self.sense.sign() * level)
    }

    pub(super) fn at_gain(&self, gain: f64) -> f64 {
        let after = self.points.partition_point(|point| point.0 <= gain);
        let (start, value) = self.points[after.saturating_sub(1)];
        match self.points.get(after) {
            Some(&(end, next)) if after > 0 => value + (next - value) * ((gain - start) / (end - start)),
            _ => value,
        }
    }

    /// The slope just above or just below `gain`. At the two ends it is that of the end's segment.
    fn slope(&self, gain: f64, above: bool) -> f64 {
        let mut touching = self.points.windows(2).filter(|ends| (ends[0].0..=ends[1].0).contains(&gain));
        let segment = if above { touching.next_back() } else { touching.next() };
        segment.map_or(0.0, |ends| (ends[1].1 - ends[0].1) / (ends[1].0 - ends[0].0))
    }
}

/// An additive value function, and the alternatives' values under it.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct AdditiveValue {
    /// The function of each criterion.
    pub functions: Vec<ValueFunction>,
    /// The values, their parts and the ranking.
    pub values: Additive,
}

impl AdditiveValue {
    /// How many units of `reference` make up for losing one unit of `criterion`, at the levels of
    /// `alternative`. `None` where more of `reference` is worth nothing.
    pub fn substitution_rate(
        &self,
        problem: &Problem,
        alternative: usize,
        criterion: usize,
        reference: usize,
    ) -> Option<f64> {
        let marginal = |at: usize, above: bool| {
            self.values.weights()[at] * self.functions[at].slope(problem.gains[at][alternative], above)
        };
        Some(marginal(criterion, false) / marginal(reference, criterion != reference))
            .filter(|rate| rate.is_finite())
    }
}

/// Values the alternatives by each criterion's [points](Criterion::value_at) and swing weight.
/// A criterion with no points is linear from its worst level in the table to its best.
pub fn additive_value(problem: &Problem) -> AdditiveValue {
    let columns = problem.criteria().iter().zip(&problem.gains);
    let functions: Vec<_> =
        columns.map(|(criterion, gains)| ValueFunction::completed(criterion, gains)).collect();
    AdditiveValue { values: Additive::new(problem.weights(), parts(problem, &functions)), functions }
}

pub(super) fn parts(problem: &Problem, functions: &[ValueFunction]) -> Vec<Vec<f64>> {
    let columns = functions.iter().zip(&problem.gains);
    columns.map(|(function, gains)| gains.iter().map(|&gain| function.at_gain(gain)).collect()).collect()
}
