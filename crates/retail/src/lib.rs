//! From till data to next week's order, for brands that compete and are often on promotion.
//!
//! A [`Family`] is a store's weekly sales of brands that stand in for each other.
//!
//! | to | use |
//! | --- | --- |
//! | compare demand [models](Model) on past weeks | [`backtest`] |
//! | order whole cases, with safety stock and forward buys | [`order`] |
//! | compare review [policies](Policy), and price forward buying | [`simulate`] |
//! | fit the paper's own sales model | [`SalesModel`] |
//! | read many stores and families from a table | `Till` (feature `input`, on by default) |
//!
//! The sales model, the policies, forward buying and the simulation follow Themido,
//! *Investigação Operacional* 8(1), 1988. The default demand model is [`Model::Pooled`].
//!
//! ```
//! use retail::{Family, Offer, OrderOptions, Sale, Stock};
//!
//! let (regular, deal) = (Offer::new(2.5), Offer::new(2.0).promoted(true));
//! let sales = (1..=52).map(|week| match week % 6 {
//!     0 => (week, "Sunny", Sale::new(300.0, deal)),
//!     _ => (week, "Sunny", Sale::new(100.0, regular)),
//! });
//! let mut juice = Family::new("juice", sales)?;
//! juice.plan(53, "Sunny", deal)?;
//! juice.set_stock("Sunny", Stock::new(70.0).case_size(48.0))?;
//!
//! let orders = retail::order(&[juice], &OrderOptions::default())?;
//! assert_eq!(orders[0].lines[0].cases, 5);
//! # Ok::<(), retail::Invalid>(())
//! ```

mod averages;
mod backtest;
mod demand;
mod family;
mod forward;
pub mod generate;
mod habits;
mod order;
mod order_options;
mod plans;
mod policy;
#[cfg(feature = "input")]
mod read;
mod simulation;
mod warnings;

pub use backtest::{Accuracy, Backtest, Point, Trial, backtest};
pub use demand::{ForecastOptions, Model, SalesModel, Share};
pub use family::{Family, Offer, Sale, Stock};
pub use forward::weeks_to_buy;
pub use or_core::{self, Control, Invalid};
pub use order::{Line, Order, order};
pub use order_options::OrderOptions;
pub use policy::Policy;
#[cfg(feature = "input")]
pub use read::{Calendar, Till};
pub use simulation::{Comparison, Ledger, Noise, Outcome, SimulationOptions, most_profitable, simulate};
