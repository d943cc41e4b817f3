//! Find how many drivers to employ, by days off and month of holiday.

use std::time::Duration;

use or_core::{Control, Status};
use report::{Cell, Page, Table};
use schemars::JsonSchema;
use serde::Serialize;
use transit::WEEKDAYS;
use transit::staff::{self, Problem, Staffing};

use super::input;
use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, Input, Reading, Summary, Tables, solving};

/// The limit, unless the control has one.
pub const TIME_LIMIT: Duration = Duration::from_secs(10);

/// What to staff.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// The drivers needed from `monday` to `sunday`: one row for a week, or twelve for the months.
    pub input: Input,
    /// Its encoding, sheet and headings.
    pub reading: Reading,
    /// A rules file, for the number of days off.
    pub rules: Option<Input>,
    /// Give each driver a month of holiday even though the table is one week.
    pub holidays: bool,
}

impl Request {
    /// Under the default rules.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, rules, holidays) = Default::default();
        Self { input: input.into(), reading, rules, holidays }
    }
}

/// The drivers to employ.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// What is proved.
    pub status: Status,
    /// Their number.
    pub drivers: u32,
    /// The same.
    pub objective: u32,
    /// No fewer would do.
    pub bound: u32,
    /// Those who share their days off and their holiday.
    pub groups: Vec<Group>,
    #[serde(skip)]
    coverage: Table,
}

/// Drivers with the same days off and holiday.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Group {
    /// Their names.
    pub days_off: Vec<String>,
    /// Its number, from 1.
    pub holiday_month: Option<usize>,
    /// How many.
    pub drivers: u32,
    /// The month's name, if the table has one for it.
    pub holiday: Option<String>,
}

/// Reads the needs, and finds the fewest drivers.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (problem, mut warnings) = Problem::read(request.input.open(&request.reading)?)?;
    let rules = input::rules(request.rules.as_ref(), &request.reading, &mut warnings)?;
    let problem = problem.with_days_off(rules.roster.days_off)?;
    let problem = if request.holidays { problem.with_holidays() } else { problem };
    let control = solving::within(TIME_LIMIT, control);
    let (staffing, mut run) = solving::solve(&control, |control| staff::solve(&problem, control));
    staffing.verify(&problem)?;
    run.warn(warnings);

    let name = |group: &staff::Group| {
        let days = (0..7).map(|step| (group.first_day + step) % 7);
        let days_off = days.filter(|&day| !problem.is_at_work(group, usize::MAX, day));
        Group {
            days_off: days_off.map(|day| WEEKDAYS[day].to_owned()).collect(),
            holiday_month: group.holiday.map(|month| problem.month_number(month)),
            drivers: group.drivers,
            holiday: group.holiday.and_then(|month| problem.month_name(month)).map(str::to_owned),
        }
    };
    Ok(run.answer(Figures {
        status: staffing.status(),
        drivers: staffing.drivers(),
        objective: staffing.drivers(),
        bound: staffing.bound(),
        groups: staffing.groups().iter().map(name).collect(),
        coverage: coverage(&problem, &staffing),
    }))
}

fn coverage(problem: &Problem, staffing: &Staffing) -> Table {
    let mut table = Table::new(["Month"].into_iter().chain(WEEKDAYS));
    for (month, week) in problem.demands().iter().enumerate() {
        let days = (0..7).map(|day| format!("{} / {}", staffing.at_work(problem, month, day), week[day]));
        let name = if problem.demands().len() > 1 {
            problem.month_name(month).map_or_else(|| (month + 1).to_string(), str::to_owned)
        } else {
            "any".into()
        };
        table.row([name].into_iter().chain(days).map(Cell::text));
    }
    table
}

impl Figures {
    fn table(&self) -> Table {
        let mut table = Table::new(["days_off", "holiday_month", "drivers", "holiday"]);
        for group in &self.groups {
            table.row([
                Cell::text(group.days_off.join(" and ")),
                group.holiday_month.map(Cell::count).into(),
                Cell::count(group.drivers as usize),
                group.holiday.as_ref().map(Cell::text).into(),
            ]);
        }
        table
    }
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("Drivers to employ");
        summary
            .status(self.status)
            .fact("Drivers", self.drivers)
            .fact("Bound", self.bound)
            .preview(&self.table());
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("staff", self.table());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        page.heading("Groups").table(tables.own("staff"));
        page.heading("Drivers at work / needed").table(&self.coverage);
    }
}
