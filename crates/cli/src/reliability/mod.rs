//! `optimo reliability`.

mod fit;
mod inspect;

use std::process::ExitCode;

use anyhow::Result;

/// Fit lifetimes to failure data, and choose when to inspect
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Fit(fit::Args),
    Inspect(Box<inspect::Args>),
}

impl Command {
    pub fn run(&self) -> Result<ExitCode> {
        match self {
            Self::Fit(args) => args.run(),
            Self::Inspect(args) => args.run(),
        }
    }
}
