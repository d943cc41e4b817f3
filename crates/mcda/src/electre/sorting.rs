//! ELECTRE TRI (Yu, 1992): ordered categories, each entered by outranking its lower profile.

use or_core::Invalid;
use rayon::prelude::*;

use super::index::credibility_at;
use crate::{Problem, ROUNDING, Ranking};

/// The category of each alternative. Category 0 lies below the first profile, and category `k`
/// starts at the `k`th.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Sorting {
    /// The highest category whose profile the alternative outranks. Indifference is enough.
    pub pessimistic: Vec<usize>,
    /// The category just below the lowest profile that is strictly preferred to the alternative.
    pub optimistic: Vec<usize>,
    /// For each alternative and profile, the credibility that the alternative outranks the profile,
    /// and that the profile outranks the alternative.
    pub credibility: Vec<Vec<(f64, f64)>>,
    /// The pessimistic categories that have members, from the highest.
    pub ranking: Ranking,
}

/// Sorts the alternatives by the problem's profiles. An outranking holds from credibility `cut` up.
pub fn tri(problem: &Problem, cut: f64) -> Result<Sorting, Invalid> {
    let cut = Invalid::unless_within("cut", cut, 0.5, 1.0)? - ROUNDING;
    let profiles = problem.profiles();
    if profiles.is_empty() {
        return Err(Invalid::new("profiles", "ELECTRE TRI needs at least one"));
    }
    let against = |alternative: usize, levels: &[f64]| {
        let deficit = |at: usize| problem.criteria()[at].gain(levels[at]) - problem.gains[at][alternative];
        (credibility_at(problem, deficit), credibility_at(problem, |at| -deficit(at)))
    };
    let credibility: Vec<Vec<(f64, f64)>> = (0..problem.size())
        .into_par_iter()
        .map(|alternative| profiles.iter().map(|profile| against(alternative, &profile.levels)).collect())
        .collect();
    let entered =
        |row: &Vec<(f64, f64)>| row.iter().rposition(|&(over, _)| over >= cut).map_or(0, |at| at + 1);
    let barred = |row: &Vec<(f64, f64)>| {
        row.iter().position(|&(over, under)| under >= cut && over < cut).unwrap_or(row.len())
    };
    let pessimistic: Vec<usize> = credibility.iter().map(entered).collect();
    let ranking = Ranking::by_keys(pessimistic.iter().map(|category| profiles.len() - category));
    Ok(Sorting { pessimistic, optimistic: credibility.iter().map(barred).collect(), credibility, ranking })
}
