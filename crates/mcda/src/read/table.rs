//! A decision table, column by column.

use std::collections::HashMap;

use or_core::input::{Column, InputError};
use rayon::prelude::*;

use super::rows::Rows;
use super::{Grid, direction, folded, sense};
use crate::problem::distinct;
use crate::{Actor, Criterion, Function, MAX_CRITERIA, Problem, Profile};

pub(super) fn read(grid: &Grid) -> Result<(Problem, Vec<String>), InputError> {
    let mut rows = Rows::sort(grid)?;
    if rows.alternatives.is_empty() {
        return Err(grid.fault("the table has parameters but no alternatives"));
    }
    if grid.columns.len() > MAX_CRITERIA {
        return Err(grid.fault(format_args!("the table has more than the limit of {MAX_CRITERIA} criteria")));
    }
    let columns = criteria_columns(grid, &mut rows);
    let cells = |index: usize| Cells { grid, rows: &rows, index };
    let (names, roles): (_, Vec<_>) = rayon::join(
        || grid.table.column_at(grid.side).only_rows(&rows.alternatives).unique_labels(),
        || columns.par_iter().with_max_len(1).map(|&index| cells(index).role()).collect(),
    );
    let (names, mut sheets, mut examples, mut notes) = (names?, Vec::new(), None, Vec::new());
    for (&index, role) in columns.iter().zip(roles) {
        let cells = cells(index);
        match role? {
            Role::Criterion(sheet) => sheets.push(*sheet),
            Role::Examples if examples.is_none() => examples = Some(cells.examples()?),
            Role::Examples => return Err(cells.fault("direction", "only one column can hold the examples")),
            Role::Ignored => {}
            Role::Notes => notes.push(index),
        }
    }
    require_weights_alike(grid, &rows, &sheets)?;
    let criteria = sheets.iter().map(|sheet| sheet.criterion.clone()).collect();
    let columns = sheets.iter_mut().map(|sheet| std::mem::take(&mut sheet.levels)).collect();
    let problem = Problem::from_columns(criteria, names.into_iter().map(str::to_owned).collect(), columns)
        .map_err(|invalid| match rows.parameter("weight").filter(|_| invalid.item() == "weights") {
            Some(row) => grid.table.error(row, invalid),
            None => grid.fault(invalid),
        })?;
    let (profiles, actors) = (profiles(grid, &rows, &sheets, &problem)?, actors(grid, &rows, &sheets)?);
    let problem = (problem.with_profiles(profiles))
        .and_then(|problem| problem.with_actors(actors)?.with_examples(examples.unwrap_or_default()))
        .map_err(|invalid| grid.fault(invalid))?;
    note_assumptions(grid, &mut rows);
    Ok((problem, [grid.warnings_with(&notes), Vec::from_iter(grid.doubt.clone()), rows.warnings].concat()))
}

/// The columns without those that hold a result: totals, averages, a score or a rank. One that has
/// a direction or a weight of its own is a criterion, whatever it holds.
fn criteria_columns(grid: &Grid, rows: &mut Rows<'_>) -> Vec<usize> {
    const RESULTS: [&str; 8] =
        ["total", "score", "totalscore", "weightedscore", "weightedtotal", "overall", "rank", "ranking"];
    let table = &grid.table;
    let is_set =
        |column: usize, name: &str| rows.parameter(name).map(|row| !table.cell(row, column).is_empty());
    let is_unset =
        |column: usize| ["direction", "weight"].iter().any(|name| is_set(column, name) == Some(false));
    let has_direction = |column: usize| is_set(column, "direction") == Some(true);
    let is_result = |column: usize| RESULTS.contains(&&*folded(table.header(column)));

    let summaries = table.summary_columns(&grid.columns, &rows.alternatives);
    let is_skipped = |&column: &usize| {
        !has_direction(column)
            && (summaries.skipped.contains(&column) || (is_result(column) && is_unset(column)))
    };
    let (skipped, columns): (Vec<usize>, Vec<usize>) =
        grid.columns.iter().partition(|column| is_skipped(column));
    let doubted: Vec<usize> =
        columns.iter().copied().filter(|&column| is_result(column) && !has_direction(column)).collect();
    for (columns, message) in [
        (&skipped, "it holds a result of the other columns, and was skipped"),
        (
            &doubted,
            "it was read as a criterion; if it holds a result, delete it or set its direction to ignore",
        ),
    ] {
        let warning = |&column: &usize| grid.fault(message).in_column(table.header(column)).to_string();
        rows.warnings.extend(columns.iter().map(warning));
    }
    columns
}

