//! A plan from its three tables.

use std::path::Path;

use or_core::input::{Date, InputError, Options, Schema, Table};
use rustc_hash::FxHashMap;

use super::store::Store;
use super::{BLOCK_COLUMNS, BLOCKS, DUTIES, DUTY_COLUMNS, ROSTER, ROSTER_COLUMNS};
use crate::blocks::{Block, Movement, MovementKind};
use crate::dates::{monday_of, week_from};
use crate::timetable::LATEST;
use crate::week::{Activity, ActivityKind, Day, Driver, Duty, Plan, UNKNOWN_TRIP};
use crate::{Id, Time, Timetable};

pub(super) fn monday(store: &Store) -> Result<Date, InputError> {
    let table = open(store, BLOCKS, BLOCK_COLUMNS)?;
    table.require_rows()?;
    Ok(monday_of(table.column("date")?.dates()?.into_iter().min().unwrap_or_default()))
}

pub(super) fn plan(
    store: &Store,
    monday: Date,
    days: &[Timetable; 7],
) -> Result<(Plan, Vec<String>), InputError> {
    let blocks = open(store, BLOCKS, BLOCK_COLUMNS)?;
    let duties = open(store, DUTIES, DUTY_COLUMNS)?;
    let roster = open(store, ROSTER, ROSTER_COLUMNS)?;
    let mut plan = Plan::default();
    plan.read_blocks(&blocks, monday, days)?;
    plan.read_duties(&duties, monday)?;
    plan.days.iter_mut().for_each(name_trips);
    plan.read_roster(&roster, monday)?;
    Ok((plan, [blocks.warnings(), duties.warnings(), roster.warnings()].concat()))
}

impl Plan {
    /// The Monday of the week that `blocks.csv` in `folder` plans.
    pub fn monday(folder: impl AsRef<Path>) -> Result<Date, InputError> {
        monday(&Store::on_disk(folder.as_ref(), &Options::default()))
    }

    /// Reads `blocks.csv`, `duties.csv` and `roster.csv` from `folder`, for the week of `days` that
    /// starts on `monday`. Rows may be in any order. The warnings are returned too.
    pub fn open(
        folder: impl AsRef<Path>,
        monday: Date,
        days: &[Timetable; 7],
    ) -> Result<(Self, Vec<String>), InputError> {
        plan(&Store::on_disk(folder.as_ref(), &Options::default()), monday, days)
    }

    fn read_blocks(&mut self, blocks: &Table, monday: Date, days: &[Timetable; 7]) -> Result<(), InputError> {
        let mut trips = Trips::new(days);
        let kinds = blocks.column("kind")?.parse("pull-out, trip, deadhead or pull-in", |text| {
            let kinds = [
                MovementKind::PullOut,
                MovementKind::Trip(UNKNOWN_TRIP),
                MovementKind::Deadhead,
                MovementKind::PullIn,
            ];
            kinds.into_iter().find(|kind| kind.to_string().eq_ignore_ascii_case(text))
        })?;
        for (day, name, rows) in groups(blocks, "block", monday)? {
            let movement = |row| {
                let Line { index, .. } = row;
                let kind = match kinds[index] {
                    MovementKind::Trip(_) => MovementKind::Trip(trips.run(day, &row)),
                    kind => kind,
                };
                Movement { kind, from: row.from.into(), start: row.start, to: row.to.into(), end: row.end }
            };
            self.days[day].blocks.push(Block { name, movements: rows.into_iter().map(movement).collect() });
        }
        Ok(())
    }

    fn read_duties(&mut self, table: &Table, monday: Date) -> Result<(), InputError> {
        let kinds = table.column("kind")?.parse("sign-on, drive, travel, break or sign-off", |text| {
            let drive = ActivityKind::Drive { block: Id::default(), trip: None };
            let kinds = [
                ActivityKind::SignOn,
                drive,
                ActivityKind::Travel,
                ActivityKind::Break,
                ActivityKind::SignOff,
            ];
            kinds.into_iter().find(|kind| kind.to_string().eq_ignore_ascii_case(text))
        })?;
        let blocks: Vec<&str> = table.column("block")?.texts().collect();
        for (day, name, rows) in groups(table, "duty", monday)? {
            let activity = |row: Line<'_>| {
                let kind = match &kinds[row.index] {
                    ActivityKind::Drive { .. } if blocks[row.index].is_empty() => {
                        return Err(table.column("block")?.unexpected(row.index, "the block that is driven"));
                    }
                    ActivityKind::Drive { .. } => ActivityKind::Drive {
                        block: blocks[row.index].into(),
                        trip: (!row.trip.is_empty()).then_some(UNKNOWN_TRIP),
                    },
                    kind => kind.clone(),
                };
                Ok(Activity {
                    kind,
                    from: row.from.into(),
                    start: row.start,
                    to: row.to.into(),
                    end: row.end,
                })
            };
            self.days[day]
                .duties
                .push(Duty { name, activities: rows.into_iter().map(activity).collect::<Result<_, _>>()? });
        }
        Ok(())
    }

    fn read_roster(&mut self, table: &Table, monday: Date) -> Result<(), InputError> {
        let (names, duties) = (table.column("driver")?.labels()?, table.column("duty")?.labels()?);
        let mut indices = FxHashMap::default();
        for ((name, day), duty) in names.into_iter().zip(week_days(table, monday)?).zip(duties) {
            let index = *indices.entry(name).or_insert(self.drivers.len());
            self.drivers.resize_with(indices.len(), || Driver { name: name.into(), duties: Vec::new() });
            self.drivers[index].duties.push((day, duty.into()));
        }
        Ok(())
    }
}

