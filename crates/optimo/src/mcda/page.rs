//! One method's part of the report.

use mcda::value::AdditiveValue;
use mcda::weights::{self, Consensus, Smaa};
use mcda::{Additive, Analysis, Criterion, MAX_PAIRWISE, Problem, Ranking, Relation, Sense};
use report::{Axis, Bars, Cell, Chart, Column, Page, Table, significant};

use super::drawings;
use super::findings::{Findings, ends, score_name};
use crate::Tables;

pub const TABLE_ROWS: usize = 200;
/// The most alternatives in a chart.
const DRAWN: usize = 20;

pub fn introduce(findings: &Findings<'_>, page: &mut Page) {
    page.text(&format!("{}. {}", findings.method.summary(), findings.remarks.join(" ")));
}

/// The weighted sum that gives the result's ranking. PROMETHEE I has one, but does not rank by it.
pub fn ranked_sum(analysis: &Analysis) -> Option<&Additive> {
    analysis.additive().filter(|_| analysis.partial_order().is_none())
}

pub fn draw(problem: &Problem, findings: &Findings<'_>, page: &mut Page) {
    let (analysis, names) = (findings.analysis, problem.alternatives());
    let Some(ranking) = analysis.ranking() else { return };
    let top = &ranking.order()[..names.len().min(DRAWN)];
    let caption = |text: &str| {
        if top.len() < names.len() { format!("{text}, for the first {DRAWN}") } else { text.to_owned() }
    };
    page.table(&findings.table(TABLE_ROWS));
    if names.len() > TABLE_ROWS {
        page.text(&format!("These are the first {TABLE_ROWS}."));
    }
    if let Some(sum) = analysis.additive() {
        let mut bars = Bars::new(score_name(findings.method).replace('_', " "), criteria(problem));
        for &at in top {
            bars.row(&names[at], contributions(sum, at));
        }
        page.figure(&bars, &caption("What each criterion contributes"));
    }
    if let Some(order) = analysis.partial_order() {
        let graph = drawings::outranking(names, top, &[], |a, b| order.compare(a, b).outranks());
        page.figure(
            &graph,
            &caption("The outranking graph: a path leads from each alternative to those it is preferred to"),
        );
    }
    match analysis {
        Analysis::Choice(choice) => {
            let graph =
                drawings::outranking(names, top, &choice.kernel, |a, b| choice.outranking.outranks(a, b));
            page.figure(&graph, &caption("The outranking graph, with the kernel in green"));
        }
        Analysis::Ranked(ranked) => {
            page.figure(
                &degrees(names, top, &ranked.outranking),
                &caption("The degree to which the row outranks the column"),
            );
        }
        Analysis::Flows(flows) | Analysis::PartialFlows(flows, _) if problem.criteria().len() > 1 => {
            let gaia = flows.gaia();
            let text = format!("The GAIA plane, which keeps {:.0}% of the variance", 100.0 * gaia.quality);
            page.figure(&drawings::plane(problem, &gaia, top), &caption(&text));
        }
        Analysis::Value(model) => draw_functions(problem, model, page),
        Analysis::Uta(uta) => {
            let rows = uta.weight_ranges.iter().zip(uta.model.values.weights());
            let rows = rows.map(|(range, &weight)| [weight, *range.start(), *range.end()]);
            page.figure(
                &by_criterion(problem, ["weight", "least", "most"], rows),
                "The weights that the examples allow",
            );
            draw_functions(problem, &uta.model, page);
        }
        Analysis::Trident(trident) => {
            let agreed = match weights::consensus(problem) {
                Consensus::Agreed(region) if !problem.actors().is_empty() => region.polygon(),
                _ => None,
            };
            page.figure(&drawings::triangle(problem, trident, agreed), "Who wins under each set of weights");
        }
        Analysis::Smaa(smaa) => {
            page.figure(
                &acceptability(names, top, smaa),
                &caption("Acceptability: the share of the weights that give each rank"),
            );
            let graph = drawings::outranking(names, top, &[], |a, b| smaa.necessary.outranks(a, b));
            page.figure(&graph, &caption("The order that holds under all these weights"));
            let rows = smaa.region.intervals().map(|interval| ends(&interval));
            page.figure(&by_criterion(problem, ["least", "most"], rows), "The weights that were sampled");
        }
        _ => {}
    }
    if let Some(sum) = ranked_sum(analysis) {
        page.figure(&stability(problem, sum), "How far one weight can move, with the others in proportion");
    }
}

/// The tables that go with the ranking.
pub fn add_tables(problem: &Problem, findings: &Findings<'_>, tables: &mut Tables) {
    const MOST_IN_MATRIX: usize = 1000;
    let (analysis, names) = (findings.analysis, problem.alternatives());
    let order = analysis.ranking().map_or(&[][..], Ranking::order);
    if let Some(sum) = ranked_sum(analysis) {
        tables.add("stability", stability(problem, sum));
    }
    if let Some(sum) = analysis.additive().filter(|_| names.len() <= MAX_PAIRWISE) {
        let rows = order.iter().map(|&at| (&names[at], contributions(sum, at).map(Cell::number)));
        tables.add("contributions", matrix(criteria(problem), rows));
    }
    if let Some(relation) = analysis.outranking().filter(|_| names.len() <= MOST_IN_MATRIX) {
        tables.add("outranking", degrees(names, order, relation));
    }
    if let Analysis::Smaa(smaa) = analysis {
        let rows =
            order.iter().map(|&at| (&names[at], smaa.acceptability[at].iter().copied().map(Cell::number)));
        tables.add(
            "acceptability",
            matrix((1..=smaa.acceptability[0].len()).map(|rank| format!("rank_{rank}")), rows),
        );
    }
}

