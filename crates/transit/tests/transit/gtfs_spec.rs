//! What the GTFS reference says of dwell, links, stations, clocks and the rest, from feed to plan.

use std::collections::BTreeMap;

use or_core::input::Options;
use transit::blocks::{self, Obstacle};
use transit::folder::{Contents, Folder};
use transit::gtfs::{Date, Feed};
use transit::rules::Depot;
use transit::service::Service;
use transit::week::{self, Outcome};
use transit::{Control, Rules, Time};

use crate::feeds::{BOTH, Files, MONDAY, runs};

const SATURDAYS: &str = "sat,0,0,0,0,0,1,0,20260301,20260331\n";

fn service(files: &Files, rules: &Rules) -> Service {
    Service::from_bytes("town.zip", files.zipped("").into(), &rules.trips, &Options::default())
        .expect("a feed")
}

/// The trips of each bus on Monday, and every warning.
fn buses(files: &Files, rules: &Rules) -> (Vec<String>, String) {
    let day = service(files, rules).day(Some(MONDAY)).expect("trips");
    let problem = blocks::Problem::new(&day.timetable, rules).expect("valid");
    let plan = blocks::solve(&problem, &Control::default());
    plan.verify(&problem).expect("proved");
    let ids = |block: &blocks::Block| {
        block.trips().map(|trip| &*day.timetable.trips()[trip].id).collect::<Vec<_>>().join(" ")
    };
    let mut buses: Vec<String> = plan.blocks().iter().map(ids).collect();
    buses.sort();
    (buses, [&day.warnings, problem.warnings()].concat().join("\n"))
}

fn planned(files: &Files, rules: &Rules, monday: Date) -> (week::Problem, Outcome, Contents) {
    let service = service(files, rules);
    let problem = week::Problem::new(service.week(Some(monday)).expect("trips").days, rules).expect("valid");
    let outcome = week::solve(&problem, &Control::default()).expect("a plan");
    assert_eq!(week::check(&problem, &outcome.plan).findings, []);
    let contents = Contents::new(&problem, &outcome.plan, monday, service.feed()).expect("an export");
    (problem, outcome, contents)
}

fn tods(contents: &Contents, name: &str) -> Vec<BTreeMap<String, String>> {
    let Some((_, text)) = contents.files.iter().find(|(path, _)| path.ends_with(name)) else {
        return Vec::new();
    };
    let cells = |line: &str| line.split(',').map(String::from).collect::<Vec<_>>();
    let header = cells(text.lines().next().expect("a header"));
    text.lines().skip(1).map(|line| header.iter().cloned().zip(cells(line)).collect()).collect()
}

#[test]
fn dwell_holds_the_bus_unless_two_trips_share_it() {
    let with = |second: &str| Files::town().running(&["a r1 week A 6:00 6:00 C 6:30 6:36", second]);
    let count = |second: &str| buses(&with(second), &Rules::default()).0.len();
    assert_eq!(count("b r1 week C 6:36 6:40 A 7:10 7:10"), 1);
    assert_eq!(count("b r1 week C 6:35 6:40 A 7:10 7:10"), 2);
    assert_eq!(count("b r1 week C 6:30 6:36 A 7:10 7:10"), 1);

    let mut rules = Rules::default();
    rules.blocks.layover_minutes = 10.0;
    assert_eq!(buses(&with("b r1 week C 6:36 6:40 A 7:10 7:10"), &rules).0, ["a b"]);
    (rules.blocks.layover_minutes, rules.trips.terminal_dwell) = (0.0, false);
    let tight = with("b r1 week C 6:35 6:40 A 7:10 7:10");
    let (_, outcome, _) = planned(&tight, &rules, MONDAY);
    let strict =
        week::Problem::new(service(&tight, &Rules::default()).week(Some(MONDAY)).unwrap().days, &rules)
            .unwrap();
    assert_eq!(week::check(&strict, &outcome.plan).findings[0].breach.rule, "dwell");
}

