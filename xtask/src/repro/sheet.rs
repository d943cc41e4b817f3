//! One printed table or figure beside ours. Its verdict follows from its cells and claims.

use std::fmt;

use maud::{Markup, Render, html};
use report::{Cell, Page, Table, Tone};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Reproduced,
    Consistent,
    Recreated,
    Shown,
    Doubtful,
    Refuted,
    Mismatch,
}

impl Verdict {
    pub const ALL: [Self; 7] = [
        Self::Reproduced,
        Self::Consistent,
        Self::Recreated,
        Self::Shown,
        Self::Doubtful,
        Self::Refuted,
        Self::Mismatch,
    ];

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Reproduced => {
                "the same inputs give the same numbers to the printed precision, apart from listed errata."
            }
            Self::Consistent => "the printed figure is one random run, and lies inside the spread of ours.",
            Self::Recreated => {
                "the inputs were never published. The method, sizes and columns are the same, on generated data."
            }
            Self::Shown => "it is displayed, and nothing about it is tested.",
            Self::Doubtful => {
                "some cells disagree. The evidence points to a misprint, but does not prove one."
            }
            Self::Refuted => "a claim of the paper fails, and the evidence is shown.",
            Self::Mismatch => "we disagree and cannot say why.",
        }
    }

    pub fn cell(self) -> Cell {
        let cell = Cell::text(self.to_string());
        match self {
            Self::Mismatch => cell.tone(Tone::Bad),
            Self::Refuted | Self::Doubtful => cell.tone(Tone::Warning),
            Self::Shown => cell,
            Self::Reproduced | Self::Consistent | Self::Recreated => cell.tone(Tone::Good),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(
            ["reproduced", "consistent", "re-created", "shown", "doubtful", "refuted", "mismatch"]
                [*self as usize],
        )
    }
}

#[derive(Debug, Clone, PartialEq)]
enum Agreement {
    NotCompared,
    Agrees,
    /// With the evidence.
    Erratum(String),
    /// With a reason to doubt the printed value that falls short of a proof.
    Doubted(String),
    Differs,
}

/// One cell of a sheet.
#[derive(Debug, Clone)]
pub struct Entry {
    text: String,
    agreement: Agreement,
}

impl Entry {
    /// A label, or a value with no counterpart.
    pub fn plain(text: impl ToString) -> Self {
        Self { text: text.to_string(), agreement: Agreement::NotCompared }
    }

    /// A printed value beside ours, not compared, because the inputs differ.
    pub fn beside(printed: &str, ours: impl fmt::Display) -> Self {
        Self::plain(format!("{printed} / {ours}"))
    }

    /// A printed value beside ours, where the caller has decided whether they agree.
    pub fn judged(printed: &str, ours: impl fmt::Display, agrees: bool) -> Self {
        Self {
            agreement: if agrees { Agreement::Agrees } else { Agreement::Differs },
            ..Self::beside(printed, ours)
        }
    }

    /// Agrees if `ours` rounds to `printed`, or obeys it when it is a limit such as `<.01`.
    pub fn rounded(printed: &str, ours: f64) -> Self {
        let number = |text: &str| text.parse().unwrap_or(f64::NAN);
        let decimals = printed.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        match printed.split_at_checked(1) {
            Some(("<", limit)) => Self::judged(printed, report::significant(ours, 2), ours < number(limit)),
            Some((">", limit)) => Self::judged(printed, report::significant(ours, 2), ours > number(limit)),
            _ => {
                let agrees = (ours - number(printed)).abs() <= 0.500_001 * 10f64.powi(-(decimals as i32));
                Self::judged(printed, report::fixed(ours, decimals + 1), agrees)
            }
        }
    }

    /// Turns a disagreement into an erratum if `evidence` can show that the printed value is wrong.
    pub fn or_erratum(self, evidence: impl FnOnce() -> Option<String>) -> Self {
        match self.agreement {
            Agreement::Differs => {
                Self { agreement: evidence().map_or(Agreement::Differs, Agreement::Erratum), ..self }
            }
            _ => self,
        }
    }