/// Beside `70%`, a weight of `20` would count as 2000%.
fn require_weights_alike(grid: &Grid, rows: &Rows<'_>, sheets: &[Sheet]) -> Result<(), InputError> {
    let Some(row) = rows.parameter("weight") else { return Ok(()) };
    let is_per_cent = |sheet: &Sheet| grid.table.cell(row, sheet.index).ends_with('%');
    match sheets.iter().find(|sheet| !is_per_cent(sheet) && sheet.criterion.weight != 0.0) {
        Some(plain) if sheets.iter().any(is_per_cent) => {
            Err(grid.table.column_at(plain.index).unexpected(row, "a percentage, as other weights are"))
        }
        _ => Ok(()),
    }
}

fn note_assumptions(grid: &Grid, rows: &mut Rows<'_>) {
    let mut assume = |row: &str, meaning: &str| {
        if rows.parameter(row).is_none() {
            rows.warnings.push(grid.fault(format_args!("no row is named {row:?}, so {meaning}")).to_string());
        }
    };
    assume("direction", "more is taken to be better on every criterion");
    assume("weight", "the criteria weigh the same");
    if grid.columns.iter().all(|&column| grid.table.header(column).replace(',', ".").parse::<f64>().is_ok()) {
        rows.warnings.push(
            grid.fault("the first row holds numbers, but was read as the criteria's names").to_string(),
        );
    }
    if let (Some(row), None) = (rows.parameter("sigma"), rows.parameter("function")) {
        rows.warn(
            grid,
            row,
            "this row was read as the sigma of Gaussian functions, and not as an alternative".into(),
        );
    }
}

/// Whether a cell is, or tries to be, a number.
fn is_figure(cell: &str) -> bool {
    cell.trim_start_matches(|letter: char| !letter.is_alphanumeric())
        .starts_with(|letter: char| letter.is_ascii_digit())
}

enum Role {
    Criterion(Box<Sheet>),
    Examples,
    Ignored,
    /// Text that nothing marks as a criterion.
    Notes,
}

/// What was read from one criterion's column.
struct Sheet {
    index: usize,
    criterion: Criterion,
    levels: Vec<f64>,
    /// The numbers in the parameter rows, by row.
    numbers: HashMap<usize, f64>,
}

struct Cells<'a> {
    grid: &'a Grid,
    rows: &'a Rows<'a>,
    index: usize,
}

