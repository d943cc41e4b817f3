//! Reading the LP format.

use std::collections::{HashMap, HashSet};
use std::iter::Peekable;

use super::Section;
use super::tokens::{Kind, Relation, Token, tokens};
use crate::Invalid;
use crate::input::{InputError, Source, Text};
use crate::lp::notes::{Fault, Notes};
use crate::lp::{Bounds, Model, Variable};

/// Reads a model, and returns the warnings too.
pub fn read(source: Source<'_>) -> Result<(Model, Vec<String>), InputError> {
    parse(&source.text()?)
}

/// Whether `content` starts as an LP file does, or as one of another dialect that is no MPS.
pub(crate) fn recognises(content: &str) -> bool {
    let first = content.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default();
    first.starts_with('\\')
        || is_lp_solve(content)
        || tokens(first).next().is_some_and(|token| matches!(token.kind, Kind::Section(_)))
}

fn is_lp_solve(content: &str) -> bool {
    let start: String = content.trim_start().chars().take("maximize:".len()).collect();
    let openings = ["/*", "//", "max:", "min:", "maximize:", "minimize:", "maximise:", "minimise:"];
    openings.iter().any(|opening| start.to_lowercase().starts_with(opening))
}

pub(crate) fn parse(text: &Text) -> Result<(Model, Vec<String>), InputError> {
    if is_lp_solve(&text.content) {
        let message = "this looks like lp_solve's LP format; only CPLEX's is read, which opens with Minimize or \
                       Maximize and no colon. lp_solve converts a model with -S3 -parse -wfmps FILE";
        return Err(InputError::new(&text.name, message));
    }
    let reader = Reader {
        tokens: tokens(&text.content).peekable(),
        line: 1,
        model: Model::default(),
        variables: HashMap::new(),
        declared: Vec::new(),
        labels: Vec::new(),
        notes: Notes::default(),
    };
    Notes::finish(reader.read(), text)
}

/// What the sections after the constraints say of a variable.
#[derive(Clone, Copy, Default)]
struct Declared {
    lower: Option<f64>,
    upper: Option<f64>,
    is_binary: bool,
    line: usize,
}

/// A sum of terms and constants.
#[derive(Default)]
struct Sum {
    terms: Vec<(Variable, f64)>,
    constant: f64,
}

struct Reader<'a, I: Iterator<Item = Token<'a>>> {
    tokens: Peekable<I>,
    /// The line of the last token taken.
    line: usize,
    model: Model,
    variables: HashMap<&'a str, Variable>,
    declared: Vec<Declared>,
    /// The label of each constraint, if it has one, and its line.
    labels: Vec<(Option<&'a str>, usize)>,
    notes: Notes,
}

impl<'a, I: Iterator<Item = Token<'a>>> Reader<'a, I> {
    fn read(mut self) -> Result<(Model, Notes), Fault> {
        let Some(Kind::Section(Section::Objective(sense))) = self.peek() else {
            return Err(self.unexpected("Minimize or Maximize"));
        };
        self.take();
        self.model.set_sense(sense);
        self.objective()?;

        let mut section = None;
        loop {
            match (self.peek(), section) {
                (None, _) => {
                    return Err((
                        self.line,
                        "the file ends without End, so it may have been cut short".into(),
                    ));
                }
                (Some(Kind::Section(Section::End)), _) => break,
                (Some(Kind::Section(next)), _) => {
                    self.take();
                    section = Some(next);
                }
                (_, Some(Section::Constraints)) => self.constraint(true)?,
                (_, Some(Section::UserCuts)) => self.constraint(false)?,
                (_, Some(Section::Bounds)) => self.bound()?,
                (_, Some(kind @ (Section::Generals | Section::Binaries))) => {
                    self.integer(kind == Section::Binaries)?
                }
                (_, Some(Section::Unsupported(what))) => return Err(unsupported(self.line, what)),
                _ => return Err(self.unexpected("+, - or Subject To")),
            }
        }
        self.take();
        if let Some(token) = self.tokens.peek() {
            self.notes.add(token.line, "what follows End was not read");
        }
        self.settle_bounds()?;
        self.name_constraints();
        Ok((self.model, self.notes))
    }

    fn peek(&mut self) -> Option<Kind> {
        self.tokens.peek().map(|token| token.kind)
    }