    /// Turns a disagreement into a doubt if there is a `reason` to suspect the printed value.
    pub fn or_doubted(self, reason: Option<String>) -> Self {
        match (&self.agreement, reason) {
            (Agreement::Differs, Some(reason)) => Self { agreement: Agreement::Doubted(reason), ..self },
            _ => self,
        }
    }

    fn cell(&self) -> Cell {
        let cell = Cell::exact(&self.text);
        match self.agreement {
            Agreement::NotCompared | Agreement::Agrees => cell,
            Agreement::Erratum(_) | Agreement::Doubted(_) => cell.tone(Tone::Warning),
            Agreement::Differs => cell.tone(Tone::Bad),
        }
    }
}

#[derive(Debug)]
struct Finding {
    statement: String,
    evidence: String,
    /// The verdict that it forces, if it fails.
    failure: Option<Verdict>,
}

#[derive(Debug)]
pub struct Sheet {
    name: String,
    caption: String,
    kind: Verdict,
    columns: Vec<String>,
    rows: Vec<Vec<Entry>>,
    findings: Vec<Finding>,
    extras: Vec<Markup>,
}

impl Sheet {
    /// `kind` is the verdict if something is tested, every cell agrees and every claim holds.
    pub fn new(name: &str, caption: &str, kind: Verdict, columns: &[&str]) -> Self {
        let (rows, findings, extras) = Default::default();
        let columns = columns.iter().map(|&column| column.to_owned()).collect();
        Self { name: name.to_owned(), caption: caption.to_owned(), kind, columns, rows, findings, extras }
    }

    pub fn row(&mut self, entries: impl IntoIterator<Item = Entry>) -> &mut Self {
        self.rows.push(entries.into_iter().collect());
        self
    }

    /// Tests a claim of the paper. If it fails, the sheet is `refuted`.
    pub fn claim(&mut self, statement: &str, holds: bool, evidence: impl Into<String>) -> &mut Self {
        self.findings.push(Finding {
            statement: statement.into(),
            evidence: evidence.into(),
            failure: (!holds).then_some(Verdict::Refuted),
        });
        self
    }

    /// Tests our own work. If it fails, the sheet is a `mismatch`.
    pub fn check(&mut self, statement: &str, holds: bool, evidence: impl Into<String>) -> &mut Self {
        self.findings.push(Finding {
            statement: statement.into(),
            evidence: evidence.into(),
            failure: (!holds).then_some(Verdict::Mismatch),
        });
        self
    }

    /// Adds a paragraph below the table.
    pub fn note(&mut self, text: &str) -> &mut Self {
        self.extras.push(html! { p { (text) } });
        self
    }