impl<'a> Cells<'a> {
    fn column(&self) -> Column<'a> {
        self.grid.table.column_at(self.index)
    }

    /// The row of a parameter and its cell, if that is filled.
    fn text(&self, parameter: &str) -> Option<(usize, &'a str)> {
        let row = self.rows.parameter(parameter)?;
        Some((row, self.grid.table.cell(row, self.index))).filter(|(_, cell)| !cell.is_empty())
    }

    fn fault(&self, parameter: &str, message: impl std::fmt::Display) -> InputError {
        let mut values = self.rows.with_prefix(parameter).map(|(_, row)| row);
        let filled = values.find(|&row| !self.grid.table.cell(row, self.index).is_empty());
        self.column().error(
            self.rows.parameter(parameter).or(filled).unwrap_or(0),
            format_args!("{parameter}: {message}"),
        )
    }

    fn role(&self) -> Result<Role, InputError> {
        let mut criterion = Criterion::maximise(self.grid.table.header(self.index));
        let read = |criterion: Criterion| Ok(Role::Criterion(Box::new(self.criterion(criterion)?)));
        let Some(row) = self.rows.parameter("direction") else { return read(criterion) };
        let cell = self.grid.table.cell(row, self.index);
        match folded(cell).as_str() {
            "ignore" => Ok(Role::Ignored),
            "example" | "examples" => Ok(Role::Examples),
            _ if direction(cell).is_none()
                && !self.column().texts().any(|cell| cell.contains('<') || is_figure(cell)) =>
            {
                Ok(Role::Notes)
            }
            _ => {
                criterion.sense = direction(cell)
                    .ok_or_else(|| self.column().unexpected(row, "min, max, ignore or examples"))?;
                read(criterion)
            }
        }
    }

    fn examples(&self) -> Result<Vec<(usize, u32)>, InputError> {
        let ranks = self.column().only_rows(&self.rows.alternatives).optional_numbers()?;
        let example = |(at, rank): (usize, f64)| match rank as u32 {
            whole if f64::from(whole) == rank => Ok((at, whole)),
            _ => Err(self.column().unexpected(self.rows.alternatives[at], "a whole rank, or nothing")),
        };
        ranks.into_iter().enumerate().filter_map(|(at, rank)| Some((at, rank?))).map(example).collect()
    }

    fn criterion(&self, mut criterion: Criterion) -> Result<Sheet, InputError> {
        if let Some((_, labels)) = self.text("scale") {
            criterion.scale = labels.split('<').map(|label| label.trim().to_owned()).collect();
            if criterion.scale.len() < 2 {
                return Err(self.fault("scale", "expected labels from the lowest, as in poor < fair < good"));
            }
            let lower_case: Vec<String> = criterion.scale.iter().map(|label| label.to_lowercase()).collect();
            distinct("label", lower_case.iter().map(String::as_str))
                .map_err(|invalid| self.fault("scale", invalid))?;
        }
        let (levels, numbers) = self.numbers(&criterion)?;
        let number = |parameter: &str| numbers.get(&self.rows.parameter(parameter)?).copied();
        if let Some(row) = self.rows.parameter("weight") {
            criterion.weight = number("weight").ok_or_else(|| self.column().unexpected(row, "a weight"))?;
        }
        criterion.function = self.function()?;
        criterion.indifference = number("indifference").unwrap_or(0.0);
        criterion.veto = number("veto");
        // Tables for PROMETHEE often hold 0 where a function has no use for a parameter.
        let needs_no_p =
            matches!(criterion.function, Some(Function::Usual | Function::UShape | Function::Gaussian));
        criterion.preference = number("preference").filter(|&p| p != 0.0 || !needs_no_p);
        criterion.sigma =
            number("sigma").filter(|&sigma| sigma != 0.0 || criterion.function == Some(Function::Gaussian));
        if let Some(count) = number("breakpoints") {
            if count.fract() != 0.0 || count < 0.0 {
                return Err(self.fault("breakpoints", format_args!("expected a whole number, found {count}")));
            }
            criterion.breakpoints = count as usize;
        }
        for (worth, row) in self.rows.with_prefix("value") {
            let worth = worth.replace(',', ".").parse().ok().filter(|worth| (0.0..=100.0).contains(worth));
            let side = self.grid.table.column_at(self.grid.side);
            let worth: f64 =
                worth.ok_or_else(|| side.unexpected(row, "a value from 0 to 100, as in \"value: 50\""))?;
            criterion.value_points.extend(numbers.get(&row).map(|&level| (level, worth / 100.0)));
        }
        criterion.check().map_err(|(parameter, reason)| self.fault(parameter, reason))?;
        Ok(Sheet { index: self.index, criterion, levels, numbers })
    }

    /// The alternatives' levels, and the filled cells of the other rows.
    fn numbers(&self, criterion: &Criterion) -> Result<(Vec<f64>, HashMap<usize, f64>), InputError> {
        let rows = self.rows;
        let prefixed = |prefixes: [&'static str; 2]| {
            prefixes.into_iter().flat_map(|prefix| rows.with_prefix(prefix)).map(|(_, row)| row)
        };
        let parameters = |names: &'static [&str]| names.iter().filter_map(|name| rows.parameter(name));
        let levels: Vec<usize> =
            rows.alternatives.iter().copied().chain(prefixed(["value", "profile"])).collect();
        let amounts = parameters(&["indifference", "preference", "veto", "sigma", "breakpoints"]);
        let shares: Vec<usize> = parameters(&["weight"]).chain(prefixed(["least", "most"])).collect();
        // The whole column decides its decimal mark, so the parameters are read with the levels.
        let all: Vec<usize> = levels.iter().copied().chain(amounts).chain(shares.iter().copied()).collect();
        let mut cells = if criterion.scale.is_empty() {
            self.column().only_rows(&levels).refuse_dates()?;
            // A weight may be a percentage where the levels are not, or the other way round.
            let is_per_cent = |&row: &usize| self.grid.table.cell(row, self.index).ends_with('%');
            let has_per_cent = all.iter().rev().take(shares.len() + 1).chain(&levels[..1]).any(is_per_cent);
            let (together, apart) = all.split_at(all.len() - if has_per_cent { shares.len() } else { 0 });
            let mut cells = self
                .column()
                .only_rows(together)
                .optional_numbers()
                .map_err(|error| self.with_hint(error))?;
            for row in apart {
                cells.extend(self.column().only_rows(std::slice::from_ref(row)).optional_numbers()?);
            }
            cells
        } else {
            let steps: HashMap<String, f64> = criterion
                .scale
                .iter()
                .zip(1u32..)
                .map(|(label, step)| (label.to_lowercase(), f64::from(step)))
                .collect();
            let expected = format!("one of {}", criterion.scale.join(", "));
            let mut cells = self
                .column()
                .only_rows(&levels)
                .parse_optional(&expected, |cell| steps.get(&cell.to_lowercase()).copied())?;
            cells.extend(self.column().only_rows(&all[levels.len()..]).optional_numbers()?);
            cells
        };
        let others = all[rows.alternatives.len()..].iter().zip(cells.split_off(rows.alternatives.len()));
        let numbers = others.filter_map(|(&row, cell)| Some((row, cell?))).collect();
        let level = |(cell, &row): (Option<f64>, &usize)| {
            let level = cell.ok_or_else(|| self.column().unexpected(row, "a value"))?;
            criterion.check_level(level).map(|()| level).map_err(|reason| self.column().error(row, reason))
        };
        Ok((cells.into_iter().zip(&rows.alternatives).map(level).collect::<Result<_, _>>()?, numbers))
    }

    /// Adds the likely cause when a cell is not a number.
    fn with_hint(&self, error: InputError) -> InputError {
        let cells = || self.column().only_rows(&self.rows.alternatives).texts();
        let hint = if self.rows.parameter("direction").is_none()
            && cells().any(|cell| sense(&folded(cell)).is_some())
        {
            "the row of min and max must be named direction"
        } else if cells().any(|cell| cell.split_once('/').is_some_and(|(top, _)| is_figure(top))) {
            "pairwise comparisons need the same names along the top and down the side"
        } else if !cells().any(is_figure) {
            "list the labels in a row named scale, as in poor < fair < good, or set the direction to ignore"
        } else {
            return error;
        };
        error.because([hint])
    }

    fn function(&self) -> Result<Option<Function>, InputError> {
        let Some((row, name)) = self.text("function") else { return Ok(None) };
        Ok(Some(match folded(name).trim_start_matches("type") {
            "usual" | "1" | "i" => Function::Usual,
            "ushape" | "quasi" | "2" | "ii" => Function::UShape,
            "vshape" | "3" | "iii" => Function::VShape,
            "level" | "4" | "iv" => Function::Level,
            "linear" | "5" | "v" => Function::Linear,
            "gaussian" | "gauss" | "6" | "vi" => Function::Gaussian,
            _ => {
                return Err(self
                    .column()
                    .unexpected(row, "usual, u-shape, v-shape, level, linear or gaussian"));
            }
        }))
    }
}

