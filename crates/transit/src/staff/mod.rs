//! How many drivers to employ, with which days off and which month of holiday.
//!
//! This is section 3.3 of Eusébio, Amado, Fragoso and Paixão (*Investigação Operacional* 8(1),
//! 1988). `x(i, j)` drivers have days off of type `i` and their holiday in month `j`. Their sum is
//! least such that each weekday of each month has enough at work. The paper rounded the linear
//! program by hand; here it is solved in integers.
//!
//! ```
//! use transit::Control;
//! use transit::staff::{self, Problem};
//!
//! let problem = Problem::week([10, 10, 10, 10, 10, 0, 0])?.with_holidays();
//! assert_eq!(staff::solve(&problem, &Control::default()).drivers(), 11);
//! # Ok::<(), transit::Invalid>(())
//! ```

#[cfg(feature = "input")]
mod read;

use or_core::lp::Model;
use or_core::{Control, Invalid, Sense, Status, Violation, mip};

/// The most drivers that one day may need.
pub const MAX_DEMAND: u32 = 1_000_000;

/// The drivers needed at work on each day from Monday, in one week or in each of twelve months.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Problem {
    demands: Vec<[u32; 7]>,
    days_off: usize,
    /// The name of each month, if the table gave them, with its number in the calendar if that is known.
    months: Vec<(String, Option<usize>)>,
}

/// Drivers who have the same days off and holiday.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Group {
    /// The day on which their run of work starts, from 0 for Monday: the paper's type, less 1.
    pub first_day: usize,
    /// Their month of holiday, from 0, if the problem has holidays.
    pub holiday: Option<usize>,
    /// How many they are.
    pub drivers: u32,
}

/// The drivers to employ.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Staffing {
    groups: Vec<Group>,
    bound: u32,
}

impl Problem {
    /// One week, with two consecutive days off and no holidays.
    pub fn week(demands: [u32; 7]) -> Result<Self, Invalid> {
        Self::checked(vec![demands])
    }

    /// Twelve months, with two consecutive days off and one month of holiday.
    pub fn year(demands: [[u32; 7]; 12]) -> Result<Self, Invalid> {
        Self::checked(demands.to_vec())
    }

    fn checked(demands: Vec<[u32; 7]>) -> Result<Self, Invalid> {
        let most = demands.as_flattened().iter().copied().max().unwrap_or(0);
        Invalid::unless_within("drivers needed in a day", most.into(), 0.0, MAX_DEMAND.into())?;
        Ok(Self { demands, days_off: 2, months: Vec::new() })
    }

    /// Makes a week into a year of such weeks.
    #[must_use]
    pub fn with_holidays(self) -> Self {
        Self { demands: self.demands.iter().copied().cycle().take(12).collect(), ..self }
    }

    /// Sets the number of consecutive days off, from 0 to 6.
    pub fn with_days_off(self, days_off: usize) -> Result<Self, Invalid> {
        Invalid::unless_within("days off", days_off as f64, 0.0, 6.0)?;
        Ok(Self { days_off, ..self })
    }

    /// The demands of the week, or of each month.
    pub fn demands(&self) -> &[[u32; 7]] {
        &self.demands
    }

    /// The name that the table gave to the month at this index of [`demands`](Self::demands).
    pub fn month_name(&self, month: usize) -> Option<&str> {
        self.months.get(month).map(|(name, _)| name.as_str())
    }

    /// The number of that month in the calendar, if its name says so; otherwise its place from 1.
    pub fn month_number(&self, month: usize) -> usize {
        let are_known = self.months.iter().all(|(_, number)| number.is_some());
        self.months.get(month).and_then(|(_, number)| *number).filter(|_| are_known).unwrap_or(month + 1)
    }

    /// Whether `group` works on this day of this month.
    pub fn is_at_work(&self, group: &Group, month: usize, day: usize) -> bool {
        group.holiday != Some(month) && (day % 7 + 7 - group.first_day) % 7 < 7 - self.days_off
    }

