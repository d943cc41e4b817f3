//! Random lengths of time.

use std::sync::Arc;

use or_core::Invalid;
use rand::{Rng, RngExt};
use rand_distr::{Exp1, Gamma, LogNormal, StandardNormal, Triangular, Weibull};
use serde::{Serialize, Serializer};
use statrs::function::{erf::erfc, gamma::gamma};

/// No time or parameter is larger, so the clock stays finite.
pub(crate) const MAX_TIME: f64 = 1e15;

#[derive(Debug, Clone, PartialEq)]
enum Law {
    Fixed,
    Exponential,
    Uniform {
        min: f64,
        width: f64,
    },
    /// Where a sampler does not show its parameters, they stand beside it.
    Triangular(Triangular<f64>, [f64; 3]),
    Normal {
        centre: f64,
        deviation: f64,
    },
    LogNormal(LogNormal<f64>, f64),
    Gamma(Gamma<f64>, f64),
    Weibull(Weibull<f64>, [f64; 2]),
    Empirical(Arc<[f64]>),
    Discrete(Choice<f64>),
}

/// The distribution of a time. Every draw is finite and at least 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Distribution {
    law: Law,
    mean: f64,
}

/// Passes a time from 0 to [`MAX_TIME`].
pub(crate) fn check_time(item: &str, value: f64) -> Result<f64, Invalid> {
    if (0.0..=MAX_TIME).contains(&value) {
        Ok(value.abs())
    } else {
        Err(Invalid::new(item, format!("expected a number from 0 to 1e15, found {value:?}")))
    }
}

/// Passes a time that is not 0.
pub(crate) fn check_length(item: &str, value: f64) -> Result<f64, Invalid> {
    if (1.0 / MAX_TIME..=MAX_TIME).contains(&value) {
        Ok(value)
    } else {
        Err(Invalid::new(item, format!("expected a number from 1e-15 to 1e15, found {value:?}")))
    }
}

fn check_range(min: f64, max: f64) -> Result<(), Invalid> {
    check_time("min", min)?;
    Invalid::unless_within("max", check_time("max", max)?, min, f64::INFINITY).map(drop)
}

fn refused(error: impl ToString) -> Invalid {
    Invalid::new("parameters", error.to_string())
}

impl Distribution {
    /// No time at all.
    pub const ZERO: Self = Self { law: Law::Fixed, mean: 0.0 };

    /// Always `time`.
    pub fn fixed(time: f64) -> Result<Self, Invalid> {
        Ok(Self { law: Law::Fixed, mean: check_time("time", time)? })
    }

    /// Exponential with this mean, which is 1 over the rate.
    pub fn exponential(mean: f64) -> Result<Self, Invalid> {
        Ok(Self { law: Law::Exponential, mean: check_length("mean", mean)? })
    }

    /// Uniform from `min` to `max`.
    pub fn uniform(min: f64, max: f64) -> Result<Self, Invalid> {
        check_range(min, max)?;
        Ok(Self { law: Law::Uniform { min, width: max - min }, mean: min.midpoint(max) })
    }

    /// Triangular from `min` to `max`, most likely at `mode`.
    pub fn triangular(min: f64, mode: f64, max: f64) -> Result<Self, Invalid> {
        check_range(min, max)?;
        Invalid::unless_within("mode", mode, min, max)?;
        let law = Law::Triangular(Triangular::new(min, max, mode).map_err(refused)?, [min, mode, max]);
        Ok(Self { law, mean: (min + mode + max) / 3.0 })
    }

    /// Normal, with negative draws made again. That raises [`mean`](Self::mean) above `mean`.
    pub fn normal(mean: f64, deviation: f64) -> Result<Self, Invalid> {
        let z = check_time("mean", mean)? / check_length("sd", deviation)?;
        let density = libm::exp(-z * z / 2.0) / std::f64::consts::TAU.sqrt();
        let kept = erfc(-z / std::f64::consts::SQRT_2) / 2.0;
        Ok(Self { law: Law::Normal { centre: mean, deviation }, mean: mean + deviation * density / kept })
    }

