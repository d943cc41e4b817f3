//! A lifetime whose family is chosen at run time.

use std::fmt;

use or_core::Invalid;
use serde::Serialize;

use super::{Exponential, Hjorth, Lifetime, LogNormal, Weibull};

/// A family of lifetime distributions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Family {
    /// See [`Exponential`].
    Exponential,
    /// See [`Weibull`].
    Weibull,
    /// See [`LogNormal`].
    LogNormal,
    /// See [`Hjorth`].
    Hjorth,
}

impl Family {
    /// Every family, simplest first.
    pub const ALL: &[Family] = &[Family::Exponential, Family::Weibull, Family::LogNormal, Family::Hjorth];

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Family::Exponential => "exponential",
            Family::Weibull => "weibull",
            Family::LogNormal => "lognormal",
            Family::Hjorth => "hjorth",
        }
    }

    /// The names of the parameters, in the order that [`Distribution::new`] takes them.
    pub fn parameter_names(self) -> &'static [&'static str] {
        match self {
            Family::Exponential => &["mean"],
            Family::Weibull => &["scale", "shape"],
            Family::LogNormal => &["mu", "sigma"],
            Family::Hjorth => &["delta", "theta", "beta"],
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A member of one of the built-in families.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
#[serde(tag = "family", rename_all = "lowercase")]
pub enum Distribution {
    /// A constant failure rate.
    Exponential(Exponential),
    /// A falling or rising failure rate.
    Weibull(Weibull),
    /// A failure rate that rises and then falls.
    LogNormal(LogNormal),
    /// A bathtub-shaped failure rate.
    Hjorth(Hjorth),
}

impl Distribution {
    /// From a family and its [parameters](Family::parameter_names).
    pub fn new(family: Family, parameters: &[f64]) -> Result<Self, Invalid> {
        match (family, parameters) {
            (Family::Exponential, &[mean]) => Exponential::new(mean).map(Self::Exponential),
            (Family::Weibull, &[scale, shape]) => Weibull::new(scale, shape).map(Self::Weibull),
            (Family::LogNormal, &[mu, sigma]) => LogNormal::new(mu, sigma).map(Self::LogNormal),
            (Family::Hjorth, &[delta, theta, beta]) => Hjorth::new(delta, theta, beta).map(Self::Hjorth),
            _ => {
                let reason = format!(
                    "expected {}, found {} value(s)",
                    family.parameter_names().join(","),
                    parameters.len()
                );
                Err(Invalid::new(family.name(), reason))
            }
        }
    }

    /// The family.
    pub fn family(&self) -> Family {
        match self {
            Self::Exponential(_) => Family::Exponential,
            Self::Weibull(_) => Family::Weibull,
            Self::LogNormal(_) => Family::LogNormal,
            Self::Hjorth(_) => Family::Hjorth,
        }
    }

    /// The parameters, in the order of [`Family::parameter_names`].
    pub fn parameters(&self) -> Vec<f64> {
        match *self {
            Self::Exponential(Exponential { mean }) => vec![mean],
            Self::Weibull(Weibull { scale, shape }) => vec![scale, shape],
            Self::LogNormal(LogNormal { mu, sigma }) => vec![mu, sigma],
            Self::Hjorth(Hjorth { delta, theta, beta }) => vec![delta, theta, beta],
        }
    }

    fn member(&self) -> &dyn Lifetime {
        match self {
            Self::Exponential(member) => member,
            Self::Weibull(member) => member,
            Self::LogNormal(member) => member,
            Self::Hjorth(member) => member,
        }
    }
}

forward_lifetime!([] Distribution, |distribution| distribution.member());
