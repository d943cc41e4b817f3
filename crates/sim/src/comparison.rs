//! Ranking scenarios on common random numbers.
//!
//! Replication `r` of each scenario sees the same draws, so the difference between two scenarios
//! is estimated from the differences within each replication. With `k` scenarios, each of the
//! `k - 1` intervals against the best gets that share of the error rate (Bonferroni).

use or_core::{Control, Invalid};

use crate::stats::Estimate;
use crate::{Measure, Model, Plan, Results, experiment};

/// One alternative to compare.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Scenario {
    name: String,
    settings: Vec<(String, String)>,
    model: Model,
}

impl Scenario {
    /// A named model. Elements that have the same name in two scenarios share their random numbers.
    pub fn new(name: impl Into<String>, model: Model) -> Self {
        Self { name: name.into(), settings: Vec::new(), model }
    }

    /// A point of a grid, named after the value that each decision has there.
    pub fn of_grid(
        settings: impl IntoIterator<Item = (impl Into<String>, impl ToString)>,
        model: Model,
    ) -> Self {
        let settings: Vec<(String, String)> =
            settings.into_iter().map(|(key, value)| (key.into(), value.to_string())).collect();
        Self { name: Self::name_of(&settings), settings, model }
    }

    pub(crate) fn name_of(settings: &[(String, String)]) -> String {
        settings.iter().map(|(key, value)| format!("{key} = {value}")).collect::<Vec<_>>().join(", ")
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each decision of its grid, with the value here.
    pub fn settings(&self) -> &[(String, String)] {
        &self.settings
    }

    /// Its model.
    pub fn model(&self) -> &Model {
        &self.model
    }
}

/// A scenario's place in a [`Comparison`].
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Ranked {
    /// Its position among the scenarios that were given.
    pub index: usize,
    /// Its replications.
    pub results: Results,
    /// Its value of the objective.
    pub objective: Option<Estimate>,
    /// Its objective less the best's, from paired replications. It is `None` for the best itself.
    pub difference: Option<Estimate>,
    /// Whether the replications fail to show that it is worse than the best.
    pub may_be_best: bool,
}

/// Scenarios from best to worst. Those that are not [sound](Results::is_sound) come last.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Comparison {
    objective: Measure,
    ranking: Vec<Ranked>,
}

impl Comparison {
    /// What they are ranked by.
    pub fn objective(&self) -> Measure {
        self.objective
    }

    /// Every scenario, the best first. Equal ones keep their order.
    pub fn ranking(&self) -> &[Ranked] {
        &self.ranking
    }

    /// The first of the ranking.
    pub fn best(&self) -> &Ranked {
        &self.ranking[0]
    }

    /// Whether the best is sound and can be told from every other.
    pub fn is_decided(&self) -> bool {
        self.best().results.is_sound() && !self.ranking[1..].iter().any(|other| other.may_be_best)
    }
}

/// Gives every scenario the same replications, and ranks them by the plan's objective.
pub fn compare(scenarios: &[Scenario], plan: &Plan, control: &Control) -> Result<Comparison, Invalid> {
    if scenarios.is_empty() {
        return Err(Invalid::new("scenarios", "expected at least one"));
    }
    plan.check()?;
    for scenario in scenarios {
        let named = |fault: Invalid| {
            Invalid::new(fault.item(), format!("{} (scenario {})", fault.reason(), scenario.name))
        };
        plan.check_with(&scenario.model).map_err(named)?;
    }
    let objective = plan.objective;
    let models: Vec<&Model> = scenarios.iter().map(Scenario::model).collect();
    let unranked = |(index, results): (usize, Results)| {
        let entry = Ranked {
            index,
            objective: results.measure(objective),
            results,
            difference: None,
            may_be_best: true,
        };
        let badness = entry.objective.map_or(f64::INFINITY, |value| objective.sense().sign() * value.mean());
        (!entry.results.is_sound(), badness, entry)
    };
    let mut keyed: Vec<_> =
        experiment::run(&models, plan, control)?.into_iter().enumerate().map(unranked).collect();
    keyed.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut ranking: Vec<Ranked> = keyed.into_iter().map(|(.., entry)| entry).collect();

    let (best, others) = ranking.split_at_mut(1);
    let (best, confidence) = (&best[0].results, 1.0 - (1.0 - plan.confidence) / others.len().max(1) as f64);
    let best_is_sound = best.is_sound();
    for other in others {
        let pairs = other.results.replications().iter().zip(best.replications());
        let differences: Vec<f64> =
            pairs.filter_map(|(its, bests)| Some(objective.of(its)? - objective.of(bests)?)).collect();
        other.difference = Estimate::of(&differences, confidence);
        other.may_be_best = (other.results.is_sound() || !best_is_sound)
            && other.difference.is_none_or(|gap| gap.allows(0.0));
    }
    Ok(Comparison { objective, ranking })
}
