//! Tables of sales, planned prices and stock, for any number of stores and families.

mod calendar;
mod columns;
mod sales;
mod schemas;

use or_core::input::{InputError, Source, Table};
use rustc_hash::FxHashMap;

pub use calendar::Calendar;
use columns::{Columns, Names};

use crate::Family;

/// The families of a table of sales.
///
/// ```
/// use or_core::input::Source;
///
/// let sales = "week,brand,units,price\n2026-03-02,Alba,90,2.49\n2026-03-09,Alba,104,2.49\n";
/// let (mut till, _warnings) = retail::Till::read(Source::from_text("sales.csv", sales))?;
/// till.read_stock(Source::from_text("stock.csv", "brand,on_hand,case_size\nAlba,35,12\n"))?;
/// assert_eq!(till.families()[0].weeks(), [0, 1]);
/// assert_eq!(till.calendar().label(2), "2026-03-16");
/// # Ok::<(), or_core::input::InputError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Till {
    families: Vec<Family>,
    calendar: Calendar,
}

impl Till {
    /// Reads `week`, `brand`, `units` and `price`, and if they are there `year`, `store`, `family`, `promoted`,
    /// `unit_cost`, `stockout`, `on_hand`, `on_order` and `case_size`. A row with no units is a plan.
    /// Returns the warnings too.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        sales::read(&Table::read_as(source, &schemas::SALES)?)
    }

    /// Reads planned prices: `brand` and `price`, and if they are there `week`, `store`, `family`,
    /// `promoted` and `unit_cost`. With no `week` the plan is for the next one, and with no `store`
    /// for every store. Returns the warnings.
    pub fn read_plan(&mut self, source: Source<'_>) -> Result<Vec<String>, InputError> {
        let table = Table::read_as(source, &schemas::PLAN)?;
        let mut columns = Columns::new(&table)?;
        let (names, offers) = (columns.names()?, columns.offers()?);
        let weeks = table
            .optional_column("week")?
            .map(|_| Calendar::read(&mut columns, Some(self.calendar)))
            .transpose()?;
        let last_weeks = last_weeks(&self.families);
        let (mut seen, mut unknown, mut past) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (row, targets) in self.targets(&names, true).into_iter().enumerate() {
            let Some(price) = offers.prices.get(row) else {
                return Err(table.column("price")?.unexpected(row, "a price above 0"));
            };
            unknown.extend(targets.is_empty().then_some(row));
            for target in targets {
                let week = weeks.as_ref().map_or(last_weeks[target] + 1, |(_, weeks)| weeks[row]);
                if let Some(first) = seen.insert((target, names.brand(row), week), row) {
                    return Err(repeated(&table, names.brand(row), row, first, ""));
                }
                past.extend((week <= last_weeks[target] && past.last() != Some(&row)).then_some(row));
                let planned = self.families[target].plan(week, names.brand(row), offers.at(row, price));
                planned.map_err(|fault| table.error(row, fault))?;
            }
        }
        columns.warn(
            &unknown,
            "not used, since no family with sales matches; a new brand needs its family named",
        );
        columns.warn(&past, "not used, since the week is not after the last week of sales");
        Ok(columns.warnings)
    }

    /// Reads stock: `brand` and `on_hand`, and if they are there `store`, `family`, `on_order` and
    /// `case_size`. Read any plan for new brands first. Returns the warnings.
    pub fn read_stock(&mut self, source: Source<'_>) -> Result<Vec<String>, InputError> {
        let table = Table::read_as(source, &schemas::STOCK)?;
        let mut columns = Columns::new(&table)?;
        let (names, stocks) = (columns.names()?, columns.stocks()?);
        let (mut seen, mut unknown) = (FxHashMap::default(), Vec::new());
        for (row, targets) in self.targets(&names, false).into_iter().enumerate() {
            let brand = names.brand(row);
            let family = match targets[..] {
                [] => {
                    unknown.push(row);
                    continue;
                }
                [target] => match seen.insert((target, brand), row) {
                    Some(first) => return Err(repeated(&table, brand, row, first, "")),
                    None => &mut self.families[target],
                },
                _ => {
                    let message =
                        format!("{brand:?} is sold in several places; add the column store or family");
                    return Err(table.error(row, message));
                }
            };
            if stocks.on_hand.get(row).is_none() {
                return Err(table.column("on_hand")?.unexpected(row, "a number"));
            }
            let known = family.position(brand).map(|position| family.brands[position].stock);
            let stock = stocks.at(row, known.map_or(1.0, |stock| stock.case_size));
            family.set_stock(brand, stock).map_err(|fault| table.error(row, fault))?;
        }
        columns.warn(&unknown, "not used, since the brand has no sales and no plan");
        Ok(columns.warnings)
    }

    /// The families, in order of first appearance.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// How to write the families' weeks.
    pub fn calendar(&self) -> Calendar {
        self.calendar
    }

    /// For each row, the families that it is about: those with its brand, store and family. If
    /// `may_be_new`, a brand that none has joins the family named, or the only one there is.
    fn targets(&self, names: &Names<'_>, may_be_new: bool) -> Vec<Vec<usize>> {
        // A name counts only if both tables have the column.
        let by_store = names.stores.is_some() && !self.families[0].store().is_empty();
        let by_family = names.families.is_some() && !self.families[0].name().is_empty();
        let is_lone = self.families.iter().all(|family| family.name() == self.families[0].name());
        let mut index: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (position, family) in self.families.iter().enumerate() {
            let place = (by_store.then(|| family.store()), by_family.then(|| family.name()));
            let any_brand = (may_be_new && (by_family || is_lone)).then_some(None);
            for brand in family.brands().map(Some).chain(any_brand) {
                index.entry((place, brand)).or_default().push(position);
            }
        }
        let of_row = |row: usize| {
            let (store, family) = names.store_and_family(row);
            let place = (store.filter(|_| by_store), family.filter(|_| by_family));
            index
                .get(&(place, Some(names.brand(row))))
                .or_else(|| index.get(&(place, None)))
                .cloned()
                .unwrap_or_default()
        };
        (0..names.brands.len()).map(of_row).collect()
    }
}

/// For each family, the last week in which its store has sales.
fn last_weeks(families: &[Family]) -> Vec<i64> {
    let stores = crate::order::stores(families);
    families.iter().map(|family| stores[family.store()].0).collect()
}

fn repeated(table: &Table, brand: &str, row: usize, first: usize, advice: &str) -> InputError {
    table.error(row, format_args!("this row for {brand:?} repeats line {}{advice}", table.line(first)))
}
