//! Fixing tasks by reduced cost and dominance.
//!
//! A task dominates an earlier one that is no shorter and no heavier, and some optimal choice never
//! prefers the dominated one. To add a task that the relaxation refuses is then to add all the
//! refused ones that dominate it, and to pay all their reduced costs. Dropping a task mirrors that.
//! Where many jobs are alike, this fixes far more than their own reduced costs would.

use std::borrow::Cow;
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
pub(super) struct Core<'a> {
    pub tasks: Cow<'a, [Task]>,
    pub fixed_weight: u64,
    /// Where each stands among all tasks; `None` while it has them all.
    positions: Option<Vec<usize>>,
}

impl Core<'_> {
    fn position(&self, at: usize) -> usize {
        self.positions.as_ref().map_or(at, |positions| positions[at])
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

    /// The core in which nothing is fixed.
    pub fn everything(&self) -> Core<'a> {
        Core { tasks: self.tasks.into(), fixed_weight: 0, positions: None }
    }

    /// The part of `core` that holds its optimal choice if any has more than `weight`, which must
    /// be below the ceiling.
    pub fn narrowed(&self, core: &Core<'_>, weight: u64) -> Core<'a> {
        let gap = self.relaxation.worth - worth(weight + 1);
        let (tasks, all) = (&core.tasks[..], 0..core.tasks.len());
        let mut fixed: Vec<bool> =
            all.clone().map(|at| self.relaxation.is_whole[core.position(at)]).collect();
        let cost = |at: usize| self.relaxation.reduced_costs[core.position(at)];
        let refused = all.clone().rev().filter(|&at| !fixed[at]);
        let kept = all.filter(|&at| fixed[at]);
        let mut free = affordable(refused.map(|at| (at, (tasks[at].time, !tasks[at].weight))), cost, gap);
        free.extend(affordable(kept.map(|at| (at, (!tasks[at].time, tasks[at].weight))), cost, gap));
        free.sort();

        free.iter().for_each(|&at| fixed[at] = false);
        let spare = spare_time(tasks, &fixed);
        let fitting = free.into_iter().filter(|&at| tasks[at].time <= spare[at]);
        let (positions, left): (_, Vec<Task>) =
            fitting.map(|at| (core.position(at), Task { due: spare[at], ..tasks[at] })).unzip();
        let fixed_weight = core.fixed_weight + chosen_weight(tasks, &fixed);
        Core { tasks: left.into(), fixed_weight, positions: Some(positions) }
    }

    /// A choice of the core's tasks as a choice of all.
    pub fn expand(&self, core: &Core<'_>, chosen: &[bool]) -> Vec<bool> {
        let mut all = self.relaxation.is_whole.clone();
        chosen.iter().enumerate().for_each(|(at, &chosen)| all[core.position(at)] = chosen);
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
