//! The agreement of a rules file.

use or_core::Invalid;

use super::{Account, Agreement, Judge, Link, Outlook, Piece, Step, Tally, Terms};
use crate::rules::{DrivingBreaks, DutyRules};
use crate::time::{DAY, HOUR, NO_LIMIT, from_minutes};
use crate::{Seconds, Time};

/// The agreement that [`DutyRules`] describe. Its pay is that of the papers: a fixed sum, with
/// more for overtime, night work and meals.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Contract {
    terms: Terms,
    spread: (Seconds, Seconds),
    max_work: Seconds,
    max_driving: Seconds,
    max_stretch: Seconds,
    unpaid: (Seconds, Seconds),
    split: Seconds,
    max_splits: u32,
    max_changes: u32,
    change: Seconds,
    wheels: Vec<Wheel>,
    guaranteed: Seconds,
    night: (Seconds, Seconds),
    meals: Vec<(Time, Time)>,
    rates: Rates,
}

/// A limit on time at the wheel between pauses.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
struct Wheel {
    limit: Seconds,
    pause: Seconds,
    parts: (Seconds, Seconds),
}

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
struct Rates {
    second: f64,
    overtime_second: f64,
    night_second: f64,
    meal: f64,
    split: f64,
    duty: f64,
    change: f64,
}

/// The start of a duty under a [`Contract`].
#[derive(Debug, Clone, Copy)]
pub struct ContractState {
    start: Time,
    now: Time,
    stretch: Seconds,
    work: Seconds,
    driving: Seconds,
    night: Seconds,
    /// For each limit, the driving since its last break, and whether a first part has been taken.
    at_wheel: [Seconds; 2],
    has_part: [bool; 2],
    changes: u16,
    splits: u16,
}

impl Contract {
    /// Checks the rules.
    pub fn new(rules: &DutyRules) -> Result<Self, Invalid> {
        rules.validate()?;
        let wheel = |breaks: DrivingBreaks| {
            let parts = breaks.or_parts.unwrap_or((breaks.minutes, breaks.minutes));
            Wheel {
                limit: from_minutes(breaks.after_minutes),
                pause: from_minutes(breaks.minutes),
                parts: (from_minutes(parts.0), from_minutes(parts.1)),
            }
        };
        let preset = rules.preset.map(|preset| preset.driving_breaks());
        let wheels: Vec<Wheel> = preset.into_iter().chain(rules.driving_breaks.clone()).map(wheel).collect();
        let limited = |minutes: f64| Some(from_minutes(minutes)).filter(|&time| time < NO_LIMIT);
        let parts = wheels.iter().map(|wheel| wheel.parts.0.min(wheel.parts.1));
        let others = [rules.hour_pay, rules.overtime_hour_pay, rules.night_hour_pay, rules.meal_pay];
        let is_a_count =
            others.iter().chain(&[rules.split_pay, rules.bus_change_cost]).all(|&pay| pay == 0.0);
        let clock = |hours: f64| from_minutes(60.0 * hours);
        let meal =
            |&(from, to): &(f64, f64)| (Time::from_seconds(clock(from)), Time::from_seconds(clock(to)));
        let hour = f64::from(HOUR);
        Ok(Self {
            terms: Terms {
                sign_on: from_minutes(rules.sign_on_minutes),
                sign_off: from_minutes(rules.sign_off_minutes),
                longest_duty: limited(rules.max_spread_minutes),
                shortest_break: parts.chain(limited(rules.break_minutes)).min(),
                full_break: limited(rules.break_minutes),
                cost_step: (is_a_count && rules.duty_cost > 0.0).then_some(rules.duty_cost),
            },
            spread: (from_minutes(rules.min_spread_minutes), from_minutes(rules.max_spread_minutes)),
            max_work: from_minutes(rules.max_work_minutes),
            max_driving: from_minutes(rules.max_driving_minutes),
            max_stretch: from_minutes(rules.max_stretch_minutes),
            unpaid: (from_minutes(rules.break_minutes), from_minutes(rules.max_break_minutes)),
            split: from_minutes(rules.split_minutes.max(rules.break_minutes)),
            max_splits: rules.max_splits.unwrap_or(u16::MAX).into(),
            max_changes: rules.max_bus_changes.into(),
            change: from_minutes(rules.bus_change_minutes),
            wheels,
            guaranteed: from_minutes(rules.guaranteed_minutes),
            night: (clock(rules.night_hours.0), clock(rules.night_hours.1)),
            meals: rules.meal_hours.iter().filter(|_| rules.meal_pay > 0.0).map(meal).collect(),
            rates: Rates {
                second: rules.hour_pay / hour,
                overtime_second: rules.overtime_hour_pay / hour,
                night_second: rules.night_hour_pay / hour,
                meal: rules.meal_pay,
                split: rules.split_pay,
                duty: rules.duty_cost,
                change: rules.bus_change_cost,
            },
        })
    }

