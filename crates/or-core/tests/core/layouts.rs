//! Tables as people lay them out, and workbooks as programs save them.

use or_core::input::{Date, InputError, Options, Schema, Source, Table};
use rust_xlsxwriter::{Formula, Workbook};

const COSTS: Schema = Schema::new(&["name", "cost"]).optional(&["hours"]);

fn read(text: &str) -> Table {
    Table::read_as(Source::from_text("t.csv", text), &COSTS).expect("a table")
}

fn costs(table: &Table) -> Result<Vec<f64>, InputError> {
    table.column("cost")?.numbers()
}

fn column<T>(
    cells: &str,
    get: impl Fn(&or_core::input::Column<'_>) -> Result<T, InputError>,
) -> Result<T, String> {
    let table =
        Table::read(Source::from_text("t.csv", &format!("x;y\n{}", cells.replace('|', "\n"))), &["x"])
            .expect("a table");
    get(&table.column_at(0)).map_err(|error| error.to_string())
}

fn open(book: &mut Workbook, options: &Options) -> Result<Table, InputError> {
    let bytes = book.save_to_buffer().expect("a workbook");
    Table::read_as(Source::from_reader("b.xlsx", &bytes[..]).with(options), &COSTS)
}

#[test]
fn every_layout_gives_the_same_costs() {
    for text in [
        "name,cost,hours\na,3,1\nb,8,2\nc,5,2\nGrand total,16,5\nAverage,5.3,1.67\nMax,8,2\n",
        "name,cost,hours\nTotal,16,5\na,3,1\nb,8,2\nc,5,2\n",
        "name,cost,hours\na,3,1\nb,8,2\nSubtotal,11,3\nc,5,2\nTOTAL:,16,\n",
        ",name,cost\n0,a,3\n1,b,8\n2,c,5\n",
        "Costs\nname,a,b,c,Total\ncost,3,8,5,16\n",
        "name   cost\n a  3\n\"b b\" 8\nc 5\n",
        "name|cost\na|3\nb|8\nc|5\n",
        "\"# Costs, by name\",\n#,\n# name, cost\nname,cost\na,3\nb,8\nc,5\n",
    ] {
        assert_eq!(costs(&read(text)), Ok(vec![3.0, 8.0, 5.0]), "{text}");
    }
}

#[test]
fn a_label_alone_does_not_make_a_summary() {
    let people = read("name,cost,hours\nAna,3,4\nRui,8,2\nMax,8,1\n");
    assert!(people.len() == 3 && people.warnings().is_empty());
    let brand = read("name,cost\nBP,1\nShell,2\nTotal,3\nBP,2\nShell,2\nTotal,7\nBP,1\nShell,1\nTotal,5\n");
    assert!(brand.len() == 9 && brand.warnings().is_empty());
    let stale = read("name,cost\na,3\nb,8\nAverage,4\n");
    assert!(stale.len() == 3 && stale.warnings()[0].contains("line 4: the row \"Average\" does not hold"));
}

#[test]
fn an_error_in_a_transposed_table_names_the_cell_in_the_file() {
    let error = costs(&read("name,a,b\nhours,1,2\ncost,3,oops\n")).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(3), Some("3")));
}

#[test]
fn percentages_and_missing_marks_are_read_and_never_mixed_up() {
    assert_eq!(column("70%|12,5 %|0|-3%", |it| it.numbers()), Ok(vec![0.7, 0.125, 0.0, -0.03]));
    assert!(column("70%|95", |it| it.numbers()).unwrap_err().contains("expected a percentage, as on line 2"));
    assert_eq!(
        column("NA|n/a|2|-|NULL", |it| it.optional_numbers()),
        Ok(vec![None, None, Some(2.0), None, None])
    );
    assert!(
        column("1|NaN", |it| it.optional_numbers()).is_err() && column("1|NA", |it| it.numbers()).is_err()
    );
}

#[test]
fn a_date_is_never_a_number() {
    assert!(column("20270104|20270111", |it| it.numbers()).unwrap_err().contains("looks like a date"));
    assert!(column("2027-01-04", |it| it.numbers()).unwrap_err().contains("that is a date"));
    assert_eq!(column("20270104|20271399", |it| it.integers()), Ok(vec![20_270_104, 20_271_399]));
    let serial = |heading: &str| {
        let table =
            Table::read(Source::from_text("t.csv", &format!("{heading}\n46400\n46410.5\n")), &[]).unwrap();
        table.column_at(0).numbers().is_ok()
    };
    assert_eq!(["Ship date", "price", "date (s)"].map(serial), [false, true, true]);
}

