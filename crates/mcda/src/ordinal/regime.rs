//! REGIME (Hinloopen, Nijkamp and Rietveld, 1983).
//!
//! A pair's regime is the sign of its difference on each criterion. `a` beats `b` if the weighted
//! sum of those signs is positive, and every set of weights in the given order is equally likely.
//!
//! Such weights mix the corners in proportion to independent exponential variables. So the chance
//! is that of one sum of exponentials outlasting another, which Varsi's recurrence gives exactly.

use or_core::{Control, Invalid};
use rayon::prelude::*;

use super::Tiers;
use crate::problem::at_most;
use crate::{MAX_PAIRWISE, Problem, Scored};

/// Scores each alternative by its mean chance of beating another. The highest is best. A pair that
/// ties under all weights counts one half. `None` if stopped.
pub fn regime(problem: &Problem, control: &Control) -> Result<Option<Scored>, Invalid> {
    let control = control.start();
    let (size, tiers) = (at_most(MAX_PAIRWISE, problem.size())?, Tiers::new(problem));
    /// Of one pair, for each criterion.
    const CRITERION_NANOSECONDS: f64 = 8.0;
    control.spend(size * size * problem.criteria().len(), CRITERION_NANOSECONDS);
    let success = |a: usize| {
        let mut race = Race::default();
        let chances = (0..size).filter(|&b| b != a).map(|b| race.chance(tiers.margins(a, b)));
        if size > 1 { chances.sum::<f64>() / (size - 1) as f64 } else { 0.5 }
    };
    let scores = (0..size).into_par_iter().map(|a| (!control.should_stop()).then(|| success(a)));
    Ok(scores.collect::<Option<_>>().map(Scored::highest_first))
}

/// Scratch space for one pair after another.
#[derive(Default)]
struct Race {
    leads: Vec<f64>,
    /// Each deficit, and the chance of outlasting it and those before it with the leads so far.
    deficits: Vec<(f64, f64)>,
}

impl Race {
    /// The share of the simplex on which a linear function with these corner values is positive.
    fn chance(&mut self, margins: impl Iterator<Item = f64>) -> f64 {
        self.leads.clear();
        self.deficits.clear();
        for margin in margins {
            if margin > 0.0 {
                self.leads.push(margin);
            } else if margin < 0.0 {
                self.deficits.push((-margin, 0.0));
            }
        }
        let mut chance = if self.deficits.is_empty() { 0.5 } else { 0.0 };
        for lead in &self.leads {
            chance = 1.0;
            for (deficit, without_lead) in &mut self.deficits {
                chance = *without_lead + lead / (lead + *deficit) * (chance - *without_lead);
                *without_lead = chance;
            }
        }
        chance
    }
}
