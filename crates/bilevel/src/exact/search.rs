//! The search, in rounds.
//!
//! A round gives the best few nodes to as many workers. Which worker gets which node, and what it
//! knows, depend only on earlier rounds, so the threads change nothing but the speed.

use or_core::{Control, Invalid, Status};
use rayon::prelude::*;

use super::Options;
use super::clauses::Clauses;
use super::gains::Gains;
use super::response::Response;
use super::tree::{Node, Tree};
use super::worker::{Expansion, Round, Worker};
use crate::follower::Follower;
use crate::outcome::verify_ray;
use crate::relaxation::{self, Halt, Point, Relaxation};
use crate::{Outcome, Problem, Solution};

const MOST_WORKERS: usize = 16;
/// A round takes at most one in this many open nodes, so that it stays close to best first.
const NODES_PER_WORKER: usize = 4;
/// An improvement smaller than this, beside the sizes of the objective's terms, is rounding.
const TOLERANCE: f64 = 1e-9;

pub struct Search<'a> {
    problem: &'a Problem,
    options: &'a Options,
    control: &'a Control,
    workers: Vec<Worker<'a>>,
    tree: Tree,
    /// Until there is a solution, the first worker follows the best child down.
    dive: Option<Node>,
    gains: Gains,
    clauses: Clauses,
    /// The best solution's value, and the value that a better one must be below.
    best: f64,
    cutoff: f64,
    /// The least bound of the nodes that rounding kept from being settled.
    unsettled: f64,
    outcome: Outcome,
}

impl<'a> Search<'a> {
    pub fn new(
        problem: &'a Problem,
        follower: &'a Follower,
        options: &'a Options,
        control: &'a Control,
    ) -> Result<Self, Invalid> {
        Ok(Self {
            problem,
            options,
            control,
            workers: vec![Worker {
                relaxation: Relaxation::new(problem, follower)?,
                response: Response::new(follower),
            }],
            tree: Tree::new(options.memory),
            dive: None,
            gains: Gains::new(follower.side_count()),
            clauses: Clauses::default(),
            best: f64::INFINITY,
            cutoff: f64::INFINITY,
            unsettled: f64::INFINITY,
            outcome: Outcome::UNKNOWN,
        })
    }

    pub fn run(mut self) -> Outcome {
        /// Beside its linear programs, which count themselves.
        const NODE_NANOSECONDS: f64 = 5000.0;
        self.plant();
        while !self.should_stop() {
            let nodes = self.next_nodes();
            if nodes.is_empty() {
                break;
            }
            let expansions = self.expand(&nodes);
            self.control.spend(nodes.len(), NODE_NANOSECONDS);
            for (lane, (node, expansion)) in nodes.into_iter().zip(expansions).enumerate() {
                match expansion {
                    Ok(expansion) => self.absorb(&node, expansion, lane == 0),
                    Err(Halt::Stopped) => self.tree.push(node),
                    Err(Halt::Numerical) => self.unsettled = self.unsettled.min(node.bound),
                }
            }
            self.control.report("branching", self.objective(self.best), self.objective(self.bound()));
        }
        self.conclude()
    }

    fn plant(&mut self) {
        self.outcome.nodes = 1;
        match self.workers[0].relaxation.solve([], None, f64::INFINITY, self.control) {
            Ok(Some(Point { value, basis, .. })) => {
                self.outcome.relaxation = self.objective(value);
                self.tree.push(Node {
                    bound: value,
                    tight: vec![],
                    dropped: vec![],
                    basis,
                    follower_basis: None,
                });
            }
            Ok(None) => {}
            Err(_) => self.unsettled = f64::NEG_INFINITY,
        }
    }

    fn should_stop(&self) -> bool {
        let is_close = |best: f64| self.best - self.bound() <= self.options.relative_gap * best.abs();
        self.outcome.ray.is_some()
            || self.control.should_stop()
            || self.options.node_limit.is_some_and(|limit| self.outcome.nodes >= limit)
            || self.objective(self.best).is_some_and(is_close)
    }

