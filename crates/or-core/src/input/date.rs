//! Dates and times of day as people and spreadsheets write them.

use jiff::civil::Date;

/// What the first number of `03/04/2026` is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum First {
    Day,
    Month,
    /// Only where the year has two digits, as in `26-03-04`.
    Year,
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Two-digit years below this are after 2000, as in POSIX.
const CENTURY_PIVOT: i32 = 69;

/// Reads a date that has only one meaning: `2026-03-04`, `20260304`, `4 Mar 2026`, `31/03/2026`.
pub fn parse_date(text: &str) -> Option<Date> {
    let text = match split_time(text) {
        (date, None | Some(0)) => date,
        _ => return None,
    };
    let read = |order: First| parse_ordered(text, order).filter(|_| !has_short_year(text));
    match (read(First::Day), read(First::Month)) {
        (Some(a), Some(b)) => (a == b).then_some(a),
        (a, b) => a.or(b),
    }
}

/// The text before a closing time of day, and that time in seconds. Fractions of a second and a
/// zone's offset are dropped: the date and the time are the local ones, as written.
pub(super) fn split_time(text: &str) -> (&str, Option<i32>) {
    let Some(start) = text.find(':').and_then(|colon| text[..colon].rfind([' ', 'T'])) else {
        return (text, None);
    };
    let time = text[start + 1..].trim_end_matches("UTC").trim_end_matches('Z');
    let time = time.split(['+', '-']).next().unwrap_or_default().trim_end();
    let time = match time.split_once('.') {
        Some((whole, rest)) => format!("{whole}{}", rest.trim_start_matches(|it: char| it.is_ascii_digit())),
        None => time.to_owned(),
    };
    parse_clock(&time).map_or((text, None), |seconds| (text[..start].trim_end(), Some(seconds)))
}

fn parts(text: &str) -> Vec<&str> {
    text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty()).collect()
}

pub(super) fn has_short_year(text: &str) -> bool {
    matches!(parts(text)[..], [first, _, last] if last.len() == 2 && digits(first).is_none_or(|_| first.len() <= 2))
}

/// Reads a date with no time of day.
pub(super) fn parse_ordered(text: &str, order: First) -> Option<Date> {
    let (year, month, day) = match parts(text)[..] {
        [year, month, day] if order == First::Year => (year, month, day),
        [packed] if packed.len() == 8 && packed.is_ascii() => (&packed[..4], &packed[4..6], &packed[6..]),
        [year, month, day] if year.len() == 4 && digits(year).is_some() => (year, month, day),
        [month, day, year] if parse_month(month).is_some() => (year, month, day),
        // No locale writes the month first with points.
        [day, month, year] if order == First::Day || text.contains('.') || parse_month(month).is_some() => {
            (year, month, day)
        }
        [month, day, year] => (year, month, day),
        _ => return None,
    };
    let year = match (year.len(), digits(year)?) {
        (4, year) => year,
        (2, year) if year < CENTURY_PIVOT => 2000 + year,
        (2, year) => 1900 + year,
        _ => return None,
    };
    let month = parse_month(month).map(i32::from).or_else(|| digits(month))?;
    Date::new(year.try_into().ok()?, month.try_into().ok()?, digits(day)?.try_into().ok()?).ok()
}

/// The month, from 1, whose English name starts with `word`, which has at least three letters.
pub fn parse_month(word: &str) -> Option<u8> {
    let word = word.trim_end_matches('.').to_lowercase();
    MONTHS
        .iter()
        .zip(1..)
        .find(|(name, _)| word.len() >= 3 && name.starts_with(&word))
        .map(|(_, month)| month)
}

/// At most four decimal digits and nothing else.
fn digits(text: &str) -> Option<i32> {
    let add = |value: i32, byte: u8| byte.is_ascii_digit().then(|| 10 * value + i32::from(byte - b'0'));
    if (1..=4).contains(&text.len()) { text.bytes().try_fold(0, add) } else { None }
}

/// Reads `H:MM` or `H:MM:SS` as seconds. Hours may pass 24 or be negative, or carry AM or PM.
pub fn parse_clock(text: &str) -> Option<i32> {
    let (text, half_day) = match text.split_at_checked(text.len().saturating_sub(2)) {
        Some((time, half)) if half.eq_ignore_ascii_case("am") => (time.trim_end(), Some(0)),
        Some((time, half)) if half.eq_ignore_ascii_case("pm") => (time.trim_end(), Some(12)),
        _ => (text, None),
    };
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let sixtieths = |part: &str| digits(part).filter(|&value| value < 60 && part.len() == 2);
    let mut parts = text.split(':');
    let mut hours = digits(parts.next()?)?;
    let minutes = sixtieths(parts.next()?)?;
    let seconds = parts.next().map_or(Some(0), sixtieths)?;
    if let Some(offset) = half_day {
        hours = (1..=12).contains(&hours).then_some(hours % 12 + offset)?;
    }
    parts.next().is_none().then_some(sign * (3600 * hours + 60 * minutes + seconds))
}
