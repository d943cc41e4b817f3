//! The rows for depots, and for the stops of a plan that has no feed.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Export;
use crate::gtfs::Feed;
use crate::timetable::some_of;
use crate::{Geography, Id, Stop, Timetable};

/// No trip may call at a station, so a depot that is one needs another `stop_id` in the export.
#[derive(Default)]
pub struct Places {
    stand_ins: FxHashMap<Id, Id>,
}

impl Places {
    /// Adds the rows of `stops_supplement.txt`.
    pub fn write(
        export: &mut Export,
        geography: &Geography,
        days: &[Timetable; 7],
        feed: Option<&Feed>,
        tag: &str,
    ) -> Self {
        let (mut places, stops) = (Self::default(), &days[0]);
        for depot in geography.depots() {
            // A depot at a stop leaves it a stop for passengers.
            let own = stops.stop(&depot.id);
            add_stop(export, own.unwrap_or(depot), own.is_none());
            let Some(feed) = feed.filter(|feed| feed.unserved.contains(&depot.id)) else { continue };
            let is_platform =
                |stop: &&Stop| stop.station.as_ref() == Some(&depot.id) && !feed.unserved.contains(&stop.id);
            let stand_in = stops.stops.values().filter(is_platform).map(|stop| stop.id.clone()).min();
            let stand_in = stand_in.unwrap_or_else(|| {
                let garage = Stop { id: format!("{tag}-{}", depot.id).into(), ..depot.clone() };
                add_stop(export, &garage, true);
                garage.id
            });
            places.stand_ins.insert(depot.id.clone(), stand_in);
        }

        if feed.is_none() {
            let trips = days.iter().flat_map(Timetable::trips);
            let ids = trips.flat_map(|trip| {
                [&trip.from, &trip.to].into_iter().chain(trip.calls.iter().map(|call| &call.stop))
            });
            let others = ids.collect::<BTreeSet<_>>().into_iter().filter(|id| !geography.is_depot(id));
            let others: Vec<Stop> =
                others.map(|id| stops.stop(id).cloned().unwrap_or_else(|| Stop::new(id.clone()))).collect();
            others.iter().for_each(|stop| add_stop(export, stop, false));
            let unplaced = some_of(
                others
                    .iter()
                    .chain(geography.depots())
                    .filter(|stop| stop.position.is_none())
                    .map(|stop| &stop.id),
            );
            let warning =
                format!("the TODS export is not valid GTFS until these stops have a position: {unplaced}");
            export.warnings.extend((!unplaced.is_empty()).then_some(warning));
        }
        places
    }

    /// The `stop_id` under which the export knows a stop or depot.
    pub fn id<'a>(&'a self, place: &'a Id) -> &'a Id {
        self.stand_ins.get(place).unwrap_or(place)
    }
}

fn add_stop(export: &mut Export, stop: &Stop, is_garage: bool) {
    let (north, east) =
        stop.position.map(|at| (at.latitude.to_string(), at.longitude.to_string())).unwrap_or_default();
    export.add(
        "stops_supplement.txt",
        [
            ("stop_id", &stop.id),
            ("stop_name", &stop.name),
            ("stop_lat", &north),
            ("stop_lon", &east),
            ("TODS_location_type", &if is_garage { "garage" } else { "" }),
        ],
    );
}
