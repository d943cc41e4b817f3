//! `optimo lp`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::{Sense, lp};

use crate::output::Output;
use crate::reading::Decoding;
use crate::search::{Backend, Search};

/// Solve a linear or integer program from an MPS or LP file
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example lp > workshop.mps\n  optimo lp workshop.mps --ranging --out result"
)]
pub struct Args {
    /// An MPS file, fixed or free, or a file in CPLEX's LP format; perhaps gzipped
    file: PathBuf,
    /// Who solves it
    #[arg(long, value_enum, default_value_t)]
    solver: Backend,
    /// Maximise the objective, whatever the file says
    #[arg(long, alias = "maximize", conflicts_with = "minimise")]
    maximise: bool,
    /// Minimise the objective, whatever the file says
    #[arg(long, alias = "minimize")]
    minimise: bool,
    /// Also write the model, as LP if the name ends in .lp and otherwise as MPS
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    /// Ignore integrality
    #[arg(long)]
    relax: bool,
    /// Add the ranges of costs and right-hand sides to the tables of a linear program
    #[arg(long, conflicts_with = "solver")]
    ranging: bool,
    /// Stop an integer program once the bound is within this fraction of the best solution
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0)]
    gap: f64,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = lp::Request::new(&*self.file);
        request.reading = self.decoding.options()?;
        request.solver = self.solver.into();
        request.sense = self.maximise.then_some(Sense::Maximise).or(self.minimise.then_some(Sense::Minimise));
        request.write = self.write.clone();
        request.relax = self.relax;
        request.ranging = self.ranging;
        request.gap = self.gap;
        self.output.deliver(self.search.run(|control| lp::run(&request, control))?)
    }
}
