//! Blocks from several depots, or from one with limits.
//!
//! They are a model for [`fleet`], whose trips are the tasks. The flow is solved as if every bus used
//! whichever depot is nearest.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use or_core::{Control, Invalid, Status};

use super::problem::Problem;
use super::travel::Place;
use super::{Plan, chain_exactly};
use crate::fleet::{self, Model, Relaxed};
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
        places: impl Iterator<Item = Place>,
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

/// The share of a limit for a flow over all tasks.
const FLOW_SHARE: f64 = 0.4;

/// A problem as the search sees it.
struct Sharing<'a> {
    problem: &'a Problem,
    /// The flow's own plan, whose prices go with the result as evidence.
    relaxed: OnceLock<Plan>,
}

impl Model for Sharing<'_> {
    fn capacities(&self) -> &[usize] {
        &self.problem.homes.capacities
    }

    fn moment(&self, task: usize) -> i32 {
        task as i32
    }

    #[inline]
    fn arc(&self, depot: usize, from: Option<usize>, to: Option<usize>) -> Option<f64> {
        let homes = &self.problem.homes;
        let view = &homes.views[depot];
        let Some(to) = to else { return Some(view.closing_cost(&view.tasks[from?].end) as f64) };
        let (inner, start) = (homes.inner_costs[depot][to]?, &view.tasks[to].start);
        let cost = match from {
            Some(from) if from >= to => return None,
            Some(from) => view.link(&view.tasks[from].end, start)?.cost,
            None => view.opening_cost(start),
        };
        Some(inner + cost as f64)
    }

    fn may_run(&self, depot: usize, task: usize) -> bool {
        self.problem.homes.inner_costs[depot][task].is_some()
    }

    fn relax(&self, control: &Control) -> Result<Relaxed, Status> {
        let problem = self.problem;
        let (mut chains, prices) = chain_exactly(problem, &control.share(FLOW_SHARE));
        let viewed = chains.iter().map(|chain| (problem, chain.clone())).collect();
        let plan = self.relaxed.get_or_init(|| Plan::new(problem, viewed, prices));

        // Trips that the same depots may run are first chained among themselves.
        let mut groups: BTreeMap<Vec<bool>, Vec<usize>> = BTreeMap::new();
        for task in 0..problem.tasks.len() {
            let depots = (0..self.capacities().len()).map(|depot| self.may_run(depot, task));
            groups.entry(depots.collect()).or_default().push(task);
        }
        if groups.len() > 1 {
            let apart = |tasks: &Vec<usize>| chain_some(problem, tasks, &control.share(FLOW_SHARE)).0;
            chains = groups.values().flat_map(apart).collect();
        }

        let ends = plan.prices.iter().flat_map(|prices| prices.starts.iter().zip(&prices.ends));
        let prices =
            ends.zip(&problem.tasks).map(|((start, end), task)| (start + end + task.inner_cost) as f64);
        Ok(Relaxed { chains, bound: plan.bound as f64, prices: prices.collect() })
    }

    fn chain(&self, depot: usize, tasks: &[usize], control: &Control) -> Option<Vec<Vec<usize>>> {
        let (chains, is_proved) = chain_some(&self.problem.homes.views[depot], tasks, control);
        is_proved.then_some(chains)
    }
}

pub(super) fn solve(problem: &Problem, control: &Control) -> Plan {
    const ALWAYS: &str = "first fit finishes a flow that is stopped, so there is always a relaxation";
    let sharing = Sharing { problem, relaxed: OnceLock::new() };
    let shared = fleet::solve(&sharing, control).expect(ALWAYS);

    // A depot with more blocks than buses runs the longest.
    let mut chains = Vec::new();
    for (depot, view) in problem.homes.views.iter().enumerate() {
        let mut own: Vec<&fleet::Block> = shared.blocks.iter().filter(|block| block.depot == depot).collect();
        own.sort_by_key(|block| std::cmp::Reverse(block.trips.len()));
        own.truncate(problem.homes.capacities[depot]);
        chains.extend(own.into_iter().map(|block| (view, block.trips.clone())));
    }
    let relaxed = sharing.relaxed.into_inner().expect(ALWAYS);
    Plan::new(problem, chains, None).bounded_by(relaxed, shared.bound.floor() as i128)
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
