//! Pieces of work, and the links between them.

use crate::{Seconds, Time};

/// A spell on one bus during which the driver cannot be relieved.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Piece {
    /// The number of its bus.
    pub block: usize,
    /// The number of the place where it starts.
    pub from: usize,
    /// When it starts.
    pub start: Time,
    /// The number of the place where it ends.
    pub to: usize,
    /// When it ends.
    pub end: Time,
    /// How much of it the bus is moving.
    pub driving: Seconds,
}

impl Piece {
    /// A piece that is all driving, and starts and ends at place 0.
    pub fn new(block: usize, start: Time, end: Time) -> Self {
        Self { block, from: 0, start, to: 0, end, driving: end.seconds().saturating_sub(start.seconds()) }
    }

    /// Sets the places.
    #[must_use]
    pub fn between(self, from: usize, to: usize) -> Self {
        Self { from, to, ..self }
    }

    /// How long it lasts.
    pub fn duration(&self) -> Seconds {
        self.end - self.start
    }
}

/// The time between two pieces, or between a piece and the start or end of its duty. The driver
/// is first busy, then free, then busy again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Link {
    /// Signing on and travelling, before the pause.
    pub before: Seconds,
    /// The time for which the driver is free.
    pub pause: Seconds,
    /// Travelling and signing off, after the pause.
    pub after: Seconds,
    /// Whether the pieces on its two sides are on different buses.
    pub changes_bus: bool,
}

impl Link {
    /// How long it lasts.
    #[inline]
    pub fn gap(&self) -> Seconds {
        self.before + self.pause + self.after
    }
}
