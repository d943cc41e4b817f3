//! `optimo assign`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use or_core::assignment::{
    self, BottleneckMethod, Goal, LabelledCosts, Labels, Outcome, Pairing, Shortage, Side,
};
use or_core::{Control, Invalid, Sense, Status};
use report::{Cell, Table, significant};
use serde_json::json;

use crate::answer::{Answer, Output};
use crate::example::Starter;
use crate::reading::Reading;
use crate::search::Search;

pub const STARTERS: &[Starter] = &[Starter {
    names: &["assign"],
    usage: "assign FILE",
    content: || Ok(include_str!("../starters/assign.csv").into()),
}];

/// Pair rows with columns at the least total cost
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example assign > hours.csv\n  optimo assign hours.csv --bottleneck"
)]
pub struct Args {
    /// A cost matrix, with or without labels, or a list of pairs; an empty cell forbids the pair
    file: PathBuf,
    /// Make the worst pair as good as possible, instead of the total
    #[arg(long)]
    bottleneck: bool,
    /// The cells are gains, not costs
    #[arg(long, alias = "maximize")]
    maximise: bool,
    /// Where no full assignment exists, give the most pairs that there can be, at the least cost
    #[arg(long)]
    partial: bool,
    /// Which sides of the matrix have names [default: as its cells suggest]
    #[arg(long, value_name = "SIDES", value_parser = ["both", "rows", "columns", "none"])]
    labels: Option<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

/// With more allowed pairs than this, a partial assignment is sought only when it is asked for.
const MOST_PAIRS_UNASKED: usize = 1_000_000;

/// What the solvers found.
struct Found {
    status: Status,
    objective: Option<f64>,
    pairs: Vec<(usize, usize)>,
    shortage: Option<Shortage>,
    /// The best that can be done where the answer is that no full assignment exists.
    partial: Option<Pairing<f64>>,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let labels = match self.labels.as_deref() {
            Some("both") => Labels::Both,
            Some("rows") => Labels::Rows,
            Some("columns") => Labels::Columns,
            Some(_) => Labels::Neither,
            None => Labels::Inferred,
        };
        let (matrix, warnings) = LabelledCosts::read_with(self.reading.open(&self.file)?, labels)?;
        let (found, seconds) = self.search.run(|control| self.solve(&matrix, control))?;
        let Found { status, objective, pairs, shortage, partial } = found?;
        let mut answer =
            Answer::new(if self.bottleneck { "Bottleneck assignment" } else { "Assignment" }, seconds);
        answer.status(status).warn(warnings);
        shortage.iter().for_each(|shortage| explain(&mut answer, shortage, &matrix));
        let (mut table, mut named) = (Table::new(["row", "column", "cost"]), Vec::new());
        for &(row, column) in &pairs {
            let (cost, row, column) =
                (matrix.costs.get(row, column), label(&matrix.rows, row), label(&matrix.columns, column));
            named.push(json!({ "row": row, "column": column, "cost": cost }));
            table.row([Cell::text(row), Cell::text(column), cost.into()]);
        }
        answer.key("objective", objective).key("pairs", &pairs).key("named_pairs", named);
        if let Some(objective) = objective {
            answer.fact(if self.bottleneck { "Worst pair" } else { "Total" }, significant(objective, 12));
            answer.fact("Pairs", pairs.len()).preview(&table);
        }
        if let Some(partial) = partial {
            answer.key("partial", json!({ "objective": partial.objective(), "pairs": partial.pairs() }));
        }
        self.output.deliver(answer, |page, files| {
            page.heading("Pairs").table(&table);
            files.csv("pairs.csv", &table);
            Ok(())
        })
    }

    fn solve(&self, matrix: &LabelledCosts, control: &Control) -> Result<Found, Invalid> {
        let sense = if self.maximise { Sense::Maximise } else { Sense::Minimise };
        let mut found = Found {
            status: Status::Limit,
            objective: None,
            pairs: Vec::new(),
            shortage: None,
            partial: None,
        };
        if matrix.capacities.are_plain() {
            let outcome = if self.bottleneck {
                let outcome =
                    assignment::bottleneck(&matrix.costs, sense, BottleneckMethod::default(), control);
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
            if !self.partial && matrix.costs.pairs().nth(MOST_PAIRS_UNASKED).is_some() {
                return Ok(found);
            }
        }
        let goal = if self.bottleneck { Goal::WorstPair } else { Goal::Total };
        Ok(match assignment::most_pairs(&matrix.costs, &matrix.capacities, sense, goal, control)? {
            Some(best) if best.is_full() || self.partial => Found {
                status: best.status(),
                objective: Some(best.objective()),
                pairs: best.pairs().to_vec(),
                ..found
            },
            Some(best) => Found { status: Status::Infeasible, partial: Some(best), ..found },
            None if self.partial => Found { status: Status::Limit, ..found },
            None => found,
        })
    }
}

/// A name from the table, or else the position counted from 1.
fn label(names: &Option<Vec<String>>, index: usize) -> String {
    names.as_ref().map_or_else(|| (index + 1).to_string(), |names| names[index].clone())
}

fn explain(answer: &mut Answer, shortage: &Shortage, matrix: &LabelledCosts) {
    let (side, other, names) = match shortage.side() {
        Side::Rows => ("rows", "columns", &matrix.rows),
        Side::Columns => ("columns", "rows", &matrix.columns),
    };
    let members: Vec<String> = shortage.members().iter().map(|&index| label(names, index)).collect();
    let count = members.len();
    answer.remark(format!(
        "No full assignment exists: these {count} {side} allow fewer than {count} {other}: {}.",
        members.join(", ")
    ));
    answer.key("shortage", json!({ "side": side, "members": members }));
}
