//! A better schedule for any release dates, by ruin and recreation.
//!
//! Each move takes a few neighbours out of the running order, and then inserts whatever fits, in a
//! noisy order of weight for time. A worse order is accepted as in simulated annealing.

use or_core::{Control, Random};
use rand::RngExt;

use crate::Jobs;

const MOVES_FOR_A_JOB: usize = 150;
/// A move takes time in proportion to the number of jobs. This limits the product of the two.
const MOST_WORK: usize = 100_000_000;
const MOST_REMOVED: usize = 8;
/// A move tries this many of the late jobs, at most.
const MOST_TRIED: usize = 40;
/// The first temperature, as a part of the mean weight. It falls evenly to 0.
const HEAT: f64 = 0.15;

/// Jobs that are all on time, in running order.
#[derive(Clone)]
struct Order<'a> {
    jobs: &'a Jobs,
    running: Vec<usize>,
    is_running: Vec<bool>,
    weight: u64,
    /// For each place between jobs, when the machine can be free, and when it must be.
    free: Vec<u64>,
    needed: Vec<u64>,
}

/// Improves on `first`, which is some jobs that are on time in that order.
pub(super) fn improve(jobs: &Jobs, first: Vec<usize>, control: &Control) -> Vec<usize> {
    /// Of one move, for each job.
    const JOB_NANOSECONDS: f64 = 15.0;
    let candidates: Vec<usize> = jobs.candidates().collect();
    let total: u64 = candidates.iter().map(|&job| jobs[job].weight).sum();
    let moves = (MOVES_FOR_A_JOB * candidates.len()).min(MOST_WORK / jobs.len().max(1));
    let (mut random, mut current) = (control.random(0), Order::new(jobs, first));
    let mut best = current.clone();
    for left in (0..moves).rev() {
        control.spend(candidates.len(), JOB_NANOSECONDS);
        if best.weight == total || control.should_stop() {
            break;
        }
        let temperature = HEAT * total as f64 / candidates.len() as f64 * left as f64 / moves as f64;
        let mut next = current.clone();
        let span = next.ruin(&mut random);
        next.recreate(&candidates, span, &mut random);
        if current.weight.saturating_sub(next.weight) as f64 <= -temperature * random.random::<f64>().ln() {
            current = next;
        }
        if current.weight > best.weight {
            best = current.clone();
        }
    }
    best.running
}

impl<'a> Order<'a> {
    fn new(jobs: &'a Jobs, running: Vec<usize>) -> Self {
        let mut is_running = vec![false; jobs.len()];
        running.iter().for_each(|&job| is_running[job] = true);
        let weight = running.iter().map(|&job| jobs[job].weight).sum();
        let (free, needed) = (vec![0; running.len() + 1], vec![u64::MAX; running.len() + 1]);
        let mut order = Self { jobs, running, is_running, weight, free, needed };
        for (at, &job) in order.running.iter().enumerate() {
            order.free[at + 1] = jobs[job].finish_from(order.free[at]);
        }
        for (at, &job) in order.running.iter().enumerate().rev() {
            order.needed[at] = order.needed[at + 1].min(jobs[job].due) - jobs[job].processing;
        }
        order
    }

    /// Takes out some neighbours, and returns the span of time that they leave.
    fn ruin(&mut self, random: &mut Random) -> (u64, u64) {
        let count = random.random_range(1..=MOST_REMOVED).min(self.running.len());
        let at = random.random_range(0..=self.running.len() - count);
        for job in self.running.drain(at..at + count) {
            self.is_running[job] = false;
            self.weight -= self.jobs[job].weight;
        }
        self.free.drain(at + 1..=at + count);
        self.needed.drain(at..at + count);
        self.retime(at);
        (self.free[at], self.needed[at])
    }

    fn recreate(&mut self, candidates: &[usize], (from, to): (u64, u64), random: &mut Random) {
        let jobs = self.jobs;
        let is_near =
            |&job: &usize| !self.is_running[job] && jobs[job].release <= to && jobs[job].due >= from;
        let noise = random.random_range(0.0..3.0);
        let rated = candidates.iter().copied().filter(is_near).map(|job| {
            let rate = jobs[job].weight as f64 / (jobs[job].processing as f64).max(0.5);
            (rate * (1.0 + noise * random.random::<f64>()), job)
        });
        let mut rated: Vec<(f64, usize)> = rated.collect();
        rated.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (_, job) in rated.into_iter().take(MOST_TRIED) {
            if let Some(at) = self.best_place(job) {
                self.running.insert(at, job);
                self.is_running[job] = true;
                self.weight += jobs[job].weight;
                self.free.insert(at + 1, jobs[job].finish_from(self.free[at]));
                self.needed.insert(at, self.needed[at].min(jobs[job].due) - jobs[job].processing);
                self.retime(at + 1);
                self.retime(at);
            }
        }
    }

    /// Of the places where `job` fits, the one that leaves it the most freedom.
    fn best_place(&self, job: usize) -> Option<usize> {
        let job = &self.jobs[job];
        let first = self.needed.partition_point(|&needed| needed < job.finish_from(0));
        let end = self.free.partition_point(|&free| free + job.processing <= job.due);
        let slack = |at: usize| self.needed[at].min(job.due).checked_sub(job.finish_from(self.free[at]));
        (first..end).filter_map(|at| Some((slack(at)?, at))).max().map(|(_, at)| at)
    }

    /// Carries the times at `place` outwards, as far as they change anything.
    fn retime(&mut self, place: usize) {
        for (at, &job) in self.running.iter().enumerate().skip(place) {
            let free = self.jobs[job].finish_from(self.free[at]);
            if std::mem::replace(&mut self.free[at + 1], free) == free {
                break;
            }
        }
        for (at, &job) in self.running[..place].iter().enumerate().rev() {
            let needed = self.needed[at + 1].min(self.jobs[job].due) - self.jobs[job].processing;
            if std::mem::replace(&mut self.needed[at], needed) == needed {
                break;
            }
        }
    }
}
