//! A table gives the same values however it was saved, or an error that names the place.

use std::io::Write;

use or_core::input::{Date, InputError, Source, Table, parse_clock};
use rand::RngExt;

const CLEAN: &str = "name,cost\nJosé,1200.5\n\"Ana, Lda\",3\n";

fn read(bytes: &[u8]) -> Result<Table, InputError> {
    Table::read(Source::from_reader("t.csv", bytes), &["name", "cost"])
}

fn values(bytes: &[u8]) -> Result<(Vec<String>, Vec<f64>), InputError> {
    let table = read(bytes)?;
    Ok((table.column("name")?.texts().map(str::to_owned).collect(), table.column("cost")?.numbers()?))
}

fn costs(cells: &[&str], separator: char) -> Result<Vec<f64>, String> {
    let rows: String = cells.iter().map(|cell| format!("x{separator}\"{cell}\"\n")).collect();
    values(format!("name{separator}cost\n{rows}").as_bytes())
        .map(|(_, costs)| costs)
        .map_err(|error| error.to_string())
}

fn workbook() -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "Notes")?;
    let sheet = book.add_worksheet();
    sheet.write(0, 1, "Costs")?.write_row(2, 1, ["Name", "Cost"])?;
    sheet.write(3, 1, "José")?.write(3, 2, 1200.5)?.write(5, 1, "Ana, Lda")?.write(5, 2, 3)?;
    book.save_to_buffer()
}

