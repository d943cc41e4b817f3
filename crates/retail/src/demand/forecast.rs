//! From a history to forecasts, by any model.

use or_core::Invalid;

use super::model::{ForecastOptions, Model};
use super::panel::{Grid, Panel, training_weeks};
use super::paper::SalesModel;
use super::{baselines, lost_sales, paper, pooled};
use crate::Family;

impl Model {
    /// Fits the first `training` weeks, and forecasts every week. A brand not on offer gets 0.
    pub(crate) fn forecast(self, panel: &Panel, training: usize) -> Grid {
        match self {
            Self::Pooled => pooled::forecast_median(panel, training),
            Self::PooledMean => pooled::forecast(panel, training),
            Self::Paper => paper::forecast(panel, training),
            Self::LogLog => baselines::log_log(panel, training, false),
            Self::LogLogMean => baselines::log_log(panel, training, true),
            Self::TrailingMean => baselines::trailing_mean(panel),
        }
    }
}

impl Panel {
    /// The family's demand. The correction for stock-outs is estimated from the first `training` weeks.
    pub fn new(family: &Family, training: usize, options: &ForecastOptions) -> Self {
        let mut panel = Self::of_sales(family, options);
        lost_sales::restore(&mut panel, training, options.substitution);
        panel
    }
}

impl SalesModel {
    /// Fits all weeks but the last `held_out`. The first 26 only supply mean shares, unless fewer
    /// than 8 would be left.
    pub fn fit(family: &Family, held_out: usize, options: &ForecastOptions) -> Result<Self, Invalid> {
        options.check()?;
        let training = training_weeks(family, held_out)?;
        Ok(Self::of_panel(&Panel::new(family, training, options), training))
    }
}
