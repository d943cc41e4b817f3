//! `optimo retail`.

mod backtest;
mod flags;
mod order;
mod simulate;

use std::process::ExitCode;

use anyhow::Result;

/// Forecast a store's sales, order stock, and compare ways of ordering
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Backtest(backtest::Args),
    Order(Box<order::Args>),
    Simulate(Box<simulate::Args>),
}

impl Command {
    pub fn run(&self) -> Result<ExitCode> {
        match self {
            Self::Backtest(args) => args.run(),
            Self::Order(args) => args.run(),
            Self::Simulate(args) => args.run(),
        }
    }
}