    /// Log-normal, by the mean and standard deviation of the time itself and not of its logarithm.
    pub fn lognormal(mean: f64, deviation: f64) -> Result<Self, Invalid> {
        let variance = libm::log1p(squared_variation(mean, deviation)?);
        let law = LogNormal::new(libm::log(mean) - variance / 2.0, variance.sqrt()).map_err(refused)?;
        Ok(Self { law: Law::LogNormal(law, deviation), mean })
    }

    /// Gamma with this mean and standard deviation.
    pub fn gamma(mean: f64, deviation: f64) -> Result<Self, Invalid> {
        let variation = squared_variation(mean, deviation)?;
        Ok(Self {
            law: Law::Gamma(Gamma::new(1.0 / variation, mean * variation).map_err(refused)?, deviation),
            mean,
        })
    }

    /// The sum of `phases` equal exponentials, with `mean` in all.
    pub fn erlang(mean: f64, phases: u32) -> Result<Self, Invalid> {
        let shape = Invalid::unless_positive("phases", f64::from(phases))?;
        let law = Gamma::new(shape, check_length("mean", mean)? / shape).map_err(refused)?;
        Ok(Self { law: Law::Gamma(law, mean / f64::from(phases).sqrt()), mean })
    }

    /// Weibull: longer than `t` with probability `exp(-(t / scale)^shape)`.
    pub fn weibull(scale: f64, shape: f64) -> Result<Self, Invalid> {
        Invalid::unless_within("shape", shape, 0.1, 1000.0)?;
        let law = Weibull::new(check_length("scale", scale)?, shape).map_err(refused)?;
        Ok(Self { law: Law::Weibull(law, [scale, shape]), mean: scale * gamma(1.0 + 1.0 / shape) })
    }

    /// One of the observed times, each as likely as the others.
    pub fn empirical(values: impl IntoIterator<Item = f64>) -> Result<Self, Invalid> {
        let mut values =
            values.into_iter().map(|value| check_time("values", value)).collect::<Result<Vec<_>, _>>()?;
        if values.is_empty() {
            return Err(Invalid::new("values", "expected at least one time"));
        }
        // In order, a high draw is a long time in every scenario, which narrows paired intervals.
        values.sort_by(f64::total_cmp);
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Ok(Self { law: Law::Empirical(values.into()), mean })
    }

