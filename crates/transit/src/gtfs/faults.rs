//! Faults of a feed, each with the dates that it leaves in doubt. Only those dates are refused.

use std::ops::RangeInclusive;

use or_core::input::{Date, Field, InputError, Row};
use rustc_hash::FxHashSet;

/// The faults that the warnings quote. The rest are counted.
const MOST_QUOTED: usize = 5;

/// What a fault touches.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Reach {
    /// No selected trip.
    Nothing,
    /// A selected trip of this service, and so each date on which the service runs.
    Trip { service: usize },
    /// Whether this service runs on these dates. That matters only if it has a selected trip.
    Calendar { service: usize, dates: RangeInclusive<Date> },
}

#[derive(Debug, Default)]
pub(super) struct Faults {
    /// The first fault with each reach, and the first few of all.
    list: Vec<(InputError, Reach)>,
    reaches: FxHashSet<Reach>,
    count: usize,
}

impl Faults {
    pub fn add(&mut self, error: InputError, reach: Reach) {
        if self.reaches.insert(reach.clone()) || self.count < MOST_QUOTED {
            self.list.push((error, reach));
        }
        self.count += 1;
    }

    /// The id in `field`. Nothing can refer to a row that has none, so that is a fault that changes no plan.
    pub fn unless_blank<'a>(&mut self, row: &Row<'a>, field: Field) -> Option<&'a str> {
        row.required(field).map_err(|error| self.add(error, Reach::Nothing)).ok()
    }

    /// Lets go of the calendars of the services that have no selected trip.
    pub fn forget_unused(&mut self, is_used: &[bool]) {
        for (_, reach) in &mut self.list {
            if matches!(reach, Reach::Calendar { service, .. } if !is_used[*service]) {
                *reach = Reach::Nothing;
            }
        }
    }

    pub fn is_harmless(&self) -> bool {
        self.list.iter().all(|(_, reach)| *reach == Reach::Nothing)
    }

    /// The first fault that touches `date`, on which the services that are `active` run.
    pub fn on(&self, date: Date, active: &[bool]) -> Option<&InputError> {
        let touches = |reach: &Reach| match reach {
            Reach::Nothing => false,
            Reach::Trip { service } => active[*service],
            Reach::Calendar { dates, .. } => dates.contains(&date),
        };
        self.list.iter().find(|(_, reach)| touches(reach)).map(|(error, _)| error)
    }

    /// The first fault that touches any date.
    pub fn first_harmful(&self) -> Option<&InputError> {
        self.list.iter().find(|(_, reach)| *reach != Reach::Nothing).map(|(error, _)| error)
    }

    pub fn warnings(&self, feed: &str) -> Vec<String> {
        let quoted = self.list.iter().take(MOST_QUOTED).map(|(error, reach)| match reach {
            Reach::Nothing => format!("{error}; it changes no plan"),
            _ => format!("{error}; only the dates that this touches are refused"),
        });
        let more = self.count.saturating_sub(MOST_QUOTED);
        quoted.chain((more > 0).then(|| format!("{feed}: it has {more} more such faults"))).collect()
    }
}
