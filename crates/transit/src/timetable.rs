//! The trips of one service day, and the stops that they use.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use or_core::Invalid;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::time::DAY;
use crate::{Mode, Seconds, Time, overlap_profile};

/// The most trips in one day, after frequencies are expanded.
pub const MAX_TRIPS: usize = 1_000_000;
/// No time lies further than this from the start of its service day: 14 days.
pub(crate) const LATEST: Seconds = 14 * 86_400;

/// An identifier or short name. Clones share the text.
pub type Id = Arc<str>;

/// A point on the Earth, in degrees.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Position {
    /// North of the equator.
    pub latitude: f64,
    /// East of Greenwich.
    pub longitude: f64,
}

impl Position {
    /// Whether this is on the globe, and is not the 0,0 that feeds write for "unknown".
    pub fn is_real(self) -> bool {
        self.latitude.abs() <= 90.0
            && self.longitude.abs() <= 180.0
            && (self.latitude, self.longitude) != (0.0, 0.0)
    }

    /// The great-circle distance in metres.
    pub fn distance(self, other: Position) -> f64 {
        const EARTH_RADIUS: f64 = 6_371_000.0;
        let (from, to) = (self.latitude.to_radians(), other.latitude.to_radians());
        let across = other.longitude.to_radians() - self.longitude.to_radians();
        let chord = ((to - from) / 2.0).sin().powi(2) + from.cos() * to.cos() * (across / 2.0).sin().powi(2);
        2.0 * EARTH_RADIUS * chord.sqrt().min(1.0).asin()
    }
}

/// A place where a bus can be: a stop or a depot.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Stop {
    /// Its `stop_id`.
    pub id: Id,
    /// The name that people know it by.
    pub name: Id,
    /// Where it is, if that is known.
    pub position: Option<Position>,
    /// The station of which it is a platform. Rules that name the station hold for it too.
    pub station: Option<Id>,
}

impl Stop {
    /// A stop named after its `id`, with no position.
    pub fn new(id: impl Into<Id>) -> Self {
        let id = id.into();
        Self { name: id.clone(), id, position: None, station: None }
    }

    /// Sets the name.
    #[must_use]
    pub fn named(self, name: impl Into<Id>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the position.
    #[must_use]
    pub fn at(self, latitude: f64, longitude: f64) -> Self {
        Self { position: Some(Position { latitude, longitude }), ..self }
    }
}

/// A stop that a trip passes between its terminals.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Call {
    /// The stop.
    pub stop: Id,
    /// The time since the trip's start.
    pub offset: Seconds,
    /// The earliest and latest offset at which the bus may be there: while it waits, or, at a stop
    /// that has no time of its own, between the stops that have.
    pub(crate) window: (Seconds, Seconds),
}

impl Call {
    /// The trip passes `stop` this long after its start.
    pub fn new(stop: impl Into<Id>, offset: Seconds) -> Self {
        Self { stop: stop.into(), offset, window: (offset, offset) }
    }
}

/// One journey with passengers.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Trip {
    /// Its `trip_id`. The runs of a `frequencies.txt` trip share one.
    pub id: Id,
    /// The first stop.
    pub from: Id,
    /// The departure from the first stop.
    pub start: Time,
    /// The last stop.
    pub to: Id,
    /// The arrival at the last stop.
    pub end: Time,
    /// The line as passengers know it; empty if there is none.
    pub line: Id,
    /// Its `route_id`; empty if it has none.
    pub route: Id,
    /// The kind of bus that suits it; empty for the ordinary kind.
    pub vehicle_type: Id,
    /// The operator's own `block_id`.
    pub agency_block: Option<Id>,
    /// The stops on the way, in order.
    pub calls: Arc<[Call]>,
    /// How long its bus stands at the first stop before `start`.
    pub dwell_before: Seconds,
    /// How long its bus stands at the last stop after `end`.
    pub dwell_after: Seconds,
    /// What runs it. No vehicle runs trips of two modes.
    pub mode: Mode,
    /// The `trip_id` that the same vehicle runs next, where the timetable says so.
    pub continues_as: Option<Id>,
}

impl Trip {
    /// A trip with no line, type or stops on the way.
    pub fn new(id: impl Into<Id>, from: impl Into<Id>, start: Time, to: impl Into<Id>, end: Time) -> Self {
        let (line, route, vehicle_type, agency_block, calls) = Default::default();
        Self {
            id: id.into(),
            from: from.into(),
            start,
            to: to.into(),
            end,
            line,
            route,
            vehicle_type,
            agency_block,
            calls,
            dwell_before: 0,
            dwell_after: 0,
            mode: Mode::BUS,
            continues_as: None,
        }
    }

    /// Sets the line.
    #[must_use]
    pub fn on_line(self, line: impl Into<Id>) -> Self {
        Self { line: line.into(), ..self }
    }

    /// Sets the kind of bus.
    #[must_use]
    pub fn for_vehicle(self, vehicle_type: impl Into<Id>) -> Self {
        Self { vehicle_type: vehicle_type.into(), ..self }
    }

    /// Sets how long its bus stands at the first stop before it, and at the last stop after it.
    #[must_use]
    pub fn dwelling(self, dwell_before: Seconds, dwell_after: Seconds) -> Self {
        Self { dwell_before, dwell_after, ..self }
    }

    /// Whether `name` is its line or its route.
    pub(crate) fn is_on(&self, name: &str) -> bool {
        *self.line == *name || *self.route == *name
    }

