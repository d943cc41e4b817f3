//! One run of the store: each week it orders, takes a delivery, and serves its customers.

use std::collections::VecDeque;

use super::ledger::{Ledger, Money, money};
use super::options::SimulationOptions;
use super::scenario::{Scenario, Shelf};
use crate::forward::{self, Deal, Need, ending_promotion};
use crate::policy::Moments;
use crate::{OrderOptions, Policy};

/// One brand's stock, sold in the order in which it came.
#[derive(Debug, Clone, Default)]
struct Bin {
    /// Units, and the cost of each.
    batches: VecDeque<(i64, Money)>,
    units: i64,
    value: Money,
    /// One order for each week until its delivery.
    pipeline: VecDeque<i64>,
}

struct Store<'a> {
    shelves: &'a [Shelf],
    options: &'a SimulationOptions,
    rules: OrderOptions,
    policy: Policy,
    bins: Vec<Bin>,
    ledger: Ledger,
}

pub(super) fn run(
    scenario: &Scenario,
    policy: Policy,
    forward_factor: f64,
    options: &SimulationOptions,
) -> Ledger {
    let (shelves, rules) = (&scenario.shelves[..], OrderOptions { forward_factor, ..options.order });
    let bins = vec![Bin::default(); shelves.len()];
    let mut store = Store { shelves, options, rules, policy, bins, ledger: Ledger::default() };
    // The store opens with the deliveries that it would have ordered for the first weeks.
    (0..rules.lead_time).for_each(|delivery| store.order(0, delivery));
    for (week, &rounding) in scenario.rounding.iter().enumerate() {
        store.order(week, week + rules.lead_time);
        store.receive(week);
        let opening = store.stock();
        store.serve(week, rounding);
        store.charge_holding(opening);
    }
    store.close()
}

