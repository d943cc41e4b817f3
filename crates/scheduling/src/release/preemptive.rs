//! Lawler's dynamic program for jobs that may be interrupted.
//!
//! A set of jobs can be on time if it is when the released job that is due first always runs. Jobs
//! are added in order of due date, so a new one only fills the idle time that the others leave.
//! For each release date, the program keeps the sets released from then on that finish soonest for
//! their weight. A new job either follows such a set, or fills the gaps in a chain of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use or_core::Control;

use super::annealing::improve;
use super::pack;
use crate::tasks::Sequence;
use crate::{Job, Jobs, Method, Schedule, Slot, exact};

/// At 24 bytes each, this is 800 MB.
const MOST_SETS: usize = 1 << 25;
const CHAIN_NANOSECONDS: f64 = 40.0;

/// A set of jobs, which is shared between entries by its place in a list. Place 0 is the empty set.
#[derive(Clone, Copy)]
enum Set {
    Empty,
    One(usize),
    Union([usize; 2]),
}

#[derive(Clone, Copy)]
struct Entry {
    /// When the set finishes; in a chain, how long it holds the machine after the new job's release.
    time: u64,
    weight: u64,
    /// The set is the union of these. The second is 0 once the entry has been stored.
    parts: [usize; 2],
}

impl Entry {
    fn empty(time: u64) -> Self {
        Self { time, weight: 0, parts: [0, 0] }
    }

    fn joined(self, other: Self, time: u64) -> Self {
        Self { time, weight: self.weight + other.weight, parts: [self.parts[0], other.parts[0]] }
    }
}

/// Entries of which only those that no other beats on time and weight are wanted.
#[derive(Clone, Default)]
struct Front {
    /// In order of time and of weight.
    best: Vec<Entry>,
}

impl Front {
    fn offer(&mut self, entry: Entry) {
        let later = self.best.partition_point(|other| other.time <= entry.time);
        if self.best[..later].last().is_none_or(|other| other.weight < entry.weight) {
            let from =
                later - usize::from(self.best[..later].last().is_some_and(|other| other.time == entry.time));
            let to = later + self.best[later..].partition_point(|other| other.weight <= entry.weight);
            self.best.splice(from..to, [entry]);
        }
    }

    /// Gives each entry's set a place of its own, so that it can be joined to another.
    fn store(&mut self, sets: &mut Vec<Set>) {
        for entry in self.best.iter_mut().filter(|entry| entry.parts[1] != 0) {
            sets.push(Set::Union(entry.parts));
            entry.parts = [sets.len() - 1, 0];
        }
    }
}

struct Program<'a> {
    releases: Vec<u64>,
    /// One for each release date.
    fronts: Vec<Front>,
    sets: Vec<Set>,
    control: &'a Control,
}

/// Minimises the late weight when a job may be interrupted and resumed, by the dynamic program of
/// Lawler. Without release dates an interruption gains nothing, and this is [`solve`](crate::solve).
///
/// The time grows as the cube of the number of jobs and the square of the total weight. If it is
/// stopped or runs out of memory, the result is the better of a heuristic one and the best for the jobs reached.
pub fn preemptive(jobs: &Jobs, control: &Control) -> Schedule {
    if !jobs.has_release_dates() {
        return crate::solve(jobs, control);
    }
    let control = control.start();
    let unbroken = improve(jobs, pack(jobs), &control.share(0.3));
    let (instant, order): (Vec<usize>, Vec<usize>) =
        jobs.candidates_by(|job| job.due).into_iter().partition(|&job| jobs[job].processing == 0);
    let mut releases: Vec<u64> = order.iter().map(|&job| jobs[job].release).chain([0]).collect();
    releases.sort_unstable();
    releases.dedup();
    let fronts = releases.iter().map(|&release| Front { best: vec![Entry::empty(release)] }).collect();
    let mut program = Program { releases, fronts, sets: vec![Set::Empty], control: &control };
    let reached = order.iter().take_while(|&&job| program.add(job, &jobs[job]).is_some()).count();

    let mut chosen = program.best_set();
    chosen.extend(instant);
    let ceiling = chosen.iter().chain(&order[reached..]).map(|&job| jobs[job].weight).sum();
    let ceiling = exact::ceiling(&Sequence::ignoring_releases(jobs).tasks).min(ceiling);
    let fallback = (reached < order.len()).then(|| earliest_due_first(jobs, unbroken));
    let better = |best, other| std::cmp::min_by_key(best, other, Schedule::late_weight);
    fallback.into_iter().fold(earliest_due_first(jobs, chosen), better).with_ceiling(jobs, ceiling)
}

