//! `optimo transit plan`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use or_core::Status;
use or_core::input::Date;
use report::{Cell, Table, clock, fixed};
use serde_json::json;
use transit::duties::Breach;
use transit::folder::{Contents, Folder};
use transit::week::{self, Audit, Outcome, Problem};

use super::input::{self, Input, Week};
use super::{check, gap, percent, plan_page};
use crate::answer::{Answer, Output};
use crate::search::Search;

/// Plan a week: bus blocks, driver duties and a roster
#[derive(Debug, clap::Args)]
#[command(
    after_help = "The search stops after 60 seconds unless --time-limit says otherwise.\n\nExamples:\n  \
    optimo example transit > town.csv\n  \
    optimo transit plan town.csv --week 2026-03-02 --layover 3 --time-limit 10 --out plan\n  \
    optimo transit plan town.csv --from plan --keep B1,2026-03-07:D2 --time-limit 10 --out second"
)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The Monday of the week to plan [default: that of the feed's busiest week]
    #[arg(long, value_name = "MONDAY", value_parser = input::monday)]
    week: Option<Date>,
    /// An earlier plan, which may have been edited. Its week and rules are the defaults
    #[arg(long, value_name = "DIR", requires = "keep")]
    from: Option<PathBuf>,
    /// Its blocks and duties to keep: NAME on every day, DATE:NAME, a whole DATE, or `blocks`
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "from")]
    keep: Vec<String>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut warnings = Vec::new();
        let reading = self.input.reading.options()?;
        let earlier = self.from.as_ref().map(|path| Folder::open_with(path, &reading)).transpose()?;
        let (service, rules) = self.input.read(earlier.as_ref(), &mut warnings)?;
        let week = service.week(self.week.or(earlier.as_ref().map(Folder::monday)))?;
        warnings.extend_from_slice(&week.warnings);
        let mut problem = Problem::new(week.days.clone(), &rules)?;
        if let Some(folder) = &earlier {
            let (plan, found) = folder.plan(&week)?;
            warnings.extend(found);
            problem = problem.keeping(plan.keeping_named(folder.monday(), &self.keep)?)?;
        }
        let (outcome, seconds) = self
            .search
            .run_within(Some(Duration::from_secs(60)), |control| week::solve(&problem, control))?;
        let outcome = outcome?;
        let audit = week::check(&problem, &outcome.plan);

        let mut answer = Answer::new(format!("Bus plan for the week from {}", week.dates[0]), seconds);
        summarise(&mut answer, &week, &outcome, &audit);
        let (unplanned, broken) = (unplanned(&week, &problem, &outcome), broken_rules(&week, &audit));
        explain_shortfall(&mut answer, &problem, &outcome, &unplanned, &broken);
        let contents = |_| Contents::new(&problem, &outcome.plan, week.dates[0], service.feed());
        let contents = self.output.out.as_ref().map(contents).transpose();
        answer
            .warn(warnings)
            .warn(&outcome.warnings)
            .warn(contents.iter().flatten().flat_map(|contents| &contents.warnings));
        if self.output.out.is_none() {
            answer.remark("Add --out DIR to write the tables and the report.");
        }
        self.output.deliver(answer, |page, files| {
            if let Some(contents) = contents? {
                contents.files.into_iter().for_each(|(name, text)| _ = files.text(name, text));
                contents.stale.into_iter().for_each(|name| _ = files.replacing(name));
            }
            files.csv("unplanned.csv", &unplanned);
            for (heading, table) in
                [("Work that is not planned", &unplanned), ("Broken rules in the kept work", &broken)]
            {
                if !table.rows().is_empty() {
                    page.heading(heading).folded(
                        &format!("{} row(s)", table.rows().len()),
                        table.rows().len() <= 30,
                        |page| _ = page.table(table),
                    );
                }
            }
            plan_page::draw(page, files, &week, &problem, &outcome.plan, &audit);
            Ok(())
        })
    }
}

fn summarise(answer: &mut Answer, week: &Week, outcome: &Outcome, audit: &Audit) {
    let totals = &audit.totals;
    let checked = outcome.bound_for(totals.cost);
    answer.warn(
        checked
            .as_ref()
            .err()
            .map(|violation| format!("the bound is false, which is a fault of Optimo: {violation}")),
    );
    answer.falls_short_if(checked.is_err());
    let bound = checked.unwrap_or(outcome.bound);
    let gap = gap(totals.cost, bound);
    check::add_totals(answer, totals);
    answer
        .fact("Gap to the bound", percent(gap))
        .key("status", if audit.findings.is_empty() { Status::Feasible } else { Status::Limit });
    answer.key("week", week.dates[0]).key("objective", totals.cost).key("bound", bound).key("gap", gap);
    answer
        .key("drivers_bound", outcome.drivers_bound)
        .key("trips", week.days.iter().map(|day| day.trips().len()).sum::<usize>());
    let days = (0..7).map(|index| {
        let (day, paid) = (&outcome.plan.days[index], audit.accounts[index].iter().map(|account| f64::from(account.paid)).sum::<f64>());
        json!({ "date": week.dates[index], "trips": week.days[index].trips().len(), "vehicles": day.blocks.len(),
                "duties": day.duties.len(), "paid_hours": paid / 3600.0 })
    });
    answer.key("days", days.collect::<Vec<_>>()).preview(&plan_page::days(week, &outcome.plan, audit));
    answer.remark(format!(
        "No duties on these blocks cost less than {}, and no roster of these duties has fewer than {} drivers.",
        fixed(bound, 0),
        outcome.drivers_bound
    ));
}

