//! Maximum-likelihood fits to right-censored data.
//!
//! The log-likelihood is the sum of `ln f(t)` over failures and of `ln R(t)` over survivors.
//! Intervals are Wald's, from the observed information, on the logarithm of a positive parameter.

mod hjorth;
mod likelihood;
mod observations;
#[cfg(feature = "input")]
mod read;
mod two_parameter;

pub use observations::{Observation, Observations};

use nalgebra::DMatrix;
use or_core::Invalid;
use serde::Serialize;

use crate::{Distribution, Family};

/// The standard normal score that leaves 2.5% in each tail.
const SCORE_95: f64 = 1.959_963_984_540_054;

/// A fitted parameter.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The parameter's name.
    pub name: &'static str,
    /// The most likely value.
    pub value: f64,
    /// A 95% confidence interval; `None` on the edge of the family, or where the data say too little.
    pub interval: Option<(f64, f64)>,
}

/// The most likely member of one family.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Fit {
    lifetime: Distribution,
    log_likelihood: f64,
    estimates: Vec<Estimate>,
}

impl Fit {
    /// The fitted distribution.
    pub fn lifetime(&self) -> Distribution {
        self.lifetime
    }

    /// The maximum of the log-likelihood.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }

    /// Akaike's information criterion. Among fits to the same data, less is better.
    pub fn aic(&self) -> f64 {
        2.0 * (self.estimates.len() as f64 - self.log_likelihood)
    }

    /// The parameters with their intervals.
    pub fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }
}

impl Observations {
    /// Fits one family. An error says why its likelihood has no maximum on these data; other
    /// families may still have one.
    pub fn fit(&self, family: Family) -> Result<Fit, Invalid> {
        let refusal = |reason: &str| Invalid::new(format!("{family} fit"), reason);
        let parameters = match family {
            Family::Exponential => Ok(vec![self.total_time() / self.failures() as f64]),
            Family::Weibull => two_parameter::weibull(self),
            Family::LogNormal => two_parameter::log_normal(self),
            Family::Hjorth => hjorth::fit(self),
        };
        let lifetime =
            Distribution::new(family, &parameters.map_err(refusal)?).map_err(|e| refusal(&e.to_string()))?;
        Ok(Fit {
            lifetime,
            log_likelihood: self.log_likelihood(&lifetime),
            estimates: self.estimates(&lifetime),
        })
    }

    /// The fit of every family by AIC, the best first, and why each of the others has none.
    pub fn fit_all(&self) -> (Vec<Fit>, Vec<Invalid>) {
        let (mut fits, mut refusals) = (Vec::new(), Vec::new());
        for &family in Family::ALL {
            match self.fit(family) {
                Ok(fit) => fits.push(fit),
                Err(refusal) => refusals.push(refusal),
            }
        }
        fits.sort_by(|a, b| a.aic().total_cmp(&b.aic()));
        (fits, refusals)
    }

    fn estimates(&self, lifetime: &Distribution) -> Vec<Estimate> {
        let (family, best) = (lifetime.family(), lifetime.parameters());
        let names = family.parameter_names();
        let moved = |at: usize, by: f64| if names[at] == "mu" { best[at] + by } else { best[at] * by.exp() };
        // A location is stepped in units of the spread of log-life, or a tight fit would be overshot.
        let step = |at: usize| match (family, at) {
            (Family::Weibull, 0) => 1e-3 / best[1],
            (Family::LogNormal, 0) => 1e-3 * best[1],
            _ => 1e-3,
        };
        let inner: Vec<usize> = (0..best.len()).filter(|&at| moved(at, 1.0) != best[at]).collect();
        let information = DMatrix::from_fn(inner.len(), inner.len(), |row, column| {
            let (a, b) = (inner[row], inner[column]);
            let corner = |sign_a: f64, sign_b: f64| {
                let shift =
                    |at: usize| f64::from(at == a) * sign_a * step(a) + f64::from(at == b) * sign_b * step(b);
                let parameters: Vec<f64> = (0..best.len()).map(|at| moved(at, shift(at))).collect();
                Distribution::new(family, &parameters).map_or(f64::NAN, |near| self.log_likelihood(&near))
            };
            (corner(1.0, -1.0) + corner(-1.0, 1.0) - corner(1.0, 1.0) - corner(-1.0, -1.0))
                / (4.0 * step(a) * step(b))
        });
        let covariance = information.cholesky().map(|factor| factor.inverse());
        let interval = |at: usize| {
            let position = inner.iter().position(|&other| other == at)?;
            let reach = SCORE_95 * covariance.as_ref()?[(position, position)].sqrt();
            Some((moved(at, -reach), moved(at, reach)))
                .filter(|(low, high)| low.is_finite() && high.is_finite())
        };
        (0..best.len())
            .map(|at| Estimate { name: names[at], value: best[at], interval: interval(at) })
            .collect()
    }
}
