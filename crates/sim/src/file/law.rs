//! Distributions as a model file writes them: a number, or a table with one key.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::path::{Path, PathBuf};

use or_core::Invalid;
use or_core::input::{InputError, Options, Source, Table};
use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, Visitor};

use crate::Distribution;
use crate::distribution::{MAX_TIME, check_length};

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum Family {
    Fixed(f64),
    Exponential(Pace),
    Uniform { min: f64, max: f64 },
    Triangular { min: f64, mode: f64, max: f64 },
    Normal { mean: f64, sd: f64 },
    Lognormal { mean: f64, sd: f64 },
    Gamma { mean: f64, sd: f64 },
    Erlang { mean: f64, phases: u32 },
    Weibull { scale: f64, shape: f64 },
    Empirical { values: Option<Vec<f64>>, file: Option<PathBuf>, column: Option<String> },
    Discrete { values: Vec<f64>, probabilities: Vec<f64> },
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "{ mean = ... } or { rate = ... }")]
struct Pace {
    mean: Option<f64>,
    rate: Option<f64>,
}

#[derive(Debug)]
pub(super) struct Law(Family);

impl<'de> Deserialize<'de> for Law {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LawVisitor).map(Self)
    }
}

struct LawVisitor;

impl<'de> Visitor<'de> for LawVisitor {
    type Value = Family;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a time, or a distribution such as { exponential.mean = 2.5 }")
    }

    fn visit_f64<E: de::Error>(self, time: f64) -> Result<Family, E> {
        Ok(Family::Fixed(time))
    }

    fn visit_i64<E: de::Error>(self, time: i64) -> Result<Family, E> {
        Ok(Family::Fixed(time as f64))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Family, A::Error> {
        let family = Family::deserialize(MapAccessDeserializer::new(&mut map))?;
        match map.next_key::<String>()? {
            Some(other) => {
                Err(de::Error::custom(format_args!("expected one distribution, found `{other}` too")))
            }
            None => Ok(family),
        }
    }
}

/// Makes distributions, reading each table of observations once however many scenarios name it.
pub(super) struct Laws<'a> {
    folder: &'a Path,
    options: &'a Options,
    tables: HashMap<(PathBuf, String), Distribution>,
    /// Each file that was read, with the columns that were taken from it.
    files: BTreeMap<PathBuf, (Table, Vec<usize>)>,
}

impl<'a> Laws<'a> {
    pub fn new(folder: &'a Path, options: &'a Options) -> Self {
        Self { folder, options, tables: HashMap::new(), files: BTreeMap::new() }
    }

    /// What was assumed in reading the tables, and the columns that no distribution uses.
    pub fn warnings(&self) -> Vec<String> {
        let of_file = |(table, used): &(Table, Vec<usize>)| {
            let unused: Vec<usize> = (0..table.width()).filter(|column| !used.contains(column)).collect();
            table.warnings().iter().cloned().chain(table.unused_warning(&unused)).collect::<Vec<_>>()
        };
        self.files.values().flat_map(of_file).collect()
    }

    /// The distribution that `law` describes, which is the value of `key` in the element `name`.
    pub fn get(&mut self, name: &str, key: &str, law: Law) -> Result<Distribution, Invalid> {
        self.make(law.0).map_err(|fault| Invalid::new(format!("{name}.{key}"), fault.to_string()))
    }

    fn make(&mut self, family: Family) -> Result<Distribution, Invalid> {
        match family {
            Family::Fixed(time) => Distribution::fixed(time),
            Family::Exponential(Pace { mean: Some(mean), rate: None }) => Distribution::exponential(mean),
            Family::Exponential(Pace { mean: None, rate: Some(rate) }) => {
                Distribution::exponential(1.0 / check_length("rate", rate)?)
            }
            Family::Exponential(_) => Err(Invalid::new("exponential", "expected either a mean or a rate")),
            Family::Uniform { min, max } => Distribution::uniform(min, max),
            Family::Triangular { min, mode, max } => Distribution::triangular(min, mode, max),
            Family::Normal { mean, sd } => Distribution::normal(mean, sd),
            Family::Lognormal { mean, sd } => Distribution::lognormal(mean, sd),
            Family::Gamma { mean, sd } => Distribution::gamma(mean, sd),
            Family::Erlang { mean, phases } => Distribution::erlang(mean, phases),
            Family::Weibull { scale, shape } => Distribution::weibull(scale, shape),
            Family::Empirical { values: Some(values), file: None, column: None } => {
                Distribution::empirical(values)
            }
            Family::Empirical { values: None, file: Some(file), column: Some(column) } => {
                self.observed((file, column))
            }
            Family::Empirical { .. } => {
                Err(Invalid::new("empirical", "expected either values, or a file and a column"))
            }
            Family::Discrete { values, probabilities } if values.len() == probabilities.len() => {
                Distribution::discrete(values.into_iter().zip(probabilities))
            }
            Family::Discrete { .. } => {
                Err(Invalid::new("discrete", "expected one probability for each value"))
            }
        }
    }

    fn observed(&mut self, place: (PathBuf, String)) -> Result<Distribution, Invalid> {
        if let Some(known) = self.tables.get(&place) {
            return Ok(known.clone());
        }
        let times = self
            .read_column(&place.0, &place.1)
            .map_err(|error| Invalid::new("empirical", error.to_string()))?;
        Ok(self.tables.entry(place).or_insert(Distribution::empirical(times)?).clone())
    }

    fn read_column(&mut self, file: &Path, column: &str) -> Result<Vec<f64>, InputError> {
        let source = Source::open(self.folder.join(file))?.with(self.options);
        let table = Table::read(source, &[column])?;
        table.require_rows()?;
        let column = table.column(column)?;
        let times = column.numbers_where("a time from 0 to 1e15", |time| (0.0..=MAX_TIME).contains(&time))?;
        let index = column.index();
        self.files.entry(file.to_owned()).or_insert((table, Vec::new())).1.push(index);
        Ok(times)
    }
}