#[test]
fn linked_trips_stay_on_one_bus_or_are_named() {
    let trips = [
        "a r1 week A 6:00 6:00 C 6:30 6:30",
        "b r1 week A 6:10 6:10 C 6:40 6:40",
        "c r1 week C 6:40 6:40 A 7:10 7:10",
        "d r1 week C 6:50 6:50 A 7:20 7:20",
    ];
    let linked = |rows: &str| {
        Files::town()
            .running(&trips)
            .with("transfers.txt", format!("from_trip_id,to_trip_id,transfer_type\n{rows}"))
    };
    let mut rules = Rules::default();
    rules.blocks.layover_minutes = 5.0;
    assert_eq!(buses(&linked("b,c,1\n"), &rules).0, ["a c", "b d"]);
    assert_eq!(buses(&linked("b,c,4\na,d,5\n"), &rules).0, ["a d", "b c"]);
    planned(&linked("b,c,4\n"), &rules, MONDAY);
    assert!(
        buses(&linked("a,c,4\na,d,4\n"), &rules)
            .1
            .contains("since they split, join or run many times: a to c, a to d")
    );
    assert!(buses(&linked("a,b,4\n"), &rules).1.contains("are not kept on one bus"));
}

#[test]
fn modes_are_counted_when_left_out_and_never_share_a_vehicle() {
    let files = Files::town().adding("routes.txt", "r4,T,800\n").running(&[
        "a r1 week A 6:00 6:00 C 6:30 6:30",
        "b r4 week C 6:40 6:40 A 7:10 7:10",
        "c r4 week A 12:00 12:00 C 12:30 12:30",
        "d r2 week C 15:00 15:00 A 15:30 15:30",
    ]);
    let mut rules = Rules::default();
    assert!(
        buses(&files, &rules)
            .1
            .contains("2 trip(s) of other modes are left out: 2 of route_type 800 (trolleybus)")
    );
    rules.trips.route_types.push(800);
    assert_eq!(buses(&files, &rules).0, ["a d", "b c"]);
}

#[test]
fn a_blank_time_lies_between_a_departure_and_an_arrival_by_distance() {
    let offset = |files: Files| {
        files.open().unwrap().timetable(MONDAY).unwrap().trips()[0].calls.last().unwrap().offset / 60
    };
    let files = Files::town().running(&["a r1 week C 5:00 5:00 A 6:00 6:20 B - - C 7:00 7:00"]);
    assert_eq!(offset(files), 84);
    let measured = "trip_id,arrival_time,departure_time,stop_id,stop_sequence,shape_dist_traveled\nt1,6:00,6:00,A,1,2\nt1,,,B,2,8\nt1,7:00,7:00,C,3,10\n";
    assert_eq!(offset(Files::town().with("stop_times.txt", measured)), 45);
}

#[test]
fn a_fault_refuses_only_the_dates_that_it_touches() {
    let saturday = Date::constant(2026, 3, 7);
    let town = || {
        Files::town()
            .adding("calendar.txt", SATURDAYS)
            .adding("trips.txt", "r1,sat,s,\n")
            .adding("stops.txt", "Z,Far,41.3,-8.6\n")
    };
    let sound = || town().adding("stop_times.txt", "s,9:00,9:00,A,1\ns,9:30,9:30,Z,2\n");
    for (files, cause) in [
        (town().adding("stop_times.txt", "s,9h00,9h00,A,1\n"), "expected a time"),
        (sound().adding("stop_times.txt", "s,9:40,9:40,C,2\n"), "already has stop_sequence 2"),
        (sound().adding("trips.txt", "r2,sat,s,\n"), "is already on line"),
        (sound().adding("stops.txt", "Z,Far,41.4,-8.6\n"), "is given twice"),
        (
            sound().with(
                "calendar_dates.txt",
                "service_id,date,exception_type\nsat,20260307,1\nsat,20260307,2\n",
            ),
            "added and removed",
        ),
        (
            sound().with(
                "frequencies.txt",
                "trip_id,start_time,end_time,headway_secs\ns,9:00,11:00,600\ns,10:00,12:00,900\n",
            ),
            "overlaps",
        ),
    ] {
        let feed = files.open().unwrap();
        assert!(feed.timetable(saturday).unwrap_err().message().contains(cause), "{cause}");
        assert!(feed.warnings().iter().any(|warning| warning.contains(cause)), "{cause}");
        assert_eq!(runs(Ok(feed)), BOTH);
    }
    let repeats = Files::town().adding("trips.txt", "r1,week,t1,x\n").adding("stop_times.txt", "t1,,,B,2\n");
    assert_eq!(runs(repeats.adding("stops.txt", "B,Mid,41.15,-8.6\n").open()), BOTH);
}

