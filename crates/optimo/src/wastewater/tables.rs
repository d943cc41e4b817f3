//! The tables of a plant, for the summary, the page and the CSV files.

use report::{Cell, Column, Table, Tone, fixed, significant};
use wastewater::sensitivity::{Case, Factor};
use wastewater::{Decisions, Design, Solution};

/// Keys and headings.
const DECISIONS: [(&str, &str); 6] = [
    ("overflow_rate", "Overflow (m/h)"),
    ("sludge_age", "Sludge age (d)"),
    ("mlvss", "MLVSS (g/m3)"),
    ("underflow_solids", "Underflow (g/m3)"),
    ("residence", "Thickening (d)"),
    ("solids_rise", "Digester rise (g/m3)"),
];

/// The columns that describe a design.
fn design_columns() -> impl Iterator<Item = Column> {
    let costs = [("cost", "Cost"), ("percent_more", "More (%)")];
    costs.into_iter().chain(DECISIONS).map(|(key, heading)| Column::new(key, heading))
}

fn decision_cells(decisions: &Decisions) -> [Cell; 6] {
    let Decisions { overflow_rate, sludge_age, mlvss, underflow_solids, residence, solids_rise, .. } =
        *decisions;
    [
        overflow_rate.into(),
        sludge_age.into(),
        mlvss.into(),
        underflow_solids.into(),
        residence.into(),
        solids_rise.into(),
    ]
}

fn money(amount: f64) -> Cell {
    Cell::fixed(amount, 0)
}

/// By how many percent `design` costs more than `base`.
pub fn excess(design: &Design, base: &Design) -> f64 {
    if design.cost == base.cost { 0.0 } else { 100.0 * (design.cost / base.cost - 1.0) }
}

/// The investment and the yearly operation of the whole plant.
pub fn totals(design: &Design) -> (f64, f64) {
    let costs = || design.parts.iter().map(|part| part.cost);
    (costs().map(|cost| cost.investment).sum(), costs().map(|cost| cost.operation).sum())
}

pub fn unit_summary(design: &Design) -> Table {
    let mut table = Table::new(["unit", "size", "investment", "yearly operation", "present cost"]);
    for part in &design.parts {
        let costs = [part.cost.investment, part.cost.operation, part.cost.present].map(money);
        table.row(
            [Cell::text(part.unit.to_string()), Cell::text(part.sizes.to_string())].into_iter().chain(costs),
        );
    }
    let (investment, operation) = totals(design);
    table.row([
        Cell::text("Total"),
        Cell::default(),
        money(investment),
        money(operation),
        money(design.cost),
    ]);
    table
}

pub fn units(design: Option<&Design>) -> Table {
    let sizes = ["area_m2", "volume_m3", "air_m3_min", "flow_m3_h", "energy_kwh_year"];
    let mut table =
        Table::new(["unit"].into_iter().chain(sizes).chain(["investment", "operation", "present_cost"]));
    for part in design.iter().flat_map(|design| &design.parts) {
        let (sizes, cost) = (part.sizes, part.cost);
        let sizes = [sizes.area, sizes.volume, sizes.air, sizes.flow, sizes.energy].map(Cell::from);
        let costs = [cost.investment, cost.operation, cost.present].map(money);
        table.row([Cell::text(part.unit.to_string())].into_iter().chain(sizes).chain(costs));
    }
    table
}

pub fn balance(design: Option<&Design>) -> Table {
    let mut table = Table::new(["stream", "direction", "solids_kg_d"]).headed("solids_kg_d", "Solids (kg/d)");
    let Some(Design { balance, .. }) = design else { return table };
    for (stream, direction, solids) in [
        ("Raw sewage", "in", balance.influent),
        ("Biomass grown", "in", balance.grown),
        ("Primary sludge", "within", balance.primary_sludge),
        ("Waste activated sludge", "within", balance.waste_sludge),
        ("Degraded in the aeration tank", "out", balance.degraded),
        ("Effluent", "out", balance.effluent),
        ("Destroyed in the digester", "out", balance.destroyed),
        ("To the drying beds", "out", balance.dried),
    ] {
        table.row([Cell::text(stream), Cell::text(direction), Cell::fixed(solids, 1)]);
    }
    table
}

