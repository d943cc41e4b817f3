//! Which rows of a decision table are alternatives, and which are parameters.

use std::collections::HashMap;

use or_core::input::{InputError, is_number};

use super::{Grid, direction, folded, sense};

const PARAMETERS: [&str; 9] = [
    "direction",
    "weight",
    "indifference",
    "preference",
    "veto",
    "function",
    "sigma",
    "scale",
    "breakpoints",
];
const PREFIXES: [&str; 4] = ["value", "profile", "least", "most"];
/// What other tools call the row of directions. Such a row counts only if it holds directions.
const DIRECTIONS: [&str; 14] = [
    "type",
    "types",
    "criteriatype",
    "criteriatypes",
    "criteriontype",
    "impact",
    "impacts",
    "sense",
    "sign",
    "goal",
    "objective",
    "objectives",
    "min/max",
    "max/min",
];

pub(super) struct Rows<'a> {
    pub alternatives: Vec<usize>,
    parameters: HashMap<&'static str, usize>,
    /// Rows such as `profile: good`: the prefix, the rest, and the row.
    prefixed: Vec<(&'static str, &'a str, usize)>,
    pub warnings: Vec<String>,
}

impl<'a> Rows<'a> {
    pub fn sort(grid: &'a Grid) -> Result<Self, InputError> {
        let (alternatives, parameters, prefixed) = Default::default();
        let mut rows = Self { alternatives, parameters, prefixed, warnings: Vec::new() };
        let (mut first_rows, mut doubts) = (HashMap::new(), Vec::new());
        for row in 0..grid.table.len() {
            let name = grid.name(row);
            let (word, rest) = name.split_once(':').map_or((name, ""), |(word, rest)| (word, rest.trim()));
            let (word, keywords) =
                (folded(word), if rest.is_empty() { &PARAMETERS[..] } else { &PREFIXES[..] });
            let found = match rest {
                "" => parameter_spelt(&word),
                _ => PREFIXES.into_iter().find(|keyword| spells(&word, keyword)),
            };
            let Some(keyword) = found.or_else(|| holds_directions(grid, row, &word).then_some("direction"))
            else {
                doubts.extend(
                    keywords.iter().find(|keyword| resembles(&word, keyword)).map(|&near| (row, near)),
                );
                rows.alternatives.push(row);
                continue;
            };
            if let Some(first) = first_rows.insert((keyword, rest), row) {
                let message = format!("{name:?} is already on line {}", grid.table.line(first));
                return Err(grid.table.column_at(grid.side).error(row, message));
            }
            match rest {
                "" => _ = rows.parameters.insert(keyword, row),
                _ => rows.prefixed.push((keyword, rest, row)),
            }
        }
        doubts.retain(|(_, near)| !rows.parameters.contains_key(near));
        for (row, near) in doubts.into_iter().take(5) {
            rows.warn(
                grid,
                row,
                format!("{:?} was read as an alternative; is {near:?} meant?", grid.name(row)),
            );
        }
        rows.skip_summaries(grid);
        rows.doubt_signs(grid);
        rows.doubt_strays(grid);
        Ok(rows)
    }

