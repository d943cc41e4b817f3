//! An answer's tables, by name.

use report::Table;

/// The tables of an answer. Each is named as its CSV file is, without the ending.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Tables(Vec<(&'static str, Table)>);

impl Tables {
    /// The table with this name, if the answer has one.
    pub fn get(&self, name: &str) -> Option<&Table> {
        self.iter().find(|&(known, _)| known == name).map(|(_, table)| table)
    }

    /// Each table with its name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &Table)> {
        self.0.iter().map(|(name, table)| (*name, table))
    }

    pub(crate) fn add(&mut self, name: &'static str, table: Table) -> &mut Self {
        self.0.push((name, table));
        self
    }

    /// A table that the job always makes.
    pub(crate) fn own(&self, name: &str) -> &Table {
        self.get(name).expect("a job draws only the tables that it has made")
    }
}
