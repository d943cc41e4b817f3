//! The flags for the feed and the rules, which several `transit` commands share.

use std::path::PathBuf;

use anyhow::Result;
use optimo::crates::or_core::input::parse_date;
use optimo::crates::transit::gtfs::monday_of;
use optimo::transit::{Date, Trips};

use crate::reading::Reading;

#[derive(Debug, clap::Args)]
pub struct Input {
    /// A GTFS zip or folder, or a table of trips
    feed: PathBuf,
    /// Minutes that a bus keeps free between two trips [default: from the rules, or 0]
    #[arg(long, value_name = "MIN")]
    layover: Option<f64>,
    /// A rules file; `optimo example transit-rules` prints one
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    /// Plan only these routes, by route_id or short name
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    routes: Vec<String>,
    /// Plan these GTFS modes [default: buses, 3 and 700 to 799]
    #[arg(long, value_name = "3,11", value_delimiter = ',')]
    route_types: Vec<u32>,
    /// Plan only these agencies, by agency_id or name
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    agencies: Vec<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Input {
    pub fn trips(&self) -> Result<Trips> {
        let mut trips = Trips::new(&*self.feed);
        trips.reading = self.reading.options()?;
        trips.rules = self.rules.clone().map(Into::into);
        trips.layover = self.layover;
        trips.routes = self.routes.clone();
        trips.route_types = self.route_types.clone();
        trips.agencies = self.agencies.clone();
        Ok(trips)
    }
}

pub fn date(text: &str) -> Result<Date, &'static str> {
    parse_date(text).ok_or("expected a date as YYYY-MM-DD")
}

pub fn monday(text: &str) -> Result<Date, String> {
    let date = date(text)?;
    let monday = monday_of(date);
    if date == monday {
        Ok(date)
    } else {
        Err(format!("that is a {}; its week starts on {monday}", date.strftime("%A")))
    }
}
