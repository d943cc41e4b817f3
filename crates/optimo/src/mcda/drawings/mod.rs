//! The pictures that only this job draws.

mod graph;
mod plane;
mod triangle;

pub use graph::outranking;
pub use plane::plane;
pub use triangle::triangle;

use maud::{Markup, html};

const LETTER: f64 = 7.4;

/// A drawing that scrolls sideways on a narrow screen, and is never enlarged.
fn canvas(width: f64, height: f64, content: Markup) -> Markup {
    let size = format!("max-width:{width:.0}px;min-width:{:.0}px;font-size:13px", 0.68 * width);
    html! { div.scroll { svg viewBox={ "0 0 " (width) " " (height) } style=(size) { (content) } } }
}

/// `text` cut to the length of a label. Long names often differ only at the end, so that stays.
fn label(text: &str) -> String {
    const HALF: usize = 11;
    let letters: Vec<char> = text.chars().collect();
    if letters.len() <= 2 * HALF + 1 {
        return text.to_owned();
    }
    letters[..HALF].iter().chain(&['…']).chain(&letters[letters.len() - HALF..]).collect()
}

fn points(corners: impl IntoIterator<Item = [f64; 2]>) -> String {
    corners.into_iter().map(|[x, y]| format!("{x:.1},{y:.1} ")).collect()
}
