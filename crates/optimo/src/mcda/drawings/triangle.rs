//! The triangle of three weights, coloured by the winner.

use maud::{Markup, html};
use mcda::Problem;
use mcda::weights::Trident;
use report::{Colour, fixed};

use super::{canvas, label, points};
use crate::mcda::study::listed;

/// Where each criterion has all the weight.
const CORNERS: [[f64; 2]; 3] = [[260.0, 30.0], [10.0, 463.0], [510.0, 463.0]];
/// The anchor of each corner's label, and how far below the corner it is.
const CAPTIONS: [(&str, f64); 3] = [("middle", -10.0), ("start", 20.0), ("end", 20.0)];
/// A smaller territory has no room for its name.
const LABELLED: f64 = 0.025;

fn place(weights: &[f64; 3]) -> [f64; 2] {
    [0, 1].map(|axis| weights.iter().zip(CORNERS).map(|(weight, corner)| weight * corner[axis]).sum())
}

/// `agreed` is the outline of the weights that all actors accept.
pub fn triangle(problem: &Problem, trident: &Trident, agreed: Option<Vec<[f64; 3]>>) -> Markup {
    let name = |alternatives: &[usize]| listed(problem.alternatives(), alternatives);
    let weights = problem.weights();
    let [x, y] = place(&[weights[0], weights[1], weights[2]]);
    let territories = || trident.territories.iter().enumerate();
    let drawing = html! {
        @for (at, territory) in territories() {
            polygon points=(points(territory.corners.iter().map(place))) fill=(Colour::series(at)) stroke="#fff" {
                title { (name(&territory.alternatives)) }
            }
        }
        @if let Some(corners) = &agreed {
            polygon points=(points(corners.iter().map(place))) fill="none" stroke="#fff" stroke-width="2.5" stroke-dasharray="6 4" {}
        }
        circle cx=(x) cy=(y) r="5" fill=(Colour::DARK) stroke="#fff" stroke-width="2" {}
        @for (_, territory) in territories().filter(|(_, territory)| territory.share >= LABELLED) {
            @let mean = |axis: usize| territory.corners.iter().map(|corner| place(corner)[axis]).sum::<f64>() / territory.corners.len() as f64;
            text x=(mean(0)) y=(mean(1) + 4.0) text-anchor="middle" fill="#fff" font-weight="600" { (label(&name(&territory.alternatives))) }
        }
        @for ((criterion, [x, y]), (anchor, below)) in problem.criteria().iter().zip(CORNERS).zip(CAPTIONS) {
            text x=(x) y=(y + below) text-anchor=(anchor) { "only " (label(&criterion.name)) }
        }
    };
    html! {
        ul.legend { @for (at, territory) in territories().take(10) {
            li { i style={ "background:" (Colour::series(at)) } {} (name(&territory.alternatives)) " " (fixed(100.0 * territory.share, 1)) "%" }
        } }
        (canvas(520.0, 495.0, drawing))
        p.note { "The dot is the table's weights." @if agreed.is_some() { " Every actor accepts those inside the dashed line." } }
    }
}
