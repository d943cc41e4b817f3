//! The comparison of a grid's scenarios.

use report::{Bars, Cell, Column, Page, Table, Tone, significant};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use sim::{Comparison, Measure, Ranked, Scenario};

use super::figures::{interval_cell, interval_cells};
use super::interval::Interval;
use crate::{ByName, Summary};

/// The scenarios of a model's `vary` tables, in order of merit.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Grid {
    /// The measure.
    pub ranked_by: String,
    /// The name of the first.
    pub best: String,
    /// Whether it beats every other at the stated confidence.
    pub decided: bool,
    /// All of them, the best first.
    pub scenarios: Vec<Entry>,
}

/// One scenario.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Entry {
    /// Its settings in words.
    pub name: String,
    /// The number or the text of each.
    pub settings: ByName<Value>,
    /// Its value of the measure.
    pub objective: Interval,
    /// That less the best's, replication by replication.
    pub difference: Interval,
    /// `best`, `may be best`, `worse` or `unsound`.
    pub verdict: String,
    /// About its runs.
    pub warnings: Vec<String>,
}

pub struct Ranking<'a> {
    pub scenarios: &'a [Scenario],
    pub comparison: &'a Comparison,
}

fn verdict(rank: usize, entry: &Ranked) -> (&'static str, Option<Tone>) {
    match (entry.results.is_sound(), entry.may_be_best) {
        (false, _) => ("unsound", Some(Tone::Bad)),
        _ if rank == 1 => ("best", Some(Tone::Good)),
        (true, true) => ("may be best", Some(Tone::Warning)),
        (true, false) => ("worse", None),
    }
}

