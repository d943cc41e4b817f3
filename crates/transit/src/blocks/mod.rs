//! Vehicle blocks: chain a day's trips into the cheapest set of buses' days.
//!
//! This is section 3.1 of Eusébio, Amado, Fragoso and Paixão (*Investigação Operacional* 8(1),
//! 1988). A bus costs `D`, and running trip `j` after trip `i` costs
//! `K1 [the line changes] + K2 deadhead + K3 [the type of vehicle changes]`, plus the waiting
//! between them, unless a stay in the depot is cheaper. The paper's extensions are included: a
//! fixed fleet with a penalty for each dropped trip, and forced links.
//!
//! [`solve`] never lists the pairs of trips. It finds a minimum-cost flow through queues of
//! departures, pricing deadheads in as they prove useful. [`Problem::quasi_assignment`] gives the
//! paper's own form, which does list them.

mod agency;
mod homes;
mod joining;
mod network;
mod plan;
mod pricing;
mod problem;
mod proof;
mod tasks;
mod travel;

pub use agency::{Agency, ForbiddenLink, Obstacle};
pub use plan::{Block, Movement, MovementKind, Plan};
pub use problem::{MAX_TERMINALS, Problem};

use or_core::{Control, Status};

use network::TimeSpace;
use proof::Prices;

/// Finds the cheapest blocks and the prices that prove it. If `control` stops it first, the plan
/// is still valid, but is marked [`Status::Feasible`].
///
/// With several depots the problem is hard. The plan then comes with a bound, and on a large
/// day the search uses any time limit that it is given.
pub fn solve(problem: &Problem, control: &Control) -> Plan {
    let control = control.start();
    if !problem.homes.views.is_empty() {
        return homes::solve(problem, &control);
    }
    let (chains, prices) = chain_exactly(problem, &control);
    Plan::new(problem, chains.into_iter().map(|chain| (problem, chain)).collect(), prices)
}

/// The tasks of each bus of one depot, with their proof unless `control` stopped it.
fn chain_exactly(problem: &Problem, control: &Control) -> (Vec<Vec<usize>>, Option<Prices>) {
    let mut network = TimeSpace::new(problem, control);
    while network.flow.solve(control) == Status::Optimal {
        control.report("chaining trips", Some(problem::money(network.flow.cost())), None);
        let Some(entries) = pricing::improving_entries(problem, &network, control) else { break };
        if entries.is_empty() {
            return (network.chains(), Some(network.prices()));
        }
        entries.into_iter().for_each(|entry| network.add_entry(entry));
    }
    (joining::join(problem, network.chains()), None)
}
