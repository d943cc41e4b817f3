//! The sales model of Themido's section 3: a brand sells the family's total times its share.
//!
//! With `m` the brands' mean shares over the last six months and `P` their prices,
//!
//! ```text
//! total   = KT + alpha PL          PL   = sum of m[i] P[i]
//! share i = So[i] YP[i]^(-w[i])    YP[i] = P[i] (1 - m[i]) / sum over j != i of m[j] P[j]
//! ```
//!
//! Totals are fitted in levels and shares in logarithms. Forecast shares are divided by their sum.

use super::panel::{Grid, Panel, TRAILING_WEEKS};
use crate::averages::{mean, ratio};

/// The parameters of the paper's sales model: the family's total is linear in its mean price, and a
/// brand's share is a power of its price relative to the others.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct SalesModel {
    /// The total at a price of zero: the paper's KT.
    pub intercept: f64,
    /// The change in the total for a unit of mean price: the paper's alpha.
    pub slope: f64,
    /// For each brand; `None` if it sold nothing in the fitted weeks, and so keeps its mean share.
    pub shares: Vec<Option<Share>>,
}

/// One brand's share of its family.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Share {
    /// The share when the brand costs as much as its rivals: the paper's So.
    pub at_parity: f64,
    /// The percentage of share lost for each 1% of relative price: the paper's w.
    pub elasticity: f64,
}

impl SalesModel {
    /// Fits the first `training` weeks.
    pub(super) fn of_panel(panel: &Panel, training: usize) -> Self {
        Self::from_markets(panel, &markets(panel)[..training])
    }

    fn from_markets(panel: &Panel, markets: &[Market]) -> Self {
        const FEWEST_WEEKS: usize = 8;
        let start = if markets.len() >= TRAILING_WEEKS + FEWEST_WEEKS { TRAILING_WEEKS } else { 0 };
        let weeks: Vec<(usize, &Market, f64)> =
            (start..markets.len()).map(|week| (week, &markets[week], panel.total(week))).collect();
        let totals: Vec<(f64, f64)> =
            weeks.iter().map(|&(_, market, total)| (market.mean_price, total)).collect();
        let (intercept, slope) = straight_line(&totals).unwrap_or_default();
        let shares = panel.brands.iter().enumerate().map(|(brand, series)| {
            let sold = weeks.iter().filter(|&&(week, ..)| series.demand[week] > 0.0);
            let points: Vec<(f64, f64)> = sold
                .map(|&(week, market, total)| {
                    (market.log_relative_prices[brand], (series.demand[week] / total).ln())
                })
                .collect();
            straight_line(&points)
                .map(|(intercept, slope)| Share { at_parity: intercept.exp(), elasticity: -slope })
        });
        Self { intercept, slope, shares: shares.collect() }
    }
}

pub(super) fn forecast(panel: &Panel, training: usize) -> Grid {
    let markets = markets(panel);
    let model = SalesModel::from_markets(panel, &markets[..training]);
    let ceiling: f64 = (0..panel.brands.len()).map(|brand| panel.ceiling(brand, training)).sum();
    let mut forecasts = vec![vec![0.0; panel.weeks()]; panel.brands.len()];
    for (week, market) in markets.iter().enumerate() {
        let raw_share = |brand: usize| match (panel.brands[brand].terms[week], model.shares[brand]) {
            (None, _) => 0.0,
            (_, Some(share)) => {
                let raw = share.at_parity * (-share.elasticity * market.log_relative_prices[brand]).exp();
                if raw.is_finite() { raw } else { market.mean_shares[brand] }
            }
            (_, None) => market.mean_shares[brand],
        };
        let shares: Vec<f64> = (0..panel.brands.len()).map(raw_share).collect();
        let sum: f64 = shares.iter().sum();
        let total = (model.intercept + model.slope * market.mean_price).clamp(0.0, ceiling);
        for (forecasts, share) in forecasts.iter_mut().zip(shares) {
            forecasts[week] = total * ratio(share, sum).unwrap_or(0.0);
        }
    }
    forecasts
}

/// One week's explanatory variables.
struct Market {
    mean_shares: Vec<f64>,
    /// PL.
    mean_price: f64,
    /// The logarithm of YP; 0 for a brand with no rival.
    log_relative_prices: Vec<f64>,
}

fn markets(panel: &Panel) -> Vec<Market> {
    let market = |week: usize| {
        let mean_shares = panel.shares(week);
        let prices = panel.brands.iter().map(|series| series.terms[week].map_or(0.0, |terms| terms.price));
        let pairs = || prices.clone().zip(&mean_shares);
        let mean_price: f64 = pairs().map(|(price, share)| price * share).sum();
        let relative = pairs().map(|(price, share)| {
            let relative = ratio(price * (1.0 - share), mean_price - price * share);
            relative.filter(|&relative| relative > 0.0 && *share < 1.0 - 1e-9).map_or(0.0, f64::ln)
        });
        Market { log_relative_prices: relative.collect(), mean_price, mean_shares }
    };
    (0..panel.weeks()).map(market).collect()
}

/// The intercept and slope of least squares. The slope is 0 if `x` hardly varies, or with too few points.
fn straight_line(points: &[(f64, f64)]) -> Option<(f64, f64)> {
    const FEWEST_POINTS: usize = 4;
    const LEAST_SPREAD: f64 = 1e-6;
    let (x, y) = (mean(points.iter().map(|point| point.0))?, mean(points.iter().map(|point| point.1))?);
    let variance = mean(points.iter().map(|point| (point.0 - x).powi(2)))?;
    let covariance = mean(points.iter().map(|point| (point.0 - x) * (point.1 - y)))?;
    let varies = points.len() >= FEWEST_POINTS && variance.sqrt() > LEAST_SPREAD * x.abs().max(1e-3);
    let slope = if varies { covariance / variance } else { 0.0 };
    Some((y - slope * x, slope))
}
