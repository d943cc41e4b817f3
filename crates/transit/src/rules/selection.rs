//! The `[trips]` table.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Which of the input's trips to plan. A route is named by its `route_id` or its short name.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Selection {
    /// The GTFS modes. The default is buses: 3 and 700 to 799.
    pub route_types: Vec<u32>,
    /// Only these routes; all if it is empty.
    pub routes: Vec<String>,
    /// Not these routes.
    pub skip_routes: Vec<String>,
    /// For each type of vehicle, the routes that need it.
    pub vehicle_types: BTreeMap<String, Vec<String>>,
    /// Only these agencies, by `agency_id` or name; all if it is empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub agencies: Vec<String>,
    /// Whether a trip holds its bus from the arrival at its first stop to the departure from its
    /// last. Default true.
    #[serde(skip_serializing_if = "is_true")]
    pub terminal_dwell: bool,
    /// Whether trips that `transfers.txt` links, by type 4 or 5, stay on one bus. Default true.
    #[serde(skip_serializing_if = "is_true")]
    pub linked_trips: bool,
}

fn is_true(value: &bool) -> bool {
    *value
}

impl Default for Selection {
    fn default() -> Self {
        Self {
            route_types: [3].into_iter().chain(700..800).collect(),
            routes: Vec::new(),
            skip_routes: Vec::new(),
            vehicle_types: BTreeMap::new(),
            agencies: Vec::new(),
            terminal_dwell: true,
            linked_trips: true,
        }
    }
}

#[cfg(feature = "input")]
impl Selection {
    /// Whether the route that goes by these `names` is planned.
    pub(crate) fn takes_route(&self, names: &[&str]) -> bool {
        (self.routes.is_empty() || lists(&self.routes, names)) && !lists(&self.skip_routes, names)
    }

    pub(crate) fn vehicle_type(&self, names: &[&str]) -> &str {
        self.vehicle_types.iter().find(|(_, routes)| lists(routes, names)).map_or("", |(name, _)| name)
    }

    /// Refuses a route that the input does not have, since a mistyped one would change the plan unseen.
    pub(crate) fn check_names<'a>(
        &self,
        known: impl Iterator<Item = &'a str>,
    ) -> Result<(), or_core::Invalid> {
        let known: std::collections::BTreeSet<&str> = known.collect();
        let mut named =
            self.routes.iter().chain(&self.skip_routes).chain(self.vehicle_types.values().flatten());
        let Some(unknown) = named.find(|name| !known.contains(name.as_str())) else { return Ok(()) };
        let hint = or_core::input::nearest(unknown, known)
            .map(|near| format!("; is {near} meant?"))
            .unwrap_or_default();
        Err(or_core::Invalid::new(
            format!("route {unknown}"),
            format!("is selected but is not in the input{hint}"),
        ))
    }
}

#[cfg(feature = "input")]
fn lists(routes: &[String], names: &[&str]) -> bool {
    routes.iter().any(|route| names.contains(&route.as_str()))
}
