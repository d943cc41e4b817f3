//! `optimo transit duties`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::Input;
use optimo::transit::duties;

use crate::output::Output;
use crate::reading::Reading;
use crate::search::Search;

/// Join one day's pieces of work into the cheapest legal duties
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example transit-duties > pieces.csv\n  optimo transit duties pieces.csv --time-limit 30"
)]
pub struct Args {
    /// A table of pieces of work, or an instance of the Austrian benchmark in JSON
    file: PathBuf,
    /// A rules file for a table; `optimo example transit-rules` prints one
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = duties::Request::new(&*self.file);
        request.reading = self.reading.options()?;
        request.rules = self.rules.clone().map(Input::Path);
        self.output.deliver(self.search.run(|control| duties::run(&request, control))?)
    }
}
