//! Pages, charts and tables for results. The crate knows no domain.
//!
//! A [`Page`] is one HTML file with no script and no outside resource. Users' text is escaped
//! wherever it appears, and a [`Table`] written as CSV cannot start a spreadsheet formula.
//!
//! ```
//! use report::{Axis, Cell, Chart, Page, Table};
//!
//! let mut table = Table::new(["shift", "hours"]);
//! table.row([Cell::text("=early"), Cell::number(7.5)]);
//! assert_eq!(table.to_csv(), "shift,hours\n'=early,7.5\n");
//!
//! let chart = Chart::new(Axis::linear("Day"), Axis::linear("Hours")).line("Worked", [(1.0, 7.5), (2.0, 8.0)]);
//! let mut page = Page::new("Hours <worked>");
//! page.table(&table).figure(&chart, "Hours by day");
//! assert!(page.to_html().contains("Hours &lt;worked&gt;"));
//! ```

mod axis;
mod bars;
mod cell;
mod chart;
mod files;
mod format;
mod gantt;
mod page;
mod palette;
mod table;

pub use axis::Axis;
pub use bars::Bars;
pub use cell::{Cell, Tone};
pub use chart::Chart;
pub use files::{Files, WriteError};
pub use format::{clock, fixed, significant};
pub use gantt::{Gantt, Span};
pub use page::Page;
pub use palette::Colour;
pub use table::{Column, Table};
