//! Trips in the solver's terms: numbered places and lines, forced links joined, in time order.

use or_core::Invalid;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::problem::{Cost, Problem};
use super::travel::Place;
use crate::timetable::some_of;
use crate::{Id, Mode, Seconds, Stop, Time, Timetable};

/// Where and when a trip starts or ends, and what it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct End {
    pub time: Time,
    pub place: Place,
    pub line: usize,
    pub vehicle_type: usize,
    pub mode: Mode,
    /// How long the trip holds its bus here, before its start or after its end.
    pub dwell: Seconds,
    /// Where the timetable links this end to another, the index of the first of the two trips.
    pub link: Option<u32>,
}

/// One trip, or several that are forced onto one bus.
#[derive(Debug, Clone)]
pub(super) struct Task {
    pub trips: Vec<usize>,
    pub start: End,
    pub end: End,
    pub inner_cost: Cost,
}

/// The places, the depots first, and the start and end of each trip.
pub(super) fn index(timetable: &Timetable, depots: &[&Stop]) -> (Vec<Stop>, Vec<(End, End)>) {
    fn number<'a>(numbers: &mut FxHashMap<&'a Id, usize>, id: &'a Id) -> usize {
        let next = numbers.len();
        *numbers.entry(id).or_insert(next)
    }
    let (mut place_numbers, mut lines, mut types) = Default::default();
    for depot in depots {
        number(&mut place_numbers, &depot.id);
    }
    let mut places: Vec<Stop> = depots.iter().copied().cloned().collect();
    let mut ends = Vec::new();
    for trip in timetable.trips() {
        let (line, vehicle_type) = (number(&mut lines, &trip.line), number(&mut types, &trip.vehicle_type));
        ends.push(<(End, End)>::from(
            [(trip.start, &trip.from, trip.dwell_before), (trip.end, &trip.to, trip.dwell_after)].map(
                |(time, stop, dwell)| {
                    let place = number(&mut place_numbers, stop);
                    places.extend(timetable.stop(stop).filter(|_| place == places.len()).cloned());
                    End { time, place: Place(place), line, vehicle_type, mode: trip.mode, dwell, link: None }
                },
            ),
        ));
    }
    (places, ends)
}

/// The tasks in order, and a warning about `forced` links whose trips do not run. The timetable's
/// own links, which are `linked`, are known to be possible.
pub(super) fn join(
    problem: &Problem,
    forced: &[(String, String)],
    linked: &[(usize, usize)],
) -> Result<(Vec<Task>, Vec<String>), Invalid> {
    let trips = problem.timetable.trips();
    let mut by_id: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    trips
        .iter()
        .enumerate()
        .filter(|_| !forced.is_empty())
        .for_each(|(index, trip)| by_id.entry(&trip.id).or_default().push(index));
    let (mut next, mut is_first, mut idle) = (vec![None; trips.len()], vec![true; trips.len()], Vec::new());
    for &(from, to) in linked {
        next[from] = problem.link(&problem.ends[from].1, &problem.ends[to].0).map(|link| (to, link.cost));
        is_first[to] = next[from].is_none();
    }
    for (before, after) in forced {
        let fault = |reason: String| Invalid::new(format!("forced link from {before} to {after}"), reason);
        let (from, to) = match (
            by_id.get(before.as_str()).map(Vec::as_slice),
            by_id.get(after.as_str()).map(Vec::as_slice),
        ) {
            (Some(&[from]), Some(&[to])) => (from, to),
            (Some(_), Some(_)) => return Err(fault("names a trip that runs several times a day".to_owned())),
            _ => {
                idle.push(format!("{before} to {after}"));
                continue;
            }
        };
        let link = problem.link(&problem.ends[from].1, &problem.ends[to].0).ok_or_else(|| {
            let (from, to) = (&trips[from], &trips[to]);
            fault(format!(
                "no bus that reaches {} at {} can leave {} at {}",
                from.to, from.end, to.from, to.start
            ))
        })?;
        if next[from].is_some_and(|(other, _)| other == to) {
            continue;
        }
        if next[from].replace((to, link.cost)).is_some() || !std::mem::replace(&mut is_first[to], false) {
            return Err(fault(
                "another forced link already leaves the first trip or enters the second".to_owned(),
            ));
        }
    }
    let task = |first: usize| {
        let trips: Vec<usize> =
            std::iter::successors(Some(first), |&trip| next[trip].map(|(to, _)| to)).collect();
        let inner_cost = trips.iter().filter_map(|&trip| next[trip]).map(|(_, cost)| cost).sum();
        Task { start: problem.ends[first].0, end: problem.ends[trips[trips.len() - 1]].1, trips, inner_cost }
    };
    let mut tasks: Vec<Task> = (0..trips.len()).filter(|&trip| is_first[trip]).map(task).collect();
    if tasks.iter().map(|task| task.trips.len()).sum::<usize>() < trips.len() {
        return Err(Invalid::new("forced links", "some of them form a circle"));
    }
    tasks.sort_by_key(|task| (task.start.time, task.end.time));
    let instants = tasks.chunk_by_mut(|a, b| a.start.time == b.end.time);
    instants.filter(|same| same.len() > 1).for_each(|same| order_instant(problem, same));
    let warning = (!idle.is_empty()).then(|| {
        format!("these forced links name a trip that does not run, and were ignored: {}", some_of(idle))
    });
    Ok((tasks, warning.into_iter().collect()))
}

/// Tasks that take no time, at one instant, could follow each other in a circle that needs no
/// bus. Links only lead forwards in the order, so they are put in the order in which they can
/// chain; only among tasks that do form a circle does the order of the input decide.
fn order_instant(problem: &Problem, tasks: &mut [Task]) {
    /// More than this at one instant is not a timetable, and is not worth comparing in pairs.
    const MOST_COMPARED: usize = 2000;
    if tasks.len() > MOST_COMPARED {
        return;
    }
    let pairs = (0..tasks.len()).flat_map(|from| (0..tasks.len()).map(move |to| (from, to)));
    let links =
        pairs.filter(|&(from, to)| from == to || problem.link(&tasks[from].end, &tasks[to].start).is_some());
    let mut circles = kosaraju_scc(&DiGraph::<(), (), usize>::from_edges(links));
    circles.iter_mut().for_each(|circle| circle.sort());
    let ordered: Vec<Task> = circles.iter().rev().flatten().map(|task| tasks[task.index()].clone()).collect();
    tasks.clone_from_slice(&ordered);
}
