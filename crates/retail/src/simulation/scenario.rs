//! The promotions and customers of one run, drawn before any order is placed.

use or_core::{Invalid, Random};
use rand::RngExt;
use rand_distr::{Gamma, StandardNormal};

use super::options::{Noise, SimulationOptions};
use crate::demand::{Panel, Spread, Terms, Validation};
use crate::habits::Habits;
use crate::policy::{self, Levels, Moments};
use crate::warnings::{self, naming};
use crate::{Family, Model};

/// The cost of a brand whose cost is not known, as a share of its price.
const USUAL_COST: f64 = 0.75;
/// More than any week's demand; it keeps the books within their integers.
const MOST_DEMAND: f64 = 1e10;

/// What a family's history says of its future.
pub(super) struct Market {
    pub model: Model,
    pub variability: f64,
    pub warnings: Vec<String>,
    panel: Panel,
    spread: Spread,
    /// For the brands that are still listed.
    habits: Vec<Option<Habits>>,
    case_sizes: Vec<f64>,
    /// The last week's money in terms of the panel's.
    money: f64,
}

/// One brand in one week.
#[derive(Debug, Clone, Copy)]
pub(super) struct Week {
    /// The unit cost is always known.
    pub terms: Terms,
    pub forecast: Moments,
    pub demand: i64,
}

pub(super) struct Shelf {
    /// The weeks simulated, and those that the last order looks ahead to.
    pub weeks: Vec<Week>,
    pub levels: Levels,
    pub mean_gap: f64,
    pub case_size: f64,
}

pub(super) struct Scenario {
    pub shelves: Vec<Shelf>,
    /// For each week, the uniform draw that rounds the number of customers who switch brands.
    pub rounding: Vec<f64>,
}

impl Market {
    pub fn new(family: &Family, options: &SimulationOptions) -> Result<Self, Invalid> {
        let (forecast, now) = (&options.order.forecast, family.last_week());
        let panel = Panel::new(family, family.weeks().len(), forecast);
        let mut habits = Habits::of(family, &panel, now);
        habits.iter_mut().for_each(|habits| _ = habits.take_if(|habits| !habits.is_listed));
        if habits.iter().all(Option::is_none) {
            return Err(Invalid::new(family.to_string(), "no brand has sold anything for 26 weeks"));
        }
        let validation = Validation::choose(&panel, panel.past, forecast.model.map(Model::for_ordering));
        let lacks = |position: usize, what: fn(&Habits) -> bool| habits[position].as_ref().is_some_and(what);
        let findings = [
            naming(family, "not simulated, having no recent sales", |position, _| habits[position].is_none()),
            naming(family, "no unit_cost is given, so 75% of each week's price is assumed", |position, _| {
                lacks(position, |habits| habits.regular.unit_cost.is_none())
            }),
            naming(family, "never promoted, so never bought forward", |position, _| {
                lacks(position, |habits| habits.promotions.is_empty())
            }),
        ];
        Ok(Self {
            model: validation.model,
            variability: policy::variability(habits.iter().flatten().map(|habits| habits.levels)),
            warnings: warnings::about_history(family)
                .into_iter()
                .chain(findings.into_iter().flatten())
                .collect(),
            spread: validation.spread(&panel),
            case_sizes: family.brands.iter().map(|brand| brand.stock.case_size.round().max(1.0)).collect(),
            money: forecast.price_level(family, now),
            panel,
            habits,
        })
    }

    pub fn scenario(&self, options: &SimulationOptions, random: &mut Random) -> Scenario {
        let weeks = options.weeks + options.order.lead_time + 1;
        let mut panel = self.panel.clone();
        for (series, habits) in panel.brands.iter_mut().zip(&self.habits) {
            series.terms.extend(habits.iter().flat_map(|habits| calendar(habits, weeks, random)).map(Some));
            series.terms.resize(panel.past + weeks, None);
        }
        let forecasts = self.model.forecast(&panel, panel.past);
        let shelf = |brand: usize| {
            let mean_gap = self.habits[brand].as_ref()?.mean_gap;
            let terms = panel.brands[brand].terms[panel.past..].iter().flatten();
            let week = |(terms, &mean): (&Terms, &f64)| {
                let in_money = |amount: f64| (amount * self.money).min(1e10);
                let unit_cost = Some(in_money(terms.unit_cost.unwrap_or(USUAL_COST * terms.price)));
                let terms = Terms { price: in_money(terms.price), unit_cost, ..*terms };
                let mean = mean.min(MOST_DEMAND);
                let variance = self.spread.variance(brand, mean).min(MOST_DEMAND * MOST_DEMAND);
                let forecast = Moments { mean, variance };
                Week { terms, forecast, demand: draw(forecast, options.noise, random) }
            };
            let weeks: Vec<Week> = terms.zip(&forecasts[brand][panel.past..]).map(week).collect();
            let levels = Levels::of(weeks.iter().map(|week| (week.terms.promoted, week.forecast)))?;
            Some(Shelf { weeks, levels, mean_gap, case_size: self.case_sizes[brand] })
        };
        let shelves = (0..forecasts.len()).filter_map(shelf).collect();
        Scenario { shelves, rounding: (0..options.weeks).map(|_| random.random()).collect() }
    }
}

/// Regular weeks, after each of which one of the brand's past promotions may start. The gaps are
/// geometric, with the brand's own mean.
fn calendar(habits: &Habits, weeks: usize, random: &mut Random) -> Vec<Terms> {
    let regular = habits.regular;
    let mut calendar = Vec::with_capacity(weeks);
    while calendar.len() < weeks {
        calendar.push(regular);
        if !habits.promotions.is_empty() && random.random::<f64>() * habits.mean_gap < 1.0 {
            let promotion = &habits.promotions[random.random_range(0..habits.promotions.len())];
            calendar.extend(promotion.iter().map(|relative| Terms {
                price: regular.price * relative.price,
                unit_cost: regular.unit_cost.map(|cost| cost * relative.unit_cost.unwrap_or(1.0)),
                promoted: true,
            }));
        }
    }
    calendar.truncate(weeks);
    calendar
}

/// Whole units, rounded at random so that the mean is kept.
fn draw(Moments { mean, variance }: Moments, noise: Noise, random: &mut Random) -> i64 {
    let demand = match noise {
        Noise::Normal => mean + variance.sqrt() * random.sample::<f64, _>(StandardNormal),
        Noise::Gamma if variance < 1e-12 => mean,
        Noise::Gamma => {
            Gamma::new(mean * mean / variance, variance / mean).map_or(mean, |gamma| random.sample(gamma))
        }
    };
    (demand.clamp(0.0, MOST_DEMAND) + random.random::<f64>()) as i64
}
