//! Whole weeks: they pass the checker, and the checker catches each rule when it is broken.

use std::collections::BTreeSet;
use std::sync::LazyLock;
use std::time::Duration;

use or_core::Control;
use rand::RngExt;
use transit::blocks::MovementKind;
use transit::duties::Austrian;
use transit::rules::{Depot, DrivingBreaks, Preset};
use transit::week::{self, ActivityKind, Outcome, Plan, Problem};
use transit::{Call, Rules, Stop, Time, Timetable, Trip, generate};

/// A rule, and a change that breaks it.
type Case<T> = (&'static str, fn(&mut T));

fn every_day(day: &Timetable, rules: &Rules) -> Problem {
    Problem::new(std::array::from_fn(|_| day.clone()), rules).unwrap()
}

fn solve(problem: &Problem) -> Outcome {
    week::solve(problem, &Control::default()).unwrap()
}

fn broken(problem: &Problem, plan: &Plan) -> BTreeSet<&'static str> {
    week::check(problem, plan).findings.iter().map(|finding| finding.breach.rule).collect()
}

static TOWN: LazyLock<(Timetable, Plan)> = LazyLock::new(|| {
    let town = generate::town(150, 1).unwrap();
    let plan = solve(&every_day(&town, &Rules::default())).plan;
    (town, plan)
});

#[test]
fn plans_under_random_rules_pass_the_checker() {
    for case in 0..16 {
        let mut random = Control::default().random(case);
        let mut rules = Rules::default();
        rules.blocks.layover_minutes = random.random_range(0..6).into();
        rules.duties.preset = random.random_bool(0.5).then_some(Preset::Eu561);
        rules.duties.max_unattended_minutes = [f64::INFINITY, 0.0, 20.0][random.random_range(0..3)];
        rules.duties.relief_points = random.random_bool(0.4).then(|| vec!["Station".into()]);
        rules.duties.max_splits = random.random_bool(0.3).then_some(0);
        rules.roster.days_off = random.random_range(0..4);
        if random.random_bool(0.3) {
            rules.depots = vec![Depot::new("Station"), Depot::new("east").at(39.5, -7.93)];
        }
        let problem = every_day(&generate::town(30, case).unwrap(), &rules);
        let outcome = solve(&problem);
        let audit = week::check(&problem, &outcome.plan);
        assert!(
            audit.findings.iter().all(week::Finding::is_unplanned_work),
            "case {case}: {:?}",
            audit.findings
        );
        assert_eq!(audit.findings.is_empty(), outcome.uncovered.is_empty(), "case {case}");
        assert!(outcome.bound <= audit.totals.cost + 1e-6 && outcome.drivers_bound <= audit.totals.drivers);
    }
}

#[test]
fn another_agreement_and_no_time_at_all_give_legal_weeks() {
    let problem = every_day(&generate::town(30, 1).unwrap(), &Rules::default());
    let stopped = week::solve(&problem, &Control::default().time_limit(Duration::ZERO)).unwrap();
    assert_eq!(broken(&problem, &stopped.plan), BTreeSet::new());
    let problem = problem.with_agreement(Austrian);
    assert_eq!(week::check(&problem, &week::solve(&problem, &Control::default()).unwrap().plan).findings, []);
}

