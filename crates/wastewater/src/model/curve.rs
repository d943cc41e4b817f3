//! Cost curves: sums of powers and logarithms of a unit's sizes, and those that the paper prints.

use std::fmt;

use serde::Deserialize;

use super::schema::Literal;

/// A size that a cost may depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Measure {
    /// m², of a settler, the thickener or the beds.
    Area,
    /// m³, of the aeration tank or the digester.
    Volume,
    /// m³/min, of the aeration tank or the digester.
    Air,
    /// m³/h, of the recycle.
    Flow,
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["area", "volume", "air", "flow"][*self as usize])
    }
}

/// What one unit of a [`Term`] is worth.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Price {
    /// The term is already in the model's currency, at today's prices.
    #[default]
    Money,
    /// The term is in the paper's dollars: the price index and exchange rate apply.
    Index,
    /// The term is in an operator's hours.
    Operator,
    /// The term is in hours of maintenance.
    Maintenance,
}

/// One term of a cost curve: `factor × size^power × price`, or `factor × ln(size) × price`.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(try_from = "Written")]
pub struct Term {
    pub(crate) factor: f64,
    pub(crate) shape: Shape,
    pub(crate) price: Price,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Fixed,
    Power(Measure, f64),
    Logarithm(Measure),
}

impl Term {
    /// An amount that does not depend on size.
    pub const fn fixed(amount: f64) -> Self {
        Self { factor: amount, shape: Shape::Fixed, price: Price::Money }
    }

    /// `factor × size^power`.
    pub const fn power(factor: f64, of: Measure, power: f64) -> Self {
        Self { shape: Shape::Power(of, power), ..Self::fixed(factor) }
    }

    /// `factor × ln(size)`.
    pub const fn logarithm(factor: f64, of: Measure) -> Self {
        Self { shape: Shape::Logarithm(of), ..Self::fixed(factor) }
    }

    /// The same term, counted in something other than today's money.
    #[must_use]
    pub const fn at(self, price: Price) -> Self {
        Self { price, ..self }
    }

    pub(crate) fn measure(&self) -> Option<Measure> {
        match self.shape {
            Shape::Fixed => None,
            Shape::Power(measure, _) | Shape::Logarithm(measure) => Some(measure),
        }
    }
}

/// A term as a file has it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a term such as { factor = 900, of = \"area\", power = 0.8 }")]
struct Written {
    factor: f64,
    of: Option<Measure>,
    power: Option<f64>,
    log_of: Option<Measure>,
    #[serde(default)]
    price: Price,
}

impl TryFrom<Written> for Term {
    type Error = &'static str;

    fn try_from(written: Written) -> Result<Self, Self::Error> {
        let term = match (written.of, written.power, written.log_of) {
            (None, None, None) => Self::fixed(written.factor),
            (Some(measure), power, None) => Self::power(written.factor, measure, power.unwrap_or(1.0)),
            (None, None, Some(measure)) => Self::logarithm(written.factor, measure),
            _ => return Err("a term has `of` with an optional `power`, or `log_of`, or neither"),
        };
        Ok(term.at(written.price))
    }
}

/// As it is written in a model file.
impl serde::Serialize for Term {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let mut keys = serializer.serialize_map(None)?;
        keys.serialize_entry("factor", &self.factor)?;
        match self.shape {
            Shape::Fixed => {}
            Shape::Power(measure, power) => {
                keys.serialize_entry("of", &measure)?;
                keys.serialize_entry("power", &power)?;
            }
            Shape::Logarithm(measure) => keys.serialize_entry("log_of", &measure)?,
        }
        keys.serialize_entry("price", &self.price)?;
        keys.end()
    }
}

impl Literal for Vec<Term> {
    fn to_toml(&self) -> String {
        let lines = self.iter().map(|term| {
            let shape = match term.shape {
                Shape::Fixed => String::new(),
                Shape::Power(measure, power) => format!(", of = \"{measure}\", power = {power:?}"),
                Shape::Logarithm(measure) => format!(", log_of = \"{measure}\""),
            };
            let price = ["money", "index", "operator", "maintenance"][term.price as usize];
            format!("    {{ factor = {:?}{shape}, price = \"{price}\" }},\n", term.factor)
        });
        if self.is_empty() { "[]".to_owned() } else { format!("[\n{}]", lines.collect::<String>()) }
    }
}

/// The costs of one unit, apart from its energy.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Curve<'a> {
    pub investment: &'a [Term],
    pub operation: &'a [Term],
    pub upkeep: f64,
}

/// The factor that the paper puts on most of its dollars, probably a price index.
const PRINTED_INDEX: f64 = 1.637;
/// Dollars in a thousand escudos, at the mean rate of 1987. The paper gives no rate.
const THOUSAND_ESCUDOS: f64 = 1000.0 / 140.88;

pub(super) const SETTLER: Curve<'_> = Curve {
    investment: &[Term::power(824.0 * PRINTED_INDEX, Measure::Area, 0.77).at(Price::Index)],
    operation: &[
        Term::power(17.1, Measure::Area, 0.66).at(Price::Operator),
        Term::power(9.23, Measure::Area, 0.66).at(Price::Maintenance),
        Term::power(8.62 * PRINTED_INDEX, Measure::Area, 0.66).at(Price::Index),
    ],
    upkeep: 0.0,
};

pub(super) const TANK: Curve<'_> = Curve {
    investment: &[
        Term::power(461.0 * PRINTED_INDEX, Measure::Volume, 0.71).at(Price::Index),
        Term::power(1000.0, Measure::Air, 0.88).at(Price::Index),
    ],
    operation: &[
        Term::power(110.0, Measure::Air, 0.54).at(Price::Operator),
        Term::power(45.0, Measure::Air, 0.59).at(Price::Maintenance),
    ],
    upkeep: 0.0,
};

pub(super) const PUMPS: Curve<'_> = Curve {
    investment: &[Term::power(1710.0 * PRINTED_INDEX, Measure::Flow, 0.53).at(Price::Index)],
    operation: &[
        Term::power(0.153, Measure::Flow, 1.0).at(Price::Operator),
        Term::power(0.0951, Measure::Flow, 1.0).at(Price::Maintenance),
        Term::power(6.11 * PRINTED_INDEX, Measure::Flow, 0.88).at(Price::Index),
    ],
    upkeep: 0.0,
};

pub(super) const BEDS: Curve<'_> = Curve {
    investment: &[
        Term::fixed(-5635.0 * THOUSAND_ESCUDOS).at(Price::Index),
        Term::logarithm(1636.0 * THOUSAND_ESCUDOS, Measure::Area).at(Price::Index),
    ],
    operation: &[],
    upkeep: 0.1,
};
