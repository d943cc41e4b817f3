//! `optimo retail backtest`.

use std::process::ExitCode;

use anyhow::Result;
use optimo::Control;
use optimo::retail::backtest;

use crate::output::Output;
use crate::retail::flags::History;
use crate::search::Threads;

/// Compare the demand models on the latest weeks, which none of them is fitted to
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example retail > sales.csv\n  optimo retail backtest sales.csv --weeks 13 --out backtest"
)]
pub struct Args {
    #[command(flatten)]
    history: History,
    /// How many of the latest weeks to hold out
    #[arg(long, value_name = "N", default_value_t = backtest::Request::WEEKS)]
    weeks: usize,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = backtest::Request::new(&*self.history.file);
        request.reading = self.history.reading.options()?;
        request.weeks = self.weeks;
        request.options = self.history.options();
        self.output.deliver(backtest::run(&request, &Control::default())?)
    }
}
