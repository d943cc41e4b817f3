//! The two ways in which something can be wrong: a problem's data, or an answer's evidence.

/// Data that does not make a well-formed problem. The message names the item.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{item}: {reason}")]
pub struct Invalid {
    item: String,
    reason: String,
}

impl Invalid {
    /// Says that `item` cannot be used, and why.
    pub fn new(item: impl Into<String>, reason: impl Into<String>) -> Self {
        Self { item: item.into(), reason: reason.into() }
    }

    /// The row, column, field or name at fault.
    pub fn item(&self) -> &str {
        &self.item
    }

    /// What is wrong with it.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Says that a file's `version` is above the `newest` that this release knows.
    pub fn newer_format(version: impl std::fmt::Display, newest: u32) -> Self {
        let reason = format!(
            "this release reads format {newest}, not {version}; the file needs a newer release of Optimo"
        );
        Self::new("version", reason)
    }

    /// Passes a finite number above zero.
    pub fn unless_positive(item: &str, value: f64) -> Result<f64, Self> {
        if value.is_finite() && value > 0.0 {
            Ok(value)
        } else {
            Err(Self::new(item, format!("expected a number above 0, found {value}")))
        }
    }

    /// Passes a finite number in `low..=high`. Either end may be infinite.
    pub fn unless_within(item: &str, value: f64, low: f64, high: f64) -> Result<f64, Self> {
        if value.is_finite() && (low..=high).contains(&value) {
            return Ok(value);
        }
        let expected = match (low.is_finite(), high.is_finite()) {
            (true, true) => format!("a number from {low} to {high}"),
            (true, false) => format!("a finite number of at least {low}"),
            (false, true) => format!("a finite number of at most {high}"),
            (false, false) => "a finite number".to_owned(),
        };
        Err(Self::new(item, format!("expected {expected}, found {value}")))
    }
}

/// A checker's finding that an answer, or its proof, does not hold on the original data.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Violation(String);

impl Violation {
    /// Says what does not hold.
    pub fn new(finding: impl Into<String>) -> Self {
        Self(finding.into())
    }

    /// Passes when `holds`, and otherwise reports the finding.
    pub fn unless(holds: bool, finding: impl FnOnce() -> String) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self(finding())) }
    }
}