fn profiles(
    grid: &Grid,
    rows: &Rows<'_>,
    sheets: &[Sheet],
    problem: &Problem,
) -> Result<Vec<Profile>, InputError> {
    let (mut profiles, mut lines) = (Vec::new(), Vec::new());
    for (name, row) in rows.with_prefix("profile") {
        let level = |sheet: &Sheet| {
            sheet
                .numbers
                .get(&row)
                .copied()
                .ok_or_else(|| grid.table.column_at(sheet.index).unexpected(row, "a value"))
        };
        profiles.push(Profile::new(name, sheets.iter().map(level).collect::<Result<Vec<_>, _>>()?));
        lines.push(row);
    }
    match problem.misplaced(&profiles) {
        Some((profile, criterion, reason)) => Err(grid
            .table
            .column_at(sheets[criterion].index)
            .error(lines[profile], format_args!("the level {reason}"))),
        None => Ok(profiles),
    }
}

/// An empty cell, or a missing row, sets no limit.
fn actors(grid: &Grid, rows: &Rows<'_>, sheets: &[Sheet]) -> Result<Vec<Actor>, InputError> {
    let [floors, ceilings] =
        ["least", "most"].map(|prefix| rows.with_prefix(prefix).collect::<HashMap<_, _>>());
    let only_ceilings = rows.with_prefix("most").filter(|(name, _)| !floors.contains_key(name));
    let actor = |(name, _): (&str, usize)| {
        let interval = |sheet: &Sheet| {
            let limit = |row: Option<&usize>, least: f64, absent: f64| match row
                .and_then(|row| sheet.numbers.get_key_value(row))
            {
                Some((_, &share)) if (least..=1.0).contains(&share) => Ok(share),
                Some((&row, _)) => Err(grid
                    .table
                    .column_at(sheet.index)
                    .unexpected(row, &format!("a share of the weight from {least} to 1"))),
                None => Ok(absent),
            };
            let least = limit(floors.get(name), 0.0, 0.0)?;
            Ok(least..=limit(ceilings.get(name), least, 1.0)?)
        };
        Ok(Actor::new(name, sheets.iter().map(interval).collect::<Result<Vec<_>, InputError>>()?))
    };
    rows.with_prefix("least").chain(only_ceilings).map(actor).collect()
}
