//! A store's rules for ordering.

use or_core::Invalid;

use crate::family::within;
use crate::{ForecastOptions, Policy};

/// The store's rules for ordering.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct OrderOptions {
    /// How demand is forecast.
    pub forecast: ForecastOptions,
    /// The variable level by default. `None` follows [`Policy::for_variability`].
    pub policy: Option<Policy>,
    /// The whole weeks that pass before delivery. With the default, 0, it opens the coming week.
    pub lead_time: usize,
    /// Safety stock in standard deviations of demand: the paper's K. The default is 2.
    pub safety_factor: f64,
    /// The cost of a week in stock, as a fraction of the unit cost: the paper's r. The default is 0.005.
    pub holding_rate: f64,
    /// The share of [`weeks_to_buy`](crate::weeks_to_buy) that is bought: the paper's FP. The default is 0.3.
    pub forward_factor: f64,
    /// Forward buys stop when this many units are on hand and on order.
    pub space: Option<f64>,
    /// Forward buys stop when the stock on hand and on order is worth this much at today's costs.
    pub capital: Option<f64>,
}

impl Default for OrderOptions {
    fn default() -> Self {
        Self {
            forecast: ForecastOptions::default(),
            policy: Some(Policy::VariableLevel),
            lead_time: 0,
            safety_factor: 2.0,
            holding_rate: 0.005,
            forward_factor: 0.3,
            space: None,
            capital: None,
        }
    }
}

impl OrderOptions {
    pub(crate) fn check(&self) -> Result<(), Invalid> {
        self.forecast.check()?;
        within("lead time", self.lead_time as f64, 0.0..=52.0)?;
        within("safety factor", self.safety_factor, 0.0..=10.0)?;
        within("holding rate", self.holding_rate, 1e-6..=1.0)?;
        within("forward factor", self.forward_factor, 0.0..=1.0)?;
        within("space", self.space.unwrap_or(0.0), 0.0..=f64::INFINITY)?;
        within("capital", self.capital.unwrap_or(0.0), 0.0..=f64::INFINITY)
    }
}
