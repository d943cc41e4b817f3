//! Several depots against exhaustive search.

use or_core::input::Source;
use or_core::{Control, Status};
use rand::RngExt;
use transit::depots::{self, Problem};
use transit::rules::Depot;
use transit::{Rules, Stop, Time, Timetable, Trip, blocks, generate};

/// Gives each trip in turn to a bus that is out, or to a new one.
fn exhaustive(
    costs: &[Vec<Option<u32>>],
    room: &mut [usize],
    buses: &mut Vec<(usize, usize)>,
    trip: usize,
) -> Option<u32> {
    if trip == costs.len() {
        return buses.iter().map(|&(depot, last)| costs[last][depot]).sum();
    }
    let mut totals = Vec::new();
    for bus in 0..buses.len() {
        let last = std::mem::replace(&mut buses[bus].1, trip);
        totals.extend(
            costs[last][trip].and_then(|cost| Some(cost + exhaustive(costs, room, buses, trip + 1)?)),
        );
        buses[bus].1 = last;
    }
    for depot in 0..room.len() {
        if let Some(cost) = costs[depot][trip].filter(|_| room[depot] > 0) {
            room[depot] -= 1;
            buses.push((depot, trip));
            totals.extend(exhaustive(costs, room, buses, trip + 1).map(|rest| cost + rest));
            buses.pop();
            room[depot] += 1;
        }
    }
    totals.into_iter().min()
}

#[test]
fn tiny_cases_equal_exhaustive_search() {
    let mut feasible = 0;
    for case in 0..60 {
        let mut random = Control::default().random(case);
        let mut capacities: Vec<usize> = (0..3).map(|_| random.random_range(0..4)).collect();
        let mut arc = |from: usize, to: usize| match (from < 3, to < 3) {
            (true, true) => None,
            (false, false) => (from < to && random.random_bool(0.6)).then(|| random.random_range(0..100)),
            _ => random.random_bool(0.95).then(|| random.random_range(200..300)),
        };
        let costs: Vec<Vec<Option<u32>>> =
            (0..10).map(|from| (0..10).map(|to| arc(from, to)).collect()).collect();
        let problem = Problem::new(capacities.clone(), 7, |from, to| costs[from][to]).unwrap();
        let plan = depots::solve(&problem, &Control::default());
        plan.verify(&problem).unwrap();
        let best = exhaustive(&costs, &mut capacities, &mut Vec::new(), 3).map(f64::from);
        assert_eq!(plan.objective(), best, "case {case}");
        assert!(best.is_none_or(|best| plan.bound() <= best && plan.status() != Status::Infeasible));
        feasible += usize::from(best.is_some());
    }
    assert!((30..60).contains(&feasible));
}

#[test]
fn a_matrix_file_names_its_faults() {
    let read = |text: &str| {
        Problem::read(Source::from_text("a.inp", text))
            .map(|(problem, _)| problem)
            .map_err(|error| error.to_string())
    };
    assert_eq!(read("1 1 2 # counts\n-1 5\n7 -1\n").unwrap().trips(), 1);
    for (text, message) in [
        ("1 1 2\n-1 5\n7", "ends"),
        ("1 1 2\n-1 x\n7 -1", "line 2"),
        ("1 1 2\n-1 5\n7 3", "circle"),
        ("1 99999999 2", "trips"),
        ("1 0 1 -1 4", "end of the file"),
    ] {
        assert!(read(text).unwrap_err().contains(message), "{text}");
    }
}

fn two_depots() -> Rules {
    let mut rules = Rules::default();
    rules.depots = vec![Depot::new("east").at(39.5, -7.93), Depot::new("west").at(39.5, -8.07)];
    rules
}

fn solve(rules: &Rules) -> (blocks::Problem, blocks::Plan) {
    let problem = blocks::Problem::new(&generate::town(120, 1).unwrap(), rules).unwrap();
    let plan = blocks::solve(&problem, &Control::default());
    plan.verify(&problem).unwrap();
    (problem, plan)
}

