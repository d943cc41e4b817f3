//! The analytic hierarchy process (Saaty, 1980).
//!
//! Priorities are the principal eigenvector of a matrix of pairwise ratios. Its eigenvalue `λ` is
//! `n` when the ratios are consistent, and the consistency ratio is `(λ - n) / (n - 1)` over the
//! same figure for random matrices.

use or_core::{Invalid, Sense};

use crate::problem::distinct;
use crate::{Additive, MAX_CRITERIA, Problem, Ranking};

/// For each pair of items, how many times more important the first is than the second.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Comparisons {
    names: Vec<String>,
    ratios: Vec<Vec<f64>>,
}

/// The priorities that a matrix of comparisons implies.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Priorities {
    /// The principal eigenvector, summing to 1.
    pub weights: Vec<f64>,
    /// The highest priority first.
    pub ranking: Ranking,
    /// The principal eigenvalue.
    pub eigenvalue: f64,
    /// 0 for consistent ratios. Saaty advises revising them above 0.1.
    pub consistency_ratio: f64,
}

impl Priorities {
    /// The consistency ratio above which Saaty advises revising the comparisons.
    pub const MOST_CONSISTENCY_RATIO: f64 = 0.1;

    /// The ratio of item `a` to item `b` that these priorities imply.
    pub fn ratio(&self, a: usize, b: usize) -> f64 {
        self.weights[a] / self.weights[b]
    }

    /// The pair whose ratio in `matrix` most exceeds what these priorities imply, if `matrix` is
    /// inconsistent enough to need revising.
    pub fn pair_to_revise(&self, matrix: &Comparisons) -> Option<(usize, usize)> {
        let items = 0..matrix.names.len();
        let pairs = items.clone().flat_map(|a| items.clone().map(move |b| (a, b)));
        let excess = |&(a, b): &(usize, usize)| matrix.ratio(a, b) / self.ratio(a, b);
        let worst = pairs.max_by(|first, second| excess(first).total_cmp(&excess(second)));
        worst.filter(|_| self.consistency_ratio > Self::MOST_CONSISTENCY_RATIO)
    }
}

impl Comparisons {
    /// Calls `ratio(a, b)` for each `a < b`; the rest of the matrix follows. A ratio lies between
    /// 1e-6 and 1e6, and there are at most [`MAX_CRITERIA`] items.
    pub fn new(
        names: impl IntoIterator<Item = impl Into<String>>,
        mut ratio: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self, Invalid> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        if !(1..=MAX_CRITERIA).contains(&names.len()) {
            return Err(Invalid::new(
                "items",
                format!("expected from 1 to {MAX_CRITERIA}, found {}", names.len()),
            ));
        }
        distinct("item", names.iter().map(String::as_str))?;
        let mut ratios = vec![vec![1.0; names.len()]; names.len()];
        for (a, b) in (0..names.len()).flat_map(|a| (a + 1..names.len()).map(move |b| (a, b))) {
            ratios[a][b] =
                Invalid::unless_within(&format!("{} over {}", names[a], names[b]), ratio(a, b), 1e-6, 1e6)?;
            ratios[b][a] = ratios[a][b].recip();
        }
        Ok(Self { names, ratios })
    }

    /// The names of the items.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// How many times more important `a` was said to be than `b`.
    pub fn ratio(&self, a: usize, b: usize) -> f64 {
        self.ratios[a][b]
    }

    /// The priorities, by the power method.
    pub fn priorities(&self) -> Priorities {
        const MOST_STEPS: usize = 10_000;
        let size = self.names.len();
        let (mut weights, mut eigenvalue) = (vec![1.0 / size as f64; size], 0.0);
        for _ in 0..MOST_STEPS {
            let image: Vec<f64> =
                self.ratios.iter().map(|row| row.iter().zip(&weights).map(|(r, w)| r * w).sum()).collect();
            eigenvalue = image.iter().sum();
            let mut change: f64 = 0.0;
            for (weight, image) in weights.iter_mut().zip(image) {
                change = change.max((image / eigenvalue / *weight - 1.0).abs());
                // Going half way damps the oscillation that circular judgements cause.
                *weight = weight.midpoint(image / eigenvalue);
            }
            if change < 1e-13 {
                break;
            }
        }
        let excess = (eigenvalue - size as f64).max(0.0);
        let consistency_ratio = if size < 3 { 0.0 } else { excess / (size - 1) as f64 / random_index(size) };
        Priorities { ranking: Ranking::by_scores(&weights), weights, eigenvalue, consistency_ratio }
    }

