use std::fs;

use or_core::input::{InputError, Source};
use rand::RngExt;
use sim::{Carrier, Control, Distribution, Measure, Model, Move, Plan, Pool, Station, Study, WhenFull};

use crate::networks::*;

/// Every key of version 1. It must open, and mean the same, in every later release.
const EVERY_KEY: &str = include_str!("../../../../fixtures/sim/version-1.toml");

const SMALL: &str = r#"[[source]]
name = "in"
interval = 2
to = "desk"

[[station]]
name = "desk"
service.exponential.mean = 1
to = "out"

[[sink]]
name = "out"
"#;

fn read(text: &str) -> Result<Study, InputError> {
    Study::read(Source::from_text("model.toml", text)).map(|(study, _)| study)
}

#[test]
fn a_file_means_what_the_builder_does() -> Result<(), sim::Invalid> {
    let source = sim::Source::new("pack", Distribution::exponential(2.0)?)
        .servers(2)
        .items(500)
        .takes("boxes")
        .cost(1.0);
    let carts =
        Carrier::new("carts", 6, Distribution::triangular(1.0, 2.0, 4.0)?, Distribution::uniform(1.0, 2.0)?);
    let carts = carts
        .count(2)
        .shifts([(50.0, 1)])
        .cycle(80.0)
        .min_load(4)
        .timeout(3.0)
        .queue_limit(8, WhenFull::Block);
    let check = Station::new("check", Distribution::lognormal(1.0, 0.5)?)
        .queue_limit(3, WhenFull::Lose)
        .loss_cost(9.0);
    let mut model = Model::builder()
        .source(source.to("carts"))
        .carrier(carts.to("check"))
        .station(check.waiting_cost(0.5).releases("boxes").split([("a", 0.75), ("carts", 0.25)]));
    let services = [
        ("a", "b", Distribution::normal(0.5, 0.2)?),
        ("b", "c", Distribution::gamma(0.5, 0.3)?),
        ("c", "d", Distribution::erlang(0.5, 3)?),
        ("d", "e", Distribution::weibull(0.5, 1.5)?),
        ("e", "f", Distribution::empirical([0.2, 0.9])?),
        ("f", "g", Distribution::discrete([(0.1, 0.5), (0.7, 0.5)])?),
        ("g", "out", fixed(0.25)),
    ];
    for (name, next, service) in services {
        model = model.station(Station::new(name, service).to(next));
    }
    let model = model.sink("out").pool(Pool::new("boxes", 12).return_time(fixed(1.5)).cost(0.1));
    let model = model.moving(Move::new(100.0, "pack", "check").travel(5.0));
    let plan = lasting(300.0)
        .items(150)
        .warm_up(20.0)
        .replications(12)
        .precision(0.2)
        .confidence(0.9)
        .objective(Measure::Cost)
        .event_limit(50_000);

    let study = read(EVERY_KEY).unwrap();
    assert_eq!(
        (&study.plan, study.title.as_deref(), study.time_unit.as_deref()),
        (&plan, Some("Every key"), Some("min"))
    );
    assert_eq!(
        sim::simulate(&study.model, &plan, &Control::default())?.replications(),
        run(model, plan).replications()
    );
    assert_eq!(study.scenarios.len(), 2);
    Ok(())
}

#[test]
fn a_fault_names_its_line() {
    let faults = [
        ("to = \"out\"", "to = \"uot\"", 9, "desk.to: there is no node \"uot\""),
        ("to = \"out\"", "to = { out = 0.5, desk = 0.4 }", 9, "sum to 0.9"),
        ("to = \"out\"", "to = 3", 9, "expected a name, or probabilities"),
        ("to = \"out\"", "to = \"out\"\nserver = 2", 10, "is `servers` meant?"),
        ("to = \"out\"", "to = \"out\"\nservers = -1", 10, "-1"),
        ("to = \"out\"", "to = \"out\"\nwhen_full = \"lose\"", 10, "without a queue_limit"),
        ("exponential.mean = 1", "exponental.mean = 1", 8, "is `exponential` meant?"),
        ("exponential.mean = 1", "exponential = 1", 8, "{ mean = ... } or { rate = ... }"),
        ("exponential.mean = 1", "exponential = { mean = 1, rate = 1 }", 8, "either a mean or a rate"),
        ("exponential.mean = 1", "exponential.mean = nan", 8, "desk.service: mean"),
        ("exponential.mean = 1", "uniform = { min = 1, max = 2, mode = 1 }", 8, "mode"),
        ("exponential.mean = 1", "exponential.mean = 1\nservice.fixed = 2", 8, "one distribution"),
        ("interval = 2", "interval = \"2\"", 3, "expected a time"),
        ("interval = 2", "interval = 0", 3, "without end"),
        ("[[source]]", "version = 2\nnovelty = 1\n[[source]]", 1, "needs a newer release"),
        ("[[source]]", "[run]\nreplications = 0\n[[source]]", 2, "run.replications"),
        ("[[source]]", "[[move]]\nat = 1\nfrom = \"in\"\nto = \"out\"\n[[source]]", 4, "move 1.to"),
        ("[[source]]", "[[vary]]\ndsk.servers = [1]\n[[source]]", 2, "is \"desk\" meant?"),
        ("[[source]]", "[[vary]]\ndesk.servers = 2\n[[source]]", 2, "its values"),
        (
            "[[source]]",
            "[[vary]]\nin.servers = [1]\n[[vary]]\ndesk.server = [1]\n[[source]]",
            3,
            "is `servers` meant?",
        ),
        ("[[source]]", "[[vary]]\ndesk.servers = [1, 2]\nin.interval = [1]\n[[source]]", 1, "as many values"),
        (
            "[[source]]",
            "[[vary]]\nin.interval = [1]\n[[vary]]\nin.interval = [2]\n[[source]]",
            3,
            "varied twice",
        ),
        ("[[source]]", "[[vary]]\nin.interval = [1, -1]\n[[source]]", 5, "(scenario in.interval = -1)"),
    ];
    for (right, wrong, line, message) in faults {
        let error = read(&SMALL.replacen(right, wrong, 1)).expect_err(wrong);
        assert!(error.line() == Some(line) && error.message().contains(message), "{wrong}: {error}");
    }
}

