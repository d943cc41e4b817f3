//! Compare the demand models on the latest weeks, which none of them is fitted to.

use std::collections::BTreeMap;

use or_core::{Control, Invalid};
use rayon::prelude::*;
use report::{Axis, Bars, Cell, Chart, Column, Page, Table};
use retail::{Accuracy, Backtest, Calendar, Family, ForecastOptions, Model, Point, SalesModel, Share, Till};
use schemars::JsonSchema;
use serde::Serialize;

use super::families::{FamilyTable, MOST_DRAWN, Warnings, fraction_cell, percent};
use super::till;
use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, ByName, Input, Reading, Summary, Tables, solving};

/// What to test.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A table with the columns `week`, `brand`, `units` and `price`, and optionally `promoted`,
    /// `unit_cost`, `stockout`, `store` and `family`.
    pub input: Input,
    /// The encoding, sheet and headings.
    pub reading: Reading,
    /// How many of the latest weeks to hold out.
    pub weeks: usize,
    /// The model, and how sales become demand.
    pub options: ForecastOptions,
}

impl Request {
    /// The weeks that are held out by default.
    pub const WEEKS: usize = 13;

    /// With a model chosen for each family.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, options) = Default::default();
        Self { input: input.into(), reading, weeks: Self::WEEKS, options }
    }
}

/// The errors on the weeks that were held out.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// Of the models that were used.
    #[serde(flatten)]
    pub errors: Errors,
    /// Of their expected demand, which orders use.
    pub expected: Errors,
    /// Of each model, had every family used it.
    pub models: ByName<Errors>,
    /// Of each family.
    pub families: Vec<FamilyErrors>,
    #[serde(skip)]
    weeks: usize,
    #[serde(skip)]
    till: Till,
    #[serde(skip)]
    tested: Vec<(usize, Tested)>,
    #[serde(skip)]
    all_warnings: Warnings,
}

/// How far forecasts were from sales. Both are null if nothing was sold.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Errors {
    /// The absolute error by brand and week, over the units sold.
    pub wape: Option<f64>,
    /// The total error, over the units sold. It is negative for too low a forecast.
    pub bias: Option<f64>,
}

/// One family's test.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FamilyErrors {
    /// Its store, or empty.
    pub store: String,
    /// Its family, or empty.
    pub family: String,
    /// The model that was used.
    pub model: String,
    /// Its errors.
    #[serde(flatten)]
    pub errors: Errors,
    /// If that model is the paper's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameters: Option<Parameters>,
}

/// The paper's model of one family.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Parameters {
    /// The intercept of the family's sales.
    #[serde(rename = "KT")]
    pub intercept: f64,
    /// Their slope in the mean price.
    pub alpha: f64,
    /// Each brand's share, where it could be fitted.
    pub brands: ByName<Option<BrandShare>>,
}

/// The paper's model of one brand's share.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct BrandShare {
    /// At the family's mean price.
    #[serde(rename = "So")]
    pub at_parity: f64,
    /// Its elasticity to the relative price.
    #[serde(rename = "w")]
    pub elasticity: f64,
}

#[derive(Debug)]
struct Tested {
    backtest: Backtest,
    /// If the paper's model is the one used.
    parameters: Option<SalesModel>,
}

/// Reads the sales, and tests every model on each family. `control` cannot stop it.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (till, mut all_warnings) = till::read(&request.input, None, None, &request.reading)?;
    let Request { weeks, options, .. } = request;
    let test = |family: &Family| -> Result<Tested, Invalid> {
        let backtest = retail::backtest(family, *weeks, options)?;
        let parameters = (backtest.model == Model::Paper).then(|| SalesModel::fit(family, *weeks, options));
        Ok(Tested { backtest, parameters: parameters.transpose()? })
    };
    let (results, mut run) = solving::solve(control, |_| till.families().par_iter().map(test).collect());
    let tested = all_warnings.sift(results)?;
    for (family, tested) in &tested {
        all_warnings.about(&till.families()[*family], &tested.backtest.warnings);
    }
    all_warnings.add_to(&mut run);

    let total = |of: &dyn Fn(&Backtest) -> Accuracy| {
        Errors::of(tested.iter().map(|(_, tested)| of(&tested.backtest)).sum())
    };
    let of_model = |(trial, model): (usize, &Model)| {
        (model.to_string(), total(&|backtest| backtest.trials[trial].accuracy))
    };
    Ok(run.answer(Figures {
        errors: total(&|backtest| backtest.accuracy),
        expected: total(&|backtest| backtest.expected),
        models: Model::ALL.iter().enumerate().map(of_model).collect(),
        families: tested
            .iter()
            .map(|(family, tested)| FamilyErrors::new(&till.families()[*family], tested))
            .collect(),
        weeks: *weeks,
        till,
        tested,
        all_warnings,
    }))
}

impl Errors {
    fn of(accuracy: Accuracy) -> Self {
        Self { wape: accuracy.wape(), bias: accuracy.bias() }
    }
}

impl FamilyErrors {
    fn new(family: &Family, Tested { backtest, parameters }: &Tested) -> Self {
        let share = |share: Share| BrandShare { at_parity: share.at_parity, elasticity: share.elasticity };
        let parameters = parameters.as_ref().map(|model| Parameters {
            intercept: model.intercept,
            alpha: model.slope,
            brands: crate::answer::by_name(family.brands(), model.shares.iter().map(|own| own.map(share))),
        });
        Self {
            store: family.store().to_owned(),
            family: family.name().to_owned(),
            model: backtest.model.to_string(),
            errors: Errors::of(backtest.accuracy),
            parameters,
        }
    }
}

