//! The default model: a log-link regression for each brand, with slopes pooled across the family.
//!
//! ```text
//! E[demand] = scale * level * exp(a[i] + b[i] . x)     Var[demand] = dispersion[i] * E[demand]^1.5
//! b[i] ~ N(common, I / BRAND_PRECISION)                common ~ N(0, I / FAMILY_PRECISION)
//! ```
//!
//! The mean is modelled, not the logarithm, so zero sales need no special case. The fit is
//! iteratively reweighted least squares (McCullagh and Nelder). In each step the brands' slopes are
//! eliminated to leave one small system for the common ones, so the work is linear in the brands.
//! Freak weeks are capped in the fit, and `scale` gives back the volume that the cap took.
//! An exponential overshoots at prices never seen, so it is flattened above a brand's best week.

use nalgebra::{SMatrix, SVector, Vector2};
use rayon::prelude::*;

use super::panel::{BATCH, Grid, Panel, Series};
use crate::averages::{mean, median, ratio};

const CAUSES: usize = 7;
type Causes = SVector<f64, CAUSES>;
type Gram = SMatrix<f64, CAUSES, CAUSES>;

/// A promotion flag is scaled to move demand about as much as a price cut of this size.
const FLAG: f64 = 0.3;
const BRAND_PRECISION: f64 = 2.0;
const FAMILY_PRECISION: f64 = 1.0;
/// A week this long ago counts half in the fit.
const HALF_LIFE: f64 = 52.0;
const STEPS: usize = 5;
/// The weight of the latest week in the level, and the power of the level that is believed.
const SMOOTHING: f64 = 0.12;
const DAMPING: f64 = 0.8;
/// The power to which demand grows beyond what has been seen.
const FLATTENING: f64 = 0.25;
/// The squared relative error assumed of a brand, and the weeks of data that it is worth.
const PRIOR_DISPERSION: (f64, f64) = (0.3, 10.0);
/// This many weeks without a sale, at the start, are the time before a launch.
const UNLAUNCHED_WEEKS: usize = 8;

/// Expected demand.
pub(super) fn forecast(panel: &Panel, training: usize) -> Grid {
    let causes = causes(panel);
    let recency: Vec<f64> =
        (0..training).map(|week| 0.5_f64.powf((training - week) as f64 / HALF_LIFE)).collect();
    let brands = panel.brands.par_iter().zip(&causes).with_min_len(BATCH);
    let mut fits: Vec<Option<Fit<'_>>> =
        brands.map(|(series, causes)| Fit::start(series, causes, &recency)).collect();
    let mut fitting: Vec<&mut Fit<'_>> = fits.iter_mut().flatten().collect();
    let mut common = Causes::zeros();
    for _ in 0..STEPS {
        let steps: Vec<Step> = fitting.par_iter().with_min_len(BATCH).map(|fit| fit.step()).collect();
        common = common_slopes(&steps);
        fitting
            .par_iter_mut()
            .zip(&steps)
            .with_min_len(BATCH)
            .for_each(|(fit, step)| fit.take(step, &common));
    }

    let typical = panel.typical_demand(training);
    let usual_peak =
        median(fits.iter().flatten().map(|fit| fit.record / fit.regular).collect()).unwrap_or(1.0);
    let of_brand = |brand: usize| {
        let (fit, causes) = (&fits[brand], &causes[brand]);
        let ceiling = panel.ceiling(brand, training);
        let base = |week: usize| match fit {
            Some(fit) => fit.demand(&causes[week], usual_peak).min(ceiling),
            None => typical.max(1e-6) * common.dot(&causes[week]).clamp(-3.0, 3.0).exp(),
        };
        follow_level(&panel.brands[brand], base, fit.as_ref())
    };
    let mut forecasts: Grid = (0..fits.len()).into_par_iter().with_min_len(BATCH).map(of_brand).collect();
    let (mut sold, mut fitted) = (0.0, 0.0);
    for (fit, forecasts) in fits.iter().zip(&forecasts) {
        for week in fit.iter().flat_map(|fit| &fit.weeks) {
            (sold, fitted) = (sold + week.demand, fitted + forecasts[week.number]);
        }
    }
    let scale = ratio(sold, fitted).unwrap_or(1.0).clamp(0.5, 2.0);
    forecasts.iter_mut().flatten().for_each(|forecast| *forecast *= scale);
    forecasts
}

