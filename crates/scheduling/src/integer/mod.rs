//! The paper's integer programs, and its procedure for solving them.
//!
//! Each maximises the weight that is on time. [`Program::model`] can be given to any solver of
//! `or-core`, or written as MPS.
//!
//! ```
//! use scheduling::integer::{Options, Program};
//! use scheduling::{Control, Job, Jobs};
//!
//! let jobs = Jobs::new([Job::new(1, 100).weight(2), Job::new(100, 100).weight(100)])?;
//! let outcome = Program::new(&jobs, &Options::default())?.solve(&Control::default())?;
//! assert_eq!((outcome.heuristic, outcome.schedule.late_weight()), (2, 2));
//! # Ok::<(), or_core::Invalid>(())
//! ```

mod builder;
mod selection;
mod time_indexed;

use or_core::lp::{self, Model};
use or_core::{Control, Invalid, Status, mip};

use self::builder::Builder;
use crate::{Jobs, Method, Schedule, pinho_de_sousa, release};

/// How the machine's capacity is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Formulation {
    /// (3.1): the chosen time up to each job is at most its due date.
    Basic,
    /// (3.3): the same, counting the part of each later job that must be done by then.
    #[default]
    Lifted,
    /// (5.1): spare time is carried from job to job, in three coefficients a row.
    Sequential,
    /// A variable for each job and start time, as section 8 proposes. It alone admits release
    /// dates, and it takes none of the inequalities.
    TimeIndexed,
}

/// What to build and how to solve it. The default is the procedure of section 7.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The constraints on time.
    pub formulation: Formulation,
    /// (3.4): no more of the first jobs are on time than Moore's algorithm allows. Default true.
    pub moore_inequalities: bool,
    /// (4.3): no more of the first jobs are on time than the shortest of them that fit. Default false.
    pub shortest_inequalities: bool,
    /// (4.4): a job is on time only if each job that dominates it is. Default false.
    pub dominance_inequalities: bool,
    /// The solver.
    pub backend: mip::Backend,
    /// Stop after this many nodes.
    pub node_limit: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            formulation: Formulation::default(),
            moore_inequalities: true,
            shortest_inequalities: false,
            dominance_inequalities: false,
            backend: mip::Backend::default(),
            node_limit: None,
        }
    }
}

/// An integer program of some jobs.
#[derive(Debug, Clone)]
pub struct Program<'a> {
    jobs: &'a Jobs,
    options: Options,
    model: Model,
    /// The job of each binary variable, in running order. They are the model's first variables.
    choices: Vec<(lp::Variable, usize)>,
}

/// What the procedure found.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The best schedule.
    pub schedule: Schedule,
    /// The weight on time in the linear relaxation, unless that was stopped.
    pub relaxation: Option<f64>,
    /// The weight on time in the heuristic's schedule.
    pub heuristic: u64,
    /// The nodes of branch and bound.
    pub nodes: u64,
}

impl<'a> Program<'a> {
    /// Builds the program. It may have 20 million coefficients. Its solvers work in floating
    /// point, so times and the total weight may be at most 1e8.
    pub fn new(jobs: &'a Jobs, options: &Options) -> Result<Self, Invalid> {
        let mut builder = Builder::new(jobs)?;
        match options.formulation {
            Formulation::TimeIndexed => time_indexed::build(jobs, &mut builder)?,
            _ => selection::build(jobs, options, &mut builder)?,
        }
        Ok(Self { jobs, options: options.clone(), model: builder.model, choices: builder.choices })
    }

    /// The model. Variable `u7` is 1 if the job of index 7 is on time, and `x7_30` if it starts at 30.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Solves the relaxation, and then branches with the heuristic's weight as the cutoff.
    /// It is an error to ask for HiGHS in a build without it.
    pub fn solve(&self, control: &Control) -> Result<Outcome, Invalid> {
        let (jobs, control) = (self.jobs, control.start());
        let schedule = |order: Vec<usize>| Schedule::in_order(jobs, order, Method::BranchAndBound);
        let first =
            schedule(pinho_de_sousa(jobs).map_or_else(|_| release::pack(jobs), |first| first.on_time()));
        let heuristic = jobs.total_weight() - first.late_weight();
        let relaxation = lp::solve(&self.model, &control.quiet()).optimal().map(|best| best.objective());

        let mut options = mip::Options::default();
        (options.backend, options.node_limit) = (self.options.backend, self.options.node_limit);
        options.cutoff = Some(heuristic as f64 + 0.5);
        let outcome = mip::solve_with(&self.model, &options, &control)?;
        let found = outcome.solution().map(|solution| {
            let taken = self.choices.iter().filter(|(variable, _)| solution[*variable] > 0.5);
            schedule(taken.map(|&(_, job)| job).collect())
        });
        let best = found.filter(|found| found.late_weight() < first.late_weight()).unwrap_or(first);
        let bound = if outcome.status() == Status::Infeasible { Some(0.0) } else { outcome.bound() };
        // Weights are whole, so a bound may be rounded down, once clear of the solver's tolerance.
        let ceiling =
            bound.into_iter().chain(relaxation).map(|bound| (bound * (1.0 + 1e-9) + 1e-4) as u64).min();
        let ceiling = ceiling.unwrap_or(u64::MAX).max(jobs.total_weight() - best.late_weight());
        Ok(Outcome {
            schedule: best.with_ceiling(jobs, ceiling),
            relaxation,
            heuristic,
            nodes: outcome.nodes(),
        })
    }
}
