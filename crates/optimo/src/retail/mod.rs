//! Forecast a store's sales, order stock, and compare ways of ordering.

pub mod backtest;
mod families;
pub mod order;
pub mod simulate;
mod till;
