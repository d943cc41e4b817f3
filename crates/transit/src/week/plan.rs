//! A week's plan as plain data: what its three tables hold.

use std::fmt;

use crate::blocks::{Block, Movement, MovementKind};
use crate::{Id, Seconds, Time};

/// The index of a trip that a plan names and the timetable lacks.
pub const UNKNOWN_TRIP: usize = usize::MAX;

/// The blocks, duties and roster of a week. It need not be legal; see [`check`](super::check()).
#[derive(Debug, Clone, PartialEq, Default, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// From Monday.
    pub days: [Day; 7],
    /// The roster.
    pub drivers: Vec<Driver>,
}

/// The blocks and duties of one day.
#[derive(Debug, Clone, PartialEq, Default, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Day {
    /// One for each bus.
    pub blocks: Vec<Block>,
    /// One for each driver at work.
    pub duties: Vec<Duty>,
}

/// One driver's day.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Duty {
    /// Its name: `D1`, `D2` and so on.
    pub name: Id,
    /// What the driver does, in order. Time between two activities is spent waiting, at work.
    pub activities: Vec<Activity>,
}

/// One row of a duty.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Activity {
    /// What it is.
    pub kind: ActivityKind,
    /// The stop or depot where it starts.
    pub from: Id,
    /// When it starts.
    pub start: Time,
    /// The stop or depot where it ends.
    pub to: Id,
    /// When it ends.
    pub end: Time,
}

/// What a driver is doing.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ActivityKind {
    /// Reporting at the depot.
    SignOn,
    /// Driving one movement of a block, or part of a trip.
    Drive {
        /// The name of the block.
        block: Id,
        /// The index of the trip in the day's timetable, unless the bus is empty.
        trip: Option<usize>,
    },
    /// Getting somewhere without driving.
    Travel,
    /// Resting.
    Break,
    /// Finishing at the depot.
    SignOff,
}

/// One driver's week.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Driver {
    /// The name of the line in the roster: `R1`, `R2` and so on.
    pub name: Id,
    /// The day, from 0 for Monday, and the name of each duty.
    pub duties: Vec<(usize, Id)>,
}

impl Plan {
    /// Only the blocks and duties for whose day and name `is_kept` holds, and the blocks that those
    /// duties drive. It has no roster.
    #[must_use]
    pub fn keeping(&self, mut is_kept: impl FnMut(usize, &str) -> bool) -> Self {
        let days = std::array::from_fn(|day| {
            let Day { blocks, duties } = &self.days[day];
            let duties: Vec<Duty> = duties.iter().filter(|duty| is_kept(day, &duty.name)).cloned().collect();
            let is_driven = |name: &Id| duties.iter().flat_map(Duty::drives).any(|(block, ..)| block == name);
            let blocks = blocks.iter().filter(|block| is_kept(day, &block.name) || is_driven(&block.name));
            Day { blocks: blocks.cloned().collect(), duties }
        });
        Self { days, drivers: Vec::new() }
    }
}

impl Day {
    /// The same day where trip `i` has the index `trips[i]`.
    pub(super) fn renumbered(&self, trips: &[usize]) -> Self {
        let mut day = self.clone();
        day.blocks
            .iter_mut()
            .flat_map(|block| &mut block.movements)
            .for_each(|leg| *leg = renumbered(leg, trips));
        for activity in day.duties.iter_mut().flat_map(|duty| &mut duty.activities) {
            if let ActivityKind::Drive { trip: Some(trip), .. } = &mut activity.kind {
                *trip = trips.get(*trip).copied().unwrap_or(UNKNOWN_TRIP);
            }
        }
        day
    }
}

pub(super) fn renumbered(leg: &Movement, trips: &[usize]) -> Movement {
    Movement { kind: leg.trip().map_or(leg.kind, |trip| MovementKind::Trip(trips[trip])), ..leg.clone() }
}

/// The names `prefix1`, `prefix2` and so on, without those that are `taken`.
pub(super) fn fresh_names(prefix: char, taken: Vec<Id>) -> impl Iterator<Item = Id> {
    let taken: rustc_hash::FxHashSet<Id> = taken.into_iter().collect();
    (1..)
        .map(move |number: usize| Id::from(format!("{prefix}{number}")))
        .filter(move |name| !taken.contains(name))
}

impl Duty {
    /// Where it starts, if it has any activity.
    pub fn depot(&self) -> Option<&Id> {
        self.activities.first().map(|activity| &activity.from)
    }

    /// When it starts and ends.
    pub fn span(&self) -> (Time, Time) {
        self.activities
            .first()
            .zip(self.activities.last())
            .map(|(first, last)| (first.start, last.end))
            .unwrap_or_default()
    }

    /// The block, trip and activity of each drive.
    pub fn drives(&self) -> impl Iterator<Item = (&Id, Option<usize>, &Activity)> {
        self.activities.iter().filter_map(|activity| match &activity.kind {
            ActivityKind::Drive { block, trip } => Some((block, *trip, activity)),
            _ => None,
        })
    }
}

impl Activity {
    /// How long it takes.
    pub fn duration(&self) -> Seconds {
        self.end - self.start
    }
}

impl fmt::Display for ActivityKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SignOn => "sign-on",
            Self::Drive { .. } => "drive",
            Self::Travel => "travel",
            Self::Break => "break",
            Self::SignOff => "sign-off",
        })
    }
}
