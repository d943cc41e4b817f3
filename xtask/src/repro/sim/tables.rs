//! Each figure of Quadros 2 to 6, placed in the spread of our runs.

use anyhow::{Context, Result};
use or_core::input::Table;
use report::Cell;

use super::{RUNS, RUNS_AS_PRINTED, Spread, Trial, decimals, errata, find};
use crate::repro::fixture;
use crate::repro::sheet::{Entry, Sheet, Verdict};

const SUBJECTS: [&str; 5] = [
    "Carts and then porters indoors, each with a truck, a van and carts outside.",
    "A fast truck, a fast van, a small van, a large van, and two vans.",
    "Five teams with a transfer and then six without, each with a truck, a van and two vans.",
    "Carts throughout. Five teams with 1/2 carts, without and with a transfer, and 1/3 with; then six teams with 1/3, \
        2/3 and 1/4, each without and with.",
    "The speeds measured during the move: 1/3, 2/3 and 1/4 carts with a transfer, and then without.",
];

fn table(quadro: &str) -> Result<Table> {
    fixture(&format!("sim/quadro-{quadro}.csv"), &["figure"])
}

/// The figure `label` of the column `id`, as printed.
pub fn printed(id: &str, label: &str) -> Result<String> {
    let table = table(&id[1..2])?;
    let row = table.column("figure")?.texts().position(|figure| figure == label).context("no such figure")?;
    Ok(table.column(id)?.texts().nth(row).context("no such figure")?.to_owned())
}

pub fn sheet(quadro: usize, trials: &[Trial]) -> Result<Sheet> {
    let table = table(&quadro.to_string())?;
    let ids: Vec<&str> = (1..table.width()).map(|column| table.header(column)).collect();
    let caption = format!(
        "{} Each printed figure is one run. Ours is the median of {RUNS} with the corrected inputs, and the central 95%. \
        A * marks a figure outside the central 99%, as chance puts one in a hundred. Such a figure agrees only if some \
        run of ours reaches it and nothing shows it to be wrong.",
        SUBJECTS[quadro - 2]
    );
    let columns = [&["Figure"], &ids[..]].concat();
    let mut sheet = Sheet::new(&format!("Quadro {quadro}"), &caption, Verdict::Consistent, &columns);
    let mut uncorrected = report::Table::new(columns.into_iter().map(report::Column::named));
    let (mut figures, mut by_chance, mut within) = (0, 0, [0; 3]);
    for row in 0..table.len() {
        let label = table.cell(row, 0);
        let (mut entries, mut cells) = (vec![Entry::plain(label)], vec![Cell::text(label)]);
        for (&id, column) in ids.iter().zip(1..) {
            let (trial, printed) = (find(trials, id)?, table.cell(row, column));
            if printed.is_empty() {
                entries.push(Entry::plain(""));
                cells.push(Cell::default());
                continue;
            }
            let (ours, theirs) =
                (Spread::new(&trial.corrected, label)?, Spread::new(&trial.as_printed, label)?);
            let holds = [ours.holds(printed, 0.95), ours.holds(printed, 0.99), theirs.holds(printed, 0.99)];
            within.iter_mut().zip(holds).for_each(|(count, holds)| *count += usize::from(holds));
            figures += 1;
            let mark = |holds: bool| if holds { "" } else { "*" };
            let evidence = if holds[1] { None } else { errata::evidence(&trial.column, label)? };
            let doubt = if holds[1] { None } else { errata::doubt(&trial.column, label)? };
            let is_suspect = evidence.is_some() || doubt.is_some();
            by_chance += usize::from(!holds[1] && !is_suspect);
            let agrees = !is_suspect && ours.holds(printed, 1.0);
            let entry = Entry::judged(
                &format!("{printed}{}", mark(holds[1])),
                ours.describe(decimals(printed)),
                agrees,
            );
            entries.push(entry.or_erratum(|| evidence).or_doubted(doubt));
            cells.push(Cell::exact(format!(
                "{printed}{} / {}",
                mark(holds[2]),
                theirs.describe(decimals(printed))
            )));
        }
        sheet.row(entries);
        uncorrected.row(cells);
    }
    let [in_95, in_99, as_printed] = within;
    sheet.check(
        "Errata and doubtful figures aside, at most one figure in twenty lies outside the central 99%.",
        20 * by_chance <= figures,
        format!("Of {figures} figures, {in_95} lie in the central 95% and {in_99} in the central 99%."),
    );
    if ids.iter().any(|id| find(trials, id).is_ok_and(|trial| trial.column.printed != trial.column.corrected))
    {
        let caption = format!(
            "With the inputs as printed, {as_printed} lie in the central 99% of {RUNS_AS_PRINTED} runs"
        );
        sheet.figure(&uncorrected, &caption);
    }
    Ok(sheet)
}
