//! Fit lifetimes to failure data, and choose when to inspect.

pub mod fit;
mod fits;
pub mod inspect;

pub use fits::{Fit, Fits};
