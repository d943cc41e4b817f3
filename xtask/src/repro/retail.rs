//! The two figures and the claims of Themido. No data were printed, so the families are generated.

use anyhow::{Context, Result};
use or_core::Control;
use or_core::numeric::minimise_between;
use rayon::prelude::*;
use report::{Axis, Chart, fixed};
use retail::generate::{self, Recipe};
use retail::{Comparison, Family, Model, Outcome, SimulationOptions};

use super::Paper;
use super::mean;
use super::sheet::{Entry, Sheet, Verdict};

pub const PAPER: Paper = Paper { name: "retail", authors: "Themido", subject: "Supermarket stock", sheets };

const DISCOUNTS: [f64; 4] = [0.05, 0.1, 0.2, 0.3];
/// The families drawn for each row of a table.
const FAMILIES: u64 = 4;

fn sheets() -> Result<Vec<Sheet>> {
    Ok(vec![weekly_sales()?, formula(), forward_curve()?, stock_costs()?, best_factor()?])
}

fn family(discount: f64, mean_gap: f64, noise: f64, seed: u64) -> Result<Family> {
    let mut recipe = Recipe::default();
    (recipe.discount, recipe.mean_gap, recipe.noise) = (discount, mean_gap, noise);
    Ok(generate::family("", &recipe, seed)?)
}

/// Five runs of five years under the paper's own sales model, with a week's lead time.
fn simulate(family: &Family, change: impl Fn(&mut SimulationOptions)) -> Result<Comparison> {
    let mut options = SimulationOptions::default();
    (options.order.forecast.model, options.order.lead_time, options.replications) =
        (Some(Model::Paper), 1, 5);
    change(&mut options);
    let comparison = retail::simulate(family, &options, &Control::default())?;
    comparison.policies.iter().chain(&comparison.forward).try_for_each(|outcome| outcome.ledger.verify())?;
    Ok(comparison)
}

fn weekly_sales() -> Result<Sheet> {
    let caption = "Two years of weekly sales of two generated families of five brands, with promotions of three \
        weeks about ten weeks apart.";
    let columns = ["Mean discount, %", "Least total", "Greatest total", "Brands whose best week is promoted"];
    let mut sheet = Sheet::new("Fig. 1", caption, Verdict::Recreated, &columns);
    let mut peaks_promoted = true;
    for (discount, seed) in [(0.15, 1), (0.3, 2)] {
        let family = family(discount, 10.0, 0.15, seed)?;
        let of_brand = |name: &str| family.sales().filter(|sale| sale.1 == name).collect::<Vec<_>>();
        let total =
            |week: i64| family.sales().filter(|sale| sale.0 == week).map(|sale| sale.2.units()).sum::<f64>();
        let totals: Vec<(f64, f64)> = family.weeks().iter().map(|&week| (week as f64, total(week))).collect();
        let peak = |name: &str| {
            of_brand(name).into_iter().map(|sale| sale.2).max_by(|a, b| a.units().total_cmp(&b.units()))
        };
        let promoted = family.brands().filter_map(peak).filter(|peak| peak.promoted() == Some(true)).count();
        peaks_promoted &= promoted == family.brands().len();
        let extreme =
            |pick: fn(f64, f64) -> f64| totals.iter().map(|total| total.1).reduce(pick).unwrap_or(0.0);
        sheet
            .row([100.0 * discount, extreme(f64::min), extreme(f64::max), promoted as f64].map(Entry::plain));
        let chart =
            Chart::new(Axis::linear("Week"), Axis::linear("Units").including(0.0)).line("family", totals);
        let chart = family.brands().take(2).fold(chart, |chart, name| {
            chart.line(name, of_brand(name).iter().map(|sale| (sale.0 as f64, sale.2.units())))
        });
        sheet.figure(
            &chart,
            &format!("The family with a mean discount of {}%, and two of its brands", 100.0 * discount),
        );
    }
    sheet.check(
        "As in the paper, a brand's peak comes while it is promoted.",
        peaks_promoted,
        "All ten were looked at.",
    );
    Ok(sheet)
}

