//! The worksheet of an `.xlsx` file that holds the table, as rows of text.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetVisible, Xlsx};

use super::layout::{Layout, Preview};
use super::options::Mapping;
use super::records::{Kind, Record};
use super::rows::empty_file;
use super::source::{too_large, unreadable};
use super::{InputError, MAX_CELLS, MAX_FILE_BYTES, MAX_TITLE_ROWS, Schema, Source};

struct Workbook {
    file: String,
    cells: Xlsx<Cursor<Vec<u8>>>,
    /// Whether it asks to be calculated on opening, as one that a program wrote does.
    awaits_calculation: bool,
    /// The parts of the archive that hide a row or a column.
    hiding: Vec<String>,
}

/// Takes a part of the archive, and keeps only whether it hides anything.
#[derive(Default)]
struct HidingSeeker {
    /// The last bytes, in case the word straddles two writes.
    recent: Vec<u8>,
    has_found: bool,
}

impl io::Write for HidingSeeker {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const MARKS: [&[u8]; 2] = [b" hidden=\"1\"", b" hidden=\"true\""];
        self.recent.extend_from_slice(bytes);
        self.has_found |= MARKS.iter().any(|mark| memchr::memmem::find(&self.recent, mark).is_some());
        self.recent.drain(..self.recent.len().saturating_sub(MARKS[1].len()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A cell that is not empty.
struct Filled {
    row: u32,
    column: usize,
    text: String,
    kind: Kind,
}

/// The rows of a worksheet that are not empty.
pub(super) struct Sheet {
    pub records: Vec<Record>,
    pub first_column: usize,
    pub layout: Layout,
}

/// How well a sheet serves. The least is the best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
struct Rank {
    lacks_columns: bool,
    is_hidden: bool,
    needs_guesses: bool,
}

/// Reads the sheet that the options name, or else the first that has the required columns. Hidden
/// sheets come last. The warnings are returned too.
pub(super) fn read(
    source: Source<'_>,
    schema: Option<&Schema<'_>>,
) -> Result<(Sheet, Vec<String>), InputError> {
    let options = source.options.clone();
    let mut workbook = Workbook::open(source)?;
    let all: Vec<(String, bool)> = (workbook.cells.sheets_metadata().iter())
        .map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible))
        .collect();
    let candidates = match &options.sheet {
        Some(wanted) => std::slice::from_ref(&all[find_sheet(&workbook.file, &all, wanted)?]),
        None => &all[..],
    };

    let mut best: Option<(Rank, &str, Sheet)> = None;
    for (name, is_hidden) in candidates {
        let Some(mut sheet) = workbook.sheet(name)? else { continue };
        let rank = Rank { is_hidden: *is_hidden, ..sheet.find_table(schema, &options.mappings) };
        if best.as_ref().is_none_or(|(known, ..)| rank < *known) {
            best = Some((rank, name, sheet));
        }
        if rank == Rank::default() {
            break;
        }
    }
    let file = &workbook.file;
    let (rank, name, sheet) = best.ok_or_else(|| empty_file(file, schema.map_or(&[], |it| it.required)))?;

    let hidden = if rank.is_hidden { ", which is hidden," } else { "" };
    let choice = (candidates.len() > 1).then(|| {
        format!("{file}: of its {} sheets, {name:?}{hidden} was read; --sheet chooses another", all.len())
    });
    let first_line = sheet.records.get(sheet.layout.rows_above).map_or(0, |record| record.line);
    // Spreadsheets and the libraries that write workbooks number the parts in the order of the sheets.
    let part = all
        .iter()
        .position(|(known, _)| known == name)
        .map(|at| format!("xl/worksheets/sheet{}.xml", at + 1));
    let hides = part.is_some_and(|part| workbook.hiding.contains(&part));
    let hidden_cells = hides
        .then(|| format!("{file}: the sheet {name:?} has hidden rows or columns, and they were read too"));
    let warnings =
        choice.into_iter().chain(hidden_cells).chain(sheet.layout.warning(file, first_line)).collect();
    Ok((sheet, warnings))
}

fn find_sheet(file: &str, sheets: &[(String, bool)], wanted: &str) -> Result<usize, InputError> {
    let by_name =
        sheets.iter().position(|(name, _)| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let by_number = wanted.parse::<usize>().ok().filter(|number| (1..=sheets.len()).contains(number));
    by_name.or(by_number.map(|number| number - 1)).ok_or_else(|| {
        let names: Vec<String> = sheets.iter().map(|(name, _)| format!("{name:?}")).collect();
        InputError::new(file, format_args!("has no sheet {wanted:?}; its sheets are {}", names.join(", ")))
    })
}

impl Sheet {
    fn find_table(&mut self, schema: Option<&Schema<'_>>, mappings: &[Mapping]) -> Rank {
        let rows = &self.records[..self.records.len().min(MAX_TITLE_ROWS)];
        let previews = [Preview { rows, is_last_resort: false }];
        let Some(schema) = schema else {
            self.layout = Layout::by_shape(&previews);
            // A cover sheet has words alone, and seldom two on a line.
            let is_table = rows.iter().any(|row| row.len() > 1 || row.kinds().contains(&Kind::Number));
            return Rank { lacks_columns: !is_table, ..Rank::default() };
        };
        self.layout = Layout::either_way(&previews, schema, mappings);
        let named = schema.bind(rows[self.layout.rows_above].cells(), mappings).named(schema);
        Rank {
            lacks_columns: !self.layout.is_complete,
            is_hidden: false,
            needs_guesses: named < schema.required.len(),
        }
    }
}

impl Workbook {
    fn open(source: Source<'_>) -> Result<Self, InputError> {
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
        let mut archive =
            zip::ZipArchive::new(Cursor::new(&bytes)).map_err(|error| not_a_workbook(&error))?;
        let (mut unpacked, mut hiding) = (0, Vec::new());
        for index in 0..archive.len() {
            let member = archive.by_index(index).map_err(|error| not_a_workbook(&error))?;
            let (name, mut seeker) =
                (member.name().unwrap_or_default().into_owned(), HidingSeeker::default());
            unpacked += io::copy(&mut member.take(MAX_FILE_BYTES + 1), &mut seeker)
                .map_err(|e| not_a_workbook(&e))?;
            hiding.extend(seeker.has_found.then_some(name));
            if unpacked > MAX_FILE_BYTES {
                return Err(too_large(&file, MAX_FILE_BYTES));
            }
        }
        let settings = archive.by_name("xl/workbook.xml").ok().and_then(|part| io::read_to_string(part).ok());
        let awaits_calculation = settings.is_some_and(|text| text.contains("fullCalcOnLoad=\"1\""));
        let cells = Xlsx::new(Cursor::new(bytes)).map_err(|error| not_a_workbook(&error))?;
        Ok(Self { file, cells, awaits_calculation, hiding })
    }

    /// Reads cell by cell, because a dense range would reserve memory for one stray far-off cell.
    fn filled_cells(&mut self, sheet: &str) -> Result<Vec<Filled>, InputError> {
        let mut reader = match self.cells.worksheet_cells_reader(sheet) {
            Ok(reader) => reader,
            Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
            Err(error) => return Err(unreadable(&self.file, &error)),
        };
        let (mut cells, mut zero_formulas, mut has_computed_formula) = (Vec::new(), Vec::new(), false);
        while let Some(cell) =
            reader.next_cell_with_formula_metadata().map_err(|error| unreadable(&self.file, &error))?
        {
            let (text, kind) = match &cell.value {
                DataRef::Empty if cell.formula.is_some() => ("=".to_owned(), Kind::Unsaved),
                number @ (DataRef::Int(_) | DataRef::Float(_)) => (text(number), Kind::Number),
                other => (text(other), Kind::Text),
            };
            match cell.formula {
                Some(_) if text == "0" => zero_formulas.push(cells.len()),
                Some(_) => has_computed_formula |= kind != Kind::Unsaved,
                None => {}
            }
            if !text.trim().is_empty() {
                cells.push(Filled { row: cell.pos.0, column: cell.pos.1 as usize, text, kind });
            }
        }
        // Some programs that cannot calculate save 0 as the value of every formula.
        if self.awaits_calculation && !has_computed_formula {
            zero_formulas.into_iter().for_each(|index| cells[index].kind = Kind::Unsaved);
        }
        cells.sort_by_key(|cell| (cell.row, cell.column));
        Ok(cells)
    }

    /// `None` for an empty sheet.
    fn sheet(&mut self, name: &str) -> Result<Option<Sheet>, InputError> {
        let cells = self.filled_cells(name)?;
        let columns = || cells.iter().map(|cell| cell.column);
        let Some((first_column, last_column)) = columns().min().zip(columns().max()) else { return Ok(None) };
        let width = last_column + 1 - first_column;
        let rows = || cells.chunk_by(|a, b| a.row == b.row);
        if width.saturating_mul(rows().count()) > MAX_CELLS {
            let message = format!("the sheet has more than the limit of {MAX_CELLS} cells");
            return Err(InputError::new(&self.file, message));
        }
        let record = |(index, row): (usize, &[Filled])| {
            // The search for the header compares the widths of the first rows. No other row needs padding.
            let own_width = row[row.len() - 1].column + 1 - first_column;
            let mut padded = vec![("", Kind::Text); if index < MAX_TITLE_ROWS { width } else { own_width }];
            row.iter().for_each(|cell| padded[cell.column - first_column] = (&cell.text, cell.kind));
            let mut record = Record::default();
            record.reset(row[0].row as usize + 1);
            padded.into_iter().for_each(|(text, kind)| record.push(text, Some(kind)));
            record
        };
        let records = rows().enumerate().map(record).collect();
        Ok(Some(Sheet { records, first_column, layout: Layout::default() }))
    }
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