#[test]
fn times_that_fall_back_at_midnight_run_on_and_on_demand_trips_are_named() {
    let night = Files::town().running(&["n r1 week A 23:50 23:50 B 23:59 0:01 C 0:25 0:25"]);
    assert_eq!(runs(night.open()), ["n A 23:50:00 C 24:25:00"]);
    let zones =
        "trip_id,location_group_id,stop_sequence,start_pickup_drop_off_window\nt1,z,1,8:00\nt1,z,2,8:00\n";
    let feed = Files::town().with("stop_times.txt", zones).open().unwrap();
    assert!(feed.unusable_trips(MONDAY)[0].reason.contains("on demand"));
}

#[test]
fn twins_do_not_make_a_week_the_busiest_and_are_named_where_they_run() {
    let files = Files::town()
        .adding("calendar.txt", "next,1,1,1,1,1,0,0,20260316,20260320\n")
        .running(&["a r1 week A 6:00 6:00 C 6:30 6:30", "a2 r1 next A 6:00 6:00 C 6:30 6:30"]);
    let feed = files.open().unwrap();
    assert_eq!((feed.busiest_week(), feed.busiest_weekday()), (Ok(MONDAY), Ok(MONDAY)));
    assert!(feed.warnings_on(&[MONDAY]).is_empty());
    assert!(feed.warnings_on(&[Date::constant(2026, 3, 17)])[0].contains("1 trip(s) have a twin"));
}

#[test]
fn a_zip_of_feeds_gives_the_one_with_buses_or_asks_for_a_path() {
    let rail = Files::town().with("routes.txt", "route_id,route_type\nr1,2\nr2,2\nr3,2\n");
    let folder = tempfile::tempdir().unwrap();
    let open = |other: &Files, inner: &str| {
        let outer = Files(BTreeMap::from([
            ("x/bus.zip", Files::town().zipped("gtfs/")),
            ("other.zip", other.zipped("")),
        ]));
        std::fs::write(folder.path().join("all.zip"), outer.zipped("")).unwrap();
        Feed::open(folder.path().join(format!("all.zip{inner}")), &Rules::default().trips)
    };
    assert_eq!(runs(open(&rail, "")), BOTH);
    assert!(
        open(&Files::town(), "")
            .unwrap_err()
            .message()
            .contains("several feeds, \"other.zip\", \"x/bus.zip\"")
    );
    assert_eq!(runs(open(&Files::town(), "/x/bus.zip")), BOTH);
}

#[test]
fn rest_allows_for_the_night_in_which_the_clocks_go_forward() {
    let files = Files::town()
        .with("agency.txt", "agency_name,agency_timezone\nTown,America/Chicago\n")
        .adding("calendar.txt", &format!("{SATURDAYS}sun,0,0,0,0,0,0,1,20260301,20260331\n"))
        .running(&["late r1 sat A 19:00 19:00 A 20:00 20:00", "early r1 sun A 7:30 7:30 A 8:30 8:30"]);
    let drivers = |monday| planned(&files, &Rules::default(), monday).1.plan.drivers.len();
    assert_eq!([MONDAY, Date::constant(2026, 3, 9)].map(drivers), [2, 1]);
}

#[test]
fn a_station_stands_for_its_platforms_and_the_export_calls_at_one() {
    let stops = "stop_id,stop_lat,stop_lon,location_type,parent_station\nA,41.1,-8.6,,\nB,41.11,-8.6,0,S\nC,41.2,-8.6,,\nS,41.11,-8.6,1,\nD,41.3,-8.6,,\n";
    let files = Files::town()
        .with("stops.txt", stops)
        .running(&["long r1 week A 6:00 6:00 B 10:00 10:00 C 14:00 14:00"]);
    let mut rules = Rules::default();
    rules.duties.relief_points = Some(vec!["S".into(), "D".into()]);
    rules.depots.push(Depot::new("S"));
    let (_, outcome, contents) = planned(&files, &rules, MONDAY);
    assert!(outcome.warnings == ["no trip calls at these relief points: D"], "{:?}", outcome.warnings);
    assert!(tods(&contents, "stop_times_supplement.txt").iter().all(|row| row["stop_id"] != "S"));
}

