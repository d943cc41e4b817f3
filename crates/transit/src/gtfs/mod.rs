//! GTFS feeds, from a zip file or a folder.
//!
//! Only the files that planning needs are opened, and `stop_times.txt` is streamed. A fault that
//! makes trips ambiguous, such as a repeated `trip_id`, is an error with its line on the dates that
//! it touches, and a warning otherwise. A trip that cannot be planned, such as one with a single
//! stop, is left out and named.

mod agencies;
pub(crate) mod archive;
mod calendar;
mod calls;
mod doubts;
mod faults;
mod frequencies;
mod routes;
mod stop_times;
mod stops;
mod transfers;
mod trips;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub use or_core::input::Date;
use or_core::input::{InputError, Options};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::dates::weekday;
pub use crate::dates::{monday_of, week_from};
use crate::rules::Selection;
pub use crate::tods;
use crate::{Id, MAX_TRIPS, Stop, Timetable, Trip, UnusableTrip};
use agencies::Agencies;
use archive::{Archive, Location};
use calendar::Calendar;
use doubts::Twins;
use faults::Faults;
use routes::Routes;
use transfers::DayLinks;
use trips::Template;

/// The selected trips of a feed, with the days on which they run.
pub struct Feed {
    pub(crate) location: Location,
    name: String,
    stops: Arc<FxHashMap<Id, Stop>>,
    /// Stations, entrances and the like, at which no trip may call.
    pub(crate) unserved: FxHashSet<Id>,
    pub(crate) agencies: Agencies,
    pub(crate) routes: Routes,
    pub(crate) calendar: Calendar,
    pub(crate) templates: Vec<Template>,
    /// Every `block_id` of the feed, whether its trips are selected or not.
    pub(crate) block_ids: FxHashSet<Id>,
    /// The number of trips that only their mode keeps out, by `route_type` and service.
    left_out: BTreeMap<(u32, usize), usize>,
    twins: Twins,
    faults: Faults,
    warnings: Vec<String>,
}

impl Feed {
    /// Whether `path` is a folder, or a zip file that is not a workbook, or lies within one.
    pub fn is_feed(path: impl AsRef<Path>) -> bool {
        Location::of_path(path.as_ref(), &Options::default()).is_feed()
    }

    /// Reads the trips that `selection` takes. Where a zip file holds several feeds, the path may
    /// go on into it: `all.zip/buses.zip`.
    pub fn open(path: impl AsRef<Path>, selection: &Selection) -> Result<Self, InputError> {
        Self::open_with(path, selection, &Options::default())
    }

    /// As [`open`](Self::open), with the encoding of a feed that is not UTF-8.
    pub fn open_with(
        path: impl AsRef<Path>,
        selection: &Selection,
        options: &Options,
    ) -> Result<Self, InputError> {
        Self::at(&Location::of_path(path.as_ref(), options), selection)
    }

    pub(crate) fn at(location: &Location, selection: &Selection) -> Result<Self, InputError> {
        let has_routes = |archive: &mut Archive| {
            let agencies = Agencies::read(archive);
            routes::read(archive, selection, &agencies, &mut Faults::default()).is_ok()
        };
        let (mut archive, mut faults) = (Archive::open(location, &has_routes)?, Faults::default());
        let calendar = Calendar::read(&mut archive, &mut faults)?;
        let agencies = Agencies::read(&mut archive);
        let stops = stops::Stops::read(&mut archive, &mut faults)?;
        let (has_stops, mut stops) = (stops.is_some(), stops.unwrap_or_default());
        let routes = routes::read(&mut archive, selection, &agencies, &mut faults)?;
        let mut trips = trips::Trips::read(&mut archive, &routes, &calendar, &mut faults)?;
        stop_times::read(&mut archive, &mut trips, &mut stops, &mut faults)?;
        frequencies::read(&mut archive, &mut trips, &mut faults)?;
        if selection.linked_trips {
            transfers::read(&mut archive, &mut trips);
        }

        let mut is_used = vec![false; calendar.len()];
        for Template { trip, service, .. } in &mut trips.templates {
            is_used[*service] = true;
            if !selection.terminal_dwell {
                (trip.dwell_before, trip.dwell_after) = (0, 0);
            }
        }
        faults.forget_unused(&is_used);
        let is_on_demand =
            |template: &Template| template.fault.as_ref().is_some_and(|it| it.contains("on demand"));
        if !has_stops && !trips.templates.iter().any(is_on_demand) {
            return Err(InputError::new(archive.name(), "stops.txt is missing or empty"));
        }
        let name = archive.name();
        let feed = Self {
            warnings: [archive.warnings, faults.warnings(&name)].concat(),
            location: archive.location,
            name,
            stops: Arc::new(stops.all.into_iter().map(|stop| (stop.id.clone(), stop)).collect()),
            unserved: stops.unserved,
            agencies,
            routes,
            calendar,
            twins: Twins::among(&trips.templates),
            templates: trips.templates,
            block_ids: trips.block_ids,
            left_out: trips.left_out,
            faults,
        };
        feed.require_a_sound_date()?;
        Ok(feed)
    }

    /// Refuses a feed whose faults leave no date that could be planned.
    fn require_a_sound_date(&self) -> Result<(), InputError> {
        let is_sound = |date: &Date| {
            self.faults.on(*date, &self.calendar.active(*date)).is_none()
                && self.running(*date).any(|template| template.fault.is_none())
        };
        if self.faults.is_harmless() || self.calendar.telling_dates().iter().any(is_sound) {
            return Ok(());
        }
        self.faults.first_harmful().cloned().map_or(Ok(()), Err)
    }

