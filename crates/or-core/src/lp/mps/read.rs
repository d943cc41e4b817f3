//! Reading MPS.

use std::collections::HashMap;

use super::Layout;
use super::fields::{number, split};
use crate::Sense;
use crate::input::{InputError, Source, Text};
use crate::lp::notes::{Fault, Notes};
use crate::lp::{Bounds, INFINITE, Model, cplex};

/// Reads a model, and returns the warnings too. The free layout is tried first, and then the
/// fixed one, in which names may hold spaces.
pub fn read(source: Source<'_>) -> Result<(Model, Vec<String>), InputError> {
    let text = source.text()?;
    let other_format =
        || cplex::recognises(&text.content).then_some("this is the LP format, and MPS is needed here");
    parse(&text).map_err(|error| error.because(other_format()))
}

pub(crate) fn parse(text: &Text) -> Result<(Model, Vec<String>), InputError> {
    let attempt = |layout: Layout| Reader::default().read(&text.content, layout);
    let result = attempt(Layout::Free)
        .or_else(|free| attempt(Layout::Fixed).map_err(|fixed| if fixed.0 > free.0 { fixed } else { free }));
    Notes::finish(result, text)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
enum Section {
    #[default]
    Name,
    ObjectiveSense,
    ObjectiveName,
    Rows,
    UserCuts,
    Columns,
    RightHandSides,
    Ranges,
    Bounds,
    /// One that is refused unless it is empty.
    Unsupported,
    End,
}

struct Row<'a> {
    name: &'a str,
    kind: u8,
    is_cut: bool,
    right_hand_side: Option<f64>,
    range: Option<f64>,
    /// The last column that had an entry in it.
    last_column: Option<usize>,
    line: usize,
}

struct Column<'a> {
    name: &'a str,
    entries: Vec<(usize, f64)>,
    is_integer: bool,
    lower: Option<f64>,
    upper: Option<f64>,
    line: usize,
}

#[derive(Default)]
struct Reader<'a> {
    section: Section,
    /// The word that opened the section.
    keyword: &'a str,
    line: usize,
    sense: Option<Sense>,
    /// The sense that a comment gives.
    remarked_sense: Option<Sense>,
    objective_name: Option<&'a str>,
    rows: Vec<Row<'a>>,
    columns: Vec<Column<'a>>,
    row_index: HashMap<&'a str, usize>,
    column_index: HashMap<&'a str, usize>,
    set_names: HashMap<Section, &'a str>,
    within_markers: bool,
    notes: Notes,
}

