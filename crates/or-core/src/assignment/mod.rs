//! Assignment: pair rows with columns at the least total cost, or the least worst cost.
//!
//! Every row gets its own column or, when there are more rows than columns, every column its own
//! row. [`solve`] is the Hungarian method in its shortest-augmenting-path form, started from the
//! prices of an auction on large square problems. It returns potentials `u`, `v` with
//! `u[i] + v[j] <= c[i][j]`, equal on the chosen pairs, which prove the optimum.
//!
//! [`most_pairs()`] allows for capacities, and for forbidden pairs that leave no full assignment.
//! [`bottleneck()`] has the two algorithms compared by Fonseca, and [`QuasiAssignment`] is the
//! bus-scheduling form of Eusébio, Amado, Fragoso and Paixão (both *Investigação Operacional* 8(1), 1988).
//!
//! ```
//! use or_core::assignment::{self, Costs, Outcome};
//! use or_core::{Control, Sense};
//!
//! // Rows 0 and 1 can both do only column 2.
//! let costs = Costs::sparse(3, 3, [(0, 2, 1.5), (1, 2, 2.0), (2, 0, 4.0), (2, 1, 1.0)])?;
//! let Outcome::Infeasible(shortage) = assignment::solve(&costs, Sense::Minimise, &Control::default()) else {
//!     panic!("no full assignment exists");
//! };
//! assert_eq!(shortage.members(), [0, 1]);
//! # Ok::<(), or_core::Invalid>(())
//! ```

mod auction;
mod bottleneck;
mod cost;
mod costs;
mod dense;
mod matching;
mod most_pairs;
mod quasi;
#[cfg(feature = "input")]
mod read;
mod shortlist;
mod solution;
mod sparse;

pub use bottleneck::{Bottleneck, BottleneckMethod, bottleneck};
pub use cost::Cost;
pub use costs::{Costs, MAX_PAIRS, MAX_SIDE};
pub use most_pairs::{Capacities, Goal, Pairing, most_pairs};
pub use quasi::{Chains, QuasiAssignment};
#[cfg(feature = "input")]
pub use read::{LabelledCosts, Labels};
pub use solution::{Assignment, Outcome, Shortage, Side};

use crate::{Control, Sense};
use costs::Storage;
use matching::{Failure, Matching};

/// Below this many rows an auction costs more than it saves.
const AUCTION_FROM: usize = 64;

/// Finds the assignment with the least, or greatest, total cost.
pub fn solve<T: Cost>(costs: &Costs<T>, sense: Sense, control: &Control) -> Outcome<Assignment<T>> {
    let control = control.start();
    let wide = costs.wide_and_minimising(sense);
    let use_auction = wide.rows() == wide.columns() && wide.rows() >= AUCTION_FROM;
    let mut result = match_rows(&wide, use_auction, &control);
    if use_auction && result.as_ref().is_ok_and(|matching| matching.has_lost_precision(&wide)) {
        result = match_rows(&wide, false, &control);
    }
    Outcome::new(result.map(|matching| Assignment::new(costs, &wide, sense, matching)), costs)
}

fn match_rows<T: Cost>(
    costs: &Costs<T>,
    use_auction: bool,
    control: &Control,
) -> Result<Matching<T>, Failure> {
    let mut matching = Matching::empty(costs.rows(), costs.columns());
    match &costs.storage {
        Storage::Dense(cells) => {
            if use_auction {
                matching = shortlist::warm_start(cells, costs.rows(), control);
            }
            dense::complete(cells, &mut matching, control)?;
        }
        Storage::Sparse(arcs) => {
            if use_auction {
                matching = auction::run(&mut &*arcs, costs.rows(), control);
            }
            sparse::complete(arcs, &mut matching, control)?;
        }
    }
    Ok(matching)
}
