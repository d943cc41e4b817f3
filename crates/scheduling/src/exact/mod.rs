//! The default method for any weights and no release dates.
//!
//! The linear [relaxation] gives a ceiling on the weight that can be on time, and a first choice.
//! Each round then fixes the tasks that a better choice could not change ([reduction]), and runs a
//! dynamic program over the rest ([pass]). A round keeps only its most promising states, so early
//! ones are quick heuristics. A round that discards nothing better than its result is a proof.
//!
//! All arithmetic that the proof rests on is in integers.

mod bounds;
mod envelope;
mod frontier;
mod head;
mod pass;
mod reduction;
mod relaxation;
mod trail;

use std::borrow::Cow;

use or_core::Control;

use self::reduction::{Core, Reduction};
use crate::tasks::{Task, chosen_weight, common_divisor, fill};

/// The states that each round may keep. The last sets the memory limit.
const WIDTHS: [usize; 7] = [1 << 4, 1 << 7, 1 << 10, 1 << 13, 1 << 16, 1 << 19, 1 << 21];

pub(crate) struct Best {
    pub chosen: Vec<bool>,
    /// No choice has more weight.
    pub ceiling: u64,
}

/// Chooses the most weight. Progress is reported as the part of `total_weight` that is late.
pub(crate) fn solve(tasks: &[Task], total_weight: u64, control: &Control) -> Best {
    // A task of no time is always chosen, and one of no weight is never needed.
    let mut chosen: Vec<bool> = tasks.iter().map(|task| task.time == 0).collect();
    let certain = chosen_weight(tasks, &chosen);
    let matters = |task: &&Task| task.time > 0 && task.weight > 0;
    let tick = common_divisor(tasks.iter().filter(matters).map(|task| task.time));
    let unit = common_divisor(tasks.iter().filter(matters).map(|task| task.weight));
    let scale =
        |task: &Task| Task { time: task.time / tick, due: task.due / tick, weight: task.weight / unit };
    let is_plain = (tick, unit) == (1, 1) && tasks.iter().all(|task| matters(&task));
    let scaled: Cow<'_, [Task]> =
        if is_plain { tasks.into() } else { tasks.iter().filter(matters).map(scale).collect() };

    let late = |weight: u64| Some((total_weight - certain - weight * unit) as f64);
    let best = search(&scaled, control, |weight, ceiling| {
        control.report("dynamic program", late(weight), late(ceiling));
    });
    let open = tasks.iter().zip(&mut chosen).filter(|(task, _)| matters(task));
    open.zip(best.chosen).for_each(|((_, chosen), found)| *chosen = found);
    Best { chosen, ceiling: certain + best.ceiling * unit }
}

/// The relaxation's ceiling alone.
pub(crate) fn ceiling(tasks: &[Task]) -> u64 {
    let (instant, timed): (Vec<Task>, Vec<Task>) = tasks.iter().partition(|task| task.time == 0);
    Reduction::new(&timed).ceiling() + instant.iter().map(|task| task.weight).sum::<u64>()
}

fn search(tasks: &[Task], control: &Control, report: impl Fn(u64, u64)) -> Best {
    /// The first guess is that the optimum lies within this part of the gap below the ceiling.
    const HOPE: u64 = 8;
    let reduction = Reduction::new(tasks);
    let (mut chosen, mut ceiling) = (reduction.rounded_down().to_vec(), reduction.ceiling());
    fill(tasks, &mut chosen);
    let mut weight = chosen_weight(tasks, &chosen);
    if weight == ceiling || control.should_stop() {
        return Best { chosen, ceiling };
    }
    // Improves on `weight` within `core`, and returns the most that a choice there can have.
    let mut improve = |core: &Core, width: usize, weight: &mut u64| {
        let outcome = pass::run(&core.tasks, (*weight + 1).saturating_sub(core.fixed_weight), width, control);
        if let Some(mut found) = outcome.chosen {
            fill(&core.tasks, &mut found);
            chosen = reduction.expand(core, &found);
            *weight = core.fixed_weight + chosen_weight(&core.tasks, &found);
        }
        (core.fixed_weight + outcome.unexplored).max(*weight)
    };
    let mut core = reduction.core(weight);
    // A core that is too small proves nothing, but its best choice makes the true one far smaller.
    if ceiling - weight >= HOPE {
        let hopeful = reduction.narrowed(&core, ceiling - (ceiling - weight) / HOPE);
        improve(&hopeful, WIDTHS[0], &mut weight);
    }
    for width in WIDTHS {
        report(weight, ceiling);
        if weight == ceiling || control.should_stop() {
            break;
        }
        core = reduction.narrowed(&core, weight);
        ceiling = ceiling.min(improve(&core, width, &mut weight));
    }
    Best { chosen, ceiling }
}
