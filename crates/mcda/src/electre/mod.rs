//! The ELECTRE methods: `a` outranks `b` if enough criteria agree that it is at least as good, and
//! none objects too strongly.
//!
//! | method | answers | uses |
//! | --- | --- | --- |
//! | [`one`] | which to keep | weights |
//! | [`one_s`] | which to keep | weights, thresholds, vetoes |
//! | [`two`] | in what order | weights |
//! | [`three`] | in what order | weights, thresholds, vetoes |
//! | [`four`] | in what order | thresholds, vetoes |
//! | [`tri`] | in which category | weights, thresholds, vetoes, profiles |
//!
//! All but TRI compare every pair, and so take at most [`MAX_PAIRWISE`](crate::MAX_PAIRWISE)
//! alternatives. They have no partial result, so they return `None` if their `Control` stops them.
//! A criterion can object even if its weight is 0.

mod choice;
mod distillation;
mod index;
mod ranking;
mod sorting;
mod strong_weak;

pub use choice::{Choice, one, one_s};
pub use distillation::{Discrimination, distil};
pub use index::{TrueCriteria, concordance, credibility};
pub use ranking::{Ranked, four, three};
pub use sorting::{Sorting, tri};
pub use strong_weak::{Levels, two};
