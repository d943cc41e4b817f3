//! The charts of one day's blocks.

use std::collections::BTreeSet;

use report::{Axis, Chart, Colour, Gantt, Page, Span, clock};
use transit::blocks::{Block, Movement, MovementKind};
use transit::{Geography, Id, Time, Timetable, overlap_profile};

pub fn draw(page: &mut Page, blocks: &[Block], timetable: &Timetable, geography: &Geography) {
    page.heading("Buses through the day")
        .figure(&in_service(blocks, timetable), "Buses in service by time of day");
    page.heading("Blocks").figure(
        &gantt(blocks, timetable, geography),
        "One row for each bus. Rest the pointer on a bar for its stops and times.",
    );
}

pub fn in_service(blocks: &[Block], timetable: &Timetable) -> Chart {
    let profile = |spans: Vec<(Time, Time)>| {
        overlap_profile(spans).into_iter().map(|(time, count)| (at(time), count as f64))
    };
    let chart = Chart::new(Axis::clock("Time of day"), Axis::linear("Buses").including(0.0))
        .steps("Out of the depot", profile(blocks.iter().flat_map(Block::outings).collect()))
        .steps("On a trip", profile(timetable.trips().iter().map(|trip| (trip.start, trip.end)).collect()));
    match timetable.agency_blocks() {
        spans if spans.is_empty() => chart,
        spans => chart.steps("In the agency's own blocks", profile(spans)),
    }
}

pub fn gantt(blocks: &[Block], timetable: &Timetable, geography: &Geography) -> Gantt {
    let mut gantt = Gantt::new(Axis::clock("Time of day"));
    let painter = Painter::new(timetable, geography);
    painter.explain(&mut gantt);
    for block in blocks {
        gantt.row(
            &*block.name,
            block
                .movements
                .iter()
                .filter(|m| m.duration() > 0 || m.trip().is_some())
                .map(|m| painter.span(m)),
        );
    }
    gantt
}

/// Draws movements, with one colour for each line.
pub struct Painter<'a> {
    timetable: &'a Timetable,
    geography: &'a Geography,
    lines: Vec<&'a str>,
}

impl<'a> Painter<'a> {
    pub fn new(timetable: &'a Timetable, geography: &'a Geography) -> Self {
        let lines: BTreeSet<&str> = timetable.trips().iter().map(|trip| &*trip.line).collect();
        Self { timetable, geography, lines: lines.into_iter().collect() }
    }

    pub fn explain(&self, gantt: &mut Gantt) {
        gantt.key("Trip, coloured and numbered by line", Colour::series(0));
        gantt.key("Deadhead", Colour::DARK).key("To or from the depot", Colour::GREY);
    }

    pub fn span(&self, leg: &Movement) -> Span {
        let colour = if leg.kind == MovementKind::Deadhead { Colour::DARK } else { Colour::GREY };
        self.journey(
            leg.trip(),
            (&leg.kind.to_string(), colour),
            [(&leg.from, leg.start), (&leg.to, leg.end)],
        )
    }

    /// A trip, or else a thin bar with this name and colour.
    pub fn journey(
        &self,
        trip: Option<usize>,
        (kind, colour): (&str, Colour),
        ends: [(&Id, Time); 2],
    ) -> Span {
        let [(from, start), (to, end)] = ends.map(|(stop, time)| (self.geography.name(stop), at(time)));
        let journey = format!("{} {from} to {} {to}", clock(start), clock(end));
        match trip.and_then(|trip| self.timetable.trips().get(trip)) {
            Some(trip) => {
                let colour = Colour::series(self.lines.binary_search(&&*trip.line).unwrap_or(0));
                let line = if trip.line.is_empty() { String::new() } else { format!("Line {}, ", trip.line) };
                Span::new(start, end, colour)
                    .label(&*trip.line)
                    .detail(format!("{line}trip {}: {journey}", trip.id))
            }
            None => Span::new(start, end, colour).thin().detail(format!("{kind}: {journey}")),
        }
    }
}

pub fn at(time: Time) -> f64 {
    time.seconds().into()
}
