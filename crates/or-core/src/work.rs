//! A clock that counts work instead of time, and so reads the same on every machine.
//!
//! Each solver counts its own steps, and names what one takes in a constant that ends in
//! `NANOSECONDS`. Those were measured on two cores, so steps that run side by side count about half.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const NANOSECONDS_A_UNIT: f64 = 1e9;

/// An amount of work, in the nanoseconds that it takes on the machine of reference. It is a whole
/// number, so that the order in which threads add to it cannot change the sum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) struct Work(u64);

impl Work {
    pub const UNLIMITED: Self = Self(u64::MAX);

    pub fn from_units(units: f64) -> Self {
        Self::from_nanoseconds(units * NANOSECONDS_A_UNIT)
    }

    pub fn from_nanoseconds(nanoseconds: f64) -> Self {
        Self(nanoseconds as u64)
    }

    pub fn units(self) -> f64 {
        self.0 as f64 / NANOSECONDS_A_UNIT
    }

    pub fn times(self, fraction: f64) -> Self {
        if self == Self::UNLIMITED { self } else { Self::from_nanoseconds(self.0 as f64 * fraction) }
    }
}

/// The work of one task. It counts towards that of the task which it branched from.
#[derive(Debug, Default)]
struct Counter {
    spent: AtomicU64,
    parent: Option<Arc<Counter>>,
}

/// A counter, and the reading at which to stop.
#[derive(Debug, Clone)]
pub(crate) struct Meter {
    counter: Arc<Counter>,
    limit: Work,
}

impl Meter {
    pub fn new(limit: Work) -> Self {
        Self { counter: Arc::default(), limit }
    }

    pub fn spent(&self) -> Work {
        Work(self.counter.spent.load(Ordering::Relaxed))
    }

    pub fn left(&self) -> Work {
        if self.limit == Work::UNLIMITED {
            self.limit
        } else {
            Work(self.limit.0.saturating_sub(self.spent().0))
        }
    }

    pub fn is_spent(&self) -> bool {
        self.spent() >= self.limit
    }

    /// The same counter, stopped after at most this much `more`.
    pub fn at_most(&self, more: Work) -> Self {
        Self {
            counter: self.counter.clone(),
            limit: self.limit.min(Work(self.spent().0.saturating_add(more.0))),
        }
    }

    pub fn unlimited(&self) -> Self {
        Self { counter: self.counter.clone(), limit: Work::UNLIMITED }
    }

    /// A counter of its own, with this `fraction` of what is left.
    pub fn branch(&self, fraction: f64) -> Self {
        let counter = Counter { spent: AtomicU64::new(0), parent: Some(self.counter.clone()) };
        Self { counter: Arc::new(counter), limit: self.left().times(fraction.clamp(0.0, 1.0)) }
    }

    pub fn spend(&self, work: Work) {
        for counter in std::iter::successors(Some(&self.counter), |counter| counter.parent.as_ref()) {
            counter.spent.fetch_add(work.0, Ordering::Relaxed);
        }
    }
}
