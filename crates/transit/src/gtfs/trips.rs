//! `trips.txt`: the trips that are planned, and a count of those that are not.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use or_core::input::{Field, InputError, Row, parse_clock};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::archive::Archive;
use super::calendar::Calendar;
use super::faults::{Faults, Reach};
use super::frequencies::Frequency;
use super::routes::{Choice, Routes};
use crate::timetable::{LATEST, some_of};
use crate::{Id, Mode, Time, Trip, UnusableTrip};

/// A selected row of `trips.txt`.
pub(crate) struct Template {
    pub trip: Trip,
    pub service: usize,
    /// Why it cannot be planned.
    pub fault: Option<String>,
    /// When there are any, they replace the trip's own times.
    pub(super) frequencies: Vec<Frequency>,
    /// The templates that `transfers.txt` puts next on its vehicle. Each date should have one at most.
    pub(super) links: Vec<usize>,
}

impl Template {
    pub fn has_frequencies(&self) -> bool {
        !self.frequencies.is_empty()
    }

    pub fn runs(&self) -> usize {
        if self.frequencies.is_empty() {
            1
        } else {
            self.frequencies.iter().map(|frequency| frequency.starts().len()).sum()
        }
    }

    pub fn trips(&self) -> impl Iterator<Item = Trip> {
        let own = self.frequencies.is_empty().then_some(self.trip.start);
        let starts = own.into_iter().chain(self.frequencies.iter().flat_map(Frequency::starts));
        starts.map(|start| Trip {
            start,
            end: start + (self.trip.end - self.trip.start),
            ..self.trip.clone()
        })
    }

    pub fn unusable(&self) -> Option<UnusableTrip> {
        Some(UnusableTrip { trip_id: self.trip.id.to_string(), reason: self.fault.clone()? })
    }

    pub(super) fn reach(&self) -> Reach {
        Reach::Trip { service: self.service }
    }
}

/// What is kept of any row of `trips.txt`.
struct Known {
    line: usize,
    /// Tells a row that is repeated exactly from another trip with the same id.
    digest: u64,
    template: Option<usize>,
}

#[derive(Default)]
pub(super) struct Trips {
    pub templates: Vec<Template>,
    pub block_ids: FxHashSet<Id>,
    /// The number of trips that only their mode keeps out, by `route_type` and service.
    pub left_out: BTreeMap<(u32, usize), usize>,
    by_id: FxHashMap<Id, Known>,
}

impl Trips {
    pub fn read(
        archive: &mut Archive,
        routes: &Routes,
        calendar: &Calendar,
        faults: &mut Faults,
    ) -> Result<Self, InputError> {
        let (mut trips, mut dateless) = (Self::default(), Vec::new());
        archive.required("trips.txt", &["trip_id", "route_id", "service_id"], |rows| {
            let (id, route_id, service) =
                (rows.field("trip_id")?, rows.field("route_id")?, rows.field("service_id")?);
            let block = rows.optional_field("block_id")?;
            while let Some(row) = rows.next_row()? {
                let (route, service) = (routes.get(row.text(route_id)), calendar.index(row.text(service)));
                let choice = route.map_or(Choice::Selected, |route| route.choice);
                let planned = service.filter(|_| choice == Choice::Selected);
                trips.block_ids.insert(row.text(block).into());
                let Some(trip_id) = trips.admit(&row, id, planned, faults) else { continue };

                let Some(service) = planned else {
                    if let Some((route, service)) = route.zip(service).filter(|_| choice == Choice::OtherMode)
                    {
                        *trips.left_out.entry((route.route_type, service)).or_default() += 1;
                    }
                    dateless.extend((choice == Choice::Selected).then_some(trip_id));
                    continue;
                };
                let mut trip =
                    Trip::new(trip_id, Id::default(), Time::default(), Id::default(), Time::default());
                trip.agency_block = (!row.text(block).is_empty()).then(|| row.text(block).into());
                if let Some(route) = route {
                    trip = trip.on_line(route.line.clone()).for_vehicle(route.vehicle_type.clone());
                    (trip.route, trip.mode) = (route.id.clone(), Mode::of_route_type(route.route_type));
                    route.fault.iter().for_each(|fault| faults.add(fault.clone(), Reach::Trip { service }));
                }
                let fault =
                    route.is_none().then(|| format!("is on the unknown route {:?}", row.text(route_id)));
                trips.templates.push(Template {
                    trip,
                    service,
                    fault,
                    frequencies: Vec::new(),
                    links: Vec::new(),
                });
            }
            Ok(())
        })?;
        if !dateless.is_empty() {
            archive.warn(format_args!(
                "these trips never run, as no calendar has their service: {}",
                some_of(dateless)
            ));
        }
        Ok(trips)
    }

    /// Notes the row's trip, which is `planned` on a service or not at all. `None` if its id is not new.
    fn admit(&mut self, row: &Row<'_>, id: Field, planned: Option<usize>, faults: &mut Faults) -> Option<Id> {
        let own_reach = planned.map_or(Reach::Nothing, |service| Reach::Trip { service });
        let trip_id = Id::from(row.required(id).map_err(|error| faults.add(error, own_reach.clone())).ok()?);
        let digest = FxBuildHasher.hash_one(row.cells().collect::<Vec<_>>());
        let Some(first) = self.by_id.get(&trip_id) else {
            let template = planned.map(|_| self.templates.len());
            self.by_id.insert(trip_id.clone(), Known { line: row.line(), digest, template });
            return Some(trip_id);
        };
        let error = row.error(id, format_args!("trip {trip_id:?} is already on line {}", first.line));
        if first.digest == digest {
            faults.add(error, Reach::Nothing);
        } else {
            first
                .template
                .iter()
                .for_each(|&template| faults.add(error.clone(), self.templates[template].reach()));
            faults.add(error, own_reach);
        }
        None
    }

    /// `None` for an unknown trip, and `Some(None)` for one that is not selected.
    pub fn index(&self, id: &str) -> Option<Option<usize>> {
        self.by_id.get(id).map(|known| known.template)
    }
}

pub(super) fn time(row: &Row<'_>, field: Field) -> Result<Time, InputError> {
    let parse =
        |text: &str| parse_clock(text).filter(|seconds| seconds.abs() <= LATEST).map(Time::from_seconds);
    row.parse(field, "a time as HH:MM:SS, within 14 days", parse)
}