/// Median demand: the multiple of expected demand with the least absolute error in the training weeks.
pub(super) fn forecast_median(panel: &Panel, training: usize) -> Grid {
    let mut forecasts = forecast(panel, training);
    let weeks = panel.brands.iter().zip(&forecasts).flat_map(|(series, forecasts)| {
        series
            .before(training)
            .filter_map(|(week, _, demand)| Some((ratio(demand, forecasts[week])?, forecasts[week])))
    });
    let mut ratios: Vec<(f64, f64)> = weeks.collect();
    ratios.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = ratios.iter().map(|&(_, weight)| weight).sum::<f64>() / 2.0;
    let middle = ratios.iter().find(|&&(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    let multiple = middle.map_or(1.0, |&(ratio, _)| ratio);
    forecasts.iter_mut().flatten().for_each(|forecast| *forecast *= multiple);
    forecasts
}

/// Each brand's explanatory variables in each week: its log price, its promotion flag, the discount
/// on its highest recent price, the fall in price since the week before, both plain and saturating,
/// and its rivals' price and promotion. Customers stock up in the week that a price falls.
fn causes(panel: &Panel) -> Vec<Vec<Causes>> {
    const RECENT_WEEKS: usize = 8;
    let saturating = |cut: f64, scale: f64| if cut > 0.0 { FLAG * (cut / scale).tanh() } else { 0.0 };
    let own = |series: &Series| {
        let first = series.terms.iter().flatten().next().map_or(1.0, |terms| terms.price);
        let prices: Vec<Option<f64>> =
            series.terms.iter().map(|terms| terms.map(|terms| (terms.price / first).ln())).collect();
        let of_week = |week: usize| {
            let Some((price, terms)) = prices[week].zip(series.terms[week]) else { return Causes::zeros() };
            let recent = || prices[week.saturating_sub(RECENT_WEEKS)..week].iter().flatten();
            let discount = recent().fold(price, |highest, &price| highest.max(price)) - price;
            let fall = recent().next_back().map_or(0.0, |before| (before - price).max(0.0));
            let promoted = FLAG * f64::from(terms.promoted);
            [price, promoted, saturating(discount, 0.3), fall, saturating(fall, 0.2), 0.0, 0.0].into()
        };
        (0..panel.weeks()).map(of_week).collect()
    };
    let mut causes: Vec<Vec<Causes>> = panel.brands.par_iter().with_min_len(BATCH).map(own).collect();
    add_rivals(panel, &mut causes);
    causes
}

/// Sets the last two causes to the rivals' means of the first two, weighted by share.
fn add_rivals(panel: &Panel, causes: &mut [Vec<Causes>]) {
    let shares: Grid = panel.by_week(panel.weeks(), |week| panel.shares(week));
    let mut totals = vec![Vector2::<f64>::zeros(); shares.len()];
    for (brand, causes) in causes.iter().enumerate() {
        for ((total, causes), shares) in totals.iter_mut().zip(causes).zip(&shares) {
            *total += causes.xy() * shares[brand];
        }
    }
    causes.par_iter_mut().enumerate().with_min_len(BATCH).for_each(|(brand, causes)| {
        for ((total, causes), shares) in totals.iter().zip(causes).zip(&shares) {
            let share = shares[brand];
            if share < 1.0 - 1e-9 {
                let rivals = (total - causes.xy() * share) / (1.0 - share);
                (causes[CAUSES - 2], causes[CAUSES - 1]) = (rivals.x, rivals.y);
            }
        }
    });
}

/// Demand, or as much of it as is credible beside `expected`.
fn capped(demand: f64, expected: f64) -> f64 {
    demand.min(2.5 * expected + 2.0)
}

struct Week<'a> {
    number: usize,
    causes: &'a Causes,
    demand: f64,
    recency: f64,
    /// The logarithm of `fitted`.
    predictor: f64,
    fitted: f64,
}

/// One brand's regression.
struct Fit<'a> {
    weeks: Vec<Week<'a>>,
    /// The mean demand of those without a promotion, and the greatest of all.
    regular: f64,
    record: f64,
    intercept: f64,
    slopes: Causes,
}

/// One brand's weighted least squares, about its own means.
struct Step {
    mean_causes: Causes,
    mean_response: f64,
    gram: Gram,
    moment: Causes,
    /// The inverse of `gram` with the prior's precision added.
    covariance: Gram,
}

impl<'a> Fit<'a> {
    /// `None` for a brand that sold nothing in the training weeks.
    fn start(series: &Series, causes: &'a [Causes], recency: &[f64]) -> Option<Self> {
        let idle = series.before(recency.len()).position(|week| week.2 > 0.0)?;
        let weeks = series.before(recency.len()).skip(if idle >= UNLAUNCHED_WEEKS { idle } else { 0 });
        let usual = mean(weeks.clone().map(|week| week.2)).filter(|&usual| usual > 0.0)?;
        let unpromoted = weeks.clone().filter(|week| !week.1.promoted).map(|week| week.2);
        let regular = mean(unpromoted).filter(|&regular| regular > 0.0).unwrap_or(usual);
        let record = weeks.clone().map(|week| week.2).fold(0.0, f64::max);
        let weeks = weeks.map(|(number, _, demand)| {
            let (fitted, recency) = (demand.midpoint(usual).max(1e-9), recency[number].max(1e-12));
            Week { number, causes: &causes[number], demand, recency, predictor: fitted.ln(), fitted }
        });
        Some(Self { weeks: weeks.collect(), regular, record, intercept: usual.ln(), slopes: Causes::zeros() })
    }