impl Figures {
    fn results(&self) -> Vec<(&Family, &Tested)> {
        self.tested.iter().map(|(family, tested)| (&self.till.families()[*family], tested)).collect()
    }

    fn users(&self, model: &str) -> usize {
        self.families.iter().filter(|family| family.model == model).count()
    }

    fn by_model(&self) -> Table {
        let mut table = Table::new(["model", "wape", "bias", "families_using"]).headed("wape", "WAPE");
        for (model, errors) in &self.models {
            let [wape, bias] = [errors.wape, errors.bias].map(fraction_cell);
            table.row([Cell::text(model), wape, bias, Cell::count(self.users(model))]);
        }
        table
    }
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let used: Vec<&str> =
            self.models.keys().map(String::as_str).filter(|model| self.users(model) > 0).collect();
        let mut summary = Summary::new("Backtest of demand models");
        summary
            .fact("Families", self.families.len())
            .fact("Weeks held out", self.weeks)
            .fact("Model", used.join(", "))
            .fact("WAPE", percent(self.errors.wape))
            .fact("Bias", percent(self.errors.bias))
            .fact("WAPE of expected demand", percent(self.expected.wape))
            .fact("Its bias", percent(self.expected.bias))
            .preview(&self.by_model());
        summary.remark("WAPE is the absolute error by brand and week, over the units sold. A negative bias is too low a forecast.");
        summary
            .remark("pooled and log-log forecast the median, which errs least. Orders use expected demand.");
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        let results = self.results();
        tables.add("models", by_family(&results)).add("forecasts", forecasts(&results, self.till.calendar()));
        tables.add("warnings", self.all_warnings.table());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        let mut bars = Bars::new("WAPE", ["wape"]);
        for (model, errors) in &self.models {
            bars.row(model, errors.wape);
        }
        page.heading("Models")
            .table(&self.by_model())
            .figure(&bars, "Error on the held-out weeks: shorter is better");
        page.heading("Families").table(tables.own("models"));
        for (place, (family, tested)) in self.results().into_iter().take(MOST_DRAWN).enumerate() {
            page.folded(&family.to_string(), place == 0, |page| {
                draw(page, family, tested, self.till.calendar())
            });
        }
    }
}

fn by_family(results: &[(&Family, &Tested)]) -> Table {
    let columns =
        ["model_used", "wape", "bias"].into_iter().chain(Model::ALL.iter().map(|model| model.name()));
    let mut table = FamilyTable::new(results[0].0, &columns.collect::<Vec<_>>());
    for (family, Tested { backtest, .. }) in results {
        let own = [backtest.accuracy.wape(), backtest.accuracy.bias()].into_iter();
        let figures = own.chain(backtest.trials.iter().map(|trial| trial.accuracy.wape()));
        table.row(family, [Cell::text(backtest.model.name())].into_iter().chain(figures.map(fraction_cell)));
    }
    table.table
}

fn forecasts(results: &[(&Family, &Tested)], calendar: Calendar) -> Table {
    let mut table = FamilyTable::new(
        results[0].0,
        &["week", "brand", "units", "forecast", "expected", "deviation", "stockout"],
    );
    for (family, tested) in results {
        let brands: Vec<&str> = family.brands().collect();
        for point in &tested.backtest.points {
            let names = [Cell::exact(calendar.label(point.week)), Cell::text(brands[point.brand])];
            let figures =
                [point.units, point.forecast, point.expected, point.deviation, f64::from(point.stockout)];
            table.row(family, names.into_iter().chain(figures.map(Cell::number)));
        }
    }
    table.table
}

fn draw(page: &mut Page, family: &Family, tested: &Tested, calendar: Calendar) {
    const BRANDS_DRAWN: usize = 3;
    let points = &tested.backtest.points;
    page.figure(&chart(points, calendar), "All brands together");
    let brands: Vec<&str> = family.brands().collect();
    let mut by_brand: Vec<&[Point]> = points.chunk_by(|a, b| a.brand == b.brand).collect();
    let sold = |points: &[Point]| points.iter().map(|point| point.units).sum::<f64>();
    by_brand.sort_by(|a, b| sold(b).total_cmp(&sold(a)));
    for points in by_brand.iter().take(BRANDS_DRAWN).filter(|_| brands.len() > 1) {
        page.figure(
            &chart(points, calendar),
            &format!("{}, one of the best sellers", brands[points[0].brand]),
        );
    }
    if let Some(model) = &tested.parameters {
        let mut table = Table::new(["Brand", "KT", "alpha", "So", "w"].map(Column::named));
        for (&brand, share) in brands.iter().zip(&model.shares) {
            let (at_parity, elasticity) = share.map(|share| (share.at_parity, share.elasticity)).unzip();
            table.row([
                Cell::text(brand),
                model.intercept.into(),
                model.slope.into(),
                at_parity.into(),
                elasticity.into(),
            ]);
        }
        page.table(&table);
    }
}

fn chart(points: &[Point], calendar: Calendar) -> Chart {
    const LABELS: usize = 7;
    let mut weeks: BTreeMap<i64, (f64, f64)> = BTreeMap::new();
    for point in points {
        let sums = weeks.entry(point.week).or_default();
        *sums = (sums.0 + point.units, sums.1 + point.forecast);
    }
    let labelled = weeks.keys().step_by(weeks.len().div_ceil(LABELS).max(1));
    let axis = Axis::linear("Week").ticks(labelled.map(|&week| (week as f64, calendar.label(week))));
    Chart::new(axis, Axis::linear("Units").including(0.0))
        .line("sold", weeks.iter().map(|(&week, sums)| (week as f64, sums.0)))
        .line("forecast", weeks.iter().map(|(&week, sums)| (week as f64, sums.1)))
}
