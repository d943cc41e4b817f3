//! A week's shifts, and the one definition of a legal week and its pay.

use or_core::Invalid;

use crate::rules::RosterRules;
use crate::time::{DAY, HOUR, from_minutes};
use crate::timetable::LATEST;
use crate::{Seconds, Time, WEEKDAYS};

/// For each day from Monday, the index of a driver's shift among that day's.
pub type Line = [Option<usize>; 7];

/// A duty, as much as a roster needs to know of it.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Shift {
    /// When it signs on.
    pub start: Time,
    /// When it signs off.
    pub end: Time,
    /// What it pays.
    pub pay: f64,
}

impl Shift {
    /// From its times and its pay.
    pub fn new(start: Time, end: Time, pay: f64) -> Self {
        Self { start, end, pay }
    }

    pub(super) fn fault(&self) -> Option<&'static str> {
        if [self.start, self.end].iter().any(|time| time.seconds().unsigned_abs() > 2 * LATEST as u32) {
            Some("is more than 28 days from its service day")
        } else if !(0..=5 * DAY).contains(&(self.end - self.start)) {
            Some(
                "ends before it starts or lasts over five days; write times after midnight as 24:10 and so on",
            )
        } else {
            (!(0.0..=1e12).contains(&self.pay)).then_some("needs a pay from 0 to 1e12")
        }
    }
}

/// The shifts of a week that repeats, and the rules for giving them out.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Problem {
    days: [Vec<Shift>; 7],
    pub(super) days_off: usize,
    pub(crate) rest: Seconds,
    short_rest_second: Option<f64>,
    /// When each day starts, counted from Monday's start, and last when the week ends.
    dawns: [Seconds; 8],
}

impl Problem {
    /// From the shifts of each day, Monday first.
    pub fn new(days: [Vec<Shift>; 7], rules: &RosterRules) -> Result<Self, Invalid> {
        rules.validate()?;
        for (name, shifts) in WEEKDAYS.iter().zip(&days) {
            Invalid::unless_within(
                "shifts in a day",
                shifts.len() as f64,
                0.0,
                crate::staff::MAX_DEMAND.into(),
            )?;
            if let Some((index, fault)) =
                shifts.iter().enumerate().find_map(|(index, shift)| Some((index, shift.fault()?)))
            {
                return Err(Invalid::new(format!("shift {index} of {name}"), fault));
            }
        }
        Ok(Self::unchecked(days, rules))
    }

    /// For valid rules and times within 28 days, which may run backwards in a plan edited by hand.
    pub(crate) fn unchecked(days: [Vec<Shift>; 7], rules: &RosterRules) -> Self {
        let short_rest_second = rules.short_rest_hour_pay.map(|pay| pay / f64::from(HOUR));
        let dawns = std::array::from_fn(|day| day as Seconds * DAY);
        Self {
            days,
            days_off: rules.days_off,
            rest: from_minutes(rules.rest_minutes),
            short_rest_second,
            dawns,
        }
    }

    /// The same week with days of these lengths, for one in which the clocks change.
    pub(crate) fn with_day_lengths(mut self, lengths: [Seconds; 7]) -> Self {
        (0..7).for_each(|day| self.dawns[day + 1] = self.dawns[day] + lengths[day]);
        self
    }

    /// The shifts of each day.
    pub fn days(&self) -> &[Vec<Shift>; 7] {
        &self.days
    }

    /// The pay for a line of this problem, with that for any short rest.
    pub fn pay(&self, line: &Line) -> f64 {
        let shifts: f64 = (0..7).filter_map(|day| self.shift(line, day)).map(|shift| shift.pay).sum();
        shifts + self.rests(line).map(|(_, rest)| self.rest_pay(rest).unwrap_or(0.0)).sum::<f64>()
    }

    /// The first day of the line's run of work, if it has its days off before one.
    pub fn first_day(&self, line: &Line) -> Option<usize> {
        let is_off_before =
            |day: &usize| (1..=self.days_off).all(|back| line[(day + 7 - back) % 7].is_none());
        (0..7).filter(is_off_before).min_by_key(|&day| line[day].is_none())
    }

    #[inline]
    pub(super) fn shift(&self, line: &Line, day: usize) -> Option<&Shift> {
        self.days[day].get(line[day]?)
    }

    /// Each day that is worked, and the rest before it.
    #[inline]
    pub(crate) fn rests(&self, line: &Line) -> impl Iterator<Item = (usize, Seconds)> {
        let worked =
            move || (0..7).filter_map(move |day| Some((day, self.dawns[day], self.shift(line, day)?)));
        let mut free =
            worked().next_back().map_or(Time::default(), |(_, dawn, last)| last.end + dawn - self.dawns[7]);
        worked().map(move |(day, dawn, shift)| {
            (day, shift.start + dawn - std::mem::replace(&mut free, shift.end + dawn))
        })
    }

    /// What a rest of this length adds to the pay, or `None` if it is forbidden.
    #[inline]
    pub(crate) fn rest_pay(&self, rest: Seconds) -> Option<f64> {
        match self.rest - rest {
            ..=0 => Some(0.0),
            short => self.short_rest_second.filter(|_| rest >= 0).map(|pay| pay * f64::from(short)),
        }
    }

    pub(super) fn is_legal(&self, line: &Line) -> bool {
        self.first_day(line).is_some() && self.rests(line).all(|(_, rest)| self.rest_pay(rest).is_some())
    }

    /// Two days in a row need a driver for each shift, less the pairs that one driver can do.
    pub(super) fn bound_by_rest(&self) -> usize {
        let needed = |day: usize| {
            let mut ends: Vec<Time> = self.days[day].iter().map(|shift| shift.end).collect();
            let mut starts: Vec<Time> = self.days[(day + 1) % 7]
                .iter()
                .map(|shift| shift.start + (self.dawns[day + 1] - self.dawns[day]))
                .collect();
            ends.sort_unstable();
            starts.sort_unstable();
            let can_follow = |pairs: usize, start: Time| {
                ends.get(pairs).is_some_and(|&end| self.rest_pay(start - end).is_some())
            };
            ends.len() + starts.len()
                - starts.iter().fold(0, |pairs, &start| pairs + usize::from(can_follow(pairs, start)))
        };
        (0..7).map(needed).max().unwrap_or(0)
    }
}
