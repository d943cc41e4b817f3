//! Solve a linear or integer program from an MPS or LP file.

use std::path::{Path, PathBuf};

use or_core::lp::{self, Bounds, Model, Outcome, Ranging, Stop, cplex, mps};
use or_core::{Control, Invalid, Sense, Status, mip};
use report::{Cell, Files, Page, Table, significant};
use schemars::JsonSchema;
use serde::Serialize;

use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, Backend, ByName, Input, Reading, Summary, Tables, solving};

/// What to solve.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// An MPS file, fixed or free, or a file in CPLEX's LP format; perhaps gzipped.
    pub input: Input,
    /// Its encoding.
    pub reading: Reading,
    /// Who solves it.
    pub solver: Backend,
    /// Overrules the direction that the file gives.
    pub sense: Option<Sense>,
    /// Also write the model, as LP if the name ends in `.lp` and otherwise as MPS.
    pub write: Option<PathBuf>,
    /// Ignore integrality.
    pub relax: bool,
    /// Add the ranges of costs and right-hand sides to the tables of a linear program.
    pub ranging: bool,
    /// Stop an integer program once the bound is within this fraction of the best solution.
    pub gap: f64,
}

impl Request {
    /// The model as it stands, by Optimo's own solver.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, solver, sense, write, relax, ranging, gap) = Default::default();
        Self { input: input.into(), reading, solver, sense, write, relax, ranging, gap }
    }
}

/// A solution, or a proof that there is none.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// What is proved.
    pub status: Status,
    /// Of the simplex method.
    pub iterations: u64,
    /// For an integer program, or a solve by HiGHS.
    #[serde(flatten)]
    pub tree: Option<Tree>,
    /// The direction in which the objective was taken.
    pub sense: Sense,
    /// Its value at the solution.
    pub objective: Option<f64>,
    /// The value of each variable.
    pub values: Option<ByName<f64>>,
    /// The price of each constraint of a linear program.
    pub duals: Option<ByName<f64>>,
    /// The multipliers that prove it infeasible, or the direction in which it is unbounded.
    pub ray: Option<ByName<f64>>,
    /// A feasible point of an unbounded program.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point: Option<ByName<f64>>,
    #[serde(skip)]
    model: Model,
    #[serde(skip)]
    found: Found,
}

/// What branch and bound adds.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Tree {
    /// Its size.
    pub nodes: u64,
    /// The value that no solution can beat.
    pub bound: Option<f64>,
}

/// What either kind of solve found.
#[derive(Debug)]
struct Found {
    status: Status,
    iterations: u64,
    tree: Option<Tree>,
    values: Option<Vec<f64>>,
    linear: Option<Outcome>,
    ranging: Option<Ranging>,
}

/// Reads the model, and solves it.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (mut model, mut warnings) = lp::read(request.input.open(&request.reading)?)?;
    for variable in model.variables().filter(|_| request.relax) {
        model.set_integer(variable, false);
    }
    model.set_sense(request.sense.unwrap_or(model.sense()));
    if let Some(path) = &request.write {
        warnings.extend(write(&model, path)?);
    }

    let is_integer = is_integer(&model);
    let (found, mut run) = solving::solve(control, |control| {
        if is_integer || request.solver != Backend::Native {
            branch(request, &model, control)
        } else {
            Ok(pivot(request, &model, control))
        }
    });
    let found = found?;
    run.warn(warnings);
    if request.ranging && is_integer {
        run.warn(["an integer program has no ranging; add --relax for that of its relaxation"]);
    } else if request.ranging && found.optimum().is_some() && found.ranging.is_none() {
        run.warn(["the run was stopped before it had the ranges"]);
    }

    let nonzero = |(_, value): &(String, f64)| *value != 0.0;
    let (ray, point) = match &found.linear {
        Some(Outcome::Infeasible(ray)) => {
            (Some(named_rows(&model, ray.multipliers()).filter(nonzero).collect()), None)
        }
        Some(Outcome::Unbounded(ray)) => (
            Some(named_values(&model, ray.direction()).filter(nonzero).collect()),
            Some(named_values(&model, ray.point()).collect()),
        ),
        _ => (None, None),
    };
    Ok(run.answer(Figures {
        status: found.status,
        iterations: found.iterations,
        tree: found.tree.clone(),
        sense: model.sense(),
        objective: found.values.as_ref().map(|values| model.objective(values)),
        values: found.values.as_ref().map(|values| named_values(&model, values).collect()),
        duals: found.optimum().map(|best| named_rows(&model, best.duals()).collect()),
        ray,
        point,
        model,
        found,
    }))
}

fn is_integer(model: &Model) -> bool {
    model.variables().any(|variable| model.is_integer(variable))
}

