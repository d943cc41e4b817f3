//! Bertsekas's auction with a shrinking bid step, used to find good starting prices.
//!
//! On a square problem any prices are a valid start for augmenting paths. So the auction needs no
//! guarantee: it gives up when its budget is spent, as it will when no full matching exists.

use std::collections::VecDeque;

use super::Cost;
use super::costs::Arcs;
use super::matching::Matching;
use crate::Control;

/// The factor by which the step changes between rounds.
const STEP_FACTOR: f64 = 6.0;
/// Bids a row in one round, after which the step is taken to be too small.
const PATIENCE: usize = 30;
/// Bids a row in the whole auction.
const BUDGET: usize = 600;
const BID_NANOSECONDS: f64 = 150.0;

/// A row's best column, its value `cost - price`, and a lower bound on the value of any other.
#[derive(Clone, Copy)]
pub(super) struct Preference {
    pub column: u32,
    pub best: f64,
    pub second: f64,
}

impl Preference {
    pub fn among<T: Cost>(arcs: &[(u32, T)], prices: &[f64]) -> Self {
        let mut found = Self { column: 0, best: f64::INFINITY, second: f64::INFINITY };
        for &(column, cost) in arcs {
            let value = cost.to_f64() - prices[column as usize];
            let is_best = value < found.best;
            let beaten = if is_best { found.best } else { value };
            found.second = if beaten < found.second { beaten } else { found.second };
            found.best = if is_best { value } else { found.best };
            found.column = std::hint::select_unpredictable(is_best, column, found.column);
        }
        found
    }
}

/// Where rows look for columns. Prices only ever fall, which makes columns dearer.
pub(super) trait Market<T> {
    fn preference(&mut self, row: usize, prices: &[f64]) -> Preference;

    fn opening_prices(&self, size: usize) -> Vec<f64> {
        vec![0.0; size]
    }
}

impl<T: Cost> Market<T> for &Arcs<T> {
    fn preference(&mut self, row: usize, prices: &[f64]) -> Preference {
        Preference::among(self.of(row), prices)
    }
}

struct Auction<'a, M> {
    market: &'a mut M,
    prices: Vec<f64>,
    owners: Vec<Option<u32>>,
    bidders: VecDeque<u32>,
    /// The most that one bid may add to the step; a row with one column would bid without end.
    largest_raise: f64,
}

/// Returns nearly optimal prices and the pairs that go with them, which need not be tight.
pub(super) fn run<T: Cost>(market: &mut impl Market<T>, size: usize, control: &Control) -> Matching<T> {
    let prices = market.opening_prices(size);
    let gap = typical_gap(market, &prices).max(T::GRAIN);
    let mut matching = Matching::empty(size, size);
    if gap == 0.0 {
        return matching;
    }
    let bidders = (0..size as u32).collect();
    let mut auction = Auction { market, prices, owners: vec![None; size], bidders, largest_raise: 1e3 * gap };
    let last_step = gap / size as f64;
    let (mut step, mut bids, mut has_cleared) = (gap / 2.0, 0, false);
    while bids < BUDGET * size && !control.should_stop() {
        let made = auction.bid(step, PATIENCE * size);
        control.spend(made, BID_NANOSECONDS);
        bids += made;
        if !auction.bidders.is_empty() {
            step *= if has_cleared { 1.0 } else { STEP_FACTOR };
        } else if step > last_step {
            (step, has_cleared) = (step / STEP_FACTOR, true);
            auction.owners.fill(None);
            auction.bidders.extend(0..size as u32);
        } else {
            break;
        }
    }
    if has_cleared && auction.prices.iter().all(|price| price.abs() < T::LARGEST_TOTAL) {
        matching.prices = auction.prices.iter().map(|&price| T::floor_of(price)).collect();
        for (column, owner) in auction.owners.iter().enumerate() {
            owner.map(|row| matching.pair(row as usize, column));
        }
    }
    matching
}

impl<M> Auction<'_, M> {
    /// Takes bids until every row holds a column or `most` are made, and returns their number.
    fn bid<T>(&mut self, step: f64, most: usize) -> usize
    where
        M: Market<T>,
    {
        for bids in 0..most {
            let Some(row) = self.bidders.pop_front() else { return bids.max(1) };
            let Preference { column, best, second } = self.market.preference(row as usize, &self.prices);
            if best.is_finite() {
                self.prices[column as usize] -= (second - best).min(self.largest_raise) + step;
                self.bidders.extend(self.owners[column as usize].replace(row));
            }
        }
        most
    }
}

/// The median, over a sample of rows, of the positive gaps between a row's two best columns.
fn typical_gap<T>(market: &mut impl Market<T>, prices: &[f64]) -> f64 {
    const SAMPLE: usize = 200;
    let rows = (0..prices.len()).step_by(prices.len().div_ceil(SAMPLE));
    let gaps = rows.map(|row| market.preference(row, prices)).map(|choice| choice.second - choice.best);
    let mut gaps: Vec<f64> = gaps.filter(|gap| gap.is_finite() && *gap > 0.0).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or(0.0)
}
