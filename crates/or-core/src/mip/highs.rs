//! The same model and options, handed to HiGHS.

use highs::{ColProblem, HighsModelStatus, HighsSolutionStatus, HighsStatus};
use rand::RngExt;

use super::search::settle_unbounded;
use super::{Options, Outcome, Solution};
use crate::lp::Model;
use crate::{Control, Invalid, Status};

pub(super) fn run(
    model: &Model,
    options: &Options,
    start: Option<Solution>,
    control: &Control,
) -> Result<Outcome, Invalid> {
    if model.costs.is_empty() {
        return Ok(super::search::run(model, options, start, control));
    }
    let solved = configure(model, options, start, control).and_then(highs::Model::try_solve);
    let solved = solved
        .map_err(|status| Invalid::new("solver highs", format!("refused the model with {status:?}")))?;
    let is_integer = model.is_integer.contains(&true);
    let has_point = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    let solution =
        has_point.then(|| Solution::checked(model, solved.get_solution().columns().to_vec()).ok()).flatten();
    let is_wanted = |found: &Solution| {
        options.cutoff.is_none_or(|cutoff| model.sense.sign() * (cutoff - found.objective) > 1e-6)
    };
    let (is_cut_off, solution) =
        (solution.as_ref().is_some_and(|found| !is_wanted(found)), solution.filter(is_wanted));
    let status = match (solved.status(), &solution) {
        (HighsModelStatus::Optimal, Some(_))
            if !is_integer || solved.mip_gap() <= 1e-9 || options.relative_gap == 0.0 =>
        {
            Status::Optimal
        }
        (HighsModelStatus::Optimal, None) if is_cut_off => Status::Infeasible,
        (HighsModelStatus::Infeasible | HighsModelStatus::ObjectiveBound, _) => Status::Infeasible,
        (HighsModelStatus::Unbounded, _) if !is_integer => Status::Unbounded,
        (HighsModelStatus::Unbounded | HighsModelStatus::UnboundedOrInfeasible, _) => {
            return Ok(settle_unbounded(model, options, control));
        }
        (_, Some(_)) => Status::Feasible,
        (_, None) => Status::Limit,
    };
    let dual_bound =
        solved.double_info_value(c"mip_dual_bound").ok().filter(|bound| is_integer && bound.is_finite());
    let bound = match status {
        Status::Optimal => solution.as_ref().map(Solution::objective),
        Status::Feasible | Status::Limit => dual_bound.map(|bound| model.sense.sign() * bound + model.offset),
        _ => None,
    };
    let nodes = solved.int_info_value(c"mip_node_count").unwrap_or(0).max(0) as u64;
    Ok(Outcome { status, solution, bound, nodes, iterations: solved.simplex_iteration_count().max(0) as u64 })
}

/// HiGHS is always asked to minimise, without the offset.
fn configure(
    model: &Model,
    options: &Options,
    start: Option<Solution>,
    control: &Control,
) -> Result<highs::Model, HighsStatus> {
    let (mut problem, sign) = (ColProblem::default(), model.sense.sign());
    let rows: Vec<_> = model.rows.iter().map(|&bounds| problem.add_row(bounds)).collect();
    for variable in model.variables() {
        let terms = model.column(variable).map(|(row, value)| (rows[row.index()], value));
        problem.add_column_with_integrality(
            sign * model.cost(variable),
            model.bounds(variable),
            terms,
            model.is_integer(variable),
        );
    }
    let mut highs = problem.try_optimise(highs::Sense::Minimise)?;
    highs.make_quiet();
    highs.set_option("mip_rel_gap", options.relative_gap);
    highs.set_option("random_seed", control.random(0).random_range(0..i32::MAX));
    // HiGHS does not count its work, so a unit is a second.
    let seconds = control.remaining().map(|left| left.as_secs_f64());
    if let Some(limit) = seconds.into_iter().chain(control.work_left()).reduce(f64::min) {
        highs.set_option("time_limit", limit);
    }
    options
        .node_limit
        .into_iter()
        .for_each(|nodes| highs.set_option("mip_max_nodes", i32::try_from(nodes).unwrap_or(i32::MAX)));
    options
        .cutoff
        .into_iter()
        .for_each(|cutoff| highs.set_option("objective_bound", sign * (cutoff - model.offset)));
    start.iter().try_for_each(|start| highs.try_set_solution(Some(&start.values), None, None, None))?;
    Ok(highs)
}
