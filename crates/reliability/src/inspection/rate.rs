//! The long-run cost a unit of time, when each detected failure is followed by a renewal.
//!
//! By the renewal-reward theorem it is the expected cost of a cycle over its expected length.

use or_core::Invalid;
use serde::Serialize;

use super::{Inspection, Periodic};
use crate::Lifetime;

/// What it takes to make a failed system as good as new. The default is free and instant.
#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize)]
pub struct Renewal {
    cost: f64,
    time: f64,
}

impl Renewal {
    /// A renewal with this whole `cost`, its own downtime included, that lasts `time`.
    pub fn new(cost: f64, time: f64) -> Result<Self, Invalid> {
        Ok(Self {
            cost: Invalid::unless_within("renewal cost", cost, 0.0, f64::INFINITY)?,
            time: Invalid::unless_within("renewal time", time, 0.0, f64::INFINITY)?,
        })
    }
}

/// A period and its long-run cost a unit of time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CostRate {
    /// The period and its cycle.
    #[serde(flatten)]
    pub periodic: Periodic,
    /// The long-run cost a unit of time.
    pub cost_rate: f64,
    /// The long-run share of time in which the system works.
    pub availability: f64,
}

impl<L: Lifetime> Inspection<L> {
    /// The long-run view of `periodic`.
    pub fn cost_rate(&self, periodic: Periodic, renewal: Renewal) -> CostRate {
        let length = self.mean + periodic.downtime + renewal.time;
        CostRate {
            periodic,
            cost_rate: (periodic.cost + renewal.cost) / length,
            availability: self.mean / length,
        }
    }

    /// The period with the least long-run cost a unit of time. `None` when no period beats leaving
    /// the system failed for good, which costs `C2` a unit of time.
    pub fn best_cost_rate(&self, renewal: Renewal) -> Option<CostRate> {
        // The rate is `C2 - (gain - C1 N) / length`, and `N` falls to `1 / p` as the period grows.
        let gain = self.downtime_cost * (self.mean + renewal.time) - renewal.cost;
        let rate = |periodic: &Periodic| self.cost_rate(*periodic, renewal).cost_rate;
        if gain <= self.inspection_cost / self.detection {
            return None;
        }
        let doubled = std::iter::successors(Some(self.best_period().period), |period| Some(2.0 * period));
        let known =
            doubled.take(200).map(|period| rate(&self.evaluate(period))).fold(f64::INFINITY, f64::min);
        // To beat `known`, the inspections must cost less than `gain`, and a cycle must be short enough.
        let (shortest, longest) =
            (self.inspection_cost * self.mean / gain, gain / (self.downtime_cost - known));
        (known < self.downtime_cost).then(|| self.cost_rate(self.search(shortest, longest, rate), renewal))
    }
}
