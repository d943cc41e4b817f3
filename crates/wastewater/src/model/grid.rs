//! The values that a decision may take.

use std::fmt;

use or_core::Invalid;
use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Visitor};

use super::schema::{Setting, Value};

/// Distinct finite values, in rising order.
///
/// A file gives one as a number, a list, or `{ from = 1, to = 4, count = 7 }`.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Grid(Vec<f64>);

impl Grid {
    /// The most values of one decision.
    pub const MAX_VALUES: usize = 1000;

    /// A grid of these values, in any order.
    pub fn new(values: impl IntoIterator<Item = f64>) -> Result<Self, Invalid> {
        let mut values: Vec<f64> = values.into_iter().take(Self::MAX_VALUES + 1).collect();
        values.sort_by(f64::total_cmp);
        let refuse = |reason: String| Err(Invalid::new("grid", reason));
        if !(1..=Self::MAX_VALUES).contains(&values.len()) {
            return refuse(format!("expected 1 to {} values", Self::MAX_VALUES));
        }
        if let Some(value) = values.iter().find(|value| !value.is_finite()) {
            return refuse(format!("expected finite numbers, found {value}"));
        }
        match values.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => refuse(format!("{} is given twice", pair[0])),
            None => Ok(Self(values)),
        }
    }

    /// `count` evenly spaced values, with both ends.
    pub fn even(from: f64, to: f64, count: usize) -> Result<Self, Invalid> {
        if count < 2 {
            return Err(Invalid::new("grid", format!("expected a count of at least 2, found {count}")));
        }
        let steps = (count - 1) as f64;
        Self::new((0..count - 1).map(|step| from + (to - from) * step as f64 / steps).chain([to]))
    }

    /// The values, in rising order.
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// A default, which is known to be well formed.
    pub(super) fn of(values: &[f64]) -> Self {
        Self(values.to_vec())
    }
}

impl Setting for Grid {
    fn value(&self) -> Value<'_> {
        Value::Numbers(&self.0)
    }
}

impl<'de> Deserialize<'de> for Grid {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(GridVisitor)
    }
}

struct GridVisitor;

impl<'de> Visitor<'de> for GridVisitor {
    type Value = Grid;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a list of numbers, or { from = 1, to = 4, count = 7 }")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Grid, E> {
        Grid::new([value]).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Grid, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Grid, E> {
        self.visit_f64(value as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Grid, A::Error> {
        Grid::new(Vec::deserialize(SeqAccessDeserializer::new(list))?).map_err(de::Error::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Grid, A::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Even {
            from: f64,
            to: f64,
            count: usize,
        }
        let Even { from, to, count } = Even::deserialize(MapAccessDeserializer::new(table))?;
        Grid::even(from, to, count).map_err(de::Error::custom)
    }
}
