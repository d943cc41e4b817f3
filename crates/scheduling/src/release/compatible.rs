//! Equal weights, where a job that is released later is due no earlier.

use or_core::{Control, Invalid};

use crate::{Jobs, Method, Schedule};

/// The algorithm of Kise, Ibaraki and Mine (1978). It adds jobs in order, and when the last would
/// be late it drops the one whose loss frees the machine soonest.
///
/// It needs equal weights and compatible dates: a job that is released later is due no earlier.
pub fn kise_ibaraki_mine(jobs: &Jobs, control: &Control) -> Result<Schedule, Invalid> {
    const METHOD: Method = Method::KiseIbarakiMine;
    jobs.require_equal_weights(METHOD)?;
    let (control, order) = (control.start(), jobs.candidates_by(|job| (job.release, job.due)));
    if !order.is_sorted_by_key(|&job| jobs[job].due) {
        return Err(METHOD.needs("compatible dates: a job that is released later may not be due earlier"));
    }
    // Each kept job with its finish.
    let mut kept: Vec<(usize, u64)> = Vec::new();
    /// Of one drop, for each job that is kept.
    const JOB_NANOSECONDS: f64 = 6.0;
    let mut ceiling: u64 = order.iter().map(|&job| jobs[job].weight).sum();
    for job in order {
        let finish = jobs[job].finish_from(free_before(&kept, kept.len()));
        kept.push((job, finish));
        if finish <= jobs[job].due {
            continue;
        }
        if control.should_stop() {
            kept.pop();
            continue;
        }
        control.spend(kept.len(), JOB_NANOSECONDS);
        let dropped = best_drop(jobs, &kept);
        kept.remove(dropped);
        for at in dropped..kept.len() {
            kept[at].1 = jobs[kept[at].0].finish_from(free_before(&kept, at));
        }
        ceiling -= jobs[job].weight;
    }
    Ok(Schedule::in_order(jobs, kept.into_iter().map(|(job, _)| job), METHOD).with_ceiling(jobs, ceiling))
}

fn free_before(kept: &[(usize, u64)], at: usize) -> u64 {
    kept[..at].last().map_or(0, |&(_, finish)| finish)
}

fn best_drop(jobs: &Jobs, kept: &[(usize, u64)]) -> usize {
    // The work after the candidate, and the finish that its releases alone would force.
    let (mut work, mut forced) = (0, 0);
    let (mut soonest, mut best) = (u64::MAX, 0);
    for (at, &(job, _)) in kept.iter().enumerate().rev() {
        let finish = (free_before(kept, at) + work).max(forced);
        if finish < soonest {
            (soonest, best) = (finish, at);
        }
        work += jobs[job].processing;
        forced = forced.max(jobs[job].release + work);
        if forced >= soonest {
            break;
        }
    }
    best
}
