//! The settings of the units that the sewage passes through.

use serde::Deserialize;

use super::Grid;
use super::curve::{PUMPS, SETTLER, TANK};
use super::economics::PRINTED_ENERGY_PRICE;
use super::schema::Literal;

/// Whether a unit is built.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Presence {
    /// In every design.
    Always,
    /// Only if the plant is cheaper with it.
    Optional,
    /// In no design.
    Never,
}

impl Literal for Presence {
    fn to_toml(&self) -> String {
        format!("{:?}", ["always", "optional", "never"][*self as usize])
    }
}

unit_section! {
    /// The primary settler. In `t` hours it removes `t / (a + b t)` percent of the solids or the BOD.
    pub struct Primary priced as SETTLER {
        /// "always", "never", or "optional" to let the cost decide.
        build: Presence = Presence::Always;
        /// Decision: flow over area, m/h (paper).
        overflow_rate: Grid = Grid::of(&[0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0]), allowed 0.01..=20.0;
        /// Depth of water, m (sourced).
        depth: f64 = 3.5, allowed 0.5..=20.0, usual 3.0..=4.9;
        /// In t hours, t / (a + b t) percent of the solids settle. This is a (sourced).
        solids_a: f64 = 0.0075, allowed 1e-6..=10.0;
        /// And this is b (sourced).
        solids_b: f64 = 0.014, allowed 0.01..=10.0;
        /// The same a for BOD (sourced). No more settles than is attached to the solids (assumed).
        bod_a: f64 = 0.018, allowed 1e-6..=10.0;
        /// The same b for BOD (sourced).
        bod_b: f64 = 0.02, allowed 0.01..=10.0;
        /// The fraction of the nitrogen that settles (sourced).
        nitrogen_removal: f64 = 0.1, allowed 0.0..=1.0;
    }
}

unit_section! {
    /// The aeration tank.
    pub struct Aeration priced as TANK {
        /// Decision: volatile solids in the tank, g/m3 (paper).
        mlvss: Grid = Grid::of(&[2000.0, 2500.0, 2750.0, 3000.0, 3250.0, 3500.0]), allowed 100.0..=30_000.0;
        /// Decision: sludge age, d. If omitted, 5 (sourced), or more if nitrification needs it.
        sludge_age: Option<Grid> = None, allowed 0.1..=365.0;
        /// Dissolved oxygen, g/m3 (sourced).
        dissolved_oxygen: f64 = 2.0, allowed 0.1..=15.0;
        /// Oxygen transfer over that in clean water. If omitted, 0.5, or 0.65 when nitrifying (sourced).
        alpha: Option<f64> = None, allowed 0.05..=1.5, usual 0.4..=0.8;
        /// Soluble BOD in the effluent, g/m3 (sourced), unless the kinetics leave more (assumed).
        residual_bod: f64 = 3.0, allowed 0.0..=1000.0;
    }
}

unit_section! {
    /// The secondary settler. Sludge of `X` kg/m³ settles at `speed × exp(-(a + b SVI) X)`.
    pub struct Secondary priced as SETTLER {
        /// Decision: solids in the underflow, g/m3 (paper).
        underflow_solids: Grid = Grid::of(&[8000.0, 8500.0, 9000.0, 9500.0, 10_000.0, 10_500.0, 11_000.0, 12_000.0]),
            allowed 500.0..=60_000.0;
        /// Solids that pass over the weir, g/m3 (assumed).
        effluent_solids: f64 = 15.0, allowed 0.0..=1000.0, usual 5.0..=35.0;
        /// BOD of those solids, g for each g (sourced).
        solids_bod: f64 = 0.7225, allowed 0.0..=2.0;
        /// Most mean flow over area, m/d (sourced).
        mean_overflow: f64 = 28.0, allowed 1.0..=500.0, usual 16.0..=28.0;
        /// Most peak flow over area, m/d (sourced).
        peak_overflow: f64 = 56.0, allowed 1.0..=1000.0, usual 36.0..=56.0;
        /// Most solids over area, kg/m2/h (sourced).
        solids_loading: f64 = 6.0, allowed 0.1..=100.0, usual 4.0..=6.0;
        /// Sludge volume index, mL/g (sourced).
        svi: f64 = 120.0, allowed 20.0..=600.0, usual 100.0..=180.0;
        /// Sludge of X kg/m3 settles at this speed, m/h, times exp(-(a + b svi) X) (sourced).
        settling_speed: f64 = 1.871_f64.exp(), allowed 0.1..=100.0;
        /// That a, m3/kg (sourced).
        hindrance_a: f64 = 0.165, allowed 0.01..=2.0;
        /// That b (sourced).
        hindrance_b: f64 = 0.00159, allowed 0.0..=0.01;
        /// Hours for which sludge thickens on the floor. By ATV-DVWK-A 131 they limit the underflow (sourced).
        thickening_time: f64 = 2.0, allowed 0.1..=24.0;
        /// Solids in the underflow over those on the floor; 0.7 is for scrapers (sourced).
        underflow_fraction: f64 = 0.7, allowed 0.1..=1.0;
        /// Whether an underflow above that limit is refused. Otherwise it is a warning.
        enforce_thickening: bool = false;
    }
}

unit_section! {
    /// The pumps that return sludge to the aeration tank.
    pub struct Recycle priced as PUMPS {
        /// Pumping head, m (assumed).
        head: f64 = 3.0, allowed 0.0..=100.0;
        /// Most recycled flow over influent flow (assumed).
        max_ratio: f64 = 1.5, allowed 0.01..=20.0;
        /// kWh a year to lift 1 m3/h by 1 m (paper). It implies an efficiency of 70%.
        lift_energy: f64 = 2.2 / PRINTED_ENERGY_PRICE, allowed 0.0..=1000.0;
    }
}
