//! The MPS file format, fixed and free.
//!
//! | in the file | meaning |
//! | --- | --- |
//! | several `N` rows | the first, or the one in `OBJNAME`, is the objective; the others are dropped with a warning |
//! | `RHS` on the objective | minus the objective's constant |
//! | `RANGES` value `r` | `G`: up to `rhs + abs(r)`; `L`: down to `rhs - abs(r)`; `E`: from `rhs` to `rhs + r` |
//! | negative `UP` with no lower bound | the lower bound becomes minus infinity, with a warning |
//! | an integer column with no bound | 0 or 1, with a warning |
//! | a bound of 1e20 or more | infinite |
//! | several named sets of `RHS`, `RANGES` or `BOUNDS` | the first is used, with a warning |
//! | PuLP's comment `*SENSE:Maximize` | the sense, unless `OBJSENSE` gives it |
//! | a field that starts with `$` where a line could end | a comment |
//! | `LAZYCONS` | ordinary rows |
//! | `USERCUTS` | left out with a warning, since they only restate the model |
//! | a column that only `BOUNDS` names | a column with no coefficients, with a warning |
//!
//! Quadratic terms, special ordered sets, indicators and semi-continuous columns are refused,
//! but an empty section of them is not.

#[cfg(feature = "input")]
mod fields;
#[cfg(feature = "input")]
mod read;
mod write;

#[cfg(feature = "input")]
pub(super) use read::parse;
#[cfg(feature = "input")]
pub use read::read;
pub use write::{Layout, write};
