//! Fixing tasks by reduced cost and dominance.
//!
//! A task dominates an earlier one that is no shorter and no heavier, and some optimal choice never
//! prefers the dominated one. To add a task that the relaxation refuses is then to add all the
//! refused ones that dominate it, and to pay all their reduced costs. Dropping a task mirrors that.
//! Where many jobs are alike, this fixes far more than their own reduced costs would.

use std::collections::BTreeMap;

use super::relaxation::{Relaxation, Worth, whole_weight, worth};
use crate::tasks::{Task, chosen_weight, spare_time};

/// Dominating tasks are sought among this many kinds of the nearest length.
const NEIGHBOURS: usize = 24;

pub(super) struct Reduction<'a> {
    tasks: &'a [Task],
    relaxation: Relaxation,
}

/// The problem that is left: the free tasks, due when the fixed ones leave no more time.
pub(super) struct Core {
    pub tasks: Vec<Task>,
    pub fixed_weight: u64,
    /// Where each stands among all tasks.
    positions: Vec<usize>,
}

impl Core {
    /// Frees the tasks at these rising positions, and fixes the others as they are `chosen`.
    fn new(tasks: &[Task], mut chosen: Vec<bool>, free: Vec<usize>) -> Self {
        free.iter().for_each(|&at| chosen[at] = false);
        let spare = spare_time(tasks, &chosen);
        let fitting = free.into_iter().filter(|&at| tasks[at].time <= spare[at]);
        let (positions, left) = fitting.map(|at| (at, Task { due: spare[at], ..tasks[at] })).unzip();
        Self { tasks: left, fixed_weight: chosen_weight(tasks, &chosen), positions }
    }
}

impl<'a> Reduction<'a> {
    pub fn new(tasks: &'a [Task]) -> Self {
        Self { tasks, relaxation: Relaxation::new(tasks) }
    }

    pub fn ceiling(&self) -> u64 {
        whole_weight(self.relaxation.worth)
    }

    pub fn rounded_down(&self) -> &[bool] {
        &self.relaxation.is_whole
    }

    /// A core that holds an optimal choice if any has more than `weight`, which must be below the
    /// ceiling. It rests on each task's own reduced cost, which is quick.
    pub fn core(&self, weight: u64) -> Core {
        let (gap, Relaxation { is_whole, reduced_costs, .. }) = (self.gap(weight), &self.relaxation);
        let free = (0..self.tasks.len()).filter(|&at| reduced_costs[at] <= gap);
        Core::new(self.tasks, is_whole.clone(), free.collect())
    }

    /// The part of `core` of which the same is true, by dominance too.
    pub fn narrowed(&self, core: &Core, weight: u64) -> Core {
        let (gap, tasks, all) = (self.gap(weight), &core.tasks, 0..core.tasks.len());
        let is_whole: Vec<bool> = core.positions.iter().map(|&at| self.relaxation.is_whole[at]).collect();
        let cost = |at: usize| self.relaxation.reduced_costs[core.positions[at]];
        let refused = all.clone().rev().filter(|&at| !is_whole[at]);
        let kept = all.filter(|&at| is_whole[at]);
        let mut free = affordable(refused.map(|at| (at, (tasks[at].time, !tasks[at].weight))), cost, gap);
        free.extend(affordable(kept.map(|at| (at, (!tasks[at].time, tasks[at].weight))), cost, gap));
        free.sort();

        let mut part = Core::new(tasks, is_whole, free);
        part.positions.iter_mut().for_each(|at| *at = core.positions[*at]);
        part.fixed_weight += core.fixed_weight;
        part
    }

    /// What a choice may lose against the relaxation and still have more than `weight`.
    fn gap(&self, weight: u64) -> Worth {
        self.relaxation.worth - worth(weight + 1)
    }

    /// A choice of the core's tasks as a choice of all.
    pub fn expand(&self, core: &Core, chosen: &[bool]) -> Vec<bool> {
        let mut all = self.relaxation.is_whole.clone();
        core.positions.iter().zip(chosen).for_each(|(&at, &chosen)| all[at] = chosen);
        all
    }
}

/// The tasks that can be changed within `gap`. To change one is to change each earlier candidate
/// whose kind is no greater in both parts.
fn affordable(
    candidates: impl Iterator<Item = (usize, (u64, u64))>,
    cost: impl Fn(usize) -> Worth,
    gap: Worth,
) -> Vec<usize> {
    let (mut cost_of_kind, mut affordable) = (BTreeMap::<(u64, u64), Worth>::new(), Vec::new());
    for (at, kind) in candidates {
        let own = cost(at);
        let Some(left) = gap.checked_sub(own) else { continue };
        let neighbours = cost_of_kind.range(..=kind).rev().take(NEIGHBOURS);
        let mut implied = neighbours.filter(|(other, _)| other.1 <= kind.1);
        if implied.try_fold(left, |left, (_, &cost)| left.checked_sub(cost)).is_some() {
            *cost_of_kind.entry(kind).or_default() += own;
            affordable.push(at);
        }
    }
    affordable
}
