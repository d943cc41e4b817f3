//! The drawing of a plant: the water line, the recycle above it and the sludge line below.

use maud::{Markup, Render, html};
use report::{Colour, significant};
use wastewater::{Design, Plant, Unit};

/// The middles of the three columns of units.
const COLUMNS: [i32; 3] = [245, 480, 715];
/// The middles of the three rows.
const RECYCLE: i32 = 42;
const WATER: i32 = 150;
const SLUDGE: i32 = 325;
const HALF_WIDTH: i32 = 85;
const HALF_HEIGHT: i32 = 36;
const LINE: i32 = 18;

pub struct FlowSheet<'a> {
    pub plant: &'a Plant,
    pub design: &'a Design,
}

impl Render for FlowSheet<'_> {
    fn render(&self) -> Markup {
        html! { div.scroll {
            svg viewBox="0 0 960 370" font-size="14" text-anchor="middle" role="img" aria-label="Flow sheet" {
                (self.water_line()) (self.recycle()) (self.sludge_line())
            }
        } }
    }
}

impl FlowSheet<'_> {
    fn water_line(&self) -> Markup {
        let ([first, second, third], colour) = (COLUMNS, Colour::series(0));
        let (influent, process) = (&self.plant.model().influent, &self.design.process);
        let quality = |bod: Option<f64>, tss: Option<f64>| {
            let line =
                |name: &str, value: Option<f64>| Some(format!("{name} {} g/m3", significant(value?, 3)));
            let flow = influent.flow.map(|flow| format!("{} m3/d", significant(flow, 3)));
            [flow, line("BOD", bod), line("TSS", tss)].into_iter().flatten().collect::<Vec<_>>()
        };
        let across = |from: i32, to: i32| pipe(&[(from, WATER), (to, WATER)], colour);
        html! {
            (caption((62, WATER), "Influent", &quality(influent.bod, influent.tss)))
            @if self.design.part(Unit::Primary).is_some() {
                (across(125, first - HALF_WIDTH)) (across(first + HALF_WIDTH, second - HALF_WIDTH))
            } @else {
                (across(125, second - HALF_WIDTH))
            }
            (across(second + HALF_WIDTH, third - HALF_WIDTH)) (across(third + HALF_WIDTH, 835))
            @for (unit, x) in [Unit::Primary, Unit::Aeration, Unit::Secondary].into_iter().zip(COLUMNS) {
                (self.unit(unit, (x, WATER), colour))
            }
            (caption((898, WATER), "Effluent", &quality(Some(process.effluent_bod), Some(process.effluent_tss))))
        }
    }

    fn recycle(&self) -> Markup {
        let ([_, tank, settler], colour) = (COLUMNS, Colour::series(9));
        let (middle, top) = ((tank + settler) / 2, WATER - HALF_HEIGHT);
        html! {
            (pipe(&[(settler, top), (settler, RECYCLE), (middle + HALF_WIDTH, RECYCLE)], colour))
            (pipe(&[(middle - HALF_WIDTH, RECYCLE), (tank, RECYCLE), (tank, top)], colour))
            (self.unit(Unit::Recycle, (middle, RECYCLE), colour))
        }
    }

    fn sludge_line(&self) -> Markup {
        let ([first, second, third], colour, balance) = (COLUMNS, Colour::series(9), &self.design.balance);
        let (above, below) = (WATER + HALF_HEIGHT, SLUDGE - HALF_HEIGHT);
        let between = (above + below) / 2;
        let solids = |mass: f64| [format!("{} kg/d", significant(mass, 3))];
        html! {
            @if self.design.part(Unit::Primary).is_some() {
                (pipe(&[(first - 30, above), (first - 30, below)], colour))
                (caption((first - 100, between), "Primary sludge", &solids(balance.primary_sludge)))
            }
            (pipe(&[(third, above), (third, between), (first + 30, between), (first + 30, below)], colour))
            (caption((third + 65, between - LINE), "Waste sludge", &solids(balance.waste_sludge)))
            @for (from, to) in [(first, second - HALF_WIDTH), (second, third - HALF_WIDTH), (third, 835)] {
                (pipe(&[(from + HALF_WIDTH, SLUDGE), (to, SLUDGE)], colour))
            }
            @for (unit, x) in [Unit::Thickener, Unit::Digester, Unit::Beds].into_iter().zip(COLUMNS) {
                (self.unit(unit, (x, SLUDGE), colour))
            }
            (caption((898, SLUDGE), "Dry solids", &solids(balance.dried)))
        }
    }

    /// A box with a unit's name and sizes, or nothing if it is not built.
    fn unit(&self, unit: Unit, (x, y): (i32, i32), colour: Colour) -> Markup {
        html! { @if let Some(part) = self.design.part(unit) {
            rect x=(x - HALF_WIDTH) y=(y - HALF_HEIGHT) width=(2 * HALF_WIDTH) height=(2 * HALF_HEIGHT) rx="6"
                fill=(colour) fill-opacity="0.1" stroke=(colour) stroke-width="1.5" {}
            @let sizes: Vec<String> = part.sizes.to_string().split(", ").map(str::to_owned).collect();
            (caption((x, y), &unit.to_string(), &sizes))
        } }
    }
}

/// A title above some lines, all centred on a point.
fn caption((x, y): (i32, i32), title: &str, lines: &[String]) -> Markup {
    let top = y + 5 - LINE * lines.len() as i32 / 2;
    html! {
        text x=(x) y=(top) font-weight="600" { (title) }
        @for (line, row) in lines.iter().zip(1..) { text x=(x) y=(top + LINE * row) { (line) } }
    }
}

/// Level and upright segments through at least two points, with an arrowhead at the last.
fn pipe(points: &[(i32, i32)], colour: Colour) -> Markup {
    let list = |points: &[(i32, i32)]| points.iter().map(|(x, y)| format!("{x},{y} ")).collect::<String>();
    let (before, (x, y)) = (points[points.len() - 2], points[points.len() - 1]);
    let (dx, dy) = (5 * (x - before.0).signum(), 5 * (y - before.1).signum());
    let head = [(x, y), (x - 2 * dx - dy, y - 2 * dy - dx), (x - 2 * dx + dy, y - 2 * dy + dx)];
    html! {
        polyline points=(list(points)) fill="none" stroke=(colour) stroke-width="2" {}
        polygon points=(list(&head)) fill=(colour) {}
    }
}
