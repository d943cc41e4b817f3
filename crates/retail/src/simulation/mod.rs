//! The store simulation by which Themido compares policies and prices forward buying.
//!
//! Each brand's past promotions recur at random. Expected demand is the fitted model's answer to
//! those prices, and demand scatters about it as widely as the model erred out of sample. Every
//! policy and forward factor meets the same promotions and the same customers.

mod ledger;
mod options;
mod scenario;
mod store;

use or_core::{Control, Invalid};

pub use ledger::Ledger;
pub use options::{Noise, SimulationOptions};
use scenario::Market;

use crate::averages::mean;
use crate::{Family, Model, Policy};

/// One family under each policy and each forward factor.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The model that gave the expected demand.
    pub model: Model,
    /// The variability of the family's history; see [`Policy::for_variability`].
    pub variability: f64,
    /// The runs completed. They are fewer than asked only if the simulation was stopped.
    pub replications: usize,
    /// Each of [`Policy::ALL`], with no forward buying.
    pub policies: Vec<Outcome>,
    /// Each forward factor, under the store's own policy.
    pub forward: Vec<Outcome>,
    /// What was assumed, and what limits the model.
    pub warnings: Vec<String>,
}

/// The result of one way of ordering.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The policy.
    pub policy: Policy,
    /// The forward factor.
    pub forward_factor: f64,
    /// The books of all runs together.
    pub ledger: Ledger,
    /// The standard error of the profit a week; `None` after one run.
    pub profit_error: Option<f64>,
}

impl Comparison {
    /// The forward factor with the most profit; the first of equals.
    pub fn best_forward(&self) -> Option<&Outcome> {
        self.forward.iter().min_by(|a, b| b.ledger.profit().total_cmp(&a.ledger.profit()))
    }
}

/// The way of ordering with the most profit over several families, and that profit a week. `ways`
/// takes the policies or the forward factors from each comparison. Of equals it is the first.
pub fn most_profitable<'a>(
    comparisons: impl Iterator<Item = &'a Comparison> + Clone,
    ways: fn(&Comparison) -> &[Outcome],
) -> Option<(&'a Outcome, f64)> {
    let profit = |way: usize| -> f64 {
        comparisons.clone().filter_map(|family| ways(family).get(way)).map(|own| own.ledger.profit()).sum()
    };
    let totals =
        ways(comparisons.clone().next()?).iter().enumerate().map(|(way, first)| (first, profit(way)));
    totals.min_by(|a, b| b.1.total_cmp(&a.1))
}

/// Simulates one family, with runs in parallel. Money is that of its last week. The seed of `control`
/// fixes the result; if `control` stops the simulation, the runs so far count, at least one.
pub fn simulate(
    family: &Family,
    options: &SimulationOptions,
    control: &Control,
) -> Result<Comparison, Invalid> {
    const BRAND_WEEK_NANOSECONDS: f64 = 60.0;
    options.check(family)?;
    let control = control.start();
    let market = Market::new(family, options)?;
    let own_policy = options.order.policy.unwrap_or_else(|| Policy::for_variability(market.variability));
    let ways: Vec<(Policy, f64)> = (Policy::ALL.iter().map(|&policy| (policy, 0.0)))
        .chain(options.forward_factors.iter().map(|&factor| (own_policy, factor)))
        .collect();
    control.report(&format!("simulating {family}"), None, None);
    let replicate = |run: usize, control: &Control| {
        control.spend(ways.len() * options.weeks * family.brands.len(), BRAND_WEEK_NANOSECONDS);
        let scenario = market.scenario(options, &mut control.random(run as u64));
        ways.iter().map(|&(policy, factor)| store::run(&scenario, policy, factor, options)).collect()
    };
    let unless_stopped =
        |run: usize, own: &Control| (run == 0 || !own.should_stop()).then(|| replicate(run, own));
    let runs: Vec<Vec<Ledger>> =
        control.in_turn(options.replications, unless_stopped).into_iter().flatten().collect();
    let outcome = |(way, &(policy, forward_factor)): (usize, &(Policy, f64))| {
        let ledger: Ledger = runs.iter().map(|run| run[way]).sum();
        let variance = mean(runs.iter().map(|run| (run[way].profit() - ledger.profit()).powi(2)));
        let profit_error = variance.filter(|_| runs.len() > 1).map(|v| (v / (runs.len() - 1) as f64).sqrt());
        Outcome { policy, forward_factor, ledger, profit_error }
    };
    let mut policies: Vec<Outcome> = ways.iter().enumerate().map(outcome).collect();
    let forward = policies.split_off(Policy::ALL.len());
    let Market { model, variability, warnings, .. } = market;
    Ok(Comparison { model, variability, replications: runs.len(), policies, forward, warnings })
}
