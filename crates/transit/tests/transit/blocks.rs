//! Blocks against exhaustive search, the paper's own formulation, and their proof.

use or_core::{Cancel, Control, Random, Status};
use rand::RngExt;
use transit::blocks::{self, MovementKind, Plan, Problem};
use transit::rules::{Depot, TravelTime};
use transit::{Mode, Rules, Stop, Time, Timetable, Trip};

const PLACES: [&str; 5] = ["a", "b", "c", "d", "yard"];

/// Trips, and rules whose travel times obey no triangle inequality.
fn random_case(random: &mut Random, trips: usize) -> (Timetable, Rules) {
    let mut rules = Rules::default();
    rules.depots.push(Depot::new("yard"));
    for (from, to) in
        PLACES.iter().flat_map(|from| PLACES.map(|to| (*from, to))).filter(|(from, to)| from != to)
    {
        rules.travel.times.push(TravelTime::new(from, to, f64::from(random.random_range(0..40))));
    }
    let mut pick = |values: &[f64]| values[random.random_range(0..values.len())];
    let costs = &mut rules.blocks;
    (costs.bus_cost, costs.layover_minutes, costs.depot_stay_minutes) =
        (pick(&[0.0, 30.0, 1e5]), pick(&[0.0, 5.0]), pick(&[0.0, 30.0]));
    (costs.line_change_cost, costs.type_change_cost) = (pick(&[0.0, 7.0]), pick(&[0.0, 25.0]));
    (costs.waiting_hour_cost, costs.dropped_trip_cost) = (pick(&[0.0, 30.0, 90.0]), pick(&[40.0, 1e4]));
    let trip = |index: usize| {
        let start = Time::from_seconds(300 * random.random_range(0..60));
        let end = start + 300 * random.random_range(1..8);
        let [from, to, line, kind] = [4, 4, 3, 2].map(|choices| PLACES[random.random_range(0..choices)]);
        let [before, after] = [(); 2].map(|()| 300 * random.random_range(-2..3).max(0));
        let mut trip = Trip::new(index.to_string(), from, start, to, end).on_line(line).for_vehicle(kind);
        trip.mode = Mode::of_route_type(if random.random_bool(0.15) { 11 } else { 3 });
        trip.dwelling(before, after)
    };
    (Timetable::new(PLACES[..4].iter().map(|&id| Stop::new(id)), (0..trips).map(trip)).expect("valid"), rules)
}

/// The cost of a bus's day, worked out from the rules' definitions; infinite if it cannot be run.
fn cost_by_definition(rules: &Rules, trips: &[&Trip]) -> f64 {
    let costs = &rules.blocks;
    let minutes = |from: &str, to: &str| {
        rules.travel.times.iter().find(|t| t.from_stop == from && t.to_stop == to).map_or(0.0, |t| t.minutes)
    };
    let running = |minutes: f64| minutes * costs.deadhead_hour_cost / 60.0;
    let standing = |seconds: i32| f64::from(seconds) * costs.waiting_hour_cost / 3600.0;
    let link = |a: &Trip, b: &Trip| {
        if a.mode != b.mode {
            return f64::INFINITY;
        }
        let held = f64::from(a.dwell_after + b.dwell_before) / 60.0;
        let is_one_stand =
            a.to == b.from && (a.end, a.end + a.dwell_after) == (b.start - b.dwell_before, b.start);
        let (gap, direct, parked) = (
            f64::from(b.start - a.end) / 60.0,
            minutes(&a.to, &b.from),
            minutes(&a.to, "yard") + minutes("yard", &b.from),
        );
        let waiting = running(direct)
            + (gap - direct) * costs.waiting_hour_cost / 60.0
            + f64::from(a.line != b.line) * costs.line_change_cost;
        let waiting = if direct + costs.layover_minutes <= gap && (is_one_stand || direct + held <= gap) {
            waiting
        } else {
            f64::INFINITY
        };
        let parking = if parked + held + costs.depot_stay_minutes.max(costs.layover_minutes) <= gap {
            running(parked) + standing(a.dwell_after + b.dwell_before)
        } else {
            f64::INFINITY
        };
        waiting.min(parking) + f64::from(a.vehicle_type != b.vehicle_type) * costs.type_change_cost
    };
    let bus = if costs.fleet.is_some() { 0.0 } else { costs.bus_cost };
    let links: f64 = trips.windows(2).map(|pair| link(pair[0], pair[1])).sum();
    bus + links
        + standing(trips[0].dwell_before + trips[trips.len() - 1].dwell_after)
        + running(minutes("yard", &trips[0].from) + minutes(&trips[trips.len() - 1].to, "yard"))
}

