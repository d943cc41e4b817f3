//! Blocks against duties: each movement has exactly one driver, and drivers change only where they may.

use std::collections::BTreeMap;

use super::{Record, Subject};
use crate::blocks::{Block, Movement};
use crate::duties::{Agreement, Judge};
use crate::time::from_minutes;
use crate::week::{Activity, ActivityKind, Day, Duty, Problem};
use crate::{Id, Seconds};

pub const DRIVER: &str = "driver";
pub const DRIVE: &str = "drive";

/// One drive row, by its place in its duty.
#[derive(Clone, Copy)]
struct Drive<'a> {
    duty: &'a Duty,
    position: usize,
    trip: Option<usize>,
    row: &'a Activity,
}

pub fn check<A: Agreement>(problem: &Problem<A>, index: usize, day: &Day, record: &mut Record<'_>) {
    let mut drives: BTreeMap<&Id, Vec<Drive<'_>>> = BTreeMap::new();
    for duty in &day.duties {
        for (position, row) in duty.activities.iter().enumerate() {
            if let ActivityKind::Drive { block, trip } = &row.kind {
                drives.entry(block).or_default().push(Drive { duty, position, trip: *trip, row });
            }
        }
    }
    let mut spare = Vec::new();
    for block in &day.blocks {
        let mut own = drives.remove(&block.name).unwrap_or_default();
        let mut last: Option<Drive<'_>> = None;
        for leg in &block.movements {
            let trip = leg.trip().and_then(|trip| problem.days()[index].trips().get(trip));
            record.judge(
                || Subject::Movement {
                    block: block.name.clone(),
                    start: leg.start,
                    trip_id: trip.map(|trip| trip.id.clone()),
                },
                |judge| {
                    let (mut place, mut time, mut is_started) = (&leg.from, leg.start, false);
                    while !is_started || time < leg.end {
                        let fits = |drive: &Drive<'_>| {
                            let (row, is_instant) = (drive.row, leg.duration() == 0);
                            let ends_well = if row.end < leg.end {
                                is_call(problem, index, leg, row)
                            } else {
                                (&row.to, row.end) == (&leg.to, leg.end)
                            };
                            row.start == time
                                && (row.from == *place || last.is_none())
                                && drive.trip == leg.trip()
                                && (row.end > time || is_instant)
                                && ends_well
                        };
                        is_started = true;
                        let Some(drive) = own.iter().position(fits).map(|found| own.swap_remove(found))
                        else {
                            judge.require(DRIVER, leg.duration() <= 0, || format!("is missing from {time}"));
                            // Part of a trip may still be driven further on.
                            let later = own
                                .iter()
                                .map(|drive| drive.row)
                                .filter(|row| time < row.start && row.start < leg.end);
                            (last, time) = (None, later.map(|row| row.start).min().unwrap_or(leg.end));
                            continue;
                        };
                        if let Some(last) = last.replace(drive) {
                            check_relief(problem, index, block, leg, [last, drive], judge);
                        }
                        (place, time) = (&drive.row.to, drive.row.end);
                    }
                },
            );
        }
        spare.extend(own);
    }
    for drive in spare.into_iter().chain(drives.into_values().flatten()) {
        record.judge(
            || Subject::Duty { duty: drive.duty.name.clone() },
            |judge| {
                judge.require(DRIVE, false, || {
                    format!("at {} is no movement of its block, or has another driver", drive.row.start)
                });
            },
        );
    }
}

/// Whether `row` ends at a stop along the trip of `leg`, when the bus is there.
fn is_call<A: Agreement>(problem: &Problem<A>, day: usize, leg: &Movement, row: &Activity) -> bool {
    let trip = leg.trip().and_then(|trip| problem.days()[day].trips().get(trip));
    trip.is_some_and(|trip| {
        let offset = row.end - trip.start;
        trip.calls.iter().any(|call| call.stop == row.to && (call.window.0..=call.window.1).contains(&offset))
    })
}

/// Tests the stand between two drives of one bus, the second of which is on `leg`.
fn check_relief<A: Agreement>(
    problem: &Problem<A>,
    day: usize,
    block: &Block,
    leg: &Movement,
    [last, next]: [Drive<'_>; 2],
    judge: &mut Judge,
) {
    let (place, stays) =
        (&next.row.from, std::ptr::eq(last.duty, next.duty) && last.position + 1 == next.position);
    if stays || problem.geography().is_depot(place) {
        return;
    }
    let cutter = problem.cutter(day, block.depot().unwrap_or(place));
    let is_forced = next.row.start > leg.start && !cutter.leg_fits(leg);
    judge.require("relief point", cutter.is_relief_point(place) || is_forced, || {
        format!("is needed at {}, where the driver leaves the bus", problem.geography().name(place))
    });
    let leaves = last.duty.activities.get(last.position + 1).map_or(last.row.end, |row| row.start);
    let arrives =
        next.position.checked_sub(1).map_or(next.row.start, |before| next.duty.activities[before].end);
    let unattended: Seconds = arrives.min(next.row.start) - leaves.max(last.row.end);
    judge.at_most(
        "time without a driver",
        unattended,
        from_minutes(problem.rules().duties.max_unattended_minutes),
    );
}
