//! Replications in parallel.
//!
//! Replication `r` of every model draws from the streams numbered `r`, and results are pooled in
//! the order of `r`. Neither the numbers nor the point at which a precision is met depend on threads.

use or_core::{Control, Invalid};

use crate::engine::{Outcome, replicate};
use crate::plan::MAX_REPLICATIONS;
use crate::{Ending, Model, Plan, Results};

/// Of replications times the nodes and pools of all scenarios: about 1.5 GB of records.
const MAX_RECORDS: usize = 10_000_000;
/// A precision is not judged on fewer, since their deviation may be small by luck.
const LEAST_FOR_PRECISION: usize = 10;
/// Runs between poolings.
const WAVE: usize = 512;

/// Runs the replications of `plan`, on the threads of the current `rayon` pool.
///
/// If `control` stops it, the results hold the replications that had ended, or else the first as
/// far as it got.
pub fn simulate(model: &Model, plan: &Plan, control: &Control) -> Result<Results, Invalid> {
    plan.check()?;
    plan.check_with(model)?;
    Ok(run(&[model], plan, control)?.swap_remove(0))
}

/// Gives all of `models` the same replications. The plan has been checked with each.
pub(crate) fn run(models: &[&Model], plan: &Plan, control: &Control) -> Result<Vec<Results>, Invalid> {
    let records: usize = models.iter().map(|model| model.nodes.len() + model.pools.len() + 1).sum();
    let most = (MAX_RECORDS / records).min(MAX_REPLICATIONS);
    if plan.replications > most {
        let reason = format!("the results of at most {most} can be kept for a study of this size");
        return Err(Invalid::new("run.replications", reason));
    }
    let control = control.start();
    let mut results: Vec<Results> = models.iter().map(|model| Results::new(model, plan)).collect();
    let least = if plan.precision.is_some() { LEAST_FOR_PRECISION.min(most) } else { 1 };
    let (mut done, mut wanted) = (0, plan.replications.max(least));
    while done < wanted {
        let end = wanted.min(done + WAVE.div_ceil(models.len()));
        let mut outcomes = run_wave(models, plan, &control, done..end, wanted);
        let is_short = outcomes.len() < (end - done) * models.len();
        let stopped = outcomes.iter().position(|outcome| outcome.record.ending == Ending::Stopped);
        let stopped = stopped.or(is_short.then_some(outcomes.len()));
        if let Some(first) = stopped {
            outcomes.truncate((first / models.len()).max(usize::from(done == 0)) * models.len());
        }
        outcomes.into_iter().enumerate().for_each(|(at, outcome)| results[at % models.len()].add(outcome));
        if stopped.is_some() {
            results.iter_mut().for_each(|results| results.was_stopped = true);
            break;
        }
        done = end;
        if done == wanted {
            wanted = results.iter().map(Results::replications_needed).fold(done, usize::max).min(most);
        }
    }
    Ok(results)
}

/// The outcomes by replication, and within one by model.
fn run_wave(
    models: &[&Model],
    plan: &Plan,
    control: &Control,
    numbers: std::ops::Range<usize>,
    wanted: usize,
) -> Vec<Outcome> {
    let run = |run: usize, own: &Control| {
        let (number, model) = (numbers.start + run / models.len(), run % models.len());
        if model == 0 && number % wanted.div_ceil(100) == 0 {
            control.report(&format!("replication {} of {wanted}", number + 1), None, None);
        }
        replicate(models[model], plan, own, number as u64)
    };
    let mut outcomes = control.in_turn(numbers.len() * models.len(), run);
    // Every model needs a first replication, even one that is stopped at once.
    let missing = (outcomes.len()..models.len()).filter(|_| numbers.start == 0);
    outcomes.extend(missing.map(|model| run(model, control)));
    outcomes
}
