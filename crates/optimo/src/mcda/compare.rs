//! Every method that applies, side by side.

use mcda::{Analysis, Comparison, Method, Ranking, Scored};
use or_core::Control;
use report::{Cell, Column, Page, Table, Tone};
use schemars::JsonSchema;
use serde::Serialize;

use super::details::Details;
use super::explain::{Explanation, Reasons};
use super::findings::Findings;
use super::page;
use super::study::{Study, groups, listed};
use crate::answer::Present;
use crate::error::{Error, Result};
use crate::summary::PREVIEW_ROWS;
use crate::{Answer, ByName, Summary, Tables, solving};

/// The page opens these, and folds the others.
const SHOWN: [Method; 4] = [Method::WeightedSum, Method::ElectreIII, Method::Trident, Method::Smaa];

/// Every method that applies.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Compared {
    /// Always `all`.
    pub method: String,
    /// Groups of names by their mean rank, best first.
    pub ranking: Vec<Vec<String>>,
    /// Each method that ran.
    pub methods: ByName<Vote>,
    /// Each of the others, with the reason.
    pub skipped: ByName<String>,
    /// Of the pair that was asked about, by the weighted sum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    #[serde(skip)]
    study: Study,
    #[serde(skip)]
    comparison: Comparison,
    #[serde(skip)]
    mean: Scored,
}

/// One method among the others.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Vote {
    /// Groups of names, best first.
    pub ranking: Vec<Vec<String>>,
    /// What only it finds.
    #[serde(flatten)]
    pub details: Details,
    /// On the pair that was asked about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<String>,
}

pub fn run(study: Study, control: &Control) -> Result<Answer<Compared>> {
    let (problem, names) = (&study.problem, study.problem.alternatives());
    let (comparison, run) =
        solving::solve(control, |control| mcda::compare(problem, &study.options, control));
    let mean = comparison.mean_ranks().ok_or_else(|| Error::request("no method gave a ranking"))?;

    let vote = |(method, analysis): &(Method, Analysis)| {
        let verdict = study.pair.and_then(|[a, b]| analysis.compare(problem, a, b));
        let vote = Vote {
            ranking: groups(names, analysis.ranking()),
            details: Details::new(&study, *method, analysis),
            verdict: verdict.map(|verdict| verdict.to_string()),
        };
        (method.to_string(), vote)
    };
    Ok(run.answer(Compared {
        method: "all".to_owned(),
        ranking: groups(names, Some(&mean.ranking)),
        methods: comparison.results.iter().map(vote).collect(),
        skipped: comparison
            .skipped
            .iter()
            .map(|(method, reason)| (method.to_string(), reason.clone()))
            .collect(),
        explanation: reasons(&study, &comparison).map(|reasons| reasons.figures()),
        study,
        comparison,
        mean,
    }))
}

fn reasons<'a>(study: &'a Study, comparison: &'a Comparison) -> Option<Reasons<'a>> {
    let (method, analysis) = comparison.results.iter().find(|(method, _)| *method == Method::WeightedSum)?;
    Reasons::new(&study.problem, *method, analysis, study.pair?)
}

impl Compared {
    fn findings(&self) -> Vec<Findings<'_>> {
        let results = self.comparison.results.iter();
        results.map(|(method, analysis)| Findings::new(&self.study, *method, analysis)).collect()
    }

    fn votes(&self) -> Vec<(Method, &Ranking)> {
        self.comparison.votes().collect()
    }
}

