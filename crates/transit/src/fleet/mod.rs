//! Sharing trips among several depots, to which each bus returns. A timetable with its rules and a
//! matrix of costs are both a [`Model`], and take this one path.
//!
//! Letting a bus end at any depot leaves a minimum-cost flow, which gives a lower bound and the
//! first blocks. Column generation raises the bound and dives to better blocks, annealing improves
//! them, and each depot's trips are chained again exactly.

mod annealing;
mod columns;
mod model;

pub use model::Block;
pub(crate) use model::{Model, Relaxed};

use or_core::{Control, Status};

/// The share of what the flow leaves of a limit for the search. The last chaining gets the rest.
const SEARCH_SHARE: f64 = 0.85;

/// Blocks, and a cost that no plan can beat.
pub(crate) struct Shared {
    /// By depot. If the search found no way round it, a depot has more than it holds, or a trip has none.
    pub blocks: Vec<Block>,
    pub bound: f64,
}

/// Fails with the status that says why there are no blocks. `control` has been started.
pub(crate) fn solve(model: &impl Model, control: &Control) -> Result<Shared, Status> {
    let relaxed = model.relax(control)?;
    let (found, bound) = annealing::improve(model, &relaxed, &control.share(SEARCH_SHARE));

    let mut blocks = Vec::new();
    for (depot, &capacity) in model.capacities().iter().enumerate() {
        let own = found.iter().filter(|block| block.depot == depot);
        let chains: Vec<Vec<usize>> = own.flat_map(|block| runnable(model, block)).collect();
        let mut trips = chains.concat();
        trips.sort_unstable();
        let exact = model.chain(depot, &trips, &control.quiet());
        let chains = exact.filter(|exact| exact.len() <= capacity.max(chains.len())).unwrap_or(chains);
        blocks.extend(chains.into_iter().map(|trips| Block { depot, trips }));
    }
    Ok(Shared { blocks, bound })
}

/// The parts of a block that its depot can run.
fn runnable(model: &impl Model, block: &Block) -> Vec<Vec<usize>> {
    let allowed: Vec<usize> =
        block.trips.iter().copied().filter(|&trip| model.may_run(block.depot, trip)).collect();
    let is_linked = |&from: &usize, &to: &usize| model.arc(block.depot, Some(from), Some(to)).is_some();
    allowed.chunk_by(is_linked).map(<[usize]>::to_vec).collect()
}
