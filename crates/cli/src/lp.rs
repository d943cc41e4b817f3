//! `optimo lp`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use or_core::lp::{self, Bounds, Model, Outcome, Ranging, Stop, cplex, mps};
use or_core::{Control, Sense, Status, mip};
use report::{Cell, Files, Table, significant};
use serde_json::{Map, Value, json};

use crate::answer::{Answer, Output};
use crate::example::Starter;
use crate::reading::Decoding;
use crate::search::{Backend, Search};

pub const STARTERS: &[Starter] = &[Starter {
    names: &["lp"],
    usage: "lp FILE",
    content: || Ok(include_str!("../starters/workshop.mps").into()),
}];

/// Solve a linear or integer program from an MPS or LP file
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example lp > workshop.mps\n  optimo lp workshop.mps --ranging --out result"
)]
pub struct Args {
    /// An MPS file, fixed or free, or a file in CPLEX's LP format; perhaps gzipped
    file: PathBuf,
    /// Who solves it
    #[arg(long, value_enum, default_value_t)]
    solver: Backend,
    /// Maximise the objective, whatever the file says
    #[arg(long, alias = "maximize", conflicts_with = "minimise")]
    maximise: bool,
    /// Minimise the objective, whatever the file says
    #[arg(long, alias = "minimize")]
    minimise: bool,
    /// Also write the model, as LP if the name ends in .lp and otherwise as MPS
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    /// Ignore integrality
    #[arg(long)]
    relax: bool,
    /// Add the ranges of costs and right-hand sides to the tables of a linear program
    #[arg(long, conflicts_with = "solver")]
    ranging: bool,
    /// Stop an integer program once the bound is within this fraction of the best solution
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0)]
    gap: f64,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

/// What either kind of solve found.
#[derive(Default)]
struct Found {
    values: Option<Vec<f64>>,
    linear: Option<lp::Solution>,
    ranging: Option<Ranging>,
    /// A certificate's title, and its entries that are not 0.
    ray: Option<(&'static str, Vec<(String, f64)>)>,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let (mut model, mut warnings) = lp::read(self.decoding.open(&self.file)?)?;
        model.variables().filter(|_| self.relax).for_each(|variable| model.set_integer(variable, false));
        if self.maximise || self.minimise {
            model.set_sense(if self.maximise { Sense::Maximise } else { Sense::Minimise });
        }
        if let Some(path) = &self.write {
            let is_lp = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("lp"));
            let as_mps =
                || mps::write(&model, mps::Layout::Free).or_else(|_| mps::write(&model, mps::Layout::Fixed));
            let (text, renamed) = if is_lp { cplex::write(&model) } else { (as_mps()?, Vec::new()) };
            Files::default().text(path, text).write(std::path::Path::new("."))?;
            warnings.extend(renamed);
        }
        let is_integer = model.variables().any(|variable| model.is_integer(variable));
        let (mut answer, found) = if is_integer || self.solver != Backend::Native {
            self.branch(&model, is_integer)?
        } else {
            self.pivot(&model)?
        };
        let objective = found.values.as_ref().map(|values| model.objective(values));
        objective.iter().for_each(|&objective| _ = answer.fact("Objective", significant(objective, 10)));
        answer
            .fact("Size", format!("{} rows, {} columns", model.constraints().len(), model.variables().len()));
        answer
            .key("sense", model.sense())
            .key("objective", objective)
            .key("values", found.values.as_ref().map(|values| by_name(named_values(&model, values))));
        let duals = found.linear.as_ref().map(|best| by_name(named_rows(&model, best.duals())));
        answer
            .key("duals", duals)
            .key("ray", found.ray.as_ref().map(|(_, ray)| by_name(ray.iter().cloned())))
            .warn(warnings);
        answer.warn(
            (self.ranging && is_integer)
                .then_some("an integer program has no ranging; add --relax for that of its relaxation"),
        );

