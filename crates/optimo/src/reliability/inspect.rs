//! Find how often to inspect a system whose failures stay hidden.

use or_core::{Control, Invalid, Status};
use reliability::approximation::{Approximation, Assessment};
use reliability::{CostRate, Distribution, Family, Inspection, Lifetime, Periodic, Renewal, Schedule};
use report::{Axis, Cell, Chart, Page, Table, significant};
use schemars::JsonSchema;
use serde::Serialize;

use super::fits::{Fits, describe};
use crate::answer::Present;
use crate::error::{Error, Result};
use crate::{Answer, ByName, Input, Reading, Summary, Tables, solving};

/// What to inspect.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// How long the system lasts.
    pub life: Life,
    /// The encoding, sheet and headings of a table to fit.
    pub reading: Reading,
    /// The cost of one inspection.
    pub inspection_cost: f64,
    /// The cost of each unit of time in which a failure goes unnoticed.
    pub downtime_cost: f64,
    /// The probability that an inspection finds an existing failure.
    pub detection: f64,
    /// What to minimise.
    pub objective: Objective,
    /// The whole cost of making a failed system new, for the long-run cost rate.
    pub renewal_cost: f64,
    /// The time that a renewal takes, for the long-run cost rate.
    pub renewal_time: f64,
}

/// Where the lifetime comes from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Life {
    /// It is known.
    Given(Distribution),
    /// It is fitted to a table of `time` and `failed`: in this family, or else the best by AIC.
    Fitted(Input, Option<Family>),
}

/// What to minimise.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Objective {
    /// The expected cost from a new system to the detection of its failure.
    #[default]
    Cycle,
    /// The long-run cost a unit of time.
    Rate,
}

impl Request {
    /// The least cost a failure, with inspections that never miss one.
    pub fn new(life: Life, inspection_cost: f64, downtime_cost: f64) -> Self {
        let (reading, objective, renewal_cost, renewal_time) = Default::default();
        Self {
            life,
            reading,
            inspection_cost,
            downtime_cost,
            detection: 1.0,
            objective,
            renewal_cost,
            renewal_time,
        }
    }
}

/// The best period. It and its figures are null if inspecting does not pay.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// Always optimal.
    pub status: Status,
    /// The lifetime's family.
    pub distribution: Family,
    /// Its parameters.
    pub parameters: Vec<f64>,
    /// The time between inspections.
    pub period: Option<f64>,
    /// The expected cost from new to the detection of a failure.
    pub cost: Option<f64>,
    /// The expected inspections in that time.
    pub inspections: Option<f64>,
    /// The expected time for which the failure goes unnoticed.
    pub downtime: Option<f64>,
    /// The long-run cost a unit of time.
    pub cost_rate: Option<f64>,
    /// The long-run share of the time in which the system works.
    pub availability: Option<f64>,
    /// The period by each of two formulas, and its error.
    pub approximations: ByName<Assessment>,
    /// The best schedule with changing intervals.
    pub schedule: Option<Schedule>,
    /// Where the lifetime was fitted.
    #[serde(flatten)]
    pub fitted: Option<Fits>,
    #[serde(skip)]
    study: Study,
}

/// What the job works out.
#[derive(Debug)]
struct Study {
    objective: Objective,
    inspection: Inspection<Distribution>,
    renewal: Renewal,
    by_cycle: Periodic,
    /// `None` when inspecting does not pay.
    chosen: Option<CostRate>,
    schedule: Result<Schedule, Invalid>,
}

const APPROXIMATIONS: [(Approximation, &str, &str); 2] = [
    (Approximation::NakagawaYasui, "nakagawa_yasui", "Nakagawa and Yasui's formula"),
    (Approximation::RodriguesDias, "rodrigues_dias", "Rodrigues Dias's formula"),
];

