//! How a caller steers a long solver, and what the solver can say it has proved.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use rayon::prelude::*;
use serde::Serialize;

use crate::work::{Meter, Work};

/// The portable generator behind every seed: xoshiro256++ gives the same numbers on every platform.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// What a solver has proved about a problem. None of these is an error.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// The solution is proved to be the best.
    Optimal,
    /// The solution meets every constraint, but a better one may exist.
    Feasible,
    /// No solution exists.
    Infeasible,
    /// Solutions exist and the objective can be improved without end.
    Unbounded,
    /// The solver stopped before it found a solution or a proof.
    Limit,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible",
            Status::Infeasible => "infeasible",
            Status::Unbounded => "unbounded",
            Status::Limit => "limit",
        })
    }
}

/// The direction of an objective.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    /// Less is better.
    #[default]
    Minimise,
    /// More is better.
    Maximise,
}

impl Sense {
    /// The factor that turns an objective of this sense into one to minimise: 1 or -1.
    pub fn sign(self) -> f64 {
        match self {
            Sense::Minimise => 1.0,
            Sense::Maximise => -1.0,
        }
    }
}

/// A switch that stops solvers from another thread or a signal handler. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks every solver that holds this switch to return the best it has.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// One report from a running solver.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What the solver is doing, in a few words.
    pub stage: &'a str,
    /// The objective of the best solution so far.
    pub best: Option<f64>,
    /// The value that no solution can beat.
    pub bound: Option<f64>,
}

