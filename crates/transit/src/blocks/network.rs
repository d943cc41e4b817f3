//! The time-space network (Kliewer, Mellouli and Suhl, *EJOR* 175, 2006), with queues by line.
//!
//! The departures of one line and type from one terminal form a queue along which a bus waits.
//! One arc into a queue therefore stands for the links to all its later departures. Buses in the
//! depot wait in a yard, whose nodes each serve a run of pull-outs: a node for every pull-out
//! would make the simplex tree as deep as the day is long.
//!
//! A trip that shares its dwell with the one before takes that bus at one moment only. The bus
//! must not join the queue, so such a departure has a node apart from its place in the queue.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use or_core::Control;
use or_core::flow::{ArcId, Network, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::pricing;
use super::problem::{Cost, Problem};
use super::proof::Prices;
use super::travel::Place;
use crate::{Mode, Seconds, Time};

const FITS: &str = "the problem has checked the size of its costs";
const NODES_IN_YARD: usize = 200;

/// A departure. They are ordered by task within a time, so that no link leads backwards.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot {
    pub time: Time,
    pub task: usize,
}

/// The pull-outs of one mode, for one type of vehicle or for any.
pub(super) struct Yard {
    pub mode: Mode,
    pub vehicle_type: Option<usize>,
    pub slots: Vec<Slot>,
    /// Node `k` serves the slots from `k * run`, through one exit arc each.
    pub run: usize,
    pub nodes: Vec<NodeId>,
    exits: Vec<ArcId>,
}

/// An arc from the end of a task into a queue or yard.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub task: usize,
    pub node: NodeId,
    pub cost: Cost,
}

pub(super) struct TimeSpace {
    pub flow: Network,
    pub queues: Vec<Vec<Slot>>,
    pub yards: Vec<Yard>,
    /// For each task, the node that needs a bus and the node that frees it.
    pub starts: Vec<NodeId>,
    pub ends: Vec<NodeId>,
    /// For each task, its place in its queue. Most are the task's start itself.
    pub stands: Vec<NodeId>,
    /// The tasks that could share their dwell with the one before, by place, time and dwell.
    pub sharers: FxHashMap<(Place, Time, Seconds), Vec<usize>>,
    /// The arcs from stands to starts, by task.
    boardings: FxHashMap<usize, ArcId>,
    garage: NodeId,
    night: NodeId,
    /// The arcs on which buses arrive, each with the task that they have just run, if any.
    arrivals: Vec<(Option<usize>, ArcId)>,
    drops: Vec<ArcId>,
}

impl TimeSpace {
    /// If `control` stops it, the network lacks some of its first arcs, but is still sound.
    pub fn new(problem: &Problem, control: &Control) -> Self {
        /// Of building the network and reading the chains from it, for each task.
        const TASK_NANOSECONDS: f64 = 4000.0;
        let tasks = &problem.tasks;
        control.spend(tasks.len(), TASK_NANOSECONDS);
        let buses = problem.fleet.unwrap_or(usize::MAX).min(tasks.len() + 1) as i64;
        let mut flow = Network::default();
        let (garage, night) = (flow.add_node(buses).expect(FITS), flow.add_node(-buses).expect(FITS));
        let (starts, ends): (Vec<NodeId>, Vec<NodeId>) =
            tasks.iter().map(|_| (flow.add_node(-1).expect(FITS), flow.add_node(1).expect(FITS))).unzip();
        let (queues, yards, arrivals, drops, sharers, boardings) = Default::default();
        let stands = starts.clone();
        let mut network = Self {
            flow,
            queues,
            yards,
            starts,
            ends,
            stands,
            sharers,
            boardings,
            garage,
            night,
            arrivals,
            drops,
        };
        network.set_sharers_apart(problem);
        network.add_queues(problem);
        network.add_yards(problem);
        network.add_arc(garage, night, 0);
        let general = network.yards.iter().filter(|yard| yard.vehicle_type.is_none());
        for dawn in general.map(|yard| yard.nodes[0]).collect::<Vec<_>>() {
            let fresh = network.add_arc(garage, dawn, problem.tariff.bus);
            network.arrivals.push((None, fresh));
        }
        for (index, task) in tasks.iter().enumerate() {
            let (start, end) = (network.starts[index], network.ends[index]);
            network.add_arc(end, night, problem.closing_cost(&task.end));
            if problem.fleet.is_some() {
                network.drops.push(
                    network.flow.add_arc(end, start, problem.dropping_cost(task), Some(1)).expect(FITS),
                );
            }
        }
        for entry in pricing::first_entries(problem, &network, control) {
            network.add_entry(entry);
        }
        network
    }

    fn add_arc(&mut self, from: NodeId, to: NodeId, cost: Cost) -> ArcId {
        self.flow.add_arc(from, to, cost, None).expect(FITS)
    }

    pub fn add_entry(&mut self, entry: Entry) {
        let arc = self.add_arc(self.ends[entry.task], entry.node, entry.cost);
        self.arrivals.push((Some(entry.task), arc));
    }