#[test]
fn the_checker_catches_each_rule_that_is_tightened() {
    let cases: [Case<Rules>; 20] = [
        ("spread", |rules| rules.duties.max_spread_minutes = 400.0),
        ("spread", |rules| rules.duties.min_spread_minutes = 719.0),
        ("work", |rules| rules.duties.max_work_minutes = 300.0),
        ("driving", |rules| rules.duties.max_driving_minutes = 200.0),
        ("time without a break", |rules| rules.duties.max_stretch_minutes = 120.0),
        ("unpaid break", |rules| rules.duties.max_break_minutes = 60.0),
        ("number of splits", |rules| (rules.duties.split_minutes, rules.duties.max_splits) = (60.0, Some(0))),
        ("number of bus changes", |rules| rules.duties.max_bus_changes = 0),
        ("time to change bus", |rules| rules.duties.bus_change_minutes = 200.0),
        ("driving without a pause", |rules| {
            rules.duties.driving_breaks = Some(DrivingBreaks::new(100.0, 45.0))
        }),
        ("sign-on", |rules| rules.duties.sign_on_minutes = 11.0),
        ("sign-off", |rules| rules.duties.sign_off_minutes = 11.0),
        ("relief point", |rules| rules.duties.relief_points = Some(Vec::new())),
        ("time without a driver", |rules| rules.duties.max_unattended_minutes = 0.0),
        ("travel time", |rules| rules.travel.speed_kmh = 20.0),
        ("layover", |rules| rules.blocks.layover_minutes = 15.0),
        ("number of buses", |rules| rules.blocks.fleet = Some(2)),
        ("forced link", |rules| rules.blocks.forced_links = vec![("L1-01".into(), "L1-30".into())]),
        ("days off", |rules| rules.roster.days_off = 3),
        ("rest before the duty", |rules| rules.roster.rest_minutes = 1200.0),
    ];
    let (town, plan) = &*TOWN;
    assert_eq!(broken(&every_day(town, &Rules::default()), plan), BTreeSet::new());
    for (rule, tighten) in cases {
        let mut rules = Rules::default();
        tighten(&mut rules);
        assert_eq!(broken(&every_day(town, &rules), plan), BTreeSet::from([rule]));
    }
}

#[test]
fn the_checker_catches_each_kind_of_wrong_edit() {
    fn first_trip(plan: &mut Plan) -> &mut transit::blocks::Movement {
        plan.days[0].blocks[0].movements.iter_mut().find(|leg| leg.trip().is_some()).unwrap()
    }
    let cases: [Case<Plan>; 13] = [
        ("bus", |plan| drop(plan.days[0].blocks.pop())),
        ("trip", |plan| plan.days[0].blocks.push(plan.days[0].blocks[0].clone())),
        ("trip", |plan| first_trip(plan).end = Time::hm(23, 0)),
        ("trip", |plan| first_trip(plan).kind = MovementKind::Trip(week::UNKNOWN_TRIP)),
        ("depot of the bus", |plan| drop(plan.days[0].blocks[0].movements.pop())),
        ("driver", |plan| drop(plan.days[0].duties.pop())),
        ("drive", |plan| plan.days[0].duties.push(plan.days[0].duties[0].clone())),
        ("sequence", |plan| plan.days[0].duties[0].activities.swap(1, 2)),
        ("continuity", |plan| plan.days[0].duties[0].activities[1].from = "Harbour".into()),
        ("depot of the duty", |plan| plan.days[0].duties[0].activities[0].from = "Harbour".into()),
        ("time without a break", |plan| {
            plan.days[0]
                .duties
                .iter_mut()
                .for_each(|duty| duty.activities.retain(|row| row.kind != ActivityKind::Break))
        }),
        ("roster", |plan| drop(plan.drivers.pop())),
        ("duty", |plan| plan.drivers[0].duties.push((3, "nothing".into()))),
    ];
    let problem = every_day(&TOWN.0, &Rules::default());
    for (rule, edit) in cases {
        let mut plan = TOWN.1.clone();
        edit(&mut plan);
        assert!(broken(&problem, &plan).contains(rule), "{rule}: {:?}", broken(&problem, &plan));
    }
}

#[test]
fn kept_blocks_and_duties_come_back_unchanged() {
    let kept = TOWN.1.keeping(|day, name| day == 2 && ["B2", "D1", "D4"].contains(&name));
    let problem = every_day(&TOWN.0, &Rules::default()).keeping(kept.clone()).unwrap();
    let plan = week::solve(&problem, &Control::default().time_limit(Duration::ZERO)).unwrap().plan;
    assert_eq!(broken(&problem, &plan), BTreeSet::new());
    assert!(
        kept.days[2].duties.len() == 2
            && kept.days[2].duties.iter().all(|duty| plan.days[2].duties.contains(duty))
    );
    assert!(kept.days[2].blocks.iter().all(|block| plan.days[2].blocks.contains(block)));

    let other_town = every_day(&generate::town(150, 2).unwrap(), &Rules::default());
    assert!(other_town.keeping(kept).unwrap_err().reason().contains("Wednesday, block"));
}

