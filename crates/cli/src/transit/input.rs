//! The feed and the rules, as every `transit` command takes them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use or_core::input::{Date, Options, parse_date};
use transit::Rules;
use transit::folder::Folder;
use transit::service::Service;
pub use transit::service::{Day, Week};

use crate::reading::Reading;

#[derive(Debug, clap::Args)]
pub struct Input {
    /// A GTFS zip or folder, or a table of trips
    pub feed: PathBuf,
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
    pub reading: Reading,
}

/// The rules in this file, or the defaults.
pub fn rules(file: Option<&Path>, options: &Options, warnings: &mut Vec<String>) -> Result<Rules> {
    let open = |file: &Path| Rules::open_with(file, &options.for_other_file());
    let (rules, found) = file.map(open).transpose()?.unwrap_or_default();
    warnings.extend(found);
    Ok(rules)
}

impl Input {
    /// Whether any flag that changes the rules is given.
    pub fn has_rules(&self) -> bool {
        self.layover.is_some()
            || self.rules.is_some()
            || !(self.routes.is_empty() && self.route_types.is_empty() && self.agencies.is_empty())
    }

    /// The trips and the rules: those of the `earlier` plan if no file is given, with the flags applied.
    pub fn read(&self, earlier: Option<&Folder>, warnings: &mut Vec<String>) -> Result<(Service, Rules)> {
        let options = self.reading.options_among(self.rules.is_some())?;
        let mut rules = match earlier.filter(|_| self.rules.is_none()).map(Folder::rules).transpose()? {
            Some((rules, found)) => {
                warnings.extend(found);
                rules
            }
            None => rules(self.rules.as_deref(), &options, warnings)?,
        };
        rules.blocks.layover_minutes = self.layover.unwrap_or(rules.blocks.layover_minutes);
        if !self.routes.is_empty() {
            rules.trips.routes.clone_from(&self.routes);
        }
        if !self.route_types.is_empty() {
            rules.trips.route_types.clone_from(&self.route_types);
        }
        if !self.agencies.is_empty() {
            rules.trips.agencies.clone_from(&self.agencies);
        }
        rules.validate()?;
        let service = Service::open_with(&self.feed, &rules.trips, &options)?;
        options.require_used()?;
        Ok((service, rules))
    }
}

pub fn date(text: &str) -> Result<Date, &'static str> {
    parse_date(text).ok_or("expected a date as YYYY-MM-DD")
}

pub fn monday(text: &str) -> Result<Date, String> {
    let date = date(text)?;
    let monday = transit::gtfs::monday_of(date);
    if date == monday {
        Ok(date)
    } else {
        Err(format!("that is a {}; its week starts on {monday}", date.strftime("%A")))
    }
}
