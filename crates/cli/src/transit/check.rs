//! `optimo transit check`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::Control;
use optimo::transit::{SavedPlan, check};

use crate::output::Output;
use crate::transit::input::Input;

/// Test every rule on a plan that was edited by hand, and compare its cost with the original's
#[derive(Debug, clap::Args)]
#[command(after_help = "The rules are those that the plan was made with, unless --rules gives others.\n\n\
    Example:\n  optimo example transit > town.csv\n  optimo transit plan town.csv --time-limit 10 --out plan\n  \
    optimo transit check town.csv plan --out checked")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The folder with blocks.csv, duties.csv and roster.csv
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let request = check::Request::new(self.input.trips()?, SavedPlan::Folder(self.folder.clone()));
        self.output.deliver(check::run(&request, &Control::default())?)
    }
}
