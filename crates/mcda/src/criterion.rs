//! A criterion: its direction, scale, weight and thresholds.
//!
//! With an indifference threshold `q` and a preference threshold `p` it is Roy's pseudo-criterion:
//! a lead of at most `q` is indifference, one above `p` is preference, and between them the
//! preference is weak.

use or_core::{Invalid, Sense};

use crate::Preference;

/// Values and parameters are no larger than this, so that sums of their squares stay finite.
pub(crate) const LARGEST: f64 = 1e100;

/// One of PROMETHEE's six ways to turn a lead `d` into a preference from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Function {
    /// 1 if `d > 0`.
    Usual,
    /// 1 if `d > q`.
    UShape,
    /// `d / p`, up to 1.
    VShape,
    /// One half if `d > q`, and 1 if `d > p`.
    Level,
    /// `(d - q) / (p - q)`, from 0 to 1.
    Linear,
    /// `1 - exp(-d² / 2σ²)`.
    Gaussian,
}

/// One column of a [`Problem`](crate::Problem), which checks it. Thresholds are in its own unit.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Criterion {
    /// Its name.
    pub name: String,
    /// Whether more or less is better.
    pub sense: Sense,
    /// Its importance, on any scale. Default 1.
    pub weight: f64,
    /// The largest lead that is indifference, `q`. Default 0.
    pub indifference: f64,
    /// The largest lead that is not yet strict preference, `p`. Default `q`.
    pub preference: Option<f64>,
    /// The deficit at which ELECTRE refuses an outranking, whatever the other criteria say.
    pub veto: Option<f64>,
    /// PROMETHEE's function. Default Gaussian if there is a `sigma`, and otherwise linear.
    pub function: Option<Function>,
    /// The `σ` of the Gaussian function.
    pub sigma: Option<f64>,
    /// Ordered labels, lowest first, whose values are 1, 2 and so on. Empty for a cardinal criterion.
    pub scale: Vec<String>,
    /// Points of the value function: a level, and its worth from 0 to 1.
    pub value_points: Vec<(f64, f64)>,
    /// The number of evenly spaced levels, ends included, at which UTA sets a value. Default 3.
    pub breakpoints: usize,
}

/// The parameter at fault, by the name of its row in a table, and what is wrong with it.
pub(crate) type Fault = (&'static str, String);

impl Criterion {
    /// A criterion on which more is better.
    pub fn maximise(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            sense: Sense::Maximise,
            weight: 1.0,
            indifference: 0.0,
            preference: None,
            veto: None,
            function: None,
            sigma: None,
            scale: Vec::new(),
            value_points: Vec::new(),
            breakpoints: 3,
        }
    }

    /// A criterion on which less is better.
    pub fn minimise(name: impl Into<String>) -> Self {
        Self { sense: Sense::Minimise, ..Self::maximise(name) }
    }

    /// Sets the weight.
    #[must_use]
    pub fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Sets the thresholds `q` and `p`.
    #[must_use]
    pub fn thresholds(self, indifference: f64, preference: f64) -> Self {
        Self { indifference, preference: Some(preference), ..self }
    }

    /// Sets the veto threshold.
    #[must_use]
    pub fn veto(self, veto: f64) -> Self {
        Self { veto: Some(veto), ..self }
    }

    /// Chooses PROMETHEE's function.
    #[must_use]
    pub fn function(self, function: Function) -> Self {
        Self { function: Some(function), ..self }
    }

    /// Sets the `σ` of the Gaussian function.
    #[must_use]
    pub fn sigma(self, sigma: f64) -> Self {
        Self { sigma: Some(sigma), ..self }
    }

    /// Makes the criterion ordinal, with these labels from the lowest.
    #[must_use]
    pub fn scale(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { scale: labels.into_iter().map(Into::into).collect(), ..self }
    }

    /// Says that `level` is worth `value`, from 0 to 1.
    #[must_use]
    pub fn value_at(mut self, level: f64, value: f64) -> Self {
        self.value_points.push((level, value));
        self
    }

    /// Sets the number of UTA's breakpoints.
    #[must_use]
    pub fn breakpoints(self, breakpoints: usize) -> Self {
        Self { breakpoints, ..self }
    }

    /// The label of `level`, on an ordinal criterion.
    pub fn label(&self, level: f64) -> Option<&str> {
        self.scale.get((level as usize).checked_sub(1)?).filter(|_| level.fract() == 0.0).map(String::as_str)
    }

    /// `level` with the sign under which more is better. It is its own inverse.
    pub(crate) fn gain(&self, level: f64) -> f64 {
        // Adding 0 turns -0 into 0, which would otherwise sort apart.
        -self.sense.sign() * level + 0.0
    }

    /// The value function's points as gains, in rising order.
    pub(crate) fn rising_points(&self) -> Vec<(f64, f64)> {
        let mut points: Vec<_> =
            self.value_points.iter().map(|&(level, value)| (self.gain(level), value)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }

    pub(crate) fn check_level(&self, level: f64) -> Result<(), String> {
        if level.is_nan() || level.abs() > LARGEST {
            Err(format!("expected a number no larger than 1e100, found {level:e}"))
        } else if !self.scale.is_empty() && self.label(level).is_none() {
            Err(format!("expected a step of the scale, from 1 to {}, found {level}", self.scale.len()))
        } else {
            Ok(())
        }
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        let at_least = |row: &'static str, value: Option<f64>, least: f64, what: &str| match value {
            Some(value) if value > LARGEST => Err((row, format!("expected at most 1e100, found {value:e}"))),
            Some(value) if value.is_nan() || value < least => {
                Err((row, format!("expected at least {what}{least}, found {value}")))
            }
            _ => Ok(()),
        };
        at_least("weight", Some(self.weight), 0.0, "")?;
        at_least("indifference", Some(self.indifference), 0.0, "")?;
        at_least("preference", self.preference, self.indifference, "the indifference threshold, ")?;
        match self.preference {
            Some(preference) => at_least("veto", self.veto, preference, "the preference threshold, ")?,
            None => at_least("veto", self.veto, self.indifference, "the indifference threshold, ")?,
        }
        at_least("sigma", self.sigma, 0.0, "")?;
        match (self.function, self.sigma, self.preference) {
            (Some(Function::Gaussian) | None, Some(0.0), _) => Err(("sigma", "expected more than 0".into())),
            (Some(Function::Gaussian), None, _) => Err(("function", "this function needs a sigma".into())),
            (Some(Function::VShape | Function::Level | Function::Linear), _, None) => {
                Err(("function", "this function needs a preference threshold".into()))
            }
            _ => Ok(()),
        }?;
        if !(2..=100).contains(&self.breakpoints) {
            return Err(("breakpoints", format!("expected from 2 to 100, found {}", self.breakpoints)));
        }
        crate::problem::distinct("label", self.scale.iter().map(String::as_str))
            .map_err(|invalid| ("scale", invalid.to_string()))?;
        self.check_value_points().map_err(|reason| ("value", reason))
    }

    fn check_value_points(&self) -> Result<(), String> {
        for &(level, value) in &self.value_points {
            self.check_level(level)?;
            Invalid::unless_within("a value", value, 0.0, 1.0).map_err(|invalid| invalid.to_string())?;
        }
        match self.rising_points().windows(2).find(|pair| pair[0].0 == pair[1].0 || pair[0].1 > pair[1].1) {
            Some(pair) if pair[0].0 == pair[1].0 => {
                Err(format!("the level {} has two values", self.gain(pair[0].0)))
            }
            Some(pair) => Err(format!(
                "{} is a better level than {}, but is worth less",
                self.gain(pair[1].0),
                self.gain(pair[0].0)
            )),
            None => Ok(()),
        }
    }
}

