//! One run of the dynamic program over a core, pruned by bounds and limited in width.
//!
//! It runs from the last due date to the first. The relaxation is usually loosest at the last few
//! jobs, and once those are decided, little of the gap is left to keep states alive.

use or_core::Control;

use super::bounds::{Bounds, completion};
use super::frontier::{BATCH, Frontier, State};
use super::trail::Trail;
use crate::tasks::Task;

pub(super) struct Outcome {
    /// The best choice found that reaches the target.
    pub chosen: Option<Vec<bool>>,
    /// The highest ceiling of a state that was given up for lack of width, time or memory; else 0.
    pub unexplored: u64,
}

/// A state whose completion is the best choice so far.
struct Record {
    state: State,
    batch: usize,
    undecided: usize,
    /// Traced only when the trail is about to forget it.
    taken: Option<Vec<usize>>,
}

struct Pass<'a> {
    frontier: Frontier,
    bounds: Bounds,
    trail: Trail<'a>,
    /// The least weight that is still of interest.
    target: u64,
    width: usize,
    /// One for each state.
    ceilings: Vec<u64>,
    record: Option<Record>,
    unexplored: u64,
}

/// Seeks the heaviest choice of at least `target`, with between `width` and twice as many states.
pub(super) fn run(tasks: &[Task], target: u64, width: usize, control: &Control) -> Outcome {
    let mut pass = Pass {
        frontier: Frontier::new(tasks.last().map_or(0, |task| task.due)),
        bounds: Bounds::new(tasks, width),
        trail: Trail::new(tasks),
        target,
        width,
        ceilings: Vec::new(),
        record: None,
        unexplored: 0,
    };
    let mut undecided = tasks.len();
    pass.prune(undecided);
    for batch in tasks.rchunks(BATCH) {
        undecided -= batch.len();
        if !(pass.decide(batch, undecided, control) && pass.end_batch()) {
            break;
        }
    }
    pass.trace_record();
    let chosen = pass.record.map(|record| {
        let mut chosen = completion(&tasks[..record.undecided], record.state.room);
        chosen.resize(tasks.len(), false);
        record.taken.into_iter().flatten().for_each(|at| chosen[at] = true);
        chosen
    });
    Outcome { chosen, unexplored: pass.ceilings.into_iter().fold(pass.unexplored, u64::max) }
}

impl Pass<'_> {
    /// Decides the batch that starts at position `first`, and says whether to go on.
    fn decide(&mut self, batch: &[Task], first: usize, control: &Control) -> bool {
        /// With fewer states, a task takes less time than it is worth asking the clock about.
        const MANY: usize = 1000;
        const STATE_NANOSECONDS: f64 = 15.0;
        if self.frontier.sweep(batch) {
            control.spend(self.frontier.states.len() + batch.len(), STATE_NANOSECONDS);
            self.prune(first);
        } else {
            for (bit, task) in batch.iter().enumerate().rev() {
                if self.frontier.states.len() > MANY && control.should_stop() {
                    return false;
                }
                self.frontier.branch(task, bit);
                control.spend(self.frontier.states.len(), STATE_NANOSECONDS);
                self.prune(first + bit);
            }
        }
        !self.frontier.states.is_empty() && !control.should_stop()
    }

    /// Stores the batch's decisions, and says whether there is memory to go on.
    fn end_batch(&mut self) -> bool {
        self.trail.record(&mut self.frontier.states);
        if !self.trail.needs_sweep() {
            return true;
        }
        self.trace_record();
        self.trail.sweep()
    }

    fn trace_record(&mut self) {
        if let Some(Record { state, batch, taken, .. }) = &mut self.record {
            taken.get_or_insert_with(|| self.trail.trace(*batch, *state));
        }
    }

    /// Completes each state, and drops those that cannot reach the target.
    fn prune(&mut self, undecided: usize) {
        self.bounds.shrink_to(undecided);
        self.ceilings.clear();
        let mut prospect_of = self.bounds.reader();
        self.frontier.states.retain(|&state| {
            let prospect = prospect_of(state.room);
            if state.weight + prospect.certain >= self.target {
                self.target = state.weight + prospect.certain + 1;
                self.record = Some(Record { state, batch: self.trail.batch(), undecided, taken: None });
            }
            let ceiling = state.weight + prospect.ceiling;
            if ceiling >= self.target {
                self.ceilings.push(ceiling);
            }
            ceiling >= self.target
        });
        drop(prospect_of);
        if self.ceilings.len() > 2 * self.width {
            self.narrow();
        }
    }

    /// Keeps the states with the highest ceilings. Ties are thinned evenly, so that rooms stay varied.
    fn narrow(&mut self) {
        let ceilings = std::mem::take(&mut self.ceilings);
        let cutoff = *ceilings.clone().select_nth_unstable_by(self.width, |a, b| b.cmp(a)).1;
        let places = self.width - ceilings.iter().filter(|&&ceiling| ceiling > cutoff).count();
        let tied = ceilings.iter().filter(|&&ceiling| ceiling == cutoff).count();
        let (mut ceilings, mut credit) = (ceilings.into_iter(), tied / 2);
        self.frontier.states.retain(|_| {
            let ceiling = ceilings.next().unwrap_or(0);
            credit += if ceiling == cutoff { places } else { 0 };
            let is_kept = ceiling > cutoff || credit >= tied;
            credit -= if credit >= tied { tied } else { 0 };
            self.ceilings.extend(is_kept.then_some(ceiling));
            is_kept
        });
        self.unexplored = self.unexplored.max(cutoff);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Class;
    use crate::lawler_moore;
    use crate::tasks::{Sequence, chosen_weight};

    #[test]
    fn any_width_brackets_the_optimum_while_the_trail_is_swept() {
        let control = Control::default();
        for (class, seed) in Class::all().zip(0..) {
            let jobs = class.finer(1 + seed % 2 * 9).jobs(150, seed.into()).unwrap();
            let optimum = jobs.total_weight() - lawler_moore(&jobs, &control).unwrap().late_weight();
            let tasks = Sequence::ignoring_releases(&jobs).tasks;
            for width in [1, 8, 1 << 20] {
                let outcome = run(&tasks, 0, width, &control);
                let found = chosen_weight(&tasks, &outcome.chosen.unwrap());
                assert!((found..=found.max(outcome.unexplored)).contains(&optimum), "{class}, width {width}");
                assert!(width < 1 << 20 || outcome.unexplored == 0);
            }
        }
    }
}
