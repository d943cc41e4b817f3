//! The GAIA plane.

use maud::{Markup, html};
use mcda::Problem;
use mcda::promethee::Gaia;
use report::Colour;

use super::{LETTER, canvas, label};

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 460.0;
const RADIUS: f64 = 200.0;
const CENTRE: [f64; 2] = [WIDTH / 2.0, HEIGHT / 2.0];

/// The `shown` alternatives as dots and the criteria as axes. Each kind is scaled to fill the plane.
pub fn plane(problem: &Problem, gaia: &Gaia, shown: &[usize]) -> Markup {
    let dots = fitted(shown.iter().map(|&at| gaia.alternatives[at]).collect());
    let tips = fitted(gaia.criteria.iter().copied().chain([gaia.decision_axis]).collect());
    let criteria = problem.criteria().iter().map(|criterion| (criterion.name.as_str(), Colour::series(1)));
    let axes: Vec<_> = criteria.chain([("weights", Colour::DARK)]).zip(tips).collect();
    let mut labels = Labels::default();
    canvas(
        WIDTH,
        HEIGHT,
        html! {
            line.grid x1="0" x2=(WIDTH) y1=(CENTRE[1]) y2=(CENTRE[1]) {}
            line.grid x1=(CENTRE[0]) x2=(CENTRE[0]) y1="0" y2=(HEIGHT) {}
            @for &((name, colour), [x, y]) in &axes {
                line x1=(CENTRE[0]) y1=(CENTRE[1]) x2=(x) y2=(y) stroke=(colour) stroke-width="1.5" {}
                (labels.beside([x, y], name, colour))
            }
            @for (&at, &[x, y]) in shown.iter().zip(&dots) {
                circle cx=(x) cy=(y) r="4.5" fill=(Colour::series(0)) {}
                (labels.beside([x, y], &problem.alternatives()[at], Colour::series(0)))
            }
        },
    )
}

fn fitted(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let reach = points.iter().flatten().fold(1e-9, |reach: f64, coordinate| reach.max(coordinate.abs()));
    points
        .iter()
        .map(|[x, y]| [CENTRE[0] + RADIUS * x / reach, CENTRE[1] - RADIUS * y / reach].map(f64::round))
        .collect()
}

/// The left end, right end and baseline of each label so far.
#[derive(Default)]
struct Labels(Vec<[f64; 3]>);

impl Labels {
    /// A label on the outer side of a point, moved up or down if another is in the way.
    fn beside(&mut self, [x, y]: [f64; 2], name: &str, colour: Colour) -> Markup {
        let text = label(name);
        let length = LETTER * text.chars().count() as f64;
        let (left, anchor, start) =
            if x < CENTRE[0] { (x - 8.0 - length, "end", x - 8.0) } else { (x + 8.0, "start", x + 8.0) };
        let is_free = |line: &f64| {
            self.0
                .iter()
                .all(|other| other[1] < left || other[0] > left + length || (other[2] - line).abs() >= 13.0)
        };
        let line = [4.0, -4.0, 12.0, -10.0, 18.0, -22.0, 30.0]
            .map(|shift| y + shift)
            .into_iter()
            .find(is_free)
            .unwrap_or(y + 4.0);
        self.0.push([left, left + length, line]);
        html! { text x=(start) y=(line) text-anchor=(anchor) fill=(colour) { (text) } }
    }
}
