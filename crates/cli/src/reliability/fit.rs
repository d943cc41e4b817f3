//! `optimo reliability fit`, and the fits that `inspect` starts from.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use or_core::input::Source;
use reliability::{Distribution, Family, Fit, Lifetime, Observations};
use report::{Axis, Cell, Chart, Files, Page, Table, significant};
use serde_json::{Map, Value, json};

use crate::answer::{Answer, Output};
use crate::reading::Reading;
use crate::search::timed;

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
        let fits = Fits::read(self.reading.open(&self.file)?)?;
        let best = fits.ranked.first().context("no distribution could be fitted")?.lifetime();
        let mut answer = Answer::new("Lifetime fits", fits.seconds);
        answer
            .fact("Units", fits.data.units())
            .fact("Failures", fits.data.failures())
            .fact("Best by AIC", describe(&best));
        answer
            .fact("Mean life", significant(best.mean(), 4))
            .fact("10% fail by", significant(best.quantile(0.1), 4));
        answer.key("best", best.family()).preview(&fits.table());
        fits.add_to(&mut answer, &best);
        self.output.deliver(answer, |page, files| {
            fits.draw(page, files);
            Ok(())
        })
    }
}

/// Every family's fit to one table.
pub struct Fits {
    data: Observations,
    /// By AIC, best first.
    pub ranked: Vec<Fit>,
    warnings: Vec<String>,
    pub seconds: f64,
}

impl Fits {
    pub fn read(source: Source<'_>) -> Result<Self> {
        let (data, mut warnings) = Observations::read(source)?;
        let fit = |&family: &Family| {
            data.fit(family).map_err(|refusal| warnings.push(format!("no {refusal}"))).ok()
        };
        let (mut ranked, seconds): (Vec<Fit>, f64) = timed(|| Family::ALL.iter().filter_map(fit).collect());
        ranked.sort_by(|a, b| a.aic().total_cmp(&b.aic()));
        Ok(Self { data, ranked, warnings, seconds })
    }

    pub fn of(&self, family: Family) -> Result<Distribution> {
        Ok(self.data.fit(family)?.lifetime())
    }

    /// Adds the JSON of all fits, and the warnings that concern them and the `chosen` one.
    pub fn add_to(&self, answer: &mut Answer, chosen: &Distribution) {
        let fits: Map<String, Value> =
            self.ranked.iter().map(|fit| (fit.lifetime().family().to_string(), to_json(fit))).collect();
        answer
            .key("units", self.data.units())
            .key("failures", self.data.failures())
            .key("fits", fits)
            .warn(&self.warnings);
        let unseen = chosen.survival(self.data.longest_time());
        answer.warn((unseen > 0.5).then(|| {
            format!("the fit says that {:.0}% of units outlive the oldest in the data, so its mean is an extrapolation", 100.0 * unseen)
        }));
    }

    fn table(&self) -> Table {
        let mut table = Table::new([
            "distribution",
            "aic",
            "log_likelihood",
            "parameter",
            "estimate",
            "low_95",
            "high_95",
        ])
        .headed("aic", "AIC")
        .headed("low_95", "95% from")
        .headed("high_95", "95% to");
        for fit in &self.ranked {
            for estimate in fit.estimates() {
                let (low, high) = estimate.interval.unzip();
                let family = [
                    Cell::text(fit.lifetime().family().name()),
                    Cell::fixed(fit.aic(), 2),
                    Cell::fixed(fit.log_likelihood(), 3),
                ];
                table.row(family.into_iter().chain([
                    Cell::text(estimate.name),
                    estimate.value.into(),
                    low.into(),
                    high.into(),
                ]));
            }
        }
        table
    }

    pub fn draw(&self, page: &mut Page, files: &mut Files) {
        page.heading("Fits")
            .text("A lower AIC is better. Fits within 2 of each other are about equally well supported.");
        page.table(&self.table())
            .figure(&self.probability_plot(), "Weibull probability plot: a good fit follows the points");
        files.csv("fits.csv", &self.table());
    }

    /// On this paper, the cumulative hazard against time in logarithms, a Weibull is a straight line.
    fn probability_plot(&self) -> Chart {
        const MOST_POINTS: usize = 2000;
        let hazard = |share: f64| -(-share).ln_1p();
        let positions = self.data.plotting_positions();
        let shares = [1e-5, 1e-4, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 0.99];
        let ticks = shares.map(|share| (hazard(share), format!("{}%", significant(100.0 * share, 3))));
        let seen = positions
            .iter()
            .step_by(positions.len().div_ceil(MOST_POINTS))
            .map(|&(time, share)| (time, hazard(share)));
        let chart = Chart::new(
            Axis::logarithmic("Age, in the table's unit"),
            Axis::logarithmic("Share failed").ticks(ticks),
        );
        let (first, last, lowest) =
            (0.8 * positions[0].0, 1.2 * self.data.longest_time(), hazard(positions[0].1) / 5.0);
        self.ranked.iter().fold(chart.points("observed", seen), |chart, fit| {
            let times = (0..=100).map(|step| first * (last / first).powf(f64::from(step) / 100.0));
            let curve = times.map(|time| (time, -fit.lifetime().survival(time).ln()));
            chart
                .line(fit.lifetime().family().name(), curve.filter(|point| (lowest..10.0).contains(&point.1)))
        })
    }
}

fn to_json(fit: &Fit) -> Value {
    let intervals: Map<String, Value> =
        fit.estimates().iter().map(|estimate| (estimate.name.into(), json!(estimate.interval))).collect();
    let mut value = json!({ "log_likelihood": fit.log_likelihood(), "aic": fit.aic(), "mean_life": fit.lifetime().mean() });
    fit.estimates().iter().for_each(|estimate| value[estimate.name] = json!(estimate.value));
    value["intervals"] = intervals.into();
    value
}

/// Such as `weibull (scale 912.4, shape 2.51)`.
pub fn describe(lifetime: &Distribution) -> String {
    let parameters = lifetime.family().parameter_names().iter().zip(lifetime.parameters());
    let parameters: Vec<String> =
        parameters.map(|(name, value)| format!("{name} {}", significant(value, 4))).collect();
    format!("{} ({})", lifetime.family(), parameters.join(", "))
}
