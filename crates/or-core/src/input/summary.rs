//! Rows and columns that only sum up the others: totals, subtotals, averages and the like.
//!
//! A label alone proves nothing, since Max is a name and Total a brand. A line is a summary only
//! if its figures are what its label says, to the digits shown.

use std::collections::HashSet;

use super::error::quoted;
use super::number::{self, Mark};
use super::schema::{split_unit, words};
use super::{InputError, Table};

/// The summaries among some rows or columns.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summaries {
    /// The rows or columns to leave out, in the order given.
    pub skipped: Vec<usize>,
    /// They are named here, and so is any line that has a summary's label but other figures.
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Statistic {
    Sum,
    Mean,
    /// A sum or a mean, as the margins of a pivot table are.
    Margin,
    Median,
    /// With the percentage of the values that lie below it.
    Percentile(u8),
    Least,
    Most,
    Deviation,
    Count,
}

impl Statistic {
    fn labelled(label: &str) -> Option<Self> {
        /// Most labels are names, which this spares the cost of splitting into words.
        const PARTS: [&str; 10] = ["tot", "sum", "av", "mea", "med", "min", "max", "std", "dev", "count"];
        const MARGINS: [&str; 6] = ["all", "overall", "gesamt", "insgesamt", "somme", "soma"];
        const LONGEST: usize = 60;
        let holds = |part: &&str| {
            label.as_bytes().windows(part.len()).any(|at| at.eq_ignore_ascii_case(part.as_bytes()))
        };
        if let "25%" | "50%" | "75%" = label {
            return label[..2].parse().ok().map(Self::Percentile);
        } else if MARGINS.iter().any(|margin| margin.eq_ignore_ascii_case(label)) {
            return Some(Self::Margin);
        }
        if label.len() > LONGEST
            || label.starts_with(|first: char| first.is_ascii_digit())
            || !PARTS.iter().any(holds)
        {
            return None;
        }
        let mut words = words(split_unit(label).map_or(label, |(stem, _)| stem));
        words.retain(|word| !["row", "column", "col"].contains(&word.as_str()));
        let has = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
        match words.concat().as_str() {
            "median" => Some(Self::Median),
            "min" | "minimum" => Some(Self::Least),
            "max" | "maximum" => Some(Self::Most),
            "std" | "stdev" | "stddev" | "standarddeviation" => Some(Self::Deviation),
            "count" => Some(Self::Count),
            _ if has(&["average", "averages", "avg", "mean"]) => Some(Self::Mean),
            _ => {
                has(&["total", "totals", "subtotal", "sum", "summe", "totaal", "totale"]).then_some(Self::Sum)
            }
        }
    }

    fn of(self, values: &mut [f64]) -> f64 {
        let count = values.len() as f64;
        let sum: f64 = values.iter().sum();
        match self {
            Self::Sum | Self::Margin => sum,
            Self::Mean => sum / count,
            Self::Count => count,
            Self::Least => values.iter().copied().fold(f64::INFINITY, f64::min),
            Self::Most => values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
            Self::Median => Self::Percentile(50).of(values),
            Self::Percentile(percent) => {
                values.sort_by(f64::total_cmp);
                let place = f64::from(percent) / 100.0 * (count - 1.0);
                let (below, above) = (values[place.floor() as usize], values[place.ceil() as usize]);
                below + place.fract() * (above - below)
            }
            Self::Deviation => {
                (values.iter().map(|value| (value - sum / count).powi(2)).sum::<f64>() / (count - 1.0)).sqrt()
            }
        }
    }

    fn plural(self) -> &'static str {
        match self {
            Self::Sum | Self::Margin => "totals",
            Self::Mean => "averages",
            _ => "statistics",
        }
    }
}

/// The rows of a table, or its columns, as lines of figures.
struct Lines<'a> {
    table: &'a Table,
    are_rows: bool,
    /// The rows or columns that run across the lines.
    across: Vec<usize>,
    /// The decimal mark of each of the table's columns.
    marks: Vec<Mark>,
}

