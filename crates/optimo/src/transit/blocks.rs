//! Chain one day's trips into the fewest and cheapest buses.

pub use super::depots::Matrix;

use or_core::input::Date;
use or_core::{Control, Status};
use report::{Cell, Page, Table, fixed};
use schemars::JsonSchema;
use serde::Serialize;
use transit::blocks::{self, Agency, Plan, Problem};
use transit::folder::{BLOCK_COLUMNS, block_rows};
use transit::{Id, UnusableTrip, service};

use super::wording::{gap, percent};
use super::{Trips, blocks_page, depots};
use crate::answer::{Present, present_each};
use crate::error::{Error, Result};
use crate::{Answer, Summary, Tables, solving};

/// What to chain.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// The trips and the rules. A feed whose name ends in `.inp` is a multi-depot matrix of costs.
    pub trips: Trips,
    /// The day to plan. By default it is the feed's busiest weekday.
    pub date: Option<Date>,
    /// Use at most this many buses, and drop the trips that they cannot run.
    pub fleet: Option<usize>,
}

impl Request {
    /// The busiest weekday, with as many buses as it needs.
    pub fn new(trips: Trips) -> Self {
        Self { trips, date: None, fleet: None }
    }
}

/// The blocks, which depend on the kind of input.
#[derive(Debug, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Figures {
    /// Of a feed or a table of trips.
    Day(Box<Day>),
    /// Of a matrix of costs.
    Matrix(Box<Matrix>),
}

present_each!(Figures: Day, Matrix);

/// The blocks of one day.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Day {
    /// What is proved.
    pub status: Status,
    /// Null for a table of trips, unless one was given.
    #[schemars(with = "Option<String>")]
    pub date: Option<Date>,
    /// Those that can be planned.
    pub trips: usize,
    /// The number of blocks.
    pub vehicles: usize,
    /// Their cost.
    pub objective: f64,
    /// A cost that no blocks can beat.
    pub bound: f64,
    /// The most trips that are under way at once.
    pub peak: usize,
    /// With passengers.
    pub service_hours: f64,
    /// Running empty.
    pub deadhead_hours: f64,
    /// Those that should run but cannot be planned.
    pub unusable_trips: Vec<UnusableTrip>,
    /// Those for which the fleet has no bus.
    pub dropped_trips: Vec<Id>,
    /// One for each bus.
    pub blocks: Vec<Block>,
    /// What the feed's own blocks show, if it has any.
    pub agency: Option<Agency>,
    /// The buses of each.
    pub depots: Vec<Depot>,
    #[serde(skip)]
    day: service::Day,
    #[serde(skip)]
    problem: Problem,
    #[serde(skip)]
    plan: Plan,
}

/// One bus.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[schemars(rename = "NamedBlock")]
#[non_exhaustive]
pub struct Block {
    /// Its name.
    pub block: Id,
    /// Where it starts and ends.
    pub depot: Option<Id>,
    /// Each `trip_id` in order.
    pub trips: Vec<Id>,
}

/// One depot.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Depot {
    /// Its id.
    pub depot: Id,
    /// Its buses.
    pub vehicles: usize,
}

/// Reads the trips, and chains them.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let Request { trips, date, fleet } = request;
    if trips.feed.ends_with(".inp") {
        let is_plain = !trips.has_rules() && date.is_none() && fleet.is_none();
        Error::unless(is_plain, "an .inp file holds all its costs, so it takes no rules, date or fleet")?;
        let answer = depots::run(&trips.feed, &trips.reading, control)?;
        return Ok(answer.map(|figures| Figures::Matrix(Box::new(figures))));
    }
    let mut warnings = Vec::new();
    let (service, mut rules) = trips.read(None, &mut warnings)?;
    rules.blocks.fleet = fleet.or(rules.blocks.fleet);
    let day = service.day(*date)?;
    let (solved, mut run) = solving::solve(control, |control| {
        Problem::new(&day.timetable, &rules).map(|problem| (blocks::solve(&problem, control), problem))
    });
    let (plan, problem) = solved?;

    let figures = Day::new(day, problem, plan);
    let excess =
        figures.agency.as_ref().and_then(|agency| agency.explain_excess(figures.vehicles, &figures.problem));
    run.warn(warnings).warn(&figures.day.warnings).warn(figures.problem.warnings()).warn(excess);
    Ok(run.answer(Figures::Day(Box::new(figures))))
}

