//! `optimo retail`.

mod backtest;
mod flags;
mod order;
mod simulate;
mod starter;

use std::process::ExitCode;

use anyhow::{Result, bail};
use report::{Cell, Files, Table, fixed};
use retail::{Family, Invalid};

use crate::answer::Answer;
use crate::example::Starter;

pub const STARTERS: &[Starter] = &[
    Starter { names: &["retail-order", "retail"], usage: "retail order FILE", content: starter::sales },
    Starter {
        names: &["retail-backtest"],
        usage: "retail backtest FILE --weeks 13",
        content: starter::sales,
    },
    Starter { names: &["retail-simulate"], usage: "retail simulate FILE", content: starter::sales },
];

/// A page draws the charts of this many families; the tables have them all.
const MOST_DRAWN: usize = 12;

/// Forecast a store's sales, order stock, and compare ways of ordering
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Backtest(backtest::Args),
    Order(Box<order::Args>),
    Simulate(Box<simulate::Args>),
}

impl Command {
    pub fn run(&self) -> Result<ExitCode> {
        match self {
            Self::Backtest(args) => args.run(),
            Self::Order(args) => args.run(),
            Self::Simulate(args) => args.run(),
        }
    }
}

/// The warnings of the readers and of every family. A large file can have thousands.
struct Warnings(Vec<String>);

impl Warnings {
    const MOST_SHOWN: usize = 20;

    fn about(&mut self, family: &Family, warnings: &[String]) {
        let place = if family.store().is_empty() && family.name().is_empty() {
            String::new()
        } else {
            format!("{family}: ")
        };
        self.0.extend(warnings.iter().map(|warning| format!("{place}{warning}")));
    }

    /// Keeps the families that have a result. One that has none is a warning, unless all are.
    fn sift<'a, T>(
        &mut self,
        families: &'a [Family],
        results: Vec<Result<T, Invalid>>,
    ) -> Result<Vec<(&'a Family, T)>> {
        if let (Some(Err(fault)), true) = (results.first(), results.iter().all(Result::is_err)) {
            bail!("{fault}");
        }
        let keep = |(family, result): (&'a Family, Result<T, Invalid>)| {
            Some((family, result.map_err(|fault| self.0.push(format!("{fault}; it is left out"))).ok()?))
        };
        Ok(families.iter().zip(results).filter_map(keep).collect())
    }

    fn add_to(&self, answer: &mut Answer) {
        let more = self.0.len().saturating_sub(Self::MOST_SHOWN);
        answer.warn(self.0.iter().take(Self::MOST_SHOWN));
        answer
            .warn((more > 0).then(|| format!("and {more} more; --out DIR writes them all to warnings.csv")));
    }

    fn write(&self, files: &mut Files) {
        let mut table = Table::new(["warning"]);
        self.0.iter().for_each(|warning| _ = table.row([Cell::text(warning)]));
        files.csv("warnings.csv", &table);
    }
}

/// A table that starts with the columns `store` and `family`, as far as the input has them.
struct FamilyTable {
    table: Table,
    is_named: [bool; 2],
}

impl FamilyTable {
    fn new(sample: &Family, columns: &[&str]) -> Self {
        let is_named = [!sample.store().is_empty(), !sample.name().is_empty()];
        let names = ["store", "family"].into_iter().zip(is_named).filter_map(|(name, is)| is.then_some(name));
        let table = Table::new(names.chain(columns.iter().copied()));
        let table = table.headed("wape", "WAPE").headed("fp", "FP").headed("by_rule", "Policy by the rule");
        Self { table, is_named }
    }

    fn row(&mut self, family: &Family, cells: impl IntoIterator<Item = Cell>) {
        let names = [family.store(), family.name()].into_iter().zip(self.is_named);
        self.table.row(names.filter(|name| name.1).map(|name| Cell::text(name.0)).chain(cells));
    }
}

fn percent(fraction: Option<f64>) -> String {
    fraction.map_or_else(|| "none".to_owned(), |fraction| format!("{}%", fixed(100.0 * fraction, 1)))
}

fn fraction_cell(fraction: Option<f64>) -> Cell {
    fraction.map(|fraction| Cell::fixed(fraction, 3)).unwrap_or_default()
}
