//! The CPLEX LP file format, as CPLEX, Gurobi, PuLP, Pyomo, JuMP, GLPK, SCIP and HiGHS write it.
//!
//! ```
//! use or_core::input::Source;
//! use or_core::lp::{self, cplex};
//!
//! let text = "Maximize\n 3 doors + 5 windows\nSubject To\n hours: 3 doors + 2 windows <= 18\nBounds\n windows <= 6\nEnd";
//! let (model, _warnings) = cplex::read(Source::from_text("shop.lp", text))?;
//! let best = lp::solve(&model, &or_core::Control::default()).optimal().expect("feasible and bounded");
//! assert_eq!(best.objective(), 36.0);
//! # Ok::<(), or_core::input::InputError>(())
//! ```
//!
//! | in the file | meaning |
//! | --- | --- |
//! | a variable with no bound | at least 0 |
//! | `x <= -1` with no lower bound | the lower bound stays 0, as in CPLEX, with a warning |
//! | a binary variable with bounds | it lies within both those and 0 to 1 |
//! | `2 <= x + y <= 5` | one ranged constraint |
//! | a constant in the objective or on the left | it is kept |
//! | `Lazy Constraints` | ordinary constraints |
//! | `User Cuts` | left out with a warning, since they only restate the model |
//!
//! Quadratic terms, special ordered sets, indicators and semi-continuous variables are refused.

#[cfg(feature = "input")]
mod read;
#[cfg(feature = "input")]
mod tokens;
mod write;

#[cfg(feature = "input")]
pub use read::read;
#[cfg(feature = "input")]
pub(super) use read::{parse, recognises};
pub use write::write;

/// The signs that a name may hold beside letters and digits.
const NAME_SIGNS: &str = "!\"#$%&(),.;?@_'`{}~|/";

/// A part of a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Section {
    Objective(crate::Sense),
    Constraints,
    UserCuts,
    Bounds,
    Generals,
    Binaries,
    /// One that is refused unless it is empty, with what it holds.
    Unsupported(&'static str),
    End,
}

/// The words that open each section, longest first where one starts another.
const KEYWORDS: [(&[&str], Section); 12] = [
    (&["minimize", "minimise", "minimum", "min"], Section::Objective(crate::Sense::Minimise)),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective(crate::Sense::Maximise)),
    (&["subject to", "such that", "s.t.", "st.", "st", "lazy constraints"], Section::Constraints),
    (&["user cuts"], Section::UserCuts),
    (&["bounds", "bound"], Section::Bounds),
    (&["general constraints", "gencons"], Section::Unsupported("general constraints")),
    (&["generals", "general", "gen", "integers", "integer", "int"], Section::Generals),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["semi-continuous", "semis", "semi"], Section::Unsupported("semi-continuous variables")),
    (&["sos"], Section::Unsupported("special ordered sets")),
    (&["pwlobj", "pwl"], Section::Unsupported("piecewise linear functions")),
    (&["end"], Section::End),
];
