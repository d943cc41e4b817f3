//! The books of a simulated store, in whole units and whole millionths of money, so that they
//! balance exactly or not at all.

use std::iter::Sum;

use or_core::Violation;

use crate::averages::ratio;

/// Millionths of the unit of money.
pub(super) type Money = i128;
const MILLION: f64 = 1e6;

pub(super) fn money(amount: f64) -> Money {
    // Most amounts fit 64 bits, for which the conversion is one instruction.
    let millionths = amount * MILLION + 0.5;
    if millionths < 9e18 { Money::from(millionths as i64) } else { millionths as Money }
}

/// Declares the ledger's accounts once, for the type and for its sum.
macro_rules! accounts {
    ($($account:ident),* $(,)?) => {
        /// What a store bought, sold, lost and held. Money and stock are given as means for a week.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
        pub struct Ledger {
            $(pub(super) $account: i128,)*
        }

        impl Sum for Ledger {
            fn sum<I: Iterator<Item = Self>>(ledgers: I) -> Self {
                ledgers.fold(Self::default(), |a, b| Self { $($account: a.$account + b.$account,)* })
            }
        }
    };
}

accounts! {
    weeks, brand_weeks, short_brand_weeks,
    // Units. The stock-weeks count each week's opening and closing stock.
    ordered, received, in_transit, sold, closing_stock, double_stock_weeks, demand, own_sales, substituted, lost,
    // Money.
    purchases, revenue, cost_of_sales, closing_value, holding, lost_margin, penalty, cash,
}

impl Ledger {
    fn weekly(&self, amount: Money) -> f64 {
        ratio(amount as f64 / MILLION, self.weeks as f64).unwrap_or(0.0)
    }

    fn share_of_demand(&self, units: i128) -> Option<f64> {
        ratio(units as f64, self.demand as f64)
    }

    /// Revenue, less the cost of the goods sold, of holding stock, and any penalty for lost sales.
    pub fn profit(&self) -> f64 {
        self.weekly(self.revenue - self.cost_of_sales - self.holding - self.penalty)
    }

    /// What customers paid.
    pub fn revenue(&self) -> f64 {
        self.weekly(self.revenue)
    }

    /// The holding rate times the value of the mean stock.
    pub fn holding_cost(&self) -> f64 {
        self.weekly(self.holding)
    }

    /// The margin on lost sales, and the penalty for them.
    pub fn shortage_cost(&self) -> f64 {
        self.weekly(self.lost_margin + self.penalty)
    }

    /// The holding and shortage costs together.
    pub fn stock_cost(&self) -> f64 {
        self.holding_cost() + self.shortage_cost()
    }

    /// The mean units in the store.
    pub fn mean_stock(&self) -> f64 {
        ratio(self.double_stock_weeks as f64, 2.0 * self.weeks as f64).unwrap_or(0.0)
    }

    /// The share of weeks in which a brand met all of its own demand.
    pub fn cycle_service(&self) -> f64 {
        1.0 - ratio(self.short_brand_weeks as f64, self.brand_weeks as f64).unwrap_or(0.0)
    }

    /// The share of demand met by the brand wanted.
    pub fn fill_rate(&self) -> f64 {
        self.share_of_demand(self.own_sales).unwrap_or(1.0)
    }

    /// The share of demand met by another brand.
    pub fn substituted(&self) -> f64 {
        self.share_of_demand(self.substituted).unwrap_or(0.0)
    }

    /// The share of demand that left the store.
    pub fn lost(&self) -> f64 {
        self.share_of_demand(self.lost).unwrap_or(0.0)
    }

    /// Checks that every unit and every millionth of money is accounted for. The closing stock and
    /// its value were counted on the shelves, and the cash in the till, apart from the flows.
    pub fn verify(&self) -> Result<(), Violation> {
        let profit = self.revenue - self.cost_of_sales - self.holding - self.penalty;
        let balances = [
            ("orders", self.ordered, self.received + self.in_transit),
            ("stock", self.received, self.sold + self.closing_stock),
            ("demand", self.demand, self.own_sales + self.substituted + self.lost),
            ("sales", self.sold, self.own_sales + self.substituted),
            ("stock value", self.purchases, self.cost_of_sales + self.closing_value),
            ("cash", profit, self.cash + self.closing_value),
        ];
        balances.into_iter().try_for_each(|(account, left, right)| {
            Violation::unless(left == right, || format!("the {account} account has {left} against {right}"))
        })
    }
}

/// As its figures, under the names of their methods.
impl serde::Serialize for Ledger {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Ledger", 9)?;
        fields.serialize_field("profit", &self.profit())?;
        fields.serialize_field("revenue", &self.revenue())?;
        fields.serialize_field("holding_cost", &self.holding_cost())?;
        fields.serialize_field("shortage_cost", &self.shortage_cost())?;
        fields.serialize_field("mean_stock", &self.mean_stock())?;
        fields.serialize_field("cycle_service", &self.cycle_service())?;
        fields.serialize_field("fill_rate", &self.fill_rate())?;
        fields.serialize_field("substituted", &self.substituted())?;
        fields.serialize_field("lost", &self.lost())?;
        fields.end()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_stray_unit_or_millionth_is_found() {
        let empty = Ledger::default();
        assert!(empty.verify().is_ok());
        for wrong in
            [Ledger { lost: 1, ..empty }, Ledger { cash: 1, ..empty }, Ledger { closing_stock: 1, ..empty }]
        {
            assert!(wrong.verify().is_err());
        }
    }
}
