//! Why one alternative stands as it does to another.

use crate::{Analysis, Preference, Problem};

/// What one criterion says about a pair.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Argument {
    /// The criterion.
    pub criterion: usize,
    /// How the first stands to the second, under the criterion's thresholds.
    pub preference: Preference,
    /// Whether the one that is behind is so by the veto threshold or more.
    pub reaches_veto: bool,
    /// What the criterion adds to the first one's lead in score, if the score is a weighted sum.
    pub contribution: Option<f64>,
}

/// The case for and against one alternative, compared with another.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The method's verdict.
    pub verdict: Preference,
    /// The two scores, if the method has scores.
    pub scores: Option<[f64; 2]>,
    /// The degree to which each outranks the other, if the method has a relation.
    pub outranking: Option<[f64; 2]>,
    /// One for each criterion, from the strongest for the first to the strongest for the second.
    pub arguments: Vec<Argument>,
}

impl Analysis {
    /// Explains the verdict on `a` against `b`, in the problem that was analysed. `None` if there
    /// is no ranking.
    pub fn explain(&self, problem: &Problem, a: usize, b: usize) -> Option<Explanation> {
        let argument = |criterion: usize| Argument {
            criterion,
            preference: problem.compare_on(criterion, a, b),
            reaches_veto: problem.thresholds[criterion].discordance(problem.lead(criterion, a, b).abs())
                >= 1.0,
            contribution: self
                .additive()
                .map(|sum| sum.contribution(a, criterion) - sum.contribution(b, criterion)),
        };
        let strength = |argument: &Argument| {
            let (thresholds, lead) =
                (&problem.thresholds[argument.criterion], problem.lead(argument.criterion, a, b));
            let vote = thresholds.dissent(lead) - thresholds.dissent(-lead);
            argument.contribution.unwrap_or(vote * problem.weights()[argument.criterion])
        };
        let mut arguments: Vec<Argument> = (0..problem.criteria().len()).map(argument).collect();
        arguments.sort_by(|first, second| strength(second).total_cmp(&strength(first)));
        Some(Explanation {
            verdict: self.compare(problem, a, b)?,
            scores: self.scores().map(|scores| [scores[a], scores[b]]),
            outranking: self.outranking().map(|relation| [relation.degree(a, b), relation.degree(b, a)]),
            arguments,
        })
    }
}