/// A line with a summary's label.
struct Candidate<'a> {
    /// Its place among the lines.
    place: usize,
    label: &'a str,
    statistic: Statistic,
}

impl Table {
    /// Finds the summaries among these data `rows`. A row's label is its first cell with a letter.
    pub fn summary_rows(&self, rows: &[usize]) -> Summaries {
        let label = |row: usize| {
            let mut cells = (0..self.width().min(3)).map(|column| self.cell(row, column));
            cells.find(|cell| cell.contains(char::is_alphabetic)).unwrap_or(self.cell(row, 0))
        };
        self.summaries(rows, (0..self.width()).collect(), true, label)
    }

    /// Finds the summaries among these `columns`, by their headings and their figures in `rows`.
    pub fn summary_columns(&self, columns: &[usize], rows: &[usize]) -> Summaries {
        self.summaries(columns, rows.to_vec(), false, |column| self.header(column))
    }

    fn summaries<'a>(
        &'a self,
        indices: &[usize],
        across: Vec<usize>,
        are_rows: bool,
        label: impl Fn(usize) -> &'a str,
    ) -> Summaries {
        let candidate = |(place, &index): (usize, &usize)| {
            let label = label(index);
            Some(Candidate { place, label, statistic: Statistic::labelled(label)? })
        };
        let candidates: Vec<Candidate<'_>> = indices.iter().enumerate().filter_map(candidate).collect();
        if candidates.is_empty() {
            return Summaries::default();
        }
        let marks = (0..self.width()).map(|column| self.column_at(column).likeliest_mark()).collect();
        let lines = Lines { table: self, are_rows, across, marks };
        lines.report(indices, &candidates, &lines.verify(indices, &candidates))
    }
}

