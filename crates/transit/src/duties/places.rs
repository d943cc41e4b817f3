//! The times between the places where drivers change.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use or_core::Invalid;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::piece::{Link, Piece};
use crate::Seconds;
use crate::blocks::MAX_TERMINALS;
use crate::timetable::LATEST;

/// All pairs of more places than this take too long to work out before a search starts.
const MOST_TABLED: usize = 2000;
const NO_WAY: Seconds = -1;

type Travel = dyn Fn(usize, usize) -> Option<Seconds> + Send + Sync + RefUnwindSafe;

/// How long drivers take between places, and from and to the base where they sign on and off.
#[derive(Clone)]
pub struct Places {
    /// Row after row. It is empty if each time is asked of `travel` instead.
    times: Vec<Seconds>,
    travel: Option<Arc<Travel>>,
    pub(super) base: Vec<(Seconds, Seconds)>,
}

impl Places {
    /// One place, which is also the base.
    pub fn single() -> Self {
        Self { times: vec![0], travel: None, base: vec![(0, 0)] }
    }

    /// `travel` gives the time from one place to another, or `None` if there is no way. From a
    /// place to itself it gives the least time to change bus there. `base` gives the times from
    /// the base to a place and back.
    pub fn new(
        count: usize,
        travel: impl Fn(usize, usize) -> Option<Seconds>,
        base: impl Fn(usize) -> (Seconds, Seconds),
    ) -> Result<Self, Invalid> {
        Invalid::unless_within("number of places", count as f64, 1.0, MAX_TERMINALS as f64)?;
        let checked = |time: Seconds, place: usize| match time {
            0..=LATEST => Ok(time),
            _ => Err(Invalid::new(format!("place {place}"), "has a travel time below 0 or over 14 days")),
        };
        let pairs = (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
        let times = pairs.map(|(from, to)| travel(from, to).map_or(Ok(NO_WAY), |time| checked(time, from)));
        let base = (0..count).map(|place| {
            let (out, back) = base(place);
            Ok((checked(out, place)?, checked(back, place)?))
        });
        Ok(Self {
            times: times.collect::<Result<_, _>>()?,
            travel: None,
            base: base.collect::<Result<_, Invalid>>()?,
        })
    }

    /// As [`new`](Self::new), for times that are known to be valid. Of many places they are worked
    /// out only when they are needed.
    pub(crate) fn on_demand(
        base: Vec<(Seconds, Seconds)>,
        travel: impl Fn(usize, usize) -> Option<Seconds> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Result<Self, Invalid> {
        if base.len() <= MOST_TABLED {
            return Self::new(base.len(), travel, |place| base[place]);
        }
        Ok(Self { times: Vec::new(), travel: Some(Arc::new(travel)), base })
    }

    pub(super) fn is_on_demand(&self) -> bool {
        self.travel.is_some()
    }

    /// The number of places.
    pub fn count(&self) -> usize {
        self.base.len()
    }

    /// The link from one piece to another, if there is time. The driver travels first, then pauses.
    #[inline]
    pub(crate) fn link(&self, last: &Piece, next: &Piece) -> Option<Link> {
        let gap = next.start - last.end;
        let listed = match self.times.get(last.to * self.count() + next.from) {
            Some(&time) => time,
            None if gap < 0 => return None,
            None => self.ask(last.to, next.from),
        };
        let (moves, changes_bus) = (last.to != next.from, last.block != next.block);
        let needed = if moves || changes_bus { listed } else { 0 };
        let before = if moves { listed } else { 0 };
        (0 <= needed && needed <= gap).then_some(Link { before, pause: gap - before, after: 0, changes_bus })
    }

    #[cold]
    fn ask(&self, from: usize, to: usize) -> Seconds {
        self.travel.as_ref().and_then(|travel| travel(from, to)).unwrap_or(NO_WAY)
    }

    /// The times from one place to each, with `None` where there is no way.
    fn row(&self, from: usize) -> Vec<Option<Seconds>> {
        let time = |to: usize| {
            self.times.get(from * self.count() + to).copied().unwrap_or_else(|| self.ask(from, to))
        };
        (0..self.count()).map(|to| Some(time(to)).filter(|&time| time != NO_WAY)).collect()
    }
}

impl PartialEq for Places {
    fn eq(&self, other: &Self) -> bool {
        self.base == other.base && (0..self.count()).all(|from| self.row(from) == other.row(from))
    }
}

impl Eq for Places {}

/// As the matrix of `times`, and the times from and to the `base`.
impl Serialize for Places {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Places", 2)?;
        fields.serialize_field("times", &(0..self.count()).map(|from| self.row(from)).collect::<Vec<_>>())?;
        fields.serialize_field("base", &self.base)?;
        fields.end()
    }
}

impl fmt::Debug for Places {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Places({})", self.count())
    }
}
