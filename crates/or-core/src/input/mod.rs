//! The one reader behind every table and settings file.
//!
//! A file as people really save it gives the same answer as a clean one: UTF-8 with or without a
//! mark, UTF-16 or Windows-1252; comma, semicolon or tab; decimal comma; any line ending; headers
//! in any case or order; title rows; empty rows; `.gz`; `.xlsx` (feature `xlsx`); `-` for standard
//! input. What cannot be decided is an [`InputError`] that names the file, line, column and value,
//! and whatever is skipped or assumed is listed in the reader's warnings. [`Options`] name the
//! encoding, the sheet and the headings where a file needs that.
//!
//! | to read | use |
//! | --- | --- |
//! | a table with named columns | [`Table::read_as`], with a [`Schema`] |
//! | a table whose labels are data, such as a matrix | [`Table::read_grid`] |
//! | a table too large to hold | [`Rows`] |
//! | settings | [`Source::toml`] |
//! | another text format | [`Source::text`] |
//!
//! ```
//! use or_core::input::{Source, Table};
//!
//! let source = Source::from_text("pumps.csv", "Pump log\n\nTIME ; Failed\n1.200,5 ; yes\n830 ; no\n");
//! let table = Table::read(source, &["time", "failed"])?;
//! assert_eq!(table.column("time")?.numbers()?, [1200.5, 830.0]);
//! assert_eq!(table.column("failed")?.flags()?, [true, false]);
//! # Ok::<(), or_core::input::InputError>(())
//! ```

mod column;
mod date;
mod error;
mod header;
mod layout;
mod lines;
mod load;
mod number;
mod numeric;
mod options;
mod packed;
mod rearrange;
mod records;
mod rows;
mod schema;
mod settings;
mod source;
mod summary;
mod table;
mod times;
mod unused;
#[cfg(feature = "xlsx")]
mod workbook;

pub use column::Column;
pub use date::{parse_clock, parse_date, parse_month};
pub use error::{InputError, nearest};
pub use jiff::civil::Date;
pub use number::{is_missing, is_number};
pub use options::Options;
pub use rows::{Field, Row, Rows};
pub use schema::Schema;
pub(crate) use schema::{is_unnamed, letters, split_unit, words};
pub use source::{Source, Text};
pub use summary::Summaries;
pub use table::Table;
pub(crate) use unused::is_notes;

/// The most bytes that a streamed file may unpack to.
pub const MAX_STREAM_BYTES: u64 = 16 << 30;
/// The most bytes of a file that is held in memory, after unpacking.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// The most bytes in one line, or in one row that spans lines.
pub const MAX_LINE_BYTES: usize = 64 << 20;
/// The most bytes of a TOML file. Parsing one takes many times its size.
pub const MAX_TOML_BYTES: usize = 8 << 20;
/// The most cells in one row.
pub const MAX_COLUMNS: usize = 1_000_000;
/// The most cells in a [`Table`], empty ones included.
pub const MAX_CELLS: usize = 200_000_000;
/// The header must be among this many first rows that are not empty.
pub const MAX_TITLE_ROWS: usize = 50;
