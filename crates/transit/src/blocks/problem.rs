//! The validated blocking problem, and the one definition of what a link between trips costs.

use std::fmt;
use std::sync::Arc;

use or_core::Invalid;
use or_core::assignment::QuasiAssignment;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::homes::Homes;
use super::tasks::{self, End, Task};
use super::travel::{Place, TravelTimes};
use crate::time::from_minutes;
use crate::turn::Links;
use crate::{Geography, Mode, Rules, Seconds, Stop, Time, Timetable};

/// The most distinct first and last stops in one day. Their travel times take 4 bytes a pair.
pub const MAX_TERMINALS: usize = 20_000;

/// Costs are whole numbers of this fraction of the currency, so that a rate of one hundredth an
/// hour costs 1 a second and all arithmetic is exact.
const UNITS: f64 = 360_000.0;

pub(super) type Cost = i64;

pub(super) fn money(cost: i128) -> f64 {
    cost as f64 / UNITS
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Tariff {
    pub bus: Cost,
    pub deadhead_second: Cost,
    pub waiting_second: Cost,
    pub line_change: Cost,
    pub type_change: Cost,
    pub dropped_trip: Cost,
}

/// How a bus gets from one trip to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub cost: Cost,
    pub via_depot: bool,
}

/// One day's trips with the rules for chaining them.
#[derive(Clone)]
pub struct Problem {
    pub(super) timetable: Timetable,
    pub(super) geography: Arc<Geography>,
    pub(super) rules: Arc<Rules>,
    pub(super) travel: Arc<TravelTimes>,
    /// The place of the depot. With several, place 0 stands for whichever is nearest.
    pub(super) depot: Place,
    /// Empty if there is one depot, with no limits.
    pub(super) homes: Homes,
    /// The start and the end of each trip.
    pub(super) ends: Vec<(End, End)>,
    /// The trips, with forced links joined, in an order in which every link leads forwards.
    pub(super) tasks: Vec<Task>,
    pub(super) tariff: Tariff,
    pub(super) layover: Seconds,
    pub(super) depot_stay: Seconds,
    pub(super) fleet: Option<usize>,
    pub(super) warnings: Vec<String>,
}

impl Problem {
    /// Checks the rules against the timetable.
    pub fn new(timetable: &Timetable, rules: &Rules) -> Result<Self, Invalid> {
        let geography = Geography::new(std::slice::from_ref(timetable), rules)?;
        let warnings = geography.warnings().to_vec();
        let problem = Self::in_geography(timetable, Arc::new(geography), rules)?;
        Ok(Self { warnings: [warnings, problem.warnings.clone()].concat(), ..problem })
    }

    pub(crate) fn in_geography(
        timetable: &Timetable,
        geography: Arc<Geography>,
        rules: &Rules,
    ) -> Result<Self, Invalid> {
        let depots = geography.depots();
        let nearest = (depots.len() > 1).then(|| Stop::new("\0"));
        let (places, ends) = tasks::index(timetable, &nearest.iter().chain(depots).collect::<Vec<_>>());
        let homes = usize::from(nearest.is_some())..usize::from(nearest.is_some()) + depots.len();
        if places.len() - homes.end > MAX_TERMINALS {
            return Err(Invalid::new(
                "timetable",
                format!("has more than the limit of {MAX_TERMINALS} terminals"),
            ));
        }
        let travel = TravelTimes::new(geography.clone(), places, homes.clone());
        let blocks = &rules.blocks;
        let hourly = |amount: f64| (100.0 * amount).round() as Cost;
        let tariff = Tariff {
            bus: if blocks.fleet.is_some() { 0 } else { 3600 * hourly(blocks.bus_cost) },
            deadhead_second: hourly(blocks.deadhead_hour_cost),
            waiting_second: hourly(blocks.waiting_hour_cost),
            line_change: 3600 * hourly(blocks.line_change_cost),
            type_change: 3600 * hourly(blocks.type_change_cost),
            dropped_trip: 3600 * hourly(blocks.dropped_trip_cost),
        };
        let mut problem = Self {
            timetable: timetable.clone(),
            geography,
            rules: Arc::new(rules.clone()),
            travel: Arc::new(travel),
            depot: Place(0),
            homes: Homes::default(),
            ends,
            tasks: Vec::new(),
            tariff,
            layover: from_minutes(blocks.layover_minutes),
            depot_stay: from_minutes(blocks.depot_stay_minutes.max(blocks.layover_minutes)),
            fleet: blocks.fleet,
            warnings: Vec::new(),
        };
        let links = Links::of(timetable.trips(), &problem.geography, rules);
        for &(from, to) in &links.kept {
            problem.ends[from].1.link = Some(from as u32);
            problem.ends[to].0.link = Some(from as u32);
        }
        (problem.tasks, problem.warnings) = tasks::join(&problem, &blocks.forced_links, &links.kept)?;
        problem.warnings.extend(links.warning);
        problem.check_magnitude()?;
        if homes.len() > 1
            || rules.depots.iter().any(|depot| depot.capacity.is_some() || depot.vehicle_types.is_some())
        {
            if blocks.fleet.is_some() {
                return Err(Invalid::new(
                    "blocks.fleet",
                    "is for one depot without limits; give each depot a capacity instead",
                ));
            }
            problem.homes = Homes::new(&problem, &rules.depots, homes.map(Place))?;
        }
        Ok(problem)
    }

