//! The work that a week's plan leaves undone, and what to do about it.

use report::{Cell, Table, clock, fixed};
use schemars::JsonSchema;
use serde::Serialize;
use transit::Time;
use transit::service::Week;
use transit::week::{Audit, Outcome, Problem, Subject, Uncovered};

use super::wording::reason;

/// Work without a driver, or a trip without a bus. What it does not have is empty.
#[derive(Debug, Clone, PartialEq, Default, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Unplanned {
    /// Its day.
    pub date: String,
    /// Its bus.
    pub block: String,
    /// Its trips, with spaces between.
    pub trip_id: String,
    /// The name of the stop where it starts.
    pub from: String,
    /// That of the stop where it ends.
    pub to: String,
    /// When it starts.
    pub start: String,
    /// When it ends.
    pub end: String,
    /// Why it is not planned.
    pub reason: String,
}

/// A rule that the work which was kept from an earlier plan breaks.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct KeptFault {
    /// Its day, or empty if it is about a whole week.
    pub date: String,
    /// The block, duty, trip or driver.
    pub about: Subject,
    /// The same in words.
    pub subject: String,
    /// The rule, and how it is broken.
    pub broken_rule: String,
}

pub(super) fn unplanned(week: &Week, problem: &Problem, outcome: &Outcome) -> Vec<Unplanned> {
    let journey = |day: usize, (from, start): (&str, Time), (to, end): (&str, Time)| Unplanned {
        date: week.dates[day].to_string(),
        from: problem.geography().name(from).to_owned(),
        to: problem.geography().name(to).to_owned(),
        start: clock(start.seconds().into()),
        end: clock(end.seconds().into()),
        ..Unplanned::default()
    };
    let mut rows = Vec::new();
    for work in &outcome.uncovered {
        let (first, last) = (&work.legs[0], &work.legs[work.legs.len() - 1]);
        let trips: Vec<&str> =
            work.legs.iter().filter_map(|leg| Some(&*week.days[work.day].trips()[leg.trip()?].id)).collect();
        rows.push(Unplanned {
            block: work.block.to_string(),
            trip_id: trips.join(" "),
            reason: reason(&work.breaches),
            ..journey(work.day, (&first.from, first.start), (&last.to, last.end))
        });
    }
    for (day, trip) in outcome.dropped.iter().map(|&(day, trip)| (day, &week.days[day].trips()[trip])) {
        rows.push(Unplanned {
            trip_id: trip.id.to_string(),
            reason: "the fleet has no bus for it".to_owned(),
            ..journey(day, (&trip.from, trip.start), (&trip.to, trip.end))
        });
    }
    rows.extend(week.unusable.iter().map(|(day, trip)| Unplanned {
        date: week.dates[*day].to_string(),
        trip_id: trip.trip_id.to_string(),
        reason: trip.reason.to_string(),
        ..Unplanned::default()
    }));
    rows
}

pub(super) fn unplanned_table(rows: &[Unplanned]) -> Table {
    let mut table = Table::new(["date", "block", "trip_id", "from", "to", "start", "end", "reason"]);
    for Unplanned { date, block, trip_id, from, to, start, end, reason } in rows {
        let (ids, places, times) = ([date, block, trip_id], [from, to], [start, end]);
        let cells =
            ids.map(Cell::exact).into_iter().chain(places.map(Cell::text)).chain(times.map(Cell::exact));
        table.row(cells.chain([Cell::text(reason)]));
    }
    table
}

/// The findings other than work without a bus or driver, which is listed with its cause.
pub(super) fn kept_faults(week: &Week, audit: &Audit) -> Vec<KeptFault> {
    let findings = audit.findings.iter().filter(|finding| !finding.is_unplanned_work());
    let faults = findings.map(|finding| KeptFault {
        date: finding.day.map(|day| week.dates[day].to_string()).unwrap_or_default(),
        about: finding.about.clone(),
        subject: finding.subject.clone(),
        broken_rule: finding.breach.to_string(),
    });
    faults.collect()
}

pub(super) fn fault_table(faults: &[KeptFault]) -> Table {
    let mut table = Table::new(["date", "subject", "broken_rule"]);
    for fault in faults {
        table.row([Cell::exact(&fault.date), Cell::text(&fault.subject), Cell::text(&fault.broken_rule)]);
    }
    table
}

/// How the rules might give the `uncovered` work a driver, if there is any.
pub(super) fn advice(problem: &Problem, uncovered: &[Uncovered]) -> Option<String> {
    /// Work this many seconds from every depot is blamed on the distance.
    const FAR: i32 = 3600;
    let geography = problem.geography();
    let way_out = |stop: &str| {
        geography.depots().iter().filter_map(|depot| geography.travel_time(&depot.id, stop)).min()
    };
    let stops = uncovered.iter().flat_map(|work| &work.legs).flat_map(|leg| [&*leg.from, &*leg.to]);
    let (time, farthest) = stops.map(|stop| (way_out(stop).unwrap_or(0), stop)).max()?;
    Some(if time > FAR {
        format!(
            "Some work without a driver is {} hours from the nearest depot, at {} (stop {farthest}). In the rules file, add \
             depots near such places, or raise the deadhead speed, travel.speed_kmh, from {}.",
            fixed(f64::from(time) / 3600.0, 1),
            geography.name(farthest),
            problem.rules().travel.speed_kmh
        )
    } else {
        "Some work has no driver. In the rules file, add relief points or ease the rules that are named."
            .into()
    })
}
