//! Solve a linear bilevel program from an MPS file and its auxiliary file.

use std::path::{Path, PathBuf};

use bilevel::{Level, Options, Outcome, Problem, Solution, slcp};
use or_core::{Control, Invalid, Status};
use report::{Axis, Cell, Chart, Page, Table, significant};
use schemars::JsonSchema;
use serde::Serialize;

use crate::answer::{Present, by_name};
use crate::error::{Error, Result};
use crate::{Answer, ByName, Input, Reading, Summary, Tables, solving};

/// What to solve.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// An MPS file with both levels' columns and rows, and the leader's objective.
    pub input: Input,
    /// The file that lists the follower's part. By default it is the input with the ending `.aux`,
    /// or else the input's lines after `ENDATA`.
    pub aux: Option<Input>,
    /// Their encoding.
    pub reading: Reading,
    /// How to solve it.
    pub method: Method,
    /// Stop once the bound is within this fraction of the best solution: by default 0, or 0.01 for SLCP.
    pub gap: Option<f64>,
    /// For SLCP, the most pivots on one complementarity problem.
    pub pivot_limit: Option<u64>,
}

/// A way to solve it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Branch and bound on complementarity, with no big-M.
    #[default]
    Exact,
    /// Júdice and Faustino's sequence of complementarity problems.
    Slcp,
}

impl Request {
    /// By the exact method.
    pub fn new(input: impl Into<Input>) -> Self {
        let (aux, reading, method, gap, pivot_limit) = Default::default();
        Self { input: input.into(), aux, reading, method, gap, pivot_limit }
    }
}

/// The leader's best decision, with the follower's answer.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// What is proved.
    pub status: Status,
    /// The leader's.
    pub objective: Option<f64>,
    /// The value that no decision can beat.
    pub bound: Option<f64>,
    /// The follower's.
    pub follower_objective: Option<f64>,
    /// The leader's objective if it chose every variable.
    pub relaxation: Option<f64>,
    /// The value of each variable.
    pub values: Option<ByName<f64>>,
    /// The follower's price of each of its constraints.
    pub follower_duals: Option<ByName<f64>>,
    /// A direction in which the leader improves without end.
    pub ray: Option<ByName<f64>>,
    /// Of the search.
    pub nodes: u64,
    /// Of the simplex method.
    pub iterations: u64,
    /// For SLCP.
    #[serde(flatten)]
    pub sequence: Option<Sequence>,
    #[serde(skip)]
    problem: Problem,
    #[serde(skip)]
    outcome: Outcome,
    #[serde(skip)]
    stages: Option<slcp::Run>,
}

/// What SLCP adds.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Sequence {
    /// The solution is proved to be within this of the best.
    pub epsilon: Option<f64>,
    /// The paper's counts.
    pub counters: Counters,
}

/// The counts of Júdice and Faustino's Table 1.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Counters {
    /// The complementarity problems.
    pub nlcp: usize,
    /// The pivots of all.
    pub ni: u64,
    /// The fewest pivots of one.
    pub nimin: u64,
    /// The most.
    pub nimax: u64,
}

/// Reads the program, and solves it.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (problem, warnings) = read(request)?;
    let is_slcp = request.method == Method::Slcp;
    Error::unless(is_slcp || request.pivot_limit.is_none(), "--pivot-limit needs --method slcp")?;
    let (solved, mut run) = solving::solve(control, |control| solve(request, &problem, control));
    let (outcome, stages) = solved?;
    run.warn(warnings);

    let (model, solution) = (problem.model(), outcome.solution());
    let finite = solution.filter(|_| outcome.status() != Status::Unbounded);
    let by_variable = |values: &[f64]| {
        by_name(model.variables().map(|variable| model.name(variable)), values.iter().copied())
    };
    let duals = |best: &Solution| {
        let dual = |row| (model.constraint_name(row).into_owned(), best.follower_dual(row));
        problem.follower_constraints().map(dual).collect()
    };
    let sequence = |run: &slcp::Run| {
        let slcp::Counters { problems, pivots, fewest_pivots, most_pivots, .. } = run.counters();
        let counters = Counters { nlcp: problems, ni: pivots, nimin: fewest_pivots, nimax: most_pivots };
        Sequence { epsilon: run.epsilon(), counters }
    };
    Ok(run.answer(Figures {
        status: outcome.status(),
        objective: finite.map(Solution::objective),
        bound: outcome.bound(),
        follower_objective: finite.map(Solution::follower_objective),
        relaxation: outcome.relaxation(),
        values: solution.map(Solution::values).map(by_variable),
        follower_duals: solution.map(duals),
        ray: outcome.ray().map(by_variable),
        nodes: outcome.nodes(),
        iterations: outcome.iterations(),
        sequence: stages.as_ref().map(sequence),
        problem,
        outcome,
        stages,
    }))
}

fn read(request: &Request) -> Result<(Problem, Vec<String>)> {
    let read = |aux: Option<&Input>| -> Result<(Problem, Vec<String>)> {
        let aux = aux.map(|aux| aux.open(&request.reading)).transpose()?;
        Ok(Problem::read(request.input.open(&request.reading)?, aux)?)
    };
    let neighbour = |endings: &[&str]| beside(request.input.as_path()?, endings).map(Input::Path);
    if let Some(aux) = request.aux.clone().or_else(|| neighbour(&["aux", "AUX", "aux.gz"])) {
        return read(Some(&aux));
    }
    // MibS tries `.txt` too, but that may hold anything, so it comes last.
    read(None).or_else(|error| neighbour(&["txt"]).map_or(Err(error), |aux| read(Some(&aux))))
}

