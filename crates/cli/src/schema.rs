//! `optimo schema`.

use std::process::ExitCode;

use anyhow::{Context, Result};
use optimo::schema;

use crate::terminal;

/// Print the JSON Schema of what a command gives with --json, or list the commands
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  optimo schema transit plan")]
pub struct Args {
    /// The command's words; leave them out for the list
    command: Vec<String>,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let (command, all) = (self.command.join(" "), schema::commands().collect::<Vec<_>>());
        let text = if command.is_empty() {
            all.join("\n")
        } else {
            let unknown =
                || format!("there is no schema of {command:?}; the commands are {}", all.join(", "));
            format!("{:#}", schema::of(&command).with_context(unknown)?)
        };
        terminal::print(&(text + "\n")).map(|()| ExitCode::SUCCESS)
    }
}
