//! How the least cost, and the design that has it, move when one input does.
//!
//! The plant is designed afresh for each change. That answers "what would we have built, had we
//! known", and not "how would this plant cope".

use std::fmt;

use or_core::{Control, Invalid, Status};
use serde::Serialize;

use crate::{Design, Model, Plant};

/// An input that is varied.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Factor {
    /// The flow, at the same concentrations.
    Flow,
    /// Every concentration of pollutants, at the same flow.
    Load,
    /// The temperature. Its changes are in °C, and those of the others are fractions.
    Temperature,
    /// The discount rate.
    DiscountRate,
    /// The price of energy.
    EnergyPrice,
}

impl Factor {
    /// Every factor.
    pub const ALL: &[Self] =
        &[Self::Flow, Self::Load, Self::Temperature, Self::DiscountRate, Self::EnergyPrice];

    /// The model of `plant`, with this factor moved by `change`.
    fn moved(self, plant: &Plant, change: f64) -> Model {
        let mut model = plant.model.clone();
        let (sewage, economics, scale) = (&mut model.influent, &mut model.economics, 1.0 + change);
        match self {
            Self::Flow => sewage.flow = Some(plant.sewage.flow * scale),
            Self::Load => {
                let organic =
                    [&mut sewage.bod, &mut sewage.soluble_bod, &mut sewage.cod, &mut sewage.soluble_cod];
                let others = [&mut sewage.tss, &mut sewage.vss, &mut sewage.tkn];
                organic.into_iter().chain(others).flatten().for_each(|concentration| *concentration *= scale);
            }
            Self::Temperature => model.site.temperature = Some(plant.sewage.temperature + change),
            Self::DiscountRate => economics.discount_rate *= scale,
            Self::EnergyPrice => economics.energy_price = Some(economics.kilowatt_hour() * scale),
        }
        model
    }
}

impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["Flow", "Load", "Temperature", "Discount rate", "Energy price"][*self as usize])
    }
}

/// The plant with one input changed.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Case {
    /// The input.
    pub factor: Factor,
    /// By how much it is changed.
    pub change: f64,
    /// The cheapest design, or why there is none.
    pub best: Result<Design, String>,
}

/// Designs the plant for each change in its model's `sensitivity` section, factor by factor.
/// If `control` stops the study, the cases that are finished are returned.
pub fn study(plant: &Plant, control: &Control) -> Vec<Case> {
    let (control, settings) = (control.start(), &plant.model.sensitivity);
    let changes = Factor::ALL.iter().flat_map(|&factor| {
        let changes = if factor == Factor::Temperature { &settings.degrees } else { &settings.changes };
        changes.values().iter().map(move |&change| (factor, change))
    });
    let cases = changes.map_while(|(factor, change)| {
        control.report(&format!("sensitivity: {factor}"), None, None);
        let best = redesign(factor.moved(plant, change), &control);
        Some(Case { factor, change, best: best.unwrap_or_else(|invalid| Some(Err(invalid.to_string())))? })
    });
    cases.collect()
}

/// `None` if it was stopped.
fn redesign(model: Model, control: &Control) -> Result<Option<Result<Design, String>>, Invalid> {
    let mut solution = crate::solve(&Plant::new(model)?, control)?;
    Ok(match solution.status {
        Status::Optimal => solution.designs.pop().map(Ok),
        Status::Infeasible => {
            let reasons: Vec<String> =
                solution.rejections.iter().map(|limit| limit.nearest.to_string()).collect();
            Some(Err(reasons.join("; ")))
        }
        _ => None,
    })
}
