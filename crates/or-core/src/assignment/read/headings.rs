//! What the heading of a column, or the name of a row, says that it holds.

use super::cells::heads_names;
use crate::input::{letters, split_unit, words};

/// The headings of a column, or the names of a row, that says how many pairs each may have.
pub(super) const CAPACITY: (&str, &[&str]) = (
    "capacity",
    &[
        "capacities",
        "cap",
        "supply",
        "demand",
        "max tasks",
        "max jobs",
        "max load",
        "max assignments",
        "limit",
        "quota",
        "slots",
        "places",
        "seats",
        "spots",
        "available",
        "availability",
        "needed",
        "required",
        "requirement",
        "headcount",
        "count",
        "quantity",
        "qty",
    ],
);
/// Words for the figure of a pair.
const FIGURES: [&str; 20] = [
    "cost",
    "time",
    "hour",
    "minute",
    "duration",
    "distance",
    "km",
    "price",
    "gain",
    "profit",
    "score",
    "value",
    "weight",
    "rank",
    "preference",
    "rating",
    "benefit",
    "utility",
    "penalty",
    "bid",
];

/// Those of them of which more is better.
const GAINS: [&str; 7] = ["gain", "profit", "score", "value", "rating", "benefit", "utility"];

fn stem(heading: &str) -> &str {
    split_unit(heading).map_or(heading, |(stem, _)| stem)
}

/// The words after `Max`, if the heading starts so and goes on.
fn limited(heading: &str) -> Option<Vec<String>> {
    let mut words = words(stem(heading));
    (words.len() > 1 && ["max", "maximum"].contains(&&*words[0])).then(|| words.split_off(1))
}

/// Such as `Capacity (students)` or `Max. number of tasks`.
pub(super) fn is_capacity(heading: &str) -> bool {
    let name = letters(stem(heading));
    [CAPACITY.0].iter().chain(CAPACITY.1).any(|known| letters(known) == name)
        || limited(heading).is_some_and(|words| {
            words.last().is_some_and(|last| last == "capacity" || (last.ends_with('s') && heads_names(last)))
        })
}

/// Whether a capacity with this heading is, as a rule, that of a task and not of a worker.
pub(super) fn is_demand(heading: &str) -> bool {
    const DEMANDS: [&str; 9] =
        ["demand", "slots", "places", "seats", "spots", "needed", "required", "requirement", "headcount"];
    DEMANDS.contains(&&*letters(stem(heading)))
}

/// Such as `Max hours`: a limit that is no number of pairs.
pub(super) fn is_other_limit(heading: &str) -> bool {
    limited(heading).is_some_and(|words| words.iter().any(|word| is_figure(word)))
}

pub(super) fn is_figure(heading: &str) -> bool {
    FIGURES.iter().any(|word| letters(heading).contains(word))
}

pub(super) fn is_gain(heading: &str) -> bool {
    words(heading).iter().any(|word| GAINS.contains(&word.trim_end_matches('s')))
}

/// Such as `ID`, `Staff no` or `Year`: its numbers describe a member, and are no costs.
pub(super) fn is_attribute(heading: &str) -> bool {
    let is_number = |word: &str| ["id", "no", "nr", "number", "code"].contains(&word);
    match &words(heading)[..] {
        [only] => is_number(only) || ["year", "age", "index"].contains(&&**only),
        [_, last] => is_number(last) && (last == "id" || heads_names(heading)),
        _ => heading == "#",
    }
}
