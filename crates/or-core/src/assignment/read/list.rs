//! A list with one allowed pair in each row.

use std::collections::{HashMap, HashSet};

use super::LabelledCosts;
use super::cells::{self, CostReader, are_words, heads_names};
use super::headings::{CAPACITY, is_attribute, is_demand, is_figure, is_gain};
use crate::assignment::{Capacities, Costs};
use crate::input::{Column, InputError, Schema, Table, is_notes, is_number, is_unnamed};

const SCHEMA: Schema =
    Schema::new(&[]).optional(&["row", "column", "cost", "capacity"]).synonyms(&[CAPACITY]);
/// Where a list has its two names and its cost.
pub(super) struct Shape {
    has_header: bool,
    columns: [usize; 3],
    /// Whether only its cells say that it is a list.
    is_guess: bool,
}

/// The shape of `grid` as a list, if that is what it is.
pub(super) fn find(grid: &Table) -> Option<Shape> {
    if grid.is_mapped("column") || grid.is_mapped("cost") {
        let columns = roles(grid, true).unwrap_or([0, 1, 2]);
        return Some(Shape { has_header: true, columns, is_guess: false });
    }
    let has_header = !(0..grid.width()).any(|column| is_number(grid.cell(0, column)));
    let columns @ [rows, partners, cost] = roles(grid, has_header)?;
    let below = |column: usize| (usize::from(has_header)..grid.len()).map(move |row| grid.cell(row, column));
    let repeats = |column: usize| below(column).collect::<HashSet<_>>().len() < below(column).count();
    let heading = |column: usize| if has_header { grid.cell(0, column) } else { "" };

    let heads_both = heads_names(heading(rows)) && heads_names(heading(partners));
    let heads_figure = is_figure(heading(cost));
    let names_partners = are_words(below(partners)) && below(partners).all(|cell| !cell.is_empty());
    let is_list = below(cost).any(is_number)
        && if are_words(below(rows)) {
            (heads_both && heads_figure) || (repeats(rows) && (names_partners || heads_figure || heads_both))
        } else {
            heads_figure && (heads_both || names_partners || (repeats(rows) && repeats(partners)))
        };
    is_list.then_some(Shape { has_header, columns, is_guess: !(heads_both || names_partners) })
}

/// The first two columns but for an index, and the likeliest of the others for the cost.
fn roles(grid: &Table, has_header: bool) -> Option<[usize; 3]> {
    /// A list with more columns than this is taken for a matrix.
    const WIDEST: usize = 8;
    if !has_header || grid.width() > WIDEST {
        return (grid.width() == 3).then_some([0, 1, 2]);
    }
    let heading = |column: usize| grid.cell(0, column);
    let mut kept: Vec<usize> = (0..grid.width())
        .filter(|&column| !is_unnamed(heading(column)) && (column < 2 || !is_notes(heading(column))))
        .collect();
    let is_figure = |column: &usize| is_figure(heading(*column));
    // The rows' own numbers, or the cost, may come before the two names.
    if let [first, second, third, ..] = kept[..]
        && heads_names(heading(second))
        && heads_names(heading(third))
    {
        if kept.len() > 3 && is_attribute(heading(first)) {
            kept.remove(0);
        } else if is_figure(&first) {
            kept.rotate_left(1);
        }
    }
    match kept[..] {
        [rows, partners, cost]
            if !(is_unnamed(heading(0)) && are_words((1..grid.len()).map(|row| grid.cell(row, 0)))) =>
        {
            Some([rows, partners, cost])
        }
        [rows, partners, ref others @ ..] if heads_names(heading(rows)) && heads_names(heading(partners)) => {
            Some([rows, partners, others.iter().copied().find(is_figure)?])
        }
        _ => None,
    }
}