/// The first other file that has the name of `file` with one of these endings.
fn beside(file: &Path, endings: &[&str]) -> Option<PathBuf> {
    let unpacked = if file.extension().is_some_and(|ending| ending == "gz") {
        file.with_extension("")
    } else {
        file.into()
    };
    endings.iter().map(|ending| unpacked.with_extension(ending)).find(|path| path != file && path.is_file())
}

fn solve(
    request: &Request,
    problem: &Problem,
    control: &Control,
) -> Result<(Outcome, Option<slcp::Run>), Invalid> {
    if request.method == Method::Exact {
        let mut options = Options::default();
        options.relative_gap = request.gap.unwrap_or(options.relative_gap);
        return Ok((bilevel::solve_with(problem, &options, control)?, None));
    }
    let mut options = slcp::Options::default();
    options.gamma = request.gap.unwrap_or(options.gamma);
    options.pivot_limit = request.pivot_limit.or(options.pivot_limit);
    let run = slcp::solve(problem, &options, control)?;
    Ok((run.outcome().clone(), Some(run)))
}

impl Figures {
    fn explain(&self) -> &'static str {
        match self.status {
            Status::Optimal | Status::Feasible => {
                "The follower's answer was checked by solving its program again. Its ties go the leader's way."
            }
            Status::Unbounded => {
                "Along the ray the follower stays optimal and the leader improves without end."
            }
            Status::Infeasible if self.relaxation.is_some() => {
                "The constraints can be met, but never by an answer that is optimal for the follower."
            }
            Status::Infeasible => {
                "No decision of the leader has an optimal answer that meets every constraint."
            }
            Status::Limit => {
                "No solution was found. If no limit was reached, rescale the model so that its numbers are nearer 1."
            }
        }
    }
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        self.status == Status::Limit
    }

    fn summarise(&self) -> Summary {
        let (problem, mut summary) = (&self.problem, Summary::new("Bilevel program"));
        summary.status(self.status).remark(self.explain());
        for (title, value) in [
            ("Leader's objective", self.objective),
            ("Bound", self.bound),
            ("Follower's objective", self.follower_objective),
            ("If the leader chose all", self.relaxation),
        ] {
            summary.facts.extend(value.map(|value| (title.to_owned(), significant(value, 10))));
        }

        let (all_columns, all_rows) =
            (problem.model().variables().len(), problem.model().constraints().len());
        let (columns, rows) = (problem.follower_variables().count(), problem.follower_constraints().count());
        summary.fact("Leader's columns by rows", format!("{} by {}", all_columns - columns, all_rows - rows));
        summary.fact("Follower's columns by rows", format!("{columns} by {rows}"));

        if let Some(Sequence { epsilon, counters }) = &self.sequence {
            summary.fact("Complementarity problems", counters.nlcp);
            if let Some(epsilon) = *epsilon {
                summary.fact("Epsilon", significant(epsilon, 4));
            } else if self.status == Status::Feasible {
                summary.remark("The last complementarity problem was not finished, so no epsilon is proved.");
            }
        }
        if self.values.is_some() {
            summary.preview(&variables_table(problem, &self.outcome));
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("variables", variables_table(&self.problem, &self.outcome));
        tables.add("constraints", constraints_table(&self.problem, &self.outcome));
        if let Some(run) = &self.stages {
            tables.add("stages", stages_table(run));
        }
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        if self.values.is_none() {
            return;
        }
        page.heading("Variables").table(tables.own("variables"));
        page.heading("Constraints").table(tables.own("constraints"));
        if let Some(run) = &self.stages {
            page.heading("Complementarity problems")
                .figure(&descent(run), "The leader's objective at each solution");
        }
    }
}

fn variables_table(problem: &Problem, outcome: &Outcome) -> Table {
    let titles = ["variable", "level", "value", "follower_reduced_cost"];
    let mut table = Table::new(titles.into_iter().chain(outcome.ray().map(|_| "ray")));
    let Some(best) = outcome.solution() else { return table };
    for variable in problem.model().variables() {
        let level = problem.level(variable);
        let price = (level == Level::Follower).then(|| best.follower_reduced_cost(variable));
        let cells = [
            Cell::text(problem.model().name(variable)),
            Cell::exact(level),
            best[variable].into(),
            price.into(),
        ];
        table.row(cells.into_iter().chain(outcome.ray().map(|ray| ray[variable.index()].into())));
    }
    table
}

fn constraints_table(problem: &Problem, outcome: &Outcome) -> Table {
    let (model, mut table) =
        (problem.model(), Table::new(["constraint", "level", "activity", "follower_dual"]));
    let Some(best) = outcome.solution() else { return table };
    for (row, activity) in model.constraints().zip(model.activities(best.values())) {
        let level = problem.constraint_level(row);
        let price = (level == Level::Follower).then(|| best.follower_dual(row));
        table.row([
            Cell::text(model.constraint_name(row)),
            Cell::exact(level),
            activity.into(),
            price.into(),
        ]);
    }
    table
}

fn stages_table(run: &slcp::Run) -> Table {
    let mut table = Table::new(["lambda", "status", "objective", "pivots", "nodes"]);
    for stage in run.stages() {
        let [pivots, nodes] = [stage.pivots, stage.nodes].map(|count| Cell::count(count as usize));
        table.row([stage.level.into(), Cell::exact(stage.status), stage.objective.into(), pivots, nodes]);
    }
    table
}

fn descent(run: &slcp::Run) -> Chart {
    let solved = (1..).zip(run.stages()).filter_map(|(at, stage)| Some((f64::from(at), stage.objective?)));
    Chart::new(Axis::linear("Problem"), Axis::linear("Objective")).line("Objective", solved)
}
