//! `optimo transit blocks`.

use std::process::ExitCode;

use anyhow::{Result, ensure};
use or_core::input::Date;
use report::{Cell, Table, fixed};
use serde_json::json;
use transit::blocks::{self, Plan, Problem};
use transit::folder::{BLOCK_COLUMNS, block_rows};
use transit::{Geography, Stop};

use super::input::{self, Day, Input};
use super::{blocks_page, depots};
use crate::answer::{Answer, Output};
use crate::search::Search;

/// Chain one day's trips into the fewest and cheapest buses
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example transit > town.csv\n  optimo transit blocks town.csv --date 2026-03-02 --layover 3 --out plan"
)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The day to plan, as YYYY-MM-DD [default: the feed's busiest weekday]
    #[arg(long, value_parser = input::date)]
    date: Option<Date>,
    /// Use at most this many buses, and drop the trips that they cannot run
    #[arg(long, value_name = "BUSES")]
    fleet: Option<usize>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        if depots::is_matrix(&self.input.feed) {
            let is_plain = !self.input.has_rules() && self.date.is_none() && self.fleet.is_none();
            ensure!(is_plain, "an .inp file holds all its costs, so it takes no rules, date or fleet");
            return depots::run(&self.input.feed, &self.search, &self.output);
        }
        let mut warnings = Vec::new();
        let (service, mut rules) = self.input.read(None, &mut warnings)?;
        rules.blocks.fleet = self.fleet.or(rules.blocks.fleet);
        let day = service.day(self.date)?;
        let (solved, seconds) = self.search.run(|control| {
            Problem::new(&day.timetable, &rules).map(|problem| (blocks::solve(&problem, control), problem))
        })?;
        let (plan, problem) = solved?;

        let title = day.date.map_or("Bus blocks".to_owned(), |date| {
            format!("Bus blocks for {}", date.strftime("%A %Y-%m-%d"))
        });
        let mut answer = Answer::new(title, seconds);
        answer.warn(warnings).warn(&day.warnings).warn(problem.warnings());
        summarise(&mut answer, &day, &plan);
        compare_with_agency(&mut answer, &problem, &plan);
        add_depots(&mut answer, &plan, problem.geography());
        self.output.deliver(answer, |page, files| {
            let mut table = Table::new(BLOCK_COLUMNS.iter().copied());
            block_rows(day.date, plan.blocks(), &day.timetable)
                .for_each(|row| _ = table.row(row.into_iter().map(Cell::exact)));
            files.csv("blocks.csv", &table).csv("unplanned.csv", &unplanned(&day, &plan));
            blocks_page::draw(page, plan.blocks(), &day.timetable, problem.geography());
            if !plan.dropped_trips().is_empty() || !day.unusable.is_empty() {
                page.heading("Trips that are not planned").table(&unplanned(&day, &plan));
            }
            Ok(())
        })
    }
}

fn summarise(answer: &mut Answer, day: &Day, plan: &Plan) {
    let trips = day.timetable.trips();
    let movements = || plan.blocks().iter().flat_map(|block| &block.movements);
    let hours = |with_passengers: bool| {
        let chosen = movements().filter(|movement| movement.trip().is_some() == with_passengers);
        chosen.map(|movement| f64::from(movement.duration())).sum::<f64>() / 3600.0
    };
    let ids =
        |indices: &mut dyn Iterator<Item = usize>| indices.map(|trip| &*trips[trip].id).collect::<Vec<_>>();
    let dropped = ids(&mut plan.dropped_trips().iter().copied());
    let blocks =
        plan.blocks().iter().map(|block| json!({ "block": &*block.name, "depot": block.depot().map(|id| &**id), "trips": ids(&mut block.trips()) }));

    answer.fact("Buses", fixed(plan.blocks().len() as f64, 0)).fact("Trips", fixed(trips.len() as f64, 0));
    answer.fact("Most trips at once", fixed(day.timetable.peak() as f64, 0));
    answer
        .fact("Hours in service", fixed(hours(true), 1))
        .fact("Hours running empty", fixed(hours(false), 1));
    answer
        .status(plan.status())
        .key("date", day.date)
        .key("trips", trips.len())
        .key("vehicles", plan.blocks().len());
    answer.key("objective", plan.objective()).key("bound", plan.bound()).key("peak", day.timetable.peak());
    answer.key("service_hours", hours(true)).key("deadhead_hours", hours(false));
    answer
        .key("unusable_trips", &day.unusable)
        .key("dropped_trips", &dropped)
        .key("blocks", blocks.collect::<Vec<_>>());
    if !dropped.is_empty() {
        answer.falls_short_if(true).fact("Dropped trips", dropped.len());
        answer.remark(format!(
            "The fleet cannot run every trip. The first dropped are {}.",
            dropped[..dropped.len().min(10)].join(", ")
        ));
    }
}

fn add_depots(answer: &mut Answer, plan: &Plan, geography: &Geography) {
    let buses = |depot: &Stop| plan.blocks().iter().filter(|block| block.depot() == Some(&depot.id)).count();
    let depots =
        geography.depots().iter().map(|depot| json!({ "depot": &*depot.id, "vehicles": buses(depot) }));
    answer.key("depots", depots.collect::<Vec<_>>());
    for depot in geography.depots().iter().filter(|_| geography.depots().len() > 1) {
        answer.fact(format!("Buses of {}", depot.name), buses(depot));
    }
}

fn compare_with_agency(answer: &mut Answer, problem: &Problem, plan: &Plan) {
    let agency = problem.agency();
    answer.key("agency", &agency);
    let Some(agency) = agency else { return };
    answer.warn(agency.explain_excess(plan.blocks().len(), problem));
    if agency.trips_without_block == 0 {
        answer.fact("Agency's buses out at once", agency.at_once);
    } else {
        let covered = problem.timetable().trips().len() - agency.trips_without_block;
        answer.remark(format!(
            "The agency's own blocks have {} buses out at once, but cover only {covered} of the trips.",
            agency.at_once
        ));
    }
}

fn unplanned(day: &Day, plan: &Plan) -> Table {
    let mut table = Table::new(["trip_id", "reason"]);
    for trip in plan.dropped_trips().iter().map(|&trip| &day.timetable.trips()[trip]) {
        table.row([
            Cell::exact(&trip.id),
            Cell::text(format!("the fleet has no bus for it at {}", trip.start)),
        ]);
    }
    day.unusable
        .iter()
        .for_each(|trip| _ = table.row([Cell::exact(&trip.trip_id), Cell::text(&trip.reason)]));
    table
}
