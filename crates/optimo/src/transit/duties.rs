//! Join one day's pieces of work into the cheapest legal duties.

use or_core::input::Source;
use or_core::{Control, Status};
use report::{Axis, Cell, Colour, Gantt, Page, Span, Table, clock, fixed, significant};
use schemars::JsonSchema;
use serde::Serialize;
use transit::duties::{self, Account, Agreement, Breach, Piece, PieceTable, Problem};
use transit::rules::DRIVER_SHIFTS;
use transit::{Rules, Time};

use super::blocks_page::at;
use super::input;
use super::wording::{gap, percent, reason};
use crate::answer::Present;
use crate::error::{Error, Result};
use crate::input::among;
use crate::{Answer, Input, Reading, Summary, Tables, solving};

/// What to join.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Request {
    /// A table of pieces of work, or an instance of the Austrian benchmark in JSON.
    pub input: Input,
    /// Its encoding, sheet and headings.
    pub reading: Reading,
    /// A rules file, for a table.
    pub rules: Option<Input>,
}

impl Request {
    /// Under the default rules.
    pub fn new(input: impl Into<Input>) -> Self {
        Self { input: input.into(), reading: Reading::default(), rules: None }
    }
}

/// One day's duties.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Figures {
    /// What is proved.
    pub status: Status,
    /// Their cost.
    pub objective: f64,
    /// A cost that no duties can beat.
    pub bound: f64,
    /// From the cost to the bound, as a share of the cost.
    pub gap: f64,
    /// The rows of each one's pieces, from 0.
    pub duties: Vec<Vec<usize>>,
    /// The pieces for which no legal duty was found.
    pub uncovered: Vec<Uncovered>,
    #[serde(skip)]
    pieces: Vec<Piece>,
    #[serde(skip)]
    ids: Vec<String>,
    /// Each duty's account, and when it signs on and off.
    #[serde(skip)]
    accounts: Vec<(Account, (Time, Time))>,
}

/// A piece without a driver.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Uncovered {
    /// Its row, from 0.
    pub piece: usize,
    /// The rules that it would break as a duty of its own.
    pub breaches: Vec<Breach>,
}

/// Reads the pieces, and joins them.
pub fn run(request: &Request, control: &Control) -> Result<Answer<Figures>> {
    let reading = among(&request.reading, request.rules.is_some());
    let mut source = request.input.open(&reading)?;
    if source.first_sign()? == Some('{') {
        let refusal =
            format!("{}: a JSON instance has the Austrian agreement, so it takes no rules", source.name());
        Error::unless(request.rules.is_none(), refusal)?;
        let (problem, warnings) = Problem::read(source)?;
        let ids = (0..problem.pieces().len()).map(|leg| leg.to_string()).collect();
        return solve(&problem, ids, warnings, control);
    }

    let (table, mut warnings) = PieceTable::read(source)?;
    let mut rules = input::rules(request.rules.as_ref(), &reading, &mut warnings)?;
    reading.require_used()?;
    if request.rules.is_none() && table.is_shifts() {
        rules = Rules::read(Source::from_text("driver-shifts", DRIVER_SHIFTS))?.0;
        warnings.push(
            "the table is laid out as the OR-Tools bus driver example, so its rules were used; \
                 `optimo example transit-shift-rules` prints them, and --rules gives others"
                .into(),
        );
    }
    let (problem, assumed) = table.problem(&rules)?;
    solve(&problem, table.ids().to_vec(), [warnings, assumed].concat(), control)
}

fn solve<A: Agreement>(
    problem: &Problem<A>,
    ids: Vec<String>,
    warnings: Vec<String>,
    control: &Control,
) -> Result<Answer<Figures>> {
    let (schedule, mut run) = solving::solve(control, |control| duties::solve(problem, control));
    schedule.verify(problem)?;
    run.warn(warnings);
    let account = |duty: &Vec<usize>| {
        (problem.assess(duty).unwrap_or_default(), problem.span(duty).unwrap_or_default())
    };
    let uncovered =
        |work: &duties::Uncovered| Uncovered { piece: work.piece, breaches: work.breaches.clone() };
    Ok(run.answer(Figures {
        status: schedule.status(),
        objective: schedule.objective(),
        bound: schedule.bound(),
        gap: gap(schedule.objective(), schedule.bound()),
        duties: schedule.duties().to_vec(),
        uncovered: schedule.uncovered().iter().map(uncovered).collect(),
        pieces: problem.pieces().to_vec(),
        ids,
        accounts: schedule.duties().iter().map(account).collect(),
    }))
}

