//! Lines to rows of cells.
//!
//! `csv-core` splits and unquotes the rows that have quotes. It accepts any input, so an unclosed
//! quote would swallow the rows after it in silence; [`Framer`] therefore finds where each row ends
//! and checks its quotes.

use std::collections::VecDeque;

use csv_core::{ReadRecordResult, ReaderBuilder};

use super::layout::{Layout, Preview};
use super::lines::Lines;
use super::{InputError, MAX_COLUMNS, MAX_LINE_BYTES, MAX_TITLE_ROWS};

/// The separators that a table may use, most usual first.
const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];
/// Those that serve only where no other does. A run of spaces is one separator.
const LAST_RESORTS: [u8; 2] = [b'|', b' '];

/// The type of a worksheet's cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Kind {
    #[default]
    Text,
    /// Its text was written here, with a decimal point.
    Number,
    /// A formula whose value was never computed.
    Unsaved,
}

/// The cells of one row, in one allocation that is reused from row to row.
#[derive(Debug, Clone, Default)]
pub(super) struct Record {
    pub line: usize,
    text: String,
    ends: Vec<usize>,
    /// Empty unless the row is a worksheet's.
    kinds: Vec<Kind>,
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

    pub fn kinds(&self) -> &[Kind] {
        &self.kinds
    }

    /// Whether it is a comment line that a spreadsheet has quoted, padded or split into cells.
    pub fn is_comment(&self) -> bool {
        self.cell(0).starts_with("# ") || (self.cell(0) == "#" && self.filled_len() == 1)
    }

    pub fn push(&mut self, cell: &str, kind: Option<Kind>) {
        self.kinds.extend(kind);
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }

    pub fn reset(&mut self, line: usize) {
        self.line = line;
        self.text.clear();
        self.ends.clear();
        self.kinds.clear();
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
        let is_spaced = self.separator == b' ';
        let line = if is_spaced { line.trim() } else { line };
        if self.position != Position::Quoted {
            self.row.clear();
            self.position = Position::CellStart;
            self.quote_spans_lines = false;
            self.has_quotes = memchr::memchr(b'"', line.as_bytes()).is_some();
            if !self.has_quotes && !is_spaced {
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
                // Dropping the spaces before a cell lets `a, "b, c"` open its quote.
                (Position::CellStart, b' ') => continue,
                (_, byte) if byte == self.separator => {
                    self.quote_spans_lines = false;
                    Position::CellStart
                }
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
        /// Each line ahead is split in several ways.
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

    /// Lets `choose` find the table among the first rows, and moves on to its first row.
    /// The separator is returned too.
    pub fn find_layout(
        &mut self,
        choose: impl FnOnce(&[Preview<'_>]) -> Layout,
    ) -> Result<(Layout, u8), InputError> {
        let separators =
            self.declared.map_or([&SEPARATORS[..], &LAST_RESORTS].concat(), |separator| vec![separator]);
        let rows: Vec<Vec<Record>> = separators.iter().map(|&separator| self.preview(separator)).collect();
        let is_last_resort = |candidate: usize| candidate >= SEPARATORS.len();
        let preview =
            |candidate: usize| Preview { rows: &rows[candidate], is_last_resort: is_last_resort(candidate) };
        let layout = choose(&(0..rows.len()).map(preview).collect::<Vec<_>>());

        self.framer = Framer::new(separators[layout.candidate]);
        let mut title = Record::default();
        for _ in 0..layout.rows_above {
            self.next(&mut title)?;
        }
        Ok((layout, separators[layout.candidate]))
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
