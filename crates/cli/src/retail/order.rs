//! `optimo retail order`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::crates::retail::OrderOptions;
use optimo::retail::order;
use optimo::{Control, Input};

use crate::output::Output;
use crate::retail::flags::{History, Rules};
use crate::search::Threads;

/// Write this week's order in whole cases, with forecast, safety stock and forward buys
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example retail > sales.csv\n  optimo retail order sales.csv --out order\n  \
    optimo retail order sales.csv --lead-time 1 --safety-factor 1.65"
)]
pub struct Args {
    #[command(flatten)]
    history: History,
    /// A table with the columns brand and on_hand, and optionally on_order and case_size
    #[arg(long, value_name = "FILE")]
    stock: Option<PathBuf>,
    /// Planned prices: a table with the columns brand and price, and optionally week, promoted and unit_cost
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    rules: Rules,
    /// The share of the theoretical forward buy to make when a promotion ends; 0 for none
    #[arg(long, visible_alias = "fp", value_name = "FP", default_value_t = OrderOptions::default().forward_factor)]
    forward_factor: f64,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = order::Request::new(&*self.history.file);
        request.reading = self.history.reading.options()?;
        request.stock = self.stock.clone().map(Input::Path);
        request.plan = self.plan.clone().map(Input::Path);
        request.options = self.rules.options(&self.history);
        request.options.forward_factor = self.forward_factor;
        self.output.deliver(order::run(&request, &Control::default())?)
    }
}
