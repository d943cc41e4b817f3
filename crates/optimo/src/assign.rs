//! Pair rows with columns at the least total cost.

pub use or_core::assignment::Labels;
use or_core::assignment::{self, BottleneckMethod, Goal, LabelledCosts, Outcome, Pairing, Side};
use or_core::{Control, Invalid, Sense, Status};
use report::{Cell, Page, Table, significant};
use schemars::JsonSchema;
use serde::Serialize;

use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, Input, Reading, Summary, Tables, solving};

/// With more allowed pairs than this, a partial assignment is sought only when it is asked for.
const MOST_PAIRS_UNASKED: usize = 1_000_000;

/// What to assign.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A cost matrix, with or without labels, or a list of pairs. An empty cell forbids the pair.
    pub input: Input,
    /// Its encoding, sheet and headings.
    pub reading: Reading,
    /// Which sides of the matrix have names.
    pub labels: Labels,
    /// Make the worst pair as good as possible, instead of the total.
    pub bottleneck: bool,
    /// The cells are gains, not costs.
    pub maximise: bool,
    /// Where no full assignment exists, give the most pairs that there can be.
    pub partial: bool,
}

impl Request {
    /// The least total cost.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, labels, bottleneck, maximise, partial) = Default::default();
        Self { input: input.into(), reading, labels, bottleneck, maximise, partial }
    }
}

/// An assignment.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// What is proved.
    pub status: Status,
    /// The total, or the worst pair.
    pub objective: Option<f64>,
    /// The row and the column of each pair, from 0.
    pub pairs: Vec<(usize, usize)>,
    /// The same by name.
    pub named_pairs: Vec<Pair>,
    /// Why no full assignment exists.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortage: Option<Shortage>,
    /// The best that can be done, where the answer is that no full assignment exists.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub partial: Option<Partial>,
    #[serde(skip)]
    is_bottleneck: bool,
    /// The members of the shorter side that an answer leaves without a pair.
    #[serde(skip)]
    unpaired: Vec<String>,
}

/// One pair. Where the table has no names, positions count from 1.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Pair {
    /// The row's name.
    pub row: String,
    /// The column's name.
    pub column: String,
    /// Its cell.
    pub cost: Option<f64>,
}

/// Rows or columns that compete for too few partners.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Shortage {
    /// Which they are.
    pub side: Side,
    /// Their names.
    pub members: Vec<String>,
}

/// The most pairs that there can be, at the least cost.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Partial {
    /// Their total, or the worst of them.
    pub objective: f64,
    /// The row and the column of each, from 0.
    pub pairs: Vec<(usize, usize)>,
}

/// Reads the costs, and finds the best assignment.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (matrix, warnings) = LabelledCosts::read_with(request.input.open(&request.reading)?, request.labels)?;
    let (found, mut run) = solving::solve(control, |control| solve(request, &matrix, control));
    let Found { status, objective, pairs, shortage, partial } = found?;
    let gains = matrix.gain_heading.as_ref().filter(|_| !request.maximise);
    run.warn(warnings);
    run.warn(gains.map(|heading| {
        format!("the answer may be wrong: {heading:?} was minimised; --maximise takes it as a gain")
    }));

    let name_pair = |&(row, column): &(usize, usize)| Pair {
        row: label(&matrix.rows, row),
        column: label(&matrix.columns, column),
        cost: matrix.costs.get(row, column),
    };
    let name_shortage = |shortage: assignment::Shortage| {
        let names = if shortage.side() == Side::Rows { &matrix.rows } else { &matrix.columns };
        let members = shortage.members().iter().map(|&index| label(names, index)).collect();
        Shortage { side: shortage.side(), members }
    };
    Ok(run.answer(Figures {
        status,
        objective,
        named_pairs: pairs.iter().map(name_pair).collect(),
        unpaired: if request.partial && objective.is_some() { unpaired(&matrix, &pairs) } else { Vec::new() },
        pairs,
        shortage: shortage.map(name_shortage),
        partial: partial.map(|best| Partial { objective: best.objective(), pairs: best.pairs().to_vec() }),
        is_bottleneck: request.bottleneck,
    }))
}

/// What the solvers found.
struct Found {
    status: Status,
    objective: Option<f64>,
    pairs: Vec<(usize, usize)>,
    shortage: Option<assignment::Shortage>,
    /// The best that can be done where the answer is that no full assignment exists.
    partial: Option<Pairing<f64>>,
}

