//! Readers for the three kinds of file: a decision table, pairwise comparisons, and a program.

mod comparisons;
mod grid;
mod program;
mod rows;
mod table;

use or_core::input::{InputError, Source};

use crate::Problem;
use crate::ahp::Comparisons;
use grid::Grid;

/// A file that is either a decision table or a matrix of pairwise comparisons.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// See [`Problem::read`].
    Table(Box<Problem>),
    /// See [`Comparisons::read`].
    Comparisons(Comparisons),
}

impl Input {
    /// Reads comparisons if the rows have the same names as the columns, and otherwise a table.
    /// Returns the warnings too.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let grid = Grid::read(source)?;
        if comparisons::is_square(&grid) {
            Ok((Self::Comparisons(comparisons::read(&grid)?), grid.warnings_with(&[])))
        } else {
            table::read(&grid).map(|(problem, warnings)| (Self::Table(Box::new(problem)), warnings))
        }
    }
}

impl Problem {
    /// Reads a table with the alternatives down the first column and a criterion in each other
    /// column; or the same sideways; or a list of alternative, criterion and value. Totals, averages
    /// and notes are skipped. Returns the warnings too. Rows with these names hold the parameters:
    ///
    /// | row | each cell |
    /// | --- | --- |
    /// | `direction` | `min` or `max`, or -1 or 1; `ignore` for notes; `examples` for the ranks that UTA learns from |
    /// | `weight`, `indifference`, `preference`, `veto`, `sigma`, `breakpoints` | a number |
    /// | `function` | `usual`, `u-shape`, `v-shape`, `level`, `linear` or `gaussian` |
    /// | `scale` | ordered labels: `poor < fair < good` |
    /// | `value: 50` | the level that is worth 50 of 100 |
    /// | `profile: NAME` | the level at which the category starts |
    /// | `least: ACTOR`, `most: ACTOR` | the limits of the weight, from 0 to 1 |
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        table::read(&Grid::read(source)?)
    }
}

impl Comparisons {
    /// Reads a square matrix with the same names along the top and down the side. A cell is a number
    /// or a fraction such as `1/3`, and one of each mirrored pair may be empty. Returns the warnings too.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let grid = Grid::read(source)?;
        Ok((comparisons::read(&grid)?, grid.warnings_with(&[])))
    }
}

/// A keyword without its case, spaces, hyphens and underscores.
fn folded(word: &str) -> String {
    word.chars()
        .filter(|letter| !(letter.is_whitespace() || "-_".contains(*letter)))
        .flat_map(char::to_lowercase)
        .collect()
}

fn sense(word: &str) -> Option<or_core::Sense> {
    match word {
        "min" | "minimise" | "minimize" | "minimum" | "cost" => Some(or_core::Sense::Minimise),
        "max" | "maximise" | "maximize" | "maximum" | "benefit" => Some(or_core::Sense::Maximise),
        _ => None,
    }
}

/// A criterion's direction, also as other tools and people write it.
fn direction(cell: &str) -> Option<or_core::Sense> {
    match (cell, folded(cell).trim_end_matches("isbetter")) {
        ("-1" | "-1.0" | "-" | "\u{2212}1" | "\u{2193}", _)
        | (_, "lower" | "less" | "smaller" | "nonbeneficial") => Some(or_core::Sense::Minimise),
        ("1" | "1.0" | "+1" | "+" | "\u{2191}", _) | (_, "higher" | "more" | "larger" | "beneficial") => {
            Some(or_core::Sense::Maximise)
        }
        (_, word) => sense(word),
    }
}
