//! `optimo assign`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::assign::{self, Labels};

use crate::output::Output;
use crate::reading::Reading;
use crate::search::Search;

/// Pair rows with columns at the least total cost
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example assign > hours.csv\n  optimo assign hours.csv --bottleneck"
)]
pub struct Args {
    /// A cost matrix, with or without labels, or a list of pairs; an empty cell forbids the pair
    file: PathBuf,
    /// Make the worst pair as good as possible, instead of the total
    #[arg(long)]
    bottleneck: bool,
    /// The cells are gains, not costs
    #[arg(long, alias = "maximize")]
    maximise: bool,
    /// Where no full assignment exists, give the most pairs that there can be, at the least cost
    #[arg(long)]
    partial: bool,
    /// Which sides of the matrix have names [default: as its cells suggest]
    #[arg(long, value_name = "SIDES", value_parser = ["both", "rows", "columns", "none"])]
    labels: Option<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = assign::Request::new(&*self.file);
        request.reading = self.reading.options()?;
        request.labels = match self.labels.as_deref() {
            Some("both") => Labels::Both,
            Some("rows") => Labels::Rows,
            Some("columns") => Labels::Columns,
            Some(_) => Labels::Neither,
            None => Labels::Inferred,
        };
        request.bottleneck = self.bottleneck;
        request.maximise = self.maximise;
        request.partial = self.partial;
        self.output.deliver(self.search.run(|control| assign::run(&request, control))?)
    }
}