    fn step(&self) -> Step {
        let (mut gram, mut moment, mut sum) = (Gram::zeros(), Causes::zeros(), Causes::zeros());
        let (mut weights, mut responses, mut squares) = (0.0, 0.0, 0.0);
        for week in &self.weeks {
            let weight = week.recency * week.fitted.sqrt();
            let error = (capped(week.demand, week.fitted) / week.fitted - 1.0).min(100.0);
            let (weighted, response) = (week.causes * weight, week.predictor + error);
            gram += weighted * week.causes.transpose();
            moment += weighted * response;
            sum += weighted;
            weights += weight;
            responses += weight * response;
            squares += weight * error * error;
        }
        let (count, (prior, prior_weeks)) = (self.weeks.len() as f64, PRIOR_DISPERSION);
        let dispersion = (count * squares / weights + prior * prior_weeks) / (count + prior_weeks);
        let precision = count / (weights * dispersion);
        let (mean_causes, mean_response) = (sum / weights, responses / weights);
        let gram = (gram - sum * mean_causes.transpose()) * precision;
        let moment = (moment - sum * mean_response) * precision;
        Step { mean_causes, mean_response, gram, moment, covariance: inverse(gram, BRAND_PRECISION) }
    }

    fn take(&mut self, step: &Step, common: &Causes) {
        self.slopes = step.covariance * (step.moment + BRAND_PRECISION * common);
        self.intercept = step.mean_response - self.slopes.dot(&step.mean_causes);
        for week in &mut self.weeks {
            week.predictor = predictor(self.intercept, &self.slopes, week.causes);
            week.fitted = week.predictor.exp();
        }
    }

    /// A brand whose record is modest may still reach `usual_peak` times its regular demand, as others have.
    fn demand(&self, causes: &Causes, usual_peak: f64) -> f64 {
        let demand = predictor(self.intercept, &self.slopes, causes).exp();
        let credible = self.record.max(usual_peak * self.regular);
        if demand > credible { credible * (demand / credible).powf(FLATTENING) } else { demand }
    }
}

/// The logarithm of expected demand, kept where its exponential is a plain number.
fn predictor(intercept: f64, slopes: &Causes, causes: &Causes) -> f64 {
    (intercept + slopes.dot(causes)).clamp(-20.0, 25.0)
}

/// The Schur complement of the brands' blocks in the normal equations.
fn common_slopes(steps: &[Step]) -> Causes {
    let gram: Gram = steps.iter().map(|step| step.covariance * step.gram).sum();
    let moment: Causes = steps.iter().map(|step| step.covariance * step.moment).sum();
    inverse(gram * BRAND_PRECISION, FAMILY_PRECISION) * moment * BRAND_PRECISION
}

/// The inverse of `gram + ridge I`. If rounding has spoilt it, zero, which means no slopes.
fn inverse(gram: Gram, ridge: f64) -> Gram {
    (gram + Gram::identity() * ridge).cholesky().map_or_else(Gram::zeros, |factor| factor.inverse())
}

/// Multiplies each week's `base` by the smoothed ratio of earlier demand to earlier `base`. A brand
/// with no fit takes its level wholly from its first sales.
fn follow_level(series: &Series, base: impl Fn(usize) -> f64, fit: Option<&Fit<'_>>) -> Vec<f64> {
    let launch = fit.map_or(0, |fit| fit.weeks[0].number);
    let mut weight = f64::from(fit.is_some());
    let (mut level, mut believed) = (1.0_f64, 1.0);
    let mut forecasts = vec![0.0; series.terms.len()];
    for week in (launch..forecasts.len()).filter(|&week| series.terms[week].is_some()) {
        let base = base(week).max(1e-9);
        forecasts[week] = base * believed;
        let Some(&demand) = series.demand.get(week) else { continue };
        let seen = if fit.is_some() { capped(demand, base * level.max(1.0)) } else { demand };
        weight += SMOOTHING * (1.0 - weight);
        level += SMOOTHING / weight * (seen / base - level);
        level = level.max(0.0);
        believed = if fit.is_some() { level.powf(DAMPING) } else { level };
    }
    forecasts
}
