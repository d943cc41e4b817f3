//! `calendar.txt` and `calendar_dates.txt`: the dates of each service.

use std::collections::{BTreeMap, BTreeSet};

use or_core::input::{Date, Field, InputError, Row, Rows, parse_date};
use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::faults::{Faults, Reach};
use crate::dates::{week_from, weekday};

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Debug, Clone, Copy, PartialEq)]
struct Weekly {
    first: Date,
    last: Date,
    weekdays: [bool; 7],
}

#[derive(Debug, Default)]
struct Service {
    id: String,
    weekly: Option<Weekly>,
    /// Whether the service runs, on the dates where that is stated.
    exceptions: BTreeMap<Date, bool>,
}

#[derive(Debug, Default)]
pub(crate) struct Calendar {
    services: Vec<Service>,
    by_id: FxHashMap<String, usize>,
}

impl Service {
    fn runs(&self, date: Date) -> bool {
        self.exceptions.get(&date).copied().unwrap_or_else(|| self.usually_runs(date))
    }

    fn usually_runs(&self, date: Date) -> bool {
        self.weekly.is_some_and(|weekly| {
            (weekly.first..=weekly.last).contains(&date) && weekly.weekdays[weekday(date)]
        })
    }
}

impl Calendar {
    pub(super) fn read(archive: &mut Archive, faults: &mut Faults) -> Result<Self, InputError> {
        let mut calendar = Self::default();
        archive.optional("calendar.txt", &["service_id", "start_date", "end_date"], |rows| {
            calendar.read_weeks(rows, faults)
        })?;
        archive.optional("calendar_dates.txt", &["service_id", "date", "exception_type"], |rows| {
            calendar.read_dates(rows, faults)
        })?;
        if calendar.services.is_empty() {
            return Err(InputError::new(
                archive.name(),
                "neither calendar.txt nor calendar_dates.txt has any service",
            ));
        }
        Ok(calendar)
    }

    fn read_weeks(&mut self, rows: &mut Rows<'_>, faults: &mut Faults) -> Result<(), InputError> {
        let (id, start, end) =
            (rows.field("service_id")?, rows.field("start_date")?, rows.field("end_date")?);
        let days = WEEKDAYS.iter().map(|name| rows.field(name)).collect::<Result<Vec<_>, _>>()?;
        while let Some(row) = rows.next_row()? {
            let Some(service) = faults.unless_blank(&row, id) else { continue };
            let service = self.service(service);
            let (first, last) = (date(&row, start), date(&row, end));
            let mut dates = first.clone().unwrap_or(Date::MIN)..=last.clone().unwrap_or(Date::MAX);
            let parse = || {
                let mut weekly = Weekly { first: first?, last: last?, weekdays: [false; 7] };
                for (runs, &day) in weekly.weekdays.iter_mut().zip(&days) {
                    *runs = choice(&row, day, 1, 0)?;
                }
                Ok(weekly)
            };
            let error = match parse().map(|weekly| (weekly, self.services[service].weekly.replace(weekly))) {
                Ok((weekly, Some(before))) if before != weekly => {
                    dates = weekly.first.min(before.first)..=weekly.last.max(before.last);
                    row.error(
                        id,
                        format_args!("service {:?} is given twice, with different days", row.text(id)),
                    )
                }
                Ok(_) => continue,
                Err(error) => error,
            };
            faults.add(error, Reach::Calendar { service, dates });
        }
        Ok(())
    }

    fn read_dates(&mut self, rows: &mut Rows<'_>, faults: &mut Faults) -> Result<(), InputError> {
        let (id, day, kind) = (rows.field("service_id")?, rows.field("date")?, rows.field("exception_type")?);
        while let Some(row) = rows.next_row()? {
            let Some(service) = faults.unless_blank(&row, id) else { continue };
            let service = self.service(service);
            let (error, dates) = match (date(&row, day), choice(&row, kind, 1, 2)) {
                (Err(error), _) => (error, Date::MIN..=Date::MAX),
                (Ok(day), Err(error)) => (error, day..=day),
                (Ok(day), Ok(runs)) if self.services[service].exceptions.insert(day, runs) == Some(!runs) => {
                    let message = format!("service {:?} is both added and removed on {day}", row.text(id));
                    (row.error(kind, message), day..=day)
                }
                _ => continue,
            };
            faults.add(error, Reach::Calendar { service, dates });
        }
        Ok(())
    }

