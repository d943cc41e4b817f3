//! Pieces of work from files.

use std::collections::BTreeMap;

use or_core::Invalid;
use or_core::input::{InputError, Schema, Source, Table};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::{Austrian, Contract, Piece, Places, Problem};
use crate::time_columns::{END, FROM_STOP, START, Spans, TO_STOP};
use crate::timetable::LATEST;
use crate::{Geography, Id, Rules, Seconds, Stop, Time, Timetable, Trip};

#[derive(Deserialize)]
struct Instance {
    legs: Vec<Leg>,
    distances: BTreeMap<usize, BTreeMap<usize, Minutes>>,
    extra: BTreeMap<usize, Extra>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Leg {
    tour: usize,
    start: Minutes,
    end: Minutes,
    start_pos: usize,
    end_pos: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Extra {
    start_work: Minutes,
    end_work: Minutes,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
struct Minutes(Seconds);

impl TryFrom<f64> for Minutes {
    type Error = String;

    fn try_from(minutes: f64) -> Result<Self, String> {
        let seconds = 60.0 * minutes;
        if minutes.abs() > 1e7 || (seconds - seconds.round()).abs() > 1e-6 {
            return Err(format!("expected at most 10,000,000 minutes, to a whole second, found {minutes}"));
        }
        Ok(Self(seconds.round() as Seconds))
    }
}

impl Problem<Austrian> {
    /// Reads an instance in the JSON of Kletzander and Musliu: `legs`, `distances` and `extra`.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let text = source.text()?;
        let Instance { legs, distances, extra } =
            serde_json::from_str(&text.content).map_err(|error| InputError::new(&text.name, error))?;
        let invalid = |invalid: Invalid| InputError::new(&text.name, invalid);
        let ids: Vec<usize> = extra.keys().copied().collect();
        let place = |id: usize, leg: usize| {
            let unknown =
                || Invalid::new(format!("leg {leg}"), format!("uses position {id}, which extra lacks"));
            ids.binary_search(&id).map_err(|_| invalid(unknown()))
        };
        let piece = |(index, leg): (usize, &Leg)| {
            let piece = Piece::new(leg.tour, Time::from_seconds(leg.start.0), Time::from_seconds(leg.end.0));
            Ok(piece.between(place(leg.start_pos, index)?, place(leg.end_pos, index)?))
        };
        let pieces = legs.iter().enumerate().map(piece).collect::<Result<Vec<_>, InputError>>()?;
        let distance = |from: usize, to: usize| Some(distances.get(&from)?.get(&to)?.0);
        let mut pairs = ids.iter().flat_map(|&from| ids.iter().map(move |&to| (from, to)));
        if let Some((from, to)) = pairs.find(|&(from, to)| distance(from, to).is_none()) {
            return Err(InputError::new(&text.name, format_args!("distances has none from {from} to {to}")));
        }
        let places = Places::new(
            ids.len(),
            |from, to| distance(ids[from], ids[to]).filter(|&time| time <= LATEST),
            |place| (extra[&ids[place]].start_work.0, extra[&ids[place]].end_work.0),
        );
        Ok((Self::new(pieces, places.map_err(invalid)?, Austrian).map_err(invalid)?, text.warnings))
    }
}

/// A table of pieces of work, with the names that it gives them.
///
/// Its columns are `start` and `end` as clock times, or `start_min` and `end_min` in minutes, and
/// optionally `id`, `block`, `from_stop` and `to_stop`. Without `block`, each row is a bus of its own.
#[derive(Debug, Clone)]
pub struct PieceTable {
    ids: Vec<String>,
    pieces: Vec<Piece>,
    stops: Vec<Id>,
    is_in_minutes: bool,
}

const PIECES: Schema = Schema::new(&["start|start_min", "end|end_min"])
    .optional(&["id", "block", "from_stop", "to_stop"])
    .synonyms(&[START, END, FROM_STOP, TO_STOP, ("id", &["piece", "piece id"]), ("block", &["block id"])])
    .telling(&["day", "weekday", "date", "depot", "bus", "vehicle", "driving"]);

/// The start and end of each row, and whether they are written in minutes.
fn spans(table: &Table) -> Result<(Vec<(Time, Time)>, bool), InputError> {
    let column =
        |name: &str| table.optional_column(&format!("{name}_min"))?.map_or_else(|| table.column(name), Ok);
    let (start, end) = (column("start")?, column("end")?);
    let is_in_minutes = start.seconds_in_unit() == Some(60) || table.optional_column("start")?.is_none();
    if !is_in_minutes {
        return Ok((Spans::of_one_day(table)?, false));
    }
    let [starts, ends] = [start, end]
        .map(|column| column.numbers_where("minutes within 14 days", |at| 60.0 * at.abs() <= LATEST.into()));
    let time = |minutes: f64| Time::from_seconds(crate::time::from_minutes(minutes));
    Ok((starts?.into_iter().map(time).zip(ends?.into_iter().map(time)).collect(), true))
}

impl PieceTable {
    /// Reads the table.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let table = Table::read_as(source, &PIECES)?;
        table.require_rows()?;
        let (times, is_in_minutes) = spans(&table)?;
        let labels = |name: &str| table.optional_column(name)?.map(|column| column.labels()).transpose();
        let (blocks, mut places) = (labels("block")?, labels("from_stop")?.zip(labels("to_stop")?));
        if places.is_none() && labels("from_stop")?.or(labels("to_stop")?).is_some() {
            places = Some((table.column("from_stop")?.labels()?, table.column("to_stop")?.labels()?));
        }
        let (mut block_numbers, mut place_numbers, mut pieces) =
            (Numbers::default(), Numbers::default(), vec![]);
        for row in 0..table.len() {
            let block = blocks.as_ref().map_or(row, |blocks| block_numbers.of(blocks[row]));
            let piece = Piece::new(block, times[row].0, times[row].1);
            if let Some(fault) = super::problem::fault(&piece, &Places::single()) {
                return Err(table.error(row, format_args!("the piece {fault}")));
            }
            let (from, to) = places.as_ref().map_or(("", ""), |(from, to)| (from[row], to[row]));
            pieces.push(piece.between(place_numbers.of(from), place_numbers.of(to)));
        }
        let ids = match table.optional_column("id")? {
            Some(column) => column.unique_labels()?.into_iter().map(str::to_owned).collect(),
            None => (0..table.len()).map(|row| row.to_string()).collect(),
        };
        let warnings = table.warnings().to_vec();
        Ok((Self { ids, pieces, stops: place_numbers.names, is_in_minutes }, warnings))
    }

    /// The `id` of each row, or its number from 0.
    pub fn ids(&self) -> &[String] {
        &self.ids
    }

    /// Whether it has the layout of the OR-Tools bus driver example: minutes, and no places.
    pub fn is_shifts(&self) -> bool {
        self.is_in_minutes && self.has_no_places()
    }

    fn has_no_places(&self) -> bool {
        matches!(&self.stops[..], [only] if only.is_empty())
    }

    /// The problem under `rules`, whose first depot is the base and whose table of travel times
    /// joins the stops. What was assumed is returned too.
    pub fn problem(&self, rules: &Rules) -> Result<(Problem<Contract>, Vec<String>), Invalid> {
        let contract = Contract::new(&rules.duties)?;
        if self.has_no_places() {
            return Ok((Problem::new(self.pieces.clone(), Places::single(), contract)?, Vec::new()));
        }
        let stop = |place: usize| self.stops[place].clone();
        let trips = self.pieces.iter().map(|p| Trip::new("", stop(p.from), p.start, stop(p.to), p.end));
        let geography =
            Geography::new(&[Timetable::new(self.stops.iter().cloned().map(Stop::new), trips)?], rules)?;
        let places = geography.places(&self.stops, &geography.depots()[0].id)?;
        Ok((Problem::new(self.pieces.clone(), places, contract)?, geography.warnings().to_vec()))
    }
}

/// Numbers names in the order in which they are met.
#[derive(Default)]
struct Numbers<'a> {
    numbers: FxHashMap<&'a str, usize>,
    names: Vec<Id>,
}

impl<'a> Numbers<'a> {
    fn of(&mut self, name: &'a str) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name.into());
            self.names.len() - 1
        })
    }
}
