//! A mean with Student's confidence interval.

use std::fmt;

use or_core::Invalid;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// The mean of independent values, with its confidence interval if there are two or more.
///
/// It prints as `mean ± half-width`, to the precision asked for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    mean: f64,
    /// The standard error and the half-width.
    spread: Option<(f64, f64)>,
    count: usize,
}

pub(crate) fn check_confidence(item: &str, confidence: f64) -> Result<f64, Invalid> {
    Invalid::unless_within(item, confidence, 0.5, 0.999_999)
}

/// The point of Student's t that leaves `1 - confidence` in the two tails together.
fn critical_value(freedom: f64, confidence: f64) -> f64 {
    let level = confidence.midpoint(1.0);
    if freedom < 1000.0 {
        return StudentsT::new(0.0, 1.0, freedom).map_or(f64::INFINITY, |law| law.inverse_cdf(level));
    }
    // Fisher's expansion: inverting the beta function is slow and inexact out here.
    let z = Normal::standard().inverse_cdf(level);
    let square = z * z;
    z * (1.0
        + (square + 1.0) / (4.0 * freedom)
        + ((5.0 * square + 16.0) * square + 3.0) / (96.0 * freedom * freedom))
}

impl Estimate {
    /// The estimate from `values`, of which there must be at least one, at a `confidence` such as 0.95.
    /// For a paired comparison, pass the differences.
    pub fn new(values: &[f64], confidence: f64) -> Result<Self, Invalid> {
        check_confidence("confidence", confidence)?;
        for &value in values {
            Invalid::unless_within("values", value, f64::NEG_INFINITY, f64::INFINITY)?;
        }
        Self::of(values, confidence).ok_or_else(|| Invalid::new("values", "expected at least one"))
    }

    pub(crate) fn of(values: &[f64], confidence: f64) -> Option<Self> {
        let (first, count) = (*values.first()?, values.len() as f64);
        // Measured from the first, equal values have exactly their own mean and no spread.
        let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count;
        let spread = (values.len() > 1).then(|| {
            let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
            let error = (squares / (count - 1.0) / count).sqrt();
            (error, error * critical_value(count - 1.0, confidence))
        });
        Some(Self { mean, spread, count: values.len() })
    }

    pub(crate) fn centred_on(self, mean: f64) -> Self {
        Self { mean, ..self }
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The number of values.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The standard deviation of the mean.
    pub fn standard_error(&self) -> Option<f64> {
        self.spread.map(|spread| spread.0)
    }

    /// Half the width of the interval.
    pub fn half_width(&self) -> Option<f64> {
        self.spread.map(|spread| spread.1)
    }

    /// The lower end of the interval.
    pub fn low(&self) -> Option<f64> {
        self.half_width().map(|half| self.mean - half)
    }

    /// The upper end of the interval.
    pub fn high(&self) -> Option<f64> {
        self.half_width().map(|half| self.mean + half)
    }

    /// Whether the data leave `value` possible. Without an interval they rule out nothing.
    pub fn allows(&self, value: f64) -> bool {
        self.half_width().is_none_or(|half| (value - self.mean).abs() <= half)
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.mean.fmt(f)?;
        self.half_width().map_or(Ok(()), |half| f.write_str(" ± ").and_then(|()| half.fmt(f)))
    }
}

/// As its mean and the ends of its interval.
impl serde::Serialize for Estimate {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Estimate", 3)?;
        fields.serialize_field("mean", &self.mean())?;
        fields.serialize_field("low", &self.low())?;
        fields.serialize_field("high", &self.high())?;
        fields.end()
    }
}
