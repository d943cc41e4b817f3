//! A table's headings, and the column that each name stands for.

use super::error::quoted;
use super::options::Mapping;
use super::records::Record;
use super::schema::{Binding, How, letters, same_name, split_unit};
use super::{InputError, Options, Schema, nearest};

/// The names of a table's columns.
#[derive(Debug, Clone, Default)]
pub(super) struct Header {
    pub line: usize,
    pub names: Vec<String>,
    pub binding: Binding,
    /// The names that the schema lists, and so has already sought.
    sought: Vec<String>,
}

impl Header {
    pub fn new(line: usize, names: Vec<String>) -> Self {
        Self { line, names, ..Self::default() }
    }

    pub fn of(record: &Record) -> Self {
        Self::new(record.line, record.cells().map(str::to_owned).collect())
    }

    /// Finds the columns of `schema`, and refuses a header that lacks a required one.
    pub fn bind(&mut self, file: &str, schema: &Schema<'_>, options: &Options) -> Result<(), InputError> {
        self.binding = schema.bind(self.names.iter().map(String::as_str), &options.mappings);
        self.sought = schema.names().map(str::to_owned).collect();
        for mapping in &options.mappings {
            match self.binding.get(&mapping.name) {
                Some((index, How::Mapped)) if is_headed(&self.names[index], &mapping.heading) => {
                    mapping.mark_used();
                }
                _ if options.is_shared => {}
                _ => return Err(self.misfit(file, mapping, schema)),
            }
        }
        match schema.required.iter().find(|entry| !self.binding.has(entry)) {
            Some(entry) => Err(self.lacks(file, entry.split('|').next().unwrap_or(entry))),
            None => Ok(()),
        }
    }

    pub fn find(&self, file: &str, name: &str) -> Result<Option<usize>, InputError> {
        let is_free_twin = |&index: &usize| !self.binding.uses(index) && same_name(&self.names[index], name);
        let mut twins = (0..self.names.len()).filter(is_free_twin);
        let found = match self.binding.get(name) {
            Some((index, How::Mapped)) => return Ok(Some(index)),
            Some((index, _)) => Some(index),
            None if self.sought.iter().any(|sought| same_name(sought, name)) => return Ok(None),
            None => twins.next(),
        };
        match twins.next() {
            Some(_) => Err(self.error(file, format!("two columns are named {}", quoted(name)))),
            None => Ok(found),
        }
    }

    pub fn require(&self, file: &str, name: &str) -> Result<usize, InputError> {
        self.find(file, name)?.ok_or_else(|| self.lacks(file, name))
    }

    fn lacks(&self, file: &str, name: &str) -> InputError {
        let hint = self.hint(name);
        let has_free = (0..self.names.len()).any(|index| !self.binding.uses(index));
        let advice = has_free.then(|| format!("--column {}=HEADING says which it is", name.to_lowercase()));
        self.error(file, format!("no column is named {}; {hint}", quoted(name))).because(advice)
    }

    /// The likeliest free heading for `word`, or else the first few that are free.
    fn hint(&self, word: &str) -> String {
        const MOST_LISTED: usize = 12;
        let unused = (0..self.names.len()).filter(|&index| !self.binding.uses(index));
        let free: Vec<&str> =
            unused.map(|index| &*self.names[index]).filter(|name| !name.is_empty()).collect();
        let holds_word = free.iter().copied().find(|name| letters(name).contains(&letters(word)));
        let listed: Vec<String> = free.iter().take(MOST_LISTED).map(|name| quoted(name)).collect();
        match nearest(word, free.iter().copied()).or(holds_word) {
            Some(near) => format!("is {} meant?", quoted(near)),
            None if listed.is_empty() => "the row has no other heading".to_owned(),
            None => format!("the row has {}", listed.join(", ")),
        }
    }

    /// Why `mapping` could not be followed.
    fn misfit(&self, file: &str, Mapping { name, heading, .. }: &Mapping, schema: &Schema<'_>) -> InputError {
        let message = if !schema.is_open && !schema.names().any(|known| same_name(known, name)) {
            let known: Vec<&str> = schema.names().collect();
            format!("the table has no use for a column {}; it reads {}", quoted(name), known.join(", "))
        } else if self.names.iter().any(|written| is_headed(written, heading)) {
            format!("{} is mapped to {}, but one of the two is mapped twice", quoted(name), quoted(heading))
        } else {
            format!("no column is headed {}; {}", quoted(heading), self.hint(heading))
        };
        self.error(file, message)
    }

    fn error(&self, file: &str, message: String) -> InputError {
        InputError::new(file, message).at_line(self.line)
    }

    /// Refuses a row with more cells than there are names, since its cells have probably slipped.
    pub fn check_width(&self, file: &str, record: &Record) -> Result<(), InputError> {
        if record.len() <= self.names.len() || record.filled_len() <= self.names.len() {
            return Ok(());
        }
        let message = format!(
            "the row has {} cells and the header {}; put quotes round a cell that holds the separator",
            record.filled_len(),
            self.names.len()
        );
        Err(InputError::new(file, message).at_line(record.line))
    }
}

/// Whether the user's `heading` names the one that is `written`, with its unit or without.
fn is_headed(written: &str, heading: &str) -> bool {
    let stem = split_unit(written).map_or(written, |(stem, _)| stem);
    [written, stem].iter().any(|form| letters(form) == letters(heading))
}
