//! Column generation, then a dive: fix the links that the relaxation uses most, and go on.

use or_core::{Control, Random};
use rustc_hash::FxHashMap;

use super::greedy;
use super::master::Master;
use super::pricing::Pricer;
use super::work::{Chains, Duty, NONE, Scaled, total};
use crate::duties::Agreement;

/// Of one round: for each of the pricer's steps, and for each entry of the master.
const PRICING_NANOSECONDS: f64 = 24.0;
const MASTER_NANOSECONDS: f64 = 95.0;

/// How much work a dive may do.
#[derive(Debug, Clone, Copy)]
pub enum Pace {
    /// The whole problem, once: as slowly as the time limit allows.
    Whole,
    /// A neighbourhood: quickly, giving up when this cost is out of reach.
    Beating(f64),
}

pub struct Outcome {
    pub duties: Option<Vec<Duty>>,
    /// The dual of each piece before any link was fixed.
    pub duals: Vec<(usize, f32)>,
}

pub struct Dive<'a, A: Agreement> {
    scaled: &'a Scaled<'a, A>,
    chains: Chains,
    master: Master,
    pricer: Pricer<'a, A>,
    done: Vec<Duty>,
}

impl<'a, A: Agreement> Dive<'a, A> {
    /// Plans the pieces of `duties` again. `duals` are by piece of the problem.
    pub fn new(scaled: &'a Scaled<'a, A>, duties: &[&Duty], duals: &[f32], random: Random) -> Self {
        let problem = scaled.problem;
        let chains = Chains::new(problem, duties.iter().flat_map(|duty| &duty.pieces).copied().collect());
        let master = Master::new(chains.pieces.iter().map(|&piece| duals[piece]).collect());
        let pricer = Pricer::new(scaled, &chains, random);
        let mut dive = Self { scaled, chains, master, pricer, done: Vec::new() };
        for duty in duties {
            let heads: Vec<u32> = duty.pieces.iter().map(|&piece| dive.chains.find(problem, piece)).collect();
            dive.master.add(&heads, (duty.cost / scaled.unit) as f32, 1.0);
        }
        (0..dive.chains.pieces.len() as u32).for_each(|head| dive.add_alone(head));
        dive
    }

    /// Generates columns, dives and rounds. If `control` stops it, it rounds what it has.
    pub fn run(mut self, pace: Pace, control: &Control) -> Outcome {
        /// The share of a limit for the rounds before any link is fixed.
        const ROOT_SHARE: f64 = 0.35;
        /// The rounds of a dive before its estimate is trusted.
        const GRACE: usize = 5;
        /// How far, in typical duties, its estimate may then pass the cost to beat.
        const SLACK: f64 = 0.06;
        /// How much longer than the last the rounds to come may take.
        const MARGIN: f64 = 1.2;
        // The rounds before the dive, over the root of the size; and the share of links fixed in each after.
        let (rounds, share): (f64, f64) = match pace {
            Pace::Whole if control.is_limited() => (4.0, 0.01),
            Pace::Whole => (1.5, 0.04),
            Pace::Beating(_) => (1.0, 0.05),
        };
        let root = control.share(ROOT_SHARE);
        for _ in (0..(rounds * (self.len() as f64).sqrt()) as usize).take_while(|_| !root.should_stop()) {
            self.generate(pace, control);
        }
        let duals = self.chains.pieces.iter().copied().zip(self.master.smoothed.iter().copied()).collect();
        let (mut round, mut hurry) = (0, 0.0);
        while !self.is_whole() && !control.should_stop() {
            if matches!(pace, Pace::Beating(cost) if round > GRACE && self.estimate() > cost + SLACK * self.scaled.unit)
            {
                return Outcome { duties: None, duals };
            }
            let gauge = control.gauge();
            self.fix_links(share.max(hurry));
            self.generate(pace, control);
            // Rounds get cheaper as the chains get fewer, so those to come cost about this one over its share.
            hurry =
                gauge.used_beyond(share / MARGIN).map_or(0.0, |used| (MARGIN * used / (1.0 - used)).min(0.5));
            round += 1;
        }
        Outcome { duties: Some(self.finish()), duals }
    }

    /// The number of chains that are left.
    fn len(&self) -> usize {
        self.chains.heads.len()
    }

    /// About the least cost that the dive can still reach.
    fn estimate(&self) -> f64 {
        let dual: f32 = self.chains.heads.iter().map(|&head| self.master.duals[head as usize]).sum();
        total(&self.done) + f64::from(self.master.objective().min(dual)) * self.scaled.unit
    }

    fn add_alone(&mut self, head: u32) {
        let cost = total(&self.scaled.duties(self.chains.unroll(&[head])));
        self.master.add(&[head], (cost / self.scaled.unit) as f32, 1e-4);
    }

