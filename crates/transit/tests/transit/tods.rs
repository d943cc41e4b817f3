//! The TODS export, merged back over its feed as the standard says.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use or_core::Control;
use transit::gtfs::{Date, Feed, tods, week_from};
use transit::week::{self, Problem};
use transit::{Rules, Trip};

/// Each file with its primary key.
const FEED: [(&str, &[&str], &str); 7] = [
    (
        "stops",
        &["stop_id"],
        "stop_id,stop_name,stop_lat,stop_lon\nA,Alpha,41.10,-8.6\nB,Beta,41.15,-8.6\nC,Gamma,41.12,-8.6",
    ),
    ("routes", &["route_id"], "route_id,route_short_name,route_type\nr,1,3\ntram,T,0"),
    (
        "calendar",
        &["service_id"],
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nall,1,1,1,1,1,1,1,20260301,20260331\nwork,1,1,1,1,1,0,0,20260301,20260331",
    ),
    (
        "calendar_dates",
        &["service_id", "date"],
        "service_id,date,exception_type\nall,20260312,2\nwork,20260304,2",
    ),
    (
        "trips",
        &["trip_id"],
        "route_id,service_id,trip_id,trip_headsign,block_id\nr,work,early,To Beta,\nr,all,daily,To Alpha,\nr,all,loop,Round,\ntram,all,rail,Rail,B1",
    ),
    (
        "stop_times",
        &["trip_id", "stop_sequence"],
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type\nearly,07:00:00,07:00:00,A,1,0\nearly,08:30:00,08:30:00,B,2,1\ndaily,08:00:00,08:00:00,B,1,0\ndaily,,,C,2,2\ndaily,09:00:00,09:00:00,A,3,1\nloop,00:00:00,00:00:00,A,1,0\nloop,00:20:00,00:21:00,C,2,0\nloop,00:40:00,00:40:00,A,3,1\nrail,10:00:00,10:00:00,A,1,0\nrail,10:30:00,10:30:00,B,2,0",
    ),
    (
        "frequencies",
        &["trip_id", "start_time"],
        "trip_id,start_time,end_time,headway_secs\nloop,10:00:00,13:00:00,3600",
    ),
];

type Row = BTreeMap<String, String>;

fn rows(export: &tods::Export, file: &str) -> Vec<Row> {
    let row = |file: &tods::File, cells: Vec<&str>| {
        file.columns()
            .iter()
            .cloned()
            .zip(cells.into_iter().map(str::to_owned))
            .filter(|(_, cell)| !cell.is_empty())
            .collect()
    };
    export.files.get(file).map(|file| file.rows().map(|cells| row(file, cells)).collect()).unwrap_or_default()
}

/// A supplement's row overwrites the row with its key, or is added.
fn write_merged(folder: &Path, export: &tods::Export) {
    for (name, key, text) in FEED {
        let mut lines = text.lines().map(|line| line.split(',').map(String::from).collect::<Vec<_>>());
        let header = lines.next().unwrap();
        let own = lines.map(|cells| header.iter().cloned().zip(cells).collect::<Row>());
        let mut merged: BTreeMap<Vec<String>, Row> = BTreeMap::new();
        for row in own.chain(rows(export, &format!("{name}_supplement.txt"))) {
            merged.entry(key.iter().map(|&column| row[column].clone()).collect()).or_default().extend(row);
        }
        let columns: BTreeSet<&String> = merged.values().flat_map(Row::keys).collect();
        let line = |cell: &dyn Fn(&String) -> String| {
            columns.iter().map(|column| cell(column)).collect::<Vec<_>>().join(",") + "\n"
        };
        let body: String =
            merged.values().map(|row| line(&|column| row.get(column).cloned().unwrap_or_default())).collect();
        fs::write(folder.join(format!("{name}.txt")), line(&String::clone) + &body).unwrap();
    }
}

fn look(trip: &Trip) -> String {
    format!("{} {} {} {} {} {:?}", trip.line, trip.from, trip.start, trip.to, trip.end, trip.calls)
}

#[test]
fn the_merged_feed_runs_the_same_trips_on_our_blocks_with_our_drivers() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    write_merged(folders[0].path(), &tods::Export::default());
    let (mut rules, monday) = (Rules::default(), Date::constant(2026, 3, 2));
    let feed = Feed::open(folders[0].path(), &rules.trips).unwrap();
    let problem = Problem::new(feed.week(monday).unwrap(), &rules).unwrap();
    let plan = week::solve(&problem, &Control::default()).unwrap().plan;
    let export = tods::export(&problem, &plan, monday, Some(&feed)).unwrap();
    write_merged(folders[1].path(), &export);

    rules.trips.route_types.push(0);
    let [before, after] = folders.each_ref().map(|folder| Feed::open(folder.path(), &rules.trips).unwrap());
    for date in (1..=31).map(|day| Date::constant(2026, 3, day)) {
        let served = |feed: &Feed| {
            let day = feed.timetable_or_empty(date).unwrap();
            let mut looks: Vec<String> =
                day.trips().iter().filter(|trip| &*trip.line != "Not in service").map(look).collect();
            looks.sort();
            looks
        };
        assert_eq!(served(&before), served(&after), "{date}");
    }
    assert!(
        rows(&export, "stop_times_supplement.txt")
            .iter()
            .any(|row| row.get("pickup_type").is_some_and(|kind| kind == "2"))
    );

    let (events, drivers) = (rows(&export, "run_events.txt"), rows(&export, "employee_run_dates.txt"));
    for (day, date) in plan.days.iter().zip(week_from(monday)) {
        let merged = after.timetable(date).unwrap();
        let buses = || merged.trips().iter().filter(|trip| &*trip.line != "T");
        let ours = day.blocks.iter().flat_map(|block| {
            block.movements.iter().map(|leg| (format!("optimo-{}", block.name), leg.start, leg.end))
        });
        assert_eq!(
            buses()
                .map(|trip| (trip.agency_block.as_ref().unwrap().to_string(), trip.start, trip.end))
                .collect::<BTreeSet<_>>(),
            ours.collect()
        );

        let today: Vec<&Row> =
            drivers.iter().filter(|row| row["date"] == date.strftime("%Y%m%d").to_string()).collect();
        let is_worked = |event: &&Row| {
            today.iter().any(|run| ["service_id", "run_id"].iter().all(|&key| run[key] == event[key]))
        };
        let driven = events.iter().filter(is_worked).filter_map(|event| {
            Some([event.get("trip_id")?, &event["block_id"], &event["start_time"]].map(String::clone))
        });
        let run = buses().map(|trip| {
            [trip.id.to_string(), trip.agency_block.as_ref().unwrap().to_string(), trip.start.to_string()]
        });
        assert_eq!((today.len(), driven.collect::<BTreeSet<_>>()), (day.duties.len(), run.collect()));
    }
}
