//! Rank, choose or sort alternatives on several criteria.

mod compare;
mod comparisons;
mod details;
mod drawings;
mod explain;
mod findings;
mod page;
mod request;
mod single;
pub mod stem;
mod study;

pub use compare::{Compared, Vote};
pub use comparisons::Priorities;
pub use details::{Details, Region};
pub use explain::{Argument, Explanation};
pub use request::{Request, Task};
pub use single::{Single, Stability};

use mcda::ahp::Comparisons;
use mcda::{Input, Method, Problem};
use or_core::Control;
use or_core::input::InputError;
use schemars::JsonSchema;
use serde::Serialize;

use self::study::{Study, find};
use crate::Answer;
use crate::answer::present_each;
use crate::error::{Error, Result};

/// The result, which depends on the method and on the kind of input.
#[derive(Debug, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Figures {
    /// Of every method that applies.
    Compared(Box<Compared>),
    /// Of one method on a table.
    Single(Box<Single>),
    /// Of AHP on pairwise comparisons.
    Priorities(Box<Priorities>),
    /// Of STEM.
    Stem(Box<stem::Figures>),
}

present_each!(Figures: Compared, Single, Priorities, Stem);

impl Figures {
    /// Groups of names, best first. STEM ranks nothing.
    pub fn ranking(&self) -> &[Vec<String>] {
        match self {
            Self::Compared(figures) => &figures.ranking,
            Self::Single(figures) => &figures.ranking,
            Self::Priorities(figures) => &figures.ranking,
            Self::Stem(_) => &[],
        }
    }
}

/// Reads the input, and runs the method. For STEM step by step, see [`stem::Dialogue`].
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    if request.method == Task::Stem {
        let answer = stem::Dialogue::start(request, control)?.conclude();
        return Ok(answer.map(|figures| Figures::Stem(Box::new(figures))));
    }
    Error::unless(request.relax.is_empty(), "--relax needs --method stem")?;
    let (problem, mut warnings) = match Input::read(request.input.open(&request.reading)?)? {
        (Input::Table(problem), warnings) => (*problem, warnings),
        (Input::Comparisons(matrix), warnings)
            if !request.needs_table() && matches!(request.method, Task::All | Task::One(Method::Ahp)) =>
        {
            let answer = comparisons::run(&matrix, warnings, control);
            return Ok(answer.map(|figures| Figures::Priorities(Box::new(figures))));
        }
        _ => {
            let name = request.input.name();
            return Err(Error::request(format!(
                "{name} holds pairwise comparisons, which go only with a plain --method ahp"
            )));
        }
    };

    let needs_no_weights =
        [Method::Dominance, Method::Uta, Method::ElectreIV, Method::Trident, Method::Smaa].map(Task::One);
    if request.comparisons.is_some() || needs_no_weights.contains(&request.method) {
        warnings.retain(|warning| !warning.contains("no row is named \"weight\""));
    }
    let problem = weighed(request, problem, &mut warnings)?;
    let pair = match &request.explain {
        Some([a, b]) => Some([find(&problem, a)?, find(&problem, b)?]),
        None => None,
    };

    let study = Study { problem, options: request.options.clone(), pair };
    let mut answer = match request.method {
        Task::One(method) => {
            let refusal =
                |fault| Error::request(format!("{method} cannot run on {}: {fault}", request.input.name()));
            single::run(study, method, control)
                .map_err(refusal)?
                .map(|figures| Figures::Single(Box::new(figures)))
        }
        _ => compare::run(study, control)?.map(|figures| Figures::Compared(Box::new(figures))),
    };
    answer.warnings.splice(..0, warnings);
    Ok(answer)
}

/// The problem with the weights of the request's comparisons, if it has any.
fn weighed(request: &Request, problem: Problem, warnings: &mut Vec<String>) -> Result<Problem> {
    let Some(input) = &request.comparisons else { return Ok(problem) };
    let (matrix, more) = Comparisons::read(input.open(&request.reading.for_other_file())?)?;
    let weights = matrix.weights_for(&problem).map_err(|invalid| InputError::new(input.name(), invalid))?;
    warnings.extend(more.into_iter().chain(comparisons::inconsistency(&matrix, &matrix.priorities())));
    Ok(problem.with_weights(&weights)?)
}