#[test]
fn two_depots_cost_no_more_than_either_and_each_bus_returns_to_its_own() {
    let (rules, both) = (two_depots(), solve(&two_depots()).1);
    for depot in &rules.depots {
        let mut alone = rules.clone();
        alone.depots = vec![depot.clone()];
        let alone = solve(&alone).1.objective();
        assert!(both.objective() <= alone, "{} against {alone}, bound {}", both.objective(), both.bound());
    }
    assert!(both.blocks().iter().all(|block| block.depot() == Some(&block.movements.last().unwrap().to)));
}

#[test]
fn the_bound_knows_that_buses_return_to_their_own_depots() {
    // A bus that could end at any depot would run this trip with hardly any empty running.
    let stops = [Stop::new("a").at(39.5, -7.93), Stop::new("b").at(39.5, -8.07)];
    let trips = [Trip::new("across", "a", Time::hm(8, 0), "b", Time::hm(9, 0))];
    let problem = blocks::Problem::new(&Timetable::new(stops, trips).unwrap(), &two_depots()).unwrap();
    let plan = blocks::solve(&problem, &Control::default());
    let way_back = plan.objective() - two_depots().blocks.bus_cost;
    assert!(way_back > 30.0 && plan.bound() <= plan.objective());
    assert!(plan.objective() - plan.bound() < 0.1 * way_back, "{}", plan.bound());
}

#[test]
fn each_end_of_town_is_served_from_its_own_depot() {
    let stops = [Stop::new("a").at(39.5, -7.92), Stop::new("b").at(39.5, -8.08)];
    let trips = ["a", "b"].map(|stop| Trip::new(stop, stop, Time::hm(8, 0), stop, Time::hm(9, 0)));
    let problem = blocks::Problem::new(&Timetable::new(stops, trips).unwrap(), &two_depots()).unwrap();
    let plan = blocks::solve(&problem, &Control::default());
    plan.verify(&problem).unwrap();
    let served = plan.blocks().iter().map(|block| (&**block.depot().unwrap(), block.trips().collect()));
    assert_eq!(
        (served.collect(), plan.status()),
        (vec![("east", vec![0]), ("west", vec![1])], Status::Optimal)
    );
}

#[test]
fn routes_and_capacities_of_depots_are_kept() {
    let mut rules = two_depots();
    rules.depots[1].routes = vec!["1".into()];
    rules.depots[0].capacity = Some(1);
    let (problem, plan) = solve(&rules);
    let east: Vec<_> = plan.blocks().iter().filter(|block| &**block.depot().unwrap() == "east").collect();
    assert!(east.len() == 1 && plan.dropped_trips().is_empty());
    assert!(east[0].trips().all(|trip| &*problem.timetable().trips()[trip].line != "1"));

    rules.depots[1].capacity = Some(1);
    let plan = solve(&rules).1;
    assert!(plan.blocks().len() == 2 && !plan.dropped_trips().is_empty());
}

#[test]
fn a_trip_that_no_depot_may_run_is_named() {
    let town = generate::town(10, 1).unwrap();
    let stops = ["Station", "Harbour"].map(|id| town.stop(id).unwrap().clone());
    let timetable = Timetable::new(stops, [town.trips()[0].clone().for_vehicle("long")]).unwrap();
    let mut rules = two_depots();
    rules.depots[0].vehicle_types = Some(Vec::new());
    let plan = blocks::solve(&blocks::Problem::new(&timetable, &rules).unwrap(), &Control::default());
    assert_eq!(&**plan.blocks()[0].depot().unwrap(), "west");
    rules.depots[1].vehicle_types = Some(vec!["short".into()]);
    assert_eq!(blocks::Problem::new(&timetable, &rules).unwrap_err().item(), "trip L1-01");
}
