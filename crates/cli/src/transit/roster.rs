//! `optimo transit roster`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use or_core::assignment::BottleneckMethod;
use or_core::{Control, Invalid};
use report::{Cell, Table, fixed};
use serde_json::json;
use transit::WEEKDAYS;
use transit::roster::{self, Line, Problem, Roster, ShiftTable, multilevel};

use super::input;
use crate::answer::{Answer, Output};
use crate::reading::Reading;
use crate::search::Search;

/// Give a week's duties to the fewest drivers, with even pay
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example transit-roster > week.csv\n  optimo transit roster week.csv --weeks 4 --out roster"
)]
pub struct Args {
    /// A table of day, duty, start, end and optionally pay; or the duties.csv of a plan
    file: PathBuf,
    /// A rules file, for days off and rest
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// How to even out the pay
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Chain this many weeks, in which drivers with the same days off take turns
    #[arg(long, value_name = "N", default_value_t = 1)]
    weeks: usize,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
enum Method {
    /// Exchange days between any two drivers
    #[default]
    Exchange,
    /// Fonseca's multi-level bottleneck assignment, by Derigs and Zimmermann's algorithm
    DerigsZimmermann,
    /// The same, by Carraresi and Gallo's algorithm
    CarraresiGallo,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let (ShiftTable { days, names, .. }, mut warnings) =
            ShiftTable::read(self.reading.open(&self.file)?)?;
        let problem = Problem::new(
            days,
            &input::rules(self.rules.as_deref(), &self.reading.options()?, &mut warnings)?.roster,
        )?;
        let (solved, seconds) = self.search.run(|control| self.solve(&problem, control))?;
        let (roster, weeks) = solved?;
        roster.verify(&problem)?;

        let mut grid = Table::new(["Driver", "Week"].into_iter().chain(WEEKDAYS).chain(["Pay"]));
        let (mut rows, mut drivers, mut pays) =
            (Table::new(["driver", "week", "day", "duty"]), Vec::new(), Vec::new());
        let duties =
            |line: &Line| -> [Option<&str>; 7] { std::array::from_fn(|day| Some(&*names[day][line[day]?])) };
        for (lines, name) in weeks.iter().zip((1..).map(|number| format!("R{number}"))) {
            for (line, week) in lines.iter().zip(1..) {
                let who = || [Cell::exact(&name), Cell::count(week)].into_iter();
                grid.row(
                    who()
                        .chain(duties(line).map(|duty| Cell::text(duty.unwrap_or("off"))))
                        .chain([Cell::fixed(problem.pay(line), 2)]),
                );
                for (day, duty) in
                    WEEKDAYS.into_iter().zip(duties(line)).filter_map(|(day, duty)| Some((day, duty?)))
                {
                    rows.row(who().chain([day, duty].map(Cell::text)));
                }
            }
            pays.push(lines.iter().map(|line| problem.pay(line)).sum::<f64>());
            drivers.push(json!({ "driver": name, "pay": pays.last(), "weeks": lines.iter().map(duties).collect::<Vec<_>>() }));
        }
        let (least, most) =
            pays.iter().fold((f64::INFINITY, 0.0), |(least, most), &pay| (pay.min(least), pay.max(most)));
        let mut answer = Answer::new("Roster", seconds);
        answer.status(roster.status()).fact("Drivers", drivers.len()).fact("Bound", roster.bound());
        answer.fact("Least pay", fixed(least, 2)).fact("Most pay", fixed(most, 2));
        answer
            .key("drivers", drivers.len())
            .key("bound", roster.bound())
            .key("least_pay", least)
            .key("most_pay", most);
        answer.key("roster", drivers).warn(warnings).preview(&grid);
        self.output.deliver(answer, |page, files| {
            files.csv("roster.csv", &rows);
            page.heading("Duties by driver").table(&grid);
            Ok(())
        })
    }

    fn solve(&self, problem: &Problem, control: &Control) -> Result<(Roster, Vec<Vec<Line>>), Invalid> {
        let algorithm = match self.method {
            Method::CarraresiGallo => BottleneckMethod::CarraresiGallo,
            _ => BottleneckMethod::DerigsZimmermann,
        };
        let roster = match self.method {
            Method::Exchange => roster::solve(problem, control),
            _ => multilevel::solve(problem, algorithm, control)?,
        };
        let weeks = multilevel::chain(problem, &roster, self.weeks, algorithm, control)?;
        Ok((roster, weeks))
    }
}
