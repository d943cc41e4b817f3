//! `optimo transit plan`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::transit::{Date, SavedPlan, plan};

use crate::output::Output;
use crate::search::Search;
use crate::transit::input::{self, Input};

/// Plan a week: bus blocks, driver duties and a roster
#[derive(Debug, clap::Args)]
#[command(
    after_help = "The search stops after 60 seconds unless --time-limit or --work-limit says otherwise.\n\nExamples:\n  \
    optimo example transit > town.csv\n  \
    optimo transit plan town.csv --week 2026-03-02 --layover 3 --time-limit 10 --out plan\n  \
    optimo transit plan town.csv --from plan --keep B1,2026-03-07:D2 --time-limit 10 --out second"
)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The Monday of the week to plan [default: that of the feed's busiest week]
    #[arg(long, value_name = "MONDAY", value_parser = input::monday)]
    week: Option<Date>,
    /// An earlier plan, which may have been edited. Its week and rules are the defaults
    #[arg(long, value_name = "DIR", requires = "keep")]
    from: Option<PathBuf>,
    /// Its blocks and duties to keep: NAME on every day, DATE:NAME, a whole DATE, or `blocks`
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "from")]
    keep: Vec<String>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = plan::Request::new(self.input.trips()?);
        request.week = self.week;
        request.from = self.from.clone().map(SavedPlan::Folder);
        request.keep = self.keep.clone();
        let answer = self.search.run(|control| plan::run(&request, control))?;
        self.output.deliver_or(answer, Some("Add --out DIR to write the tables and the report."))
    }
}
