//! Duties of negative reduced cost, by resource-constrained shortest paths.
//!
//! A label is the start of a duty. Exact dominance keeps thousands at a piece, so each piece
//! instead has a fixed grid of buckets over the limits that a label has used, and a bucket keeps
//! its cheapest label. The grid shifts at random between passes. For each band of links, one
//! vector scan finds the best source for every bucket, and only those labels are extended.

use multiversion::multiversion;
use or_core::Random;
use rand::RngExt;

use super::graph::{self, Arc, Graph, WIDTH};
use super::master::Column;
use super::work::{Chains, NONE, Scaled};
use crate::Time;
use crate::duties::{Agreement, Judge, Link, Outlook, Problem};
use crate::time::DAY;

/// The cells along each of an outlook's limits.
const GRID: [usize; 3] = [8, 4, 2];
const BUCKETS: usize = GRID[0] * GRID[1] * GRID[2];
/// The most new duties through one chain.
const QUOTA: u8 = 60;
/// The links are chosen again when the chains are down to this share.
const STALE: f64 = 0.8;
/// The key of an empty bucket. It stays above half of this when a link's key is added.
const EMPTY: i32 = 3 << 29;

type Keys = [i32; BUCKETS];

#[derive(Clone, Copy)]
struct Label<S> {
    state: S,
    start: Time,
    /// The sum of the duals of its chains.
    earned: f32,
    /// Where the label that it extends is stored.
    parent: u32,
}

pub struct Pricer<'a, A: Agreement> {
    scaled: &'a Scaled<'a, A>,
    graph: Graph,
    /// By the tail of each chain. A label is valid only while its key is not `EMPTY`.
    keys: Vec<Keys>,
    labels: Vec<Option<Label<A::State>>>,
    shifts: [f32; 3],
    per_unit: f32,
    /// The pieces of the current chain after its head, each with the link before it.
    rest: Vec<(Link, usize)>,
    /// The links and extensions tried that are not yet counted as work.
    steps: usize,
    random: Random,
}

impl<'a, A: Agreement> Pricer<'a, A> {
    pub fn new(scaled: &'a Scaled<'a, A>, chains: &Chains, mut random: Random) -> Self {
        let count = chains.pieces.len();
        let graph = Graph::new(scaled, chains, &mut random);
        Self {
            scaled,
            steps: graph.pairs,
            graph,
            keys: vec![[EMPTY; BUCKETS]; count],
            labels: vec![None; count * BUCKETS],
            shifts: [0.0; 3],
            per_unit: (1.0 / scaled.unit) as f32,
            rest: Vec::new(),
            random,
        }
    }

    /// Varied duties whose reduced cost under `duals` is below `threshold`, the best first.
    pub fn price(&mut self, chains: &Chains, duals: &[f32], threshold: f32) -> Vec<Column> {
        if (chains.heads.len() as f64) < STALE * self.graph.size as f64 {
            self.graph = Graph::new(self.scaled, chains, &mut self.random);
            self.steps += self.graph.pairs;
        }
        self.shifts = self.random.random();
        let graph = std::mem::take(&mut self.graph);
        let mut found = Vec::new();
        for &head in &chains.heads {
            self.label(chains, &graph, head, duals[head as usize]);
            self.close(chains, head, threshold, &mut found);
        }
        self.graph = graph;
        self.select(chains, found)
    }

    /// The steps taken since the last call.
    pub fn take_steps(&mut self) -> usize {
        std::mem::take(&mut self.steps)
    }

    fn label(&mut self, chains: &Chains, graph: &Graph, head: u32, dual: f32) {
        let (problem, tail) = (self.scaled.problem, chains.tail_of[head as usize] as usize);
        let first = chains.pieces[head as usize];
        self.keys[tail] = [EMPTY; BUCKETS];
        self.rest.clear();
        let pairs = chains.members(head).zip(chains.members(head).skip(1));
        self.rest.extend(pairs.map(|(last, next)| (problem.link(last, next).unwrap_or_default(), next)));
        if let Some(state) = problem.open(first) {
            self.offer(tail, Label { state, start: problem.pieces[first].start, earned: dual, parent: NONE });
        }
        for arcs in graph.bands_into(head) {
            let mut links = [None; WIDTH];
            let (sources, mut filled) = best_sources(arcs, &self.keys, &chains.head_of);
            self.steps += arcs.len() + filled.count_ones() as usize * (1 + self.rest.len());
            while filled != 0 {
                let bucket = filled.trailing_zeros() as usize;
                filled &= filled - 1;
                let position = sources[bucket] as usize % WIDTH;
                let from = arcs[position].tail as usize;
                let link = links[position]
                    .get_or_insert_with(|| problem.link(chains.pieces[from], first).unwrap_or_default());
                let parent = from * BUCKETS + bucket;
                let Some(source) = &self.labels[parent] else { continue };
                let Some(state) = problem.extend(&source.state, link, first) else { continue };
                let label =
                    Label { state, start: source.start, earned: source.earned + dual, parent: parent as u32 };
                self.offer(tail, label);
            }
        }
    }

