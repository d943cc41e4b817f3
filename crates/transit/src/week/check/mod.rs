//! The checker. It reads only a plan's rows, the trips and the rules, and knows nothing of the search.

mod blocks;
mod driven;
mod duties;
mod roster;
mod subject;

use std::fmt;

use serde::Serialize;

pub(super) use duties::assess;
pub use subject::Subject;

use super::{Plan, Problem};
use crate::duties::{Account, Agreement, Breach, Judge};
use crate::time::HOUR;
use crate::{Geography, Id, Seconds, Time, WEEKDAYS};

/// A broken rule, and where.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The day, from 0 for Monday, unless it is about a whole week.
    pub day: Option<usize>,
    /// The block, duty, trip or driver.
    pub about: Subject,
    /// The same in words, such as `duty D12`.
    pub subject: String,
    /// The rule.
    #[serde(flatten)]
    pub breach: Breach,
}

/// A plan in a few figures.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, serde::Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Totals {
    /// The most buses on any day.
    pub vehicles: usize,
    /// The duties of all days.
    pub duties: usize,
    /// The drivers in the roster.
    pub drivers: usize,
    /// The hours that buses run empty.
    pub deadhead_hours: f64,
    /// The hours that drivers drive.
    pub driving_hours: f64,
    /// The hours that drivers are paid for.
    pub paid_hours: f64,
    /// The cost of the duties, with any pay for short rest.
    pub cost: f64,
}

/// What [`check`] finds.
#[derive(Debug, Clone, PartialEq, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// Every broken rule.
    pub findings: Vec<Finding>,
    /// The account of each duty of each day.
    pub accounts: [Vec<Account>; 7],
    /// The account of each driver's week.
    pub weeks: Vec<Account>,
    /// The whole week's figures.
    pub totals: Totals,
}

/// Tests every rule on `plan`, and costs it as it stands.
pub fn check<A: Agreement>(problem: &Problem<A>, plan: &Plan) -> Audit {
    let (mut audit, mut findings) = (Audit::default(), Vec::new());
    for (index, day) in plan.days.iter().enumerate() {
        let mut record = Record { day: Some(index), findings: &mut findings };
        blocks::check(problem, index, &day.blocks, &mut record);
        for duty in &day.duties {
            let (account, breaches) = assess(problem, duty);
            audit.accounts[index].push(account);
            record.add(|| Subject::Duty { duty: duty.name.clone() }, breaches);
        }
        driven::check(problem, index, day, &mut record);
    }
    let short_rest;
    (audit.weeks, short_rest) = roster::check(problem, plan, &audit.accounts, &mut findings);

    let hours =
        |times: &mut dyn Iterator<Item = Seconds>| times.map(i64::from).sum::<i64>() as f64 / f64::from(HOUR);
    let (duties, accounts) =
        (|| plan.days.iter().flat_map(|day| &day.duties), || audit.accounts.iter().flatten());
    let legs = plan.days.iter().flat_map(|day| &day.blocks).flat_map(|block| &block.movements);
    let totals = Totals {
        vehicles: plan.days.iter().map(|day| day.blocks.len()).max().unwrap_or(0),
        duties: duties().count(),
        drivers: plan.drivers.len(),
        deadhead_hours: hours(&mut legs.filter(|leg| leg.trip().is_none()).map(|leg| leg.duration())),
        driving_hours: hours(
            &mut duties().flat_map(|duty| duty.drives()).map(|(.., drive)| drive.duration()),
        ),
        paid_hours: hours(&mut accounts().map(|account| account.paid)),
        cost: accounts().map(|account| account.cost).sum::<f64>() + short_rest,
    };
    Audit { findings, totals, ..audit }
}

/// The first fault that would keep the rest of a week from being planned round `kept`.
pub(super) fn unfit_to_keep<A: Agreement>(problem: &Problem<A>, kept: &Plan) -> Option<Finding> {
    let fatal = [blocks::TRIP, blocks::DEPOT, driven::DRIVE, ROWS];
    let is_fatal = |finding: &Finding| fatal.contains(&finding.breach.rule);
    check(problem, kept).findings.into_iter().find(is_fatal)
}

/// Collects the findings of one day.
struct Record<'a> {
    day: Option<usize>,
    findings: &'a mut Vec<Finding>,
}

impl Record<'_> {
    fn add(&mut self, subject: impl Fn() -> Subject, breaches: Vec<Breach>) {
        self.findings.extend(breaches.into_iter().map(|breach| Finding {
            day: self.day,
            about: subject(),
            subject: subject().to_string(),
            breach,
        }));
    }

    fn judge(&mut self, subject: impl Fn() -> Subject, rules: impl FnOnce(&mut Judge)) {
        self.add(subject, Judge::explains(rules).1);
    }
}

const ROWS: &str = "sequence";

/// A row of a block or a duty: where and when it starts and ends, and whether it must allow for travel.
struct Row<'a> {
    from: (&'a Id, Time),
    to: (&'a Id, Time),
    is_free_running: bool,
}

/// Tests that the rows follow each other in time and place.
fn check_rows<'a>(rows: impl Iterator<Item = Row<'a>>, geography: &Geography, judge: &mut Judge) {
    let mut last: Option<(&Id, Time)> = None;
    for Row { from: (from, start), to: (to, end), is_free_running } in rows {
        let (place, time) = last.replace((to, end)).unwrap_or((from, start));
        let name = |stop| geography.name(stop);
        judge.require(ROWS, time <= start && start <= end, || format!("goes back in time at {start}"));
        judge.require("continuity", place == from, || {
            format!("is lost at {start}: from {} to {}", name(place), name(from))
        });
        let needed = geography.travel_time(from, to).filter(|_| is_free_running);
        judge.require(
            "travel time",
            !is_free_running || needed.is_some_and(|needed| end - start >= needed),
            || {
                let needed = needed.map_or("is not known".into(), |needed| {
                    format!("must be {}", Time::from_seconds(needed))
                });
                format!("from {} at {start} to {} {needed}", name(from), name(to))
            },
        );
    }
}

impl Finding {
    /// Whether it is a trip without a bus, or a movement without a driver.
    pub fn is_unplanned_work(&self) -> bool {
        [blocks::BUS, driven::DRIVER].contains(&self.breach.rule)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let day = self.day.and_then(|day| WEEKDAYS.get(day)).map(|name| format!("{name}, "));
        write!(f, "{}{}: {}", day.unwrap_or_default(), self.subject, self.breach)
    }
}
