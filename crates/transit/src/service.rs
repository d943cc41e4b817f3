//! The trips of a dated day or week, from a GTFS feed or a plain table alike.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use or_core::input::{Date, InputError, Options, Source};

use crate::dates::{monday_of, week_from};
use crate::gtfs::Feed;
use crate::gtfs::archive::Location;
use crate::rules::Selection;
use crate::{Timetable, UnusableTrip};

/// The week that a table is planned in, unless one is given.
const USUAL_MONDAY: Date = Date::constant(2024, 1, 1);

/// The trips that an operator runs.
#[derive(Debug)]
pub struct Service {
    trips: Trips,
    warnings: Vec<String>,
}

#[derive(Debug)]
enum Trips {
    Feed(Box<Feed>),
    /// It has no calendar, and runs every day.
    Table(Timetable),
}

/// The trips of one day, ready to plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Day {
    /// `None` for a table of trips, unless a date was given.
    pub date: Option<Date>,
    /// The trips.
    pub timetable: Timetable,
    /// Those that should run but cannot be planned.
    pub unusable: Vec<UnusableTrip>,
    /// What was skipped or assumed.
    pub warnings: Vec<String>,
}

/// The trips of one week, ready to plan.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Week {
    /// From Monday.
    pub dates: [Date; 7],
    /// The trips of each.
    pub days: [Timetable; 7],
    /// Those that should run but cannot be planned, each with its day from 0.
    pub unusable: Vec<(usize, UnusableTrip)>,
    /// What was skipped or assumed.
    pub warnings: Vec<String>,
}

impl Service {
    /// Reads a GTFS zip or folder, or a table of trips. The content decides which.
    pub fn open(path: impl AsRef<Path>, selection: &Selection) -> Result<Self, InputError> {
        Self::open_with(path, selection, &Options::default())
    }

    /// As [`open`](Self::open), with the encoding, and a table's sheet and headings.
    pub fn open_with(
        path: impl AsRef<Path>,
        selection: &Selection,
        options: &Options,
    ) -> Result<Self, InputError> {
        let location = Location::of_path(path.as_ref(), options);
        Self::at(&location, || Ok(Source::open(path)?.with(options)), selection)
    }

    /// As [`open_with`](Self::open_with), from a zip file or a table in memory.
    pub fn from_bytes(
        name: &str,
        bytes: Arc<[u8]>,
        selection: &Selection,
        options: &Options,
    ) -> Result<Self, InputError> {
        let location = Location::of_bytes(name, bytes.clone(), options);
        Self::at(&location, || Ok(Source::from_reader(name, &*bytes).with(options)), selection)
    }

    fn at<'a>(
        location: &Location,
        table: impl FnOnce() -> Result<Source<'a>, InputError>,
        selection: &Selection,
    ) -> Result<Self, InputError> {
        if location.is_feed() {
            let feed = Feed::at(location, selection)?;
            return Ok(Self { warnings: feed.warnings().to_vec(), trips: Trips::Feed(Box::new(feed)) });
        }
        let (timetable, mut warnings) = Timetable::read(table()?, selection)?;
        warnings.extend(
            (!selection.agencies.is_empty()).then(|| "a table has no agencies to choose among".to_owned()),
        );
        Ok(Self { trips: Trips::Table(timetable), warnings })
    }

    /// The feed, unless the trips are a table's.
    pub fn feed(&self) -> Option<&Feed> {
        match &self.trips {
            Trips::Feed(feed) => Some(feed),
            Trips::Table(_) => None,
        }
    }

    /// The trips of `date`, or of the feed's busiest weekday.
    pub fn day(&self, date: Option<Date>) -> Result<Day, InputError> {
        let mut warnings = self.warnings.clone();
        let feed = match &self.trips {
            Trips::Feed(feed) => feed,
            Trips::Table(timetable) => {
                return Ok(Day { date, timetable: timetable.clone(), unusable: Vec::new(), warnings });
            }
        };
        let chosen = date.map_or_else(|| feed.busiest_weekday(), Ok)?;
        let (timetable, unusable) = (feed.timetable(chosen)?, feed.unusable_trips(chosen));
        warnings.extend(
            date.is_none().then(|| format!("no date was given, so the busiest weekday was taken: {chosen}")),
        );
        warnings.extend(feed.warnings_on(&[chosen]));
        warnings.extend(describe_unusable(unusable.iter()));
        Ok(Day { date: Some(chosen), timetable, unusable, warnings })
    }

    /// The trips of the week that holds `date`, or of the feed's busiest week.
    pub fn week(&self, date: Option<Date>) -> Result<Week, InputError> {
        let (monday, mut warnings) = (date.map(monday_of), self.warnings.clone());
        let feed = match &self.trips {
            Trips::Feed(feed) => feed,
            Trips::Table(timetable) => {
                let dates = week_from(monday.unwrap_or(USUAL_MONDAY));
                warnings.push(format!(
                    "a table has no calendar, so its trips run every day of the week from {}",
                    dates[0]
                ));
                return Ok(Week {
                    dates,
                    days: dates.map(|_| timetable.clone()),
                    unusable: Vec::new(),
                    warnings,
                });
            }
        };
        let dates = week_from(monday.map_or_else(|| feed.busiest_week(), Ok)?);
        let days = feed.week(dates[0])?;
        let on = |day: usize| feed.unusable_trips(dates[day]).into_iter().map(move |trip| (day, trip));
        let unusable: Vec<(usize, UnusableTrip)> = (0..7).flat_map(on).collect();
        let distinct: BTreeMap<&str, &UnusableTrip> =
            unusable.iter().map(|(_, trip)| (&*trip.trip_id, trip)).collect();
        warnings.extend(
            monday
                .is_none()
                .then(|| format!("no week was given, so the busiest was taken: from {}", dates[0])),
        );
        warnings.extend(feed.warnings_on(&dates));
        warnings.extend(describe_unusable(distinct.into_values()));
        Ok(Week { dates, days, unusable, warnings })
    }
}

fn describe_unusable<'a>(unusable: impl ExactSizeIterator<Item = &'a UnusableTrip>) -> Option<String> {
    const MOST_NAMED: usize = 5;
    let count = unusable.len();
    let some: Vec<String> = unusable.take(MOST_NAMED).map(ToString::to_string).collect();
    let rest = if count > MOST_NAMED { "; --json and --out list them all" } else { "" };
    (count > 0)
        .then(|| format!("{count} trip(s) cannot be used and are not planned: {}{rest}", some.join("; ")))
}
