use std::process::Stdio;

use serde_json::Value;

use crate::desk::{Desk, Example, schema_faults};

#[test]
fn every_example_runs_through_its_command_and_writes_a_report() {
    let desk = Desk::for_examples();
    let examples = desk.examples();
    assert!(examples.len() > 4);
    for Example { name, command, .. } in examples {
        let answer = desk.json(&format!("{} --out {name}-result", command.trim_end_matches(" --out plan")));
        let warnings = answer["warnings"].to_string();
        assert!(
            !warnings.contains("not used") && !warnings.contains("transposed, head"),
            "{name}: {warnings}"
        );
        assert!(desk.read(&format!("{name}-result/report.html")).ends_with("</html>"));
    }
}

#[test]
fn every_command_with_json_has_a_schema_that_a_wrong_answer_breaks() {
    let desk = Desk::with_example("assign", "costs.csv");
    let listed = desk.run("schema").out;
    for Example { command, .. } in desk.examples() {
        assert!(listed.lines().any(|job| command.starts_with(job)), "{command}");
    }
    for job in listed.lines() {
        let schema: Value = serde_json::from_str(&desk.run(&format!("schema {job}")).out).unwrap();
        assert!(jsonschema::meta::is_valid(&schema), "{job}");
        assert!(
            !jsonschema::is_valid(&schema, &serde_json::json!({ "seconds": 0.0, "warnings": [] })),
            "{job}"
        );
    }
    let mut answer = desk.json("assign costs.csv");
    answer["status"] = "solved".into();
    assert_eq!(schema_faults("assign", &answer).len(), 1);
    assert!(desk.refusal("schema transit").contains("transit plan"));
}

#[test]
fn a_missing_file_and_an_unknown_example_are_bad_input() {
    assert!(Desk::new().refusal("assign nothing.csv").starts_with("error: nothing.csv: cannot be opened"));
    assert!(Desk::new().refusal("example nothing").contains("the names are"));
}

#[test]
fn a_closed_pipe_is_not_an_error_and_the_files_are_still_written() {
    let desk = Desk::with_example("assign", "costs.csv");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert!(
        desk.command("assign costs.csv --out result").stdout(Stdio::from(writer)).status().unwrap().success()
    );
    assert!(desk.read("result/pairs.csv").starts_with("row,column,cost"));
}

#[test]
fn the_answer_is_printed_even_if_the_files_cannot_be_written() {
    let run = Desk::with_example("assign", "costs.csv").run("assign costs.csv --out costs.csv/result");
    assert!(run.code == Some(2) && run.out.contains("Total") && run.err.contains("cannot write"), "{run:?}");
}

#[test]
fn completions_know_the_commands() {
    assert!(Desk::new().run("completions bash").out.contains("--inspection-cost"));
}

#[test]
fn names_stay_text_in_pages_and_tables() {
    const NAME: &str = "=1+1<script>'Ωπα東京";
    let cases = [
        ("lp", "DOORS"),
        ("bilevel", "WHEAT"),
        ("sim", "wards"),
        ("transit-duties", "1-01"),
        ("transit-roster", "middle"),
    ];
    let desk = Desk::for_examples();
    let examples = desk.examples();
    for (name, word) in cases {
        let Example { file, command, .. } = examples.iter().find(|example| example.name == name).unwrap();
        desk.write(file, &desk.read(file).replace(word, NAME));
        desk.json(&format!("{command} --out {name}-result"));
        let files = std::fs::read_dir(desk.path(&format!("{name}-result"))).unwrap();
        let mut kept = 0;
        for path in files.map(|file| file.unwrap().path()) {
            let text = std::fs::read_to_string(&path).unwrap();
            if path.ends_with("report.html") {
                assert!(text.contains("&lt;script&gt;") && !text.contains("<script"), "{name}");
            } else if path.extension().is_some_and(|it| it == "csv") {
                assert!(
                    !text.split([',', '\n']).any(|cell| cell.trim_matches('"').starts_with('=')),
                    "{path:?}"
                );
                kept += usize::from(text.contains(NAME));
            }
        }
        assert!(kept > 0, "{name}");
    }
}
