//! From a unit's sizes to its present cost: `investment + annuity factor × yearly operation`.

use std::fmt;

use or_core::Invalid;
use serde::Serialize;

use crate::Model;
use crate::limit::rounded;
use crate::model::{Curve, Economics, Measure, Price, Shape, Term};

/// A part of the plant that has a cost of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Unit {
    /// The primary settler.
    Primary,
    /// The aeration tank, with its blowers.
    Aeration,
    /// The secondary settler.
    Secondary,
    /// The pumps that return sludge to the aeration tank.
    Recycle,
    /// The gravity thickener.
    Thickener,
    /// The aerobic digester, with its blowers.
    Digester,
    /// The drying beds.
    Beds,
}

impl Unit {
    pub(crate) const ALL: [Self; 7] = [
        Self::Primary,
        Self::Aeration,
        Self::Secondary,
        Self::Recycle,
        Self::Thickener,
        Self::Digester,
        Self::Beds,
    ];

    /// The name of a key in this unit's section of the model file.
    fn key(self, name: &str) -> String {
        let sections = ["primary", "aeration", "secondary", "recycle", "thickener", "digester", "beds"];
        format!("{}.{name}", sections[self as usize])
    }

    fn measures(self) -> &'static [Measure] {
        match self {
            Self::Primary | Self::Secondary | Self::Thickener | Self::Beds => &[Measure::Area],
            Self::Aeration | Self::Digester => &[Measure::Volume, Measure::Air],
            Self::Recycle => &[Measure::Flow],
        }
    }

    pub(crate) fn curve(self, model: &Model) -> Curve<'_> {
        match self {
            Self::Primary => model.primary.curve(),
            Self::Aeration => model.aeration.curve(),
            Self::Secondary => model.secondary.curve(),
            Self::Recycle => model.recycle.curve(),
            Self::Thickener => model.thickener.curve(),
            Self::Digester => model.digester.curve(),
            Self::Beds => model.beds.curve(),
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Primary => "Primary settler",
            Self::Aeration => "Aeration tank",
            Self::Secondary => "Secondary settler",
            Self::Recycle => "Recycle",
            Self::Thickener => "Thickener",
            Self::Digester => "Digester",
            Self::Beds => "Drying beds",
        })
    }
}

/// How large a unit is. It has only the sizes that apply to it.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Sizes {
    /// m².
    pub area: Option<f64>,
    /// m³.
    pub volume: Option<f64>,
    /// m³/min.
    pub air: Option<f64>,
    /// Pumped flow, m³/h.
    pub flow: Option<f64>,
    /// The energy that is charged for, kWh a year.
    pub energy: Option<f64>,
}

impl Sizes {
    pub(crate) fn of_area(area: f64) -> Self {
        Self { area: Some(area), ..Self::default() }
    }

    fn get(&self, measure: Measure) -> f64 {
        let size = match measure {
            Measure::Area => self.area,
            Measure::Volume => self.volume,
            Measure::Air => self.air,
            Measure::Flow => self.flow,
        };
        size.expect("a checked curve uses only the sizes that its unit has")
    }
}

/// Such as `1396 m3, 14.63 m3/min of air`.
impl fmt::Display for Sizes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes =
            [(self.area, "m2"), (self.volume, "m3"), (self.air, "m3/min of air"), (self.flow, "m3/h")];
        let sizes = sizes.into_iter().filter_map(|(size, unit)| Some(format!("{} {unit}", rounded(size?))));
        f.pad(&sizes.collect::<Vec<_>>().join(", "))
    }
}

/// What a unit costs, in the model's currency.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Cost {
    /// To build it.
    pub investment: f64,
    /// To run it for a year, with energy.
    pub operation: f64,
    /// Both, discounted to the year of building.
    pub present: f64,
}

/// One unit of a design.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Part {
    /// Which unit it is.
    pub unit: Unit,
    /// How large it is.
    pub sizes: Sizes,
    /// What it costs.
    pub cost: Cost,
}

/// The model's prices, with nothing left out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Prices {
    printed_dollar: f64,
    operator_hour: f64,
    maintenance_hour: f64,
    kilowatt_hour: f64,
    annuity_factor: f64,
}

impl Prices {
    pub fn new(economics: &Economics) -> Self {
        Self {
            printed_dollar: economics.printed_dollar(),
            operator_hour: economics.operator_hour(),
            maintenance_hour: economics.maintenance_hour(),
            kilowatt_hour: economics.kilowatt_hour(),
            annuity_factor: economics.annuity_factor(),
        }
    }

    /// Fails where a curve is negative, since a search for the least cost would head straight there.
    pub fn part(&self, unit: Unit, curve: Curve<'_>, sizes: Sizes) -> Result<Part, Invalid> {
        /// Sums of costs below this stay finite.
        const LARGEST: f64 = 1e100;
        let total = |key: &str, terms: &[Term]| {
            let total = terms.iter().fold(0.0, |total, term| total + self.amount(term, &sizes));
            if (0.0..LARGEST).contains(&total) {
                return Ok(total);
            }
            let fault =
                if total < 0.0 { format!("is negative, {},", rounded(total)) } else { "overflows".into() };
            let reason = format!("the cost curve {fault} at {sizes}; give a curve that holds at this size");
            Err(Invalid::new(unit.key(key), reason))
        };
        let investment = total("investment", curve.investment)?;
        let energy = self.kilowatt_hour * sizes.energy.unwrap_or(0.0);
        let operation = total("operation", curve.operation)? + curve.upkeep * investment + energy;
        let present = investment + self.annuity_factor * operation;
        Ok(Part { unit, sizes, cost: Cost { investment, operation, present } })
    }

    fn amount(&self, term: &Term, sizes: &Sizes) -> f64 {
        let price = match term.price {
            Price::Money => 1.0,
            Price::Index => self.printed_dollar,
            Price::Operator => self.operator_hour,
            Price::Maintenance => self.maintenance_hour,
        };
        let quantity = match term.shape {
            Shape::Fixed => 1.0,
            Shape::Power(measure, 1.0) => sizes.get(measure),
            Shape::Power(measure, power) => sizes.get(measure).powf(power),
            Shape::Logarithm(measure) => sizes.get(measure).ln(),
        };
        term.factor * quantity * price
    }
}

/// Checks that each curve is made of finite terms, in sizes that its unit has.
pub(crate) fn check_curves(model: &Model) -> Result<(), Invalid> {
    const MAX_TERMS: usize = 20;
    for unit in Unit::ALL {
        let curve = unit.curve(model);
        for (key, terms) in [("investment", curve.investment), ("operation", curve.operation)] {
            let refuse = |reason: String| Err(Invalid::new(unit.key(key), reason));
            if terms.len() > MAX_TERMS {
                return refuse(format!("expected at most {MAX_TERMS} terms, found {}", terms.len()));
            }
            for term in terms {
                if !term.factor.is_finite()
                    || matches!(term.shape, Shape::Power(_, power) if !power.is_finite())
                {
                    return refuse("expected finite factors and powers".to_owned());
                }
                if let Some(measure) = term.measure().filter(|measure| !unit.measures().contains(measure)) {
                    let known: Vec<String> = unit.measures().iter().map(Measure::to_string).collect();
                    return refuse(format!("this unit has no {measure}; it has {}", known.join(" and ")));
                }
            }
        }
    }
    Ok(())
}
