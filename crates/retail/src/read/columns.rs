//! The groups of columns that the tables of sales, plans and stock share.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use or_core::input::{Column, InputError, Table};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::family::{CASE_SIZES, PRICES, UNITS};
use crate::{Offer, Stock};

/// Reads the table's columns, and keeps what it had to assume.
pub(super) struct Columns<'a> {
    pub table: &'a Table,
    pub warnings: Vec<String>,
}

/// Each row's store, family and brand. A table need not name the first two.
pub(super) struct Names<'a> {
    pub stores: Option<Vec<Cow<'a, str>>>,
    pub families: Option<Vec<Cow<'a, str>>>,
    pub brands: Vec<Cow<'a, str>>,
}

impl Names<'_> {
    pub fn store_and_family(&self, row: usize) -> (Option<&str>, Option<&str>) {
        (self.stores.as_ref().map(|names| &*names[row]), self.families.as_ref().map(|names| &*names[row]))
    }

    pub fn brand(&self, row: usize) -> &str {
        &self.brands[row]
    }
}

/// One spelling for names that look the same: accents composed, and words apart by one plain space.
fn canonical(name: &str) -> Cow<'_, str> {
    let is_spaced_plainly = !name.contains("  ") && !name.contains(|c: char| c.is_whitespace() && c != ' ');
    if is_spaced_plainly && (name.is_ascii() || is_nfc(name)) {
        return Cow::Borrowed(name);
    }
    Cow::Owned(name.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect())
}

/// A column that the table may lack, and whose cells may be empty.
pub(super) struct Sparse<T>(Vec<Option<T>>);

impl<T: Copy> Sparse<T> {
    pub fn get(&self, row: usize) -> Option<T> {
        self.0.get(row).copied().flatten()
    }
}

pub(super) struct Offers {
    pub prices: Sparse<f64>,
    costs: Sparse<f64>,
    promoted: Option<Sparse<bool>>,
}

impl Offers {
    /// The row's offer at `price`. Where there is a column of flags, an empty cell means no.
    pub fn at(&self, row: usize, price: f64) -> Offer {
        let promoted = self.promoted.as_ref().map(|flags| flags.get(row).unwrap_or(false));
        Offer { price, promoted, unit_cost: self.costs.get(row) }
    }
}

pub(super) struct Stocks {
    pub on_hand: Sparse<f64>,
    on_order: Sparse<f64>,
    pub case_sizes: Sparse<f64>,
}

impl Stocks {
    /// The row's stock, in cases of `case_size` unless it names its own.
    pub fn at(&self, row: usize, case_size: f64) -> Stock {
        let stock =
            Stock::new(self.on_hand.get(row).unwrap_or(0.0)).on_order(self.on_order.get(row).unwrap_or(0.0));
        stock.case_size(self.case_sizes.get(row).unwrap_or(case_size))
    }
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table) -> Result<Self, InputError> {
        table.require_rows()?;
        let mut warnings = table.warnings().to_vec();
        for name in ["store", "family", "brand"] {
            warnings.extend(
                table.optional_column(name)?.and_then(|column| table.case_warning(&[column.index()])),
            );
        }
        for [name, other] in [["unit_cost", "price"], ["on_hand", "units"], ["on_order", "on_hand"]] {
            if let Some((column, other)) = table.optional_column(name)?.zip(table.optional_column(other)?) {
                column.require_unit_of(&other)?;
            }
        }
        Ok(Self { table, warnings })
    }

    pub fn names(&self) -> Result<Names<'a>, InputError> {
        let names = |column: Column<'a>| Ok(column.labels()?.into_iter().map(canonical).collect());
        Ok(Names {
            stores: self.table.optional_column("store")?.map(names).transpose()?,
            families: self.table.optional_column("family")?.map(names).transpose()?,
            brands: names(self.table.column("brand")?)?,
        })
    }

    pub fn offers(&self) -> Result<Offers, InputError> {
        // Till exports write 0 where they have no price or cost.
        let amounts = |name: &str| self.numbers(name, PRICES, |amount| (amount != 0.0).then_some(amount));
        Ok(Offers {
            prices: amounts("price")?,
            costs: amounts("unit_cost")?,
            promoted: self.flags("promoted")?,
        })
    }

    pub fn stocks(&mut self) -> Result<Stocks, InputError> {
        Ok(Stocks {
            on_hand: self.quantities("on_hand")?,
            on_order: self.numbers("on_order", UNITS, Some)?,
            case_sizes: self.numbers("case_size", CASE_SIZES, Some)?,
        })
    }

    /// Units. Returns and miscounts make some negative; those are 0, with a warning.
    pub fn quantities(&mut self, name: &str) -> Result<Sparse<f64>, InputError> {
        let mut values = self.numbers(name, -UNITS.end()..=*UNITS.end(), Some)?;
        let mut negative = Vec::new();
        for (row, value) in
            values.0.iter_mut().enumerate().filter(|(_, value)| value.is_some_and(|v| v < 0.0))
        {
            *value = Some(0.0);
            negative.push(row);
        }
        self.warn(&negative, &format!("negative {name} taken as 0"));
        Ok(values)
    }

    pub fn flags(&self, name: &str) -> Result<Option<Sparse<bool>>, InputError> {
        self.table.optional_column(name)?.map(|column| column.optional_flags().map(Sparse)).transpose()
    }

    /// One warning for all the `rows` that share a finding.
    pub fn warn(&mut self, rows: &[usize], finding: &str) {
        let Some(&first) = rows.iter().min() else { return };
        let others = if rows.len() > 1 { format!(" and {} more", rows.len() - 1) } else { String::new() };
        self.warnings.push(format!(
            "{}, line {}{others}: {finding}",
            self.table.name(),
            self.table.line(first)
        ));
    }

    fn numbers(
        &self,
        name: &str,
        range: RangeInclusive<f64>,
        meant: impl Fn(f64) -> Option<f64>,
    ) -> Result<Sparse<f64>, InputError> {
        let Some(column) = self.table.optional_column(name)? else { return Ok(Sparse(Vec::new())) };
        let mut values = column.optional_numbers()?;
        values.iter_mut().for_each(|value| *value = value.and_then(&meant));
        match values.iter().position(|value| value.is_some_and(|value| !range.contains(&value))) {
            Some(row) => {
                Err(column.unexpected(row, &format!("a number from {} to {}", range.start(), range.end())))
            }
            None => Ok(Sparse(values)),
        }
    }
}
