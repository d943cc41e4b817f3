//! The four distributions of the paper, one for each shape of failure rate.

use std::f64::consts::{PI, SQRT_2};

use or_core::Invalid;
use statrs::function::erf::erfc_inv;
use statrs::function::gamma::checked_gamma_lr;

use super::Lifetime;

/// A constant failure rate: `R(t) = exp(-t / mean)`.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Exponential {
    pub(crate) mean: f64,
}

impl Exponential {
    /// From the mean life.
    pub fn new(mean: f64) -> Result<Self, Invalid> {
        Ok(Self { mean: Invalid::unless_positive("mean", mean)? })
    }
}

impl Lifetime for Exponential {
    fn survival(&self, time: f64) -> f64 {
        (-time / self.mean).exp()
    }

    fn density(&self, time: f64) -> f64 {
        self.survival(time) / self.mean
    }

    fn hazard(&self, _: f64) -> f64 {
        1.0 / self.mean
    }

    fn quantile(&self, probability: f64) -> f64 {
        -self.mean * (-probability).ln_1p()
    }

    fn restricted_mean(&self, time: f64) -> f64 {
        -self.mean * (-time / self.mean).exp_m1()
    }

    fn mean(&self) -> f64 {
        self.mean
    }
}

/// A failure rate that falls (shape below 1) or rises: `R(t) = exp(-(t / scale)^shape)`.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Weibull {
    pub(crate) scale: f64,
    pub(crate) shape: f64,
}

impl Weibull {
    /// From the scale `A` and shape `B`.
    pub fn new(scale: f64, shape: f64) -> Result<Self, Invalid> {
        Ok(Self {
            scale: Invalid::unless_positive("scale", scale)?,
            shape: Invalid::unless_positive("shape", shape)?,
        })
    }

    fn cumulative_hazard(&self, time: f64) -> f64 {
        (time / self.scale).powf(self.shape)
    }
}

impl Lifetime for Weibull {
    fn survival(&self, time: f64) -> f64 {
        (-self.cumulative_hazard(time)).exp()
    }

    fn density(&self, time: f64) -> f64 {
        match self.survival(time) {
            0.0 => 0.0,
            survival => survival * self.hazard(time),
        }
    }

    fn hazard(&self, time: f64) -> f64 {
        self.shape / self.scale * (time / self.scale).powf(self.shape - 1.0)
    }

    fn quantile(&self, probability: f64) -> f64 {
        self.scale * (-(-probability).ln_1p()).powf(1.0 / self.shape)
    }

    fn restricted_mean(&self, time: f64) -> f64 {
        match self.cumulative_hazard(time) {
            hazard if hazard < 1e-8 => time * (1.0 - hazard / (self.shape + 1.0)),
            hazard => self.mean() * checked_gamma_lr(1.0 / self.shape, hazard).unwrap_or(1.0),
        }
    }

    fn mean(&self) -> f64 {
        self.scale * libm::tgamma(1.0 + 1.0 / self.shape)
    }
}

/// A failure rate that rises and then falls: `ln T` is normal.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct LogNormal {
    pub(crate) mu: f64,
    pub(crate) sigma: f64,
}

impl LogNormal {
    /// From the mean and standard deviation of `ln T`.
    pub fn new(mu: f64, sigma: f64) -> Result<Self, Invalid> {
        Ok(Self {
            mu: Invalid::unless_within("mu", mu, -700.0, 700.0)?,
            sigma: Invalid::unless_positive("sigma", sigma)?,
        })
    }

    fn score(&self, time: f64) -> f64 {
        (time.ln() - self.mu) / self.sigma
    }
}

/// The probability that a standard normal variable exceeds `score`.
pub(crate) fn normal_tail(score: f64) -> f64 {
    libm::erfc(score / SQRT_2) / 2.0
}

impl Lifetime for LogNormal {
    fn survival(&self, time: f64) -> f64 {
        normal_tail(self.score(time))
    }

    fn density(&self, time: f64) -> f64 {
        if time > 0.0 {
            (-self.score(time).powi(2) / 2.0).exp() / ((2.0 * PI).sqrt() * self.sigma * time)
        } else {
            0.0
        }
    }

    fn quantile(&self, probability: f64) -> f64 {
        (self.mu - self.sigma * SQRT_2 * erfc_inv(2.0 * probability)).exp()
    }

    fn restricted_mean(&self, time: f64) -> f64 {
        time * self.survival(time) + self.mean() * normal_tail(self.sigma - self.score(time))
    }

    fn mean(&self) -> f64 {
        (self.mu + self.sigma.powi(2) / 2.0).exp()
    }
}

/// A bathtub-shaped failure rate, `h(t) = delta t + theta / (1 + beta t)` (Hjorth, *Technometrics* 22, 1980).
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Hjorth {
    pub(crate) delta: f64,
    pub(crate) theta: f64,
    pub(crate) beta: f64,
}

impl Hjorth {
    /// From three parameters that are not negative; `delta` and `theta` cannot both be 0.
    pub fn new(delta: f64, theta: f64, beta: f64) -> Result<Self, Invalid> {
        for (name, value) in [("delta", delta), ("theta", theta), ("beta", beta)] {
            Invalid::unless_within(name, value, 0.0, f64::INFINITY)?;
        }
        Invalid::unless_positive("delta + theta", delta + theta)?;
        Ok(Self { delta, theta, beta })
    }

    pub(crate) fn cumulative_hazard(&self, time: f64) -> f64 {
        let early = if self.beta == 0.0 { time } else { (self.beta * time).ln_1p() / self.beta };
        self.delta * time * time / 2.0 + self.theta * early
    }
}

impl Lifetime for Hjorth {
    fn survival(&self, time: f64) -> f64 {
        (-self.cumulative_hazard(time)).exp()
    }

    fn density(&self, time: f64) -> f64 {
        self.survival(time) * self.hazard(time)
    }

    fn hazard(&self, time: f64) -> f64 {
        self.delta * time + self.theta / (1.0 + self.beta * time)
    }
}