    /// What was skipped or assumed in reading. [`warnings_on`](Self::warnings_on) has more for given dates.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Each date on which some selected trip runs, with the number of trips, in order.
    pub fn trips_by_date(&self) -> Vec<(Date, usize)> {
        let mut by_service = vec![0; self.calendar.len()];
        for template in self.templates.iter().filter(|template| template.fault.is_none()) {
            by_service[template.service] += template.runs();
        }
        self.calendar.totals(&by_service)
    }

    /// The earliest Monday to Friday with the most trips; or, if none has any, the busiest day.
    /// A trip that two services both run counts once.
    pub fn busiest_weekday(&self) -> Result<Date, InputError> {
        let dates = self.trips_by_date();
        let has_weekday = dates.iter().any(|&(date, _)| weekday(date) < 5);
        self.busiest(dates.chunks(1).filter(|day| weekday(day[0].0) < 5 || !has_weekday).collect())
    }

    /// The Monday of the earliest week with the most trips. A trip that two services both run counts once.
    pub fn busiest_week(&self) -> Result<Date, InputError> {
        let dates = self.trips_by_date();
        self.busiest(dates.chunk_by(|a, b| monday_of(a.0) == monday_of(b.0)).collect()).map(monday_of)
    }

    /// The first date of the busiest of `periods`. Of two as busy, one with no twins is better.
    fn busiest(&self, mut periods: Vec<&[(Date, usize)]>) -> Result<Date, InputError> {
        /// Twins are counted in this many of the periods that seem busiest. Overlaps are short.
        const MOST_COMPARED: usize = 400;
        let listed = |period: &[(Date, usize)]| period.iter().map(|&(_, trips)| trips).sum::<usize>();
        let twins = |period: &[(Date, usize)]| {
            let on = |&(date, _): &(Date, usize)| self.twins.on(&self.templates, &self.calendar.active(date));
            period.iter().flat_map(on).map(|(twin, _)| self.templates[twin].runs()).sum::<usize>()
        };
        periods.sort_by_key(|period| Reverse(listed(period)));
        let mut best = None;
        for period in periods.into_iter().take(MOST_COMPARED) {
            if best >= Some((listed(period), true, Reverse(period[0].0))) {
                break;
            }
            let twins = twins(period);
            best = best.max(Some((listed(period) - twins, twins == 0, Reverse(period[0].0))));
        }
        best.map(|(.., Reverse(date))| date).ok_or_else(|| self.no_trips("on any date"))
    }

    /// The trips of the seven days from `monday`. A week with none is an error that gives the feed's dates.
    pub fn week(&self, monday: Date) -> Result<[Timetable; 7], InputError> {
        let days = week_from(monday)
            .into_iter()
            .map(|date| self.timetable_or_empty(date))
            .collect::<Result<Vec<_>, _>>()?;
        let is_served = days.iter().any(|day| !day.trips().is_empty());
        days.try_into()
            .ok()
            .filter(|_| is_served)
            .ok_or_else(|| self.no_trips(&format!("in the week from {monday}")))
    }

    /// The trips that run on `date`. A date with none is an error that gives the feed's dates.
    pub fn timetable(&self, date: Date) -> Result<Timetable, InputError> {
        let day = self.timetable_or_empty(date)?;
        if day.trips().is_empty() { Err(self.no_trips(&format!("on {date}"))) } else { Ok(day) }
    }

    /// As [`timetable`](Self::timetable), but a day without service has an empty one.
    pub fn timetable_or_empty(&self, date: Date) -> Result<Timetable, InputError> {
        let active = self.calendar.active(date);
        if let Some(fault) = self.faults.on(date, &active) {
            return Err(fault.clone());
        }
        let runs = |template: &Template| active[template.service] && template.fault.is_none();
        let usable = || self.templates.iter().enumerate().filter(|(_, template)| runs(template));
        let count: usize = usable().map(|(_, template)| template.runs()).sum();
        if count > MAX_TRIPS {
            let message = format!(
                "{count} trips run on {date}, more than the limit of {MAX_TRIPS}; check frequencies.txt"
            );
            return Err(InputError::new(&self.name, message));
        }
        let links = DayLinks::among(&self.templates, runs).kept;
        let mut trips = Vec::with_capacity(count);
        for (index, template) in usable() {
            let next = links.get(&index).map(|&next| &self.templates[next].trip.id);
            trips.extend(template.trips().map(|trip| Trip { continues_as: next.cloned(), ..trip }));
        }
        let mut timetable = Timetable::with_stops(self.stops.clone(), trips)
            .map_err(|invalid| InputError::new(&self.name, invalid))?;
        timetable.length = self.agencies.day_length(date);
        Ok(timetable)
    }

    /// The selected trips that should run on `date` but cannot be planned.
    pub fn unusable_trips(&self, date: Date) -> Vec<UnusableTrip> {
        self.running(date).filter_map(Template::unusable).collect()
    }

    fn running(&self, date: Date) -> impl Iterator<Item = &Template> {
        let is_active = self.calendar.active(date);
        self.templates.iter().filter(move |template| is_active[template.service])
    }

    pub(crate) fn no_trips(&self, when: &str) -> InputError {
        let dates = self.trips_by_date();
        let hint = match (dates.first(), dates.last(), self.templates.iter().find_map(Template::unusable)) {
            (Some((first, _)), Some((last, _)), _) => {
                format!("the feed has trips on {} dates from {first} to {last}", dates.len())
            }
            (.., Some(unusable)) => format!("none can be used: for example, {unusable}"),
            _ => "calendar.txt and calendar_dates.txt give the selected trips no date".to_owned(),
        };
        InputError::new(&self.name, format_args!("no trip runs {when}; {hint}"))
    }
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Feed({}, {} trips)", self.name, self.templates.len())
    }
}
