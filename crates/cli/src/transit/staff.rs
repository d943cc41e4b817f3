//! `optimo transit staff`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use report::{Cell, Table};
use serde_json::json;
use transit::WEEKDAYS;
use transit::staff::{self, Group, Problem, Staffing};

use super::input;
use crate::answer::{Answer, Output};
use crate::reading::Reading;
use crate::search::Search;

/// Find how many drivers to employ, by days off and month of holiday
#[derive(Debug, clap::Args)]
#[command(after_help = "The search stops after 10 seconds unless --time-limit says otherwise.\n\n\
    Example:\n  optimo example transit-staff > needs.csv\n  optimo transit staff needs.csv")]
pub struct Args {
    /// The drivers needed from monday to sunday: one row for a week, or twelve for the months
    file: PathBuf,
    /// Give each driver a month of holiday even though the table is one week
    #[arg(long)]
    holidays: bool,
    /// A rules file, for the number of days off
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let (problem, mut warnings) = Problem::read(self.reading.open(&self.file)?)?;
        let problem = problem.with_days_off(
            input::rules(self.rules.as_deref(), &self.reading.options()?, &mut warnings)?.roster.days_off,
        )?;
        let problem = if self.holidays { problem.with_holidays() } else { problem };
        let (staffing, seconds) = self
            .search
            .run_within(Some(Duration::from_secs(10)), |control| staff::solve(&problem, control))?;
        staffing.verify(&problem)?;

        let days_off = |group: &Group| {
            let days = (0..7)
                .map(|step| (group.first_day + step) % 7)
                .filter(|&day| !problem.is_at_work(group, usize::MAX, day));
            days.map(|day| WEEKDAYS[day]).collect::<Vec<_>>()
        };
        let (mut table, mut groups) =
            (Table::new(["days_off", "holiday_month", "drivers", "holiday"]), Vec::new());
        for group in staffing.groups() {
            let month = group.holiday.map(|month| problem.month_number(month));
            let name = group.holiday.and_then(|month| problem.month_name(month));
            table.row([
                Cell::text(days_off(group).join(" and ")),
                month.map(Cell::count).into(),
                Cell::count(group.drivers as usize),
                name.map(Cell::text).into(),
            ]);
            groups.push(
                json!({ "days_off": days_off(group), "holiday_month": month, "drivers": group.drivers, "holiday": name }),
            );
        }
        let mut answer = Answer::new("Drivers to employ", seconds);
        answer.status(staffing.status()).fact("Drivers", staffing.drivers()).fact("Bound", staffing.bound());
        answer
            .key("drivers", staffing.drivers())
            .key("objective", staffing.drivers())
            .key("bound", staffing.bound());
        answer.key("groups", groups).warn(warnings).preview(&table);
        self.output.deliver(answer, |page, files| {
            files.csv("staff.csv", &table);
            page.heading("Groups")
                .table(&table)
                .heading("Drivers at work / needed")
                .table(&coverage(&problem, &staffing));
            Ok(())
        })
    }
}

fn coverage(problem: &Problem, staffing: &Staffing) -> Table {
    let mut table = Table::new(["Month"].into_iter().chain(WEEKDAYS));
    for (month, week) in problem.demands().iter().enumerate() {
        let days = (0..7).map(|day| format!("{} / {}", staffing.at_work(problem, month, day), week[day]));
        let name = if problem.demands().len() > 1 {
            problem.month_name(month).map_or_else(|| (month + 1).to_string(), str::to_owned)
        } else {
            "any".into()
        };
        table.row([name].into_iter().chain(days).map(Cell::text));
    }
    table
}
