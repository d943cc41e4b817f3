//! What the search knows of a problem with several depots.

use or_core::{Control, Status};
use serde::Serialize;

/// One bus.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Block {
    /// Its depot, from 0.
    pub depot: usize,
    /// Its trips in order, from 0.
    pub trips: Vec<usize>,
}

/// Trips and depots, each known by its number.
pub trait Model: Sync {
    /// The most buses of each depot.
    fn capacities(&self) -> &[usize];

    /// A number that grows with the time at which a trip runs, and along every arc.
    fn moment(&self, trip: usize) -> i32;

    /// The cost for a bus of `depot` to go from one trip to another, where `None` is the depot.
    fn arc(&self, depot: usize, from: Option<usize>, to: Option<usize>) -> Option<f64>;

    /// Whether any bus of `depot` may run `trip`.
    fn may_run(&self, depot: usize, trip: usize) -> bool;

    /// The solution when a bus may end at any depot, or the status that says why there is none.
    fn relax(&self, control: &Control) -> Result<Relaxed, Status>;

    /// The cheapest chains of these `trips`, which are in order, for the buses of one depot. `None`
    /// unless that is proved.
    fn chain(&self, depot: usize, trips: &[usize], control: &Control) -> Option<Vec<Vec<usize>>>;
}

/// The solution when a bus may end at any depot.
pub struct Relaxed {
    pub chains: Vec<Vec<usize>>,
    pub bound: f64,
    /// The dual of each trip; empty if they are not known.
    pub prices: Vec<f64>,
}
