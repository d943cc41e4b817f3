//! A matrix of costs as the search sees it, with its relaxation as a flow.

use or_core::flow::Network;
use or_core::{Control, Invalid, Status};

use super::Problem;
use crate::fleet::{Model, Relaxed};

impl Model for Problem {
    fn capacities(&self) -> &[usize] {
        self.capacities()
    }

    fn moment(&self, trip: usize) -> i32 {
        self.moments[trip]
    }

    #[inline]
    fn arc(&self, depot: usize, from: Option<usize>, to: Option<usize>) -> Option<f64> {
        let node = |trip: Option<usize>| trip.map_or(depot, |trip| self.capacities().len() + trip);
        self.arc(node(from), node(to)).map(f64::from)
    }

    fn may_run(&self, _: usize, _: usize) -> bool {
        true
    }

    fn relax(&self, control: &Control) -> Result<Relaxed, Status> {
        let (depots, trips) = (Vec::from_iter(0..self.capacities().len()), Vec::from_iter(0..self.trips()));
        flow(self, &depots, &trips, control).expect(FITS)
    }

    fn chain(&self, depot: usize, trips: &[usize], control: &Control) -> Option<Vec<Vec<usize>>> {
        flow(self, &[depot], trips, control).expect(FITS).ok().map(|solved| solved.chains)
    }
}

const FITS: &str = "the problem has checked the size of its costs";

/// The flow through `trips` in which each of `depots` gets back as many buses as it sends, but not
/// the same ones.
fn flow(
    problem: &Problem,
    depots: &[usize],
    trips: &[usize],
    control: &Control,
) -> Result<Result<Relaxed, Status>, Invalid> {
    const CELL_NANOSECONDS: f64 = 15.0;
    let (capacities, first_trip) = (problem.capacities(), depots.len());
    // The matrix's row and column of each depot, and then of each trip.
    let cells: Vec<usize> =
        depots.iter().copied().chain(trips.iter().map(|trip| capacities.len() + trip)).collect();

    let (mut flow, mut nodes) = (Network::default(), Vec::new());
    for &cell in &cells {
        let capacity = capacities.get(cell).map(|&capacity| capacity.min(trips.len()) as i64);
        let supply = capacity.unwrap_or(1);
        let (leaves, enters) = (flow.add_node(supply)?, flow.add_node(-supply)?);
        if capacity.is_some() {
            flow.add_arc(leaves, enters, 0, None)?;
        }
        nodes.push((leaves, enters));
    }
    let mut arcs = Vec::new();
    for (from, to) in (0..cells.len()).flat_map(|from| (0..cells.len()).map(move |to| (from, to))) {
        if let Some(cost) = problem.arc(cells[from], cells[to]).filter(|_| from.max(to) >= first_trip) {
            arcs.push((from, to, flow.add_arc(nodes[from].0, nodes[to].1, cost.into(), None)?));
        }
    }
    control.spend(cells.len().pow(2), CELL_NANOSECONDS);

    match flow.solve(control) {
        Status::Optimal => {}
        Status::Infeasible => return Ok(Err(Status::Infeasible)),
        _ => return Ok(Err(Status::Limit)),
    }
    let (mut firsts, mut next) = (Vec::new(), vec![None; trips.len()]);
    for (from, to, _) in arcs.into_iter().filter(|&(_, to, arc)| to >= first_trip && flow.flow(arc) > 0) {
        match from.checked_sub(first_trip) {
            Some(position) => next[position] = Some(to - first_trip),
            None => firsts.push(to - first_trip),
        }
    }
    let chain = |first: usize| {
        std::iter::successors(Some(first), |&position| next[position])
            .map(|position| trips[position])
            .collect()
    };
    let price = |&(leaves, enters)| (flow.potential(enters) - flow.potential(leaves)) as f64;
    Ok(Ok(Relaxed {
        chains: firsts.into_iter().map(chain).collect(),
        bound: flow.cost() as f64,
        prices: nodes[first_trip..].iter().map(price).collect(),
    }))
}