    /// The index of a service, which is added if it is new.
    fn service(&mut self, id: &str) -> usize {
        let index = *self.by_id.entry(id.to_owned()).or_insert(self.services.len());
        self.services.resize_with(self.by_id.len(), || Service { id: id.to_owned(), ..Service::default() });
        index
    }

    pub fn len(&self) -> usize {
        self.services.len()
    }

    pub fn id(&self, service: usize) -> &str {
        &self.services[service].id
    }

    pub fn index(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    /// Whether each service runs on `date`.
    pub fn active(&self, date: Date) -> Vec<bool> {
        self.services.iter().map(|service| service.runs(date)).collect()
    }

    /// Dates among which is every combination of services that ever runs: the days about each
    /// date on which a service starts, ends or has an exception.
    pub fn telling_dates(&self) -> BTreeSet<Date> {
        let mut turns = BTreeSet::new();
        for service in &self.services {
            turns.extend(service.weekly.iter().flat_map(|weekly| [weekly.first, weekly.last]));
            turns.extend(service.exceptions.keys());
        }
        let after = |date: Date| week_from(date.tomorrow().unwrap_or(date));
        turns.iter().flat_map(|&date| after(date)).chain(turns.iter().copied()).collect()
    }

    /// For each date with any, the sum of `amounts` over the services that run. One sweep, so a
    /// calendar that ends in the year 9999 costs no more for having many services.
    pub fn totals(&self, amounts: &[usize]) -> Vec<(Date, usize)> {
        /// What changes on a date: each weekday's level from then on, and that day's alone.
        type Change = ([isize; 7], isize);
        let mut changes: BTreeMap<Date, Change> = BTreeMap::new();
        for (service, &amount) in self.services.iter().zip(amounts).filter(|(_, amount)| **amount > 0) {
            let amount = amount as isize;
            if let Some(Weekly { first, last, weekdays }) =
                service.weekly.filter(|weekly| weekly.first <= weekly.last)
            {
                for (date, change) in [(first, amount), (last.tomorrow().unwrap_or(last), -amount)] {
                    let levels = &mut changes.entry(date).or_default().0;
                    (0..7).filter(|&day| weekdays[day]).for_each(|day| levels[day] += change);
                }
            }
            for (&date, &runs) in &service.exceptions {
                changes.entry(date).or_default().1 +=
                    amount * (isize::from(runs) - isize::from(service.usually_runs(date)));
            }
        }
        let last = changes.keys().next_back().copied();
        let dates = std::iter::successors(changes.keys().next().copied(), |date| {
            date.tomorrow().ok().filter(|&next| Some(next) <= last)
        });
        let mut levels = [0; 7];
        let total = |date: Date| {
            let (change, once) = changes.get(&date).copied().unwrap_or_default();
            (0..7).for_each(|day| levels[day] += change[day]);
            Some(levels[weekday(date)] + once).filter(|&total| total > 0).map(|total| (date, total as usize))
        };
        dates.filter_map(total).collect()
    }
}

fn date(row: &Row<'_>, field: Field) -> Result<Date, InputError> {
    row.parse(field, "a date as YYYYMMDD", parse_date)
}

fn choice(row: &Row<'_>, field: Field, yes: u32, no: u32) -> Result<bool, InputError> {
    let value = row.count(field).ok().filter(|&value| value == yes || value == no);
    row.parse(field, &format!("{} or {}", yes.min(no), yes.max(no)), |_| value.map(|value| value == yes))
}
