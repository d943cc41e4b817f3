//! One replication, by next-event time advance.
//!
//! An event changes one node and hands items on. Whatever that makes possible elsewhere, such as
//! unblocking a server upstream, is put on a list and settled before the next event, so a chain of
//! any length needs no recursion.

mod carriers;
mod deadlock;
mod flow;
mod pools;
mod record;
mod staffing;
mod state;
mod trace;

use std::collections::VecDeque;

use or_core::Control;

use crate::stats::{Batches, Tally, TimeWeighted};
use crate::{Calendar, Ending, Model, Plan, Replication};
use state::{Event, Item, NodeState, PoolState};
pub(crate) use trace::Trace;

/// The most items in the system at once, which bounds the memory of an overloaded model.
pub(crate) const MAX_ITEMS: f64 = 5e6;
/// Events between looks at the limits.
const STRIDE: u64 = 1 << 14;
const EVENT_NANOSECONDS: f64 = 40.0;
/// Of starting and recording a replication, for each node.
const NODE_NANOSECONDS: f64 = 3000.0;
/// A run that waits for items gives up after so many events that move none, such as the shifts of a
/// source that always closes before its item is made.
const MOST_FRUITLESS_EVENTS: u64 = 1 << 21;
/// The first so many replications record their queues over time.
const TRACED: u64 = 20;

/// A replication, with the detail that is pooled and not kept for each.
pub(crate) struct Outcome {
    pub record: Replication,
    pub times: Tally,
    pub batch_means: Vec<f64>,
    pub trace: Option<Trace>,
}

pub(crate) fn replicate(model: &Model, plan: &Plan, control: &Control, replication: u64) -> Outcome {
    let mut engine = Engine::new(model, plan, control, replication);
    let ending = engine.run(control);
    engine.into_outcome(ending)
}

struct Engine<'a> {
    model: &'a Model,
    plan: &'a Plan,
    calendar: Calendar<Event>,
    nodes: Vec<NodeState<'a>>,
    pools: Vec<PoolState<'a>>,
    /// The loads of carriers under way, and the places among them that are free.
    loads: Vec<VecDeque<Item>>,
    spare_loads: Vec<u32>,
    /// Nodes that may be able to start work or admit an item.
    unsettled: VecDeque<usize>,

    in_system: TimeWeighted,
    times: Tally,
    batches: Batches,
    trace: Option<Trace>,
    events: u64,
    /// The count of items moved, and the events so far, when that count was last seen to change.
    last_progress: (u64, u64),
    /// When measuring began, or `None` during the warm-up.
    measured_from: Option<f64>,
    /// The run ends when either count reaches 0.
    to_complete: u64,
    to_leave: u64,
}

impl<'a> Engine<'a> {
    fn new(model: &'a Model, plan: &'a Plan, control: &Control, replication: u64) -> Self {
        let runs_dry = plan.duration.is_none() && plan.items.is_none();
        let mut engine = Self {
            model,
            plan,
            calendar: Calendar::default(),
            nodes: model.nodes.iter().map(|node| NodeState::new(node, control, replication)).collect(),
            pools: (0..model.pools.len()).map(|at| PoolState::new(model, at, control, replication)).collect(),
            loads: Vec::new(),
            spare_loads: Vec::new(),
            unsettled: VecDeque::new(),
            in_system: TimeWeighted::new(0.0, 0.0),
            times: Tally::default(),
            batches: Batches::default(),
            trace: (replication < TRACED).then(|| Trace::new(model, plan)),
            events: 0,
            last_progress: (0, 0),
            measured_from: None,
            to_complete: u64::MAX,
            to_leave: model.supply().filter(|_| runs_dry).unwrap_or(u64::MAX),
        };
        engine.open();
        if plan.warm_up == 0.0 {
            engine.start_measuring();
        }
        engine
    }

    fn now(&self) -> f64 {
        self.calendar.now()
    }

