//! An axis: its title, scale and ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use crate::{clock, significant};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Scale {
    Linear,
    Logarithmic,
    Clock,
}

/// An axis of a [`Chart`](crate::Chart) or [`Gantt`](crate::Gantt). It spans the data.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub(crate) title: String,
    scale: Scale,
    includes: Vec<f64>,
    ticks: Option<Vec<(f64, String)>>,
}

impl Axis {
    /// An even scale. Put the unit in the title.
    pub fn linear(title: impl Into<String>) -> Self {
        Self { title: title.into(), scale: Scale::Linear, includes: Vec::new(), ticks: None }
    }

    /// A logarithmic scale. Values that are not positive are left out.
    pub fn logarithmic(title: impl Into<String>) -> Self {
        Self { scale: Scale::Logarithmic, ..Self::linear(title) }
    }

    /// Seconds, shown as times of day.
    pub fn clock(title: impl Into<String>) -> Self {
        Self { scale: Scale::Clock, ..Self::linear(title) }
    }

    /// Stretches the axis to `value`, such as 0.
    #[must_use]
    pub fn including(mut self, value: f64) -> Self {
        self.includes.push(value);
        self
    }

    /// Uses these values and labels as ticks.
    #[must_use]
    pub fn ticks(mut self, ticks: impl IntoIterator<Item = (f64, String)>) -> Self {
        self.ticks = Some(ticks.into_iter().collect());
        self
    }

    /// `value` on an even scale; not finite if it cannot be drawn.
    pub(crate) fn place(&self, value: f64) -> f64 {
        const LARGEST: f64 = 1e150;
        let place = if self.scale == Scale::Logarithmic { value.log10() } else { value };
        if place.abs() < LARGEST { place } else { f64::NAN }
    }

    /// Fits the axis round `values`, leaving the fraction `margin` free beyond them.
    pub(crate) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64, most_ticks: usize) -> Fitted {
        let places = values.map(|value| self.place(value)).filter(|place| place.is_finite());
        let (low, high) =
            places.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let pad = if high - low > 1e-9 * high.abs() + 1e-100 {
            margin * (high - low)
        } else {
            0.5 * high.abs().max(1.0)
        };
        let fixed = || self.includes.iter().map(|&value| self.place(value));
        let low = fixed().filter(|&place| place <= low).reduce(f64::min).unwrap_or(low - pad);
        let high =
            fixed().filter(|&place| place >= high && place > low).reduce(f64::max).unwrap_or(high + pad);
        let ticks = self.ticks.clone().unwrap_or_else(|| self.round_ticks(low..high, most_ticks));
        let ticks = ticks.into_iter().map(|(value, label)| (self.place(value), label));
        Fitted { span: low..high, ticks: ticks.filter(|(place, _)| (low..=high).contains(place)).collect() }
    }

    fn round_ticks(&self, span: Range<f64>, most: usize) -> Vec<(f64, String)> {
        let even = |span: Range<f64>, most: usize| RangedCoordf64::from(span).key_points(most);
        let length = span.end - span.start;
        let values = match self.scale {
            // Adding up the steps leaves a trace of rounding where 0 should be.
            Scale::Linear => even(span, most)
                .into_iter()
                .map(|tick| if tick.abs() < 1e-9 * length { 0.0 } else { tick })
                .collect(),
            // Even steps crowd together at the upper end, so there are fewer.
            Scale::Logarithmic if length < 1.0 => {
                even(10f64.powf(span.start)..10f64.powf(span.end), 2 * most / 3)
            }
            Scale::Logarithmic => {
                let leads: &[f64] = if 3.0 * length < most as f64 { &[1.0, 2.0, 5.0] } else { &[1.0] };
                let powers = (span.start.floor() as i32..=span.end as i32)
                    .step_by((length / most as f64).ceil() as usize);
                powers.flat_map(|power| leads.iter().map(move |lead| lead * 10f64.powi(power))).collect()
            }
            Scale::Clock => {
                let mut steps =
                    [1, 5, 15, 30, 60, 120, 180, 360, 720].into_iter().map(|minutes| f64::from(60 * minutes));
                let least = length / most as f64;
                let step = steps.find(|&step| step >= least).unwrap_or((least / 86_400.0).ceil() * 86_400.0);
                (0..=most).map(|count| ((span.start / step).ceil() + count as f64) * step).collect()
            }
        };
        let label =
            |value: f64| if self.scale == Scale::Clock { clock(value) } else { significant(value, 9) };
        values.into_iter().map(|value| (value, label(value))).collect()
    }
}

/// An axis with its extent and ticks settled, in the units of [`Axis::place`].
#[derive(Debug, Clone)]
pub(crate) struct Fitted {
    span: Range<f64>,
    pub ticks: Vec<(f64, String)>,
}

impl Fitted {
    /// How far along the axis `place` lies, from 0 to 1.
    pub fn fraction(&self, place: f64) -> f64 {
        (place - self.span.start) / (self.span.end - self.span.start)
    }
}

impl Ranged for Fitted {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.fraction(*place) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|&(place, _)| place).collect()
    }

    fn range(&self) -> Range<f64> {
        self.span.clone()
    }
}

impl ValueFormatter<f64> for Fitted {
    fn format_ext(&self, place: &f64) -> String {
        self.ticks.iter().find(|(at, _)| at == place).map(|(_, label)| label.clone()).unwrap_or_default()
    }
}
