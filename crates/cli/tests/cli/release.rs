//! What each release promised still holds: its starters, flags, JSON keys, table columns and plan folder.
//!
//! `.ci/record_release.py` recorded them from the release's own binary, in `fixtures/releases`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::desk::Desk;

/// For each release, its promises and a desk with its inputs in the folder `inputs`.
fn releases() -> Vec<(Value, Desk)> {
    let folders = fs::read_dir(format!("{}/../../fixtures/releases", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let open = |folder: std::io::Result<fs::DirEntry>| {
        let (folder, desk) = (folder.unwrap(), Desk::new());
        desk.copy_fixture(&format!("releases/{}/inputs", folder.file_name().display()), ".");
        (serde_json::from_slice(&fs::read(folder.path().join("promises.json")).unwrap()).unwrap(), desk)
    };
    let all: Vec<_> = folders.map(open).collect();
    assert!(!all.is_empty());
    all
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap())
}

/// The path and the type of everything in a JSON value.
fn keys(value: &Value, path: &str) -> BTreeSet<String> {
    match value {
        Value::Object(all) => {
            all.iter().flat_map(|(key, inner)| keys(inner, &format!("{path}/{key}"))).collect()
        }
        Value::Array(all) => all.iter().flat_map(|inner| keys(inner, &format!("{path}/*"))).collect(),
        Value::String(_) => [format!("{path} text")].into(),
        Value::Bool(_) => [format!("{path} flag")].into(),
        Value::Number(_) => [format!("{path} number")].into(),
        Value::Null => BTreeSet::new(),
    }
}

#[test]
fn released_starters_flags_and_values_are_still_there() {
    for (promises, desk) in releases() {
        for name in texts(&promises["starters"]) {
            assert_eq!(desk.run(&format!("example {name}")).code, Some(0), "{name}");
        }
        for (command, promised) in promises["flags"].as_object().unwrap() {
            let help = desk.run(&format!("{command} --help")).out;
            let words: BTreeSet<&str> =
                help.split(|letter: char| !(letter.is_alphanumeric() || "-_".contains(letter))).collect();
            for word in promised.as_str().unwrap().split_whitespace() {
                assert!(words.contains(word), "optimo {command} has lost {word}");
            }
        }
    }
}

#[test]
fn released_inputs_give_the_released_keys_and_columns() {
    for (promises, desk) in releases() {
        for (number, case) in promises["cases"].as_array().unwrap().iter().enumerate() {
            let command = case["command"].as_str().unwrap();
            let found = keys(&desk.json(&format!("{command} --out out{number}")), "");
            let lost: Vec<&str> = texts(&case["keys"]).filter(|&key| !found.contains(key)).collect();
            assert!(lost.is_empty(), "optimo {command} has lost {lost:?}");

            for (file, promised) in case["files"].as_object().unwrap() {
                let (text, promised) =
                    (desk.read(&format!("out{number}/{file}")), promised.as_str().unwrap());
                let header = text.lines().next().unwrap();
                let is_kept =
                    promised.is_empty() || format!("{header},").starts_with(&format!("{promised},"));
                assert!(
                    is_kept,
                    "optimo {command}: {file} has {header}, and new columns must follow {promised}"
                );
            }
        }
    }
}

#[test]
fn a_released_plan_folder_means_what_it_meant() {
    for (_, desk) in releases() {
        let check = desk.json("transit check transit plan");
        assert!(check["cost_change"].as_f64().unwrap().abs() < 1e-6, "{check}");
        for figure in ["vehicles", "duties", "drivers"] {
            assert_eq!(check[figure], check["original"][figure]);
        }
    }
}
