//! One value of a table, as people see it and as a CSV file holds it.

use std::borrow::Cow;

use crate::{fixed, significant};

/// How a cell should stand out on a page.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tone {
    /// As it should be.
    Good,
    /// Worth a look.
    Warning,
    /// Wrong.
    Bad,
}

/// One value of a [`Table`](crate::Table). The default is empty.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Cell {
    content: Content,
    pub(crate) tone: Option<Tone>,
}

/// Numbers are formatted only when asked for, since people see few of a million rows.
#[derive(Debug, Clone, PartialEq, Default)]
enum Content {
    #[default]
    Empty,
    Text(Box<str>),
    Exact(Box<str>),
    Number(f64),
    Fixed(f64, usize),
}

impl Cell {
    fn of(content: Content) -> Self {
        Self { content, tone: None }
    }

    /// Free text. In CSV, an apostrophe is put before text that a spreadsheet would run as a formula.
    pub fn text(text: impl Into<String>) -> Self {
        Self::of(Content::Text(text.into().into()))
    }

    /// Text that other programs match exactly, such as an identifier or a time. It is never altered.
    pub fn exact(text: impl ToString) -> Self {
        Self::of(Content::Exact(text.to_string().into()))
    }

    /// A number, shown to six digits and stored in full.
    pub fn number(value: f64) -> Self {
        Self::of(Content::Number(value))
    }

    /// A number, shown with `decimals` places and stored in full.
    pub fn fixed(value: f64, decimals: usize) -> Self {
        Self::of(Content::Fixed(value, decimals))
    }

    /// A count.
    pub fn count(value: usize) -> Self {
        Self::fixed(value as f64, 0)
    }

    /// Colours the cell on a page.
    #[must_use]
    pub fn tone(self, tone: Tone) -> Self {
        Self { tone: Some(tone), ..self }
    }

    /// The text that people see.
    pub fn shown(&self) -> Cow<'_, str> {
        match &self.content {
            Content::Empty => "".into(),
            Content::Text(text) | Content::Exact(text) => Cow::Borrowed(text),
            Content::Number(value) => significant(*value, 6).into(),
            Content::Fixed(value, decimals) => fixed(*value, *decimals).into(),
        }
    }

    /// The text in a CSV file.
    pub(crate) fn stored(&self) -> Cow<'_, str> {
        match &self.content {
            Content::Text(text) if is_formula(text) => format!("'{text}").into(),
            // Adding 0 turns -0 into 0.
            Content::Number(value) | Content::Fixed(value, _) => (value + 0.0).to_string().into(),
            _ => self.shown(),
        }
    }

    pub(crate) fn is_number(&self) -> bool {
        matches!(self.content, Content::Number(_) | Content::Fixed(..))
    }
}

fn is_formula(text: &str) -> bool {
    text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map(Into::into).unwrap_or_default()
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::number(value)
    }
}