/// The table as it was understood.
pub fn draw_input(problem: &Problem, page: &mut Page) {
    let mut table = Table::new(["criterion", "direction", "weight", "indifference", "preference", "veto"]);
    for (criterion, &weight) in problem.criteria().iter().zip(problem.weights()) {
        let direction = Cell::text(if criterion.sense == Sense::Maximise { "max" } else { "min" });
        let thresholds = [Some(criterion.indifference), criterion.preference, criterion.veto].map(Cell::from);
        table.row(
            [Cell::text(&criterion.name), direction, Cell::fixed(weight, 3)].into_iter().chain(thresholds),
        );
    }
    let levels = |at: usize| {
        problem
            .criteria()
            .iter()
            .enumerate()
            .map(move |(column, criterion)| level(criterion, problem.level(at, column)))
    };
    let rows =
        problem.alternatives().iter().enumerate().take(TABLE_ROWS).map(|(at, name)| (name, levels(at)));
    page.heading("Input").table(&table).table(&matrix(criteria(problem), rows));
}

/// A value as the user wrote it: a label or a number.
pub fn level(criterion: &Criterion, level: f64) -> Cell {
    criterion.label(level).map_or_else(|| Cell::number(level), Cell::text)
}

fn criteria(problem: &Problem) -> impl Iterator<Item = String> {
    problem.criteria().iter().map(|criterion| criterion.name.clone())
}

fn contributions(sum: &Additive, alternative: usize) -> impl Iterator<Item = f64> {
    (0..sum.weights().len()).map(move |criterion| sum.contribution(alternative, criterion))
}

fn matrix<'a>(
    columns: impl Iterator<Item = String>,
    rows: impl Iterator<Item = (&'a String, impl Iterator<Item = Cell>)>,
) -> Table {
    let mut table = Table::new(["alternative".into()].into_iter().chain(columns.map(Column::named)));
    for (name, cells) in rows {
        table.row([Cell::text(name)].into_iter().chain(cells));
    }
    table
}

fn degrees(names: &[String], shown: &[usize], relation: &Relation) -> Table {
    let rows =
        shown.iter().map(|&a| (&names[a], shown.iter().map(move |&b| Cell::fixed(relation.degree(a, b), 2))));
    matrix(shown.iter().map(|&at| names[at].clone()), rows)
}

fn by_criterion<const N: usize>(
    problem: &Problem,
    columns: [&str; N],
    rows: impl Iterator<Item = [f64; N]>,
) -> Table {
    let mut table = Table::new(["criterion"].into_iter().chain(columns));
    for (name, row) in criteria(problem).zip(rows) {
        table.row([Cell::text(name)].into_iter().chain(row.map(|figure| Cell::fixed(figure, 3))));
    }
    table
}

fn stability(problem: &Problem, sum: &Additive) -> Table {
    let rows = weights::stability(sum).into_iter().zip(sum.weights()).map(|(stays, &weight)| {
        let ([from, to], [least, most]) = (ends(&stays.ranking), ends(&stays.winner));
        [weight, from, to, least, most]
    });
    by_criterion(
        problem,
        ["weight", "same_ranking_from", "same_ranking_to", "same_winner_from", "same_winner_to"],
        rows,
    )
}

fn acceptability(names: &[String], top: &[usize], smaa: &Smaa) -> Bars {
    const OWN_COLOUR: usize = 9;
    let ranks = (1..=names.len().min(OWN_COLOUR)).map(|rank| format!("rank {rank}"));
    let mut bars =
        Bars::new("% of the weights", ranks.chain((names.len() > OWN_COLOUR).then(|| "lower".to_owned())));
    for &at in top {
        let shares = || smaa.acceptability[at].iter().take(OWN_COLOUR).map(|share| 100.0 * share);
        bars.row(&names[at], shares().chain([(100.0 - shares().sum::<f64>()).max(0.0)]));
    }
    bars
}

/// The value functions, and what a unit of each criterion is worth at the winner's levels.
fn draw_functions(problem: &Problem, model: &AdditiveValue, page: &mut Page) {
    let mut chart = Chart::new(
        Axis::linear("% of the way from the worst level to the best"),
        Axis::linear("weighted value").including(0.0),
    );
    let (weights, winner) = (model.values.weights(), model.values.ranking().best()[0]);
    let reference = (0..weights.len())
        .fold(0, |heaviest, at| if weights[at] > weights[heaviest] { at } else { heaviest });
    let rate = format!("One unit is worth, in {}", problem.criteria()[reference].name);
    let mut table = Table::new(["criterion", "worst", "best", "rate"]).headed("rate", rate);
    for (at, (criterion, function)) in problem.criteria().iter().zip(&model.functions).enumerate() {
        let points: Vec<(f64, f64)> = function.points().collect();
        let (worst, best) = (points[0].0, points[points.len() - 1].0);
        chart = chart.line(
            &criterion.name,
            points
                .iter()
                .map(|(level, value)| (100.0 * (level - worst) / (best - worst), weights[at] * value)),
        );
        let rate = model
            .substitution_rate(problem, winner, at, reference)
            .map(|rate| Cell::exact(significant(rate, 4)));
        table.row([
            Cell::text(&criterion.name),
            level(criterion, worst),
            level(criterion, best),
            rate.into(),
        ]);
    }
    page.figure(&chart, "The value functions");
    page.figure(&table, &format!("Substitution rates at the levels of {}", problem.alternatives()[winner]));
}
