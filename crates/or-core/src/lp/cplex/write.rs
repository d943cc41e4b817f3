//! Writing the LP format.

use std::borrow::Cow;
use std::collections::HashSet;

use super::{KEYWORDS, NAME_SIGNS};
use crate::Sense;
use crate::lp::{Bounds, Model};

/// Lines are broken before this many bytes. Some readers allow no more than 255.
const LINE_LENGTH: usize = 100;

/// The model as the text of an LP file, with every digit of every number.
///
/// The format allows fewer names than MPS does. In one that it would misread, the signs at fault
/// become `_`, and a number is added where two would be the same; the warnings say so. Readers do not
/// agree on ranged constraints, so each becomes two, the second with `_upper` after its name.
pub fn write(model: &Model) -> (String, Vec<String>) {
    let mut renamed = Vec::new();
    let columns = legal_names(model.variables().map(|variable| model.name(variable)).collect(), &mut renamed);
    let mut rows = vec![Vec::new(); model.constraints().len()];
    for (constraint, variable, value) in model.coefficients() {
        rows[constraint.index()].push((variable.index(), value));
    }
    let sides = sides(model);
    let wanted = sides.iter().map(|side| side.name.clone()).chain(["objective".into()]);
    let labels = legal_names(wanted.collect(), &mut renamed);

    let mut out = Lines::default();
    out.line(if model.sense() == Sense::Maximise { "Maximize" } else { "Minimize" });
    out.word(&format!("{}:", labels[sides.len()]));
    // Every variable is named here, so that a reader numbers them as the model does.
    model.variables().for_each(|variable| out.term(model.cost(variable), &columns[variable.index()]));
    if model.offset() != 0.0 {
        out.term(model.offset(), "");
    }
    out.line("Subject To");
    for (side, label) in sides.iter().zip(&labels) {
        out.start(&format!("{label}:"));
        rows[side.row].sort_by_key(|&(column, _)| column);
        rows[side.row].iter().for_each(|&(column, value)| out.term(value, &columns[column]));
        if rows[side.row].is_empty() {
            out.term(0.0, columns.first().map_or("", String::as_str));
        }
        out.word(&format!("{} {}", side.relation, number(side.limit)));
    }
    out.line("Bounds");
    for (variable, name) in model.variables().zip(&columns) {
        match model.bounds(variable) {
            Bounds { lower: 0.0, upper: f64::INFINITY } => {}
            Bounds { lower: f64::NEG_INFINITY, upper: f64::INFINITY } => out.start(&format!("{name} free")),
            Bounds { lower, upper } if lower == upper => out.start(&format!("{name} = {}", number(lower))),
            Bounds { lower, upper } => {
                out.start(&format!("{} <= {name} <= {}", number(lower), number(upper)))
            }
        }
    }
    let integers: Vec<_> = model.variables().filter(|&variable| model.is_integer(variable)).collect();
    if !integers.is_empty() {
        out.line("Generals");
        integers.iter().for_each(|variable| out.word(&columns[variable.index()]));
    }
    out.line("End");

    let warning = renamed.first().map(|(old, new)| {
        format!(
            "{} name(s) do not suit the LP format and were changed, such as {old:?} to {new:?}",
            renamed.len()
        )
    });
    (out.text, Vec::from_iter(warning))
}

/// One constraint of the file.
struct Side<'a> {
    row: usize,
    name: Cow<'a, str>,
    relation: &'static str,
    limit: f64,
}

fn sides(model: &Model) -> Vec<Side<'_>> {
    /// How CPLEX writes the limit of a constraint that has none.
    const NO_LIMIT: f64 = 1e30;
    let mut sides = Vec::new();
    for constraint in model.constraints() {
        let (row, name) = (constraint.index(), model.constraint_name(constraint));
        match model.constraint_bounds(constraint) {
            Bounds { lower, upper } if lower == upper => {
                sides.push(Side { row, name, relation: "=", limit: lower })
            }
            Bounds { lower: f64::NEG_INFINITY, upper } => {
                sides.push(Side { row, name, relation: "<=", limit: upper.min(NO_LIMIT) });
            }
            Bounds { lower, upper } => {
                let second = Side { row, name: format!("{name}_upper").into(), relation: "<=", limit: upper };
                sides.push(Side { row, name, relation: ">=", limit: lower });
                sides.extend(upper.is_finite().then_some(second));
            }
        }
    }
    sides
}

/// Distinct names that every reader takes for names. Those that change are added to `renamed`.
fn legal_names(wanted: Vec<Cow<'_, str>>, renamed: &mut Vec<(String, String)>) -> Vec<String> {
    let written: HashSet<&str> = wanted.iter().map(|name| &**name).collect();
    let mut taken = HashSet::new();
    let mut names = Vec::with_capacity(wanted.len());
    for (number, own) in (1..).zip(&wanted) {
        let mut name = legal(own);
        while taken.contains(&name) || (name != *own && written.contains(&*name)) {
            name = format!("{name}_{number}");
        }
        if name != *own {
            renamed.push((own.to_string(), name.clone()));
        }
        taken.insert(name.clone());
        names.push(name);
    }
    names
}

fn legal(name: &str) -> String {
    const LONGEST: usize = 200;
    let sign = |letter: char| match letter {
        '[' => '(',
        ']' => ')',
        '/' => '_',
        _ if letter.is_alphanumeric() || NAME_SIGNS.contains(letter) => letter,
        _ => '_',
    };
    let name: String = name.chars().take(LONGEST).map(sign).collect();
    let lower = name.to_lowercase();
    let is_keyword =
        KEYWORDS.iter().flat_map(|(words, _)| *words).any(|word| word.split(' ').next() == Some(&lower));
    // Some readers take any word that starts so for a number.
    let is_number = lower.starts_with(|first: char| first.is_ascii_digit() || first == '.' || first == ';')
        || ["inf", "nan"].iter().any(|start| lower.starts_with(start));
    if is_keyword || is_number || lower == "free" { format!("_{name}") } else { name }
}

/// The shortest text that reads back as `value`.
fn number(value: f64) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "+inf" } else { "-inf" }.to_owned();
    }
    std::cmp::min_by_key(value.to_string(), format!("{value:e}"), |text| text.len().max("-1000000".len()))
}

#[derive(Default)]
struct Lines {
    text: String,
    /// The bytes of the line that is being written.
    length: usize,
}

impl Lines {
    /// A section's keyword, on a line of its own.
    fn line(&mut self, keyword: &str) {
        self.end_line();
        self.text.push_str(keyword);
        self.text.push('\n');
    }

    fn start(&mut self, word: &str) {
        self.end_line();
        self.word(word);
    }

    fn word(&mut self, word: &str) {
        if self.length + word.len() >= LINE_LENGTH {
            self.end_line();
        }
        self.text.push(' ');
        self.text.push_str(word);
        self.length += 1 + word.len();
    }

    fn term(&mut self, value: f64, name: &str) {
        let sign = if value < 0.0 { '-' } else { '+' };
        match value.abs() {
            1.0 if !name.is_empty() => self.word(&format!("{sign} {name}")),
            size => self.word(format!("{sign} {} {name}", number(size)).trim_end()),
        }
    }

    fn end_line(&mut self) {
        if std::mem::take(&mut self.length) > 0 {
            self.text.push('\n');
        }
    }
}
