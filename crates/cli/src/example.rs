//! `optimo example`: a commented starter input for each command.

use std::process::ExitCode;

use anyhow::{Context, Result};
use optimo::crates::report::{Cell, Table};
use optimo::starters::{self, Starter};

use crate::terminal;

/// Print a commented starter input, or list them
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  optimo example assign > hours.csv\n  optimo assign hours.csv")]
pub struct Args {
    /// Which one; leave it out for the list
    name: Option<String>,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let text = self.name.as_deref().map_or_else(|| Ok(list()), find)?;
        terminal::print(&text).map(|()| ExitCode::SUCCESS)
    }
}

fn list() -> String {
    let mut table = Table::new(["name", "use it with"]);
    for starter in starters::ALL {
        table.row([Cell::text(starter.name()), Cell::text(format!("optimo {}", starter.usage()))]);
    }
    terminal::layout(&table) + "\n"
}

fn find(name: &str) -> Result<String> {
    starters::find(name).map(Starter::text).with_context(|| {
        let names: Vec<&str> = starters::ALL.iter().map(Starter::name).collect();
        format!("there is no example {name:?}; the names are {}", names.join(", "))
    })
}
