//! What a bus needs between two trips, and the pairs of trips that a timetable links.
//!
//! A trip holds its bus from the arrival at its first stop to the departure from its last, and the
//! trips of a block must not overlap. The one exception is that of MobilityData's validator: a
//! trip may begin with the very arrival and departure that end the one before.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::timetable::some_of;
use crate::{Geography, Rules, Seconds, Trip};

/// Whether the stand that ends `first` is also the one that begins `second`.
pub(crate) fn shares_dwell(first: &Trip, second: &Trip) -> bool {
    first.to == second.from
        && first.dwell_after == second.dwell_before
        && second.start - first.end == first.dwell_after
}

/// How long the bus must stand between the two trips, whatever the layover.
pub(crate) fn dwell_between(first: &Trip, second: &Trip) -> Seconds {
    first.dwell_after + if shares_dwell(first, second) { 0 } else { second.dwell_before }
}

/// The pairs of one day's trips that the timetable puts on one vehicle.
#[derive(Debug, Default)]
pub(crate) struct Links {
    /// Those that can be kept, by index. They need no layover, since passengers may stay aboard.
    pub kept: Vec<(usize, usize)>,
    /// Names the others.
    pub warning: Option<String>,
}

impl Links {
    /// A link gives way to a forced link of the rules, and to the time that its deadhead needs.
    pub fn of(trips: &[Trip], geography: &Geography, rules: &Rules) -> Self {
        if trips.iter().all(|trip| trip.continues_as.is_none()) {
            return Self::default();
        }
        let by_id: FxHashMap<&str, usize> =
            trips.iter().enumerate().map(|(at, trip)| (&*trip.id, at)).collect();
        let forced = &rules.blocks.forced_links;
        let is_forced: FxHashSet<(&str, &str)> = forced.iter().map(|(from, to)| (&**from, &**to)).collect();
        let left: FxHashSet<&str> = forced.iter().map(|(from, _)| &**from).collect();
        let mut entered: FxHashSet<&str> = forced.iter().map(|(_, to)| &**to).collect();

        let (mut kept, mut broken) = (Vec::new(), Vec::new());
        for (from, first) in trips.iter().enumerate() {
            let Some(&to) = first.continues_as.as_ref().and_then(|id| by_id.get(&**id)) else { continue };
            let second = &trips[to];
            let needed = geography
                .travel_time(&first.to, &second.from)
                .map(|travel| travel + dwell_between(first, second));
            let has_depot = rules.depots.is_empty()
                || rules
                    .depots
                    .iter()
                    .any(|depot| [first, second].iter().all(|trip| depot.may_run(trip, &rules.depots)));
            let is_possible = first.mode == second.mode
                && first.start < second.start
                && needed.is_some_and(|needed| needed <= second.start - first.end)
                && has_depot;
            let is_free = is_forced.contains(&(&*first.id, &*second.id))
                || (!left.contains(&*first.id) && entered.insert(&second.id));
            if is_possible && is_free {
                kept.push((from, to));
            } else {
                broken.push(format!("{} to {}", first.id, second.id));
            }
        }
        let warning = (!broken.is_empty()).then(|| {
            let causes = "the travel times, depots or forced links do not allow them";
            format!("these linked trips are not kept on one bus, since {causes}: {}", some_of(broken))
        });
        Self { kept, warning }
    }
}
