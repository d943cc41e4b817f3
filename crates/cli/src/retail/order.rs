//! `optimo retail order`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use or_core::input::Source;
use report::{Bars, Cell, Table, fixed};
use retail::{Family, Line, Order, OrderOptions, Policy, Till};
use serde_json::{Value, json};

use super::flags::{History, Rules};
use super::{FamilyTable, MOST_DRAWN, fraction_cell};
use crate::answer::{Answer, Output};
use crate::search::{Threads, timed};

/// Write this week's order in whole cases, with forecast, safety stock and forward buys
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example retail > sales.csv\n  optimo retail order sales.csv --out order\n  \
    optimo retail order sales.csv --lead-time 1 --safety-factor 1.65"
)]
pub struct Args {
    #[command(flatten)]
    history: History,
    /// A table with the columns brand and on_hand, and optionally on_order and case_size
    #[arg(long, value_name = "FILE")]
    stock: Option<PathBuf>,
    /// Planned prices: a table with the columns brand and price, and optionally week, promoted and unit_cost
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    rules: Rules,
    /// The share of the theoretical forward buy to make when a promotion ends; 0 for none
    #[arg(long, visible_alias = "fp", value_name = "FP", default_value_t = OrderOptions::default().forward_factor)]
    forward_factor: f64,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let reading = self.history.reading.options_among(self.plan.is_some() || self.stock.is_some())?;
        let (mut till, mut warnings) = self.history.read(&reading)?;
        if let Some(plan) = &self.plan {
            warnings.0.extend(till.read_plan(Source::open(plan)?.with(&reading.for_other_file()))?);
        }
        if let Some(stock) = &self.stock {
            warnings.0.extend(till.read_stock(Source::open(stock)?.with(&reading.for_other_file()))?);
        }
        reading.require_used()?;
        let mut options = self.rules.options(&self.history);
        options.forward_factor = self.forward_factor;
        let (orders, seconds) = timed(|| retail::order(till.families(), &options));
        let orders = orders?;
        let pairs = || till.families().iter().zip(&orders);
        pairs().for_each(|(family, order)| warnings.about(family, &order.warnings));

        let lines = || orders.iter().flat_map(|order| &order.lines);
        let cases: f64 = lines().map(|line| line.cases as f64).sum();
        let forward: f64 = lines().map(|line| line.forward_buy).sum();
        let cost: Option<f64> = lines().filter(|line| line.cases > 0).map(cost).sum();
        let (list, json) = list(&till, &orders);
        let mut answer = Answer::new("Order", seconds);
        answer
            .fact("Brands", lines().count())
            .fact("Brands to order", lines().filter(|line| line.cases > 0).count());
        answer.fact("Cases", fixed(cases, 0)).fact("Units bought forward", fixed(forward, 0));
        answer
            .fact("Cost", cost.map_or_else(|| "not known".to_owned(), |cost| fixed(cost, 2)))
            .preview(&list);
        answer.key("cases", cases as u64).key("cost", cost.map(|cost| cost + 0.0)).key("orders", json);
        answer.key("families", pairs().map(|(family, order)| to_json(family, order)).collect::<Vec<_>>());
        warnings.add_to(&mut answer);
        self.output.deliver(answer, |page, files| {
            let families = families(&till, &orders);
            page.heading("Order list").table(&list).heading("Families").table(&families);
            page.text("WAPE is the model's error on weeks that it had not seen. The rule takes the variable level above a variability of 0.5.");
            for (place, (family, order)) in pairs().take(MOST_DRAWN).enumerate() {
                page.folded(&family.to_string(), place == 0, |page| {
                    page.figure(&bars(family, order), "What the stock is for, once the order is placed");
                });
            }
            files.csv("orders.csv", &list).csv("families.csv", &families);
            warnings.write(files);
            Ok(())
        })
    }
}

fn cost(line: &Line) -> Option<f64> {
    line.unit_cost.map(|cost| cost * line.units)
}

/// The order list, as a table and as JSON with the same names.
fn list(till: &Till, orders: &[Order]) -> (Table, Vec<Value>) {
    const COLUMNS: [&str; 11] = [
        "week",
        "brand",
        "cases",
        "case_size",
        "units",
        "forward_buy",
        "forecast",
        "safety_stock",
        "on_hand",
        "on_order",
        "cost",
    ];
    let (mut table, mut json) = (FamilyTable::new(&till.families()[0], &COLUMNS), Vec::new());
    for (family, order) in till.families().iter().zip(orders) {
        let (week, brands) = (till.calendar().label(order.week), family.brands().collect::<Vec<_>>());
        for line in &order.lines {
            let brand = brands[line.brand];
            table.row(
                family,
                [
                    Cell::exact(&week),
                    Cell::text(brand),
                    Cell::fixed(line.cases as f64, 0),
                    line.case_size.into(),
                    line.units.into(),
                    line.forward_buy.into(),
                    Cell::fixed(line.forecast, 1),
                    Cell::fixed(line.safety_stock, 1),
                    line.on_hand.into(),
                    line.on_order.into(),
                    cost(line).map(|cost| Cell::fixed((1e6 * cost).round() / 1e6, 2)).unwrap_or_default(),
                ],
            );
            json.push(json!({
                "store": family.store(), "family": family.name(), "week": week, "brand": brand, "cases": line.cases,
                "case_size": line.case_size, "units": line.units, "forward_buy": line.forward_buy,
                "forecast": line.forecast, "safety_stock": line.safety_stock, "on_hand": line.on_hand,
                "on_order": line.on_order, "cost": cost(line),
            }));
        }
    }
    (table.table, json)
}

fn to_json(family: &Family, order: &Order) -> Value {
    json!({
        "store": family.store(), "family": family.name(), "model": order.model.name(), "wape": order.wape,
        "variability": order.variability, "policy": order.policy.name(),
    })
}

fn families(till: &Till, orders: &[Order]) -> Table {
    let mut table =
        FamilyTable::new(&till.families()[0], &["model", "wape", "variability", "policy", "by_rule"]);
    for (family, order) in till.families().iter().zip(orders) {
        table.row(
            family,
            [
                Cell::text(order.model.name()),
                fraction_cell(order.wape),
                Cell::fixed(order.variability, 2),
                Cell::text(order.policy.name()),
                Cell::text(Policy::for_variability(order.variability).name()),
            ],
        );
    }
    table.table
}

fn bars(family: &Family, order: &Order) -> Bars {
    const MOST_BRANDS: usize = 60;
    let brands: Vec<&str> = family.brands().collect();
    let mut bars = Bars::new("Units", ["forecast", "safety stock", "forward buy", "surplus"]);
    for line in order.lines.iter().take(MOST_BRANDS) {
        let stock = line.on_hand + line.on_order + line.units;
        let surplus = stock - line.forecast - line.safety_stock - line.forward_buy;
        bars.row(brands[line.brand], [line.forecast, line.safety_stock, line.forward_buy, surplus.max(0.0)]);
    }
    bars
}
