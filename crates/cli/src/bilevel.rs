//! `optimo bilevel`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use bilevel::{Level, Options, Outcome, Problem, Solution, Status, slcp};
use report::{Axis, Cell, Chart, Table, significant};
use serde_json::{Map, Value, json};

use crate::answer::{Answer, Output};
use crate::example::Starter;
use crate::reading::Decoding;
use crate::search::Search;

pub const STARTERS: &[Starter] = &[Starter {
    names: &["bilevel"],
    usage: "bilevel FILE",
    content: || Ok(include_str!("../starters/subsidy.mps").into()),
}];

/// Solve a linear bilevel program from an MPS file and its auxiliary file
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example bilevel > subsidy.mps\n  optimo bilevel subsidy.mps --out result"
)]
pub struct Args {
    /// An MPS file with both levels' columns and rows, and the leader's objective
    file: PathBuf,
    /// The file that lists the follower's part [default: FILE with the ending .aux, or its lines after ENDATA]
    #[arg(long, value_name = "FILE")]
    aux: Option<PathBuf>,
    /// How to solve it
    #[arg(long, value_enum, default_value_t = Method::Exact)]
    method: Method,
    /// Stop once the bound is within this fraction of the best solution [default: 0; 0.01 for slcp]
    #[arg(long, value_name = "FRACTION")]
    gap: Option<f64>,
    /// For slcp, the most pivots on one complementarity problem [default: 200000]
    #[arg(long, value_name = "N")]
    pivot_limit: Option<u64>,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// Branch and bound on complementarity, with no big-M
    Exact,
    /// Júdice and Faustino's sequence of complementarity problems
    Slcp,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let (problem, warnings) = self.read()?;
        let (outcome, sequence, seconds) = self.solve(&problem)?;
        let mut answer = Answer::new("Bilevel program", seconds);
        describe(&mut answer, &problem, &outcome);
        sequence.iter().for_each(|run| describe_sequence(&mut answer, run));
        answer.warn(warnings);
        let (variables, constraints) =
            (variables_table(&problem, &outcome), constraints_table(&problem, &outcome));
        if outcome.solution().is_some() {
            answer.preview(&variables);
        }
        self.output.deliver(answer, |page, files| {
            if outcome.solution().is_some() {
                page.heading("Variables").table(&variables).heading("Constraints").table(&constraints);
            }
            files.csv("variables.csv", &variables).csv("constraints.csv", &constraints);
            if let Some(run) = sequence.as_ref().filter(|_| outcome.solution().is_some()) {
                page.heading("Complementarity problems")
                    .figure(&descent(run), "The leader's objective at each solution");
            }
            sequence.iter().for_each(|run| _ = files.csv("stages.csv", &stages_table(run)));
            Ok(())
        })
    }

    fn read(&self) -> Result<(Problem, Vec<String>)> {
        let read = |aux: Option<&PathBuf>| {
            let aux = aux.map(|path| self.decoding.open(path)).transpose()?;
            anyhow::Ok(Problem::read(self.decoding.open(&self.file)?, aux)?)
        };
        if let Some(aux) = self.aux.clone().or_else(|| beside(&self.file, &["aux", "AUX", "aux.gz"])) {
            return read(Some(&aux));
        }
        // MibS tries `.txt` too, but that may hold anything, so it comes last.
        read(None).or_else(|error| beside(&self.file, &["txt"]).map_or(Err(error), |aux| read(Some(&aux))))
    }

    fn solve(&self, problem: &Problem) -> Result<(Outcome, Option<slcp::Run>, f64)> {
        if self.method == Method::Exact {
            ensure!(self.pivot_limit.is_none(), "--pivot-limit needs --method slcp");
            let mut options = Options::default();
            options.relative_gap = self.gap.unwrap_or(options.relative_gap);
            let (outcome, seconds) =
                self.search.run(|control| bilevel::solve_with(problem, &options, control))?;
            return Ok((outcome?, None, seconds));
        }
        let mut options = slcp::Options::default();
        (options.gamma, options.pivot_limit) =
            (self.gap.unwrap_or(options.gamma), self.pivot_limit.or(options.pivot_limit));
        let (run, seconds) = self.search.run(|control| slcp::solve(problem, &options, control))?;
        let run = run?;
        Ok((run.outcome().clone(), Some(run), seconds))
    }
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

fn describe(answer: &mut Answer, problem: &Problem, outcome: &Outcome) {
    let (model, status, solution) = (problem.model(), outcome.status(), outcome.solution());
    let finite = solution.filter(|_| status != Status::Unbounded);
    answer.status(status);
    for (key, title, value) in [
        ("objective", "Leader's objective", finite.map(Solution::objective)),
        ("bound", "Bound", outcome.bound()),
        ("follower_objective", "Follower's objective", finite.map(Solution::follower_objective)),
        ("relaxation", "If the leader chose all", outcome.relaxation()),
    ] {
        answer.key(key, value);
        value.iter().for_each(|&value| _ = answer.fact(title, significant(value, 10)));
    }
    let (columns, rows) = (problem.follower_variables().count(), problem.follower_constraints().count());
    let size = |columns: usize, rows: usize| format!("{columns} by {rows}");
    answer.fact(
        "Leader's columns by rows",
        size(model.variables().len() - columns, model.constraints().len() - rows),
    );
    answer.fact("Follower's columns by rows", size(columns, rows));

    let by_name = |values: &[f64]| -> Map<String, Value> {
        model
            .variables()
            .map(|variable| (model.name(variable).into_owned(), json!(values[variable.index()])))
            .collect()
    };
    let duals = |best: &Solution| -> Map<String, Value> {
        let dual = |row| (model.constraint_name(row).into_owned(), json!(best.follower_dual(row)));
        problem.follower_constraints().map(dual).collect()
    };
    answer
        .key("values", solution.map(Solution::values).map(by_name))
        .key("follower_duals", solution.map(duals))
        .key("ray", outcome.ray().map(by_name))
        .key("nodes", outcome.nodes())
        .key("iterations", outcome.iterations())
        .remark(match status {
            Status::Optimal | Status::Feasible => {
                "The follower's answer was checked by solving its program again. Its ties go the leader's way."
            }
            Status::Unbounded => "Along the ray the follower stays optimal and the leader improves without end.",
            Status::Infeasible if outcome.relaxation().is_some() => {
                "The constraints can be met, but never by an answer that is optimal for the follower."
            }
            Status::Infeasible => "No decision of the leader has an optimal answer that meets every constraint.",
            Status::Limit => "No solution was found. If no limit was reached, rescale the model so that its numbers are nearer 1.",
        });
}

fn describe_sequence(answer: &mut Answer, run: &slcp::Run) {
    let counters = run.counters();
    let counts = json!({
        "nlcp": counters.problems, "ni": counters.pivots, "nimin": counters.fewest_pivots, "nimax": counters.most_pivots
    });
    answer
        .key("epsilon", run.epsilon())
        .key("counters", counts)
        .fact("Complementarity problems", counters.problems);
    if let Some(epsilon) = run.epsilon() {
        answer.fact("Epsilon", significant(epsilon, 4));
    } else if run.outcome().status() == Status::Feasible {
        answer.remark("The last complementarity problem was not finished, so no epsilon is proved.");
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