    fn take(&mut self) -> Option<Token<'a>> {
        self.tokens.next().inspect(|token| self.line = token.line)
    }

    fn take_if(&mut self, kind: Kind) -> Option<Token<'a>> {
        if self.peek() == Some(kind) { self.take() } else { None }
    }

    /// Whether the next token is on the line of the last.
    fn continues_line(&mut self) -> bool {
        self.tokens.peek().is_some_and(|token| token.line == self.line)
    }

    fn unexpected(&mut self, expected: &str) -> Fault {
        const SHOWN: usize = 60;
        match self.tokens.peek() {
            Some(&Token { kind: Kind::Unsupported(what), line, .. }) => unsupported(line, what),
            Some(&Token { kind: Kind::Times, line, .. }) => unsupported(line, "quadratic terms"),
            Some(token) => (
                token.line,
                format!(
                    "expected {expected}, found {:?}",
                    token.text.chars().take(SHOWN).collect::<String>()
                ),
            ),
            None => {
                (self.line, format!("expected {expected}, but the file ends, so it may have been cut short"))
            }
        }
    }

    fn fault(&self, invalid: &Invalid) -> Fault {
        (self.line, invalid.reason().to_owned())
    }

    fn variable(&mut self) -> Result<Variable, Fault> {
        let name = self.take_if(Kind::Name).ok_or_else(|| self.unexpected("a variable"))?.text;
        if let Some(&known) = self.variables.get(name) {
            return Ok(known);
        }
        let variable = self.model.add_variable(0.0, 0.0..).map_err(|invalid| self.fault(&invalid))?;
        self.model.set_name(variable, name);
        self.variables.insert(name, variable);
        self.declared.push(Declared::default());
        Ok(variable)
    }

    /// The product of any signs, and whether there was one.
    fn signs(&mut self) -> (f64, bool) {
        let (mut product, mut is_signed) = (1.0, false);
        while let Some(Kind::Sign(sign)) = self.peek() {
            self.take();
            (product, is_signed) = (product * sign, true);
        }
        (product, is_signed)
    }

    fn number(&mut self) -> Result<f64, Fault> {
        let (sign, _) = self.signs();
        let Some(Kind::Number(value)) = self.peek() else { return Err(self.unexpected("a number")) };
        self.take();
        Ok(sign * value)
    }

    fn relation(&mut self) -> Result<Relation, Fault> {
        let Some(Kind::Relation(relation)) = self.peek() else {
            return Err(self.unexpected("+, -, <=, >= or ="));
        };
        self.take();
        Ok(relation)
    }

    /// Every term after the first needs its sign, so `x y` is an error and not a sum.
    fn sum(&mut self) -> Result<Sum, Fault> {
        let (mut sum, mut is_first) = (Sum::default(), true);
        loop {
            let (sign, is_signed) = self.signs();
            match self.peek() {
                _ if !is_signed && !is_first => return Ok(sum),
                Some(Kind::Number(value)) => {
                    self.take();
                    if self.take_if(Kind::Times).is_some() || self.peek() == Some(Kind::Name) {
                        sum.terms.push((self.variable()?, sign * value));
                    } else {
                        sum.constant += sign * value;
                    }
                }
                Some(Kind::Name) => sum.terms.push((self.variable()?, sign)),
                _ if is_signed => return Err(self.unexpected("a number or a variable")),
                _ => return Ok(sum),
            }
            is_first = false;
        }
    }

    fn objective(&mut self) -> Result<(), Fault> {
        if self.tokens.peek().is_some_and(|token| token.text.eq_ignore_ascii_case("multi"))
            && self.continues_line()
        {
            return Err(unsupported(self.line, "several objectives"));
        }
        self.take_if(Kind::Label);
        let Sum { terms, constant } = self.sum()?;
        for (variable, cost) in terms {
            let cost = self.model.cost(variable) + cost;
            self.model.set_cost(variable, cost).map_err(|invalid| self.fault(&invalid))?;
        }
        self.model.set_offset(constant).map_err(|invalid| self.fault(&invalid))
    }

    fn constraint(&mut self, is_kept: bool) -> Result<(), Fault> {
        let label = self.take_if(Kind::Label).map(|token| token.text);
        let mut sum = self.sum()?;
        let (line, mut relation) = (self.line, self.relation()?);
        let mut limits = Vec::new();
        // A number alone on the left starts a range, or a constraint that is written backwards.
        if sum.terms.is_empty() {
            let (left, right) = (sum.constant, self.right_of_number()?);
            limits.push((relation.reversed(), left));
            sum = right;
            if matches!(self.peek(), Some(Kind::Relation(_))) {
                relation = self.relation()?;
                limits.push((relation, self.number()?));
            }
        } else {
            limits.push((relation, self.number()?));
        }
        // Another constraint may follow on the line, but only under its own label.
        if self.continues_line() && self.peek() != Some(Kind::Label) {
            let (line, message) = self.unexpected("the end of the line");
            return Err((line, format!("{message}; variables go on the left, and one number on the right")));
        }

        let mut declared = Declared::default();
        for (relation, limit) in limits {
            declared.limit(relation, limit - sum.constant);
        }
        let bounds = declared.lower.unwrap_or(f64::NEG_INFINITY)..=declared.upper.unwrap_or(f64::INFINITY);
        if is_kept {
            self.model.add_constraint(sum.terms, bounds).map_err(|invalid| self.fault(&invalid))?;
            self.labels.push((label, line));
        } else {
            self.notes.add(line, "a user cut was left out");
        }
        Ok(())
    }

    /// What follows `2 <=`. A lone number ends with its line, since the next may start with a sign.
    fn right_of_number(&mut self) -> Result<Sum, Fault> {
        let (sign, _) = self.signs();
        let mut first = Sum::default();
        if let Some(Kind::Number(value)) = self.peek() {
            self.take();
            if !self.continues_line() {
                return Ok(Sum { constant: sign * value, ..first });
            }
            if self.take_if(Kind::Times).is_some() || self.peek() == Some(Kind::Name) {
                first.terms.push((self.variable()?, sign * value));
            } else {
                first.constant = sign * value;
            }
        } else {
            first.terms.push((self.variable()?, sign));
        }
        let rest = if matches!(self.peek(), Some(Kind::Sign(_))) { self.sum()? } else { Sum::default() };
        Ok(Sum { terms: [first.terms, rest.terms].concat(), constant: first.constant + rest.constant })
    }

    fn bound(&mut self) -> Result<(), Fault> {
        let mut limits = Vec::new();
        if self.peek() != Some(Kind::Name) {
            let value = self.number()?;
            limits.push((self.relation()?.reversed(), value));
        }
        let variable = self.variable()?;
        if limits.is_empty()
            && self.tokens.peek().is_some_and(|token| token.text.eq_ignore_ascii_case("free"))
        {
            self.take();
            limits = vec![(Relation::AtLeast, f64::NEG_INFINITY), (Relation::AtMost, f64::INFINITY)];
        } else if limits.is_empty() || matches!(self.peek(), Some(Kind::Relation(_))) {
            limits.push((self.relation()?, self.number()?));
        }
        let declared = &mut self.declared[variable.index()];
        limits.into_iter().for_each(|(relation, value)| declared.limit(relation, value));
        declared.line = self.line;
        Ok(())
    }

    fn integer(&mut self, is_binary: bool) -> Result<(), Fault> {
        let known = self.declared.len();
        let variable = self.variable()?;
        if variable.index() == known {
            self.notes.add(self.line, "a variable that is declared an integer appears nowhere else");
        }
        self.model.set_integer(variable, true);
        self.declared[variable.index()].is_binary |= is_binary;
        Ok(())
    }

    fn settle_bounds(&mut self) -> Result<(), Fault> {
        for (variable, declared) in self.model.variables().zip(&self.declared) {
            let mut bounds = Bounds {
                lower: declared.lower.unwrap_or(0.0),
                upper: declared.upper.unwrap_or(f64::INFINITY),
            };
            if declared.is_binary {
                bounds = Bounds { lower: bounds.lower.max(0.0), upper: bounds.upper.min(1.0) };
            }
            if declared.lower.is_none() && bounds.upper < 0.0 {
                let note = "an upper bound is negative and the lower bound stays 0; write -inf <= before the variable to lift it";
                self.notes.add(declared.line, note);
            }
            let set = self.model.set_bounds(variable, bounds);
            set.map_err(|invalid| {
                (declared.line, format!("{} {}", self.model.name(variable), invalid.reason()))
            })?;
        }
        Ok(())
    }

    /// One without a label is `c` and its number, as in CPLEX. Results go by name, so none may repeat.
    fn name_constraints(&mut self) {
        let written: HashSet<&str> = self.labels.iter().filter_map(|(label, _)| *label).collect();
        let mut taken = HashSet::new();
        for (constraint, &(label, line)) in self.model.constraints().zip(&self.labels) {
            let number = constraint.index() + 1;
            let mut name = label.map_or_else(|| format!("c{number}"), str::to_owned);
            while taken.contains(&name) || (Some(&*name) != label && written.contains(&*name)) {
                name = format!("{name}_{number}");
            }
            if label.is_some_and(|label| label != name) {
                self.notes.add(line, "a constraint has the name of an earlier one, so its number was added");
            }
            self.model.set_constraint_name(constraint, &name);
            taken.insert(name);
        }
    }
}

impl Declared {
    fn limit(&mut self, relation: Relation, value: f64) {
        if relation != Relation::AtMost {
            self.lower = Some(value);
        }
        if relation != Relation::AtLeast {
            self.upper = Some(value);
        }
    }
}

impl Relation {
    fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

fn unsupported(line: usize, what: &str) -> Fault {
    (line, format!("{what} are not supported: only linear and integer programs are"))
}
