//! The methods that add jobs in order of due date, and drop one whenever the last would be late.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use or_core::Invalid;

use crate::tasks::{Sequence, Task};
use crate::{Jobs, Method, Schedule};

/// Moore's algorithm (1968), which drops the longest job. It needs equal weights and no release dates.
pub fn moore(jobs: &Jobs) -> Result<Schedule, Invalid> {
    jobs.require_equal_weights(Method::Moore)?;
    dropping_longest(jobs, Method::Moore)
}

/// Lawler's algorithm (1976), which drops the lightest of the longest jobs. It needs no release
/// dates, and agreeable weights: no job weighs less than a longer one. Equal times are agreeable.
pub fn lawler(jobs: &Jobs) -> Result<Schedule, Invalid> {
    let sizes = || jobs.candidates().map(|at| (jobs[at].processing, Reverse(jobs[at].weight)));
    let sorted = || {
        let mut sizes: Vec<_> = sizes().collect();
        sizes.sort_unstable();
        sizes.into_iter()
    };
    // Most jobs that are not agreeable show it between neighbours, which saves the sorting.
    if neighbours_disagree(sizes()) || neighbours_disagree(sorted()) {
        return Err(Method::Lawler.needs("agreeable weights: no job may weigh less than a longer one"));
    }
    dropping_longest(jobs, Method::Lawler)
}

fn neighbours_disagree(mut sizes: impl Iterator<Item = (u64, Reverse<u64>)>) -> bool {
    let Some(mut last) = sizes.next() else { return false };
    sizes.any(|size| {
        let before = std::mem::replace(&mut last, size);
        before.min(size).1 > before.max(size).1
    })
}

fn dropping_longest(jobs: &Jobs, method: Method) -> Result<Schedule, Invalid> {
    let sequence = Sequence::new(jobs, method)?;
    let mut chosen = vec![true; sequence.tasks.len()];
    longest_drops(&sequence.tasks).flatten().for_each(|at| chosen[at] = false);
    Ok(sequence.schedule(chosen, method).proved())
}

/// For each task, the one that Moore's and Lawler's rule drops on adding it.
pub(crate) fn longest_drops(tasks: &[Task]) -> impl Iterator<Item = Option<usize>> {
    let (mut kept, mut load) = (BinaryHeap::new(), 0);
    tasks.iter().enumerate().map(move |(at, task)| {
        kept.push((task.time, Reverse(task.weight), at));
        load += task.time;
        let (time, _, dropped) = if load > task.due { kept.pop()? } else { return None };
        load -= time;
        Some(dropped)
    })
}

/// The heuristic of the paper's section 6. Of the jobs long enough to end the overrun, it drops
/// the one with the most time for its weight. It needs no release dates.
///
/// It is exact for agreeable weights, and can be arbitrarily bad otherwise.
pub fn pinho_de_sousa(jobs: &Jobs) -> Result<Schedule, Invalid> {
    let sequence = Sequence::new(jobs, Method::Heuristic)?.with_ties_by_ratio();
    let tasks = &sequence.tasks;
    let (mut kept, mut chosen, mut load) = (Kept::new(tasks), vec![true; tasks.len()], 0);
    for (at, task) in tasks.iter().enumerate() {
        kept.set(at, true);
        load += task.time;
        if load > task.due {
            let dropped = kept.worst_of_at_least(load - task.due).unwrap_or(at);
            kept.set(dropped, false);
            chosen[dropped] = false;
            load -= tasks[dropped].time;
        }
    }
    Ok(sequence.schedule_only(&chosen, Method::Heuristic))
}

/// A tournament of the kept tasks, whose leaves are in order of time. The worst ratio wins.
struct Kept<'a> {
    tasks: &'a [Task],
    times: Vec<u64>,
    leaves: Vec<usize>,
    winners: Vec<Option<usize>>,
}

impl<'a> Kept<'a> {
    fn new(tasks: &'a [Task]) -> Self {
        let mut by_time: Vec<(u64, usize)> = tasks.iter().map(|task| task.time).zip(0..).collect();
        by_time.sort_unstable();
        let mut leaves = vec![0; tasks.len()];
        by_time.iter().zip(tasks.len()..).for_each(|(&(_, at), leaf)| leaves[at] = leaf);
        let times = by_time.into_iter().map(|(time, _)| time).collect();
        Self { tasks, times, leaves, winners: vec![None; 2 * tasks.len()] }
    }

    fn worse(&self, a: Option<usize>, b: Option<usize>) -> Option<usize> {
        let compare = |&a: &usize, &b: &usize| {
            self.tasks[a].cmp_ratio(&self.tasks[b]).then_with(|| self.leaves[a].cmp(&self.leaves[b]))
        };
        a.into_iter().chain(b).max_by(compare)
    }

    fn set(&mut self, at: usize, is_kept: bool) {
        let mut node = self.leaves[at];
        self.winners[node] = is_kept.then_some(at);
        while node > 1 {
            node /= 2;
            self.winners[node] = self.worse(self.winners[2 * node], self.winners[2 * node + 1]);
        }
    }

    fn worst_of_at_least(&self, time: u64) -> Option<usize> {
        let mut from = self.tasks.len() + self.times.partition_point(|&other| other < time);
        let (mut to, mut worst) = (self.winners.len(), None);
        while from < to {
            worst = self.worse(worst, self.winners[from].filter(|_| from % 2 == 1));
            worst = self.worse(worst, self.winners[to - 1].filter(|_| to % 2 == 1));
            (from, to) = (from.div_ceil(2), to / 2);
        }
        worst
    }
}
