//! The linear relaxation, in O(n log n): add the tasks in order of due date, and whenever the
//! machine overruns, cut away the time that earns the least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::tasks::Task;

/// A weight in fixed point, with 64 bits after the point.
pub(super) type Worth = u128;

pub(super) fn worth(weight: u64) -> Worth {
    Worth::from(weight) << 64
}

/// Rounds down.
pub(super) fn whole_weight(worth: Worth) -> u64 {
    (worth >> 64) as u64
}

/// The worth of each unit of a task's time. It is rounded up, so that ceilings stay valid; over
/// all the time that [`Jobs`](crate::Jobs) admits, that adds less than a tenth of a unit of weight.
pub(super) fn rate(weight: u64, time: u64) -> Worth {
    worth(weight).div_ceil(time.into())
}

/// How an overrun is ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    /// By just enough of a task.
    Part,
    /// By all of it, as in Moore's algorithm.
    Whole,
}

/// The time that is kept of each task. `record(step, cut, before)` is told that on adding task
/// `step`, task `cut` was shortened from `before`. Of equal rates, the earlier task is cut first.
pub(super) fn kept_times(
    tasks: &[Task],
    rates: &[Worth],
    cut: Cut,
    mut record: impl FnMut(usize, usize, u64),
) -> Vec<u64> {
    let mut kept: Vec<u64> = tasks.iter().map(|task| task.time).collect();
    let (mut by_rate, mut load) = (BinaryHeap::with_capacity(tasks.len()), 0);
    for (step, task) in tasks.iter().enumerate() {
        by_rate.push(Reverse((rates[step], step)));
        load += task.time;
        while load > task.due
            && let Some(&Reverse((_, worst))) = by_rate.peek()
        {
            record(step, worst, kept[worst]);
            let lost = if cut == Cut::Whole { kept[worst] } else { kept[worst].min(load - task.due) };
            kept[worst] -= lost;
            load -= lost;
            if kept[worst] == 0 {
                by_rate.pop();
            }
        }
    }
    kept
}

/// What [`kept_times`] gives with [`Cut::Part`], by filling the time from the last due date back
/// with the best task that is not yet past due. Its work grows with the tasks that are kept, and
/// the other's with those that are cut.
fn kept_times_backwards(tasks: &[Task], rates: &[Worth]) -> Vec<u64> {
    let (mut kept, mut waiting) = (vec![0; tasks.len()], BinaryHeap::new());
    // Tasks of a poor rate join the queue only when it has nothing better: those from `joined` on have.
    let (good, mut joined) = (good_rate(tasks, rates), tasks.len());
    for (step, task) in tasks.iter().enumerate().rev() {
        if rates[step] >= good {
            waiting.push((rates[step], step));
        }
        let mut free = task.due - step.checked_sub(1).map_or(0, |before| tasks[before].due);
        while free > 0 {
            if waiting.peek().is_none_or(|&(rate, _)| rate < good) {
                waiting.extend((step..joined).map(|at| (rates[at], at)).filter(|&(rate, _)| rate < good));
                joined = step;
            }
            let Some(&(_, best)) = waiting.peek() else { break };
            let given = free.min(tasks[best].time - kept[best]);
            kept[best] += given;
            free -= given;
            if kept[best] == tasks[best].time {
                waiting.pop();
            }
        }
    }
    kept
}

/// A rate that, by a sample, enough tasks reach to fill the horizon twice. It affects only the speed.
fn good_rate(tasks: &[Task], rates: &[Worth]) -> Worth {
    const STRIDE: usize = 16;
    let mut sample: Vec<_> =
        rates.iter().zip(tasks).step_by(STRIDE).map(|(&rate, task)| (rate, task.time)).collect();
    sample.sort_unstable_by_key(|&(rate, _)| Reverse(rate));
    let mut wanted = 2 * tasks.last().map_or(0, |task| task.due) / STRIDE as u64;
    let last = sample.into_iter().find(|&(_, time)| {
        wanted = wanted.saturating_sub(time);
        wanted == 0
    });
    last.map_or(0, |(rate, _)| rate)
}

/// An optimal solution, with its reduced costs.
pub(super) struct Relaxation {
    pub worth: Worth,
    /// Whether all of each task is kept. These tasks are a feasible choice.
    pub is_whole: Vec<bool>,
    /// What a choice loses against `worth` if it differs from `is_whole` at each task. Losses add up.
    pub reduced_costs: Vec<Worth>,
}

impl Relaxation {
    pub fn new(tasks: &[Task]) -> Self {
        let rates: Vec<Worth> = tasks.iter().map(|task| rate(task.weight, task.time)).collect();
        let (work, horizon) =
            (tasks.iter().map(|task| task.time).sum::<u64>(), tasks.last().map_or(0, |task| task.due));
        let kept = if horizon < work / 3 {
            kept_times_backwards(tasks, &rates)
        } else {
            kept_times(tasks, &rates, Cut::Part, |_, _, _| {})
        };
        let is_whole: Vec<bool> = tasks.iter().zip(&kept).map(|(task, &kept)| kept == task.time).collect();
        let worth = rates.iter().zip(&kept).map(|(rate, &kept)| rate * Worth::from(kept)).sum();

        // The price of time is level between tight due dates. It is the best rate refused there or later.
        let (mut reduced_costs, mut price) = (rates, 0);
        let (mut load, mut end) = (kept.iter().sum::<u64>(), tasks.len());
        for start in (0..tasks.len()).rev() {
            load -= kept[start];
            if start == 0 || load == tasks[start - 1].due {
                price = (start..end)
                    .filter(|&at| !is_whole[at])
                    .map(|at| reduced_costs[at])
                    .fold(price, Worth::max);
                for at in start..end {
                    reduced_costs[at] =
                        reduced_costs[at].abs_diff(price).saturating_mul(tasks[at].time.into());
                }
                end = start;
            }
        }
        Self { worth, is_whole, reduced_costs }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Class;
    use crate::tasks::Sequence;

    #[test]
    fn both_directions_keep_the_same_times() {
        for (class, seed) in Class::all().zip(0..) {
            let tasks = Sequence::ignoring_releases(&class.jobs(200, seed).unwrap()).tasks;
            let rates: Vec<Worth> = tasks.iter().map(|task| rate(task.weight, task.time)).collect();
            assert_eq!(
                kept_times_backwards(&tasks, &rates),
                kept_times(&tasks, &rates, Cut::Part, |_, _, _| {})
            );
        }
    }
}