fn formula() -> Sheet {
    let caption = "The weeks of stock to buy as a promotion ends: the printed formula / the most profitable \
        purchase, found by search.";
    let mut sheet = Sheet::new("Formula (1)", caption, Verdict::Reproduced, &["r", "p2 / p1", "Weeks"]);
    for (rate, rise) in [(0.005, 1.0), (0.005, 1.05), (0.005, 1.1), (0.01, 1.1), (0.01, 1.25), (0.02, 1.25)] {
        let printed = (2.0 + rate) / (2.0 * rate) * rise - (rate + 1.0) / rate;
        let gain =
            |weeks: f64| weeks * rise * (1.0 + rate / 2.0) - weeks - rate * (weeks + weeks * weeks / 2.0);
        let best = minimise_between(|weeks| -gain(weeks), 0.0, 200.0).0;
        let is_ours = (retail::weeks_to_buy(rate, 1.0, rise) - best).abs() < 1e-4;
        let entry =
            Entry::judged(&fixed(printed, 3), fixed(best, 3), is_ours && (printed - best).abs() < 1e-4)
                .or_erratum(|| {
                    (is_ours && printed < 0.0)
                        .then(|| "With no discount the formula buys a negative amount.".into())
                });
        sheet.row([Entry::plain(rate), Entry::plain(rise), entry]);
    }
    sheet
}

fn forward_curve() -> Result<Sheet> {
    let caption = "Weekly gross profit of a generated family as FP goes from 0 to 1. Discounts average 15%, \
        promotions are about ten weeks apart, and holding costs 0.5% a week.";
    let mut sheet =
        Sheet::new("Fig. 2", caption, Verdict::Recreated, &["FP", "Mean stock", "Holding cost", "Profit"]);
    let comparison = simulate(&family(0.15, 10.0, 0.15, 1)?, |options| options.replications = 20)?;
    for Outcome { forward_factor, ledger, .. } in &comparison.forward {
        let figures =
            [fixed(ledger.mean_stock(), 0), fixed(ledger.holding_cost(), 2), fixed(ledger.profit(), 2)];
        sheet.row([forward_factor.to_string()].into_iter().chain(figures).map(Entry::plain));
    }
    let curve = |title: &str, x: fn(&Outcome) -> f64| {
        let points = || comparison.forward.iter().map(move |outcome| (x(outcome), outcome.ledger.profit()));
        Chart::new(Axis::linear(title), Axis::linear("Profit a week"))
            .line("profit", points())
            .points("FP tried", points())
    };
    sheet.figure(
        &curve("Mean stock, in units", |outcome| outcome.ledger.mean_stock()),
        "Profit against stock, as the paper drew it",
    );
    sheet.figure(&curve("FP", |outcome| outcome.forward_factor), "Profit against FP");
    let captured = captured(&comparison)?;
    let evidence = format!("FP = 0.3 earns {:.0}% of the most that forward buying adds.", 100.0 * captured);
    sheet.claim("Profit rises quickly with the first stock bought forward.", captured > 0.5, evidence);
    Ok(sheet)
}

/// The share of the greatest gain from forward buying that FP = 0.3 earns.
fn captured(comparison: &Comparison) -> Result<f64> {
    let profit = |factor: f64| {
        let outcome = comparison.forward.iter().find(|outcome| outcome.forward_factor == factor);
        outcome.map(|outcome| outcome.ledger.profit()).context("that FP was not tried")
    };
    let best = comparison.best_forward().context("no FP was tried")?.ledger.profit();
    Ok((profit(0.3)? - profit(0.0)?) / (best - profit(0.0)?))
}

