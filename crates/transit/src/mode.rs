//! Kinds of transport that cannot share a vehicle.

use std::fmt;

/// A kind of transport, such as bus or trolleybus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Mode(u32);

impl Mode {
    /// Buses and coaches.
    pub const BUS: Self = Self(3);

    /// The mode of a GTFS `route_type`, basic or extended.
    pub fn of_route_type(route_type: u32) -> Self {
        Self(match route_type {
            200..=299 | 700..=799 => 3,
            800..=899 => 11,
            900..=999 => 0,
            405 => 12,
            400..=699 => 1,
            100..=199 | 300..=399 => 2,
            1000..=1099 | 1200..=1299 => 4,
            1300..=1399 => 6,
            1400..=1499 => 7,
            1100..=1199 | 1500..=1799 => route_type / 100 * 100,
            basic => basic,
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            0 => "tram",
            1 => "metro",
            2 => "rail",
            3 => "bus",
            4 => "ferry",
            5 => "cable tram",
            6 => "aerial lift",
            7 => "funicular",
            11 => "trolleybus",
            12 => "monorail",
            1100 => "air",
            1500 => "taxi",
            _ => "other",
        })
    }
}
