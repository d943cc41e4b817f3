//! STEM: a dialogue on a linear program with several objectives.

use mcda::stem::{self, Compromise, Outcome, Program};
use or_core::{Control, Sense, Status};
use report::{Axis, Cell, Chart, Page, Table};
use schemars::JsonSchema;
use serde::Serialize;

use super::Request;
use crate::answer::{Present, by_name};
use crate::error::{Error, Result};
use crate::solving::{self, Run};
use crate::{Answer, ByName, Summary, Tables};

/// A dialogue under way. The limits of its control hold for each step, so that the time spent
/// thinking does not count.
#[derive(Debug)]
pub struct Dialogue {
    program: Program,
    outcome: Outcome,
    control: Control,
    run: Run,
}

/// The compromise that was accepted.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Stem")]
#[non_exhaustive]
pub struct Figures {
    /// Always `stem`.
    pub method: String,
    /// Feasible, or why there is no compromise.
    pub status: Status,
    /// Unless there is none.
    #[serde(flatten)]
    pub accepted: Option<Accepted>,
    #[serde(skip)]
    dialogue: Dialogue,
}

/// A compromise, and the way to it.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Accepted {
    /// The value of each objective.
    pub objectives: ByName<f64>,
    /// The value of each variable.
    pub values: ByName<f64>,
    /// For each objective, the value of every one where that is at its best.
    pub payoff: ByName<ByName<f64>>,
    /// Each compromise in turn.
    pub steps: Vec<Step>,
}

/// One compromise of the dialogue.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Step {
    /// The objective that was allowed to get worse. The first step has none.
    pub relaxed: Option<String>,
    /// By how much.
    pub amount: Option<f64>,
    /// Of each objective's distance from its ideal.
    pub weights: ByName<f64>,
    /// The value of each.
    pub objectives: ByName<f64>,
}

impl Dialogue {
    /// Reads the program, finds the first compromise, and takes the steps of the request.
    pub fn start(request: &Request, control: &Control) -> Result<Self> {
        Error::unless(!request.needs_table(), "--explain and --comparisons do not go with --method stem")?;
        let is_mps = request.input.ends_with(".mps") || request.input.ends_with(".mop");
        let source = request.input.open(&request.reading)?;
        let (program, warnings) = if is_mps { Program::read_mps(source) } else { Program::read(source) }?;
        let (outcome, mut run) = solving::solve(control, |control| stem::start(&program, control));
        run.warn(warnings);

        let mut dialogue = Self { program, outcome: outcome?, control: control.clone(), run };
        if dialogue.is_open() {
            for (name, amount) in &request.relax {
                let refusal = |error| Error::request(format!("--relax {name}={amount}: {error}"));
                dialogue.relax(name, *amount).map_err(refusal)?;
            }
        }
        Ok(dialogue)
    }

    /// Whether there is a compromise to discuss. If not, [`conclude`](Self::conclude) says why.
    pub fn is_open(&self) -> bool {
        self.open().is_some()
    }

    /// Lets the objective with this `name` get worse by `amount`, so that the others improve.
    pub fn relax(&mut self, name: &str, amount: f64) -> Result<()> {
        let names: Vec<&str> = names(&self.program).map(String::as_str).collect();
        let unknown =
            || Error::request(format!("no objective is named {name:?}; they are {}", names.join(", ")));
        let objective = names.iter().position(|&known| known == name).ok_or_else(unknown)?;
        let Outcome::Ready(dialogue) = &mut self.outcome else {
            return Err(Error::request("there is no compromise to start from"));
        };

        let before = dialogue.current().objectives.clone();
        let (is_done, step) = solving::solve(&self.control, |control| {
            dialogue.relax(objective, amount, control).map(|step| step.is_some())
        });
        self.run.extend(step);
        let is_same = |(before, after): (&f64, &f64)| (before - after).abs() <= 1e-9 * before.abs().max(1.0);
        if !is_done? {
            self.run.warn([format!("the step that relaxes {name} was stopped, and changed nothing")]);
        } else if before.iter().zip(&dialogue.current().objectives).all(is_same) {
            self.run.warn([format!("relaxing {name} improved no other objective")]);
        }
        Ok(())
    }

    /// Takes back the last step. False if there is none.
    pub fn undo(&mut self) -> bool {
        if let Outcome::Ready(dialogue) = &mut self.outcome { dialogue.undo() } else { false }
    }

