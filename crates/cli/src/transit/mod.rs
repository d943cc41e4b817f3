//! `optimo transit`.

mod blocks;
mod blocks_page;
mod check;
mod depots;
mod duties;
mod input;
mod plan;
mod plan_page;
mod roster;
mod staff;
mod starters;

use std::process::ExitCode;

use anyhow::Result;

pub use starters::STARTERS;

/// Plan buses, driver duties and rosters from a GTFS feed or a table of trips
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Plan(plan::Args),
    Check(check::Args),
    Blocks(blocks::Args),
    Duties(duties::Args),
    Staff(staff::Args),
    Roster(roster::Args),
}

impl Command {
    pub fn run(&self) -> Result<ExitCode> {
        match self {
            Self::Plan(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Blocks(args) => args.run(),
            Self::Duties(args) => args.run(),
            Self::Staff(args) => args.run(),
            Self::Roster(args) => args.run(),
        }
    }
}

/// How far `cost` may be above the best, as a share of itself.
fn gap(cost: f64, bound: f64) -> f64 {
    if cost > 0.0 { 1.0 - bound / cost } else { 0.0 }
}

fn percent(share: f64) -> String {
    format!("{}%", report::fixed(100.0 * share, if share < 0.01 { 2 } else { 1 }))
}
