//! The `optimo` command. Each subcommand turns its flags into a request to the crate `optimo`.

mod assign;
mod bilevel;
mod cover;
mod example;
mod lp;
mod mcda;
mod output;
mod reading;
mod reliability;
mod retail;
mod schedule;
mod schema;
mod search;
mod sim;
mod terminal;
mod transit;
mod wastewater;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

const AFTER_HELP: &str = "\
Try:  optimo example transit > town.csv
      optimo transit plan town.csv --time-limit 10 --out plan

Exit status: 0 for an answer; 1 for a broken rule, uncovered work or no solution in time; 2 for bad input.";

/// Operations research on the files that planners have.
#[derive(Debug, Parser)]
#[command(name = "optimo", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    #[command(subcommand)]
    Transit(transit::Command),
    #[command(subcommand)]
    Reliability(reliability::Command),
    Bilevel(bilevel::Args),
    Sim(sim::Args),
    Mcda(mcda::Args),
    Wastewater(wastewater::Args),
    Schedule(schedule::Args),
    #[command(subcommand)]
    Retail(retail::Command),
    Lp(lp::Args),
    Assign(assign::Args),
    Cover(cover::Args),
    Example(example::Args),
    Schema(schema::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(optimo completions bash)")]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let matches = Cli::command().get_matches();
    let command = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    search::Threads::pool(&matches).and_then(|pool| pool.install(|| run(command))).unwrap_or_else(|error| {
        terminal::note("error", &format!("{error:#}"));
        ExitCode::from(2)
    })
}

fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Transit(command) => command.run(),
        Command::Reliability(command) => command.run(),
        Command::Bilevel(args) => args.run(),
        Command::Sim(args) => args.run(),
        Command::Mcda(args) => args.run(),
        Command::Wastewater(args) => args.run(),
        Command::Schedule(args) => args.run(),
        Command::Retail(command) => command.run(),
        Command::Lp(args) => args.run(),
        Command::Assign(args) => args.run(),
        Command::Cover(args) => args.run(),
        Command::Example(args) => args.run(),
        Command::Schema(args) => args.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "optimo", &mut script);
            terminal::print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
        }
    }
}