impl Lines<'_> {
    /// Whether each candidate sums up the lines since the last summary, or all that are data.
    fn verify(&self, indices: &[usize], candidates: &[Candidate<'_>]) -> Vec<bool> {
        /// A table ends in a few summaries at most. Each is compared with all of it.
        const MOST_AT_THE_END: usize = 10;
        let places: HashSet<usize> = candidates.iter().map(|candidate| candidate.place).collect();
        let data: Vec<usize> = (0..indices.len()).filter(|place| !places.contains(place)).collect();
        let lines = |places: &[usize]| -> Vec<usize> { places.iter().map(|&place| indices[place]).collect() };
        let mut is_summary = vec![false; candidates.len()];
        let (mut group, mut group_end) = (&data[..0], 0);
        for (number, candidate) in candidates.iter().enumerate() {
            let before = data.partition_point(|&place| place < candidate.place);
            if before > group_end {
                (group, group_end) = (&data[group_end..before], before);
            }
            let is_outermost = (before == 0 && number < MOST_AT_THE_END)
                || (before == data.len() && candidates.len() - number <= MOST_AT_THE_END);
            let follows_group = group.last().is_some_and(|last| candidate.place - last <= MOST_AT_THE_END);
            let line = indices[candidate.place];
            // A line such as Max, which proved to be data, counts towards the total.
            let all: Vec<usize> = match is_outermost {
                true => {
                    let failed = candidates[..number].iter().zip(&is_summary).filter(|(_, is)| !**is);
                    data.iter().copied().chain(failed.map(|(other, _)| other.place)).collect()
                }
                false => Vec::new(),
            };
            let is_last = is_outermost && before > 0;
            is_summary[number] = self.sums_up(line, candidate.statistic, &lines(&all), is_last)
                || (is_outermost && self.sums_up(line, candidate.statistic, &lines(&data), is_last))
                || (follows_group && self.sums_up(line, candidate.statistic, &lines(group), false));
        }
        is_summary
    }

    /// A last row of totals may also hold a mean price, so one figure is proof there. Any other
    /// line needs most of its figures to agree, and an extreme needs all.
    fn sums_up(&self, line: usize, statistic: Statistic, others: &[usize], is_last: bool) -> bool {
        if statistic == Statistic::Margin {
            return [Statistic::Sum, Statistic::Mean]
                .into_iter()
                .any(|kind| self.sums_up(line, kind, others, false));
        }
        let (mut agreeing, mut differing) = (0, 0);
        for &across in self.across.iter().filter(|_| others.len() > 1) {
            let Some((shown, rounding)) = self.figure(line, across) else { continue };
            let mut values: Vec<f64> =
                others.iter().filter_map(|&other| Some(self.figure(other, across)?.0)).collect();
            if values.is_empty() {
                continue;
            }
            let value = statistic.of(&mut values);
            let is_exact =
                matches!(statistic, Statistic::Sum | Statistic::Least | Statistic::Most | Statistic::Count);
            let is_whole_sum = is_exact && values.iter().all(|value| value.fract() == 0.0);
            let slack = 1e-6 * value.abs() + if is_whole_sum { 0.0 } else { rounding };
            match (shown - value).abs() <= slack {
                true => agreeing += usize::from(value != 0.0),
                false => differing += 1,
            }
        }
        match statistic {
            Statistic::Sum if is_last && self.are_rows => agreeing > 0,
            Statistic::Sum | Statistic::Mean => agreeing > differing,
            // Max may well be the dearest at every task, but not exactly as dear as the next each time.
            _ => agreeing > 1 && differing == 0,
        }
    }

    /// A figure, and how far it may have been rounded.
    fn figure(&self, line: usize, across: usize) -> Option<(f64, f64)> {
        let (row, column) = if self.are_rows { (line, across) } else { (across, line) };
        let is_label = || self.table.header(0).is_empty() || self.table.cell(row, 0).ends_with('%');
        if self.are_rows && column == 0 && is_label() {
            return None;
        }
        let (cell, mark) =
            (self.table.cell(row, column), self.table.mark_of(row, column, self.marks[column]));
        Some((number::parse(cell, mark)?, number::rounding(cell, mark)))
    }

    fn report(&self, indices: &[usize], candidates: &[Candidate<'_>], is_summary: &[bool]) -> Summaries {
        let with = |wanted: bool| candidates.iter().zip(is_summary).filter(move |(_, is)| **is == wanted);
        let mut seen = HashSet::new();
        let repeated: HashSet<&str> =
            with(false).map(|(it, _)| it.label).filter(|label| !seen.insert(*label)).collect();
        // A label that several lines of data have is a name, and a match of its figures is chance.
        let skipped: Vec<&Candidate<'_>> =
            with(true).map(|(it, _)| it).filter(|it| !repeated.contains(it.label)).collect();
        let doubted = with(false).map(|(it, _)| it).filter(|it| {
            let is_plain = words(it.label).len() == 1 || it.place + 1 == indices.len();
            matches!(it.statistic, Statistic::Sum | Statistic::Mean)
                && is_plain
                && !repeated.contains(it.label)
        });

        let line = if self.are_rows { "row" } else { "column" };
        let warn = |candidate: &Candidate<'_>, message: String| match self.are_rows {
            true => self.table.error(indices[candidate.place], message).to_string(),
            false => InputError::new(self.table.name(), message).in_column(candidate.label).to_string(),
        };
        let mut warnings = Vec::new();
        if let Some(first) = skipped.first() {
            const MOST_NAMED: usize = 8;
            let labels: Vec<String> = skipped.iter().take(MOST_NAMED).map(|it| quoted(it.label)).collect();
            warnings.push(warn(
                first,
                match skipped.len() {
                    1 if self.are_rows && first.statistic == Statistic::Sum => {
                        "a row of totals was skipped".to_owned()
                    }
                    1 => format!(
                        "the {line} {} holds {}, and was skipped",
                        labels[0],
                        first.statistic.plural()
                    ),
                    count => {
                        format!("{count} {line}s that sum up the others were skipped: {}", labels.join(", "))
                    }
                },
            ));
        }
        warnings.extend(doubted.map(|it| {
            let (label, what) = (quoted(it.label), it.statistic.plural());
            warn(
                it,
                format!("the {line} {label} does not hold the {what} of the others, so it was read as data"),
            )
        }));
        Summaries { skipped: skipped.iter().map(|it| indices[it.place]).collect(), warnings }
    }
}
