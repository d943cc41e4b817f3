//! Order the jobs of one machine so that the least weight is late.

mod plan;
mod request;

pub use request::{Inequality, Method, Request};
pub use scheduling::integer::Formulation;

use std::time::Duration;

use or_core::lp::{Model, mps};
use or_core::{Control, Status};
use report::{Files, Page, significant};
use scheduling::{JobTable, Schedule};
use schemars::JsonSchema;
use serde::Serialize;

use self::plan::Plan;
use crate::answer::Present;
use crate::error::Result;
use crate::summary::PREVIEW_ROWS;
use crate::{Answer, Summary, Tables, solving};

/// The limit, unless the control has one. The problem is NP-hard, and a planner should get a
/// schedule without having to ask for a limit.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);

/// A schedule.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// What is proved.
    pub status: Status,
    /// The late weight.
    pub objective: f64,
    /// A late weight that no schedule can beat.
    pub bound: f64,
    /// The method that was used.
    pub method: String,
    /// The names of the jobs that are on time, in the order in which they start.
    pub on_time: Vec<String>,
    /// The same for the late ones.
    pub late: Vec<String>,
    /// For branch and bound.
    #[serde(flatten)]
    pub tree: Option<Tree>,
    #[serde(skip)]
    table: JobTable,
    #[serde(skip)]
    schedule: Schedule,
    #[serde(skip)]
    program: Option<Model>,
}

/// What branch and bound adds.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Tree {
    /// The late weight in the linear relaxation.
    pub relaxation: Option<f64>,
    /// The size of the tree.
    pub nodes: u64,
}

/// Reads the jobs, and orders them.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    request.check()?;
    let (table, warnings) = JobTable::read(request.input.open(&request.reading)?)?;
    let control = solving::within(TIME_LIMIT, control);
    let (found, mut run) = solving::solve(&control, |control| request.solve(&table.jobs, control));
    let (schedule, branching) = found?;
    schedule.verify(&table.jobs)?;
    run.warn(warnings);

    let names = |jobs: Vec<usize>| jobs.into_iter().map(|job| table.names[job].clone()).collect();
    let late_weight = |on_time: f64| (table.jobs.total_weight() as f64 - on_time) * table.weight.number(1);
    Ok(run.answer(Figures {
        status: schedule.status(),
        objective: table.weight.number(schedule.late_weight()),
        bound: table.weight.number(schedule.bound()),
        method: schedule.method().to_string(),
        on_time: names(schedule.on_time()),
        late: names(schedule.late()),
        tree: branching
            .as_ref()
            .map(|tree| Tree { relaxation: tree.relaxation.map(late_weight), nodes: tree.nodes }),
        program: branching.map(|tree| tree.program.model().clone()),
        table,
        schedule,
    }))
}

impl Figures {
    fn plan(&self) -> Plan<'_> {
        Plan { table: &self.table, schedule: &self.schedule }
    }
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let Self { table, schedule, .. } = self;
        let weight = |value: u64| table.weight.text(value);
        let mut summary = Summary::new("Schedule of one machine");
        summary
            .status(self.status)
            .fact(
                "Late weight",
                format!("{} of {}", weight(schedule.late_weight()), weight(table.jobs.total_weight())),
            )
            .fact("Late jobs", format!("{} of {}", self.late.len(), table.jobs.len()))
            .fact("Method", describe(schedule.method()));
        if !schedule.is_optimal() {
            summary.fact("Bound", weight(schedule.bound()));
            summary.remark("A better schedule may exist, but none has a late weight below the bound.");
        }
        if let Some(Tree { relaxation, nodes }) = self.tree {
            summary.facts.extend(relaxation.map(|value| ("Relaxation".to_owned(), significant(value, 10))));
            summary.fact("Nodes", nodes);
        }

        let mut hopeless = table.jobs.iter().zip(&table.names).filter(|(job, _)| !job.fits_alone());
        if let Some((_, name)) = hopeless.next() {
            let others = match hopeless.count() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            summary.remark(format!("Late even with the machine to itself: {name}{others}."));
        }
        summary.preview_of(&self.plan().rows(PREVIEW_ROWS), schedule.slots().len());
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("schedule", self.plan().rows(usize::MAX));
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        self.plan().draw(page);
        page.heading("Start and finish times").table(tables.own("schedule"));
    }

    fn attach(&self, files: &mut Files) -> Result<Vec<String>> {
        if let Some(model) = &self.program {
            files.text("program.mps", mps::write(model, mps::Layout::Free)?);
        }
        Ok(Vec::new())
    }
}

/// A method's name for people.
fn describe(method: scheduling::Method) -> String {
    use scheduling::Method::*;
    match method {
        Moore => "Moore's algorithm",
        Lawler => "Lawler's algorithm",
        LawlerMoore => "Lawler and Moore's program",
        Heuristic => "Pinho de Sousa's heuristic",
        Core => "dynamic program on a core",
        BranchAndBound => "branch and bound",
        KiseIbarakiMine => "Kise, Ibaraki and Mine's algorithm",
        Preemptive => "Lawler's preemptive program",
        other => return other.to_string(),
    }
    .to_owned()
}
