//! `optimo schedule`.

mod method;
mod plan;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result};
use or_core::lp::mps;
use report::significant;
use scheduling::{JobTable, Schedule};

use self::method::{Choice, describe};
use self::plan::Plan;
use crate::answer::{Answer, Output};
use crate::example::Starter;
use crate::reading::Reading;
use crate::search::Search;

pub const STARTERS: &[Starter] = &[Starter {
    names: &["schedule", "jobs"],
    usage: "schedule FILE",
    content: || Ok(include_str!("../../starters/jobs.csv").into()),
}];

/// The problem is NP-hard, and a planner should get a schedule without having to ask for a limit.
const TIME_LIMIT: Duration = Duration::from_secs(60);

/// Order the jobs of one machine so that the least weight is late
///
/// The search stops after 60 seconds, unless --time-limit says otherwise.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example schedule > jobs.csv\n  optimo schedule jobs.csv --out result"
)]
pub struct Args {
    /// A table with the columns job, processing and due, and perhaps weight and release
    file: PathBuf,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        self.choice.check()?;
        let (table, warnings) = JobTable::read(self.reading.open(&self.file)?)?;
        let (found, seconds) =
            self.search.run_within(Some(TIME_LIMIT), |control| self.choice.solve(&table.jobs, control))?;
        let found = found?;
        let schedule = &found.schedule;
        schedule.verify(&table.jobs).context("the schedule failed its check")?;

        let mut answer = summarise(&table, schedule, seconds);
        answer.warn(warnings);
        if let Some(branching) = &found.branching {
            let late = |on_time: f64| (table.jobs.total_weight() as f64 - on_time) * table.weight.number(1);
            let relaxation = branching.relaxation.map(late);
            answer.key("relaxation", relaxation).key("nodes", branching.nodes);
            relaxation.iter().for_each(|&value| _ = answer.fact("Relaxation", significant(value, 10)));
            answer.fact("Nodes", branching.nodes);
        }
        let plan = Plan { table: &table, schedule };
        // The rows of a million jobs take longer to format than to find.
        let rows = (!self.output.json || self.output.out.is_some()).then(|| plan.rows());
        rows.iter().for_each(|rows| _ = answer.preview(rows));
        self.output.deliver(answer, |page, files| {
            plan.draw(page);
            if let Some(rows) = &rows {
                page.heading("Start and finish times").table(rows);
                files.csv("schedule.csv", rows);
            }
            if let Some(branching) = &found.branching {
                files.text("program.mps", mps::write(branching.program.model(), mps::Layout::Free)?);
            }
            Ok(())
        })
    }
}

fn summarise(table: &JobTable, schedule: &Schedule, seconds: f64) -> Answer {
    let names = |jobs: Vec<usize>| jobs.into_iter().map(|job| &table.names[job]).collect::<Vec<_>>();
    let (on_time, late) = (names(schedule.on_time()), names(schedule.late()));
    let weight = |value: u64| table.weight.text(value);
    let mut answer = Answer::new("Schedule of one machine", seconds);
    answer
        .status(schedule.status())
        .key("objective", table.weight.number(schedule.late_weight()))
        .key("bound", table.weight.number(schedule.bound()))
        .key("method", schedule.method().to_string())
        .key("on_time", &on_time)
        .key("late", &late)
        .fact(
            "Late weight",
            format!("{} of {}", weight(schedule.late_weight()), weight(table.jobs.total_weight())),
        )
        .fact("Late jobs", format!("{} of {}", late.len(), table.jobs.len()))
        .fact("Method", describe(schedule.method()));
    if !schedule.is_optimal() {
        answer.fact("Bound", weight(schedule.bound()));
        answer.remark("A better schedule may exist, but none has a late weight below the bound.");
    }
    let mut hopeless = table.jobs.iter().zip(&table.names).filter(|(job, _)| !job.fits_alone());
    if let Some((_, name)) = hopeless.next() {
        let others = match hopeless.count() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        answer.remark(format!("Late even with the machine to itself: {name}{others}."));
    }
    answer
}
