//! What a solve has found and proved.

use or_core::lp::Model;
use or_core::{Control, Status, Violation};

use crate::follower::Levels;
use crate::{Problem, Solution};

/// How the solve of a bilevel program ended.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Outcome {
    pub(crate) status: Status,
    pub(crate) solution: Option<Solution>,
    pub(crate) ray: Option<Vec<f64>>,
    pub(crate) bound: Option<f64>,
    pub(crate) relaxation: Option<f64>,
    pub(crate) nodes: u64,
    pub(crate) iterations: u64,
}

impl Outcome {
    /// Nothing found and nothing proved.
    pub(crate) const UNKNOWN: Self = Self {
        status: Status::Limit,
        solution: None,
        ray: None,
        bound: None,
        relaxation: None,
        nodes: 0,
        iterations: 0,
    };

    /// What has been proved. A problem is infeasible if no decision of the leader has an optimal
    /// answer that meets the leader's constraints.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The best solution found. Of an unbounded problem, the point at which the [ray](Self::ray) starts.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// Of an unbounded problem, a direction in which the follower stays optimal and the leader's
    /// objective improves without end.
    pub fn ray(&self) -> Option<&[f64]> {
        self.ray.as_deref()
    }

    /// The value that no solution can beat, if a finite one is known.
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// The best that the leader could do if it chose the follower's variables too, if that is finite.
    pub fn relaxation(&self) -> Option<f64> {
        self.relaxation
    }

    /// The nodes of the search.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The simplex pivots of the search.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// [Verifies](Solution::verify) the solution, and that a ray improves the objective, meets no
    /// limit, and leads to a distant point at which the follower is optimal too.
    pub fn verify(&self, problem: &Problem) -> Result<(), Violation> {
        let Some(solution) = &self.solution else { return Ok(()) };
        solution.verify(problem)?;
        self.ray().map_or(Ok(()), |ray| verify_ray(problem, solution.values(), ray, &Control::default()))
    }
}

pub(crate) fn verify_ray(
    problem: &Problem,
    start: &[f64],
    ray: &[f64],
    control: &Control,
) -> Result<(), Violation> {
    const FAR: f64 = 1e3;
    let model = problem.model();
    let slope: f64 = model.variables().map(|variable| model.cost(variable) * ray[variable.index()]).sum();
    Violation::unless(model.sense().sign() * slope < 0.0, || {
        "the ray does not improve the objective".into()
    })?;
    Violation::unless(meets_no_limit(model, ray), || "the ray meets a limit".into())?;
    let length = FAR * start.iter().fold(1.0, |largest, value| value.abs().max(largest));
    let distant: Vec<f64> = start.iter().zip(ray).map(|(value, rate)| value + length * rate).collect();
    Solution::checked(problem, &distant, control).map(drop)
}

fn meets_no_limit(model: &Model, ray: &[f64]) -> bool {
    const CANCELLATION: f64 = 1e-9;
    let rates = Levels::new(model, ray);
    let variables = model.variables().map(|variable| (variable.into(), model.bounds(variable)));
    variables.chain(model.constraints().map(|row| (row.into(), model.constraint_bounds(row)))).all(
        |(item, bounds)| {
            let (rate, size) = rates.of(item);
            rate.abs() <= CANCELLATION * size
                || (if rate > 0.0 { bounds.upper } else { bounds.lower }).is_infinite()
        },
    )
}
