//! A simulated figure with its confidence interval.

use schemars::JsonSchema;
use serde::Serialize;
use sim::stats::Estimate;

/// A mean, and the ends of its confidence interval. Each is null where it is not known.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Interval {
    /// Of the replications.
    pub mean: Option<f64>,
    /// The lower end.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
}

impl Interval {
    pub(super) fn of(estimate: Option<Estimate>) -> Self {
        let estimate = estimate.as_ref();
        Self {
            mean: estimate.map(Estimate::mean),
            low: estimate.and_then(Estimate::low),
            high: estimate.and_then(Estimate::high),
        }
    }
}
