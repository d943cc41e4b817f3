//! What the retail jobs do alike for many families: their warnings and their tables.

use or_core::Invalid;
use report::{Cell, Table, fixed};
use retail::Family;

use crate::error::{Error, Result};
use crate::solving::Run;

/// A page draws the charts of this many families; the tables have them all.
pub const MOST_DRAWN: usize = 12;

/// The warnings of the readers and of every family. A large file can have thousands.
#[derive(Debug)]
pub struct Warnings(pub Vec<String>);

impl Warnings {
    const MOST_SHOWN: usize = 20;

    pub fn about(&mut self, family: &Family, warnings: &[String]) {
        let place = if family.store().is_empty() && family.name().is_empty() {
            String::new()
        } else {
            format!("{family}: ")
        };
        self.0.extend(warnings.iter().map(|warning| format!("{place}{warning}")));
    }

    /// Keeps the results, each with the index of its family. One that failed is a warning, unless all did.
    pub fn sift<T>(&mut self, results: Vec<Result<T, Invalid>>) -> Result<Vec<(usize, T)>> {
        if let (Some(Err(fault)), true) = (results.first(), results.iter().all(Result::is_err)) {
            return Err(Error::Invalid(fault.clone()));
        }
        let mut kept = Vec::new();
        for (family, result) in results.into_iter().enumerate() {
            match result {
                Ok(result) => kept.push((family, result)),
                Err(fault) => self.0.push(format!("{fault}; it is left out")),
            }
        }
        Ok(kept)
    }

    pub fn add_to(&self, run: &mut Run) {
        let more = self.0.len().saturating_sub(Self::MOST_SHOWN);
        run.warn(self.0.iter().take(Self::MOST_SHOWN));
        run.warn((more > 0).then(|| format!("and {more} more; --out DIR writes them all to warnings.csv")));
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new(["warning"]);
        for warning in &self.0 {
            table.row([Cell::text(warning)]);
        }
        table
    }
}

/// A table that starts with the columns `store` and `family`, as far as the input has them.
pub struct FamilyTable {
    pub table: Table,
    is_named: [bool; 2],
}

impl FamilyTable {
    pub fn new(sample: &Family, columns: &[&str]) -> Self {
        let is_named = [!sample.store().is_empty(), !sample.name().is_empty()];
        let names = ["store", "family"].into_iter().zip(is_named).filter_map(|(name, is)| is.then_some(name));
        let table = Table::new(names.chain(columns.iter().copied()));
        let table = table.headed("wape", "WAPE").headed("fp", "FP").headed("by_rule", "Policy by the rule");
        Self { table, is_named }
    }

    pub fn row(&mut self, family: &Family, cells: impl IntoIterator<Item = Cell>) {
        let names = [family.store(), family.name()].into_iter().zip(self.is_named);
        self.table.row(names.filter(|name| name.1).map(|name| Cell::text(name.0)).chain(cells));
    }
}

pub fn percent(fraction: Option<f64>) -> String {
    fraction.map_or_else(|| "none".to_owned(), |fraction| format!("{}%", fixed(100.0 * fraction, 1)))
}

pub fn fraction_cell(fraction: Option<f64>) -> Cell {
    fraction.map(|fraction| Cell::fixed(fraction, 3)).unwrap_or_default()
}
