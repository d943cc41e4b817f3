//! Copies of the trips that cannot keep their own id.

use std::collections::BTreeSet;

use or_core::input::{Date, InputError, parse_clock, parse_date};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Export, stamp};
use crate::gtfs::Feed;
use crate::gtfs::archive::Archive;
use crate::time::{DAY, HOUR};
use crate::timetable::some_of;
use crate::week::Plan;
use crate::{Id, Seconds, Time, Timetable};

/// A trip that stands for one run of another.
pub struct TripCopy {
    pub id: String,
    pub service: String,
    pub block: String,
    /// When `stop_times.txt` starts its original.
    pub original_start: Time,
    /// How much later it runs than the times in `stop_times.txt`.
    pub shift: Seconds,
}

impl TripCopy {
    /// The copy's time for one that `stop_times.txt` gives its original. It may be negative.
    fn time(&self, written: Seconds) -> Seconds {
        /// No trip dwells this long, so a time that far before its start is one after midnight.
        const WRAP: Seconds = 6 * HOUR;
        let has_wrapped = written < self.original_start.seconds() - WRAP;
        written + self.shift + if has_wrapped { DAY } else { 0 }
    }
}

/// The trips that must be copied, with the start that `stop_times.txt` gives them.
pub fn originals<'a>(
    feed: &'a Feed,
    days: &[Timetable; 7],
    plan: &Plan,
    week: &[Date; 7],
) -> FxHashMap<&'a Id, Time> {
    let mut blocks: FxHashMap<&Id, BTreeSet<Option<&Id>>> = FxHashMap::default();
    for (day, timetable) in plan.days.iter().zip(days) {
        let block_of: FxHashMap<usize, &Id> =
            day.blocks.iter().flat_map(|block| block.trips().map(|trip| (trip, &block.name))).collect();
        for (index, trip) in timetable.trips().iter().enumerate() {
            blocks.entry(&trip.id).or_default().insert(block_of.get(&index).copied());
        }
    }
    let planned = || feed.templates.iter().filter_map(|it| Some((it, blocks.get(&it.trip.id)?.len())));
    let mut amended: FxHashMap<usize, usize> = FxHashMap::default();
    for (template, _) in planned().filter(|(it, blocks)| *blocks == 1 && !it.has_frequencies()) {
        *amended.entry(template.service).or_default() += 1;
    }
    let clashing = clashing_services(feed, week, amended);
    let copied = planned()
        .filter(|(it, blocks)| *blocks > 1 || it.has_frequencies() || clashing.contains(&it.service));
    copied.map(|(template, _)| (&template.trip.id, template.trip.start)).collect()
}

/// Our blocks are sound only among services that run together on a day of the week. Where another
/// date brings others together, this chooses which give way. `amended` has the number of trips of
/// each service that would carry our blocks.
fn clashing_services(
    feed: &Feed,
    week: &[Date; 7],
    mut amended: FxHashMap<usize, usize>,
) -> FxHashSet<usize> {
    let planned = week.map(|date| feed.calendar.active(date));
    let mut clashing = FxHashSet::default();
    for date in feed.calendar.telling_dates() {
        let active = feed.calendar.active(date);
        let kept = |day: &&Vec<bool>| {
            amended.iter().filter(|(it, _)| active[**it] && day[**it]).map(|(_, trips)| trips).sum::<usize>()
        };
        let Some(nearest) = planned.iter().max_by_key(kept) else { continue };
        clashing.extend(
            amended
                .extract_if(|&service, _| active[service] && !nearest[service])
                .map(|(service, _)| service),
        );
    }
    clashing
}

