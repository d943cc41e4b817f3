//! `optimo retail backtest`.

use std::collections::BTreeMap;
use std::process::ExitCode;

use anyhow::Result;
use rayon::prelude::*;
use report::{Axis, Bars, Cell, Chart, Column, Page, Table};
use retail::{Accuracy, Backtest, Calendar, Family, Model, Point, SalesModel};
use serde_json::{Map, Value, json};

use super::flags::History;
use super::{FamilyTable, MOST_DRAWN, fraction_cell, percent};
use crate::answer::{Answer, Output};
use crate::search::{Threads, timed};

/// Compare the demand models on the latest weeks, which none of them is fitted to
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example retail > sales.csv\n  optimo retail backtest sales.csv --weeks 13 --out backtest"
)]
pub struct Args {
    #[command(flatten)]
    history: History,
    /// How many of the latest weeks to hold out
    #[arg(long, value_name = "N", default_value_t = 13)]
    weeks: usize,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    output: Output,
}

struct Tested {
    backtest: Backtest,
    /// If the paper's model is the one used.
    parameters: Option<SalesModel>,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let (till, mut warnings) = self.history.read(&self.history.reading.options()?)?;
        let options = self.history.options();
        let test = |family: &Family| {
            let backtest = retail::backtest(family, self.weeks, &options)?;
            let parameters =
                (backtest.model == Model::Paper).then(|| SalesModel::fit(family, self.weeks, &options));
            Ok(Tested { backtest, parameters: parameters.transpose()? })
        };
        let (results, seconds) = timed(|| till.families().par_iter().map(test).collect());
        let results = warnings.sift(till.families(), results)?;
        results.iter().for_each(|(family, tested)| warnings.about(family, &tested.backtest.warnings));

        let backtests = || results.iter().map(|(_, tested)| &tested.backtest);
        let accuracy: Accuracy = backtests().map(|backtest| backtest.accuracy).sum();
        let expected: Accuracy = backtests().map(|backtest| backtest.expected).sum();
        let mut table = Table::new(["model", "wape", "bias", "families_using"]).headed("wape", "WAPE");
        let (mut models, mut bars, mut used) = (Map::new(), Bars::new("WAPE", ["wape"]), Vec::new());
        for (trial, &model) in Model::ALL.iter().enumerate() {
            let accuracy: Accuracy = backtests().map(|backtest| backtest.trials[trial].accuracy).sum();
            let users = backtests().filter(|backtest| backtest.model == model).count();
            let (wape, bias) = (accuracy.wape(), accuracy.bias());
            table.row([
                Cell::text(model.name()),
                fraction_cell(wape),
                fraction_cell(bias),
                Cell::count(users),
            ]);
            models.insert(model.to_string(), json!({ "wape": wape, "bias": bias }));
            bars.row(model.name(), wape);
            used.extend((users > 0).then_some(model.name()));
        }
        let mut answer = Answer::new("Backtest of demand models", seconds);
        answer
            .fact("Families", results.len())
            .fact("Weeks held out", self.weeks)
            .fact("Model", used.join(", "));
        answer.fact("WAPE", percent(accuracy.wape())).fact("Bias", percent(accuracy.bias())).preview(&table);
        answer
            .fact("WAPE of expected demand", percent(expected.wape()))
            .fact("Its bias", percent(expected.bias()));
        answer.key("expected", json!({ "wape": expected.wape(), "bias": expected.bias() }));
        answer.remark("WAPE is the absolute error by brand and week, over the units sold. A negative bias is too low a forecast.");
        answer
            .remark("pooled and log-log forecast the median, which errs least. Orders use expected demand.");
        answer.key("wape", accuracy.wape()).key("bias", accuracy.bias()).key("models", models);
        answer.key(
            "families",
            results.iter().map(|(family, tested)| to_json(family, tested)).collect::<Vec<_>>(),
        );
        warnings.add_to(&mut answer);
        self.output.deliver(answer, |page, files| {
            let by_family = by_family(&results);
            page.heading("Models")
                .table(&table)
                .figure(&bars, "Error on the held-out weeks: shorter is better");
            page.heading("Families").table(&by_family);
            for (place, (family, tested)) in results.iter().take(MOST_DRAWN).enumerate() {
                page.folded(&family.to_string(), place == 0, |page| {
                    draw(page, family, tested, till.calendar())
                });
            }
            files.csv("models.csv", &by_family).csv("forecasts.csv", &forecasts(&results, till.calendar()));
            warnings.write(files);
            Ok(())
        })
    }
}

fn to_json(family: &Family, Tested { backtest, parameters }: &Tested) -> Value {
    let mut value = json!({
        "store": family.store(), "family": family.name(), "model": backtest.model.name(),
        "wape": backtest.accuracy.wape(), "bias": backtest.accuracy.bias(),
    });
    if let Some(model) = parameters {
        let shares = family.brands().zip(&model.shares).map(|(brand, share)| {
            (
                brand.to_owned(),
                json!(share.map(|share| json!({ "So": share.at_parity, "w": share.elasticity }))),
            )
        });
        value["parameters"] =
            json!({ "KT": model.intercept, "alpha": model.slope, "brands": Map::from_iter(shares) });
    }
    value
}

fn by_family(results: &[(&Family, Tested)]) -> Table {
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

fn forecasts(results: &[(&Family, Tested)], calendar: Calendar) -> Table {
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
