//! `optimo reliability inspect`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use or_core::{Invalid, Status};
use reliability::approximation::Approximation;
use reliability::{CostRate, Distribution, Family, Inspection, Periodic, Renewal, Schedule};
use report::{Axis, Cell, Chart, Table, significant};
use serde_json::json;

use super::fit::{Fits, describe};
use crate::answer::{Answer, Output};
use crate::reading::Reading;
use crate::search::timed;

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

/// What the command works out.
struct Study {
    inspection: Inspection<Distribution>,
    renewal: Renewal,
    by_cycle: Periodic,
    /// `None` when inspecting does not pay.
    chosen: Option<CostRate>,
    schedule: Result<Schedule, Invalid>,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let fits = self.life.file.as_deref().map(|file| Fits::read(self.reading.open(file)?)).transpose()?;
        let lifetime = self.lifetime(fits.as_ref())?;
        let (study, seconds) = timed(|| self.study(lifetime));
        let study = study.with_context(|| format!("cannot plan for a {} lifetime", describe(&lifetime)))?;
        let mut answer =
            Answer::new("Inspection period", seconds + fits.as_ref().map_or(0.0, |fits| fits.seconds));
        study.add_to(&mut answer);
        fits.iter().for_each(|fits| fits.add_to(&mut answer, &lifetime));
        self.output.deliver(answer, |page, files| {
            page.heading("Cost")
                .figure(&study.cost_curve(self.objective), "Cost against the period")
                .table(&study.policies());
            files.csv("policies.csv", &study.policies());
            if let Ok(schedule) = &study.schedule {
                page.heading("A schedule with changing intervals");
                page.folded("Inspection times from new", schedule.times.len() <= 40, |part| {
                    _ = part.table(&times_table(schedule))
                });
                files.csv("schedule.csv", &times_table(schedule));
            }
            fits.iter().for_each(|fits| fits.draw(page, files));
            Ok(())
        })
    }

    fn lifetime(&self, fits: Option<&Fits>) -> Result<Distribution> {
        let life = &self.life;
        let families = [Family::Exponential, Family::Weibull, Family::LogNormal, Family::Hjorth];
        let mut given =
            families.into_iter().zip([&life.exponential, &life.weibull, &life.lognormal, &life.hjorth]);
        match (fits, self.distribution) {
            (Some(fits), Some(family)) => fits.of(family),
            (Some(fits), None) => {
                // A fit in which some units never fail has no cycle to cost.
                let mut lifetimes = fits.ranked.iter().map(|fit| fit.lifetime());
                lifetimes
                    .find(|life| reliability::Lifetime::mean(life).is_finite())
                    .context("no fit has a finite mean life")
            }
            (None, _) => {
                let (family, parameters) =
                    given.find(|(_, parameters)| !parameters.is_empty()).context("no lifetime is given")?;
                Ok(Distribution::new(family, parameters)?)
            }
        }
    }

    fn study(&self, lifetime: Distribution) -> Result<Study, Invalid> {
        let inspection = Inspection::new(lifetime, self.inspection_cost, self.downtime_cost)?
            .detection_probability(self.detection)?;
        let (renewal, by_cycle) =
            (Renewal::new(self.renewal_cost, self.renewal_time)?, inspection.best_period());
        let chosen = match self.objective {
            Objective::Cycle => Some(inspection.cost_rate(by_cycle, renewal)),
            Objective::Rate => inspection.best_cost_rate(renewal),
        };
        Ok(Study { schedule: inspection.best_schedule(), inspection, renewal, by_cycle, chosen })
    }
}

const APPROXIMATIONS: [(Approximation, &str, &str); 2] = [
    (Approximation::NakagawaYasui, "nakagawa_yasui", "Nakagawa and Yasui's formula"),
    (Approximation::RodriguesDias, "rodrigues_dias", "Rodrigues Dias's formula"),
];