impl Present for Compared {
    fn summarise(&self) -> Summary {
        let (study, mean, all) = (&self.study, &self.mean, self.findings());
        let mut summary = study.opening("Multicriteria methods compared");
        summary.fact("First by mean rank", listed(study.problem.alternatives(), mean.ranking.best()));
        summary
            .preview(&ranks(study, mean, &self.votes(), false, PREVIEW_ROWS))
            .preview(&verdicts(study, &all));
        study.note_hidden_rows(&mut summary);
        for findings in all {
            summary.remarks.extend(findings.warnings.iter().map(|caution| format!("Note: {caution}.")));
            if findings.analysis.ranking().is_none() {
                summary.remarks.extend(findings.remarks);
            }
        }
        summary
            .remarks
            .extend(self.skipped.iter().map(|(method, reason)| format!("Not run: {method} ({reason}).")));
        if let Some(reasons) = reasons(study, &self.comparison) {
            reasons.summarise(&mut summary);
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("ranking", ranks(&self.study, &self.mean, &self.votes(), true, usize::MAX));
    }

    fn draw(&self, _: &Tables, page: &mut Page) {
        let (study, mean, all, votes) = (&self.study, &self.mean, self.findings(), self.votes());
        page.heading("Mean rank").table(&ranks(study, mean, &votes, false, page::TABLE_ROWS));
        page.heading("Rank by method").table(&leaders(study, mean, &votes)).table(&verdicts(study, &all));
        if let Some(reasons) = reasons(study, &self.comparison) {
            reasons.draw(page);
        }
        page.heading("Each method");
        for findings in &all {
            page.folded(findings.method.title(), SHOWN.contains(&findings.method), |part| {
                page::introduce(findings, part);
                page::draw(&study.problem, findings, part);
            });
        }
        page::draw_input(&study.problem, page);
    }
}

/// The alternatives by mean rank, with their range of ranks, and with each method's rank if `is_wide`.
fn ranks(study: &Study, mean: &Scored, votes: &[(Method, &Ranking)], is_wide: bool, most: usize) -> Table {
    let shown = if is_wide { votes } else { &[] };
    let methods = shown.iter().map(|(method, _)| method.name());
    let mut table =
        Table::new(["rank", "alternative", "mean_rank", "best", "worst"].into_iter().chain(methods));
    for &at in mean.ranking.order().iter().take(most) {
        let places = || votes.iter().map(|(_, ranking)| ranking.rank(at));
        let name = Cell::text(&study.problem.alternatives()[at]);
        let head = [Cell::count(mean.ranking.rank(at)), name, Cell::fixed(mean.scores[at], 2)];
        let range = [places().min(), places().max()].into_iter().flatten().map(Cell::count);
        table.row(head.into_iter().chain(range).chain(places().take(shown.len()).map(Cell::count)));
    }
    table
}

/// A row for each method, with its ranks of as many of the leading alternatives as fit across a page.
fn leaders(study: &Study, mean: &Scored, votes: &[(Method, &Ranking)]) -> Table {
    const MOST: usize = 8;
    let leaders = || mean.ranking.order().iter().take(MOST);
    let names = leaders().map(|&at| Column::named(&study.problem.alternatives()[at]));
    let mut table = Table::new(["method".into()].into_iter().chain(names));
    let cell = |rank: usize| if rank == 1 { Cell::count(rank).tone(Tone::Good) } else { Cell::count(rank) };
    for (method, ranking) in votes {
        table
            .row([Cell::text(method.title())].into_iter().chain(leaders().map(|&at| cell(ranking.rank(at)))));
    }
    table
}

/// What each method puts first, and its verdict on the pair that was asked about.
fn verdicts(study: &Study, all: &[Findings<'_>]) -> Table {
    let names = study.problem.alternatives();
    let question = study.pair.map(|[a, b]| Column::named(format!("{} against {}", names[a], names[b])));
    let mut table =
        Table::new(["method", "puts first, or keeps"].map(Column::from).into_iter().chain(question));
    for Findings { method, analysis, .. } in all {
        let first = match analysis {
            Analysis::Choice(choice) => &choice.kernel,
            _ => analysis.ranking().map_or(&[][..], Ranking::best),
        };
        let verdict = study
            .pair
            .and_then(|[a, b]| analysis.compare(&study.problem, a, b))
            .map(|verdict| verdict.to_string());
        table.row(
            [method.title().to_owned(), listed(names, first)].into_iter().chain(verdict).map(Cell::text),
        );
    }
    table
}
