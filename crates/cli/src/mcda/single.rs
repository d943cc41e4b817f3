//! One method on a table.

use std::process::ExitCode;

use anyhow::{Context, Result};
use mcda::{Analysis, MAX_PAIRWISE, Method, Problem, weights};
use or_core::{Control, Status};
use report::fixed;
use serde_json::json;

use super::findings::{Findings, ends};
use super::{Args, Study, by_name, explain, listed, page};
use crate::answer::Answer;

pub const PREVIEW_ROWS: usize = 20;

pub fn run(study: &Study, method: Method, args: &Args) -> Result<ExitCode> {
    let problem = &study.problem;
    let (analysis, seconds) =
        args.search.run(|control| mcda::solve(problem, method, &study.options, control))?;
    let analysis = analysis.with_context(|| format!("{method} cannot run on {}", args.file.display()))?;
    let mut findings = Findings::new(study, method, &analysis);

    let mut answer = opening(study, &format!("Multicriteria analysis: {}", method.title()), seconds);
    answer.key("method", method.name()).warn(&findings.warnings);
    match analysis.ranking() {
        Some(ranking) => {
            answer
                .fact("First", listed(problem.alternatives(), ranking.best()))
                .preview(&findings.table(PREVIEW_ROWS));
            note_hidden_rows(problem, &mut answer);
        }
        None => {
            _ = answer.status(if analysis == Analysis::Stopped { Status::Limit } else { Status::Infeasible })
        }
    }
    if args.output.json {
        add_keys(problem, &mut findings, &mut answer);
    }
    findings.remarks.iter().for_each(|remark| _ = answer.remark(remark));
    let explanation = study.pair.and_then(|pair| explain::Reasons::new(problem, method, &analysis, pair));
    explanation.iter().for_each(|reasons| reasons.add_to(&mut answer));

    args.output.deliver(answer, |page, files| {
        explanation.iter().for_each(|reasons| reasons.draw(page));
        page::draw(problem, &findings, page.heading("Result"));
        files.csv("ranking.csv", &findings.table(usize::MAX));
        page::add_tables(problem, &findings, files);
        for (method, analysis) in companions(study, &findings, args.search.seed) {
            let findings = Findings::new(study, method, &analysis);
            page::introduce(&findings, page.heading(&format!("For comparison: {}", method.title())));
            page::draw(problem, &findings, page);
        }
        page::draw_input(problem, page);
        Ok(())
    })
}

pub fn opening(study: &Study, title: &str, seconds: f64) -> Answer {
    let mut answer = Answer::new(title, seconds);
    answer.fact("Alternatives", fixed(study.problem.alternatives().len() as f64, 0));
    answer.fact("Criteria", study.problem.criteria().len()).warn(&study.warnings);
    answer
}

pub fn note_hidden_rows(problem: &Problem, answer: &mut Answer) {
    if problem.alternatives().len() > PREVIEW_ROWS {
        answer.remark(format!(
            "The summary shows the first {PREVIEW_ROWS}; --out DIR writes them all to ranking.csv."
        ));
    }
}

fn add_keys(problem: &Problem, findings: &mut Findings<'_>, answer: &mut Answer) {
    let (analysis, names) = (findings.analysis, problem.alternatives());
    answer.key("ranking", analysis.ranking().map(|ranking| problem.names_in(ranking)).unwrap_or_default());
    if names.len() <= MAX_PAIRWISE {
        analysis.scores().iter().for_each(|scores| _ = answer.key("scores", by_name(names, *scores)));
    }
    if let Some(sum) = analysis.additive() {
        answer.key("weights", findings.by_criterion(sum.weights()));
    }
    if let Some(sum) = page::ranked_sum(analysis).filter(|_| names.len() <= MAX_PAIRWISE) {
        let parts = |at: usize| {
            findings.by_criterion((0..sum.weights().len()).map(|criterion| sum.contribution(at, criterion)))
        };
        let intervals = weights::stability(sum).into_iter();
        let intervals =
            intervals.map(|stays| json!({ "ranking": ends(&stays.ranking), "winner": ends(&stays.winner) }));
        answer.key("contributions", by_name(names, (0..names.len()).map(parts)));
        answer.key("stability", findings.by_criterion(intervals));
    }
    findings.keys.drain(..).for_each(|(name, value)| _ = answer.key(name, value));
}

/// Other methods that give the page the pictures that the chosen one lacks, if the table is short.
fn companions(study: &Study, main: &Findings<'_>, seed: u64) -> Vec<(Method, Analysis)> {
    const MOST_ALTERNATIVES: usize = 500;
    let has_graph = main.analysis.outranking().is_some() || main.analysis.partial_order().is_some();
    let wanted = [
        (Method::WeightedSum, main.analysis.additive().is_none()),
        (Method::ElectreIII, !has_graph),
        (Method::Trident, true),
        (Method::Smaa, true),
    ];
    let is_short = study.problem.alternatives().len() <= MOST_ALTERNATIVES;
    let (mut options, control) = (study.options.clone(), Control::default().seed(seed));
    options.samples = options.samples.min(mcda::Options::default().samples);
    (wanted.into_iter().filter(|&(method, is_wanted)| is_short && is_wanted && method != main.method))
        .filter_map(|(method, _)| {
            Some((method, mcda::solve(&study.problem, method, &options, &control).ok()?))
        })
        .collect()
}