        let (variables, constraints) = (variables_table(&model, &found), constraints_table(&model, &found));
        let ray = found.ray.as_ref().map(|(title, entries)| {
            let mut table = Table::new(["name", title]);
            entries.iter().for_each(|(name, value)| _ = table.row([Cell::text(name), Cell::number(*value)]));
            table
        });
        ray.iter()
            .chain(found.values.as_ref().map(|_| &variables))
            .take(1)
            .for_each(|table| _ = answer.preview(table));
        self.output.deliver(answer, |page, files| {
            files.replacing("ray.csv");
            if let Some(ray) = &ray {
                page.heading("Proof").table(ray);
                files.csv("ray.csv", ray);
            }
            page.heading("Variables").table(&variables).heading("Constraints").table(&constraints);
            files.csv("variables.csv", &variables).csv("constraints.csv", &constraints);
            Ok(())
        })
    }

    fn pivot(&self, model: &Model) -> Result<(Answer, Found)> {
        let ((outcome, iterations), seconds) = self.search.run(|control| {
            let mut solver = lp::Solver::new(model.clone());
            (solver.solve(control), solver.iterations())
        })?;
        let (mut answer, mut found) = (Answer::new("Linear program", seconds), Found::default());
        answer.status(outcome.status()).key("iterations", iterations);
        let nonzero = |(_, value): &(String, f64)| *value != 0.0;
        match outcome {
            Outcome::Optimal(best) => {
                found.ranging = self.ranging.then(|| best.ranging(model, &Control::default())).flatten();
                (found.values, found.linear) = (Some(best.values().to_vec()), Some(best));
            }
            Outcome::Infeasible(ray) => {
                answer.remark(crossed_bounds(model).unwrap_or(
                    "These constraints, so weighted, cannot be met within the variables' bounds.".into(),
                ));
                found.ray =
                    Some(("multiplier", named_rows(model, ray.multipliers()).filter(nonzero).collect()));
            }
            Outcome::Unbounded(ray) => {
                answer.remark("From a feasible point, the objective improves without end in this direction.");
                answer.key("point", by_name(named_values(model, ray.point())));
                found.ray =
                    Some(("direction", named_values(model, ray.direction()).filter(nonzero).collect()));
            }
            Outcome::Stopped(Stop::Numerical) => {
                _ = answer
                    .remark("No answer passed its check. Rescale the model so that its numbers are nearer 1.")
            }
            Outcome::Stopped(_) => {}
        }
        Ok((answer, found))
    }

    fn branch(&self, model: &Model, is_integer: bool) -> Result<(Answer, Found)> {
        let mut options = mip::Options::default();
        (options.backend, options.relative_gap) = (self.solver.into(), self.gap);
        let (outcome, seconds) = self.search.run(|control| mip::solve_with(model, &options, control))?;
        let (outcome, mut answer) =
            (outcome?, Answer::new(if is_integer { "Integer program" } else { "Linear program" }, seconds));
        answer
            .status(outcome.status())
            .key("iterations", outcome.iterations())
            .key("nodes", outcome.nodes())
            .key("bound", outcome.bound());
        outcome.bound().iter().for_each(|&bound| _ = answer.fact("Bound", significant(bound, 10)));
        let solution = outcome.solution().filter(|_| outcome.status() != Status::Unbounded);
        Ok((
            answer,
            Found { values: solution.map(|solution| solution.values().to_vec()), ..Found::default() },
        ))
    }
}

fn crossed_bounds(model: &Model) -> Option<String> {
    let variable =
        model.variables().find(|&variable| model.bounds(variable).lower > model.bounds(variable).upper)?;
    Some(format!("The lower bound of {} is above its upper bound.", model.name(variable)))
}

fn named_values(model: &Model, values: &[f64]) -> impl Iterator<Item = (String, f64)> {
    model.variables().map(|variable| (model.name(variable).into_owned(), values[variable.index()]))
}

fn named_rows(model: &Model, values: &[f64]) -> impl Iterator<Item = (String, f64)> {
    model.constraints().map(|row| (model.constraint_name(row).into_owned(), values[row.index()]))
}

fn by_name(entries: impl Iterator<Item = (String, f64)>) -> Map<String, Value> {
    entries.map(|(name, value)| (name, json!(value))).collect()
}

/// A table of names and levels, with the prices and ranges that there are.
fn table(
    titles: [&str; 5],
    rows: impl Iterator<Item = (String, f64)>,
    prices: Option<&[f64]>,
    ranges: Option<&[Bounds]>,
) -> Table {
    let mut table = Table::new(
        titles.into_iter().take(2 + usize::from(prices.is_some()) + 2 * usize::from(ranges.is_some())),
    );
    for (at, (name, level)) in rows.enumerate() {
        let range = ranges.into_iter().flat_map(|ranges| [ranges[at].lower, ranges[at].upper]);
        table.row([Cell::text(name)].into_iter().chain(
            [level].into_iter().chain(prices.map(|prices| prices[at])).chain(range).map(Cell::number),
        ));
    }
    table
}

fn variables_table(model: &Model, found: &Found) -> Table {
    let rows = found.values.iter().flat_map(|values| named_values(model, values));
    let (prices, ranges) = (
        found.linear.as_ref().map(lp::Solution::reduced_costs),
        found.ranging.as_ref().map(|ranging| &ranging.costs[..]),
    );
    table(["variable", "value", "reduced_cost", "cost_from", "cost_to"], rows, prices, ranges)
}

fn constraints_table(model: &Model, found: &Found) -> Table {
    let activities = found.values.as_ref().map(|values| model.activities(values));
    let (prices, ranges) = (
        found.linear.as_ref().map(lp::Solution::duals),
        found.ranging.as_ref().map(|ranging| &ranging.right_hand_sides[..]),
    );
    table(
        ["constraint", "activity", "dual", "bound_from", "bound_to"],
        activities.iter().flat_map(|levels| named_rows(model, levels)),
        prices,
        ranges,
    )
}
