//! The whole chain for one week: blocks, duties and a roster.
//!
//! Days with the same trips are planned once. Each depot's drivers drive its buses and have a
//! roster of their own. [`check`] audits any [`Plan`], whether it was found here or edited by hand.
//!
//! ```
//! use transit::{Control, Rules, generate, week};
//!
//! let day = generate::town(40, 1)?;
//! let problem = week::Problem::new(std::array::from_fn(|_| day.clone()), &Rules::default())?;
//! let outcome = week::solve(&problem, &Control::default())?;
//! let audit = week::check(&problem, &outcome.plan);
//! assert!(audit.findings.is_empty() && outcome.bound <= audit.totals.cost);
//! # Ok::<(), transit::Invalid>(())
//! ```

mod check;
mod crews;
mod itinerary;
mod lanes;
mod overnight;
mod plan;
mod problem;
mod tails;

pub use check::{Audit, Finding, Subject, Totals, check};
pub use plan::{Activity, ActivityKind, Day, Driver, Duty, Plan, UNKNOWN_TRIP};
pub use problem::Problem;

use std::collections::BTreeSet;

use or_core::{Control, Invalid, Violation};

use crate::blocks::Movement;
use crate::duties::{Agreement, Breach};
use crate::roster::{self, Shift};
use crate::time::DAY;
use crate::timetable::some_of;
use crate::{Id, WEEKDAYS, blocks};
use crews::Crews;
use problem::Kind;

/// The least that a roster is given, in seconds or units of work.
const MOMENT: f64 = 0.3;
/// The share of a limit for the blocks of one depot, which end by themselves, usually far sooner;
/// and for those of several, which use all that they get.
const BLOCKS_SHARE: f64 = 0.5;
const DEPOTS_SHARE: f64 = 0.2;
/// The share of the rest for the duties. The roster takes moments.
const DUTIES_SHARE: f64 = 0.95;

/// A plan, and what could not be planned.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The blocks, duties and roster.
    pub plan: Plan,
    /// The work that has a bus but no driver.
    pub uncovered: Vec<Uncovered>,
    /// The day and index of each trip that has no bus.
    pub dropped: Vec<(usize, usize)>,
    /// No duties drive the same pieces of these blocks for less.
    pub bound: f64,
    /// No roster of these duties has fewer drivers.
    pub drivers_bound: usize,
    /// What was assumed, and the trips that were split.
    pub warnings: Vec<String>,
}

impl Outcome {
    /// The bound, given the `cost` that [`check`] finds. The two are added up in different orders,
    /// so one that meets the cost but for rounding is that cost. An error if it is truly higher.
    pub fn bound_for(&self, cost: f64) -> Result<f64, Violation> {
        const ROUNDING: f64 = 1e-7;
        Violation::unless(self.bound <= cost * (1.0 + ROUNDING), || {
            format!("the duties cost {cost}, which is less than their bound of {}", self.bound)
        })?;
        Ok(self.bound.min(cost))
    }
}

/// A piece of work for which no legal duty was found.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Uncovered {
    /// The day, from 0 for Monday.
    pub day: usize,
    /// The name of its block.
    pub block: Id,
    /// Its journeys.
    pub legs: Vec<Movement>,
    /// The rules that it would break as a duty of its own.
    pub breaches: Vec<Breach>,
}

/// Plans the week. The time limit covers all of it, and a plan that is stopped early is legal.
/// It fails only if the rules do not fit the trips.
pub fn solve<A: Agreement>(problem: &Problem<A>, control: &Control) -> Result<Outcome, Invalid> {
    let control = control.start();
    let kinds = problem.kinds()?;
    let weights: Vec<f64> = kinds.iter().map(|kind| kind.rest.len() as f64).collect();
    let blocks_control =
        control.share(if problem.geography().depots().len() > 1 { DEPOTS_SHARE } else { BLOCKS_SHARE });
    let buses =
        lanes::run(&weights, &blocks_control, |index, control| blocks::solve(&kinds[index].buses, control));
    let mut days: Vec<Day> =
        kinds.iter().zip(&buses).map(|(kind, buses)| kind.with_kept(problem, buses)).collect();

    let mut split = BTreeSet::new();
    let mut crews = Vec::new();
    for (index, (kind, day)) in kinds.iter().zip(&days).enumerate() {
        for depot in problem.geography().depots() {
            crews.push((index, Crews::new(problem, kind, day, &depot.id, &mut split)));
        }
    }
    let weight = |(index, crews): &(usize, Crews<'_, A>)| {
        crews.pieces() as f64 * (kinds[*index].days.len() as f64).sqrt()
    };
    let weights: Vec<f64> = crews.iter().map(weight).collect();
    let staffed =
        lanes::run(&weights, &control.share(DUTIES_SHARE), |job, control| crews[job].1.solve(control));

    let (mut uncovered, mut bound) = (vec![Vec::new(); kinds.len()], 0.0);
    for (index, staffed) in crews.iter().map(|(index, _)| *index).zip(staffed) {
        let staffed = staffed?;
        bound += staffed.bound * kinds[index].days.len() as f64;
        uncovered[index].extend(staffed.add_to(&mut days[index]));
    }
    let mut outcome = spread_over_week(problem, &kinds, days, &buses, uncovered);
    outcome.bound += bound;
    outcome.warnings.extend((!split.is_empty()).then(|| {
        format!(
            "these trips are too long for any duty, so drivers change at a stop along them: {}",
            some_of(&split)
        )
    }));
    let short_day = problem.day_lengths().iter().position(|&length| length < DAY);
    outcome.warnings.extend(short_day.map(|day| {
        format!(
            "the clocks go forward in the night after {}, and the roster's rest allows for it",
            WEEKDAYS[day]
        )
    }));
    outcome.warnings.extend(overnight::shortage(&outcome.plan, problem.day_lengths()));
    control.report("making the roster", None, None);
    add_roster(problem, &mut outcome, &control)?;
    Ok(outcome)
}

