//! The rules for drivers' weeks.

use rustc_hash::FxHashMap;

use super::{Finding, Record, Subject};
use crate::duties::{Account, Agreement};
use crate::roster::{self, Line, Shift};
use crate::week::{Duty, Plan, Problem};
use crate::{Id, WEEKDAYS};

/// Returns each driver's account, and the pay for short rest.
pub fn check<A: Agreement>(
    problem: &Problem<A>,
    plan: &Plan,
    accounts: &[Vec<Account>; 7],
    findings: &mut Vec<Finding>,
) -> (Vec<Account>, f64) {
    let shift = |duty: &Duty| Shift::new(duty.span().0, duty.span().1, 0.0);
    let week = roster::Problem::unchecked(
        plan.days.each_ref().map(|day| day.duties.iter().map(shift).collect()),
        &problem.rules().roster,
    )
    .with_day_lengths(problem.day_lengths());
    let names = plan.days.iter().enumerate().flat_map(|(day, own)| {
        own.duties.iter().enumerate().map(move |(index, duty)| ((day, &duty.name), index))
    });
    let indices: FxHashMap<(usize, &Id), usize> = names.collect();
    let mut drivers = plan.days.each_ref().map(|day| vec![0; day.duties.len()]);
    let (mut weeks, mut short_rest) = (Vec::new(), 0.0);
    for driver in &plan.drivers {
        let (mut line, mut total): (Line, Account) = Default::default();
        let subject = || Subject::Driver { driver: driver.name.clone() };
        for (day, name) in &driver.duties {
            Record { day: Some(*day), findings }.judge(subject, |judge| {
                let Some(&index) = indices.get(&(*day, name)) else {
                    return judge.require("duty", false, || format!("{name} does not exist on that day"));
                };
                drivers[*day][index] += 1;
                judge.require("duty", line[*day].replace(index).is_none(), || {
                    format!("{name} is the second in a day")
                });
                let Account { cost, pay, work, paid } = accounts[*day][index];
                (total.cost, total.pay) = (total.cost + cost, total.pay + pay);
                (total.work, total.paid) = (total.work.saturating_add(work), total.paid.saturating_add(paid));
            });
        }
        for (day, rest) in week.rests(&line).filter(|&(_, rest)| week.rest_pay(rest).is_none()) {
            Record { day: Some(day), findings }
                .judge(subject, |judge| judge.at_least("rest before the duty", rest, week.rest));
        }
        Record { day: None, findings }.judge(subject, |judge| {
            judge.require("days off", week.first_day(&line).is_some(), || {
                let worked: Vec<&str> =
                    (0..7).filter(|&day| line[day].is_some()).map(|day| &WEEKDAYS[day][..3]).collect();
                format!(
                    "must be {} in a row, but the duties are on {}",
                    problem.rules().roster.days_off,
                    worked.join(", ")
                )
            });
        });
        short_rest += week.pay(&line);
        weeks.push(Account { cost: total.cost + week.pay(&line), pay: total.pay + week.pay(&line), ..total });
    }
    for (day, counts) in drivers.iter().enumerate() {
        for (duty, &count) in plan.days[day].duties.iter().zip(counts) {
            Record { day: Some(day), findings }.judge(
                || Subject::Duty { duty: duty.name.clone() },
                |judge| {
                    judge.require("roster", count == 1, || format!("gives it {count} drivers"));
                },
            );
        }
    }
    (weeks, short_rest)
}
