//! Choosing the arcs from the ends of tasks into queues. There is one for each task and queue,
//! far too many to store, so they are scanned and only the promising ones are added.

use or_core::Control;
use rayon::prelude::*;

use super::network::{Entry, Slot, TimeSpace, Yard};
use super::problem::{Cost, Problem};
use super::tasks::End;
use crate::Seconds;

/// The queues that each task starts with arcs to: those that are cheapest to reach.
const NEAREST_QUEUES: usize = 4;
/// The most arcs into queues that one scan adds for a task.
const ADDED_A_SCAN: usize = 2;
/// For each queue: of the first way there from a group of tasks, which needs its travel time; of a
/// later one; and of pricing one task's arc.
const FIRST_APPROACH_NANOSECONDS: f64 = 30.0;
const APPROACH_NANOSECONDS: f64 = 5.0;
const ENTRY_NANOSECONDS: f64 = 2.0;

/// How a bus that has ended a task joins one queue.
struct Approach {
    queue: usize,
    /// From the end of the task until the bus may leave again.
    delay: Seconds,
    /// The cost if there were no waiting beyond that.
    cost: Cost,
}

/// For each task, the arcs to the nearest queues and into the yards.
pub(super) fn first_entries(problem: &Problem, network: &TimeSpace, control: &Control) -> Vec<Entry> {
    let pace = FIRST_APPROACH_NANOSECONDS;
    let nearest = for_each_group(problem, network, pace, control, |tasks, mut approaches| {
        let order = |approach: &Approach| (approach.cost, approach.queue);
        if approaches.len() > NEAREST_QUEUES {
            approaches.select_nth_unstable_by_key(NEAREST_QUEUES, order);
            approaches.truncate(NEAREST_QUEUES);
        }
        approaches.sort_unstable_by_key(order);
        approaches.iter().flat_map(|approach| entries(problem, network, approach, tasks)).collect()
    });
    let mut entries = nearest.unwrap_or_default();
    for yard in &network.yards {
        let entry = |(task, first, cost): (usize, usize, Cost)| {
            Some(Entry { task, node: *yard.nodes.get(first.div_ceil(yard.run))?, cost })
        };
        entries.extend(pull_ins(problem, network, yard).filter_map(entry));
    }
    entries.sort_by_key(|entry| entry.task);
    entries
}

/// For each task, the arcs with the most negative reduced costs. None at all proves the optimum.
/// `None` if `control` stopped the scan.
pub(super) fn improving_entries(
    problem: &Problem,
    network: &TimeSpace,
    control: &Control,
) -> Option<Vec<Entry>> {
    control.spend(problem.tasks.len() * network.queues.len(), ENTRY_NANOSECONDS);
    let reduced_cost = |entry: &Entry| {
        entry.cost + network.flow.potential(network.ends[entry.task]) - network.flow.potential(entry.node)
    };
    let mut entries =
        for_each_group(problem, network, APPROACH_NANOSECONDS, control, |tasks, approaches| {
            let mut best = vec![[(0, None); ADDED_A_SCAN]; tasks.len()];
            for approach in &approaches {
                for (entry, best) in entries(problem, network, approach, tasks).zip(&mut best) {
                    if reduced_cost(&entry) < best[ADDED_A_SCAN - 1].0 {
                        best[ADDED_A_SCAN - 1] = (reduced_cost(&entry), Some(entry));
                        best.sort_by_key(|&(reduced_cost, _)| reduced_cost);
                    }
                }
            }
            best.into_iter().flatten().filter_map(|(_, entry)| entry).collect()
        })?;
    for yard in &network.yards {
        entries.extend(short_stays(problem, network, yard).filter(|entry| reduced_cost(entry) < 0));
    }
    for (task, own) in problem.tasks.iter().enumerate().filter(|_| !network.sharers.is_empty()) {
        let sharers = network.sharers.get(&(own.end.place, own.end.time + own.end.dwell, own.end.dwell));
        let entry = |&next: &usize| {
            let link = problem.link(&own.end, &problem.tasks[next].start)?;
            Some(Entry { task, node: network.starts[next], cost: link.cost })
        };
        let best = sharers.into_iter().flatten().filter_map(entry).min_by_key(reduced_cost);
        entries.extend(best.filter(|entry| reduced_cost(entry) < 0));
    }
    entries.sort_by_key(|entry| entry.task);
    Some(entries)
}

