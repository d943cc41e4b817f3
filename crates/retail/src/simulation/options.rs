//! What to simulate.

use or_core::Invalid;

use crate::family::within;
use crate::{Family, OrderOptions};

/// The distribution of a week's demand about its expectation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Noise {
    /// Skewed and never negative, as promoted sales are.
    #[default]
    Gamma,
    /// As the safety factor assumes. A negative draw is no demand.
    Normal,
}

/// What to simulate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SimulationOptions {
    /// The store's rules. Here the limits on space and capital hold for the one family.
    pub order: OrderOptions,
    /// The weeks in a run. The default is 260.
    pub weeks: usize,
    /// The number of runs. The default is 10.
    pub replications: usize,
    /// The share of customers who take another brand when theirs is out. The default is 0.5.
    pub substitution: f64,
    /// The cost of a lost sale beyond its margin, as a fraction of its price. The default is 0.
    pub shortage_penalty: f64,
    /// The scatter of demand.
    pub noise: Noise,
    /// The values of FP to try. The default is 14 from 0 to 1.
    pub forward_factors: Vec<f64>,
}

impl Default for SimulationOptions {
    fn default() -> Self {
        Self {
            order: OrderOptions::default(),
            weeks: 260,
            replications: 10,
            substitution: 0.5,
            shortage_penalty: 0.0,
            noise: Noise::default(),
            forward_factors: vec![0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0],
        }
    }
}

impl SimulationOptions {
    pub(super) fn check(&self, family: &Family) -> Result<(), Invalid> {
        self.order.check()?;
        within("weeks", self.weeks as f64, 1.0..=1e5)?;
        within("weeks times brands", self.weeks as f64 * family.brands.len() as f64, 1.0..=1e7)?;
        within("replications", self.replications as f64, 1.0..=1e4)?;
        within("substitution", self.substitution, 0.0..=1.0)?;
        within("shortage penalty", self.shortage_penalty, 0.0..=100.0)?;
        self.forward_factors.iter().try_for_each(|&factor| within("forward factor", factor, 0.0..=1.0))
    }
}
