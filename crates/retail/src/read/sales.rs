//! The table of sales, which may hold plans and stock too.

use or_core::input::{InputError, Table};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Columns, Names, Offers, Sparse, Stocks};
use super::{Calendar, Till, repeated};
use crate::family::MAX_BRAND_WEEKS;
use crate::{Family, Sale, Stock};

struct Sheet<'a> {
    table: &'a Table,
    names: Names<'a>,
    weeks: Vec<i64>,
    units: Sparse<f64>,
    offers: Offers,
    stockouts: Option<Sparse<bool>>,
    stocks: Stocks,
}

/// The rows that could not be used as they stand.
#[derive(Default)]
struct Skipped {
    unsold: Vec<usize>,
    unknown: Vec<usize>,
    stale_stock: Vec<usize>,
}

pub(super) fn read(table: &Table) -> Result<(Till, Vec<String>), InputError> {
    let mut columns = Columns::new(table)?;
    let (calendar, weeks) = Calendar::read(&mut columns, None)?;
    let (names, offers) = rayon::join(|| columns.names(), || columns.offers());
    let (names, units, offers) = (names?, columns.quantities("units")?, offers?);
    let (stockouts, stocks) = (columns.flags("stockout")?, columns.stocks()?);
    let sheet = Sheet { table, names, weeks, units, offers, stockouts, stocks };

    let groups = sheet.groups();
    if groups.iter().map(|brands| sheet.brand_weeks(brands)).sum::<usize>() > MAX_BRAND_WEEKS {
        return Err(InputError::new(table.name(), format!("weeks times brands exceed {MAX_BRAND_WEEKS}")));
    }
    let (mut families, mut skipped) = (Vec::new(), Skipped::default());
    let read = |brands: &Vec<Vec<usize>>| {
        let mut skipped = Skipped::default();
        (sheet.family(brands, &mut skipped), skipped)
    };
    for ((family, own), brands) in groups.par_iter().map(read).collect::<Vec<_>>().into_iter().zip(&groups) {
        match family? {
            Some(family) => families.push(family),
            None => skipped.unsold.extend(brands.concat()),
        }
        skipped.unknown.extend(own.unknown);
        skipped.stale_stock.extend(own.stale_stock);
    }
    if families.is_empty() {
        return Err(InputError::new(table.name(), "no row has both units and a price"));
    }
    columns.warn(&skipped.unsold, "not used, since the family has no sales");
    columns.warn(&skipped.unknown, "left out, having no units in a past week, or no price yet");
    columns.warn(&skipped.stale_stock, "on_hand is not used, since the brand has sales in a later week");
    Ok((Till { families, calendar }, columns.warnings))
}

impl Sheet<'_> {
    /// The rows of each brand of each family, in order of week.
    fn groups(&self) -> Vec<Vec<Vec<usize>>> {
        let (mut families, mut brands) = (FxHashMap::default(), FxHashMap::default());
        let mut groups: Vec<Vec<Vec<usize>>> = Vec::new();
        for (row, brand) in self.names.brands.iter().enumerate() {
            let family = *families.entry(self.names.store_and_family(row)).or_insert_with(|| {
                groups.push(Vec::new());
                groups.len() - 1
            });
            let group = &mut groups[family];
            let brand = *brands.entry((family, brand)).or_insert_with(|| {
                group.push(Vec::new());
                group.len() - 1
            });
            group[brand].push(row);
        }
        groups.iter_mut().flatten().for_each(|rows| rows.sort_by_key(|&row| self.weeks[row]));
        groups
    }

    fn brand_weeks(&self, brands: &[Vec<usize>]) -> usize {
        let sold = brands.iter().flatten().filter(|&&row| self.units.get(row).is_some());
        brands.len() * sold.map(|&row| self.weeks[row]).collect::<FxHashSet<_>>().len()
    }

    /// `None` if none of the `brands` has a sale.
    fn family(&self, brands: &[Vec<usize>], skipped: &mut Skipped) -> Result<Option<Family>, InputError> {
        let (mut sales, mut plans, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
        for rows in brands {
            let (brand, mut last_price) = (self.names.brand(rows[0]), None);
            if let Some(pair) = rows.windows(2).find(|pair| self.weeks[pair[0]] == self.weeks[pair[1]]) {
                let advice = "; sum the days of a week, or add the column year or store";
                return Err(repeated(self.table, brand, pair[1], pair[0], advice));
            }
            for &row in rows {
                let (units, price) = (self.units.get(row), self.offers.prices.get(row));
                // A till that sold nothing has no price to report, so the one before stands.
                last_price = price.or(last_price);
                match (units, price, last_price) {
                    (Some(units), None, _) if units > 0.0 => {
                        return Err(self.table.column("price")?.unexpected(row, "a price above 0"));
                    }
                    (Some(units), _, Some(price)) => {
                        let stockout =
                            self.stockouts.as_ref().and_then(|flags| flags.get(row)).unwrap_or(false);
                        sales.push((
                            self.weeks[row],
                            brand,
                            Sale { units, offer: self.offers.at(row, price), stockout },
                        ));
                    }
                    (None, Some(price), _) => plans.push((row, self.offers.at(row, price))),
                    _ => unknown.push(row),
                }
            }
        }
        if sales.is_empty() {
            return Ok(None);
        }
        let first = brands[0][0];
        let (store, name) = self.names.store_and_family(first);
        let family =
            Family::new(name.unwrap_or_default(), sales).map_err(|fault| self.table.error(first, fault))?;
        let mut family = family.in_store(store.unwrap_or_default());
        for (row, offer) in plans {
            if self.weeks[row] <= family.last_week() {
                unknown.push(row);
            } else {
                let planned = family.plan(self.weeks[row], self.names.brand(row), offer);
                planned.map_err(|fault| self.table.error(row, fault))?;
            }
        }
        for rows in brands {
            let brand = self.names.brand(rows[0]);
            if let Some(stock) = family.position(brand).and_then(|_| self.stock(rows, skipped)) {
                family.set_stock(brand, stock).map_err(|fault| self.table.error(rows[0], fault))?;
            }
        }
        skipped.unknown.extend(unknown);
        Ok(Some(family))
    }

    /// The first count of a brand's stock that follows all of its sales, with its latest case size.
    fn stock(&self, rows: &[usize], skipped: &mut Skipped) -> Option<Stock> {
        let case_size = rows.iter().rev().find_map(|&row| self.stocks.case_sizes.get(row));
        let (earlier, latest) =
            rows.split_at(rows.iter().rposition(|&row| self.units.get(row).is_some()).unwrap_or(0));
        let is_counted = |&&row: &&usize| self.stocks.on_hand.get(row).is_some();
        if let Some(&row) = latest.iter().find(is_counted) {
            return Some(self.stocks.at(row, case_size.unwrap_or(1.0)));
        }
        skipped.stale_stock.extend(earlier.iter().rfind(is_counted));
        case_size.map(|case_size| Stock::UNCOUNTED.case_size(case_size))
    }
}
