//! Moments and quantiles of a stream of values.
//!
//! The histogram is indexed by a value's exponent and first 7 binary digits. Every bin is thus
//! narrower than 1/128 of its values, and finding it takes one shift.

const SHIFT: u32 = 52 - 7;

/// The counts of a run of neighbouring bins, which grows to reach the values seen.
#[derive(Debug, Clone, Default, PartialEq)]
struct Bins {
    first: usize,
    counts: Vec<u64>,
}

fn bin_of(value: f64) -> usize {
    (value.to_bits() >> SHIFT) as usize
}

impl Bins {
    fn add(&mut self, bin: usize, count: u64) {
        const MARGIN: usize = 256;
        if self.counts.is_empty() {
            self.first = bin;
        }
        if bin < self.first {
            let first = bin.saturating_sub(MARGIN).max(1);
            self.counts.splice(0..0, std::iter::repeat_n(0, self.first - first));
            self.first = first;
        }
        if bin >= self.first + self.counts.len() {
            self.counts.resize((bin + MARGIN).min(bin_of(f64::INFINITY)) - self.first, 0);
        }
        self.counts[bin - self.first] += count;
    }

    fn occupied(&self) -> impl DoubleEndedIterator<Item = (usize, u64)> {
        self.counts.iter().enumerate().filter(|bin| *bin.1 > 0).map(|(at, &count)| (self.first + at, count))
    }

    fn middles(&self) -> impl DoubleEndedIterator<Item = (f64, u64)> {
        self.occupied().map(|(bin, count)| (f64::from_bits((bin as u64) << SHIFT | 1 << (SHIFT - 1)), count))
    }
}

/// The count, mean, deviation, extremes and quantiles of many values. Quantiles are within 0.4% of
/// the true ones; the rest are exact. Each is `None` until there are enough values.
///
/// ```
/// let mut waits = sim::stats::Tally::default();
/// (1..=1000).for_each(|wait| waits.add(f64::from(wait)));
/// assert_eq!(waits.mean(), Some(500.5));
/// assert!(waits.quantile(0.9).is_some_and(|wait| (wait - 900.0).abs() < 3.6));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Tally {
    count: u64,
    mean: f64,
    /// The sum of squared distances from the mean, by Welford's recurrence.
    squares: f64,
    min: f64,
    max: f64,
    positive: Bins,
    negative: Bins,
    zeros: u64,
}

impl Default for Tally {
    fn default() -> Self {
        let (min, max) = (f64::INFINITY, f64::NEG_INFINITY);
        let (positive, negative) = Default::default();
        Self { count: 0, mean: 0.0, squares: 0.0, min, max, positive, negative, zeros: 0 }
    }
}

impl Tally {
    /// Counts one value. One that is not finite is left out.
    #[inline]
    pub fn add(&mut self, value: f64) {
        match self.positive.counts.get_mut(bin_of(value).wrapping_sub(self.positive.first)) {
            Some(count) => *count += 1,
            None if value.is_finite() => self.add_outside(value),
            None => return,
        }
        self.count += 1;
        let distance = value - self.mean;
        self.mean += distance / self.count as f64;
        self.squares += distance * (value - self.mean);
        self.min = if value < self.min { value } else { self.min };
        self.max = if value > self.max { value } else { self.max };
    }

    #[cold]
    fn add_outside(&mut self, value: f64) {
        match bin_of(value.abs()) {
            0 => self.zeros += 1,
            bin if value > 0.0 => self.positive.add(bin, 1),
            bin => self.negative.add(bin, 1),
        }
    }

    /// Counts the values of `other` too.
    pub fn merge(&mut self, other: &Self) {
        if other.count == 0 {
            return;
        }
        let (share, distance) =
            (other.count as f64 / (self.count + other.count) as f64, other.mean - self.mean);
        self.squares += other.squares + distance * distance * self.count as f64 * share;
        self.mean += distance * share;
        self.count += other.count;
        (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
        self.zeros += other.zeros;
        other.positive.occupied().for_each(|(bin, count)| self.positive.add(bin, count));
        other.negative.occupied().for_each(|(bin, count)| self.negative.add(bin, count));
    }

    /// The number of values.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Their mean.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// Their sample standard deviation.
    pub fn deviation(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count - 1) as f64).sqrt())
    }

    /// The least.
    pub fn min(&self) -> Option<f64> {
        (self.count > 0).then_some(self.min)
    }

    /// The greatest.
    pub fn max(&self) -> Option<f64> {
        (self.count > 0).then_some(self.max)
    }

    /// The least value that the fraction `share` of them, from 0 to 1, do not exceed.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        if self.count == 0 || !(0.0..=1.0).contains(&share) {
            return None;
        }
        let rank = ((share * self.count as f64).ceil() as u64).clamp(1, self.count);
        let negative = self.negative.middles().rev().map(|(value, count)| (-value, count));
        let mut seen = 0;
        let (value, _) =
            negative.chain([(0.0, self.zeros)]).chain(self.positive.middles()).find(|(_, count)| {
                seen += count;
                seen >= rank
            })?;
        Some(value.clamp(self.min, self.max))
    }
}

/// As its figures, without the histogram.
impl serde::Serialize for Tally {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Tally", 5)?;
        fields.serialize_field("count", &self.count())?;
        fields.serialize_field("mean", &self.mean())?;
        fields.serialize_field("deviation", &self.deviation())?;
        fields.serialize_field("min", &self.min())?;
        fields.serialize_field("max", &self.max())?;
        fields.end()
    }
}
