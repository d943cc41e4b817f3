//! Demand models, the choice among them, and the size of their errors.
//!
//! Every model is fitted on the first weeks of a [`Panel`] and then forecasts all of its weeks. A
//! forecast may use its own week's prices and any earlier week's sales, and nothing else.

// Each module uses only those above it.
mod model;

mod panel;

mod baselines;
mod paper;
mod pooled;

mod lost_sales;

mod forecast;

mod validation;

pub use model::{ForecastOptions, Model};
pub(crate) use panel::{BATCH, Grid, Panel, Terms, training_weeks};
pub use paper::{SalesModel, Share};
pub(crate) use validation::{Spread, Validation};
