//! The trips, the rules and an earlier plan, as the transit jobs take them.

use std::path::PathBuf;

use transit::Rules;
use transit::folder::Folder;
use transit::service::Service;

use crate::error::Result;
use crate::input::among;
use crate::{Input, Reading};

/// The trips to plan, and the rules to plan them by.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trips {
    /// A GTFS zip or folder, or a table of trips.
    pub feed: Input,
    /// The encoding, and a table's sheet and headings.
    pub reading: Reading,
    /// A rules file. The fields below overrule it where they are given.
    pub rules: Option<Input>,
    /// The minutes that a bus keeps free between two trips.
    pub layover: Option<f64>,
    /// Plan only these routes, by `route_id` or short name.
    pub routes: Vec<String>,
    /// Plan these GTFS modes.
    pub route_types: Vec<u32>,
    /// Plan only these agencies, by `agency_id` or name.
    pub agencies: Vec<String>,
}

/// A plan that was made earlier, and may have been edited.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum SavedPlan {
    /// Its folder.
    Folder(PathBuf),
    /// Each file's path within the folder, and its text.
    Files(Vec<(PathBuf, String)>),
}

impl SavedPlan {
    pub(super) fn open(&self, reading: &Reading) -> Result<Folder> {
        Ok(match self {
            Self::Folder(path) => Folder::open_with(path, reading)?,
            Self::Files(files) => Folder::from_files("the plan", files.clone())?,
        })
    }
}

impl From<&crate::Files> for SavedPlan {
    fn from(files: &crate::Files) -> Self {
        Self::Files(files.iter().map(|(name, text)| (name.to_owned(), text.to_owned())).collect())
    }
}

/// The rules in this file, or the defaults.
pub(super) fn rules(file: Option<&Input>, reading: &Reading, warnings: &mut Vec<String>) -> Result<Rules> {
    let reading = reading.for_other_file();
    let open = |file: &Input| match file.as_path() {
        Some(path) => Rules::open_with(path, &reading),
        None => Rules::read(file.open(&reading)?),
    };
    let (rules, found) = file.map(open).transpose()?.unwrap_or_default();
    warnings.extend(found);
    Ok(rules)
}

impl Trips {
    /// The feed's buses, under the default rules.
    pub fn new(feed: impl Into<Input>) -> Self {
        let (reading, rules, layover, routes, route_types, agencies) = Default::default();
        Self { feed: feed.into(), reading, rules, layover, routes, route_types, agencies }
    }

    /// Whether any field that changes the rules is given.
    pub(super) fn has_rules(&self) -> bool {
        self.layover.is_some()
            || self.rules.is_some()
            || !(self.routes.is_empty() && self.route_types.is_empty() && self.agencies.is_empty())
    }

    /// The trips and the rules: those of the `earlier` plan if no file is given, with the fields applied.
    pub(super) fn read(
        &self,
        earlier: Option<&Folder>,
        warnings: &mut Vec<String>,
    ) -> Result<(Service, Rules)> {
        let options = among(&self.reading, self.rules.is_some());
        let mut rules = match earlier.filter(|_| self.rules.is_none()).map(Folder::rules).transpose()? {
            Some((rules, found)) => {
                warnings.extend(found);
                rules
            }
            None => rules(self.rules.as_ref(), &options, warnings)?,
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
        let service = match &self.feed {
            Input::Path(path) => Service::open_with(path, &rules.trips, &options)?,
            Input::Memory { name, bytes } => {
                Service::from_bytes(name, bytes.clone(), &rules.trips, &options)?
            }
        };
        options.require_used()?;
        Ok((service, rules))
    }
}
