//! One design in full: its decisions, units, operating figures and balance of solids.

use std::fmt;

use or_core::Invalid;
use serde::Serialize;

use crate::limit::{Halt, rounded};
use crate::units::{aeration, beds, digester, primary, recycle, secondary, thickener};
use crate::{Failure, Part, Plant, Unit};

/// The value of each decision.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Decisions {
    /// Of the primary settler, m/h; `None` if there is none. The paper's `Ch`.
    pub overflow_rate: Option<f64>,
    /// Of the aeration tank, d.
    pub sludge_age: f64,
    /// Volatile solids in the aeration tank, g/m³. The paper's `SV6`.
    pub mlvss: f64,
    /// Of the secondary settler, g/m³. The paper's `Str2`.
    pub underflow_solids: f64,
    /// In the thickener, d. The paper's `Te`.
    pub residence: f64,
    /// In the digester, g/m³. The paper's `Stii`.
    pub solids_rise: f64,
}

impl Decisions {
    /// The decisions in the order of the fields, which is that of the plant.
    pub fn new(
        overflow_rate: Option<f64>,
        sludge_age: f64,
        mlvss: f64,
        underflow_solids: f64,
        residence: f64,
        solids_rise: f64,
    ) -> Self {
        Self { overflow_rate, sludge_age, mlvss, underflow_solids, residence, solids_rise }
    }

    /// Each value under its key in the model file.
    pub(crate) fn by_key(&self) -> [(&'static str, Option<f64>); 6] {
        [
            ("primary.overflow_rate", self.overflow_rate),
            ("aeration.sludge_age", Some(self.sludge_age)),
            ("aeration.mlvss", Some(self.mlvss)),
            ("secondary.underflow_solids", Some(self.underflow_solids)),
            ("thickener.residence", Some(self.residence)),
            ("digester.solids_rise", Some(self.solids_rise)),
        ]
    }
}

impl fmt::Display for Decisions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.overflow_rate {
            Some(rate) => write!(f, "overflow {} m/h", rounded(rate))?,
            None => write!(f, "no primary settler")?,
        }
        let [age, mlvss, underflow, residence, rise] =
            [self.sludge_age, self.mlvss, self.underflow_solids, self.residence, self.solids_rise]
                .map(rounded);
        write!(
            f,
            ", sludge age {age} d, MLVSS {mlvss} g/m3, underflow {underflow} g/m3, thickening {residence} d, \
             digester +{rise} g/m3"
        )
    }
}

/// A feasible design.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Design {
    /// What was chosen.
    pub decisions: Decisions,
    /// The present cost of all parts.
    pub cost: f64,
    /// The units that are built, in the order of the plant.
    pub parts: Vec<Part>,
    /// How it runs.
    pub process: Process,
    /// Where the solids go.
    pub balance: Balance,
}

impl Design {
    /// The part for `unit`, unless it is not built.
    pub fn part(&self, unit: Unit) -> Option<&Part> {
        self.parts.iter().find(|part| part.unit == unit)
    }
}

/// The operating figures of a design.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Process {
    /// BOD that enters the aeration tank, g/m³.
    pub settled_bod: f64,
    /// In the aeration tank, d.
    pub sludge_age: f64,
    /// Of the water in the aeration tank, h.
    pub retention: f64,
    /// All solids in the aeration tank, g/m³.
    pub mlss: f64,
    /// kg of BOD a day for each kg of MLVSS.
    pub food_to_mass: f64,
    /// Biodegradable COD that the kinetics leave, g/m³.
    pub substrate: f64,
    /// Volatile solids that the tank makes, kg/d.
    pub volatile_production: f64,
    /// All solids that the tank makes, kg/d.
    pub solids_production: f64,
    /// Nitrogen that the heterotrophs do not take up, g/m³. It is negative if the sewage has too little.
    pub spare_nitrogen: f64,
    /// Nitrogen oxidised, g/m³.
    pub nitrified: f64,
    /// Alkalinity that this uses, g CaCO₃/m³.
    pub alkalinity_used: f64,
    /// Demand of the aeration tank, kg/h.
    pub oxygen: f64,
    /// The same as a standard transfer rate, SOTR, kg/h.
    pub standard_oxygen: f64,
    /// What the blowers of the tank and digester draw, kW.
    pub blower_power: f64,
    /// Recycled flow over influent flow.
    pub recycle_ratio: f64,
    /// g/m³.
    pub effluent_bod: f64,
    /// g/m³.
    pub effluent_tss: f64,
    /// Solids that leave the thickener, g/m³.
    pub thickened_solids: f64,
    /// Sludge age in the digester, d.
    pub digester_age: f64,
    /// Solids that leave the digester, g/m³.
    pub digested_solids: f64,
}

