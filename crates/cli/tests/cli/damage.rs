//! Every format that the command reads, cut short and corrupted at random.
//!
//! `OPTIMO_DAMAGE=SEED,CASES` runs more cases than the few that keep the tests quick.

use std::fs::{self, File};
use std::time::{Duration, Instant};

use or_core::{Control, Random};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::desk::{Desk, schema_faults};

const EXTREMES: &[&str] = &[
    "",
    "0",
    "-1",
    "1",
    "0.5",
    "1e-300",
    "1e308",
    "-1e308",
    "1e9",
    "1e15",
    "NaN",
    "inf",
    "-inf",
    "65536",
    "2147483647",
    "-2147483648",
    "4294967296",
    "9223372036854775807",
    "99999999999999999999999",
    "é",
    "\"",
];

fn damaged(original: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.random_range(1..=2) {
        let Some(at) = (!bytes.is_empty()).then(|| random.random_range(0..bytes.len())) else { break };
        let span = |at: usize, is_inside: fn(&u8) -> bool| {
            at - bytes[..at].iter().rev().take_while(|byte| is_inside(byte)).count()
                ..at + bytes[at..].iter().take_while(|byte| is_inside(byte)).count()
        };
        let line = span(at, |&byte| byte != b'\n');
        let digit = (at..bytes.len()).chain(0..at).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(at);
        let number = span(digit, |byte| byte.is_ascii_digit() || *byte == b'.');
        let (place, text) = match random.random_range(0..10) {
            0 => (at..bytes.len(), Vec::new()),
            1 => (at..at + 1, vec![*b"\",;\n\r\t\xff\xc3\0 .:-#[=".choose(random).unwrap()]),
            2 => (line, Vec::new()),
            3 => (line.start..line.start, [&bytes[line], b"\n"].concat()),
            _ => (number, EXTREMES.choose(random).unwrap().as_bytes().to_vec()),
        };
        bytes.splice(place, text);
    }
    bytes
}

/// Runs `command` on damaged copies of `file`, and describes each run that crashed, hung or broke its schema.
fn faults(desk: &Desk, file: &str, command: &str) -> Vec<String> {
    /// Not a test of speed: only a hang takes this long.
    const PATIENCE: Duration = Duration::from_secs(60);
    let setting = std::env::var("OPTIMO_DAMAGE").unwrap_or_else(|_| "0,8".into());
    let (seed, cases) = setting.split_once(',').unwrap();
    let mut command =
        command.replace(" --time-limit 5", "").replace(" --out plan", "") + " --json --out damaged";
    if desk.run(&format!("{command} --help")).out.contains("--time-limit <") {
        command.push_str(" --time-limit 0.03");
    }
    assert_ne!(desk.run(&command).code, Some(2), "{command} must accept the undamaged {file}");
    let original = fs::read(desk.path(file)).unwrap();
    // Damage to a comment would test nothing.
    let lines = original.split_inclusive(|&byte| byte == b'\n');
    let content = lines.filter(|line| !line.starts_with(b"# ")).collect::<Vec<_>>().concat();
    let mut random = Control::default().seed(seed.parse().unwrap()).random(content.len() as u64);
    let mut faults = Vec::new();
    for _ in 0..cases.parse().unwrap() {
        let bytes = damaged(&content, &mut random);
        fs::write(desk.path(file), &bytes).unwrap();
        let errors = File::create(desk.path("errors")).unwrap();
        let answer = File::create(desk.path("answer")).unwrap();
        let mut child = desk.command(&command).stdout(answer).stderr(errors).spawn().unwrap();
        let started = Instant::now();
        while child.try_wait().unwrap().is_none() && started.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(1));
        }
        child.kill().unwrap();
        let (code, mut errors) = (child.wait().unwrap().code(), desk.read("errors"));
        let is_refused = code == Some(2) && errors.contains("error: ");
        let is_answered = matches!(code, Some(0 | 1)) && {
            errors = schema_faults(&command, &serde_json::from_str(&desk.read("answer")).unwrap()).join("; ");
            errors.is_empty()
        };
        if !is_refused && !is_answered {
            let (before, after) = (String::from_utf8_lossy(&content), String::from_utf8_lossy(&bytes));
            let changed: Vec<&str> =
                after.lines().filter(|line| !before.lines().any(|old| old == *line)).collect();
            faults.push(format!("{command}, {file} with {changed:?}: {code:?} {errors}"));
        }
    }
    fs::write(desk.path(file), original).unwrap();
    faults
}

#[test]
fn no_damaged_example_crashes_or_hangs_its_command() {
    let desk = Desk::for_examples();
    let found: Vec<String> =
        desk.examples().iter().flat_map(|example| faults(&desk, &example.file, &example.command)).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn no_damaged_feed_plan_or_instance_crashes_or_hangs_the_planner() {
    const INSTANCE: &str = r#"{"legs": [{"tour": 1, "start": 400, "end": 460, "startPos": 0, "endPos": 1},
        {"tour": 1, "start": 470, "end": 530, "startPos": 1, "endPos": 0},
        {"tour": 2, "start": 560, "end": 700, "startPos": 0, "endPos": 0}],
        "distances": {"0": {"0": 2, "1": 20}, "1": {"0": 20, "1": 2}},
        "extra": {"0": {"startWork": 15, "endWork": 10}, "1": {"startWork": 0, "endWork": 0}}}"#;
    let desk = Desk::with_example("transit-rules", "rules.toml");
    desk.write("legs.json", INSTANCE);
    let feed = desk.write_feed("feed");
    desk.json("transit plan feed --time-limit 0.1 --out plan");
    let plan = ["plan/blocks.csv", "plan/duties.csv", "plan/roster.csv"];
    let cases = (feed.iter().map(|file| (file.as_str(), "transit plan feed")))
        .chain(plan.map(|file| (file, "transit check feed plan")))
        .chain(plan.map(|file| (file, "transit plan feed --from plan --keep D1")))
        .chain([
            ("rules.toml", "transit plan feed --rules rules.toml"),
            ("legs.json", "transit duties legs.json"),
        ]);
    let found: Vec<String> = cases.flat_map(|(file, command)| faults(&desk, file, command)).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}
