//! The functional equation of Lawler and Moore (1969).
//!
//! With `f(j, t)` the most weight of the first `j` jobs that is on time within `t` of work,
//! `f(j, t) = max(f(j - 1, t), f(j - 1, t - p) + w)` up to the due date, and is level beyond it.

use or_core::{Control, Invalid};

use crate::tasks::Sequence;
use crate::{Jobs, Method, Schedule};

/// One bit is kept for each cell, so this is 1 GB.
const MOST_CELLS: u64 = 8_000_000_000;
/// A row of values takes eight bytes for each unit of time.
const LONGEST_HORIZON: u64 = 100_000_000;

/// The dynamic program of Lawler and Moore, for any weights and no release dates.
///
/// Its table has a cell for each job and unit of time, and may have 8 billion. If it is stopped,
/// the schedule is the best for the jobs that it has reached.
pub fn lawler_moore(jobs: &Jobs, control: &Control) -> Result<Schedule, Invalid> {
    let (control, sequence) = (control.start(), Sequence::new(jobs, Method::LawlerMoore)?);
    let tasks = &sequence.tasks;
    let mut horizon = 0;
    let mut ends = Vec::with_capacity(tasks.len());
    for task in tasks {
        horizon = task.due.min(horizon + task.time);
        ends.push(horizon as usize);
    }
    if horizon > LONGEST_HORIZON || ends.iter().map(|&end| end as u64).sum::<u64>() > MOST_CELLS {
        return Err(Method::LawlerMoore.needs("a horizon of at most 1e8, and at most 8e9 cells in its table"));
    }

    const CELL_NANOSECONDS: f64 = 1.9;
    let (mut best, mut taken) = (vec![0_u64], Vec::new());
    for (task, &end) in tasks.iter().zip(&ends).take_while(|_| !control.should_stop()) {
        best.resize(end + 1, best[best.len() - 1]);
        let (time, mut bits) = (task.time as usize, vec![0_u64; end / 64 + 1]);
        for work in (time..=end).rev() {
            let with = best[work - time] + task.weight;
            bits[work / 64] |= u64::from(with > best[work]) << (work % 64);
            best[work] = best[work].max(with);
        }
        control.spend(end, CELL_NANOSECONDS);
        taken.push(bits);
    }

    let (mut chosen, mut work) = (vec![false; tasks.len()], usize::MAX);
    for (at, bits) in taken.iter().enumerate().rev() {
        work = work.min(ends[at]);
        chosen[at] = bits[work / 64] >> (work % 64) & 1 == 1;
        work -= if chosen[at] { tasks[at].time as usize } else { 0 };
    }
    let unreached: u64 = tasks[taken.len()..].iter().map(|task| task.weight).sum();
    Ok(sequence.schedule(chosen, Method::LawlerMoore).with_ceiling(jobs, best[best.len() - 1] + unreached))
}