/// Finds the best period. It is quick, so `control` cannot stop it.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (lifetime, fitted) = match &request.life {
        Life::Given(lifetime) => (*lifetime, None),
        Life::Fitted(input, family) => {
            let (fits, fitting) = Fits::read(input.open(&request.reading)?, control)?;
            (choose(&fits, *family)?, Some((fits, fitting)))
        }
    };
    let (study, mut run) = solving::solve(control, |_| Study::new(request, lifetime));
    let study = study.map_err(|fault| {
        Error::request(format!("cannot plan for a {} lifetime: {fault}", describe(&lifetime)))
    })?;
    run.warn(study.schedule.as_ref().err().map(|limit| format!("there is no uneven {limit}")));
    let fitted = fitted.map(|(fits, fitting)| {
        run.extend(fitting);
        run.warn(fits.extrapolation(&lifetime));
        fits
    });

    let periodic = study.chosen.map(|chosen| chosen.periodic);
    let assess = |(formula, key, _): (Approximation, &str, &str)| {
        (key.to_owned(), formula.assess(&study.inspection, &study.by_cycle))
    };
    Ok(run.answer(Figures {
        status: Status::Optimal,
        distribution: lifetime.family(),
        parameters: lifetime.parameters(),
        period: periodic.map(|best| best.period),
        cost: periodic.map(|best| best.cost),
        inspections: periodic.map(|best| best.inspections),
        downtime: periodic.map(|best| best.downtime),
        cost_rate: study.chosen.map(|best| best.cost_rate),
        availability: study.chosen.map(|best| best.availability),
        approximations: APPROXIMATIONS.map(assess).into(),
        schedule: study.schedule.as_ref().ok().cloned(),
        fitted,
        study,
    }))
}

fn choose(fits: &Fits, family: Option<Family>) -> Result<Distribution> {
    if let Some(family) = family {
        return Ok(fits.data.fit(family)?.lifetime());
    }
    // A fit in which some units never fail has no cycle to cost.
    let mut lifetimes = fits.ranked.iter().map(|fit| fit.lifetime());
    lifetimes
        .find(|life| life.mean().is_finite())
        .ok_or_else(|| Error::request("no fit has a finite mean life"))
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let (study, mut summary) = (&self.study, Summary::new("Inspection period"));
        summary.status(self.status);
        if let Some(CostRate { periodic, cost_rate, availability, .. }) = study.chosen {
            summary
                .fact("Inspect every", significant(periodic.period, 4))
                .fact("Cost a failure", significant(periodic.cost, 5))
                .fact("Cost a unit of time", significant(cost_rate, 4))
                .fact("Availability", format!("{:.2}%", 100.0 * availability));
        } else {
            summary
                .remark("No period pays: inspecting and renewing cost more than leaving the system failed.");
        }
        let (lifetime, mean) =
            (describe(study.inspection.lifetime()), significant(study.inspection.mean_life(), 4));
        summary
            .remark(format!("The lifetime is {lifetime}, with a mean of {mean}. All times are in its unit."));
        summary.preview(&study.policies());
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("policies", self.study.policies());
        if let Some(schedule) = &self.schedule {
            tables.add("schedule", times_table(schedule));
        }
        if let Some(fits) = &self.fitted {
            tables.add("fits", fits.table());
        }
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        const MOST_UNFOLDED: usize = 40;
        page.heading("Cost").figure(&self.study.cost_curve(), "Cost against the period");
        page.table(tables.own("policies"));
        if let Some(times) = tables.get("schedule") {
            page.heading("A schedule with changing intervals");
            page.folded("Inspection times from new", times.rows().len() <= MOST_UNFOLDED, |part| {
                part.table(times);
            });
        }
        if let Some(fits) = &self.fitted {
            fits.draw(page);
        }
    }
}

impl Study {
    fn new(request: &Request, lifetime: Distribution) -> Result<Self, Invalid> {
        let inspection = Inspection::new(lifetime, request.inspection_cost, request.downtime_cost)?
            .detection_probability(request.detection)?;
        let (renewal, by_cycle) =
            (Renewal::new(request.renewal_cost, request.renewal_time)?, inspection.best_period());
        let chosen = match request.objective {
            Objective::Cycle => Some(inspection.cost_rate(by_cycle, renewal)),
            Objective::Rate => inspection.best_cost_rate(renewal),
        };
        Ok(Self {
            objective: request.objective,
            schedule: inspection.best_schedule(),
            inspection,
            renewal,
            by_cycle,
            chosen,
        })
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

    fn cost_curve(&self) -> Chart {
        let objective = self.objective;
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
