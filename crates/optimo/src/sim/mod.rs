//! Simulate a network of queues and carriers, and rank its scenarios.

mod figures;
mod interval;
mod network;
mod page;
mod ranking;

pub use interval::Interval;
pub use ranking::{Entry, Grid};

use or_core::Control;
use or_core::input::InputError;
use report::Page;
use schemars::JsonSchema;
use serde::Serialize;
use sim::{Comparison, Ending, Measure, Plan, Results, Study};

use self::figures::{Breakdown, QUANTILES};
use self::ranking::Ranking;
use crate::answer::Present;
use crate::error::Result;
use crate::input::among;
use crate::{Answer, ByName, Input, Reading, Summary, Tables, solving};

/// What to simulate. The fields that are given overrule the model's table `run`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// The model, in TOML.
    pub input: Input,
    /// Its encoding, and the sheet and headings of the tables that it names.
    pub reading: Reading,
    /// Make this many; with a precision, at least this many.
    pub replications: Option<usize>,
    /// End each replication this long after the warm-up.
    pub duration: Option<f64>,
    /// End each replication when this many items are completed after the warm-up.
    pub items: Option<u64>,
    /// Run for this long before measuring.
    pub warm_up: Option<f64>,
    /// Replicate until the objective's interval is within this fraction of its mean.
    pub precision: Option<f64>,
    /// What to rank scenarios by, and to reach the precision in.
    pub objective: Option<Measure>,
    /// Run the model as written, without its `vary` tables.
    pub no_vary: bool,
}

impl Request {
    /// As the model's own table `run` says.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, replications, duration, items, warm_up, precision, objective, no_vary) =
            Default::default();
        Self {
            input: input.into(),
            reading,
            replications,
            duration,
            items,
            warm_up,
            precision,
            objective,
            no_vary,
        }
    }

    fn overriding(&self, mut plan: Plan) -> Plan {
        if self.duration.is_some() || self.items.is_some() {
            plan = plan.duration(self.duration).items(self.items);
        }
        plan = self.warm_up.into_iter().fold(plan, Plan::warm_up);
        plan = self.replications.into_iter().fold(plan, Plan::replications);
        plan = self.precision.into_iter().fold(plan, Plan::precision);
        self.objective.into_iter().fold(plan, Plan::objective)
    }
}

/// The results of the model, or of the best of its scenarios.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// Where the model has scenarios.
    #[serde(flatten)]
    pub grid: Option<Grid>,
    /// Those that count.
    pub replications: usize,
    /// Of every interval.
    pub confidence: f64,
    /// Of all replications.
    pub events: u64,
    /// The items of all replications.
    pub completed: u64,
    /// Of those items.
    pub time_in_system: Times,
    /// Each measure, for one replication.
    pub measures: ByName<Interval>,
    /// The station, carrier or pool of staff that uses most of its capacity.
    pub bottleneck: Option<String>,
    /// The replications in which items were stuck.
    pub deadlocks: usize,
    /// Each figure of each node.
    pub nodes: ByName<ByName<Interval>>,
    /// Each figure of each pool.
    pub pools: ByName<ByName<Interval>>,
    #[serde(skip)]
    study: Study,
    #[serde(skip)]
    simulated: Simulated,
}

/// The time that completed items spent in the system.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Times {
    /// Its mean.
    #[serde(flatten)]
    pub interval: Interval,
    /// Half of the items took no longer than this.
    pub p50: Option<f64>,
    /// The same for 90%.
    pub p90: Option<f64>,
    /// For 95%.
    pub p95: Option<f64>,
    /// For 99%.
    pub p99: Option<f64>,
    /// Its standard deviation.
    pub sd: Option<f64>,
    /// The longest.
    pub max: Option<f64>,
}

#[derive(Debug)]
enum Simulated {
    Model(Box<Results>),
    Scenarios(Comparison),
}

/// Reads the model, and runs it or its scenarios.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let reading = among(&request.reading, true);
    let (study, warnings) = match request.input.as_path() {
        Some(path) => Study::open_with(path, &reading)?,
        None => Study::read_with(request.input.open(&reading)?, &reading)?,
    };
    reading.require_used()?;
    let plan = request.overriding(study.plan.clone());
    let (simulated, mut run) = solving::solve(control, |control| {
        if request.no_vary || study.scenarios.is_empty() {
            sim::simulate(&study.model, &plan, control).map(|results| Simulated::Model(Box::new(results)))
        } else {
            sim::compare(&study.scenarios, &plan, control).map(Simulated::Scenarios)
        }
    });
    let simulated = simulated.map_err(|invalid| InputError::new(request.input.name(), invalid))?;

    let (results, ranking) = (simulated.results(), simulated.ranking(&study));
    run.warn(warnings).warn(results.warnings()).warn(ranking.iter().flat_map(Ranking::warnings));
    let (runs, times) = (results.replications(), results.times_in_system());
    let [p50, p90, p95, p99] = QUANTILES.map(|share| times.quantile(share));
    let interval = Interval::of(results.measure(Measure::TimeInSystem));
    let measure = |&measure: &Measure| (measure.to_string(), Interval::of(results.measure(measure)));
    Ok(run.answer(Figures {
        grid: ranking.as_ref().map(Ranking::figures),
        replications: runs.len(),
        confidence: results.confidence(),
        events: runs.iter().map(|run| run.events).sum(),
        completed: times.count(),
        time_in_system: Times { interval, p50, p90, p95, p99, sd: times.deviation(), max: times.max() },
        measures: Measure::ALL.iter().map(measure).collect(),
        bottleneck: results.bottleneck().map(|(name, _)| name.to_owned()),
        deadlocks: runs.iter().filter(|run| !run.stuck.is_empty()).count(),
        nodes: Breakdown::of_nodes(results).by_name(),
        pools: Breakdown::of_pools(results).by_name(),
        study,
        simulated,
    }))
}

impl Simulated {
    fn results(&self) -> &Results {
        match self {
            Self::Model(results) => results,
            Self::Scenarios(comparison) => &comparison.best().results,
        }
    }

    fn ranking<'a>(&'a self, study: &'a Study) -> Option<Ranking<'a>> {
        match self {
            Self::Model(_) => None,
            Self::Scenarios(comparison) => Some(Ranking { scenarios: &study.scenarios, comparison }),
        }
    }
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        let is_cut_short = |ending| matches!(ending, Ending::Stopped | Ending::Overflow | Ending::EventLimit);
        self.simulated.results().replications().iter().all(|run| is_cut_short(run.ending))
    }

    fn summarise(&self) -> Summary {
        let title = self.study.title.as_deref().filter(|title| !title.trim().is_empty());
        let mut summary = Summary::new(title.unwrap_or("Simulation"));
        if let Some(ranking) = self.simulated.ranking(&self.study) {
            ranking.summarise(&mut summary);
        }
        figures::summarise(self.simulated.results(), self.study.time_unit.as_deref(), &mut summary);
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        if let Some(ranking) = self.simulated.ranking(&self.study) {
            tables.add("scenarios", ranking.full_table());
        }
        page::tabulate(self.simulated.results(), tables);
    }

    fn draw(&self, _: &Tables, page: &mut Page) {
        if let Some(ranking) = self.simulated.ranking(&self.study) {
            ranking.draw(page);
        }
        page::draw(self.simulated.results(), self.study.time_unit.as_deref(), page);
    }
}
