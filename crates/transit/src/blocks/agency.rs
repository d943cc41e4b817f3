//! The operator's own blocks beside ours, and why ours may need more buses.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::Problem;
use crate::timetable::some_of;
use crate::turn::dwell_between;
use crate::{Id, Seconds, overlap_profile};

/// What the operator's own `block_id`s show.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Agency {
    /// The number of its blocks.
    pub blocks: usize,
    /// The most of them that are out at once.
    pub at_once: usize,
    /// The trips that are in none.
    pub trips_without_block: usize,
    /// The links that it runs and the rules forbid.
    pub forbidden_links: Vec<ForbiddenLink>,
}

/// Two trips that follow each other in one of the operator's blocks, and cannot in ours.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ForbiddenLink {
    /// The operator's `block_id`.
    pub block: String,
    /// The first `trip_id`.
    pub from_trip: String,
    /// The second.
    pub to_trip: String,
    /// The time from the end of the first to the start of the second.
    pub gap_seconds: Seconds,
    /// What forbids it.
    pub obstacle: Obstacle,
    /// The time that the rules need, where time is what lacks.
    pub needed_seconds: Option<Seconds>,
    /// The least `travel.speed_kmh` that would allow it, if any would.
    pub speed_kmh: Option<f64>,
}

/// What keeps one bus from running two trips.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Obstacle {
    /// The deadhead takes too long.
    Deadhead,
    /// No deadhead is known between the two stops.
    NoRoute,
    /// The layover does not fit.
    Layover,
    /// The dwell at the terminals does not fit.
    Dwell,
    /// The second starts before the first ends.
    Overlap,
    /// They are of different modes.
    Mode,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Deadhead => "the deadhead takes too long",
            Self::NoRoute => "no deadhead time is known",
            Self::Layover => "the layover (blocks.layover_minutes) does not fit",
            Self::Dwell => "the dwell at the terminals (trips.terminal_dwell) does not fit",
            Self::Overlap => "the trips overlap",
            Self::Mode => "the trips are of different modes",
        })
    }
}

impl Problem {
    /// The operator's own blocks, if the trips have any.
    pub fn agency(&self) -> Option<Agency> {
        let trips = self.timetable.trips();
        let mut blocks: BTreeMap<&Id, Vec<usize>> = BTreeMap::new();
        for (index, trip) in trips.iter().enumerate() {
            trip.agency_block.iter().for_each(|block| blocks.entry(block).or_default().push(index));
        }
        let mut forbidden_links = Vec::new();
        for (block, own) in &mut blocks {
            own.sort_by_key(|&trip| (trips[trip].start, trips[trip].end));
            forbidden_links.extend(own.windows(2).filter_map(|pair| self.forbidden(block, pair[0], pair[1])));
        }
        let profile = overlap_profile(self.timetable.agency_blocks());
        Some(Agency {
            blocks: blocks.len(),
            at_once: profile.into_iter().map(|(_, count)| count).max()?,
            trips_without_block: trips.iter().filter(|trip| trip.agency_block.is_none()).count(),
            forbidden_links,
        })
    }

    fn forbidden(&self, block: &str, from: usize, to: usize) -> Option<ForbiddenLink> {
        let (end, start) = (&self.ends[from].1, &self.ends[to].0);
        if self.link(end, start).is_some() {
            return None;
        }
        let (first, second) = (&self.timetable.trips()[from], &self.timetable.trips()[to]);
        let (gap, dwell, travel) =
            (start.time - end.time, dwell_between(first, second), self.travel(end.place, start.place));
        let standing = dwell.max(self.layover);
        let obstacle = match travel {
            _ if end.mode != start.mode => Obstacle::Mode,
            _ if gap < 0 => Obstacle::Overlap,
            None => Obstacle::NoRoute,
            Some(travel) if travel > gap => Obstacle::Deadhead,
            Some(travel) if travel + dwell > gap => Obstacle::Dwell,
            Some(_) => Obstacle::Layover,
        };
        let is_about_time = matches!(obstacle, Obstacle::Deadhead | Obstacle::Dwell | Obstacle::Layover);
        let speed = self.geography.speed_for(&first.to, &second.from, gap - standing);
        Some(ForbiddenLink {
            block: block.to_owned(),
            from_trip: first.id.to_string(),
            to_trip: second.id.to_string(),
            gap_seconds: gap,
            obstacle,
            needed_seconds: travel.map(|travel| travel + standing).filter(|_| is_about_time),
            speed_kmh: speed.filter(|_| is_about_time).map(f64::ceil),
        })
    }
}

impl Agency {
    /// Why a plan of `buses` for `problem` has more than the operator has out at once, if it has.
    pub fn explain_excess(&self, buses: usize, problem: &Problem) -> Option<String> {
        if buses <= self.at_once || self.trips_without_block > 0 {
            return None;
        }
        let head = format!("the plan needs {buses} buses, and the agency has {} out at once", self.at_once);
        if self.forbidden_links.is_empty() {
            return Some(format!(
                "{head}; the rules allow every link in its {} blocks, but that count lets a bus go from the end of one \
                 block to the start of another in no time, and takes no account of depots or costs",
                self.blocks
            ));
        }
        let mut by_obstacle: BTreeMap<Obstacle, Vec<&ForbiddenLink>> = BTreeMap::new();
        self.forbidden_links.iter().for_each(|link| by_obstacle.entry(link.obstacle).or_default().push(link));
        let describe = |(obstacle, links): (&Obstacle, &Vec<&ForbiddenLink>)| {
            let named = some_of(links.iter().map(|link| format!("{} to {}", link.from_trip, link.to_trip)));
            let speeds: Vec<f64> = links.iter().filter_map(|link| link.speed_kmh).collect();
            let remedy = match speeds.iter().copied().reduce(f64::max) {
                _ if *obstacle != Obstacle::Deadhead => String::new(),
                Some(speed) => format!(
                    " at {} km/h (travel.speed_kmh = {speed} would allow {} of them; travel.times_file gives real times)",
                    problem.geography.speed_kmh(),
                    speeds.len()
                ),
                None => " (travel.times_file gives real times)".to_owned(),
            };
            format!("in {}, {obstacle}{remedy}: {named}", links.len())
        };
        let causes: Vec<String> = by_obstacle.iter().map(describe).collect();
        let count = self.forbidden_links.len();
        Some(format!("{head}; our rules forbid {count} link(s) that it runs: {}", causes.join("; ")))
    }
}
