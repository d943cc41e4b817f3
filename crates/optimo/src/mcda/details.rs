//! The keys that only some methods have.

use mcda::weights::Smaa;
use mcda::{Analysis, MAX_PAIRWISE, Method, Problem};
use schemars::JsonSchema;
use serde::Serialize;

use super::findings::{always_ahead_of, categories, ends};
use super::study::{Study, by_criterion, groups, named};
use crate::ByName;
use crate::answer::by_name;

/// What a method finds beside its ranking. A figure for each alternative is left out above 10,000 of them.
#[derive(Debug, Clone, PartialEq, Default, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Details {
    /// Dominance: the alternatives that none dominates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub efficient: Option<Vec<String>>,
    /// UTA: the least total error on the examples.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<f64>,
    /// UTA: the least and the most weight of each criterion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_ranges: Option<ByName<[f64; 2]>>,
    /// UTA: the least and the most value of each example.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value_ranges: Option<ByName<[f64; 2]>>,
    /// VIKOR: the weighted sum of each alternative's regrets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_regret: Option<ByName<f64>>,
    /// VIKOR: the largest of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_regret: Option<ByName<f64>>,
    /// VIKOR: the compromise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compromise: Option<Vec<String>>,
    /// ELECTRE I and IS: the short list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kernel: Option<Vec<String>>,
    /// ELECTRE I and IS: the alternatives that outrank each other.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycles: Option<Vec<Vec<String>>>,
    /// ELECTRE II to IV: the order by strength.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub descending: Option<Vec<Vec<String>>>,
    /// ELECTRE II to IV: the order by weakness.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ascending: Option<Vec<Vec<String>>>,
    /// ELECTRE TRI: each alternative's category by the pessimistic rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pessimistic: Option<ByName<String>>,
    /// ELECTRE TRI: the same by the optimistic rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimistic: Option<ByName<String>>,
    /// PROMETHEE: how much each is preferred to the others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub positive_flow: Option<ByName<f64>>,
    /// PROMETHEE: how much the others are preferred to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub negative_flow: Option<ByName<f64>>,
    /// TRIDENT: where each alternative wins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regions: Option<Vec<Region>>,
    /// SMAA: the share of the weights under which each is first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share_of_wins: Option<ByName<f64>>,
    /// SMAA: the weights that were drawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<usize>,
    /// SMAA: the least and the most weight that all actors accept.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub agreed_weights: Option<ByName<[f64; 2]>>,
    /// SMAA: the share of the weights that give each rank.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acceptability: Option<ByName<Vec<f64>>>,
    /// SMAA: the mean of the weights under which each wins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub central_weights: Option<ByName<Option<Vec<f64>>>>,
    /// SMAA: those that each beats under all the weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub always_ahead_of: Option<ByName<Vec<String>>>,
    /// SMAA: why no weights suit all the actors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conflicts: Option<Vec<String>>,
    /// How the columns were made comparable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub normalisation: Option<String>,
}

/// A part of the triangle of three weights.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Region {
    /// Those that win in it.
    pub alternatives: Vec<String>,
    /// Of the triangle.
    pub share: f64,
    /// The weights at each corner.
    pub corners: Vec<[f64; 3]>,
}

impl Details {
    pub(super) fn new(study: &Study, method: Method, analysis: &Analysis) -> Self {
        let (problem, names) = (&study.problem, study.problem.alternatives());
        let mut details = Self::default();
        match analysis {
            Analysis::Efficient(ranking) => details.efficient = Some(named(names, ranking.best())),
            Analysis::Uta(uta) => {
                let examples = problem.examples().iter().map(|example| &names[example.0]);
                details.error = Some(uta.error);
                details.weight_ranges = Some(by_criterion(problem, uta.weight_ranges.iter().map(ends)));
                details.value_ranges = Some(by_name(examples, uta.value_ranges.iter().map(ends)));
            }
            Analysis::Vikor(vikor) => {
                details.total_regret = by_alternative(problem, &vikor.total_regret);
                details.worst_regret = by_alternative(problem, &vikor.worst_regret);
                details.compromise = Some(named(names, &vikor.compromise));
            }
            Analysis::Choice(choice) => {
                details.kernel = Some(named(names, &choice.kernel));
                details.cycles = Some(choice.cycles.iter().map(|cycle| named(names, cycle)).collect());
            }
            Analysis::Ranked(ranked) => {
                details.descending = Some(groups(names, Some(&ranked.order.descending)));
                details.ascending = Some(groups(names, Some(&ranked.order.ascending)));
            }
            Analysis::Sorting(sorting) => {
                details.pessimistic = Some(by_name(names, categories(problem, &sorting.pessimistic)));
                details.optimistic = Some(by_name(names, categories(problem, &sorting.optimistic)));
            }
            Analysis::Flows(flows) | Analysis::PartialFlows(flows, _) => {
                details.positive_flow = by_alternative(problem, &flows.positive);
                details.negative_flow = by_alternative(problem, &flows.negative);
            }
            Analysis::Trident(trident) => {
                let regions = trident.territories.iter().map(|territory| Region {
                    alternatives: named(names, &territory.alternatives),
                    share: territory.share,
                    corners: territory.corners.clone(),
                });
                details.regions = Some(regions.collect());
            }
            Analysis::Smaa(smaa) => details.add_acceptability(problem, smaa),
            Analysis::Conflicts(conflicts) => {
                details.conflicts = Some(conflicts.iter().map(ToString::to_string).collect());
            }
            _ => {}
        }
        let normalisation = method.normalisation().map(|usual| study.options.normalisation.unwrap_or(usual));
        details.normalisation = normalisation.map(|rule| rule.name().to_owned());
        details
    }

    fn add_acceptability(&mut self, problem: &Problem, smaa: &Smaa) {
        let names = problem.alternatives();
        self.share_of_wins = Some(by_name(names, smaa.acceptability.iter().map(|shares| shares[0])));
        self.samples = Some(smaa.samples);
        self.agreed_weights =
            Some(by_criterion(problem, smaa.region.intervals().map(|interval| ends(&interval))));
        self.acceptability = Some(by_name(names, smaa.acceptability.iter().cloned()));
        self.central_weights = Some(by_name(names, smaa.central_weights.iter().cloned()));
        self.always_ahead_of =
            always_ahead_of(smaa).map(|lists| by_name(names, lists.iter().map(|list| named(names, list))));
    }
}

/// `None` if the table is very long.
pub(super) fn by_alternative(problem: &Problem, figures: &[f64]) -> Option<ByName<f64>> {
    (figures.len() <= MAX_PAIRWISE).then(|| by_name(problem.alternatives(), figures.iter().copied()))
}
