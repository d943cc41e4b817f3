//! A multi-objective linear program, from a table or from MPS.

use std::collections::HashSet;

use or_core::Invalid;
use or_core::input::{InputError, Schema, Source, Table};
use or_core::lp::{Model, Variable, mps};

use super::{folded, sense};
use crate::stem::{Objective, Program};

impl Program {
    /// Reads a table with the columns `name`, `kind` and `limit`, and one for each variable. Returns
    /// the warnings too.
    ///
    /// A row of kind `min` or `max` is an objective, and one of kind `<=`, `>=` or `=` is a
    /// constraint; an empty coefficient is 0. A row of kind `lower` or `upper` bounds the variables,
    /// which are otherwise at least 0.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        const SCHEMA: Schema = Schema::new(&["name", "kind", "limit"])
            .synonyms(&[("kind", &["type", "sense"]), ("limit", &["rhs", "bound"])])
            .open();
        let table = Table::read_as(source, &SCHEMA)?;
        let (names, kinds, limit) =
            (table.column("name")?.unique_labels()?, table.column("kind")?, table.column("limit")?);
        let limits = limit.optional_numbers()?;
        let (mut model, mut columns, mut seen) = (Model::default(), Vec::new(), HashSet::new());
        let whole = |invalid: Invalid| InputError::new(table.name(), invalid);
        let fixed = [table.column("name")?.index(), kinds.index(), limit.index()];
        let is_aside = |&index: &usize| {
            (index == 0 && table.is_index(0))
                || (table.is_notes(index) && table.column_at(index).optional_numbers().is_err())
        };
        let (unused, variables): (Vec<usize>, Vec<usize>) =
            (0..table.width()).filter(|index| !fixed.contains(index)).partition(is_aside);
        for index in variables {
            let (name, cells) = (table.header(index), table.column_at(index).optional_numbers()?);
            if name.is_empty() && cells.iter().all(Option::is_none) {
                continue;
            } else if name.is_empty() || !seen.insert(name) {
                let error = InputError::unexpected(table.name(), "a name that no other column has", name);
                return Err(error.in_column((index + 1).to_string()));
            }
            let variable = model.add_variable(0.0, 0.0..).map_err(whole)?;
            model.set_name(variable, name);
            columns.push((variable, cells));
        }
        let mut objectives = Vec::new();
        for (row, kind) in kinds.texts().map(folded).enumerate() {
            let terms: Vec<(Variable, f64)> =
                columns.iter().filter_map(|(variable, cells)| Some((*variable, cells[row]?))).collect();
            let bounds = match (kind.as_str(), limits[row]) {
                ("<=" | "≤" | "atmost", limit) => Some(limit.map(|limit| f64::NEG_INFINITY..=limit)),
                (">=" | "≥" | "atleast", limit) => Some(limit.map(|limit| limit..=f64::INFINITY)),
                ("=" | "==" | "equal", limit) => Some(limit.map(|limit| limit..=limit)),
                _ => None,
            };
            let added = match (bounds, sense(&kind), kind.as_str()) {
                (Some(Some(bounds)), ..) => {
                    model.add_constraint(terms, bounds).map(|at| model.set_constraint_name(at, names[row]))
                }
                (Some(None), ..) => return Err(limit.unexpected(row, "the constraint's limit")),
                (_, Some(_), _) | (.., "lower" | "upper") if limits[row].is_some() => {
                    return Err(limit.unexpected(row, "nothing, since the row is not a constraint"));
                }
                (_, Some(sense), _) => {
                    objectives.push(Objective::new(names[row], sense, terms));
                    Ok(())
                }
                (.., "lower") => terms
                    .iter()
                    .try_for_each(|&(at, lower)| model.set_bounds(at, lower..=model.bounds(at).upper)),
                (.., "upper") => terms
                    .iter()
                    .try_for_each(|&(at, upper)| model.set_bounds(at, model.bounds(at).lower..=upper)),
                _ => return Err(kinds.unexpected(row, "min, max, <=, >=, =, lower or upper")),
            };
            added.map_err(|invalid| table.error(row, invalid.reason()))?;
        }
        let warnings = table.warnings().iter().cloned().chain(table.unused_warning(&unused)).collect();
        Ok((Self::new(model, objectives).map_err(whole)?, warnings))
    }

    /// Reads MPS in which every `N` row is an objective, all in the file's one sense. Returns the
    /// warnings too.
    pub fn read_mps(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let text = source.text()?;
        let (content, names) = with_one_free_row(&text.content);
        let (mut model, warnings) = mps::read(Source::from_text(&text.name, &content))?;
        let whole = |invalid: Invalid| InputError::new(&text.name, invalid);
        let mut objectives = Vec::new();
        for (at, name) in names.into_iter().enumerate() {
            let mut objective = Objective::new(name, model.sense(), []);
            if at == 0 {
                objective.terms =
                    model.variables().map(|variable| (variable, model.cost(variable))).collect();
                objective.offset = model.offset();
            } else {
                let row = model.constraints().find(|&row| model.constraint_name(row) == name);
                let row = row.ok_or_else(|| whole(Invalid::new(name, "cannot be read as an objective")))?;
                objective.terms =
                    model.coefficients().filter(|term| term.0 == row).map(|term| (term.1, term.2)).collect();
                objective.offset = -model.constraint_bounds(row).lower;
                model.set_constraint_bounds(row, ..).map_err(whole)?;
            }
            objectives.push(objective);
        }
        Ok((Self::new(model, objectives).map_err(whole)?, [text.warnings.clone(), warnings].concat()))
    }
}

/// The file with each `N` row after the first turned into an `E` row, which the MPS reader keeps,
/// and the names of all `N` rows.
fn with_one_free_row(content: &str) -> (String, Vec<&str>) {
    let (mut rewritten, mut names, mut is_in_rows) =
        (String::with_capacity(content.len()), Vec::new(), false);
    for line in content.lines() {
        let (first, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let is_any = |words: &[&str]| words.iter().any(|word| first.eq_ignore_ascii_case(word));
        is_in_rows = (is_in_rows && !is_any(&["COLUMNS"])) || (is_any(&["ROWS"]) && rest.is_empty());
        let is_free = is_in_rows && is_any(&["N"]);
        if is_free && !names.is_empty() {
            rewritten.push_str(&line.replacen(first, "E", 1));
        } else {
            rewritten.push_str(line);
        }
        rewritten.push('\n');
        names.extend(is_free.then(|| rest.trim()));
    }
    (rewritten, names)
}