    fn groups(&self) -> Vec<Group> {
        let holidays = (0..self.demands.len()).map(|month| Some(month).filter(|_| self.demands.len() > 1));
        holidays
            .flat_map(|holiday| (0..7).map(move |first_day| Group { first_day, holiday, drivers: 0 }))
            .collect()
    }

    fn days(&self) -> impl Iterator<Item = (usize, usize, u32)> {
        let months = self.demands.iter().enumerate();
        months
            .flat_map(|(month, week)| week.iter().enumerate().map(move |(day, &demand)| (month, day, demand)))
    }

    /// The integer program. Each row counts a type's drivers less those on holiday, which keeps it
    /// sparse and lets the search branch on the size of a type first.
    fn to_model(&self, groups: &[Group]) -> Result<Model, Invalid> {
        let mut model = Model::new(Sense::Minimise);
        let sizes = groups.iter().map(|_| model.add_integer(0.0, 0.0..)).collect::<Result<Vec<_>, _>>()?;
        let types = (0..7).map(|_| model.add_integer(1.0, 0.0..)).collect::<Result<Vec<_>, _>>()?;
        for (first_day, &all) in types.iter().enumerate() {
            let own = sizes.iter().skip(first_day).step_by(7).map(|&size| (size, 1.0));
            model.add_constraint(own.chain([(all, -1.0)]), 0.0..=0.0)?;
        }
        for (month, day, demand) in self.days() {
            let working = (0..7).filter(|&first_day| self.is_at_work(&groups[first_day], usize::MAX, day));
            let away = working
                .clone()
                .filter(|_| self.demands.len() > 1)
                .map(|first_day| (sizes[7 * month + first_day], -1.0));
            model.add_constraint(
                working.map(|first_day| (types[first_day], 1.0)).chain(away),
                f64::from(demand)..,
            )?;
        }
        Ok(model)
    }
}

/// Finds the fewest drivers. If `control` stops it first, the answer is still enough.
pub fn solve(problem: &Problem, control: &Control) -> Staffing {
    let mut groups = problem.groups();
    let outcome = problem.to_model(&groups).map(|model| mip::solve(&model, control)).ok();
    let busiest = problem.days().map(|(.., demand)| demand).max().unwrap_or(0);
    match outcome.as_ref().and_then(mip::Outcome::solution) {
        Some(solution) => groups
            .iter_mut()
            .zip(solution.values())
            .for_each(|(group, size)| group.drivers = size.round() as u32),
        None => {
            let at_work = groups.iter().filter(|group| problem.is_at_work(group, 0, 0)).count();
            groups.iter_mut().for_each(|group| group.drivers = busiest.div_ceil(at_work as u32));
        }
    }
    groups.retain(|group| group.drivers > 0);
    let proved = outcome.and_then(|outcome| outcome.bound()).map_or(0, |bound| (bound - 1e-6).ceil() as u32);
    Staffing { groups, bound: proved.max(busiest) }
}

impl Staffing {
    /// The groups that have drivers.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// The number of drivers.
    pub fn drivers(&self) -> u32 {
        self.groups.iter().map(|group| group.drivers).sum()
    }

    /// No fewer will do.
    pub fn bound(&self) -> u32 {
        self.bound
    }

    /// [`Status::Optimal`] if the bound is met.
    pub fn status(&self) -> Status {
        if self.drivers() <= self.bound { Status::Optimal } else { Status::Feasible }
    }

    /// The drivers at work on this day of this month.
    pub fn at_work(&self, problem: &Problem, month: usize, day: usize) -> u32 {
        self.groups
            .iter()
            .filter(|group| problem.is_at_work(group, month, day))
            .map(|group| group.drivers)
            .sum()
    }

    /// Checks that every day has enough drivers.
    pub fn verify(&self, problem: &Problem) -> Result<(), Violation> {
        problem.days().try_for_each(|(month, day, demand)| {
            Violation::unless(self.at_work(problem, month, day) >= demand, || {
                format!("day {day} of month {month} is short")
            })
        })
    }
}
