//! The data: what each brand of a family sold, what is planned for it, and what is in stock.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::ops::RangeInclusive;

use or_core::Invalid;

pub(crate) const UNITS: RangeInclusive<f64> = 0.0..=1e9;
pub(crate) const PRICES: RangeInclusive<f64> = 1e-4..=1e9;
pub(crate) const CASE_SIZES: RangeInclusive<f64> = 1e-3..=1e6;
pub(crate) const WEEKS: RangeInclusive<i64> = -1_000_000..=1_000_000;
/// The most weeks times brands in one family, or in one file.
pub(crate) const MAX_BRAND_WEEKS: usize = 30_000_000;

/// The terms on which a brand is sold in one week.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Offer {
    pub(crate) price: f64,
    pub(crate) promoted: Option<bool>,
    pub(crate) unit_cost: Option<f64>,
}

impl Offer {
    /// The shelf price of one unit.
    pub fn new(price: f64) -> Self {
        Self { price, promoted: None, unit_cost: None }
    }

    /// Says whether the brand is on promotion. If this is not said, a price at least 5% below the
    /// highest of the eight weeks before counts as one.
    #[must_use]
    pub fn promoted(self, promoted: bool) -> Self {
        Self { promoted: Some(promoted), ..self }
    }

    /// What the store pays for a unit delivered in this week.
    #[must_use]
    pub fn unit_cost(self, unit_cost: f64) -> Self {
        Self { unit_cost: Some(unit_cost), ..self }
    }

    fn check(&self) -> Result<(), Invalid> {
        within("price", self.price, PRICES)?;
        self.unit_cost.map_or(Ok(()), |cost| within("unit cost", cost, PRICES))
    }
}

/// One brand's week at the till.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Sale {
    pub(crate) units: f64,
    pub(crate) offer: Offer,
    pub(crate) stockout: bool,
}

impl Sale {
    /// `units` were sold on these terms.
    pub fn new(units: f64, offer: Offer) -> Self {
        Self { units, offer, stockout: false }
    }

    /// Says whether the brand ran out, so that demand was at least the units sold.
    #[must_use]
    pub fn stockout(self, stockout: bool) -> Self {
        Self { stockout, ..self }
    }

    /// The units sold.
    pub fn units(&self) -> f64 {
        self.units
    }

    /// The shelf price.
    pub fn price(&self) -> f64 {
        self.offer.price
    }

    /// Whether the brand was on promotion, if that was said.
    pub fn promoted(&self) -> Option<bool> {
        self.offer.promoted
    }

    /// What the store paid for a unit, if that was said.
    pub fn unit_cost(&self) -> Option<f64> {
        self.offer.unit_cost
    }
}

/// A brand's stock at the end of the last week of sales, in units.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Stock {
    /// `None` until the stock is counted.
    pub(crate) on_hand: Option<f64>,
    pub(crate) on_order: f64,
    pub(crate) case_size: f64,
}

impl Stock {
    pub(crate) const UNCOUNTED: Self = Self { on_hand: None, on_order: 0.0, case_size: 1.0 };

    /// Stock with nothing on order, bought by the unit.
    pub fn new(on_hand: f64) -> Self {
        Self { on_hand: Some(on_hand), ..Self::UNCOUNTED }
    }

    /// The units ordered and not yet delivered.
    #[must_use]
    pub fn on_order(self, on_order: f64) -> Self {
        Self { on_order, ..self }
    }

    /// The units in a case. Orders are whole cases.
    #[must_use]
    pub fn case_size(self, case_size: f64) -> Self {
        Self { case_size, ..self }
    }
}

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct Brand {
    pub name: String,
    /// One for each week of the family.
    pub sales: Vec<Option<Sale>>,
    pub plan: BTreeMap<i64, Offer>,
    pub stock: Stock,
}

/// The brands in one store among which customers choose, with at least one week of sales.
#[derive(Clone, PartialEq, serde::Serialize)]
pub struct Family {
    store: String,
    name: String,
    weeks: Vec<i64>,
    pub(crate) brands: Vec<Brand>,
    #[serde(skip)]
    positions: HashMap<String, usize>,
}