    fn next_nodes(&mut self) -> Vec<Node> {
        let width = (self.tree.len() / NODES_PER_WORKER).clamp(1, MOST_WORKERS);
        let open = self.dive.take().into_iter().chain(std::iter::from_fn(|| self.tree.pop()));
        open.filter(|node| node.bound < self.cutoff).take(width).collect()
    }

    fn expand(&mut self, nodes: &[Node]) -> Vec<Result<Expansion, Halt>> {
        if self.workers.len() < nodes.len() {
            self.workers.resize(nodes.len(), self.workers[0].clone());
        }
        let round =
            Round { cutoff: self.cutoff, gains: &self.gains, clauses: &self.clauses, control: self.control };
        let controls: Vec<Control> =
            nodes.iter().map(|_| self.control.branch(1.0 / nodes.len() as f64)).collect();
        let lanes = self.workers.par_iter_mut().zip(nodes).enumerate().with_max_len(1);
        let (expansions, iterations): (Vec<_>, Vec<_>) = lanes
            .map(|(lane, (worker, node))| {
                let before = worker.iterations();
                let round = Round { control: &controls[lane], ..round };
                (worker.expand(node, lane == 0, round), worker.iterations() - before)
            })
            .unzip();
        self.outcome.iterations += iterations.iter().sum::<u64>();
        expansions
    }

    fn absorb(&mut self, node: &Node, mut expansion: Expansion, may_dive: bool) {
        self.outcome.nodes += expansion.solved;
        expansion.observations.into_iter().for_each(|observation| self.gains.record(observation));
        expansion.clause.into_iter().for_each(|clause| self.clauses.add(clause));
        expansion.found.into_iter().for_each(|point| _ = self.offer(point));
        if expansion.leaf.is_some_and(|point| !self.offer(point)) {
            self.unsettled = self.unsettled.min(node.bound);
        }
        if may_dive && self.outcome.solution.is_none() {
            self.dive = expansion.children.pop();
        }
        expansion.children.into_iter().for_each(|child| self.tree.push(child));
    }

    /// Keeps `point` if it is the best so far. False if it would be, but fails its check.
    fn offer(&mut self, point: Point) -> bool {
        if point.value >= self.cutoff {
            return true;
        }
        let control = self.control.untimed();
        let Ok(solution) = Solution::checked(self.problem, &point.values, &control) else { return false };
        if point
            .ray
            .as_ref()
            .is_some_and(|ray| verify_ray(self.problem, &point.values, ray, &control).is_err())
        {
            return false;
        }
        let model = self.problem.model();
        let size: f64 =
            model.variables().map(|variable| (model.cost(variable) * solution[variable]).abs()).sum();
        (self.best, self.cutoff) = (point.value, point.value - TOLERANCE * size);
        (self.outcome.solution, self.outcome.ray) = (Some(solution), point.ray);
        true
    }

    /// The value that no solution is below.
    fn bound(&self) -> f64 {
        let diving = self.dive.as_ref().map_or(f64::INFINITY, |node| node.bound);
        self.tree.bound().min(diving).min(self.unsettled).min(self.best)
    }

    fn objective(&self, value: f64) -> Option<f64> {
        value.is_finite().then(|| relaxation::objective(self.problem, value))
    }

    fn conclude(self) -> Outcome {
        let is_proved = self.bound() >= self.cutoff;
        let (status, bound) = match &self.outcome.solution {
            Some(_) if self.outcome.ray.is_some() => (Status::Unbounded, None),
            Some(best) if is_proved => (Status::Optimal, Some(best.objective())),
            Some(_) => (Status::Feasible, self.objective(self.bound())),
            None if is_proved => (Status::Infeasible, None),
            None => (Status::Limit, self.objective(self.bound())),
        };
        Outcome { status, bound, ..self.outcome }
    }
}
