//! The Austrian agreement for regional bus lines, as Kletzander and Musliu state it (*ICAPS*, 2020).

use super::{Account, Agreement, Judge, Link, Outlook, Piece, Step, Tally, Terms};
use crate::{Seconds, Time};

const MINUTE: Seconds = 60;
const MAX_SPAN: Seconds = 840 * MINUTE;
const MAX_WORK: Seconds = 600 * MINUTE;
const MAX_DRIVING: Seconds = 540 * MINUTE;
const MAX_AT_WHEEL: Seconds = 240 * MINUTE;
const GUARANTEED: Seconds = 390 * MINUTE;
const SPLIT: Seconds = 180 * MINUTE;
const SHORT_REST: Seconds = 15 * MINUTE;
const LONG_REST: Seconds = 30 * MINUTE;
/// Rest is paid within this of either end of a duty.
const PAID_MARGIN: Seconds = 120 * MINUTE;
/// A long rest this far from both ends raises the unpaid time from 60 minutes to the most.
const CENTRE_MARGIN: Seconds = 180 * MINUTE;
const MOST_UNPAID: Seconds = 90 * MINUTE;
const CHANGE_COST: Seconds = 30 * MINUTE;
const SPLIT_COST: Seconds = 180 * MINUTE;

/// The Austrian collective agreement for regional bus lines, with the objective of Kletzander and
/// Musliu, in minutes: twice the paid time, the span, the time spent riding as a passenger, 30 for
/// each change of bus and 180 for each split.
///
/// A duty spans at most 14 hours, with 10 of work, 9 of driving and two splits. At most 4 hours of
/// driving pass before one pause of 30 minutes, two of 20 or three of 15. Six hours of work need a
/// rest of 30 minutes, and one of 15 that starts within them; over nine hours need 45 in all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize)]
pub struct Austrian;

/// The start of a duty under the [`Austrian`] agreement. Times count from its start.
#[derive(Debug, Clone, Copy, Default)]
pub struct AustrianState {
    span: Seconds,
    driving: Seconds,
    at_wheel: Seconds,
    split_time: Seconds,
    rest: Seconds,
    /// Riding, changes and splits.
    penalties: Seconds,
    /// The rests that may be unpaid, up to the most. Whether they are depends on the duty's end,
    /// which only ever cuts off the later ones.
    unpaid: [(u16, u16); (MOST_UNPAID / SHORT_REST) as usize],
    unpaid_time: u16,
    unpaid_count: u8,
    /// The least span at which some long rest is in the centre; 0 if there is none.
    centred_from: u16,
    splits: u8,
    pauses_of_20: u8,
    pauses_of_15: u8,
    has_long_rest: bool,
    has_early_rest: bool,
}

impl AustrianState {
    #[inline(always)]
    fn pause_driving(&mut self, gap: Seconds) {
        self.pauses_of_20 += u8::from(gap >= 20 * MINUTE);
        self.pauses_of_15 += u8::from(gap >= 15 * MINUTE);
        if gap >= 30 * MINUTE || self.pauses_of_20 == 2 || self.pauses_of_15 == 3 {
            (self.at_wheel, self.pauses_of_20, self.pauses_of_15) = (0, 0, 0);
        }
    }

    #[inline(always)]
    fn take_rest(&mut self, rest: Seconds) {
        let small = |time: Seconds| time.min(u16::MAX.into()) as u16;
        self.rest += rest;
        self.has_long_rest |= rest >= LONG_REST;
        self.has_early_rest |= self.span - self.split_time <= 360 * MINUTE;
        let (from, to) = (self.span.max(PAID_MARGIN), self.span + rest);
        let has_room = Seconds::from(self.unpaid_time) < MOST_UNPAID && to - from >= SHORT_REST;
        if let Some(slot) = self.unpaid.get_mut(usize::from(self.unpaid_count)).filter(|_| has_room) {
            *slot = (small(from), small(to));
            (self.unpaid_count, self.unpaid_time) =
                (self.unpaid_count + 1, self.unpaid_time + small(to - from));
        }
        let long_until = self.span.max(CENTRE_MARGIN) + LONG_REST;
        if self.centred_from == 0 && long_until <= to {
            self.centred_from = small(long_until + CENTRE_MARGIN);
        }
    }

    /// The work, if as much of the rest as possible turns out to be unpaid.
    #[inline(always)]
    fn least_work(&self) -> Seconds {
        self.span - self.split_time - MOST_UNPAID.min(self.unpaid_time.into())
    }

    #[inline(always)]
    fn drive(&mut self, gap: Seconds, piece: &Piece, judge: &mut Judge) {
        self.span += gap + piece.duration();
        self.driving += piece.driving;
        self.at_wheel += piece.driving;
        judge.at_most("spread", self.span, MAX_SPAN);
        judge.at_most("work", self.least_work(), MAX_WORK);
        judge.at_most("driving", self.driving, MAX_DRIVING);
        judge.at_most("driving without a pause", self.at_wheel, MAX_AT_WHEEL);
    }
}