impl Study {
    fn add_to(&self, answer: &mut Answer) {
        let (lifetime, periodic) = (self.inspection.lifetime(), self.chosen.map(|chosen| chosen.periodic));
        answer
            .status(Status::Optimal)
            .key("distribution", lifetime.family())
            .key("parameters", lifetime.parameters());
        answer.key("period", periodic.map(|best| best.period)).key("cost", periodic.map(|best| best.cost));
        answer
            .key("inspections", periodic.map(|best| best.inspections))
            .key("downtime", periodic.map(|best| best.downtime));
        answer
            .key("cost_rate", self.chosen.map(|best| best.cost_rate))
            .key("availability", self.chosen.map(|best| best.availability));
        let assess = |(formula, key, _): (Approximation, &str, &str)| {
            (key.to_owned(), json!(formula.assess(&self.inspection, &self.by_cycle)))
        };
        answer
            .key("approximations", serde_json::Map::from_iter(APPROXIMATIONS.map(assess)))
            .key("schedule", self.schedule.as_ref().ok());
        if let Some(CostRate { periodic, cost_rate, availability, .. }) = self.chosen {
            answer
                .fact("Inspect every", significant(periodic.period, 4))
                .fact("Cost a failure", significant(periodic.cost, 5));
            answer
                .fact("Cost a unit of time", significant(cost_rate, 4))
                .fact("Availability", format!("{:.2}%", 100.0 * availability));
        } else {
            answer
                .remark("No period pays: inspecting and renewing cost more than leaving the system failed.");
        }
        let mean = significant(self.inspection.mean_life(), 4);
        answer.remark(format!(
            "The lifetime is {}, with a mean of {mean}. All times are in its unit.",
            describe(lifetime)
        ));
        answer
            .preview(&self.policies())
            .warn(self.schedule.as_ref().err().map(|limit| format!("there is no uneven {limit}")));
    }

    fn policies(&self) -> Table {
        let mut table = Table::new(["policy", "period", "cost", "extra_cost_percent"])
            .headed("extra_cost_percent", "Extra cost (%)");
        let mut add = |name: &str, period: Option<f64>, cost: f64| {
            table.row([
                Cell::text(name),
                period.into(),
                cost.into(),
                Cell::fixed(100.0 * (cost / self.by_cycle.cost - 1.0), 2),
            ]);
        };
        add("Least cost a failure", Some(self.by_cycle.period), self.by_cycle.cost);
        if let Some(periodic) =
            self.chosen.map(|chosen| chosen.periodic).filter(|periodic| *periodic != self.by_cycle)
        {
            add("Least cost a unit of time", Some(periodic.period), periodic.cost);
        }
        for (formula, _, name) in APPROXIMATIONS {
            let assessment = formula.assess(&self.inspection, &self.by_cycle);
            add(name, Some(assessment.period), assessment.cost);
        }
        self.schedule.iter().for_each(|schedule| add("Changing intervals", None, schedule.cost));
        table
    }

    fn cost_curve(&self, objective: Objective) -> Chart {
        let point = |periodic: Periodic| match objective {
            Objective::Cycle => (periodic.period, periodic.cost),
            Objective::Rate => (periodic.period, self.inspection.cost_rate(periodic, self.renewal).cost_rate),
        };
        let best = self.chosen.map(|chosen| chosen.periodic);
        let periods =
            (20..=350).map(|percent| best.unwrap_or(self.by_cycle).period * f64::from(percent) / 100.0);
        let title =
            if objective == Objective::Cycle { "Expected cost a failure" } else { "Cost a unit of time" };
        Chart::new(
            Axis::linear("Time between inspections").including(0.0),
            Axis::linear(title).including(0.0),
        )
        .line("Cost", periods.filter_map(|period| self.inspection.with_period(period).ok()).map(point))
        .points("Best period", best.map(point))
    }
}

fn times_table(schedule: &Schedule) -> Table {
    let mut table = Table::new(["inspection", "time", "interval"]);
    for (index, (&time, before)) in schedule.times.iter().zip([0.0].iter().chain(&schedule.times)).enumerate()
    {
        table.row([Cell::count(index + 1), time.into(), (time - before).into()]);
    }
    table
}

fn parse_family(text: &str) -> Result<Family, String> {
    let found = Family::ALL.iter().find(|family| family.name().eq_ignore_ascii_case(&text.replace('-', "")));
    found.copied().ok_or_else(|| {
        format!("expected {}", Family::ALL.iter().map(|family| family.name()).collect::<Vec<_>>().join(", "))
    })
}
