//! The jobs as a program calls them, with input in memory.
#![allow(clippy::unwrap_used)]

use optimo::crates::transit::week::{Plan, Subject};
use optimo::crates::{
    mcda as methods, reliability as lifetimes, scheduling, sim as queues, wastewater as plants,
};
use optimo::reliability::{fit, inspect};
use optimo::transit::{SavedPlan, Trips, blocks, check, duties, plan, roster, staff};
use optimo::{Answer, Control, Error, Figures, Input, Reading, Status};
use optimo::{assign, bilevel, cover, lp, mcda, retail, schedule, sim, starters, wastewater};
use serde_json::{Value, json};

fn starter(name: &str) -> Input {
    starters::find(name).unwrap().input()
}

fn quick() -> Control {
    Control::default().work_limit(0.1)
}

/// Runs a job on a starter in memory and on disk. Both must give the same JSON, tables and page.
fn agrees<F: Figures>(name: &str, job: impl Fn(Input) -> Result<Answer<F>, Error>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(starter(name).name());
    std::fs::write(&path, starters::find(name).unwrap().text()).unwrap();
    let [mut saved, in_memory] = [Input::path(&path), starter(name)].map(|input| job(input).unwrap());
    let timeless = |answer: &Answer<F>| serde_json::to_value(&answer.figures).unwrap();
    assert_eq!((timeless(&saved), saved.tables()), (timeless(&in_memory), in_memory.tables()), "{name}");
    assert!(in_memory.page().to_html().contains(&in_memory.summary().title), "{name}");

    saved.save(folder.path().join("out")).unwrap();
    assert!(saved.tables().iter().count() > 0);
    for (table_name, table) in saved.tables().iter() {
        let file = folder.path().join(format!("out/{table_name}.csv"));
        assert_eq!(std::fs::read_to_string(file).unwrap(), table.to_csv(), "{name}: {table_name}");
    }
}

#[test]
fn every_job_gives_the_same_from_memory_as_from_a_file() {
    agrees("assign", |input| assign::run(&assign::Request::new(input), &quick()));
    agrees("bilevel", |input| bilevel::run(&bilevel::Request::new(input), &quick()));
    agrees("cover", |input| cover::run(&cover::Request::new(input), &quick()));
    agrees("lp", |input| lp::run(&lp::Request::new(input), &quick()));
    agrees("mcda", |input| mcda::run(&mcda::Request::new(input), &quick()));
    agrees("mcda-ahp", |input| mcda::run(&mcda::Request::new(input), &quick()));
    agrees("reliability", |input| fit::run(&fit::Request::new(input), &quick()));
    agrees("reliability", |input| {
        inspect::run(&inspect::Request::new(inspect::Life::Fitted(input, None), 400.0, 90.0), &quick())
    });
    agrees("retail", |input| retail::backtest::run(&retail::backtest::Request::new(input), &quick()));
    agrees("retail", |input| retail::order::run(&retail::order::Request::new(input), &quick()));
    agrees("retail", |input| retail::simulate::run(&retail::simulate::Request::new(input), &quick()));
    agrees("schedule", |input| schedule::run(&schedule::Request::new(input), &quick()));
    agrees("sim", |input| sim::run(&sim::Request::new(input), &quick()));
    agrees("wastewater", |input| wastewater::run(&wastewater::Request::new(input), &quick()));
    agrees("transit", |input| blocks::run(&blocks::Request::new(Trips::new(input)), &quick()));
    agrees("transit-depots", |input| blocks::run(&blocks::Request::new(Trips::new(input)), &quick()));
    agrees("transit", |input| plan::run(&plan::Request::new(Trips::new(input)), &quick()));
    agrees("transit-duties", |input| duties::run(&duties::Request::new(input), &quick()));
    agrees("transit-roster", |input| roster::run(&roster::Request::new(input), &quick()));
    agrees("transit-staff", |input| staff::run(&staff::Request::new(input), &quick()));
}