fn exhaustive<'a>(rules: &Rules, left: &[&'a Trip], buses: &mut Vec<Vec<&'a Trip>>) -> f64 {
    let Some((&trip, left)) = left.split_first() else {
        let keeps = |(a, b): &(String, String)| {
            let is_linked = buses
                .iter()
                .flat_map(|bus| bus.windows(2))
                .any(|pair| *pair[0].id == **a && *pair[1].id == **b);
            is_linked || !buses.iter().flatten().any(|trip| *trip.id == **a || *trip.id == **b)
        };
        let cost = buses.iter().map(|bus| cost_by_definition(rules, bus)).sum();
        return if rules.blocks.forced_links.iter().all(keeps) { cost } else { f64::INFINITY };
    };
    let mut best = rules
        .blocks
        .fleet
        .map_or(f64::INFINITY, |_| rules.blocks.dropped_trip_cost + exhaustive(rules, left, buses));
    for bus in 0..(buses.len() + 1).min(rules.blocks.fleet.unwrap_or(usize::MAX)) {
        buses.resize(buses.len().max(bus + 1), Vec::new());
        buses[bus].push(trip);
        best = best.min(exhaustive(rules, left, buses));
        buses[bus].pop();
        buses.retain(|bus| !bus.is_empty());
    }
    best
}

fn proved(timetable: &Timetable, rules: &Rules) -> Plan {
    let problem = Problem::new(timetable, rules).expect("valid");
    let plan = blocks::solve(&problem, &Control::default());
    assert_eq!((plan.status(), plan.verify(&problem)), (Status::Optimal, Ok(())));
    plan
}

#[test]
fn tiny_days_equal_exhaustive_search() {
    let mut random = Control::default().random(0);
    for case in 0..600 {
        let (timetable, mut rules) = random_case(&mut random, 6);
        rules.blocks.fleet = (case % 3 == 0).then(|| random.random_range(0..4));
        let linkable = Problem::new(&timetable, &rules).unwrap().link_cost(0, 1).is_some();
        rules
            .blocks
            .forced_links
            .extend((linkable && case % 2 == 0).then(|| ("0".to_owned(), "1".to_owned())));
        let mut trips: Vec<&Trip> = timetable.trips().iter().collect();
        trips.sort_by_key(|trip| trip.start);
        let (ours, expected) =
            (proved(&timetable, &rules).objective(), exhaustive(&rules, &trips, &mut Vec::new()));
        assert!((ours - expected).abs() < 1e-6, "case {case}: {ours} against {expected}");
    }
}

#[test]
fn larger_days_equal_the_quasi_assignment() {
    let mut random = Control::default().random(1);
    for _ in 0..30 {
        let (timetable, rules) = random_case(&mut random, 150);
        let (program, _) = Problem::new(&timetable, &rules).unwrap().quasi_assignment(i32::MAX).unwrap();
        assert!(
            (proved(&timetable, &rules).objective()
                - program.solve(&Control::default()).unwrap().objective())
            .abs()
                < 1e-5
        );
    }
}

type Clock = (u8, u8);

fn at_stops(trips: &[(&str, Clock, &str, Clock)]) -> Timetable {
    let stops =
        [("a", 41.0), ("b", 41.05), ("c", 41.1)].map(|(id, latitude)| Stop::new(id).at(latitude, -8.0));
    let trips = trips.iter().zip(0..).map(|(&(from, start, to, end), id)| {
        Trip::new(format!("t{id}"), from, Time::hm(start.0, start.1), to, Time::hm(end.0, end.1))
    });
    Timetable::new(stops, trips).expect("valid")
}