/// Writes the copies with every column of their originals, and moves those out of the week.
pub fn write(
    export: &mut Export,
    copies: &FxHashMap<Id, Vec<TripCopy>>,
    week: &[Date; 7],
    tag: &str,
    archive: &mut Archive,
) -> Result<(), InputError> {
    let (other, mut moved) = (|service: &str| format!("{service}-{tag}-other"), BTreeSet::new());
    each_row(archive, "trips.txt", "trip_id", |id, cells| {
        let Some(copies) = copies.get(id) else { return };
        let service = cell(cells, "service_id");
        moved.insert(service.to_owned());
        export.add("trips_supplement.txt", [("trip_id", &id), ("service_id", &other(service))]);
        for copy in copies {
            let own = [("trip_id", &copy.id), ("service_id", &copy.service), ("block_id", &copy.block)];
            export.add_amended(
                "trips_supplement.txt",
                cells,
                own.map(|(column, cell)| (column, cell.clone())),
            );
        }
    })?;
    if moved.is_empty() {
        return Ok(());
    }
    write_calls(export, copies, archive)?;
    warn_of_transfers(export, copies, archive);
    for (file, supplement) in
        [("calendar.txt", "calendar_supplement.txt"), ("calendar_dates.txt", "calendar_dates_supplement.txt")]
    {
        each_row(archive, file, "service_id", |id, cells| {
            if moved.contains(id) && !parse_date(cell(cells, "date")).is_some_and(|date| week.contains(&date))
            {
                export.add_amended(supplement, cells, [("service_id", other(id))]);
            }
        })?;
    }
    for (service, date) in moved.iter().flat_map(|service| week.iter().map(move |&date| (service, date))) {
        export.add(
            "calendar_dates_supplement.txt",
            [("service_id", &other(service)), ("date", &stamp(date)), ("exception_type", &2)],
        );
    }
    Ok(())
}

fn write_calls(
    export: &mut Export,
    copies: &FxHashMap<Id, Vec<TripCopy>>,
    archive: &mut Archive,
) -> Result<(), InputError> {
    let (mut written, mut shortened) = (FxHashSet::default(), BTreeSet::new());
    each_row(archive, "stop_times.txt", "trip_id", |id, cells| {
        // A row that the feed repeats is copied once.
        let sequence = cell(cells, "stop_sequence").parse::<u64>().ok();
        let Some((id, copies)) = copies.get_key_value(id).filter(|(id, _)| written.insert((*id, sequence)))
        else {
            return;
        };
        for copy in copies {
            let columns = ["arrival_time", "departure_time"];
            let times = columns.map(|column| parse_clock(cell(cells, column)).map(|at| copy.time(at)));
            shortened.extend(times.iter().flatten().any(|&time| time < 0).then_some(id));
            let [arrival, departure] = times
                .map(|time| time.map(|time| Time::from_seconds(time.max(0)).to_string()).unwrap_or_default());
            let own = [("trip_id", copy.id.clone()), (columns[0], arrival), (columns[1], departure)];
            export.add_amended("stop_times_supplement.txt", cells, own);
        }
    })?;
    export.warnings.extend((!shortened.is_empty()).then(|| {
        format!("GTFS has no time before 00:00, so in the TODS export a run of these trips dwells less at its first stop: {}", some_of(shortened))
    }));
    Ok(())
}

/// TODS cannot amend `transfers.txt`, so a transfer that names a trip does not hold for its copies.
fn warn_of_transfers(export: &mut Export, copies: &FxHashMap<Id, Vec<TripCopy>>, archive: &mut Archive) {
    let mut named = BTreeSet::new();
    // Nothing in the export depends on this file, so one that cannot be read is no reason to fail.
    let _unreadable = each_row(archive, "transfers.txt", "transfer_type", |_, cells| {
        let trips = ["from_trip_id", "to_trip_id"].map(|column| copies.get_key_value(cell(cells, column)));
        named.extend(trips.into_iter().flatten().map(|(id, _)| id));
    });
    export.warnings.extend((!named.is_empty()).then(|| {
        format!("the TODS export runs these trips under new ids, which the feed's transfers.txt does not name: {}", some_of(named))
    }));
}

/// Passes each row's `key`, and all its cells with their columns, to `visit`.
fn each_row(
    archive: &mut Archive,
    file: &str,
    key: &'static str,
    mut visit: impl FnMut(&str, &[(&str, &str)]),
) -> Result<(), InputError> {
    let read = archive.optional(file, &[key], |rows| {
        let (key, columns) = (rows.field(key)?, rows.headers().to_vec());
        while let Some(row) = rows.next_row()? {
            visit(row.text(key), &columns.iter().map(String::as_str).zip(row.cells()).collect::<Vec<_>>());
        }
        Ok(())
    });
    read.map(drop)
}

fn cell<'a>(cells: &[(&str, &'a str)], column: &str) -> &'a str {
    cells.iter().find(|cell| cell.0.eq_ignore_ascii_case(column)).map_or("", |cell| cell.1)
}