    /// The trips.
    pub fn timetable(&self) -> &Timetable {
        &self.timetable
    }

    /// The stops, the depot and the travel times.
    pub fn geography(&self) -> &Geography {
        &self.geography
    }

    /// What was assumed or ignored.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The cost of running trip `to` directly after trip `from`, or `None` if no bus can.
    pub fn link_cost(&self, from: usize, to: usize) -> Option<f64> {
        let link = self.link(&self.ends.get(from)?.1, &self.ends.get(to)?.0).filter(|_| from != to)?;
        Some(money(link.cost.into()))
    }

    /// The paper's program (1)-(6), with the index of the trip that each of its items stands for.
    /// Only links across a gap of at most `longest_gap` are admissible, which is how the paper
    /// kept its problems within 14,000 links. Forced links and a fixed fleet are left out.
    pub fn quasi_assignment(
        &self,
        longest_gap: Seconds,
    ) -> Result<(QuasiAssignment<f64>, Vec<usize>), Invalid> {
        let tasks = tasks::join(self, &[], &[])?.0;
        let starts: Vec<f64> =
            tasks.iter().map(|task| money(self.opening_cost(&task.start).into())).collect();
        let ends: Vec<f64> = tasks.iter().map(|task| money(self.closing_cost(&task.end).into())).collect();
        let links = tasks.iter().enumerate().flat_map(|(from, task)| {
            let near = tasks
                .iter()
                .enumerate()
                .skip(from + 1)
                .take_while(move |(_, next)| next.start.time - task.end.time <= longest_gap);
            near.filter_map(move |(to, next)| {
                Some((from, to, money(self.link(&task.end, &next.start)?.cost.into())))
            })
        });
        Ok((QuasiAssignment::new(&starts, &ends, links)?, tasks.iter().map(|task| task.trips[0]).collect()))
    }

    #[inline]
    pub(super) fn travel(&self, from: Place, to: Place) -> Option<Seconds> {
        self.travel.between(from, to)
    }

    /// When a bus must leave the depot for `start`.
    pub(super) fn pull_out(&self, start: &End) -> Time {
        start.time - start.dwell - self.travel(self.depot, start.place).unwrap_or(0)
    }

    /// When a bus is back in the depot after `end`.
    pub(super) fn pull_in(&self, end: &End) -> Time {
        end.time + end.dwell + self.travel(end.place, self.depot).unwrap_or(0)
    }

    pub(super) fn pull_out_cost(&self, start: &End) -> Cost {
        self.depot_run_cost(start.time - self.pull_out(start), start.dwell)
    }

    /// The cost of `time` between a trip and the depot, of which `dwell` is spent standing.
    fn depot_run_cost(&self, time: Seconds, dwell: Seconds) -> Cost {
        self.tariff.deadhead_second * Cost::from(time - dwell)
            + self.tariff.waiting_second * Cost::from(dwell)
    }

    pub(super) fn opening_cost(&self, start: &End) -> Cost {
        self.tariff.bus + self.pull_out_cost(start)
    }

    pub(super) fn closing_cost(&self, end: &End) -> Cost {
        self.depot_run_cost(self.pull_in(end) - end.time, end.dwell)
    }

