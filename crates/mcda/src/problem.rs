//! The evaluation table: alternatives by criteria, with what is known of the preferences.

use std::collections::HashSet;
use std::fmt;
use std::ops::RangeInclusive;

use or_core::Invalid;

use crate::criterion::Thresholds;
use crate::{Criterion, Preference, Ranking};

/// The most criteria in a table.
pub const MAX_CRITERIA: usize = 1000;
/// The most alternatives for a method that compares every pair.
pub const MAX_PAIRWISE: usize = 10_000;

/// The lower limit of a category of ELECTRE TRI.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Profile {
    /// The category that starts here.
    pub name: String,
    /// The limit on each criterion.
    pub levels: Vec<f64>,
}

impl Profile {
    /// The category `name` starts at `levels`.
    pub fn new(name: impl Into<String>, levels: impl Into<Vec<f64>>) -> Self {
        Self { name: name.into(), levels: levels.into() }
    }
}

/// Someone with a say in the weights.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Actor {
    /// Who it is.
    pub name: String,
    /// The weights that they accept for each criterion, as shares of a total of 1.
    pub intervals: Vec<RangeInclusive<f64>>,
}

impl Actor {
    /// An actor who accepts any weights within `intervals`.
    pub fn new(name: impl Into<String>, intervals: impl IntoIterator<Item = RangeInclusive<f64>>) -> Self {
        Self { name: name.into(), intervals: intervals.into_iter().collect() }
    }
}

/// Alternatives, each with a value on every criterion.
///
/// Methods that take a position panic if it is outside the table.
#[derive(Clone, PartialEq)]
pub struct Problem {
    names: Vec<String>,
    criteria: Vec<Criterion>,
    /// They sum to 1.
    weights: Vec<f64>,
    /// A column for each criterion, signed so that more is better.
    pub(crate) gains: Vec<Vec<f64>>,
    pub(crate) thresholds: Vec<Thresholds>,
    profiles: Vec<Profile>,
    examples: Vec<(usize, u32)>,
    actors: Vec<Actor>,
}

impl Problem {
    /// A table with one row for each alternative: its name and its values.
    pub fn new(
        criteria: impl IntoIterator<Item = Criterion>,
        alternatives: impl IntoIterator<Item = (impl Into<String>, impl AsRef<[f64]>)>,
    ) -> Result<Self, Invalid> {
        let criteria: Vec<Criterion> = criteria.into_iter().collect();
        for criterion in &criteria {
            criterion
                .check()
                .map_err(|(row, reason)| Invalid::new(format!("{row} of {}", criterion.name), reason))?;
        }
        let (mut names, mut columns) = (Vec::new(), vec![Vec::new(); criteria.len()]);
        for (name, levels) in alternatives {
            let name: String = name.into();
            check_row(&criteria, &name, levels.as_ref())?;
            columns.iter_mut().zip(levels.as_ref()).for_each(|(column, &level)| column.push(level));
            names.push(name);
        }
        distinct("alternative", names.iter().map(String::as_str))?;
        Self::from_columns(criteria, names, columns)
    }

    /// The caller has checked each criterion, name and value.
    pub(crate) fn from_columns(
        criteria: Vec<Criterion>,
        names: Vec<String>,
        mut gains: Vec<Vec<f64>>,
    ) -> Result<Self, Invalid> {
        if !(1..=MAX_CRITERIA).contains(&criteria.len()) {
            let reason = format!("expected from 1 to {MAX_CRITERIA}, found {}", criteria.len());
            return Err(Invalid::new("criteria", reason));
        }
        if names.is_empty() {
            return Err(Invalid::new("alternatives", "expected at least one"));
        }
        distinct("criterion", criteria.iter().map(|criterion| criterion.name.as_str()))?;
        let weights = shares(&criteria)?;
        for (criterion, column) in criteria.iter().zip(&mut gains) {
            column.iter_mut().for_each(|level| *level = criterion.gain(*level));
        }
        let thresholds =
            criteria.iter().zip(&gains).map(|(criterion, gains)| Thresholds::new(criterion, gains)).collect();
        let (profiles, examples, actors) = Default::default();
        Ok(Self { names, criteria, weights, gains, thresholds, profiles, examples, actors })
    }