    /// One round of column generation.
    fn generate(&mut self, pace: Pace, control: &Control) {
        /// The value with which a new column enters.
        const ENTRY: f32 = 0.01;
        self.master.revise(|old, new| {
            new.extend_from_slice(old);
            true
        });
        for column in self.pricer.price(&self.chains, &self.master.smoothed, 0.0) {
            self.master.add(&column.heads, column.cost, ENTRY);
        }
        self.master.iterate(&self.chains);

        // Neighbourhoods are planned side by side.
        let cores = if matches!(pace, Pace::Whole) { 1.0 } else { 2.0 };
        control.spend(self.pricer.take_steps(), PRICING_NANOSECONDS / cores);
        control.spend(self.master.entries(), MASTER_NANOSECONDS / cores);
    }

    /// The links to fix: those with the most flow, up to this `share` of the links still to choose.
    fn surest_links(&self, share: f64) -> Vec<(u32, u32)> {
        /// Links with more flow than this cannot clash with each other.
        const MAJORITY: f32 = 0.55;
        /// With less flow than this on every link, the chains are nearly all whole duties.
        const SLIGHT: f32 = 0.2;
        let mut flows: FxHashMap<(u32, u32), f32> = FxHashMap::default();
        for (column, &value) in self.master.values.iter().enumerate().filter(|(_, value)| **value > 2e-3) {
            for pair in self.master.column(column).windows(2) {
                *flows.entry((pair[0], pair[1])).or_default() += value;
            }
        }
        let mut flows: Vec<((u32, u32), f32)> =
            flows.into_iter().filter(|&(_, flow)| flow > SLIGHT).collect();
        flows.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let open = self.len() as f64 - f64::from(self.master.values.iter().sum::<f32>());
        let count = flows.partition_point(|&(_, flow)| flow >= MAJORITY).min((share * open).ceil() as usize);
        flows.into_iter().take(count.max(1)).map(|(link, _)| link).collect()
    }

    fn fix_links(&mut self, share: f64) {
        let (links, count) = (self.surest_links(share), self.chains.pieces.len());
        if links.is_empty() {
            return self.fix_columns(share);
        }
        let (mut after, mut before, mut joins) = (vec![NONE; count], vec![NONE; count], Vec::new());
        for (first, second) in links {
            if after[first as usize] == NONE && before[second as usize] == NONE {
                (after[first as usize], before[second as usize]) = (second, first);
                joins.push((self.chains.tail_of[first as usize], second));
            }
        }
        self.master.revise(|old, new| {
            new.extend(old.iter().filter(|&&head| before[head as usize] == NONE));
            let keeps = |pair: &[u32]| {
                after[pair[0] as usize] == pair[1]
                    || (after[pair[0] as usize], before[pair[1] as usize]) == (NONE, NONE)
            };
            before[old[0] as usize] == NONE
                && after[old[old.len() - 1] as usize] == NONE
                && old.windows(2).all(keeps)
        });
        joins.into_iter().for_each(|(tail, second)| self.master.join(self.chains.join(tail, second), second));
        self.chains.tidy();
        for head in (0..count).filter(|&head| after[head] != NONE && before[head] == NONE) {
            self.add_alone(head as u32);
        }
    }

    /// Finishes the duties with the largest values.
    fn fix_columns(&mut self, share: f64) {
        let values = &self.master.values;
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_unstable_by(|&a, &b| values[b].total_cmp(&values[a]).then(a.cmp(&b)));
        let wanted = (share * f64::from(values.iter().sum::<f32>())).max(1.0) as usize;
        self.take(order.into_iter().take(wanted).collect());
    }

    /// Finishes those of these columns that do not clash with earlier ones.
    fn take(&mut self, columns: Vec<usize>) {
        let is_open =
            |chains: &Chains, heads: &[u32]| heads.iter().all(|&head| chains.tail_of[head as usize] != NONE);
        for column in columns {
            let heads = self.master.column(column);
            if is_open(&self.chains, heads) {
                self.done.extend(self.scaled.duties(self.chains.unroll(heads)));
                heads.iter().for_each(|&head| self.chains.remove(head));
            }
        }
        self.chains.tidy();
        self.master.revise(|old, new| {
            new.extend_from_slice(old);
            is_open(&self.chains, old)
        });
    }

    /// Whether the relaxation has all but chosen its duties.
    fn is_whole(&self) -> bool {
        let sure = (0..self.master.len()).filter(|&column| self.master.values[column] > 0.8);
        sure.map(|column| self.master.column(column).len()).sum::<usize>() >= self.len()
    }

    /// Rounds the relaxation, and fits what that leaves.
    fn finish(mut self) -> Vec<Duty> {
        let values = &self.master.values;
        let mut order: Vec<usize> = (0..values.len()).filter(|&column| values[column] > 0.1).collect();
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        self.take(order);
        let mut left = self.chains.unroll(&self.chains.heads);
        left.sort_unstable_by_key(|&piece| self.scaled.problem.rank(piece));
        let fitted = greedy::first_fit(self.scaled.problem, &left);
        self.done.extend(fitted.into_iter().flat_map(|duty| self.scaled.duties(duty)));
        self.done
    }
}
