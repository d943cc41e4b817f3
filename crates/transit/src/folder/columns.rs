//! The columns of a plan's tables, for reading and for writing. New ones go at the end.

/// The columns of `blocks.csv`.
pub const BLOCK_COLUMNS: &[&str] =
    &["date", "block", "kind", "trip_id", "from_stop", "to_stop", "start", "end"];
/// The columns of `duties.csv`.
pub const DUTY_COLUMNS: &[&str] =
    &["date", "duty", "kind", "block", "trip_id", "from_stop", "to_stop", "start", "end"];
/// The columns of `roster.csv`.
pub const ROSTER_COLUMNS: &[&str] = &["driver", "date", "duty"];