#[test]
fn zero_length_trips_need_a_bus_and_chain_in_any_input_order() {
    let noon = (12, 0);
    assert_eq!(
        proved(&at_stops(&[("a", noon, "b", noon), ("b", noon, "a", noon)]), &Rules::default())
            .blocks()
            .len(),
        1
    );
    let plan = proved(&at_stops(&[("b", noon, "c", noon), ("a", noon, "b", noon)]), &Rules::default());
    assert_eq!(plan.blocks()[0].trips().collect::<Vec<_>>(), [1, 0]);
}

#[test]
fn a_bus_goes_home_in_the_day_only_when_that_beats_waiting() {
    let timetable = at_stops(&[("a", (7, 0), "b", (7, 30)), ("b", (17, 0), "a", (17, 30))]);
    let mut rules = Rules::default();
    rules.depots.push(Depot::new("a"));
    let kinds = |rules: &Rules| {
        proved(&timetable, rules).blocks()[0].movements.iter().map(|m| m.kind.to_string()).collect::<Vec<_>>()
    };
    assert_eq!(kinds(&rules), ["pull-out", "trip", "pull-in", "pull-out", "trip", "pull-in"]);
    rules.blocks.waiting_hour_cost = 1.0;
    assert_eq!(kinds(&rules), ["pull-out", "trip", "trip", "pull-in"]);
}

#[test]
fn a_deadhead_takes_the_detoured_great_circle_at_the_given_speed() {
    // A twentieth of a degree of latitude is 5,559.75 m: 1,040.8 s over 1.3 times that at 25 km/h.
    let plan =
        proved(&at_stops(&[("a", (7, 0), "b", (7, 30)), ("a", (7, 48), "b", (8, 0))]), &Rules::default());
    let deadhead =
        plan.blocks()[0].movements.iter().find(|movement| movement.kind == MovementKind::Deadhead).unwrap();
    assert_eq!(deadhead.duration(), 1041);
}

#[test]
fn an_impossible_forced_link_is_named() {
    let mut rules = Rules::default();
    rules.blocks.forced_links.push(("t0".into(), "t1".into()));
    let fault = Problem::new(&at_stops(&[("a", (7, 0), "b", (7, 30)), ("a", (7, 35), "b", (8, 0))]), &rules)
        .unwrap_err();
    assert_eq!(
        fault.to_string(),
        "forced link from t0 to t1: no bus that reaches b at 07:30:00 can leave a at 07:35:00"
    );
}

#[test]
fn a_stopped_search_still_gives_a_valid_plan() {
    let (timetable, mut rules) = random_case(&mut Control::default().random(2), 80);
    let cancel = Cancel::default();
    cancel.cancel();
    for fleet in [None, Some(5)] {
        rules.blocks.fleet = fleet;
        let problem = Problem::new(&timetable, &rules).unwrap();
        let plan = blocks::solve(&problem, &Control::default().cancel_with(&cancel));
        assert_eq!((plan.status(), plan.verify(&problem)), (Status::Feasible, Ok(())));
        assert!(plan.bound() <= proved(&timetable, &rules).objective());
    }
}

#[test]
fn the_checker_rejects_a_plan_that_is_no_longer_the_best() {
    let timetable = at_stops(&[("a", (7, 0), "b", (7, 30)), ("b", (7, 32), "a", (8, 0))]);
    let mut rules = Rules::default();
    rules.blocks.layover_minutes = 5.0;
    let two_buses = proved(&timetable, &rules);
    let finding = two_buses.verify(&Problem::new(&timetable, &Rules::default()).unwrap()).unwrap_err();
    assert_eq!(finding.to_string(), "a link of trip t0 costs less than its prices");
}

#[test]
fn first_fit_finishes_a_search_that_had_no_time() {
    let no_time = Control::default().time_limit(std::time::Duration::ZERO);
    for seed in 0..100 {
        let (timetable, rules) = random_case(&mut Control::default().random(seed), 30);
        let problem = Problem::new(&timetable, &rules).unwrap();
        assert_eq!(blocks::solve(&problem, &no_time).verify(&problem), Ok(()), "seed {seed}");
    }
    let (town, rules) = (transit::generate::town(1000, 1).unwrap(), Rules::default());
    let buses = blocks::solve(&Problem::new(&town, &rules).unwrap(), &no_time).blocks().len();
    assert!(2 * buses < 3 * proved(&town, &rules).blocks().len(), "{buses}");
}