#[test]
fn the_export_is_sound_on_other_dates_for_each_agency_and_before_midnight() {
    let files = Files::town()
        .with("agency.txt", "agency_id,agency_name\nx,East\ny,West\n")
        .with("routes.txt", "route_id,agency_id,route_type\nr1,x,3\nr2,y,3\n")
        .adding("calendar.txt", SATURDAYS)
        .with("calendar_dates.txt", "service_id,date,exception_type\nsat,20260320,1\n")
        .running(&["a r1 week A 0:02 0:02 C 0:40 0:40", "b r2 sat C 0:10 0:10 A 0:50 0:50"]);
    let mut rules = Rules::default();
    let (.., contents) = planned(&files, &rules, MONDAY);
    let trips = tods(&contents, "trips_supplement.txt");
    // Both run on 20 March, so they cannot both carry the block B1 under their own ids.
    assert_eq!(
        trips
            .iter()
            .filter(|row| ["a", "b"].contains(&&*row["trip_id"]) && !row["block_id"].is_empty())
            .count(),
        1
    );
    let routes = tods(&contents, "routes_supplement.txt");
    assert_eq!(routes.iter().map(|row| &*row["agency_id"]).collect::<Vec<_>>(), ["x", "y"]);

    let events = tods(&contents, "run_events.txt");
    assert!(events[0]["service_id"].ends_with("-eve") && events[0]["start_time"].starts_with("23:"));
    assert!(
        contents
            .files
            .iter()
            .filter(|(path, _)| path.starts_with("tods"))
            .all(|(_, text)| !text.contains(",-00:"))
    );
    assert!(tods(&contents, "employee_run_dates.txt").iter().any(|row| row["date"] == "20260301"));

    assert!(
        service(&files, &rules).week(Some(MONDAY)).unwrap().warnings.concat().contains("East (x), West (y)")
    );
    rules.trips.agencies = vec!["West".into()];
    assert!(service(&files, &rules).day(Some(MONDAY)).is_err());
}

#[test]
fn a_saved_plan_opens_as_it_was_and_leaves_no_file_of_an_earlier_one() {
    let (folder, rules) = (tempfile::tempdir().unwrap(), Rules::default());
    let repeated = Files::town()
        .with("frequencies.txt", "trip_id,start_time,end_time,headway_secs\nt1,6:00,8:00,3600\n");
    planned(&repeated, &rules, MONDAY).2.save(&folder).unwrap();
    assert!(folder.path().join("tods/calendar_supplement.txt").exists());
    let (problem, outcome, contents) = planned(&Files::town(), &rules, MONDAY);
    contents.save(&folder).unwrap();
    assert!(!folder.path().join("tods/calendar_supplement.txt").exists());

    let saved = Folder::open(&folder).unwrap();
    let trips = service(&Files::town(), &saved.rules().unwrap().0).week(Some(saved.monday())).unwrap();
    assert_eq!(saved.plan(&trips), Ok((outcome.plan.clone(), Vec::new())));
    assert_eq!(saved.original_totals(), Some(week::check(&problem, &outcome.plan).totals));
    std::fs::write(folder.path().join("plan.json"), "{\"version\": 7, \"figures\": []}").unwrap();
    assert!(Folder::open(&folder).unwrap_err().message().contains("reads format 1, not 7"));
}

