//! Rules from a TOML file, and back.

use std::path::Path;

use or_core::input::{InputError, Options, Schema, Source, Table};

use super::{Rules, TravelTime, VERSION};
use crate::csv_text;

const TIME_COLUMNS: [&str; 3] = ["from_stop", "to_stop", "minutes"];
const TIMES: Schema = Schema::new(&TIME_COLUMNS)
    .synonyms(&[
        ("from_stop", &["from", "from stop id", "origin"]),
        ("to_stop", &["to", "to stop id", "destination"]),
        ("minutes", &["min", "mins", "time min", "time minutes", "travel time min", "duration min"]),
    ])
    .telling(&["hour", "period", "day", "peak"]);

impl Rules {
    /// Reads and validates a rules file, with the table of travel times that it may name.
    /// The warnings are returned too.
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, Vec<String>), InputError> {
        Self::open_with(path, &Options::default())
    }

    /// As [`open`](Self::open), with the encoding of both files and the headings of the table.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<(Self, Vec<String>), InputError> {
        let folder = path.as_ref().parent().unwrap_or(Path::new(""));
        Self::read_in(Source::open(&path)?.with(options), |table| {
            Ok(Source::open(folder.join(table))?.with(options))
        })
    }

    /// As [`open`](Self::open), from any source. A table that it names is in the current folder.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        Self::read_in(source, |table| Source::open(table))
    }

    /// `open` finds a table that the rules name.
    pub(crate) fn read_in<'a>(
        source: Source<'_>,
        open: impl FnOnce(&Path) -> Result<Source<'a>, InputError>,
    ) -> Result<(Self, Vec<String>), InputError> {
        let text = source.text()?;
        text.require_version(VERSION)?;
        let mut rules: Self = text.toml()?;
        let mut warnings = text.warnings.clone();
        if let Some(file) = rules.travel.times_file.take() {
            let table = Table::read_as(open(Path::new(&file))?, &TIMES)?;
            let (from, to) = (table.column("from_stop")?.labels()?, table.column("to_stop")?.labels()?);
            let column = table.column("minutes")?;
            let minutes_each = column.seconds_in_unit().map_or(1.0, |seconds| f64::from(seconds) / 60.0);
            let is_time = |time: f64| super::check_minutes("", minutes_each * time).is_ok();
            let times = column.numbers_where("minutes from 0 to 2880", is_time)?;
            let time = |row: usize| TravelTime::new(from[row], to[row], minutes_each * times[row]);
            rules.travel.times.extend((0..table.len()).map(time));
            warnings.extend_from_slice(table.warnings());
        }
        rules.validate().map_err(|invalid| text.locate(&invalid))?;
        Ok((rules, warnings))
    }

    /// The text of a rules file, and that of the table `times_file` which it names if there are
    /// travel times. They go in a table since there can be more than a TOML file may hold.
    pub(crate) fn to_files(&self, times_file: &str) -> (String, Option<String>) {
        let mut rules = self.clone();
        let times = std::mem::take(&mut rules.travel.times);
        rules.travel.times_file = (!times.is_empty()).then(|| times_file.into());
        let rows =
            times.iter().map(|time| [time.from_stop.clone(), time.to_stop.clone(), time.minutes.to_string()]);
        let table = (!times.is_empty()).then(|| csv_text::of(TIME_COLUMNS, rows));
        (toml::to_string(&rules).expect("rules hold only tables, lists and plain values"), table)
    }
}