pub(super) fn read(grid: Table, shape: Shape) -> Result<(LabelledCosts, Vec<String>), InputError> {
    let table = if shape.has_header { grid.with_header_row() } else { grid };
    let table = table.with_schema(&SCHEMA)?;
    table.require_rows()?;
    let [rows, partners, figures] = columns(&table, &shape)?;
    let (row_names, row_numbers) = rows.numbered()?;
    let (partner_names, partner_numbers) = partners.numbered()?;

    let (mut reader, number) = (CostReader::default(), figures.clone().number_reader()?);
    let (mut pairs, mut seen) = (Vec::new(), HashMap::new());
    for (row, pair) in row_numbers.iter().copied().zip(partner_numbers.iter().copied()).enumerate() {
        if let Some(first) = seen.insert(pair, row) {
            return Err(table.repeated_pair(row, first, [rows.index(), partners.index()]));
        }
        let cost = reader.cost(&table, (row, figures.index()), number(row))?;
        pairs.extend(cost.map(|cost| (pair.0, pair.1, cost)));
    }
    let costs = Costs::sparse(row_names.len(), partner_names.len(), pairs)
        .map_err(|invalid| InputError::new(table.name(), invalid))?;

    let capacity = table.optional_column("capacity")?;
    let (mut capacities, mut owners) = (Capacities::default(), None);
    if let Some(column) = &capacity {
        // They belong to the side whose names each have one value. If both do, the heading decides.
        let of_rows = own_capacities(&table, column, &row_names, &row_numbers);
        let of_partners = own_capacities(&table, column, &partner_names, &partner_numbers);
        let is_open = of_rows.is_ok() && of_partners.is_ok();
        let side;
        (capacities, side) = match of_partners {
            Ok(each) if !is_open || is_demand(table.header(column.index())) => {
                (capacities.of_columns(each), &partners)
            }
            _ => (capacities.of_rows(of_rows?), &rows),
        };
        let [heading, side] = [column, side].map(|column| table.header(column.index()));
        owners = is_open.then(|| {
            format!("{}: {heading:?} was read as how many pairs each {side:?} may have", table.name())
        });
    }
    let used: Vec<usize> =
        [&rows, &partners, &figures].into_iter().chain(&capacity).map(Column::index).collect();
    let unused: Vec<usize> = (0..table.width()).filter(|column| !used.contains(column)).collect();
    let guess = shape.is_guess.then(|| {
        format!("{}: it was read as a list of pairs; if it is a matrix, give --labels columns", table.name())
    });
    let notes = [guess, owners, reader.warning(&table), table.unused_warning(&unused)];
    let warnings = table.warnings().iter().cloned().chain(notes.into_iter().flatten()).collect();

    let names = |column: &Column<'_>, firsts: &[usize]| {
        Some(firsts.iter().map(|&row| table.cell(row, column.index()).to_owned()).collect())
    };
    let (rows, columns) = (names(&rows, &row_names), names(&partners, &partner_names));
    let gain_heading =
        Some(table.header(figures.index())).filter(|heading| is_gain(heading)).map(str::to_owned);
    Ok((LabelledCosts { costs, rows, columns, capacities, gain_heading }, warnings))
}

/// The columns that are named or mapped, and for each that is not the first one left of `shape`.
fn columns<'a>(table: &'a Table, shape: &Shape) -> Result<[Column<'a>; 3], InputError> {
    let named =
        [table.optional_column("row")?, table.optional_column("column")?, table.optional_column("cost")?];
    let taken: Vec<usize> = named.iter().flatten().map(Column::index).collect();
    let mut free = shape.columns.into_iter().filter(|column| !taken.contains(column));
    let [rows, partners, figures] =
        named.map(|column| column.unwrap_or_else(|| table.column_at(free.next().unwrap_or_default())));
    Ok([rows.checked()?, partners.checked()?, figures])
}

/// A name has its capacity on each of its rows, or on the first alone.
fn own_capacities(
    table: &Table,
    column: &Column<'_>,
    firsts: &[usize],
    numbers: &[usize],
) -> Result<Vec<u32>, InputError> {
    let each = cells::capacities(column, &(0..table.len()).collect::<Vec<_>>())?;
    let differs =
        |&row: &usize| each[row] != each[firsts[numbers[row]]] && !table.cell(row, column.index()).is_empty();
    match (0..table.len()).find(differs) {
        Some(row) => {
            let first = table.line(firsts[numbers[row]]);
            Err(column.unexpected(row, &format!("the capacity that this name has on line {first}")))
        }
        None => Ok(firsts.iter().map(|&row| each[row]).collect()),
    }
}
