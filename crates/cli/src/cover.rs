//! `optimo cover`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use or_core::cover::{self, Outcome, Problem, balas_ho};
use report::{Cell, Table, significant};

use crate::answer::{Answer, Output};
use crate::example::Starter;
use crate::reading::Decoding;
use crate::search::Search;

pub const STARTERS: &[Starter] = &[Starter {
    names: &["cover"],
    usage: "cover FILE",
    content: || Ok(include_str!("../starters/cover.txt").into()),
}];

/// Choose the cheapest columns that cover every row
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example cover > stations.txt\n  optimo cover stations.txt --time-limit 5"
)]
pub struct Args {
    /// An OR-Library set-covering file, in either layout
    file: PathBuf,
    /// How to search
    #[arg(long, value_enum, default_value_t = Method::Search)]
    method: Method,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Local search on a Lagrangian core
    Search,
    /// The greedy and dual heuristics of Balas and Ho
    BalasHo,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let (problem, warnings) = Problem::read(self.decoding.open(&self.file)?)?;
        let (outcome, seconds) = self.search.run(|control| match self.method {
            Method::Search => cover::solve(&problem, control),
            Method::BalasHo => balas_ho::solve(&problem),
        })?;
        let from_one = |indices: &[usize]| indices.iter().map(|index| index + 1).collect::<Vec<_>>();
        let mut answer = Answer::new("Set covering", seconds);
        answer.status(outcome.status()).warn(warnings);
        if let Outcome::Uncoverable(rows) = &outcome {
            answer
                .key("uncovered_rows", from_one(rows))
                .remark(format!("No column covers these rows: {:?}.", from_one(rows)));
        }
        let best = outcome.cover();
        let columns = best.as_ref().map_or(&[][..], |best| best.columns());
        answer
            .key("objective", best.as_ref().map(|best| best.objective()))
            .key("bound", best.as_ref().map(|best| best.bound()));
        answer.key("columns", from_one(columns));
        let mut table = Table::new(["column", "cost", "rows_covered"]);
        columns.iter().for_each(|&at| {
            _ = table.row([
                Cell::exact(at + 1),
                problem.cost(at).into(),
                Cell::count(problem.rows_of(at).len()),
            ])
        });
        if let Some(best) = &best {
            answer
                .fact("Cost", significant(best.objective(), 10))
                .fact("Bound", significant(best.bound(), 10));
            answer.fact("Columns", columns.len()).preview(&table);
        }
        self.output.deliver(answer, |page, files| {
            page.heading("Chosen columns").table(&table);
            files.csv("columns.csv", &table);
            Ok(())
        })
    }
}
