//! TRIDENT (Tavares, 1984): where each alternative wins in the triangle of three weights.
//!
//! `a` scores at least as much as `b` on one side of a line, so its territory is the triangle cut
//! by one line for each rival: a convex polygon.

use or_core::Invalid;
use rayon::prelude::*;

use super::Region;
use crate::problem::at_most;
use crate::{Additive, MAX_PAIRWISE, Ranking, Scored};

type Weights = [f64; 3];

const TRIANGLE: [Weights; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// A smaller share of the triangle is a line or a point, thickened by rounding.
const NO_AREA: f64 = 1e-12;

/// The weights under which an alternative wins.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Territory {
    /// The winner, with any that have the same score on all three criteria.
    pub alternatives: Vec<usize>,
    /// The corners of the polygon in order, each as three weights.
    pub corners: Vec<[f64; 3]>,
    /// Its share of the triangle's area.
    pub share: f64,
}

/// The triangle, divided among the winners.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Trident {
    /// The territories that have an area, the largest first.
    pub territories: Vec<Territory>,
    /// The share of the triangle in which each alternative wins.
    pub shares: Vec<f64>,
    /// The largest share first.
    pub ranking: Ranking,
}

/// Divides the triangle. There must be three criteria, and at most [`MAX_PAIRWISE`] efficient alternatives.
pub fn trident(scores: &Additive) -> Result<Trident, Invalid> {
    let parts = &scores.parts;
    if parts.len() != 3 {
        return Err(Invalid::new(
            "criteria",
            format!("TRIDENT needs exactly 3, and there are {}", parts.len()),
        ));
    }
    let point = |alternative: usize| [0, 1, 2].map(|criterion| parts[criterion][alternative]);
    let mut efficient = crate::dominance::efficient(parts);
    efficient.sort_by(|&a, &b| point(a).partial_cmp(&point(b)).expect("scores are finite"));
    let rivals: Vec<&[usize]> = efficient.chunk_by(|&a, &b| point(a) == point(b)).collect();
    at_most(MAX_PAIRWISE, rivals.len())?;
    let territory = |equals: &&[usize]| {
        let (own, mut corners) = (point(equals[0]), TRIANGLE.to_vec());
        for rival in rivals.iter().map(|rival| point(rival[0])) {
            clip(&mut corners, |weights| (0..3).map(|at| weights[at] * (own[at] - rival[at])).sum());
        }
        let share = area(&corners);
        (share > NO_AREA).then(|| Territory { alternatives: equals.to_vec(), corners, share })
    };
    let mut territories: Vec<Territory> = rivals.par_iter().filter_map(territory).collect();
    territories.sort_by(|a, b| b.share.total_cmp(&a.share));
    let mut shares = vec![0.0; parts[0].len()];
    for territory in &territories {
        territory.alternatives.iter().for_each(|&winner| shares[winner] = territory.share);
    }
    let Scored { scores: shares, ranking } = Scored::highest_first(shares);
    Ok(Trident { territories, shares, ranking })
}

impl Region {
    /// The region's corners in order, if it has three criteria.
    pub fn polygon(&self) -> Option<Vec<[f64; 3]>> {
        (self.intervals().len() == 3).then(|| {
            let mut corners = TRIANGLE.to_vec();
            for (at, interval) in self.intervals().enumerate() {
                // The margin keeps a region that is only a line or a point.
                clip(&mut corners, |weights| weights[at] - interval.start() + crate::ROUNDING);
                clip(&mut corners, |weights| interval.end() - weights[at] + crate::ROUNDING);
            }
            corners
        })
    }
}

/// Keeps the part of a convex polygon where the linear function `margin` is not negative.
fn clip(corners: &mut Vec<Weights>, margin: impl Fn(&Weights) -> f64) {
    if corners.iter().all(|corner| margin(corner) >= 0.0) {
        return;
    }
    let mut kept = Vec::new();
    for (from, to) in edges(corners) {
        let (start, end) = (margin(from), margin(to));
        kept.extend((start >= 0.0).then_some(*from));
        if start.min(end) < 0.0 && start.max(end) > 0.0 {
            kept.push([0, 1, 2].map(|at| from[at] + (to[at] - from[at]) * (start / (start - end))));
        }
    }
    *corners = kept;
}

fn edges(corners: &[Weights]) -> impl Iterator<Item = (&Weights, &Weights)> {
    corners.iter().zip(corners.iter().cycle().skip(1))
}

/// The shoelace formula, in which the whole triangle has area 1.
fn area(corners: &[Weights]) -> f64 {
    edges(corners).map(|(from, to)| from[0] * to[1] - from[1] * to[0]).sum::<f64>().abs()
}
