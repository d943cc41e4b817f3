//! Cutting blocks into pieces of work at their relief points.

use std::collections::BTreeSet;

use or_core::Invalid;

use super::problem::margins;
use super::{Agreement, Piece, Problem};
use crate::blocks::{self, Block, Movement, MovementKind};
use crate::rules::DutyRules;
use crate::time::{HOUR, from_minutes};
use crate::{Geography, Id, Seconds, Time, Timetable};

/// An empty run of at most this stays with the trip beside it.
const SHORT_RUN: Seconds = 30 * 60;
/// A long trip is split into parts of about this length.
const PART: Seconds = 3 * HOUR;

/// The movements, or parts of trips, that make one piece.
#[derive(Debug, Clone, PartialEq)]
pub struct Spell {
    /// The index of the block.
    pub block: usize,
    pub legs: Vec<Movement>,
    /// When the driver may leave the bus.
    pub free: Time,
}

/// Cuts the blocks of one depot.
pub struct Cutter<'a, A> {
    pub timetable: &'a Timetable,
    pub geography: &'a Geography,
    pub rules: &'a DutyRules,
    pub agreement: &'a A,
    pub depot: &'a str,
}

impl<A: Agreement> Cutter<'_, A> {
    /// The spells of one block, leaving out the times that are `taken`. The trips that had to be
    /// split, because they fit no duty, are added to `split`.
    pub fn spells(
        &self,
        index: usize,
        block: &Block,
        taken: &[&Movement],
        split: &mut BTreeSet<Id>,
    ) -> Vec<Spell> {
        let mut spells: Vec<Spell> = Vec::new();
        let unattended = from_minutes(self.rules.max_unattended_minutes);
        let mut follows = false;
        for (position, movement) in block.movements.iter().enumerate() {
            let parts = self.parts(movement, taken, split);
            for (number, leg) in parts.iter().enumerate() {
                let next = parts.get(number + 1).or(block.movements.get(position + 1));
                let stands = next.filter(|_| !self.geography.is_depot(&leg.to));
                let free = stands.map_or(leg.end, |next| leg.end.max(next.start - unattended));
                let is_taken = |other: &&Movement| {
                    other.start <= leg.start
                        && leg.end <= other.end
                        && (leg.duration() > 0
                            || (&other.from, other.start, &other.to, other.end)
                                == (&leg.from, leg.start, &leg.to, leg.end))
                };
                let was_open = std::mem::replace(&mut follows, !taken.iter().any(is_taken));
                match spells
                    .last_mut()
                    .filter(|spell| was_open && number == 0 && self.belongs(spell, leg, free))
                {
                    _ if !follows => {}
                    Some(spell) => {
                        spell.legs.push(leg.clone());
                        spell.free = free;
                    }
                    None => spells.push(Spell { block: index, legs: vec![leg.clone()], free }),
                }
            }
        }
        spells
    }

    pub fn is_relief_point(&self, stop: &str) -> bool {
        self.geography.is_depot(stop) || self.rules.relief_points.is_none() || self.is_listed(stop)
    }

    fn is_listed(&self, stop: &str) -> bool {
        let Some(points) = &self.rules.relief_points else { return false };
        let station = self.geography.station_of(stop);
        points.iter().any(|point| point == stop || station.is_some_and(|station| **station == **point))
    }

    /// Whether the driver of `spell` must, or had better, drive `leg` too.
    fn belongs(&self, spell: &Spell, leg: &Movement, free: Time) -> bool {
        let (first, last) = (&spell.legs[0], &spell.legs[spell.legs.len() - 1]);
        let is_minor = |leg: &Movement| leg.duration() <= if leg.trip().is_some() { 0 } else { SHORT_RUN };
        let is_joined = match (last.kind, leg.kind) {
            (MovementKind::PullIn, _) => false,
            (MovementKind::PullOut, _) => is_minor(last),
            _ => is_minor(leg) && leg.start - last.end <= SHORT_RUN,
        };
        let driving = spell.legs.iter().map(Movement::duration).sum::<Seconds>() + leg.duration();
        let piece = Piece { driving, ..Piece::new(0, first.start, free) };
        !self.is_relief_point(&leg.from) || (is_joined && self.fits(&piece, &first.from, &leg.to))
    }

    fn fits(&self, piece: &Piece, from: &str, to: &str) -> bool {
        let time = |from: &str, to: &str| self.geography.travel_time(from, to).unwrap_or(0);
        margins(piece, (time(self.depot, from), time(to, self.depot)), self.agreement).1
    }

    /// Whether one duty could drive all of `leg`.
    pub fn leg_fits(&self, leg: &Movement) -> bool {
        self.fits(&Piece::new(0, leg.start, leg.end), &leg.from, &leg.to)
    }

    /// A movement, cut at the relief points along it, where other duties take it, and where it is
    /// too long.
    fn parts(&self, movement: &Movement, taken: &[&Movement], split: &mut BTreeSet<Id>) -> Vec<Movement> {
        let Some(trip) = movement.trip().map(|trip| &self.timetable.trips()[trip]) else {
            return vec![movement.clone()];
        };
        let calls = || trip.calls.iter().map(|call| (trip.start + call.offset, &call.stop));
        let kept = taken.iter().flat_map(|leg| [(leg.start, &leg.from), (leg.end, &leg.to)]);
        let cuts = kept.chain(calls().filter(|(_, stop)| self.is_listed(stop)));
        let mut parts = Vec::new();
        for part in cut_at(movement, cuts) {
            let is_placed = |stop: &Id| self.geography.stop(stop).is_some_and(|stop| stop.position.is_some());
            match (!self.leg_fits(&part))
                .then(|| self.shorten(&part, calls().filter(|call| is_placed(call.1))))
                .flatten()
            {
                Some(shorter) => {
                    split.insert(trip.id.clone());
                    parts.extend(shorter);
                }
                None => parts.push(part),
            }
        }
        parts
    }

    /// Cuts `leg` at some of `calls` into parts that all fit, if it can, by a shortest path.
    fn shorten<'a>(
        &self,
        leg: &Movement,
        calls: impl Iterator<Item = (Time, &'a Id)>,
    ) -> Option<Vec<Movement>> {
        const MOST_CALLS: usize = 300;
        let calls: Vec<(Time, &Id)> = calls.collect();
        let steps = cut_at(leg, calls.iter().copied().step_by(calls.len().div_ceil(MOST_CALLS).max(1)));
        let joined = |from: usize, to: usize| Movement {
            to: steps[to - 1].to.clone(),
            end: steps[to - 1].end,
            ..steps[from].clone()
        };
        // For each number of steps, the least cost of covering them, and where the last part starts.
        let mut best: Vec<Option<(i64, usize)>> = vec![Some((0, 0))];
        for to in 1..=steps.len() {
            let via = |from: usize| {
                let (before, part) = (best[from]?.0, joined(from, to));
                let cost = i64::from(part.duration()).pow(2) + i64::from(PART).pow(2);
                self.leg_fits(&part).then_some((before + cost, from))
            };
            best.push((0..to).filter_map(via).min());
        }
        let (mut parts, mut to) = (Vec::new(), steps.len());
        while to > 0 {
            let from = best[to]?.1;
            parts.insert(0, joined(from, to));
            to = from;
        }
        Some(parts)
    }
}