impl Family {
    /// Takes `(week, brand, sale)` in any order. Consecutive weeks have consecutive numbers. A
    /// brand with no sale in a week was not on offer then, which is not the same as selling nothing.
    pub fn new<'a>(
        name: impl Into<String>,
        sales: impl IntoIterator<Item = (i64, &'a str, Sale)>,
    ) -> Result<Self, Invalid> {
        let mut positions = HashMap::new();
        let mut rows = Vec::new();
        for (week, brand, sale) in sales {
            let checked = check_week(week).and(within("units", sale.units, UNITS)).and(sale.offer.check());
            checked.map_err(|fault| of_week(brand, week, &fault))?;
            let next = positions.len();
            rows.push((week, *positions.entry(brand).or_insert(next), sale));
        }
        let mut weeks: Vec<i64> = rows.iter().map(|row| row.0).collect();
        weeks.sort_unstable();
        weeks.dedup();
        weeks.shrink_to_fit();
        if weeks.is_empty() {
            return Err(Invalid::new("sales", "there are none"));
        }
        if weeks.len().saturating_mul(positions.len()) > MAX_BRAND_WEEKS {
            return Err(Invalid::new("sales", format!("weeks times brands exceed {MAX_BRAND_WEEKS}")));
        }
        let mut names: Vec<(&str, usize)> = positions.into_iter().collect();
        names.sort_by_key(|&(_, position)| position);
        let (store, brands, positions) = Default::default();
        let mut family = Self { store, name: name.into(), weeks, brands, positions };
        names.iter().for_each(|(name, _)| _ = family.position_or_add(name));
        for (week, position, sale) in rows {
            let brand = &mut family.brands[position];
            if brand.sales[family.weeks.partition_point(|&known| known < week)].replace(sale).is_some() {
                return Err(Invalid::new(format!("{}, week {week}", brand.name), "there are two sales"));
            }
        }
        Ok(family)
    }

    /// Names the store. Its families share one order date, and the limits on space and capital.
    #[must_use]
    pub fn in_store(self, store: impl Into<String>) -> Self {
        Self { store: store.into(), ..self }
    }

    /// Plans the terms of a coming week, for a brand that may be new. Weeks with no plan are at the
    /// regular price.
    pub fn plan(&mut self, week: i64, brand: &str, offer: Offer) -> Result<(), Invalid> {
        check_week(week).and(offer.check()).map_err(|fault| of_week(brand, week, &fault))?;
        if self.position(brand).is_none() && self.weeks.len() * (self.brands.len() + 1) > MAX_BRAND_WEEKS {
            return Err(Invalid::new(brand, format!("weeks times brands exceed {MAX_BRAND_WEEKS}")));
        }
        let position = self.position_or_add(brand);
        self.brands[position].plan.insert(week, offer);
        Ok(())
    }

    /// Records the stock of a brand that has sales or a plan.
    pub fn set_stock(&mut self, brand: &str, stock: Stock) -> Result<(), Invalid> {
        within(&format!("{brand}, stock on hand"), stock.on_hand.unwrap_or(0.0), UNITS)?;
        within(&format!("{brand}, stock on order"), stock.on_order, UNITS)?;
        within(&format!("{brand}, case size"), stock.case_size, CASE_SIZES)?;
        let position = self.position(brand).ok_or_else(|| Invalid::new(brand, "there is no such brand"))?;
        self.brands[position].stock = stock;
        Ok(())
    }

    /// The store's name, which may be empty.
    pub fn store(&self) -> &str {
        &self.store
    }

    /// The family's name, which may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The weeks in which any brand has a sale, in order.
    pub fn weeks(&self) -> &[i64] {
        &self.weeks
    }

    /// The brands' names, in order of first appearance. Results refer to a brand by its place here.
    pub fn brands(&self) -> impl ExactSizeIterator<Item = &str> {
        self.brands.iter().map(|brand| brand.name.as_str())
    }

    /// Every `(week, brand, sale)`, one brand after another.
    pub fn sales(&self) -> impl Iterator<Item = (i64, &str, Sale)> {
        self.brands.iter().flat_map(|brand| {
            let weeks = self.weeks.iter().zip(&brand.sales);
            weeks.filter_map(|(&week, &sale)| Some((week, brand.name.as_str(), sale?)))
        })
    }

    pub(crate) fn last_week(&self) -> i64 {
        self.weeks[self.weeks.len() - 1]
    }

    pub(crate) fn position(&self, brand: &str) -> Option<usize> {
        self.positions.get(brand).copied()
    }

    fn position_or_add(&mut self, name: &str) -> usize {
        *self.positions.entry(name.to_owned()).or_insert_with(|| {
            let sales = vec![None; self.weeks.len()];
            self.brands.push(Brand {
                name: name.to_owned(),
                sales,
                plan: BTreeMap::new(),
                stock: Stock::UNCOUNTED,
            });
            self.brands.len() - 1
        })
    }
}

/// The store and the family, as far as they have names.
impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.store.as_str(), self.name.as_str()) {
            ("", "") => f.write_str("all brands"),
            ("", name) => f.write_str(name),
            (store, "") => write!(f, "store {store}"),
            (store, name) => write!(f, "store {store}, {name}"),
        }
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Family({self}, {} brands by {} weeks)", self.brands.len(), self.weeks.len())
    }
}

pub(crate) fn within(item: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), Invalid> {
    Invalid::unless_within(item, value, *range.start(), *range.end()).map(drop)
}

fn check_week(week: i64) -> Result<(), Invalid> {
    within("week", week as f64, *WEEKS.start() as f64..=*WEEKS.end() as f64)
}

fn of_week(brand: &str, week: i64, fault: &Invalid) -> Invalid {
    Invalid::new(format!("{brand}, week {week}, {}", fault.item()), fault.reason())
}