impl Ranking<'_> {
    fn entries(&self) -> impl Iterator<Item = (usize, &Ranked, &Scenario)> {
        self.comparison
            .ranking()
            .iter()
            .zip(1..)
            .map(|(entry, rank)| (rank, entry, &self.scenarios[entry.index]))
    }

    fn decisions(&self) -> impl Iterator<Item = &str> {
        self.scenarios[0].settings().iter().map(|(decision, _)| decision.as_str())
    }

    /// The rank and the settings of each scenario, and then the `columns` that `cells` fills.
    fn table(&self, columns: &[&str], cells: impl Fn(&Ranked) -> Vec<Cell>) -> Table {
        let heading = |decision: &str| Column::new(decision, decision.replace('.', ": "));
        let decisions = self.decisions().map(heading);
        let figures = columns.iter().chain(&["verdict"]).map(Column::from);
        let mut table = Table::new(["rank".into()].into_iter().chain(decisions).chain(figures));
        for (rank, entry, scenario) in self.entries() {
            let settings = scenario.settings().iter().map(|(_, value)| Cell::text(value));
            let (word, tone) = verdict(rank, entry);
            let verdict = tone.into_iter().fold(Cell::text(word), Cell::tone);
            table.row([Cell::count(rank)].into_iter().chain(settings).chain(cells(entry)).chain([verdict]));
        }
        table
    }

    fn readable_table(&self) -> Table {
        self.table(&[self.comparison.objective().name(), "difference"], |entry| {
            [entry.objective, entry.difference].map(|estimate| estimate.map(interval_cell).into()).to_vec()
        })
    }

    fn conclusion(&self) -> String {
        let mut rivals = self.entries().skip(1).filter(|(_, entry, _)| entry.may_be_best);
        if !self.comparison.best().results.is_sound() {
            return "No scenario is sound, so none is recommended: see the warnings.".to_owned();
        }
        let Some((_, entry, scenario)) = rivals.next() else {
            return format!(
                "The best beats every other scenario, with {}% confidence.",
                significant(100.0 * self.comparison.best().results.confidence(), 6)
            );
        };
        let others = match rivals.count() {
            0 => String::new(),
            more => format!(" or from {more} more"),
        };
        let is_identical = entry.difference.is_some_and(|gap| gap.half_width() == Some(0.0));
        let advice = if is_identical {
            "The first two are equal in every replication."
        } else {
            "More replications may settle it."
        };
        format!("The best cannot be told from the scenario with {}{others}. {advice}", scenario.name())
    }

    pub fn figures(&self) -> Grid {
        let typed = |value: &String| value.parse().map_or_else(|_| Value::from(&**value), Value::Number);
        let entry = |(rank, entry, scenario): (usize, &Ranked, &Scenario)| Entry {
            name: scenario.name().to_owned(),
            settings: scenario.settings().iter().map(|(key, value)| (key.clone(), typed(value))).collect(),
            objective: Interval::of(entry.objective),
            difference: Interval::of(entry.difference),
            verdict: verdict(rank, entry).0.to_owned(),
            warnings: entry.results.warnings(),
        };
        Grid {
            ranked_by: self.comparison.objective().name().to_owned(),
            best: self.best_name().to_owned(),
            decided: self.comparison.is_decided(),
            scenarios: self.entries().map(entry).collect(),
        }
    }

    fn best_name(&self) -> &str {
        self.scenarios[self.comparison.best().index].name()
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let unsound = self.entries().filter(|(_, entry, _)| !entry.results.is_sound()).count();
        if unsound > 0 {
            warnings.push(format!("{unsound} of the scenarios are unsound and ranked last: they deadlock, end early or have no objective"));
        }
        let by_time = matches!(
            self.comparison.objective(),
            Measure::TimeInSystem | Measure::TimeInSystemP95 | Measure::InSystem
        );
        if by_time && self.comparison.best().results.replications().iter().any(|run| run.lost > 0) {
            warnings.push("the best scenario loses items, which this objective rewards; rank by cost or by lost to count them".into());
        }
        warnings
    }

    pub fn summarise(&self, summary: &mut Summary) {
        summary
            .fact("Scenarios", self.scenarios.len())
            .preview(&self.readable_table())
            .remark(format!("The figures are those of the first in the ranking: {}.", self.best_name()))
            .remark(self.conclusion());
        let warned =
            self.entries().skip(1).filter(|(_, entry, _)| !entry.results.warnings().is_empty()).count();
        if warned > 0 {
            summary.remark(format!(
                "Other scenarios with warnings: {warned}. The report and the JSON list them."
            ));
        }
    }

    pub fn full_table(&self) -> Table {
        let objective = self.comparison.objective().name();
        let columns = [objective, "low", "high", "difference", "difference_low", "difference_high"];
        self.table(&columns, |entry| [entry.objective, entry.difference].map(interval_cells).concat())
    }

    pub fn draw(&self, page: &mut Page) {
        const MOST_BARS: usize = 20;
        const MOST_WARNINGS: usize = 200;
        let objective = self.comparison.objective();
        page.heading("Scenarios").text(
            "Every scenario ran on the same random numbers. Each difference is from the best, replication by replication, \
            and the intervals of the differences hold together at the stated confidence.",
        );
        page.table(&self.readable_table());
        let title = format!("Worse than the best in {}", objective.name().replace('_', " "));
        let mut bars = Bars::new(title, ["At least", "Up to"]);
        for (rank, entry, scenario) in self.entries().take(MOST_BARS) {
            let (gap, half) = entry
                .difference
                .map_or((0.0, 0.0), |gap| (gap.mean().abs(), gap.half_width().unwrap_or(0.0)));
            let values: Vec<&str> = scenario.settings().iter().map(|(_, value)| value.as_str()).collect();
            let least = (gap - half).max(0.0);
            if entry.results.is_sound() {
                bars.row(format!("{rank}: {}", values.join(", ")), [least, gap + half - least]);
            }
        }
        if self.comparison.ranking().get(1).is_some_and(|second| second.results.is_sound()) {
            page.figure(&bars, "How far each scenario is behind the best");
            let decisions = self.decisions().collect::<Vec<_>>().join(", ");
            page.text(&format!("A bar is labelled with its rank, and then with {decisions}."));
        }
        let warnings = self.entries().skip(1).flat_map(|(rank, entry, _)| {
            entry.results.warnings().into_iter().map(move |warning| format!("Rank {rank}: {warning}"))
        });
        let warnings: Vec<String> = warnings.take(MOST_WARNINGS).collect();
        if !warnings.is_empty() {
            page.folded("Warnings of the other scenarios", false, |part| {
                part.warnings(&warnings);
            });
        }
    }
}