fn solve(request: &Request, matrix: &LabelledCosts, control: &Control) -> Result<Found, Invalid> {
    let sense = if request.maximise { Sense::Maximise } else { Sense::Minimise };
    let mut found =
        Found { status: Status::Limit, objective: None, pairs: Vec::new(), shortage: None, partial: None };
    if matrix.capacities.are_plain() {
        let outcome = if request.bottleneck {
            let outcome = assignment::bottleneck(&matrix.costs, sense, BottleneckMethod::default(), control);
            outcome.map(|best| (best.objective(), best.pairs().collect()))
        } else {
            assignment::solve(&matrix.costs, sense, control)
                .map(|best| (best.objective(), best.pairs().collect()))
        };
        found.status = outcome.status();
        match outcome {
            Outcome::Optimal((objective, pairs)) => {
                return Ok(Found { objective: Some(objective), pairs, ..found });
            }
            Outcome::Infeasible(shortage) => found.shortage = Some(shortage),
            Outcome::Stopped => return Ok(found),
        }
        if !request.partial && matrix.costs.pairs().nth(MOST_PAIRS_UNASKED).is_some() {
            return Ok(found);
        }
    }
    let goal = if request.bottleneck { Goal::WorstPair } else { Goal::Total };
    Ok(match assignment::most_pairs(&matrix.costs, &matrix.capacities, sense, goal, control)? {
        Some(best) if best.is_full() || request.partial => Found {
            status: best.status(),
            objective: Some(best.objective()),
            pairs: best.pairs().to_vec(),
            ..found
        },
        Some(best) => Found { status: Status::Infeasible, partial: Some(best), ..found },
        None if request.partial => Found { status: Status::Limit, ..found },
        None => found,
    })
}

/// A name from the table, or else the position counted from 1.
fn label(names: &Option<Vec<String>>, index: usize) -> String {
    names.as_ref().map_or_else(|| (index + 1).to_string(), |names| names[index].clone())
}

fn unpaired(matrix: &LabelledCosts, pairs: &[(usize, usize)]) -> Vec<String> {
    let (rows, columns) = (matrix.costs.rows(), matrix.costs.columns());
    let mut is_paired = vec![false; rows.min(columns)];
    for &(row, column) in pairs {
        is_paired[if rows <= columns { row } else { column }] = true;
    }
    let names = if rows <= columns { &matrix.rows } else { &matrix.columns };
    (0..is_paired.len()).filter(|&index| !is_paired[index]).map(|index| label(names, index)).collect()
}

impl Figures {
    fn table(&self) -> Table {
        let mut table = Table::new(["row", "column", "cost"]);
        for pair in &self.named_pairs {
            table.row([Cell::text(&pair.row), Cell::text(&pair.column), pair.cost.into()]);
        }
        table
    }
}

impl Shortage {
    fn explain(&self) -> String {
        let (side, other) = if self.side == Side::Rows { ("row", "column") } else { ("column", "row") };
        let (count, names) = (self.members.len(), self.members.join(", "));
        if count == 1 {
            format!("No full assignment exists: the {side} {names} allows no {other}.")
        } else {
            format!(
                "No full assignment exists: these {count} {side}s allow fewer than {count} {other}s: {names}."
            )
        }
    }
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        self.status == Status::Limit
    }

    fn summarise(&self) -> Summary {
        let mut summary =
            Summary::new(if self.is_bottleneck { "Bottleneck assignment" } else { "Assignment" });
        summary.status(self.status);
        if let Some(objective) = self.objective {
            summary.fact(if self.is_bottleneck { "Worst pair" } else { "Total" }, significant(objective, 12));
            summary.fact("Pairs", self.pairs.len()).preview(&self.table());
        }
        if let Some(shortage) = &self.shortage {
            summary.remark(shortage.explain());
        }
        if let Some(Partial { objective, pairs }) = &self.partial {
            let (count, best) = (pairs.len(), significant(*objective, 12));
            summary.remark(format!(
                "At most {count} pair(s) can be made, at best for {best}; --partial lists them."
            ));
        } else if self.status == Status::Infeasible {
            summary.remark("--partial gives the most pairs that there can be.");
        }
        if !self.unpaired.is_empty() {
            summary.remark(format!("Left without a pair: {}.", self.unpaired.join(", ")));
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("pairs", self.table());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        page.heading("Pairs").table(tables.own("pairs"));
    }
}
