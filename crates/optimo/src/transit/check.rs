//! Test every rule on a plan that was edited by hand, and compare its cost with the original's.

use or_core::Control;
use or_core::input::Date;
use report::{Cell, Files, Page, Table};
use schemars::JsonSchema;
use serde::Serialize;
use transit::duties::Breach;
use transit::week::{self, Finding, Plan, Problem, Subject, Totals};

use super::plan_page::Planned;
use super::wording::{add_totals, figures};
use super::{SavedPlan, Trips};
use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, Summary, Tables, solving};

/// What to check.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// The trips. The rules are those that the plan was made with, unless these have others.
    pub trips: Trips,
    /// The plan.
    pub plan: SavedPlan,
}

impl Request {
    /// Checks `plan` against `trips`.
    pub fn new(trips: Trips, plan: SavedPlan) -> Self {
        Self { trips, plan }
    }
}

/// What the check finds.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// The plan as it now is.
    #[serde(flatten)]
    pub totals: Totals,
    /// Its Monday.
    #[schemars(with = "String")]
    pub week: Date,
    /// Every one.
    pub broken_rules: Vec<BrokenRule>,
    /// The plan as it was first made, if the folder says.
    pub original: Option<Totals>,
    /// From that to this.
    pub cost_change: Option<f64>,
    #[serde(skip)]
    planned: Planned,
}

/// A broken rule, and where.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct BrokenRule {
    /// Its day, unless it is about a whole week.
    #[schemars(with = "Option<String>")]
    pub date: Option<Date>,
    /// The block, duty, trip or driver.
    pub about: Subject,
    /// The same in words.
    pub subject: String,
    /// The rule.
    #[serde(flatten)]
    pub breach: Breach,
}

/// Reads the trips and the plan, and tests every rule. It is quick, so `control` cannot stop it.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let mut warnings = Vec::new();
    let folder = request.plan.open(&request.trips.reading)?;
    let (service, rules) = request.trips.read(Some(&folder), &mut warnings)?;
    let week = service.week(Some(folder.monday()))?;
    let problem = Problem::new(week.days.clone(), &rules)?;
    let (plan, found) = folder.plan(&week)?;
    let (audit, mut run) = solving::solve(control, |_| week::check(&problem, &plan));
    run.warn(warnings).warn(&week.warnings).warn(found).warn(problem.geography().warnings());
    for (rule, key) in [("dwell", "terminal_dwell"), ("linked trip", "linked_trips")] {
        let is_broken = audit.findings.iter().any(|finding| finding.breach.rule == rule);
        run.warn(is_broken.then(|| {
            format!("the rule {rule:?} comes from the feed; trips.{key} = false in the rules lifts it")
        }));
    }

    let dated = |finding: &Finding| BrokenRule {
        date: finding.day.map(|day| week.dates[day]),
        about: finding.about.clone(),
        subject: finding.subject.clone(),
        breach: finding.breach.clone(),
    };
    let original = folder.original_totals();
    Ok(run.answer(Figures {
        totals: audit.totals,
        week: week.dates[0],
        broken_rules: audit.findings.iter().map(dated).collect(),
        original,
        cost_change: original.map(|original| audit.totals.cost - original.cost),
        planned: Planned { week, problem, plan, audit },
    }))
}

impl Figures {
    /// The blocks, duties and roster that were read.
    pub fn plan(&self) -> &Plan {
        &self.planned.plan
    }

    fn changes(&self) -> Option<Table> {
        let mut table = Table::new(["", "Original", "Now", "Change"]);
        for ((name, before, decimals), (_, after, _)) in
            figures(&self.original?).into_iter().zip(figures(&self.totals))
        {
            let values = [before, after, after - before].map(|value| Cell::fixed(value, decimals));
            table.row([Cell::text(name)].into_iter().chain(values));
        }
        Some(table)
    }

    fn broken(&self) -> Table {
        let mut table = Table::new(["date", "subject", "broken_rule"]);
        for rule in &self.broken_rules {
            table.row([
                rule.date.map(Cell::exact).into(),
                Cell::text(&rule.subject),
                Cell::text(rule.breach.to_string()),
            ]);
        }
        table
    }
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        !self.broken_rules.is_empty()
    }

    fn summarise(&self) -> Summary {
        let mut summary = Summary::new(format!("Check of the bus plan for the week from {}", self.week));
        add_totals(summary.fact("Broken rules", self.broken_rules.len()), &self.totals);
        match self.changes() {
            Some(changes) => summary.preview(&changes),
            None => summary.remark("The folder has no plan.json, so there is no original to compare with."),
        };
        if !self.broken_rules.is_empty() {
            summary.preview(&self.broken());
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("broken-rules", self.broken());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        if let Some(changes) = self.changes() {
            page.heading("Against the original").table(&changes);
        }
        if !self.broken_rules.is_empty() {
            page.heading("Broken rules").table(tables.own("broken-rules"));
        }
        self.planned.draw(page);
    }

    fn attach(&self, files: &mut Files) -> Result<Vec<String>> {
        self.planned.attach(files);
        Ok(Vec::new())
    }
}
