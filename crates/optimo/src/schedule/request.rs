//! What to schedule, and by which method.

use or_core::{Control, Invalid};
use scheduling::integer::{self, Formulation, Program};
use scheduling::{Jobs, Schedule};

use crate::error::{Error, Result};
use crate::{Backend, Input, Reading};

/// What to schedule.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A table with the columns `job`, `processing` and `due`, and perhaps `weight` and `release`.
    pub input: Input,
    /// Its encoding, sheet and headings.
    pub reading: Reading,
    /// How to solve.
    pub method: Method,
    /// With the automatic method, let a job be interrupted and resumed.
    pub preemptive: bool,
    /// For branch and bound. By default it is lifted, or time-indexed for release dates.
    pub formulation: Option<Formulation>,
    /// For branch and bound. By default they are Moore's.
    pub inequalities: Option<Vec<Inequality>>,
    /// For branch and bound. By default it is Optimo's own.
    pub solver: Option<Backend>,
    /// For branch and bound, stop after this many nodes.
    pub node_limit: Option<u64>,
}

/// A way to schedule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// The exact method that suits the jobs.
    #[default]
    Auto,
    /// For equal weights.
    Moore,
    /// For jobs of which the shorter weigh no less.
    Lawler,
    /// The dynamic program over every job and unit of time.
    LawlerMoore,
    /// Pinho de Sousa's rule, which has no guarantee.
    Heuristic,
    /// For equal weights, and releases in the order of the due dates.
    KiseIbarakiMine,
    /// Pinho de Sousa's integer program, which the answer's files include as `program.mps`.
    BranchAndBound,
}

/// A family of Pinho de Sousa's valid inequalities.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Inequality {
    /// (3.4): no more jobs than Moore's algorithm keeps.
    Moore,
    /// (4.3): no more jobs than the shortest that fit.
    Shortest,
    /// (4.4): no job without those that dominate it.
    Dominance,
}

/// What only branch and bound has to tell.
pub(super) struct Branching<'a> {
    pub program: Program<'a>,
    /// The weight on time in the linear relaxation.
    pub relaxation: Option<f64>,
    pub nodes: u64,
}

impl Request {
    /// By the exact method that suits the jobs.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, method, preemptive, formulation, inequalities, solver, node_limit) = Default::default();
        Self {
            input: input.into(),
            reading,
            method,
            preemptive,
            formulation,
            inequalities,
            solver,
            node_limit,
        }
    }

    /// Refuses fields that the method would ignore.
    pub(super) fn check(&self) -> Result<()> {
        let is_for_branching = self.formulation.is_some()
            || self.inequalities.is_some()
            || self.solver.is_some()
            || self.node_limit.is_some();
        Error::unless(
            self.method == Method::BranchAndBound || !is_for_branching,
            "--formulation, --inequalities, --solver and --node-limit need --method branch-and-bound",
        )?;
        Error::unless(self.method == Method::Auto || !self.preemptive, "--preemptive takes no --method")
    }

    pub(super) fn solve<'a>(
        &self,
        jobs: &'a Jobs,
        control: &Control,
    ) -> Result<(Schedule, Option<Branching<'a>>), Invalid> {
        let schedule = match self.method {
            Method::Auto if self.preemptive => scheduling::preemptive(jobs, control),
            Method::Auto => scheduling::solve(jobs, control),
            Method::Moore => scheduling::moore(jobs)?,
            Method::Lawler => scheduling::lawler(jobs)?,
            Method::LawlerMoore => scheduling::lawler_moore(jobs, control)?,
            Method::Heuristic => scheduling::pinho_de_sousa(jobs)?,
            Method::KiseIbarakiMine => scheduling::kise_ibaraki_mine(jobs, control)?,
            Method::BranchAndBound => {
                let program = Program::new(jobs, &self.integer_options(jobs)?)?;
                let integer::Outcome { schedule, relaxation, nodes, .. } = program.solve(control)?;
                return Ok((schedule, Some(Branching { program, relaxation, nodes })));
            }
        };
        Ok((schedule, None))
    }

    fn integer_options(&self, jobs: &Jobs) -> Result<integer::Options, Invalid> {
        let mut options = integer::Options::default();
        let suited = if jobs.has_release_dates() { Formulation::TimeIndexed } else { Formulation::Lifted };
        options.formulation = self.formulation.unwrap_or(suited);
        if let Some(chosen) = &self.inequalities {
            if options.formulation == Formulation::TimeIndexed && !chosen.is_empty() {
                return Err(Invalid::new("--inequalities", "the time-indexed formulation takes none"));
            }
            options.moore_inequalities = chosen.contains(&Inequality::Moore);
            options.shortest_inequalities = chosen.contains(&Inequality::Shortest);
            options.dominance_inequalities = chosen.contains(&Inequality::Dominance);
        }
        (options.backend, options.node_limit) = (self.solver.unwrap_or_default(), self.node_limit);
        Ok(options)
    }
}
