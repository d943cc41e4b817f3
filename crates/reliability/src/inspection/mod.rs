//! The inspection problem: a lifetime, two costs, and the chance that an inspection sees a failure.
//!
//! A cycle runs from a new system to the inspection that finds it failed. With inspections every
//! `P`, each finding a failure with probability `p`, their expected number is
//! `N = sum over k >= 0 of R(kP) + (1 - p) / p`, and the cycle costs `C1 N + C2 (P N - E(T))`.

mod periodic;
mod rate;
mod schedule;

pub use periodic::Periodic;
pub use rate::{CostRate, Renewal};
pub use schedule::Schedule;

use or_core::Invalid;

use crate::Lifetime;

/// A system with hidden failures, and what inspecting it and neglecting it cost.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Inspection<L> {
    lifetime: L,
    inspection_cost: f64,
    downtime_cost: f64,
    detection: f64,
    #[serde(skip)]
    mean: f64,
    /// The interquartile range: the scale below which the survival curve is smooth.
    #[serde(skip)]
    spread: f64,
    /// The time by which nine in ten have failed.
    #[serde(skip)]
    late_life: f64,
}

impl<L: Lifetime> Inspection<L> {
    /// Takes the cost `C1` of one inspection and the cost `C2` of each unit of time in which a
    /// failure goes unnoticed. `C1 / (C2 E(T))` must lie between 1e-12 and 1e6.
    pub fn new(lifetime: L, inspection_cost: f64, downtime_cost: f64) -> Result<Self, Invalid> {
        /// A narrower lifetime is a fixed time, whose cost has a local minimum at every fraction of it.
        const NARROWEST: f64 = 1e-4;
        Invalid::unless_positive("inspection cost", inspection_cost)?;
        Invalid::unless_positive("downtime cost", downtime_cost)?;
        let mean = Invalid::unless_within("mean life", lifetime.mean(), 1e-100, 1e100)?;
        let (spread, late_life) = (lifetime.quantile(0.75) - lifetime.quantile(0.25), lifetime.quantile(0.9));
        if !(late_life.is_finite() && spread >= NARROWEST * late_life) {
            let reason = format!("its quartiles differ by less than {NARROWEST} of its 90% point");
            return Err(Invalid::new("lifetime", reason));
        }
        let inspection =
            Self { lifetime, inspection_cost, downtime_cost, detection: 1.0, mean, spread, late_life };
        Invalid::unless_within(
            "inspection cost over downtime cost times mean life",
            inspection.relative_cost(),
            1e-12,
            1e6,
        )?;
        Ok(inspection)
    }

    /// Lets each inspection find an existing failure only with this probability, independently of
    /// the others. The default is 1.
    pub fn detection_probability(self, probability: f64) -> Result<Self, Invalid> {
        Ok(Self {
            detection: Invalid::unless_within("detection probability", probability, 0.01, 1.0)?,
            ..self
        })
    }

    /// The lifetime.
    pub fn lifetime(&self) -> &L {
        &self.lifetime
    }

    /// `E(T)`.
    pub fn mean_life(&self) -> f64 {
        self.mean
    }

    /// The paper's `r' = C1 / (C2 E(T))`, which alone decides the period as a share of the mean life.
    pub fn relative_cost(&self) -> f64 {
        self.inspection_cost / (self.downtime_cost * self.mean)
    }

    /// The expected number of inspections that miss a failure.
    fn misses(&self) -> f64 {
        (1.0 - self.detection) / self.detection
    }

    /// The cost of an inspection and of a failure that lasts through the `interval` before it.
    fn interval_cost(&self, interval: f64) -> f64 {
        self.inspection_cost + self.downtime_cost * interval
    }
}
