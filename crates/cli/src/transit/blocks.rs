//! `optimo transit blocks`.

use std::process::ExitCode;

use anyhow::Result;
use optimo::transit::{Date, blocks};

use crate::output::Output;
use crate::search::Search;
use crate::transit::input::{self, Input};

/// Chain one day's trips into the fewest and cheapest buses
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example transit > town.csv\n  optimo transit blocks town.csv --date 2026-03-02 --layover 3 --out plan"
)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The day to plan, as YYYY-MM-DD [default: the feed's busiest weekday]
    #[arg(long, value_parser = input::date)]
    date: Option<Date>,
    /// Use at most this many buses, and drop the trips that they cannot run
    #[arg(long, value_name = "BUSES")]
    fleet: Option<usize>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = blocks::Request::new(self.input.trips()?);
        request.date = self.date;
        request.fleet = self.fleet;
        self.output.deliver(self.search.run(|control| blocks::run(&request, control))?)
    }
}