impl Program<'_> {
    /// Admits a job that is due no earlier than the others. `None` if stopped, with the first front unchanged.
    fn add(&mut self, index: usize, job: &Job) -> Option<()> {
        self.sets.push(Set::One(index));
        let alone = Entry { time: 0, weight: job.weight, parts: [self.sets.len() - 1, 0] };
        let starts = 0..self.releases.partition_point(|&release| release <= job.release);
        let fronts: Vec<Front> =
            starts.map(|start| self.front_with(job, alone, start)).collect::<Option<_>>()?;
        self.fronts.splice(..fronts.len(), fronts);
        Some(())
    }

    fn front_with(&mut self, job: &Job, alone: Entry, start: usize) -> Option<Front> {
        let mut front = self.fronts[start].clone();
        let mut offer = |entry: Entry| {
            if entry.time <= job.due {
                front.offer(entry);
            }
        };
        for &before in &self.fronts[start].best {
            offer(before.joined(alone, job.finish_from(before.time)));
        }
        // The chains of sets that have finished by each release date. Each holds the new job too.
        let end = self.releases.partition_point(|&release| release < job.due);
        let mut chains = vec![Front::default(); end + 1];
        chains[start].offer(alone);
        for at in start..end {
            let (release, mut here) = (self.releases[at], std::mem::take(&mut chains[at]));
            here.store(&mut self.sets);
            for &last in &self.fronts[at].best {
                self.control.spend(1 + here.best.len(), CHAIN_NANOSECONDS);
                if self.sets.len() > MOST_SETS || self.control.should_stop() {
                    return None;
                }
                let next = self.releases.partition_point(|&later| later < last.time).clamp(at + 1, end);
                let busy = last.time.saturating_sub(release.max(job.release));
                for &chain in &here.best {
                    if next < end {
                        chains[next].offer(chain.joined(last, chain.time + busy));
                    }
                    if release > job.release {
                        let unfinished = (job.release + chain.time + job.processing).saturating_sub(release);
                        offer(chain.joined(last, last.time + unfinished));
                    }
                }
            }
        }
        front.store(&mut self.sets);
        Some(front)
    }

    fn best_set(&self) -> Vec<usize> {
        let mut pending: Vec<usize> =
            self.fronts[0].best.last().map(|entry| entry.parts[0]).into_iter().collect();
        let mut chosen = Vec::new();
        while let Some(set) = pending.pop() {
            match self.sets[set] {
                Set::Empty => {}
                Set::One(job) => chosen.push(job),
                Set::Union(parts) => pending.extend(parts),
            }
        }
        chosen
    }
}

/// Always runs the released job that is due first. A job of no time runs as it is released.
fn earliest_due_first(jobs: &Jobs, mut chosen: Vec<usize>) -> Schedule {
    chosen.sort_unstable_by_key(|&job| Reverse(jobs[job].release));
    let (mut now, mut ready, mut slots) = (0, BinaryHeap::new(), Vec::<Slot>::new());
    loop {
        while let Some(job) = chosen.pop_if(|job| jobs[*job].release <= now) {
            let Job { processing, due, release, .. } = jobs[job];
            ready.push(Reverse(((processing > 0, due, release), job, processing)));
        }
        let next_release = chosen.last().map(|&job| jobs[job].release);
        let Some(Reverse((priority, job, left))) = ready.pop() else {
            let Some(release) = next_release else { break };
            now = release;
            continue;
        };
        let finish = (now + left).min(next_release.unwrap_or(u64::MAX));
        match slots.last_mut() {
            Some(slot) if slot.job == job => slot.finish = finish,
            _ => slots.push(Slot { job, start: now, finish }),
        }
        ready.extend((finish < now + left).then(|| Reverse((priority, job, now + left - finish))));
        now = finish;
    }
    Schedule::from_slots(jobs, slots, Method::Preemptive)
}