fn explain_shortfall(
    answer: &mut Answer,
    problem: &Problem,
    outcome: &Outcome,
    unplanned: &Table,
    broken: &Table,
) {
    let rows = |table: &Table| -> Vec<BTreeMap<String, String>> {
        table
            .rows()
            .iter()
            .map(|row| table.keys().zip(row).map(|(name, cell)| (name.into(), cell.shown().into())).collect())
            .collect()
    };
    answer.key("unplanned", rows(unplanned)).key("broken_rules", rows(broken));
    answer.falls_short_if(
        !outcome.uncovered.is_empty() || !outcome.dropped.is_empty() || !broken.rows().is_empty(),
    );
    for table in [unplanned, broken].into_iter().filter(|table| !table.rows().is_empty()) {
        answer.preview(table);
    }
    if !outcome.dropped.is_empty() {
        answer
            .fact("Trips without a bus", outcome.dropped.len())
            .remark("Raise the fleet or the depots' capacities in the rules file.");
    }
    let geography = problem.geography();
    let way_out = |stop: &str| {
        geography.depots().iter().filter_map(|depot| geography.travel_time(&depot.id, stop)).min()
    };
    let stops = outcome.uncovered.iter().flat_map(|work| &work.legs).flat_map(|leg| [&*leg.from, &*leg.to]);
    let Some((time, farthest)) = stops.map(|stop| (way_out(stop).unwrap_or(0), stop)).max() else { return };
    answer.fact("Pieces without a driver", outcome.uncovered.len());
    answer.remark(if time > 3600 {
        format!(
            "Some work without a driver is {} hours from the nearest depot, at {} (stop {farthest}). In the rules file, add \
             depots near such places, or raise the deadhead speed, travel.speed_kmh, from {}.",
            fixed(f64::from(time) / 3600.0, 1),
            geography.name(farthest),
            problem.rules().travel.speed_kmh
        )
    } else {
        "Some work has no driver. In the rules file, add relief points or ease the rules that are named.".into()
    });
}

/// Why a piece has no driver.
pub fn reason(breaches: &[Breach]) -> String {
    let rules: Vec<String> = breaches.iter().map(Breach::to_string).collect();
    format!("no legal duty was found; as a duty of its own, {}", rules.join("; "))
}

fn unplanned(week: &Week, problem: &Problem, outcome: &Outcome) -> Table {
    let mut table = Table::new(["date", "block", "trip_id", "from", "to", "start", "end", "reason"]);
    let place = |stop: &str| Cell::text(problem.geography().name(stop));
    let time = |time: transit::Time| Cell::exact(clock(time.seconds().into()));
    for work in &outcome.uncovered {
        let (first, last) = (&work.legs[0], &work.legs[work.legs.len() - 1]);
        let trips: Vec<&str> =
            work.legs.iter().filter_map(|leg| Some(&*week.days[work.day].trips()[leg.trip()?].id)).collect();
        let what =
            [Cell::exact(week.dates[work.day]), Cell::exact(&work.block), Cell::exact(trips.join(" "))];
        table.row(what.into_iter().chain([
            place(&first.from),
            place(&last.to),
            time(first.start),
            time(last.end),
            Cell::text(reason(&work.breaches)),
        ]));
    }
    for (day, trip) in outcome.dropped.iter().map(|&(day, trip)| (day, &week.days[day].trips()[trip])) {
        let what = [Cell::exact(week.dates[day]), Cell::text(""), Cell::exact(&trip.id)];
        table.row(what.into_iter().chain([
            place(&trip.from),
            place(&trip.to),
            time(trip.start),
            time(trip.end),
            Cell::text("the fleet has no bus for it"),
        ]));
    }
    for (day, trip) in &week.unusable {
        let what = [Cell::exact(week.dates[*day]), Cell::text(""), Cell::exact(&trip.trip_id)];
        table.row(what.into_iter().chain(["", "", "", "", &trip.reason].map(Cell::text)));
    }
    table
}

/// The findings other than work without a bus or driver, which is listed with its cause.
fn broken_rules(week: &Week, audit: &Audit) -> Table {
    check::findings(week, audit.findings.iter().filter(|finding| !finding.is_unplanned_work()))
}
