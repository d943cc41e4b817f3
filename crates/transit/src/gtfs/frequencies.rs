//! `frequencies.txt`: trips that run again and again.

use std::collections::BTreeSet;

use or_core::input::InputError;

use super::archive::Archive;
use super::faults::{Faults, Reach};
use super::trips::{Template, Trips, time};
use crate::Time;
use crate::timetable::some_of;

#[derive(Clone, Copy)]
pub(super) struct Frequency {
    start: Time,
    end: Time,
    headway: usize,
    line: usize,
}

impl Frequency {
    pub fn starts(&self) -> impl ExactSizeIterator<Item = Time> + DoubleEndedIterator + use<> {
        (self.start.seconds()..self.end.seconds()).step_by(self.headway).map(Time::from_seconds)
    }
}

pub(super) fn read(archive: &mut Archive, trips: &mut Trips, faults: &mut Faults) -> Result<(), InputError> {
    let mut idle = BTreeSet::new();
    let file = archive.optional(
        "frequencies.txt",
        &["trip_id", "start_time", "end_time", "headway_secs"],
        |rows| {
            let (id, start, end) =
                (rows.field("trip_id")?, rows.field("start_time")?, rows.field("end_time")?);
            let every = rows.field("headway_secs")?;
            while let Some(row) = rows.next_row()? {
                let known = trips.index(row.text(id));
                idle.extend(known.is_none().then(|| row.text(id).to_owned()));
                let Some(template) = known.flatten().map(|index| &mut trips.templates[index]) else {
                    continue;
                };
                let parse = || {
                    let is_headway = |_| row.count(every).ok().filter(|&headway| headway > 0);
                    let headway = row.parse(every, "a number of seconds above 0", is_headway)? as usize;
                    Ok(Frequency {
                        start: time(&row, start)?,
                        end: time(&row, end)?,
                        headway,
                        line: row.line(),
                    })
                };
                let Ok(frequency) = parse().map_err(|error| faults.add(error, template.reach())) else {
                    continue;
                };
                if frequency.end < frequency.start {
                    let (start, end) = (frequency.start, frequency.end);
                    template
                        .fault
                        .get_or_insert(format!("has frequencies from {start} to {end}, which hold no run"));
                }
                idle.extend((frequency.end == frequency.start).then(|| format!("{} (no run)", row.text(id))));
                template.frequencies.push(frequency);
            }
            Ok(rows.name().to_owned())
        },
    )?;
    if !idle.is_empty() {
        archive.warn(format_args!("rows of frequencies.txt add no trip: {}", some_of(idle)));
    }
    if let Some(file) = file {
        trips.templates.iter_mut().for_each(|template| check_windows(&file, template, faults));
    }
    Ok(())
}

/// Drops a row that is repeated exactly. Any other that starts before an earlier one's last run
/// leaves the number of runs in doubt.
fn check_windows(file: &str, template: &mut Template, faults: &mut Faults) {
    let reach = template.reach();
    let mut windows = std::mem::take(&mut template.frequencies);
    windows.sort_by_key(|window| (window.start, window.end, window.headway));
    // The window whose last run is the latest so far, and that run.
    let mut latest: Option<(Frequency, Time)> = None;
    for window in &windows {
        let overlapped =
            latest.filter(|&(_, last_run)| window.start <= last_run && window.start < window.end);
        if let Some((other, _)) = overlapped {
            let is_repeat =
                (other.start, other.end, other.headway) == (window.start, window.end, window.headway);
            let what = if is_repeat { "repeats" } else { "overlaps" };
            let message =
                format!("this window of trip {:?} {what} the one on line {}", template.trip.id, other.line);
            let error = InputError::new(file, message).at_line(window.line);
            faults.add(error, if is_repeat { Reach::Nothing } else { reach.clone() });
        } else {
            template.frequencies.push(*window);
            latest = window.starts().next_back().map(|last_run| (*window, last_run)).or(latest);
        }
    }
    // Where the runs are in doubt, the date is refused. Until then the rows keep the file's order.
    template.frequencies.sort_by_key(|window| window.line);
}
