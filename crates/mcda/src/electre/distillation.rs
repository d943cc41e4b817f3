//! Distillation: two rankings from a fuzzy outranking relation `S` (Roy, 1978).
//!
//! Let `λ` be the highest credibility among the alternatives left. `a` beats `b` if `S(a, b)` is at
//! least `λ - s(λ)`, and exceeds `S(b, a)` by more than `s(S(a, b))`. An alternative's qualification
//! is the number that it beats less the number that beat it. The best qualified form the next
//! group. If several are, the test is repeated among them from the highest credibility below that
//! cut, until one is left or the cut has reached 0. The ascending distillation takes the worst.
//!
//! `λ` only falls as alternatives leave, so the pairs are sorted once and each is counted once a cut:
//! `O(n² log n)` apart from large ties, where counting afresh takes `O(n³)`.

use or_core::{Control, Invalid};
use rayon::prelude::*;

use crate::{Intersection, ROUNDING, Ranking, Relation};

/// The margin `s(λ)` by which two credibilities must differ to count. It is linear in `λ`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Discrimination {
    at_zero: f64,
    at_one: f64,
}

impl Discrimination {
    /// ELECTRE IV's, under which each of its five degrees is a step of its own.
    pub(super) const STEPS: Self = Self { at_zero: 0.1, at_one: 0.1 };

    /// The margins at credibilities 0 and 1. It may not rise.
    pub fn new(at_zero: f64, at_one: f64) -> Result<Self, Invalid> {
        let at_zero = Invalid::unless_within("discrimination at 0", at_zero, 0.01, 1.0)?;
        Ok(Self { at_zero, at_one: Invalid::unless_within("discrimination at 1", at_one, 0.01, at_zero)? })
    }

    /// `λ - s(λ)`: a credibility below this is clearly less than `λ`.
    fn cut(self, credibility: f64) -> f64 {
        credibility - (self.at_zero + (self.at_one - self.at_zero) * credibility) - ROUNDING
    }
}

impl Default for Discrimination {
    /// The usual `s(λ) = 0.3 - 0.15 λ`.
    fn default() -> Self {
        Self { at_zero: 0.3, at_one: 0.15 }
    }
}

/// Both distillations of `credibility`, and the partial order on which they agree. `None` if stopped.
pub fn distil(
    credibility: &Relation,
    discrimination: Discrimination,
    control: &Control,
) -> Option<Intersection> {
    let (control, still) = (control.start(), Still::new(credibility, discrimination));
    // A distillation has no partial result, so all its work is counted before it starts.
    const PAIR_NANOSECONDS: f64 = 80.0;
    control.spend(credibility.size().pow(2), PAIR_NANOSECONDS);
    let (descending, ascending) = rayon::join(|| still.run(1, &control), || still.run(-1, &control));
    Some(Intersection::new(
        Ranking::from_groups(descending?),
        Ranking::from_groups(ascending?.into_iter().rev()),
    ))
}

#[derive(Clone, Copy)]
struct Pair {
    credibility: f64,
    from: u16,
    to: u16,
    /// Whether it is clearly more credible than its reverse.
    is_clear: bool,
}

impl Pair {
    fn is_within(&self, is_member: &[bool]) -> bool {
        is_member[usize::from(self.from)] & is_member[usize::from(self.to)]
    }
}

struct Still<'a> {
    relation: &'a Relation,
    discrimination: Discrimination,
    /// The pairs with any credibility, the most credible first.
    pairs: Vec<Pair>,
}

impl<'a> Still<'a> {
    fn new(relation: &'a Relation, discrimination: Discrimination) -> Self {
        const { assert!(crate::MAX_PAIRWISE <= u16::MAX as usize) };
        let mut still = Self { relation, discrimination, pairs: Vec::new() };
        let size = relation.size();
        let all = (0..size).flat_map(|a| (0..size).map(move |b| (a, b)));
        let pair = |(a, b): (usize, usize)| Pair {
            credibility: relation.degree(a, b),
            from: a as u16,
            to: b as u16,
            is_clear: still.beats(a, b, 0.0),
        };
        still.pairs = all.filter(|&(a, b)| a != b && relation.degree(a, b) > 0.0).map(pair).collect();
        // Positive floats sort as their bits do.
        still.pairs.par_sort_unstable_by_key(|pair| !pair.credibility.to_bits());
        still
    }

    fn beats(&self, a: usize, b: usize, cut: f64) -> bool {
        let credibility = self.relation.degree(a, b);
        credibility >= cut && self.relation.degree(b, a) < self.discrimination.cut(credibility)
    }

    /// 1 if `a` beats `b`, and -1 if it is beaten.
    fn balance(&self, a: usize, b: usize, cut: f64) -> i32 {
        i32::from(self.beats(a, b, cut)) - i32::from(self.beats(b, a, cut))
    }

    fn qualification(&self, a: usize, among: &[usize], cut: f64) -> i32 {
        among.iter().map(|&b| self.balance(a, b, cut)).sum()
    }

