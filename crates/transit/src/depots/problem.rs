//! Depots, trips and the cost of each arc between them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

use or_core::Invalid;

use super::Block;

/// The most depots and trips together. Their matrix takes 4 bytes a pair.
pub const MAX_NODES: usize = 10_000;

const NO_ARC: u32 = u32::MAX;

/// A multi-depot vehicle scheduling problem.
#[derive(Clone, PartialEq, Eq)]
pub struct Problem {
    capacities: Vec<usize>,
    nodes: usize,
    costs: Vec<u32>,
    /// The position of each trip in an order in which every arc leads forwards.
    pub(super) moments: Vec<i32>,
}

impl Problem {
    /// `cost` gives the arc from one node to another, if there is one. The depots are numbered
    /// first, one for each capacity, and then the trips. The arcs between trips must form no circle.
    pub fn new(
        capacities: Vec<usize>,
        trips: usize,
        mut cost: impl FnMut(usize, usize) -> Option<u32>,
    ) -> Result<Self, Invalid> {
        let (depots, nodes) = (capacities.len(), capacities.len().saturating_add(trips));
        Invalid::unless_within("number of depots", depots as f64, 1.0, 1000.0)?;
        Invalid::unless_within("number of depots and trips", nodes as f64, 1.0, MAX_NODES as f64)?;
        let costs = (0..nodes * nodes)
            .map(|cell| cost(cell / nodes, cell % nodes).map_or(NO_ARC, |cost| cost.min(NO_ARC - 1)));
        let mut problem = Self { capacities, nodes, costs: costs.collect(), moments: Vec::new() };
        let follows = |from: usize, to: usize| problem.arc(depots + from, depots + to).is_some();
        let mut before: Vec<usize> =
            (0..trips).map(|to| (0..trips).filter(|&from| follows(from, to)).count()).collect();
        // Taking the ready trip with the fewest arcs in first puts the trips nearly in order of time.
        let (arcs_in, mut moments) = (before.clone(), vec![0; trips]);
        let entry = |trip: usize| Reverse((arcs_in[trip], trip));
        let mut ready: BinaryHeap<_> = (0..trips).filter(|&trip| before[trip] == 0).map(entry).collect();
        let mut moment = 0;
        while let Some(Reverse((_, from))) = ready.pop() {
            (moments[from], moment) = (moment, moment + 1);
            for to in (0..trips).filter(|&to| follows(from, to)) {
                before[to] -= 1;
                ready.extend((before[to] == 0).then(|| entry(to)));
            }
        }
        if let Some(trip) = before.iter().position(|&left| left > 0) {
            return Err(Invalid::new(format!("trip {trip}"), "lies on or after a circle of arcs"));
        }
        problem.moments = moments;
        Ok(problem)
    }

    /// The most buses of each depot.
    pub fn capacities(&self) -> &[usize] {
        &self.capacities
    }

    /// The number of trips.
    pub fn trips(&self) -> usize {
        self.nodes - self.capacities.len()
    }

    #[inline]
    pub(super) fn arc(&self, from: usize, to: usize) -> Option<u32> {
        Some(self.costs[from * self.nodes + to]).filter(|&cost| cost != NO_ARC)
    }

    /// The cost of `blocks`, if they run each trip once, by arcs that exist, within the capacities.
    pub(super) fn cost(&self, blocks: &[Block]) -> Option<f64> {
        let mut trips: Vec<usize> = blocks.iter().flat_map(|block| &block.trips).copied().collect();
        trips.sort_unstable();
        let mut room = self.capacities.clone();
        let block_cost = |block: &Block| {
            *room.get_mut(block.depot)? = room.get(block.depot)?.checked_sub(1)?;
            let stops = block.trips.iter().map(|trip| self.capacities.len() + trip);
            let arcs = [block.depot].into_iter().chain(stops.clone()).zip(stops.chain([block.depot]));
            arcs.map(|(from, to)| self.arc(from, to).map(f64::from)).sum::<Option<f64>>()
        };
        trips.into_iter().eq(0..self.trips()).then(|| blocks.iter().map(block_cost).sum())?
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Problem({} depots, {} trips)", self.capacities.len(), self.trips())
    }
}

/// As the arguments of [`Problem::new`], with the costs as a matrix that is null where there is no arc.
impl serde::Serialize for Problem {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Problem", 3)?;
        fields.serialize_field("capacities", &self.capacities)?;
        fields.serialize_field("trips", &self.trips())?;
        fields.serialize_field(
            "costs",
            &(0..self.nodes)
                .map(|from| (0..self.nodes).map(|to| self.arc(from, to)).collect())
                .collect::<Vec<Vec<_>>>(),
        )?;
        fields.end()
    }
}
