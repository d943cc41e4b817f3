//! `stop_times.txt`, streamed into 32 bytes for each row of a selected trip.

use std::collections::BTreeSet;

use or_core::input::{Field, InputError, Row, Rows};
use rustc_hash::FxHashSet;

use super::archive::Archive;
use super::calls::{self, UNKNOWN_STOP, Visit};
use super::faults::{Faults, Reach};
use super::stops::Stops;
use super::trips::{Template, Trips, time};
use crate::time::{DAY, HOUR};
use crate::timetable::some_of;

/// The columns of the file. On-demand service has windows in place of times, and zones in place of stops.
struct Fields {
    trip: Field,
    sequence: Field,
    stop: Field,
    arrival: Field,
    departure: Field,
    distance: Field,
    on_demand: [Field; 3],
}

impl Fields {
    fn of(rows: &Rows<'_>) -> Result<Self, InputError> {
        const ON_DEMAND: [&str; 3] = ["start_pickup_drop_off_window", "location_id", "location_group_id"];
        let has_zones = ON_DEMAND.iter().any(|name| rows.field(name).is_ok());
        let field = |name: &'static str| if has_zones { rows.optional_field(name) } else { rows.field(name) };
        let [window, zone, group] = ON_DEMAND.map(|name| rows.optional_field(name));
        Ok(Self {
            trip: rows.field("trip_id")?,
            sequence: rows.field("stop_sequence")?,
            stop: field("stop_id")?,
            arrival: field("arrival_time")?,
            departure: field("departure_time")?,
            distance: rows.optional_field("shape_dist_traveled")?,
            on_demand: [window?, zone?, group?],
        })
    }

    fn visit(&self, row: &Row<'_>, stops: &Stops) -> Result<Visit, InputError> {
        let [arrives, leaves] = [self.arrival, self.departure]
            .map(|field| (!row.text(field).is_empty()).then(|| time(row, field)).transpose());
        let (arrives, leaves) = (arrives?, leaves?);
        Ok(Visit {
            sequence: row.count(self.sequence)?,
            line: row.line() as u32,
            stop: stops.index(row.text(self.stop)).unwrap_or(UNKNOWN_STOP),
            times: arrives.or(leaves).zip(leaves.or(arrives)),
            distance: row.text(self.distance).parse().unwrap_or(f32::NAN),
            is_on_demand: self.on_demand.iter().any(|&field| !row.text(field).is_empty()),
        })
    }
}

pub(super) fn read(
    archive: &mut Archive,
    trips: &mut Trips,
    stops: &mut Stops,
    faults: &mut Faults,
) -> Result<(), InputError> {
    let mut visits: Vec<Vec<Visit>> = vec![Vec::new(); trips.templates.len()];
    let mut strangers = BTreeSet::new();
    let file = archive.required("stop_times.txt", &["trip_id", "stop_sequence"], |rows| {
        let fields = Fields::of(rows)?;
        while let Some(row) = rows.next_row()? {
            let known = trips.index(row.text(fields.trip));
            strangers.extend(known.is_none().then(|| row.text(fields.trip).to_owned()));
            let Some(trip) = known.flatten() else { continue };
            match fields.visit(&row, stops) {
                Ok(visit) => visits[trip].push(visit),
                Err(error) => faults.add(error, trips.templates[trip].reach()),
            }
        }
        Ok(rows.name().to_owned())
    })?;
    if !strangers.is_empty() {
        let skipped =
            format!("{file}: rows were skipped for trips that trips.txt lacks: {}", some_of(strangers));
        archive.warnings.push(skipped);
    }

    let (mut terminals, mut overnight) = (FxHashSet::default(), Vec::new());
    for (template, mut visits) in trips.templates.iter_mut().zip(visits) {
        put_in_order(&file, template, &mut visits, faults);
        overnight.extend(pass_midnight(&mut visits).then(|| template.trip.id.clone()));
        for terminal in [visits.first(), visits.last()].into_iter().flatten() {
            terminals.insert(terminal.stop);
            stops
                .doubt(terminal.stop)
                .into_iter()
                .for_each(|doubt| faults.add(doubt.clone(), template.reach()));
        }
        if template.fault.is_none() {
            template.fault = fill(template, &visits, stops).err();
        }
    }
    if !overnight.is_empty() {
        let reading = "times that fall back at midnight were read on past it, as 00:20 for 24:20";
        archive.warnings.push(format!("{file}: {reading}, in these trips: {}", some_of(overnight)));
    }
    stops.report(&terminals, archive, faults);
    Ok(())
}

