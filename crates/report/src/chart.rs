//! Lines, steps and points against two axes, drawn by `plotters`.

use std::error::Error;

use maud::{Markup, PreEscaped, Render, html};
use plotters::prelude::*;

use crate::palette::legend;
use crate::{Axis, Colour};

const SIZE: (u32, u32) = (960, 400);

#[derive(Debug, Clone)]
struct Series {
    name: String,
    points: Vec<(f64, f64)>,
    is_line: bool,
}

impl Series {
    fn hides(&self, other: &Self) -> bool {
        let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-3 * a.abs();
        let mut pairs = self.points.iter().zip(&other.points);
        self.points.len() == other.points.len() && pairs.all(|(a, b)| is_near(a.0, b.0) && is_near(a.1, b.1))
    }
}

/// A chart of one or more named series, coloured in the order in which they are added.
/// Points that are not finite are left out, and a line that would hide another is dashed.
#[derive(Debug, Clone)]
pub struct Chart {
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Chart {
    /// An empty chart.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, series: Vec::new() }
    }

    /// Adds points joined by straight lines.
    #[must_use]
    pub fn line(mut self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.series.push(Series { name: name.into(), points: points.into_iter().collect(), is_line: true });
        self
    }

    /// Adds a value that holds from each point until the next.
    #[must_use]
    pub fn steps(self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut level = None;
        self.line(name, points.into_iter().flat_map(|(x, y)| [(x, level.replace(y).unwrap_or(y)), (x, y)]))
    }

    /// Adds separate points.
    #[must_use]
    pub fn points(mut self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.series.push(Series { name: name.into(), points: points.into_iter().collect(), is_line: false });
        self
    }

    fn draw(&self, svg: &mut String) -> Result<(), Box<dyn Error>> {
        let place = |&(x, y): &(f64, f64)| (self.x.place(x), self.y.place(y));
        let can_draw = |point: &&(f64, f64)| place(point).0.is_finite() && place(point).1.is_finite();
        let all = || self.series.iter().flat_map(|series| &series.points).filter(can_draw);
        let x = self.x.fit(all().map(|point| point.0), 0.02, 12);
        let y = self.y.fit(all().map(|point| point.1), 0.05, 8);
        let widest_label =
            y.ticks.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0).min(24) as u32;
        let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(12)
            .margin_right(30)
            .x_label_area_size(48)
            .y_label_area_size(40 + 8 * widest_label)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .x_desc(&self.x.title)
            .y_desc(&self.y.title)
            .label_style(("sans-serif", 16))
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(0xe3, 0xe7, 0xec))
            .draw()?;
        for (index, series) in self.series.iter().enumerate() {
            let Colour(red, green, blue) = Colour::series(index);
            let (colour, points) =
                (RGBColor(red, green, blue), series.points.iter().filter(can_draw).map(place));
            if series.is_line && self.series[..index].iter().any(|earlier| series.hides(earlier)) {
                chart.draw_series(DashedLineSeries::new(points, 8, 8, colour.stroke_width(2)))?;
            } else if series.is_line {
                chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
            } else {
                let radius = if series.points.len() > 3 { 3 } else { 6 };
                chart.draw_series(points.map(|point| Circle::new(point, radius, colour.filled())))?;
            }
        }
        Ok(area.present()?)
    }
}

impl Render for Chart {
    fn render(&self) -> Markup {
        let mut svg = String::new();
        let names = self
            .series
            .iter()
            .enumerate()
            .map(|(index, series)| (series.name.as_str(), Colour::series(index)));
        match self.draw(&mut svg) {
            Ok(()) => html! { (legend(names)) div.scroll { (PreEscaped(svg)) } },
            Err(error) => html! { p.bad { "The chart could not be drawn: " (error) } },
        }
    }
}
