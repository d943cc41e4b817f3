//! The worksheet of an `.xlsx` file that holds the table, as rows of text.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::header::{Layout, is_required};
use super::records::Record;
use super::rows::empty_file;
use super::source::{too_large, unreadable};
use super::{InputError, MAX_CELLS, MAX_FILE_BYTES, MAX_TITLE_ROWS, Source};

type Workbook = Xlsx<Cursor<Vec<u8>>>;
/// A cell's row and column, and its text.
type Filled = ((u32, u32), String);

pub(super) struct Sheet {
    pub file: String,
    /// From the header, or the first data row, onwards.
    pub records: Vec<Record>,
    pub warnings: Vec<String>,
}

/// Reads the first worksheet that has the `required` columns, or else the first that is not empty.
pub(super) fn read(source: Source<'_>, required: Option<&[&str]>) -> Result<Sheet, InputError> {
    let file = source.name.clone();
    let mut workbook = open(source)?;
    let names = workbook.sheet_names();
    let mut chosen = None;
    for name in &names {
        let records = records(&mut workbook, name, &file)?;
        let preview = std::iter::once(&records[..records.len().min(MAX_TITLE_ROWS)]);
        let layout = match required {
            Some(required) => Layout::by_names(preview, required),
            None => Layout::by_shape(preview),
        };
        let Some(header) = records.get(layout.title_rows) else { continue };
        let fits = required
            .unwrap_or_default()
            .iter()
            .all(|name| header.cells().any(|cell| is_required(cell, name)));
        if fits || chosen.is_none() {
            chosen = Some((name, layout, records));
        }
        if fits {
            break;
        }
    }
    let (name, layout, mut records) =
        chosen.ok_or_else(|| empty_file(&file, required.unwrap_or_default()))?;
    records.drain(..layout.title_rows);
    let choice =
        (names.len() > 1).then(|| format!("{file}: of its {} sheets, {name:?} was read", names.len()));
    let warnings = choice.into_iter().chain(layout.warning(&file, records[0].line)).collect();
    Ok(Sheet { file, records, warnings })
}

fn open(source: Source<'_>) -> Result<Workbook, InputError> {
    let file = source.name;
    let mut bytes = Vec::new();
    source
        .bytes
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(&file, &error))?;
    let not_a_workbook = |error: &dyn std::fmt::Display| {
        InputError::new(&file, format_args!("is not a readable .xlsx workbook: {error}"))
    };
    // The sizes that an archive declares may lie, so it is unpacked once into nothing first.
    let mut archive = zip::ZipArchive::new(Cursor::new(&bytes)).map_err(|error| not_a_workbook(&error))?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|error| not_a_workbook(&error))?;
        unpacked += io::copy(&mut member.take(MAX_FILE_BYTES + 1), &mut io::sink())
            .map_err(|e| not_a_workbook(&e))?;
        if unpacked > MAX_FILE_BYTES {
            return Err(too_large(&file, MAX_FILE_BYTES));
        }
    }
    Xlsx::new(Cursor::new(bytes)).map_err(|error| not_a_workbook(&error))
}

/// Reads cell by cell, because a dense range would reserve memory for one stray far-off cell.
fn records(workbook: &mut Workbook, sheet: &str, file: &str) -> Result<Vec<Record>, InputError> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Ok(reader) => reader,
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        Err(error) => return Err(unreadable(file, &error)),
    };
    let mut cells = Vec::new();
    while let Some(cell) = reader.next_cell().map_err(|error| unreadable(file, &error))? {
        let text = text(cell.get_value());
        if !text.trim().is_empty() {
            cells.push((cell.get_position(), text));
        }
    }
    cells.sort_by_key(|&(position, _)| position);
    let columns = || cells.iter().map(|&((_, column), _)| column as usize);
    let first_column = columns().min().unwrap_or(0);
    let width = columns().max().map_or(0, |last| last + 1 - first_column);
    let rows = || cells.chunk_by(|a, b| a.0.0 == b.0.0);
    if width.saturating_mul(rows().count()) > MAX_CELLS {
        return Err(InputError::new(
            file,
            format_args!("the sheet has more than the limit of {MAX_CELLS} cells"),
        ));
    }
    let record = |(index, row): (usize, &[Filled])| {
        // The search for the header compares the widths of the first rows. No other row needs padding.
        let own_width = row[row.len() - 1].0.1 as usize + 1 - first_column;
        let mut texts = vec![""; if index < MAX_TITLE_ROWS { width } else { own_width }];
        row.iter().for_each(|((_, column), text)| texts[*column as usize - first_column] = text);
        let mut record = Record::default();
        record.reset(row[0].0.0 as usize + 1);
        texts.into_iter().for_each(|text| record.push(text));
        record
    };
    Ok(rows().enumerate().map(record).collect())
}

fn text(value: &DataRef<'_>) -> String {
    /// Day numbers below this are times of day or durations, not dates in January 1900.
    const FIRST_DATE: f64 = 32.0;
    match value {
        DataRef::Int(number) => number.to_string(),
        // A spreadsheet shows 15 digits; beyond them 0.1 + 0.2 has only rounding noise.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::DateTime(moment) if moment.is_duration() || moment.as_f64() < FIRST_DATE => {
            let seconds = (moment.as_f64().abs() * 86_400.0).round() as u64;
            let sign = if moment.as_f64() < 0.0 { "-" } else { "" };
            format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        DataRef::DateTime(moment) if moment.as_f64() < 3e6 => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::DateTime(moment) => moment.as_f64().to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