    pub fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.get(name).copied()
    }

    /// The rows with this prefix, each with the rest of its name.
    pub fn with_prefix(&self, prefix: &str) -> impl Iterator<Item = (&'a str, usize)> {
        self.prefixed.iter().filter(move |entry| entry.0 == prefix).map(|&(_, rest, row)| (rest, row))
    }

    pub fn warn(&mut self, grid: &Grid, row: usize, message: String) {
        self.warnings.push(grid.table.error(row, message).to_string());
    }

    /// Drops rows such as `Average`. A spreadsheet's total may take in the parameters too.
    fn skip_summaries(&mut self, grid: &Grid) {
        let mut summaries = grid.table.summary_rows(&self.alternatives);
        if summaries.skipped.is_empty() && !summaries.warnings.is_empty() {
            let of_all = grid.table.summary_rows(&(0..grid.table.len()).collect::<Vec<_>>());
            summaries = if of_all.skipped.is_empty() { summaries } else { of_all };
        }
        self.alternatives.retain(|row| summaries.skipped.binary_search(row).is_err());
        self.warnings.extend(summaries.warnings);
    }

    /// Without a row of directions, a lone alternative of only 1, -1 or 0 is likely that row.
    fn doubt_signs(&mut self, grid: &Grid) {
        let is_sign = |cell: &str| cell == "0" || (is_number(cell) && direction(cell).is_some());
        let is_signs =
            |&&row: &&usize| grid.columns.iter().all(|&column| is_sign(grid.table.cell(row, column)));
        let mut found = self.alternatives.iter().filter(is_signs);
        if let (Some(&row), None, None) = (found.next(), found.next(), self.parameter("direction"))
            && grid.columns.len() > 1
        {
            let advice = "was read as an alternative; if it gives the directions, name it direction and write min or max";
            self.warn(grid, row, format!("{:?} {advice}", grid.name(row)));
        }
    }

    /// A parameter in the midst of the alternatives may be an alternative that has its name.
    fn doubt_strays(&mut self, grid: &Grid) {
        let (Some(&first), Some(&last)) = (self.alternatives.first(), self.alternatives.last()) else {
            return;
        };
        let mut strays: Vec<usize> =
            self.parameters.values().copied().filter(|row| (first..last).contains(row)).collect();
        strays.sort_unstable();
        for row in strays {
            let message =
                format!("{:?} was read as a parameter; if it is an alternative, rename it", grid.name(row));
            self.warn(grid, row, message);
        }
    }
}

/// The parameter that a row or column of this `name` holds.
pub(super) fn parameter_named(name: &str) -> Option<&'static str> {
    parameter_spelt(&folded(name))
}

fn parameter_spelt(word: &str) -> Option<&'static str> {
    const WEIGHTS: [&str; 6] =
        ["weight%", "weighting", "importance", "criteriaweight", "relativeweight", "relativeimportance"];
    /// Units of a weight. `Weight (kg)` is more likely a criterion.
    const SCALES: [&str; 7] = ["(%)", "(01)", "(0100)", "(15)", "(110)", "(share)", "(points)"];
    let word = SCALES.iter().find_map(|scale| word.strip_suffix(scale)).unwrap_or(word);
    let other = WEIGHTS.iter().any(|name| spells(word, name)).then_some("weight");
    PARAMETERS.into_iter().find(|keyword| spells(word, keyword)).or(other)
}

/// Whether `row`, whose folded name is `word`, holds the directions under another name. Words such
/// as min and max show it by themselves; -1 and 1 could be levels, and need a fitting name too.
fn holds_directions(grid: &Grid, row: usize, word: &str) -> bool {
    let is_named = DIRECTIONS.contains(&word);
    let mut cells =
        grid.columns.iter().map(|&column| grid.table.cell(row, column)).filter(|cell| !cell.is_empty());
    let is_direction = |cell: &str| match is_named {
        true => direction(cell).is_some(),
        false => !cell.ends_with(|last: char| last.is_ascii_digit()) && sense(&folded(cell)).is_some(),
    };
    cells.next().is_some_and(is_direction)
        && cells.all(|cell| is_direction(cell) || cell.eq_ignore_ascii_case("ignore"))
}

/// Also in the plural, and as in `veto threshold`.
fn spells(word: &str, keyword: &str) -> bool {
    word.strip_prefix(keyword).is_some_and(|rest| ["", "s", "es", "threshold", "thresholds"].contains(&rest))
}

/// One slip of the keyboard away, or with a note after it, as in `weight (kg)`.
fn resembles(word: &str, keyword: &str) -> bool {
    let is_near =
        word.len().abs_diff(keyword.len()) <= 1 && word.as_bytes().first() == keyword.as_bytes().first();
    (is_near && strsim::osa_distance(word, keyword) == 1) || word.starts_with(keyword)
}