    /// The same table with other weights, on any scale.
    pub fn with_weights(mut self, weights: &[f64]) -> Result<Self, Invalid> {
        check_length("weights", weights.len(), &self.criteria)?;
        for (criterion, &weight) in self.criteria.iter_mut().zip(weights) {
            criterion.weight = weight;
            criterion
                .check()
                .map_err(|(_, reason)| Invalid::new(format!("weight of {}", criterion.name), reason))?;
        }
        Ok(Self { weights: shares(&self.criteria)?, ..self })
    }

    /// Adds the limits of ELECTRE TRI's categories, from the lowest. None may be worse than the one
    /// before it on any criterion.
    pub fn with_profiles(self, profiles: impl IntoIterator<Item = Profile>) -> Result<Self, Invalid> {
        let profiles: Vec<Profile> = profiles.into_iter().collect();
        distinct("profile", profiles.iter().map(|profile| profile.name.as_str()))?;
        profiles.iter().try_for_each(|profile| check_row(&self.criteria, &profile.name, &profile.levels))?;
        if let Some((profile, criterion, reason)) = self.misplaced(&profiles) {
            return Err(Invalid::new(
                format!("{} of {}", self.criteria[criterion].name, profiles[profile].name),
                reason,
            ));
        }
        Ok(Self { profiles, ..self })
    }

    /// The first profile that falls below the one before it, on which criterion, and the complaint.
    pub(crate) fn misplaced(&self, profiles: &[Profile]) -> Option<(usize, usize, String)> {
        profiles.windows(2).zip(1..).find_map(|(pair, upper)| {
            let falls = |(at, criterion): &(usize, &Criterion)| {
                criterion.gain(pair[1].levels[*at]) < criterion.gain(pair[0].levels[*at])
            };
            let (criterion, _) = self.criteria.iter().enumerate().find(falls)?;
            Some((
                upper,
                criterion,
                format!("is worse than in {:?}; list the profiles from the lowest", pair[0].name),
            ))
        })
    }

    /// Adds the examples from which UTA learns: alternatives with their ranks. A lower rank is
    /// better, and equal ranks are indifference.
    pub fn with_examples(self, examples: impl IntoIterator<Item = (usize, u32)>) -> Result<Self, Invalid> {
        let examples: Vec<(usize, u32)> = examples.into_iter().collect();
        if let Some((stranger, _)) = examples.iter().find(|example| example.0 >= self.names.len()) {
            return Err(Invalid::new(format!("example {stranger}"), "is not in the table"));
        }
        distinct("example", examples.iter().map(|example| self.names[example.0].as_str()))?;
        Ok(Self { examples, ..self })
    }

    /// Adds the actors. Intervals that conflict are not an error; see
    /// [`consensus`](crate::weights::consensus).
    pub fn with_actors(self, actors: impl IntoIterator<Item = Actor>) -> Result<Self, Invalid> {
        let actors: Vec<Actor> = actors.into_iter().collect();
        distinct("actor", actors.iter().map(|actor| actor.name.as_str()))?;
        for actor in &actors {
            check_length(&actor.name, actor.intervals.len(), &self.criteria)?;
            for (criterion, interval) in self.criteria.iter().zip(&actor.intervals) {
                let item = format!("weight of {} for {}", criterion.name, actor.name);
                let least = Invalid::unless_within(&item, *interval.start(), 0.0, 1.0)?;
                Invalid::unless_within(&item, *interval.end(), least, 1.0)?;
            }
        }
        Ok(Self { actors, ..self })
    }

    /// The names of the alternatives.
    pub fn alternatives(&self) -> &[String] {
        &self.names
    }

    /// The criteria.
    pub fn criteria(&self) -> &[Criterion] {
        &self.criteria
    }

    /// The weights, scaled to sum to 1.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The limits of the categories, from the lowest.
    pub fn profiles(&self) -> &[Profile] {
        &self.profiles
    }

    /// The ranked examples.
    pub fn examples(&self) -> &[(usize, u32)] {
        &self.examples
    }

    /// The actors.
    pub fn actors(&self) -> &[Actor] {
        &self.actors
    }

