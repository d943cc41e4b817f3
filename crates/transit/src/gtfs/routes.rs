//! `routes.txt`: which routes are planned.

use std::collections::BTreeSet;

use or_core::input::{InputError, nearest};
use rustc_hash::FxHashMap;

use super::agencies::Agencies;
use super::archive::Archive;
use super::faults::Faults;
use crate::Id;
use crate::rules::Selection;
use crate::timetable::some_of;

pub(crate) struct Route {
    pub id: Id,
    pub agency: Id,
    pub route_type: u32,
    pub(super) line: Id,
    pub(super) vehicle_type: Id,
    pub(super) choice: Choice,
    /// A fault of its row, which leaves it open whether its trips are to be planned.
    pub(super) fault: Option<InputError>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Selected,
    /// Only its `route_type` keeps it out.
    OtherMode,
    /// The user left it out by name.
    Skipped,
}

pub(crate) type Routes = FxHashMap<Id, Route>;

pub(super) fn read(
    archive: &mut Archive,
    selection: &Selection,
    agencies: &Agencies,
    faults: &mut Faults,
) -> Result<Routes, InputError> {
    let mut routes = Routes::default();
    archive.required("routes.txt", &["route_id", "route_type"], |rows| {
        let (id, kind, agency) =
            (rows.field("route_id")?, rows.field("route_type")?, rows.optional_field("agency_id")?);
        let (short, long) =
            (rows.optional_field("route_short_name")?, rows.optional_field("route_long_name")?);
        while let Some(row) = rows.next_row()? {
            let Some(route_id) = faults.unless_blank(&row, id) else { continue };
            let line = [row.text(short), row.text(long)]
                .into_iter()
                .find(|name| !name.is_empty())
                .unwrap_or(route_id);
            let (route_type, names, (agency, agency_name)) =
                (row.count(kind), [route_id, line], agencies.of(row.text(agency)));
            let is_ours = selection.agencies.is_empty()
                || selection.agencies.iter().any(|it| it == agency || it == agency_name);
            let choice = match &route_type {
                _ if !(is_ours && selection.takes_route(&names)) => Choice::Skipped,
                Ok(route_type) if !selection.route_types.contains(route_type) => Choice::OtherMode,
                _ => Choice::Selected,
            };
            let mut route = Route {
                id: route_id.into(),
                agency: agency.into(),
                route_type: route_type.clone().unwrap_or_default(),
                line: line.into(),
                vehicle_type: selection.vehicle_type(&names).into(),
                choice,
                fault: route_type.err(),
            };
            if let Some(first) = routes.get(route_id).filter(|first| first.route_type != route.route_type) {
                route.fault = Some(
                    row.error(id, format_args!("route {route_id:?} is given twice, with different types")),
                );
                route.choice = if first.choice == Choice::Selected { first.choice } else { route.choice };
            }
            routes.insert(route_id.into(), route);
        }
        Ok(())
    })?;
    check_selection(&routes, selection, agencies)
        .map_err(|message| InputError::new(archive.name(), message))?;
    Ok(routes)
}

fn check_selection(routes: &Routes, selection: &Selection, agencies: &Agencies) -> Result<(), String> {
    let names = routes.iter().flat_map(|(id, route)| [&**id, &*route.line]);
    selection.check_names(names).map_err(|invalid| invalid.to_string())?;
    let known =
        || agencies.all.iter().flat_map(|(id, name)| [&**id, &**name]).filter(|name| !name.is_empty());
    if let Some(unknown) = selection.agencies.iter().find(|name| !known().any(|known| known == *name)) {
        let hint = match nearest(unknown, known()) {
            Some(near) => format!("is {near} meant?"),
            None => format!("it has {}", some_of(agencies.all.iter().map(|(_, name)| name))),
        };
        return Err(format!("agency {unknown}: is selected but is not in the feed; {hint}"));
    }
    if !routes.values().any(|route| route.choice == Choice::Selected) {
        let modes = some_of(routes.values().map(|route| route.route_type).collect::<BTreeSet<_>>());
        return Err(format!(
            "no route is selected; the feed has route_type {modes}, and trips.route_types in the rules says which to plan"
        ));
    }
    Ok(())
}
