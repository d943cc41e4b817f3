//! `agency.txt`: who runs the routes, and by which clock.

use jiff::tz::TimeZone;
use or_core::input::{Date, InputError};

use super::archive::Archive;
use crate::time::DAY;
use crate::{Id, Seconds};

#[derive(Default)]
pub(crate) struct Agencies {
    /// Each `agency_id`, which may be empty, with its name.
    pub all: Vec<(Id, Id)>,
    zone: Option<TimeZone>,
}

impl Agencies {
    /// Planning can do without this file, so a fault in it is a warning.
    pub(super) fn read(archive: &mut Archive) -> Self {
        let (mut agencies, mut zone) = (Self::default(), String::new());
        let read = archive.optional("agency.txt", &["agency_name"], |rows| {
            let (id, name) = (rows.optional_field("agency_id")?, rows.field("agency_name")?);
            let timezone = rows.optional_field("agency_timezone")?;
            while let Some(row) = rows.next_row()? {
                agencies.all.push((row.text(id).into(), row.text(name).into()));
                if zone.is_empty() {
                    row.text(timezone).clone_into(&mut zone);
                }
            }
            Ok::<(), InputError>(())
        });
        archive
            .warnings
            .extend(read.err().map(|error| format!("{error}; the rest of that file was not read")));
        agencies.zone = TimeZone::get(&zone).ok();
        if agencies.zone.is_none() && !zone.is_empty() {
            archive.warn(format_args!(
                "the time zone {zone:?} is not known, so changes of the clocks are ignored"
            ));
        }
        agencies
    }

    /// The `agency_id` and name of a route's agency. A feed's only agency need not be named by its routes.
    pub fn of<'a>(&'a self, id: &'a str) -> (&'a str, &'a str) {
        let found = self.all.iter().find(|(own, _)| **own == *id || (id.is_empty() && self.all.len() == 1));
        found.map_or((id, id), |(id, name)| (id, name))
    }

    /// The time from the start of one service day to the next. GTFS starts each 12 hours before its noon.
    pub(super) fn day_length(&self, date: Date) -> Seconds {
        let noon = |date: Date| self.zone.as_ref()?.to_timestamp(date.at(12, 0, 0, 0)).ok();
        let length =
            || Seconds::try_from(noon(date.tomorrow().ok()?)?.as_second() - noon(date)?.as_second()).ok();
        length().unwrap_or(DAY)
    }
}
