//! `optimo mcda`.

mod settings;
mod stem;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use optimo::Input;
use optimo::crates::mcda::Method;
use optimo::mcda::{self, Task};

use crate::output::Output;
use crate::reading::Reading;
use crate::search::Search;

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

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let mut request = mcda::Request::new(&*self.file);
        request.reading = self.reading.options()?;
        request.method = self.method;
        request.options = self.settings.options()?;
        request.explain = self.explain.clone().try_into().ok();
        request.comparisons = self.comparisons.clone().map(Input::Path);
        if self.method == Task::Stem {
            return self.output.deliver(self.dialogue.hold(
                request,
                &self.search.limits(),
                self.output.json,
            )?);
        }
        ensure!(!self.dialogue.is_used(), "--relax and --interactive need --method stem");
        self.output.deliver(self.search.run(|control| mcda::run(&request, control))?)
    }
}