#[test]
fn a_plan_is_edited_checked_and_kept_without_touching_the_disk() {
    let trips = Trips::new(starter("transit"));
    let planned = plan::run(&plan::Request::new(trips.clone()), &quick()).unwrap();
    let saved = SavedPlan::from(&planned.files().unwrap());
    let check = |saved: SavedPlan| check::run(&check::Request::new(trips.clone(), saved), &quick()).unwrap();
    assert_eq!((check(saved.clone()).totals, check(saved.clone()).falls_short()), (planned.totals, false));

    let SavedPlan::Files(mut files) = saved.clone() else { panic!("it is in memory") };
    let roster = &mut files.iter_mut().find(|(name, _)| name.ends_with("roster.csv")).unwrap().1;
    let (kept, dropped) = roster.trim_end().rsplit_once('\n').unwrap();
    let [_, date, duty] = dropped.split(',').map(str::to_owned).collect::<Vec<_>>().try_into().unwrap();
    *roster = kept.to_owned();
    let edited = check(SavedPlan::Files(files));
    let [broken] = &edited.broken_rules[..] else { panic!("{:?}", edited.broken_rules) };
    assert_eq!(
        (&broken.about, broken.date.unwrap().to_string()),
        (&Subject::Duty { duty: duty.into() }, date)
    );

    let mut again = plan::Request::new(trips.clone());
    (again.from, again.keep) = (Some(saved), vec!["D1".into()]);
    let replanned = plan::run(&again, &quick().seed(1)).unwrap();
    let first = |plan: &Plan| plan.days[0].duties.iter().find(|duty| &*duty.name == "D1").cloned().unwrap();
    assert_eq!(first(replanned.plan()), first(planned.plan()));

    let text = serde_json::to_string(planned.plan()).unwrap();
    assert_eq!(&serde_json::from_str::<Plan>(&text).unwrap(), planned.plan());
}

#[test]
fn errors_keep_their_kind_and_their_place() {
    let mut request = schedule::Request::new(Input::text("orders", "job,processing,Ship by\nA,4,soon\n"));
    request.reading = Reading::default().column("due", "Ship by");
    let Err(Error::Input(error)) = schedule::run(&request, &quick()) else { panic!("the date is bad") };
    assert_eq!((error.file(), error.line()), ("orders", Some(2)));
    request.node_limit = Some(1);
    assert!(matches!(schedule::run(&request, &quick()), Err(Error::Request(_))));
}

#[test]
fn a_dialogue_takes_steps_and_takes_them_back() {
    let mut dialogue =
        mcda::stem::Dialogue::start(&mcda::Request::new(starter("mcda-stem")), &quick()).unwrap();
    let first = dialogue.progress();
    dialogue.relax("income", 30_000.0).unwrap();
    assert_ne!(dialogue.progress(), first);
    assert!(dialogue.relax("outgoings", 1.0).is_err());
    assert!(dialogue.undo() && !dialogue.undo() && dialogue.progress() == first);
    assert_eq!(dialogue.conclude().status, Status::Feasible);
}

fn to_json(value: &impl serde::Serialize) -> Value {
    serde_json::to_value(value).unwrap()
}

#[test]
fn problems_and_results_of_the_domain_crates_serialise() {
    use optimo::crates::or_core::input::Source;
    use optimo::crates::transit::{Rules, blocks, generate};
    let text = |name: &str| starters::find(name).unwrap().text();

    let listed = json!([{ "processing": 4, "due": 3, "weight": 2, "release": 0 }]);
    let jobs: scheduling::Jobs = serde_json::from_value(listed.clone()).unwrap();
    assert_eq!(
        (to_json(&jobs), &to_json(&scheduling::solve(&jobs, &quick()))["late_weight"]),
        (listed, &json!(2))
    );
    let huge = json!({ "processing": u64::MAX, "due": 1, "weight": u64::MAX, "release": 0 });
    assert!(serde_json::from_value::<scheduling::Jobs>(json!([huge, huge])).is_err());

    let problem = blocks::Problem::new(&generate::town(10, 1).unwrap(), &Rules::default()).unwrap();
    assert_eq!(to_json(&problem)["timetable"]["trips"].as_array().unwrap().len(), 10);
    assert_eq!(to_json(&blocks::solve(&problem, &quick()))["blocks"][0]["movements"][0]["kind"], "pull-out");

    let (plant, _) = plants::Plant::read(Source::from_text("plant", &text("wastewater"))).unwrap();
    let model: plants::Model = serde_json::from_value(to_json(&plant)["model"].take()).unwrap();
    assert_eq!(&model, plant.model());

    let (study, _) = queues::Study::read(Source::from_text("model", &text("sim-mm1"))).unwrap();
    assert_eq!(to_json(&study.model)["nodes"][1]["time"], json!({ "exponential": { "mean": 1.0 } }));

    let (table, _) = methods::Problem::read(Source::from_text("cars", &text("mcda"))).unwrap();
    let comparison = methods::compare(&table, &methods::Options::default(), &Control::default());
    assert_eq!(to_json(&comparison)["results"][0][0], "dominance");
    assert_eq!(to_json(&table)["levels"][0][0], table.level(0, 0));

    let weibull = lifetimes::Distribution::new(lifetimes::Family::Weibull, &[900.0, 2.5]).unwrap();
    assert_eq!(to_json(&weibull), json!({ "family": "weibull", "scale": 900.0, "shape": 2.5 }));
}
