//! `optimo transit roster`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::Input;
use optimo::transit::roster;

use crate::output::Output;
use crate::reading::Reading;
use crate::search::Search;

/// Give a week's duties to the fewest drivers, with even pay
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example transit-roster > week.csv\n  optimo transit roster week.csv --weeks 4 --out roster"
)]
pub struct Args {
    /// A table of day, duty, start, end and optionally pay; or the duties.csv of a plan
    file: PathBuf,
    /// A rules file, for days off and rest
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// How to even out the pay
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Chain this many weeks, in which drivers with the same days off take turns
    #[arg(long, value_name = "N", default_value_t = 1)]
    weeks: usize,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
enum Method {
    /// Exchange days between any two drivers
    #[default]
    Exchange,
    /// Fonseca's multi-level bottleneck assignment, by Derigs and Zimmermann's algorithm
    DerigsZimmermann,
    /// The same, by Carraresi and Gallo's algorithm
    CarraresiGallo,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = roster::Request::new(&*self.file);
        request.reading = self.reading.options()?;
        request.rules = self.rules.clone().map(Input::Path);
        request.method = match self.method {
            Method::Exchange => roster::Method::Exchange,
            Method::DerigsZimmermann => roster::Method::DerigsZimmermann,
            Method::CarraresiGallo => roster::Method::CarraresiGallo,
        };
        request.weeks = self.weeks;
        self.output.deliver(self.search.run(|control| roster::run(&request, control))?)
    }
}
