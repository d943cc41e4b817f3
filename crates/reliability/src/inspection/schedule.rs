//! The best schedule when intervals may differ (Barlow, Hunter and Proschan, *J. SIAM* 11, 1963).
//!
//! With `G[k]` the probability that the cycle outlasts inspection `k`, the expected cost is
//! `sum (C1 + C2 (t[k+1] - t[k])) G[k] - C2 E(T)`, where `G[k] = p R(t[k]) + (1 - p) G[k-1]`.
//! For `p = 1` its stationary points obey their recurrence
//! `t[k+1] - t[k] = (F(t[k]) - F(t[k-1])) / f(t[k]) - C1 / C2`. Run forwards, that recurrence
//! multiplies rounding errors by `1 / R` and needs a log-concave density, so the cost is minimised
//! directly instead, over the logarithms of the intervals.

use or_core::Invalid;
use or_core::numeric::{minimise, root_between};
use serde::Serialize;

use super::Inspection;
use crate::Lifetime;

/// The schedule is planned until the cycle has ended with this probability left.
const NEGLIGIBLE: f64 = 1e-9;
/// The times are listed until this probability is left.
const LISTED: f64 = 1e-4;
const MOST_INSPECTIONS: usize = 50_000;

/// Inspection times counted from a new system.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Schedule {
    /// The times, up to the one by which 9,999 cycles in 10,000 have ended.
    pub times: Vec<f64>,
    /// The expected cost of a cycle.
    pub cost: f64,
}

impl<L: Lifetime> Inspection<L> {
    /// The schedule with the least expected cost a cycle. It is the better of two local searches,
    /// so it is not proved to be the global optimum. An error says that it would need more than
    /// 50,000 inspections, as happens when they are very cheap or the tail is very heavy.
    pub fn best_schedule(&self) -> Result<Schedule, Invalid> {
        let period = self.best_period().period;
        let starts = [self.intervals_by(|time| self.natural_interval(time)), self.intervals_by(|_| period)];
        let best = starts
            .into_iter()
            .flatten()
            .map(|start| self.improve(&start))
            .min_by(|a, b| a.cost.total_cmp(&b.cost));
        best.ok_or_else(|| {
            Invalid::new("schedule", format!("needs more than the limit of {MOST_INSPECTIONS} inspections"))
        })
    }

    /// The interval from `time` that balances inspection and downtime at its own mean failure
    /// rate: the square-root rule, `interval^2 = 2 r p / ((2 - p) h)`.
    fn natural_interval(&self, time: f64) -> f64 {
        let target =
            2.0 * self.inspection_cost / self.downtime_cost * self.detection / (2.0 - self.detection);
        let survival = self.lifetime.survival(time);
        let excess =
            |interval: f64| interval * (survival / self.lifetime.survival(time + interval)).ln() - target;
        let mut reaches = std::iter::successors(Some(self.spread), |reach| Some(2.0 * reach)).take(200);
        let reach = reaches.find(|&reach| excess(reach) > 0.0);
        reach.and_then(|reach| root_between(excess, 0.0, reach)).unwrap_or(self.spread)
    }

    fn intervals_by(&self, rule: impl Fn(f64) -> f64) -> Option<Vec<f64>> {
        let (mut intervals, mut time, mut open) = (Vec::new(), 0.0, 1.0);
        while open > NEGLIGIBLE && intervals.len() < MOST_INSPECTIONS {
            let interval = rule(time);
            intervals.push(interval);
            time += interval;
            open = self.still_open(open, time);
        }
        (open <= NEGLIGIBLE).then_some(intervals)
    }

    fn still_open(&self, open_before: f64, time: f64) -> f64 {
        self.detection * self.lifetime.survival(time) + (1.0 - self.detection) * open_before
    }

    /// The time of each inspection, and `G` after it.
    fn course(&self, intervals: &[f64]) -> Vec<(f64, f64)> {
        let mut state = (0.0, 1.0);
        let advance = |&interval: &f64| {
            state = (state.0 + interval, self.still_open(state.1, state.0 + interval));
            state
        };
        intervals.iter().map(advance).collect()
    }

    fn improve(&self, start: &[f64]) -> Schedule {
        // The curvature in each variable is about its interval times the chance that the cycle
        // ends there. Scaling by its root lets late inspections converge as fast as early ones.
        let course = self.course(start);
        let ending = |k: usize| k.checked_sub(1).map_or(1.0, |before| course[before].1) - course[k].1;
        let scales: Vec<f64> = (0..start.len())
            .map(|k| (start[k] * ending(k).max(1e-3 * course[k].1).max(1e-12)).sqrt())
            .collect();
        let intervals =
            |x: &[f64]| -> Vec<f64> { (0..x.len()).map(|k| start[k] * (x[k] / scales[k]).exp()).collect() };
        let objective = |x: &[f64], gradient: &mut [f64]| {
            let intervals = intervals(x);
            let cost = self.cost_and_slopes(&intervals, start[start.len() - 1], gradient);
            (0..x.len()).for_each(|k| gradient[k] *= intervals[k] / scales[k]);
            cost
        };
        let (x, cost) = minimise(objective, vec![0.0; start.len()]);
        let course = self.course(&intervals(&x));
        let listed = course.iter().take_while(|&&(_, open)| open > LISTED).count() + 1;
        Schedule { times: course.into_iter().take(listed).map(|(time, _)| time).collect(), cost }
    }

    /// The expected cost and its slope in each interval. After the last, inspections go on every
    /// `period`, which is costed by the trapezium rule.
    fn cost_and_slopes(&self, intervals: &[f64], period: f64, slopes: &mut [f64]) -> f64 {
        let course = self.course(intervals);
        let open_before = |k: usize| k.checked_sub(1).map_or(1.0, |before| course[before].1);
        let (end, open) = course[course.len() - 1];
        let (later, survival) = (self.interval_cost(period), self.lifetime.survival(end));
        let life_left = (self.mean - self.lifetime.restricted_mean(end)).max(0.0);
        let tail = later * (life_left / period - survival / 2.0 + open / self.detection);
        let planned: f64 =
            (0..intervals.len()).map(|k| self.interval_cost(intervals[k]) * open_before(k)).sum();

        // `weight` is the slope of the cost in `G[k]`, and `shift` its slope in all times from `k` on.
        let mut weight = later / self.detection;
        let mut shift = later * (self.lifetime.density(end) / 2.0 - survival / period);
        for k in (0..intervals.len()).rev() {
            shift -= weight * self.detection * self.lifetime.density(course[k].0);
            slopes[k] = self.downtime_cost * open_before(k) + shift;
            weight = self.interval_cost(intervals[k]) + (1.0 - self.detection) * weight;
        }
        planned + tail - self.downtime_cost * self.mean
    }
}
