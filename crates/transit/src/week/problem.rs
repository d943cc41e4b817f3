//! A week's trips with their rules, and the work that the scheduler has fixed.

use std::fmt;
use std::sync::Arc;

use or_core::Invalid;

use super::plan::{fresh_names, renumbered};
use super::{Day, Duty, Plan};
use crate::blocks::{self, Block};
use crate::duties::cut::Cutter;
use crate::duties::{Agreement, Contract};
use crate::time::DAY;
use crate::{Geography, Rules, Seconds, Timetable, Trip, WEEKDAYS};

/// Seven days of trips, the rules, and the labour agreement.
#[derive(Clone, serde::Serialize)]
pub struct Problem<A = Contract> {
    days: [Timetable; 7],
    #[serde(skip)]
    geography: Arc<Geography>,
    rules: Rules,
    #[serde(skip)]
    pub(super) agreement: A,
    pub(super) kept: Plan,
}

/// Days that have the same trips.
pub(super) struct Kind {
    /// Each day, with its own index for each trip of the first.
    pub days: Vec<(usize, Vec<usize>)>,
    /// The trips of the first day that no kept block runs, and their blocking problem.
    pub rest: Vec<usize>,
    pub buses: blocks::Problem,
}

impl Problem {
    /// The days start on Monday and share their stops. The agreement is that of the rules.
    pub fn new(days: [Timetable; 7], rules: &Rules) -> Result<Self, Invalid> {
        let geography = Arc::new(Geography::new(&days, rules)?);
        if let Some(day) =
            days.iter().position(|day| !Arc::ptr_eq(&day.stops, &days[0].stops) && day.stops != days[0].stops)
        {
            return Err(Invalid::new(WEEKDAYS[day], "has other stops than Monday"));
        }
        Ok(Self {
            days,
            geography,
            rules: rules.clone(),
            agreement: Contract::new(&rules.duties)?,
            kept: Plan::default(),
        })
    }
}

impl<A: Agreement> Problem<A> {
    /// Uses another agreement. The rules still say where drivers may be relieved.
    pub fn with_agreement<B: Agreement>(self, agreement: B) -> Problem<B> {
        Problem { days: self.days, geography: self.geography, rules: self.rules, agreement, kept: self.kept }
    }

    /// Fixes the blocks and duties of `kept`, which [`Plan::keeping`] makes; the rest is planned
    /// round them. A kept duty may break the agreement, but must drive what its blocks do.
    pub fn keeping(mut self, kept: Plan) -> Result<Self, Invalid> {
        if let Some(finding) = super::check::unfit_to_keep(&self, &kept) {
            return Err(Invalid::new("the work to keep", format!("does not fit the trips: {finding}")));
        }
        self.kept = kept;
        Ok(self)
    }

    /// The trips of each day.
    pub fn days(&self) -> &[Timetable; 7] {
        &self.days
    }

    /// The stops, the depots and the travel times.
    pub fn geography(&self) -> &Geography {
        &self.geography
    }

    /// The rules.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The length of each day for the rest between duties. A night in which the clocks go back is
    /// not counted as longer, since the week's roster also serves weeks without one.
    pub(super) fn day_lengths(&self) -> [Seconds; 7] {
        self.days.each_ref().map(|day| day.length().min(DAY))
    }

    pub(super) fn cutter<'a>(&'a self, day: usize, depot: &'a str) -> Cutter<'a, A> {
        let (timetable, geography) = (&self.days[day], &*self.geography);
        Cutter { timetable, geography, rules: &self.rules.duties, agreement: &self.agreement, depot }
    }

    pub(super) fn kinds(&self) -> Result<Vec<Kind>, Invalid> {
        let mut kinds: Vec<Kind> = Vec::new();
        for day in 0..7 {
            match kinds.iter_mut().find_map(|kind| Some((self.matching(kind.days[0].0, day)?, kind))) {
                Some((trips, kind)) => kind.days.push((day, trips)),
                None => kinds.push(self.kind(day)?),
            }
        }
        Ok(kinds)
    }

    /// For each trip of `first`, its twin on `other`, if the two days differ at most in their ids.
    fn matching(&self, first: usize, other: usize) -> Option<Vec<usize>> {
        let (mine, theirs) = (self.days[first].trips(), self.days[other].trips());
        if self.kept.days[first] != self.kept.days[other] || mine.len() != theirs.len() {
            return None;
        }
        let has_links = mine.iter().chain(theirs).any(|trip| trip.continues_as.is_some());
        if has_links || !self.kept.days[first].blocks.is_empty() || !self.rules.blocks.forced_links.is_empty()
        {
            return (mine == theirs).then(|| (0..mine.len()).collect());
        }
        fn key(trip: &Trip) -> impl Ord {
            let needs = (&trip.vehicle_type, trip.mode, trip.dwell_before, trip.dwell_after);
            (trip.start, trip.end, &trip.from, &trip.to, &trip.line, &trip.route, needs)
        }
        let [my_order, their_order] = [mine, theirs].map(|trips| {
            let mut order: Vec<usize> = (0..trips.len()).collect();
            order.sort_by_key(|&trip| key(&trips[trip]));
            order
        });
        let mut twins = vec![0; mine.len()];
        for (own, twin) in my_order.into_iter().zip(their_order) {
            twins[own] = (key(&mine[own]) == key(&theirs[twin]) && mine[own].calls == theirs[twin].calls)
                .then_some(twin)?;
        }
        Some(twins)
    }

    fn kind(&self, day: usize) -> Result<Kind, Invalid> {
        let (kept, count) = (&self.kept.days[day].blocks, self.days[day].trips().len());
        let mut is_kept = vec![false; count];
        kept.iter().flat_map(Block::trips).for_each(|trip| is_kept[trip] = true);
        let rest: Vec<usize> = (0..count).filter(|&trip| !is_kept[trip]).collect();
        let mut rules = self.rules.clone();
        rules.blocks.fleet = rules.blocks.fleet.map(|fleet| fleet.saturating_sub(kept.len()));
        for depot in &mut rules.depots {
            let used = kept.iter().filter(|block| block.depot().is_some_and(|id| **id == depot.id)).count();
            depot.capacity = depot.capacity.map(|capacity| capacity.saturating_sub(used));
        }
        let buses =
            blocks::Problem::in_geography(&self.days[day].only(&rest), self.geography.clone(), &rules)?;
        Ok(Kind { days: vec![(day, (0..count).collect())], rest, buses })
    }
}

impl Kind {
    /// The first day's kept work, with the new blocks after the kept ones.
    pub fn with_kept<A>(&self, problem: &Problem<A>, buses: &blocks::Plan) -> Day {
        let Day { mut blocks, duties } = problem.kept.days[self.days[0].0].clone();
        let names = fresh_names('B', blocks.iter().map(|block| block.name.clone()).collect());
        blocks.extend(buses.blocks().iter().zip(names).map(|(block, name)| Block {
            name,
            movements: block.movements.iter().map(|leg| renumbered(leg, &self.rest)).collect(),
        }));
        Day { blocks, duties }
    }

    pub fn kept_duties<'a, A>(&self, problem: &'a Problem<A>) -> &'a [Duty] {
        &problem.kept.days[self.days[0].0].duties
    }
}

impl<A> fmt::Debug for Problem<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Problem({:?} trips)", self.days.each_ref().map(|day| day.trips().len()))
    }
}
