//! The rolling backtest that chooses a model and measures its errors out of sample.
//!
//! The end of the training weeks is cut into three folds of up to 13 weeks. Each is forecast by a
//! model fitted on the weeks before it. The variance of an error is taken to grow as the forecast
//! to the power 1.5, between that of counts and that of a constant relative error.

use rayon::prelude::*;

use super::model::Model;
use super::panel::{Grid, Panel};
use crate::averages::{mean, ratio};

const FOLDS: usize = 3;
const FOLD_WEEKS: usize = 13;
/// The candidates, the default first.
const CANDIDATES: [Model; 4] = [Model::PooledMean, Model::Paper, Model::LogLogMean, Model::TrailingMean];
/// Another model must cut the default's error by this share: a smaller lead is mostly luck.
const LEAD: f64 = 0.1;

/// A model with its forecasts of weeks that it had not seen.
#[derive(Debug)]
pub(crate) struct Validation {
    pub model: Model,
    /// The first week forecast.
    start: usize,
    /// From `start` to the end of the training weeks.
    forecasts: Grid,
}

/// The size of a model's errors.
#[derive(Debug)]
pub(crate) struct Spread {
    dispersions: Vec<f64>,
}

impl Spread {
    /// The variance of a week's demand about `forecast`.
    pub fn variance(&self, brand: usize, forecast: f64) -> f64 {
        self.dispersions[brand] * size(forecast)
    }
}

fn size(forecast: f64) -> f64 {
    forecast * forecast.sqrt()
}

impl Validation {
    /// Validates `model`, or else the best candidate, within the first `training` weeks.
    pub fn choose(panel: &Panel, training: usize, model: Option<Model>) -> Self {
        if let Some(model) = model {
            return Self::of(model, panel, training);
        }
        let candidates: Vec<Self> =
            CANDIDATES.par_iter().map(|&model| Self::of(model, panel, training)).collect();
        let handicap = |model: Model| if model == CANDIDATES[0] { 1.0 - LEAD } else { 1.0 };
        let scored = candidates.into_iter().map(|each| (handicap(each.model) * each.error(panel), each));
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are candidates").1
    }

    fn of(model: Model, panel: &Panel, training: usize) -> Self {
        let length = training.div_ceil(2 * FOLDS).min(FOLD_WEEKS);
        let start = training - length * (training / 2 / length).min(FOLDS);
        let mut forecasts = vec![Vec::new(); panel.brands.len()];
        for cut in (start..training).step_by(length) {
            for (kept, all) in forecasts.iter_mut().zip(model.forecast(panel, cut)) {
                kept.extend_from_slice(&all[cut..cut + length]);
            }
        }
        Self { model, start, forecasts }
    }

    /// Each validated week's `(forecast, demand)` of one brand.
    fn pairs<'a>(&'a self, panel: &'a Panel, brand: usize) -> impl Iterator<Item = (f64, f64)> + 'a {
        let series = &panel.brands[brand];
        let weeks = self.forecasts[brand].iter().zip(self.start..);
        weeks.filter_map(|(&forecast, week)| series.terms[week].map(|_| (forecast, series.demand[week])))
    }

    fn all_pairs<'a>(&'a self, panel: &'a Panel) -> impl Iterator<Item = (f64, f64)> + 'a {
        (0..self.forecasts.len()).flat_map(|brand| self.pairs(panel, brand))
    }

    /// The absolute error, plus each brand's bias. Absolute error alone would favour forecasts that
    /// are too low, above all for brands that sell little.
    fn error(&self, panel: &Panel) -> f64 {
        let of_brand = |brand: usize| {
            let errors = || self.pairs(panel, brand).map(|(forecast, demand)| forecast - demand);
            errors().map(f64::abs).sum::<f64>() + errors().sum::<f64>().abs()
        };
        (0..self.forecasts.len()).map(of_brand).sum()
    }

    /// The absolute errors over the demand.
    pub fn wape(&self, panel: &Panel) -> Option<f64> {
        let errors = self.all_pairs(panel).map(|(forecast, demand)| (forecast - demand).abs());
        ratio(errors.sum(), self.all_pairs(panel).map(|pair| pair.1).sum())
    }

    /// Each brand's dispersion is its own, drawn a little towards the family's. With no errors to
    /// measure, demand is taken to vary by half of a typical week.
    pub fn spread(&self, panel: &Panel) -> Spread {
        const FAMILY_WEEKS: f64 = 3.0;
        let square = |(forecast, demand): (f64, f64)| (forecast - demand).powi(2);
        let sizes = self.all_pairs(panel).map(|pair| size(pair.0));
        let family = ratio(self.all_pairs(panel).map(square).sum(), sizes.sum())
            .unwrap_or_else(|| 0.25 * panel.typical_demand(self.start).sqrt());
        let of_brand = |brand: usize| {
            let pairs = || self.pairs(panel, brand);
            let own = ratio(pairs().map(square).sum(), pairs().map(|pair| size(pair.0)).sum())?;
            let weeks = pairs().count() as f64;
            // A family's large brands have large dispersions, which would swamp a small one's.
            let prior = if weeks >= FOLD_WEEKS as f64 { family.min(4.0 * own) } else { family };
            Some((weeks * own + FAMILY_WEEKS * prior) / (weeks + FAMILY_WEEKS))
        };
        Spread {
            dispersions: (0..self.forecasts.len()).map(|brand| of_brand(brand).unwrap_or(family)).collect(),
        }
    }

    /// How much more the errors of `weeks` running vary than independent ones would; at least 1.
    pub fn persistence(&self, panel: &Panel, weeks: usize) -> f64 {
        let of_brand = |brand: usize| {
            let errors: Vec<f64> =
                self.pairs(panel, brand).map(|(forecast, demand)| forecast - demand).collect();
            let together = errors.windows(weeks).map(|run| run.iter().sum::<f64>().powi(2)).sum();
            ratio(together, errors.windows(weeks).flatten().map(|error| error * error).sum())
        };
        mean((0..self.forecasts.len()).filter_map(of_brand)).unwrap_or(1.0).max(1.0)
    }
}