    /// How much of the time from `from` to `to` is night, if that is paid.
    #[inline]
    fn night_within(&self, from: Time, to: Time) -> Seconds {
        if self.rates.night_second == 0.0 {
            return 0;
        }
        let (dusk, dawn) = self.night;
        let length = if dusk <= dawn { dawn - dusk } else { dawn + DAY - dusk };
        let until = |time: Time| {
            let since_dusk = time.seconds() - dusk;
            since_dusk.div_euclid(DAY) * length + since_dusk.rem_euclid(DAY).min(length)
        };
        until(to) - until(from)
    }

    #[inline(always)]
    fn work(&self, state: &mut ContractState, time: Seconds) {
        state.night += self.night_within(state.now, state.now + time);
        (state.now, state.work, state.stretch) = (state.now + time, state.work + time, state.stretch + time);
    }

    /// Passes `link`, and then works for `time`.
    #[inline(always)]
    fn advance(&self, state: &mut ContractState, link: &Link, time: Seconds, judge: &mut Judge) {
        const STRETCH: &str = "time without a break";
        if link.pause >= self.unpaid.0 {
            self.work(state, link.before);
            judge.at_most(STRETCH, state.stretch, self.max_stretch);
            judge.at_most("unpaid break", link.pause, self.unpaid.1);
            (state.now, state.stretch) = (state.now + link.pause, 0);
            state.splits = state.splits.saturating_add((link.pause >= self.split).into());
            judge.count("number of splits", state.splits.into(), self.max_splits);
            self.work(state, link.after + time);
        } else {
            self.work(state, link.gap() + time);
        }
        judge.at_most(STRETCH, state.stretch, self.max_stretch);
        judge.at_most("work", state.work, self.max_work);
        judge.at_most("spread", state.now - state.start, self.spread.1);
    }

    /// The pay beyond the plain hours, and the cost beyond the pay.
    #[inline]
    fn extras(&self, state: &ContractState) -> (f64, f64) {
        let meals = self.meals.iter().filter(|&&(from, to)| state.start <= from && to <= state.now).count();
        let rates = &self.rates;
        let pay = rates.overtime_second * f64::from((state.work - self.guaranteed).max(0))
            + rates.night_second * f64::from(state.night)
            + rates.meal * meals as f64
            + rates.split * f64::from(state.splits);
        (pay, rates.duty + rates.change * f64::from(state.changes))
    }
}

impl Agreement for Contract {
    type State = ContractState;

    #[inline]
    fn open(&self, approach: &Link, first: &Piece, judge: &mut Judge) -> ContractState {
        let start = first.start - approach.gap();
        let (stretch, work, driving, night, at_wheel, has_part, changes, splits) = Default::default();
        let empty = ContractState {
            start,
            now: start,
            stretch,
            work,
            driving,
            night,
            at_wheel,
            has_part,
            changes,
            splits,
        };
        ContractState { has_part, ..self.extend(&empty, approach, first, judge) }
    }

    #[inline(always)]
    fn extend(&self, state: &ContractState, link: &Link, next: &Piece, judge: &mut Judge) -> ContractState {
        let mut state = *state;
        self.advance(&mut state, link, next.duration(), judge);
        state.driving += next.driving;
        judge.at_most("driving", state.driving, self.max_driving);
        if link.changes_bus {
            state.changes = state.changes.saturating_add(1);
            judge.count("number of bus changes", state.changes.into(), self.max_changes);
            judge.at_least("time to change bus", link.gap(), self.change);
        }
        for ((wheel, driven), has_part) in
            self.wheels.iter().zip(&mut state.at_wheel).zip(&mut state.has_part)
        {
            let is_rested = link.pause >= if *has_part { wheel.parts.1 } else { wheel.pause };
            *has_part = !is_rested && (*has_part || link.pause >= wheel.parts.0);
            *driven = next.driving + if is_rested { 0 } else { *driven };
            judge.at_most("driving without a pause", *driven, wheel.limit);
        }
        state
    }

