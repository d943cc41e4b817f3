//! The names of the demand models, and the options that all of them take.

use std::fmt;
use std::str::FromStr;

use or_core::Invalid;

use crate::Family;
use crate::family::within;

/// A way to forecast a brand's weekly demand.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    /// A regression on own price, promotion and rivals' prices, with each brand's effects drawn
    /// towards the family's, and a level that follows recent sales. It forecasts the median, so
    /// orders use [`PooledMean`](Self::PooledMean) in its place.
    Pooled,
    /// The same regression's expected demand.
    PooledMean,
    /// The paper's [`SalesModel`](crate::SalesModel).
    Paper,
    /// A regression of log units on log price and promotion for each brand. It forecasts the
    /// median, so orders use [`LogLogMean`](Self::LogLogMean) in its place.
    LogLog,
    /// The same regression, scaled to expected demand by Duan's smearing factor.
    LogLogMean,
    /// The mean of the last 26 weeks.
    TrailingMean,
}

impl Model {
    /// Every model.
    pub const ALL: &[Self] =
        &[Self::Pooled, Self::PooledMean, Self::Paper, Self::LogLog, Self::LogLogMean, Self::TrailingMean];

    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        ["pooled", "pooled-mean", "paper", "log-log", "log-log-mean", "trailing-mean"][self as usize]
    }

    /// The nearest model that forecasts expected demand.
    pub(crate) fn for_ordering(self) -> Self {
        match self {
            Self::Pooled => Self::PooledMean,
            Self::LogLog => Self::LogLogMean,
            _ => self,
        }
    }

    /// The nearest model that forecasts the median, which has the least absolute error, if any does.
    pub(crate) fn for_scoring(self) -> Self {
        match self {
            Self::PooledMean => Self::Pooled,
            Self::LogLogMean => Self::LogLog,
            _ => self,
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Model {
    type Err = Invalid;

    fn from_str(name: &str) -> Result<Self, Invalid> {
        let found = Self::ALL.iter().copied().find(|model| model.name() == name);
        found.ok_or_else(|| Invalid::new(name, "there is no such model"))
    }
}

/// How sales become a forecast.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct ForecastOptions {
    /// `None` chooses for each family by a rolling backtest on the weeks that are fitted.
    pub model: Option<Model>,
    /// The yearly rise in prices, as a fraction. Models see prices in the first week's money.
    pub inflation: f64,
    /// The share of the demand unmet in past stock-outs that went to the family's other brands. It
    /// is taken off their sales. The default, 0, errs towards more stock.
    pub substitution: f64,
}

impl ForecastOptions {
    pub(crate) fn check(&self) -> Result<(), Invalid> {
        within("inflation", self.inflation, -0.5..=10.0)?;
        within("substitution", self.substitution, 0.0..=1.0)
    }

    /// The level of prices in `week`, relative to the family's first week.
    pub(crate) fn price_level(&self, family: &Family, week: i64) -> f64 {
        const WEEKS_A_YEAR: f64 = 365.25 / 7.0;
        let years = (week - family.weeks()[0]) as f64 / WEEKS_A_YEAR;
        (1.0 + self.inflation).powf(years).clamp(1e-9, 1e9)
    }
}
