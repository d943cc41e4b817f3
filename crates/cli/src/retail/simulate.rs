//! `optimo retail simulate`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::Input;
use optimo::crates::retail::{Noise, SimulationOptions};
use optimo::retail::simulate;

use crate::output::Output;
use crate::retail::flags::{History, Rules};
use crate::search::Search;

/// Simulate the store to compare review policies and to price forward buying
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  optimo example retail > sales.csv\n  \
    optimo retail simulate sales.csv --lead-time 1 --out simulation")]
pub struct Args {
    #[command(flatten)]
    history: History,
    /// A table of stock as for `retail order`; only its case sizes matter here
    #[arg(long, value_name = "FILE")]
    stock: Option<PathBuf>,
    /// The weeks in a run
    #[arg(long, value_name = "N", default_value_t = SimulationOptions::default().weeks)]
    weeks: usize,
    /// The number of runs
    #[arg(long, value_name = "N", default_value_t = SimulationOptions::default().replications)]
    replications: usize,
    /// The cost of a lost sale beyond its margin, as a fraction of its price
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    shortage_penalty: f64,
    /// The distribution of demand about its forecast
    #[arg(long, default_value = "gamma", value_parser = ["gamma", "normal"])]
    noise: String,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = simulate::Request::new(&*self.history.file);
        request.reading = self.history.reading.options()?;
        request.stock = self.stock.clone().map(Input::Path);
        request.options = self.options();
        self.output.deliver(self.search.run(|control| simulate::run(&request, control))?)
    }

    fn options(&self) -> SimulationOptions {
        let mut options = SimulationOptions::default();
        options.order = self.rules.options(&self.history);
        options.weeks = self.weeks;
        options.replications = self.replications;
        options.substitution = self.history.substitution.unwrap_or(options.substitution);
        options.shortage_penalty = self.shortage_penalty;
        options.noise = if self.noise == "normal" { Noise::Normal } else { Noise::Gamma };
        options
    }
}