impl<'a, A: Agreement> Cutter<'a, A> {
    /// The problem whose pieces are `spells`.
    pub fn problem(&self, spells: &[Spell]) -> Result<Problem<&'a A>, Invalid> {
        let ends =
            |spell: &'_ Spell| [spell.legs[0].from.clone(), spell.legs[spell.legs.len() - 1].to.clone()];
        let stops: BTreeSet<Id> = spells.iter().flat_map(ends).chain([self.depot.into()]).collect();
        let stops: Vec<Id> = stops.into_iter().collect();
        let piece = |spell: &Spell| {
            let [from, to] = ends(spell).map(|stop| stops.partition_point(|other| *other < stop));
            let driving = spell.legs.iter().map(Movement::duration).sum();
            Piece { driving, ..Piece::new(spell.block, spell.legs[0].start, spell.free).between(from, to) }
        };
        Problem::new(spells.iter().map(piece), self.geography.places(&stops, self.depot)?, self.agreement)
    }
}

/// `leg` cut at those of `cuts` that lie strictly within it.
fn cut_at<'a>(leg: &Movement, cuts: impl Iterator<Item = (Time, &'a Id)>) -> Vec<Movement> {
    let mut cuts: Vec<(Time, &Id)> = cuts.filter(|&(time, _)| leg.start < time && time < leg.end).collect();
    cuts.sort_by_key(|&(time, _)| time);
    cuts.dedup_by_key(|&mut (time, _)| time);
    let (mut parts, mut rest) = (Vec::new(), leg.clone());
    for (time, stop) in cuts {
        parts.push(Movement { to: stop.clone(), end: time, ..rest.clone() });
        (rest.from, rest.start) = (stop.clone(), time);
    }
    parts.push(rest);
    parts
}

impl<'a, A: Agreement> Problem<&'a A> {
    /// The work of `blocks`, cut at every relief point of `rules`, for drivers based where the
    /// first block starts. Each piece's block is its index in `blocks`.
    pub fn of_blocks(
        day: &'a blocks::Problem,
        blocks: &'a [Block],
        rules: &'a DutyRules,
        agreement: &'a A,
    ) -> Result<Self, Invalid> {
        rules.validate()?;
        let (timetable, geography) = (day.timetable(), day.geography());
        if blocks.iter().flat_map(Block::trips).any(|trip| trip >= timetable.trips().len()) {
            return Err(Invalid::new("blocks", "run trips of another timetable"));
        }
        let depot = blocks.first().and_then(Block::depot).unwrap_or(&geography.depots()[0].id);
        let cutter = Cutter { timetable, geography, rules, agreement, depot };
        let spells = blocks
            .iter()
            .enumerate()
            .flat_map(|(index, block)| cutter.spells(index, block, &[], &mut BTreeSet::new()));
        cutter.problem(&spells.collect::<Vec<_>>())
    }
}
