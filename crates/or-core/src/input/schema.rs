//! The columns that a reader wants, and which headings stand for them.

use std::collections::HashMap;

use super::options::Mapping;

/// The columns of one kind of table, with the other names that people give them.
///
/// A column is found under the heading that the user [maps](super::Options::column) to it, else
/// under its own name, else under a synonym. A heading may end in a unit in brackets.
///
/// ```
/// use or_core::input::{Schema, Source, Table};
///
/// const PARCELS: Schema = Schema::new(&["parcel", "mass"]).synonyms(&[("mass", &["weight"])]);
/// let table = Table::read_as(Source::from_text("p.csv", "Parcel,Weight (kg),Colour\nA,4,red\n"), &PARCELS)?;
/// assert_eq!(table.column("mass")?.unit(), Some("kg"));
/// assert!(table.warnings()[0].contains("\"Colour\" is not used"));
/// # Ok::<(), or_core::input::InputError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Schema<'a> {
    pub(super) required: &'a [&'a str],
    optional: &'a [&'a str],
    synonyms: &'a [(&'a str, &'a [&'a str])],
    pub(super) telling: &'a [&'a str],
    index: Option<&'a str>,
    /// Whether the reader may ask for columns that are not listed.
    pub(super) is_open: bool,
}

impl<'a> Schema<'a> {
    /// From the columns that must be there. Where either of two will do, write `start|start_min`.
    pub const fn new(required: &'a [&'a str]) -> Self {
        Self { required, optional: &[], synonyms: &[], telling: &[], index: None, is_open: false }
    }

    /// Sets the columns that may be left out.
    #[must_use]
    pub const fn optional(self, optional: &'a [&'a str]) -> Self {
        Self { optional, ..self }
    }

    /// Sets, for some columns, the other headings that mean the same, the likeliest first.
    #[must_use]
    pub const fn synonyms(self, synonyms: &'a [(&'a str, &'a [&'a str])]) -> Self {
        Self { synonyms, ..self }
    }

    /// Sets the words which, in the heading of an unused column, suggest that the answer is wrong
    /// without it. Such words as `count` and `year` always do.
    #[must_use]
    pub const fn telling(self, telling: &'a [&'a str]) -> Self {
        Self { telling, ..self }
    }

    /// Lets a first column with no heading, such as a data frame's index, serve as `name`.
    #[must_use]
    pub const fn index(self, name: &'a str) -> Self {
        Self { index: Some(name), ..self }
    }

    /// Says that the table's other columns are data too, so that none is reported as unused.
    #[must_use]
    pub const fn open(self) -> Self {
        Self { is_open: true, ..self }
    }

    /// Each column's name, or its alternatives joined by `|`.
    pub(super) fn entries(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.required.iter().chain(self.optional).copied()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.entries().flat_map(|entry| entry.split('|'))
    }

    pub(super) fn synonyms_of(&self, name: &str) -> &'a [&'a str] {
        self.synonyms.iter().find(|(known, _)| *known == name).map_or(&[], |(_, synonyms)| synonyms)
    }

    /// Finds the columns among `headings`. No heading serves two.
    pub(super) fn bind<'h>(&self, headings: impl Iterator<Item = &'h str>, mappings: &[Mapping]) -> Binding {
        let headings = Headings::new(headings);
        let mut binding = Binding::default();
        for mapping in mappings {
            let own_name = self.names().find(|name| same_name(name, &mapping.name));
            if let Some(name) = own_name.or(self.is_open.then_some(&mapping.name)) {
                let exact = headings.written.iter().position(|heading| *heading == mapping.heading.trim());
                binding.take(name, exact.or_else(|| headings.find(&mapping.heading, &binding)), How::Mapped);
            }
        }

        // Every column claims its own name before any looks under a synonym.
        for entry in self.entries() {
            for name in entry.split('|') {
                if !binding.has(entry) {
                    binding.take(name, headings.find(name, &binding), How::Named);
                }
            }
        }
        for entry in self.entries() {
            for name in entry.split('|') {
                if !binding.has(entry) {
                    let found =
                        self.synonyms_of(name).iter().find_map(|other| headings.find(other, &binding));
                    binding.take(name, found, How::Inferred);
                }
            }
        }
        let has_index = headings.written.first().is_some_and(|first| is_unnamed(first));
        if let Some(name) = self.index.filter(|_| has_index && !binding.columns.is_empty()) {
            binding.take(name, Some(0), How::Inferred);
        }
        binding
    }
}

