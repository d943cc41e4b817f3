//! Times within a service day.

use std::fmt;
use std::ops::{Add, Sub};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A length of time.
pub type Seconds = i32;

/// The days of a week, in the order in which this crate numbers them.
pub const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

pub(crate) const HOUR: Seconds = 3600;
pub(crate) const DAY: Seconds = 24 * HOUR;
/// Longer than any time in a plan, and short enough to add to one.
pub(crate) const NO_LIMIT: Seconds = 1 << 28;

/// A time counted from the start of the service day. It may pass 24:00 or be negative.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(with = "String"))]
pub struct Time(Seconds);

impl Time {
    /// The time that many seconds into the day.
    pub const fn from_seconds(seconds: Seconds) -> Self {
        Self(seconds)
    }

    /// From hours and minutes.
    pub const fn hm(hours: u8, minutes: u8) -> Self {
        Self(3600 * hours as Seconds + 60 * minutes as Seconds)
    }

    /// The seconds since the start of the day.
    pub const fn seconds(self) -> Seconds {
        self.0
    }
}

impl Add<Seconds> for Time {
    type Output = Time;

    fn add(self, seconds: Seconds) -> Time {
        Time(self.0 + seconds)
    }
}

impl Sub<Seconds> for Time {
    type Output = Time;

    fn sub(self, seconds: Seconds) -> Time {
        Time(self.0 - seconds)
    }
}

impl Sub for Time {
    type Output = Seconds;

    fn sub(self, earlier: Time) -> Seconds {
        self.0 - earlier.0
    }
}

/// `HH:MM:SS`.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, seconds) = (if self.0 < 0 { "-" } else { "" }, self.0.unsigned_abs());
        write!(f, "{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// From `HH:MM:SS`, as it is serialised.
impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let (sign, clock) = text.strip_prefix('-').map_or((1, &*text), |clock| (-1, clock));
        let parts: Option<Vec<u16>> = clock.split(':').map(|part| part.parse().ok()).collect();
        match parts.as_deref() {
            Some(&[hours, minutes @ ..60, seconds @ ..60]) => {
                Ok(Self(sign * (HOUR * Seconds::from(hours) + Seconds::from(60 * minutes + seconds))))
            }
            _ => Err(serde::de::Error::custom(format!("expected a time as HH:MM:SS, found {text:?}"))),
        }
    }
}

/// How many of the `spans` are under way from each time at which that number may change.
/// A span that ends as another starts does not overlap it.
pub fn overlap_profile(spans: impl IntoIterator<Item = (Time, Time)>) -> Vec<(Time, usize)> {
    let mut changes: Vec<(Time, isize)> =
        spans.into_iter().flat_map(|(start, end)| [(start, 1), (end, -1)]).collect();
    changes.sort_unstable();
    let mut count = 0;
    let level = |same: &[(Time, isize)]| {
        count += same.iter().map(|&(_, change)| change).sum::<isize>();
        (same[0].0, count.max(0) as usize)
    };
    changes.chunk_by(|a, b| a.0 == b.0).map(level).collect()
}

/// The nearest whole number of seconds to `minutes`; [`NO_LIMIT`] for infinity.
pub(crate) fn from_minutes(minutes: f64) -> Seconds {
    ((60.0 * minutes).round() as Seconds).min(NO_LIMIT)
}
