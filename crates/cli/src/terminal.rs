//! Standard output and standard error, which may be closed pipes.

use std::io::{self, Write};

use anyhow::{Context, Result};
use comfy_table::{CellAlignment, presets};
use optimo::Table;

/// Writes to standard output. A reader that has gone away is not an error.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes a warning or an error to standard error.
pub fn note(kind: &str, text: &str) {
    // If standard error is closed too, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{kind}: {}", harmless(text));
}

/// `text` without the control characters by which a user's data could steer the terminal.
pub fn harmless(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() && letter != '\n' { ' ' } else { letter }).collect()
}

/// `table` in aligned columns.
pub fn layout(table: &Table) -> String {
    let mut grid = comfy_table::Table::new();
    grid.load_style(presets::NOTHING).set_header(table.headings().map(harmless));
    grid.add_rows(table.rows().iter().map(|row| row.iter().map(|cell| harmless(&cell.shown()))));
    for (index, column) in grid.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        column.set_cell_alignment(if table.is_numeric(index) {
            CellAlignment::Right
        } else {
            CellAlignment::Left
        });
    }
    grid.trim_fmt()
}
