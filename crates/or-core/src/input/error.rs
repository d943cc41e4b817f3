//! Errors that name the place in a file.

use std::fmt;

/// A fault in an input file, with as much of file, line and column as is known.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct InputError {
    file: String,
    line: Option<usize>,
    column: Option<String>,
    message: String,
}

impl InputError {
    /// A fault in `file` as a whole.
    pub fn new(file: impl Into<String>, message: impl fmt::Display) -> Self {
        Self { file: file.into(), line: None, column: None, message: message.to_string() }
    }

    /// A value in `file` that is not what its place needs.
    pub fn unexpected(file: impl Into<String>, expected: &str, found: &str) -> Self {
        let found = if found.is_empty() { "nothing".to_owned() } else { quoted(found) };
        Self::new(file, format_args!("expected {expected}, found {found}"))
    }

    /// Adds the line, counted from 1.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    /// Adds the column's name or number.
    #[must_use]
    pub fn in_column(mut self, column: impl Into<String>) -> Self {
        self.column = Some(column.into());
        self
    }

    /// Adds a likely cause, or advice, after the message.
    #[must_use]
    pub fn because(mut self, cause: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        for cause in cause {
            let joint = if self.message.ends_with('?') { " " } else { "; " };
            self.message = format!("{}{joint}{cause}", self.message);
        }
        self
    }

    /// The file's name.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The column's name or number.
    pub fn column(&self) -> Option<&str> {
        self.column.as_deref()
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        if let Some(column) = &self.column {
            write!(f, ", column {column}")?;
        }
        write!(f, ": {}", self.message)
    }
}

/// A user's value as it appears in a message: in quotes, shortened, control characters escaped.
pub(super) fn quoted(value: &str) -> String {
    const SHOWN: usize = 60;
    match value.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{:?}...", &value[..end]),
        None => format!("{value:?}"),
    }
}

/// The known name that `word` is most likely a misspelling of, if any is close.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const CLOSE: f64 = 0.75;
    const SHORT: usize = 4;
    let head = |text: &str| -> String { text.chars().take(64).flat_map(char::to_lowercase).collect() };
    let word = head(word);
    // A short word with another initial is another word: "pay" is no slip for "day".
    let could_be = |name: &str| word.len() > SHORT || name.chars().next() == word.chars().next();
    let likeness = |name: &str| {
        let likeness = strsim::jaro_winkler(&word, name);
        (could_be(name) && (likeness >= CLOSE || strsim::osa_distance(&word, name) == 1)).then_some(likeness)
    };
    known
        .into_iter()
        .filter_map(|name| Some((likeness(&head(name))?, name)))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
