//! A table with everything that a request adds to it, and the names in its results.

use mcda::{Problem, Ranking};
use or_core::input::nearest;
use report::fixed;

use crate::answer::by_name;
use crate::error::{Error, Result};
use crate::summary::PREVIEW_ROWS;
use crate::{ByName, Summary};

#[derive(Debug)]
pub struct Study {
    pub problem: Problem,
    pub options: mcda::Options,
    /// The alternatives to explain.
    pub pair: Option<[usize; 2]>,
}

impl Study {
    pub fn opening(&self, title: &str) -> Summary {
        let mut summary = Summary::new(title);
        summary.fact("Alternatives", fixed(self.problem.alternatives().len() as f64, 0));
        summary.fact("Criteria", self.problem.criteria().len());
        summary
    }

    pub fn note_hidden_rows(&self, summary: &mut Summary) {
        if self.problem.alternatives().len() > PREVIEW_ROWS {
            summary.remark(format!(
                "The summary shows the first {PREVIEW_ROWS}; --out DIR writes them all to ranking.csv."
            ));
        }
    }
}

pub fn find(problem: &Problem, name: &str) -> Result<usize> {
    problem.find(name).ok_or_else(|| {
        let near = nearest(name, problem.alternatives().iter().map(String::as_str));
        let hint = near.map(|near| format!("; is {near:?} meant?")).unwrap_or_default();
        Error::request(format!("no alternative is named {name:?}{hint}"))
    })
}

pub fn named(names: &[String], alternatives: &[usize]) -> Vec<String> {
    alternatives.iter().map(|&at| names[at].clone()).collect()
}

/// Groups of names, best first. There are none without a ranking.
pub fn groups(names: &[String], ranking: Option<&Ranking>) -> Vec<Vec<String>> {
    ranking.iter().flat_map(|ranking| ranking.groups()).map(|group| named(names, group)).collect()
}

pub fn by_criterion<T>(problem: &Problem, values: impl IntoIterator<Item = T>) -> ByName<T> {
    by_name(problem.criteria().iter().map(|criterion| &criterion.name), values)
}

/// The first few of these alternatives, for a sentence.
pub fn listed(names: &[String], alternatives: &[usize]) -> String {
    const MOST: usize = 8;
    let shown: Vec<&str> = alternatives.iter().take(MOST).map(|&at| names[at].as_str()).collect();
    match alternatives.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