fn open(store: &Store, name: &str, columns: &[&str]) -> Result<Table, InputError> {
    Table::read_as(store.open(name)?, &Schema::new(columns))
}

/// What the rows of blocks and of duties share.
struct Line<'a> {
    index: usize,
    trip: &'a str,
    from: &'a str,
    start: Time,
    to: &'a str,
    end: Time,
}

/// The day, the name and the rows in order of time of a block or a duty.
type Group<'a> = (usize, Id, Vec<Line<'a>>);

fn groups<'a>(table: &'a Table, key: &str, monday: Date) -> Result<Vec<Group<'a>>, InputError> {
    let times = |name: &str| {
        let (column, times) = (table.column(name)?, table.column(name)?.clock_times()?);
        match times.iter().position(|time| time.abs() > 2 * LATEST) {
            Some(row) => Err(column.unexpected(row, "a time within 28 days")),
            None => Ok(times.into_iter().map(Time::from_seconds).collect::<Vec<_>>()),
        }
    };
    let (names, starts, ends) = (table.column(key)?.labels()?, times("start")?, times("end")?);
    let (from, to) = (table.column("from_stop")?.labels()?, table.column("to_stop")?.labels()?);
    let (mut groups, mut indices): (Vec<Group<'a>>, FxHashMap<_, _>) = Default::default();
    for (index, (day, trip)) in
        week_days(table, monday)?.into_iter().zip(table.column("trip_id")?.texts()).enumerate()
    {
        let group = *indices.entry((day, names[index])).or_insert(groups.len());
        groups.resize_with(indices.len(), || (day, names[index].into(), Vec::new()));
        groups[group].2.push(Line {
            index,
            trip,
            from: from[index],
            start: starts[index],
            to: to[index],
            end: ends[index],
        });
    }
    groups.iter_mut().for_each(|(.., rows)| rows.sort_by_key(|row| (row.start, row.end)));
    Ok(groups)
}

fn week_days(table: &Table, monday: Date) -> Result<Vec<usize>, InputError> {
    let (column, week) = (table.column("date")?, week_from(monday));
    let day = |(row, date): (usize, Date)| {
        week.iter()
            .position(|&day| day == date)
            .ok_or_else(|| column.unexpected(row, &format!("a date in the week from {monday}")))
    };
    column.dates()?.into_iter().enumerate().map(day).collect()
}

/// The runs that have each day, `trip_id` and start. Overlapping frequencies give more than one.
struct Trips<'a>(FxHashMap<(usize, &'a str, Time), Vec<usize>>);

impl<'a> Trips<'a> {
    fn new(days: &'a [Timetable; 7]) -> Self {
        let mut runs: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (day, timetable) in days.iter().enumerate() {
            for (index, trip) in timetable.trips().iter().enumerate() {
                runs.entry((day, &*trip.id, trip.start)).or_default().push(index);
            }
        }
        Self(runs)
    }

    /// The run that `row` names. Twins are used in turn.
    fn run(&mut self, day: usize, row: &Line<'a>) -> usize {
        self.0.get_mut(&(day, row.trip, row.start)).map_or(UNKNOWN_TRIP, |twins| {
            twins.rotate_left(1);
            twins[twins.len() - 1]
        })
    }
}

/// Gives each drive of a trip the index of the trip that its block then runs.
fn name_trips(day: &mut Day) {
    let blocks: FxHashMap<&Id, &Block> = day.blocks.iter().map(|block| (&block.name, block)).collect();
    for row in day.duties.iter_mut().flat_map(|duty| &mut duty.activities) {
        if let ActivityKind::Drive { block, trip: Some(trip) } = &mut row.kind {
            let is_whole = |leg: &Movement| {
                (&leg.from, leg.start, &leg.to, leg.end) == (&row.from, row.start, &row.to, row.end)
            };
            let holds = |leg: &&Movement| {
                is_whole(leg) || (leg.start <= row.start && row.start < row.end && row.end <= leg.end)
            };
            let legs = blocks.get(block).into_iter().flat_map(|block| &block.movements);
            *trip = legs.filter(holds).find_map(Movement::trip).unwrap_or(UNKNOWN_TRIP);
        }
    }
}
