//! PROMETHEE I and II (Brans and Vincke, 1985), and the GAIA plane.
//!
//! Each criterion turns the lead of `a` over `b` into a preference from 0 to 1, and `π(a, b)` is
//! their weighted mean. The positive flow of `a` is the mean of `π(a, b)` over the `n - 1` others,
//! the negative flow is the mean of `π(b, a)`, and the net flow is their difference.
//!
//! No pair is ever formed. Each column is sorted and swept, in `O(n log n)` for all six functions.

mod gaia;
mod sweep;

pub use gaia::Gaia;

use rayon::prelude::*;

use crate::additive::weighted;
use crate::{Additive, Intersection, Problem, Scored};
use sweep::Shape;

/// The flows of each alternative.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Flows {
    /// `φ⁺`: how much it is preferred to the others.
    pub positive: Vec<f64>,
    /// `φ⁻`: how much the others are preferred to it.
    pub negative: Vec<f64>,
    /// `φ`, by criterion and in all. Its ranking is PROMETHEE II.
    pub net: Additive,
}

impl Flows {
    /// PROMETHEE I: the order on which the positive and the negative flow agree.
    pub fn partial_order(&self) -> Intersection {
        Intersection::new(
            Scored::highest_first(self.positive.clone()).ranking,
            Scored::lowest_first(self.negative.clone()).ranking,
        )
    }

    /// The plane that shows the most of the net flows by criterion.
    pub fn gaia(&self) -> Gaia {
        Gaia::new(&self.net)
    }
}

/// The flows, under each criterion's [function](crate::Criterion::function).
pub fn flows(problem: &Problem) -> Flows {
    let by_criterion =
        problem.gains.par_iter().enumerate().map(|(at, gains)| Shape::of(problem, at).flows(gains));
    let (mut parts, against): (Vec<Vec<f64>>, Vec<Vec<f64>>) = by_criterion.unzip();
    let (positive, negative) = (weighted(problem.weights(), &parts), weighted(problem.weights(), &against));
    for (part, against) in parts.iter_mut().zip(against) {
        part.iter_mut().zip(against).for_each(|(net, negative)| *net -= negative);
    }
    Flows { positive, negative, net: Additive::new(problem.weights(), parts) }
}

/// The preference index `π(a, b)`.
pub fn preference(problem: &Problem, a: usize, b: usize) -> f64 {
    let weights = problem.weights().iter().enumerate();
    weights.map(|(at, weight)| weight * Shape::of(problem, at).preference(problem.lead(at, a, b))).sum()
}
