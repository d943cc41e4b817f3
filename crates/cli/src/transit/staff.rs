//! `optimo transit staff`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::Input;
use optimo::transit::staff;

use crate::output::Output;
use crate::reading::Reading;
use crate::search::Search;

/// Find how many drivers to employ, by days off and month of holiday
#[derive(Debug, clap::Args)]
#[command(
    after_help = "The search stops after 10 seconds unless --time-limit or --work-limit says otherwise.\n\n\
    Example:\n  optimo example transit-staff > needs.csv\n  optimo transit staff needs.csv"
)]
pub struct Args {
    /// The drivers needed from monday to sunday: one row for a week, or twelve for the months
    file: PathBuf,
    /// Give each driver a month of holiday even though the table is one week
    #[arg(long)]
    holidays: bool,
    /// A rules file, for the number of days off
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
        let mut request = staff::Request::new(&*self.file);
        request.reading = self.reading.options()?;
        request.rules = self.rules.clone().map(Input::Path);
        request.holidays = self.holidays;
        self.output.deliver(self.search.run(|control| staff::run(&request, control))?)
    }
}
