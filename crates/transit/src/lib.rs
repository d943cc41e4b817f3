//! Bus planning: from a timetable to bus blocks, driver duties and rosters.
//!
//! A [`Timetable`] comes from a GTFS feed, a table of trips, or code. [`Rules`] hold the costs,
//! depots, travel times and labour agreement. [`week`] runs the whole chain and checks any plan.
//! Its stages also stand alone: [`blocks`], [`duties`], [`staff`] and [`roster`]. The models are
//! those of Eusébio, Amado, Fragoso and Paixão, of Paias, and of Fonseca, all in *Investigação
//! Operacional* 8(1), 1988.
//!
//! ```
//! use transit::{Control, Rules, Status, Stop, Time, Timetable, Trip, blocks};
//!
//! let stops = [Stop::new("square").at(41.147, -8.611), Stop::new("beach").at(41.150, -8.675)];
//! let trips = [
//!     Trip::new("out", "square", Time::hm(8, 0), "beach", Time::hm(8, 30)),
//!     Trip::new("back", "beach", Time::hm(8, 35), "square", Time::hm(9, 5)),
//!     Trip::new("extra", "square", Time::hm(8, 15), "beach", Time::hm(8, 45)),
//! ];
//! let problem = blocks::Problem::new(&Timetable::new(stops, trips)?, &Rules::default())?;
//! let plan = blocks::solve(&problem, &Control::default());
//! assert_eq!((plan.blocks().len(), plan.status()), (2, Status::Optimal));
//! plan.verify(&problem)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod blocks;
#[cfg(feature = "input")]
mod csv_text;
#[cfg(feature = "input")]
mod dates;
pub mod depots;
pub mod duties;
mod fleet;
#[cfg(feature = "input")]
pub mod folder;
pub mod generate;
mod geography;
#[cfg(feature = "input")]
pub mod gtfs;
mod mode;
pub mod roster;
pub mod rules;
#[cfg(feature = "input")]
pub mod service;
pub mod staff;
mod time;
#[cfg(feature = "input")]
mod time_columns;
mod timetable;
#[cfg(feature = "input")]
pub mod tods;
#[cfg(feature = "input")]
mod trips_table;
mod turn;
pub mod week;

pub use geography::Geography;
pub use mode::Mode;
pub use or_core::{self, Control, Invalid, Status, Violation};
pub use rules::Rules;
pub use time::{Seconds, Time, WEEKDAYS, overlap_profile};
pub use timetable::{Call, Id, MAX_TRIPS, Position, Stop, Timetable, Trip, UnusableTrip};