    /// Why the times cannot be used, if they cannot.
    pub(crate) fn time_fault(&self) -> Option<String> {
        if [self.start, self.end].iter().any(|time| time.seconds().unsigned_abs() > LATEST as u32) {
            return Some(format!(
                "runs from {} to {}, more than 14 days from its service day",
                self.start, self.end
            ));
        }
        if [self.dwell_before, self.dwell_after].iter().any(|dwell| !(0..=LATEST).contains(dwell)) {
            return Some("needs a dwell of 0 to 14 days at each terminal".to_owned());
        }
        (self.end < self.start).then(|| {
            format!(
                "ends at {} before it starts at {}; write times after midnight as 24:10 and so on",
                self.end, self.start
            )
        })
    }
}

/// A trip of the input that cannot be planned.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct UnusableTrip {
    /// Its `trip_id`.
    pub trip_id: String,
    /// What is wrong with it.
    pub reason: String,
}

impl fmt::Display for UnusableTrip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "trip {} {}", self.trip_id, self.reason)
    }
}

/// The validated trips of one service day. Clones share the data.
#[derive(Clone, PartialEq, serde::Serialize)]
#[serde(into = "Listed")]
pub struct Timetable {
    pub(crate) stops: Arc<FxHashMap<Id, Stop>>,
    trips: Arc<[Trip]>,
    pub(crate) length: Seconds,
}

impl Timetable {
    /// Checks that stops are distinct and on the globe, and that each trip runs forwards in time
    /// between known stops.
    pub fn new(
        stops: impl IntoIterator<Item = Stop>,
        trips: impl IntoIterator<Item = Trip>,
    ) -> Result<Self, Invalid> {
        let mut by_id = FxHashMap::default();
        for stop in stops {
            let fault = |reason: &str| Err(Invalid::new(format!("stop {}", stop.id), reason));
            if stop.position.is_some_and(|position| !position.is_real()) {
                return fault("needs a latitude within 90 degrees and a longitude within 180, not both 0");
            }
            if by_id.insert(stop.id.clone(), stop.clone()).is_some() {
                return fault("is given twice");
            }
        }
        Self::with_stops(Arc::new(by_id), trips.into_iter().take(MAX_TRIPS + 1).collect())
    }

    pub(crate) fn with_stops(stops: Arc<FxHashMap<Id, Stop>>, trips: Vec<Trip>) -> Result<Self, Invalid> {
        if trips.len() > MAX_TRIPS {
            return Err(Invalid::new("timetable", format!("has more than the limit of {MAX_TRIPS} trips")));
        }
        for trip in &trips {
            let unknown = [&trip.from, &trip.to].into_iter().find(|&stop| !stops.contains_key(stop));
            if let Some(reason) =
                unknown.map(|stop| format!("uses the unknown stop {stop}")).or_else(|| trip.time_fault())
            {
                return Err(Invalid::new(format!("trip {}", trip.id), reason));
            }
        }
        Ok(Self { stops, trips: trips.into(), length: DAY })
    }

    /// The trips, in the order given. Plans refer to them by their index here.
    pub fn trips(&self) -> &[Trip] {
        &self.trips
    }

    /// The time from the start of this service day to the start of the next. It is 24 hours unless
    /// the clocks change in between.
    pub fn length(&self) -> Seconds {
        self.length
    }

    /// The stop with this `id`.
    pub fn stop(&self, id: &str) -> Option<&Stop> {
        self.stops.get(id)
    }

    /// The same stops with only the trips at these indices.
    pub(crate) fn only(&self, trips: &[usize]) -> Self {
        Self {
            stops: self.stops.clone(),
            trips: trips.iter().map(|&trip| self.trips[trip].clone()).collect(),
            length: self.length,
        }
    }

    /// The most trips under way at once, which no plan can run with fewer buses.
    pub fn peak(&self) -> usize {
        let profile = overlap_profile(self.trips.iter().map(|trip| (trip.start, trip.end)));
        profile.into_iter().map(|(_, count)| count).max().unwrap_or(0)
    }

    /// The first departure and last arrival of each of the operator's own blocks.
    pub fn agency_blocks(&self) -> Vec<(Time, Time)> {
        let mut spans = BTreeMap::new();
        for (block, trip) in self.trips.iter().filter_map(|trip| Some((trip.agency_block.as_ref()?, trip))) {
            let span = spans.entry(block).or_insert((trip.start, trip.end));
            *span = (span.0.min(trip.start), span.1.max(trip.end));
        }
        spans.into_values().collect()
    }
}

impl fmt::Debug for Timetable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Timetable({} trips, {} stops)", self.trips.len(), self.stops.len())
    }
}

/// Up to five names, then a count of the rest, for a message.
pub(crate) fn some_of(names: impl IntoIterator<Item = impl fmt::Display>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(5).map(|name| name.to_string()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A timetable as it is serialised. The stops are in the order of their ids.
#[derive(serde::Serialize)]
struct Listed {
    stops: Vec<Stop>,
    trips: Vec<Trip>,
    length: Seconds,
}

impl From<Timetable> for Listed {
    fn from(timetable: Timetable) -> Self {
        let mut stops: Vec<Stop> = timetable.stops.values().cloned().collect();
        stops.sort_by(|a, b| a.id.cmp(&b.id));
        Self { stops, trips: timetable.trips.to_vec(), length: timetable.length }
    }
}