impl Figures {
    fn named(&self) -> impl Iterator<Item = (String, &Vec<usize>)> {
        (1..).map(|number| format!("D{number}")).zip(&self.duties)
    }

    fn by_duty(&self) -> Table {
        let mut table = Table::new(["Duty", "Signs on", "Signs off", "Hours of work", "Cost", "Pieces"]);
        for ((name, duty), &(account, (start, end))) in self.named().zip(&self.accounts) {
            let pieces: Vec<&str> = duty.iter().map(|&piece| &*self.ids[piece]).collect();
            let times = [name, clock(at(start)), clock(at(end))].map(Cell::exact);
            let figures =
                [f64::from(account.work) / 3600.0, account.cost].map(|figure| Cell::fixed(figure, 2));
            table.row(times.into_iter().chain(figures).chain([Cell::text(pieces.join(" "))]));
        }
        table
    }

    fn by_piece(&self) -> Table {
        let mut table = Table::new(["duty", "row", "id", "start", "end"]);
        for (name, duty) in self.named() {
            for (&row, piece) in duty.iter().map(|row| (row, &self.pieces[*row])) {
                table.row([
                    Cell::exact(&name),
                    Cell::count(row),
                    Cell::text(&self.ids[row]),
                    Cell::exact(piece.start),
                    Cell::exact(piece.end),
                ]);
            }
        }
        table
    }

    fn left_over(&self) -> Table {
        let mut table = Table::new(["piece", "reason"]);
        for work in &self.uncovered {
            table.row([Cell::text(&self.ids[work.piece]), Cell::text(reason(&work.breaches))]);
        }
        table
    }

    fn gantt(&self) -> Gantt {
        let mut gantt = Gantt::new(Axis::clock("Time of day"));
        gantt.key("Piece, coloured by bus", Colour::series(0)).key("From sign-on to sign-off", Colour::GREY);
        for ((name, duty), &(_, (start, end))) in self.named().zip(&self.accounts) {
            let whole = Span::new(at(start), at(end), Colour::GREY)
                .thin()
                .detail(format!("{} hours", fixed(f64::from(end - start) / 3600.0, 2)));
            let pieces = duty.iter().map(|&row| {
                let (piece, id) = (&self.pieces[row], &self.ids[row]);
                let detail = format!("Piece {id}: {} to {}", clock(at(piece.start)), clock(at(piece.end)));
                Span::new(at(piece.start), at(piece.end), Colour::series(piece.block))
                    .label(id)
                    .detail(detail)
            });
            gantt.row(name, std::iter::once(whole).chain(pieces));
        }
        gantt
    }
}

impl Present for Figures {
    fn is_short(&self) -> bool {
        self.status == Status::Limit
    }

    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("Driver duties");
        summary
            .status(self.status)
            .fact("Duties", self.duties.len())
            .fact("Pieces", self.pieces.len())
            .fact("Cost", significant(self.objective, 7))
            .fact("Bound", significant(self.bound, 7))
            .fact("Gap", percent(self.gap))
            .preview(&self.by_duty());
        if !self.uncovered.is_empty() {
            summary.fact("Pieces without a driver", self.uncovered.len()).preview(&self.left_over());
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        tables.add("duties", self.by_piece()).add("uncovered", self.left_over());
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        if !self.uncovered.is_empty() {
            page.heading("Pieces without a driver").table(tables.own("uncovered"));
        }
        page.heading("Duties").figure(&self.gantt(), "One row for each driver").table(&self.by_duty());
    }
}
