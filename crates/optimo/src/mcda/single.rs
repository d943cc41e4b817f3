//! One method on a table.

use mcda::{Analysis, MAX_PAIRWISE, Method, weights};
use or_core::{Control, Invalid, Status};
use report::Page;
use schemars::JsonSchema;
use serde::Serialize;

use super::details::{Details, by_alternative};
use super::explain::{Explanation, Reasons};
use super::findings::{Findings, ends};
use super::page;
use super::study::{Study, by_criterion, groups, listed};
use crate::answer::{Present, by_name};
use crate::summary::PREVIEW_ROWS;
use crate::{Answer, ByName, Summary, Tables, solving};

/// One method's result. A figure for each alternative is left out above 10,000 of them.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Single {
    /// Its name.
    pub method: String,
    /// Why there is no ranking: it was stopped, or no weights suit all the actors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<Status>,
    /// Groups of names, best first.
    pub ranking: Vec<Vec<String>>,
    /// Of each alternative.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scores: Option<ByName<f64>>,
    /// Of each criterion, where the score is a weighted sum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<ByName<f64>>,
    /// What each criterion adds to each alternative's score.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contributions: Option<ByName<ByName<f64>>>,
    /// How far each weight can move.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stability: Option<ByName<Stability>>,
    /// What only this method finds.
    #[serde(flatten)]
    pub details: Details,
    /// Of the pair that was asked about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explanation>,
    #[serde(skip)]
    study: Study,
    #[serde(skip)]
    used: Method,
    #[serde(skip)]
    analysis: Analysis,
    /// For the other methods that the page shows.
    #[serde(skip)]
    seeded: Control,
}

/// The least and the most that one weight can be, with the others in proportion.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Stability {
    /// For the same ranking.
    pub ranking: [f64; 2],
    /// For the same winner.
    pub winner: [f64; 2],
}

pub fn run(study: Study, method: Method, control: &Control) -> Result<Answer<Single>, Invalid> {
    let (problem, names) = (&study.problem, study.problem.alternatives());
    let (analysis, mut run) =
        solving::solve(control, |control| mcda::solve(problem, method, &study.options, control));
    let analysis = analysis?;
    run.warn(Findings::new(&study, method, &analysis).warnings);

    let failure = if analysis == Analysis::Stopped { Status::Limit } else { Status::Infeasible };
    let sum = page::ranked_sum(&analysis).filter(|_| names.len() <= MAX_PAIRWISE);
    let contributions = sum.map(|sum| {
        let parts =
            |at: usize| (0..sum.weights().len()).map(move |criterion| sum.contribution(at, criterion));
        by_name(names, (0..names.len()).map(|at| by_criterion(problem, parts(at))))
    });
    let stability = sum.map(|sum| {
        let intervals = weights::stability(sum).into_iter();
        by_criterion(
            problem,
            intervals.map(|stays| Stability { ranking: ends(&stays.ranking), winner: ends(&stays.winner) }),
        )
    });
    let reasons = study.pair.and_then(|pair| Reasons::new(problem, method, &analysis, pair));
    Ok(run.answer(Single {
        method: method.name().to_owned(),
        status: analysis.ranking().is_none().then_some(failure),
        ranking: groups(names, analysis.ranking()),
        scores: analysis.scores().and_then(|scores| by_alternative(problem, scores)),
        weights: analysis.additive().map(|sum| by_criterion(problem, sum.weights().iter().copied())),
        contributions,
        stability,
        details: Details::new(&study, method, &analysis),
        explanation: reasons.map(|reasons| reasons.figures()),
        study,
        used: method,
        analysis,
        seeded: control.seed_only(),
    }))
}

impl Single {
    fn findings(&self) -> Findings<'_> {
        Findings::new(&self.study, self.used, &self.analysis)
    }

    fn reasons(&self) -> Option<Reasons<'_>> {
        Reasons::new(&self.study.problem, self.used, &self.analysis, self.study.pair?)
    }
}

impl Present for Single {
    fn is_short(&self) -> bool {
        self.status == Some(Status::Limit)
    }

    fn summarise(&self) -> Summary {
        let (study, findings) = (&self.study, self.findings());
        let mut summary = study.opening(&format!("Multicriteria analysis: {}", self.used.title()));
        if let Some(ranking) = self.analysis.ranking() {
            summary.fact("First", listed(study.problem.alternatives(), ranking.best()));
            summary.preview(&findings.table(PREVIEW_ROWS));
            study.note_hidden_rows(&mut summary);
        }
        if let Some(status) = self.status {
            summary.status(status);
        }
        summary.remarks.extend(findings.remarks);
        if let Some(reasons) = self.reasons() {
            reasons.summarise(&mut summary);
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        let findings = self.findings();
        tables.add("ranking", findings.table(usize::MAX));
        page::add_tables(&self.study.problem, &findings, tables);
    }

    fn draw(&self, _: &Tables, page: &mut Page) {
        let (problem, findings) = (&self.study.problem, self.findings());
        if let Some(reasons) = self.reasons() {
            reasons.draw(page);
        }
        page::draw(problem, &findings, page.heading("Result"));
        for (method, analysis) in companions(&self.study, &findings, &self.seeded) {
            let findings = Findings::new(&self.study, method, &analysis);
            page::introduce(&findings, page.heading(&format!("For comparison: {}", method.title())));
            page::draw(problem, &findings, page);
        }
        page::draw_input(problem, page);
    }
}

/// Other methods that give the page the pictures that the chosen one lacks, if the table is short.
fn companions(study: &Study, main: &Findings<'_>, control: &Control) -> Vec<(Method, Analysis)> {
    const MOST_ALTERNATIVES: usize = 500;
    let has_graph = main.analysis.outranking().is_some() || main.analysis.partial_order().is_some();
    let wanted = [
        (Method::WeightedSum, main.analysis.additive().is_none()),
        (Method::ElectreIII, !has_graph),
        (Method::Trident, true),
        (Method::Smaa, true),
    ];
    let is_short = study.problem.alternatives().len() <= MOST_ALTERNATIVES;
    let mut options = study.options.clone();
    options.samples = options.samples.min(mcda::Options::default().samples);
    (wanted.into_iter().filter(|&(method, is_wanted)| is_short && is_wanted && method != main.method))
        .filter_map(|(method, _)| {
            Some((method, mcda::solve(&study.problem, method, &options, control).ok()?))
        })
        .collect()
}
