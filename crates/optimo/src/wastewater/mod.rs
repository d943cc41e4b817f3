//! Size an activated-sludge plant at the least cost.

mod flow_sheet;
mod page;
mod tables;

use or_core::input::InputError;
use or_core::{Control, Status};
use report::{Files, Page, fixed, significant};
use schemars::JsonSchema;
use serde::Serialize;
use wastewater::sensitivity::{self, Case, Factor};
use wastewater::{Balance, Decisions, Design, Limit, Options, Part, Plant, Process, Solution};

use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, ByName, Input, Reading, Summary, Tables, solving};

/// What to design.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A TOML file with the sewage, the effluent limits and the prices.
    pub input: Input,
    /// Its encoding.
    pub reading: Reading,
    /// How many of the cheapest designs to list.
    pub best: usize,
    /// Whether to solve the plant again for each change of the sensitivity study.
    pub sensitivity: bool,
}

impl Request {
    /// The designs that are listed by default.
    pub const BEST: usize = 5;

    /// The cheapest few designs, with the sensitivity study.
    pub fn new(input: impl Into<Input>) -> Self {
        Self { input: input.into(), reading: Reading::default(), best: Self::BEST, sensitivity: true }
    }
}

/// The cheapest design. It and its figures are null if none was found.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// What is proved.
    pub status: Status,
    /// Its present cost.
    pub cost: Option<f64>,
    /// That of every cost.
    pub currency: String,
    /// Its decisions.
    pub design: Option<Decisions>,
    /// The size and cost of each unit.
    pub units: Option<Vec<Part>>,
    /// How it runs.
    pub process: Option<Process>,
    /// Where its solids go.
    pub balance: Option<Balance>,
    /// The designs on the grid.
    pub designs: u64,
    /// Those that meet every limit.
    pub feasible_designs: u64,
    /// The cheapest of them, in order.
    pub best: Vec<Alternative>,
    /// The limits that rule designs out.
    pub rejections: Vec<Rejection>,
    /// The cheapest design after each change of the input.
    pub sensitivity: Vec<Change>,
    /// The typical values that stand in for those left out.
    pub assumed: ByName<f64>,
    #[serde(skip)]
    plant: Plant,
    #[serde(skip)]
    solution: Solution,
    #[serde(skip)]
    cases: Vec<Case>,
}

/// One of the cheapest designs.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Alternative {
    /// Its present cost.
    pub cost: f64,
    /// Its decisions.
    pub design: Decisions,
}

/// A limit that rules designs out.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Rejection {
    /// Which.
    pub limit: Limit,
    /// How many.
    pub designs: u64,
    /// How near the nearest comes.
    pub reason: String,
}

/// One case of the sensitivity study.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Change {
    /// What changes.
    pub factor: Factor,
    /// By how much: a fraction, or degrees.
    pub change: f64,
    /// The least cost then.
    pub cost: Option<f64>,
    /// The design that has it.
    pub design: Option<Decisions>,
    /// Why there is none.
    pub reason: Option<String>,
}

