//! The problem without release dates, as a choice of jobs.
//!
//! The jobs that are on time may as well run in order of due date (Lawler and Moore, 1969). A
//! choice is therefore feasible when, for each job, the chosen time up to it is at most its due date.

use std::cmp::Ordering;

use or_core::Invalid;

use crate::{Jobs, Method, Schedule};

/// A job with no release date. Tasks are always held in order of due date, and each fits alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Task {
    pub time: u64,
    pub due: u64,
    pub weight: u64,
}

impl Task {
    /// Compares time for each unit of weight, exactly. A task of no weight comes last.
    pub fn cmp_ratio(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| u128::from(a.time) * u128::from(b.weight);
        (self.weight == 0).cmp(&(other.weight == 0)).then(cross(self, other).cmp(&cross(other, self)))
    }
}

/// The tasks of some jobs, and the way back to them.
pub(crate) struct Sequence<'a> {
    jobs: &'a Jobs,
    /// Every job, even one that cannot be on time.
    by_due: Vec<usize>,
    /// The job of each task.
    pub indices: Vec<usize>,
    pub tasks: Vec<Task>,
}

impl<'a> Sequence<'a> {
    /// Refuses release dates, on behalf of `method`.
    pub fn new(jobs: &'a Jobs, method: Method) -> Result<Self, Invalid> {
        if jobs.has_release_dates() {
            return Err(method.needs("all jobs to be released together"));
        }
        Ok(Self::ignoring_releases(jobs))
    }

    /// Releases every job with the first, and counts time from then.
    pub fn ignoring_releases(jobs: &'a Jobs) -> Self {
        let by_due = jobs.by_due();
        let origin = jobs.candidates().map(|index| jobs[index].release).min().unwrap_or(0);
        let (mut indices, mut tasks) = (Vec::with_capacity(jobs.len()), Vec::with_capacity(jobs.len()));
        for (index, job) in
            by_due.iter().map(|&index| (index, jobs[index])).filter(|(_, job)| job.fits_alone())
        {
            indices.push(index);
            tasks.push(Task { time: job.processing, due: job.due - origin, weight: job.weight });
        }
        Self { jobs, by_due, indices, tasks }
    }

    /// The same tasks, with ties between due dates going to the least ratio of time to weight.
    pub fn with_ties_by_ratio(self) -> Self {
        let mut pairs: Vec<(Task, usize)> = self.tasks.into_iter().zip(self.indices).collect();
        pairs.sort_by(|(a, _), (b, _)| a.due.cmp(&b.due).then_with(|| a.cmp_ratio(b)));
        let (tasks, indices) = pairs.into_iter().unzip();
        Self { indices, tasks, ..self }
    }

    /// Runs the chosen tasks, with any others that fit among them.
    pub fn schedule(&self, mut chosen: Vec<bool>, method: Method) -> Schedule {
        fill(&self.tasks, &mut chosen);
        self.schedule_only(&chosen, method)
    }

    /// Runs the chosen tasks first.
    pub fn schedule_only(&self, chosen: &[bool], method: Method) -> Schedule {
        let order = self.indices.iter().zip(chosen).filter(|(_, chosen)| **chosen).map(|(&job, _)| job);
        Schedule::before_the_rest(self.jobs, order, &self.by_due, method)
    }
}

pub(crate) fn chosen_weight(tasks: &[Task], chosen: &[bool]) -> u64 {
    tasks.iter().zip(chosen).map(|(task, &chosen)| task.weight * u64::from(chosen)).sum()
}

/// For each position, the time that could be added there without making a feasible choice late.
pub(crate) fn spare_time(tasks: &[Task], chosen: &[bool]) -> Vec<u64> {
    let mut load = 0;
    let slack = |(task, &chosen): (&Task, &bool)| {
        load += task.time * u64::from(chosen);
        task.due - load
    };
    let mut spare: Vec<u64> = tasks.iter().zip(chosen).map(slack).collect();
    (1..spare.len()).rev().for_each(|at| spare[at - 1] = spare[at - 1].min(spare[at]));
    spare
}

/// Adds tasks to a feasible choice until no other fits.
pub(crate) fn fill(tasks: &[Task], chosen: &mut [bool]) {
    let mut added = 0;
    for (at, spare) in spare_time(tasks, chosen).into_iter().enumerate() {
        if !chosen[at] && added + tasks[at].time <= spare {
            chosen[at] = true;
            added += tasks[at].time;
        }
    }
}

pub(crate) fn common_divisor(values: impl IntoIterator<Item = u64>) -> u64 {
    fn euclid(a: u64, b: u64) -> u64 {
        if b == 0 { a } else { euclid(b, a % b) }
    }
    values.into_iter().fold(0, |common, value| if common == 1 { 1 } else { euclid(value, common) }).max(1)
}
