//! The `[travel]` table and the `[[depots]]` list.

use std::path::PathBuf;

use or_core::Invalid;
use serde::{Deserialize, Serialize};

use super::check_minutes;
use crate::{Position, Trip};

/// Times for deadheads and for drivers' travel.
#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Travel {
    /// The speed along roads. Default 25.
    pub speed_kmh: f64,
    /// The road distance over the great-circle distance. Default 1.3.
    pub detour: f64,
    /// Known times, which replace those from positions. One direction serves for both unless the
    /// other is given too.
    pub times: Vec<TravelTime>,
    /// A table `from_stop,to_stop,minutes`, relative to the rules file. Reading the rules moves
    /// its rows into `times`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) times_file: Option<PathBuf>,
}

impl Default for Travel {
    fn default() -> Self {
        Self { speed_kmh: 25.0, detour: 1.3, times: Vec::new(), times_file: None }
    }
}

impl Travel {
    pub(super) fn validate(&self) -> Result<(), Invalid> {
        Invalid::unless_within("travel.speed_kmh", self.speed_kmh, 1.0, 1000.0)?;
        Invalid::unless_within("travel.detour", self.detour, 1.0, 10.0)?;
        if self.times_file.is_some() {
            return Err(Invalid::new(
                "travel.times_file",
                "is followed only when the rules are read with `Rules::open`",
            ));
        }
        let mut seen = rustc_hash::FxHashMap::default();
        for time in &self.times {
            let item = format!("travel time from {} to {}", time.from_stop, time.to_stop);
            check_minutes(&item, time.minutes)?;
            if let Some(other) = seen
                .insert((&time.from_stop, &time.to_stop), time.minutes)
                .filter(|&other| other != time.minutes)
            {
                return Err(Invalid::new(
                    item,
                    format!("is given as both {other} and {} minutes", time.minutes),
                ));
            }
        }
        Ok(())
    }
}

/// The time from one stop or depot to another.
#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TravelTime {
    /// Where it starts.
    pub from_stop: String,
    /// Where it ends.
    pub to_stop: String,
    /// How long it takes.
    pub minutes: f64,
}

impl TravelTime {
    /// From the two identifiers and the time.
    pub fn new(from_stop: impl Into<String>, to_stop: impl Into<String>, minutes: f64) -> Self {
        Self { from_stop: from_stop.into(), to_stop: to_stop.into(), minutes }
    }
}

/// A depot. It has a position of its own, or the `id` of a stop, or is in the table of travel times.
#[derive(Debug, Clone, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Depot {
    /// What the plans call it.
    pub id: String,
    /// The name that people know it by.
    pub name: Option<String>,
    /// Its latitude.
    pub lat: Option<f64>,
    /// Its longitude.
    pub lon: Option<f64>,
    /// The most buses that it holds. Default no limit.
    pub capacity: Option<usize>,
    /// The types of vehicle that it holds, beside the ordinary kind. Default all.
    pub vehicle_types: Option<Vec<String>>,
    /// Routes that only the depots which list them may run.
    #[serde(default)]
    pub routes: Vec<String>,
}

impl Depot {
    /// A depot with no position.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            name: None,
            lat: None,
            lon: None,
            capacity: None,
            vehicle_types: None,
            routes: Vec::new(),
        }
    }

    /// Sets the position.
    #[must_use]
    pub fn at(self, latitude: f64, longitude: f64) -> Self {
        Self { lat: Some(latitude), lon: Some(longitude), ..self }
    }

    /// Whether its buses may run `trip`, given `all` the depots.
    pub(crate) fn may_run(&self, trip: &Trip, all: &[Depot]) -> bool {
        let lists = |depot: &Depot| depot.routes.iter().any(|route| trip.is_on(route));
        let holds = |types: &Vec<String>| {
            trip.vehicle_type.is_empty() || types.iter().any(|name| **name == *trip.vehicle_type)
        };
        self.vehicle_types.as_ref().is_none_or(holds) && (lists(self) || !all.iter().any(lists))
    }

    pub(crate) fn position(&self) -> Option<Position> {
        Some(Position { latitude: self.lat?, longitude: self.lon? })
    }

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        if self.id.trim().is_empty() {
            return Err(Invalid::new("depots.id", "is empty"));
        }
        if self.lat.or(self.lon).is_some() && !self.position().is_some_and(Position::is_real) {
            return Err(Invalid::new(
                format!("depot {} lat", self.id),
                "needs both lat and lon, on the globe and not both 0",
            ));
        }
        Ok(())
    }
}
