//! A family as the models see it: real prices, settled promotion flags, and demand for sales.

use or_core::Invalid;
use rayon::prelude::*;

use super::model::ForecastOptions;
use crate::averages::{mean, median, ratio};
use crate::{Family, Offer};

/// The fewest brands worth a thread. Sums over brands stay in order, so threads change no result.
pub(crate) const BATCH: usize = 64;

/// A value for each brand, and within a brand for each week.
pub(crate) type Grid = Vec<Vec<f64>>;

/// The paper's six months.
pub(super) const TRAILING_WEEKS: usize = 26;

/// An offer in the money of the family's first week.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Terms {
    pub price: f64,
    pub unit_cost: Option<f64>,
    pub promoted: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Series {
    /// For the past weeks and then the coming ones; `None` while the brand is not on offer.
    pub terms: Vec<Option<Terms>>,
    /// For the past weeks: the sales, corrected for stock-outs.
    pub demand: Vec<f64>,
    pub stockout: Vec<bool>,
}

impl Series {
    /// The `(week, terms, demand)` of the weeks on offer before `end`.
    pub fn before(&self, end: usize) -> impl DoubleEndedIterator<Item = (usize, Terms, f64)> + Clone {
        (0..end).filter_map(|week| Some((week, self.terms[week]?, self.demand[week])))
    }

    /// Settles `offer` as the terms of the next week. `price_level` is 1 in the first week.
    pub fn push(&mut self, offer: Option<Offer>, price_level: f64) {
        const LOOK_BACK: usize = 8;
        const LEAST_CUT: f64 = 0.05;
        let terms = offer.map(|offer| {
            let price = offer.price / price_level;
            let mut earlier = self.terms.iter().rev().take(LOOK_BACK).flatten();
            let promoted = offer
                .promoted
                .unwrap_or_else(|| earlier.any(|terms| price <= (1.0 - LEAST_CUT) * terms.price));
            Terms { price, unit_cost: offer.unit_cost.map(|cost| cost / price_level), promoted }
        });
        self.terms.push(terms);
    }
}

/// Weeks are numbered from 0 without gaps: a week with no rows is not there.
#[derive(Debug, Clone)]
pub(crate) struct Panel {
    pub brands: Vec<Series>,
    /// The number of weeks with sales.
    pub past: usize,
    /// Each brand's mean share of the family's demand in the 26 weeks before each past week, and
    /// before the first coming one.
    shares: Grid,
}

impl Panel {
    /// The sales as they stand, with no correction for stock-outs.
    pub(super) fn of_sales(family: &Family, options: &ForecastOptions) -> Self {
        let levels: Vec<f64> = family.weeks().iter().map(|&week| options.price_level(family, week)).collect();
        let brands = family.brands.par_iter().with_min_len(BATCH).map(|brand| {
            let mut series = Series {
                terms: Vec::with_capacity(levels.len() + 2),
                demand: brand.sales.iter().map(|sale| sale.map_or(0.0, |sale| sale.units)).collect(),
                stockout: brand.sales.iter().map(|sale| sale.is_some_and(|sale| sale.stockout)).collect(),
            };
            for (sale, &level) in brand.sales.iter().zip(&levels) {
                series.push(sale.map(|sale| sale.offer), level);
            }
            series
        });
        let mut panel = Self { brands: brands.collect(), past: levels.len(), shares: Grid::new() };
        panel.update_shares();
        panel
    }

    /// The number of past and coming weeks.
    pub fn weeks(&self) -> usize {
        self.brands[0].terms.len()
    }

    /// A figure of all brands for each of the first `weeks`, in parallel if the brands are many.
    pub(super) fn by_week<T: Send>(&self, weeks: usize, figure: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let least = if self.brands.len() < BATCH { usize::MAX } else { 1 };
        (0..weeks).into_par_iter().with_min_len(least).map(&figure).collect()
    }

    pub(super) fn total(&self, week: usize) -> f64 {
        self.brands.iter().map(|series| series.demand[week]).sum()
    }

    pub(super) fn update_shares(&mut self) {
        let totals: Vec<f64> = self.by_week(self.past, |week| self.total(week));
        let newcomer = 1.0 / self.brands.len() as f64;
        let shares = self.brands.par_iter().with_min_len(BATCH).map(|series| {
            let weekly =
                (0..self.past).map(|week| series.terms[week].and(ratio(series.demand[week], totals[week])));
            trailing_means(weekly).into_iter().map(|share| share.unwrap_or(newcomer)).collect()
        });
        self.shares = shares.collect();
    }

    /// The trailing mean shares of the brands on offer in `week`, scaled to sum to 1.
    pub(super) fn shares(&self, week: usize) -> Vec<f64> {
        let on_offer = |brand: usize| f64::from(self.brands[brand].terms[week].is_some());
        let brands = || 0..self.brands.len();
        let mut shares: Vec<f64> =
            brands().map(|brand| on_offer(brand) * self.shares[brand][week.min(self.past)]).collect();
        if shares.iter().all(|&share| share == 0.0) {
            shares = brands().map(on_offer).collect();
        }
        let sum: f64 = shares.iter().sum();
        shares.iter().map(|&share| ratio(share, sum).unwrap_or(0.0)).collect()
    }

    /// The weekly demand of the middle brand before `end`: the guess for one with no history.
    pub(super) fn typical_demand(&self, end: usize) -> f64 {
        let means = self.brands.iter().filter_map(|series| mean(series.before(end).map(|week| week.2)));
        median(means.collect()).unwrap_or(0.0)
    }

    /// The most that a model may forecast for a brand: a wild price must not become a wild order.
    pub(super) fn ceiling(&self, brand: usize, training: usize) -> f64 {
        const TIMES_THE_RECORD: f64 = 10.0;
        TIMES_THE_RECORD * self.brands[brand].demand[..training].iter().copied().fold(0.0, f64::max)
    }
}

/// For each week and the one after the last, the mean of the values in the 26 weeks before it.
/// Where there are none, the mean before that stands.
pub(super) fn trailing_means(values: impl Iterator<Item = Option<f64>>) -> Vec<Option<f64>> {
    let weeks = values.size_hint().0 + 1;
    let (mut sums, mut means) = (Vec::with_capacity(weeks), Vec::with_capacity(weeks));
    sums.push((0.0, 0.0));
    means.push(None);
    for (week, value) in values.enumerate() {
        let (sum, count) = value.map_or(sums[week], |value| (sums[week].0 + value, sums[week].1 + 1.0));
        sums.push((sum, count));
        let start = sums[(week + 1).saturating_sub(TRAILING_WEEKS)];
        means.push(ratio(sum - start.0, count - start.1).or(means[week]));
    }
    means
}

pub(crate) fn training_weeks(family: &Family, held_out: usize) -> Result<usize, Invalid> {
    let weeks = family.weeks().len();
    weeks.checked_sub(held_out).filter(|&left| left > 0).ok_or_else(|| {
        Invalid::new(
            family.to_string(),
            format!("holding out {held_out} of its {weeks} week(s) leaves none to fit"),
        )
    })
}
