//! Benchmarks on public instances, one suite for each data folder.
//!
//! A wrong answer or missing data fails the run. Times are reported and never fail it.

mod assignment;
mod bilevel;
mod gtfs;
mod lifetimes;
mod lp;
mod lp_format;
mod mcda;
mod miplib;
mod retail;
mod run;
mod scheduling;
mod set_cover;
mod sim;
mod transit_crews;
mod wastewater;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use run::Run;

/// A suite is named after its data folder, with more after a colon if two share one.
type Suite = (&'static str, fn(&mut Run<'_>) -> Result<()>);

const SUITES: &[Suite] = &[
    ("assignment", assignment::run),
    ("gtfs", gtfs::run),
    ("gtfs:weeks", transit_crews::weeks),
    ("driver-duties", transit_crews::driver_duties),
    ("driver-shifts", transit_crews::driver_shifts),
    ("multi-depot", transit_crews::multi_depot),
    ("bilevel", bilevel::examples),
    ("bilevel-random", bilevel::random),
    ("bilevel-formats", bilevel::formats),
    ("library-move", sim::library_move),
    ("queues", sim::queues),
    ("mcda", mcda::run),
    ("wastewater", wastewater::run),
    ("late-jobs", scheduling::run),
    ("retail", retail::run),
    ("lifetimes", lifetimes::run),
    ("netlib", lp::netlib),
    ("netlib-infeasible", lp::infeasible),
    ("network-lp", lp::networks),
    ("lp-format", lp_format::run),
    ("miplib", miplib::run),
    ("set-cover", set_cover::run),
];

/// The suites that read no file.
const GENERATED: [&str; 3] = ["queues", "wastewater", "network-lp"];

/// Solve the public instances, check every answer and report the times
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Only these suites
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(SUITES.iter().map(|suite| suite.0)))]
    suites: Vec<String>,
    /// The folder that holds one folder of data for each suite
    #[arg(long, value_name = "DIR", required_unless_present = "generated")]
    data: Option<PathBuf>,
    /// Only the suites that make their own instances, and so need no data
    #[arg(long, conflicts_with_all = ["data", "suites"])]
    generated: bool,
    /// Leave out the slow instances and shorten the time limits
    #[arg(long)]
    quick: bool,
    /// Replace the time limit of the suites that search until theirs
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<u64>,
    /// Only the instances whose name contains this
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Time the peers too, with this Python, which has benchmarks/peers/requirements.txt installed
    #[arg(long, value_name = "PYTHON", num_args = 0..=1, default_missing_value = "python3")]
    peers: Option<PathBuf>,
    /// Time microlp too, on the linear programs
    #[arg(long)]
    microlp: bool,
}

impl Args {
    fn wants(&self, suite: &str) -> bool {
        if self.generated {
            GENERATED.contains(&suite)
        } else {
            self.suites.is_empty() || self.suites.iter().any(|chosen| chosen == suite)
        }
    }

    pub fn run(&self) -> Result<()> {
        let (mut passed, mut failed) = (0, 0);
        let data = self.data.clone().unwrap_or_default();
        for (name, suite) in SUITES.iter().filter(|(name, _)| self.wants(name)) {
            println!("{name}");
            let mut run = Run::new(self, data.join(name.split(':').next().unwrap_or(name)));
            suite(&mut run).with_context(|| format!("suite {name}"))?;
            ensure!(run.passed + run.failed > 0 || self.only.is_some(), "suite {name} found no instance");
            (passed, failed) = (passed + run.passed, failed + run.failed);
        }
        println!("bench: {passed} passed, {failed} failed");
        ensure!(failed == 0 && passed > 0, "some answers are wrong, or no instance was chosen");
        Ok(())
    }
}