#[test]
fn dates_may_have_short_years_and_times_of_day() {
    let first = |cells: &str| column(cells, |it| it.dates()).map(|dates| dates[0]);
    for cells in [
        "06/01/25|13/01/25",
        "1/6/25|1/13/25",
        "06-Jan-25|13-Jan-25",
        "06.01.25|13.01.25",
        "2025-01-06 17:45",
        "2025-01-06T23:30:00.250-05:00",
        "1/6/2025 9:10 PM|1/13/2025 9:10 AM",
    ] {
        assert_eq!(first(cells), Ok(Date::constant(2025, 1, 6)), "{cells}");
    }
    assert_eq!(first("31/12/99"), Ok(Date::constant(1999, 12, 31)));
    assert!(first("25-01-06|25-01-13").unwrap_err().contains("could be"));
    assert_eq!(
        column("1899-12-31 08:15:00|1900-01-01 01:10:00", |it| it.clock_times()),
        Ok(vec![29_700, 90_600])
    );
}

#[test]
fn a_number_cell_is_never_read_as_text() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["name", "cost"]).unwrap();
    sheet.write_column(1, 0, ["a", "b"]).unwrap().write(1, 1, 7.125).unwrap().write(2, 1, "1,5").unwrap();
    assert_eq!(costs(&open(&mut book, &Options::default()).unwrap()), Ok(vec![7.125, 1.5]));
}

#[test]
fn a_failed_or_unsaved_formula_is_an_error_where_it_is_used() {
    let with = |formula: Formula| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet().write_row(0, 1, ["name", "cost", "hours"]).unwrap();
        sheet.write(1, 1, "a").unwrap().write(1, 2, 3).unwrap().write(1, 3, formula).unwrap();
        let table = open(&mut book, &Options::default()).unwrap();
        assert_eq!(costs(&table), Ok(vec![3.0]));
        table.column("hours").and_then(|hours| hours.numbers()).map_err(|error| error.message().to_owned())
    };
    assert_eq!(with(Formula::new("=C2*2").set_result("6")), Ok(vec![6.0]));
    assert!(with(Formula::new("=C2*2")).unwrap_err().starts_with("cell D2 is a formula with no saved value"));
    assert!(
        with(Formula::new("=C2/0").set_result("#DIV/0!"))
            .unwrap_err()
            .contains("D2 holds the spreadsheet error")
    );
    assert_eq!(read("name,cost\na,1\n#REF!,2\n").column("name").unwrap_err().line(), Some(3));
}

#[test]
fn a_hidden_sheet_comes_last_and_any_can_be_chosen() {
    let mut book = Workbook::new();
    for (name, cost) in [("Draft", 1), ("Final", 2), ("Next", 3)] {
        let sheet = book
            .add_worksheet()
            .set_name(name)
            .unwrap()
            .set_hidden(name == "Draft")
            .set_active(name == "Final");
        sheet.write_row(0, 0, ["name", "cost"]).unwrap().write(1, 0, "a").unwrap().write(1, 1, cost).unwrap();
    }
    let mut cost = |options: Options| open(&mut book, &options).and_then(|table| costs(&table));
    assert_eq!(cost(Options::default()), Ok(vec![2.0]));
    assert_eq!(cost(Options::default().sheet("draft")), Ok(vec![1.0]));
    assert_eq!(cost(Options::default().sheet("3")), Ok(vec![3.0]));
    assert!(
        cost(Options::default().sheet("Last")).unwrap_err().message().contains("its sheets are \"Draft\"")
    );
}

#[test]
fn hidden_rows_and_columns_are_read_with_a_warning() {
    for hides in [[false, false], [true, false], [false, true]] {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["name", "cost"]).unwrap().write(1, 0, "a").unwrap().write(1, 1, 3).unwrap();
        if hides[0] {
            sheet.set_row_hidden(1).unwrap();
        }
        if hides[1] {
            sheet.set_column_hidden(1).unwrap();
        }
        let table = open(&mut book, &Options::default()).unwrap();
        assert_eq!(
            (table.len(), table.warnings().concat().contains("hidden rows")),
            (1, hides.contains(&true))
        );
    }
}
