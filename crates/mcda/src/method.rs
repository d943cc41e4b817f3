//! Every method on a table, behind one name and one result type.

use std::fmt;

use or_core::{Control, Invalid};

use crate::electre::{self, Choice, Discrimination, Levels, Ranked, Sorting};
use crate::ordinal::{self, Qualiflex};
use crate::promethee::{self, Flows};
use crate::value::{self, AdditiveValue, Uta, Vikor};
use crate::weights::{self, Conflict, Consensus, Smaa, Trident};
use crate::{Additive, Intersection, Normalisation, Preference, Problem, Ranking, Relation, Scored, ahp};

macro_rules! methods {
    ($($variant:ident, $name:literal, $title:literal, $summary:literal;)*) => {
        /// A method that works on a [`Problem`].
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
        #[non_exhaustive]
        pub enum Method { $(#[doc = $summary] #[serde(rename = $name)] $variant,)* }

        impl Method {
            /// Every method.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Its name in the literature.
            pub fn title(self) -> &'static str {
                match self { $(Self::$variant => $title,)* }
            }

            /// What it does, in a line.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

methods! {
    Dominance, "dominance", "Dominance", "The efficient alternatives, then the dominated ones";
    WeightedSum, "weighted-sum", "Weighted sum", "The weighted sum of normalised values";
    AdditiveValue, "additive-value", "Additive value", "Piecewise-linear value functions with swing weights";
    Uta, "uta", "UTA", "Value functions learnt from ranked examples";
    Topsis, "topsis", "TOPSIS", "Closeness to the ideal, against the worst point";
    Vikor, "vikor", "VIKOR", "A blend of total and worst regret";
    Ahp, "ahp", "AHP", "Priorities from ratios";
    ElectreI, "electre-i", "ELECTRE I", "A short list, without thresholds";
    ElectreIs, "electre-is", "ELECTRE IS", "A short list, with thresholds and vetoes";
    ElectreII, "electre-ii", "ELECTRE II", "A partial order from strong and weak outranking";
    ElectreIII, "electre-iii", "ELECTRE III", "A partial order from the credibility of each outranking";
    ElectreIV, "electre-iv", "ELECTRE IV", "A partial order without weights";
    ElectreTri, "electre-tri", "ELECTRE TRI", "Categories bounded by profiles";
    PrometheeI, "promethee-i", "PROMETHEE I", "A partial order from the positive and negative flows";
    PrometheeII, "promethee-ii", "PROMETHEE II", "The order of the net flows";
    Qualiflex, "qualiflex", "QUALIFLEX", "The order that agrees most with the criteria's orders";
    Oreste, "oreste", "ORESTE", "Ranks of the alternatives combined with ranks of the criteria";
    Regime, "regime", "REGIME", "The chance of winning a pair, given only the order of the weights";
    Trident, "trident", "TRIDENT", "Where each alternative wins in the triangle of three weights";
    Smaa, "smaa", "SMAA", "Shares of each rank over the weights that all actors accept";
}

impl Method {
    /// The normalisation that it uses unless told otherwise. `None` if it offers no choice.
    pub fn normalisation(self) -> Option<Normalisation> {
        match self {
            Self::WeightedSum => Some(Normalisation::MinMax),
            Self::Topsis => Some(Normalisation::Vector),
            Self::ElectreI => Some(Normalisation::None),
            _ => None,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The settings that are not in the table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// By default [the method's own](Method::normalisation).
    pub normalisation: Option<Normalisation>,
    /// The least concordance in ELECTRE I and IS. Default 0.65.
    pub concordance: f64,
    /// The most discordance in ELECTRE I. Default 0.35.
    pub discordance: f64,
    /// The levels of ELECTRE II.
    pub levels: Levels,
    /// The margin of ELECTRE III.
    pub discrimination: Discrimination,
    /// The least credibility in ELECTRE TRI. Default 0.75.
    pub cut: f64,
    /// The share of total regret in VIKOR's index. Default 0.5.
    pub strategy: f64,
    /// The least difference in value between two ranks of UTA's examples. Default 0.05.
    pub gap: f64,
    /// The number of weights that SMAA draws. Default 10,000.
    pub samples: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            normalisation: None,
            concordance: 0.65,
            discordance: 0.35,
            levels: Levels::default(),
            discrimination: Discrimination::default(),
            cut: 0.75,
            strategy: 0.5,
            gap: 0.05,
            samples: 10_000,
        }
    }
}

/// The result of some [`Method`].
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Analysis {
    /// The efficient alternatives are the first group.
    Efficient(Ranking),
    /// Of the weighted sum and AHP.
    Sum(Additive),
    /// Of additive value.
    Value(AdditiveValue),
    /// Of UTA.
    Uta(Uta),
    /// Of TOPSIS, ORESTE and REGIME.
    Scored(Scored),
    /// Of VIKOR.
    Vikor(Vikor),
    /// Of ELECTRE I and IS.
    Choice(Choice),
    /// Of ELECTRE II, III and IV.
    Ranked(Ranked),
    /// Of ELECTRE TRI.
    Sorting(Sorting),
    /// Of PROMETHEE I.
    PartialFlows(Flows, Intersection),
    /// Of PROMETHEE II.
    Flows(Flows),
    /// Of QUALIFLEX.
    Qualiflex(Qualiflex),
    /// Of TRIDENT.
    Trident(Trident),
    /// Of SMAA.
    Smaa(Smaa),
    /// Of SMAA, when the actors accept no common weights.
    Conflicts(Vec<Conflict>),
    /// The run was stopped before it had a result.
    Stopped,
}

/// Runs `method`. An error means that it does not apply to this table, or an option is out of range.
///
/// TRIDENT and SMAA vary the weights of [`value::additive_value`]. `control` stops ELECTRE I
/// to IV, REGIME, UTA and SMAA. The others run to their end.
pub fn solve(
    problem: &Problem,
    method: Method,
    options: &Options,
    control: &Control,
) -> Result<Analysis, Invalid> {
    let normalisation = options.normalisation.or(method.normalisation()).unwrap_or(Normalisation::None);
    let choice = |choice: Option<Choice>| choice.map_or(Analysis::Stopped, Analysis::Choice);
    let ranked = |ranked: Option<Ranked>| ranked.map_or(Analysis::Stopped, Analysis::Ranked);
    Ok(match method {
        Method::Dominance => {
            let mut keys = vec![1; problem.size()];
            problem.efficient().into_iter().for_each(|efficient| keys[efficient] = 0);
            Analysis::Efficient(Ranking::by_keys(keys))
        }
        Method::WeightedSum => Analysis::Sum(value::weighted_sum(problem, normalisation)),
        Method::AdditiveValue => Analysis::Value(value::additive_value(problem)),
        Method::Uta => value::uta(problem, options.gap, control)?.map_or(Analysis::Stopped, Analysis::Uta),
        Method::Topsis => Analysis::Scored(value::topsis(problem, normalisation)),
        Method::Vikor => Analysis::Vikor(value::vikor(problem, options.strategy)?),
        Method::Ahp => Analysis::Sum(ahp::measured(problem)?),
        Method::ElectreI => {
            choice(electre::one(problem, options.concordance, options.discordance, normalisation, control)?)
        }
        Method::ElectreIs => choice(electre::one_s(problem, options.concordance, control)?),
        Method::ElectreII => ranked(electre::two(problem, &options.levels, control)?),
        Method::ElectreIII => ranked(electre::three(problem, options.discrimination, control)?),
        Method::ElectreIV => ranked(electre::four(problem, control)?),
        Method::ElectreTri => Analysis::Sorting(electre::tri(problem, options.cut)?),
        Method::PrometheeI => {
            let flows = promethee::flows(problem);
            let order = flows.partial_order();
            Analysis::PartialFlows(flows, order)
        }
        Method::PrometheeII => Analysis::Flows(promethee::flows(problem)),
        Method::Qualiflex => Analysis::Qualiflex(ordinal::qualiflex(problem)?),
        Method::Oreste => Analysis::Scored(ordinal::oreste(problem)),
        Method::Regime => ordinal::regime(problem, control)?.map_or(Analysis::Stopped, Analysis::Scored),
        Method::Trident => Analysis::Trident(weights::trident(&value::additive_value(problem).values)?),
        Method::Smaa => match weights::consensus(problem) {
            Consensus::Conflicts(conflicts) => Analysis::Conflicts(conflicts),
            Consensus::Agreed(region) => Analysis::Smaa(weights::smaa(
                &value::additive_value(problem).values,
                &region,
                options.samples,
                control,
            )?),
        },
    })
}

impl Analysis {
    /// The alternatives in groups, best first. `None` after a conflict or a stop.
    pub fn ranking(&self) -> Option<&Ranking> {
        match self {
            Self::Efficient(ranking)
            | Self::Scored(Scored { ranking, .. })
            | Self::Vikor(Vikor { ranking, .. })
            | Self::Choice(Choice { ranking, .. })
            | Self::Sorting(Sorting { ranking, .. })
            | Self::Qualiflex(Qualiflex { ranking, .. })
            | Self::Trident(Trident { ranking, .. })
            | Self::Smaa(Smaa { ranking, .. }) => Some(ranking),
            _ => self.partial_order().map(|order| &order.ranking).or(self.additive().map(Additive::ranking)),
        }
    }

    /// The number by which the alternatives are ranked, if there is one.
    pub fn scores(&self) -> Option<&[f64]> {
        match self {
            Self::Scored(Scored { scores, .. })
            | Self::Vikor(Vikor { index: scores, .. })
            | Self::Qualiflex(Qualiflex { places: scores, .. })
            | Self::Trident(Trident { shares: scores, .. })
            | Self::Smaa(Smaa { mean_ranks: scores, .. }) => Some(scores),
            _ => self.additive().map(Additive::scores),
        }
    }

    /// The score by criterion, if it is a weighted sum.
    pub fn additive(&self) -> Option<&Additive> {
        match self {
            Self::Sum(sum) => Some(sum),
            Self::Value(model) | Self::Uta(Uta { model, .. }) => Some(&model.values),
            Self::Flows(flows) | Self::PartialFlows(flows, _) => Some(&flows.net),
            _ => None,
        }
    }

    /// The outranking relation, if the method builds one.
    pub fn outranking(&self) -> Option<&Relation> {
        match self {
            Self::Choice(Choice { outranking, .. }) | Self::Ranked(Ranked { outranking, .. }) => {
                Some(outranking)
            }
            _ => None,
        }
    }

    /// The partial order, if the method ends in one.
    pub fn partial_order(&self) -> Option<&Intersection> {
        match self {
            Self::Ranked(Ranked { order, .. }) | Self::PartialFlows(_, order) => Some(order),
            _ => None,
        }
    }

    /// The method's verdict on `a` against `b`, in the problem that was analysed. It may be
    /// incomparability, even across groups of the ranking.
    pub fn compare(&self, problem: &Problem, a: usize, b: usize) -> Option<Preference> {
        let is_no_worse = |a: usize, b: usize| problem.gains.iter().all(|gains| gains[a] >= gains[b]);
        match (self, self.partial_order()) {
            (Self::Efficient(_), _) => {
                Some(Preference::from_outranking(is_no_worse(a, b), is_no_worse(b, a)))
            }
            (Self::Choice(choice), _) => Some(choice.outranking.compare(a, b)),
            (_, Some(order)) => Some(order.compare(a, b)),
            _ => self.ranking().map(|ranking| ranking.compare(a, b)),
        }
    }
}