#[test]
fn every_way_of_saving_gives_the_same_values() {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(CLEAN.as_bytes()).unwrap();
    let forms: Vec<Vec<u8>> = vec![
        CLEAN.into(),
        format!("\u{feff}{CLEAN}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        CLEAN.chars().map(|letter| letter as u8).collect(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        "name;cost\nJosé;1.200,5\nAna, Lda;3\n".into(),
        "sep=|\nname|cost\nJosé|1200.5\nAna, Lda|3\n".into(),
        " COST \t Name\n1\u{a0}200,5\tJosé\n3,0\tAna, Lda\n".into(),
        "Prices, 2026\n\nname, cost,\n\n José , \"1,200.5\",\n,,\n \"Ana, Lda\", 3e0,\n  \n".into(),
        format!("{CLEAN}Total,1203.5\n").into(),
        gzip.finish().unwrap(),
        workbook().unwrap(),
    ];
    for form in forms {
        let expected = (vec!["José".to_owned(), "Ana, Lda".to_owned()], vec![1200.5, 3.0]);
        assert_eq!(values(&form), Ok(expected), "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn whatever_is_skipped_or_assumed_is_said() {
    let table = read(b"Title\nname,cost\nJos\xe9,1\nb,2\ntotal,3\n").unwrap();
    assert_eq!(
        table.warnings(),
        [
            "t.csv: the table starts on line 2; the 1 row(s) above were skipped",
            "t.csv, line 3: the text is not UTF-8 and was read as Windows-1252; if names look wrong, save the file as \
             UTF-8, or name its encoding with --encoding",
            "t.csv, line 5: a row of totals was skipped",
        ]
    );
    assert_eq!(read(b"name,cost\na,1\nb,2\nTotal,9\n").unwrap().len(), 3);
    let misspelt = read(b"name,cost,wieght\na,1,2\n").unwrap().misspelt_columns(&["name", "cost", "weight"]);
    assert_eq!(misspelt, ["t.csv: the column \"wieght\" is not used; is \"weight\" meant?"]);
}

#[test]
fn the_column_decides_the_decimal_mark_or_the_doubt_is_named() {
    assert_eq!(costs(&["1,234", "2,5"], ';'), Ok(vec![1.234, 2.5]));
    assert_eq!(costs(&["1,234", "2.5"], ','), Ok(vec![1234.0, 2.5]));
    assert_eq!(costs(&["1.234", "0,125"], ';'), Ok(vec![1234.0, 0.125]));
    assert_eq!(costs(&["1.234", "7"], ','), Ok(vec![1.234, 7.0]));
    assert_eq!(
        costs(&["7", "1,234"], ';').unwrap_err(),
        "t.csv, line 3, column cost: \"1,234\" is ambiguous: write 1234 for thousands, or 1,2340 for a fraction"
    );
    assert!(costs(&["1.234"], ';').unwrap_err().contains("ambiguous"));
    assert!(costs(&["1.5", "2,5"], ';').unwrap_err().contains("line 3"));
    for bad in ["NaN", "inf", "1e999", "1 2", "12 kg", "1,23,4", "-", "."] {
        assert_eq!(
            costs(&[bad], ','),
            Err(format!("t.csv, line 2, column cost: expected a number, found {bad:?}"))
        );
    }
}

#[test]
fn the_column_decides_the_order_of_a_date() {
    let dates = |cells: &str| {
        Table::read(Source::from_text("d", &format!("day\n{cells}")), &["day"])?.column("day")?.dates()
    };
    let april = Date::new(2026, 4, 3).unwrap();
    for cells in [
        "2026-04-03",
        "20260403",
        "3 Apr 2026",
        "03.04.2026",
        "03/04/2026\n25/04/2026",
        "4/3/2026\n4/25/2026",
    ] {
        assert_eq!(dates(cells).unwrap()[0], april, "{cells}");
    }
    assert!(dates("03/04/2026").unwrap_err().message().contains("could be 2026-04-03 or 2026-03-04"));
    assert_eq!(dates("2026-02-28\n2026-02-30").unwrap_err().line(), Some(3));
}

#[test]
fn clock_times_may_pass_midnight() {
    let times = ["8:05", "25:10:30", "-0:10:00", "12:30 AM", "1:00:00 pm", "8:60", "8", "8:5", "1:00:00:00"]
        .map(parse_clock);
    assert_eq!(
        times,
        [Some(29_100), Some(90_630), Some(-600), Some(1800), Some(46_800), None, None, None, None]
    );
}

#[test]
fn faults_name_their_line() {
    let fault = |text: &str| values(text.as_bytes()).unwrap_err();
    assert_eq!(fault("name,cost\n\"a\nb\",1\r\rc,x\n").line(), Some(5));
    assert_eq!(fault("name,cost\na,1\n\"b,2\nc,3\n").line(), Some(3));
    assert_eq!(fault("name,cost\n\"a,1\n\"b\",2\n").line(), Some(2));
    assert!(fault("name,cost\na,1,5\n").message().starts_with("the row has 3 cells and the header 2"));
    assert_eq!(
        fault("name,cots\na,1\n").to_string(),
        "t.csv, line 1: no column is named \"cost\"; is \"cots\" meant? --column cost=HEADING says which it is"
    );
    assert_eq!(fault("name,cost,Cost\na,1,2\n").message(), "two columns are named \"cost\"");
    assert_eq!(fault("").message(), "the file is empty; expected the columns name, cost");
    let repeated =
        read(b"name,cost\na,1\na,2\n").unwrap().column("name").unwrap().unique_labels().unwrap_err();
    assert_eq!(repeated.to_string(), "t.csv, line 3, column name: \"a\" is already on line 2");
}

#[test]
fn an_unknown_setting_suggests_the_nearest() {
    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Settings {
        speed: f64,
    }
    let read = |text| Source::from_text("s.toml", text).toml::<Settings>();
    assert_eq!(read("\u{feff}speed = 3\r").unwrap().speed, 3.0);
    assert_eq!(
        read("\nsped = 3").unwrap_err().to_string(),
        "s.toml, line 2: unknown key `sped`; is `speed` meant? (at \"sped = 3\")"
    );
}

#[test]
fn corrupted_files_give_values_or_an_error_that_names_the_file() {
    let mut random = or_core::Control::default().random(0);
    for (original, cases) in [(CLEAN.as_bytes().to_vec(), 5000), (workbook().unwrap(), 300)] {
        for _ in 0..cases {
            let mut bytes = original.clone();
            for _ in 0..3 {
                let at = random.random_range(0..bytes.len());
                bytes[at] = b"\",;\n\r\t\xff\xc3\0 .e-"[random.random_range(0..13)];
            }
            bytes.truncate(random.random_range(0..2 * bytes.len()));
            match values(&bytes) {
                Ok((names, costs)) => {
                    assert!(names.len() == costs.len() && costs.iter().all(|cost| cost.is_finite()))
                }
                Err(error) => assert_eq!(error.file(), "t.csv"),
            }
        }
    }
}

#[test]
fn a_name_with_its_accent_written_in_two_ways_is_one_name() {
    let text = "from,to\nS\u{e9},Se\u{301}\nVale\u{301},Foz\n";
    let table = Table::read(Source::from_text("t.csv", text), &["from"]).unwrap();
    assert_eq!([table.cell(0, 0), table.cell(0, 1), table.cell(1, 0)], ["S\u{e9}", "S\u{e9}", "Vale\u{301}"]);
}

#[test]
fn a_grid_with_a_header_loses_its_row_of_totals() {
    let grid = Table::read_grid(Source::from_text("t.csv", "team,a,b\nx,1,2\ny,3,4\nTotal,4,6\n")).unwrap();
    let table = grid.with_header_row();
    assert!(table.len() == 2 && table.warnings()[0].contains("line 4: a row of totals"));
}

#[test]
fn a_bad_setting_is_found_in_its_own_section() {
    let text = Source::from_text("s.toml", "c.size = 0\n[a]\nsize = 1\n[b]\nsize = 2\n").text().unwrap();
    let line = |item: &str| text.locate(&or_core::Invalid::new(item, "is wrong")).line();
    assert_eq!(["c.size", "a.size", "b.size", "d.size"].map(line), [Some(1), Some(3), Some(5), None]);
    let error = text.toml::<std::collections::BTreeMap<String, f64>>().unwrap_err();
    assert!(error.message().contains("expected a number"), "{error}");
}

#[test]
fn money_is_read_in_one_currency() {
    assert_eq!(costs(&["$1,200.50", "-$3", "$-0.5", "7"], ','), Ok(vec![1200.5, -3.0, -0.5, 7.0]));
    assert_eq!(costs(&["1.200,50\u{a0}€", "-3 €", "€ 4"], ';'), Ok(vec![1200.5, -3.0, 4.0]));
    let mixed = "t.csv, line 3, column cost: expected an amount in £, as on line 2, found \"$2\"";
    assert_eq!(costs(&["£1", "$2"], ','), Err(mixed.into()));
    for cell in ["$", "$$1", "$1€", "-$-1", "1$2"] {
        assert!(costs(&[cell], ',').is_err(), "{cell}");
    }
}

#[test]
fn a_short_word_with_another_initial_is_no_misspelling() {
    let nearest = |word| or_core::input::nearest(word, ["pay", "due", "weight"]);
    assert_eq!(["day", "deu", "veight"].map(nearest), [None, Some("due"), Some("weight")]);
}

#[test]
fn a_row_or_a_settings_file_beyond_its_limit_is_refused() {
    use or_core::input::{MAX_COLUMNS, MAX_TOML_BYTES};
    let wide = |cells: usize| read(format!("name,cost\nx,1{}\n", ",".repeat(cells - 2)).as_bytes());
    assert_eq!(wide(MAX_COLUMNS).unwrap().len(), 1);
    assert_eq!(
        wide(MAX_COLUMNS + 1).unwrap_err().to_string(),
        "t.csv, line 2: the row has more than the limit of 1000000 cells"
    );
    let long = format!("a = '{}'", "x".repeat(MAX_TOML_BYTES));
    let settings = Source::from_text("s.toml", &long).toml::<std::collections::HashMap<String, String>>();
    assert_eq!(settings.unwrap_err().to_string(), "s.toml: unpacks to more than the limit of 8 MiB");
}

#[test]
fn a_second_byte_order_mark_is_dropped() {
    assert_eq!(
        values(format!("\u{feff}\u{feff}{CLEAN}").as_bytes()).unwrap(),
        values(CLEAN.as_bytes()).unwrap()
    );
}

#[test]
fn points_that_group_thousands_need_no_comma_to_show_it() {
    assert_eq!(costs(&["1.200", "1.200.500"], '\t'), Ok(vec![1200.0, 1_200_500.0]));
}
