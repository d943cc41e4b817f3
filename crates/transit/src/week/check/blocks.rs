//! The rules for buses.

use rustc_hash::FxHashMap;

use super::{Record, Row, Subject, check_rows};
use crate::blocks::{Block, Movement};
use crate::duties::{Agreement, Judge};
use crate::time::from_minutes;
use crate::turn::{Links, shares_dwell};
use crate::week::Problem;
use crate::{Seconds, Trip};

pub const BUS: &str = "bus";
pub const TRIP: &str = "trip";
pub const DEPOT: &str = "depot of the bus";

pub fn check<A: Agreement>(problem: &Problem<A>, day: usize, blocks: &[Block], record: &mut Record<'_>) {
    let (trips, rules) = (problem.days()[day].trips(), problem.rules());
    let mut runs = vec![0; trips.len()];
    let links: FxHashMap<usize, usize> =
        Links::of(trips, problem.geography(), rules).kept.into_iter().collect();
    for block in blocks {
        record.judge(
            || Subject::Block { block: block.name.clone() },
            |judge| {
                check_block(problem, trips, block, &links, judge);
                check_turns(trips, block, &links, judge);
            },
        );
        block.trips().filter(|&trip| trip < trips.len()).for_each(|trip| runs[trip] += 1);
    }
    for (trip, runs) in trips.iter().zip(runs) {
        record.judge(
            || Subject::Trip { trip_id: trip.id.clone(), start: Some(trip.start) },
            |judge| {
                judge.require(BUS, runs > 0, || "is missing".into());
                judge.require(TRIP, runs < 2, || format!("is run {runs} times"));
            },
        );
    }
    let limit = |most: Option<usize>| most.map_or(u32::MAX, |most| most.min(u32::MAX as usize) as u32);
    record.judge(
        || Subject::Fleet,
        |judge| judge.count("number of buses", blocks.len() as u32, limit(rules.blocks.fleet)),
    );
    for depot in &rules.depots {
        let own = blocks.iter().filter(|block| block.depot().is_some_and(|id| **id == depot.id)).count();
        record.judge(
            || Subject::Depot { depot: depot.id.as_str().into() },
            |judge| judge.count("number of buses", own as u32, limit(depot.capacity)),
        );
    }
    let ids =
        |block: &Block| block.trips().filter_map(|trip| Some(&*trips.get(trip)?.id)).collect::<Vec<_>>();
    let chains: Vec<Vec<&str>> =
        blocks.iter().filter(|_| !rules.blocks.forced_links.is_empty()).map(ids).collect();
    let next: FxHashMap<&str, Option<&str>> = chains
        .iter()
        .flat_map(|ids| ids.iter().enumerate().map(|(at, &id)| (id, ids.get(at + 1).copied())))
        .collect();
    for (before, after) in rules.blocks.forced_links.iter().filter(|link| next.contains_key(&*link.1)) {
        let is_kept = next.get(&**before).is_none_or(|next| *next == Some(after));
        record.judge(
            || Subject::Trip { trip_id: before.as_str().into(), start: None },
            |judge| judge.require("forced link", is_kept, || format!("to {after} is broken")),
        );
    }
}

/// Tests what the timetable asks of one bus: the dwell at terminals, one mode, and its linked trips.
fn check_turns(trips: &[Trip], block: &Block, links: &FxHashMap<usize, usize>, judge: &mut Judge) {
    let trip = |leg: &Movement| leg.trip().and_then(|trip| trips.get(trip));
    for pair in block.movements.windows(2) {
        let (first, second, stand) = (trip(&pair[0]), trip(&pair[1]), pair[1].start - pair[0].end);
        let is_shared = first.zip(second).is_some_and(|(first, second)| shares_dwell(first, second));
        let before = second.filter(|_| !is_shared).map_or(0, |trip| trip.dwell_before);
        judge.at_least("dwell", stand.max(0), first.map_or(0, |trip| trip.dwell_after) + before);
    }
    let own: Vec<usize> = block.trips().filter(|&trip| trip < trips.len()).collect();
    for (position, &index) in own.iter().enumerate() {
        let (first, trip) = (&trips[own[0]], &trips[index]);
        judge.require("mode", trip.mode == first.mode, || {
            format!("changes from {} to {} at {}", first.mode, trip.mode, trip.start)
        });
        if let Some(&next) = links.get(&index) {
            judge.require("linked trip", own.get(position + 1) == Some(&next), || {
                format!("{} must follow {}", trips[next].id, trip.id)
            });
        }
    }
}

fn check_block<A: Agreement>(
    problem: &Problem<A>,
    trips: &[Trip],
    block: &Block,
    links: &FxHashMap<usize, usize>,
    judge: &mut Judge,
) {
    let (geography, rules) = (problem.geography(), problem.rules());
    let rows = block.movements.iter().map(|leg| Row {
        from: (&leg.from, leg.start),
        to: (&leg.to, leg.end),
        is_free_running: leg.trip().is_none(),
    });
    check_rows(rows, geography, judge);
    let is_home = block.depot().is_some_and(|depot| {
        geography.is_depot(depot) && block.movements.last().is_some_and(|last| last.to == *depot)
    });
    judge.require(DEPOT, is_home, || "must be where it starts and ends".into());

    let depot = rules.depots.iter().find(|depot| block.depot().is_some_and(|id| **id == depot.id));
    // The time for which the bus has stood since its last trip.
    let (mut standing, mut before): (Option<Seconds>, Option<&Movement>) = (None, None);
    let mut linked = None;
    for leg in &block.movements {
        let stand = before.replace(leg).map_or(0, |before| leg.start - before.end);
        standing = standing.map(|standing| standing.saturating_add(stand));
        let Some(trip) = leg.trip().map(|trip| trips.get(trip)) else { continue };
        let is_same = |trip: &Trip| {
            (&trip.from, trip.start, &trip.to, trip.end) == (&leg.from, leg.start, &leg.to, leg.end)
        };
        judge.require(TRIP, trip.is_some_and(is_same), || {
            format!("at {} is not in the day's timetable as written", leg.start)
        });
        let may_run = depot.zip(trip).is_none_or(|(depot, trip)| depot.may_run(trip, &rules.depots));
        judge.require("route or vehicle type", may_run, || {
            format!("of the trip at {} is not for this depot", leg.start)
        });
        let is_linked = std::mem::replace(&mut linked, leg.trip().and_then(|trip| links.get(&trip).copied()))
            == leg.trip();
        if let Some(standing) = standing.replace(0).filter(|_| !is_linked) {
            judge.at_least("layover", standing.max(0), from_minutes(rules.blocks.layover_minutes));
        }
    }
}
