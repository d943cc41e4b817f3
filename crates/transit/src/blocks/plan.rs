//! The blocks of one day, movement by movement.

use std::cmp::Reverse;
use std::fmt;

use or_core::Status;

use super::problem::{Problem, money};
use super::proof::Prices;
use super::travel::Place;
use crate::{Id, Seconds, Time};

/// What a bus is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum MovementKind {
    /// Running empty from the depot.
    PullOut,
    /// Running the trip with this index in the timetable.
    Trip(usize),
    /// Running empty between two terminals.
    Deadhead,
    /// Running empty to the depot.
    PullIn,
}

impl fmt::Display for MovementKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::PullOut => "pull-out",
            Self::Trip(_) => "trip",
            Self::Deadhead => "deadhead",
            Self::PullIn => "pull-in",
        })
    }
}

/// One journey of a bus.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Movement {
    /// What it is.
    pub kind: MovementKind,
    /// The stop or depot that it leaves.
    pub from: Id,
    /// When it leaves.
    pub start: Time,
    /// The stop or depot that it reaches.
    pub to: Id,
    /// When it arrives.
    pub end: Time,
}

impl Movement {
    /// The index of its trip in the timetable, if it carries passengers.
    pub fn trip(&self) -> Option<usize> {
        if let MovementKind::Trip(trip) = self.kind { Some(trip) } else { None }
    }

    /// How long it takes.
    pub fn duration(&self) -> Seconds {
        self.end - self.start
    }
}

/// One bus's whole day, from its first pull-out to its last pull-in.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Block {
    /// Its name: `B1`, `B2` and so on, by depot and in order of pull-out.
    pub name: Id,
    /// Its journeys in order. Each starts where the one before ended.
    pub movements: Vec<Movement>,
}

impl Block {
    /// The depot that it leaves, if it has any movement.
    pub fn depot(&self) -> Option<&Id> {
        self.movements.first().map(|movement| &movement.from)
    }

    /// The indices of its trips in the timetable, in order.
    pub fn trips(&self) -> impl Iterator<Item = usize> {
        self.movements.iter().filter_map(Movement::trip)
    }

    /// The start and end of each spell away from the depot.
    pub fn outings(&self) -> impl Iterator<Item = (Time, Time)> {
        let outings = self.movements.split_inclusive(|movement| movement.kind == MovementKind::PullIn);
        outings.map(|outing| (outing[0].start, outing[outing.len() - 1].end))
    }
}

/// The blocks of one day, with the evidence that none are cheaper.
#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub(super) blocks: Vec<Block>,
    pub(super) dropped: Vec<usize>,
    pub(super) cost: i128,
    pub(super) bound: i128,
    pub(super) prices: Option<Prices>,
}

impl Plan {
    /// From chains of tasks, each with its depot's view of the problem. Those beyond a fixed fleet,
    /// which only a stopped search has, are dropped.
    pub(super) fn new(
        problem: &Problem,
        mut chains: Vec<(&Problem, Vec<usize>)>,
        prices: Option<Prices>,
    ) -> Self {
        for (_, chain) in &mut chains {
            *chain = chain.iter().flat_map(|&task| &problem.tasks[task].trips).copied().collect();
        }
        chains.sort_by_key(|(_, chain)| Reverse(chain.len()));
        chains.truncate(problem.fleet.unwrap_or(usize::MAX));
        chains.sort_by_key(|(view, chain)| (view.depot, view.pull_out(&view.ends[chain[0]].0), chain[0]));
        let mut is_run = vec![false; problem.ends.len()];
        chains.iter().flat_map(|(_, chain)| chain).for_each(|&trip| is_run[trip] = true);
        let dropped: Vec<usize> = (0..is_run.len()).filter(|&trip| !is_run[trip]).collect();
        let running: i128 = chains.iter().filter_map(|(view, chain)| view.chain_cost(chain)).sum();
        let cost = running + i128::from(problem.tariff.dropped_trip) * dropped.len() as i128;
        let bound = if prices.is_some() {
            cost
        } else {
            i128::from(problem.tariff.bus) * problem.timetable.peak() as i128
        };
        let block = |((view, chain), number): (&(&Problem, Vec<usize>), usize)| Block {
            name: format!("B{number}").into(),
            movements: view.movements(chain),
        };
        Self { blocks: chains.iter().zip(1..).map(block).collect(), dropped, cost, bound, prices }
    }

