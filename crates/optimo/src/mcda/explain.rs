//! A method's verdict on a pair, and what each criterion says.

use mcda::{Analysis, Method, Preference, Problem};
use report::{Cell, Column, Page, Table, fixed};
use schemars::JsonSchema;
use serde::Serialize;

use super::findings::score_name;
use super::page::level;
use crate::Summary;

/// Why one alternative stands as it does to another.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Explanation {
    /// Such as `better` or `incomparable`.
    pub verdict: String,
    /// The reasons, in sentences.
    pub text: String,
    /// Of the two, if the method has scores.
    pub scores: Option<[f64; 2]>,
    /// The degree to which each outranks the other, if the method has one.
    pub outranking: Option<[f64; 2]>,
    /// What each criterion says.
    pub criteria: Vec<Argument>,
}

/// What one criterion says of a pair.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Argument {
    /// Its name.
    pub criterion: String,
    /// How the first stands to the second on it.
    pub preference: String,
    /// Whether the difference reaches its veto threshold.
    pub veto: bool,
    /// What it adds to the lead of the first.
    pub contribution: Option<f64>,
}

pub struct Reasons<'a> {
    problem: &'a Problem,
    pair: [usize; 2],
    explanation: mcda::Explanation,
    weights: &'a [f64],
    sentences: Vec<String>,
}

impl<'a> Reasons<'a> {
    pub fn new(
        problem: &'a Problem,
        method: Method,
        analysis: &'a Analysis,
        pair: [usize; 2],
    ) -> Option<Self> {
        let explanation = analysis.explain(problem, pair[0], pair[1])?;
        let [a, b] = pair.map(|at| &problem.alternatives()[at]);
        let link = match explanation.verdict {
            Preference::Indifferent => "to",
            Preference::Incomparable => "with",
            _ => "than",
        };
        let mut sentences = vec![format!("By {method}, {a} is {} {link} {b}.", explanation.verdict)];
        for (winner, loser) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            let name = &problem.alternatives()[winner];
            sentences.extend(
                problem.dominates(winner, loser).then(|| format!("{name} is no worse on any criterion.")),
            );
        }
        if let Some([first, second]) = explanation.scores.map(|scores| scores.map(|score| fixed(score, 4))) {
            sentences
                .push(format!("Its {} is {first} against {second}.", score_name(method).replace('_', " ")));
        }
        if let Some([over, under]) =
            explanation.outranking.map(|degrees| degrees.map(|degree| fixed(degree, 2)))
        {
            sentences
                .push(format!("The degree that {a} outranks {b} is {over}, and the reverse is {under}."));
        }
        if let Some(order) = analysis.partial_order() {
            let [first, second] =
                pair.map(|at| format!("{} and {}", order.descending.rank(at), order.ascending.rank(at)));
            sentences.push(format!(
                "Against all others, by strength and by weakness, {a} ranks {first}, and {b} {second}."
            ));
        }
        let weights = analysis.additive().map_or(problem.weights(), |sum| sum.weights());
        let mut reasons = Self { problem, pair, explanation, weights, sentences };
        let sides = [reasons.case_for(a, 1.0), reasons.case_for(b, -1.0)];
        reasons.sentences.extend(sides.into_iter().flatten());
        Some(reasons)
    }

    /// The criteria that speak for one side, the strongest first.
    fn case_for(&self, name: &str, sign: f64) -> Option<String> {
        let is_for = |argument: &&mcda::Argument| match (argument.contribution, argument.preference) {
            (Some(contribution), _) => sign * contribution > 1e-12,
            (None, Preference::Indifferent) => false,
            (None, preference) => preference.outranks() == (sign > 0.0),
        };
        let mut criteria: Vec<usize> =
            self.explanation.arguments.iter().filter(is_for).map(|argument| argument.criterion).collect();
        if sign < 0.0 {
            criteria.reverse();
        }
        let names: Vec<&str> = criteria.iter().map(|&at| self.problem.criteria()[at].name.as_str()).collect();
        let weight = fixed(100.0 * criteria.iter().map(|&at| self.weights[at]).sum::<f64>(), 0);
        (!names.is_empty())
            .then(|| format!("For {name}, with {weight}% of the weight: {}.", names.join(", ")))
    }

    fn table(&self) -> Table {
        let [a, b] = self.pair.map(|at| self.problem.alternatives()[at].as_str());
        let arguments = &self.explanation.arguments;
        let lead = arguments[0].contribution.map(|_| "Adds to its lead");
        let headings = ["Criterion", "Weight", a, b, &format!("{a} is")].map(Column::named);
        let mut table = Table::new(headings.into_iter().chain(lead.map(Column::from)));
        for argument in arguments {
            let criterion = &self.problem.criteria()[argument.criterion];
            let [first, second] =
                self.pair.map(|at| level(criterion, self.problem.level(at, argument.criterion)));
            let verdict = format!(
                "{}{}",
                argument.preference,
                if argument.reaches_veto { ", by the veto threshold" } else { "" }
            );
            let cells = [
                Cell::text(&criterion.name),
                Cell::fixed(self.weights[argument.criterion], 3),
                first,
                second,
                Cell::text(verdict),
            ];
            table.row(
                cells
                    .into_iter()
                    .chain(argument.contribution.map(|contribution| Cell::fixed(contribution, 4))),
            );
        }
        table
    }

    pub fn figures(&self) -> Explanation {
        let mcda::Explanation { verdict, scores, outranking, arguments, .. } = &self.explanation;
        let criteria = arguments.iter().map(|argument| Argument {
            criterion: self.problem.criteria()[argument.criterion].name.clone(),
            preference: argument.preference.to_string(),
            veto: argument.reaches_veto,
            contribution: argument.contribution,
        });
        Explanation {
            verdict: verdict.to_string(),
            text: self.sentences.join(" "),
            scores: *scores,
            outranking: *outranking,
            criteria: criteria.collect(),
        }
    }

    pub fn summarise(&self, summary: &mut Summary) {
        summary.preview(&self.table()).remark(self.sentences.join("\n"));
    }

    pub fn draw(&self, page: &mut Page) {
        let [a, b] = self.pair.map(|at| &self.problem.alternatives()[at]);
        page.heading(&format!("{a} against {b}")).table(&self.table());
    }
}
