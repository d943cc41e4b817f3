//! `optimo schedule`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::schedule;

use crate::output::Output;
use crate::reading::Reading;
use crate::search::{Backend, Search};

/// Order the jobs of one machine so that the least weight is late
///
/// The search stops after 60 seconds, unless --time-limit or --work-limit says otherwise.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example schedule > jobs.csv\n  optimo schedule jobs.csv --out result"
)]
pub struct Args {
    /// A table with the columns job, processing and due, and perhaps weight and release
    file: PathBuf,
    /// How to solve
    #[arg(long, value_enum, default_value_t = Method::Auto)]
    method: Method,
    /// Let a job be interrupted and resumed
    #[arg(long, conflicts_with = "method")]
    preemptive: bool,
    #[command(flatten)]
    integer: Integer,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// The exact method that suits the jobs
    Auto,
    /// For equal weights
    Moore,
    /// For jobs of which the shorter weigh no less
    Lawler,
    /// The dynamic program over every job and unit of time
    LawlerMoore,
    /// Pinho de Sousa's rule, which has no guarantee
    Heuristic,
    /// For equal weights, and releases in the order of the due dates
    KiseIbarakiMine,
    /// Pinho de Sousa's integer program; --out also writes it as program.mps
    BranchAndBound,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "With --method branch-and-bound")]
struct Integer {
    /// The constraints on time [default: lifted, or time-indexed for release dates]
    #[arg(long, value_enum)]
    formulation: Option<Formulation>,
    /// The valid inequalities to add, with commas between [default: moore]
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',')]
    inequalities: Option<Vec<Inequality>>,
    /// Who solves it [default: native]
    #[arg(long, value_enum)]
    solver: Option<Backend>,
    /// Stop after this many nodes
    #[arg(long, value_name = "N")]
    node_limit: Option<u64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Formulation {
    /// (3.1): a row for each due date
    Basic,
    /// (3.3): the same, with the later jobs lifted in
    Lifted,
    /// (5.1): spare time carried from job to job
    Sequential,
    /// A variable for each job and start time
    TimeIndexed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Inequality {
    /// No inequalities
    None,
    /// (3.4): no more jobs than Moore's algorithm keeps
    Moore,
    /// (4.3): no more jobs than the shortest that fit
    Shortest,
    /// (4.4): no job without those that dominate it
    Dominance,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = schedule::Request::new(&*self.file);
        request.reading = self.reading.options()?;
        request.method = match self.method {
            Method::Auto => schedule::Method::Auto,
            Method::Moore => schedule::Method::Moore,
            Method::Lawler => schedule::Method::Lawler,
            Method::LawlerMoore => schedule::Method::LawlerMoore,
            Method::Heuristic => schedule::Method::Heuristic,
            Method::KiseIbarakiMine => schedule::Method::KiseIbarakiMine,
            Method::BranchAndBound => schedule::Method::BranchAndBound,
        };
        request.preemptive = self.preemptive;
        self.integer.fill(&mut request);
        self.output.deliver(self.search.run(|control| schedule::run(&request, control))?)
    }
}

impl Integer {
    fn fill(&self, request: &mut schedule::Request) {
        request.formulation = self.formulation.map(|formulation| match formulation {
            Formulation::Basic => schedule::Formulation::Basic,
            Formulation::Lifted => schedule::Formulation::Lifted,
            Formulation::Sequential => schedule::Formulation::Sequential,
            Formulation::TimeIndexed => schedule::Formulation::TimeIndexed,
        });
        let family = |inequality: &Inequality| match inequality {
            Inequality::None => None,
            Inequality::Moore => Some(schedule::Inequality::Moore),
            Inequality::Shortest => Some(schedule::Inequality::Shortest),
            Inequality::Dominance => Some(schedule::Inequality::Dominance),
        };
        request.inequalities =
            self.inequalities.as_ref().map(|chosen| chosen.iter().filter_map(family).collect());
        request.solver = self.solver.map(Into::into);
        request.node_limit = self.node_limit;
    }
}
