//! What every solving command returns, and its three forms: summary, JSON and files.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use or_core::Status;
use report::{Files, Page, Table};
use serde::Serialize;
use serde_json::json;

use crate::terminal;

/// Where the answer goes.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print one JSON object instead of the summary
    #[arg(long)]
    pub json: bool,
    /// Write the CSV results and report.html to this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

/// The parts of an answer that the summary and the top of the page share, and its JSON.
#[derive(Debug, Default)]
pub struct Answer {
    title: String,
    facts: Vec<(String, String)>,
    remarks: Vec<String>,
    previews: Vec<String>,
    warnings: Vec<String>,
    /// Each key with its value as text, which is far smaller than a tree of a million names.
    json: Vec<(String, String)>,
    falls_short: bool,
}

impl Answer {
    /// `seconds` is the time spent solving, without reading and writing.
    pub fn new(title: impl Into<String>, seconds: f64) -> Self {
        let mut answer = Self { title: title.into(), ..Self::default() };
        answer.key("seconds", seconds);
        answer
    }

    /// Records an optimiser's status. Finding no solution in time makes the exit status 1.
    pub fn status(&mut self, status: Status) -> &mut Self {
        self.falls_short_if(status == Status::Limit).key("status", status).fact("Status", status)
    }

    /// Makes the exit status 1, for a broken rule or uncovered work.
    pub fn falls_short_if(&mut self, condition: bool) -> &mut Self {
        self.falls_short |= condition;
        self
    }

    /// Adds a JSON key.
    pub fn key(&mut self, name: &str, value: impl Serialize) -> &mut Self {
        let text = serde_json::to_string(&value).expect("every map has text for its keys");
        match self.json.iter_mut().find(|(known, _)| known == name) {
            Some((_, old)) => *old = text,
            None => self.json.push((name.to_owned(), text)),
        }
        self
    }

    /// Adds a headline figure.
    pub fn fact(&mut self, name: impl Into<String>, value: impl ToString) -> &mut Self {
        self.facts.push((name.into(), value.to_string()));
        self
    }

    /// Adds a sentence below the figures.
    pub fn remark(&mut self, text: impl Into<String>) -> &mut Self {
        self.remarks.push(text.into());
        self
    }

    /// Adds the first rows of a table to the summary. The page is free to place it elsewhere.
    pub fn preview(&mut self, table: &Table) -> &mut Self {
        const MOST_ROWS: usize = 20;
        self.previews.push(terminal::layout(table, MOST_ROWS));
        self
    }

    /// Adds warnings. They go to standard error, the JSON and the page.
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.warnings.extend(warnings.into_iter().map(Into::into));
        self
    }

    fn summary(&self) -> String {
        let width = self.facts.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        let facts = self.facts.iter().map(|(name, value)| format!("  {name:width$}  {value}"));
        let head = std::iter::once(self.title.clone()).chain(facts).collect::<Vec<_>>().join("\n");
        let parts = [head].into_iter().chain(self.previews.clone()).chain([self.remarks.join("\n")]);
        terminal::harmless(&parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")) + "\n"
    }

    fn object(&self) -> String {
        let members: Vec<String> =
            self.json.iter().map(|(name, text)| format!("{}:{text}", json!(name))).collect();
        format!("{{{}}}\n", members.join(","))
    }

    fn page(&self) -> Page {
        let mut page = Page::new(&self.title);
        page.facts(&self.facts);
        self.remarks.iter().for_each(|remark| _ = page.text(remark));
        page.warnings(&self.warnings);
        page
    }
}

impl Output {
    /// Prints the answer and, with `--out`, lets `detail` finish the page and add the tables.
    /// The answer is printed even if the files cannot be written, so a long search is not lost.
    pub fn deliver(
        &self,
        mut answer: Answer,
        detail: impl FnOnce(&mut Page, &mut Files) -> Result<()>,
    ) -> Result<ExitCode> {
        answer.warnings.iter().for_each(|warning| terminal::note("warning", warning));
        let written = self.out.as_ref().map(|folder| {
            let (mut page, mut files) = (answer.page(), Files::default());
            detail(&mut page, &mut files)?;
            files.report(&page).write(folder)?;
            answer.remark(format!("Open {} to see the result.", folder.join("report.html").display()));
            anyhow::Ok(())
        });
        answer.key("warnings", answer.warnings.clone());
        terminal::print(&if self.json { answer.object() } else { answer.summary() })?;
        written.transpose()?;
        Ok(ExitCode::from(u8::from(answer.falls_short)))
    }
}
