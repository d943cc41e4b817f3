//! Plan a week: bus blocks, driver duties and a roster.

pub use super::shortfall::{KeptFault, Unplanned};

use std::time::Duration;

use or_core::input::Date;
use or_core::{Control, Status};
use report::{Cell, Files, Page, Table, fixed};
use schemars::JsonSchema;
use serde::Serialize;
use transit::folder::{self, Contents, Folder};
use transit::service::Service;
use transit::week::{self, Plan, Problem, Totals, Uncovered};

use super::plan_page::{self, Planned};
use super::wording::{add_totals, gap, percent};
use super::{SavedPlan, Trips, shortfall};
use crate::answer::Present;
use crate::error::{Error, Result};
use crate::{Answer, Summary, Tables, solving};

/// The limit, unless the control has one.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);

/// What to plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// The trips and the rules.
    pub trips: Trips,
    /// A day of the week to plan. By default it is the feed's busiest.
    pub week: Option<Date>,
    /// An earlier plan. Its week and rules are the defaults.
    pub from: Option<SavedPlan>,
    /// Its blocks and duties to keep: `NAME` on every day, `DATE:NAME`, a whole `DATE`, or `blocks`.
    pub keep: Vec<String>,
}

impl Request {
    /// The busiest week, afresh.
    pub fn new(trips: Trips) -> Self {
        Self { trips, week: None, from: None, keep: Vec::new() }
    }
}

/// A week's plan.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// Feasible, or limit if work is left undone or a rule is broken.
    pub status: Status,
    /// The whole week's figures.
    #[serde(flatten)]
    pub totals: Totals,
    /// Its Monday.
    #[schemars(with = "String")]
    pub week: Date,
    /// The crew cost.
    pub objective: f64,
    /// No duties on these blocks cost less.
    pub bound: f64,
    /// From the cost to the bound, as a share of the cost.
    pub gap: f64,
    /// No roster of these duties has fewer drivers.
    pub drivers_bound: usize,
    /// Of all days.
    pub trips: usize,
    /// From Monday.
    pub days: Vec<Day>,
    /// The work without a driver, and the trips without a bus.
    pub unplanned: Vec<Unplanned>,
    /// Those that the kept work breaks.
    pub broken_rules: Vec<KeptFault>,
    #[serde(skip)]
    is_bound_false: bool,
    #[serde(skip)]
    dropped: usize,
    #[serde(skip)]
    uncovered: Vec<Uncovered>,
    #[serde(skip)]
    service: Service,
    #[serde(skip)]
    planned: Planned,
}

/// One day of the plan.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Day {
    /// Which.
    #[schemars(with = "String")]
    pub date: Date,
    /// Of its timetable.
    pub trips: usize,
    /// Its blocks.
    pub vehicles: usize,
    /// Its duties.
    pub duties: usize,
    /// Of those.
    pub paid_hours: f64,
}

/// Reads the trips, and plans the week. [`Answer::save`] writes the plan's folder.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    Error::unless(request.from.is_some() || request.keep.is_empty(), "--keep needs --from")?;
    let mut warnings = Vec::new();
    let earlier = request.from.as_ref().map(|plan| plan.open(&request.trips.reading)).transpose()?;
    let (service, rules) = request.trips.read(earlier.as_ref(), &mut warnings)?;
    let week = service.week(request.week.or(earlier.as_ref().map(Folder::monday)))?;
    warnings.extend_from_slice(&week.warnings);
    let mut problem = Problem::new(week.days.clone(), &rules)?;
    if let Some(folder) = &earlier {
        let (plan, found) = folder.plan(&week)?;
        warnings.extend(found);
        problem = problem.keeping(plan.keeping_named(folder.monday(), &request.keep)?)?;
    }

    let control = solving::within(TIME_LIMIT, control);
    let (outcome, mut run) = solving::solve(&control, |control| week::solve(&problem, control));
    let outcome = outcome?;
    let audit = week::check(&problem, &outcome.plan);
    let (totals, checked) = (audit.totals, outcome.bound_for(audit.totals.cost));
    let bound = *checked.as_ref().unwrap_or(&outcome.bound);
    run.warn(
        checked
            .as_ref()
            .err()
            .map(|violation| format!("the bound is false, which is a fault of Optimo: {violation}")),
    );
    run.warn(warnings).warn(&outcome.warnings);

    let day = |index: usize| Day {
        date: week.dates[index],
        trips: week.days[index].trips().len(),
        vehicles: outcome.plan.days[index].blocks.len(),
        duties: outcome.plan.days[index].duties.len(),
        paid_hours: audit.accounts[index].iter().map(|account| f64::from(account.paid)).sum::<f64>() / 3600.0,
    };
    Ok(run.answer(Figures {
        status: if audit.findings.is_empty() { Status::Feasible } else { Status::Limit },
        totals,
        week: week.dates[0],
        objective: totals.cost,
        bound,
        gap: gap(totals.cost, bound),
        drivers_bound: outcome.drivers_bound,
        trips: week.days.iter().map(|day| day.trips().len()).sum(),
        days: (0..7).map(day).collect(),
        unplanned: shortfall::unplanned(&week, &problem, &outcome),
        broken_rules: shortfall::kept_faults(&week, &audit),
        is_bound_false: checked.is_err(),
        dropped: outcome.dropped.len(),
        uncovered: outcome.uncovered,
        service,
        planned: Planned { week, problem, plan: outcome.plan, audit },
    }))
}

