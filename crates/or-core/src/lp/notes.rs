//! The warnings of a model's file. A fault that a generator makes, it makes on thousands of lines.

use std::collections::BTreeMap;

use super::Model;
use crate::input::{InputError, Text};

/// A line, and what is wrong on it.
pub(super) type Fault = (usize, String);

/// Each kind of warning with its first line and its count.
#[derive(Default)]
pub(super) struct Notes(BTreeMap<&'static str, (usize, usize)>);

impl Notes {
    pub fn add(&mut self, line: usize, message: &'static str) {
        self.0.entry(message).or_insert((line, 0)).1 += 1;
    }

    /// Puts the name of `text` to what was read from it.
    pub fn finish(
        read: Result<(Model, Self), Fault>,
        text: &Text,
    ) -> Result<(Model, Vec<String>), InputError> {
        let (model, notes) =
            read.map_err(|(line, message)| InputError::new(&text.name, message).at_line(line))?;
        let warnings = notes.0.into_iter().map(|(message, (line, count))| {
            let more = if count > 1 { format!(" (and {} more like it)", count - 1) } else { String::new() };
            format!("{}, line {line}: {message}{more}", text.name)
        });
        Ok((model, text.warnings.iter().cloned().chain(warnings).collect()))
    }
}
