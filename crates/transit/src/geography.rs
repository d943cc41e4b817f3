//! Where stops and depots are, and how long it takes to get between them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use or_core::Invalid;
use rustc_hash::FxHashMap;

use crate::duties::Places;
use crate::rules::Depot;
use crate::time::from_minutes;
use crate::timetable::{LATEST, some_of};
use crate::{Id, Position, Rules, Seconds, Stop, Timetable};

/// The stops of a timetable, its depots, and the travel times between them.
#[derive(Debug, Clone)]
pub struct Geography {
    stops: Arc<FxHashMap<Id, Stop>>,
    depots: Vec<Stop>,
    times: Arc<FxHashMap<Id, FxHashMap<Id, Seconds>>>,
    detour: f64,
    speed_kmh: f64,
    warnings: Vec<String>,
}

impl Geography {
    /// Settles the depots and travel times for `days`, which all use the stops of the first.
    /// If the rules have no depot, one is placed where it is nearest to the trips' terminals.
    pub fn new(days: &[Timetable], rules: &Rules) -> Result<Self, Invalid> {
        rules.validate()?;
        let mut terminals = BTreeMap::new();
        for stop in days.iter().flat_map(Timetable::trips).flat_map(|trip| [&trip.from, &trip.to]) {
            *terminals.entry(stop.clone()).or_insert(0) += 1;
        }
        let mut geography = Self {
            stops: days.first().map(|day| day.stops.clone()).unwrap_or_default(),
            depots: Vec::new(),
            times: Arc::new(listed_times(rules)),
            detour: rules.travel.detour,
            speed_kmh: rules.travel.speed_kmh,
            warnings: Vec::new(),
        };
        geography.depots =
            rules.depots.iter().map(|depot| geography.place(depot)).collect::<Result<_, _>>()?;
        if geography.depots.is_empty() {
            geography.add_central_depot(&terminals);
        }
        geography.warn_of_gaps(&terminals);
        geography.warn_of_names(days, rules);
        Ok(geography)
    }

    /// The depots. There is at least one.
    pub fn depots(&self) -> &[Stop] {
        &self.depots
    }

    /// Whether this is the `id` of a depot.
    pub fn is_depot(&self, id: &str) -> bool {
        self.depots.iter().any(|depot| *depot.id == *id)
    }

    /// The stop or depot with this `id`.
    pub fn stop(&self, id: &str) -> Option<&Stop> {
        self.depots.iter().find(|depot| *depot.id == *id).or_else(|| self.stops.get(id))
    }

    /// The station of which the stop `id` is a platform.
    pub(crate) fn station_of(&self, id: &str) -> Option<&Id> {
        self.stops.get(id)?.station.as_ref()
    }

    /// The name of a stop or depot, or its `id` if it has none.
    pub fn name<'a>(&'a self, id: &'a str) -> &'a str {
        self.stop(id).map_or(id, |stop| &stop.name)
    }

    /// The time from one stop or depot to another: from the table, or else from their positions.
    /// Without either it is 0 to or from a depot, and otherwise `None`: no bus goes that way.
    pub fn travel_time(&self, from: &str, to: &str) -> Option<Seconds> {
        self.between(self.stop(from)?, self.stop(to)?)
    }

    /// The speed at which times are estimated.
    pub(crate) fn speed_kmh(&self) -> f64 {
        self.speed_kmh
    }

    /// The speed in km/h at which the estimate from one stop to another would be `time`. `None`
    /// where no speed would do, or a table gives the time.
    pub(crate) fn speed_for(&self, from: &str, to: &str, time: Seconds) -> Option<f64> {
        let (from, to) = (self.stop(from)?, self.stop(to)?);
        let metres = from.position?.distance(to.position?) * self.detour;
        (time > 0 && self.listed_time(from, to).is_none()).then(|| metres / f64::from(time) * 3.6)
    }

