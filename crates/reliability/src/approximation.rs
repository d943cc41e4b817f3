//! The two closed-form approximations to the best inspection period, and their errors.
//!
//! With `r` the inspection cost over the downtime cost and `r' = r / E(T)`:
//!
//! - Nakagawa and Yasui (1979): `P* = sqrt(2 r E(T))`;
//! - Rodrigues Dias (1988): `P** = P* / (1 + 0.234 sqrt(r'))`. The printed formula (13) puts the
//!   root round the whole denominator; only this form follows from (12) and gives the tables.
//!
//! ```
//! use reliability::approximation::Approximation;
//! use reliability::{Exponential, Inspection};
//!
//! let inspection = Inspection::new(Exponential::new(1.0)?, 0.5, 1.0)?;
//! let best = inspection.best_period();
//! assert!(Approximation::NakagawaYasui.assess(&inspection, &best).period_error > 0.16);
//! assert!(Approximation::RodriguesDias.assess(&inspection, &best).period_error < 0.001);
//! # Ok::<(), reliability::Invalid>(())
//! ```

use or_core::Invalid;
use serde::Serialize;
use statrs::statistics::Statistics;

use crate::{Exponential, Inspection, Lifetime, Periodic};

/// The slope that Rodrigues Dias found by regression; [`Regression::exponential`] recomputes it.
pub const CORRECTION: f64 = 0.234;

/// A formula for the period. Both assume that no inspection misses a failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Approximation {
    /// `P*`, formula (4).
    NakagawaYasui,
    /// `P**`, formula (13).
    RodriguesDias,
}

/// An approximate period beside the best one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Assessment {
    /// The period by the formula.
    pub period: f64,
    /// Its exact expected cost a cycle.
    pub cost: f64,
    /// The relative error of the period: the paper's `Q1`, as a fraction.
    pub period_error: f64,
    /// The relative excess of the cost: the paper's `Q2`, as a fraction.
    pub cost_error: f64,
}

impl Approximation {
    /// The period by this formula.
    pub fn period<L: Lifetime>(self, inspection: &Inspection<L>) -> f64 {
        let ratio = inspection.relative_cost();
        let square_root = inspection.mean_life() * (2.0 * ratio).sqrt();
        match self {
            Self::NakagawaYasui => square_root,
            Self::RodriguesDias => square_root / (1.0 + CORRECTION * ratio.sqrt()),
        }
    }

    /// Compares this formula with `best`, the result of [`Inspection::best_period`].
    pub fn assess<L: Lifetime>(self, inspection: &Inspection<L>, best: &Periodic) -> Assessment {
        let Periodic { period, cost, .. } = inspection.evaluate(self.period(inspection));
        Assessment {
            period,
            cost,
            period_error: period / best.period - 1.0,
            cost_error: cost / best.cost - 1.0,
        }
    }
}

/// The least-squares line `Q1 = intercept + slope sqrt(r')`, equation (10).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Regression {
    /// The paper's `a`.
    pub intercept: f64,
    /// The paper's `b`.
    pub slope: f64,
    /// The coefficient of determination.
    pub determination: f64,
}

impl Regression {
    /// Fits the line to pairs of `r'` and `Q1` (a fraction).
    pub fn new(points: &[(f64, f64)]) -> Result<Self, Invalid> {
        let (x, y): (Vec<f64>, Vec<f64>) = points.iter().map(|&(ratio, error)| (ratio.sqrt(), error)).unzip();
        let covariance = (&x).covariance(&y);
        let slope = covariance / (&x).variance();
        if !slope.is_finite() {
            return Err(Invalid::new(
                "regression",
                "needs finite points at two or more different cost ratios",
            ));
        }
        Ok(Self {
            intercept: (&y).mean() - slope * (&x).mean(),
            slope,
            determination: slope * covariance / y.variance(),
        })
    }

    /// Fits the line to the exact errors of `P*` for an exponential lifetime at these values of `r'`.
    pub fn exponential(ratios: &[f64]) -> Result<Self, Invalid> {
        let point = |&ratio: &f64| {
            let inspection = Inspection::new(Exponential::new(1.0)?, ratio, 1.0)?;
            Ok((
                ratio,
                Approximation::NakagawaYasui.assess(&inspection, &inspection.best_period()).period_error,
            ))
        };
        Self::new(&ratios.iter().map(point).collect::<Result<Vec<_>, Invalid>>()?)
    }
}
