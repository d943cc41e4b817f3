//! The network as a drawing, with items flowing down the page.
//!
//! A node's row is the longest way to it from a source, loops aside. Links to the next row are
//! straight down. The others go round the side: forwards on the right, and back on the left.

use maud::{Markup, Render, html};
use report::{Colour, significant};
use sim::{Kind, Link, Results};

use super::figures::Breakdown;

const MOST_NODES: usize = 60;
const MOST_LINKS: usize = 200;
const BOX: (f64, f64) = (230.0, 46.0);
const GAP: (f64, f64) = (24.0, 44.0);
const LANE: f64 = 14.0;
const LETTERS: usize = 28;

struct Node {
    name: String,
    kind: Kind,
    figures: String,
    is_bottleneck: bool,
    row: usize,
    /// Of its centre, from the middle of the drawing.
    x: f64,
}

impl Node {
    fn top(&self) -> f64 {
        self.row as f64 * (BOX.1 + GAP.1)
    }
}

pub struct Network {
    nodes: Vec<Node>,
    links: Vec<Link>,
}

/// The row of each node. In reverse order of a depth-first search, only the links of loops point back.
fn rows(kinds: &[Kind], links: &[Link]) -> Vec<usize> {
    fn visit(at: usize, links: &[Link], seen: &mut [bool], order: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[at], true) {
            links.iter().filter(|link| link.from == at).for_each(|link| visit(link.to, links, seen, order));
            order.push(at);
        }
    }
    let (mut seen, mut order, mut rows) = (vec![false; kinds.len()], Vec::new(), vec![0; kinds.len()]);
    let sources = (0..kinds.len()).filter(|&at| kinds[at] == Kind::Source);
    sources.chain(0..kinds.len()).for_each(|at| visit(at, links, &mut seen, &mut order));
    while let Some(at) = order.pop() {
        for link in links.iter().filter(|link| link.from == at && order.contains(&link.to)) {
            rows[link.to] = rows[link.to].max(rows[at] + 1);
        }
    }
    rows
}

fn describe(kind: Kind, mean: impl Fn(&str) -> Option<f64>) -> String {
    let units = mean("units").map_or(kind.to_string(), |units| format!("{kind} × {}", significant(units, 2)));
    match (mean("utilisation"), mean("queue_mean")) {
        (Some(busy), Some(queue)) => {
            format!("{units}, {:.0}% busy, queue {}", 100.0 * busy, significant(queue, 2))
        }
        _ => format!("{units}, {} items", significant(mean("items").unwrap_or(0.0), 3)),
    }
}

impl Network {
    /// `None` if it is too large to be read.
    pub fn new(results: &Results, figures: &Breakdown) -> Option<Self> {
        let model = results.model();
        let (kinds, links): (Vec<Kind>, Vec<Link>) =
            (model.nodes().map(|node| node.1).collect(), model.links().collect());
        if kinds.len() > MOST_NODES || links.len() > MOST_LINKS {
            return None;
        }
        let (rows, bottleneck) = (rows(&kinds, &links), results.bottleneck().map(|(name, _)| name));
        let node = |(at, (name, kind)): (usize, (&str, Kind))| {
            let beside = |others: &[usize]| others.iter().filter(|&&row| row == rows[at]).count() as f64;
            Node {
                name: name.to_owned(),
                kind,
                figures: describe(kind, |figure| figures.mean(at, figure)),
                is_bottleneck: bottleneck == Some(name),
                row: rows[at],
                x: (beside(&rows[..at]) - beside(&rows[at + 1..])) / 2.0 * (BOX.0 + GAP.0),
            }
        };
        Some(Self { nodes: model.nodes().enumerate().map(node).collect(), links })
    }

    /// The path of a link and the place of its label. One that goes round takes the next of the `lanes` on its side.
    fn route(&self, link: &Link, lanes: &mut [f64; 2]) -> (String, (f64, f64)) {
        let (from, to) = (&self.nodes[link.from], &self.nodes[link.to]);
        let (start, end) = (from.top() + BOX.1, to.top());
        if to.row == from.row + 1 {
            let (x, middle) = (from.x + (to.x - from.x).clamp(-40.0, 40.0), start.midpoint(end));
            let path = format!("M{x} {start}C{x} {middle} {0} {1} {0} {end}", to.x, middle - 6.0);
            return (path, (x.midpoint(to.x) + 6.0, middle));
        }
        let (lane, side) = if to.row > from.row { (&mut lanes[1], 1.0) } else { (&mut lanes[0], -1.0) };
        *lane += LANE;
        let (x, inset) = (side * *lane, side * (BOX.0 / 2.0 - 30.0));
        let (out, back) = (from.x + inset, to.x + inset);
        let path = format!("M{out} {start}v10H{x}V{}H{back}V{end}", end - 16.0);
        (path, (out + if side > 0.0 { 4.0 } else { -28.0 }, start + 22.0))
    }
}

impl Render for Network {
    fn render(&self) -> Markup {
        let mut lanes = [self.nodes.iter().map(|node| node.x).fold(0.0, f64::max) + BOX.0 / 2.0; 2];
        let routes: Vec<_> =
            self.links.iter().map(|link| (self.route(link, &mut lanes), link.probability)).collect();
        let width = lanes[0] + lanes[1] + 8.0;
        let height = self.nodes.iter().map(Node::top).fold(0.0, f64::max) + BOX.1 + 48.0;
        let size = format!("width:{width}px;min-width:0;max-width:none;font-size:12px");
        html! { div.scroll { svg viewBox={ (-lanes[0] - 4.0) " -20 " (width) " " (height) } style=(size) {
            marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto" {
                path d="M0 0L8 4L0 8z" fill=(Colour::DARK) {}
            }
            @for ((path, (x, y)), probability) in &routes {
                path d=(path) fill="none" stroke=(Colour::DARK) stroke-width="1.2" marker-end="url(#arrow)" {}
                @if *probability < 1.0 {
                    text x=(x) y=(y) stroke="#fff" stroke-width="3" paint-order="stroke" { (significant(100.0 * probability, 3)) "%" }
                }
            }
            @for node in &self.nodes { (node) }
        } } }
    }
}

impl Render for Node {
    fn render(&self) -> Markup {
        let (colour, corner) = match self.kind {
            Kind::Station => (Colour::series(0), 4.0),
            Kind::Carrier => (Colour::series(2), 4.0),
            _ => (Colour::DARK, BOX.1 / 2.0),
        };
        let name: String = match self.name.chars().count() {
            ..=LETTERS => self.name.clone(),
            _ => self.name.chars().take(LETTERS - 1).chain(['…']).collect(),
        };
        html! { g fill="#fff" text-anchor="middle" {
            title { (self.name) }
            rect x=(self.x - BOX.0 / 2.0) y=(self.top()) width=(BOX.0) height=(BOX.1) rx=(corner)
                fill=(if self.is_bottleneck { Colour::RED } else { colour }) {}
            text x=(self.x) y=(self.top() + 19.0) font-size="14" font-weight="600" { (name) }
            text x=(self.x) y=(self.top() + 36.0) font-size="11" { (self.figures) }
        } }
    }
}
