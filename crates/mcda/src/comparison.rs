//! Every method that applies, side by side, and the order on which they agree best.

use or_core::Control;
use serde::Serialize;

use crate::{Analysis, Method, Options, Problem, Ranking, Scored, solve};

/// These answer another question than "in what order", so they have no vote in the mean rank.
const NO_VOTE: [Method; 5] =
    [Method::Dominance, Method::ElectreI, Method::ElectreIs, Method::ElectreTri, Method::Trident];

/// What [`compare`] finds.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Each method that ran, with its result.
    pub results: Vec<(Method, Analysis)>,
    /// Each of the others, with the reason.
    pub skipped: Vec<(Method, String)>,
}

/// Runs every method that applies to `problem`. If `control` stops it, the methods so far count.
pub fn compare(problem: &Problem, options: &Options, control: &Control) -> Comparison {
    let control = control.start();
    let mut comparison = Comparison { results: Vec::new(), skipped: Vec::new() };
    for &method in Method::ALL {
        control.report(method.name(), None, None);
        // The weighted sum takes no time, and ensures a result however soon the run is stopped.
        let is_late = control.should_stop() && method != Method::WeightedSum;
        let result = if is_late { Ok(Analysis::Stopped) } else { solve(problem, method, options, &control) };
        match result {
            Ok(Analysis::Stopped) => comparison.skipped.push((method, "the run was stopped".to_owned())),
            Ok(analysis) => comparison.results.push((method, analysis)),
            Err(invalid) => comparison.skipped.push((method, invalid.to_string())),
        }
    }
    comparison
}

impl Comparison {
    /// The rankings of the methods that put the alternatives in order.
    pub fn votes(&self) -> impl Iterator<Item = (Method, &Ranking)> {
        let voting = self.results.iter().filter(|(method, _)| !NO_VOTE.contains(method));
        voting.filter_map(|(method, analysis)| Some((*method, analysis.ranking()?)))
    }

    /// Borda's mean rank over the [`votes`](Self::votes), if there are any.
    pub fn mean_ranks(&self) -> Option<Scored> {
        Ranking::mean_of(self.votes().map(|(_, ranking)| ranking))
    }
}
