//! The report of a week's plan, and its duty cards.

use std::collections::HashMap;

use maud::{Markup, html};
use report::{Axis, Cell, Colour, Files, Gantt, Page, Span, Table, clock};
use transit::duties::Account;
use transit::service::Week;
use transit::week::{Activity, ActivityKind, Audit, Day, Duty, Plan, Problem};
use transit::{Geography, Seconds, Timetable, WEEKDAYS};

use super::blocks_page::{self, Painter, at};

/// With more duties than this in a day, their cards would make the report slow to open.
const MOST_CARDS: usize = 1000;

/// A week's plan with all that is needed to show it.
#[derive(Debug)]
pub struct Planned {
    pub week: Week,
    pub problem: Problem,
    pub plan: Plan,
    pub audit: Audit,
}

impl Planned {
    /// Finishes the report.
    pub fn draw(&self, page: &mut Page) {
        /// A longer list of duties or drivers starts folded.
        const MOST_UNFOLDED: usize = 200;
        let Self { week, problem, plan, audit } = self;
        let geography = problem.geography();
        page.heading("Days").table(&days(week, plan, audit));
        for (position, alike) in alike_days(week, plan).iter().enumerate() {
            let (day, timetable) = (&plan.days[alike[0]], &week.days[alike[0]]);
            let is_open = position == 0 && day.duties.len() <= MOST_UNFOLDED;
            page.heading(&name_days(alike))
                .figure(&blocks_page::in_service(&day.blocks, timetable), "Buses in service by time of day");
            page.folded(&format!("{} blocks", day.blocks.len()), is_open, |page| {
                page.figure(
                    &blocks_page::gantt(&day.blocks, timetable, geography),
                    "One row for each bus. Rest the pointer on a bar for its stops and times.",
                );
            });
            page.folded(&format!("{} duties", day.duties.len()), is_open, |page| {
                page.figure(&gantt(day, timetable, geography), "One row for each driver");
            });
            page.folded("Duty cards", false, |page| {
            page.markup(html! {
                p { "To print only the cards, open " a href="cards.html" { "cards.html" } "." }
                @if day.duties.len() <= MOST_CARDS { (self.cards(alike)) } @else { p { "They are too many to repeat here." } }
            });
        });
        }
        let drivers = plan.drivers.len();
        page.heading("Roster").folded(&format!("{drivers} drivers"), drivers <= MOST_UNFOLDED, |page| {
            page.table(&roster(plan, audit));
        });
    }

    /// Adds `cards.html`.
    pub fn attach(&self, files: &mut Files) {
        let mut page = Page::new(format!("Duty cards for the week from {}", self.week.dates[0]));
        for alike in alike_days(&self.week, &self.plan) {
            page.heading(&name_days(&alike)).markup(self.cards(&alike));
        }
        files.text("cards.html", page.to_html());
    }

    /// The cards of days that are `alike`.
    fn cards(&self, alike: &[usize]) -> Markup {
        let (first, title) = (alike[0], name_days(alike));
        let duties = self.plan.days[first].duties.iter().zip(&self.audit.accounts[first]);
        html! { div.cards {
            @for (duty, account) in duties {
                (card(duty, account, &title, &self.week.days[first], self.problem.geography()))
            }
        } }
    }
}

pub fn days(week: &Week, plan: &Plan, audit: &Audit) -> Table {
    let mut table = Table::new(["Day", "Trips", "Buses", "Duties", "Paid hours", "Driving hours"]);
    for (index, day) in plan.days.iter().enumerate() {
        let paid = audit.accounts[index].iter().map(|account| hours(account.paid)).sum::<f64>();
        let driving =
            day.duties.iter().flat_map(Duty::drives).map(|(.., drive)| hours(drive.duration())).sum::<f64>();
        let counts = [week.days[index].trips().len(), day.blocks.len(), day.duties.len()].map(Cell::count);
        let name = Cell::text(week.dates[index].strftime("%a %Y-%m-%d").to_string());
        table.row(
            [name].into_iter().chain(counts).chain([paid, driving].map(|hours| Cell::fixed(hours + 0.0, 1))),
        );
    }
    table
}

/// The days with any work, grouped where their charts and cards are the same but for the trips' ids.
fn alike_days(week: &Week, plan: &Plan) -> Vec<Vec<usize>> {
    let look = |day: usize| {
        let line = move |trip: Option<usize>| {
            trip.and_then(|trip| week.days[day].trips().get(trip)).map(|trip| &trip.line)
        };
        let legs = plan.days[day].blocks.iter().flat_map(move |block| {
            block
                .movements
                .iter()
                .map(move |leg| (&block.name, None, line(leg.trip()), &leg.from, leg.start, leg.end))
        });
        legs.chain(plan.days[day].duties.iter().flat_map(move |duty| {
            duty.activities.iter().map(move |row| {
                let block =
                    if let ActivityKind::Drive { block, .. } = &row.kind { Some(block) } else { None };
                (&duty.name, block, None, &row.from, row.start, row.end)
            })
        }))
    };
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for day in (0..7).filter(|&day| look(day).next().is_some()) {
        match groups.iter_mut().find(|group| look(group[0]).eq(look(day))) {
            Some(group) => group.push(day),
            None => groups.push(vec![day]),
        }
    }
    groups
}

