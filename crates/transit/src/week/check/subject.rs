//! What a finding is about.

use std::fmt;

use serde::Serialize;

use crate::{Id, Time};

/// The part of a plan that breaks a rule. Blocks, duties and drivers are known by their names.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Subject {
    /// One bus's whole day.
    Block {
        /// Its name.
        block: Id,
    },
    /// One row of a block.
    Movement {
        /// The block's name.
        block: Id,
        /// When the row starts.
        start: Time,
        /// Its trip, unless the bus runs empty.
        trip_id: Option<Id>,
    },
    /// A trip of the timetable.
    Trip {
        /// Its `trip_id`.
        trip_id: Id,
        /// When it starts, which tells the runs of a frequency apart. `None` for all of them.
        start: Option<Time>,
    },
    /// One driver's day.
    Duty {
        /// Its name.
        duty: Id,
    },
    /// One driver's week.
    Driver {
        /// The driver's name.
        driver: Id,
    },
    /// The buses of one depot.
    Depot {
        /// Its id.
        depot: Id,
    },
    /// All the buses.
    Fleet,
}

/// Such as `duty D12`.
impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Block { block } => write!(f, "block {block}"),
            Self::Movement { block, start, .. } => write!(f, "block {block} at {start}"),
            Self::Trip { trip_id, start: Some(start) } => write!(f, "trip {trip_id} at {start}"),
            Self::Trip { trip_id, start: None } => write!(f, "trip {trip_id}"),
            Self::Duty { duty } => write!(f, "duty {duty}"),
            Self::Driver { driver } => write!(f, "driver {driver}"),
            Self::Depot { depot } => write!(f, "depot {depot}"),
            Self::Fleet => write!(f, "the fleet"),
        }
    }
}
