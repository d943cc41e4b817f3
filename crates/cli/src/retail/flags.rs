//! The flags that the retail commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use optimo::crates::retail::{ForecastOptions, Model, OrderOptions, Policy};

use crate::reading::Reading;

#[derive(Debug, clap::Args)]
pub struct History {
    /// A table with the columns week, brand, units and price, and optionally promoted, unit_cost,
    /// stockout, store and family
    pub file: PathBuf,
    /// The demand model; auto chooses for each family by a rolling backtest
    #[arg(long, default_value = "auto", value_parser = one_of("auto", Model::ALL, Model::name))]
    model: Choice<Model>,
    /// The yearly rise in prices, as a fraction
    #[arg(long, value_name = "RATE", default_value_t = 0.0, allow_negative_numbers = true)]
    inflation: f64,
    /// The share of customers who take another brand when theirs is out [default: 0 in the
    /// history, 0.5 in a simulation]
    #[arg(long, value_name = "SHARE")]
    pub substitution: Option<f64>,
    #[command(flatten)]
    pub reading: Reading,
}

/// One of a list, or `None` for the word that leaves the choice to the program.
type Choice<T> = Option<T>;

fn one_of<T: Copy + Send + Sync>(
    open: &'static str,
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = Choice<T>> {
    let names = std::iter::once(open).chain(all.iter().map(|&each| name(each)));
    PossibleValuesParser::new(names).map(move |word| all.iter().copied().find(|&each| name(each) == word))
}

impl History {
    pub fn options(&self) -> ForecastOptions {
        let mut options = ForecastOptions::default();
        options.model = self.model;
        options.inflation = self.inflation;
        options.substitution = self.substitution.unwrap_or(options.substitution);
        options
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Ordering")]
pub struct Rules {
    /// The review policy; rule takes the variable level only where variability exceeds 0.5
    #[arg(long, default_value = Policy::VariableLevel.name(), value_parser = one_of("rule", Policy::ALL, Policy::name))]
    policy: Choice<Policy>,
    /// Whole weeks before delivery; with 0 it opens the coming week
    #[arg(long, value_name = "WEEKS", default_value_t = OrderOptions::default().lead_time)]
    lead_time: usize,
    /// Safety stock, in standard deviations of demand
    #[arg(long, value_name = "K", default_value_t = OrderOptions::default().safety_factor)]
    safety_factor: f64,
    /// The cost of a week in stock, as a fraction of the unit cost
    #[arg(long, value_name = "RATE", default_value_t = OrderOptions::default().holding_rate)]
    holding_rate: f64,
    /// Stop buying forward when this many units are on hand and on order
    #[arg(long, value_name = "UNITS")]
    space: Option<f64>,
    /// Stop buying forward when the stock on hand and on order is worth this much
    #[arg(long, value_name = "MONEY")]
    capital: Option<f64>,
}

impl Rules {
    pub fn options(&self, history: &History) -> OrderOptions {
        let mut options = OrderOptions::default();
        options.forecast = history.options();
        options.policy = self.policy;
        options.lead_time = self.lead_time;
        options.safety_factor = self.safety_factor;
        options.holding_rate = self.holding_rate;
        options.space = self.space;
        options.capital = self.capital;
        options
    }
}
