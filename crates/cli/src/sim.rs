//! `optimo sim`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use optimo::crates::sim::Measure;
use optimo::sim;

use crate::output::Output;
use crate::reading::Reading;
use crate::search::Search;

/// Simulate a network of queues and carriers, and rank its scenarios
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example sim > lab.toml\n  optimo sim lab.toml --precision 0.005 --out lab"
)]
pub struct Args {
    /// The model, in TOML. The flags below override its run table
    file: PathBuf,
    /// Make this many replications; with --precision, at least this many
    #[arg(long, value_name = "N")]
    replications: Option<usize>,
    /// End each replication this long after the warm-up
    #[arg(long, value_name = "T")]
    duration: Option<f64>,
    /// End each replication when this many items are completed after the warm-up
    #[arg(long, value_name = "N")]
    items: Option<u64>,
    /// Run for this long before measuring
    #[arg(long, value_name = "T")]
    warm_up: Option<f64>,
    /// Replicate until the objective's interval is within this fraction of its mean
    #[arg(long, value_name = "FRACTION")]
    precision: Option<f64>,
    /// What to rank scenarios by, and to reach the precision in
    #[arg(long, value_name = "MEASURE", value_parser = measure_parser())]
    objective: Option<Measure>,
    /// Run the model as written, without its vary tables
    #[arg(long)]
    no_vary: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

fn measure_parser() -> impl TypedValueParser<Value = Measure> {
    let names = PossibleValuesParser::new(Measure::ALL.iter().map(|measure| measure.name()));
    names.try_map(|name| Measure::ALL.iter().copied().find(|measure| measure.name() == name).ok_or("unknown"))
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = sim::Request::new(&*self.file);
        request.reading = self.reading.options()?;
        request.replications = self.replications;
        request.duration = self.duration;
        request.items = self.items;
        request.warm_up = self.warm_up;
        request.precision = self.precision;
        request.objective = self.objective;
        request.no_vary = self.no_vary;
        self.output.deliver(self.search.run(|control| sim::run(&request, control))?)
    }
}
