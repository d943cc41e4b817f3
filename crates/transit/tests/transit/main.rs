//! Buses, crews and rosters through the public API: against exhaustive search and the checkers.
#![allow(clippy::unwrap_used)]

mod blocks;
mod depots;
mod duties;
mod feeds;
mod gtfs;
mod gtfs_spec;
mod papers;
mod roster;
mod tods;
mod week;
