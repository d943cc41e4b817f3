//! Simulate the store to compare review policies and to price forward buying.

use or_core::Control;
use rayon::prelude::*;
use report::{Axis, Bars, Cell, Chart, Page, Table, fixed};
use retail::{Comparison, Family, Ledger, Outcome, Policy, SimulationOptions, Till};
use schemars::JsonSchema;
use serde::Serialize;

use super::families::{FamilyTable, MOST_DRAWN, Warnings};
use super::till;
use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, Input, Reading, Summary, Tables, solving};

/// What to simulate.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A table with the columns `week`, `brand`, `units` and `price`, and optionally `promoted`,
    /// `unit_cost`, `stockout`, `store` and `family`.
    pub input: Input,
    /// The encoding, sheet and headings.
    pub reading: Reading,
    /// A table of stock as for an order. Only its case sizes matter here.
    pub stock: Option<Input>,
    /// The store's rules, and the length and number of the runs.
    pub options: SimulationOptions,
}

impl Request {
    /// Under the default rules.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, stock, options) = Default::default();
        Self { input: input.into(), reading, stock, options }
    }
}

/// The ways of ordering, compared.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// The policy with the most profit over all families.
    pub best_policy: String,
    /// The same for FP, if any was tried.
    pub best_forward_factor: Option<f64>,
    /// Each family's results.
    pub families: Vec<FamilyWays>,
    /// The profit a week with the best policy, and with the best FP.
    #[serde(skip)]
    profits: (f64, Option<f64>),
    #[serde(skip)]
    weeks: usize,
    #[serde(skip)]
    till: Till,
    #[serde(skip)]
    compared: Vec<(usize, Comparison)>,
    #[serde(skip)]
    all_warnings: Warnings,
}

/// One family under each way of ordering.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FamilyWays {
    /// Its store, or empty.
    pub store: String,
    /// Its family, or empty.
    pub family: String,
    /// The model that gave the expected demand.
    pub model: String,
    /// The sum of the brands' standard deviations over the family's mean.
    pub variability: f64,
    /// The runs that were completed.
    pub replications: usize,
    /// Each policy, with no forward buying.
    pub policies: Vec<Way>,
    /// Each FP, under the store's own policy.
    pub forward: Vec<Way>,
}

/// One way of ordering. Money and stock are means for a week.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Way {
    /// The review policy.
    pub policy: String,
    /// The share of the theoretical forward buy that is made.
    pub fp: f64,
    /// The standard error of the profit.
    pub profit_error: Option<f64>,
    /// Revenue, less the cost of the goods, of holding them, and any penalty.
    pub profit: f64,
    /// Of the stock.
    pub holding_cost: f64,
    /// The margin on lost sales, and the penalty for them.
    pub shortage_cost: f64,
    /// In units.
    pub mean_stock: f64,
    /// The share of brands' weeks with no stock-out.
    pub cycle_service: f64,
    /// The share of demand that was met by the brand that was wanted.
    pub fill_rate: f64,
    /// The share that was met by another.
    pub substituted: f64,
    /// The share that was lost.
    pub lost: f64,
    /// What customers paid.
    pub revenue: f64,
}

/// A figure of the books, and the decimals to show.
type Figure = (&'static str, fn(&Ledger) -> f64, usize);

const FIGURES: [Figure; 9] = [
    ("profit", Ledger::profit, 2),
    ("holding_cost", Ledger::holding_cost, 2),
    ("shortage_cost", Ledger::shortage_cost, 2),
    ("mean_stock", Ledger::mean_stock, 0),
    ("cycle_service", Ledger::cycle_service, 3),
    ("fill_rate", Ledger::fill_rate, 3),
    ("substituted", Ledger::substituted, 3),
    ("lost", Ledger::lost, 3),
    ("revenue", Ledger::revenue, 2),
];

type Series = fn(&Comparison) -> &[Outcome];

const POLICIES: Series = |comparison| &comparison.policies;
const FORWARD: Series = |comparison| &comparison.forward;

/// Reads the sales, and simulates each family.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (till, mut all_warnings) =
        till::read(&request.input, None, request.stock.as_ref(), &request.reading)?;
    let (options, families) = (&request.options, till.families());
    let (results, mut run) = solving::solve(control, |control| {
        let share = 1.0 / families.len() as f64;
        let tasks: Vec<(&Family, Control)> =
            families.iter().map(|family| (family, control.branch(share))).collect();
        tasks.par_iter().map(|(family, own)| retail::simulate(family, options, own)).collect()
    });
    let compared = all_warnings.sift(results)?;
    let comparisons = || compared.iter().map(|(_, comparison)| comparison);

    let runs = comparisons().map(|comparison| comparison.replications).min().unwrap_or(0);
    all_warnings.0.extend(
        (runs < options.replications).then(|| format!("stopped early, after as few as {runs} run(s)")),
    );
    for (family, comparison) in &compared {
        all_warnings.about(&families[*family], &comparison.warnings);
        for outcome in comparison.policies.iter().chain(&comparison.forward) {
            outcome.ledger.verify()?;
        }
    }
    all_warnings.add_to(&mut run);

    let (policy, profit) =
        retail::most_profitable(comparisons(), POLICIES).expect("some family has a result");
    let forward = retail::most_profitable(comparisons(), FORWARD);
    Ok(run.answer(Figures {
        best_policy: policy.policy.to_string(),
        best_forward_factor: forward.map(|(outcome, _)| outcome.forward_factor),
        families: compared
            .iter()
            .map(|(family, comparison)| FamilyWays::new(&families[*family], comparison))
            .collect(),
        profits: (profit, forward.map(|(_, profit)| profit)),
        weeks: options.weeks,
        till,
        compared,
        all_warnings,
    }))
}