#[test]
fn the_export_of_a_table_defines_its_trips_and_stops() {
    let table = "trip,origin,destination,departure,arrival\nk,P,Q,2026-03-02 23:30,2026-03-03 00:10\n";
    let rules = Rules::default();
    let service =
        Service::from_bytes("t.csv", table.as_bytes().into(), &rules.trips, &Options::default()).unwrap();
    let problem = week::Problem::new(service.week(Some(MONDAY)).unwrap().days, &rules).unwrap();
    assert_eq!(problem.days()[0].trips()[0].end, Time::hm(24, 10));
    let plan = week::solve(&problem, &Control::default()).unwrap().plan;
    let contents = Contents::new(&problem, &plan, MONDAY, None).unwrap();
    let known = |file: &str, key: &str, id: &String| tods(&contents, file).iter().any(|row| row[key] == *id);
    let (trips, calls) =
        (tods(&contents, "trips_supplement.txt"), tods(&contents, "stop_times_supplement.txt"));
    assert!(trips.iter().all(|trip| known("routes_supplement.txt", "route_id", &trip["route_id"])));
    assert!(
        calls.iter().any(|call| call["trip_id"] == "k")
            && calls.iter().all(|call| known("stops_supplement.txt", "stop_id", &call["stop_id"]))
    );
}

#[test]
fn a_fleet_above_the_agencys_names_the_links_that_the_rules_forbid() {
    let files = Files::town()
        .running(&["a r1 week A 6:00 6:00 C 6:30 6:30", "b r1 week A 6:50 6:50 C 7:20 7:20"])
        .with("trips.txt", "route_id,service_id,trip_id,block_id\nr1,week,a,7\nr1,week,b,7\n");
    let mut rules = Rules::default();
    let problem = blocks::Problem::new(&files.open().unwrap().timetable(MONDAY).unwrap(), &rules).unwrap();
    let agency = problem.agency().unwrap();
    let [link] = &agency.forbidden_links[..] else { panic!("{agency:?}") };
    // A tenth of a degree is 11.12 km, and 1.3 times that in 20 minutes is 43.4 km/h.
    assert_eq!((link.obstacle, link.speed_kmh), (Obstacle::Deadhead, Some(44.0)));
    assert!(
        agency.explain_excess(2, &problem).unwrap().contains("25 km/h")
            && agency.explain_excess(1, &problem).is_none()
    );
    rules.travel.speed_kmh = 44.0;
    assert_eq!(buses(&files, &rules).0, ["a b"]);
}

#[test]
fn a_copied_trip_passes_midnight_once_for_each_call_and_names_what_it_loses() {
    let files = Files::town()
        .running(&["a r1 week A 23:40 23:40 C 0:20 0:20"])
        .adding("stop_times.txt", "a,A,23:40,23:40,0\n")
        .with("frequencies.txt", "trip_id,start_time,end_time,headway_secs\na,20:00:00,20:30:00,3600\n")
        .with("transfers.txt", "from_stop_id,to_stop_id,from_trip_id,transfer_type\nC,A,a,1\n");
    let (.., contents) = planned(&files, &Rules::default(), MONDAY);
    let calls = tods(&contents, "stop_times_supplement.txt");
    let copied = calls.iter().filter(|row| row["trip_id"].starts_with("a-"));
    assert_eq!(copied.map(|row| &*row["arrival_time"]).collect::<Vec<_>>(), ["20:00:00", "20:40:00"]);
    assert!(contents.warnings.concat().contains("transfers.txt does not name: a"), "{:?}", contents.warnings);
}

#[test]
fn a_bus_that_is_still_out_when_the_next_day_starts_is_counted() {
    let warnings = |last: &str| {
        let files = Files::town().running(&["a r1 week A 4:30 4:30 A 5:30 5:30", last]);
        planned(&files, &Rules::default(), MONDAY).1.warnings.concat()
    };
    assert!(warnings("b r1 week A 28:00 28:00 A 29:30 29:30").contains("at least 2 buses"));
    assert!(!warnings("b r1 week A 26:00 26:00 A 27:30 27:30").contains("at least"));
}

#[test]
fn a_row_with_no_id_changes_no_plan() {
    let files = Files::town()
        .adding("stops.txt", ",Lost,41,-8\n")
        .adding("routes.txt", ",99,3\n")
        .with("calendar_dates.txt", "service_id,date,exception_type\n,20260311,1\n");
    let (found, warnings) = buses(&files, &Rules::default());
    assert_eq!(
        (found, warnings.matches("changes no plan").count()),
        (buses(&Files::town(), &Rules::default()).0, 3)
    );
}