type Listener = Arc<dyn Fn(&Progress<'_>) + Send + Sync>;

/// Time limit, work limit, cancellation, progress callback and seed for any long solver.
///
/// A solver that is stopped returns its best solution and bound. Unless a time limit is
/// [reached](Self::has_reached_time_limit), the seed fixes the result, whatever the machine and
/// the number of threads. A [work limit](Self::work_limit) stops a search and keeps that so.
///
/// ```
/// use std::time::Duration;
/// use or_core::{Cancel, Control};
///
/// let cancel = Cancel::default();
/// let control = Control::default().time_limit(Duration::from_secs(60)).seed(7).cancel_with(&cancel);
/// let running = control.start();
/// assert!(!running.should_stop());
/// cancel.cancel();
/// assert!(running.should_stop());
/// ```
#[derive(Clone, Default)]
pub struct Control {
    limit: Option<Duration>,
    deadline: Option<Instant>,
    /// Whether the clock has stopped or hurried any part of the run. `None` until it is started.
    clock_mattered: Option<Arc<AtomicBool>>,
    work_limit: Option<Work>,
    meter: Option<Meter>,
    cancel: Cancel,
    listener: Option<Listener>,
    seed: u64,
}

impl Control {
    /// Limits each solve to `limit`, counted from its own start.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.limit = Some(limit);
        self
    }

    /// Limits each solve to `units` of work, which is counted and not timed. A unit takes about a
    /// second on the two cores of the benchmarks.
    #[must_use]
    pub fn work_limit(mut self, units: f64) -> Self {
        self.work_limit = Some(Work::from_units(units));
        self
    }

    /// Sets the seed of every random choice. The default is 0.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Stops the solver when `cancel` is switched.
    #[must_use]
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.cancel = cancel.clone();
        self
    }

    /// Calls `listener` as the solver advances, possibly from several threads.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(&Progress<'_>) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    /// Starts the clock. A solver calls this first and passes the result to the solvers that it
    /// uses, so that all of them share one deadline.
    #[must_use]
    pub fn start(&self) -> Self {
        let own = self.limit.and_then(|limit| Instant::now().checked_add(limit));
        Self {
            limit: None,
            deadline: self.deadline.into_iter().chain(own).min(),
            clock_mattered: Some(self.clock_mattered.clone().unwrap_or_default()),
            work_limit: None,
            meter: match (&self.meter, self.work_limit) {
                (Some(meter), Some(limit)) => Some(meter.at_most(limit)),
                (meter, limit) => meter.clone().or(limit.map(Meter::new)),
            },
            ..self.clone()
        }
    }

    /// A started control for one stage, which may use `fraction` of the remaining time and work.
    #[must_use]
    pub fn share(&self, fraction: f64) -> Self {
        let fraction = if fraction > 0.0 { fraction.min(1.0) } else { 0.0 };
        let started = self.start();
        let work_limit = started.meter.as_ref().map(|meter| meter.left().times(fraction));
        Self { limit: started.remaining().map(|left| left.mul_f64(fraction)), work_limit, ..started }.start()
    }

    /// A started control for one of several tasks that run side by side. It has all the remaining
    /// time, and `fraction` of the remaining work, which it counts by itself so that the others'
    /// pace cannot change where it stops. Make every task's control before any task starts.
    #[must_use]
    pub fn branch(&self, fraction: f64) -> Self {
        let started = self.start();
        Self { meter: started.meter.as_ref().map(|meter| meter.branch(fraction)), ..started }
    }

    /// Runs the tasks numbered from 0 to `count` side by side, and returns their results in order.
    ///
    /// Under a work limit they are those that would have started had the tasks taken turns, and at
    /// least the first. Each task's control has all the work that was left at the call.
    pub fn in_turn<T: Send>(&self, count: usize, task: impl Fn(usize, &Control) -> T + Sync) -> Vec<T> {
        let started = self.start();
        let allowance = started.meter.as_ref().map_or(Work::UNLIMITED, Meter::left);
        let ended = Meter::new(allowance);
        let run = |number: usize| {
            let own = started.meter.as_ref().map(|_| Meter::new(allowance));
            let result = task(number, &Self { meter: own.clone(), ..started.clone() });
            let spent = own.map(|own| own.spent()).unwrap_or_default();
            ended.spend(spent);
            (number, result, spent)
        };

        // A bridge hands out the numbers in order, so every task that has ended comes before the next.
        let numbers = (0..count).take_while(|&number| number == 0 || !ended.is_spent());
        let mut finished: Vec<(usize, T, Work)> = numbers.par_bridge().map(run).collect();
        finished.sort_by_cached_key(|&(number, ..)| number);

        let mut results = Vec::new();
        for (number, result, spent) in finished {
            if let Some(meter) = &started.meter {
                if number > 0 && meter.is_spent() {
                    break;
                }
                meter.spend(spent);
            }
            results.push(result);
        }
        results
    }

    /// The same control, stopped after `fraction` of the remaining time. Its work is as before.
    #[must_use]
    pub fn share_of_time(&self, fraction: f64) -> Self {
        let started = self.start();
        Self { meter: started.meter.clone(), ..started.share(fraction) }
    }

    /// The same control without its progress callback, for inner solves.
    #[must_use]
    pub fn quiet(&self) -> Self {
        Self { listener: None, ..self.clone() }
    }

    /// A control with this seed and nothing else, for work that is no part of this run.
    #[must_use]
    pub fn seed_only(&self) -> Self {
        Self::default().seed(self.seed)
    }

    /// The same control without a limit on time or work, for steps that must finish unless cancelled.
    #[must_use]
    pub fn untimed(&self) -> Self {
        let meter = self.meter.as_ref().map(Meter::unlimited);
        Self { limit: None, deadline: None, work_limit: None, meter, ..self.clone() }
    }

    /// The same control with a little time and work of its own, for a step that is worth an overrun.
    /// It gets each kind of limit only if this has one.
    #[must_use]
    pub fn overrun(&self, seconds: f64) -> Self {
        let limit = self.remaining().and(Duration::try_from_secs_f64(seconds).ok());
        let work_limit = self.work_left().map(|_| Work::from_units(seconds));
        Self { limit, work_limit, ..self.untimed() }.start()
    }

    /// Whether it has a limit on time or on work, which a search may then use to the full.
    pub fn is_limited(&self) -> bool {
        self.remaining().is_some() || self.work_left().is_some()
    }

    /// The units of work that are left, or `None` without a limit.
    pub fn work_left(&self) -> Option<f64> {
        let counted = self.meter.as_ref().map(Meter::left).filter(|&left| left != Work::UNLIMITED);
        counted.into_iter().chain(self.work_limit).min().map(Work::units)
    }

    /// Counts `steps` of work, each of which takes about `nanoseconds`. Tasks that share a control
    /// and run side by side must not both count and ask whether to stop; see [`branch`](Self::branch).
    #[inline]
    pub fn spend(&self, steps: usize, nanoseconds: f64) {
        if let Some(meter) = &self.meter {
            meter.spend(Work::from_nanoseconds(steps as f64 * nanoseconds));
        }
    }

    /// Starts to watch how fast the remaining time and work are used, for a search that paces itself.
    pub fn gauge(&self) -> Gauge<'_> {
        Gauge { control: self, time: self.remaining(), work: self.work_left() }
    }

    /// Whether the time limit has stopped or hurried any stage of a run on this [started](Self::start)
    /// control. If not, the result does not depend on the machine or the threads.
    pub fn has_reached_time_limit(&self) -> bool {
        self.clock_mattered.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    fn note_clock(&self) {
        self.clock_mattered.iter().for_each(|flag| flag.store(true, Ordering::Relaxed));
    }

    /// The time that is left, or `None` without a limit.
    pub fn remaining(&self) -> Option<Duration> {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        left.into_iter().chain(self.limit).min()
    }

    /// Whether the run was cancelled or, once [started](Self::start), is out of time or work.
    pub fn should_stop(&self) -> bool {
        if self.cancel.is_cancelled() || self.meter.as_ref().is_some_and(Meter::is_spent) {
            return true;
        }
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_late {
            self.note_clock();
        }
        is_late
    }

    /// Tells the progress callback, if there is one.
    pub fn report(&self, stage: &str, best: Option<f64>, bound: Option<f64>) {
        if let Some(listener) = &self.listener {
            listener(&Progress { stage, best, bound });
        }
    }

    /// The generator numbered `stream` of this seed. Give each parallel task its own number.
    pub fn random(&self, stream: u64) -> Random {
        Random::seed_from_u64(SplitMix64::seed_from_u64(self.seed).next_u64().wrapping_add(stream))
    }
}

