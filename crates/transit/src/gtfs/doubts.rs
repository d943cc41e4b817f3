//! What a scheduler should know about the trips of the dates that are planned.

use std::collections::{BTreeMap, BTreeSet};

use or_core::input::Date;
use rustc_hash::FxHashMap;

use super::Feed;
use super::transfers::DayLinks;
use super::trips::Template;
use crate::Mode;
use crate::timetable::some_of;

/// Templates of different services that are the same to passengers. Where two such services run
/// on one date, as when one timetable ends a week after the next begins, the trip counts twice.
#[derive(Default)]
pub(super) struct Twins(Vec<Vec<usize>>);

impl Twins {
    pub fn among(templates: &[Template]) -> Self {
        let mut alike: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, template) in templates.iter().enumerate().filter(|(_, it)| it.fault.is_none()) {
            let Some(trip) = template.trips().next() else { continue };
            alike
                .entry((trip.line, trip.from, trip.start, trip.to, trip.end, template.runs()))
                .or_default()
                .push(index);
        }
        let differ =
            |group: &Vec<usize>| group.iter().any(|&it| templates[it].service != templates[group[0]].service);
        let mut groups: Vec<Vec<usize>> = alike.into_values().filter(differ).collect();
        groups.sort_unstable();
        Self(groups)
    }

    /// Each running template that repeats one of another service, with that one.
    pub fn on(&self, templates: &[Template], active: &[bool]) -> Vec<(usize, usize)> {
        let mut twins = Vec::new();
        for group in &self.0 {
            let mut running = group.iter().copied().filter(|&it| active[templates[it].service]);
            let Some(first) = running.next() else { continue };
            twins.extend(
                running.filter(|&it| templates[it].service != templates[first].service).map(|it| (it, first)),
            );
        }
        twins
    }
}

impl Feed {
    /// The trips of these dates that their mode leaves out, that have a twin, or whose links cannot
    /// be kept; and the agencies, if buses and drivers would be shared among several.
    pub fn warnings_on(&self, dates: &[Date]) -> Vec<String> {
        let days: Vec<Vec<bool>> = dates.iter().map(|&date| self.calendar.active(date)).collect();
        let found = [
            self.modes_left_out(&days),
            self.twins(&days),
            self.ambiguous_links(&days),
            self.agencies_mixed(&days),
        ];
        found.into_iter().flatten().map(|warning| format!("{}: {warning}", self.name)).collect()
    }

    fn modes_left_out(&self, days: &[Vec<bool>]) -> Option<String> {
        let mut counts: BTreeMap<u32, usize> = BTreeMap::new();
        for (&(route_type, service), &trips) in &self.left_out {
            let dates = days.iter().filter(|active| active[service]).count();
            counts.extend(
                (dates > 0).then(|| (route_type, counts.get(&route_type).unwrap_or(&0) + dates * trips)),
            );
        }
        let describe = |(&route_type, count): (&u32, &usize)| {
            let is_coach = (200..300).contains(&route_type);
            let mode =
                if is_coach { "coach".to_owned() } else { Mode::of_route_type(route_type).to_string() };
            format!("{count} of route_type {route_type} ({mode})")
        };
        let listed: Vec<String> = counts.iter().map(describe).collect();
        (!counts.is_empty()).then(|| {
            let total: usize = counts.values().sum();
            let advice = "--route-types, or trips.route_types in the rules, chooses the modes to plan";
            format!("{total} trip(s) of other modes are left out: {}; {advice}", listed.join(", "))
        })
    }

    fn twins(&self, days: &[Vec<bool>]) -> Option<String> {
        let twins: BTreeSet<(usize, usize)> =
            days.iter().flat_map(|active| self.twins.on(&self.templates, active)).collect();
        let [twin, first] = <[usize; 2]>::from(*twins.first()?).map(|index| &self.templates[index]);
        Some(format!(
            "the answer may be wrong: {} trip(s) have a twin with the same line, terminals and times in another \
             service, and both are planned; for example, trip {} of service {} repeats {} of {}",
            twins.iter().map(|&(twin, _)| self.templates[twin].runs()).sum::<usize>(),
            twin.trip.id,
            self.calendar.id(twin.service),
            first.trip.id,
            self.calendar.id(first.service),
        ))
    }

    fn ambiguous_links(&self, days: &[Vec<bool>]) -> Option<String> {
        let on = |active: &Vec<bool>| {
            DayLinks::among(&self.templates, |it| active[it.service] && it.fault.is_none())
        };
        let links: BTreeSet<(usize, usize)> = days.iter().flat_map(|active| on(active).ambiguous).collect();
        let id = |index: usize| &self.templates[index].trip.id;
        let named = some_of(links.iter().map(|&(from, to)| format!("{} to {}", id(from), id(to))));
        (!links.is_empty()).then(|| {
            format!("these linked trips are not kept, since they split, join or run many times: {named}")
        })
    }

    fn agencies_mixed(&self, days: &[Vec<bool>]) -> Option<String> {
        let running = self
            .templates
            .iter()
            .filter(|it| it.fault.is_none() && days.iter().any(|active| active[it.service]));
        let ids: BTreeSet<&str> =
            running.filter_map(|it| Some(&*self.routes.get(&it.trip.route)?.agency)).collect();
        let names = some_of(ids.iter().map(|id| format!("{} ({id})", self.agencies.of(id).1)));
        (ids.len() > 1).then(|| {
            let advice = "--agencies, or trips.agencies in the rules, chooses among them";
            format!(
                "the trips of {} agencies are planned with one fleet and one staff: {names}; {advice}",
                ids.len()
            )
        })
    }
}
