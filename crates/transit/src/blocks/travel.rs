//! The travel times between a day's places. All pairs of many places take too long to work out
//! before a search starts, so a row is filled only when the search scans it.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::{Geography, Seconds, Stop};

/// With up to this many places, every row is filled at once.
const FEW: usize = 300;
/// In a row, where no bus may go.
const NO_WAY: Seconds = -1;

/// A depot or a terminal, by its position among a day's places.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place(pub usize);

pub(super) struct TravelTimes {
    geography: Arc<Geography>,
    places: Vec<Stop>,
    /// The places of the depots. If they start from 1, place 0 stands for whichever is nearest.
    depots: Range<usize>,
    rows: Vec<OnceLock<Box<[Seconds]>>>,
    /// The column of each depot, and of the nearest.
    homeward: Vec<Vec<Option<Seconds>>>,
}

impl TravelTimes {
    pub fn new(geography: Arc<Geography>, places: Vec<Stop>, depots: Range<usize>) -> Self {
        let (count, ends) = (places.len(), depots.end);
        let rows = vec![OnceLock::new(); count];
        let mut times = Self { geography, places, depots, rows, homeward: Vec::new() };
        let column = |to: usize| (0..count).map(|from| times.work_out(from, to)).collect();
        times.homeward = (0..ends).map(column).collect();
        for from in 0..if count <= FEW { count } else { ends } {
            times.fill_row(Place(from));
        }
        times
    }

    pub fn count(&self) -> usize {
        self.places.len()
    }

    pub fn stop(&self, Place(place): Place) -> &Stop {
        &self.places[place]
    }

    /// `None` where no bus may go.
    #[inline]
    pub fn between(&self, Place(from): Place, Place(to): Place) -> Option<Seconds> {
        match self.rows[from].get() {
            Some(row) => Some(row[to]).filter(|&time| time != NO_WAY),
            None => self.homeward.get(to).map_or_else(|| self.work_out(from, to), |column| column[from]),
        }
    }

    /// Keeps all the times from one place, for a caller that is about to ask for most of them.
    pub fn fill_row(&self, Place(from): Place) {
        let times = (0..self.places.len()).map(|to| self.work_out(from, to).unwrap_or(NO_WAY));
        self.rows[from].get_or_init(|| times.collect());
    }

    fn work_out(&self, from: usize, to: usize) -> Option<Seconds> {
        if from < self.depots.start {
            self.depots.clone().filter_map(|depot| self.work_out(depot, to)).min()
        } else if to < self.depots.start {
            self.depots.clone().filter_map(|depot| self.work_out(from, depot)).min()
        } else {
            self.geography.between(&self.places[from], &self.places[to])
        }
    }
}
