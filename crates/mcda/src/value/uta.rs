//! UTA (Jacquet-Lagrèze and Siskos, 1982): the additive value function that best restores a
//! ranking of examples.
//!
//! The unknowns are the rises of each criterion's function between its breakpoints, which sum to 1,
//! and an error `σ(a) ≥ 0` for each example. `V + σ` must fall by at least `δ` from one rank to the
//! next, and be equal within a rank. A linear program minimises `Σ σ`; others then find how far
//! each weight can move at that error.

use std::ops::RangeInclusive;

use or_core::lp::{Model, Solution, Solver, Variable};
use or_core::{Control, Invalid, Sense};

use super::function::{AdditiveValue, ValueFunction, parts};
use crate::additive::extent;
use crate::{Additive, Problem};

/// Values from a linear program that differ by less than this tie.
const PRECISION: f64 = 1e-9;

/// A learnt value function, and how much the examples leave open.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Uta {
    /// The mean of the functions that maximise each weight in turn.
    pub model: AdditiveValue,
    /// The least sum of errors: 0 if some function restores the ranking.
    pub error: f64,
    /// The weights that each criterion can have at that error.
    pub weight_ranges: Vec<RangeInclusive<f64>>,
    /// The values that each of [the examples](Problem::examples) can have at that error.
    pub value_ranges: Vec<RangeInclusive<f64>>,
}

/// Learns from the problem's examples, and values every alternative. `gap` is `δ`, the least
/// difference in value between two ranks. `None` if the run was stopped.
pub fn uta(problem: &Problem, gap: f64, control: &Control) -> Result<Option<Uta>, Invalid> {
    let gap = Invalid::unless_within("gap", gap, 1e-6, 1.0)?;
    if problem.examples().len() < 2 {
        return Err(Invalid::new("examples", "UTA needs at least two ranked alternatives"));
    }
    let mut model = Model::new(Sense::Minimise);
    let segments = segments(problem, &mut model)?;
    let errors = restore_ranking(problem, &segments, gap, &mut model)?;
    let mut program = Program { solver: Solver::new(model), control: control.start().quiet() };
    let Some(best) = program.minimise(&errors, 1.0)? else { return Ok(None) };
    let error = best.objective().max(0.0);
    program.solver.add_constraint(errors, ..=error)?;

    let criteria = problem.criteria_by_name();
    let weights = criteria.iter().map(|&criterion| {
        segments
            .iter()
            .filter(|segment| segment.criterion == criterion)
            .map(|segment| (segment.rise, 1.0))
            .collect()
    });
    let values = problem.examples().iter().map(|&(example, _)| value_of(problem, &segments, example, 1.0));
    let (mut ranges, mut extremes) = (Vec::new(), Vec::new());
    for terms in weights.chain(values) {
        let Some(low) = program.minimise(&terms, 1.0)? else { return Ok(None) };
        let Some(high) = program.minimise(&terms, -1.0)? else { return Ok(None) };
        ranges.push(low.objective().max(0.0)..=(0.0 - high.objective()).max(0.0));
        if ranges.len() <= criteria.len() && !terms.is_empty() {
            extremes.push(high);
        }
    }
    let value_ranges = ranges.split_off(criteria.len());
    let mut weight_ranges = ranges.clone();
    criteria.iter().zip(ranges).for_each(|(&criterion, range)| weight_ranges[criterion] = range);
    Ok(Some(Uta { model: mean_function(problem, &segments, &extremes), error, weight_ranges, value_ranges }))
}

/// The stretch between two breakpoints of a criterion, and the value gained along it.
struct Segment {
    criterion: usize,
    start: f64,
    end: f64,
    rise: Variable,
}

type Terms = Vec<(Variable, f64)>;

