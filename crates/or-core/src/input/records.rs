//! Lines to rows of cells.
//!
//! `csv-core` splits and unquotes the rows that have quotes. It accepts any input, so an unclosed
//! quote would swallow the rows after it in silence; [`Framer`] therefore finds where each row ends
//! and checks its quotes.

use std::collections::VecDeque;

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::lines::Lines;
use super::{InputError, MAX_COLUMNS, MAX_LINE_BYTES, MAX_TITLE_ROWS};

/// The separators that a table may use, most usual first.
pub(super) const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];

/// The cells of one row, in one allocation that is reused from row to row.
#[derive(Debug, Clone, Default)]
pub(super) struct Record {
    pub line: usize,
    text: String,
    ends: Vec<usize>,
    /// The bytes between one cell and the next: 1 if the separators are still there.
    gap: usize,
}

impl Record {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// At least the length of all its cells.
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// The cell without surrounding spaces; empty beyond the end of the row.
    pub fn cell(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        let cell = &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before] + self.gap)..end];
        match cell.as_bytes() {
            [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => cell,
            _ => cell.trim(),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.cell(index))
    }

    /// The number of cells up to the last that is not empty.
    pub fn filled_len(&self) -> usize {
        (0..self.len()).rfind(|&index| !self.cell(index).is_empty()).map_or(0, |index| index + 1)
    }

    #[cfg(feature = "xlsx")]
    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }

    pub fn reset(&mut self, line: usize) {
        self.line = line;
        self.text.clear();
        self.ends.clear();
        self.gap = 0;
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    CellStart,
    Plain,
    Quoted,
    AfterQuote,
}

/// Gathers the lines of one row and hands them to `csv-core`.
struct Framer {
    separator: u8,
    splitter: csv_core::Reader,
    row: Vec<u8>,
    unquoted: Vec<u8>,
    position: Position,
    has_quotes: bool,
    quote_spans_lines: bool,
}

impl Framer {
    fn new(separator: u8) -> Self {
        let splitter = ReaderBuilder::new().delimiter(separator).build();
        let (row, unquoted) = (Vec::new(), Vec::new());
        Self {
            separator,
            splitter,
            row,
            unquoted,
            position: Position::CellStart,
            has_quotes: false,
            quote_spans_lines: false,
        }
    }

    /// Adds a line. `Some(true)` when the row is complete, `None` when an open quote proves stray.
    fn add(&mut self, line: &str) -> Option<bool> {
        // Files that were joined, or saved twice, have a byte-order mark beyond their first bytes.
        let line = line.strip_prefix('\u{feff}').unwrap_or(line);
        if self.position != Position::Quoted {
            self.row.clear();
            self.position = Position::CellStart;
            self.quote_spans_lines = false;
            self.has_quotes = memchr::memchr(b'"', line.as_bytes()).is_some();
            if !self.has_quotes {
                self.row.extend_from_slice(line.as_bytes());
                return Some(true);
            }
        }
        for byte in line.bytes() {
            self.position = match (self.position, byte) {
                (Position::Quoted, b'"') => Position::AfterQuote,
                (Position::Quoted, _) | (Position::CellStart | Position::AfterQuote, b'"') => {
                    Position::Quoted
                }
                (_, byte) if byte == self.separator => {
                    self.quote_spans_lines = false;
                    Position::CellStart
                }
                // Dropping the spaces before a cell lets `a, "b, c"` open its quote.
                (Position::CellStart, b' ') => continue,
                (_, byte) if self.quote_spans_lines && byte != b' ' => return None,
                _ => Position::Plain,
            };
            self.row.push(byte);
        }
        self.row.push(b'\n');
        self.quote_spans_lines = self.position == Position::Quoted;
        (self.row.len() <= MAX_LINE_BYTES).then_some(!self.quote_spans_lines)
    }

