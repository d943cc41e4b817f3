//! This week's order: forecast, safety stock and forward buys, in whole cases.

use std::collections::HashMap;

use or_core::Invalid;
use rayon::prelude::*;

use crate::demand::{Panel, Validation};
use crate::forward::{self, Deal, Need, ending_promotion};
use crate::habits::Habits;
use crate::policy::{self, Moments};
use crate::{Family, Model, OrderOptions, Policy, Stock, plans, warnings};

/// The order for one family.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Order {
    /// The week that the delivery opens.
    pub week: i64,
    /// The demand model used.
    pub model: Model,
    /// Its WAPE in the rolling backtest; `None` if there was nothing to test on.
    pub wape: Option<f64>,
    /// The sum of the brands' standard deviations over the family's mean, in the last two years.
    pub variability: f64,
    /// The policy used.
    pub policy: Policy,
    /// One for each brand that is still listed.
    pub lines: Vec<Line>,
    /// What was assumed, and what limits the forecasts.
    pub warnings: Vec<String>,
}

/// The order for one brand. Quantities are in units, `cases` aside.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Line {
    /// The place in [`Family::brands`].
    pub brand: usize,
    /// The cases to order.
    pub cases: u64,
    /// The units in a case.
    pub case_size: f64,
    /// The units in all the cases.
    pub units: f64,
    /// The part of `units` that is bought ahead because a promotion ends.
    pub forward_buy: f64,
    /// The expected demand from now to the end of the week of delivery.
    pub forecast: f64,
    /// The stock above the forecast that guards against its error.
    pub safety_stock: f64,
    /// The stock in the store.
    pub on_hand: f64,
    /// The stock ordered earlier and not yet delivered.
    pub on_order: f64,
    /// The cost of a unit in the week of delivery, if known.
    pub unit_cost: Option<f64>,
}

/// Orders for each family, in parallel, as of the last week in which its store has sales. The limits
/// on space and capital hold for each store.
pub fn order(families: &[Family], options: &OrderOptions) -> Result<Vec<Order>, Invalid> {
    options.check()?;
    let stores = stores(families);
    let (mut orders, needs): (Vec<Order>, Vec<Vec<Need>>) =
        families.par_iter().map(|family| review(family, stores[family.store()].0, options)).unzip();
    for (_, members) in stores.values() {
        let all: Vec<Need> = members.iter().flat_map(|&member| &needs[member]).copied().collect();
        let mut purchases = forward::purchase(&all, options).into_iter();
        for &member in members {
            let mut refused = 0.0;
            for (line, purchase) in orders[member].lines.iter_mut().zip(&mut purchases) {
                line.cases = (purchase.needed + purchase.forward) as u64;
                line.units = line.cases as f64 * line.case_size;
                line.forward_buy = purchase.forward * line.case_size;
                refused += purchase.refused;
            }
            let cut =
                (refused > 0.0).then(|| format!("space or capital cut the forward buy by {refused} case(s)"));
            orders[member].warnings.extend(cut);
        }
    }
    Ok(orders)
}

/// Each store's last week of sales, and the places of its families.
pub(crate) fn stores(families: &[Family]) -> HashMap<&str, (i64, Vec<usize>)> {
    let mut stores: HashMap<&str, (i64, Vec<usize>)> = HashMap::new();
    for (position, family) in families.iter().enumerate() {
        let (now, members) = stores.entry(family.store()).or_insert((i64::MIN, Vec::new()));
        *now = family.last_week().max(*now);
        members.push(position);
    }
    stores
}

/// One family's lines with no cases yet, and what each needs.
fn review(family: &Family, now: i64, options: &OrderOptions) -> (Order, Vec<Need>) {
    let mut panel = Panel::new(family, family.weeks().len(), &options.forecast);
    let habits = Habits::of(family, &panel, now);
    let validation = Validation::choose(&panel, panel.past, options.forecast.model.map(Model::for_ordering));
    let (spread, persistence) =
        (validation.spread(&panel), validation.persistence(&panel, options.lead_time + 1));
    let week = now + 1 + options.lead_time as i64;
    // The week after the delivery shows whether a promotion ends.
    plans::append(&mut panel, family, &habits, now + 1..=week + 1, &options.forecast);
    let forecasts = validation.model.forecast(&panel, panel.past);
    let listed = habits.iter().flatten().filter(|habits| habits.is_listed);
    let variability = policy::variability(listed.map(|habits| habits.levels));
    let policy = options.policy.unwrap_or_else(|| Policy::for_variability(variability));
    let (delivery, money) = (panel.past + options.lead_time, options.forecast.price_level(family, week));

    let line = |brand: usize| {
        let (terms, habits) = (&panel.brands[brand].terms, habits[brand].as_ref());
        let delivered = terms[delivery]?;
        let outlook = |week: usize| {
            let mean = forecasts[brand][week];
            let forecast = Moments { mean, variance: persistence * spread.variance(brand, mean) };
            let promoted = terms[week]?.promoted;
            Some(habits.map_or(forecast, |habits| policy.outlook(&habits.levels, promoted, forecast)))
        };
        let demand: Moments = (panel.past..=delivery).filter_map(outlook).sum();
        let safety_stock = options.safety_factor * demand.variance.sqrt();
        let Stock { on_hand, on_order, case_size } = family.brands[brand].stock;
        let on_hand = on_hand.unwrap_or(0.0);
        let unit_cost = delivered.unit_cost.map(|cost| cost * money);
        let deal = habits.and_then(|habits| {
            let regular_cost = money * ending_promotion(delivered, terms[delivery + 1]?)?;
            Some(Deal { regular_cost, weekly_demand: habits.levels.regular.mean, mean_gap: habits.mean_gap })
        });
        let (level, position) = (demand.mean + safety_stock, on_hand + on_order);
        let need = Need { level, position, case_size, unit_cost: unit_cost.unwrap_or(0.0), deal };
        let (cases, units, forward_buy, forecast) = (0, 0.0, 0.0, demand.mean);
        let line = Line {
            brand,
            cases,
            case_size,
            units,
            forward_buy,
            forecast,
            safety_stock,
            on_hand,
            on_order,
            unit_cost,
        };
        Some((line, need))
    };
    let (lines, needs) = (0..family.brands.len()).filter_map(line).unzip();
    let (model, wape) = (validation.model, validation.wape(&panel));
    let mut warnings = warnings::about_history(family);
    warnings.extend(
        wape.is_none().then(|| "there are too few sales to measure the forecasts' errors".to_owned()),
    );
    warnings.extend(plans::warnings(family, &panel, now, delivery));
    (Order { week, model, wape, variability, policy, lines, warnings }, needs)
}
