//! The parts of a model as the user describes them, with names not yet resolved.

use crate::Distribution;

/// What a node of the network is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// It makes items.
    Source,
    /// It serves items one at a time.
    Station,
    /// It takes items away in loads.
    Carrier,
    /// Items that reach it are completed.
    Sink,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(["source", "station", "carrier", "sink"][*self as usize])
    }
}

/// What becomes of an item that finds a queue full.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WhenFull {
    /// It stays with the server or carrier that brought it, which can do nothing else meanwhile.
    #[default]
    Block,
    /// It leaves the system and is counted as lost.
    Lose,
}

/// The settings of any node. Each kind's own type offers only those that apply to it.
#[derive(Debug, Clone)]
pub(crate) struct Draft {
    pub name: String,
    pub kind: Kind,
    pub time: Distribution,
    pub return_time: Distribution,
    pub units: Option<u32>,
    pub shifts: Vec<(f64, u32)>,
    pub cycle: Option<f64>,
    pub to: Vec<(String, f64)>,
    pub items: Option<u64>,
    pub queue_limit: Option<u32>,
    pub when_full: WhenFull,
    pub capacity: u32,
    pub min_load: Option<u32>,
    pub timeout: f64,
    pub takes: Option<String>,
    pub releases: Option<String>,
    pub cost: f64,
    pub waiting_cost: f64,
    pub loss_cost: f64,
}

impl Draft {
    pub fn new(name: String, kind: Kind, time: Distribution) -> Self {
        Self {
            name,
            kind,
            time,
            return_time: Distribution::ZERO,
            units: None,
            shifts: Vec::new(),
            cycle: None,
            to: Vec::new(),
            items: None,
            queue_limit: None,
            when_full: WhenFull::Block,
            capacity: 1,
            min_load: None,
            timeout: f64::INFINITY,
            takes: None,
            releases: None,
            cost: 0.0,
            waiting_cost: 0.0,
            loss_cost: 0.0,
        }
    }
}

/// Where items come from: arrivals from outside, or teams that work through a stock.
///
/// Each server makes one item after another, and stops while its last item is blocked.
#[derive(Debug, Clone)]
#[must_use]
pub struct Source(pub(crate) Draft);

/// Servers that share one queue, first come first served.
#[derive(Debug, Clone)]
#[must_use]
pub struct Station(pub(crate) Draft);

/// Vehicles that share one queue. Each takes a load, travels, unloads, and returns empty.
#[derive(Debug, Clone)]
#[must_use]
pub struct Carrier(pub(crate) Draft);

