//! A schedule in the names and units of its table: the rows, and the Gantt charts.

use std::collections::HashMap;

use report::{Axis, Cell, Colour, Gantt, Page, Span, Table, Tone};
use scheduling::{JobTable, Schedule, Slot};

/// More jobs than this do not get a row each.
const MOST_ROWS: usize = 300;
/// With more slots than this, the machine's row joins neighbours that are alike.
const MOST_BARS: usize = 500;

pub struct Plan<'a> {
    pub table: &'a JobTable,
    pub schedule: &'a Schedule,
}

impl Plan<'_> {
    /// One row for each of the first `most` slots, in running order.
    pub fn rows(&self, most: usize) -> Table {
        let JobTable { jobs, names, time, weight, .. } = self.table;
        let has_releases = jobs.iter().any(|job| job.release > 0);
        let columns = ["job", "start", "finish", "status", "processing", "due", "weight"];
        let mut rows = Table::new(columns.into_iter().chain(has_releases.then_some("release")));
        for slot in self.schedule.slots().iter().take(most) {
            let job = jobs[slot.job];
            let status = if self.schedule.is_late(slot.job) {
                Cell::text("late").tone(Tone::Bad)
            } else {
                Cell::text("on time")
            };
            let [start, finish, processing, due] =
                [slot.start, slot.finish, job.processing, job.due].map(|value| number(*time, value));
            let name = Cell::text(&names[slot.job]);
            let cells = [name, start, finish, status, processing, due, number(*weight, job.weight)];
            rows.row(cells.into_iter().chain(has_releases.then(|| number(*time, job.release))));
        }
        rows
    }

    pub fn draw(&self, page: &mut Page) {
        let mut caption = "Rest the pointer on a bar for its times.".to_owned();
        if self.table.jobs.len() > MOST_ROWS {
            caption += &format!(" Only the first {MOST_ROWS} jobs to start have a row of their own.");
        }
        let mut gantt = self.chart();
        gantt.row("Machine", self.machine());
        if self.table.jobs.len() > MOST_ROWS {
            // On the scale of the whole horizon, the first jobs would be too thin to see.
            page.heading("The whole horizon").figure(&gantt, "The machine's work.");
            gantt = self.chart();
        } else {
            gantt.key("From release to due date", Colour::GREY);
        }
        self.add_jobs(&mut gantt);
        page.heading("Gantt chart").figure(&gantt, &caption);
    }

    fn chart(&self) -> Gantt {
        let mut gantt = Gantt::new(Axis::linear("Time"));
        gantt.key("On time", Colour::series(0)).key("Late", Colour::RED);
        gantt
    }

    fn machine(&self) -> Vec<Span> {
        let slots = self.schedule.slots();
        if slots.len() <= MOST_BARS {
            return slots.iter().map(|slot| self.bar(slot).label(&self.table.names[slot.job])).collect();
        }
        let unseen = (slots[slots.len() - 1].finish - slots[0].start) / MOST_BARS as u64;
        let alike = |a: &Slot, b: &Slot| self.colour(a) == self.colour(b) && b.start - a.finish <= unseen;
        slots
            .chunk_by(alike)
            .map(|run| self.span(run[0].start, run[run.len() - 1].finish, self.colour(&run[0])))
            .collect()
    }

    fn add_jobs(&self, gantt: &mut Gantt) {
        let JobTable { jobs, names, .. } = self.table;
        let (mut rows, mut row_of) = (Vec::<(usize, Vec<Span>)>::new(), HashMap::new());
        for slot in self.schedule.slots() {
            if rows.len() < MOST_ROWS && !row_of.contains_key(&slot.job) {
                row_of.insert(slot.job, rows.len());
                rows.push((
                    slot.job,
                    self.window(slot.job).filter(|_| jobs.len() <= MOST_ROWS).into_iter().collect(),
                ));
            }
            if let Some(&row) = row_of.get(&slot.job) {
                rows[row].1.push(self.bar(slot));
            }
        }
        for (job, spans) in rows {
            gantt.row(&names[job], spans);
        }
    }

    /// A distant due date is cut off at the end of the work, so that it does not squeeze the bars.
    fn window(&self, job: usize) -> Option<Span> {
        let (job, end) = (self.table.jobs[job], self.schedule.slots().last()?.finish);
        (job.release < job.due).then(|| self.span(job.release, job.due.min(end), Colour::GREY).thin())
    }

    fn bar(&self, slot: &Slot) -> Span {
        let JobTable { jobs, names, time, weight, .. } = self.table;
        let [start, finish, due] =
            [slot.start, slot.finish, jobs[slot.job].due].map(|value| time.text(value));
        let (name, weight) = (&names[slot.job], weight.text(jobs[slot.job].weight));
        self.span(slot.start, slot.finish, self.colour(slot))
            .detail(format!("{name}: {start} to {finish}, due {due}, weight {weight}"))
    }

    fn span(&self, start: u64, end: u64, colour: Colour) -> Span {
        Span::new(self.table.time.number(start), self.table.time.number(end), colour)
    }

    fn colour(&self, slot: &Slot) -> Colour {
        if self.schedule.is_late(slot.job) { Colour::RED } else { Colour::series(0) }
    }
}

/// A cell with every digit of `value`, as text if floating point would lose one.
fn number(scale: scheduling::Scale, value: u64) -> Cell {
    if value < 10_u64.pow(f64::DIGITS) {
        Cell::fixed(scale.number(value), scale.decimals() as usize)
    } else {
        Cell::exact(scale.text(value))
    }
}
