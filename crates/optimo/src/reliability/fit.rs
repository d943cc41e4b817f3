//! Fit lifetime distributions to failure and survival times.

use or_core::Control;
use reliability::{Distribution, Family, Lifetime};
use report::{Page, significant};
use schemars::JsonSchema;
use serde::Serialize;

use super::fits::{Fits, describe};
use crate::answer::Present;
use crate::error::{Error, Result};
use crate::{Answer, Input, Reading, Summary, Tables};

/// What to fit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A table with the columns `time` and `failed`, and perhaps `count`.
    pub input: Input,
    /// Its encoding, sheet and headings.
    pub reading: Reading,
}

impl Request {
    /// Every family.
    pub fn new(input: impl Into<Input>) -> Self {
        Self { input: input.into(), reading: Reading::default() }
    }
}

/// The fits.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// The family with the least AIC.
    pub best: Family,
    /// Every family's fit.
    #[serde(flatten)]
    pub all: Fits,
    #[serde(skip)]
    lifetime: Distribution,
}

/// Reads the times, and fits every family. It is quick, so `control` cannot stop it.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let (all, mut run) = Fits::read(request.input.open(&request.reading)?, control)?;
    let lifetime =
        all.ranked.first().ok_or_else(|| Error::request("no distribution could be fitted"))?.lifetime();
    run.warn(all.extrapolation(&lifetime));
    Ok(run.answer(Figures { best: lifetime.family(), all, lifetime }))
}

impl Present for Figures {
    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("Lifetime fits");
        summary
            .fact("Units", self.all.units)
            .fact("Failures", self.all.failures)
            .fact("Best by AIC", describe(&self.lifetime))
            .fact("Mean life", significant(self.lifetime.mean(), 4))
            .fact("10% fail by", significant(self.lifetime.quantile(0.1), 4))
            .preview(&self.all.table());
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("fits", self.all.table());
    }

    fn draw(&self, _: &Tables, page: &mut Page) {
        self.all.draw(page);
    }
}
