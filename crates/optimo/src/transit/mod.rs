//! Plan buses, driver duties and rosters from a GTFS feed or a table of trips.

pub mod blocks;
mod blocks_page;
pub mod check;
mod depots;
pub mod duties;
mod input;
pub mod plan;
mod plan_page;
pub mod roster;
mod shortfall;
pub mod staff;
mod wording;

pub use input::{SavedPlan, Trips};
pub use or_core::input::Date;
