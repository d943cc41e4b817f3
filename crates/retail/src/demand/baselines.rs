//! The forecasts that a store would make without a model of the family.

use nalgebra::{Matrix2, Vector2};

use super::panel::{Grid, Panel, Series, Terms, trailing_means};
use crate::averages::mean;

pub(super) fn trailing_mean(panel: &Panel) -> Grid {
    let mut forecasts: Vec<Vec<Option<f64>>> = Vec::new();
    for series in &panel.brands {
        let means =
            trailing_means((0..panel.past).map(|week| series.terms[week].map(|_| series.demand[week])));
        forecasts.push((0..panel.weeks()).map(|week| means[week.min(panel.past)]).collect());
    }
    // A brand's first week is forecast as the mean of the others.
    let usual: Vec<f64> = (0..panel.weeks())
        .map(|week| mean(forecasts.iter().filter_map(|brand| brand[week])).unwrap_or(0.0))
        .collect();
    let fill = |(series, means): (&Series, Vec<Option<f64>>)| {
        (0..panel.weeks())
            .map(|week| series.terms[week].map_or(0.0, |_| means[week].unwrap_or(usual[week])))
            .collect()
    };
    panel.brands.iter().zip(forecasts).map(fill).collect()
}

/// `ln units = a + b ln price + c promoted`, by least squares for each brand alone. A brand with too
/// few weeks keeps its trailing mean.
pub(super) fn log_log(panel: &Panel, training: usize, smeared: bool) -> Grid {
    let mut forecasts = trailing_mean(panel);
    for (brand, (series, forecasts)) in panel.brands.iter().zip(&mut forecasts).enumerate() {
        let Some(fit) = LogLog::fit(series, training) else { continue };
        let ceiling = panel.ceiling(brand, training);
        let factor = fit.selling * if smeared { fit.smearing } else { 1.0 };
        for (forecast, terms) in forecasts.iter_mut().zip(&series.terms) {
            *forecast =
                terms.map_or(0.0, |terms| (factor * fit.log_units(&causes(terms)).exp()).min(ceiling));
        }
    }
    forecasts
}

fn causes(terms: Terms) -> Vector2<f64> {
    Vector2::new(terms.price.ln(), f64::from(terms.promoted))
}

struct LogLog {
    centre: Vector2<f64>,
    level: f64,
    slopes: Vector2<f64>,
    /// The mean of the exponentials of the residuals.
    smearing: f64,
    /// The share of weeks with any sales. Only those have a logarithm.
    selling: f64,
}

impl LogLog {
    fn fit(series: &Series, training: usize) -> Option<Self> {
        const FEWEST_WEEKS: usize = 6;
        /// Gives a cause that never varies the slope 0.
        const RIDGE: f64 = 1e-10;
        let sold = series.before(training).filter(|week| week.2 > 0.0);
        let points: Vec<(Vector2<f64>, f64)> =
            sold.map(|(_, terms, demand)| (causes(terms), demand.ln())).collect();
        let count = (points.len() >= FEWEST_WEEKS).then_some(points.len() as f64)?;
        let centre = points.iter().map(|point| point.0).sum::<Vector2<f64>>() / count;
        let level = mean(points.iter().map(|point| point.1))?;
        let (mut gram, mut moment) = (Matrix2::identity() * RIDGE, Vector2::zeros());
        for (causes, log_units) in &points {
            gram += (causes - centre) * (causes - centre).transpose();
            moment += (causes - centre) * (log_units - level);
        }
        let selling = count / series.before(training).count() as f64;
        let fit = Self { centre, level, slopes: gram.cholesky()?.solve(&moment), smearing: 1.0, selling };
        let smearing =
            mean(points.iter().map(|(causes, log_units)| (log_units - fit.log_units(causes)).exp()))?;
        Some(Self { smearing, ..fit })
    }

    fn log_units(&self, causes: &Vector2<f64>) -> f64 {
        self.level + self.slopes.dot(&(causes - self.centre))
    }
}
