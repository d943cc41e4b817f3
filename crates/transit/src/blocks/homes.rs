//! Blocks from several depots, or from one with limits.
//!
//! The flow is solved as if every bus used whichever depot is nearest, which gives a bound. The
//! search of [`depots`](crate::depots) then raises it and gives each bus one depot, and each
//! depot's trips are chained again exactly.

use std::collections::BTreeMap;

use or_core::{Control, Invalid};

use super::problem::Problem;
use super::{Plan, chain_exactly};
use crate::depots::Block;
use crate::depots::search::{self, Costs, Relaxed};
use crate::rules::Depot;

/// The depots of a problem, in the order of the rules.
#[derive(Clone, Default)]
pub(super) struct Homes {
    /// The problem as the buses of each depot see it.
    pub views: Vec<Problem>,
    pub capacities: Vec<usize>,
    /// For each depot and task, the cost of its forced links, or `None` if the depot may not run it.
    pub inner_costs: Vec<Vec<Option<f64>>>,
}

impl Homes {
    /// `places` has the place of each of `depots`.
    pub fn new(
        problem: &Problem,
        depots: &[Depot],
        places: impl Iterator<Item = usize>,
    ) -> Result<Self, Invalid> {
        let views: Vec<Problem> = places.map(|depot| Problem { depot, ..problem.clone() }).collect();
        let trips = problem.timetable.trips();
        let inner_costs = views.iter().zip(depots).map(|(view, depot)| {
            let inner = |task: &super::tasks::Task| {
                let links =
                    task.trips.windows(2).map(|pair| view.link(&view.ends[pair[0]].1, &view.ends[pair[1]].0));
                let may_run = task.trips.iter().all(|&trip| depot.may_run(&trips[trip], depots));
                links.map(|link| Some(link?.cost as f64)).sum::<Option<f64>>().filter(|_| may_run)
            };
            problem.tasks.iter().map(inner).collect()
        });
        let inner_costs: Vec<Vec<Option<f64>>> = inner_costs.collect();
        if let Some(task) =
            (0..problem.tasks.len()).find(|&task| inner_costs.iter().all(|costs| costs[task].is_none()))
        {
            let trip = &trips[problem.tasks[task].trips[0]].id;
            return Err(Invalid::new(
                format!("trip {trip}"),
                "has no depot that both serves its route and holds its type of vehicle",
            ));
        }
        let capacities = depots.iter().map(|depot| depot.capacity.unwrap_or(usize::MAX)).collect();
        Ok(Self { views, capacities, inner_costs })
    }
}

impl Costs for Homes {
    fn capacities(&self) -> &[usize] {
        &self.capacities
    }

    fn moment(&self, task: usize) -> i32 {
        task as i32
    }

    #[inline]
    fn arc(&self, depot: usize, from: Option<usize>, to: Option<usize>) -> Option<f64> {
        let view = &self.views[depot];
        let Some(to) = to else { return Some(view.closing_cost(&view.tasks[from?].end) as f64) };
        let (inner, start) = (self.inner_costs[depot][to]?, &view.tasks[to].start);
        let cost = match from {
            Some(from) if from >= to => return None,
            Some(from) => view.link(&view.tasks[from].end, start)?.cost,
            None => view.opening_cost(start),
        };
        Some(inner + cost as f64)
    }
}

pub(super) fn solve(problem: &Problem, control: &Control) -> Plan {
    let homes = &problem.homes;
    let (relaxed, prices) = chain_exactly(problem, &control.share(0.4));
    let bound = Plan::new(problem, relaxed.iter().map(|chain| (problem, chain.clone())).collect(), prices);

    // Trips that the same depots may run are first chained among themselves.
    let mut groups: BTreeMap<Vec<bool>, Vec<usize>> = BTreeMap::new();
    for task in 0..problem.tasks.len() {
        groups
            .entry(homes.inner_costs.iter().map(|costs| costs[task].is_some()).collect())
            .or_default()
            .push(task);
    }
    let apart =
        || groups.values().flat_map(|tasks| chain_some(problem, tasks, &control.share(0.4)).0).collect();
    let chains = if groups.len() > 1 { apart() } else { relaxed };
    let prices =
        bound.prices.iter().flat_map(|prices| prices.starts.iter().zip(&prices.ends).zip(&problem.tasks));
    let prices = prices.map(|((start, end), task)| (start + end + task.inner_cost) as f64).collect();
    let (blocks, raised) =
        search::improve(homes, &Relaxed { chains, bound: bound.bound as f64, prices }, &control.share(0.85));

    let mut chains = Vec::new();
    for (depot, view) in homes.views.iter().enumerate() {
        let own = blocks.iter().filter(|block| block.depot == depot);
        let mut own: Vec<Vec<usize>> = own.flat_map(|block| runnable(homes, block)).collect();
        let mut tasks = own.concat();
        tasks.sort_unstable();
        let (exact, is_proved) = chain_some(view, &tasks, control);
        if is_proved && exact.len() <= homes.capacities[depot].max(own.len()) {
            own = exact;
        }
        own.sort_by_key(|chain| std::cmp::Reverse(chain.len()));
        chains.extend(own.into_iter().take(homes.capacities[depot]).map(|chain| (view, chain)));
    }
    Plan::new(problem, chains, None).bounded_by(bound, raised.floor() as i128)
}

/// The parts of a block that its depot can run.
fn runnable(homes: &Homes, block: &Block) -> Vec<Vec<usize>> {
    let allowed = block.trips.iter().filter(|&&task| homes.inner_costs[block.depot][task].is_some());
    let allowed: Vec<usize> = allowed.copied().collect();
    allowed
        .chunk_by(|&from, &to| homes.arc(block.depot, Some(from), Some(to)).is_some())
        .map(<[usize]>::to_vec)
        .collect()
}

/// The cheapest chains of these tasks, which are in order, and whether that is proved.
fn chain_some(problem: &Problem, tasks: &[usize], control: &Control) -> (Vec<Vec<usize>>, bool) {
    let part =
        Problem { tasks: tasks.iter().map(|&task| problem.tasks[task].clone()).collect(), ..problem.clone() };
    let (chains, prices) = chain_exactly(&part, &control.quiet());
    (
        chains.into_iter().map(|chain| chain.into_iter().map(|task| tasks[task]).collect()).collect(),
        prices.is_some(),
    )
}
