//! The one warning that names the columns which a reader did not use.

use super::error::quoted;
use super::schema::{is_unnamed, letters, split_unit, words};
use super::{Schema, Table, nearest};

/// Words which, in any table, suggest that a column changes the answer.
const TELLING: &[&str] = &[
    "count",
    "quantity",
    "quantities",
    "qty",
    "frequency",
    "machine",
    "profit",
    "year",
    "allowed",
    "forbidden",
    "eligible",
];
/// The headings listed of each kind. A very wide table has the rest counted.
const MOST_LISTED: usize = 40;

impl Table {
    /// The warning that these `columns` are not used, if any of them holds something. It is
    /// strongly worded where a heading suggests that the answer would change.
    pub fn unused_warning(&self, columns: &[usize]) -> Option<String> {
        self.describe_unused(columns, &Schema::new(&[]))
    }

    pub(super) fn describe_unused(&self, columns: &[usize], schema: &Schema<'_>) -> Option<String> {
        let missing = || schema.entries().filter(|entry| !self.header.binding.has(entry));
        let (mut grave, mut plain, mut hints) = (Vec::new(), Vec::new(), String::new());
        let mut may_fill_a_gap = false;
        for &column in columns {
            let heading = self.header(column);
            let is_filled = self.column_at(column).texts().any(|cell| !cell.is_empty());
            if is_unnamed(heading) {
                let what = if self.is_index(column) { "row numbers" } else { "no heading" };
                plain.extend(is_filled.then(|| format!("{} ({what})", column + 1)));
                continue;
            }
            let stem = split_unit(heading).map_or(heading, |(stem, _)| stem);
            let meant = nearest(stem, missing().flat_map(|entry| entry.split('|')));
            let matters = is_filled && (meant.is_some() || is_telling(stem, schema));
            if let Some(meant) = meant.filter(|_| matters && grave.len() < MOST_LISTED) {
                hints += &format!("; is {} meant for {}?", quoted(meant), quoted(heading));
            }
            may_fill_a_gap |= matters && !is_rival(stem, schema);
            if matters { &mut grave } else { &mut plain }.push(quoted(heading));
        }

        let message = match (grave.len(), plain.len()) {
            (0, 0) => return None,
            (0, _) => not_used(&plain),
            (count, others) => {
                let doubt = if count == 1 {
                    "its name suggests that it matters"
                } else {
                    "their names suggest that they matter"
                };
                let free: Vec<&str> = missing().collect();
                if hints.is_empty() && may_fill_a_gap && !free.is_empty() {
                    hints = format!("; --column NAME=HEADING reads one as {}", free.join(" or "));
                }
                let rest = if others > 0 { format!("; also, {}", not_used(&plain)) } else { String::new() };
                format!("the answer may be wrong: {}, though {doubt}{rest}{hints}", not_used(&grave))
            }
        };
        Some(format!("{}: {message}", self.name()))
    }

    /// Whether `column` only numbers the rows, as a data frame's index does: it has no heading, or
    /// one such as `#` or `No.`, and its filled cells hold whole numbers that all differ.
    pub fn is_index(&self, column: usize) -> bool {
        const COUNTERS: [&str; 7] = ["#", "no", "nr", "id", "index", "row", "level0"];
        let heading = self.header(column);
        let mut seen = std::collections::HashSet::new();
        (is_unnamed(heading) || COUNTERS.contains(&&*letters(heading)))
            && self
                .column_at(column)
                .texts()
                .filter(|cell| !cell.is_empty())
                .all(|cell| cell.parse::<u64>().is_ok_and(|row| seen.insert(row)))
    }

    /// Whether the heading of `column` says that it holds remarks.
    pub fn is_notes(&self, column: usize) -> bool {
        is_notes(self.header(column))
    }

    /// A warning for each column that is not `known` but looks like a misspelling of a known
    /// name that the table lacks. A table read with a [`Schema`] has these among its warnings.
    pub fn misspelt_columns(&self, known: &[&str]) -> Vec<String> {
        let is_known = |header: &str| known.iter().any(|name| super::schema::same_name(header, name));
        let missing = || known.iter().copied().filter(|name| matches!(self.optional_column(name), Ok(None)));
        (self.header.names.iter().filter(|header| !is_known(header)))
            .filter_map(|header| {
                let meant = nearest(header, missing())?;
                Some(format!("{}: the column {header:?} is not used; is {meant:?} meant?", self.name()))
            })
            .collect()
    }
}

pub(crate) fn is_notes(label: &str) -> bool {
    const NOTES: [&str; 8] = ["note", "remark", "comment", "description", "detail", "source", "url", "link"];
    words(label).iter().any(|word| NOTES.contains(&word.trim_end_matches('s')))
}

/// Whether a heading has a telling word, or is a second heading for a column that is in use.
fn is_telling(heading: &str, schema: &Schema<'_>) -> bool {
    let is_listed = |word: &str| TELLING.iter().chain(schema.telling).any(|known| *known == word);
    words(heading).iter().any(|word| is_listed(word) || word.strip_suffix('s').is_some_and(is_listed))
        || is_listed(&letters(heading))
        || is_rival(heading, schema)
}

/// Whether the heading of a column that is not used is a name, or a synonym, of one that is.
fn is_rival(heading: &str, schema: &Schema<'_>) -> bool {
    let mut known =
        schema.names().chain(schema.names().flat_map(|name| schema.synonyms_of(name).iter().copied()));
    !is_notes(heading) && known.any(|name| letters(name) == letters(heading))
}

fn not_used(headings: &[String]) -> String {
    match headings {
        [only] => format!("the column {only} is not used"),
        [first @ .., last] if headings.len() <= MOST_LISTED => {
            format!("the columns {} and {last} are not used", first.join(", "))
        }
        _ => {
            let (first, rest) = headings.split_at(MOST_LISTED.min(headings.len()));
            format!("the columns {} and {} more are not used", first.join(", "), rest.len())
        }
    }
}