    /// The position of the alternative with exactly this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|other| other == name)
    }

    /// The value of an alternative on a criterion, as it was given.
    pub fn level(&self, alternative: usize, criterion: usize) -> f64 {
        self.criteria[criterion].gain(self.gains[criterion][alternative])
    }

    /// How `a` stands to `b` on one criterion, under its thresholds.
    pub fn compare_on(&self, criterion: usize, a: usize, b: usize) -> Preference {
        self.thresholds[criterion].judge(self.lead(criterion, a, b))
    }

    /// Whether `a` is at least as good as `b` on every criterion, and better on one.
    pub fn dominates(&self, a: usize, b: usize) -> bool {
        self.gains.iter().all(|gains| gains[a] >= gains[b])
            && self.gains.iter().any(|gains| gains[a] > gains[b])
    }

    /// The alternatives that no other dominates, in the table's order.
    pub fn efficient(&self) -> Vec<usize> {
        crate::dominance::efficient(&self.gains)
    }

    /// A ranking as groups of names, best first.
    pub fn names_in(&self, ranking: &Ranking) -> Vec<Vec<&str>> {
        ranking.groups().map(|group| group.iter().map(|&at| self.names[at].as_str()).collect()).collect()
    }

    pub(crate) fn size(&self) -> usize {
        self.names.len()
    }

    /// The criteria in an order that does not depend on that of the columns, for methods in which
    /// some order has to decide between equally good answers.
    pub(crate) fn criteria_by_name(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.criteria.len()).collect();
        order.sort_by_key(|&at| &self.criteria[at].name);
        order
    }

    /// By how much `a` is better than `b` on a criterion.
    pub(crate) fn lead(&self, criterion: usize, a: usize, b: usize) -> f64 {
        self.gains[criterion][a] - self.gains[criterion][b]
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Problem({} alternatives, {} criteria)", self.names.len(), self.criteria.len())
    }
}

/// Refuses more than `most` alternatives, before any memory is reserved for them.
pub(crate) fn at_most(most: usize, size: usize) -> Result<usize, Invalid> {
    if size <= most {
        return Ok(size);
    }
    Err(Invalid::new("alternatives", format!("this method takes at most {most}, and there are {size}")))
}

/// Refuses an empty or repeated name.
pub(crate) fn distinct<'a>(kind: &str, names: impl Iterator<Item = &'a str>) -> Result<(), Invalid> {
    let mut seen = HashSet::with_capacity(names.size_hint().0);
    for (position, name) in names.enumerate() {
        if name.is_empty() {
            return Err(Invalid::new(format!("{kind} {}", position + 1), "has no name"));
        }
        if !seen.insert(name) {
            return Err(Invalid::new(format!("{kind} {name:?}"), "appears twice"));
        }
    }
    Ok(())
}

fn shares(criteria: &[Criterion]) -> Result<Vec<f64>, Invalid> {
    let total: f64 = criteria.iter().map(|criterion| criterion.weight).sum();
    if total == 0.0 {
        return Err(Invalid::new("weights", "expected at least one above 0"));
    }
    Ok(criteria.iter().map(|criterion| criterion.weight / total).collect())
}

fn check_length(item: &str, length: usize, criteria: &[Criterion]) -> Result<(), Invalid> {
    if length == criteria.len() {
        return Ok(());
    }
    Err(Invalid::new(
        item,
        format!("expected {} values, one for each criterion, found {length}", criteria.len()),
    ))
}

fn check_row(criteria: &[Criterion], name: &str, levels: &[f64]) -> Result<(), Invalid> {
    check_length(name, levels.len(), criteria)?;
    criteria.iter().zip(levels).try_for_each(|(criterion, &level)| {
        criterion
            .check_level(level)
            .map_err(|reason| Invalid::new(format!("{} of {name}", criterion.name), reason))
    })
}

/// As its parts, with a row of `levels` for each alternative.
impl serde::Serialize for Problem {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Problem", 7)?;
        fields.serialize_field("alternatives", &self.names)?;
        fields.serialize_field("criteria", &self.criteria)?;
        fields.serialize_field(
            "levels",
            &(0..self.size())
                .map(|at| (0..self.criteria.len()).map(|on| self.level(at, on)).collect())
                .collect::<Vec<Vec<f64>>>(),
        )?;
        fields.serialize_field("weights", &self.weights)?;
        fields.serialize_field("profiles", &self.profiles)?;
        fields.serialize_field("examples", &self.examples)?;
        fields.serialize_field("actors", &self.actors)?;
        fields.end()
    }
}