    #[inline]
    fn close(&self, state: &ContractState, retreat: &Link, judge: &mut Judge) -> Account {
        let mut state = *state;
        self.advance(&mut state, retreat, 0, judge);
        judge.at_least("spread", state.now - state.start, self.spread.0);
        let (paid, (extra_pay, overhead)) = (state.work.max(self.guaranteed), self.extras(&state));
        let pay = self.rates.second * f64::from(paid) + extra_pay;
        Account { cost: pay + overhead, pay, work: state.work, paid }
    }

    fn terms(&self) -> Terms {
        self.terms
    }

    #[inline(always)]
    fn outlook(&self, state: &ContractState) -> Option<Outlook> {
        let share = |time: Seconds, limit: Seconds| time as f32 / limit as f32;
        let (extra_pay, overhead) = self.extras(state);
        let day = share(state.work, self.max_work.min(self.spread.1).min(DAY));
        let wheels = self.wheels.iter().zip(state.at_wheel).map(|(wheel, driven)| share(driven, wheel.limit));
        let spell = wheels.fold(share(state.stretch, self.max_stretch), f32::max);
        let idle = state.now - state.start - state.work;
        let third = if self.unpaid.0 < NO_LIMIT {
            let spare = (self.spread.1.min(DAY) - self.max_work).max(HOUR);
            share(state.changes.into(), self.max_changes.max(1) as Seconds).max(share(idle, 2 * spare))
        } else {
            share(state.driving, self.max_driving)
        };
        let cost = self.rates.second * f64::from(state.work) + extra_pay + overhead;
        Some(Outlook::new(cost as f32, [day, spell, third]))
    }

    #[inline(always)]
    fn tally(&self, step: Step<'_>) -> Option<Tally> {
        let (link, piece, opens) = match step {
            Step::Open(link, first) => (link, Some(first), 1.0),
            Step::Extend(link, next) => (link, Some(next), 0.0),
            Step::Close(link) => (link, None, 0.0),
        };
        let (is_break, is_split) = (link.pause >= self.unpaid.0, link.pause >= self.split);
        let is_refused = (link.changes_bus && (link.gap() < self.change || self.max_changes == 0))
            || (is_break && link.pause > self.unpaid.1)
            || (is_split && self.max_splits == 0);
        if is_refused {
            return None;
        }
        let spread = link.gap() + piece.map_or(0, Piece::duration);
        let work = f64::from(spread - if is_break { link.pause } else { 0 });
        let (spread, driving) = (f64::from(spread), f64::from(piece.map_or(0, |piece| piece.driving)));
        let night = piece.map_or(0, |piece| self.night_within(piece.start, piece.end));
        let (rates, changes) = (&self.rates, f64::from(link.changes_bus));
        let extras = opens * rates.duty
            + changes * rates.change
            + f64::from(is_split) * rates.split
            + f64::from(night) * rates.night_second;
        let (plain, guaranteed) = (extras + rates.second * work, opens * f64::from(self.guaranteed));
        let wheel = self.wheels.first().map_or(0.0, |wheel| {
            let is_part = link.pause >= wheel.parts.0.min(wheel.parts.1);
            let breaks = if link.pause >= wheel.pause { 1.0 } else { 0.5 * f64::from(is_part) };
            driving / f64::from(wheel.limit) - opens - breaks
        });
        let floors =
            [plain, extras + rates.second * guaranteed, plain + rates.overtime_second * (work - guaranteed)];
        let share = |amount: f64, limit: Seconds| amount * (1.0 / f64::from(limit));
        let limits = [
            share(spread, self.spread.1) - opens,
            share(work, self.max_work) - opens,
            share(driving, self.max_driving) - opens,
            share(work, self.max_stretch) - opens - f64::from(is_break),
            share(changes, self.max_changes.max(1) as Seconds) - opens,
            wheel,
            share(opens * f64::from(self.spread.0) - spread, DAY),
        ];
        Some(Tally::new(floors, limits))
    }
}
