//! Give a week's duties to the fewest drivers, with even pay.

use or_core::assignment::BottleneckMethod;
use or_core::{Control, Invalid, Status};
use report::{Cell, Page, Table, fixed};
use schemars::JsonSchema;
use serde::Serialize;
use transit::WEEKDAYS;
use transit::roster::{self, Line, Problem, Roster, ShiftTable, multilevel};

use super::input;
use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, Input, Reading, Summary, Tables, solving};

/// What to roster.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A table of `day`, `duty`, `start`, `end` and optionally `pay`; or the `duties.csv` of a plan.
    pub input: Input,
    /// Its encoding, sheet and headings.
    pub reading: Reading,
    /// A rules file, for days off and rest.
    pub rules: Option<Input>,
    /// How to even out the pay.
    pub method: Method,
    /// Chain this many weeks, in which drivers with the same days off take turns.
    pub weeks: usize,
}

/// A way to even out the pay.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Exchange days between any two drivers.
    #[default]
    Exchange,
    /// Fonseca's multi-level bottleneck assignment, by Derigs and Zimmermann's algorithm.
    DerigsZimmermann,
    /// The same, by Carraresi and Gallo's algorithm.
    CarraresiGallo,
}

impl Request {
    /// One week, under the default rules.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, rules, method) = Default::default();
        Self { input: input.into(), reading, rules, method, weeks: 1 }
    }
}

/// A roster.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// Optimal if no roster has fewer drivers.
    pub status: Status,
    /// Their number.
    pub drivers: usize,
    /// No roster has fewer.
    pub bound: usize,
    /// Of any driver, over all weeks. Infinite, and null in JSON, if there is none.
    #[schemars(with = "Option<f64>")]
    pub least_pay: f64,
    /// The most.
    pub most_pay: f64,
    /// Each driver's weeks.
    pub roster: Vec<Driver>,
    /// The pay of each week of each driver.
    #[serde(skip)]
    pays: Vec<Vec<f64>>,
}

/// One driver.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Driver {
    /// The name.
    pub driver: String,
    /// Of all weeks.
    pub pay: f64,
    /// The duty of each day from Monday, or null for a day off.
    pub weeks: Vec<[Option<String>; 7]>,
}

/// Reads the duties, and gives them to drivers.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (ShiftTable { days, names, .. }, mut warnings) =
        ShiftTable::read(request.input.open(&request.reading)?)?;
    let rules = input::rules(request.rules.as_ref(), &request.reading, &mut warnings)?;
    let problem = Problem::new(days, &rules.roster)?;
    let (solved, mut run) = solving::solve(control, |control| solve(request, &problem, control));
    let (first_week, weeks) = solved?;
    first_week.verify(&problem)?;
    run.warn(warnings);

    let duties = |line: &Line| std::array::from_fn(|day| line[day].map(|duty| names[day][duty].to_string()));
    let (mut roster, mut pays) = (Vec::new(), Vec::new());
    for (lines, number) in weeks.iter().zip(1..) {
        let own: Vec<f64> = lines.iter().map(|line| problem.pay(line)).collect();
        roster.push(Driver {
            driver: format!("R{number}"),
            pay: own.iter().sum(),
            weeks: lines.iter().map(duties).collect(),
        });
        pays.push(own);
    }
    Ok(run.answer(Figures {
        status: first_week.status(),
        drivers: roster.len(),
        bound: first_week.bound(),
        least_pay: roster.iter().map(|driver| driver.pay).fold(f64::INFINITY, f64::min),
        most_pay: roster.iter().map(|driver| driver.pay).fold(0.0, f64::max),
        roster,
        pays,
    }))
}

fn solve(
    request: &Request,
    problem: &Problem,
    control: &Control,
) -> Result<(Roster, Vec<Vec<Line>>), Invalid> {
    let algorithm = match request.method {
        Method::CarraresiGallo => BottleneckMethod::CarraresiGallo,
        _ => BottleneckMethod::DerigsZimmermann,
    };
    let roster = match request.method {
        Method::Exchange => roster::solve(problem, control),
        _ => multilevel::solve(problem, algorithm, control)?,
    };
    let weeks = multilevel::chain(problem, &roster, request.weeks, algorithm, control)?;
    Ok((roster, weeks))
}

impl Figures {
    /// The cells that name each driver's week, with its duties and its pay.
    fn weeks(&self) -> impl Iterator<Item = ([Cell; 2], &[Option<String>; 7], f64)> {
        self.roster.iter().zip(&self.pays).flat_map(|(driver, pays)| {
            let weeks = driver.weeks.iter().zip(pays).zip(1..);
            weeks
                .map(|((duties, &pay), week)| ([Cell::exact(&driver.driver), Cell::count(week)], duties, pay))
        })
    }

    fn grid(&self) -> Table {
        let mut grid = Table::new(["Driver", "Week"].into_iter().chain(WEEKDAYS).chain(["Pay"]));
        for (who, duties, pay) in self.weeks() {
            let days = duties.iter().map(|duty| Cell::text(duty.as_deref().unwrap_or("off")));
            grid.row(who.into_iter().chain(days).chain([Cell::fixed(pay, 2)]));
        }
        grid
    }
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("Roster");
        summary.status(self.status).fact("Drivers", self.drivers).fact("Bound", self.bound);
        summary.fact("Least pay", fixed(self.least_pay, 2)).fact("Most pay", fixed(self.most_pay, 2));
        summary.preview(&self.grid());
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        let mut rows = Table::new(["driver", "week", "day", "duty"]);
        for (who, duties, _) in self.weeks() {
            for (day, duty) in WEEKDAYS.into_iter().zip(duties) {
                if let Some(duty) = duty {
                    rows.row(who.clone().into_iter().chain([Cell::text(day), Cell::text(duty)]));
                }
            }
        }
        tables.add("roster", rows);
    }

    fn draw(&self, _: &Tables, page: &mut Page) {
        page.heading("Duties by driver").table(&self.grid());
    }
}
