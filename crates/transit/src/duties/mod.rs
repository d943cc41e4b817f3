//! Driver duties: cover a day's pieces of work with the cheapest legal duties.
//!
//! This is the set partitioning problem of Paias (*Investigação Operacional* 8(1), 1988), with one
//! column for each legal duty. An [`Agreement`] says which duties are legal and what they cost.
//! [`Contract`] is the agreement of a rules file, and [`Austrian`] that of the public benchmark.
//!
//! [`solve`] never lists the duties. It generates them by resource-constrained shortest paths,
//! dives to a whole solution, and then plans a few related duties again and again.

pub mod aggregated;
mod agreement;
mod austrian;
mod contract;
pub(crate) mod cut;
mod judge;
pub mod paias;
mod piece;
mod places;
mod problem;
#[cfg(feature = "input")]
mod read;
mod schedule;
mod search;

pub use agreement::{Account, Agreement, Outlook, Step, Tally, Terms};
pub use austrian::{Austrian, AustrianState};
pub use contract::{Contract, ContractState};
pub use judge::{Breach, Judge};
pub use piece::{Link, Piece};
pub use places::Places;
pub use problem::Problem;
#[cfg(feature = "input")]
pub use read::PieceTable;
pub use schedule::{Schedule, Uncovered};
pub(crate) use search::sketch;
pub use search::{Options, solve, solve_with};
