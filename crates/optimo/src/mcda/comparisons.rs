//! AHP on one matrix of pairwise comparisons.

use mcda::ahp::{self, Comparisons};
use or_core::Control;
use report::{Bars, Cell, Page, Table, fixed, significant};
use schemars::JsonSchema;
use serde::Serialize;

use super::study::{groups, listed};
use crate::answer::{Present, by_name};
use crate::{Answer, ByName, Summary, Tables, solving};

/// The priorities that pairwise comparisons imply.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Priorities {
    /// Always `ahp`.
    pub method: String,
    /// Groups of names, best first.
    pub ranking: Vec<Vec<String>>,
    /// The principal eigenvector, summing to 1.
    pub scores: ByName<f64>,
    /// The principal eigenvalue.
    pub eigenvalue: f64,
    /// 0 for consistent ratios. Saaty advises revising them above 0.1.
    pub consistency_ratio: f64,
    #[serde(skip)]
    names: Vec<String>,
    #[serde(skip)]
    order: mcda::Ranking,
}

pub fn run(matrix: &Comparisons, warnings: Vec<String>, control: &Control) -> Answer<Priorities> {
    let (priorities, mut run) = solving::solve(control, |_| matrix.priorities());
    run.warn(warnings).warn(inconsistency(matrix, &priorities));
    run.answer(Priorities {
        method: "ahp".to_owned(),
        ranking: groups(matrix.names(), Some(&priorities.ranking)),
        scores: by_name(matrix.names(), priorities.weights),
        eigenvalue: priorities.eigenvalue,
        consistency_ratio: priorities.consistency_ratio,
        names: matrix.names().to_vec(),
        order: priorities.ranking,
    })
}

/// A warning that names the judgement furthest from the priorities, if the ratio is above Saaty's limit.
pub fn inconsistency(matrix: &Comparisons, priorities: &ahp::Priorities) -> Option<String> {
    let (a, b) = priorities.pair_to_revise(matrix)?;
    let figures = [priorities.consistency_ratio, matrix.ratio(a, b), priorities.ratio(a, b)];
    let [ratio, given, implied] = figures.map(|figure| significant(figure, 2));
    let (most, first, second) =
        (ahp::Priorities::MOST_CONSISTENCY_RATIO, &matrix.names()[a], &matrix.names()[b]);
    Some(format!(
        "the consistency ratio is {ratio}, above {most}; look first at {first} over {second}, which is {given} \
         where the priorities imply {implied}"
    ))
}

impl Priorities {
    fn table(&self) -> Table {
        let mut table = Table::new(["rank", "item", "priority"]);
        for &at in self.order.order() {
            table.row([
                Cell::count(self.order.rank(at)),
                Cell::text(&self.names[at]),
                Cell::fixed(self.scores[at], 4),
            ]);
        }
        table
    }
}

impl Present for Priorities {
    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("Priorities by AHP");
        summary
            .fact("First", listed(&self.names, self.order.best()))
            .fact("Consistency ratio", fixed(self.consistency_ratio, 3))
            .preview(&self.table());
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("ranking", self.table());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        let mut bars = Bars::new("priority", ["priority"]);
        for &at in self.order.order() {
            bars.row(&self.names[at], [self.scores[at]]);
        }
        page.heading("Priorities").table(tables.own("ranking")).figure(&bars, "The principal eigenvector");
    }
}
