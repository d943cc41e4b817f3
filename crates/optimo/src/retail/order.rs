//! Write this week's order in whole cases, with forecast, safety stock and forward buys.

use or_core::Control;
use report::{Bars, Cell, Page, Table, fixed};
use retail::{Family, Line, Order, OrderOptions, Policy, Till};
use schemars::JsonSchema;
use serde::Serialize;

use super::families::{FamilyTable, MOST_DRAWN, Warnings, fraction_cell};
use super::till;
use crate::answer::Present;
use crate::error::Result;
use crate::summary::PREVIEW_ROWS;
use crate::{Answer, Input, Reading, Summary, Tables, solving};

/// What to order.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A table with the columns `week`, `brand`, `units` and `price`, and optionally `promoted`,
    /// `unit_cost`, `stockout`, `store` and `family`.
    pub input: Input,
    /// The encoding, sheet and headings.
    pub reading: Reading,
    /// A table with the columns `brand` and `on_hand`, and optionally `on_order` and `case_size`.
    pub stock: Option<Input>,
    /// Planned prices: `brand` and `price`, and optionally `week`, `promoted` and `unit_cost`.
    pub plan: Option<Input>,
    /// The store's rules.
    pub options: OrderOptions,
}

impl Request {
    /// Under the default rules, with any stock and plans that the table itself has.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, stock, plan, options) = Default::default();
        Self { input: input.into(), reading, stock, plan, options }
    }
}

/// The order.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// Of all brands.
    pub cases: u64,
    /// Of all of them, if each has a unit cost.
    pub cost: Option<f64>,
    /// One for each brand.
    pub orders: Vec<BrandOrder>,
    /// How each family's was found.
    pub families: Vec<FamilyOrder>,
    #[serde(skip)]
    till: Till,
    #[serde(skip)]
    by_family: Vec<Order>,
    #[serde(skip)]
    all_warnings: Warnings,
}

/// The order for one brand. Quantities are in units, but for the cases.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct BrandOrder {
    /// Its store, or empty.
    pub store: String,
    /// Its family, or empty.
    pub family: String,
    /// The week that the delivery opens.
    pub week: String,
    /// Its name.
    pub brand: String,
    /// To order.
    pub cases: u64,
    /// The units in one.
    pub case_size: f64,
    /// To order.
    pub units: f64,
    /// Those of them that are bought ahead of need.
    pub forward_buy: f64,
    /// The expected demand until the next delivery.
    pub forecast: f64,
    /// What is kept beyond that.
    pub safety_stock: f64,
    /// In stock now.
    pub on_hand: f64,
    /// Ordered earlier, and not yet delivered.
    pub on_order: f64,
    /// Of the order, if the brand has a unit cost.
    pub cost: Option<f64>,
}

/// How one family's order was found.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FamilyOrder {
    /// Its store, or empty.
    pub store: String,
    /// Its family, or empty.
    pub family: String,
    /// The demand model.
    pub model: String,
    /// Its error on weeks that it had not seen.
    pub wape: Option<f64>,
    /// The sum of the brands' standard deviations over the family's mean.
    pub variability: f64,
    /// The review policy.
    pub policy: String,
}

/// Reads the sales, and works out the order. `control` cannot stop it.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let Request { input, reading, stock, plan, options } = request;
    let (till, mut all_warnings) = till::read(input, plan.as_ref(), stock.as_ref(), reading)?;
    let (by_family, mut run) = solving::solve(control, |_| retail::order(till.families(), options));
    let by_family = by_family?;

    let (mut orders, mut families) = (Vec::new(), Vec::new());
    for (family, order) in till.families().iter().zip(&by_family) {
        all_warnings.about(family, &order.warnings);
        let (week, brands) = (till.calendar().label(order.week), family.brands().collect::<Vec<_>>());
        orders
            .extend(order.lines.iter().map(|line| BrandOrder::new(family, &week, brands[line.brand], line)));
        families.push(FamilyOrder {
            store: family.store().to_owned(),
            family: family.name().to_owned(),
            model: order.model.to_string(),
            wape: order.wape,
            variability: order.variability,
            policy: order.policy.to_string(),
        });
    }
    all_warnings.add_to(&mut run);

    let cases = orders.iter().fold(0, |sum: u64, order| sum.saturating_add(order.cases));
    let cost: Option<f64> = orders.iter().filter(|order| order.cases > 0).map(|order| order.cost).sum();
    // An empty sum is minus zero.
    let cost = cost.map(|cost| cost + 0.0);
    Ok(run.answer(Figures { cases, cost, orders, families, till, by_family, all_warnings }))
}

impl BrandOrder {
    fn new(family: &Family, week: &str, brand: &str, line: &Line) -> Self {
        Self {
            store: family.store().to_owned(),
            family: family.name().to_owned(),
            week: week.to_owned(),
            brand: brand.to_owned(),
            cases: line.cases,
            case_size: line.case_size,
            units: line.units,
            forward_buy: line.forward_buy,
            forecast: line.forecast,
            safety_stock: line.safety_stock,
            on_hand: line.on_hand,
            on_order: line.on_order,
            cost: line.unit_cost.map(|cost| cost * line.units),
        }
    }
}

impl Figures {
    /// The first `most` rows of the order list.
    fn list(&self, most: usize) -> Table {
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
        let pairs = self.till.families().iter().zip(&self.by_family);
        let owners = pairs.flat_map(|(family, order)| std::iter::repeat_n(family, order.lines.len()));
        let mut table = FamilyTable::new(&self.till.families()[0], &COLUMNS);
        for (family, order) in owners.zip(&self.orders).take(most) {
            let cells = [
                Cell::exact(&order.week),
                Cell::text(&order.brand),
                Cell::fixed(order.cases as f64, 0),
                order.case_size.into(),
                order.units.into(),
                order.forward_buy.into(),
                Cell::fixed(order.forecast, 1),
                Cell::fixed(order.safety_stock, 1),
                order.on_hand.into(),
                order.on_order.into(),
                order.cost.map(|cost| Cell::fixed((1e6 * cost).round() / 1e6, 2)).unwrap_or_default(),
            ];
            table.row(family, cells);
        }
        table.table
    }
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let forward: f64 = self.orders.iter().map(|order| order.forward_buy).sum();
        let mut summary = Summary::new("Order");
        summary
            .fact("Brands", self.orders.len())
            .fact("Brands to order", self.orders.iter().filter(|order| order.cases > 0).count())
            .fact("Cases", fixed(self.cases as f64, 0))
            .fact("Units bought forward", fixed(forward, 0))
            .fact("Cost", self.cost.map_or_else(|| "not known".to_owned(), |cost| fixed(cost, 2)))
            .preview_of(&self.list(PREVIEW_ROWS), self.orders.len());
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("orders", self.list(usize::MAX)).add("families", families(&self.till, &self.by_family));
        tables.add("warnings", self.all_warnings.table());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        page.heading("Order list")
            .table(tables.own("orders"))
            .heading("Families")
            .table(tables.own("families"));
        page.text("WAPE is the model's error on weeks that it had not seen. The rule takes the variable level above a variability of 0.5.");
        let pairs = self.till.families().iter().zip(&self.by_family);
        for (place, (family, order)) in pairs.take(MOST_DRAWN).enumerate() {
            page.folded(&family.to_string(), place == 0, |page| {
                page.figure(&bars(family, order), "What the stock is for, once the order is placed");
            });
        }
    }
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