    /// One of some times, each given with its probability.
    pub fn discrete(outcomes: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Invalid> {
        let outcomes: Vec<(f64, f64)> = outcomes.into_iter().collect();
        outcomes.iter().try_for_each(|&(value, _)| check_time("values", value).map(drop))?;
        let choice = Choice::new("probabilities", &outcomes)?;
        let mean = choice.outcomes().map(|(value, probability)| value * probability).sum();
        Ok(Self { law: Law::Discrete(choice), mean })
    }

    /// The mean of the draws.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Draws a time.
    #[inline]
    pub fn sample(&self, random: &mut impl Rng) -> f64 {
        match self.law {
            Law::Exponential => self.mean * random.sample::<f64, _>(Exp1),
            _ => self.sample_other(random),
        }
    }

    /// Kept apart so that the engine's loop inlines only the commonest law.
    #[inline(never)]
    fn sample_other(&self, random: &mut impl Rng) -> f64 {
        match &self.law {
            Law::Fixed | Law::Exponential => self.mean,
            Law::Uniform { min, width } => min + width * random.random::<f64>(),
            Law::Triangular(law, _) => random.sample(law).max(0.0),
            Law::Normal { centre, deviation } => loop {
                let time = centre + deviation * random.sample::<f64, _>(StandardNormal);
                if time >= 0.0 {
                    break time;
                }
            },
            Law::LogNormal(law, _) => random.sample(law),
            Law::Gamma(law, _) => random.sample(law),
            Law::Weibull(law, _) => random.sample(law),
            Law::Empirical(values) => values[random.random_range(0..values.len())],
            Law::Discrete(choice) => choice.sample(random),
        }
    }
}

fn squared_variation(mean: f64, deviation: f64) -> Result<f64, Invalid> {
    let variation = check_length("sd", deviation)? / check_length("mean", mean)?;
    if variation > 100.0 {
        return Err(Invalid::new("sd", format!("expected at most 100 times the mean, found {deviation}")));
    }
    Ok(variation * variation)
}

/// A distribution as a model file writes it.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Written<'a> {
    Exponential { mean: f64 },
    Uniform { min: f64, max: f64 },
    Triangular { min: f64, mode: f64, max: f64 },
    Normal { mean: f64, sd: f64 },
    Lognormal { mean: f64, sd: f64 },
    Gamma { mean: f64, sd: f64 },
    Weibull { scale: f64, shape: f64 },
    Empirical { values: &'a [f64] },
    Discrete { values: Vec<f64>, probabilities: Vec<f64> },
}

/// As a model file writes it.
impl Serialize for Distribution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mean = self.mean;
        let written = match self.law {
            Law::Fixed => return mean.serialize(serializer),
            Law::Exponential => Written::Exponential { mean },
            Law::Uniform { min, width } => Written::Uniform { min, max: min + width },
            Law::Triangular(_, [min, mode, max]) => Written::Triangular { min, mode, max },
            Law::Normal { centre, deviation } => Written::Normal { mean: centre, sd: deviation },
            Law::LogNormal(_, sd) => Written::Lognormal { mean, sd },
            Law::Gamma(_, sd) => Written::Gamma { mean, sd },
            Law::Weibull(_, [scale, shape]) => Written::Weibull { scale, shape },
            Law::Empirical(ref values) => Written::Empirical { values },
            Law::Discrete(ref choice) => {
                let (values, probabilities) = choice.outcomes().unzip();
                Written::Discrete { values, probabilities }
            }
        };
        written.serialize(serializer)
    }
}

/// As each outcome with its probability.
impl<T: Copy + Serialize> Serialize for Choice<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.outcomes())
    }
}

/// One of some outcomes, by probability.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Choice<T> {
    /// The outcomes that can happen, each with the probability of it or an earlier one.
    cumulative: Arc<[(T, f64)]>,
}

impl<T: Copy> Choice<T> {
    pub fn new(item: &str, outcomes: &[(T, f64)]) -> Result<Self, Invalid> {
        const TOLERANCE: f64 = 1e-6;
        let mut total = 0.0;
        for &(_, probability) in outcomes {
            total += Invalid::unless_within(item, probability, 0.0, 1.0)?;
        }
        if (total - 1.0).abs() > TOLERANCE {
            let shown = (total * 1e9).round() / 1e9;
            return Err(Invalid::new(item, format!("the probabilities sum to {shown}, and must sum to 1")));
        }
        let possible = outcomes.iter().filter(|outcome| outcome.1 > 0.0);
        let cumulative = possible.scan(0.0, |sum, &(outcome, probability)| {
            *sum += probability;
            Some((outcome, *sum / total))
        });
        Ok(Self { cumulative: cumulative.collect() })
    }

    /// The choice of a sink, which is never drawn.
    pub fn nowhere() -> Self {
        Self { cumulative: Arc::new([]) }
    }

    pub fn outcomes(&self) -> impl Iterator<Item = (T, f64)> {
        self.cumulative
            .iter()
            .scan(0.0, |before, &(outcome, sum)| Some((outcome, sum - std::mem::replace(before, sum))))
    }

    #[inline]
    pub fn sample(&self, random: &mut impl Rng) -> T {
        if let [(only, _)] = *self.cumulative {
            return only;
        }
        // The last sum is exactly 1, and the draw is below 1.
        let draw: f64 = random.random();
        self.cumulative[self.cumulative.partition_point(|&(_, sum)| sum <= draw)].0
    }
}
