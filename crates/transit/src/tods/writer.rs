//! The rows for services, blocks, empty runs and the roster.

use or_core::input::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::{self, TripCopy};
use super::events::{self, Legs, Named};
use super::places::Places;
use super::{Export, stamp};
use crate::blocks::{Block, Movement, MovementKind};
use crate::dates::week_from;
use crate::duties::Agreement;
use crate::gtfs::Feed;
use crate::time::DAY;
use crate::week::{self, Plan};
use crate::{Id, Seconds, Time, Trip};

/// The `route_type` of the routes that the export adds, where no feed says otherwise.
const BUS: u32 = 3;

/// The service of some days that are planned alike, and that of the evenings before them. GTFS has
/// no negative times, so what starts before midnight belongs to the day before.
pub struct Services {
    day: String,
    eve: String,
}

impl Services {
    /// The service of something that starts at this time, and what to add to its times.
    pub fn for_start(&self, start: Time) -> (&str, Seconds) {
        if start < Time::default() { (&self.eve, DAY) } else { (&self.day, 0) }
    }
}

pub struct Writer<'a, A> {
    problem: &'a week::Problem<A>,
    plan: &'a Plan,
    feed: Option<&'a Feed>,
    pub week: [Date; 7],
    pub export: Export,
    /// Starts the ids that the export adds. No id of the feed does.
    pub tag: String,
    /// Keeps our names of blocks apart from the feed's own.
    prefix: String,
    places: Places,
    /// The trips that must be copied, with the start that `stop_times.txt` gives them.
    originals: FxHashMap<&'a Id, Time>,
    pub copies: FxHashMap<Id, Vec<TripCopy>>,
    /// The trips and routes that have their row.
    trip_ids: FxHashSet<String>,
    route_ids: FxHashSet<String>,
}

impl<'a, A: Agreement> Writer<'a, A> {
    pub fn new(problem: &'a week::Problem<A>, plan: &'a Plan, monday: Date, feed: Option<&'a Feed>) -> Self {
        let (week, tag, mut export) = (week_from(monday), unused_tag(feed), Export::default());
        let is_taken = |name: &Id| feed.is_some_and(|feed| feed.block_ids.contains(name));
        let clashes = plan.days.iter().flat_map(|day| &day.blocks).any(|block| is_taken(&block.name));
        Self {
            problem,
            plan,
            feed,
            week,
            prefix: if clashes { format!("{tag}-") } else { String::new() },
            places: Places::write(&mut export, problem.geography(), problem.days(), feed, &tag),
            originals: feed
                .map(|feed| copies::originals(feed, problem.days(), plan, &week))
                .unwrap_or_default(),
            export,
            tag,
            copies: FxHashMap::default(),
            trip_ids: FxHashSet::default(),
            route_ids: FxHashSet::default(),
        }
    }

    /// Adds `days`, which have the same trips and the same plan.
    pub fn add_days(&mut self, days: &[usize]) {
        let (day, trips) = (&self.plan.days[days[0]], self.problem.days()[days[0]].trips());
        let name = format!("{}-{}", self.tag, stamp(self.week[days[0]]));
        let services = Services { eve: format!("{name}-eve"), day: name };

        let legs: Legs<'_> =
            day.blocks.iter().map(|block| (&block.name, self.add_block(block, trips, &services))).collect();
        let is_run: FxHashSet<usize> = day.blocks.iter().flat_map(Block::trips).collect();
        for (_, trip) in trips.iter().enumerate().filter(|(index, _)| !is_run.contains(index)) {
            self.add_trip(trip, &services, "");
        }
        for duty in &day.duties {
            events::add_run(&mut self.export, duty, &services, &legs, &self.places);
        }
        days.iter().for_each(|&day| self.add_date(day, &services));
    }