pub fn process(design: &Design) -> Table {
    let (process, mut table) = (&design.process, Table::new(["figure", "value", "unit"]));
    for (figure, value, unit) in [
        ("BOD into the aeration tank", process.settled_bod, "g/m3"),
        ("Sludge age", process.sludge_age, "d"),
        ("Retention in the aeration tank", process.retention, "h"),
        ("MLSS", process.mlss, "g/m3"),
        ("Food to mass", process.food_to_mass, "1/d"),
        ("Nitrogen oxidised", process.nitrified, "g/m3"),
        ("Oxygen demand", process.oxygen, "kg/h"),
        ("Standard oxygen transfer", process.standard_oxygen, "kg/h"),
        ("Blower power, with the digester", process.blower_power, "kW"),
        ("Recycle ratio", process.recycle_ratio, ""),
        ("Thickened sludge", process.thickened_solids, "g/m3"),
        ("Sludge age in the digester", process.digester_age, "d"),
        ("Digested sludge", process.digested_solids, "g/m3"),
    ] {
        let decimals = significant(value, 3).split_once('.').map_or(0, |(_, fraction)| fraction.len());
        table.row([Cell::text(figure), Cell::fixed(value, decimals), Cell::text(unit)]);
    }
    table
}

pub fn designs(designs: &[Design]) -> Table {
    let mut table = Table::new(["rank".into()].into_iter().chain(design_columns()));
    for (design, rank) in designs.iter().zip(1..) {
        let costs = [Cell::count(rank), money(design.cost), Cell::fixed(excess(design, &designs[0]), 2)];
        table.row(costs.into_iter().chain(decision_cells(&design.decisions)));
    }
    table
}

pub fn rejections(solution: &Solution) -> Table {
    let mut table = Table::new(["designs", "the limit, and the design that comes nearest to it"]);
    for rejection in solution.rejections() {
        table.row([Cell::fixed(rejection.designs as f64, 0), Cell::text(rejection.nearest.to_string())]);
    }
    table
}

/// A case's change as people say it: in degrees for the temperature, and otherwise in percent.
pub fn change(case: &Case) -> (f64, &'static str) {
    if case.factor == Factor::Temperature { (case.change, "°C") } else { (100.0 * case.change, "%") }
}

/// Decisions that differ from those of `base` stand out.
pub fn sensitivity(base: Option<&Design>, cases: &[Case]) -> Table {
    let lead = ["factor", "change", "in"].map(Column::from);
    let mut table = Table::new(lead.into_iter().chain(design_columns()).chain(["note".into()]));
    let Some(base) = base else { return table };
    for case in cases {
        let (amount, unit) = change(case);
        let mut cells = vec![Cell::text(case.factor.to_string()), amount.into(), Cell::text(unit)];
        match &case.best {
            Ok(best) => {
                cells.extend([money(best.cost), Cell::fixed(excess(best, base), 2)]);
                let pairs = decision_cells(&best.decisions).into_iter().zip(decision_cells(&base.decisions));
                cells.extend(
                    pairs.map(|(cell, before)| if cell == before { cell } else { cell.tone(Tone::Warning) }),
                );
            }
            Err(reason) => {
                cells.extend(design_columns().map(|_| Cell::default()));
                cells.push(Cell::text(reason).tone(Tone::Bad));
            }
        }
        table.row(cells);
    }
    table
}

/// One row a factor, with its two extreme changes.
pub fn sensitivity_summary(base: &Design, cases: &[Case]) -> Table {
    let mut table = Table::new(["sensitivity to", "from", "cost", "to", "cost", "design"]);
    for cases in cases.chunk_by(|a, b| a.factor == b.factor) {
        let ends = [&cases[0], &cases[cases.len() - 1]].into_iter().flat_map(|case| {
            let (amount, unit) = change(case);
            let cost = case.best.as_ref().map(|best| format!("{}%", signed(fixed(excess(best, base), 1))));
            [
                format!("{}{unit}", signed(significant(amount, 4))),
                cost.unwrap_or_else(|_| "no design".to_owned()),
            ]
            .map(Cell::exact)
        });
        let holds =
            cases.iter().all(|case| case.best.as_ref().is_ok_and(|best| best.decisions == base.decisions));
        let design = Cell::text(if holds { "the same" } else { "changes" });
        table.row([Cell::text(cases[0].factor.to_string())].into_iter().chain(ends).chain([design]));
    }
    table
}

fn signed(digits: String) -> String {
    if digits.starts_with('-') { digits } else { format!("+{digits}") }
}
