//! The solvers and readers that Optimo's domain crates stand on.
//!
//! | module | solves |
//! | --- | --- |
//! | [`lp`] | linear programs, with warm re-solves and MPS and LP files |
//! | [`mip`] | integer programs; with the feature `highs`, by HiGHS too |
//! | [`cover`] | set covering |
//! | [`assignment`] | linear, bottleneck and quasi-assignment |
//! | [`flow`] | minimum-cost flow |
//! | [`numeric`] | roots, minima and integrals |
//! | `input` | tables and settings as people save them (feature `input`, on by default) |
//!
//! Constructors validate, so a problem that exists is well formed. Infeasibility is an outcome,
//! not an error. Every answer carries evidence that a checker can verify from the original data,
//! and every long solver obeys one [`Control`].
//!
//! ```
//! use or_core::assignment::{self, Costs};
//! use or_core::{Control, Sense};
//!
//! let hours = Costs::from_rows([[9, 2, 7], [6, 4, 3], [5, 8, 1]])?;
//! let outcome = assignment::solve(&hours, Sense::Minimise, &Control::default());
//! let best = outcome.optimal().expect("no pair is forbidden");
//! assert_eq!((best.columns(), best.objective()), (&[Some(1), Some(0), Some(2)][..], 9));
//! best.verify(&hours)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod assignment;
mod control;
pub mod cover;
mod error;
pub mod flow;
#[cfg(feature = "input")]
pub mod input;
pub mod lp;
pub mod mip;
pub mod numeric;
mod work;

pub use control::{Cancel, Control, Gauge, Progress, Random, Sense, Status};
pub use error::{Invalid, Violation};
