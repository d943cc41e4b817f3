//! The report and the tables of one model.

use report::{Axis, Bars, Cell, Chart, Page, Table};
use sim::{Measure, Results};

use super::figures::{Breakdown, QUANTILES, brief, has_queue, interval_cell};
use super::network::Network;
use crate::Tables;

pub fn tabulate(results: &Results, tables: &mut Tables) {
    let (nodes, pools) = (Breakdown::of_nodes(results), Breakdown::of_pools(results));
    if !pools.is_empty() {
        tables.add("pools", pools.long_table());
    }
    tables.add("queues", queue_table(results, &nodes));
    tables.add("nodes", nodes.long_table()).add("replications", replications(results));
}

pub fn draw(results: &Results, unit: Option<&str>, page: &mut Page) {
    let (nodes, pools) = (Breakdown::of_nodes(results), Breakdown::of_pools(results));

    let in_unit = |title: &str| unit.map_or(title.to_owned(), |unit| format!("{title} ({unit})"));

    page.heading("Network");
    match Network::new(results, &nodes) {
        Some(network) => page.figure(&network, "The way of the items. The bottleneck is red"),
        None => page.text("The network is too large to draw."),
    };
    page.table(&nodes.table(interval_cell).headed("wait", in_unit("Wait"))).text(
        "Units are servers or carriers. Utilisation and blocked are shares of their time, and load is the items on a trip. \
        A carrier with empty places has capacity to spare, so it can be busier than the bottleneck. \
        Each figure is measured in every replication and then averaged, the longest queue too.",
    );
    if let Some(bars) = use_of_time(results, &nodes) {
        page.figure(&bars, "How the busiest stations and carriers spend their time");
    }
    if !pools.is_empty() {
        page.heading("Pools").table(&pools.table(interval_cell));
        page.text("Empty is the share of the time in which no unit was free.");
    }
    queues(results, &nodes, &in_unit("Time"), page);
    times(results, &in_unit("Time in system"), page);
}

/// The stations and carriers, by falling `figure`.
fn leading<'a>(results: &'a Results, nodes: &Breakdown, figure: &str) -> Vec<(usize, &'a str, f64)> {
    let queues = results.model().nodes().enumerate().filter(|(_, (_, kind))| has_queue(*kind));
    let mut leading: Vec<_> =
        queues.filter_map(|(at, (name, _))| Some((at, name, nodes.mean(at, figure)?))).collect();
    leading.sort_by(|a, b| b.2.total_cmp(&a.2));
    leading
}

fn use_of_time(results: &Results, nodes: &Breakdown) -> Option<Bars> {
    const MOST_BARS: usize = 20;
    let busiest = leading(results, nodes, "utilisation");
    let mut bars = Bars::new("Per cent", ["Busy", "Blocked", "Idle"]);
    for &(at, name, busy) in busiest.iter().take(MOST_BARS) {
        let blocked = nodes.mean(at, "blocked").unwrap_or(0.0);
        bars.row(name, [busy, blocked, (1.0 - busy - blocked).max(0.0)].map(|share| 100.0 * share));
    }
    (!busiest.is_empty()).then_some(bars)
}

/// The name and the points of each of the `most` longest queues.
fn longest_queues<'a>(
    results: &'a Results,
    nodes: &Breakdown,
    most: usize,
) -> Vec<(&'a str, Vec<(f64, f64)>)> {
    let longest = leading(results, nodes, "queue_mean").into_iter().take(most);
    longest.map(|(_, name, _)| (name, results.queue_over_time(name).unwrap_or_default())).collect()
}

fn queue_table(results: &Results, nodes: &Breakdown) -> Table {
    const MOST_TABLED: usize = 100;
    let mut table = Table::new(["node", "time", "queue"]);
    for (name, points) in longest_queues(results, nodes, MOST_TABLED) {
        for (time, length) in points {
            table.row([Cell::text(name), time.into(), length.into()]);
        }
    }
    table
}

fn queues(results: &Results, nodes: &Breakdown, time: &str, page: &mut Page) {
    const MOST_LINES: usize = 6;
    let lines = longest_queues(results, nodes, MOST_LINES);
    if lines.iter().all(|(_, points)| points.is_empty()) {
        return;
    }
    let axes = Chart::new(Axis::linear(time).including(0.0), Axis::linear("Items waiting").including(0.0));
    let chart = lines.into_iter().fold(axes, |chart, (name, points)| chart.line(name, points));
    page.heading("Queues over time")
        .figure(&chart, "The longest queues, averaged over up to 20 replications");
    page.text("The warm-up is included. For a steady state, it should last until the lines stop rising.");
}

fn times(results: &Results, title: &str, page: &mut Page) {
    let times = results.times_in_system();
    if times.count() == 0 {
        return;
    }
    let within = QUANTILES.map(|share| format!("{:.0}% within", 100.0 * share));
    let spread = ["Items", "Standard deviation", "Least"].into_iter();
    let mut table = Table::new(spread.chain(within.iter().map(String::as_str)).chain(["Most"]));
    let values = [Some(times.count() as f64), times.deviation(), times.min()].into_iter();
    table.row(
        values
            .chain(QUANTILES.map(|share| times.quantile(share)))
            .chain([times.max()])
            .map(|value| value.map(brief).into()),
    );
    let points =
        (0..200).filter_map(|step| Some((times.quantile(f64::from(step) / 200.0)?, f64::from(step) / 2.0)));
    let axes = (
        Axis::linear(title).including(0.0),
        Axis::linear("Per cent of items").including(0.0).including(100.0),
    );
    let chart = Chart::new(axes.0, axes.1).line("Completed within this time", points);
    page.heading(title).table(&table).figure(&chart, "The completed items of all replications");
}

fn replications(results: &Results) -> Table {
    let measures = Measure::ALL.iter().map(|measure| measure.name());
    let mut table = Table::new(["replication"].into_iter().chain(measures).chain(["stuck"]));
    for (run, number) in results.replications().iter().zip(1..) {
        let measures = Measure::ALL.iter().map(|measure| measure.of(run).into());
        let stuck = Cell::count(run.stuck.iter().map(|place| place.items).sum());
        table.row([Cell::count(number)].into_iter().chain(measures).chain([stuck]));
    }
    table
}