/// Reads the plant, and finds its cheapest designs.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let source = request.input.open(&request.reading)?;
    let name = source.name().to_owned();
    let (plant, warnings) = Plant::read(source)?;
    let (result, mut run) = solving::solve(control, |control| {
        wastewater::solve_with(&plant, &Options::best(request.best), control).map(|solution| {
            let is_wanted = request.sensitivity && solution.best().is_some();
            let cases = if is_wanted { sensitivity::study(&plant, control) } else { Vec::new() };
            (solution, cases, is_wanted && control.should_stop())
        })
    });
    let (solution, cases, was_cut_short) = result.map_err(|invalid| InputError::new(name, invalid))?;
    let best = solution.best();
    run.warn(warnings).warn(assumed(&plant)).warn(plant.warnings());
    run.warn(was_cut_short.then_some("the search was stopped, so the sensitivity study is incomplete"));
    run.warn(best.iter().flat_map(|best| best.warnings(&plant)));

    let alternative = |design: &Design| Alternative { cost: design.cost, design: design.decisions };
    let rejection = |rejection: &wastewater::Rejection| Rejection {
        limit: rejection.nearest.limit,
        designs: rejection.designs,
        reason: rejection.nearest.to_string(),
    };
    let change = |case: &Case| Change {
        factor: case.factor,
        change: case.change,
        cost: case.best.as_ref().ok().map(|best| best.cost),
        design: case.best.as_ref().ok().map(|best| best.decisions),
        reason: case.best.as_ref().err().cloned(),
    };
    Ok(run.answer(Figures {
        status: solution.status(),
        cost: best.map(|best| best.cost),
        currency: plant.model().economics.currency.clone(),
        design: best.map(|best| best.decisions),
        units: best.map(|best| best.parts.clone()),
        process: best.map(|best| best.process),
        balance: best.map(|best| best.balance),
        designs: plant.design_count(),
        feasible_designs: solution.feasible_count(),
        best: solution.designs().iter().map(alternative).collect(),
        rejections: solution.rejections().iter().map(rejection).collect(),
        sensitivity: cases.iter().map(change).collect(),
        assumed: plant.assumptions().iter().map(|&(key, value)| (key.to_owned(), value)).collect(),
        plant,
        solution,
        cases,
    }))
}

fn assumed(plant: &Plant) -> Option<String> {
    let values = plant.assumptions().iter().map(|(key, value)| format!("{key} {}", significant(*value, 4)));
    let values = values.reduce(|list, value| format!("{list}, {value}"))?;
    Some(format!("typical values stand in for those left out: {values}"))
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        self.status == Status::Limit
    }

    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("Activated-sludge plant");
        summary.status(self.status);
        match self.solution.best() {
            Some(best) => describe(&mut summary, &self.plant, &self.solution, best, &self.cases),
            None => explain(&mut summary, &self.plant, &self.solution),
        }
        summary
    }

    fn tabulate(&self, all: &mut Tables) {
        let best = self.solution.best();
        all.add("units", tables::units(best))
            .add("balance", tables::balance(best))
            .add("designs", tables::designs(self.solution.designs()))
            .add("sensitivity", tables::sensitivity(best, &self.cases));
    }

    fn draw(&self, _: &Tables, page: &mut Page) {
        page::draw(page, &self.plant, &self.solution, &self.cases);
    }

    fn attach(&self, files: &mut Files) -> Result<Vec<String>> {
        files.text("model-as-solved.toml", self.plant.model().to_toml());
        Ok(Vec::new())
    }
}

fn describe(summary: &mut Summary, plant: &Plant, solution: &Solution, best: &Design, cases: &[Case]) {
    let money = |amount: f64| format!("{} {}", fixed(amount, 0), plant.model().economics.currency);
    let (investment, operation) = tables::totals(best);
    let counts = [solution.feasible_count(), plant.design_count()].map(|count| fixed(count as f64, 0));
    summary
        .fact("Present cost", money(best.cost))
        .fact("Investment", money(investment))
        .fact("Yearly operation", money(operation))
        .fact("Feasible designs", counts.join(" of "))
        .preview(&tables::unit_summary(best))
        .preview(&tables::designs(solution.designs()))
        .remark(format!("The cheapest design: {}.", best.decisions))
        .remark("This compares options at the planning stage. The units of the built-in cost curves are unverified.");
    if !cases.is_empty() {
        summary.preview(&tables::sensitivity_summary(best, cases));
    }
}

fn explain(summary: &mut Summary, plant: &Plant, solution: &Solution) {
    summary.fact("Designs", fixed(plant.design_count() as f64, 0));
    if solution.status() != Status::Infeasible {
        summary.remark("The search was stopped before it found a design.");
        return;
    }
    summary.remark("No design on the grid meets every limit.");
    for rejection in solution.rejections() {
        let count = fixed(rejection.designs as f64, 0);
        summary.remark(format!("One limit rules out {count}. At best, {}.", rejection.nearest));
    }
}
