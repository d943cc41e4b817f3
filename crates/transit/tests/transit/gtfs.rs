//! Feeds as agencies publish them, and tables of trips.

use or_core::input::Source;
use transit::gtfs::{Date, Feed};
use transit::rules::Selection;
use transit::{Rules, Timetable};

use crate::feeds::{BOTH, Files, MONDAY, runs};

#[test]
fn takes_buses_of_basic_and_extended_types_with_times_past_midnight() {
    assert_eq!(runs(Files::town().open()), BOTH);
    let day = Files::town().open().unwrap().timetable(MONDAY).unwrap();
    assert_eq!((&*day.trips()[0].calls[0].stop, day.trips()[0].calls[0].offset), ("B", 180));
    assert_eq!(day.agency_blocks(), [(day.trips()[0].start, day.trips()[1].end)]);
}

#[test]
fn packaging_and_encoding_change_nothing() {
    let town = Files::town();
    assert_eq!(runs(town.zipped_in("export/gtfs/", &Selection::default())), BOTH);
    assert_eq!(runs(town.clone().replacing("trips.txt", "route_id", "\u{feff}route_id").open()), BOTH);
    assert_eq!(
        runs(
            town.clone()
                .with("fare_rules.txt", b"\"\xff\0")
                .with("shapes.txt", "")
                .with("frequencies.txt", "")
                .open()
        ),
        BOTH
    );
    let latin: Vec<u8> =
        String::from_utf8_lossy(&town.0["stops.txt"]).chars().map(|letter| letter as u8).collect();
    let day = town.clone().with("stops.txt", latin).open().unwrap().timetable(MONDAY).unwrap();
    assert_eq!(&*day.stop("A").unwrap().name, "Praça");
    let folder = tempfile::tempdir().unwrap();
    town.0.iter().for_each(|(name, content)| {
        std::fs::write(folder.path().join(name.to_uppercase()), content).unwrap()
    });
    assert_eq!(runs(Feed::open(folder.path(), &Selection::default())), BOTH);
}

#[test]
fn exceptions_alone_make_a_calendar_and_override_one() {
    let mut dated = Files::town()
        .with("calendar_dates.txt", "service_id,date,exception_type\nweek,20260302,1\nweek,20260303,2\n");
    assert_eq!(dated.open().unwrap().trips_by_date().len(), 21);
    dated.0.remove("calendar.txt");
    assert_eq!(dated.open().unwrap().trips_by_date(), [(MONDAY, 2)]);
}

#[test]
fn the_default_day_is_the_busiest_weekday_and_other_dates_are_explained() {
    let extra = "service_id,date,exception_type\nextra,20260307,1\nextra,20260311,1\n";
    let feed = Files::town()
        .with("calendar_dates.txt", extra)
        .replacing("trips.txt", "r3,week", "r1,extra")
        .open()
        .unwrap();
    assert_eq!(feed.busiest_weekday(), Ok(Date::constant(2026, 3, 11)));
    assert_eq!(
        feed.timetable(Date::constant(2027, 1, 1)).unwrap_err().message(),
        "no trip runs on 2027-01-01; the feed has trips on 23 dates from 2026-03-02 to 2026-03-31"
    );
}

#[test]
fn a_frequency_template_is_replaced_by_its_runs() {
    let every = |row: &str| {
        Files::town()
            .with("frequencies.txt", format!("trip_id,start_time,end_time,headway_secs\n{row}\n"))
            .open()
    };
    assert_eq!(
        runs(every("t1,06:00:00,07:00:00,1800")),
        ["t1 A 06:00:00 C 06:30:00", "t1 A 06:30:00 C 07:00:00", BOTH[1]]
    );
    assert_eq!(every("t1,06:00:00,07:00:00,0").unwrap_err().column(), Some("headway_secs"));
    assert!(
        every("t1,00:00:00,300:00:00,1")
            .unwrap()
            .timetable(MONDAY)
            .unwrap_err()
            .message()
            .contains("more than the limit")
    );
}

