//! A user who depends on one domain crate gets only that crate and `or-core`, and the command stays thin.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

#[test]
fn domain_crates_depend_on_or_core_alone() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--format-version", "1"])
        .output()
        .unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut domain_crates = 0;
    for package in metadata["packages"].as_array().unwrap() {
        let dependencies = package["dependencies"].as_array().unwrap().iter();
        let is_for_tests =
            |dependency: &Value| package["name"] == "optimo-cli" && dependency["kind"] == "dev";
        let within = dependencies.filter(|dependency| {
            dependency["path"].is_string()
                && dependency["name"] != package["name"]
                && !is_for_tests(dependency)
        });
        let mut names: Vec<&str> = within.map(|dependency| dependency["name"].as_str().unwrap()).collect();
        names.dedup();
        match package["name"].as_str().unwrap() {
            "optimo" | "xtask" | "benchmarks" => {}
            "optimo-cli" => assert_eq!(names, ["optimo"]),
            "or-core" | "report" => assert_eq!(names, [""; 0]),
            name => {
                assert_eq!(names, ["or-core"], "{name}");
                domain_crates += 1;
            }
        }
    }
    assert!(domain_crates > 0);
}

#[test]
fn the_command_stays_a_thin_door_to_the_library() {
    fn lines(path: &Path) -> usize {
        match fs::read_dir(path) {
            Ok(entries) => entries.flatten().map(|entry| lines(&entry.path())).sum(),
            Err(_) => fs::read_to_string(path).expect("a source file").lines().count(),
        }
    }
    let count = lines(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/cli/src"));
    assert!(count <= 2500, "the command has {count} lines; what is not a flag belongs in crates/optimo");
}
