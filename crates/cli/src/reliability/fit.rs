//! `optimo reliability fit`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::Control;
use optimo::reliability::fit;

use crate::output::Output;
use crate::reading::Reading;

/// Fit lifetime distributions to failure and survival times
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example reliability > valves.csv\n  optimo reliability fit valves.csv --out fit"
)]
pub struct Args {
    /// A table with the columns time and failed (1 or 0), and perhaps count
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = fit::Request::new(&*self.file);
        request.reading = self.reading.options()?;
        self.output.deliver(fit::run(&request, &Control::default())?)
    }
}