/// Suspended solids, kg/d.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Balance {
    /// In: with the raw sewage.
    pub influent: f64,
    /// In: biomass grown in the aeration tank.
    pub grown: f64,
    /// Within: from the primary settler to the thickener.
    pub primary_sludge: f64,
    /// Within: from the secondary settler to the thickener.
    pub waste_sludge: f64,
    /// Out: solids of the sewage that the aeration tank degrades.
    pub degraded: f64,
    /// Out: with the effluent.
    pub effluent: f64,
    /// Out: destroyed in the digester.
    pub destroyed: f64,
    /// Out: to the drying beds.
    pub dried: f64,
}

impl Balance {
    /// What comes in less what goes out, which is zero but for rounding.
    pub fn residual(&self) -> f64 {
        self.influent + self.grown - self.degraded - self.effluent - self.destroyed - self.dried
    }
}

impl Plant {
    /// Sizes and prices one design, on the grid or off it. The inner `Err` is the first limit that
    /// it breaks. The outer one is for a decision that is not positive, or a negative cost.
    pub fn evaluate(&self, decisions: &Decisions) -> Result<Result<Design, Failure>, Invalid> {
        let [others @ .., (rise, _)] = decisions.by_key();
        for (key, value) in others {
            value.map(|value| Invalid::unless_positive(key, value)).transpose()?;
        }
        Invalid::unless_within(rise, decisions.solids_rise, 0.0, f64::INFINITY)?;
        Halt::split(self.design(*decisions))
    }

    fn design(&self, decisions: Decisions) -> Result<Design, Halt> {
        let Decisions { overflow_rate, sludge_age, mlvss, underflow_solids, residence, solids_rise } =
            decisions;
        let primary = primary::design(self, overflow_rate)?;
        let tank = aeration::design(self, &primary.outflow, aeration::Choice { sludge_age, mlvss })?;
        let pumps = recycle::design(self, &tank.outflow, underflow_solids)?;
        let secondary = secondary::design(self, &tank.outflow, underflow_solids, pumps.ratio)?;
        let thickener = thickener::design(self, &secondary.outflow, residence)?;
        let digester = digester::design(self, &thickener.outflow, solids_rise)?;
        let beds = beds::design(self, &digester.outflow)?;

        let others = [tank.part, secondary.part, pumps.part, thickener.part, digester.part, beds];
        let parts: Vec<Part> = primary.part.into_iter().chain(others).collect();
        let (raw, settled) = (&self.sewage, &primary.outflow);
        let effluent_tss = self.model.secondary.effluent_solids;
        let volume: f64 = tank.part.sizes.volume.iter().sum();
        let process = Process {
            settled_bod: settled.bod,
            sludge_age,
            retention: volume / self.hourly_flow(),
            mlss: tank.outflow.mlss,
            food_to_mass: raw.flow * settled.bod / (volume * mlvss),
            substrate: tank.substrate,
            volatile_production: tank.outflow.volatile,
            solids_production: tank.outflow.solids,
            spare_nitrogen: tank.spare_nitrogen,
            nitrified: tank.nitrified,
            alkalinity_used: self.model.nitrifiers.alkalinity * tank.nitrified,
            oxygen: tank.oxygen,
            standard_oxygen: self.blowers.standard_oxygen(tank.oxygen),
            blower_power: self.blowers.power(parts.iter().filter_map(|part| part.sizes.air).sum()),
            recycle_ratio: pumps.ratio,
            effluent_bod: tank.effluent_bod,
            effluent_tss,
            thickened_solids: thickener.outflow.concentration,
            digester_age: digester.age,
            digested_solids: digester.outflow.concentration,
        };
        let balance = Balance {
            influent: self.load(raw.tss),
            grown: tank.grown,
            primary_sludge: secondary.outflow.primary,
            waste_sludge: secondary.outflow.activated,
            degraded: self.load((raw.vss - raw.inert_vss) * settled.solids_left),
            effluent: self.load(effluent_tss),
            destroyed: digester.destroyed,
            dried: digester.outflow.solids,
        };
        Ok(Design {
            decisions,
            cost: parts.iter().map(|part| part.cost.present).sum(),
            parts,
            process,
            balance,
        })
    }
}
