//! The default method: bound, search cores in parallel, and prove the result where that is cheap.

use rand::RngExt;
use rayon::prelude::*;

use super::balas_ho::{self, Rule};
use super::{Cover, Outcome, Problem, lagrangian, local_search};
use crate::{Control, Status, lp, mip};

/// The searches in one round. It is fixed, so that the number of threads changes nothing.
const SEARCHES: u64 = 4;
/// Without a time limit, the method ends after this many rounds without improvement.
const PATIENCE: usize = 8;
/// Branch and bound is tried when no more columns than this can be in a better cover.
const MOST_FOR_PROOF: usize = 1000;
/// A proof may take this many nodes times entries.
const PROOF_WORK: usize = 3_000_000;

/// Finds a cheap cover and a bound. With a time limit it searches until then, unless it proves
/// the optimum first; without one it stops when it no longer improves.
pub fn solve(problem: &Problem, control: &Control) -> Outcome {
    let control = control.start();
    match balas_ho::greedy(problem, Rule::CostPerRow) {
        Outcome::Covered(cover) if cover.status() == Status::Optimal => Outcome::Covered(cover),
        Outcome::Covered(cover) if problem.demands.iter().any(|&demand| demand > 1) => {
            Outcome::Covered(generalised(problem, cover, &control))
        }
        Outcome::Covered(cover) => Outcome::Covered(search(problem, cover, &control)),
        uncoverable => uncoverable,
    }
}

fn search(problem: &Problem, greedy: Cover, control: &Control) -> Cover {
    let multipliers = lagrangian::multipliers(problem, greedy.objective, &control.share(0.4));
    let mut best = Cover::new(problem, greedy.columns, multipliers);
    let (mut round, mut idle) = (0, 0);
    while best.status() != Status::Optimal
        && !control.should_stop()
        && (idle < PATIENCE || control.is_limited())
    {
        control.report("covering", Some(best.objective), Some(best.bound));
        let columns = useful_columns(problem, &best);
        let useful = problem.restricted(&columns);
        if !useful.uncoverable_rows().is_empty() {
            return Cover { is_proved_by_search: true, ..best };
        }
        if idle == 1 && columns.len() <= MOST_FOR_PROOF {
            best = branch_and_bound(
                problem,
                &columns,
                best,
                Some((PROOF_WORK / useful.entries().max(1)) as u64),
                &control.share(0.3),
            );
        }
        control.spend(problem.entries() + useful.entries(), lagrangian::CORE_NANOSECONDS);
        let numbers = (SEARCHES * round..SEARCHES * (round + 1)).filter(|_| !best.is_proved_by_search);
        let tasks: Vec<(u64, Control)> =
            numbers.map(|task| (task, control.branch(1.0 / SEARCHES as f64))).collect();
        let found =
            tasks.par_iter().filter_map(|(task, own)| search_core(&useful, &columns, &best, *task, own));
        let found = found.min_by(|a, b| problem.total_cost(a).total_cmp(&problem.total_cost(b)));
        (round, idle) = (round + 1, if found.is_some() { 0 } else { idle + 1 });
        if let Some(found) = found {
            best = Cover::new(problem, found, best.multipliers);
        }
    }
    best
}

/// The columns whose reduced cost leaves room for them in a cover cheaper than `best`.
fn useful_columns(problem: &Problem, best: &Cover) -> Vec<usize> {
    let room = best.objective * (1.0 + 1e-9)
        - f64::from(problem.has_whole_costs)
        - problem.lagrangian(&best.multipliers);
    (0..problem.columns()).filter(|&column| problem.reduced_cost(column, &best.multipliers) <= room).collect()
}

/// One local search on a random core of `useful`, whose columns are `names` in the whole problem.
fn search_core(
    useful: &Problem,
    names: &[usize],
    best: &Cover,
    task: u64,
    control: &Control,
) -> Option<Vec<usize>> {
    let mut random = control.random(1 + task);
    let kept: Vec<usize> =
        best.columns.iter().filter_map(|column| names.binary_search(column).ok()).collect();
    // Cores range from a few columns a row to, where the multipliers say little, nearly all.
    let each = [3, 6, 12, 24, 4, 8, 5, 200][task as usize % 8];
    let columns =
        lagrangian::core(useful, &best.multipliers, each, random.random_range(0.0..0.05), &kept, &mut random);
    let start: Vec<usize> = kept.iter().filter_map(|column| columns.binary_search(column).ok()).collect();
    let work =
        (useful.rows() * 4000).min(useful.rows() * useful.columns() * 20) * (1 + task as usize / 4).min(12);
    let found = local_search::improve(
        &useful.restricted(&columns),
        &start,
        best.objective,
        work,
        &mut random,
        control,
    )?;
    Some(found.into_iter().map(|column| names[columns[column]]).collect())
}

/// Looks among `columns` for a cover cheaper than `best`; no other column can be in one.
fn branch_and_bound(
    problem: &Problem,
    columns: &[usize],
    best: Cover,
    node_limit: Option<u64>,
    control: &Control,
) -> Cover {
    let options = mip::Options { cutoff: Some(best.objective), node_limit, ..mip::Options::default() };
    let Ok(outcome) = mip::solve_with(&problem.restricted(columns).to_model(), &options, &control.quiet())
    else {
        return best;
    };
    let found = outcome.solution().map(|solution| repeated(solution.values(), columns));
    let is_proved_by_search = matches!(outcome.status(), Status::Optimal | Status::Infeasible);
    Cover { is_proved_by_search, ..Cover::new(problem, found.unwrap_or(best.columns), best.multipliers) }
}

/// With demands above 1 the linear relaxation is close, so it is rounded down, completed greedily,
/// and improved by branch and bound.
fn generalised(problem: &Problem, greedy: Cover, control: &Control) -> Cover {
    const NODES: u64 = 2000;
    let Some(relaxed) = lp::solve(&problem.to_model(), control).optimal() else { return greedy };
    let rounded = repeated(relaxed.values(), &(0..problem.columns()).collect::<Vec<_>>());
    let covers = Rule::ALL.map(|rule| balas_ho::complete(problem, rounded.clone(), rule));
    let best = covers
        .into_iter()
        .chain([greedy.columns])
        .min_by(|a, b| problem.total_cost(a).total_cmp(&problem.total_cost(b)));
    let best = Cover::new(
        problem,
        best.unwrap_or_default(),
        relaxed.duals().iter().map(|dual| dual.max(0.0)).collect(),
    );
    if best.status() == Status::Optimal {
        return best;
    }
    branch_and_bound(
        problem,
        &useful_columns(problem, &best),
        best,
        (!control.is_limited()).then_some(NODES),
        control,
    )
}

/// Each of `columns` as many whole times as its value.
fn repeated(values: &[f64], columns: &[usize]) -> Vec<usize> {
    values
        .iter()
        .zip(columns)
        .flat_map(|(value, &column)| std::iter::repeat_n(column, (value + 1e-6) as usize))
        .collect()
}