impl FamilyWays {
    fn new(family: &Family, comparison: &Comparison) -> Self {
        Self {
            store: family.store().to_owned(),
            family: family.name().to_owned(),
            model: comparison.model.to_string(),
            variability: comparison.variability,
            replications: comparison.replications,
            policies: comparison.policies.iter().map(Way::new).collect(),
            forward: comparison.forward.iter().map(Way::new).collect(),
        }
    }
}

impl Way {
    fn new(Outcome { policy, forward_factor, ledger, profit_error, .. }: &Outcome) -> Self {
        Self {
            policy: policy.to_string(),
            fp: *forward_factor,
            profit_error: *profit_error,
            profit: ledger.profit(),
            holding_cost: ledger.holding_cost(),
            shortage_cost: ledger.shortage_cost(),
            mean_stock: ledger.mean_stock(),
            cycle_service: ledger.cycle_service(),
            fill_rate: ledger.fill_rate(),
            substituted: ledger.substituted(),
            lost: ledger.lost(),
            revenue: ledger.revenue(),
        }
    }
}

impl Figures {
    fn results(&self) -> Vec<(&Family, &Comparison)> {
        self.compared
            .iter()
            .map(|(family, comparison)| (&self.till.families()[*family], comparison))
            .collect()
    }
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let runs = self.families.iter().map(|family| family.replications).min().unwrap_or(0);
        let mut summary = Summary::new("Store simulation");
        summary
            .fact("Families", self.families.len())
            .fact("Runs", format!("{runs} of {} weeks", self.weeks))
            .fact("Best policy", &self.best_policy)
            .fact("Its profit a week", fixed(self.profits.0, 2));
        if let Some((factor, profit)) = self.best_forward_factor.zip(self.profits.1) {
            summary.fact("Best FP", factor).fact("Profit with it", fixed(profit, 2));
        }
        summary.preview(&outcomes(&self.results(), POLICIES));
        summary.remark("Money and stock are means for a week. The books of every run balance.");
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        let results = self.results();
        tables.add("policies", outcomes(&results, POLICIES)).add("forward", outcomes(&results, FORWARD));
        tables.add("warnings", self.all_warnings.table());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        page.heading("Policies, with no forward buying").table(tables.own("policies")).heading("Families");
        for (place, (family, comparison)) in self.results().into_iter().take(MOST_DRAWN).enumerate() {
            page.folded(&family.to_string(), place == 0, |page| draw(page, comparison));
        }
    }
}

fn outcomes(results: &[(&Family, &Comparison)], series: Series) -> Table {
    let columns = ["policy", "fp"].into_iter().chain(FIGURES.map(|figure| figure.0));
    let mut table = FamilyTable::new(results[0].0, &columns.collect::<Vec<_>>());
    for (family, comparison) in results {
        for outcome in series(comparison) {
            let figures = FIGURES.map(|(_, figure, decimals)| Cell::fixed(figure(&outcome.ledger), decimals));
            table.row(
                family,
                [Cell::text(outcome.policy.name()), outcome.forward_factor.into()].into_iter().chain(figures),
            );
        }
    }
    table.table
}

fn draw(page: &mut Page, comparison: &Comparison) {
    page.text(&format!(
        "Demand follows the model {}. The variability is {:.2}, for which the 0.5 rule chooses {}.",
        comparison.model,
        comparison.variability,
        Policy::for_variability(comparison.variability),
    ));
    let mut costs = Bars::new("Cost a week", ["holding", "shortage"]);
    for Outcome { policy, ledger, .. } in &comparison.policies {
        costs.row(policy.name(), [ledger.holding_cost(), ledger.shortage_cost()]);
    }
    let point = |outcome: &Outcome| (outcome.forward_factor, outcome.ledger.profit());
    let profit = Chart::new(
        Axis::linear("FP, the share of the theoretical forward buy"),
        Axis::linear("Profit a week"),
    )
    .line("profit", comparison.forward.iter().map(point))
    .points("best", comparison.best_forward().map(point));
    page.figure(&costs, "Stock costs under each policy")
        .figure(&profit, "Gross profit against forward buying");
}
