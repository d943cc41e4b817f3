//! `optimo bilevel`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::{Input, bilevel};

use crate::output::Output;
use crate::reading::Decoding;
use crate::search::Search;

/// Solve a linear bilevel program from an MPS file and its auxiliary file
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example bilevel > subsidy.mps\n  optimo bilevel subsidy.mps --out result"
)]
pub struct Args {
    /// An MPS file with both levels' columns and rows, and the leader's objective
    file: PathBuf,
    /// The file that lists the follower's part [default: FILE with the ending .aux, or its lines after ENDATA]
    #[arg(long, value_name = "FILE")]
    aux: Option<PathBuf>,
    /// How to solve it
    #[arg(long, value_enum, default_value_t = Method::Exact)]
    method: Method,
    /// Stop once the bound is within this fraction of the best solution [default: 0; 0.01 for slcp]
    #[arg(long, value_name = "FRACTION")]
    gap: Option<f64>,
    /// For slcp, the most pivots on one complementarity problem [default: 200000]
    #[arg(long, value_name = "N")]
    pivot_limit: Option<u64>,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// Branch and bound on complementarity, with no big-M
    Exact,
    /// Júdice and Faustino's sequence of complementarity problems
    Slcp,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = bilevel::Request::new(&*self.file);
        request.reading = self.decoding.options()?;
        request.aux = self.aux.clone().map(Input::Path);
        request.method = match self.method {
            Method::Exact => bilevel::Method::Exact,
            Method::Slcp => bilevel::Method::Slcp,
        };
        request.gap = self.gap;
        request.pivot_limit = self.pivot_limit;
        self.output.deliver(self.search.run(|control| bilevel::run(&request, control))?)
    }
}
