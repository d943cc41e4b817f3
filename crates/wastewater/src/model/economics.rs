//! Prices, discounting and the sensitivity study.

use serde::Deserialize;

use super::Grid;
use super::schema::Literal;

/// The paper's price of a kilowatt-hour, in its dollars.
pub(super) const PRINTED_ENERGY_PRICE: f64 = 0.065;

section! {
    /// Money and time.
    pub struct Economics {
        /// The name of the currency in which results are given.
        currency: String = "USD".to_owned();
        /// Units of that currency in a dollar.
        exchange_rate: f64 = 1.0, allowed 1e-9..=1e9;
        /// Today's prices over those of the paper, which dates from 1988.
        price_index: f64 = 1.0, allowed 1e-6..=1e6;
        /// A fraction a year (paper).
        discount_rate: f64 = 0.125, allowed 0.0..=0.9, usual 0.0..=0.2;
        /// Years of operation (paper).
        years: f64 = 20.0, allowed 1.0..=200.0;
        /// Price of a kWh. If omitted, the paper's 0.065 dollars, indexed and converted.
        energy_price: Option<f64> = None, allowed 0.0..=1e15;
        /// Price of an operator's hour. If omitted, the paper's 11.4 dollars, indexed and converted.
        operator_wage: Option<f64> = None, allowed 0.0..=1e17;
        /// Price of an hour of maintenance. If omitted, the paper's 10.2 dollars, indexed and converted.
        maintenance_wage: Option<f64> = None, allowed 0.0..=1e17;
        /// "printed" charges for air.printed_energy, as the paper does; "computed" for what the blowers draw.
        blower_energy: BlowerEnergy = BlowerEnergy::Printed;
    }
}

impl Economics {
    /// The present value of 1 paid at the end of each year: `(1 - (1 + i)^-n) / i`.
    pub fn annuity_factor(&self) -> f64 {
        let rate = self.discount_rate;
        if rate.abs() < f64::MIN_POSITIVE {
            self.years
        } else {
            -(-self.years * rate.ln_1p()).exp_m1() / rate
        }
    }

    /// What one of the paper's dollars is worth in the model's currency.
    pub(crate) fn printed_dollar(&self) -> f64 {
        self.price_index * self.exchange_rate
    }

    pub(crate) fn kilowatt_hour(&self) -> f64 {
        self.energy_price.unwrap_or(PRINTED_ENERGY_PRICE * self.printed_dollar())
    }

    pub(crate) fn operator_hour(&self) -> f64 {
        self.operator_wage.unwrap_or(11.4 * self.printed_dollar())
    }

    pub(crate) fn maintenance_hour(&self) -> f64 {
        self.maintenance_wage.unwrap_or(10.2 * self.printed_dollar())
    }
}

/// How the blowers' energy is charged.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BlowerEnergy {
    /// At [`Air::printed_energy`](super::Air::printed_energy). The paper's is under 1% of what a blower draws.
    Printed,
    /// Adiabatic compression, all year round.
    Computed,
}

impl Literal for BlowerEnergy {
    fn to_toml(&self) -> String {
        format!("{:?}", ["printed", "computed"][*self as usize])
    }
}

section! {
    /// The changes that the sensitivity study tries.
    pub struct Sensitivity {
        /// Relative changes of flow, load, discount rate and energy price.
        changes: Grid = Grid::of(&[-0.25, -0.1, 0.1, 0.25]), allowed -0.99..=10.0;
        /// Changes of temperature, °C.
        degrees: Grid = Grid::of(&[-5.0, -2.0, 2.0, 5.0]), allowed -40.0..=40.0;
    }
}
