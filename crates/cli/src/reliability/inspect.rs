//! `optimo reliability inspect`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use optimo::Control;
use optimo::crates::reliability::{Distribution, Family};
use optimo::reliability::inspect;

use crate::output::Output;
use crate::reading::Reading;

/// Find how often to inspect a system whose failures stay hidden
#[derive(Debug, clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "Examples:
  optimo reliability inspect --weibull 900,2.5 --inspection-cost 400 --downtime-cost 90
  optimo example reliability > valves.csv
  optimo reliability inspect valves.csv --inspection-cost 400 --downtime-cost 90 --out plan"
)]
pub struct Args {
    #[command(flatten)]
    life: Life,
    /// With a file: fit this family instead of the best by AIC
    #[arg(long, value_name = "NAME", value_parser = parse_family, conflicts_with_all = ["exponential", "weibull", "lognormal", "hjorth"])]
    distribution: Option<Family>,
    /// The cost of one inspection
    #[arg(long, value_name = "C1")]
    inspection_cost: f64,
    /// The cost of each unit of time in which a failure goes unnoticed
    #[arg(long, value_name = "C2")]
    downtime_cost: f64,
    /// The probability that an inspection finds an existing failure
    #[arg(long, value_name = "P", default_value_t = 1.0)]
    detection: f64,
    /// What to minimise
    #[arg(long, value_enum, default_value_t = Objective::Cycle)]
    objective: Objective,
    /// The whole cost of making a failed system new, for the long-run cost rate
    #[arg(long, value_name = "COST", default_value_t = 0.0)]
    renewal_cost: f64,
    /// The time that a renewal takes, for the long-run cost rate
    #[arg(long, value_name = "TIME", default_value_t = 0.0)]
    renewal_time: f64,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, clap::Args)]
#[group(required = true, multiple = false)]
struct Life {
    /// A table with the columns time and failed (1 or 0), to fit the lifetime to
    file: Option<PathBuf>,
    /// An exponential lifetime
    #[arg(long, value_name = "MEAN", value_delimiter = ',')]
    exponential: Vec<f64>,
    /// A Weibull lifetime
    #[arg(long, value_name = "SCALE,SHAPE", value_delimiter = ',')]
    weibull: Vec<f64>,
    /// A log-normal lifetime
    #[arg(long, value_name = "MU,SIGMA", value_delimiter = ',', allow_hyphen_values = true)]
    lognormal: Vec<f64>,
    /// A Hjorth (bathtub) lifetime
    #[arg(long, value_name = "DELTA,THETA,BETA", value_delimiter = ',')]
    hjorth: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Objective {
    /// The expected cost from a new system to the detection of its failure
    Cycle,
    /// The long-run cost a unit of time
    Rate,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = inspect::Request::new(self.life()?, self.inspection_cost, self.downtime_cost);
        request.reading = self.reading.options()?;
        request.objective = match self.objective {
            Objective::Cycle => inspect::Objective::Cycle,
            Objective::Rate => inspect::Objective::Rate,
        };
        request.detection = self.detection;
        request.renewal_cost = self.renewal_cost;
        request.renewal_time = self.renewal_time;
        self.output.deliver(inspect::run(&request, &Control::default())?)
    }

    fn life(&self) -> Result<inspect::Life> {
        let life = &self.life;
        if let Some(file) = &life.file {
            return Ok(inspect::Life::Fitted(file.clone().into(), self.distribution));
        }
        let families = [Family::Exponential, Family::Weibull, Family::LogNormal, Family::Hjorth];
        let mut given =
            families.into_iter().zip([&life.exponential, &life.weibull, &life.lognormal, &life.hjorth]);
        let (family, parameters) =
            given.find(|(_, parameters)| !parameters.is_empty()).context("no lifetime is given")?;
        Ok(inspect::Life::Given(Distribution::new(family, parameters)?))
    }
}

fn parse_family(text: &str) -> Result<Family, String> {
    let found = Family::ALL.iter().find(|family| family.name().eq_ignore_ascii_case(&text.replace('-', "")));
    found.copied().ok_or_else(|| {
        format!("expected {}", Family::ALL.iter().map(|family| family.name()).collect::<Vec<_>>().join(", "))
    })
}
