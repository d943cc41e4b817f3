//! The limits that rule a design out.

use std::fmt;

use or_core::Invalid;
use serde::Serialize;

/// A condition that every design must meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// The effluent has no more solids than allowed.
    EffluentSolids,
    /// At the ammonia limit, nitrifiers grow faster than they decay.
    NitrifierGrowth,
    /// The sludge is old enough to nitrify.
    NitrifyingAge,
    /// The heterotrophs grow faster than they are removed.
    Washout,
    /// The effluent has no more BOD than allowed.
    EffluentBod,
    /// The tank makes more solids than the effluent carries off.
    WasteSludge,
    /// The underflow is thick enough for the largest recycle to hold the mixed liquor.
    RecycleRatio,
    /// The underflow is no thicker than the secondary settler can make it.
    Thickening,
    /// Enough of the sludge is degradable for the digester to meet its target.
    Destruction,
}

/// A limit that a design breaks. It is displayed as a sentence that names the keys to look at.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// Which limit.
    pub limit: Limit,
    /// What the design has.
    pub found: f64,
    /// The most, or the least, that it may have.
    pub bound: f64,
}

impl Failure {
    pub(crate) fn miss(&self) -> f64 {
        (self.found - self.bound).abs()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (found, bound) = (rounded(self.found), rounded(self.bound));
        match self.limit {
            Limit::EffluentSolids => write!(
                f,
                "effluent.tss is {bound} g/m3, and the settler leaves {found} (secondary.effluent_solids)"
            ),
            Limit::NitrifierGrowth => write!(
                f,
                "effluent.ammonia is out of reach: at this limit, temperature and oxygen, nitrifiers grow by \
                 {found} a day and decay by {bound}"
            ),
            Limit::NitrifyingAge => write!(
                f,
                "effluent.ammonia needs a sludge age of {bound} d, and aeration.sludge_age is {found}"
            ),
            Limit::Washout => write!(
                f,
                "the biomass washes out: it grows by {found} a day, and decay and aeration.sludge_age remove {bound}"
            ),
            Limit::EffluentBod => write!(
                f,
                "effluent.bod is {bound} g/m3, and the effluent has {found}; see secondary.effluent_solids and \
                 aeration.sludge_age"
            ),
            Limit::WasteSludge => write!(
                f,
                "the tank makes {found} kg/d of solids, and the effluent carries off {bound} \
                 (secondary.effluent_solids)"
            ),
            Limit::RecycleRatio => write!(
                f,
                "secondary.underflow_solids is {found} g/m3, and holding aeration.mlvss within recycle.max_ratio \
                 needs {bound}"
            ),
            Limit::Thickening => write!(
                f,
                "secondary.underflow_solids is {found} g/m3, and by ATV-DVWK-A 131 this sludge thickens only to \
                 {bound} (secondary.svi, secondary.thickening_time)"
            ),
            Limit::Destruction => write!(
                f,
                "digester.destruction is {bound}, and only {found} of the volatile solids are degradable"
            ),
        }
    }
}

/// Why a unit cannot be designed.
#[derive(Debug)]
pub(crate) enum Halt {
    /// This design is ruled out, and others may do.
    Infeasible(Failure),
    /// The model is at fault.
    Invalid(Invalid),
}

impl From<Invalid> for Halt {
    fn from(invalid: Invalid) -> Self {
        Self::Invalid(invalid)
    }
}

impl Halt {
    /// Sets infeasibility, which is an outcome, apart from errors.
    pub fn split<T>(result: Result<T, Self>) -> Result<Result<T, Failure>, Invalid> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Self::Infeasible(failure)) => Ok(Err(failure)),
            Err(Self::Invalid(invalid)) => Err(invalid),
        }
    }
}

impl Limit {
    /// Needs `found <= bound`, but for rounding.
    pub(crate) fn at_most(self, found: f64, bound: f64) -> Result<(), Halt> {
        self.require(found <= bound * (1.0 + 1e-12), found, bound)
    }

    /// Needs `found >= bound`, but for rounding.
    pub(crate) fn at_least(self, found: f64, bound: f64) -> Result<(), Halt> {
        self.require(found >= bound * (1.0 - 1e-12), found, bound)
    }

    /// Needs `found > bound`, by a margin that makes their difference safe to divide by.
    pub(crate) fn above(self, found: f64, bound: f64) -> Result<(), Halt> {
        self.require(found > bound * (1.0 + 1e-12), found, bound)
    }

    fn require(self, holds: bool, found: f64, bound: f64) -> Result<(), Halt> {
        if holds { Ok(()) } else { Err(Halt::Infeasible(Failure { limit: self, found, bound })) }
    }
}

/// `value` for a message: to four significant digits, but with every whole one.
pub(crate) fn rounded(value: f64) -> f64 {
    if value.abs() >= 1000.0 { value.round() } else { format!("{value:.3e}").parse().unwrap_or(value) }
}