/// What a [`Control`] had left at one moment.
#[derive(Debug)]
pub struct Gauge<'a> {
    control: &'a Control,
    time: Option<Duration>,
    work: Option<f64>,
}

impl Gauge<'_> {
    /// The share of it that has been used since, if that is above `planned`. A search that keeps to
    /// its plan gets `None`, and so never depends on the clock.
    pub fn used_beyond(&self, planned: f64) -> Option<f64> {
        let used = |(then, now): (f64, f64)| if then > 0.0 { 1.0 - now / then } else { 1.0 };
        let seconds = |time: Option<Duration>| time.map(|time| time.as_secs_f64());
        let time = seconds(self.time).zip(seconds(self.control.remaining())).map_or(0.0, used);
        let work = self.work.zip(self.control.work_left()).map_or(0.0, used);
        if time > planned.max(work) {
            self.control.note_clock();
        }
        Some(time.max(work)).filter(|&used| used > planned)
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("remaining", &self.remaining())
            .field("work_left", &self.work_left())
            .field("cancelled", &self.cancel.is_cancelled())
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_limit_cannot_extend_the_deadline() {
        let outer = Control::default().time_limit(Duration::ZERO).start();
        assert!(outer.clone().time_limit(Duration::from_secs(3600)).start().should_stop());
        assert!(!outer.untimed().should_stop());
    }

    #[test]
    fn a_stage_that_runs_out_of_time_shows_in_the_whole_run() {
        let whole = Control::default().time_limit(Duration::from_secs(3600)).start();
        assert!(!whole.should_stop() && whole.gauge().used_beyond(0.5).is_none());
        assert!(!whole.has_reached_time_limit());
        assert!(whole.share(0.0).should_stop() && whole.has_reached_time_limit());
    }

    #[test]
    fn stages_and_branches_count_towards_the_work_limit() {
        let whole = Control::default().work_limit(4.0).start();
        let (stage, branches) = (whole.share(0.25), [whole.branch(0.5), whole.branch(0.5)]);
        stage.spend(1, 1e9);
        assert!(stage.should_stop() && !whole.should_stop());
        branches[0].spend(2, 1e9);
        assert!(branches[0].should_stop() && !branches[1].should_stop());
        assert_eq!((whole.work_left(), whole.untimed().work_left()), (Some(1.0), None));
        assert!(!whole.has_reached_time_limit());
    }

    #[test]
    fn tasks_in_turn_end_where_one_thread_would() {
        let whole = Control::default().work_limit(10.0).start();
        let costly = |number: usize, own: &Control| own.spend(number, 1e9);
        // 0 + 1 + 2 + 3 is below the limit, so task 4 starts and task 5 does not.
        assert_eq!(whole.in_turn(100, costly).len(), 5);
        assert_eq!(whole.in_turn(100, costly).len(), 1);
        assert_eq!(Control::default().in_turn(100, |number, _| number), Vec::from_iter(0..100));
    }

    #[test]
    fn a_limit_beyond_the_clock_is_no_limit() {
        assert!(!Control::default().time_limit(Duration::MAX).share(0.5).should_stop());
    }

    #[test]
    fn seeds_and_streams_give_distinct_repeatable_numbers() {
        let first = |seed, stream| Control::default().seed(seed).random(stream).next_u64();
        assert_eq!(first(1, 2), first(1, 2));
        assert_ne!(first(1, 2), first(2, 1));
        assert_ne!(first(1, 2), first(1, 3));
    }
}