impl Store<'_> {
    fn order(&mut self, now: usize, delivery: usize) {
        let need =
            |(shelf, bin): (&Shelf, &Bin)| {
                let weeks = shelf.weeks[now..=delivery].iter();
                let demand: Moments = weeks
                    .map(|week| self.policy.outlook(&shelf.levels, week.terms.promoted, week.forecast))
                    .sum();
                let terms = shelf.weeks[delivery].terms;
                let deal = ending_promotion(terms, shelf.weeks[delivery + 1].terms).map(|regular_cost| {
                    Deal { regular_cost, weekly_demand: shelf.levels.regular.mean, mean_gap: shelf.mean_gap }
                });
                Need {
                    level: demand.mean + self.rules.safety_factor * demand.variance.sqrt(),
                    position: (bin.units + bin.pipeline.iter().sum::<i64>()) as f64,
                    case_size: shelf.case_size,
                    unit_cost: terms.unit_cost.unwrap_or(0.0),
                    deal,
                }
            };
        let needs: Vec<Need> = self.shelves.iter().zip(&self.bins).map(need).collect();
        for ((purchase, need), bin) in
            forward::purchase(&needs, &self.rules).iter().zip(&needs).zip(&mut self.bins)
        {
            let units = ((purchase.needed + purchase.forward) * need.case_size) as i64;
            bin.pipeline.push_back(units);
            self.ledger.ordered += i128::from(units);
        }
    }

    fn receive(&mut self, week: usize) {
        for (shelf, bin) in self.shelves.iter().zip(&mut self.bins) {
            let Some(units) = bin.pipeline.pop_front().filter(|&units| units > 0) else { continue };
            let cost = money(shelf.weeks[week].terms.unit_cost.unwrap_or(0.0));
            let paid = Money::from(units) * cost;
            bin.batches.push_back((units, cost));
            bin.units += units;
            bin.value += paid;
            self.ledger.received += i128::from(units);
            self.ledger.purchases += paid;
            self.ledger.cash -= paid;
        }
    }

    fn serve(&mut self, week: usize, rounding: f64) {
        let mut unmet = Vec::new();
        for (brand, shelf) in self.shelves.iter().enumerate() {
            let demand = shelf.weeks[week].demand;
            let met = demand.min(self.bins[brand].units);
            self.sell(brand, week, met);
            self.ledger.demand += i128::from(demand);
            self.ledger.own_sales += i128::from(met);
            unmet.extend((met < demand).then_some((brand, demand - met)));
        }
        self.ledger.weeks += 1;
        self.ledger.brand_weeks += self.shelves.len() as i128;
        self.ledger.short_brand_weeks += unmet.len() as i128;
        if !unmet.is_empty() {
            self.substitute(week, &unmet, rounding);
        }
    }

    /// Some of the `unmet` customers take what is left, in proportion to its expected sales.
    fn substitute(&mut self, week: usize, unmet: &[(usize, i64)], rounding: f64) {
        let waiting: i64 = unmet.iter().map(|&(_, units)| units).sum();
        let willing = ((self.options.substitution * waiting as f64 + rounding) as i64).min(waiting);
        let served = willing.min(self.bins.iter().map(|bin| bin.units).sum());
        let sellers: Vec<(f64, i64)> = (self.shelves.iter().zip(&self.bins))
            .map(|(shelf, bin)| {
                (if bin.units > 0 { shelf.weeks[week].forecast.mean } else { 0.0 }, bin.units)
            })
            .collect();
        for (brand, units) in apportion(served, &sellers).enumerate() {
            self.sell(brand, week, units);
        }
        let askers: Vec<(f64, i64)> = unmet.iter().map(|&(_, units)| (units as f64, units)).collect();
        for (&(brand, units), switched) in unmet.iter().zip(apportion(served, &askers)) {
            let (terms, lost) = (self.shelves[brand].weeks[week].terms, i128::from(units - switched));
            let penalty = lost * money(self.options.shortage_penalty * terms.price);
            self.ledger.substituted += i128::from(switched);
            self.ledger.lost += lost;
            self.ledger.lost_margin += lost * money((terms.price - terms.unit_cost.unwrap_or(0.0)).max(0.0));
            self.ledger.penalty += penalty;
            self.ledger.cash -= penalty;
        }
    }

    fn sell(&mut self, brand: usize, week: usize, units: i64) {
        let (bin, mut left) = (&mut self.bins[brand], units);
        while let Some((held, cost)) = bin.batches.front_mut().filter(|_| left > 0) {
            let taken = left.min(*held);
            let value = Money::from(taken) * *cost;
            (left, *held) = (left - taken, *held - taken);
            bin.value -= value;
            self.ledger.cost_of_sales += value;
            if *held == 0 {
                bin.batches.pop_front();
            }
        }
        let takings = Money::from(units) * money(self.shelves[brand].weeks[week].terms.price);
        bin.units -= units;
        self.ledger.sold += i128::from(units);
        self.ledger.revenue += takings;
        self.ledger.cash += takings;
    }

    /// The units in the store, and their value.
    fn stock(&self) -> (i128, Money) {
        self.bins
            .iter()
            .fold((0, 0), |(units, value), bin| (units + i128::from(bin.units), value + bin.value))
    }

    fn charge_holding(&mut self, opening: (i128, Money)) {
        let closing = self.stock();
        let holding = (self.rules.holding_rate * (opening.1 + closing.1) as f64 / 2.0).round() as Money;
        self.ledger.double_stock_weeks += opening.0 + closing.0;
        self.ledger.holding += holding;
        self.ledger.cash -= holding;
    }

    /// Takes stock from the batches themselves, not from the running totals.
    fn close(self) -> Ledger {
        let batches = || self.bins.iter().flat_map(|bin| &bin.batches);
        Ledger {
            closing_stock: batches().map(|&(units, _)| i128::from(units)).sum(),
            closing_value: batches().map(|&(units, cost)| Money::from(units) * cost).sum(),
            in_transit: self.bins.iter().flat_map(|bin| &bin.pipeline).map(|&units| i128::from(units)).sum(),
            ..self.ledger
        }
    }
}

/// Splits `total` among `(weight, capacity)` pairs, by weight as far as the capacities allow. They
/// must have room for it together.
fn apportion(mut total: i64, parts: &[(f64, i64)]) -> impl Iterator<Item = i64> {
    let mut weights: f64 = parts.iter().map(|part| part.0).sum();
    let mut room: i64 = parts.iter().map(|part| part.1).sum();
    parts.iter().map(move |&(weight, capacity)| {
        room -= capacity;
        let fair = (total as f64 * weight / weights).round() as i64;
        let given = fair.max(total - room).clamp(0, capacity.min(total));
        (total, weights) = (total - given, weights - weight);
        given
    })
}