    /// The groups in the order drawn off: the best first if `sign` is 1, and the worst if it is -1.
    fn run(&self, sign: i32, control: &Control) -> Option<Vec<Vec<usize>>> {
        let size = self.relation.size();
        let (left, is_left) = ((0..size).collect(), vec![true; size]);
        let mut run = Run { still: self, sign, left, is_left, from_top: &self.pairs, tallies: Vec::new() };
        let mut groups = Vec::new();
        while !run.left.is_empty() {
            if control.should_stop() {
                return None;
            }
            let group = run.next_group();
            run.remove(&group);
            groups.push(group);
        }
        Some(groups)
    }

    /// The qualifications within `set`, and the highest credibility there below the cut.
    fn count_afresh(&self, set: &[usize], cut: f64) -> (Vec<i32>, f64) {
        let pairs = set.iter().flat_map(|&a| set.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b);
        let below = pairs.map(|(a, b)| self.relation.degree(a, b)).filter(|&degree| degree < cut);
        (set.iter().map(|&a| self.qualification(a, set, cut)).collect(), below.fold(0.0, f64::max))
    }
}

/// The qualifications among all alternatives left, at a cut that only falls.
struct Tally<'a> {
    cut: f64,
    qualifications: Vec<i32>,
    /// The pairs not yet counted, from the first whose ends are both left.
    below: &'a [Pair],
}

impl Tally<'_> {
    fn lower_to(&mut self, cut: f64, is_left: &[bool]) {
        self.cut = cut;
        while let Some(pair) =
            self.below.first().filter(|pair| pair.credibility >= cut || !pair.is_within(is_left))
        {
            let counts = i32::from(pair.is_clear & pair.is_within(is_left));
            self.qualifications[usize::from(pair.from)] += counts;
            self.qualifications[usize::from(pair.to)] -= counts;
            self.below = &self.below[1..];
        }
    }
}

/// One distillation under way.
struct Run<'a> {
    still: &'a Still<'a>,
    sign: i32,
    left: Vec<usize>,
    is_left: Vec<bool>,
    from_top: &'a [Pair],
    /// One for the first cut, and one for each further cut to which most alternatives have tied.
    tallies: Vec<Tally<'a>>,
}

impl Run<'_> {
    fn next_group(&mut self) -> Vec<usize> {
        self.from_top = first_within(self.from_top, &self.is_left);
        let (mut tied, mut level) = (self.left.clone(), highest(self.from_top));
        // The tally that serves the next cut, for as long as the levels are those of all alternatives left.
        let mut depth = Some(0);
        while tied.len() > 1 && level > 0.0 {
            let cut = self.still.discrimination.cut(level);
            let qualifications;
            depth = depth.filter(|_| 2 * tied.len() > self.left.len());
            (qualifications, level) = match depth {
                Some(depth) => self.count_from_tally(depth, &tied, cut),
                None => self.still.count_afresh(&tied, cut),
            };
            depth = depth.filter(|&depth| level == highest(self.tallies[depth].below)).map(|depth| depth + 1);
            let best = qualifications.iter().max_by_key(|&qualification| self.sign * qualification);
            tied = tied
                .iter()
                .zip(&qualifications)
                .filter(|entry| Some(entry.1) == best)
                .map(|entry| *entry.0)
                .collect();
        }
        tied
    }

    /// As [`Still::count_afresh`], by taking away what the few others add to a tally.
    fn count_from_tally(&mut self, depth: usize, set: &[usize], cut: f64) -> (Vec<i32>, f64) {
        if depth == self.tallies.len() {
            self.tallies.push(Tally {
                cut,
                qualifications: vec![0; self.is_left.len()],
                below: self.from_top,
            });
        }
        let tally = &mut self.tallies[depth];
        tally.lower_to(cut, &self.is_left);
        let mut is_member = vec![false; self.is_left.len()];
        set.iter().for_each(|&member| is_member[member] = true);
        let others: Vec<usize> = self.left.iter().copied().filter(|&other| !is_member[other]).collect();
        let within = |&a: &usize| tally.qualifications[a] - self.still.qualification(a, &others, cut);
        (set.iter().map(within).collect(), highest(first_within(tally.below, &is_member)))
    }

    fn remove(&mut self, group: &[usize]) {
        group.iter().for_each(|&gone| self.is_left[gone] = false);
        self.left.retain(|&alternative| self.is_left[alternative]);
        for tally in &mut self.tallies {
            for &other in &self.left {
                tally.qualifications[other] -= self.still.qualification(other, group, tally.cut);
            }
        }
    }
}

/// The pairs from the first whose ends are both members.
fn first_within<'a>(pairs: &'a [Pair], is_member: &[bool]) -> &'a [Pair] {
    &pairs[pairs.iter().position(|pair| pair.is_within(is_member)).unwrap_or(pairs.len())..]
}

fn highest(pairs: &[Pair]) -> f64 {
    pairs.first().map_or(0.0, |pair| pair.credibility)
}