/// A threshold with the rounding error of a difference between two values. In binary, 0.4 - 0.1
/// exceeds 0.3; a user who typed those numbers means a lead exactly at the threshold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Threshold {
    pub value: f64,
    slack: f64,
}

impl Threshold {
    pub const ZERO: Self = Self { value: 0.0, slack: 0.0 };

    /// For differences between values of at most `magnitude`.
    fn new(value: f64, magnitude: f64) -> Self {
        Self { value, slack: (4.0 * f64::EPSILON * magnitude.max(value)).min(1e-4 * value) }
    }

    pub fn is_passed_by(self, difference: f64) -> bool {
        difference > self.value + self.slack
    }

    pub fn is_reached_by(self, difference: f64) -> bool {
        difference >= self.value - self.slack
    }

    /// 0 up to this threshold, 1 from `end`, and linear between them.
    pub fn ramp(self, end: Self, difference: f64) -> f64 {
        let rising = (difference - self.value) / (end.value - self.value);
        let beyond = if end.is_reached_by(difference) { 1.0 } else { rising };
        if self.is_passed_by(difference) { beyond } else { 0.0 }
    }
}

/// A criterion's three thresholds, ready for comparisons.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Thresholds {
    pub indifference: Threshold,
    pub preference: Threshold,
    pub veto: Option<Threshold>,
}

impl Thresholds {
    pub fn new(criterion: &Criterion, gains: &[f64]) -> Self {
        let magnitude = crate::additive::magnitude(gains);
        let threshold = |value: f64| Threshold::new(value, magnitude);
        Self {
            indifference: threshold(criterion.indifference),
            preference: threshold(criterion.preference.unwrap_or(criterion.indifference)),
            veto: criterion.veto.map(threshold),
        }
    }

    pub fn judge(&self, lead: f64) -> Preference {
        let size = match lead.abs() {
            gap if self.preference.is_passed_by(gap) => Preference::Better,
            gap if self.indifference.is_passed_by(gap) => Preference::WeaklyBetter,
            _ => Preference::Indifferent,
        };
        if lead < 0.0 { size.reversed() } else { size }
    }

    /// How far the criterion disagrees that an alternative with this deficit is as good: `1 - c_j`.
    pub fn dissent(&self, deficit: f64) -> f64 {
        self.indifference.ramp(self.preference, deficit)
    }

    /// How near the deficit is to a veto: `d_j`.
    pub fn discordance(&self, deficit: f64) -> f64 {
        self.veto.map_or(0.0, |veto| self.preference.ramp(veto, deficit))
    }
}
