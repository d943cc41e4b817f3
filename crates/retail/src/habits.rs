//! What a brand's last two years say of its regular terms, its demand and its promotions.

use rayon::prelude::*;

use crate::Family;
use crate::averages::median;
use crate::demand::{BATCH, Panel, Terms};
use crate::policy::{Levels, Moments};

const RECENT_WEEKS: usize = 104;
/// The regular price and cost are the medians of this many latest weeks without a promotion.
const REGULAR_WEEKS: usize = 5;
/// A brand with no row for this many weeks, or no sale for the second number, is delisted.
const ABSENT_WEEKS: i64 = 4;
const UNSOLD_WEEKS: usize = 26;

#[derive(Debug, Clone)]
pub(crate) struct Habits {
    pub regular: Terms,
    pub levels: Levels,
    /// Each promotion's weeks, with price and cost as multiples of the regular ones of its time.
    pub promotions: Vec<Vec<Terms>>,
    /// The mean number of regular weeks for each promotion: the paper's MIP.
    pub mean_gap: f64,
    pub is_listed: bool,
}

impl Habits {
    /// For each brand; `None` if it has no history. `now` is the store's last week of sales.
    pub fn of(family: &Family, panel: &Panel, now: i64) -> Vec<Option<Self>> {
        let of_brand = |brand: usize| {
            let series = &panel.brands[brand];
            let mut weeks: Vec<(usize, Terms, f64)> =
                series.before(panel.past).rev().take(RECENT_WEEKS).collect();
            weeks.reverse();
            let demands =
                weeks.iter().map(|&(_, terms, mean)| (terms.promoted, Moments { mean, variance: 0.0 }));
            let levels = Levels::of(demands)?;
            let is_absent = now - family.weeks()[weeks.last()?.0] >= ABSENT_WEEKS;
            let unsold =
                weeks.iter().rev().take_while(|week| week.2 == 0.0 && !series.stockout[week.0]).count();
            let terms: Vec<Terms> = weeks.iter().map(|week| week.1).collect();
            let promotions = promotions(&terms);
            let regular_weeks = terms.iter().filter(|terms| !terms.promoted).count();
            let mean_gap = regular_weeks as f64 / promotions.len().max(1) as f64;
            let is_listed = !is_absent && unsold < UNSOLD_WEEKS;
            Some(Self { regular: regular(&terms)?, levels, promotions, mean_gap, is_listed })
        };
        (0..panel.brands.len()).into_par_iter().with_min_len(BATCH).map(of_brand).collect()
    }
}

/// The regular terms at the end of `weeks`. If all were promoted, the latest stand for them.
fn regular(weeks: &[Terms]) -> Option<Terms> {
    let promoted = weeks.iter().all(|terms| terms.promoted);
    let latest = || weeks.iter().rev().filter(|terms| terms.promoted == promoted);
    Some(Terms {
        price: median(latest().map(|terms| terms.price).take(REGULAR_WEEKS).collect())?,
        unit_cost: median(latest().filter_map(|terms| terms.unit_cost).take(REGULAR_WEEKS).collect()),
        promoted,
    })
}

fn promotions(weeks: &[Terms]) -> Vec<Vec<Terms>> {
    let first_regular = weeks.iter().position(|terms| !terms.promoted).unwrap_or(0);
    let mut start = 0;
    let mut promotions = Vec::new();
    for run in weeks.chunk_by(|a, b| a.promoted == b.promoted) {
        if let Some(usual) =
            run[0].promoted.then(|| regular(&weeks[..start.max(first_regular + 1)])).flatten()
        {
            let relative = |terms: &Terms| Terms {
                price: terms.price / usual.price,
                unit_cost: terms.unit_cost.zip(usual.unit_cost).map(|(cost, usual)| cost / usual),
                promoted: true,
            };
            promotions.push(run.iter().map(relative).collect());
        }
        start += run.len();
    }
    promotions
}