    /// Each objective's ideal, its worst payoff, and its value at each step.
    pub fn progress(&self) -> Table {
        let steps = self.open().map_or(&[][..], stem::Dialogue::steps);
        let heads = ["objective", "ideal", "worst_payoff"].map(str::to_owned);
        let mut table =
            Table::new(heads.into_iter().chain((1..=steps.len()).map(|step| format!("step_{step}"))));
        for (at, (name, ideal, worst)) in self.spans().enumerate() {
            let figures = [ideal, worst].into_iter().chain(steps.iter().map(|step| step.objectives[at]));
            table.row([Cell::text(name)].into_iter().chain(figures.map(Cell::number)));
        }
        table
    }

    /// Accepts the current compromise.
    pub fn conclude(mut self) -> Answer<Figures> {
        let status = match self.outcome {
            Outcome::Ready(_) => Status::Feasible,
            Outcome::Infeasible => Status::Infeasible,
            Outcome::Unbounded(_) => Status::Unbounded,
            Outcome::Stopped => Status::Limit,
        };
        let accepted = self.open().map(|dialogue| Accepted::new(&self.program, dialogue));
        std::mem::take(&mut self.run).answer(Figures {
            method: "stem".to_owned(),
            status,
            accepted,
            dialogue: self,
        })
    }

    fn open(&self) -> Option<&stem::Dialogue> {
        if let Outcome::Ready(dialogue) = &self.outcome { Some(dialogue) } else { None }
    }

    /// Each objective's name, its ideal, and its worst value in the payoff table.
    fn spans(&self) -> impl Iterator<Item = (&str, f64, f64)> {
        let payoff = self.open().map_or(&[][..], stem::Dialogue::payoff);
        self.program.objectives().iter().zip(payoff).enumerate().map(|(at, (objective, own))| {
            let worse = if objective.sense == Sense::Maximise { f64::min } else { f64::max };
            (objective.name.as_str(), own[at], payoff.iter().map(|row| row[at]).fold(own[at], worse))
        })
    }

    fn chart(&self, steps: &[Step]) -> Chart {
        let along = Axis::linear("step").ticks((1..=steps.len()).map(|step| (step as f64, step.to_string())));
        let up = Axis::linear("% of the way from the worst payoff").including(0.0).including(100.0);
        self.spans().fold(Chart::new(along, up), |chart, (name, ideal, worst)| {
            let shares = steps.iter().map(|step| 100.0 * (step.objectives[name] - worst) / (ideal - worst));
            chart.line(name, (1..).map(f64::from).zip(shares))
        })
    }
}

fn names(program: &Program) -> impl Iterator<Item = &String> {
    program.objectives().iter().map(|objective| &objective.name)
}

impl Accepted {
    fn new(program: &Program, dialogue: &stem::Dialogue) -> Self {
        let (model, last) = (program.model(), dialogue.current());
        let by_objective = |values: &[f64]| by_name(names(program), values.iter().copied());
        let step = |step: &Compromise| Step {
            relaxed: step.concession.map(|(at, _)| program.objectives()[at].name.clone()),
            amount: step.concession.map(|(_, amount)| amount),
            weights: by_objective(&step.weights),
            objectives: by_objective(&step.objectives),
        };
        Self {
            objectives: by_objective(&last.objectives),
            values: by_name(
                model.variables().map(|variable| model.name(variable)),
                last.variables.iter().copied(),
            ),
            payoff: by_name(names(program), dialogue.payoff().iter().map(|row| by_objective(row))),
            steps: dialogue.steps().iter().map(step).collect(),
        }
    }

    fn table(&self) -> Table {
        let mut table = Table::new(["variable", "value"]);
        for (name, &value) in &self.values {
            table.row([Cell::text(name), value.into()]);
        }
        table
    }
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        self.status == Status::Limit
    }

    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("STEM");
        summary.status(self.status);
        if let Some(accepted) = &self.accepted {
            summary
                .fact("Steps", accepted.steps.len())
                .preview(&self.dialogue.progress())
                .preview(&accepted.table());
        }
        summary.remarks.extend(match self.dialogue.outcome {
            Outcome::Ready(_) => None,
            Outcome::Infeasible => Some("No point meets the constraints.".to_owned()),
            Outcome::Unbounded(at) => Some(format!(
                "The objective {} improves without end.",
                self.dialogue.program.objectives()[at].name
            )),
            Outcome::Stopped => Some("A linear program was stopped before it had an answer.".to_owned()),
        });
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        if let Some(accepted) = &self.accepted {
            tables.add("steps", self.dialogue.progress()).add("values", accepted.table());
        }
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        let Some(Accepted { steps, .. }) = &self.accepted else { return };
        page.heading("Objectives").table(tables.own("steps"));
        if steps.len() > 1 {
            page.figure(&self.dialogue.chart(steps), "How near each objective is to its ideal");
        }
        page.heading("The last compromise").table(tables.own("values"));
    }
}
