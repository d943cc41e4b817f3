//! A small feed for tests to vary.

use std::collections::BTreeMap;
use std::io::Write;

use or_core::input::InputError;
use transit::gtfs::{Date, Feed};
use transit::rules::Selection;

pub const MONDAY: Date = Date::constant(2026, 3, 2);
const STOP_TIMES: &str = "trip_id,arrival_time,departure_time,stop_id,stop_sequence
t1,08:00:00,08:00:00,A,1\nt1,,,B,2\nt1,08:30:00,08:31:00,C,10\nt2,25:10:00,25:10:00,A,7\nt2,24:40:00,24:40:00,C,3
rail,09:00:00,09:00:00,A,1\nrail,09:10:00,09:10:00,C,2\n";

#[derive(Clone)]
pub struct Files(pub BTreeMap<&'static str, Vec<u8>>);

impl Files {
    pub fn town() -> Self {
        let calendar =
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20260301,20260331\n";
        Self(BTreeMap::new())
            .with(
                "stops.txt",
                "stop_id,stop_name,stop_lat,stop_lon\nA,Praça,41.1,-8.6\nB,Mid,41.11,-8.6\nC,Foz,41.2,-8.6\n",
            )
            .with("routes.txt", "route_id,route_short_name,route_type\nr1,10,3\nr2,20,704\nr3,M,1\n")
            .with(
                "trips.txt",
                "route_id,service_id,trip_id,block_id\nr1,week,t1,x\nr2,week,t2,x\nr3,week,rail,\n",
            )
            .with("calendar.txt", calendar)
            .with("stop_times.txt", STOP_TIMES)
    }

    pub fn with(mut self, name: &'static str, content: impl Into<Vec<u8>>) -> Self {
        self.0.insert(name, content.into());
        self
    }

    pub fn replacing(self, name: &'static str, from: &str, to: &str) -> Self {
        let text = String::from_utf8_lossy(&self.0[name]).replacen(from, to, 1);
        self.with(name, text)
    }

    /// Replaces the trips. Each is `id route service` and then `stop arrival departure` for each call.
    pub fn running(self, trips: &[&str]) -> Self {
        let mut rows = "route_id,service_id,trip_id\n".to_owned();
        let mut calls = "trip_id,stop_id,arrival_time,departure_time,stop_sequence\n".to_owned();
        for trip in trips {
            let words: Vec<&str> = trip.split(' ').collect();
            rows += &format!("{},{},{}\n", words[1], words[2], words[0]);
            for (sequence, call) in words[3..].chunks(3).enumerate() {
                calls += &format!("{},{},{sequence}\n", words[0], call.join(",").replace('-', ""));
            }
        }
        self.with("trips.txt", rows).with("stop_times.txt", calls)
    }

    pub fn adding(self, name: &'static str, rows: &str) -> Self {
        let text = String::from_utf8_lossy(&self.0[name]).into_owned() + rows;
        self.with(name, text)
    }

    pub fn zipped(&self, folder: &str) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (name, content) in &self.0 {
            for (path, content) in
                [(format!("__MACOSX/{name}"), &b"\0\x05"[..]), (format!("{folder}{name}"), content)]
            {
                zip.start_file(path, zip::write::SimpleFileOptions::default()).expect("writable");
                zip.write_all(content).expect("writable");
            }
        }
        zip.finish().expect("writable").into_inner()
    }

    pub fn zipped_in(&self, folder: &str, selection: &Selection) -> Result<Feed, InputError> {
        let file = tempfile::NamedTempFile::new().expect("writable");
        std::fs::write(&file, self.zipped(folder)).expect("writable");
        Feed::open(file.path(), selection)
    }

    pub fn open(&self) -> Result<Feed, InputError> {
        self.zipped_in("", &Selection::default())
    }
}

pub fn runs(feed: Result<Feed, InputError>) -> Vec<String> {
    let day = feed.and_then(|feed| feed.timetable(MONDAY)).expect("a valid feed");
    day.trips()
        .iter()
        .map(|trip| format!("{} {} {} {} {}", trip.id, trip.from, trip.start, trip.to, trip.end))
        .collect()
}

pub const BOTH: [&str; 2] = ["t1 A 08:00:00 C 08:30:00", "t2 C 24:40:00 A 25:10:00"];
