//! Every family's fit to one table, which both jobs give.

use or_core::Control;
use or_core::input::Source;
use reliability::{Distribution, Lifetime, Observations};
use report::{Axis, Cell, Chart, Page, Table, significant};
use schemars::JsonSchema;
use serde::Serialize;

use crate::ByName;
use crate::answer::by_name;
use crate::error::Result;
use crate::solving::{self, Run};

/// Every family's fit to one table.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Fits {
    /// The units that were observed.
    pub units: usize,
    /// Those of them that failed.
    pub failures: usize,
    /// By the name of the family, the best by AIC first.
    pub fits: ByName<Fit>,
    #[serde(skip)]
    pub(super) data: Observations,
    #[serde(skip)]
    pub(super) ranked: Vec<reliability::Fit>,
}

/// One family's fit.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Fit {
    /// At the estimates.
    pub log_likelihood: f64,
    /// Akaike's criterion. Lower is better.
    pub aic: f64,
    /// Infinite, and null in JSON, if some units never fail.
    #[schemars(with = "Option<f64>")]
    pub mean_life: f64,
    /// The estimate of each parameter.
    #[serde(flatten)]
    pub parameters: ByName<f64>,
    /// The 95% interval of each, where it has one. An end that is infinite is null in JSON.
    #[schemars(with = "ByName<Option<(Option<f64>, Option<f64>)>>")]
    pub intervals: ByName<Option<(f64, f64)>>,
}

impl Fit {
    fn new(fit: &reliability::Fit) -> Self {
        let (estimates, names) =
            (fit.estimates().iter(), fit.estimates().iter().map(|estimate| estimate.name));
        Self {
            log_likelihood: fit.log_likelihood(),
            aic: fit.aic(),
            mean_life: fit.lifetime().mean(),
            parameters: by_name(names.clone(), estimates.clone().map(|estimate| estimate.value)),
            intervals: by_name(names, estimates.map(|estimate| estimate.interval)),
        }
    }
}

impl Fits {
    pub(super) fn read(source: Source<'_>, control: &Control) -> Result<(Self, Run)> {
        let (data, warnings) = Observations::read(source)?;
        let ((ranked, refusals), mut run) = solving::solve(control, |_| data.fit_all());
        run.warn(warnings).warn(refusals.iter().map(|refusal| format!("no {refusal}")));
        let fits =
            by_name(ranked.iter().map(|fit| fit.lifetime().family().name()), ranked.iter().map(Fit::new));
        Ok((Self { units: data.units(), failures: data.failures(), fits, data, ranked }, run))
    }

    /// A warning if most of the `chosen` lifetime lies beyond the data.
    pub(super) fn extrapolation(&self, chosen: &Distribution) -> Option<String> {
        let unseen = chosen.survival(self.data.longest_time());
        let percent = 100.0 * unseen;
        (unseen > 0.5).then(|| {
            format!("the fit says that {percent:.0}% of units outlive the oldest in the data, so its mean is an extrapolation")
        })
    }

    pub(super) fn table(&self) -> Table {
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

    pub(super) fn draw(&self, page: &mut Page) {
        page.heading("Fits")
            .text("A lower AIC is better. Fits within 2 of each other are about equally well supported.");
        page.table(&self.table())
            .figure(&self.probability_plot(), "Weibull probability plot: a good fit follows the points");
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

/// Such as `weibull (scale 912.4, shape 2.51)`.
pub(super) fn describe(lifetime: &Distribution) -> String {
    let parameters = lifetime.family().parameter_names().iter().zip(lifetime.parameters());
    let parameters: Vec<String> =
        parameters.map(|(name, value)| format!("{name} {}", significant(value, 4))).collect();
    format!("{} ({})", lifetime.family(), parameters.join(", "))
}
