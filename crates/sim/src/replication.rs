//! What one replication measured. Everything but the events and the stuck items leaves out the warm-up.

use std::fmt;
use std::sync::Arc;

use crate::Kind;
use crate::stats::Level;

/// Why a replication ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ending {
    /// It ran for its duration.
    Duration,
    /// It completed its items, or every item of the sources has left.
    Items,
    /// It had not done its items, and no more could ever be completed, or two million events moved none.
    Stalled,
    /// More than five million items were in the system at once.
    Overflow,
    /// It reached the plan's limit of events.
    EventLimit,
    /// The time limit passed, or the run was cancelled.
    Stopped,
}

impl Ending {
    /// Whether the replication ended as the plan said.
    pub fn is_planned(self) -> bool {
        matches!(self, Self::Duration | Self::Items)
    }
}

/// One run of a model.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Replication {
    /// Why it ended.
    pub ending: Ending,
    /// The time that was measured.
    pub length: f64,
    /// The events that it took.
    pub events: u64,
    /// The items that reached a sink.
    pub completed: u64,
    /// The items that a full queue turned away.
    pub lost: u64,
    /// The number of items that had been made and had not left.
    pub in_system: Level,
    /// The mean time from source to sink, if any item was completed.
    pub time_in_system: Option<f64>,
    /// The time within which 95% of the completed items got there.
    pub time_in_system_p95: Option<f64>,
    /// The cost for a unit of time, if any time was measured.
    pub cost: Option<f64>,
    /// Each node, in the model's order.
    pub nodes: Vec<NodeRecord>,
    /// Each pool, in the model's order.
    pub pools: Vec<PoolRecord>,
    /// Where items could never have moved again. It is empty unless there is a deadlock.
    pub stuck: Vec<Stuck>,
}

impl Replication {
    /// The node of this name.
    pub fn node(&self, name: &str) -> Option<&NodeRecord> {
        self.nodes.iter().find(|node| &*node.name == name)
    }

    /// The pool of this name.
    pub fn pool(&self, name: &str) -> Option<&PoolRecord> {
        self.pools.iter().find(|pool| &*pool.name == name)
    }
}

/// One node in one replication.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct NodeRecord {
    /// Its name.
    pub name: Arc<str>,
    /// What it is.
    pub kind: Kind,
    /// The items that it made, served, carried or, as a sink, received.
    pub items: u64,
    /// The items that its full queue turned away.
    pub lost: u64,
    /// The length of its queue, without the items being served or carried.
    pub queue: Level,
    /// The mean time in that queue of the items that left it.
    pub wait: Option<f64>,
    /// The mean number of servers or carriers present.
    pub units: f64,
    /// The share of their time spent working or travelling, either way.
    pub utilisation: Option<f64>,
    /// The share of their time spent holding an item that the next queue had no room for.
    pub blocked: Option<f64>,
    /// For a carrier, the mean number of items on a trip.
    pub load: Option<f64>,
}

/// One pool in one replication.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct PoolRecord {
    /// Its name.
    pub name: Arc<str>,
    /// The units that it has.
    pub size: u32,
    /// The units held by items or on their way back.
    pub in_use: Level,
    /// The share of the time in which no unit was free.
    pub empty: f64,
}

/// Items that can never move again.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Stuck {
    /// The node that holds them.
    pub node: Arc<str>,
    /// How many there are.
    pub items: usize,
    /// What they wait for.
    pub cause: Cause,
}

/// What stuck items wait for.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// Room in the queue of this node.
    Room(Arc<str>),
    /// A unit of this pool.
    Pool(Arc<str>),
    /// More items, to make up a carrier's load.
    Load,
    /// A server or carrier, where none is left.
    Staff,
}

impl fmt::Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} holds {} and ", self.node, self.items)?;
        match &self.cause {
            Cause::Room(node) => write!(f, "waits for room at {node:?}"),
            Cause::Pool(pool) => write!(f, "waits for a unit of {pool:?}"),
            Cause::Load => f.write_str("waits for the rest of a load, with no timeout"),
            Cause::Staff => f.write_str("has nobody left to work there"),
        }
    }
}
