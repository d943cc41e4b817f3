//! `optimo transit duties`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use or_core::input::{Options, Source};
use report::{Axis, Cell, Colour, Gantt, Span, Table, clock, fixed, significant};
use serde_json::json;
use transit::Rules;
use transit::duties::{self, Agreement, PieceTable, Problem, Schedule};
use transit::rules::DRIVER_SHIFTS;

use super::blocks_page::at;
use super::{gap, input, percent};
use crate::answer::{Answer, Output};
use crate::reading::Reading;
use crate::search::Search;

/// Join one day's pieces of work into the cheapest legal duties
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example transit-duties > pieces.csv\n  optimo transit duties pieces.csv --time-limit 30"
)]
pub struct Args {
    /// A table of pieces of work, or an instance of the Austrian benchmark in JSON
    file: PathBuf,
    /// A rules file for a table; `optimo example transit-rules` prints one
    #[arg(long, value_name = "FILE")]
    rules: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let options = self.reading.options_among(self.rules.is_some())?;
        let mut source = Source::open(&self.file)?.with(&options);
        if source.first_sign()? != Some('{') {
            return self.solve_table(source, &options);
        }
        ensure!(
            self.rules.is_none(),
            "{}: a JSON instance has the Austrian agreement, so it takes no rules",
            source.name()
        );
        let (problem, warnings) = Problem::read(source)?;
        let ids: Vec<String> = (0..problem.pieces().len()).map(|leg| leg.to_string()).collect();
        self.solve(&problem, &ids, warnings)
    }

    fn solve_table(&self, source: Source<'_>, options: &Options) -> Result<ExitCode> {
        let (table, mut warnings) = PieceTable::read(source)?;
        let mut rules = input::rules(self.rules.as_deref(), options, &mut warnings)?;
        options.require_used()?;
        if self.rules.is_none() && table.is_shifts() {
            rules = Rules::read(Source::from_text("driver-shifts", DRIVER_SHIFTS))?.0;
            warnings.push(
                "the table is laid out as the OR-Tools bus driver example, so its rules were used; \
                 `optimo example transit-shift-rules` prints them, and --rules gives others"
                    .into(),
            );
        }
        let (problem, assumed) = table.problem(&rules)?;
        self.solve(&problem, table.ids(), [warnings, assumed].concat())
    }

    fn solve<A: Agreement>(
        &self,
        problem: &Problem<A>,
        ids: &[String],
        warnings: Vec<String>,
    ) -> Result<ExitCode> {
        let (schedule, seconds) = self.search.run(|control| duties::solve(problem, control))?;
        schedule.verify(problem)?;
        let (cost, bound) = (schedule.objective(), schedule.bound());
        let mut answer = Answer::new("Driver duties", seconds);
        answer.status(schedule.status()).fact("Duties", schedule.duties().len()).fact("Pieces", ids.len());
        answer
            .fact("Cost", significant(cost, 7))
            .fact("Bound", significant(bound, 7))
            .fact("Gap", percent(gap(cost, bound)));
        answer
            .key("objective", cost)
            .key("bound", bound)
            .key("gap", gap(cost, bound))
            .key("duties", schedule.duties());

        let (summary, mut uncovered) = (summary(problem, &schedule, ids), Table::new(["piece", "reason"]));
        let mut left = Vec::new();
        for work in schedule.uncovered() {
            uncovered.row([Cell::text(&ids[work.piece]), Cell::text(super::plan::reason(&work.breaches))]);
            left.push(json!({ "piece": work.piece, "breaches": work.breaches }));
        }
        answer.key("uncovered", &left).warn(warnings).preview(&summary);
        if !left.is_empty() {
            answer.fact("Pieces without a driver", left.len()).preview(&uncovered);
        }
        self.output.deliver(answer, |page, files| {
            files.csv("duties.csv", &rows(problem, &schedule, ids)).csv("uncovered.csv", &uncovered);
            if !left.is_empty() {
                page.heading("Pieces without a driver").table(&uncovered);
            }
            page.heading("Duties")
                .figure(&gantt(problem, &schedule, ids), "One row for each driver")
                .table(&summary);
            Ok(())
        })
    }
}

fn named(schedule: &Schedule) -> impl Iterator<Item = (String, &Vec<usize>)> {
    (1..).map(|number| format!("D{number}")).zip(schedule.duties())
}

fn summary<A: Agreement>(problem: &Problem<A>, schedule: &Schedule, ids: &[String]) -> Table {
    let mut table = Table::new(["Duty", "Signs on", "Signs off", "Hours of work", "Cost", "Pieces"]);
    for (name, duty) in named(schedule) {
        let (account, (start, end)) =
            (problem.assess(duty).unwrap_or_default(), problem.span(duty).unwrap_or_default());
        let pieces: Vec<&str> = duty.iter().map(|&piece| &*ids[piece]).collect();
        let times = [name, clock(at(start)), clock(at(end))].map(Cell::exact);
        let figures = [f64::from(account.work) / 3600.0, account.cost].map(|figure| Cell::fixed(figure, 2));
        table.row(times.into_iter().chain(figures).chain([Cell::text(pieces.join(" "))]));
    }
    table
}

fn rows<A: Agreement>(problem: &Problem<A>, schedule: &Schedule, ids: &[String]) -> Table {
    let mut table = Table::new(["duty", "row", "id", "start", "end"]);
    for (name, duty) in named(schedule) {
        for (&row, piece) in duty.iter().map(|row| (row, &problem.pieces()[*row])) {
            table.row([
                Cell::exact(&name),
                Cell::count(row),
                Cell::text(&ids[row]),
                Cell::exact(piece.start),
                Cell::exact(piece.end),
            ]);
        }
    }
    table
}

fn gantt<A: Agreement>(problem: &Problem<A>, schedule: &Schedule, ids: &[String]) -> Gantt {
    let mut gantt = Gantt::new(Axis::clock("Time of day"));
    gantt.key("Piece, coloured by bus", Colour::series(0)).key("From sign-on to sign-off", Colour::GREY);
    for (name, duty) in named(schedule) {
        let (start, end) = problem.span(duty).unwrap_or_default();
        let whole = Span::new(at(start), at(end), Colour::GREY)
            .thin()
            .detail(format!("{} hours", fixed(f64::from(end - start) / 3600.0, 2)));
        let pieces = duty.iter().map(|&row| {
            let (piece, id) = (&problem.pieces()[row], &ids[row]);
            let detail = format!("Piece {id}: {} to {}", clock(at(piece.start)), clock(at(piece.end)));
            Span::new(at(piece.start), at(piece.end), Colour::series(piece.block)).label(id).detail(detail)
        });
        gantt.row(name, std::iter::once(whole).chain(pieces));
    }
    gantt
}
