//! A ward's shifts as a page and a CSV file: `cargo run -p report --example ward_shifts -- FOLDER`.

use std::error::Error;
use std::path::PathBuf;

use report::{Axis, Cell, Colour, Column, Files, Gantt, Page, Span, Table, Tone, clock};

const HOUR: f64 = 3600.0;
const LONGEST_HOURS: f64 = 10.0;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args_os().nth(1).map(PathBuf::from).ok_or("name a folder to write to")?;
    let shifts = [("Early", 6.5, 14.5), ("Long day", 8.0, 20.5), ("Late", 14.0, 22.0), ("Night", 21.5, 31.0)];

    let mut table =
        Table::new(["shift".into(), "start".into(), "end".into(), Column::new("hours", "Length (h)")]);
    let mut gantt = Gantt::new(Axis::clock("Time of day"));
    gantt.key("Within the limit", Colour::series(0)).key("Too long", Colour::RED);
    for (name, from, to) in shifts {
        let (start, end, hours) = (from * HOUR, to * HOUR, Cell::fixed(to - from, 1));
        let (hours, colour) = if to - from > LONGEST_HOURS {
            (hours.tone(Tone::Bad), Colour::RED)
        } else {
            (hours, Colour::series(0))
        };
        table.row([Cell::text(name), Cell::exact(clock(start)), Cell::exact(clock(end)), hours]);
        gantt.row(name, [Span::new(start, end, colour)]);
    }

    let mut page = Page::new("Shifts of the ward");
    page.figure(&gantt, "The shifts of one day").table(&table);
    Files::default().csv("shifts.csv", &table).report(&page).write(&folder)?;
    Ok(())
}
