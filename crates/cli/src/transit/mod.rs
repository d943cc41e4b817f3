//! `optimo transit`.

mod blocks;
mod check;
mod duties;
mod input;
mod plan;
mod roster;
mod staff;

use std::process::ExitCode;

use anyhow::Result;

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
