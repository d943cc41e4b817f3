//! Outranking relations, crisp or fuzzy, and Roy's four situations of preference.

use std::fmt;

use or_core::{Control, Invalid};
use rayon::prelude::*;

use crate::problem::at_most;
use crate::{Graph, MAX_PAIRWISE, ROUNDING};

/// How one alternative stands to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Preference {
    /// The first is strictly preferred.
    Better,
    /// Between preferring the first and indifference.
    WeaklyBetter,
    /// Each is as good as the other.
    Indifferent,
    /// Between preferring the second and indifference.
    WeaklyWorse,
    /// The second is strictly preferred.
    Worse,
    /// Neither can be said to be as good as the other.
    Incomparable,
}

impl Preference {
    pub(crate) fn from_outranking(forward: bool, backward: bool) -> Self {
        match (forward, backward) {
            (true, true) => Self::Indifferent,
            (true, false) => Self::Better,
            (false, true) => Self::Worse,
            (false, false) => Self::Incomparable,
        }
    }

    /// The same situation, seen from the second alternative.
    #[must_use]
    pub fn reversed(self) -> Self {
        match self {
            Self::Better => Self::Worse,
            Self::WeaklyBetter => Self::WeaklyWorse,
            Self::WeaklyWorse => Self::WeaklyBetter,
            Self::Worse => Self::Better,
            symmetric => symmetric,
        }
    }

    /// Whether the first is at least as good as the second.
    pub fn outranks(self) -> bool {
        matches!(self, Self::Better | Self::WeaklyBetter | Self::Indifferent)
    }
}

impl fmt::Display for Preference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            ["better", "weakly better", "indifferent", "weakly worse", "worse", "incomparable"]
                [*self as usize],
        )
    }
}

/// For each ordered pair, a degree from 0 to 1 that the first is at least as good as the second.
/// A crisp relation has only the degrees 0 and 1.
///
/// An outranking is accepted from one level up and rejected from another down; they are 1 and 0
/// until [`with_levels`](Self::with_levels) moves them. A preference is weak while the reverse
/// outranking lies between the two.
#[derive(Clone, PartialEq, serde::Serialize)]
pub struct Relation {
    size: usize,
    degrees: Vec<f64>,
    rejected: f64,
    accepted: f64,
}

impl Relation {
    /// The relation with these degrees, among at most [`MAX_PAIRWISE`] alternatives.
    pub fn fuzzy(size: usize, degree: impl Fn(usize, usize) -> f64 + Sync) -> Result<Self, Invalid> {
        let relation = Self::unless_stopped(size, &Control::default(), degree)?;
        Ok(relation.expect("nothing stops the default control"))
    }

    /// As [`fuzzy`](Self::fuzzy), or `None` if `control`, which has been started, stops it.
    pub(crate) fn unless_stopped(
        size: usize,
        control: &Control,
        degree: impl Fn(usize, usize) -> f64 + Sync,
    ) -> Result<Option<Self>, Invalid> {
        if at_most(MAX_PAIRWISE, size)? == 0 {
            return Err(Invalid::new("alternatives", "expected at least one"));
        }
        const PAIR_NANOSECONDS: f64 = 25.0;
        control.spend(size * size, PAIR_NANOSECONDS);
        let mut degrees = vec![0.0; size * size];
        let is_whole = degrees.par_chunks_mut(size).enumerate().all(|(a, row)| {
            row.iter_mut().enumerate().for_each(|(b, cell)| *cell = degree(a, b));
            !control.should_stop()
        });
        if let Some(at) = degrees.iter().position(|degree| !(0.0..=1.0).contains(degree)) {
            Invalid::unless_within(
                &format!("degree of {} over {}", at / size, at % size),
                degrees[at],
                0.0,
                1.0,
            )?;
        }
        Ok(is_whole.then_some(Self { size, degrees, rejected: 0.0, accepted: 1.0 }))
    }

    /// The crisp relation that holds where `outranks` says.
    pub fn crisp(size: usize, outranks: impl Fn(usize, usize) -> bool + Sync) -> Result<Self, Invalid> {
        Self::fuzzy(size, |a, b| f64::from(outranks(a, b)))
    }

    /// Rejects an outranking with a degree of at most `rejected`, and accepts one of at least
    /// `accepted`. Equal levels give the crisp cut at that level.
    pub fn with_levels(self, rejected: f64, accepted: f64) -> Result<Self, Invalid> {
        let rejected = Invalid::unless_within("level of rejection", rejected, 0.0, 1.0)?;
        let accepted = Invalid::unless_within("level of acceptance", accepted, rejected, 1.0)?;
        Ok(Self { rejected, accepted, ..self })
    }

    /// The number of alternatives.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The degree that `a` is at least as good as `b`.
    pub fn degree(&self, a: usize, b: usize) -> f64 {
        self.row(a)[b]
    }

    /// The degrees of `a` over each alternative.
    pub fn row(&self, a: usize) -> &[f64] {
        &self.degrees[a * self.size..][..self.size]
    }

    /// Whether it is accepted that `a` is at least as good as `b`.
    pub fn outranks(&self, a: usize, b: usize) -> bool {
        self.degree(a, b) >= self.accepted - ROUNDING
    }

    /// How `a` stands to `b`.
    pub fn compare(&self, a: usize, b: usize) -> Preference {
        let is_in_doubt = |a: usize, b: usize| self.degree(a, b) > self.rejected + ROUNDING;
        match Preference::from_outranking(self.outranks(a, b), self.outranks(b, a)) {
            Preference::Better if is_in_doubt(b, a) => Preference::WeaklyBetter,
            Preference::Worse if is_in_doubt(a, b) => Preference::WeaklyWorse,
            firm => firm,
        }
    }

    /// The graph of the accepted outrankings, with each cycle merged into one class.
    pub fn graph(&self) -> Graph {
        Graph::new(self.size, |a, b| self.outranks(a, b))
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Relation({} alternatives)", self.size)
    }
}
