//! STEM's dialogue, on the terminal or from a script.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail, ensure};
use mcda::stem::{self, Dialogue, Outcome, Program};
use or_core::{Control, Sense, Status};
use report::{Axis, Cell, Chart, Table};
use serde_json::json;

use super::{Args, by_name};
use crate::answer::Answer;
use crate::search::timed;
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
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let (flags, is_piped) = (&args.dialogue, args.file == Path::new("-"));
    ensure!(
        !(flags.interactive && is_piped),
        "--interactive needs standard input, so the program must be in a file"
    );
    let name = args.file.to_string_lossy().to_lowercase();
    let is_mps = [".mps", ".mop"].iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending));
    let (program, warnings) =
        if is_mps { Program::read_mps } else { Program::read }(args.reading.open(&args.file)?)?;
    // The limit holds for each step, so that the time spent thinking does not count.
    let control = args.search.time_limit.into_iter().fold(Control::default(), Control::time_limit);
    let (outcome, seconds) = timed(|| stem::start(&program, &control));
    let (status, reason) = match outcome? {
        Outcome::Ready(dialogue) => {
            let mut talk = Talk { program: &program, dialogue: *dialogue, control, seconds, warnings };
            for step in &flags.relax {
                let (name, amount) = step
                    .rsplit_once('=')
                    .with_context(|| format!("--relax {step}: expected OBJECTIVE=AMOUNT"))?;
                talk.relax(name, amount).with_context(|| format!("--relax {step}"))?;
            }
            if flags.interactive
                || (io::stdin().is_terminal() && !is_piped && flags.relax.is_empty() && !args.output.json)
            {
                talk.listen()?;
            }
            return talk.conclude(args);
        }
        Outcome::Infeasible => (Status::Infeasible, "No point meets the constraints.".to_owned()),
        Outcome::Unbounded(at) => (
            Status::Unbounded,
            format!("The objective {} improves without end.", program.objectives()[at].name),
        ),
        Outcome::Stopped => {
            (Status::Limit, "A linear program was stopped before it had an answer.".to_owned())
        }
    };
    let mut answer = Answer::new("STEM", seconds);
    answer.key("method", "stem").status(status).remark(reason).warn(warnings);
    args.output.deliver(answer, |_, _| Ok(()))
}

struct Talk<'a> {
    program: &'a Program,
    dialogue: Dialogue,
    control: Control,
    seconds: f64,
    warnings: Vec<String>,
}

