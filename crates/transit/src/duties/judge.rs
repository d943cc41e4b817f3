//! The record of the rules that a duty breaks.

use std::fmt;

use serde::Serialize;

use crate::{Seconds, Time};

/// A broken rule.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Breach {
    /// The name of the rule, such as `spread`.
    pub rule: &'static str,
    /// How it is broken, such as `is 12:30:00, over the limit of 12:00:00`.
    pub detail: String,
    /// Whether the duty has too little of something, which more work might mend.
    #[serde(skip)]
    pub(super) is_lack: bool,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.rule, self.detail)
    }
}

/// Hears each rule that an [`Agreement`](super::Agreement) tests. The search asks it only whether
/// all held; the checker has it explain those that did not.
#[derive(Debug)]
pub struct Judge {
    is_satisfied: bool,
    breaches: Option<Vec<Breach>>,
}

impl Judge {
    /// The result of `steps`, if they break no rule.
    #[inline(always)]
    pub(crate) fn allows<T>(steps: impl FnOnce(&mut Judge) -> T) -> Option<T> {
        let mut judge = Self { is_satisfied: true, breaches: None };
        let result = steps(&mut judge);
        judge.is_satisfied.then_some(result)
    }

    /// The result of `steps`, and the last breach of each rule that they break.
    pub(crate) fn explains<T>(steps: impl FnOnce(&mut Judge) -> T) -> (T, Vec<Breach>) {
        let mut judge = Self { is_satisfied: true, breaches: Some(Vec::new()) };
        (steps(&mut judge), judge.breaches.unwrap_or_default())
    }

    /// Tests any rule. `detail` continues a sentence that starts with the name of the rule.
    #[inline(always)]
    pub fn require(&mut self, rule: &'static str, holds: bool, detail: impl FnOnce() -> String) {
        self.is_satisfied &= holds;
        if let Some(breaches) = self.breaches.as_mut().filter(|_| !holds) {
            breaches.retain(|breach| breach.rule != rule);
            breaches.push(Breach { rule, detail: detail(), is_lack: false });
        }
    }

    /// Tests that a length of time is within its limit.
    #[inline(always)]
    pub fn at_most(&mut self, rule: &'static str, time: Seconds, limit: Seconds) {
        self.require(rule, time <= limit, || {
            format!("is {}, over the limit of {}", Time::from_seconds(time), Time::from_seconds(limit))
        });
    }

    /// Tests that a length of time is enough.
    #[inline(always)]
    pub fn at_least(&mut self, rule: &'static str, time: Seconds, least: Seconds) {
        self.require(rule, time >= least, || {
            format!("is {}, under the minimum of {}", Time::from_seconds(time), Time::from_seconds(least))
        });
        if let Some(breach) = self.breaches.as_mut().filter(|_| time < least).and_then(|all| all.last_mut()) {
            breach.is_lack = true;
        }
    }

    /// Tests that a count is within its limit.
    #[inline(always)]
    pub fn count(&mut self, rule: &'static str, count: u32, limit: u32) {
        self.require(rule, count <= limit, || format!("is {count}, over the limit of {limit}"));
    }
}
