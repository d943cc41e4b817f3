//! `optimo wastewater`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::crates::wastewater::Options;
use optimo::wastewater;

use crate::output::Output;
use crate::reading::Decoding;
use crate::search::Search;

/// Size an activated-sludge plant at the least cost
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example wastewater > plant.toml\n  optimo wastewater plant.toml --out design"
)]
pub struct Args {
    /// A TOML file with the sewage, the effluent limits and the prices
    file: PathBuf,
    /// How many of the cheapest designs to list
    #[arg(long, value_name = "K", default_value_t = wastewater::Request::BEST as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=Options::MAX_DESIGNS as i64))]
    best: u16,
    /// Leave out the sensitivity study, which solves the plant again for each change
    #[arg(long)]
    no_sensitivity: bool,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = wastewater::Request::new(&*self.file);
        request.reading = self.decoding.options()?;
        request.best = self.best.into();
        request.sensitivity = !self.no_sensitivity;
        self.output.deliver(self.search.run(|control| wastewater::run(&request, control))?)
    }
}
