//! A quick finish for a search that was stopped: chains are joined end to start, by first fit.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::problem::Problem;

/// The idle buses that are compared for each chain: the one that has waited longest, which can
/// come from furthest, and this many of the latest.
const COMPARED: usize = 200;

/// Joins `chains` of tasks wherever that costs no more than keeping them apart.
pub(super) fn join(problem: &Problem, mut chains: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    chains.sort_by_key(|chain| chain[0]);
    let last = |chain: &[usize]| &problem.tasks[chain[chain.len() - 1]].end;
    let (mut buses, mut busy, mut idle) =
        (Vec::<Vec<usize>>::new(), BinaryHeap::new(), VecDeque::<usize>::new());
    for chain in chains {
        let start = &problem.tasks[chain[0]].start;
        while let Some(&Reverse((_, bus))) = busy.peek().filter(|Reverse((time, _))| *time <= start.time) {
            idle.push_back(bus);
            busy.pop();
        }
        let extra_cost = |at: usize| {
            let bus = &buses[idle[at]];
            let link = problem.link(last(bus), start).filter(|_| bus[bus.len() - 1] < chain[0])?;
            Some((link.cost - problem.closing_cost(last(bus)) - problem.opening_cost(start), at))
        };
        let candidates = (0..idle.len()).rev().take(COMPARED).chain((0..idle.len()).take(1));
        let best = candidates.filter_map(extra_cost).min().filter(|&(cost, _)| cost <= 0);
        let bus = best.and_then(|(_, at)| idle.remove(at)).unwrap_or(buses.len());
        busy.push(Reverse((last(&chain).time, bus)));
        match buses.get_mut(bus) {
            Some(tasks) => tasks.extend(chain),
            None => buses.push(chain),
        }
    }
    buses
}
