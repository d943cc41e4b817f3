//! One table for three uses: a page, a CSV file and a terminal.

use maud::{Markup, Render, html};

use crate::{Cell, Tone};

/// A column's key, for programs that read CSV, and its heading, for people.
///
/// Text converts to a key whose heading has its words: `safety_stock` is headed "Safety stock".
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Column {
    key: String,
    heading: String,
}

impl Column {
    /// A column with a heading of its own, such as one with a unit.
    pub fn new(key: impl Into<String>, heading: impl Into<String>) -> Self {
        Self { key: key.into(), heading: heading.into() }
    }

    /// A column that a user has named, and that is therefore headed exactly as written.
    pub fn named(name: impl AsRef<str>) -> Self {
        Self::new(name.as_ref(), name.as_ref())
    }
}

impl<T: AsRef<str>> From<T> for Column {
    fn from(key: T) -> Self {
        let mut letters = key.as_ref().chars().map(|letter| if letter == '_' { ' ' } else { letter });
        let initial = letters.next().into_iter().flat_map(char::to_uppercase);
        Self::new(key.as_ref(), initial.chain(letters).collect::<String>())
    }
}

/// Named columns and rows of cells.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(columns: impl IntoIterator<Item = impl Into<Column>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Gives the column with this `key` another heading, if the table has one.
    #[must_use]
    pub fn headed(mut self, key: &str, heading: impl Into<String>) -> Self {
        if let Some(column) = self.columns.iter_mut().find(|column| column.key == key) {
            column.heading = heading.into();
        }
        self
    }

    /// Adds a row. Missing cells at its end are empty.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) -> &mut Self {
        let mut cells: Vec<Cell> = cells.into_iter().collect();
        cells.resize(self.columns.len().max(cells.len()), Cell::default());
        self.rows.push(cells);
        self
    }

    /// The keys of the columns.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.key.as_str())
    }

    /// The headings of the columns.
    pub fn headings(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.heading.as_str())
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<Cell>] {
        &self.rows
    }

    /// The same table with no more than its first `rows`.
    #[must_use]
    pub fn head(&self, rows: usize) -> Self {
        Self { columns: self.columns.clone(), rows: self.rows.iter().take(rows).cloned().collect() }
    }

    /// Whether `column` holds numbers, and so is aligned to the right.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row.get(column).is_some_and(Cell::is_number))
    }

    /// The table as UTF-8 CSV with a header.
    pub fn to_csv(&self) -> String {
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let keys = self.keys().map(Cell::text).collect();
        for row in std::iter::once(&keys).chain(&self.rows) {
            let written = row.iter().try_for_each(|cell| writer.write_field(cell.stored().as_bytes()));
            written.and_then(|()| writer.write_record(None::<&[u8]>)).expect("writing to memory cannot fail");
        }
        let bytes = writer.into_inner().expect("writing to memory cannot fail");
        String::from_utf8(bytes).expect("every cell is text")
    }
}

/// Pixels on paper: a generous letter, the padding of a cell, and A4 within its margins.
const LETTER: f64 = 7.4;
const PADDING: f64 = 8.0;
const PAPER: f64 = 700.0;

/// How a column is set on a page.
struct Layout {
    /// The fewest letters in its width.
    letters: usize,
    /// Both classes keep a cell on one line, as numbers, dates and times should be.
    class: Option<&'static str>,
}

impl Table {
    fn layout(&self, column: usize, rows: usize) -> Layout {
        const SHORT: usize = 16;
        let length = |text: &str| text.chars().count();
        let longest_word = |text: &str| text.split_whitespace().map(length).max().unwrap_or(0);
        let cells = || self.rows.iter().take(rows).filter_map(|row| row.get(column)).map(Cell::shown);
        let longest = cells().map(|text| length(&text)).max().unwrap_or(0);
        let class =
            if self.is_numeric(column) { Some("number") } else { (longest <= SHORT).then_some("short") };
        let body = if class.is_some() {
            longest
        } else {
            cells().map(|text| longest_word(&text)).fold(SHORT, usize::max)
        };
        Layout { letters: body.max(1 + longest_word(&self.columns[column].heading)), class }
    }
}

impl Render for Table {
    fn render(&self) -> Markup {
        /// A browser labours over more rows than this.
        const MOST_ROWS: usize = 5000;
        let layouts: Vec<Layout> =
            (0..self.columns.len()).map(|column| self.layout(column, MOST_ROWS)).collect();
        let class = |column: usize, tone: Option<Tone>| {
            let align = layouts.get(column).and_then(|layout| layout.class);
            let tone = tone.map(|tone| ["good", "warning", "bad"][tone as usize]);
            align.into_iter().chain(tone).map(str::to_owned).reduce(|a, b| format!("{a} {b}"))
        };
        let width: f64 = layouts.iter().map(|layout| LETTER * layout.letters as f64 + PADDING).sum();
        let fit = (width > PAPER).then(|| format!("--fit: {:.2}", PAPER / width));
        html! {
            div.scroll { table style=[fit] {
                thead { tr { @for (column, name) in self.headings().enumerate() { th class=[class(column, None)] { (name) } } } }
                tbody { @for row in self.rows.iter().take(MOST_ROWS) {
                    tr { @for (column, cell) in row.iter().enumerate() { td class=[class(column, cell.tone)] { (cell.shown()) } } }
                } }
            } }
            @if self.rows.len() > MOST_ROWS { p.note { "The first " (MOST_ROWS) " of " (self.rows.len()) " rows are shown." } }
        }
    }
}
