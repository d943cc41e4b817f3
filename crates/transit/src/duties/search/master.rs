//! The linear relaxation over the duties found so far, by an entropic proximal-point method.
//!
//! Each step multiplies every duty's value by `exp(-reduced cost / temperature)`, then scales the
//! duties of each row in turn so that they add up to 1, and moves the row's dual by the logarithm
//! of that factor (Censor and Zenios, *JOTA* 73, 1992, with one sweep for each step). A step is
//! linear in the number of entries, and the duals stay central, which keeps the rounds of column
//! generation few.

use rustc_hash::FxHashSet;

use super::work::{Chains, NONE};

/// A duty as the heads of its chains, with its cost in units of a typical duty.
#[derive(Debug, Clone)]
pub struct Column {
    pub heads: Vec<u32>,
    pub cost: f32,
}

#[derive(Default)]
pub struct Master {
    /// The heads of all columns, and where each column ends among them.
    entries: Vec<u32>,
    ends: Vec<u32>,
    pub costs: Vec<f32>,
    pub values: Vec<f32>,
    reduced_costs: Vec<f32>,
    known: FxHashSet<u64>,
    /// By head.
    pub duals: Vec<f32>,
    /// A running mean of the duals, for pricing.
    pub smoothed: Vec<f32>,
    /// The columns of all rows, and where each row starts among them.
    row_entries: Vec<u32>,
    row_starts: Vec<u32>,
}

/// The steps between two rounds of pricing.
const STEPS: usize = 20;
/// In units of a typical duty.
const TEMPERATURE: f32 = 0.1;
/// One sweep does not settle the rows, so the duals take only this share of its correction. With
/// much more they oscillate.
const DAMPING: f32 = 0.05;
/// No value falls below this, so that each can grow again.
const FLOOR: f32 = 1e-5;
/// A column is dropped when its value is below the first and its reduced cost above the second.
const FADED: f32 = 1e-3;
const DEAR: f32 = 0.1;

impl Master {
    pub fn new(duals: Vec<f32>) -> Self {
        Self { smoothed: duals.clone(), duals, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn entries(&self) -> usize {
        self.entries.len()
    }

    pub fn column(&self, index: usize) -> &[u32] {
        &self.entries
            [index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[index] as usize]
    }

    /// Adds a column unless it is there already.
    pub fn add(&mut self, heads: &[u32], cost: f32, value: f32) {
        let print = heads.iter().fold(0u64, |print, &head| {
            (print.rotate_left(29) ^ u64::from(head + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        });
        if self.known.insert(print) {
            self.entries.extend_from_slice(heads);
            self.ends.push(self.entries.len() as u32);
            self.costs.push(cost);
            self.values.push(value);
            self.reduced_costs.push(0.0);
        }
    }

    pub fn objective(&self) -> f32 {
        self.costs.iter().zip(&self.values).map(|(cost, value)| cost * value).sum()
    }

    /// Rewrites each column with `rewrite`, and drops those that it refuses or that have faded.
    /// A column of one chain stays, so that every row can be covered.
    pub fn revise(&mut self, mut rewrite: impl FnMut(&[u32], &mut Vec<u32>) -> bool) {
        let old = std::mem::take(self);
        let mut heads = Vec::new();
        self.known.reserve(old.len());
        for index in 0..old.len() {
            let has_faded = old.values[index] < FADED && old.reduced_costs[index] > DEAR;
            heads.clear();
            if (old.column(index).len() == 1 || !has_faded) && rewrite(old.column(index), &mut heads) {
                self.add(&heads, old.costs[index], old.values[index]);
            }
        }
        self.smoothed = old.smoothed;
        (self.duals, self.row_entries, self.row_starts) = (old.duals, old.row_entries, old.row_starts);
    }

    /// The chain `head` has taken in the chain `second`.
    pub fn join(&mut self, head: u32, second: u32) {
        for duals in [&mut self.duals, &mut self.smoothed] {
            duals[head as usize] += duals[second as usize];
        }
    }

    pub fn iterate(&mut self, chains: &Chains) {
        self.index_rows();
        for _ in 0..STEPS / 2 {
            self.grow();
            chains.heads.iter().for_each(|&head| self.scale(head as usize));
            self.grow();
            chains.heads.iter().rev().for_each(|&head| self.scale(head as usize));
        }
        self.smoothed.iter_mut().zip(&self.duals).for_each(|(mean, dual)| *mean = 0.5 * (*mean + dual));
    }

    fn grow(&mut self) {
        let mut start = 0;
        for ((&end, cost), reduced_cost) in self.ends.iter().zip(&self.costs).zip(&mut self.reduced_costs) {
            let earned: f32 =
                self.entries[start..end as usize].iter().map(|&head| self.duals[head as usize]).sum();
            (*reduced_cost, start) = (cost - earned, end as usize);
        }
        for (value, reduced_cost) in self.values.iter_mut().zip(&self.reduced_costs) {
            // The fourth power of this is near enough to the exponential, and it vectorises.
            let root = 1.0 + (-0.25 / TEMPERATURE * reduced_cost).clamp(-0.75, 0.5);
            *value = (*value * (root * root) * (root * root)).max(FLOOR);
        }
    }

    #[inline]
    fn scale(&mut self, row: usize) {
        let columns = &self.row_entries[self.row_starts[row] as usize..self.row_starts[row + 1] as usize];
        let factor =
            columns.iter().map(|&column| self.values[column as usize]).sum::<f32>().max(FLOOR).recip();
        columns.iter().for_each(|&column| self.values[column as usize] *= factor);
        self.duals[row] += DAMPING * TEMPERATURE * factor.ln();
    }

    fn index_rows(&mut self) {
        self.row_starts.clear();
        self.row_starts.resize(self.duals.len() + 2, 0);
        self.entries.iter().for_each(|&head| self.row_starts[head as usize + 2] += 1);
        (1..self.row_starts.len()).for_each(|row| self.row_starts[row] += self.row_starts[row - 1]);
        self.row_entries.resize(self.entries.len(), NONE);
        let mut start = 0;
        for (column, &end) in self.ends.iter().enumerate() {
            for &head in &self.entries[std::mem::replace(&mut start, end as usize)..end as usize] {
                let next = &mut self.row_starts[head as usize + 1];
                self.row_entries[*next as usize] = column as u32;
                *next += 1;
            }
        }
    }
}
