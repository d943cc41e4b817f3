//! Choose the cheapest columns that cover every row.

use or_core::cover::{self, Outcome, Problem, balas_ho};
use or_core::{Control, Status};
use report::{Cell, Page, Table, significant};
use schemars::JsonSchema;
use serde::Serialize;

use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, Input, Reading, Summary, Tables, solving};

/// What to cover.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// An OR-Library set-covering file, in either layout.
    pub input: Input,
    /// Its encoding.
    pub reading: Reading,
    /// How to search.
    pub method: Method,
}

/// A way to find a cover.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Local search on a Lagrangian core.
    #[default]
    Search,
    /// The greedy and dual heuristics of Balas and Ho.
    BalasHo,
}

impl Request {
    /// By the default search.
    pub fn new(input: impl Into<Input>) -> Self {
        Self { input: input.into(), reading: Reading::default(), method: Method::default() }
    }
}

/// A cover.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// What is proved.
    pub status: Status,
    /// Its cost.
    pub objective: Option<f64>,
    /// A cost that no cover can beat.
    pub bound: Option<f64>,
    /// Its columns, from 1.
    pub columns: Vec<usize>,
    /// The rows that no column covers, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uncovered_rows: Option<Vec<usize>>,
    #[serde(skip)]
    table: Table,
}

/// Reads the problem, and finds a cheap cover and a bound.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (problem, warnings) = Problem::read(request.input.open(&request.reading)?)?;
    let (outcome, mut run) = solving::solve(control, |control| match request.method {
        Method::Search => cover::solve(&problem, control),
        Method::BalasHo => balas_ho::solve(&problem),
    });
    run.warn(warnings);

    let from_one = |indices: &[usize]| indices.iter().map(|index| index + 1).collect();
    let status = outcome.status();
    let uncovered_rows = if let Outcome::Uncoverable(rows) = &outcome { Some(from_one(rows)) } else { None };
    let best = outcome.cover();
    let columns = best.as_ref().map_or(&[][..], |best| best.columns());
    let mut table = Table::new(["column", "cost", "rows_covered"]);
    for &column in columns {
        table.row([
            Cell::exact(column + 1),
            problem.cost(column).into(),
            Cell::count(problem.rows_of(column).len()),
        ]);
    }
    Ok(run.answer(Figures {
        status,
        objective: best.as_ref().map(|best| best.objective()),
        bound: best.as_ref().map(|best| best.bound()),
        columns: from_one(columns),
        uncovered_rows,
        table,
    }))
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("Set covering");
        summary.status(self.status);
        if let Some(rows) = &self.uncovered_rows {
            summary.remark(format!("No column covers these rows: {rows:?}."));
        }
        if let Some((cost, bound)) = self.objective.zip(self.bound) {
            summary.fact("Cost", significant(cost, 10)).fact("Bound", significant(bound, 10));
            summary.fact("Columns", self.columns.len()).preview(&self.table);
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("columns", self.table.clone());
    }

    fn draw(&self, _: &Tables, page: &mut Page) {
        page.heading("Chosen columns").table(&self.table);
    }
}