fn stock_costs() -> Result<Sheet> {
    let caption = "The fall in holding and shortage cost from one level to the other policies. Each row has four \
        generated families of five brands, with promotions about ten weeks apart. The safety factor is 2, the lead time \
        a week and holding 0.5% a week. Half of the customers who find their brand out take another.";
    let columns = [
        "Mean discount, %",
        "Noise, %",
        "Variability",
        "Fall with two levels, %",
        "With a variable level, %",
        "Over 50%",
    ];
    let mut sheet = Sheet::new("Section 4.1", caption, Verdict::Recreated, &columns);
    let mut all = Vec::new();
    for (discount, noise) in
        DISCOUNTS.into_iter().flat_map(|discount| [0.1, 0.25, 0.5].map(|noise| (discount, noise)))
    {
        let falls = |seed: u64| {
            let comparison =
                simulate(&family(discount, 10.0, noise, seed)?, |options| options.forward_factors.clear())?;
            let cost = |policy: usize| comparison.policies[policy].ledger.stock_cost();
            Ok([comparison.variability, 100.0 * (1.0 - cost(1) / cost(0)), 100.0 * (1.0 - cost(2) / cost(0))])
        };
        let rows: Vec<[f64; 3]> = (0..FAMILIES).into_par_iter().map(falls).collect::<Result<_>>()?;
        let column = |index: usize, decimals: usize| fixed(mean(&rows, |row| row[index]), decimals);
        let over = format!("{} of {FAMILIES}", rows.iter().filter(|row| row[2] > 50.0).count());
        let cells = [
            fixed(100.0 * discount, 0),
            fixed(100.0 * noise, 0),
            column(0, 2),
            column(1, 0),
            column(2, 0),
            over,
        ];
        sheet.row(cells.map(Entry::plain));
        all.extend(rows.into_iter().map(|[variability, _, fall]| (noise, variability, fall)));
    }
    let tally = |noisy: bool| {
        let variable = || all.iter().filter(|family| family.1 > 0.5 && (family.0 > 0.25) == noisy);
        (variable().filter(|family| family.2 > 50.0).count(), variable().count())
    };
    let (calm, noisy) = (tally(false), tally(true));
    let evidence = format!(
        "It is so for {} of the {} such families with noise up to 25%, and {} of the {} with noise of 50%. The index \
         counts noise too, which no forecast removes.",
        calm.0, calm.1, noisy.0, noisy.1
    );
    sheet.note(&format!(
        "The paper reports a fall of over 50% where variability exceeds 0.5, for the store that it studied and for no \
         other, so generated families can neither confirm nor refute it. {evidence}"
    ));
    let chart = Chart::new(Axis::linear("Variability"), Axis::linear("Fall in stock costs, %"));
    let chart = [0.1, 0.25, 0.5].into_iter().fold(chart, |chart, noise| {
        let families = all.iter().filter(|family| family.0 == noise);
        chart.points(format!("noise {}%", 100.0 * noise), families.map(|family| (family.1, family.2)))
    });
    sheet.figure(&chart, "The variable level against one level, for each family");
    Ok(sheet)
}

fn best_factor() -> Result<Sheet> {
    let caption = "The FP with the most profit; where the curve is flat, the least such. Each row has four generated \
        families of five brands with 15% noise.";
    let columns = [
        "Mean discount, %",
        "Weeks between promotions",
        "Holding, % a week",
        "Best FP",
        "Gain earned by FP = 0.3, %",
    ];
    let mut sheet = Sheet::new("Section 4.2", caption, Verdict::Recreated, &columns);
    let mut all = Vec::new();
    let markets = DISCOUNTS.into_iter().flat_map(|discount| [6.0, 16.0].map(|gap| (discount, gap)));
    for (discount, gap, rate) in
        markets.flat_map(|(discount, gap)| [0.005, 0.015].map(|rate| (discount, gap, rate)))
    {
        let peak = |seed: u64| {
            let comparison =
                simulate(&family(discount, gap, 0.15, seed)?, |options| options.order.holding_rate = rate)?;
            Ok((comparison.best_forward().context("no FP was tried")?.forward_factor, captured(&comparison)?))
        };
        let peaks: Vec<(f64, f64)> = (0..FAMILIES).into_par_iter().map(peak).collect::<Result<_>>()?;
        let factors = peaks.iter().map(|peak| peak.0.to_string()).collect::<Vec<_>>().join(", ");
        let earned = fixed(100.0 * mean(&peaks, |peak| peak.1), 0);
        sheet.row(
            [fixed(100.0 * discount, 0), gap.to_string(), fixed(100.0 * rate, 1), factors, earned]
                .map(Entry::plain),
        );
        let is_long = retail::weeks_to_buy(rate, 1.0 - discount, 1.0) > 3.0 * gap;
        all.extend(peaks.into_iter().map(|(factor, earned)| (is_long, factor, earned)));
    }
    let near = all.iter().filter(|family| (0.2..=0.4).contains(&family.1)).count();
    let earned = |long: bool| 100.0 * mean(all.iter().filter(|family| family.0 == long), |family| family.2);
    let evidence = format!(
        "The peak lies from 0.2 to 0.4 for {near} of {} families. Where formula (1) asks for over three times the mean \
         gap between promotions, FP = 0.3 earns {:.0}% of the possible gain; elsewhere {:.0}%.",
        all.len(),
        earned(true),
        earned(false)
    );
    sheet.note(&format!(
        "The paper saw a peak at FP = 0.25 to 0.3 in three families, and asks for more trials before it is extended to \
         others. These are such trials, and test no claim of its own. {evidence}"
    ));
    Ok(sheet)
}
