//! Demand in the weeks when a brand ran out.
//!
//! Sales are then only a lower bound. As in the EM algorithm, the model is fitted, each such week
//! is given its expected demand above that bound, and the two steps are repeated. Demand is taken
//! to be log-normal about its forecast.

use std::f64::consts::SQRT_2;

use rayon::prelude::*;

use super::panel::{BATCH, Grid, Panel, Series, trailing_means};
use super::pooled;
use crate::averages::ratio;

const ROUNDS: usize = 3;

/// Turns the panel's sales into demand. Only the first `training` weeks are fitted, and no week's
/// correction depends on a later one beyond those.
pub(super) fn restore(panel: &mut Panel, training: usize, substitution: f64) {
    let short: Vec<usize> =
        (0..panel.past).filter(|&week| panel.brands.iter().any(|series| series.stockout[week])).collect();
    if short.is_empty() {
        return;
    }
    let sales: Grid = panel.brands.iter().map(|series| series.demand.clone()).collect();
    for series in &mut panel.brands {
        let is_whole = |week: usize| series.terms[week].is_some() && !series.stockout[week];
        let usual = trailing_means((0..panel.past).map(|week| is_whole(week).then(|| series.demand[week])));
        for &week in short.iter().filter(|&&week| series.stockout[week]) {
            series.demand[week] = series.demand[week].max(usual[week].unwrap_or(0.0));
        }
    }
    for _ in 0..ROUNDS {
        panel.update_shares();
        let forecasts = pooled::forecast(panel, training);
        panel.brands.par_iter_mut().enumerate().with_min_len(BATCH).for_each(|(brand, series)| {
            let spread = log_spread(series, &forecasts[brand], training);
            for &week in short.iter().filter(|&&week| series.stockout[week]) {
                series.demand[week] = expected_above(sales[brand][week], forecasts[brand][week], spread);
            }
        });
        if substitution > 0.0 {
            short.iter().for_each(|&week| remove_substitutes(panel, &sales, week, substitution));
        }
    }
    panel.update_shares();
}

/// Takes off the brands in stock what they sold to the customers of those that ran out.
fn remove_substitutes(panel: &mut Panel, sales: &Grid, week: usize, substitution: f64) {
    let (mut unmet, mut rivals_sales) = (0.0, 0.0);
    for (series, sales) in panel.brands.iter().zip(sales) {
        if series.stockout[week] {
            unmet += series.demand[week] - sales[week];
        } else {
            rivals_sales += sales[week];
        }
    }
    let own = 1.0 - ratio(substitution * unmet, rivals_sales).unwrap_or(0.0).min(1.0);
    for (series, sales) in panel.brands.iter_mut().zip(sales).filter(|pair| !pair.0.stockout[week]) {
        series.demand[week] = own * sales[week];
    }
}

/// The standard deviation of log demand about its forecast.
fn log_spread(series: &Series, forecasts: &[f64], training: usize) -> f64 {
    const IF_UNKNOWN: f64 = 0.25;
    let whole = series.before(training).filter(|week| !series.stockout[week.0]);
    let (errors, sizes) = whole.fold((0.0, 0.0), |(errors, sizes), (week, _, demand)| {
        (errors + (demand - forecasts[week]).powi(2), sizes + forecasts[week].powi(2))
    });
    ratio(errors, sizes).unwrap_or(IF_UNKNOWN).ln_1p().sqrt().clamp(0.01, 1.5)
}

/// `E[D | D >= bound]` for log-normal `D` with this `mean`.
fn expected_above(bound: f64, mean: f64, spread: f64) -> f64 {
    let tail = |z: f64| 0.5 * libm::erfc(z / SQRT_2);
    let z = (bound / mean).ln() / spread + spread / 2.0;
    ratio(mean * tail(z - spread), tail(z)).unwrap_or(0.0).max(bound)
}

#[cfg(test)]
mod tests {
    use or_core::numeric::integrate;

    use super::*;

    #[test]
    fn the_conditional_mean_agrees_with_its_integral() {
        let (mean, spread) = (80.0_f64, 0.4);
        let demand = |z: f64| mean * (spread * z - spread * spread / 2.0).exp();
        let density = |z: f64| (-z * z / 2.0).exp();
        for z in [-3.0, 0.0, 2.0] {
            let exact = integrate(|z| demand(z) * density(z), z, 12.0) / integrate(density, z, 12.0);
            approx::assert_relative_eq!(expected_above(demand(z), mean, spread), exact, max_relative = 1e-6);
        }
        assert_eq!([expected_above(0.0, mean, spread), expected_above(5.0, 0.0, spread)], [80.0, 5.0]);
    }
}
