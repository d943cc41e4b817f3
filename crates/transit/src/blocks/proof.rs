//! The checker: a plan's validity and optimality, from the problem alone, without the network.
//!
//! Give each task a price `v` for getting a bus and `u` for releasing one, and a fixed fleet a
//! rent for each bus. If no link, pull-out or pull-in costs less than the prices that it settles,
//! then by weak duality no plan costs less than their sum, less the rent of the whole fleet.

use or_core::Violation;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::problem::{Cost, Problem};
use super::{Block, Plan};

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Prices {
    pub starts: Vec<Cost>,
    pub ends: Vec<Cost>,
    pub bus: Cost,
}

impl Plan {
    /// Checks that the blocks run each trip once, legally and at the stated cost, and that its
    /// prices, unless it was stopped, prove its bound. The proof looks at every pair of trips.
    /// With several depots they prove it only as far as it was before the search raised it.
    pub fn verify(&self, problem: &Problem) -> Result<(), Violation> {
        let cost = self.replay(problem)?;
        Violation::unless(cost == self.cost, || "the blocks do not have the stated cost".into())?;
        Violation::unless(self.bound <= cost || !self.dropped.is_empty(), || {
            "the blocks cost less than the bound".into()
        })?;
        let Some(prices) = &self.prices else { return Ok(()) };
        let proved = prices.bound(problem)?;
        let is_raised = proved < self.bound && !problem.homes.views.is_empty();
        Violation::unless((proved == self.bound || is_raised) && self.bound <= cost, || {
            "the prices do not add up to the bound".into()
        })
    }

    fn replay(&self, problem: &Problem) -> Result<i128, Violation> {
        let mut listed: Vec<usize> =
            self.blocks.iter().flat_map(Block::trips).chain(self.dropped.iter().copied()).collect();
        listed.sort_unstable();
        Violation::unless(listed.into_iter().eq(0..problem.ends.len()), || {
            "a trip is missing or repeated".into()
        })?;
        let fits =
            problem.fleet.map_or(self.dropped.is_empty() || !problem.homes.views.is_empty(), |fleet| {
                self.blocks.len() <= fleet
            });
        Violation::unless(fits, || {
            "the fleet is exceeded, or a trip is dropped without a fixed fleet".into()
        })?;

        let mut cost = i128::from(problem.tariff.dropped_trip) * self.dropped.len() as i128;
        let mut next = vec![None; problem.ends.len()];
        for block in &self.blocks {
            let trips: Vec<usize> = block.trips().collect();
            let is_home = |view: &&Problem| block.depot() == Some(&view.travel.stop(view.depot).id);
            let view = problem.homes.views.iter().find(is_home).unwrap_or(problem);
            let chain_cost = view.chain_cost(&trips).filter(|_| block.movements == view.movements(&trips));
            cost +=
                chain_cost.ok_or_else(|| Violation::new(format!("no bus can run block {}", block.name)))?;
            trips.windows(2).for_each(|pair| next[pair[0]] = Some(pair[1]));
        }
        self.check_depots(problem)?;
        let is_kept = |pair: &[usize]| {
            next[pair[0]] == Some(pair[1]) || pair.iter().all(|trip| self.dropped.binary_search(trip).is_ok())
        };
        Violation::unless(problem.tasks.iter().flat_map(|task| task.trips.windows(2)).all(is_kept), || {
            "a forced link is broken".into()
        })?;
        Ok(cost)
    }

    fn check_depots(&self, problem: &Problem) -> Result<(), Violation> {
        let homes = &problem.homes;
        for ((view, &capacity), inner_costs) in
            homes.views.iter().zip(&homes.capacities).zip(&homes.inner_costs)
        {
            let depot = &view.travel.stop(view.depot).id;
            let own = || self.blocks.iter().filter(|block| block.depot() == Some(depot));
            let barred = problem.tasks.iter().zip(inner_costs).filter(|(_, cost)| cost.is_none());
            let barred: FxHashSet<usize> = barred.map(|(task, _)| task.trips[0]).collect();
            Violation::unless(
                own().count() <= capacity && !own().flat_map(Block::trips).any(|trip| barred.contains(&trip)),
                || format!("depot {depot} has too many buses, or runs a trip that it may not"),
            )?;
        }
        Ok(())
    }
}

impl Prices {
    fn bound(&self, problem: &Problem) -> Result<i128, Violation> {
        let tasks = &problem.tasks;
        Violation::unless(self.starts.len() == tasks.len() && self.bus >= 0, || {
            "the prices do not fit the problem".into()
        })?;
        let is_overpriced = |&from: &usize| {
            let task = &tasks[from];
            let beats = |to: usize| {
                problem
                    .link(&task.end, &tasks[to].start)
                    .is_some_and(|link| link.cost < self.ends[from] + self.starts[to])
            };
            self.starts[from] > problem.opening_cost(&task.start) + self.bus
                || self.ends[from] > problem.closing_cost(&task.end)
                || (from + 1..tasks.len()).any(beats)
        };
        if let Some(task) = (0..tasks.len()).into_par_iter().find_first(is_overpriced) {
            let trip = &problem.timetable.trips()[tasks[task].trips[0]].id;
            return Err(Violation::new(format!("a link of trip {trip} costs less than its prices")));
        }
        let value = |task: usize| {
            let price = self.starts[task] + self.ends[task];
            let price =
                if problem.fleet.is_some() { price.min(problem.dropping_cost(&tasks[task])) } else { price };
            i128::from(price + tasks[task].inner_cost)
        };
        let buses = problem.fleet.unwrap_or(usize::MAX).min(tasks.len());
        Ok((0..tasks.len()).map(value).sum::<i128>() - i128::from(self.bus) * buses as i128)
    }
}
