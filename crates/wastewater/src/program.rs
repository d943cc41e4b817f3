//! The five-stage dynamic program of Carranca and Levy, as a shortest path.
//!
//! A node is a stream between two stages, and an arc is a decision at its present cost. The paper's
//! tables take the last decision as the state, which is not enough: the primary settler changes
//! the load on every later unit. Here designs share a node only if their streams are equal to the
//! bit, so the paths are exactly the feasible designs. The saving comes after stage 3, because the
//! sludge depends on neither the MLVSS nor the underflow: `n` values a decision give about `2 n³`
//! arcs for `n⁵` designs.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use or_core::{Control, Invalid, Status};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::limit::Halt;
use crate::staged::{Arc, Recursion};
use crate::stream::Stream;
use crate::units::stage::{self, Step};
use crate::{Decisions, Design, Failure, Limit, Plant, Rejection, Solution};

/// How much of the answer is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How many of the cheapest designs to return, from 1 to [`MAX_DESIGNS`](Self::MAX_DESIGNS).
    pub designs: usize,
}

impl Options {
    /// The most designs that can be returned.
    pub const MAX_DESIGNS: usize = 10_000;

    /// Asks for the `designs` cheapest.
    pub fn best(designs: usize) -> Self {
        Self { designs }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::best(1)
    }
}

/// The cheapest design on the plant's grid. It fails only if a cost curve is negative, or
/// overflows, at a size that some design needs.
pub fn solve(plant: &Plant, control: &Control) -> Result<Solution, Invalid> {
    solve_with(plant, &Options::default(), control)
}

/// As [`solve`], with the next-best designs too.
pub fn solve_with(plant: &Plant, options: &Options, control: &Control) -> Result<Solution, Invalid> {
    Invalid::unless_within("designs", options.designs as f64, 1.0, Options::MAX_DESIGNS as f64)?;
    let (choices, tanks) = (&plant.choices, plant.choices.aeration());
    let mut network = Network::new(plant, control.start());
    let (start, goal) = (network.graph.add_node(()), network.graph.add_node(()));

    let raw = State { stream: (), node: start, paths: 1 };
    // One settler at a time, so that a search that is stopped has whole designs to show.
    for settled in network.extend(0, &[raw], &choices.overflow_rate, stage::settle)? {
        let liquors = network.extend(1, &[settled], &tanks, stage::aerate)?;
        let sludges = network.extend(2, &liquors, &choices.underflow_solids, stage::clarify)?;
        let thickened = network.extend(3, &sludges, &choices.residence, stage::thicken)?;
        for end in network.extend(4, &thickened, &choices.solids_rise, stage::digest)? {
            network.graph.add_edge(end.node, goal, Arc { length: 0.0, decision: 0 });
        }
    }

    let recursion = Recursion::new(&network.graph, start, goal);
    let mut designs = Vec::new();
    for path in recursion.shortest(options.designs) {
        let at = |stage: usize| network.graph[path[stage]].decision as usize;
        let decisions = Decisions {
            overflow_rate: choices.overflow_rate[at(0)],
            sludge_age: tanks[at(1)].sludge_age,
            mlvss: tanks[at(1)].mlvss,
            underflow_solids: choices.underflow_solids[at(2)],
            residence: choices.residence[at(3)],
            solids_rise: choices.solids_rise[at(4)],
        };
        designs.push(plant.evaluate(&decisions)?.expect("every arc of a path is feasible"));
    }
    // A design adds its costs in another order than its path, which can swap two that all but tie.
    designs.sort_by(|a: &Design, b| a.cost.total_cmp(&b.cost));

    let status = match (network.was_stopped, designs.is_empty()) {
        (false, false) => Status::Optimal,
        (false, true) => Status::Infeasible,
        (true, false) => Status::Feasible,
        (true, true) => Status::Limit,
    };
    let feasible_count = recursion.path_count();
    let mut rejections: Vec<Rejection> = network.rejections.into_values().collect();
    rejections.sort_by_key(|rejection| Reverse(rejection.designs));
    Ok(Solution { status, designs, feasible_count, rejections })
}

/// A stream at its node, with the number of partial designs that lead to it.
#[derive(Clone, Copy)]
struct State<S> {
    stream: S,
    node: NodeIndex,
    paths: u64,
}

/// The network as it grows, and the designs that have been ruled out.
struct Network<'a> {
    plant: &'a Plant,
    control: Control,
    graph: DiGraph<(), Arc>,
    rejections: BTreeMap<Limit, Rejection>,
    was_stopped: bool,
}

impl<'a> Network<'a> {
    fn new(plant: &'a Plant, control: Control) -> Self {
        let arcs = plant.choices.most_arcs() as usize + plant.choices.overflow_rate.len();
        let graph = DiGraph::with_capacity(0, arcs);
        Self { plant, control, graph, rejections: BTreeMap::new(), was_stopped: false }
    }

    /// Tries every choice of a stage on every inflow, and returns the distinct outflows.
    fn extend<In, Choice: Copy, Out: Stream>(
        &mut self,
        stage: usize,
        inflows: &[State<In>],
        choices: &[Choice],
        step: impl Fn(&Plant, &In, Choice) -> Step<Out>,
    ) -> Result<Vec<State<Out>>, Invalid> {
        const ARC_NANOSECONDS: f64 = 400.0;
        let completions: u64 = self.plant.choices.by_stage()[stage + 1..].iter().product();
        let (mut outflows, mut places) = (Vec::new(), FxHashMap::default());
        for inflow in inflows {
            self.control.spend(choices.len(), ARC_NANOSECONDS);
            if self.control.should_stop() {
                self.was_stopped = true;
                break;
            }
            for (&choice, decision) in choices.iter().zip(0..) {
                match Halt::split(step(self.plant, &inflow.stream, choice))? {
                    Ok((length, stream)) => {
                        let place = *places.entry(stream.key()).or_insert_with(|| {
                            outflows.push(State { stream, node: self.graph.add_node(()), paths: 0 });
                            outflows.len() - 1
                        });
                        outflows[place].paths += inflow.paths;
                        self.graph.add_edge(inflow.node, outflows[place].node, Arc { length, decision });
                    }
                    Err(failure) => self.reject(failure, inflow.paths * completions),
                }
            }
        }
        Ok(outflows)
    }

    fn reject(&mut self, failure: Failure, designs: u64) {
        let rejection =
            self.rejections.entry(failure.limit).or_insert(Rejection { designs: 0, nearest: failure });
        rejection.designs += designs;
        if failure.miss() < rejection.nearest.miss() {
            rejection.nearest = failure;
        }
    }
}
