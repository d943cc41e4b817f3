//! The figures of one model: as headline facts and tables.

use report::{Cell, Table, fixed, significant};
use sim::stats::Estimate;
use sim::{Kind, Measure, NodeRecord, PoolRecord, Results};

use super::interval::Interval;
use crate::{ByName, Summary};

type Figure<Record> = (&'static str, fn(&Record) -> Option<f64>);

const NODE_FIGURES: [Figure<NodeRecord>; 10] = [
    ("items", |node| Some(node.items as f64)),
    ("units", |node| (node.kind != Kind::Sink).then_some(node.units)),
    ("utilisation", |node| node.utilisation),
    ("blocked", |node| node.blocked),
    ("wait", |node| node.wait),
    ("queue_mean", |node| has_queue(node.kind).then_some(node.queue.mean)),
    ("queue_sd", |node| has_queue(node.kind).then_some(node.queue.deviation)),
    ("queue_max", |node| has_queue(node.kind).then_some(node.queue.max)),
    ("lost", |node| has_queue(node.kind).then_some(node.lost as f64)),
    ("load", |node| node.load),
];

const POOL_FIGURES: [Figure<PoolRecord>; 4] = [
    ("size", |pool| Some(pool.size.into())),
    ("in_use_mean", |pool| Some(pool.in_use.mean)),
    ("in_use_max", |pool| Some(pool.in_use.max)),
    ("empty", |pool| Some(pool.empty)),
];

const HEADINGS: [(&str, &str); 5] = [
    ("queue_mean", "Mean queue"),
    ("queue_sd", "Its deviation"),
    ("queue_max", "Longest queue"),
    ("in_use_mean", "Mean in use"),
    ("in_use_max", "Most in use"),
];

pub const QUANTILES: [f64; 4] = [0.5, 0.9, 0.95, 0.99];

pub fn has_queue(kind: Kind) -> bool {
    matches!(kind, Kind::Station | Kind::Carrier)
}

/// The mean and the half-width, to the place of the half-width's second digit.
pub fn interval(estimate: Estimate) -> String {
    match estimate.half_width().filter(|&half| half > 1e-9 * estimate.mean().abs()) {
        Some(half) if half >= 1e-7 => {
            let decimals = (1.0 - half.log10().floor()).max(0.0) as usize;
            format!("{} ± {}", fixed(estimate.mean(), decimals), fixed(half, decimals))
        }
        Some(half) => format!("{} ± {}", significant(estimate.mean(), 5), significant(half, 2)),
        None => significant(estimate.mean(), 5),
    }
}

/// The same for a table, where it must not break across lines.
pub fn interval_cell(estimate: Estimate) -> Cell {
    Cell::exact(interval(estimate).replace(' ', "\u{a0}"))
}

/// The cells `mean`, `low` and `high`.
pub fn interval_cells(estimate: Option<Estimate>) -> [Cell; 3] {
    estimate
        .map_or([None; 3], |estimate| [Some(estimate.mean()), estimate.low(), estimate.high()])
        .map(Cell::from)
}

/// A number shown to about three digits.
pub fn brief(value: f64) -> Cell {
    let decimals = if value == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    if decimals > 6.0 {
        Cell::number(value)
    } else {
        Cell::fixed(value, if value.fract() == 0.0 { 0 } else { decimals.max(0.0) as usize })
    }
}

/// The estimate of each figure, for each node or for each pool.
pub struct Breakdown {
    what: &'static str,
    figures: Vec<&'static str>,
    rows: Vec<(String, Vec<Option<Estimate>>)>,
}

impl Breakdown {
    pub fn of_nodes(results: &Results) -> Self {
        let row = |(at, (name, _)): (usize, (&str, Kind))| {
            (name.to_owned(), NODE_FIGURES.map(|(_, of)| results.estimate(|run| of(&run.nodes[at]))).to_vec())
        };
        let rows = results.model().nodes().enumerate().map(row).collect();
        Self { what: "node", figures: NODE_FIGURES.map(|figure| figure.0).to_vec(), rows }
    }

    pub fn of_pools(results: &Results) -> Self {
        let row = |(at, pool): (usize, &PoolRecord)| {
            (
                pool.name.to_string(),
                POOL_FIGURES.map(|(_, of)| results.estimate(|run| of(&run.pools[at]))).to_vec(),
            )
        };
        let rows = results.replications()[0].pools.iter().enumerate().map(row).collect();
        Self { what: "pool", figures: POOL_FIGURES.map(|figure| figure.0).to_vec(), rows }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The mean of one figure in row `at`.
    pub fn mean(&self, at: usize, figure: &str) -> Option<f64> {
        Some(self.rows[at].1[self.figures.iter().position(|&name| name == figure)?]?.mean())
    }

    /// One row an element, without the figures that are nothing throughout.
    pub fn table(&self, cell: impl Fn(Estimate) -> Cell) -> Table {
        let is_used =
            |&at: &usize| self.rows.iter().any(|row| row.1[at].is_some_and(|value| value.mean() != 0.0));
        let used: Vec<usize> = (0..self.figures.len()).filter(is_used).collect();
        let mut table = Table::new([self.what].into_iter().chain(used.iter().map(|&at| self.figures[at])));
        for (name, estimates) in &self.rows {
            table.row(
                [Cell::text(name)].into_iter().chain(used.iter().map(|&at| estimates[at].map(&cell).into())),
            );
        }
        HEADINGS.iter().fold(table, |table, &(key, heading)| table.headed(key, heading))
    }

    /// One row a figure, with its interval.
    pub fn long_table(&self) -> Table {
        let mut table = Table::new([self.what, "figure", "mean", "low", "high"]);
        for (name, estimates) in &self.rows {
            for (figure, estimate) in self.present(estimates) {
                table.row(
                    [Cell::text(name), Cell::text(figure)].into_iter().chain(interval_cells(Some(estimate))),
                );
            }
        }
        table
    }

    fn present(&self, estimates: &[Option<Estimate>]) -> impl Iterator<Item = (&'static str, Estimate)> {
        self.figures.iter().zip(estimates).filter_map(|(&figure, &estimate)| Some((figure, estimate?)))
    }

    pub fn by_name(&self) -> ByName<ByName<Interval>> {
        let entry = |(figure, estimate): (&str, Estimate)| (figure.to_owned(), Interval::of(Some(estimate)));
        self.rows.iter().map(|(name, row)| (name.clone(), self.present(row).map(entry).collect())).collect()
    }
}

pub fn summarise(results: &Results, unit: Option<&str>, summary: &mut Summary) {
    let (nodes, pools) = (Breakdown::of_nodes(results), Breakdown::of_pools(results));
    add_facts(results, unit, summary);
    for breakdown in [nodes, pools].iter().filter(|breakdown| !breakdown.is_empty()) {
        summary.preview(&breakdown.table(|estimate| brief(estimate.mean())));
    }
    let level = significant(100.0 * results.confidence(), 6);
    if results.replications().len() > 1 {
        summary
            .remark(format!("Figures are means of the replications, ± their {level}% confidence intervals."));
    } else if results.measure(Measure::TimeInSystem).is_some_and(|time| time.half_width().is_some()) {
        summary.remark(format!(
            "With one replication, the {level}% interval is by batch means and assumes a steady state."
        ));
    }
}

fn add_facts(results: &Results, unit: Option<&str>, summary: &mut Summary) {
    let (time, rate) = unit.map(|unit| (format!(" {unit}"), format!(" / {unit}"))).unwrap_or_default();
    summary.fact("Replications", fixed(results.replications().len() as f64, 0));
    let facts = [
        ("Completed in each", Measure::Completed, ""),
        ("Lost", Measure::Lost, ""),
        ("Finish time", Measure::FinishTime, &time),
        ("Throughput", Measure::Throughput, &rate),
        ("Cost", Measure::Cost, &rate),
        ("Items in system", Measure::InSystem, ""),
        ("Time in system", Measure::TimeInSystem, &time),
    ];
    for (label, measure, unit) in facts {
        let is_told =
            |value: &Estimate| value.mean() != 0.0 || !matches!(measure, Measure::Lost | Measure::Cost);
        if let Some(estimate) = results.measure(measure).filter(is_told) {
            summary.fact(label, interval(estimate) + unit);
        }
    }
    if let Some(point) = results.times_in_system().quantile(0.95) {
        summary.fact("95% of items within", significant(point, 3) + &time);
    }
    if let Some((name, busy)) = results.bottleneck() {
        summary.fact("Bottleneck", format!("{name}, at {:.0}% of capacity", 100.0 * busy.mean()));
    }
}