    /// Adds a chart, or a further table, below the table.
    pub fn figure(&mut self, drawing: &impl Render, caption: &str) -> &mut Self {
        self.extras.push(html! { figure { figcaption { (caption) } (drawing.render()) } });
        self
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    fn agreements(&self) -> impl Iterator<Item = &Agreement> {
        self.rows
            .iter()
            .flatten()
            .map(|entry| &entry.agreement)
            .filter(|&agreement| *agreement != Agreement::NotCompared)
    }

    /// The number of cells compared, and the number that agree. An erratum does not agree.
    pub fn cells(&self) -> (usize, usize) {
        (
            self.agreements().count(),
            self.agreements().filter(|&agreement| *agreement == Agreement::Agrees).count(),
        )
    }

    pub fn verdict(&self) -> Verdict {
        let differs =
            self.agreements().any(|agreement| *agreement == Agreement::Differs).then_some(Verdict::Mismatch);
        let (cells, agreeing) = self.cells();
        let lesser = [
            (cells == 0 && self.findings.is_empty()).then_some(Verdict::Shown),
            (!self.doubts().is_empty()).then_some(Verdict::Doubtful),
            // Where every cell is an erratum, nothing was reproduced.
            (cells > 0 && agreeing == 0 && self.doubts().is_empty()).then_some(Verdict::Refuted),
            differs,
        ];
        let failures = self.findings.iter().map(|finding| finding.failure).chain(lesser).flatten();
        failures.max_by_key(|&verdict| verdict as usize).unwrap_or(self.kind)
    }

    fn doubts(&self) -> Vec<&str> {
        self.agreements()
            .filter_map(|it| if let Agreement::Doubted(reason) = it { Some(&**reason) } else { None })
            .collect()
    }

    fn errata(&self) -> Vec<&str> {
        self.agreements()
            .filter_map(
                |agreement| {
                    if let Agreement::Erratum(evidence) = agreement { Some(&**evidence) } else { None }
                },
            )
            .collect()
    }

    /// Such as `85 of 88 cells agree, 3 errata`.
    pub fn tally(&self) -> String {
        let ((cells, agreeing), errata) = (self.cells(), self.errata().len());
        let holding = self.findings.iter().filter(|finding| finding.failure.is_none()).count();
        let parts = [
            (cells > 0).then(|| format!("{agreeing} of {cells} cells agree")),
            (errata > 0).then(|| format!("errata: {errata}")),
            (!self.doubts().is_empty()).then(|| format!("doubtful: {}", self.doubts().len())),
            (!self.findings.is_empty())
                .then(|| format!("{holding} of {} statements hold", self.findings.len())),
        ];
        parts
            .into_iter()
            .flatten()
            .reduce(|a, b| format!("{a}, {b}"))
            .unwrap_or_else(|| "nothing is tested".to_owned())
    }

    pub fn draw(&self, page: &mut Page) {
        page.subheading(&format!("{}: {}", self.name, self.verdict())).text(&self.caption);
        if !self.rows.is_empty() {
            let mut table = Table::new(self.columns.iter().map(report::Column::named));
            self.rows.iter().for_each(|row| _ = table.row(row.iter().map(Entry::cell)));
            let is_paired = self.rows.iter().flatten().any(|entry| entry.text.contains(" / "));
            page.markup(
                html! { @if is_paired { p.note { "A cell with two values reads printed / ours." } } },
            );
            page.table(&table);
        }
        page.markup(html! { ul {
            @for evidence in self.errata() { li { span.warning { "Erratum." } " " (evidence) } }
            @for reason in self.doubts() { li { span.warning { "Doubtful." } " " (reason) } }
            @for finding in &self.findings {
                li { @if finding.failure.is_none() { span.good { "Holds." } } @else { span.bad { "Fails." } } " " (finding.statement) " " (finding.evidence) }
            }
        } });
        self.extras.iter().for_each(|extra| _ = page.markup(extra.clone()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict_of(entry: Entry) -> Verdict {
        Sheet::new("", "", Verdict::Reproduced, &["x"]).row([Entry::rounded("7", 7.0), entry]).verdict()
    }

    #[test]
    fn a_cell_must_round_as_printed_or_have_evidence() {
        assert_eq!(verdict_of(Entry::rounded("-2.5", -2.549)), Verdict::Reproduced);
        assert_eq!(verdict_of(Entry::rounded("-2.5", -2.551)), Verdict::Mismatch);
        assert_eq!(verdict_of(Entry::rounded("<1e-6", 2e-6)), Verdict::Mismatch);
        assert_eq!(verdict_of(Entry::rounded("1", 2.0).or_erratum(|| None)), Verdict::Mismatch);
        assert_eq!(
            verdict_of(Entry::rounded("1", 2.0).or_erratum(|| Some("shown".into()))),
            Verdict::Reproduced
        );
    }

    #[test]
    fn a_verdict_needs_a_test_and_an_erratum_needs_a_proof() {
        let mut sheet = Sheet::new("", "", Verdict::Recreated, &["x"]);
        assert_eq!(sheet.row([Entry::beside("1", 2)]).verdict(), Verdict::Shown);
        assert_eq!(
            sheet.row([Entry::rounded("1", 2.0).or_erratum(|| Some("shown".into()))]).verdict(),
            Verdict::Refuted
        );
        assert_eq!(verdict_of(Entry::rounded("1", 2.0).or_doubted(Some("odd".into()))), Verdict::Doubtful);
        assert_eq!(verdict_of(Entry::rounded("1", 2.0).or_doubted(None)), Verdict::Mismatch);
    }

    #[test]
    fn our_own_failure_outranks_the_papers() {
        let mut sheet = Sheet::new("", "", Verdict::Recreated, &[]);
        assert_eq!(sheet.claim("", false, "").verdict(), Verdict::Refuted);
        assert_eq!(sheet.check("", false, "").verdict(), Verdict::Mismatch);
    }
}
