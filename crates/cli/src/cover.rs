//! `optimo cover`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::cover;

use crate::output::Output;
use crate::reading::Decoding;
use crate::search::Search;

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
        let mut request = cover::Request::new(&*self.file);
        request.reading = self.decoding.options()?;
        request.method = match self.method {
            Method::Search => cover::Method::Search,
            Method::BalasHo => cover::Method::BalasHo,
        };
        self.output.deliver(self.search.run(|control| cover::run(&request, control))?)
    }
}