#[test]
fn lists_advance_together_and_tables_are_crossed() {
    let grid = "[[vary]]\ndesk.servers = [1, 2]\ndesk.service = [1.5, 3]\n[[vary]]\nin.interval.exponential.rate = [0.1, 0.2, 0.3]";
    let study = read(&format!("{SMALL}{grid}")).unwrap();
    assert_eq!(study.scenarios.len(), 6);
    assert_eq!(
        study.scenarios[4].name(),
        "desk.servers = 2, desk.service = 3, in.interval.exponential.rate = 0.2"
    );
    let results = sim::simulate(study.scenarios[4].model(), &lasting(50_000.0), &Control::default()).unwrap();
    assert_agrees(results.estimate(|run| run.node("desk")?.utilisation), 0.3);
}

#[test]
fn a_grid_too_large_is_refused_before_it_is_built() {
    let values = format!("{:?}", (1..=200).collect::<Vec<_>>());
    let error = read(&format!("{SMALL}[[vary]]\ndesk.servers = {values}\n[[vary]]\nin.servers = {values}"))
        .unwrap_err();
    assert!(error.message().contains("40000 scenarios"), "{error}");
}

#[test]
fn observed_times_are_read_from_a_table_beside_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let (model, times) = (folder.path().join("model.toml"), folder.path().join("times.csv"));
    fs::write(
        &model,
        SMALL.replace("exponential.mean = 1", "empirical = { file = \"times.csv\", column = \"minutes\" }"),
    )
    .unwrap();
    fs::write(&times, "Day;Minutes\r\nMon;0,5\r\nTue;1,5\r\n").unwrap();
    let results =
        sim::simulate(&Study::open(&model).unwrap().0.model, &Plan::default().items(50), &Control::default())
            .unwrap();
    assert_eq!((results.times_in_system().min(), results.times_in_system().max()), (Some(0.5), Some(1.5)));
    fs::write(&times, "minutes\n1\n-2\n").unwrap();
    assert!(Study::open(&model).unwrap_err().message().contains("times.csv, line 3, column minutes"));
}

#[test]
fn a_cut_or_corrupted_file_is_refused_or_runs() {
    let (mut random, mut outcomes) = (Control::default().random(0), [0; 2]);
    let words =
        ["0", "-1", "1e-300", "1e15", "inf", "nan", "4294967295", "\"out\"", "\"check\"", "[]", "{}", "3"];
    for trial in 0..2400 {
        let mut bytes = EVERY_KEY.as_bytes().to_vec();
        let at = random.random_range(0..bytes.len());
        match trial % 4 {
            0 => bytes.truncate(at),
            1 => bytes[at] = random.random(),
            _ => {
                let start = (at..bytes.len()).find(|&at| bytes[at] == b'=').map_or(at, |at| at + 2);
                let end = (start..bytes.len()).find(|&at| b",\n}".contains(&bytes[at])).unwrap_or(start);
                bytes.splice(start..end, words[random.random_range(0..words.len())].bytes());
            }
        }
        let study = Study::read(Source::from_reader("model.toml", &bytes[..]));
        let run = |(study, _): (Study, _)| {
            sim::simulate(&study.model, &study.plan.replications(2).event_limit(50_000), &Control::default())
                .ok()
        };
        outcomes[usize::from(study.ok().and_then(run).map(|results| results.warnings()).is_some())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
