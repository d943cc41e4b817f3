//! How long to run, how often, and what to judge by.

use std::fmt;

use or_core::{Invalid, Sense};

use crate::distribution::{check_length, check_time};
use crate::stats::check_confidence;
use crate::{Ending, Kind, Model, Replication};

pub(crate) const MAX_REPLICATIONS: usize = 1_000_000;

/// A figure for the whole system, of which each replication gives one value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// The items that reached a sink.
    Completed,
    /// The same, for a unit of time.
    Throughput,
    /// The mean time from source to sink of the completed items.
    #[default]
    TimeInSystem,
    /// The time within which 95% of them got there.
    TimeInSystemP95,
    /// The mean number of items between the sources and the sinks.
    InSystem,
    /// The items that a full queue turned away.
    Lost,
    /// The time, after the warm-up, at which the run had done its items.
    FinishTime,
    /// The cost of servers, carriers, pools, waiting and losses, for a unit of time.
    Cost,
}

impl Measure {
    /// Every measure.
    pub const ALL: &[Self] = &[
        Self::Completed,
        Self::Throughput,
        Self::TimeInSystem,
        Self::TimeInSystemP95,
        Self::InSystem,
        Self::Lost,
        Self::FinishTime,
        Self::Cost,
    ];

    /// Its name in a model file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Completed => "completed",
            Self::Throughput => "throughput",
            Self::TimeInSystem => "time_in_system",
            Self::TimeInSystemP95 => "time_in_system_p95",
            Self::InSystem => "in_system",
            Self::Lost => "lost",
            Self::FinishTime => "finish_time",
            Self::Cost => "cost",
        }
    }

    /// Whether more or less is better.
    pub fn sense(self) -> Sense {
        if matches!(self, Self::Completed | Self::Throughput) { Sense::Maximise } else { Sense::Minimise }
    }

    /// Its value in one replication, if it has one there.
    pub fn of(self, run: &Replication) -> Option<f64> {
        match self {
            Self::Completed => Some(run.completed as f64),
            Self::Throughput => (run.length > 0.0).then(|| run.completed as f64 / run.length),
            Self::TimeInSystem => run.time_in_system,
            Self::TimeInSystemP95 => run.time_in_system_p95,
            Self::InSystem => Some(run.in_system.mean),
            Self::Lost => Some(run.lost as f64),
            Self::FinishTime => (run.ending == Ending::Items).then_some(run.length),
            Self::Cost => run.cost,
        }
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The design of an experiment.
///
/// A replication starts empty and ends after its duration or its items, whichever comes first.
/// With neither, it ends when every item of the sources has left.
#[derive(Debug, Clone, PartialEq, serde::Deserialize, serde::Serialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Plan {
    pub(crate) duration: Option<f64>,
    pub(crate) items: Option<u64>,
    pub(crate) warm_up: f64,
    pub(crate) replications: usize,
    pub(crate) precision: Option<f64>,
    pub(crate) confidence: f64,
    pub(crate) objective: Measure,
    pub(crate) event_limit: u64,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            duration: None,
            items: None,
            warm_up: 0.0,
            replications: 10,
            precision: None,
            confidence: 0.95,
            objective: Measure::default(),
            event_limit: 2_000_000_000,
        }
    }
}

impl Plan {
    /// Measures for this long after the warm-up.
    pub fn duration(self, time: impl Into<Option<f64>>) -> Self {
        Self { duration: time.into(), ..self }
    }

    /// Stops when this many items have been completed after the warm-up.
    pub fn items(self, items: impl Into<Option<u64>>) -> Self {
        Self { items: items.into(), ..self }
    }

    /// Runs for this long before anything is measured. The default is 0.
    pub fn warm_up(self, warm_up: f64) -> Self {
        Self { warm_up, ..self }
    }

    /// Makes exactly this many replications, undoing any earlier [`precision`](Self::precision).
    /// The default is 10.
    pub fn replications(self, replications: usize) -> Self {
        Self { replications, precision: None, ..self }
    }

    /// Adds replications until the objective's interval reaches no further than this fraction of its
    /// mean to either side.
    pub fn precision(self, fraction: f64) -> Self {
        Self { precision: Some(fraction), ..self }
    }

    /// The level of the intervals. The default is 0.95.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// What precision and ranking refer to. The default is the time in the system.
    pub fn objective(self, objective: Measure) -> Self {
        Self { objective, ..self }
    }

    /// Gives a replication up after this many events. The default is 2,000 million.
    pub fn event_limit(self, event_limit: u64) -> Self {
        Self { event_limit, ..self }
    }

    /// The time on the clock at which a replication ends, or infinity.
    pub(crate) fn horizon(&self) -> f64 {
        self.duration.map_or(f64::INFINITY, |duration| self.warm_up + duration)
    }

    pub(crate) fn check(&self) -> Result<(), Invalid> {
        self.duration.map(|duration| check_length("run.duration", duration)).transpose()?;
        self.items.map(|items| Invalid::unless_positive("run.items", items as f64)).transpose()?;
        check_time("run.warm_up", self.warm_up)?;
        Invalid::unless_within("run.replications", self.replications as f64, 1.0, MAX_REPLICATIONS as f64)?;
        self.precision
            .map(|fraction| Invalid::unless_within("run.precision", fraction, 1e-6, 0.5))
            .transpose()?;
        check_confidence("run.confidence", self.confidence)?;
        Invalid::unless_positive("run.event_limit", self.event_limit as f64).map(drop)
    }

    /// Refuses a run of `model` that could not end as planned, or has no objective to measure.
    pub(crate) fn check_with(&self, model: &Model) -> Result<(), Invalid> {
        let has_exit =
            model.nodes.iter().zip(model.reached()).any(|(node, is)| is && node.kind == Kind::Sink);
        let by_time = self.duration.and_then(|_| model.expected_items(self.horizon()));
        let by_count = self.items.or(model.supply()).map(|items| items as f64);
        let least_events = match self.duration {
            Some(_) => by_time.map(|items| items.min(by_count.unwrap_or(items))),
            None => by_count,
        };
        let node_costs = model.nodes.iter().map(|node| node.cost + node.waiting_cost + node.loss_cost);
        let has_costs = node_costs.chain(model.pools.iter().map(|pool| pool.cost)).any(|cost| cost > 0.0);
        let fault = |key: &str, reason: &str| Err(Invalid::new(format!("run.{key}"), reason));
        match (self.duration, self.items, model.supply()) {
            (None, None, None) => {
                fault("duration", "the run has no end; give it a duration or a number of items")
            }
            (None, ..) if !has_exit => {
                fault("duration", "no item can reach a sink, so the run needs a duration")
            }
            (None, Some(items), Some(supply)) if items > supply => {
                fault("items", &format!("the sources make only {supply}, so {items} can never be completed"))
            }
            (Some(_), None, _) if self.objective == Measure::FinishTime => fault(
                "objective",
                "with a duration, finish_time needs a number of items; give one, or choose another objective",
            ),
            _ if self.objective == Measure::Cost && !has_costs => {
                fault("objective", "nothing in the model has a cost")
            }
            _ => match least_events.filter(|&events| events > self.event_limit as f64) {
                Some(events) => fault(
                    "event_limit",
                    &format!(
                        "a replication has about {events:.1e} items, and may take {} events; shorten it or raise the limit",
                        self.event_limit
                    ),
                ),
                None => Ok(()),
            },
        }
    }
}
