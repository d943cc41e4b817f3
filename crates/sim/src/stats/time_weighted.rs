//! Averages over time of a level that changes at events.

/// A level that holds from one change to the next.
///
/// A value that is replaced within the same instant was never held, and is not a maximum.
#[derive(Debug, Clone, PartialEq)]
pub struct TimeWeighted {
    start: f64,
    changed: f64,
    value: f64,
    area: f64,
    square_area: f64,
    max: f64,
}

/// What a [`TimeWeighted`] level did over a period.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Level {
    /// The mean over time.
    pub mean: f64,
    /// The standard deviation over time.
    pub deviation: f64,
    /// The highest value held.
    pub max: f64,
    /// The value at the end.
    pub last: f64,
}

impl TimeWeighted {
    /// A level that is `value` at the time `start`.
    pub fn new(start: f64, value: f64) -> Self {
        Self { start, changed: start, value, area: 0.0, square_area: 0.0, max: f64::NEG_INFINITY }
    }

    /// The present value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Changes the level. A time before the last change counts as the time of that change.
    #[inline]
    pub fn set(&mut self, now: f64, value: f64) {
        if now > self.changed {
            let slab = self.value * (now - self.changed);
            self.area += slab;
            self.square_area += slab * self.value;
            self.max = if self.value > self.max { self.value } else { self.max };
            self.changed = now;
        }
        self.value = value;
    }

    /// Raises the level by `change`.
    #[inline]
    pub fn add(&mut self, now: f64, change: f64) {
        self.set(now, self.value + change);
    }

    /// Forgets all before `now`, as at the end of a warm-up.
    pub fn restart(&mut self, now: f64) {
        *self = Self::new(now, self.value);
    }

    /// The statistics from the start until `now`.
    pub fn summary(&self, now: f64) -> Level {
        let mut closed = self.clone();
        closed.set(now, self.value);
        let (length, last) = (closed.changed - self.start, self.value);
        if length == 0.0 {
            return Level { mean: last, deviation: 0.0, max: last, last };
        }
        let mean = closed.area / length;
        let deviation = (closed.square_area / length - mean * mean).max(0.0).sqrt();
        Level { mean, deviation, max: closed.max.max(last), last }
    }

    pub(crate) fn area(&self, now: f64) -> f64 {
        self.area + self.value * (now - self.changed)
    }
}

/// A count with only its integral over time.
#[derive(Debug, Clone, Default)]
pub(crate) struct Headcount {
    count: u32,
    changed: f64,
    area: f64,
}

impl Headcount {
    pub fn count(&self) -> u32 {
        self.count
    }

    #[inline]
    pub fn add(&mut self, now: f64, change: i32) {
        (self.area, self.changed) = (self.area(now), now);
        self.count = self.count.strict_add_signed(change);
    }

    pub fn area(&self, now: f64) -> f64 {
        self.area + f64::from(self.count) * (now - self.changed)
    }

    pub fn restart(&mut self, now: f64) {
        (self.area, self.changed) = (0.0, now);
    }
}