fn segments(problem: &Problem, model: &mut Model) -> Result<Vec<Segment>, Invalid> {
    let mut segments = Vec::new();
    for criterion in problem.criteria_by_name() {
        let gains = &problem.gains[criterion];
        let ((worst, best), count) = (extent(gains), problem.criteria()[criterion].breakpoints - 1);
        let level =
            |at: usize| if at == count { best } else { worst + (best - worst) * at as f64 / count as f64 };
        for (start, end) in (0..count).map(|at| (level(at), level(at + 1))).filter(|(start, end)| start < end)
        {
            segments.push(Segment { criterion, start, end, rise: model.add_variable(0.0, 0.0..)? });
        }
    }
    if segments.is_empty() {
        return Err(Invalid::new("alternatives", "UTA needs some that differ"));
    }
    model.add_constraint(segments.iter().map(|segment| (segment.rise, 1.0)), 1.0..=1.0)?;
    Ok(segments)
}

/// `sign` times the value of `alternative`.
fn value_of(problem: &Problem, segments: &[Segment], alternative: usize, sign: f64) -> Terms {
    let climbed = |segment: &Segment| {
        (problem.gains[segment.criterion][alternative] - segment.start) / (segment.end - segment.start)
    };
    segments.iter().map(|segment| (segment.rise, sign * climbed(segment).clamp(0.0, 1.0))).collect()
}

/// Adds a row for each two neighbours in the ranking, and returns the sum of the errors.
fn restore_ranking(
    problem: &Problem,
    segments: &[Segment],
    gap: f64,
    model: &mut Model,
) -> Result<Terms, Invalid> {
    // The optimum is seldom unique. Sorting by value too keeps the table's order from choosing it.
    let mut examples = problem.examples().to_vec();
    let columns: Vec<&Vec<f64>> =
        problem.criteria_by_name().into_iter().map(|at| &problem.gains[at]).collect();
    examples.sort_by(|a, b| {
        columns.iter().fold(a.1.cmp(&b.1), |order, gains| order.then(gains[a.0].total_cmp(&gains[b.0])))
    });
    let errors = examples.iter().map(|_| model.add_variable(0.0, 0.0..)).collect::<Result<Vec<_>, _>>()?;
    for (pair, errors) in examples.windows(2).zip(errors.windows(2)) {
        let values =
            [value_of(problem, segments, pair[0].0, 1.0), value_of(problem, segments, pair[1].0, -1.0)];
        let terms = values.into_iter().flatten().chain([(errors[0], 1.0), (errors[1], -1.0)]);
        model.add_constraint(terms, if pair[0].1 == pair[1].1 { 0.0..=0.0 } else { gap..=f64::INFINITY })?;
    }
    Ok(errors.into_iter().map(|error| (error, 1.0)).collect())
}

struct Program {
    solver: Solver,
    control: Control,
}

impl Program {
    fn minimise(&mut self, terms: &Terms, sign: f64) -> Result<Option<Solution>, Invalid> {
        if self.control.should_stop() {
            return Ok(None);
        }
        terms.iter().try_for_each(|&(variable, cost)| self.solver.set_cost(variable, sign * cost))?;
        let solution = self.solver.solve(&self.control).optimal();
        terms.iter().try_for_each(|&(variable, _)| self.solver.set_cost(variable, 0.0))?;
        if solution.is_none() && !self.control.should_stop() {
            return Err(Invalid::new("examples", "UTA's linear program is too badly scaled to solve"));
        }
        Ok(solution)
    }
}

fn mean_function(problem: &Problem, segments: &[Segment], solutions: &[Solution]) -> AdditiveValue {
    let rise = |segment: &Segment| {
        solutions.iter().map(|solution| solution[segment.rise].max(0.0)).sum::<f64>() / solutions.len() as f64
    };
    let (mut weights, mut functions) = (Vec::new(), Vec::new());
    for (at, criterion) in problem.criteria().iter().enumerate() {
        let mut points = vec![(extent(&problem.gains[at]).0, 0.0)];
        let mut weight = 0.0;
        for segment in segments.iter().filter(|segment| segment.criterion == at) {
            weight += rise(segment);
            points.push((segment.end, weight));
        }
        points.iter_mut().filter(|point| point.1 > 0.0).for_each(|point| point.1 /= weight);
        weights.push(weight);
        functions.push(ValueFunction::new(criterion.sense, points));
    }
    AdditiveValue { values: Additive::within(&weights, parts(problem, &functions), PRECISION), functions }
}