macro_rules! working_node {
    ($($node:ident),*) => {$(
        impl $node {
            /// Sends every item on to `node`.
            pub fn to(self, node: impl Into<String>) -> Self {
                self.split([(node, 1.0)])
            }

            /// Sends each item on to one of `nodes`, given with probabilities that sum to 1.
            pub fn split(mut self, nodes: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Self {
                self.0.to = nodes.into_iter().map(|(name, share)| (name.into(), share)).collect();
                self
            }

            /// Sets how many work from each time on. The number may be 0. Work in hand is finished
            /// when a shift ends, except by a source, which stops at once.
            pub fn shifts(mut self, shifts: impl IntoIterator<Item = (f64, u32)>) -> Self {
                self.0.shifts = shifts.into_iter().collect();
                self
            }

            /// Repeats the shifts with this period.
            pub fn cycle(mut self, period: f64) -> Self {
                self.0.cycle = Some(period);
                self
            }

            /// The cost of each server or carrier that is present, for a unit of time.
            pub fn cost(mut self, cost: f64) -> Self {
                self.0.cost = cost;
                self
            }
        }
    )*};
}

macro_rules! node_with_queue {
    ($($node:ident),*) => {$(
        impl $node {
            /// Lets at most `places` items wait, not counting those being served or carried.
            pub fn queue_limit(mut self, places: u32, when_full: WhenFull) -> Self {
                (self.0.queue_limit, self.0.when_full) = (Some(places), when_full);
                self
            }

            /// Each item gives back its unit of `pool` when its service or trip here ends.
            pub fn releases(mut self, pool: impl Into<String>) -> Self {
                self.0.releases = Some(pool.into());
                self
            }

            /// The cost of each item in the queue, for a unit of time.
            pub fn waiting_cost(mut self, cost: f64) -> Self {
                self.0.waiting_cost = cost;
                self
            }

            /// The cost of each item lost here.
            pub fn loss_cost(mut self, cost: f64) -> Self {
                self.0.loss_cost = cost;
                self
            }
        }
    )*};
}

macro_rules! node_with_servers {
    ($($node:ident),*) => {$(
        impl $node {
            /// The number that work side by side, until a shift or a move changes it. The default is 1.
            pub fn servers(mut self, servers: u32) -> Self {
                self.0.units = Some(servers);
                self
            }

            /// Work on an item starts only when it has a unit of `pool`.
            pub fn takes(mut self, pool: impl Into<String>) -> Self {
                self.0.takes = Some(pool.into());
                self
            }
        }
    )*};
}

working_node!(Source, Station, Carrier);
node_with_queue!(Station, Carrier);
node_with_servers!(Source, Station);

impl Source {
    /// A source at which each item takes `interval` to appear.
    pub fn new(name: impl Into<String>, interval: Distribution) -> Self {
        Self(Draft::new(name.into(), Kind::Source, interval))
    }

    /// Stops after this many items.
    pub fn items(mut self, items: u64) -> Self {
        self.0.items = Some(items);
        self
    }
}

impl Station {
    /// A station at which each item takes `service`.
    pub fn new(name: impl Into<String>, service: Distribution) -> Self {
        Self(Draft::new(name.into(), Kind::Station, service))
    }
}

impl Carrier {
    /// Carriers of `capacity` items, which take `travel` when loaded and `back` to return.
    /// They leave only when full, unless a minimum load or a time-out is set.
    pub fn new(name: impl Into<String>, capacity: u32, travel: Distribution, back: Distribution) -> Self {
        Self(Draft { capacity, return_time: back, ..Draft::new(name.into(), Kind::Carrier, travel) })
    }

    /// The number of carriers, until a shift or a move changes it. The default is 1.
    pub fn count(mut self, count: u32) -> Self {
        self.0.units = Some(count);
        self
    }

    /// Leaves as soon as `items` are waiting, with as many as fit.
    pub fn min_load(mut self, items: u32) -> Self {
        self.0.min_load = Some(items);
        self
    }

    /// Leaves with any load once the first item in the queue has waited `time`, which may be infinite.
    pub fn timeout(mut self, time: f64) -> Self {
        self.0.timeout = time;
        self
    }
}

/// A limited stock of something that items need, such as boxes, pallets or operators.
///
/// An item holds one unit from the node that takes it until a node releases it, or the item leaves.
#[derive(Debug, Clone, serde::Serialize)]
#[must_use]
pub struct Pool {
    pub(crate) name: String,
    pub(crate) size: u32,
    pub(crate) return_time: Distribution,
    pub(crate) cost: f64,
}

impl Pool {
    /// A pool of `size` units.
    pub fn new(name: impl Into<String>, size: u32) -> Self {
        Self { name: name.into(), size, return_time: Distribution::ZERO, cost: 0.0 }
    }

    /// The time before a released unit can be used again. The default is none.
    pub fn return_time(self, return_time: Distribution) -> Self {
        Self { return_time, ..self }
    }

    /// The cost of each unit, for a unit of time.
    pub fn cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }
}

/// Servers or carriers that change their place of work.
///
/// Idle ones go at once, and otherwise the first to finish or to come back.
#[derive(Debug, Clone)]
#[must_use]
pub struct Move {
    pub(crate) name: Option<String>,
    pub(crate) at: f64,
    pub(crate) from: String,
    pub(crate) to: String,
    pub(crate) count: u32,
    pub(crate) travel: f64,
}

impl Move {
    /// Moves one server or carrier at the time `at`.
    pub fn new(at: f64, from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { name: None, at, from: from.into(), to: to.into(), count: 1, travel: 0.0 }
    }

    /// Moves this many, which may be none.
    pub fn count(self, count: u32) -> Self {
        Self { count, ..self }
    }

    /// The time that they take to get there. The default is none.
    pub fn travel(self, travel: f64) -> Self {
        Self { travel, ..self }
    }
}
