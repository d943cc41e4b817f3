//! What one cell of a table of costs is: a name, a cost, or a mark that forbids its pair.

use crate::input::{Column, InputError, Table, is_missing, is_number, letters, parse_date};

/// Headings for the members of either side.
const MEMBERS: [&str; 56] = [
    "agent",
    "applicant",
    "bus",
    "candidate",
    "class",
    "client",
    "col",
    "column",
    "course",
    "crew",
    "customer",
    "destination",
    "doctor",
    "driver",
    "employee",
    "from",
    "id",
    "index",
    "item",
    "job",
    "location",
    "machine",
    "member",
    "name",
    "nurse",
    "operator",
    "order",
    "origin",
    "people",
    "person",
    "player",
    "position",
    "project",
    "resource",
    "reviewer",
    "role",
    "room",
    "route",
    "row",
    "shift",
    "site",
    "slot",
    "source",
    "staff",
    "staffmember",
    "student",
    "target",
    "task",
    "teacher",
    "team",
    "technician",
    "to",
    "truck",
    "vehicle",
    "who",
    "worker",
];

/// Whether a heading such as `Worker`, `task_id` or `Worker/Task` stands over names.
pub(super) fn heads_names(heading: &str) -> bool {
    heading.split(['/', '\\']).all(|part| {
        let word = letters(part);
        let endings = ["", "s", "id", "no", "nr", "#", "name", "number"];
        endings.iter().any(|ending| word.strip_suffix(ending).is_some_and(|stem| MEMBERS.contains(&stem)))
    })
}

/// Whether `cell` is written in place of a cost, to say that there is none.
fn is_forbidding(cell: &str) -> bool {
    const MARKS: [&str; 6] = ["inf", "infinity", "\u{221e}", "x", "forbidden", "no"];
    let unsigned = cell.trim_start_matches(['+', '-']);
    is_missing(cell) || MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(unsigned))
}

/// Whether `cell` can only be a name. What tries to be a number, such as NaN or #DIV/0!, is not,
/// so that it fails as a cost. Nor is a mark such as NA; but x is a name as often as a mark.
pub(super) fn is_word(cell: &str) -> bool {
    let is_figure = |letter: char| "0123456789.,+-' \u{a0}\u{202f}\u{2212}".contains(letter);
    let is_date = || cell.contains('-') && parse_date(cell).is_some();
    (!cell.chars().all(is_figure) || is_date())
        && !is_number(cell)
        && cell.replace(',', ".").parse::<f64>().is_err()
        && !cell.starts_with('#')
        && (!is_forbidding(cell) || cell.eq_ignore_ascii_case("x"))
}

/// Whether most of `cells` are words, or all that are filled and at least one.
pub(super) fn are_words<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let (mut all, mut filled, mut words, mut crosses) = (0, 0, 0, 0);
    for cell in cells {
        all += 1;
        filled += usize::from(!cell.is_empty());
        words += usize::from(is_word(cell));
        crosses += usize::from(cell.eq_ignore_ascii_case("x"));
    }
    // Names differ, so a second x shows that they are marks.
    let words = if crosses > 1 { words - crosses } else { words };
    2 * words > all || (words > 0 && words == filled)
}

/// Reads columns of costs, and counts the marks that it meets.
#[derive(Default)]
pub(super) struct CostReader {
    marks: usize,
    first_mark: Option<(usize, usize)>,
}

impl CostReader {
    /// The cost in `row` of `column`, given how the column reads it as a `number`.
    pub fn cost(
        &mut self,
        table: &Table,
        (row, column): (usize, usize),
        number: Result<Option<f64>, InputError>,
    ) -> Result<Option<f64>, InputError> {
        if let Ok(Some(cost)) = number {
            return Ok(Some(cost));
        }
        match table.cell(row, column) {
            "" => {}
            cell if is_forbidding(cell) => {
                self.marks += 1;
                self.first_mark.get_or_insert((row, column));
            }
            cell => {
                let advice = is_word(cell).then_some("to forbid a pair, leave its cell empty");
                return number.map_err(|error| error.because(advice));
            }
        }
        Ok(None)
    }

    pub fn warning(&self, table: &Table) -> Option<String> {
        let (row, column) = self.first_mark?;
        let more = if self.marks > 1 {
            format!(", as were {} more such marks", self.marks - 1)
        } else {
            String::new()
        };
        let message = format!("{:?} was read as a forbidden pair{more}", table.cell(row, column));
        Some(table.column_at(column).error(row, message).to_string())
    }
}

/// The capacities in `column`. An empty cell is 1.
pub(super) fn capacities(column: &Column<'_>, rows: &[usize]) -> Result<Vec<u32>, InputError> {
    let capacity = |(value, &row): (Option<f64>, &usize)| match value.unwrap_or(1.0) {
        count if f64::from(count as u32) == count => Ok(count as u32),
        _ => Err(column.unexpected(row, "a capacity: a whole number of pairs, at least 0")),
    };
    column.clone().only_rows(rows).optional_numbers()?.into_iter().zip(rows).map(capacity).collect()
}
