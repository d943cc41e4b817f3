//! The command as a user runs it. Each subcommand has a module.
#![allow(clippy::unwrap_used)]

mod assign;
mod bilevel;
mod cover;
mod damage;
mod desk;
mod forms;
mod general;
mod limits;
mod lp;
mod manual;
mod mcda;
mod real_files;
mod release;
mod reliability;
mod retail;
mod schedule;
mod sim;
mod transit;
mod wastewater;
