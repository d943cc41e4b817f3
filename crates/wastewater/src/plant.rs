//! A checked model, with what follows from it worked out once.

use or_core::Invalid;

use crate::cost::{Prices, check_curves};
use crate::model::{Presence, RawSewage, VERSION};
use crate::units::aeration::{Choice, Rates};
use crate::units::air::Blowers;
use crate::{Model, Part, Sizes, Unit};

/// The sludge age of a plant that only removes BOD, d.
const USUAL_SLUDGE_AGE: f64 = 5.0;

/// A well-formed design problem.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Plant {
    pub(crate) model: Model,
    #[serde(skip)]
    pub(crate) sewage: RawSewage,
    #[serde(skip)]
    pub(crate) rates: Rates,
    #[serde(skip)]
    pub(crate) blowers: Blowers,
    #[serde(skip)]
    pub(crate) choices: Choices,
    #[serde(skip)]
    prices: Prices,
    assumptions: Vec<(&'static str, f64)>,
}

/// The values that each decision may take.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Choices {
    /// `None` leaves the primary settler out.
    pub overflow_rate: Vec<Option<f64>>,
    pub sludge_age: Vec<f64>,
    pub mlvss: Vec<f64>,
    pub underflow_solids: Vec<f64>,
    pub residence: Vec<f64>,
    pub solids_rise: Vec<f64>,
}

impl Plant {
    /// The most arcs that the dynamic program's network may need. They take about 32 bytes each.
    pub const MAX_ARCS: u64 = 10_000_000;

    /// Checks `model`, and fills in typical values for the influent that it leaves out.
    pub fn new(mut model: Model) -> Result<Self, Invalid> {
        if !(1..=VERSION).contains(&model.version) {
            let reason = format!("this release reads format {VERSION}, not {}", model.version);
            return Err(Invalid::new("version", reason));
        }
        model.schema().check()?;
        check_curves(&model)?;
        if model.heterotrophs.cell_yield * model.heterotrophs.cell_cod >= 1.0 {
            return Err(Invalid::new(
                "heterotrophs.cell_yield",
                "the cells would hold more COD than their food",
            ));
        }
        let (sewage, assumptions) = RawSewage::complete(&mut model)?;
        // Typical values are scaled from the given ones, which can take them out of range.
        model.schema().check().map_err(|invalid| {
            let reason =
                format!("{}; it was left out, and this follows from what is given", invalid.reason());
            Invalid::new(invalid.item(), reason)
        })?;
        let rates = Rates::new(&model, sewage.temperature);
        let blowers = Blowers::new(&model, sewage.temperature)?;
        let choices = Choices::new(&model, &rates);
        if choices.most_arcs() > Self::MAX_ARCS {
            let reason = format!(
                "they need {} arcs, and the limit is {}; give fewer values",
                choices.most_arcs(),
                Self::MAX_ARCS
            );
            return Err(Invalid::new("the grids are too fine", reason));
        }
        Ok(Self {
            prices: Prices::new(&model.economics),
            model,
            sewage,
            rates,
            blowers,
            choices,
            assumptions,
        })
    }

    /// The model, with its influent and temperature filled in.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The keys that were filled in with typical values, and those values.
    pub fn assumptions(&self) -> &[(&'static str, f64)] {
        &self.assumptions
    }

    /// The number of designs on the grid, feasible or not.
    pub fn design_count(&self) -> u64 {
        self.choices.by_stage().iter().product()
    }

    /// m³/h.
    pub(crate) fn hourly_flow(&self) -> f64 {
        self.sewage.flow / 24.0
    }

    /// The kg/d that the whole flow carries at `concentration` g/m³.
    pub(crate) fn load(&self, concentration: f64) -> f64 {
        self.sewage.flow * concentration / 1000.0
    }

    pub(crate) fn part(&self, unit: Unit, sizes: Sizes) -> Result<Part, Invalid> {
        self.prices.part(unit, unit.curve(&self.model), sizes)
    }
}

impl Choices {
    fn new(model: &Model, rates: &Rates) -> Self {
        let settlers = model.primary.overflow_rate.values().iter().copied().map(Some);
        let nitrifying_age =
            model.effluent.ammonia.and_then(|ammonia| rates.nitrifying_age(&model.nitrifiers, ammonia).ok());
        Self {
            overflow_rate: match model.primary.build {
                Presence::Always => settlers.collect(),
                Presence::Optional => settlers.chain([None]).collect(),
                Presence::Never => vec![None],
            },
            sludge_age: match &model.aeration.sludge_age {
                Some(grid) => grid.values().to_vec(),
                None => vec![USUAL_SLUDGE_AGE.max(nitrifying_age.unwrap_or(0.0))],
            },
            mlvss: model.aeration.mlvss.values().to_vec(),
            underflow_solids: model.secondary.underflow_solids.values().to_vec(),
            residence: model.thickener.residence.values().to_vec(),
            solids_rise: model.digester.solids_rise.values().to_vec(),
        }
    }

    /// Every pair of the aeration tank's two decisions.
    pub fn aeration(&self) -> Vec<Choice> {
        let pairs = |&sludge_age: &f64| self.mlvss.iter().map(move |&mlvss| Choice { sludge_age, mlvss });
        self.sludge_age.iter().flat_map(pairs).collect()
    }

    /// The number of choices at each stage.
    pub fn by_stage(&self) -> [u64; 5] {
        let aeration = self.sludge_age.len() * self.mlvss.len();
        [
            self.overflow_rate.len(),
            aeration,
            self.underflow_solids.len(),
            self.residence.len(),
            self.solids_rise.len(),
        ]
        .map(|count| count as u64)
    }

    /// The sludge depends on neither the MLVSS nor the underflow, so the network narrows after stage 3.
    pub fn most_arcs(&self) -> u64 {
        let [settlers, tanks, underflows, residences, rises] = self.by_stage();
        let sludges = settlers * self.sludge_age.len() as u64;
        settlers * (1 + tanks * (1 + underflows)) + sludges * residences * (1 + rises)
    }
}