impl Talk<'_> {
    fn names(&self) -> impl Iterator<Item = &String> {
        self.program.objectives().iter().map(|objective| &objective.name)
    }

    fn relax(&mut self, name: &str, amount: &str) -> Result<()> {
        let name = name.trim();
        let objective = self.names().position(|known| known == name).with_context(|| {
            format!(
                "no objective is named {name:?}; they are {}",
                self.names().cloned().collect::<Vec<_>>().join(", ")
            )
        })?;
        let amount = amount
            .trim()
            .parse()
            .map_err(|_| anyhow!("expected an amount such as 12.5, found {amount:?}"))?;
        let before = self.dialogue.current().objectives.clone();
        let (is_done, seconds) =
            timed(|| self.dialogue.relax(objective, amount, &self.control).map(|step| step.is_some()));
        self.seconds += seconds;
        let is_same = |(before, after): (&f64, &f64)| (before - after).abs() <= 1e-9 * before.abs().max(1.0);
        if !is_done? {
            self.warnings.push(format!("the step that relaxes {name} was stopped, and changed nothing"));
        } else if before.iter().zip(&self.dialogue.current().objectives).all(is_same) {
            self.warnings.push(format!("relaxing {name} improved no other objective"));
        }
        Ok(())
    }

    /// Obeys lines until `accept` or the end of input. A person may try again after a mistake; a script may not.
    fn listen(&mut self) -> Result<()> {
        let prompt = |talk: &Self| {
            let table = terminal::layout(&talk.progress(), usize::MAX);
            // With standard error closed, the dialogue still runs.
            let _ = write!(io::stderr(), "\n{table}\n\nType {COMMANDS}.\n> ");
        };
        prompt(self);
        for (line, number) in io::stdin().lines().zip(1..) {
            let obeyed = line
                .map_err(Into::into)
                .and_then(|line| self.obey(line.trim_start_matches('\u{feff}').trim()));
            match obeyed {
                Ok(true) => break,
                Ok(false) => {}
                Err(error) if io::stdin().is_terminal() => terminal::note("error", &error.to_string()),
                Err(error) => return Err(error.context(format!("standard input, line {number}"))),
            }
            prompt(self);
        }
        Ok(())
    }

    /// True if the line ends the dialogue.
    fn obey(&mut self, line: &str) -> Result<bool> {
        let (verb, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (verb.to_lowercase().as_str(), rest.rsplit_once([' ', '\t', '='])) {
            ("accept", None) => return Ok(true),
            ("relax", Some((name, amount))) => self.relax(name.trim_end_matches([' ', '=']), amount)?,
            ("undo", None) => ensure!(self.dialogue.undo(), "there is no step to undo"),
            _ if line.is_empty() || line.starts_with('#') => {}
            _ => bail!("expected {COMMANDS}, found {line:?}"),
        }
        Ok(false)
    }

    /// An objective's ideal, and its worst value in the payoff table.
    fn span(&self, objective: usize) -> (f64, f64) {
        let (payoff, sense) = (self.dialogue.payoff(), self.program.objectives()[objective].sense);
        let worse = if sense == Sense::Maximise { f64::min } else { f64::max };
        (
            payoff[objective][objective],
            payoff.iter().map(|row| row[objective]).fold(payoff[objective][objective], worse),
        )
    }

    fn progress(&self) -> Table {
        let steps = self.dialogue.steps();
        let heads = ["objective", "ideal", "worst_payoff"].map(str::to_owned);
        let mut table =
            Table::new(heads.into_iter().chain((1..=steps.len()).map(|step| format!("step_{step}"))));
        for (at, name) in self.names().enumerate() {
            let (ideal, worst) = self.span(at);
            let figures = [ideal, worst].into_iter().chain(steps.iter().map(|step| step.objectives[at]));
            table.row([Cell::text(name)].into_iter().chain(figures.map(Cell::number)));
        }
        table
    }

    fn conclude(&self, args: &Args) -> Result<ExitCode> {
        let (model, last) = (self.program.model(), self.dialogue.current());
        let variables: Vec<String> =
            model.variables().map(|variable| model.name(variable).into_owned()).collect();
        let mut values = Table::new(["variable", "value"]);
        variables
            .iter()
            .zip(&last.variables)
            .for_each(|(name, &value)| _ = values.row([Cell::text(name), value.into()]));
        let steps = self.dialogue.steps().iter().map(|step| {
            json!({
                "relaxed": step.concession.map(|(at, _)| &self.program.objectives()[at].name),
                "amount": step.concession.map(|(_, amount)| amount),
                "weights": by_name(self.names(), &step.weights),
                "objectives": by_name(self.names(), &step.objectives),
            })
        });
        let mut answer = Answer::new("STEM", self.seconds);
        answer.key("method", "stem").status(Status::Feasible).fact("Steps", steps.len()).warn(&self.warnings);
        answer
            .key("objectives", by_name(self.names(), &last.objectives))
            .key("values", by_name(&variables, &last.variables));
        answer.key(
            "payoff",
            by_name(self.names(), self.dialogue.payoff().iter().map(|row| by_name(self.names(), row))),
        );
        answer.key("steps", steps.collect::<Vec<_>>()).preview(&self.progress()).preview(&values);
        args.output.deliver(answer, |page, files| {
            page.heading("Objectives").table(&self.progress());
            if self.dialogue.steps().len() > 1 {
                page.figure(&self.chart(), "How near each objective is to its ideal");
            }
            page.heading("The last compromise").table(&values);
            files.csv("steps.csv", &self.progress()).csv("values.csv", &values);
            Ok(())
        })
    }

    fn chart(&self) -> Chart {
        let steps = self.dialogue.steps();
        let along = Axis::linear("step").ticks((1..=steps.len()).map(|step| (step as f64, step.to_string())));
        let chart = Chart::new(
            along,
            Axis::linear("% of the way from the worst payoff").including(0.0).including(100.0),
        );
        self.names().enumerate().fold(chart, |chart, (at, name)| {
            let (ideal, worst) = self.span(at);
            let shares = steps.iter().map(|step| 100.0 * (step.objectives[at] - worst) / (ideal - worst));
            chart.line(name, (1..).map(f64::from).zip(shares))
        })
    }
}