/// Sorts the visits, and drops a row that is repeated exactly. Any other repeat of a sequence is a fault.
fn put_in_order(file: &str, template: &Template, visits: &mut Vec<Visit>, faults: &mut Faults) {
    visits.sort_by_key(|visit| visit.sequence);
    visits.dedup_by(|later, first| {
        if later.sequence == first.sequence {
            let message = format!(
                "trip {:?} already has stop_sequence {} on line {}",
                template.trip.id, first.sequence, first.line
            );
            let error =
                InputError::new(file, message).at_line(later.line as usize).in_column("stop_sequence");
            let is_same = (later.stop, later.times) == (first.stop, first.times);
            faults.add(error, if is_same { Reach::Nothing } else { template.reach() });
        }
        later.sequence == first.sequence
    });
}

/// Adds a day to the times that were written by the clock after midnight. True if there were any.
fn pass_midnight(visits: &mut [Visit]) -> bool {
    /// A time that falls back by less is a mistake, and no trip runs this long between two stops.
    const LEAST_FALL: i32 = 18 * HOUR;
    let (mut latest, mut has_passed) = (None, false);
    for time in visits
        .iter_mut()
        .flat_map(|visit| &mut visit.times)
        .flat_map(|(arrival, departure)| [arrival, departure])
    {
        if latest.is_some_and(|latest| (LEAST_FALL..=DAY).contains(&(latest - *time))) {
            (*time, has_passed) = (*time + DAY, true);
        }
        latest = Some(*time);
    }
    has_passed
}

/// Gives the trip its terminals, times and calls, or says why it cannot have them.
fn fill(template: &mut Template, visits: &[Visit], stops: &mut Stops) -> Result<(), String> {
    const ON_DEMAND: &str = "is on demand (GTFS-Flex), with no timetable to plan";
    if visits.iter().all(|visit| visit.is_on_demand) && !visits.is_empty() {
        return Err(ON_DEMAND.to_owned());
    }
    let [first, .., last] = visits else {
        return Err(format!("has {} stop(s) in stop_times.txt", visits.len()));
    };
    let terminal = |visit: &Visit| match (stops.all.get(visit.stop as usize), visit.times) {
        (Some(stop), Some(times)) => Ok((stop.id.clone(), times)),
        _ if visit.is_on_demand => {
            Err(format!("{ON_DEMAND} at its terminal (stop_times.txt, line {})", visit.line))
        }
        (None, _) => {
            Err(format!("has a terminal that stops.txt lacks (stop_times.txt, line {})", visit.line))
        }
        (_, None) => Err(format!("has no time at a terminal (stop_times.txt, line {})", visit.line)),
    };
    let (trip, (from, (waits_from, start)), (to, (end, waits_until))) =
        (&mut template.trip, terminal(first)?, terminal(last)?);
    (trip.from, trip.start, trip.to, trip.end) = (from, start, to, end);
    (trip.dwell_before, trip.dwell_after) = ((start - waits_from).max(0), (waits_until - end).max(0));
    if let Some(fault) = trip.time_fault() {
        return Err(fault);
    }
    let known = || visits.iter().map(|visit| visit.stop).filter(|&stop| stop != UNKNOWN_STOP);
    stops.locate_terminal(known());
    stops.locate_terminal(known().rev());
    trip.calls = calls::along(visits, start, end - start, &stops.all);
    Ok(())
}
