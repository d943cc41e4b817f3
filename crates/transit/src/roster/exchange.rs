//! The search for rosters: two drivers exchange a run of days.

use or_core::{Control, Random};
use rand::RngExt;

use super::{Line, Problem};
use crate::staff;

/// The exchanges tried without gain, for each driver, before another driver is taken on.
const PATIENCE: usize = 1500;
/// The exchanges tried to even out the pay, for each driver.
const EFFORT: usize = 2000;
/// Small rosters are given the effort of this many drivers.
const FEWEST: usize = 30;

pub struct Exchange<'a> {
    problem: &'a Problem,
    pub lines: Vec<Line>,
    pub bound: usize,
    random: Random,
}

impl<'a> Exchange<'a> {
    /// Legal lines for as few drivers as it can find.
    pub fn legal(problem: &'a Problem, control: &Control) -> Self {
        let demands = problem.days().each_ref().map(|shifts| shifts.len() as u32);
        let week = staff::Problem::week(demands).and_then(|week| week.with_days_off(problem.days_off));
        let week = week.expect("the problem has checked these numbers");
        let staffing = staff::solve(&week, &Control::default());
        let bound = problem.bound_by_rest().max(staffing.bound() as usize);
        let mut exchange =
            Self { problem, lines: deal(problem, &week, &staffing), bound, random: control.random(0) };
        exchange.lines.resize(exchange.lines.len().max(bound), [None; 7]);
        while let Some(faulty) = exchange.repair(control) {
            // Many faults at once are not worth a search for each.
            let count = if control.should_stop() { faulty.len() } else { faulty.len().div_ceil(8) };
            faulty.into_iter().take(count).for_each(|driver| exchange.relieve(driver));
        }
        exchange
    }

    /// Gives the shift after a driver's shortest rest to a new driver.
    fn relieve(&mut self, driver: usize) {
        if let Some((day, _)) = self.problem.rests(&self.lines[driver]).min_by_key(|&(_, rest)| rest) {
            let mut line = [None; 7];
            line[day] = self.lines[driver][day].take();
            self.lines.push(line);
        }
    }

    /// The rest that a line lacks, where that is forbidden and where it is paid for.
    fn shortfall(&self, line: &Line) -> (i64, i64) {
        self.problem.rests(line).fold((0, 0), |(forbidden, paid), (_, rest)| {
            let short = i64::from((self.problem.rest - rest).max(0));
            if self.problem.rest_pay(rest).is_some() {
                (forbidden, paid + short)
            } else {
                (forbidden + short, paid)
            }
        })
    }

    /// The lines of `driver` and another after a random exchange, if both keep their days off.
    fn propose(&mut self, driver: usize) -> Option<(usize, [Line; 2])> {
        let other = self.random.random_range(0..self.lines.len());
        let (first, length) = (self.random.random_range(0..7), self.random.random_range(0..5usize).max(1));
        let [mut mine, mut theirs] = [self.lines[driver], self.lines[other]];
        (first..first + length).for_each(|day| std::mem::swap(&mut mine[day % 7], &mut theirs[day % 7]));
        let is_valid =
            other != driver && [mine, theirs].iter().all(|line| self.problem.first_day(line).is_some());
        is_valid.then_some((other, [mine, theirs]))
    }

    /// Reduces the forbidden shortfall, and returns the drivers who still have some.
    fn repair(&mut self, control: &Control) -> Option<Vec<usize>> {
        let mut lacks: Vec<i64> = self.lines.iter().map(|line| self.shortfall(line).0).collect();
        let faulty_in =
            |lacks: &[i64]| (0..lacks.len()).filter(|&driver| lacks[driver] > 0).collect::<Vec<_>>();
        let (mut faulty, mut idle) = (faulty_in(&lacks), 0);
        let mut step = 0;
        while !faulty.is_empty() && idle < PATIENCE * self.lines.len().max(FEWEST) {
            idle += 1;
            step += 1;
            if is_stopped(step, control) {
                break;
            }
            // Exchanges between legal lines make room for the others.
            let driver = match self.random.random_bool(0.5) {
                true => faulty[self.random.random_range(0..faulty.len())],
                false => self.random.random_range(0..self.lines.len()),
            };
            let Some((other, lines)) = self.propose(driver) else { continue };
            let (old, new) = ([lacks[driver], lacks[other]], lines.map(|line| self.shortfall(&line).0));
            if new[0] + new[1] <= old[0] + old[1] {
                idle = if new[0] + new[1] < old[0] + old[1] { 0 } else { idle };
                ([self.lines[driver], self.lines[other]], [lacks[driver], lacks[other]]) = (lines, new);
                if old.map(i64::signum) != new.map(i64::signum) {
                    faulty.retain(|faulty| ![driver, other].contains(faulty));
                    faulty.extend([driver, other].into_iter().filter(|&driver| lacks[driver] > 0));
                }
            }
        }
        Some(faulty).filter(|faulty| !faulty.is_empty())
    }

    /// Reduces first the rest that is paid for, and then the sum of the squares of the pay.
    pub fn even_out(&mut self, control: &Control) {
        self.lines.retain(|line| line.iter().any(Option::is_some));
        let merit = |this: &Self, line: &Line| (this.shortfall(line), this.problem.pay(line).powi(2));
        let mut merits: Vec<_> = self.lines.iter().map(|line| merit(self, line)).collect();
        for step in 0..EFFORT * self.lines.len().max(FEWEST) {
            if self.lines.is_empty() || is_stopped(step, control) {
                break;
            }
            let driver = step % self.lines.len();
            let Some((other, lines)) = self.propose(driver) else { continue };
            let sum = |[a, b]: [((i64, i64), f64); 2]| (a.0.0 + b.0.0, a.0.1 + b.0.1, a.1 + b.1);
            let new = lines.map(|line| merit(self, &line));
            if sum(new) <= sum([merits[driver], merits[other]]) {
                ([self.lines[driver], self.lines[other]], [merits[driver], merits[other]]) = (lines, new);
            }
        }
    }
}

/// Counts the work of the exchanges and asks `control`, once in a while.
fn is_stopped(step: usize, control: &Control) -> bool {
    const STEPS_BETWEEN_CHECKS: usize = 16_384;
    const STEP_NANOSECONDS: f64 = 70.0;
    step.is_multiple_of(STEPS_BETWEEN_CHECKS) && {
        control.spend(STEPS_BETWEEN_CHECKS, STEP_NANOSECONDS);
        control.should_stop()
    }
}

/// Gives each driver a time of day, spread evenly within each type of week, and each day's shifts
/// to the drivers in that order.
fn deal(problem: &Problem, week: &staff::Problem, staffing: &staff::Staffing) -> Vec<Line> {
    let members = staffing.groups().iter().flat_map(|group| {
        (0..group.drivers).map(move |member| ((f64::from(member) + 0.5) / f64::from(group.drivers), group))
    });
    let mut drivers: Vec<(f64, &staff::Group)> = members.collect();
    drivers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut lines = vec![[None; 7]; drivers.len()];
    for (day, shifts) in problem.days().iter().enumerate() {
        let working: Vec<usize> =
            (0..drivers.len()).filter(|&driver| week.is_at_work(drivers[driver].1, 0, day)).collect();
        let mut order: Vec<usize> = (0..shifts.len()).collect();
        order.sort_by_key(|&shift| shifts[shift].start.seconds() + shifts[shift].end.seconds());
        for (rank, shift) in order.into_iter().enumerate() {
            lines[working[rank * working.len() / shifts.len()]][day] = Some(shift);
        }
    }
    lines
}
