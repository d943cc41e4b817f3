//! A timetable from a plain table of trips.

use std::collections::BTreeMap;

use or_core::input::{InputError, Schema, Source, Table};

use crate::rules::Selection;
use crate::time_columns::{END, FROM_STOP, START, Spans, TO_STOP};
use crate::{Position, Stop, Timetable, Trip};

const SCHEMA: Schema = Schema::new(&["trip_id", "from_stop", "to_stop", "start", "end"])
    .optional(&["line", "vehicle_type", "block_id", "from_lat", "from_lon", "to_lat", "to_lon"])
    .synonyms(&[
        ("trip_id", &["trip", "trip no", "trip number", "journey", "journey id", "id"]),
        FROM_STOP,
        TO_STOP,
        START,
        END,
        ("line", &["line number", "route", "route id", "route short name"]),
        ("block_id", &["block"]),
        ("from_lat", &["from latitude", "origin lat"]),
        ("from_lon", &["from longitude", "from lng", "origin lon"]),
        ("to_lat", &["to latitude", "destination lat"]),
        ("to_lon", &["to longitude", "to lng", "destination lon"]),
    ])
    .telling(&[
        "day", "weekday", "date", "service", "calendar", "headway", "depot", "vehicle", "mode", "layover",
    ])
    .index("trip_id");

impl Timetable {
    /// Reads a table with the columns `trip_id`, `from_stop`, `to_stop`, `start` and `end`, and
    /// optionally `line`, `vehicle_type`, `block_id`, `from_lat`, `from_lon`, `to_lat` and
    /// `to_lon`. A stop's position need be given only once. The warnings are returned too.
    pub fn read(source: Source<'_>, selection: &Selection) -> Result<(Self, Vec<String>), InputError> {
        let table = Table::read_as(source, &SCHEMA)?;
        table.require_rows()?;
        let ids = table.column("trip_id")?.unique_labels()?;
        let (from, to) = (table.column("from_stop")?.labels()?, table.column("to_stop")?.labels()?);
        let times = Spans::of_one_day(&table)?;
        let texts = |name: &str| {
            Ok(table.optional_column(name)?.map_or(vec![""; table.len()], |column| column.texts().collect()))
        };
        let (lines, types, blocks): (Vec<_>, Vec<_>, Vec<_>) =
            (texts("line")?, texts("vehicle_type")?, texts("block_id")?);
        selection
            .check_names(lines.iter().copied())
            .map_err(|invalid| InputError::new(table.name(), invalid))?;

        let mut trips = Vec::new();
        for row in (0..table.len()).filter(|&row| selection.takes_route(&[lines[row]])) {
            let (start, end) = times[row];
            let vehicle_type =
                if types[row].is_empty() { selection.vehicle_type(&[lines[row]]) } else { types[row] };
            let mut trip = Trip::new(ids[row], from[row], start, to[row], end)
                .on_line(lines[row])
                .for_vehicle(vehicle_type);
            trip.agency_block = (!blocks[row].is_empty()).then(|| blocks[row].into());
            if let Some(fault) = trip.time_fault() {
                return Err(table.error(row, format_args!("trip {} {fault}", trip.id)));
            }
            trips.push(trip);
        }
        let mut stops: BTreeMap<&str, Stop> = from.iter().chain(&to).map(|&id| (id, Stop::new(id))).collect();
        locate(&table, ["from_lat", "from_lon"], &from, &mut stops)?;
        locate(&table, ["to_lat", "to_lon"], &to, &mut stops)?;
        let timetable = Self::new(stops.into_values(), trips)
            .map_err(|invalid| InputError::new(table.name(), invalid))?;
        let twins =
            table.case_warning(&[table.column("from_stop")?.index(), table.column("to_stop")?.index()]);
        Ok((timetable, table.warnings().iter().cloned().chain(twins).collect()))
    }
}

/// Gives the stops `ids` the positions in the two `columns`, if the table has them.
fn locate(
    table: &Table,
    columns: [&str; 2],
    ids: &[&str],
    stops: &mut BTreeMap<&str, Stop>,
) -> Result<(), InputError> {
    /// Two positions of one stop may differ by this many metres, as rounding makes them.
    const SAME_PLACE: f64 = 200.0;
    if table.optional_column(columns[0])?.is_none() && table.optional_column(columns[1])?.is_none() {
        return Ok(());
    }
    let (north, east) = (table.column(columns[0])?, table.column(columns[1])?);
    for (row, pair) in north.optional_numbers()?.into_iter().zip(east.optional_numbers()?).enumerate() {
        let position = match pair {
            (None, None) => continue,
            (Some(latitude), Some(longitude)) => {
                Some(Position { latitude, longitude }).filter(|position| position.is_real())
            }
            _ => None,
        };
        let position = position
            .ok_or_else(|| north.unexpected(row, "a latitude and a longitude on the globe, not both 0"))?;
        let known = stops.get_mut(ids[row]).map(|stop| *stop.position.get_or_insert(position));
        if let Some(apart) = known.map(|known| known.distance(position)).filter(|&apart| apart > SAME_PLACE) {
            return Err(north.error(
                row,
                format_args!("stop {} is {apart:.0} m from where another row puts it", ids[row]),
            ));
        }
    }
    Ok(())
}
