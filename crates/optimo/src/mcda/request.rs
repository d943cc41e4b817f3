//! What to decide, and by which method.

use mcda::{Method, Options};

use crate::{Input, Reading};

/// What to decide.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A table of alternatives by criteria; for AHP also pairwise comparisons; for STEM a program.
    pub input: Input,
    /// Its encoding, sheet and headings.
    pub reading: Reading,
    /// The method.
    pub method: Task,
    /// The settings that are not in the table.
    pub options: Options,
    /// Say why the first of these alternatives stands as it does to the second.
    pub explain: Option<[String; 2]>,
    /// Take the weights from this matrix of pairwise comparisons of the criteria.
    pub comparisons: Option<Input>,
    /// For STEM, the steps: an objective, and how much worse it may get.
    pub relax: Vec<(String, f64)>,
}

/// What to run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Task {
    /// Every method that applies.
    #[default]
    All,
    /// One method.
    One(Method),
    /// STEM, on a linear program with several objectives.
    Stem,
}

impl Request {
    /// Every method that applies.
    pub fn new(input: impl Into<Input>) -> Self {
        let (reading, method, options, explain, comparisons, relax) = Default::default();
        Self { input: input.into(), reading, method, options, explain, comparisons, relax }
    }

    /// Whether it asks for something that only a table of alternatives can give.
    pub(super) fn needs_table(&self) -> bool {
        self.explain.is_some() || self.comparisons.is_some()
    }
}