/// Copies each kind of day to the days of that kind. The bound is the cost of the kept duties.
fn spread_over_week<A: Agreement>(
    problem: &Problem<A>,
    kinds: &[Kind],
    days: Vec<Day>,
    buses: &[blocks::Plan],
    uncovered: Vec<Vec<Uncovered>>,
) -> Outcome {
    let (plan, dropped, drivers_bound) = Default::default();
    let warnings = problem.geography().warnings().to_vec();
    let kept = problem.kept.days.iter().flat_map(|day| &day.duties);
    let bound = kept.map(|duty| check::assess(problem, duty).0.cost).sum();
    let mut outcome = Outcome { plan, uncovered: Vec::new(), dropped, bound, drivers_bound, warnings };
    for (index, kind) in kinds.iter().enumerate() {
        for (day, trips) in &kind.days {
            outcome.plan.days[*day] = days[index].renumbered(trips);
            outcome
                .dropped
                .extend(buses[index].dropped_trips().iter().map(|&trip| (*day, trips[kind.rest[trip]])));
            outcome.uncovered.extend(uncovered[index].iter().map(|work| {
                let legs = work.legs.iter().map(|leg| plan::renumbered(leg, trips)).collect();
                Uncovered { day: *day, legs, ..work.clone() }
            }));
        }
        let news =
            kind.buses.warnings().iter().filter(|warning| !outcome.warnings.contains(warning)).cloned();
        outcome.warnings.extend(news.collect::<Vec<_>>());
    }
    let busiest = kinds.iter().zip(buses).max_by_key(|(_, buses)| buses.blocks().len());
    if let Some((kind, buses)) =
        busiest.filter(|(kind, _)| problem.kept.days[kind.days[0].0].blocks.is_empty())
    {
        let excess =
            kind.buses.agency().and_then(|agency| agency.explain_excess(buses.blocks().len(), &kind.buses));
        outcome.warnings.extend(excess.map(|excess| format!("on {}, {excess}", WEEKDAYS[kind.days[0].0])));
    }
    outcome.uncovered.sort_by_key(|work| (work.day, work.legs[0].start));
    outcome.dropped.sort_unstable();
    outcome
}

fn add_roster<A: Agreement>(
    problem: &Problem<A>,
    outcome: &mut Outcome,
    control: &Control,
) -> Result<(), Invalid> {
    let Plan { days, drivers } = &mut outcome.plan;
    let depots: BTreeSet<&Id> = days.iter().flat_map(|day| &day.duties).filter_map(Duty::depot).collect();
    for (done, &depot) in depots.iter().enumerate() {
        let duties: [Vec<&Duty>; 7] =
            days.each_ref().map(|day| day.duties.iter().filter(|duty| duty.depot() == Some(depot)).collect());
        let shift =
            |duty: &&Duty| Shift::new(duty.span().0, duty.span().1, check::assess(problem, duty).0.pay);
        let shifts = duties.each_ref().map(|duties| duties.iter().map(shift).collect());
        // A roster takes moments, and one that is cut short needs more drivers, so it may overrun a little.
        let own = control.share(1.0 / (depots.len() - done) as f64);
        let mut left = own.remaining().map(|time| time.as_secs_f64()).into_iter().chain(own.work_left());
        let control = if left.any(|left| left < MOMENT) { own.overrun(MOMENT) } else { own };
        let control = if control.should_stop() { Control::default().work_limit(MOMENT) } else { control };
        let week =
            roster::Problem::new(shifts, &problem.rules().roster)?.with_day_lengths(problem.day_lengths());
        let roster = roster::solve(&week, &control);
        outcome.drivers_bound += roster.bound();
        for line in roster.lines() {
            let duties = (0..7).filter_map(|day| Some((day, duties[day][line[day]?].name.clone()))).collect();
            drivers.push(Driver { name: format!("R{}", drivers.len() + 1).into(), duties });
        }
    }
    Ok(())
}