    /// Says that the `services` run on one day of the week, and who works them.
    fn add_date(&mut self, index: usize, services: &Services) {
        let (day, date) = (&self.plan.days[index], self.week[index]);
        let eve = date.yesterday().unwrap_or(date);
        let is_early = |start: Time| start < Time::default();
        let starts = (day.blocks.iter().flat_map(|block| &block.movements).map(|leg| leg.start))
            .chain(day.duties.iter().map(|duty| duty.span().0))
            .chain(self.problem.days()[index].trips().iter().map(|trip| trip.start));
        let has_eve = starts.min().is_some_and(is_early);
        for (service, date) in
            [(&services.day, date)].into_iter().chain(has_eve.then_some((&services.eve, eve)))
        {
            let row: [(&str, &dyn ToString); 3] =
                [("service_id", service), ("date", &stamp(date)), ("exception_type", &1)];
            self.export.add("calendar_dates_supplement.txt", row);
        }

        let duties: FxHashMap<&Id, _> = day.duties.iter().map(|duty| (&duty.name, duty)).collect();
        for driver in &self.plan.drivers {
            let own = driver
                .duties
                .iter()
                .filter(|(day, _)| *day == index)
                .filter_map(|(_, name)| duties.get(name));
            for duty in own {
                for (service, date, early) in [(&services.eve, eve, true), (&services.day, date, false)] {
                    if duty.activities.iter().any(|row| is_early(row.start) == early) {
                        self.export.add(
                            "employee_run_dates.txt",
                            [
                                ("date", &stamp(date)),
                                ("service_id", service),
                                ("run_id", &duty.name),
                                ("employee_id", &driver.name),
                            ],
                        );
                    }
                }
            }
        }
    }