    /// The priorities as weights for the criteria of `problem`, which must have the same names.
    pub fn weights_for(&self, problem: &Problem) -> Result<Vec<f64>, Invalid> {
        let is_criterion =
            |name: &&String| problem.criteria().iter().any(|criterion| criterion.name == **name);
        if let Some(name) = self.names.iter().find(|name| !is_criterion(name)) {
            return Err(Invalid::new(format!("item {name:?}"), "is compared, but is not a criterion"));
        }
        self.priorities_of(problem.criteria().iter().map(|criterion| &criterion.name))
    }

    fn priorities_of<'a>(&self, names: impl Iterator<Item = &'a String>) -> Result<Vec<f64>, Invalid> {
        let weights = self.priorities().weights;
        let weight = |name: &String| match self.names.iter().position(|item| item == name) {
            Some(at) => Ok(weights[at]),
            None => Err(Invalid::new(format!("item {name:?}"), "is missing from the comparisons")),
        };
        names.map(weight).collect()
    }
}

/// Saaty's table up to ten items, and beyond it the line that Alonso and Lamata (2006) fitted.
fn random_index(size: usize) -> f64 {
    const SAATY: [f64; 8] = [0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49];
    SAATY.get(size - 3).copied().unwrap_or((1.7699 * size as f64 - 4.3513) / (size - 1) as f64)
}

/// The global priorities of a hierarchy: the criteria compared with each other, and the same
/// alternatives compared under each criterion. They are in the order of the first of those matrices.
pub fn synthesise(criteria: &Comparisons, alternatives: &[Comparisons]) -> Result<Additive, Invalid> {
    if alternatives.len() != criteria.names.len() {
        let reason = format!(
            "expected one for each of {} criteria, found {}",
            criteria.names.len(),
            alternatives.len()
        );
        return Err(Invalid::new("comparisons", reason));
    }
    let names = &alternatives[0].names;
    let part = |(matrix, criterion): (&Comparisons, &String)| match matrix.names.len() {
        size if size == names.len() => matrix.priorities_of(names.iter()),
        size => Err(Invalid::new(criterion, format!("expected {} alternatives, found {size}", names.len()))),
    };
    let parts = alternatives.iter().zip(&criteria.names).map(part).collect::<Result<_, _>>()?;
    Ok(Additive::new(&criteria.priorities().weights, parts))
}

/// The global priorities when the table's values serve as the ratios: each alternative's share of
/// the column's sum, or of the sum of reciprocals where less is better. Values must be above 0.
pub fn measured(problem: &Problem) -> Result<Additive, Invalid> {
    let mut parts = Vec::new();
    for (at, criterion) in problem.criteria().iter().enumerate() {
        let ratio = |alternative: usize| match problem.level(alternative, at) {
            level if level < 1e-100 => {
                let item = format!("{} of {}", criterion.name, problem.alternatives()[alternative]);
                Err(Invalid::new(item, format!("AHP takes ratios, so it needs values above 0, not {level}")))
            }
            level => Ok(if criterion.sense == Sense::Maximise { level } else { level.recip() }),
        };
        let ratios = (0..problem.size()).map(ratio).collect::<Result<Vec<f64>, _>>()?;
        let total: f64 = ratios.iter().sum();
        parts.push(ratios.into_iter().map(|ratio| ratio / total).collect());
    }
    Ok(Additive::new(problem.weights(), parts))
}
