//! `optimo mcda`.

mod compare;
mod comparisons;
mod drawings;
mod explain;
mod findings;
mod page;
mod settings;
mod single;
mod stem;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mcda::ahp::Comparisons;
use mcda::{Input, Method, Problem};
use or_core::input::{Source, nearest};

use crate::answer::Output;
use crate::example::Starter;
use crate::reading::Reading;
use crate::search::Search;

pub const STARTERS: &[Starter] = &[
    Starter {
        names: &["mcda"],
        usage: "mcda FILE",
        content: || Ok(include_str!("../../starters/cars.csv").into()),
    },
    Starter {
        names: &["mcda-actors"],
        usage: "mcda FILE --method smaa",
        content: || Ok(include_str!("../../starters/tenders.csv").into()),
    },
    Starter {
        names: &["mcda-ahp"],
        usage: "mcda FILE --method ahp",
        content: || Ok(include_str!("../../starters/comparisons.csv").into()),
    },
    Starter {
        names: &["mcda-stem"],
        usage: "mcda FILE --method stem --relax income=30000",
        content: || Ok(include_str!("../../starters/land.csv").into()),
    },
];

const EXAMPLE: &str = "\
Example:
  optimo example mcda > cars.csv
  optimo mcda cars.csv --out comparison
  optimo mcda cars.csv --method electre-iii --explain Hatch Estate";

/// Rank, choose or sort alternatives on several criteria
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Args {
    /// A table of alternatives by criteria; for ahp also pairwise comparisons; for stem a program
    file: PathBuf,
    /// The method
    #[arg(long, value_name = "NAME", default_value = "all", value_parser = tasks(), ignore_case = true)]
    method: Task,
    /// Say why one alternative stands as it does to another
    #[arg(long, num_args = 2, value_names = ["A", "B"], action = clap::ArgAction::Set)]
    explain: Vec<String>,
    /// Take the weights from this matrix of pairwise comparisons of the criteria
    #[arg(long, value_name = "FILE")]
    comparisons: Option<PathBuf>,
    #[command(flatten)]
    settings: settings::Settings,
    #[command(flatten)]
    dialogue: stem::Flags,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Task {
    All,
    One(Method),
    Stem,
}

fn tasks() -> impl TypedValueParser<Value = Task> {
    let methods = Method::ALL.iter().map(|method| (method.name(), method.summary()));
    let names = [("all", "Compare every method that applies")].into_iter().chain(methods);
    let names = names.chain([("stem", "A dialogue on a linear program with several objectives")]);
    PossibleValuesParser::new(names.map(|(name, help)| PossibleValue::new(name).help(help))).map(|name| {
        match Method::ALL.iter().find(|method| name.eq_ignore_ascii_case(method.name())) {
            Some(&method) => Task::One(method),
            None if name.eq_ignore_ascii_case("stem") => Task::Stem,
            None => Task::All,
        }
    })
}

/// A table with everything that the flags add to it.
struct Study {
    problem: Problem,
    options: mcda::Options,
    /// The alternatives of `--explain`.
    pair: Option<[usize; 2]>,
    warnings: Vec<String>,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let needs_table = !self.explain.is_empty() || self.comparisons.is_some();
        if self.method == Task::Stem {
            ensure!(!needs_table, "--explain and --comparisons do not go with --method stem");
            return stem::run(self);
        }
        ensure!(!self.dialogue.is_used(), "--relax and --interactive need --method stem");
        let options = self.settings.options()?;
        let (problem, mut warnings) = match Input::read(self.reading.open(&self.file)?)? {
            (Input::Table(problem), warnings) => (*problem, warnings),
            (Input::Comparisons(matrix), warnings)
                if !needs_table && matches!(self.method, Task::All | Task::One(Method::Ahp)) =>
            {
                return comparisons::run(&matrix, warnings, &self.output);
            }
            _ => bail!(
                "{} holds pairwise comparisons, which go only with a plain --method ahp",
                self.file.display()
            ),
        };
        let needs_no_weights =
            [Method::Dominance, Method::Uta, Method::ElectreIV, Method::Trident, Method::Smaa].map(Task::One);
        if self.comparisons.is_some() || needs_no_weights.contains(&self.method) {
            warnings.retain(|warning| !warning.contains("no row is named \"weight\""));
        }
        let problem = self.weighed(problem, &mut warnings)?;
        let pair = match &self.explain[..] {
            [a, b] => Some([find(&problem, a)?, find(&problem, b)?]),
            _ => None,
        };
        let study = Study { problem, options, pair, warnings };
        match self.method {
            Task::One(method) => single::run(&study, method, self),
            _ => compare::run(&study, self),
        }
    }

    fn weighed(&self, problem: Problem, warnings: &mut Vec<String>) -> Result<Problem> {
        let Some(path) = &self.comparisons else { return Ok(problem) };
        let (matrix, more) =
            Comparisons::read(Source::open(path)?.with(&self.reading.options()?.for_other_file()))?;
        let weights = matrix.weights_for(&problem).with_context(|| path.display().to_string())?;

        warnings.extend(more.into_iter().chain(comparisons::inconsistency(&matrix, &matrix.priorities())));
        Ok(problem.with_weights(&weights)?)
    }
}

fn find(problem: &Problem, name: &str) -> Result<usize> {
    problem.find(name).with_context(|| {
        let near = nearest(name, problem.alternatives().iter().map(String::as_str));
        format!(
            "no alternative is named {name:?}{}",
            near.map(|near| format!("; is {near:?} meant?")).unwrap_or_default()
        )
    })
}

/// The first few of these alternatives, for a sentence.
fn listed(names: &[String], alternatives: &[usize]) -> String {
    const MOST: usize = 8;
    let shown: Vec<&str> = alternatives.iter().take(MOST).map(|&at| names[at].as_str()).collect();
    match alternatives.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A JSON object from names and their values.
fn by_name<'a, T: serde::Serialize>(
    names: impl IntoIterator<Item = &'a String>,
    values: impl IntoIterator<Item = T>,
) -> serde_json::Value {
    names.into_iter().zip(values).map(|(name, value)| (name.clone(), serde_json::json!(value))).collect()
}
