//! `optimo sim`.

mod figures;
mod network;
mod page;
mod ranking;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use sim::{Ending, Measure, Plan, Results, Study};

use crate::answer::{Answer, Output};
use crate::example::Starter;
use crate::reading::Reading;
use crate::search::Search;
use ranking::Ranking;

pub const STARTERS: &[Starter] = &[
    Starter {
        names: &["sim"],
        usage: "sim FILE",
        content: || Ok(include_str!("../../starters/sim.toml").into()),
    },
    Starter {
        names: &["sim-mm1"],
        usage: "sim FILE",
        content: || Ok(include_str!("../../starters/sim-mm1.toml").into()),
    },
    Starter {
        names: &["sim-library"],
        usage: "sim FILE",
        content: || Ok(include_str!("../../starters/sim-library.toml").into()),
    },
];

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
        let options = self.reading.options_among(true)?;
        let (study, warnings) = Study::open_with(&self.file, &options)?;
        options.require_used()?;
        let plan = self.overriding(study.plan.clone());
        let file = || self.file.display().to_string();
        if self.no_vary || study.scenarios.is_empty() {
            let (results, seconds) =
                self.search.run(|control| sim::simulate(&study.model, &plan, control))?;
            return self.present(&study, &results.with_context(file)?, None, warnings, seconds);
        }
        let (comparison, seconds) =
            self.search.run(|control| sim::compare(&study.scenarios, &plan, control))?;
        let comparison = comparison.with_context(file)?;
        let ranking = Ranking { scenarios: &study.scenarios, comparison: &comparison };
        self.present(&study, &comparison.best().results, Some(ranking), warnings, seconds)
    }

    fn overriding(&self, mut plan: Plan) -> Plan {
        if self.duration.is_some() || self.items.is_some() {
            plan = plan.duration(self.duration).items(self.items);
        }
        plan = self.warm_up.into_iter().fold(plan, Plan::warm_up);
        plan = self.replications.into_iter().fold(plan, Plan::replications);
        plan = self.precision.into_iter().fold(plan, Plan::precision);
        self.objective.into_iter().fold(plan, Plan::objective)
    }

    fn present(
        &self,
        study: &Study,
        results: &Results,
        ranking: Option<Ranking<'_>>,
        warnings: Vec<String>,
        seconds: f64,
    ) -> Result<ExitCode> {
        let unit = study.time_unit.as_deref();
        let mut answer = Answer::new(
            study.title.as_deref().filter(|title| !title.trim().is_empty()).unwrap_or("Simulation"),
            seconds,
        );
        answer.warn(warnings).warn(results.warnings());
        let is_cut_short = |ending| matches!(ending, Ending::Stopped | Ending::Overflow | Ending::EventLimit);
        answer.falls_short_if(results.replications().iter().all(|run| is_cut_short(run.ending)));
        if let Some(ranking) = &ranking {
            ranking.summarise(&mut answer);
        }
        figures::summarise(results, unit, &mut answer);
        self.output.deliver(answer, |page, files| {
            if let Some(ranking) = &ranking {
                ranking.detail(page, files);
            }
            page::detail(results, unit, page, files);
            Ok(())
        })
    }
}
