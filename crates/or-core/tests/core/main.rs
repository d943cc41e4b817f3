//! The solvers and readers through the public API: against brute force, certificates and HiGHS.

mod assignment;
mod costs_file;
mod cover;
mod cplex;
mod flow;
mod headings;
#[cfg(feature = "highs")]
mod highs;
mod input;
mod layouts;
mod lp;
mod mip;
mod mps;
mod programs;
