//! What each kind of result has to say, as columns and sentences.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use mcda::weights::Smaa;
use mcda::{Analysis, Method, Normalisation, Preference, Problem, Ranking};
use report::{Cell, Table, fixed, significant};

use super::study::{Study, listed};

/// One value for each alternative.
enum Column<'a> {
    Figures(Cow<'a, [f64]>),
    Ranks(&'a Ranking),
    Words(Vec<String>),
}

pub struct Findings<'a> {
    pub method: Method,
    pub analysis: &'a Analysis,
    problem: &'a Problem,
    columns: Vec<(&'static str, Column<'a>)>,
    pub remarks: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'a> Findings<'a> {
    pub fn new(study: &'a Study, method: Method, analysis: &'a Analysis) -> Self {
        let (columns, remarks, warnings) = Default::default();
        let mut findings = Self { method, analysis, problem: &study.problem, columns, remarks, warnings };
        if let Some(scores) = analysis.scores() {
            findings.columns.push((score_name(method), Column::Figures(scores.into())));
        }
        findings.describe();
        findings.state_convention(study.options.normalisation);
        findings
    }

    /// The first `most` alternatives in order, with the method's columns.
    pub fn table(&self, most: usize) -> Table {
        let mut table =
            Table::new(["rank", "alternative"].into_iter().chain(self.columns.iter().map(|column| column.0)));
        let Some(ranking) = self.analysis.ranking() else { return table };
        for &at in ranking.order().iter().take(most) {
            let cells = self.columns.iter().map(|(_, column)| match column {
                Column::Figures(figures) => Cell::fixed(figures[at], 4),
                Column::Ranks(ranking) => Cell::count(ranking.rank(at)),
                Column::Words(words) => Cell::text(&words[at]),
            });
            table.row(
                [Cell::count(ranking.rank(at)), Cell::text(&self.problem.alternatives()[at])]
                    .into_iter()
                    .chain(cells),
            );
        }
        table
    }

    fn describe(&mut self) {
        let (problem, names) = (self.problem, self.problem.alternatives());
        match self.analysis {
            Analysis::Efficient(ranking) => self.group("No alternative dominates", ranking.best()),
            Analysis::Uta(uta) => {
                self.remarks.push(match uta.error {
                    error if error < 1e-9 => {
                        "The value functions restore the ranking of the examples.".into()
                    }
                    error => format!(
                        "No additive function restores the examples with this gap: the least error is {}.",
                        significant(error, 3)
                    ),
                });
            }
            Analysis::Vikor(vikor) => {
                self.figures("total_regret", &vikor.total_regret[..]);
                self.figures("worst_regret", &vikor.worst_regret[..]);
                self.group("The compromise is", &vikor.compromise);
            }
            Analysis::Choice(choice) => {
                self.group("The kernel, or short list, is", &choice.kernel);
                let word = |at: usize| {
                    if choice.kernel.binary_search(&at).is_ok() { "yes" } else { "no" }.to_owned()
                };
                self.columns.push(("kernel", Column::Words((0..names.len()).map(word).collect())));
                let cycles = choice.cycles.iter().take(3).map(|cycle| listed(names, cycle));
                self.remarks.extend(
                    cycles.map(|cycle| format!("These outrank each other, and count as one: {cycle}.")),
                );
            }
            Analysis::Ranked(ranked) => {
                for (name, ranking) in
                    [("descending", &ranked.order.descending), ("ascending", &ranked.order.ascending)]
                {
                    self.columns.push((name, Column::Ranks(ranking)));
                }
            }
            Analysis::Sorting(sorting) => {
                for (name, sorted) in
                    [("pessimistic", &sorting.pessimistic), ("optimistic", &sorting.optimistic)]
                {
                    self.columns.push((name, Column::Words(categories(problem, sorted))));
                }
            }
            Analysis::Flows(flows) | Analysis::PartialFlows(flows, _) => {
                self.figures("positive_flow", &flows.positive[..]);
                self.figures("negative_flow", &flows.negative[..]);
            }
            Analysis::Qualiflex(best) if best.best_orders > 1 => {
                self.remarks.push(format!(
                    "{} orders are equally good; the mean place is over them.",
                    best.best_orders
                ));
            }
            Analysis::Smaa(smaa) => self.describe_acceptability(smaa),
            Analysis::Conflicts(conflicts) => {
                self.remarks.push("No weights suit all the actors.".into());
                self.remarks.extend(conflicts.iter().map(ToString::to_string));
            }
            Analysis::Stopped => self.remarks.push("The run was stopped before it had a result.".into()),
            _ => {}
        }
        if self.analysis.partial_order().is_some() {
            self.remarks.push(
                "The order is partial: two alternatives may be incomparable, even if their ranks differ."
                    .into(),
            );
        }
    }

    fn describe_acceptability(&mut self, smaa: &Smaa) {
        let names = self.problem.alternatives();
        self.figures("share_of_wins", smaa.acceptability.iter().map(|shares| shares[0]).collect::<Vec<_>>());
        if let Some(lists) = always_ahead_of(smaa) {
            self.columns.push((
                "always_ahead_of",
                Column::Words(lists.iter().map(|list| listed(names, list)).collect()),
            ));
        }
        let region = if self.problem.actors().is_empty() {
            "all weights"
        } else {
            "the weights that every actor accepts"
        };
        self.remarks.push(format!("{} samples were drawn from {region}.", fixed(smaa.samples as f64, 0)));
    }

    /// Says which normalisation was used, since another may change the winner.
    fn state_convention(&mut self, chosen: Option<Normalisation>) {
        let Some(usual) = self.method.normalisation() else { return };
        let name = chosen.unwrap_or(usual).name();
        self.remarks.push(format!("Normalisation: {name}."));
        if self.method == Method::ElectreI && chosen.is_none() && self.scales_differ() {
            let advice = "electre-i measures every deficit against the widest range, and the criteria's ranges differ \
                tenfold or more; --normalisation min-max measures each against its own";
            self.warnings.push(advice.into());
        }
    }

    fn scales_differ(&self) -> bool {
        let range = |criterion: usize| {
            let levels =
                || (0..self.problem.alternatives().len()).map(|at| self.problem.level(at, criterion));
            levels().fold(f64::MIN, f64::max) - levels().fold(f64::MAX, f64::min)
        };
        let ranges: Vec<f64> =
            (0..self.problem.criteria().len()).map(range).filter(|&range| range > 0.0).collect();
        ranges.iter().any(|wide| ranges.iter().any(|narrow| *wide >= 10.0 * narrow))
    }

    fn figures(&mut self, name: &'static str, figures: impl Into<Cow<'a, [f64]>>) {
        self.columns.push((name, Column::Figures(figures.into())));
    }

    fn group(&mut self, opening: &str, members: &[usize]) {
        self.remarks.push(format!("{opening} {}.", listed(self.problem.alternatives(), members)));
    }
}

/// The name of the category of each alternative.
pub fn categories(problem: &Problem, sorted: &[usize]) -> Vec<String> {
    let category = |&at: &usize| match at.checked_sub(1) {
        Some(profile) => problem.profiles()[profile].name.clone(),
        None => format!("below {}", problem.profiles()[0].name),
    };
    sorted.iter().map(category).collect()
}

/// For each alternative, those that it beats under all the weights. `None` if they are too many to list.
pub fn always_ahead_of(smaa: &Smaa) -> Option<Vec<Vec<usize>>> {
    const MOST_LISTED: usize = 1000;
    let all = 0..smaa.acceptability.len();
    let beaten =
        |a: usize| all.clone().filter(|&b| smaa.necessary.compare(a, b) == Preference::Better).collect();
    (all.len() <= MOST_LISTED).then(|| all.clone().map(beaten).collect())
}

pub fn score_name(method: Method) -> &'static str {
    match method {
        Method::PrometheeI | Method::PrometheeII => "net_flow",
        Method::Topsis => "closeness",
        Method::Vikor => "regret_index",
        Method::Ahp => "priority",
        Method::Qualiflex => "mean_place",
        Method::Oreste => "rank_sum",
        Method::Regime => "chance",
        Method::Trident => "share_of_triangle",
        Method::Smaa => "mean_rank",
        _ => "value",
    }
}

pub fn ends(interval: &RangeInclusive<f64>) -> [f64; 2] {
    [*interval.start(), *interval.end()]
}
