//! A queueing network that has passed every check.

mod build;
mod elements;
mod load;
mod roster;
mod structure;

use std::sync::Arc;

pub use build::Builder;
#[cfg(feature = "input")]
pub(crate) use build::unknown;
pub(crate) use elements::Draft;
pub use elements::{Carrier, Kind, Move, Pool, Source, Station, WhenFull};
pub(crate) use roster::{Roster, Transfer};

use crate::Distribution;
use crate::distribution::Choice;

/// A set of pools, one bit each.
pub(crate) type Pools = u64;

/// The indices of the pools in a set.
pub(crate) fn members(mut pools: Pools) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (pools != 0).then(|| pools.trailing_zeros() as usize)?;
        pools &= pools - 1;
        Some(first)
    })
}

#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Node {
    pub name: Arc<str>,
    pub kind: Kind,
    /// The interval, the service or the loaded trip.
    pub time: Distribution,
    pub return_time: Distribution,
    pub roster: Roster,
    pub route: Choice<usize>,
    #[serde(skip)]
    pub predecessors: Vec<usize>,
    pub items: Option<u64>,
    pub queue_limit: Option<usize>,
    pub when_full: WhenFull,
    pub capacity: usize,
    pub min_load: usize,
    pub timeout: Option<f64>,
    pub takes: Pools,
    pub releases: Pools,
    pub cost: f64,
    pub waiting_cost: f64,
    pub loss_cost: f64,
}

impl Node {
    pub fn successors(&self) -> impl Iterator<Item = usize> {
        self.route.outcomes().map(|(node, _)| node)
    }

    pub fn has_queue(&self) -> bool {
        matches!(self.kind, Kind::Station | Kind::Carrier)
    }
}

/// A well-formed network. Make one with [`Model::builder`].
#[derive(Debug, Clone, serde::Serialize)]
pub struct Model {
    pub(crate) nodes: Vec<Node>,
    pub(crate) pools: Vec<Pool>,
    pub(crate) transfers: Vec<Transfer>,
}

/// A way from one node to another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The position in [`Model::nodes`] of the node that items leave.
    pub from: usize,
    /// That of the node which they go to.
    pub to: usize,
    /// The share of the leaving items that go this way.
    pub probability: f64,
}

impl Model {
    /// An empty network to add to.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The name and kind of each node, in the order in which they were added.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (&str, Kind)> {
        self.nodes.iter().map(|node| (&*node.name, node.kind))
    }

    /// Every way that an item can take.
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.nodes.iter().enumerate().flat_map(|(from, node)| {
            node.route.outcomes().map(move |(to, probability)| Link { from, to, probability })
        })
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|&at| self.nodes[at].kind == Kind::Source)
    }

    /// The number of items that the sources hold, unless one has no end.
    pub(crate) fn supply(&self) -> Option<u64> {
        self.sources().try_fold(0_u64, |sum, at| Some(sum.saturating_add(self.nodes[at].items?)))
    }
}
