//! The report of a plant.

use report::{Axis, Bars, Chart, Page, fixed, significant};
use wastewater::sensitivity::{Case, Factor};
use wastewater::{Design, Plant, Solution};

use super::flow_sheet::FlowSheet;
use super::tables;

pub fn draw(page: &mut Page, plant: &Plant, solution: &Solution, cases: &[Case]) {
    let Some(best) = solution.best() else { return };
    page.heading("Flow sheet")
        .figure(&FlowSheet { plant, design: best }, "Sizes, and solids in the sludge line");
    page.table(&tables::process(best));

    let economics = &plant.model().economics;
    page.heading("Costs by unit").text(&format!(
        "In {}. Operation is discounted at {}% over {} years, a factor of {}.",
        economics.currency,
        significant(100.0 * economics.discount_rate, 4),
        economics.years,
        fixed(economics.annuity_factor(), 4)
    ));
    let mut bars = Bars::new(format!("Present cost, {}", economics.currency), ["Investment", "Operation"]);
    for part in &best.parts {
        bars.row(part.unit.to_string(), [part.cost.investment, part.cost.present - part.cost.investment]);
    }
    page.table(&tables::unit_summary(best)).figure(&bars, "Present cost of each unit");

    let entering = best.balance.influent + best.balance.grown;
    page.heading("Mass balance").table(&tables::balance(Some(best))).text(&format!(
        "{} kg/d of solids come in, and {} go out. Liquors that return from the sludge line are ignored.",
        fixed(entering, 1),
        fixed(entering - best.balance.residual(), 1)
    ));

    page.heading("The cheapest designs")
        .text("A design with no overflow rate has no primary settler.")
        .table(&tables::designs(solution.designs()));
    if !solution.rejections().is_empty() {
        page.subheading("Designs ruled out").table(&tables::rejections(solution));
    }
    if !cases.is_empty() {
        sensitivity(page, best, cases);
    }
}

fn sensitivity(page: &mut Page, base: &Design, cases: &[Case]) {
    let chart = |across: &str| Chart::new(Axis::linear(across), Axis::linear("Change in the least cost, %"));
    let (mut relative, mut thermal) = (chart("Change in the input, %"), chart("Change in temperature, °C"));
    for cases in cases.chunk_by(|a, b| a.factor == b.factor) {
        let point =
            |case: &Case| Some((tables::change(case).0, tables::excess(case.best.as_ref().ok()?, base)));
        let mut points: Vec<(f64, f64)> = cases.iter().filter_map(point).chain([(0.0, 0.0)]).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        match cases[0].factor {
            factor @ Factor::Temperature => thermal = thermal.line(factor.to_string(), points),
            factor => relative = relative.line(factor.to_string(), points),
        }
    }
    page.heading("Sensitivity")
        .text(
            "The plant is designed afresh for each change. Flow changes at the same concentrations, and load at \
             the same flow. Shaded decisions differ from those of the cheapest design.",
        )
        .figure(&relative, "Flow, load and prices")
        .figure(&thermal, "Temperature")
        .table(&tables::sensitivity(Some(base), cases));
}