    fn set_sharers_apart(&mut self, problem: &Problem) {
        let ends = problem.tasks.iter().map(|task| &task.end).filter(|end| end.dwell > 0);
        let offered: FxHashSet<_> = ends.map(|end| (end.place, end.time + end.dwell, end.dwell)).collect();
        for (index, task) in problem.tasks.iter().enumerate() {
            let key = (task.start.place, task.start.time, task.start.dwell);
            if offered.contains(&key) {
                self.sharers.entry(key).or_default().push(index);
                self.stands[index] = self.flow.add_node(0).expect(FITS);
                let boarding = self.add_arc(self.stands[index], self.starts[index], 0);
                self.boardings.insert(index, boarding);
            }
        }
    }

    fn add_queues(&mut self, problem: &Problem) {
        let mut queues: BTreeMap<_, Vec<Slot>> = BTreeMap::new();
        for (index, task) in problem.tasks.iter().enumerate() {
            let queue = queues.entry(problem.kind(&task.start)).or_default();
            if let Some(before) = queue.last() {
                let waiting = problem.tariff.waiting_second * Cost::from(task.start.time - before.time);
                self.add_arc(self.stands[before.task], self.stands[index], waiting);
            }
            queue.push(Slot { time: task.start.time, task: index });
        }
        self.queues = queues.into_values().collect();
    }

    fn add_yards(&mut self, problem: &Problem) {
        let start = |task: usize| &problem.tasks[task].start;
        let types: BTreeSet<usize> = problem.ends.iter().map(|(start, _)| start.vehicle_type).collect();
        let differ = types.len() > 1 && problem.tariff.type_change > 0;
        let mut yards: BTreeMap<(Mode, Option<usize>), Vec<usize>> = BTreeMap::new();
        for task in 0..problem.tasks.len() {
            for vehicle_type in [None].into_iter().chain(differ.then_some(Some(start(task).vehicle_type))) {
                yards.entry((start(task).mode, vehicle_type)).or_default().push(task);
            }
        }
        for ((mode, vehicle_type), tasks) in yards {
            let mut slots: Vec<Slot> =
                tasks.into_iter().map(|task| Slot { time: problem.pull_out(start(task)), task }).collect();
            slots.sort_unstable();
            let run = slots.len().div_ceil(NODES_IN_YARD).max(1);
            let nodes: Vec<NodeId> = slots.chunks(run).map(|_| self.flow.add_node(0).expect(FITS)).collect();
            nodes.windows(2).for_each(|pair| _ = self.add_arc(pair[0], pair[1], 0));
            let exit = |(at, slot): (usize, &Slot)| {
                self.add_arc(nodes[at / run], self.starts[slot.task], problem.pull_out_cost(start(slot.task)))
            };
            let exits = slots.iter().enumerate().map(exit).collect();
            self.yards.push(Yard { mode, vehicle_type, slots, run, nodes, exits });
        }
    }

    /// The tasks of each bus: the flow is followed through the queues, first in, first out.
    /// A task that an unfinished flow leaves without a bus starts a chain of its own.
    pub fn chains(&self) -> Vec<Vec<usize>> {
        // A bus is known by the task that it has just run; `None` is one fresh from the garage.
        let mut arriving: FxHashMap<NodeId, Vec<Option<usize>>> = FxHashMap::default();
        for &(bus, arc) in self.arrivals.iter().filter(|&&(_, arc)| self.flow.flow(arc) > 0) {
            arriving
                .entry(self.flow.ends(arc).1)
                .or_default()
                .extend(std::iter::repeat_n(bus, self.flow.flow(arc) as usize));
        }
        for yard in &self.yards {
            let mut waiting = VecDeque::new();
            for &exit in &yard.exits {
                let (node, start) = self.flow.ends(exit);
                waiting.extend(arriving.remove(&node).into_iter().flatten());
                let leaving = waiting.len().min(self.flow.flow(exit) as usize);
                arriving.entry(start).or_default().extend(waiting.drain(..leaving));
            }
        }
        let is_dropped = |task: usize| self.drops.get(task).is_some_and(|&arc| self.flow.flow(arc) > 0);
        let (mut next, mut firsts) = (vec![None; self.ends.len()], Vec::new());
        for queue in &self.queues {
            let mut waiting = VecDeque::new();
            for &Slot { task, .. } in queue {
                waiting.extend(arriving.remove(&self.stands[task]).into_iter().flatten());
                if is_dropped(task) {
                    continue;
                }
                let bus = match self.boardings.get(&task) {
                    Some(&arc) if self.flow.flow(arc) == 0 => {
                        arriving.remove(&self.starts[task]).and_then(|mut buses| buses.pop())
                    }
                    _ => waiting.pop_front(),
                };
                match bus.flatten().filter(|&before| !is_dropped(before) && next[before].is_none()) {
                    Some(before) => next[before] = Some(task),
                    None => firsts.push(task),
                }
            }
        }
        firsts
            .into_iter()
            .map(|first| std::iter::successors(Some(first), |&task| next[task]).collect())
            .collect()
    }

    pub fn prices(&self) -> Prices {
        let level = |node: NodeId| self.flow.potential(node) - self.flow.potential(self.night);
        Prices {
            starts: self.starts.iter().map(|&node| level(node)).collect(),
            ends: self.ends.iter().map(|&node| -level(node)).collect(),
            bus: level(self.garage),
        }
    }
}
