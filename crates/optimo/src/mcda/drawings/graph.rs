//! An outranking graph in layers, the best at the top.

use maud::{Markup, html};
use mcda::{Graph, Relation};
use report::Colour;

use super::{LETTER, canvas, label, points};

const LINE: f64 = 17.0;
const GAP: f64 = 42.0;
const MARGIN: f64 = 90.0;

#[derive(Clone, Copy, Default)]
struct Node {
    layer: usize,
    x: f64,
    top: f64,
    bottom: f64,
}

/// The graph among the `shown` alternatives; a cycle is one box. Without a `kernel` to justify,
/// the relation is taken as transitive, and arcs that follow from others are left out.
pub fn outranking(
    names: &[String],
    shown: &[usize],
    kernel: &[usize],
    outranks: impl Fn(usize, usize) -> bool + Sync,
) -> Markup {
    let Ok(relation) = Relation::crisp(shown.len(), |a, b| outranks(shown[a], shown[b])) else {
        return html! {};
    };
    let graph = relation.graph();
    let all = || 0..graph.classes().len();
    let is_implied = |from: usize, to: usize| {
        kernel.is_empty() && all().any(|via| graph.has_arc(from, via) && graph.has_arc(via, to))
    };
    let arcs: Vec<(usize, usize)> = all()
        .flat_map(|from| all().map(move |to| (from, to)))
        .filter(|&(from, to)| graph.has_arc(from, to) && !is_implied(from, to))
        .collect();
    let letters = shown.iter().map(|&at| label(&names[at]).chars().count()).max().unwrap_or(0);
    let box_width = (LETTER * letters as f64 + 22.0).max(60.0).round();
    let (nodes, width, height) = arrange(&graph, &arcs, box_width + 26.0);
    canvas(
        width,
        height,
        html! {
            @for &(from, to) in &arcs { (arrow(nodes[from], nodes[to], &nodes, width, box_width)) }
            @for (members, node) in graph.classes().iter().zip(&nodes) {
                @let colour = Colour::series(if kernel.contains(&shown[members[0]]) { 2 } else { 0 });
                rect x=(node.x - box_width / 2.0) y=(node.top) width=(box_width) height=(node.bottom - node.top) rx="5" fill=(colour) {}
                @for (line, &member) in members.iter().enumerate() {
                    text x=(node.x) y=(node.top + LINE * (line + 1) as f64) text-anchor="middle" fill="#fff" { (label(&names[shown[member]])) }
                }
            }
        },
    )
}

/// Places each class in its layer, near those that outrank it. Returns the drawing's size too.
fn arrange(graph: &Graph, arcs: &[(usize, usize)], pitch: f64) -> (Vec<Node>, f64, f64) {
    let (classes, ranking) = (graph.classes(), graph.layers());
    let members_of =
        |group: &[usize]| (0..classes.len()).filter(|&class| group.contains(&classes[class][0])).collect();
    let layers: Vec<Vec<usize>> = ranking.groups().map(members_of).collect();
    let width = pitch * layers.iter().map(Vec::len).max().unwrap_or(1) as f64 + 2.0 * MARGIN;
    let (mut nodes, mut top) = (vec![Node::default(); classes.len()], 6.0);
    for (layer, mut members) in layers.into_iter().enumerate() {
        let pull = |class: usize| {
            let above: Vec<f64> =
                arcs.iter().filter(|arc| arc.1 == class).map(|arc| nodes[arc.0].x).collect();
            above.iter().sum::<f64>() / above.len().max(1) as f64
        };
        members.sort_by(|&a, &b| pull(a).total_cmp(&pull(b)).then(classes[a].cmp(&classes[b])));
        let left = (width - pitch * (members.len() - 1) as f64) / 2.0;
        for (place, &class) in members.iter().enumerate() {
            let bottom = top + LINE * classes[class].len() as f64 + 9.0;
            nodes[class] = Node { layer, x: left + pitch * place as f64, top, bottom };
        }
        top = members.iter().map(|&class| nodes[class].bottom).fold(top, f64::max) + GAP;
    }
    (nodes, width, top - GAP + 6.0)
}

/// An arc that skips layers goes round the outside of the boxes between, further out the more it skips.
fn arrow(from: Node, to: Node, nodes: &[Node], width: f64, box_width: f64) -> Markup {
    let side = if from.x + to.x < width { -1.0 } else { 1.0 };
    let between = nodes.iter().filter(|node| (from.layer + 1..to.layer).contains(&node.layer));
    let clearance = box_width / 2.0 + MARGIN * (1.0 - 1.5 / (to.layer - from.layer) as f64);
    let lane =
        between.map(|node| side * node.x).reduce(f64::max).map(|outermost| side * (outermost + clearance));
    let towards = |node: Node, x: f64| node.x + (0.2 * (x - node.x)).clamp(-0.4 * box_width, 0.4 * box_width);
    let start = [towards(from, lane.unwrap_or(to.x)), from.bottom];
    let tip = [towards(to, lane.unwrap_or(from.x)), to.top];
    let (path, last_bend) = match lane {
        Some(x) => {
            let (upper, lower) = ([x, from.bottom + 0.4 * GAP], [x, to.top - 0.7 * GAP]);
            let (enter, leave) =
                ([x, from.bottom + GAP + LINE], [x, (to.top - GAP - LINE).max(from.bottom + GAP + LINE)]);
            (
                format!(
                    "M{}Q{}L{}Q{}",
                    points([start]),
                    points([upper, enter]),
                    points([leave]),
                    points([lower, tip])
                ),
                lower,
            )
        }
        None => (format!("M{}", points([start, tip])), start),
    };
    let angle = (tip[1] - last_bend[1]).atan2(tip[0] - last_bend[0]);
    let barb = |turn: f64| [tip[0] - 9.0 * (angle + turn).cos(), tip[1] - 9.0 * (angle + turn).sin()];
    html! {
        path d=(path) fill="none" stroke="#59636f" {}
        polygon points=(points([tip, barb(0.4), barb(-0.4)])) fill="#59636f" {}
    }
}
