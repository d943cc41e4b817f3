//! Every method that applies, side by side.

use std::process::ExitCode;

use anyhow::{Context, Result};
use mcda::{Analysis, Method, Ranking, Scored};
use report::{Cell, Column, Table, Tone};
use serde_json::{Map, Value, json};

use super::findings::Findings;
use super::single::{PREVIEW_ROWS, note_hidden_rows, opening};
use super::{Args, Study, explain, listed, page};
use crate::answer::Answer;

/// These answer another question than "in what order", so they have no vote in the mean rank.
const NO_VOTE: [Method; 5] =
    [Method::Dominance, Method::ElectreI, Method::ElectreIs, Method::ElectreTri, Method::Trident];
/// The page opens these, and folds the others.
const SHOWN: [Method; 4] = [Method::WeightedSum, Method::ElectreIII, Method::Trident, Method::Smaa];

pub fn run(study: &Study, args: &Args) -> Result<ExitCode> {
    let problem = &study.problem;
    let (mut results, mut skipped) = (Vec::new(), Vec::new());
    let ((), seconds) = args.search.run(|control| {
        for &method in Method::ALL {
            control.report(method.name(), None, None);
            // The weighted sum takes no time, and ensures a result however soon the run is stopped.
            let is_late = control.should_stop() && method != Method::WeightedSum;
            match if is_late {
                Ok(Analysis::Stopped)
            } else {
                mcda::solve(problem, method, &study.options, control)
            } {
                Ok(Analysis::Stopped) => skipped.push((method, "the run was stopped".to_owned())),
                Ok(analysis) => results.push((method, analysis)),
                Err(invalid) => skipped.push((method, invalid.to_string())),
            }
        }
    })?;
    let all: Vec<Findings<'_>> =
        results.iter().map(|(method, analysis)| Findings::new(study, *method, analysis)).collect();
    let voting = results.iter().filter(|(method, _)| !NO_VOTE.contains(method));
    let votes: Vec<(Method, &Ranking)> =
        voting.filter_map(|(method, analysis)| Some((*method, analysis.ranking()?))).collect();
    let mean = Ranking::mean_of(votes.iter().map(|vote| vote.1)).context("no method gave a ranking")?;

    let mut answer = opening(study, "Multicriteria methods compared", seconds);
    answer.fact("First by mean rank", listed(problem.alternatives(), mean.ranking.best()));
    answer.preview(&ranks(study, &mean, &votes, false, PREVIEW_ROWS)).preview(&verdicts(study, &all));
    note_hidden_rows(problem, &mut answer);
    for findings in &all {
        findings.warnings.iter().for_each(|caution| _ = answer.remark(format!("Note: {caution}.")));
        if findings.analysis.ranking().is_none() {
            findings.remarks.iter().for_each(|remark| _ = answer.remark(remark));
        }
    }
    skipped.iter().for_each(|(method, reason)| _ = answer.remark(format!("Not run: {method} ({reason}).")));
    if args.output.json {
        answer.key("method", "all").key("ranking", problem.names_in(&mean.ranking));
        add_keys(study, &all, &skipped, &mut answer);
    }
    let first_sum = all.iter().find(|findings| findings.method == Method::WeightedSum);
    let explanation = first_sum
        .zip(study.pair)
        .and_then(|(sum, pair)| explain::Reasons::new(problem, sum.method, sum.analysis, pair));
    explanation.iter().for_each(|reasons| reasons.add_to(&mut answer));

    args.output.deliver(answer, |page, files| {
        page.heading("Mean rank").table(&ranks(study, &mean, &votes, false, page::TABLE_ROWS));
        page.heading("Rank by method").table(&leaders(study, &mean, &votes)).table(&verdicts(study, &all));
        files.csv("ranking.csv", &ranks(study, &mean, &votes, true, usize::MAX));
        explanation.iter().for_each(|reasons| reasons.draw(page));
        page.heading("Each method");
        for findings in &all {
            page.folded(findings.method.title(), SHOWN.contains(&findings.method), |part| {
                page::introduce(findings, part);
                page::draw(problem, findings, part);
            });
        }
        page::draw_input(problem, page);
        Ok(())
    })
}

fn add_keys(study: &Study, all: &[Findings<'_>], skipped: &[(Method, String)], answer: &mut Answer) {
    let entry = |findings: &Findings<'_>| {
        let ranking =
            findings.analysis.ranking().map(|ranking| study.problem.names_in(ranking)).unwrap_or_default();
        let verdict = study.pair.and_then(|[a, b]| findings.analysis.compare(&study.problem, a, b));
        let keys = [("ranking", json!(ranking))].into_iter().chain(findings.keys.iter().cloned());
        (
            findings.method.to_string(),
            keys.chain(verdict.map(|verdict| ("verdict", json!(verdict.to_string())))).collect::<Value>(),
        )
    };
    answer.key("methods", all.iter().map(entry).collect::<Map<_, _>>());
    answer.key(
        "skipped",
        skipped.iter().map(|(method, reason)| (method.name(), reason.as_str())).collect::<Value>(),
    );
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

/// What each method puts first, and its verdict on the pair of `--explain`.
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