/// Returns the warnings about names that the format cannot hold.
fn write(model: &Model, path: &Path) -> Result<Vec<String>> {
    let is_lp = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("lp"));
    let as_mps = || mps::write(model, mps::Layout::Free).or_else(|_| mps::write(model, mps::Layout::Fixed));
    let (text, renamed) = if is_lp { cplex::write(model) } else { (as_mps()?, Vec::new()) };
    Files::default().text(path, text).write(Path::new("."))?;
    Ok(renamed)
}

fn pivot(request: &Request, model: &Model, control: &Control) -> Found {
    let mut solver = lp::Solver::new(model.clone());
    let outcome = solver.solve(control);
    let best = if let Outcome::Optimal(best) = &outcome { Some(best) } else { None };
    let values = best.map(|best| best.values().to_vec());
    let ranging = best.filter(|_| request.ranging).and_then(|best| best.ranging(model, control));
    let (status, iterations) = (outcome.status(), solver.iterations());
    Found { status, iterations, tree: None, values, linear: Some(outcome), ranging }
}

fn branch(request: &Request, model: &Model, control: &Control) -> Result<Found, Invalid> {
    let mut options = mip::Options::default();
    (options.backend, options.relative_gap) = (request.solver, request.gap);
    let outcome = mip::solve_with(model, &options, control)?;
    let solution = outcome.solution().filter(|_| outcome.status() != Status::Unbounded);
    Ok(Found {
        status: outcome.status(),
        iterations: outcome.iterations(),
        tree: Some(Tree { nodes: outcome.nodes(), bound: outcome.bound() }),
        values: solution.map(|solution| solution.values().to_vec()),
        linear: None,
        ranging: None,
    })
}

impl Found {
    fn optimum(&self) -> Option<&lp::Solution> {
        if let Some(Outcome::Optimal(best)) = &self.linear { Some(best) } else { None }
    }
}

impl Figures {
    fn proof(&self) -> Option<Table> {
        let title = if self.status == Status::Unbounded { "direction" } else { "multiplier" };
        let mut table = Table::new(["name", title]);
        for (name, &value) in self.ray.as_ref()? {
            table.row([Cell::text(name), Cell::number(value)]);
        }
        Some(table)
    }

    fn explain(&self) -> Option<String> {
        const WEIGHTED: &str = "These constraints, so weighted, cannot be met within the variables' bounds.";
        match self.found.linear.as_ref()? {
            Outcome::Infeasible(_) => crossed_bounds(&self.model).or(Some(WEIGHTED.into())),
            Outcome::Unbounded(_) => {
                Some("From a feasible point, the objective improves without end in this direction.".into())
            }
            Outcome::Stopped(Stop::Numerical) => {
                Some("No answer passed its check. Rescale the model so that its numbers are nearer 1.".into())
            }
            _ => None,
        }
    }
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        self.status == Status::Limit
    }

    fn summarise(&self) -> Summary {
        let model = &self.model;
        let mut summary = Summary::new(if is_integer(model) { "Integer program" } else { "Linear program" });
        summary.status(self.status);
        if let Some(bound) = self.tree.as_ref().and_then(|tree| tree.bound) {
            summary.fact("Bound", significant(bound, 10));
        }
        if let Some(objective) = self.objective {
            summary
                .fact("Objective", significant(objective, 10))
                .preview(&variables_table(model, &self.found));
        }
        summary
            .fact("Size", format!("{} rows, {} columns", model.constraints().len(), model.variables().len()));
        if let Some(proof) = self.proof() {
            summary.preview(&proof);
        }
        summary.remarks.extend(self.explain());
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        if let Some(proof) = self.proof() {
            tables.add("ray", proof);
        }
        tables.add("variables", variables_table(&self.model, &self.found));
        tables.add("constraints", constraints_table(&self.model, &self.found));
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        if let Some(proof) = tables.get("ray") {
            page.heading("Proof").table(proof);
        }
        page.heading("Variables").table(tables.own("variables"));
        page.heading("Constraints").table(tables.own("constraints"));
    }

    fn attach(&self, files: &mut Files) -> Result<Vec<String>> {
        files.replacing("ray.csv");
        Ok(Vec::new())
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
        found.optimum().map(lp::Solution::reduced_costs),
        found.ranging.as_ref().map(|ranging| &ranging.costs[..]),
    );
    table(["variable", "value", "reduced_cost", "cost_from", "cost_to"], rows, prices, ranges)
}

fn constraints_table(model: &Model, found: &Found) -> Table {
    let activities = found.values.as_ref().map(|values| model.activities(values));
    let (prices, ranges) = (
        found.optimum().map(lp::Solution::duals),
        found.ranging.as_ref().map(|ranging| &ranging.right_hand_sides[..]),
    );
    table(
        ["constraint", "activity", "dual", "bound_from", "bound_to"],
        activities.iter().flat_map(|levels| named_rows(model, levels)),
        prices,
        ranges,
    )
}
