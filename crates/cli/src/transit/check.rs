//! `optimo transit check`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use report::{Cell, Table, fixed};
use serde_json::json;
use transit::folder::Folder;
use transit::week::{self, Finding, Problem, Totals};

use super::input::{Input, Week};
use super::plan_page;
use crate::answer::{Answer, Output};
use crate::search::timed;

/// Test every rule on a plan that was edited by hand, and compare its cost with the original's
#[derive(Debug, clap::Args)]
#[command(after_help = "The rules are those that the plan was made with, unless --rules gives others.\n\n\
    Example:\n  optimo example transit > town.csv\n  optimo transit plan town.csv --time-limit 10 --out plan\n  \
    optimo transit check town.csv plan --out checked")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The folder with blocks.csv, duties.csv and roster.csv
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut warnings = Vec::new();
        let folder = Folder::open_with(&self.folder, &self.input.reading.options()?)?;
        let (service, rules) = self.input.read(Some(&folder), &mut warnings)?;
        let (original, week) = (folder.original_totals(), service.week(Some(folder.monday()))?);
        warnings.extend_from_slice(&week.warnings);
        let problem = Problem::new(week.days.clone(), &rules)?;
        let (plan, found) = folder.plan(&week)?;
        let (audit, seconds) = timed(|| week::check(&problem, &plan));

        let mut answer =
            Answer::new(format!("Check of the bus plan for the week from {}", week.dates[0]), seconds);
        answer.fact("Broken rules", audit.findings.len()).falls_short_if(!audit.findings.is_empty());
        add_totals(&mut answer, &audit.totals);
        let broken = audit.findings.iter().map(|Finding { day, subject, breach, .. }| {
            json!({ "date": day.map(|day| week.dates[day]), "subject": subject, "rule": breach.rule, "detail": breach.detail })
        });
        answer
            .key("week", week.dates[0])
            .key("broken_rules", broken.collect::<Vec<_>>())
            .key("original", original);
        answer.key("cost_change", original.map(|original| audit.totals.cost - original.cost));
        let (changes, broken) = (
            original.map(|original| changes(&original, &audit.totals)),
            findings(&week, audit.findings.iter()),
        );
        for table in changes.iter().chain(Some(&broken).filter(|_| !audit.findings.is_empty())) {
            answer.preview(table);
        }
        if original.is_none() {
            answer.remark("The folder has no plan.json, so there is no original to compare with.");
        }
        answer.warn(warnings).warn(found).warn(problem.geography().warnings());
        self.output.deliver(answer, |page, files| {
            files.csv("broken-rules.csv", &broken);
            if let Some(changes) = &changes {
                page.heading("Against the original").table(changes);
            }
            if !audit.findings.is_empty() {
                page.heading("Broken rules").table(&broken);
            }
            plan_page::draw(page, files, &week, &problem, &plan, &audit);
            Ok(())
        })
    }
}

/// The name, value and decimals of each figure.
fn figures(totals: &Totals) -> [(&'static str, f64, usize); 7] {
    [
        ("Buses", totals.vehicles as f64, 0),
        ("Duties", totals.duties as f64, 0),
        ("Drivers", totals.drivers as f64, 0),
        ("Paid hours", totals.paid_hours, 1),
        ("Driving hours", totals.driving_hours, 1),
        ("Hours running empty", totals.deadhead_hours, 1),
        ("Crew cost", totals.cost, 2),
    ]
}

pub fn add_totals(answer: &mut Answer, totals: &Totals) {
    figures(totals)
        .into_iter()
        .for_each(|(name, value, decimals)| _ = answer.fact(name, fixed(value, decimals)));
    json!(totals).as_object().into_iter().flatten().for_each(|(key, value)| _ = answer.key(key, value));
}

fn changes(original: &Totals, now: &Totals) -> Table {
    let mut table = Table::new(["", "Original", "Now", "Change"]);
    for ((name, before, decimals), (_, after, _)) in figures(original).into_iter().zip(figures(now)) {
        table.row(
            [Cell::text(name)]
                .into_iter()
                .chain([before, after, after - before].map(|value| Cell::fixed(value, decimals))),
        );
    }
    table
}

pub fn findings<'a>(week: &Week, findings: impl Iterator<Item = &'a Finding>) -> Table {
    let mut table = Table::new(["date", "subject", "broken_rule"]);
    for finding in findings {
        let date = finding.day.map(|day| Cell::exact(week.dates[day]));
        table.row([date.into(), Cell::text(&finding.subject), Cell::text(finding.breach.to_string())]);
    }
    table
}
