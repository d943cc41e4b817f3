//! Each command's sample gives the same answer in every form in which people save it.

use std::fs::{self, File};
use std::io::Write;

use serde_json::Value;

use crate::desk::{Desk, Example};

type Grid = Vec<Vec<String>>;

/// The samples that are tables, and whether their columns are found by name.
const TABLES: [(&str, bool); 13] = [
    ("transit", true),
    ("transit-duties", true),
    ("transit-staff", true),
    ("transit-roster", true),
    ("reliability-fit", true),
    ("schedule", true),
    ("retail-order", true),
    ("retail-backtest", true),
    ("mcda", false),
    ("mcda-actors", false),
    ("mcda-ahp", false),
    ("mcda-stem", false),
    ("assign", false),
];

/// The example's command, made quick and free of any time limit.
fn command(example: &Example) -> String {
    match example.name.as_str() {
        "transit" => "transit blocks transit".into(),
        "sim" | "sim-library" | "sim-mm1" | "retail-simulate" => {
            format!("{} --replications 1", example.command)
        }
        _ => example.command.clone(),
    }
}

fn findings(mut json: Value) -> Value {
    json.as_object_mut().unwrap().retain(|key, _| key != "seconds" && key != "warnings");
    json
}

fn assert_same_answers(
    desk: &Desk,
    example: &Example,
    forms: impl IntoIterator<Item = (&'static str, Vec<u8>)>,
) {
    let expected = findings(desk.json(&command(example)));
    for (form, bytes) in forms {
        fs::write(desk.path(&example.file), bytes).unwrap();
        assert_eq!(findings(desk.json(&command(example))), expected, "{} as {form}", example.name);
    }
}

fn text_forms(text: &str) -> [(&'static str, Vec<u8>); 7] {
    let utf16 =
        |order: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(order).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    [
        ("UTF-8 with a mark", format!("\u{feff}{text}").into()),
        ("UTF-16", utf16(u16::to_le_bytes)),
        ("UTF-16, big-endian", utf16(u16::to_be_bytes)),
        (
            "Windows-1252",
            text.replacen('\n', " é\n", 1).chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
        ),
        ("CR LF", text.replace('\n', "\r\n").into()),
        ("CR, with no last one", text.trim_end().replace('\n', "\r").into()),
        ("gzip", gzip.finish().unwrap()),
    ]
}

fn saved(grid: &Grid, separator: u8) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    grid.iter().for_each(|row| writer.write_record(row).unwrap());
    writer.into_inner().unwrap()
}

/// As a spreadsheet holds what is typed into it: numbers and times are not text.
fn workbook(grid: &Grid) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let (sheet, clock) = (book.add_worksheet(), rust_xlsxwriter::Format::new().set_num_format("[h]:mm:ss"));
    for (cells, row) in grid.iter().zip(0..) {
        for (cell, column) in cells.iter().zip(0..) {
            match (cell.parse::<f64>(), or_core::input::parse_clock(cell)) {
                (Ok(number), _) => sheet.write(row, column, number),
                (_, Some(seconds)) => {
                    sheet.write_with_format(row, column, f64::from(seconds) / 86_400.0, &clock)
                }
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

fn table_forms(text: &str, has_named_columns: bool) -> Vec<(&'static str, Vec<u8>)> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).comment(Some(b'#')).from_reader(text.as_bytes());
    let grid: Grid = reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect();
    let each = |change: fn(&String) -> String| {
        grid.iter().map(|row| row.iter().map(change).collect()).collect::<Grid>()
    };
    let with_comma =
        each(|cell| if cell.parse::<f64>().is_ok() { cell.replace('.', ",") } else { cell.clone() });
    let (blank, mut title) = (vec![String::new(); grid[0].len()], vec![String::new(); grid[0].len()]);
    title[0] = "Figures for the spring".into();
    let titled = [&[title, blank.clone()], &grid[..]].concat();
    let spaced: Grid = grid.iter().flat_map(|row| [row.clone(), blank.clone()]).collect();
    let mut forms = vec![
        ("semicolons and decimal commas", saved(&with_comma, b';')),
        ("commas and quoted decimal commas", saved(&with_comma, b',')),
        ("tabs", saved(&grid, b'\t')),
        ("stray spaces", saved(&each(|cell| format!(" {cell} ")), b',')),
        ("a title", saved(&titled, b',')),
        ("empty rows", saved(&spaced, b',')),
        ("a workbook", workbook(&grid)),
        ("a workbook with a title", workbook(&titled)),
    ];
    if has_named_columns {
        let mut turned: Grid = grid.iter().map(|row| row.iter().rev().cloned().collect()).collect();
        turned[0].iter_mut().for_each(|name| *name = name.to_uppercase().replace('_', " "));
        forms.push(("capitals, in another order", saved(&turned, b',')));
    }
    forms
}

/// Every sample, with the two that take a search to prove cut short.
fn samples(desk: &Desk) -> Vec<Example> {
    let examples = desk.examples();
    for (file, rows) in [("transit-duties", 8), ("PIECES", 8), ("transit-staff", 1)] {
        let text = desk.read(file);
        let header = text.lines().take_while(|line| line.starts_with('#')).count();
        desk.write(file, &text.split_inclusive('\n').take(header + 1 + rows).collect::<String>());
    }
    examples
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_answer() {
    let desk = Desk::for_examples();
    for example in samples(&desk) {
        assert_same_answers(&desk, &example, text_forms(&desk.read(&example.file)));
    }
}

#[test]
fn every_layout_of_a_table_gives_the_same_answer() {
    let desk = Desk::for_examples();
    let examples = samples(&desk);
    for (name, has_named_columns) in TABLES {
        let example = examples.iter().find(|example| example.name == name).unwrap();
        assert_same_answers(&desk, example, table_forms(&desk.read(&example.file), has_named_columns));
    }
}

#[test]
fn standard_input_gives_the_same_answer() {
    let desk = Desk::for_examples();
    // A multi-depot matrix is known by the name of its file.
    for example in samples(&desk).iter().filter(|example| !example.file.ends_with(".inp")) {
        let by_name = command(example);
        let mut words: Vec<&str> = by_name.split(' ').collect();
        let file = words.iter().rposition(|&word| word == example.file).unwrap();
        words[file] = "-";
        let mut piped = desk.command(&(words.join(" ") + " --json"));
        let output = piped.stdin(File::open(desk.path(&example.file)).unwrap()).output().unwrap();
        let answer =
            serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{words:?}: {output:?}"));
        assert_eq!(findings(answer), findings(desk.json(&by_name)), "{}", example.name);
    }
}