impl<'a> Reader<'a> {
    fn read(mut self, text: &'a str, layout: Layout) -> Result<(Model, Notes), Fault> {
        let mut fields = Vec::new();
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
            if let Some(comment) = line.strip_prefix('*') {
                self.remarked_sense = self.remarked_sense.or_else(|| remarked_sense(comment));
                continue;
            }
            self.line = number;
            let line = self.without_comment(line);
            let result = match self.header(line) {
                Some(result) => result,
                None if line.trim().is_empty() => Ok(()),
                None if self.section == Section::Unsupported => Err(format!(
                    "the section {} is not supported: only linear and integer programs are",
                    self.keyword
                )),
                None if split(line, layout, &mut fields) => self.data(&fields),
                None => Err("the fields are not in their fixed columns".to_owned()),
            };
            result.map_err(|message| (number, message))?;
            if self.section == Section::End {
                return self.build();
            }
        }
        Err((self.line.max(1), "the file ends without ENDATA, so it may have been cut short".to_owned()))
    }

    /// Cuts off a `$` comment. Names may start with that sign too, so it counts only where the
    /// line could end, and where no row or column has the name.
    fn without_comment(&self, line: &'a str) -> &'a str {
        let is_comment = |&(at, _): &(usize, &str)| {
            let (before, rest) = line.split_at(at);
            let word = rest.split_ascii_whitespace().next().unwrap_or_default();
            let fields = before.split_ascii_whitespace().count();
            let least = match self.section {
                _ if word == "$"
                    || !line.starts_with([' ', '\t']) && fields == 1 && self.section == Section::Name =>
                {
                    0
                }
                Section::Rows | Section::UserCuts | Section::RightHandSides | Section::Ranges => 2,
                _ => 3,
            };
            (before.is_empty() || before.ends_with([' ', '\t']))
                && fields >= least
                && !self.row_index.contains_key(word)
                && !self.column_index.contains_key(word)
        };
        line.match_indices('$').find(is_comment).map_or(line, |(at, _)| &line[..at])
    }

    /// Handles a line that starts a section; `None` for any other.
    fn header(&mut self, line: &'a str) -> Option<Result<(), String>> {
        if line.starts_with([' ', '\t']) {
            return None;
        }
        let mut words = line.split_ascii_whitespace();
        let (word, argument) = (words.next()?, words.next());
        let is_bare = argument.is_none();
        self.section = match word.to_ascii_uppercase().as_str() {
            "NAME" if self.rows.is_empty() => Section::Name,
            "OBJSENSE" | "OBJSENS" => Section::ObjectiveSense,
            "OBJNAME" => Section::ObjectiveName,
            "ROWS" | "LAZYCONS" if is_bare => Section::Rows,
            "USERCUTS" if is_bare => Section::UserCuts,
            "COLUMNS" if is_bare => Section::Columns,
            "RHS" if words.next().is_none() => Section::RightHandSides,
            "RANGES" if is_bare => Section::Ranges,
            "BOUNDS" if is_bare => Section::Bounds,
            "ENDATA" => Section::End,
            "QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX" | "CSECTION" | "SOS" | "SETS" | "INDICATORS"
            | "GENCONS" | "PWLOBJ" => Section::Unsupported,
            _ if is_bare && !matches!(self.section, Section::ObjectiveSense | Section::ObjectiveName) => {
                return Some(Err(format!("expected a section such as ROWS or COLUMNS, found {word:?}")));
            }
            _ => return None,
        };
        self.keyword = word;
        let inline =
            argument.filter(|_| matches!(self.section, Section::ObjectiveSense | Section::ObjectiveName));
        Some(inline.map_or(Ok(()), |argument| self.data(&[argument])))
    }

    fn data(&mut self, fields: &[&'a str]) -> Result<(), String> {
        match (self.section, fields) {
            (Section::ObjectiveSense, [word]) => {
                self.sense = Some(sense(word).ok_or_else(|| format!("expected MAX or MIN, found {word:?}"))?);
            }
            (Section::ObjectiveName, [name]) => self.objective_name = Some(name),
            (Section::Rows | Section::UserCuts, [kind, name]) => self.row(kind, name)?,
            (Section::Columns, [_, marker, kind]) if marker.eq_ignore_ascii_case("'MARKER'") => {
                self.within_markers = match kind.to_ascii_uppercase().as_str() {
                    "'INTORG'" => true,
                    "'INTEND'" => false,
                    _ => return Err(format!("expected 'INTORG' or 'INTEND', found {kind}")),
                };
            }
            (Section::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                self.column(name, pairs)?
            }
            (Section::RightHandSides | Section::Ranges, _) if (2..=5).contains(&fields.len()) => {
                self.row_values(fields)?
            }
            (Section::Bounds, [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => {
                self.bound(kind, rest)?
            }
            (section, _) => {
                let expected = match section {
                    Section::Rows | Section::UserCuts => "a row's type and name",
                    Section::Columns => "a column's name and one or two pairs of row and value",
                    Section::RightHandSides | Section::Ranges => {
                        "a set's name and one or two pairs of row and value"
                    }
                    Section::Bounds => "a bound's type, set, column and value",
                    _ => "a section such as ROWS",
                };
                return Err(format!(
                    "expected {expected}, found {:?}",
                    fields[..fields.len().min(8)].join(" ")
                ));
            }
        }
        Ok(())
    }

    fn row(&mut self, kind: &str, name: &'a str) -> Result<(), String> {
        let [kind @ (b'N' | b'E' | b'G' | b'L')] = *kind.to_ascii_uppercase().as_bytes() else {
            return Err(format!("expected the row type N, E, G or L, found {kind:?}"));
        };
        if let Some(first) = self.row_index.insert(name, self.rows.len()) {
            return Err(format!("row {name:?} is already on line {}", self.rows[first].line));
        }
        self.rows.push(Row {
            name,
            kind,
            is_cut: self.section == Section::UserCuts,
            right_hand_side: None,
            range: None,
            last_column: None,
            line: self.line,
        });
        Ok(())
    }

    fn pair(&self, pair: &[&str]) -> Result<(usize, f64), String> {
        let row = self.row_index.get(pair[0]).ok_or_else(|| format!("row {:?} is not in ROWS", pair[0]))?;
        Ok((*row, value(pair[1])?))
    }

    fn add_column(&mut self, name: &'a str, is_integer: bool) -> usize {
        let (entries, line) = (Vec::new(), self.line);
        self.column_index.insert(name, self.columns.len());
        self.columns.push(Column { name, entries, is_integer, lower: None, upper: None, line });
        self.columns.len() - 1
    }

    fn column(&mut self, name: &'a str, pairs: &[&str]) -> Result<(), String> {
        if self.columns.last().is_none_or(|last| last.name != name) {
            if let Some(&first) = self.column_index.get(name) {
                return Err(format!(
                    "column {name:?} began on line {}, and its lines must be together",
                    self.columns[first].line
                ));
            }
            self.add_column(name, self.within_markers);
        }
        let column = self.columns.len() - 1;
        for pair in pairs.chunks(2) {
            let (row, value) = self.pair(pair)?;
            if value.abs() >= INFINITE {
                return Err(format!("expected a coefficient smaller than 1e20, found {:?}", pair[1]));
            }
            if self.rows[row].last_column.replace(column) == Some(column) {
                self.notes.add(self.line, "a column names a row twice, and the values were added");
            }
            self.columns[column].entries.push((row, value));
        }
        Ok(())
    }

    /// Whether a line of the set `name` is to be used.
    fn is_first_set(&mut self, name: Option<&'a str>) -> bool {
        let is_first = name.is_none_or(|name| *self.set_names.entry(self.section).or_insert(name) == name);
        if !is_first {
            self.notes.add(
                self.line,
                "only the first set of RHS, RANGES or BOUNDS is used, and this line is of another",
            );
        }
        is_first
    }

    fn row_values(&mut self, fields: &[&'a str]) -> Result<(), String> {
        let (set, pairs) = fields.split_at(fields.len() % 2);
        let pairs = pairs.chunks(2).map(|pair| self.pair(pair)).collect::<Result<Vec<_>, _>>()?;
        if !self.is_first_set(set.first().copied()) {
            return Ok(());
        }
        for (row, value) in pairs {
            let row = &mut self.rows[row];
            let slot =
                if self.section == Section::Ranges { &mut row.range } else { &mut row.right_hand_side };
            if slot.replace(value).is_some_and(|before| before != value) {
                return Err(format!("row {:?} already has another value in this section", row.name));
            }
        }
        Ok(())
    }

    fn bound(&mut self, kind: &str, rest: &[&'a str]) -> Result<(), String> {
        let kind = kind.to_ascii_uppercase();
        let needs_value = !matches!(kind.as_str(), "FR" | "MI" | "PL" | "BV");
        let (set, name, text) = match *rest {
            [set, name, text] => (Some(set), name, text),
            [set, name]
                if !needs_value && (self.column_index.contains_key(name) || number(name).is_none()) =>
            {
                (Some(set), name, "")
            }
            [name, text] => (None, name, text),
            _ => (None, rest[0], ""),
        };
        let value = if needs_value { value(text)? } else { 0.0 };
        let (lower, upper) = match kind.as_str() {
            "LO" | "LI" => (Some(value), None),
            "UP" | "UI" => (None, Some(value)),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            "MI" => (Some(f64::NEG_INFINITY), None),
            "PL" => (None, Some(f64::INFINITY)),
            "BV" => (Some(0.0), Some(1.0)),
            "SC" | "SI" => return Err("semi-continuous columns are not supported".to_owned()),
            _ => return Err(format!("expected a bound type such as UP, LO or FX, found {kind:?}")),
        };
        if self.is_first_set(set) {
            let index = self.column_index.get(name).copied().unwrap_or_else(|| {
                self.notes
                    .add(self.line, "a column is in BOUNDS but not in COLUMNS, so it has no coefficients");
                self.add_column(name, false)
            });
            let column = &mut self.columns[index];
            (column.lower, column.upper, column.line) =
                (lower.or(column.lower), upper.or(column.upper), self.line);
            column.is_integer |= matches!(kind.as_str(), "LI" | "UI" | "BV");
        }
        Ok(())
    }

    fn build(mut self) -> Result<(Model, Notes), Fault> {
        let mut model = Model::new(self.sense.or(self.remarked_sense).unwrap_or_default());
        let objective = self
            .rows
            .iter()
            .position(|row| row.kind == b'N' && self.objective_name.is_none_or(|name| name == row.name));
        if let (None, Some(name)) = (objective, self.objective_name) {
            return Err((self.line, format!("OBJNAME names {name:?}, which is not an N row")));
        }
        let mut handles = Vec::new();
        for (index, row) in std::mem::take(&mut self.rows).into_iter().enumerate() {
            let fault =
                |invalid: crate::Invalid| (row.line, format!("row {:?}: {}", row.name, invalid.reason()));
            handles.push(
                row.bounds().map(|bounds| model.add_constraint([], bounds)).transpose().map_err(fault)?,
            );
            match handles[index] {
                Some(handle) => model.set_constraint_name(handle, row.name),
                None if Some(index) == objective => {
                    model.set_offset(0.0 - row.right_hand_side.unwrap_or(0.0)).map_err(fault)?
                }
                None if row.is_cut => self.notes.add(row.line, "a user cut was left out"),
                None => self.notes.add(row.line, "an N row that is not the objective was dropped"),
            }
        }
        for column in std::mem::take(&mut self.columns) {
            let cost = column
                .entries
                .iter()
                .filter(|entry| Some(entry.0) == objective)
                .fold(0.0, |cost, entry| cost + entry.1);
            let terms = column.entries.iter().filter_map(|&(row, value)| Some((handles[row]?, value)));
            let added = model.add_column(cost, self.column_bounds(&column), terms);
            let variable = added.map_err(|invalid| {
                (column.line, format!("column {:?}: {}", column.name, invalid.reason()))
            })?;
            model.set_name(variable, column.name);
            model.set_integer(variable, column.is_integer);
        }
        Ok((model, self.notes))
    }

    fn column_bounds(&mut self, column: &Column<'_>) -> Bounds {
        match (column.lower, column.upper) {
            (None, None) if column.is_integer => {
                self.notes.add(column.line, "an integer column has no bound, so it is 0 or 1");
                Bounds { lower: 0.0, upper: 1.0 }
            }
            (None, Some(upper)) if upper < 0.0 => {
                self.notes.add(
                    column.line,
                    "an upper bound is negative and no lower bound is given, so there is none",
                );
                Bounds { lower: f64::NEG_INFINITY, upper }
            }
            (lower, upper) => Bounds { lower: lower.unwrap_or(0.0), upper: upper.unwrap_or(f64::INFINITY) },
        }
    }
}

impl Row<'_> {
    /// `None` for an `N` row or a cut.
    fn bounds(&self) -> Option<Bounds> {
        let side = self.right_hand_side.unwrap_or(0.0);
        let (below, above) = match (self.kind, self.range) {
            _ if self.kind == b'N' || self.is_cut => return None,
            (b'G', range) => (0.0, range.map_or(f64::INFINITY, f64::abs)),
            (b'L', range) => (range.map_or(f64::INFINITY, f64::abs), 0.0),
            (_, range) => (-range.unwrap_or(0.0).min(0.0), range.unwrap_or(0.0).max(0.0)),
        };
        let reach = |distance: f64| if distance.abs() < INFINITE { side + distance } else { distance };
        Some(Bounds { lower: reach(-below), upper: reach(above) })
    }
}

fn sense(word: &str) -> Option<Sense> {
    match word.to_ascii_uppercase().as_str() {
        "MAX" | "MAXIMIZE" | "MAXIMISE" => Some(Sense::Maximise),
        "MIN" | "MINIMIZE" | "MINIMISE" => Some(Sense::Minimise),
        _ => None,
    }
}

/// PuLP writes the sense only as the comment `*SENSE:Maximize`.
fn remarked_sense(comment: &str) -> Option<Sense> {
    let (key, word) = comment.split_once(':')?;
    key.trim().eq_ignore_ascii_case("sense").then(|| sense(word.trim()))?
}

fn value(field: &str) -> Result<f64, String> {
    number(field).ok_or_else(|| format!("expected a number, found {field:?}"))
}