impl Agreement for Austrian {
    type State = AustrianState;

    #[inline]
    fn open(&self, approach: &Link, first: &Piece, judge: &mut Judge) -> AustrianState {
        let mut state = AustrianState::default();
        state.drive(approach.gap(), first, judge);
        state
    }

    #[inline(always)]
    fn extend(&self, state: &AustrianState, link: &Link, next: &Piece, judge: &mut Judge) -> AustrianState {
        let mut state = *state;
        state.pause_driving(link.gap());
        state.penalties += penalties(link);
        if link.pause >= SPLIT {
            (state.splits, state.split_time) =
                (state.splits.saturating_add(1), state.split_time + link.pause);
            judge.count("number of splits", state.splits.into(), 2);
        } else if link.pause >= SHORT_REST {
            state.take_rest(link.pause);
        }
        state.drive(link.gap(), next, judge);
        state
    }

    #[inline]
    fn close(&self, state: &AustrianState, retreat: &Link, judge: &mut Judge) -> Account {
        let span = state.span + retreat.gap();
        let inside =
            |&(from, to): &(u16, u16)| Seconds::from(to).min(span - PAID_MARGIN) - Seconds::from(from);
        let unpaid: Seconds = state.unpaid.iter().map(inside).filter(|&time| time >= SHORT_REST).sum();
        let is_rested = state.has_long_rest && state.has_early_rest;
        let is_centred = (1..=span).contains(&state.centred_from.into());
        let most_unpaid = Seconds::from(is_rested) * if is_centred { MOST_UNPAID } else { 60 * MINUTE };
        let work = span - state.split_time - unpaid.min(most_unpaid);
        judge.at_most("spread", span, MAX_SPAN);
        judge.at_most("work", work, MAX_WORK);
        judge.require("rest", is_rested || work < 360 * MINUTE, || {
            format!(
                "of 30 minutes, or an early one of 15, is missing from {} of work",
                Time::from_seconds(work)
            )
        });
        judge.at_least("rest in a long day", state.rest, Seconds::from(work > 540 * MINUTE) * 45 * MINUTE);
        let paid = work.max(GUARANTEED);
        Account { cost: minutes(2 * paid + span + state.penalties), pay: minutes(paid), work, paid }
    }

    fn terms(&self) -> Terms {
        Terms { longest_duty: Some(MAX_SPAN), shortest_break: Some(SHORT_REST), ..Terms::default() }
    }

    #[inline(always)]
    fn outlook(&self, state: &AustrianState) -> Option<Outlook> {
        let share = |time: Seconds, limit: Seconds| time as f32 * (1.0 / limit as f32);
        let work = state.least_work();
        let used =
            [share(work, MAX_WORK), share(state.at_wheel, MAX_AT_WHEEL), (!state.has_long_rest).into()];
        Some(Outlook::new(share(2 * work + state.span + state.penalties, MINUTE), used))
    }

    #[inline(always)]
    fn tally(&self, step: Step<'_>) -> Option<Tally> {
        let (link, piece, opens) = match step {
            Step::Open(link, first) => (link, Some(first), 1),
            Step::Extend(link, next) => (link, Some(next), 0),
            Step::Close(link) => (link, None, 0),
        };
        let is_inner = matches!(step, Step::Extend(..));
        let (gap, pause) = if is_inner { (link.gap(), link.pause) } else { (0, 0) };
        let (span, driving) = (link.gap() + piece.map_or(0, Piece::duration), piece.map_or(0, |p| p.driving));
        let present = span - if pause >= SPLIT { pause } else { 0 };
        let rest = if (SHORT_REST..SPLIT).contains(&pause) { pause.min(MOST_UNPAID) } else { 0 };
        let works = [present - opens * MOST_UNPAID, present - rest, opens * GUARANTEED];
        let unworked = span + if is_inner { penalties(link) } else { 0 };
        // What a pause is worth towards a break from driving.
        let credit = match gap / MINUTE {
            30.. => MAX_AT_WHEEL,
            20.. => MAX_AT_WHEEL / 2,
            15.. => MAX_AT_WHEEL / 3,
            _ => 0,
        };
        let limits = [
            span - opens * MAX_SPAN,
            works[0] - opens * MAX_WORK,
            works[1] - opens * MAX_WORK,
            driving - opens * MAX_DRIVING,
            driving - opens * MAX_AT_WHEEL - credit,
        ];
        let share = |time: Seconds| f64::from(time) * (1.0 / f64::from(MAX_WORK));
        Some(Tally::new(works.map(|work| minutes(2 * work + unworked)), limits.map(share)))
    }
}

#[inline(always)]
fn penalties(link: &Link) -> Seconds {
    let split = SPLIT_COST * Seconds::from(link.pause >= SPLIT);
    link.before + link.after + CHANGE_COST * Seconds::from(link.changes_bus) + split
}

#[inline(always)]
fn minutes(time: Seconds) -> f64 {
    f64::from(time) / f64::from(MINUTE)
}
