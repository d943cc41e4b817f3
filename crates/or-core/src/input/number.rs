//! Numbers under either decimal mark, with or without grouped thousands, a currency sign or a per cent sign.

use std::borrow::Cow;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// A spreadsheet saves a price as it shows it.
const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];

/// The currency sign of `cell`, if it is an amount of money.
pub(super) fn currency(cell: &str) -> Option<char> {
    cell.chars().find(|letter| CURRENCIES.contains(letter)).filter(|_| is_number(cell))
}

fn without_currency(cell: &str) -> Option<&str> {
    cell.strip_prefix(CURRENCIES).or_else(|| cell.strip_suffix(CURRENCIES)).map(str::trim)
}

/// Whether `cell` is empty, or is a mark for a missing value such as `NA`, `null` or a dash.
/// `NaN` and `#N/A` are not: they are what a failed calculation leaves.
pub fn is_missing(cell: &str) -> bool {
    const MARKS: [&str; 11] =
        ["na", "n/a", "n.a.", "<na>", "null", "none", "\\N", "-", "--", "\u{2013}", "\u{2014}"];
    cell.is_empty()
        || (!cell.ends_with(|last: char| last.is_ascii_digit())
            && MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(cell)))
}

/// Rewrites `cell` in the form that Rust parses, if it is a number under `mark`.
pub(super) fn canonical(cell: &str, mark: Mark) -> Option<Cow<'_, str>> {
    if let Some(hundredths) = cell.strip_suffix('%').map(str::trim_end) {
        let is_plain = !hundredths.contains(['e', 'E', '%']) && without_currency(hundredths).is_none();
        return Some(Cow::Owned(format!("{}e-2", canonical(Some(hundredths).filter(|_| is_plain)?, mark)?)));
    }
    let (decimal, group) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    if cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-' || (byte == b'.' && decimal == '.')) {
        return Some(Cow::Borrowed(cell));
    }
    let (bare, has_currency) = without_currency(cell).map_or((cell, false), |bare| (bare, true));
    let negative = bare.strip_prefix(['-', '\u{2212}']);
    let unsigned = negative.or_else(|| bare.strip_prefix('+')).unwrap_or(bare);
    // In `-$5` the currency follows the sign.
    let unsigned = without_currency(unsigned).filter(|_| !has_currency).unwrap_or(unsigned);
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split([group, ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}']).collect();
    let well_grouped = groups.len() == 1
        || ((1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && exponent.is_empty()
            && groups[1..].iter().all(|part| part.len() == 3));
    let all_digits =
        groups.iter().chain([&fraction]).all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
    let sign = if negative.is_some() { "-" } else { "" };
    (well_grouped && all_digits)
        .then(|| Cow::Owned(format!("{sign}{}.{fraction}{exponent}", groups.concat())))
}

pub(super) fn parse(cell: &str, mark: Mark) -> Option<f64> {
    canonical(cell, mark)?.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Half a unit of the last digit that `cell` shows.
pub(super) fn rounding(cell: &str, mark: Mark) -> f64 {
    let text = canonical(cell, mark).unwrap_or_default();
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    0.5 * 10_f64.powf(exponent.parse::<f64>().unwrap_or(0.0) - decimals as f64)
}

/// Whether `cell` is a finite number, under either decimal mark.
pub fn is_number(cell: &str) -> bool {
    parse(cell, Mark::Point).or_else(|| parse(cell, Mark::Comma)).is_some()
}

/// Whether `cell` is a number only if its point is the decimal mark.
pub(super) fn proves_point(cell: &str) -> bool {
    parse(cell, Mark::Point).is_some() && parse(cell, Mark::Comma).is_none()
}

/// A number with no column to consult: a lone point or comma is its decimal mark.
pub(super) fn parse_alone(cell: &str) -> Option<f64> {
    parse(cell, if cell.contains('.') { Mark::Point } else { Mark::Comma })
}

/// What one quick look at a table's text tells, which spares most tables a search of each column.
#[derive(Debug, Clone, Copy)]
pub(super) struct Signs {
    pub has_point: bool,
    pub may_have_comma_or_currency: bool,
    pub has_per_cent: bool,
    /// A spreadsheet's errors, such as `#REF!`, have one.
    pub has_hash: bool,
}

impl Signs {
    pub fn of(text: &str) -> Self {
        let has_either = memchr::memchr2(b',', b'$', text.as_bytes()).is_some();
        Self {
            has_point: text.contains('.'),
            may_have_comma_or_currency: has_either || !text.is_ascii(),
            has_per_cent: text.contains('%'),
            has_hash: text.contains('#'),
        }
    }
}

/// The first row that proves each mark, and the first that reads differently under the two.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Evidence {
    pub point: Option<usize>,
    pub comma: Option<usize>,
    pub ambiguous: Option<usize>,
}

impl Evidence {
    pub fn gather<'a>(cells: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let mut evidence = Self::default();
        for (row, cell) in cells {
            // Once the point is proved, only a comma can add anything.
            if !(cell.contains(',') || (evidence.point.is_none() && cell.contains('.'))) {
                continue;
            }
            match (parse(cell, Mark::Point), parse(cell, Mark::Comma)) {
                (Some(_), None) => evidence.point.get_or_insert(row),
                (None, Some(_)) => evidence.comma.get_or_insert(row),
                (Some(_), Some(_)) => evidence.ambiguous.get_or_insert(row),
                (None, None) => continue,
            };
        }
        evidence
    }
}