    /// Carries a label through the rest of its chain, and keeps it if it is the best of its bucket.
    #[inline(always)]
    fn offer(&mut self, tail: usize, mut label: Label<A::State>) {
        let problem = self.scaled.problem;
        for (link, next) in &self.rest {
            let Some(state) = problem.extend(&label.state, link, *next) else { return };
            label.state = state;
        }
        let outlook = problem.agreement.outlook(&label.state).unwrap_or_else(|| self.guess(problem, &label));
        let cell = |axis: usize| {
            let top = (GRID[axis] - 1) as f32;
            (outlook.used[axis] * top + self.shifts[axis]).min(top) as u8 as usize
        };
        let bucket = ((cell(0) * GRID[1] + cell(1)) * GRID[2] + cell(2)) % BUCKETS;
        let key = graph::key(outlook.cost * self.per_unit - label.earned);
        if key < self.keys[tail][bucket] {
            self.keys[tail][bucket] = key;
            self.labels[tail * BUCKETS + bucket] = Some(label);
        }
    }

    /// For an agreement with no outlook of its own: the cost of ending here, and the time of starting.
    fn guess(&self, problem: &Problem<A>, label: &Label<A::State>) -> Outlook {
        let account =
            Judge::explains(|judge| problem.agreement.close(&label.state, &Link::default(), judge)).0;
        let turns = label.start.seconds() as f32 / problem.longest_duty.min(DAY) as f32;
        Outlook::new(
            account.cost as f32,
            [1, GRID[0], GRID[0] * GRID[1]].map(|by| (turns * by as f32).rem_euclid(1.0)),
        )
    }

    /// Lists the labels of a chain that end as good duties: reduced cost, cost and place.
    fn close(&self, chains: &Chains, head: u32, threshold: f32, found: &mut Vec<(f32, f32, u32)>) {
        let tail = chains.tail_of[head as usize] as usize;
        let limit = graph::key(threshold);
        for bucket in (0..BUCKETS).filter(|&bucket| self.keys[tail][bucket] <= limit) {
            let place = tail * BUCKETS + bucket;
            let Some(label) = &self.labels[place] else { continue };
            let Some(cost) = self.scaled.problem.close(&label.state, chains.pieces[tail]) else { continue };
            let cost = cost as f32 * self.per_unit;
            if cost - label.earned < threshold {
                found.push((cost - label.earned, cost, place as u32));
            }
        }
    }

    /// The best duties share the few chains that are most overpriced, so each chain has a quota.
    fn select(&self, chains: &Chains, mut found: Vec<(f32, f32, u32)>) -> Vec<Column> {
        found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.2.cmp(&b.2)));
        let (mut uses, mut heads, mut columns) = (vec![0u8; chains.pieces.len()], Vec::new(), Vec::new());
        'duties: for (_, cost, mut place) in found {
            heads.clear();
            while let Some(Some(label)) = self.labels.get(place as usize) {
                let head = chains.head_of[place as usize / BUCKETS];
                if uses[head as usize] >= QUOTA {
                    continue 'duties;
                }
                heads.push(head);
                place = label.parent;
            }
            heads.iter().for_each(|&head| uses[head as usize] += 1);
            columns.push(Column { heads: heads.iter().rev().copied().collect(), cost });
        }
        columns
    }
}

/// For each bucket, the least key over `arcs` with the arc's position in its low bits; and a bit
/// for each bucket that has any.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+sse4.2"))]
fn best_sources(arcs: &[Arc], keys: &[Keys], head_of: &[u32]) -> (Keys, u64) {
    let mut best = [EMPTY; BUCKETS];
    for arc in arcs.iter().filter(|arc| head_of[arc.tail as usize] != NONE) {
        let keys = &keys[arc.tail as usize];
        for bucket in 0..BUCKETS {
            best[bucket] = best[bucket].min(keys[bucket] + arc.key);
        }
    }
    let mut filled = 0;
    for (bucket, &key) in best.iter().enumerate() {
        filled |= u64::from(key < EMPTY / 2) << bucket;
    }
    (best, filled)
}
