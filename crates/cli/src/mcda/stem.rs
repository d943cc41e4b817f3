//! STEM's dialogue, on the terminal or from a script.

use std::io::{self, IsTerminal, Write};

use anyhow::{Context, Result, anyhow, bail, ensure};
use optimo::mcda::Request;
use optimo::mcda::stem::{Dialogue, Figures};
use optimo::{Answer, Control, Input};

use crate::terminal;

const COMMANDS: &str = "relax OBJECTIVE AMOUNT, undo or accept";

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "STEM")]
pub struct Flags {
    /// Let an objective get worse by this much, so that the others improve; repeat it for each step
    #[arg(long, value_name = "OBJECTIVE=AMOUNT")]
    relax: Vec<String>,
    /// Read the steps from standard input [default on a terminal, without --relax or --json]
    #[arg(long)]
    interactive: bool,
}

impl Flags {
    pub fn is_used(&self) -> bool {
        self.interactive || !self.relax.is_empty()
    }

    /// Takes the steps of the flags, and then any from standard input.
    pub fn hold(&self, mut request: Request, control: &Control, is_json: bool) -> Result<Answer<Figures>> {
        let is_piped = request.input == Input::path("-");
        ensure!(
            !(self.interactive && is_piped),
            "--interactive needs standard input, so the program must be in a file"
        );
        for step in &self.relax {
            let (name, amount) = step
                .rsplit_once('=')
                .with_context(|| format!("--relax {step}: expected OBJECTIVE=AMOUNT"))?;
            let amount = parse_amount(amount).with_context(|| format!("--relax {step}"))?;
            request.relax.push((name.trim().to_owned(), amount));
        }
        let mut dialogue = Dialogue::start(&request, control)?;
        let is_at_terminal = io::stdin().is_terminal() && !is_piped && self.relax.is_empty() && !is_json;
        if dialogue.is_open() && (self.interactive || is_at_terminal) {
            listen(&mut dialogue)?;
        }
        Ok(dialogue.conclude())
    }
}

fn parse_amount(text: &str) -> Result<f64> {
    text.trim().parse().map_err(|_| anyhow!("expected an amount such as 12.5, found {text:?}"))
}

/// Obeys lines until `accept` or the end of input. A person may try again after a mistake; a script may not.
fn listen(dialogue: &mut Dialogue) -> Result<()> {
    let prompt = |dialogue: &Dialogue| {
        let table = terminal::layout(&dialogue.progress());
        // With standard error closed, the dialogue still runs.
        let _ = write!(io::stderr(), "\n{table}\n\nType {COMMANDS}.\n> ");
    };
    prompt(dialogue);
    for (line, number) in io::stdin().lines().zip(1..) {
        let obeyed = line
            .map_err(Into::into)
            .and_then(|line| obey(dialogue, line.trim_start_matches('\u{feff}').trim()));
        match obeyed {
            Ok(true) => break,
            Ok(false) => {}
            Err(error) if io::stdin().is_terminal() => terminal::note("error", &error.to_string()),
            Err(error) => return Err(error.context(format!("standard input, line {number}"))),
        }
        prompt(dialogue);
    }
    Ok(())
}

/// True if the line ends the dialogue.
fn obey(dialogue: &mut Dialogue, line: &str) -> Result<bool> {
    let (verb, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    match (verb.to_lowercase().as_str(), rest.rsplit_once([' ', '\t', '='])) {
        ("accept", None) => return Ok(true),
        ("relax", Some((name, amount))) => {
            dialogue.relax(name.trim_end_matches([' ', '=']).trim(), parse_amount(amount)?)?
        }
        ("undo", None) => ensure!(dialogue.undo(), "there is no step to undo"),
        _ if line.is_empty() || line.starts_with('#') => {}
        _ => bail!("expected {COMMANDS}, found {line:?}"),
    }
    Ok(false)
}
