//! Buses and crews together. Two buses that stand at one terminal at the same time can exchange
//! the rest of their days. Where that costs the buses nothing, it is done if it lets drivers stay
//! on their bus, which saves the change and leaves them room for another.

use crate::duties::cut::Spell;
use crate::duties::{self, Agreement};
use crate::time::from_minutes;
use crate::turn::dwell_between;
use crate::{Rules, Trip};

/// The spells of the blocks that may exchange tails.
pub struct Tails<'a> {
    pub spells: &'a [Spell],
    pub trips: &'a [Trip],
    pub rules: &'a Rules,
    /// For each block, its spells in order; empty for a block that is kept.
    pub blocks: Vec<Vec<usize>>,
}

impl Tails<'_> {
    /// Makes every exchange that keeps `duties` legal and lowers their cost, and renumbers the
    /// blocks of `problem` to match.
    pub fn exchange<A: Agreement>(&mut self, problem: &mut duties::Problem<A>, duties: &[Vec<usize>]) {
        let mut owners = vec![None; self.spells.len()];
        duties
            .iter()
            .enumerate()
            .for_each(|(index, duty)| duty.iter().for_each(|&spell| owners[spell] = Some(index)));
        let links = || duties.iter().flat_map(|duty| duty.windows(2));
        while links().filter(|pair| self.try_link(problem, pair[0], pair[1], duties, &owners)).count() > 0 {}
    }

    /// Puts `next` on the bus of `last`, if that gains.
    fn try_link<A: Agreement>(
        &mut self,
        problem: &mut duties::Problem<A>,
        last: usize,
        next: usize,
        duties: &[Vec<usize>],
        owners: &[Option<usize>],
    ) -> bool {
        let [first, second] = [last, next].map(|spell| problem.pieces()[spell].block);
        let position =
            |block: usize, spell: usize| self.blocks[block].iter().position(|&other| other == spell);
        let Some((ends, starts)) = position(first, last).zip(position(second, next)) else { return false };
        let others = starts
            .checked_sub(1)
            .map(|before| self.blocks[second][before])
            .zip(self.blocks[first].get(ends + 1).copied());
        if first == second
            || !others.is_some_and(|(arrives, leaves)| self.is_free([last, arrives], [next, leaves]))
        {
            return false;
        }
        let mut touched: Vec<usize> = [first, second]
            .iter()
            .flat_map(|&block| &self.blocks[block])
            .filter_map(|&spell| owners[spell])
            .collect();
        touched.sort_unstable();
        touched.dedup();
        let cost = |problem: &duties::Problem<A>| {
            touched.iter().map(|&duty| problem.cost(&duties[duty])).sum::<Option<f64>>()
        };
        let before = cost(problem);
        self.swap(problem, (first, ends + 1), (second, starts));
        let gains = before.zip(cost(problem)).is_some_and(|(before, after)| after < before * (1.0 - 1e-12));
        if !gains {
            self.swap(problem, (first, ends + 1), (second, starts));
        }
        gains
    }

    /// Whether either of two arriving buses can take either of two departures, at the same cost.
    fn is_free(&self, arrivals: [usize; 2], departures: [usize; 2]) -> bool {
        let arriving = arrivals.map(|spell| &self.spells[spell].legs[self.spells[spell].legs.len() - 1]);
        let leaving = departures.map(|spell| &self.spells[spell].legs[0]);
        let trip = |leg: &crate::blocks::Movement| leg.trip().map(|trip| &self.trips[trip]);
        let ([Some(a), Some(b)], [Some(c), Some(d)]) = (arriving.map(trip), leaving.map(trip)) else {
            return false;
        };
        let is_at_terminals = [a.end, b.end, c.start, d.start]
            == [arriving[0].end, arriving[1].end, leaving[0].start, leaving[1].start];
        let is_alike = |a: &Trip, b: &Trip| (&a.line, &a.vehicle_type) == (&b.line, &b.vehicle_type);
        let is_forced = self
            .rules
            .blocks
            .forced_links
            .iter()
            .any(|(before, _)| [&*a.id, &*b.id].contains(&before.as_str()));
        let is_linked = a.continues_as.is_some() || b.continues_as.is_some();
        let layover = from_minutes(self.rules.blocks.layover_minutes);
        let has_time = |first: &Trip, second: &Trip| {
            first.mode == second.mode && second.start - first.end >= dwell_between(first, second).max(layover)
        };
        is_at_terminals
            && [&b.to, &c.from, &d.from].iter().all(|&stop| *stop == a.to)
            && [a, b].into_iter().all(|first| has_time(first, c) && has_time(first, d))
            && (is_alike(a, b) || is_alike(c, d))
            && !is_forced
            && !is_linked
    }

    fn swap<A: Agreement>(
        &mut self,
        problem: &mut duties::Problem<A>,
        first: (usize, usize),
        second: (usize, usize),
    ) {
        let tails = [first, second].map(|(block, at)| self.blocks[block].split_off(at));
        for (tail, block) in tails.into_iter().zip([second.0, first.0]) {
            tail.iter().for_each(|&spell| problem.move_to_block(spell, block));
            self.blocks[block].extend(tail);
        }
    }
}
