//! The replications of one model, and the estimates drawn from them.

use crate::engine::{Outcome, Trace};
use crate::model::Node;
use crate::stats::{Estimate, Tally};
use crate::{Measure, Model, Plan, Replication};

/// What [`simulate`](crate::simulate) found. It has at least one replication.
#[derive(Debug, Clone, serde::Serialize)]
pub struct Results {
    pub(crate) model: Model,
    pub(crate) plan: Plan,
    pub(crate) was_stopped: bool,
    replications: Vec<Replication>,
    times: Tally,
    /// Of the times in the system in the first replication.
    #[serde(skip)]
    batch_means: Vec<f64>,
    #[serde(skip)]
    trace: Option<Trace>,
}

impl Results {
    pub(crate) fn new(model: &Model, plan: &Plan) -> Self {
        let (replications, times, batch_means, trace) = Default::default();
        Self {
            model: model.clone(),
            plan: plan.clone(),
            was_stopped: false,
            replications,
            times,
            batch_means,
            trace,
        }
    }

    pub(crate) fn add(&mut self, outcome: Outcome) {
        if self.replications.is_empty() {
            self.batch_means = outcome.batch_means;
        }
        self.replications.push(outcome.record);
        self.times.merge(&outcome.times);
        match (&mut self.trace, outcome.trace) {
            (Some(pooled), Some(trace)) => pooled.merge(trace),
            (None, trace) => self.trace = trace,
            (Some(_), None) => {}
        }
    }

    /// The model that was run.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Each replication.
    pub fn replications(&self) -> &[Replication] {
        &self.replications
    }

    /// The level of the intervals.
    pub fn confidence(&self) -> f64 {
        self.plan.confidence
    }

    /// The mean of any figure, over the replications that have it.
    ///
    /// ```
    /// # use sim::{Control, Distribution, Model, Plan, Source, Station};
    /// # let model = Model::builder()
    /// #     .source(Source::new("door", Distribution::exponential(2.0)?).to("desk"))
    /// #     .station(Station::new("desk", Distribution::fixed(1.0)?).to("exit"))
    /// #     .sink("exit")
    /// #     .build()?;
    /// # let results = sim::simulate(&model, &Plan::default().duration(1e4), &Control::default())?;
    /// let wait = results.estimate(|run| run.node("desk")?.wait).expect("the desk served someone");
    /// assert!((wait.mean() - 0.5).abs() < 0.05);
    /// # Ok::<(), sim::Invalid>(())
    /// ```
    pub fn estimate(&self, figure: impl Fn(&Replication) -> Option<f64>) -> Option<Estimate> {
        Estimate::of(&self.replications.iter().filter_map(figure).collect::<Vec<_>>(), self.plan.confidence)
    }

    /// The mean of `measure`, over the replications that have it.
    ///
    /// A single replication of 1,024 items or more gives the time in the system an interval by
    /// batch means, which assumes a steady state.
    pub fn measure(&self, measure: Measure) -> Option<Estimate> {
        let estimate = self.estimate(|run| measure.of(run))?;
        let is_batched = measure == Measure::TimeInSystem && self.replications.len() == 1;
        let batched = is_batched.then(|| Estimate::of(&self.batch_means, self.plan.confidence)).flatten();
        Some(batched.map_or(estimate, |batched| batched.centred_on(estimate.mean())))
    }

    /// The time in the system of every completed item of every replication.
    pub fn times_in_system(&self) -> &Tally {
        &self.times
    }

    /// Times from 0, warm-up included, each with the mean length then of the queue at `node` in
    /// the first 20 replications. It ends with the shortest of them.
    pub fn queue_over_time(&self, node: &str) -> Option<Vec<(f64, f64)>> {
        Some(self.lengths(self.model.nodes().position(|(name, _)| name == node)?))
    }

    pub(crate) fn lengths(&self, node: usize) -> Vec<(f64, f64)> {
        self.trace.as_ref().map(|trace| trace.lengths(node)).unwrap_or_default()
    }

    /// The station or carrier that uses most of its capacity, and that share. It is the utilisation,
    /// times how full the loads are: a carrier that is always out with half a load has room to spare.
    /// A pool counts too if it is staff: every node that takes a unit of it also releases it.
    pub fn bottleneck<'a>(&'a self) -> Option<(&'a str, Estimate)> {
        let used = |(at, node): (usize, &'a Node)| {
            let fullness =
                |run: &Replication| run.nodes[at].load.map_or(1.0, |load| load / node.capacity as f64);
            Some((&*node.name, self.estimate(|run| Some(run.nodes[at].utilisation? * fullness(run)))?))
        };
        let carried = self.model.nodes.iter().fold(0, |pools, node| pools | (node.takes ^ node.releases));
        let staff =
            self.model.pools.iter().enumerate().filter(|(at, pool)| carried >> at & 1 == 0 && pool.size > 0);
        let pools = staff.filter_map(|(at, pool)| {
            Some((&*pool.name, self.estimate(|run| Some(run.pools[at].in_use.mean / f64::from(pool.size)))?))
        });
        let queues = self.model.nodes.iter().enumerate().filter(|(_, node)| node.has_queue());
        pools.chain(queues.filter_map(used)).max_by(|a, b| a.1.mean().total_cmp(&b.1.mean()))
    }

    /// Whether every replication ended as planned, with no deadlock, and has a value of the objective.
    pub fn is_sound(&self) -> bool {
        let is_sound = |run: &Replication| run.ending.is_planned() && run.stuck.is_empty();
        self.replications.iter().all(|run| is_sound(run) && self.plan.objective.of(run).is_some())
    }

    /// The half-width of the objective over the one that the plan asks for, if that is above 1.
    pub(crate) fn imprecision(&self) -> Option<f64> {
        let precision = self.plan.precision?;
        let estimate = self.estimate(|run| self.plan.objective.of(run))?;
        Some(estimate.half_width()? / (precision * estimate.mean().abs())).filter(|&ratio| ratio > 1.0)
    }

    /// The next number of replications at which to look at the precision. An interval narrows with
    /// the root of that number; it is at most doubled, since early deviations are rough.
    pub(crate) fn replications_needed(&self) -> usize {
        let done = self.replications.len();
        match self.imprecision() {
            Some(ratio) if self.replications.iter().all(|run| run.ending.is_planned()) => {
                (done as f64 * (ratio * ratio).clamp(1.1, 2.0)).ceil() as usize
            }
            _ => done,
        }
    }
}