    /// Takes the prices from the plan of a relaxation, and the better of its bound and `raised`,
    /// if both plans run every trip.
    pub(super) fn bounded_by(self, relaxed: Plan, raised: i128) -> Self {
        let (bound, prices) =
            if self.dropped.is_empty() { (relaxed.bound.max(raised), relaxed.prices) } else { (0, None) };
        Self { bound, prices, ..self }
    }

    /// [`Status::Optimal`] if the cost meets a proved bound, and otherwise [`Status::Feasible`].
    pub fn status(&self) -> Status {
        if self.prices.is_some() && self.cost == self.bound { Status::Optimal } else { Status::Feasible }
    }

    /// One block for each bus.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The indices of the trips for which a fixed fleet, or the depots, have no bus.
    pub fn dropped_trips(&self) -> &[usize] {
        &self.dropped
    }

    /// The total cost.
    pub fn objective(&self) -> f64 {
        money(self.cost)
    }

    /// A cost that no plan can beat.
    pub fn bound(&self) -> f64 {
        money(self.bound)
    }
}

impl Problem {
    /// The cost of one bus that runs these trips, if it can.
    pub(super) fn chain_cost(&self, trips: &[usize]) -> Option<i128> {
        let outer = self.opening_cost(&self.ends[*trips.first()?].0)
            + self.closing_cost(&self.ends[*trips.last()?].1);
        let links = trips
            .windows(2)
            .map(|pair| Some(i128::from(self.link(&self.ends[pair[0]].1, &self.ends[pair[1]].0)?.cost)));
        Some(i128::from(outer) + links.sum::<Option<i128>>()?)
    }

    /// A deadhead follows its trip and its dwell at once, so that any slack is kept for the next departure.
    pub(super) fn movements(&self, trips: &[usize]) -> Vec<Movement> {
        let mut movements = Vec::new();
        let mut add = |kind: MovementKind, from: Place, start: Time, to: Place, end: Time| {
            movements.push(Movement {
                kind,
                from: self.travel.stop(from).id.clone(),
                start,
                to: self.travel.stop(to).id.clone(),
                end,
            });
        };
        let mut is_in_depot = true;
        for (position, &trip) in trips.iter().enumerate() {
            let (start, end) = &self.ends[trip];
            if is_in_depot {
                add(
                    MovementKind::PullOut,
                    self.depot,
                    self.pull_out(start),
                    start.place,
                    start.time - start.dwell,
                );
            }
            add(MovementKind::Trip(trip), start.place, start.time, end.place, end.time);
            let next = trips.get(position + 1).map(|&next| &self.ends[next].0);
            let direct = next.filter(|next| self.link(end, next).is_some_and(|link| !link.via_depot));
            is_in_depot = direct.is_none();
            let free = end.time + end.dwell;
            match direct {
                Some(next) if next.place == end.place => {}
                Some(next) => {
                    let arrival = free + self.travel(end.place, next.place).unwrap_or(0);
                    add(MovementKind::Deadhead, end.place, free, next.place, arrival);
                }
                None => add(MovementKind::PullIn, end.place, free, self.depot, self.pull_in(end)),
            }
        }
        movements
    }
}

/// As its figures, blocks and dropped trips, without the prices.
impl serde::Serialize for Plan {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Plan", 5)?;
        fields.serialize_field("status", &self.status())?;
        fields.serialize_field("objective", &self.objective())?;
        fields.serialize_field("bound", &self.bound())?;
        fields.serialize_field("blocks", &self.blocks)?;
        fields.serialize_field("dropped_trips", &self.dropped)?;
        fields.end()
    }
}