    fn add_block(&mut self, block: &'a Block, trips: &'a [Trip], services: &Services) -> Vec<Named<'a>> {
        let first_trip = block.trips().find_map(|trip| trips.get(trip));
        let mut named = Vec::new();
        for (number, leg) in
            (1..).zip(&block.movements).filter(|(_, leg)| leg.trip().is_some() || leg.from != leg.to)
        {
            // The day before has a block of this name too, which may still be out.
            let suffix = if leg.start < Time::default() { "-eve" } else { "" };
            let block_id = format!("{}{}{suffix}", self.prefix, block.name);
            let trip_id = match leg.trip().and_then(|trip| trips.get(trip)) {
                Some(trip) => self.add_trip(trip, services, &block_id),
                None => {
                    let id = format!("{}-{}-{number}", services.day, block.name);
                    self.add_deadhead(leg, &id, first_trip, services, &block_id);
                    id
                }
            };
            named.push(Named { leg, trip_id, block_id });
        }
        named
    }

    /// Returns the `trip_id` under which the export knows this run.
    fn add_trip(&mut self, trip: &Trip, services: &Services, block: &str) -> String {
        if self.feed.is_none() {
            return self.define_trip(trip, services, block);
        }
        let Some(&start) = self.originals.get(&trip.id) else {
            if !block.is_empty() && self.trip_ids.insert(trip.id.to_string()) {
                self.export.add("trips_supplement.txt", [("trip_id", &trip.id), ("block_id", &block)]);
            }
            return trip.id.to_string();
        };
        let (copies, (service, shift)) =
            (self.copies.entry(trip.id.clone()).or_default(), services.for_start(trip.start));
        let id = format!("{}-{}-{}", trip.id, services.day, copies.len() + 1);
        copies.push(TripCopy {
            id: id.clone(),
            service: service.into(),
            block: block.into(),
            original_start: start,
            shift: trip.start - start + shift,
        });
        id
    }

    /// Adds a trip that no feed has, with its route and its calls.
    fn define_trip(&mut self, trip: &Trip, services: &Services, block: &str) -> String {
        let is_new = !self.trip_ids.contains(&*trip.id);
        let id = if is_new {
            trip.id.to_string()
        } else {
            format!("{}-{}-{}", trip.id, services.day, self.trip_ids.len())
        };
        self.trip_ids.insert(id.clone());
        let route = if trip.line.is_empty() { format!("{}-trips", self.tag) } else { trip.line.to_string() };
        self.add_route(&route, if trip.line.is_empty() { "In service" } else { &trip.line }, "", BUS);

        let (service, shift) = services.for_start(trip.start - trip.dwell_before);
        self.export.add(
            "trips_supplement.txt",
            [("trip_id", &id), ("block_id", &block), ("route_id", &route), ("service_id", &service)],
        );
        let (start, end) = (trip.start + shift, trip.end + shift);
        let between = trip.calls.iter().map(|call| (&call.stop, start + call.offset, start + call.offset));
        let calls = [(&trip.from, start - trip.dwell_before, start)].into_iter().chain(between);
        self.add_calls(&id, calls.chain([(&trip.to, end, end + trip.dwell_after)]));
        id
    }

    /// An empty run belongs to the agency and mode of its block's `first_trip`.
    fn add_deadhead(
        &mut self,
        leg: &Movement,
        id: &str,
        first_trip: Option<&Trip>,
        services: &Services,
        block: &str,
    ) {
        let served = self.feed.zip(first_trip).and_then(|(feed, trip)| feed.routes.get(&trip.route));
        let agencies = self.feed.map_or(&[][..], |feed| &feed.agencies.all);
        let agency =
            served.map(|route| &route.agency).filter(|own| agencies.iter().any(|(id, _)| id == *own));
        let agency = agency.or(agencies.first().map(|(id, _)| id)).map_or("", |id| id);
        let route_type = served
            .map(|route| route.route_type)
            .filter(|&it| crate::Mode::of_route_type(it) != crate::Mode::BUS);
        let route = [
            format!("{}-deadheads", self.tag),
            if agencies.len() > 1 { format!("-{agency}") } else { String::new() },
            route_type.map(|route_type| format!("-{route_type}")).unwrap_or_default(),
        ]
        .concat();
        self.add_route(&route, "Not in service", agency, route_type.unwrap_or(BUS));

        let kind =
            if leg.kind == MovementKind::PullIn { "pull-back".to_owned() } else { leg.kind.to_string() };
        let (service, shift) = services.for_start(leg.start);
        self.export.add(
            "trips_supplement.txt",
            [
                ("trip_id", &id),
                ("block_id", &block),
                ("route_id", &route),
                ("service_id", &service),
                ("TODS_trip_type", &kind),
            ],
        );
        let (start, end) = (leg.start + shift, leg.end + shift);
        self.add_calls(id, [(&leg.from, start, start), (&leg.to, end, end)].into_iter());
    }

    fn add_route(&mut self, id: &str, name: &str, agency: &str, route_type: u32) {
        if self.route_ids.insert(id.to_owned()) {
            self.export.add(
                "routes_supplement.txt",
                [
                    ("route_id", &id),
                    ("route_long_name", &name),
                    ("route_type", &route_type),
                    ("agency_id", &agency),
                ],
            );
        }
    }

    /// Each call is a stop, an arrival and a departure.
    fn add_calls<'c>(&mut self, trip_id: &str, calls: impl Iterator<Item = (&'c Id, Time, Time)>) {
        for (sequence, (stop, arrival, departure)) in (1_usize..).zip(calls) {
            self.export.add(
                "stop_times_supplement.txt",
                [
                    ("trip_id", &trip_id),
                    ("arrival_time", &arrival),
                    ("departure_time", &departure),
                    ("stop_id", self.places.id(stop)),
                    ("stop_sequence", &sequence),
                ],
            );
        }
    }
}

/// `optimo`, unless the feed has an earlier export merged into it.
fn unused_tag(feed: Option<&Feed>) -> String {
    let is_used = |tag: &String| {
        let start = format!("{tag}-");
        feed.is_some_and(|feed| {
            let services = (0..feed.calendar.len()).map(|service| feed.calendar.id(service));
            services
                .chain(feed.block_ids.iter().chain(feed.routes.keys()).map(|id| &**id))
                .any(|id| id.starts_with(&start))
        })
    };
    let mut tags =
        std::iter::once("optimo".to_owned()).chain((2..).map(|number: usize| format!("optimo{number}")));
    tags.find(|tag| !is_used(tag)).unwrap_or_default()
}