fn name_days(days: &[usize]) -> String {
    match *days {
        [first, _, .., last] if last - first + 1 == days.len() => {
            format!("{} to {}", WEEKDAYS[first], WEEKDAYS[last])
        }
        _ => days.iter().map(|&day| WEEKDAYS[day]).collect::<Vec<_>>().join(", "),
    }
}

fn gantt(day: &Day, timetable: &Timetable, geography: &Geography) -> Gantt {
    let (mut gantt, painter) = (Gantt::new(Axis::clock("Time of day")), Painter::new(timetable, geography));
    gantt.key("Trip, coloured and numbered by line", Colour::series(0)).key("Driving empty", Colour::DARK);
    gantt.key("Signing on or off, or travelling", Colour::GREY).key("Break", Colour::PALE);
    let span = |row: &Activity| -> Span {
        let (trip, name, colour) = match &row.kind {
            ActivityKind::Drive { block, trip } => (*trip, format!("bus {block}, empty"), Colour::DARK),
            ActivityKind::Break => (None, row.kind.to_string(), Colour::PALE),
            kind => (None, kind.to_string(), Colour::GREY),
        };
        painter.journey(trip, (&name, colour), [(&row.from, row.start), (&row.to, row.end)])
    };
    for duty in &day.duties {
        gantt.row(&*duty.name, duty.activities.iter().filter(|row| row.duration() > 0).map(span));
    }
    gantt
}

fn card(duty: &Duty, account: &Account, days: &str, timetable: &Timetable, geography: &Geography) -> Markup {
    let ((start, end), time) = (duty.span(), |time| clock(at(time)));
    let length = |time: Seconds| format!("{} h {:02} min", time / 3600, time / 60 % 60);
    html! { div.card {
        h3 { "Duty " (duty.name) ", " (time(start)) " to " (time(end)) }
        p.note { (days) ". Work " (length(account.work)) ", paid " (length(account.paid)) "." }
        table {
            tr { th { "Start" } th { "End" } th { "What" } th { "Bus" } th { "From" } th { "To" } }
            @for row in duty.activities.iter().filter(|row| row.duration() > 0 || (row.from != row.to && row.kind != ActivityKind::Travel)) {
                @let (what, bus) = describe(row, timetable);
                tr {
                    td { (time(row.start)) } td { (time(row.end)) } td { (what) } td { (bus) }
                    td { (geography.name(&row.from)) }
                    td { @if row.from != row.to || !bus.is_empty() { (geography.name(&row.to)) } }
                }
            }
        }
    } }
}

fn describe<'a>(row: &'a Activity, timetable: &Timetable) -> (String, &'a str) {
    match &row.kind {
        ActivityKind::Drive { block, trip } => match trip.and_then(|trip| timetable.trips().get(trip)) {
            Some(trip) if trip.line.is_empty() => (format!("Trip {}", trip.id), block),
            Some(trip) => (format!("Line {}", trip.line), block),
            None => ("Drive empty".into(), block),
        },
        ActivityKind::SignOn => ("Sign on".into(), ""),
        ActivityKind::Travel => ("Travel".into(), ""),
        ActivityKind::Break => ("Break".into(), ""),
        ActivityKind::SignOff => ("Sign off".into(), ""),
        kind => (kind.to_string(), ""),
    }
}

fn roster(plan: &Plan, audit: &Audit) -> Table {
    let mut table = Table::new(["Driver"].into_iter().chain(WEEKDAYS).chain(["Paid hours", "Pay"]));
    let spans: [HashMap<_, _>; 7] =
        plan.days.each_ref().map(|day| day.duties.iter().map(|duty| (&duty.name, duty.span())).collect());
    for (driver, account) in plan.drivers.iter().zip(&audit.weeks) {
        let cell = |day: usize| {
            let own = driver.duties.iter().filter(|duty| duty.0 == day).map(|(_, name)| {
                let span = spans[day].get(name).copied();
                format!(
                    "{name}{}",
                    span.map(|(start, _)| format!(" at {}", clock(at(start)))).unwrap_or_default()
                )
            });
            Cell::text(own.reduce(|a, b| format!("{a}, {b}")).unwrap_or("off".into()))
        };
        let figures = [Cell::fixed(hours(account.paid), 1), Cell::fixed(account.pay, 2)];
        table.row([Cell::text(&*driver.name)].into_iter().chain((0..7).map(cell)).chain(figures));
    }
    table
}

fn hours(time: Seconds) -> f64 {
    f64::from(time) / 3600.0
}
