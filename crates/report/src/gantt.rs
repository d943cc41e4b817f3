//! Spans of time on labelled rows.

use maud::{Markup, Render, html};

use crate::axis::Fitted;
use crate::format::shortened;
use crate::palette::legend;
use crate::{Axis, Colour};

const WIDTH: f64 = 1160.0;
const ROW: f64 = 17.0;
const HEAD: f64 = 22.0;
const LETTER: f64 = 6.6;
const LABEL_LETTERS: usize = 24;
/// The axis is repeated this often, so that it is in sight when scrolling and on every printed page.
const ROWS_IN_PANEL: usize = 30;
/// A browser labours over more bars than this.
const MOST_BARS: usize = 20_000;

/// One bar of a [`Gantt`] chart.
#[derive(Debug, Clone)]
pub struct Span {
    start: f64,
    end: f64,
    colour: Colour,
    label: String,
    detail: String,
    is_thin: bool,
}

impl Span {
    /// A bar from `start` to `end`.
    pub fn new(start: f64, end: f64, colour: Colour) -> Self {
        Self { start, end, colour, label: String::new(), detail: String::new(), is_thin: false }
    }

    /// Text on the bar, shown if it fits.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Text shown when the pointer rests on the bar.
    #[must_use]
    pub fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }

    /// Draws the bar at less than half height, for secondary activity.
    #[must_use]
    pub fn thin(self) -> Self {
        Self { is_thin: true, ..self }
    }
}

/// A Gantt chart. Rows beyond the first 20,000 bars are left out, with a note.
#[derive(Debug, Clone)]
pub struct Gantt {
    axis: Axis,
    keys: Vec<(String, Colour)>,
    rows: Vec<(String, Vec<Span>)>,
}

impl Gantt {
    /// An empty chart along `axis`.
    pub fn new(axis: Axis) -> Self {
        Self { axis, keys: Vec::new(), rows: Vec::new() }
    }

    /// Explains a colour in the legend.
    pub fn key(&mut self, name: impl Into<String>, colour: Colour) -> &mut Self {
        self.keys.push((name.into(), colour));
        self
    }

    /// Adds a row below the others.
    pub fn row(&mut self, label: impl Into<String>, spans: impl IntoIterator<Item = Span>) -> &mut Self {
        self.rows.push((label.into(), spans.into_iter().collect()));
        self
    }

    fn panel(&self, rows: &[(String, Vec<Span>)], axis: &Fitted, left: f64) -> Markup {
        let tenths = |value: f64| (10.0 * value).round() / 10.0;
        let x = |place: f64| tenths(left + axis.fraction(place) * (WIDTH - left - 20.0));
        let height = HEAD + ROW * rows.len() as f64;
        html! {
            svg.gantt viewBox={ "0 0 " (WIDTH) " " (height) } {
                @for row in (0..rows.len()).step_by(2) { rect.stripe y=(HEAD + ROW * row as f64) width=(WIDTH) height=(ROW) {} }
                @for (place, label) in &axis.ticks {
                    line.grid x1=(x(*place)) x2=(x(*place)) y1=(HEAD - 3.0) y2=(height) {}
                    text x=(x(*place)) y=(HEAD - 7.0) text-anchor="middle" { (label) }
                }
                @for (row, (label, spans)) in rows.iter().enumerate() {
                    g transform={ "translate(0 " (HEAD + ROW * row as f64) ")" } {
                        text x="4" y="12.5" { (shortened(label, LABEL_LETTERS)) }
                        @for span in spans {
                            @let (from, to) = (x(self.axis.place(span.start)), x(self.axis.place(span.end)));
                            @let (top, thickness) = if span.is_thin { (6, 5) } else { (2, 13) };
                            rect x=(from) y=(top) width=(tenths(to - from - 0.4).max(0.6)) height=(thickness) fill=(span.colour) {
                                @if !span.detail.is_empty() { title { (span.detail) } }
                            }
                            @if !span.label.is_empty() && 0.9 * LETTER * span.label.chars().count() as f64 + 1.0 < to - from {
                                text.on x=(tenths(from.midpoint(to))) y="12" { (span.label) }
                            }
                        }
                    }
                }
            }
        }
    }
}

impl Render for Gantt {
    fn render(&self) -> Markup {
        let times = self.rows.iter().flat_map(|(_, spans)| spans).flat_map(|span| [span.start, span.end]);
        let axis = self.axis.fit(times, 0.005, 16);
        let letters =
            self.rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0).min(LABEL_LETTERS);
        let mut bars = 0;
        let fits = |row: &&(String, Vec<Span>)| {
            let before = bars;
            bars += row.1.len();
            before < MOST_BARS
        };
        let shown = &self.rows[..self.rows.iter().take_while(fits).count()];
        html! {
            (legend(self.keys.iter().map(|(name, colour)| (name.as_str(), *colour))))
            div.scroll { @for rows in shown.chunks(ROWS_IN_PANEL) { (self.panel(rows, &axis, 22.0 + LETTER * letters as f64)) } }
            p.axis { (self.axis.title) }
            @if shown.len() < self.rows.len() { p.note { "The first " (shown.len()) " of " (self.rows.len()) " rows are shown." } }
        }
    }
}