impl Figures {
    /// The blocks, duties and roster.
    pub fn plan(&self) -> &Plan {
        &self.planned.plan
    }

    /// The headings and the tables of what falls short, as far as they have rows.
    fn shortfalls(&self) -> impl Iterator<Item = (&'static str, Table)> {
        let all = [
            ("Work that is not planned", shortfall::unplanned_table(&self.unplanned)),
            ("Broken rules in the kept work", shortfall::fault_table(&self.broken_rules)),
        ];
        all.into_iter().filter(|(_, table)| !table.rows().is_empty())
    }
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        self.is_bound_false || self.dropped > 0 || !self.uncovered.is_empty() || !self.broken_rules.is_empty()
    }

    fn summarise(&self) -> Summary {
        let Planned { week, problem, plan, audit } = &self.planned;
        let mut summary = Summary::new(format!("Bus plan for the week from {}", self.week));
        add_totals(&mut summary, &self.totals);
        summary.fact("Gap to the bound", percent(self.gap)).preview(&plan_page::days(week, plan, audit));
        let (cost, drivers) = (fixed(self.bound, 0), self.drivers_bound);
        summary.remark(format!(
            "No duties on these blocks cost less than {cost}, and no roster of these duties has fewer than {drivers} drivers."
        ));

        for (_, table) in self.shortfalls() {
            summary.preview(&table);
        }
        if self.dropped > 0 {
            summary.fact("Trips without a bus", self.dropped);
            summary.remark("Raise the fleet or the depots' capacities in the rules file.");
        }
        if let Some(advice) = shortfall::advice(problem, &self.uncovered) {
            summary.fact("Pieces without a driver", self.uncovered.len()).remark(advice);
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("unplanned", shortfall::unplanned_table(&self.unplanned));
    }

    fn tabulate_attached(&self, tables: &mut Tables) {
        for saved in folder::tables(self.plan(), &self.planned.week.days, self.week) {
            let mut table = Table::new(saved.columns.iter().copied());
            for row in saved.rows {
                table.row(row.into_iter().map(Cell::exact));
            }
            tables.add(saved.file.trim_end_matches(".csv"), table);
        }
    }

    fn draw(&self, _: &Tables, page: &mut Page) {
        const MOST_UNFOLDED: usize = 30;
        for (heading, table) in self.shortfalls() {
            let rows = table.rows().len();
            page.heading(heading).folded(&format!("{rows} row(s)"), rows <= MOST_UNFOLDED, |page| {
                page.table(&table);
            });
        }
        self.planned.draw(page);
    }

    fn attach(&self, files: &mut Files) -> Result<Vec<String>> {
        let contents = Contents::new(&self.planned.problem, self.plan(), self.week, self.service.feed())?;
        for (name, text) in contents.files {
            files.text(name, text);
        }
        for name in contents.stale {
            files.replacing(name);
        }
        self.planned.attach(files);
        Ok(contents.warnings)
    }
}