fn with_stops(trips: Vec<Trip>) -> Problem {
    let stops = [("a", 0.0), ("b", 0.02), ("c", 0.04), ("far", 1.5)]
        .map(|(id, north)| Stop::new(id).at(41.0 + north, -8.0));
    let mut rules = Rules::default();
    rules.depots.push(Depot::new("a"));
    every_day(&Timetable::new(stops, trips).unwrap(), &rules)
}

#[test]
fn a_trip_too_long_for_any_duty_is_split_with_a_warning() {
    let mut trip = Trip::new("long", "a", Time::hm(6, 0), "c", Time::hm(16, 0));
    trip.calls = (1..10).map(|hour| Call::new("b", 3600 * hour)).collect();
    let problem = with_stops(vec![trip]);
    let outcome = solve(&problem);
    assert_eq!(broken(&problem, &outcome.plan), BTreeSet::new());
    assert!(outcome.warnings.iter().any(|warning| warning.ends_with("along them: long")));
}

#[test]
fn work_that_no_duty_can_cover_is_named_with_its_rule() {
    let near = Trip::new("near", "a", Time::hm(8, 0), "b", Time::hm(9, 0));
    let problem = with_stops(vec![near, Trip::new("remote", "far", Time::hm(8, 0), "far", Time::hm(9, 0))]);
    let outcome = solve(&problem);
    let remote = outcome.uncovered.iter().find(|work| work.legs[0].trip() == Some(1)).unwrap();
    assert!(remote.breaches.iter().any(|breach| breach.rule == "spread"));
    assert!(
        outcome.plan.days[0].duties.len() == 1
            && broken(&problem, &outcome.plan) == BTreeSet::from(["driver"])
    );
}

#[test]
fn days_that_differ_only_in_their_ids_get_the_same_plan() {
    let trips = |prefix: &str| {
        [8, 10].map(|hour| {
            Trip::new(format!("{prefix}{hour}"), "a", Time::hm(hour, 0), "b", Time::hm(hour + 1, 0))
        })
    };
    let stops = [Stop::new("a").at(41.0, -8.0), Stop::new("b").at(41.1, -8.0)];
    let days = std::array::from_fn(|day| match day {
        0 => Timetable::new(stops.clone(), trips("x")).unwrap(),
        _ => Timetable::new(stops.clone(), trips("y").into_iter().rev().take(6 - day)).unwrap(),
    });
    let problem = Problem::new(days, &Rules::default()).unwrap();
    let plan = solve(&problem).plan;
    assert_eq!(broken(&problem, &plan), BTreeSet::new());
    assert_eq!(
        [0, 1, 6].map(|day| plan.days[day].blocks.iter().flat_map(|block| block.trips()).collect::<Vec<_>>()),
        [vec![0, 1], vec![1, 0], vec![]]
    );
}

#[test]
fn a_bound_above_the_cost_is_refused_and_not_clamped() {
    let problem = every_day(&generate::town(30, 1).unwrap(), &Rules::default());
    let mut outcome = solve(&problem);
    let cost = week::check(&problem, &outcome.plan).totals.cost;
    assert!(outcome.bound_for(cost).unwrap() <= cost);
    outcome.bound = 1.001 * cost;
    assert!(outcome.bound_for(cost).is_err());
}

#[test]
fn thousands_of_terminals_are_planned_from_times_that_are_worked_out_on_demand() {
    let stop = |number: usize| format!("s{number}");
    let stops = (0..2200).map(|number| {
        Stop::new(stop(number)).at(39.0 + (number % 50) as f64 / 500.0, -8.0 - (number / 50) as f64 / 500.0)
    });
    let trips = (0..1100).map(|number| {
        let start = Time::hm(6, 0) + 40 * number as i32;
        Trip::new(format!("t{number}"), stop(2 * number), start, stop(2 * number + 1), start + 2400)
    });
    let mut days: [Timetable; 7] = std::array::from_fn(|_| Timetable::new(stops.clone(), []).unwrap());
    days[0] = Timetable::new(stops, trips).unwrap();
    let problem = Problem::new(days, &Rules::default()).unwrap();
    let outcome = week::solve(&problem, &Control::default().work_limit(0.5)).unwrap();
    assert_eq!(broken(&problem, &outcome.plan), BTreeSet::new());
    assert!(outcome.plan.days[0].duties.len() < 550);
}