impl Day {
    fn new(day: service::Day, problem: Problem, plan: Plan) -> Self {
        let id = |trip: usize| day.timetable.trips()[trip].id.clone();
        let hours = |with_passengers: bool| {
            let movements = plan.blocks().iter().flat_map(|block| &block.movements);
            let chosen = movements.filter(|movement| movement.trip().is_some() == with_passengers);
            chosen.map(|movement| f64::from(movement.duration())).sum::<f64>() / 3600.0
        };
        let blocks = plan.blocks().iter().map(|block| Block {
            block: block.name.clone(),
            depot: block.depot().cloned(),
            trips: block.trips().map(id).collect(),
        });
        let depots = problem.geography().depots().iter().map(|depot| Depot {
            depot: depot.id.clone(),
            vehicles: plan.blocks().iter().filter(|block| block.depot() == Some(&depot.id)).count(),
        });
        Self {
            status: plan.status(),
            date: day.date,
            trips: day.timetable.trips().len(),
            vehicles: plan.blocks().len(),
            objective: plan.objective(),
            bound: plan.bound(),
            peak: day.timetable.peak(),
            service_hours: hours(true),
            deadhead_hours: hours(false),
            unusable_trips: day.unusable.clone(),
            dropped_trips: plan.dropped_trips().iter().copied().map(id).collect(),
            blocks: blocks.collect(),
            agency: problem.agency(),
            depots: depots.collect(),
            day,
            problem,
            plan,
        }
    }

    /// The blocks with every movement.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    fn compare_with_agency(&self, summary: &mut Summary) {
        let Some(agency) = &self.agency else { return };
        if agency.trips_without_block == 0 {
            summary.fact("Agency's buses out at once", agency.at_once);
        } else {
            let (out, covered) = (agency.at_once, self.trips - agency.trips_without_block);
            summary.remark(format!(
                "The agency's own blocks have {out} buses out at once, but cover only {covered} of the trips."
            ));
        }
    }

    fn unplanned(&self) -> Table {
        let mut table = Table::new(["trip_id", "reason"]);
        for trip in self.plan.dropped_trips().iter().map(|&trip| &self.day.timetable.trips()[trip]) {
            table.row([
                Cell::exact(&trip.id),
                Cell::text(format!("the fleet has no bus for it at {}", trip.start)),
            ]);
        }
        for trip in &self.unusable_trips {
            table.row([Cell::exact(&trip.trip_id), Cell::text(&trip.reason)]);
        }
        table
    }
}

impl Present for Day {
    fn is_short(&self) -> bool {
        !self.dropped_trips.is_empty()
    }

    fn summarise(&self) -> Summary {
        const MOST_NAMED: usize = 10;
        let dated = self.date.map(|date| format!("Bus blocks for {}", date.strftime("%A %Y-%m-%d")));
        let mut summary = Summary::new(dated.as_deref().unwrap_or("Bus blocks"));
        summary
            .fact("Buses", fixed(self.vehicles as f64, 0))
            .fact("Trips", fixed(self.trips as f64, 0))
            .fact("Most trips at once", fixed(self.peak as f64, 0))
            .fact("Hours in service", fixed(self.service_hours, 1))
            .fact("Hours running empty", fixed(self.deadhead_hours, 1))
            .status(self.status);
        if self.status != Status::Optimal && self.bound > 0.0 {
            summary.fact("Gap to the bound", percent(gap(self.objective, self.bound)));
        }
        if !self.dropped_trips.is_empty() {
            let first = self.dropped_trips[..self.dropped_trips.len().min(MOST_NAMED)].join(", ");
            summary.fact("Dropped trips", self.dropped_trips.len());
            summary.remark(format!("The fleet cannot run every trip. The first dropped are {first}."));
        }
        let dwelling =
            self.day.timetable.trips().iter().filter(|trip| trip.dwell_before + trip.dwell_after > 0).count();
        if dwelling > 0 && self.vehicles > self.peak {
            summary.remark(format!(
                "{dwelling} trip(s) also hold their bus while they dwell at a terminal; trips.terminal_dwell = false in the rules frees it."
            ));
        }
        self.compare_with_agency(&mut summary);
        for Depot { depot, vehicles } in self.depots.iter().filter(|_| self.depots.len() > 1) {
            summary.fact(format!("Buses of {}", self.problem.geography().name(depot)), vehicles);
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        let mut blocks = Table::new(BLOCK_COLUMNS.iter().copied());
        for row in block_rows(self.date, self.plan.blocks(), &self.day.timetable) {
            blocks.row(row.into_iter().map(Cell::exact));
        }
        tables.add("blocks", blocks).add("unplanned", self.unplanned());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        blocks_page::draw(page, self.plan.blocks(), &self.day.timetable, self.problem.geography());
        if !tables.own("unplanned").rows().is_empty() {
            page.heading("Trips that are not planned").table(tables.own("unplanned"));
        }
    }
}