/// Calls `choose` for each group of tasks that end alike, in order of their end. An approach takes
/// `nanoseconds`. `None` if `control` stopped it.
fn for_each_group(
    problem: &Problem,
    network: &TimeSpace,
    nanoseconds: f64,
    control: &Control,
    choose: impl Fn(&[usize], Vec<Approach>) -> Vec<Entry> + Sync,
) -> Option<Vec<Entry>> {
    let end = |task: usize| &problem.tasks[task].end;
    let mut tasks: Vec<usize> = (0..problem.tasks.len()).collect();
    tasks.sort_by_key(|&task| (problem.kind(end(task)), end(task).time));
    let groups: Vec<&[usize]> =
        tasks.chunk_by(|&a, &b| problem.kind(end(a)) == problem.kind(end(b))).collect();
    control.spend(groups.len() * network.queues.len(), nanoseconds);
    let scan = |tasks: &&[usize]| {
        (!control.should_stop()).then(|| choose(tasks, approaches(problem, network, end(tasks[0]))))
    };
    let chosen: Option<Vec<Vec<Entry>>> = groups.par_iter().map(scan).collect();
    chosen.map(|chosen| chosen.concat())
}

fn approaches(problem: &Problem, network: &TimeSpace, end: &End) -> Vec<Approach> {
    problem.travel.fill_row(end.place);
    let approach = |(queue, slots): (usize, &Vec<Slot>)| {
        let (delay, cost) = problem.turn(end, &problem.tasks[slots[0].task].start)?;
        Some(Approach { queue, delay, cost })
    };
    network.queues.iter().enumerate().filter_map(approach).collect()
}

/// The arc of each task to the first slot that it can reach, until the tasks end too late for any.
fn entries(
    problem: &Problem,
    network: &TimeSpace,
    approach: &Approach,
    tasks: &[usize],
) -> impl Iterator<Item = Entry> {
    let mut slots = &network.queues[approach.queue][..];
    tasks.iter().map_while(move |&task| {
        let ready = Slot { time: problem.tasks[task].end.time + approach.delay, task };
        while *slots.first()? <= ready {
            slots = &slots[1..];
        }
        let waiting = problem.tariff.waiting_second * Cost::from(slots[0].time - ready.time);
        Some(Entry { task, node: network.stands[slots[0].task], cost: approach.cost + waiting })
    })
}

/// Each task whose bus may enter `yard`, with the first slot that it is in time for, and the cost.
fn pull_ins(
    problem: &Problem,
    network: &TimeSpace,
    yard: &Yard,
) -> impl Iterator<Item = (usize, usize, Cost)> {
    let has_types = network.yards.iter().any(|yard| yard.vehicle_type.is_some());
    let retyping = if yard.vehicle_type.is_none() && has_types { problem.tariff.type_change } else { 0 };
    let ends = problem.tasks.iter().map(|task| &task.end).enumerate();
    ends.filter(|(_, end)| {
        yard.mode == end.mode && yard.vehicle_type.is_none_or(|own| own == end.vehicle_type)
    })
    .map(move |(task, end)| {
        let ready = Slot { time: problem.pull_in(end) + problem.depot_stay, task };
        (task, yard.slots.partition_point(|&slot| slot <= ready), problem.closing_cost(end) + retyping)
    })
}

/// For each task, its best link through the depot to a slot before the next node of `yard`.
fn short_stays(problem: &Problem, network: &TimeSpace, yard: &Yard) -> impl Iterator<Item = Entry> {
    let exit =
        |slot: &Slot| (problem.pull_out_cost(&problem.tasks[slot.task].start), network.starts[slot.task]);
    let mut best: Vec<_> = yard.slots.iter().map(exit).collect();
    for run in best.chunks_mut(yard.run) {
        for at in (1..run.len()).rev() {
            run[at - 1] = std::cmp::min_by_key(run[at - 1], run[at], |&(cost, node)| {
                cost - network.flow.potential(node)
            });
        }
    }
    pull_ins(problem, network, yard).filter_map(move |(task, first, pull_in)| {
        best.get(first).map(|&(pull_out, node)| Entry { task, node, cost: pull_in + pull_out })
    })
}
