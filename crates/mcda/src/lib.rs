//! Choosing, ranking and sorting alternatives on several criteria.
//!
//! The methods are those surveyed by Bana e Costa, *Investigação Operacional* 8(1), 1988. All but
//! STEM work on one validated table, a [`Problem`].
//!
//! | family | module | methods |
//! | --- | --- | --- |
//! | one synthesis criterion | [`value`], [`ahp`] | weighted sum, additive value, UTA, TOPSIS, VIKOR, AHP |
//! | outranking | [`electre`], [`promethee`] | ELECTRE I, IS, II, III, IV and TRI; PROMETHEE I and II, GAIA |
//! | interactive | [`stem`] | STEM for multi-objective linear programs |
//! | ordinal information | [`ordinal`] | QUALIFLEX, ORESTE, REGIME |
//! | imprecise weights | [`weights`] | actors' intervals, SMAA, TRIDENT, stability intervals |
//!
//! Each has its own function, and [`solve`] runs any [`Method`] by name. Alternatives and criteria
//! are known by their positions in the table, from 0.
//!
//! ```
//! use mcda::{Criterion, Problem, promethee};
//!
//! let cars = Problem::new(
//!     [
//!         Criterion::minimise("price").weight(3.0).thresholds(500.0, 3000.0),
//!         Criterion::minimise("fuel").weight(2.0).thresholds(0.2, 1.0),
//!         Criterion::maximise("comfort").scale(["poor", "fair", "good"]),
//!     ],
//!     [("City", [16_900.0, 4.9, 1.0]), ("Estate", [24_500.0, 6.1, 3.0]), ("Hatch", [19_800.0, 5.3, 2.0])],
//! )?;
//! let flows = promethee::flows(&cars);
//! assert_eq!(cars.names_in(flows.net.ranking()), [["City"], ["Hatch"], ["Estate"]]);
//! # Ok::<(), mcda::Invalid>(())
//! ```

mod additive;
pub mod ahp;
mod comparison;
mod criterion;
mod dominance;
pub mod electre;
mod explain;
mod graph;
mod method;
pub mod ordinal;
mod problem;
pub mod promethee;
mod ranking;
#[cfg(feature = "input")]
mod read;
mod relation;
pub mod stem;
pub mod value;
pub mod weights;

pub use additive::{Additive, Normalisation};
pub use comparison::{Comparison, compare};
pub use criterion::{Criterion, Function};
pub use explain::{Argument, Explanation};
pub use graph::Graph;
pub use method::{Analysis, Method, Options, solve};
pub use or_core::{self, Control, Invalid, Sense};
pub use problem::{Actor, MAX_CRITERIA, MAX_PAIRWISE, Problem, Profile};
pub use ranking::{Intersection, Ranking, Scored};
#[cfg(feature = "input")]
pub use read::Input;
pub use relation::{Preference, Relation};

/// Indices, credibilities and weights lie in 0..=1. Two that differ by less than this are equal,
/// so that a concordance of 0.1 + 0.2 + 0.4 reaches a level of 0.7.
const ROUNDING: f64 = 1e-10;