    /// What was assumed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// These stops as drivers from `depot` see them.
    pub(crate) fn places(&self, stops: &[Id], depot: &str) -> Result<Places, Invalid> {
        let time = |from: &str, to: &str| self.travel_time(from, to).unwrap_or(0);
        let base = stops.iter().map(|stop| (time(depot, stop), time(stop, depot))).collect();
        let known: Vec<Option<Stop>> = stops.iter().map(|stop| self.stop(stop).cloned()).collect();
        let geography = self.clone();
        Places::on_demand(base, move |from, to| geography.between(known[from].as_ref()?, known[to].as_ref()?))
    }

    pub(crate) fn between(&self, from: &Stop, to: &Stop) -> Option<Seconds> {
        self.known_time(from, to)
            .or_else(|| self.depots.iter().any(|depot| [&from.id, &to.id].contains(&&depot.id)).then_some(0))
    }

    fn known_time(&self, from: &Stop, to: &Stop) -> Option<Seconds> {
        if from.id == to.id {
            return Some(0);
        }
        self.listed_time(from, to).or_else(|| {
            let metres_a_second = self.speed_kmh * 1000.0 / 3600.0;
            let seconds = from.position?.distance(to.position?) * self.detour / metres_a_second;
            Some((seconds.ceil() as Seconds).min(LATEST))
        })
    }

    /// A time for a station holds for its platforms, unless they have their own.
    fn listed_time(&self, from: &Stop, to: &Stop) -> Option<Seconds> {
        let mut rows =
            [Some(&from.id), from.station.as_ref()].into_iter().flatten().filter_map(|id| self.times.get(id));
        rows.find_map(|times| times.get(&to.id).or_else(|| times.get(to.station.as_ref()?))).copied()
    }

    fn place(&self, depot: &Depot) -> Result<Stop, Invalid> {
        let fault = |reason: &str| Err(Invalid::new(format!("depot {}", depot.id), reason));
        let stop = match (self.stops.get(depot.id.as_str()), depot.position()) {
            (Some(_), Some(_)) => {
                return fault(
                    "has the id of a stop and a position of its own; change the id or drop lat and lon",
                );
            }
            (Some(stop), None) => stop.clone(),
            (None, None) if !self.times.contains_key(depot.id.as_str()) => {
                return fault("needs lat and lon, or the id of a stop, or travel times");
            }
            (None, position) => Stop { position, ..Stop::new(depot.id.as_str()) },
        };
        Ok(Stop { name: depot.name.as_deref().map_or(stop.name.clone(), Id::from), ..stop })
    }

    fn add_central_depot(&mut self, terminals: &BTreeMap<Id, usize>) {
        let located =
            terminals.iter().filter_map(|(id, &uses)| Some((self.stops.get(id)?.position?, uses as f64)));
        let mut ids = std::iter::successors(Some("depot".to_owned()), |id| Some(format!("{id}_")));
        let unused = Stop::new(ids.find(|id| !self.stops.contains_key(id.as_str())).unwrap_or_default())
            .named("Depot");
        let busiest = terminals.iter().max_by_key(|&(_, uses)| uses).and_then(|(id, _)| self.stops.get(id));
        let (depot, place) = match (median(&located.collect::<Vec<_>>()), busiest) {
            (Some(Position { latitude, longitude }), _) => {
                (unused.at(latitude, longitude), format!("centrally, at {latitude}, {longitude}"))
            }
            (None, Some(stop)) => (stop.clone(), format!("at the busiest terminal, {}", stop.name)),
            (None, None) => (unused, "nowhere, since there are no trips".to_owned()),
        };
        self.warnings.push(format!("no depot was given, so one was placed {place}"));
        self.depots.push(depot);
    }