#[test]
fn ambiguous_feeds_are_refused_with_file_and_line() {
    for (file, from, to, line, message) in [
        ("trips.txt", "t2", "t1", 3, "trip \"t1\" is already on line 2"),
        ("stop_times.txt", "B,2", "B,1", 3, "trip \"t1\" already has stop_sequence 1 on line 2"),
        ("stop_times.txt", "08:30:00", "8h30", 4, "expected a time"),
        ("stops.txt", "Mid", "\"Mid", 3, "a quote"),
    ] {
        let fault = Files::town().replacing(file, from, to).open().unwrap_err();
        assert!(
            fault.file().ends_with(file)
                && fault.line() == Some(line)
                && fault.message().starts_with(message),
            "{fault}"
        );
    }
}

#[test]
fn unusable_trips_are_named_and_the_rest_planned() {
    for (from, to, reason) in [
        ("t2,25:10:00,25:10:00,A,7\n", "", "has 1 stop(s)"),
        ("25:10:00,25:10:00", "21:10:00,21:10:00", "ends at 21:10:00 before it starts"),
        ("25:10:00,25:10:00", ",", "has no time at a terminal"),
        ("A,7", "Z,7", "has a terminal that stops.txt lacks"),
    ] {
        let feed = Files::town().replacing("stop_times.txt", from, to).open();
        let unusable = feed.as_ref().unwrap().unusable_trips(MONDAY);
        assert!(
            unusable.len() == 1 && unusable[0].trip_id == "t2" && unusable[0].reason.starts_with(reason),
            "{unusable:?}"
        );
        assert_eq!(runs(feed), BOTH[..1]);
    }
}

#[test]
fn a_terminal_at_null_island_takes_its_neighbours_position() {
    let feed = Files::town().replacing("stops.txt", "41.1,-8.6", "0,0").open().unwrap();
    assert_eq!(feed.timetable(MONDAY).unwrap().stop("A").unwrap().position.unwrap().latitude, 41.11);
    assert!(feed.warnings()[0].ends_with("along its trip: A"));
}

#[test]
fn a_ten_hour_trip_is_kept() {
    let feed = Files::town().replacing("stop_times.txt", "08:30:00,08:31:00", "18:00:00,18:00:00").open();
    assert_eq!(runs(feed)[0], "t1 A 08:00:00 C 18:00:00");
}

#[test]
fn routes_and_modes_can_be_chosen() {
    let mut selection = Selection::default();
    selection.route_types.push(1);
    selection.routes = vec!["M".into(), "r1".into()];
    assert_eq!(runs(Files::town().zipped_in("", &selection)), [BOTH[0], "rail A 09:00:00 C 09:10:00"]);
    selection.skip_routes.push("99".into());
    assert!(
        Files::town()
            .zipped_in("", &selection)
            .unwrap_err()
            .message()
            .starts_with("route 99: is selected but is not")
    );
}

#[test]
fn a_table_of_trips_reads_or_names_its_fault() {
    let read = |rows: &str| {
        let text = format!("Trip ID;From stop;To stop;Start;End;from_lat;from_lon\n{rows}");
        Timetable::read(Source::from_text("trips.csv", &text), &Selection::default()).map(|(day, _)| day)
    };
    let day = read("1;A;B;8:00;8:30;41,1;-8,6\n2;B;A;23:50;24:20;;\n").unwrap();
    assert_eq!(
        (day.trips()[1].end.to_string(), day.stop("A").unwrap().position.unwrap().longitude),
        ("24:20:00".into(), -8.6)
    );
    assert_eq!(read("1;A;B;8:00;8:30\n2;B;A;23:50;0:20\n").unwrap_err().line(), Some(3));
    assert!(
        read("1;A;B;8:00;8:30;41,1;-8,6\n2;A;B;9:00;9:30;42,1;-8,6\n")
            .unwrap_err()
            .message()
            .contains("from where another row")
    );
}

#[test]
fn a_rules_file_brings_its_travel_times_and_names_its_faults() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("times.csv"), "from_stop,to_stop,minutes\nA,B,12\n").unwrap();
    let open = |text: &str| {
        std::fs::write(folder.path().join("rules.toml"), text).unwrap();
        Rules::open(folder.path().join("rules.toml")).map(|(rules, _)| rules)
    };
    assert_eq!(open("[travel]\ntimes_file = \"times.csv\"").unwrap().travel.times[0].minutes, 12.0);
    assert_eq!(open("[blocks]\n\nbus_cost = -1").unwrap_err().line(), Some(3));
    assert!(open("[blocks]\nlayover = 3").unwrap_err().message().contains("is `layover_minutes` meant?"));
    assert!(open("version = 2").unwrap_err().message().contains("reads format 1"));
}