    /// Dropping a task saves its forced links.
    pub(super) fn dropping_cost(&self, task: &Task) -> Cost {
        self.tariff.dropped_trip * task.trips.len() as Cost - task.inner_cost
    }

    /// What links can tell of an end apart from its time: its place, line, type, mode and dwell.
    pub(super) fn kind(&self, end: &End) -> (Place, [usize; 2], Mode, Seconds) {
        let if_charged = |value: usize, change: Cost| if change > 0 { value } else { 0 };
        let line = if_charged(end.line, self.tariff.line_change);
        (end.place, [line, if_charged(end.vehicle_type, self.tariff.type_change)], end.mode, end.dwell)
    }

    /// The least time from `end` directly to a start like `start`, and the cost of doing it in that
    /// time. Dwell counts towards the layover.
    pub(super) fn turn(&self, end: &End, start: &End) -> Option<(Seconds, Cost)> {
        self.turn_standing(end, start, self.layover.max(end.dwell + start.dwell))
    }

    fn turn_standing(&self, end: &End, start: &End, standing: Seconds) -> Option<(Seconds, Cost)> {
        let travel = self.travel(end.place, start.place).filter(|_| end.mode == start.mode)?;
        let tariff = &self.tariff;
        let moving =
            tariff.deadhead_second * Cost::from(travel) + tariff.waiting_second * Cost::from(standing);
        let changing =
            self.retyping_cost(end, start) + tariff.line_change * Cost::from(end.line != start.line);
        Some((travel + standing, moving + changing))
    }

    fn retyping_cost(&self, end: &End, start: &End) -> Cost {
        self.tariff.type_change * Cost::from(end.vehicle_type != start.vehicle_type)
    }

    /// The cheaper of going directly and staying in the depot in between.
    #[inline]
    pub(super) fn link(&self, end: &End, start: &End) -> Option<Link> {
        let gap = start.time - end.time;
        let shares_dwell = end.place == start.place && end.dwell == start.dwell && gap == end.dwell;
        let dwell = end.dwell + if shares_dwell { 0 } else { start.dwell };
        let is_linked = end.link.is_some() && end.link == start.link;
        let turn = self.turn_standing(end, start, if is_linked { dwell } else { dwell.max(self.layover) });
        let direct = turn.filter(|&(delay, _)| delay <= gap).map(|(delay, cost)| Link {
            cost: cost + self.tariff.waiting_second * Cost::from(gap - delay),
            via_depot: false,
        });
        let has_time = self.pull_in(end) + self.depot_stay <= self.pull_out(start);
        let parked = (has_time && end.mode == start.mode).then(|| Link {
            cost: self.closing_cost(end) + self.pull_out_cost(start) + self.retyping_cost(end, start),
            via_depot: true,
        });
        direct.into_iter().chain(parked).min()
    }

    /// Makes sure that the network's costs cannot overflow, so that building it cannot fail.
    fn check_magnitude(&self) -> Result<(), Invalid> {
        /// Nodes for each task, times two arcs of a path at each.
        const ARCS_A_TASK: f64 = 2.0 * 4.0;
        let times = || self.ends.iter().flat_map(|(start, end)| [self.pull_out(start), self.pull_in(end)]);
        let span = times().max().zip(times().min()).map_or(0, |(last, first)| last - first);
        let Tariff { bus, deadhead_second, waiting_second, line_change, type_change, dropped_trip } =
            self.tariff;
        let link =
            (deadhead_second + waiting_second) as f64 * f64::from(span) + (line_change + type_change) as f64;
        let total =
            (ARCS_A_TASK * link + 2.0 * dropped_trip as f64) * self.ends.len() as f64 + 2.0 * bus as f64;
        if total > or_core::flow::MAX_TOTAL as f64 {
            return Err(Invalid::new(
                "blocks",
                "the costs are too large to add up exactly; give them in a larger unit",
            ));
        }
        Ok(())
    }
}

/// As its `timetable` and `rules`.
impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Problem", 2)?;
        fields.serialize_field("timetable", &self.timetable)?;
        fields.serialize_field("rules", &*self.rules)?;
        fields.end()
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Problem({} trips, {} places)", self.ends.len(), self.travel.count())
    }
}