    fn run(&mut self, control: &Control) -> Ending {
        let horizon = self.plan.horizon();
        let (mut next_look, mut counted) = (0, 0);
        control.spend(self.nodes.len(), NODE_NANOSECONDS);
        loop {
            control.spend((self.events - counted) as usize, EVENT_NANOSECONDS);
            counted = self.events;
            if self.has_done_items() {
                return Ending::Items;
            }
            if self.events >= next_look {
                if let Some(ending) = self.reason_to_give_up(control) {
                    return ending;
                }
                next_look = (self.events + STRIDE).min(self.plan.event_limit);
            }
            if self.calendar.is_empty() && horizon.is_infinite() {
                return Ending::Stalled;
            }
            let warm = if self.measured_from.is_none() { self.plan.warm_up } else { f64::INFINITY };
            let sample = self.trace.as_ref().map_or(f64::INFINITY, Trace::next_time).min(horizon);
            let pause = warm.min(sample);
            if !self.advance(pause, next_look) {
                continue;
            }
            if let Some(trace) = self.trace.as_mut().filter(|_| pause == sample) {
                trace.sample(pause, self.nodes.iter().map(|state| state.length.area(pause)));
            }
            if pause == warm {
                self.start_measuring();
            }
            if pause == horizon {
                return Ending::Duration;
            }
        }
    }

    /// Handles events, and says whether it got to the time `pause`. It stops short when the items
    /// are done or the count of events is `last_event`.
    fn advance(&mut self, pause: f64, last_event: u64) -> bool {
        while let Some(event) = self.calendar.pop(pause) {
            self.handle(event);
            while let Some(at) = self.unsettled.pop_front() {
                self.settle(at);
            }
            self.events += 1;
            if self.events == last_event || self.has_done_items() {
                return false;
            }
        }
        let goes_on = self.plan.duration.is_some() || !self.calendar.is_empty();
        goes_on && self.calendar.next_until(pause).is_none()
    }

    #[inline(always)]
    fn handle(&mut self, event: Event) {
        match event {
            Event::Made(at) => self.finish_making(at as usize),
            Event::Served(at, item) => self.finish_service(at as usize, item),
            Event::Delivered(at, load) => self.deliver(at as usize, load),
            Event::Returned(at) => self.free_unit(at as usize),
            Event::Departure(at) => self.send_part_loads(at as usize),
            Event::TimedOut(at) => self.time_out(at as usize),
            Event::Restocked(pool) => self.restock(pool as usize),
            Event::Opening(at) => self.unsettled.push_back(at as usize),
            Event::Shift(at) => self.change_shift(at as usize),
            Event::Transfer(number) => self.start_transfer(number),
            Event::Joined(at) => self.join(at as usize),
        }
    }

    fn has_done_items(&self) -> bool {
        self.to_complete == 0 || self.to_leave == 0
    }

    fn has_stalled(&mut self) -> bool {
        let moved = self.nodes.iter().map(|state| state.counts.finished).sum();
        if moved != self.last_progress.0 {
            self.last_progress = (moved, self.events);
        }
        // Looking for a deadlock reads every queue, so it is done ever more seldom.
        self.events - self.last_progress.1 > MOST_FRUITLESS_EVENTS
            || ((self.events / STRIDE).is_power_of_two() && self.can_complete_nothing())
    }

    fn reason_to_give_up(&mut self, control: &Control) -> Option<Ending> {
        if self.in_system.value() > MAX_ITEMS {
            Some(Ending::Overflow)
        } else if self.plan.duration.is_none() && self.has_stalled() {
            Some(Ending::Stalled)
        } else if self.events >= self.plan.event_limit {
            Some(Ending::EventLimit)
        } else {
            control.should_stop().then_some(Ending::Stopped)
        }
    }

    fn start_measuring(&mut self) {
        let now = self.now();
        if let Some(trace) = &mut self.trace {
            trace.carry_over(self.nodes.iter().map(|state| state.length.area(now)));
        }
        self.nodes.iter_mut().for_each(|state| state.restart(now));
        for pool in &mut self.pools {
            pool.in_use.restart(now);
            pool.empty.restart(now);
        }
        self.in_system.restart(now);
        (self.times, self.batches) = Default::default();
        self.measured_from = Some(now);
        self.to_complete = self.plan.items.unwrap_or(u64::MAX);
    }
}
