//! `optimo retail simulate`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use or_core::input::Source;
use rayon::prelude::*;
use report::{Axis, Bars, Cell, Chart, Page, Table, fixed};
use retail::{Comparison, Family, Ledger, Noise, Outcome, Policy, SimulationOptions};
use serde_json::{Map, Value, json};

use super::flags::{History, Rules};
use super::{FamilyTable, MOST_DRAWN};
use crate::answer::{Answer, Output};
use crate::search::Search;

/// Simulate the store to compare review policies and to price forward buying
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  optimo example retail > sales.csv\n  \
    optimo retail simulate sales.csv --lead-time 1 --out simulation")]
pub struct Args {
    #[command(flatten)]
    history: History,
    /// A table of stock as for `retail order`; only its case sizes matter here
    #[arg(long, value_name = "FILE")]
    stock: Option<PathBuf>,
    /// The weeks in a run
    #[arg(long, value_name = "N", default_value_t = SimulationOptions::default().weeks)]
    weeks: usize,
    /// The number of runs
    #[arg(long, value_name = "N", default_value_t = SimulationOptions::default().replications)]
    replications: usize,
    /// The cost of a lost sale beyond its margin, as a fraction of its price
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    shortage_penalty: f64,
    /// The distribution of demand about its forecast
    #[arg(long, default_value = "gamma", value_parser = ["gamma", "normal"])]
    noise: String,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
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

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let reading = self.history.reading.options_among(self.stock.is_some())?;
        let (mut till, mut warnings) = self.history.read(&reading)?;
        if let Some(stock) = &self.stock {
            warnings.0.extend(till.read_stock(Source::open(stock)?.with(&reading.for_other_file()))?);
        }
        reading.require_used()?;
        let (options, families) = (self.options(), till.families());
        let (results, seconds) = self.search.run(|control| {
            families.par_iter().map(|family| retail::simulate(family, &options, control)).collect()
        })?;
        let results = warnings.sift(families, results)?;
        let runs = results.iter().map(|(_, comparison)| comparison.replications).min().unwrap_or(0);
        warnings.0.extend(
            (runs < self.replications).then(|| format!("stopped early, after as few as {runs} run(s)")),
        );
        for (family, comparison) in &results {
            warnings.about(family, &comparison.warnings);
            comparison
                .policies
                .iter()
                .chain(&comparison.forward)
                .try_for_each(|outcome| outcome.ledger.verify())?;
        }

        let policies = outcomes(&results, |comparison| &comparison.policies);
        let (best_policy, best_forward) =
            (best(&results, |all| &all.policies), best(&results, |all| &all.forward));
        let mut answer = Answer::new("Store simulation", seconds);
        answer.fact("Families", results.len()).fact("Runs", format!("{runs} of {} weeks", self.weeks));
        answer.fact("Best policy", best_policy.0.policy).fact("Its profit a week", fixed(best_policy.1, 2));
        answer
            .fact("Best FP", best_forward.0.forward_factor)
            .fact("Profit with it", fixed(best_forward.1, 2));
        answer
            .preview(&policies)
            .remark("Money and stock are means for a week. The books of every run balance.");
        answer
            .key("best_policy", best_policy.0.policy.name())
            .key("best_forward_factor", best_forward.0.forward_factor);
        answer.key("families", results.iter().map(to_json).collect::<Vec<_>>());
        warnings.add_to(&mut answer);
        self.output.deliver(answer, |page, files| {
            page.heading("Policies, with no forward buying").table(&policies).heading("Families");
            for (place, (family, comparison)) in results.iter().take(MOST_DRAWN).enumerate() {
                page.folded(&family.to_string(), place == 0, |page| draw(page, comparison));
            }
            files.csv("policies.csv", &policies).csv("forward.csv", &outcomes(&results, |all| &all.forward));
            warnings.write(files);
            Ok(())
        })
    }

    fn options(&self) -> SimulationOptions {
        let mut options = SimulationOptions::default();
        options.order = self.rules.options(&self.history);
        options.weeks = self.weeks;
        options.replications = self.replications;
        options.substitution = self.history.substitution.unwrap_or(options.substitution);
        options.shortage_penalty = self.shortage_penalty;
        options.noise = if self.noise == "normal" { Noise::Normal } else { Noise::Gamma };
        options
    }
}

type Series = fn(&Comparison) -> &[Outcome];

/// The way of ordering with the most profit over all families, and that profit.
fn best<'a>(results: &'a [(&Family, Comparison)], series: Series) -> (&'a Outcome, f64) {
    let profit = |way: usize| results.iter().map(|(_, all)| series(all)[way].ledger.profit()).sum::<f64>();
    let ways = series(&results[0].1).iter().enumerate().map(|(way, outcome)| (outcome, profit(way)));
    ways.min_by(|a, b| b.1.total_cmp(&a.1)).expect("there are policies and forward factors")
}

fn outcomes(results: &[(&Family, Comparison)], series: Series) -> Table {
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

fn to_json((family, comparison): &(&Family, Comparison)) -> Value {
    let outcome = |outcome: &Outcome| {
        let way = [
            ("policy", json!(outcome.policy.name())),
            ("fp", json!(outcome.forward_factor)),
            ("profit_error", json!(outcome.profit_error)),
        ];
        let figures = FIGURES.map(|(name, figure, _)| (name, json!(figure(&outcome.ledger))));
        way.into_iter().chain(figures).map(|(name, value)| (name.to_owned(), value)).collect::<Map<_, _>>()
    };
    json!({
        "store": family.store(), "family": family.name(), "model": comparison.model.name(),
        "variability": comparison.variability, "replications": comparison.replications,
        "policies": comparison.policies.iter().map(outcome).collect::<Vec<_>>(),
        "forward": comparison.forward.iter().map(outcome).collect::<Vec<_>>(),
    })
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
