//! `stops.txt`.

use std::collections::BTreeSet;

use or_core::input::InputError;
use rustc_hash::{FxHashMap, FxHashSet};

use super::archive::Archive;
use super::faults::{Faults, Reach};
use crate::timetable::some_of;
use crate::{Id, Position, Stop};

#[derive(Default)]
pub(super) struct Stops {
    pub all: Vec<Stop>,
    by_id: FxHashMap<Id, u32>,
    /// Stations, entrances and the like, at which no trip may call.
    pub unserved: FxHashSet<Id>,
    /// The stops whose position is in doubt. That matters only for a terminal.
    doubts: FxHashMap<u32, InputError>,
    /// Terminals that were given the position of a neighbour.
    borrowers: BTreeSet<Id>,
}

impl Stops {
    /// A feed with only on-demand service may have no stops.
    pub fn read(archive: &mut Archive, faults: &mut Faults) -> Result<Option<Self>, InputError> {
        let mut stops = Self::default();
        let read = archive.optional("stops.txt", &["stop_id", "stop_lat", "stop_lon"], |rows| {
            let (id, north, east) =
                (rows.field("stop_id")?, rows.field("stop_lat")?, rows.field("stop_lon")?);
            let (name, parent) = (rows.optional_field("stop_name")?, rows.optional_field("parent_station")?);
            let kind = rows.optional_field("location_type")?;
            while let Some(row) = rows.next_row()? {
                let pair =
                    row.optional_number(north).and_then(|north| Ok(north.zip(row.optional_number(east)?)));
                let position = pair
                    .clone()
                    .unwrap_or_default()
                    .map(|(latitude, longitude)| Position { latitude, longitude });
                let Some(stop_id) = faults.unless_blank(&row, id) else { continue };
                let mut stop = Stop::new(stop_id);
                stop.position = position.filter(|position| position.is_real());
                stop.station = Some(row.text(parent)).filter(|parent| !parent.is_empty()).map(Id::from);

                if let Some(first) = stops.index(&stop.id) {
                    if stops.all[first as usize].position != stop.position {
                        let message = format!("stop {:?} is given twice, in different places", stop.id);
                        stops.doubts.entry(first).or_insert(row.error(id, message));
                    }
                    continue;
                }
                let index = stops.all.len() as u32;
                stops.by_id.insert(stop.id.clone(), index);
                stops.doubts.extend(pair.err().map(|error| (index, error)));
                stops.unserved.extend(row.count(kind).is_ok_and(|kind| kind > 0).then(|| stop.id.clone()));
                stops.all.push(if row.text(name).is_empty() { stop } else { stop.named(row.text(name)) });
            }
            Ok(())
        })?;
        for child in 0..stops.all.len() {
            let parent = stops.all[child].station.as_ref().and_then(|parent| stops.index(parent));
            let inherited = parent.and_then(|parent| stops.all[parent as usize].position);
            stops.all[child].position = stops.all[child].position.or(inherited);
        }
        Ok(read.map(|()| stops))
    }

    pub fn index(&self, id: &str) -> Option<u32> {
        self.by_id.get(id).copied()
    }

    /// Why the position of `stop` is in doubt, if it is.
    pub fn doubt(&self, stop: u32) -> Option<&InputError> {
        self.doubts.get(&stop)
    }

    /// If the first stop of `route` has no position, gives it that of the next that has one.
    pub fn locate_terminal(&mut self, mut route: impl Iterator<Item = u32>) {
        let Some(terminal) = route.next().filter(|&stop| self.all[stop as usize].position.is_none()) else {
            return;
        };
        if let Some(position) = route.find_map(|stop| self.all[stop as usize].position) {
            self.all[terminal as usize].position = Some(position);
            self.borrowers.insert(self.all[terminal as usize].id.clone());
        }
    }

    /// Tells of the positions that were borrowed, and of the doubts about stops that are no `terminals`.
    pub fn report(&self, terminals: &FxHashSet<u32>, archive: &mut Archive, faults: &mut Faults) {
        if !self.borrowers.is_empty() {
            let effect = "so each was placed at the next stop along its trip";
            archive.warn(format_args!(
                "these terminals are at 0,0 or have no position, {effect}: {}",
                some_of(&self.borrowers)
            ));
        }
        let mut harmless: Vec<_> = self.doubts.iter().filter(|(stop, _)| !terminals.contains(stop)).collect();
        harmless.sort_by_key(|(stop, _)| **stop);
        harmless.into_iter().for_each(|(_, error)| faults.add(error.clone(), Reach::Nothing));
    }
}