/// Why a heading stands for a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum How {
    Mapped,
    Named,
    Inferred,
}

/// The columns that were found, each with its index.
#[derive(Debug, Clone, Default)]
pub(super) struct Binding {
    columns: Vec<(String, usize, How)>,
}

impl Binding {
    fn take(&mut self, name: &str, index: Option<usize>, how: How) {
        if let Some(index) = index.filter(|&index| self.get(name).is_none() && !self.uses(index)) {
            self.columns.push((name.to_owned(), index, how));
        }
    }

    pub fn get(&self, name: &str) -> Option<(usize, How)> {
        self.columns.iter().find(|(known, ..)| same_name(known, name)).map(|&(_, index, how)| (index, how))
    }

    /// Whether any of the alternatives of `entry` was found.
    pub fn has(&self, entry: &str) -> bool {
        entry.split('|').any(|name| self.get(name).is_some())
    }

    pub fn uses(&self, index: usize) -> bool {
        self.columns.iter().any(|&(_, used, _)| used == index)
    }

    /// How many of the required columns were found.
    pub fn found(&self, schema: &Schema<'_>) -> usize {
        schema.required.iter().filter(|entry| self.has(entry)).count()
    }

    /// How many of them were found without a guess.
    pub fn named(&self, schema: &Schema<'_>) -> usize {
        let is_named = |name: &str| self.get(name).is_some_and(|(_, how)| how != How::Inferred);
        schema.required.iter().filter(|entry| entry.split('|').any(is_named)).count()
    }
}

/// A row of headings, indexed by their letters, with their units and without.
struct Headings<'h> {
    written: Vec<&'h str>,
    whole: HashMap<String, Vec<usize>>,
    bare: HashMap<String, Vec<usize>>,
}

impl<'h> Headings<'h> {
    fn new(headings: impl Iterator<Item = &'h str>) -> Self {
        let mut indexed = Self { written: headings.collect(), whole: HashMap::new(), bare: HashMap::new() };
        for (index, heading) in indexed.written.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
            indexed.whole.entry(letters(heading)).or_default().push(index);
            if let Some((stem, _)) = split_unit(heading) {
                indexed.bare.entry(letters(stem)).or_default().push(index);
            }
        }
        indexed
    }

    /// The best free heading for `name`: the same but for case and spaces, then but for
    /// punctuation, then but for a unit.
    fn find(&self, name: &str, binding: &Binding) -> Option<usize> {
        let key = letters(name);
        let candidates = [&self.whole, &self.bare].into_iter().filter_map(|map| map.get(&key)).flatten();
        let free = candidates.copied().filter(|&index| !binding.uses(index));
        free.min_by_key(|&index| !same_name(self.written[index], name))
    }
}

/// Whether two column names are the same but for case, and spaces, hyphens or underscores.
pub(super) fn same_name(a: &str, b: &str) -> bool {
    fn significant(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|&c| !(c.is_whitespace() || c == '_' || c == '-')).flat_map(char::to_lowercase)
    }
    significant(a).eq(significant(b))
}

/// A heading in lower case, without spaces or punctuation. `%` and `#` stay, since they change the meaning.
pub(crate) fn letters(heading: &str) -> String {
    let kept = heading.chars().filter(|&letter| letter.is_alphanumeric() || letter == '%' || letter == '#');
    kept.flat_map(char::to_lowercase).collect()
}

/// The words of a heading in lower case. `OrderQty` and `order_qty` both have two.
pub(crate) fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for letter in heading.chars() {
        if follows_small_letter && !letter.is_lowercase() {
            spaced.push(' ');
        }
        follows_small_letter = letter.is_lowercase();
        spaced.extend(if letter.is_alphanumeric() { letter } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// `Weight (EUR)` or `time [h]` as its stem and its unit.
pub(crate) fn split_unit(heading: &str) -> Option<(&str, &str)> {
    let (stem, unit) = heading.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Some((stem.trim(), unit.trim())).filter(|(stem, _)| !stem.is_empty())
}

/// Whether a heading is empty, or is what pandas or R writes for an empty one.
pub(crate) fn is_unnamed(heading: &str) -> bool {
    heading.is_empty() || heading.starts_with("Unnamed: ") || heading == "...1"
}