    /// Fills an empty `record`, unless the row has too many separators.
    fn split(&mut self, record: &mut Record) -> Option<()> {
        let separators = || memchr::memchr_iter(self.separator, &self.row);
        if self.row.len() >= MAX_COLUMNS && separators().count() >= MAX_COLUMNS {
            return None;
        }
        let text = if self.has_quotes {
            record.ends.resize(separators().count() + 2, 0);
            self.unquoted.resize(self.row.len() + 1, 0);
            let (result, _, written, cells) =
                self.splitter.read_record(&self.row, &mut self.unquoted, &mut record.ends);
            record.ends.truncate(if result == ReadRecordResult::Record { cells } else { 0 });
            &self.unquoted[..written]
        } else {
            record.ends.extend(separators().chain([self.row.len()]));
            record.gap = 1;
            &self.row
        };
        record.text.push_str(str::from_utf8(text).expect("only ASCII was taken out of the lines"));
        Some(())
    }
}

/// The rows of a text file. The first lines are read ahead, to find the separator and the header.
/// Lines at the very top that start with `# ` are comments.
pub(super) struct Records<'a> {
    lines: Lines<'a>,
    ahead: VecDeque<(usize, String)>,
    framer: Framer,
    /// The separator that Excel's first line `sep=;` declares.
    declared: Option<u8>,
}

impl<'a> Records<'a> {
    pub fn new(mut lines: Lines<'a>) -> Result<Self, InputError> {
        /// Each line ahead is split in three ways.
        const MOST_BYTES_AHEAD: usize = 16 << 20;
        let mut ahead = VecDeque::new();
        let (mut filled, mut bytes) = (0, 0);
        while filled < MAX_TITLE_ROWS && bytes < MOST_BYTES_AHEAD && ahead.len() < 100 * MAX_TITLE_ROWS {
            let Some(line) = lines.next()?.map(str::to_owned) else { break };
            if filled == 0 && (line == "#" || line.starts_with("# ")) {
                continue;
            }
            filled += usize::from(!line.trim().is_empty());
            bytes += line.len();
            ahead.push_back((lines.number(), line));
        }
        let declared = ahead.front().and_then(|(_, line)| match line.strip_prefix("sep=")?.as_bytes() {
            &[separator] => Some(separator),
            _ => None,
        });
        if declared.is_some() {
            ahead.pop_front();
        }
        Ok(Self { lines, ahead, framer: Framer::new(SEPARATORS[0]), declared })
    }

    pub fn lines(&self) -> &Lines<'a> {
        &self.lines
    }

    /// For each possible separator, the first rows that are not empty.
    pub fn previews(&self) -> Vec<(u8, Vec<Record>)> {
        let separators = self.declared.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
        separators.into_iter().map(|separator| (separator, self.preview(separator))).collect()
    }

    fn preview(&self, separator: u8) -> Vec<Record> {
        let mut framer = Framer::new(separator);
        let mut rows = Vec::new();
        let mut start = None;
        for (number, line) in &self.ahead {
            let mut record = Record { line: *start.get_or_insert(*number), ..Record::default() };
            match framer.add(line) {
                Some(true) if framer.split(&mut record).is_some() => {}
                Some(false) => continue,
                _ => break,
            }
            start = None;
            if record.filled_len() > 0 {
                rows.push(record);
            }
        }
        rows
    }

    pub fn set_separator(&mut self, separator: u8) {
        self.framer = Framer::new(separator);
    }

    /// Reads the next row that is not empty. False at the end of the file.
    pub fn next(&mut self, record: &mut Record) -> Result<bool, InputError> {
        let mut start = None;
        loop {
            let (complete, number) = match self.ahead.pop_front() {
                Some((number, line)) => (self.framer.add(&line), number),
                None => match self.lines.next()? {
                    Some(line) => (self.framer.add(line), self.lines.number()),
                    None => return start.map_or(Ok(false), |line| Err(self.stray_quote(line))),
                },
            };
            let first = *start.get_or_insert(number);
            if complete.ok_or_else(|| self.stray_quote(first))? {
                record.reset(first);
                self.framer.split(record).ok_or_else(|| {
                    let message = format!("the row has more than the limit of {MAX_COLUMNS} cells");
                    InputError::new(self.lines.name(), message).at_line(first)
                })?;
                if record.cells().any(|cell| !cell.is_empty()) {
                    return Ok(true);
                }
                start = None;
            }
        }
    }

    fn stray_quote(&self, line: usize) -> InputError {
        let advice =
            "a quote (\") opens a cell and is not closed; close it, or write it twice inside a quoted cell";
        InputError::new(self.lines.name(), advice).at_line(line)
    }
}
