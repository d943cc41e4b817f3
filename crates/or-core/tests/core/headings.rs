//! Which column is which, and what is said of those that are left.

use or_core::input::{InputError, Options, Schema, Source, Table};

const ORDERS: Schema = Schema::new(&["order", "mass"])
    .optional(&["price", "day"])
    .synonyms(&[("mass", &["weight", "load"]), ("day", &["weekday"])])
    .telling(&["discount"])
    .index("order");

fn read_with(text: &str, options: &Options) -> Result<Table, InputError> {
    Table::read_as(Source::from_text("t.csv", text).with(options), &ORDERS)
}

fn read(text: &str) -> Table {
    read_with(text, &Options::default()).expect("a table")
}

fn masses(table: &Table) -> Vec<f64> {
    table.column("mass").and_then(|column| column.numbers()).expect("numbers")
}

#[test]
fn a_column_is_found_by_its_name_before_a_synonym_and_with_any_unit() {
    for header in
        ["order,Mass (kg),x", "order,LOAD [t],x", "order,mass,weight", ",Weight,x", "Order:,weight,load"]
    {
        assert_eq!(masses(&read(&format!("{header}\nA,4,9\n"))), [4.0], "{header}");
    }
    assert_eq!(masses(&read("order,weight,mass\nA,9,4\n")), [4.0]);
}

#[test]
fn every_unused_column_is_named_in_one_warning() {
    let warnings = |header: &str| read(&format!("order,mass,{header}\nA,4,1,2,3\n")).warnings().to_vec();
    assert_eq!(
        warnings("colour,,Notes"),
        ["t.csv: the columns \"colour\", 4 (row numbers) and \"Notes\" are not used"]
    );
    for telling in ["OrderQty", "machine_no", "Year", "Discounts (%)", "weight", "prise"] {
        let [warning] = &warnings(&format!("colour,{telling},price_list"))[..] else { panic!("{telling}") };
        assert!(warning.starts_with("t.csv: the answer may be wrong: the column"), "{warning}");
        assert!(warning.contains(&format!("{telling:?}")) && warning.contains("\"colour\""), "{warning}");
    }
    assert!(read("order,mass,price\nA,4,1\n").warnings().is_empty());
}

#[test]
fn a_hint_names_no_column_that_is_in_use() {
    let schema = Schema::new(&["day", "duty"]);
    let error = Table::read_as(Source::from_text("t.csv", "Workday,duty\nMon,A\n"), &schema).unwrap_err();
    assert!(
        error.message().contains("is \"Workday\" meant?") && !error.message().contains("duty"),
        "{error}"
    );
    assert!(!read("order,mass,price,prize\nA,4,1,2\n").warnings()[0].contains("\"price\""));
}

#[test]
fn a_mapping_wins_over_a_name_and_must_fit() {
    let text = "Title\nRef,mass,Net kg\nA,9,4\n";
    let options = Options::default().column("order", "ref").column("Mass", "Net kg");
    let table = read_with(text, &options).unwrap();
    assert!(masses(&table) == [4.0] && table.warnings()[1].contains("\"mass\" is not used"));

    let misfit =
        |name, heading| read_with(text, &options.clone().column(name, heading)).unwrap_err().to_string();
    assert!(misfit("price", "Cost").contains("no column is headed \"Cost\""));
    assert!(misfit("colour", "mass").contains("no use for a column \"colour\""));
    let shared = options.clone().column("price", "Cost").shared();
    assert!(read_with(text, &shared).is_ok() && shared.require_used().unwrap_err().item().contains("price"));
}

#[test]
fn units_that_differ_are_not_compared() {
    let table = read("order,mass (h),price [min],day_hours\nA,1,2,3\n");
    let [hours, minutes, more_hours] = [1, 2, 3].map(|index| table.column_at(index));
    assert!(hours.require_unit_of(&more_hours).is_ok() && hours.require_unit_of(&minutes).is_err());
}

#[test]
fn a_named_encoding_is_used_unless_the_file_is_plainly_unicode() {
    let name = |bytes: &[u8], label: &str| {
        let source = Source::from_reader("t.csv", bytes).with(&Options::default().encoding(label).unwrap());
        Table::read_as(source, &ORDERS).map(|table| (table.cell(0, 0).to_owned(), table.warnings().len()))
    };
    assert_eq!(name(b"order,mass\n\xcc\xe8\xf0,1\n", "cp1251"), Ok(("Мир".into(), 0)));
    assert_eq!(name(b"order,mass\n\x95\x5c,1\n", "Shift_JIS"), Ok(("表".into(), 0)));
    assert_eq!(name("order,mass\nМир,1\n".as_bytes(), "cp1251"), Ok(("Мир".into(), 0)));
    let bare: Vec<u8> = "order,mass\né,1\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(name(&bare, "utf-16"), Ok(("é".into(), 0)));
    assert_eq!(name(b"order,mass\n\x81,1\n", "shift_jis").unwrap_err().line(), Some(2));
    assert!(Options::default().encoding("klingon").is_err());
}

#[test]
fn a_settings_file_names_a_newer_version_an_odd_space_and_its_encoding() {
    let text = |bytes: &[u8]| Source::from_reader("s.toml", bytes).text().unwrap();
    let fault = |bytes: &[u8]| text(bytes).require_version(1).unwrap_err().to_string();
    assert!(
        fault(b"novelty = 1\nversion = 3\n").contains("line 2: version: this release reads format 1, not 3")
    );
    assert!(fault("speed\u{a0}= 1\n".as_bytes()).contains("character 6 is a no-break space"));
    assert!(fault("name = \u{201c}A\u{201d}\n".as_bytes()).contains("a curly quote"));
    assert!(fault(b"name = \"\x95\x5cq\"\n").contains("not UTF-8"));
    assert!(text(b"version = 1\n").require_version(1).is_ok());
}
