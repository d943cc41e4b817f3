//! Whether the first row and column of a matrix hold names or costs.

use std::collections::HashSet;

use super::Labels;
use super::cells::{are_words, heads_names, is_word};
use crate::input::{Table, is_unnamed};

/// Which sides have names.
pub(super) struct Sides {
    pub top: bool,
    pub left: bool,
    /// What the cells leave open.
    pub doubt: Option<String>,
}

/// What the cells of the first row, or the first column, look like without the corner.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Edge {
    Words,
    /// 0, 1, 2 or 1, 2, 3 and so on.
    Counting,
    /// Whole numbers that rise, as codes in a list do.
    Rising,
    /// Whole numbers that all differ.
    Distinct,
    Costs,
}

impl Edge {
    fn of(cells: &[&str]) -> Self {
        if are_words(cells.iter().copied()) {
            return Self::Words;
        }
        let numbers: Vec<u64> = cells.iter().map_while(|cell| cell.parse().ok()).collect();
        // A header may end in Total or Notes.
        if numbers.len() < 2 || !cells[numbers.len()..].iter().all(|cell| is_word(cell) && cell.len() > 1) {
            Self::Costs
        } else if numbers[0] <= 1 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1) {
            Self::Counting
        } else if numbers.is_sorted_by(|a, b| a < b) {
            Self::Rising
        } else if numbers.iter().collect::<HashSet<_>>().len() == numbers.len() {
            Self::Distinct
        } else {
            Self::Costs
        }
    }

    fn is_ordered(self) -> bool {
        matches!(self, Self::Counting | Self::Rising)
    }
}

pub(super) fn find(grid: &Table, labels: Labels) -> Sides {
    let certain = |top: bool, left: bool| Sides { top, left, doubt: None };
    match labels {
        Labels::Inferred => infer(grid),
        Labels::Both => certain(true, true),
        Labels::Rows => certain(false, true),
        Labels::Columns => certain(true, false),
        Labels::Neither => certain(false, false),
    }
}

fn infer(grid: &Table) -> Sides {
    /// With fewer, costs count up by chance too often.
    const CONVINCING: usize = 3;
    let top_cells: Vec<&str> = (1..grid.width()).map(|column| grid.cell(0, column)).collect();
    let left_cells: Vec<&str> = (1..grid.len()).map(|row| grid.cell(row, 0)).collect();
    let (top, left, corner) = (Edge::of(&top_cells), Edge::of(&left_cells), grid.cell(0, 0));
    let (is_blank, is_heading) = (is_unnamed(corner), heads_names(corner));
    let is_square_within = grid.len() == grid.width();
    let sides = |top: bool, left: bool, doubt: Option<(&str, &str)>| Sides {
        top,
        left,
        doubt: doubt.map(|(reading, other)| format!("{reading}; if that is wrong, give --labels {other}")),
    };

    match (top, left) {
        (Edge::Words, Edge::Words) => sides(true, true, None),
        (Edge::Words, _) if is_blank => sides(true, true, None),
        (_, Edge::Words) if is_blank => sides(true, true, None),
        (Edge::Words, _) if is_heading && (left != Edge::Costs || grid.len() == 2) => {
            let reading = format!("the numbers in column {corner:?} were read as the rows' names");
            sides(true, true, Some((&reading, "columns")))
        }
        (Edge::Words, _) => {
            sides(true, false, Some((&format!("column {corner:?} was read as costs"), "both")))
        }
        (_, Edge::Words) => {
            let counts_columns = top == Edge::Counting && top_cells.len() >= CONVINCING && is_square_within;
            if (is_heading && top != Edge::Costs) || counts_columns {
                let is_plain = is_heading && top.is_ordered();
                sides(
                    true,
                    true,
                    (!is_plain).then_some(("the first row was read as the columns' names", "rows")),
                )
            } else {
                let could_be_header =
                    is_heading || top == Edge::Counting || (top.is_ordered() && is_square_within);
                sides(false, true, could_be_header.then_some(("the first row was read as costs", "both")))
            }
        }
        _ if is_word(corner) => sides(grid.len() > 1, grid.width() > 1, None),
        _ if is_blank => {
            let both_count = top == Edge::Counting && left == Edge::Counting;
            let is_long = top_cells.len().min(left_cells.len()) >= CONVINCING;
            // A matrix of distances leaves its diagonal empty, from the corner on.
            let has_diagonal = (1..grid.len().min(grid.width())).any(|at| !grid.cell(at, at).is_empty());
            if (both_count && (is_long || has_diagonal))
                || (top.is_ordered() && left.is_ordered() && is_long && has_diagonal)
            {
                sides(true, true, Some(("the first row and column were read as names", "none")))
            } else {
                sides(false, false, Some(("the empty first cell was read as a forbidden pair", "both")))
            }
        }
        _ => {
            let row: Vec<&str> = [corner].into_iter().chain(top_cells).collect();
            let column: Vec<&str> = [corner].into_iter().chain(left_cells).collect();
            let counts = |cells: &[&str]| cells.len() >= CONVINCING && Edge::of(cells) == Edge::Counting;
            let doubt = match (
                counts(&row) || (Edge::of(&row) == Edge::Counting && grid.len() == row.len() + 1),
                counts(&column),
            ) {
                (true, true) => {
                    Some(("the first row and column count up as names do, but were read as costs", "both"))
                }
                (true, false) => {
                    Some(("the first row counts up as a header does, but was read as costs", "columns"))
                }
                (false, true) => {
                    Some(("the first column counts up as an index does, but was read as costs", "rows"))
                }
                (false, false) => None,
            };
            sides(false, false, doubt)
        }
    }
}
