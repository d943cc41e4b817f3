//! How well each model would have forecast the latest weeks.

use std::iter::Sum;

use or_core::Invalid;
use rayon::prelude::*;

use crate::averages::ratio;
use crate::demand::{Grid, Panel, Validation, training_weeks};
use crate::{Family, ForecastOptions, Model, Sale, warnings};

/// Every model's forecasts of a family's held-out weeks.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Backtest {
    /// The model asked for, or else the one chosen without sight of the held-out weeks. A choice
    /// is scored by its median, if it has one.
    pub model: Model,
    /// That model's accuracy on the held-out weeks.
    pub accuracy: Accuracy,
    /// The accuracy of its expected demand, which orders use.
    pub expected: Accuracy,
    /// That model's forecasts, one brand after another.
    pub points: Vec<Point>,
    /// One for each of [`Model::ALL`].
    pub trials: Vec<Trial>,
    /// What limits the forecasts.
    pub warnings: Vec<String>,
}

/// One model's result.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The model.
    pub model: Model,
    /// Its accuracy on the held-out weeks.
    pub accuracy: Accuracy,
}

/// One brand in one held-out week.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Point {
    /// The week's number.
    pub week: i64,
    /// The place in [`Family::brands`].
    pub brand: usize,
    /// The units sold.
    pub units: f64,
    /// The units forecast.
    pub forecast: f64,
    /// The expected demand, which is more than a forecast of the median if sales are skewed.
    pub expected: f64,
    /// The standard deviation about `expected`, as safety stock would have assumed it.
    pub deviation: f64,
    /// Whether the brand ran out. Its demand is then unknown, so the week is not scored.
    pub stockout: bool,
}

/// Sums of errors by brand and week. Those of several families can be added with `sum`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Accuracy {
    units: f64,
    forecast: f64,
    error: f64,
}

impl Accuracy {
    /// The absolute errors over the units sold; `None` if nothing was sold.
    pub fn wape(&self) -> Option<f64> {
        ratio(self.error, self.units)
    }

    /// The share by which the forecasts exceed the units sold; `None` if nothing was sold.
    pub fn bias(&self) -> Option<f64> {
        ratio(self.forecast - self.units, self.units)
    }
}

impl From<&Point> for Accuracy {
    fn from(&Point { units, forecast, stockout, .. }: &Point) -> Self {
        if stockout { Self::default() } else { Self { units, forecast, error: (forecast - units).abs() } }
    }
}

impl Sum for Accuracy {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            units: a.units + b.units,
            forecast: a.forecast + b.forecast,
            error: a.error + b.error,
        })
    }
}

/// Holds out the family's last `weeks`, fits each model once on those before, and forecasts one
/// week ahead at a time: a week's own prices and all earlier sales are known.
pub fn backtest(family: &Family, weeks: usize, options: &ForecastOptions) -> Result<Backtest, Invalid> {
    options.check()?;
    Invalid::unless_positive("weeks to hold out", weeks as f64)?;
    let training = training_weeks(family, weeks)?;
    let panel = Panel::new(family, training, options);
    let validation = Validation::choose(&panel, training, options.model.map(Model::for_ordering));
    let (model, spread) =
        (options.model.unwrap_or(validation.model.for_scoring()), validation.spread(&panel));
    let forecasts: Vec<Grid> = Model::ALL.par_iter().map(|model| model.forecast(&panel, training)).collect();
    let point = |model: Model, brand: usize, week: usize| {
        let Sale { units, stockout, .. } = family.brands[brand].sales[week]?;
        let [forecast, expected] =
            [model, validation.model].map(|model| forecasts[model as usize][brand][week]);
        let (week, deviation) = (family.weeks()[week], spread.variance(brand, expected).sqrt());
        Some(Point { week, brand, units, forecast, expected, deviation, stockout })
    };
    let points_of = |model: Model| {
        let cells =
            (0..family.brands.len()).flat_map(|brand| (training..panel.past).map(move |week| (brand, week)));
        cells.filter_map(move |(brand, week)| point(model, brand, week))
    };
    let trial = |&model: &Model| Trial {
        model,
        accuracy: points_of(model).map(|point| Accuracy::from(&point)).sum(),
    };
    let trials: Vec<Trial> = Model::ALL.iter().map(trial).collect();
    let [accuracy, expected] = [model, validation.model].map(|model| trials[model as usize].accuracy);
    let mut warnings = warnings::about_history(family);
    if accuracy.wape().is_none() {
        warnings
            .push("nothing was sold in the held-out weeks, stock-outs aside, so there is no WAPE".to_owned());
    }
    Ok(Backtest { model, accuracy, expected, points: points_of(model).collect(), trials, warnings })
}

/// As its WAPE and bias.
impl serde::Serialize for Accuracy {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Accuracy", 2)?;
        fields.serialize_field("wape", &self.wape())?;
        fields.serialize_field("bias", &self.bias())?;
        fields.end()
    }
}
