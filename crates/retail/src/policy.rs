//! The weekly review policies of Themido's section 4.1.
//!
//! Each brings stock on hand and on order up to `d + K s`, where `d` and `s` are the mean and the
//! standard deviation of demand over the lead time and one week more. They differ only in what
//! they know of each week's demand.

use std::fmt;
use std::iter::Sum;

use crate::averages::{mean, ratio};

/// How the level to which stock is ordered moves from week to week.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Policy {
    /// One level, from the mean and variance of all weeks.
    OneLevel,
    /// One level for weeks on promotion and another for the rest.
    TwoLevels,
    /// A level from each week's forecast, and from the errors of past forecasts.
    VariableLevel,
}

impl Policy {
    /// Every policy.
    pub const ALL: &[Self] = &[Self::OneLevel, Self::TwoLevels, Self::VariableLevel];

    /// The paper's rule: a variable level is worth its trouble if the family's variability, the sum
    /// of its brands' standard deviations over its mean sales, exceeds 0.5.
    pub fn for_variability(variability: f64) -> Self {
        if variability > 0.5 { Self::VariableLevel } else { Self::OneLevel }
    }

    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        ["one-level", "two-levels", "variable-level"][self as usize]
    }

    /// What the policy expects of one week, of which `forecast` is the best knowledge.
    pub(crate) fn outlook(self, levels: &Levels, promoted: bool, forecast: Moments) -> Moments {
        match self {
            Self::OneLevel => levels.all,
            Self::TwoLevels if promoted => levels.promoted,
            Self::TwoLevels => levels.regular,
            Self::VariableLevel => forecast,
        }
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The demand of one week, or the sum of independent weeks.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Moments {
    pub mean: f64,
    pub variance: f64,
}

impl Moments {
    /// The demand of a week drawn at random from `weeks`.
    fn mixture(weeks: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        let centre = mean(weeks.clone().map(|week| week.mean))?;
        let variance = mean(weeks.map(|week| week.variance + (week.mean - centre).powi(2)))?;
        Some(Self { mean: centre, variance })
    }
}

impl Sum for Moments {
    fn sum<I: Iterator<Item = Self>>(weeks: I) -> Self {
        weeks.fold(Self::default(), |a, b| Self { mean: a.mean + b.mean, variance: a.variance + b.variance })
    }
}

/// A brand's weekly demand, as the policies without a forecast know it.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Levels {
    pub all: Moments,
    pub regular: Moments,
    pub promoted: Moments,
}

impl Levels {
    /// From each week's promotion flag and demand; `None` if there are no weeks.
    pub fn of(weeks: impl Iterator<Item = (bool, Moments)> + Clone) -> Option<Self> {
        let all = Moments::mixture(weeks.clone().map(|week| week.1))?;
        let when = |promoted: bool| {
            Moments::mixture(weeks.clone().filter(move |week| week.0 == promoted).map(|week| week.1))
                .unwrap_or(all)
        };
        Some(Self { all, regular: when(false), promoted: when(true) })
    }
}

/// The sum of the brands' standard deviations over the sum of their means.
pub(crate) fn variability(brands: impl Iterator<Item = Levels>) -> f64 {
    let (deviations, means) = brands
        .fold((0.0, 0.0), |sums, levels| (sums.0 + levels.all.variance.sqrt(), sums.1 + levels.all.mean));
    ratio(deviations, means).unwrap_or(0.0)
}