    /// A mistyped name would change the plan unseen.
    fn warn_of_names(&mut self, days: &[Timetable], rules: &Rules) {
        let trips = || days.iter().flat_map(Timetable::trips);
        let routes = rules
            .depots
            .iter()
            .flat_map(|depot| &depot.routes)
            .filter(|route| !trips().any(|trip| trip.is_on(route)));
        let points = || rules.duties.relief_points.iter().flatten();
        let mut idle: BTreeSet<&str> = points().map(String::as_str).collect();
        idle.retain(|point| self.stop(point).is_some() && !self.is_depot(point));
        for trip in trips() {
            let stops = [&trip.from, &trip.to].into_iter().chain(trip.calls.iter().map(|call| &call.stop));
            for stop in stops.take_while(|_| rules.duties.relief_points.is_some()) {
                idle.remove(&**stop);
                self.station_of(stop).iter().for_each(|station| _ = idle.remove(&***station));
            }
            if idle.is_empty() {
                break;
            }
        }
        let lists = [
            ("depots list routes that have no trip", some_of(routes)),
            (
                "these relief points are not stops",
                some_of(points().filter(|point| self.stop(point).is_none())),
            ),
            ("no trip calls at these relief points", some_of(idle)),
        ];
        self.warnings.extend(
            lists
                .iter()
                .filter(|(_, names)| !names.is_empty())
                .map(|(what, names)| format!("{what}: {names}")),
        );
    }

    fn warn_of_gaps(&mut self, terminals: &BTreeMap<Id, usize>) {
        let stops = || terminals.keys().filter_map(|id| self.stops.get(id));
        let mut warnings = Vec::new();
        let unplaced: Vec<&Id> =
            stops().filter(|stop| stop.position.is_none()).map(|stop| &stop.id).collect();
        if !unplaced.is_empty() {
            let effect = "so buses deadhead to and from them only where the table of travel times allows";
            warnings.push(format!("these terminals have no position, {effect}: {}", some_of(unplaced)));
        }
        for depot in &self.depots {
            let unknown: Vec<&Id> =
                stops().filter(|stop| self.known_time(depot, stop).is_none()).map(|stop| &stop.id).collect();
            if !unknown.is_empty() {
                warnings.push(format!(
                    "the time from depot {} is not known and was taken as 0 for: {}",
                    depot.id,
                    some_of(unknown)
                ));
            }
        }
        let strangers: BTreeSet<&Id> = self.times.keys().filter(|id| self.stop(id).is_none()).collect();
        if !strangers.is_empty() {
            warnings.push(format!(
                "the travel times name places that are neither stops nor depots: {}",
                some_of(strangers)
            ));
        }
        self.warnings.extend(warnings);
    }
}

/// The rules' times by both their ends. A time holds for the way back too, unless that has its own.
fn listed_times(rules: &Rules) -> FxHashMap<Id, FxHashMap<Id, Seconds>> {
    let mut times: FxHashMap<Id, FxHashMap<Id, Seconds>> = FxHashMap::default();
    for time in &rules.travel.times {
        let (from, to): (Id, Id) = (time.from_stop.as_str().into(), time.to_stop.as_str().into());
        times.entry(to.clone()).or_default().entry(from.clone()).or_insert(from_minutes(time.minutes));
        times.entry(from).or_default().insert(to, from_minutes(time.minutes));
    }
    times
}

/// The point with the least weighted distance to `points`, by Weiszfeld's iteration on the
/// sphere, to five decimals so that files can hold it exactly.
fn median(points: &[(Position, f64)]) -> Option<Position> {
    const STEPS: usize = 50;
    /// Keeps the iteration from sticking to a terminal, in metres.
    const SOFTENING: f64 = 100.0;
    let mean = |centre: Option<Position>| {
        let [mut x, mut y, mut z] = [0.0; 3];
        for &(point, uses) in points {
            let weight = uses / centre.map_or(1.0, |centre| centre.distance(point) + SOFTENING);
            let (north, east) = (point.latitude.to_radians(), point.longitude.to_radians());
            [x, y, z] = [
                x + weight * north.cos() * east.cos(),
                y + weight * north.cos() * east.sin(),
                z + weight * north.sin(),
            ];
        }
        let round = |radians: f64| (radians.to_degrees() * 1e5).round() / 1e5;
        Some(Position { latitude: round(z.atan2(x.hypot(y))), longitude: round(y.atan2(x)) })
    };
    points.first().and((0..STEPS).fold(None, |centre, _| mean(centre)))
}
