//! Where an answer goes: the terminal, as a summary or as JSON, and a folder.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use optimo::{Answer, Figures, Preview, Summary};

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
    out: Option<PathBuf>,
}

impl Output {
    /// Prints the answer and, with `--out`, writes its files.
    pub fn deliver(&self, answer: Answer<impl Figures>) -> Result<ExitCode> {
        self.deliver_or(answer, None)
    }

    /// As [`deliver`](Self::deliver), with a `reminder` for a run that writes no files.
    pub fn deliver_or(&self, mut answer: Answer<impl Figures>, reminder: Option<&str>) -> Result<ExitCode> {
        // The answer is printed even if the files cannot be written, so a long search is not lost.
        let saved = self.out.as_ref().map(|folder| answer.save(folder).map(|()| folder.join("report.html")));
        for warning in &answer.warnings {
            terminal::note("warning", warning);
        }
        if self.json {
            terminal::print(&(answer.to_json() + "\n"))?;
        } else {
            let mut summary = answer.summary();
            summary.remarks.extend(match &saved {
                Some(Ok(report)) => Some(format!("Open {} to see the result.", report.display())),
                Some(Err(_)) => None,
                None => reminder.map(str::to_owned),
            });
            terminal::print(&lay_out(&summary))?;
        }
        saved.transpose()?;
        Ok(ExitCode::from(u8::from(answer.falls_short())))
    }
}

fn lay_out(summary: &Summary) -> String {
    let width = summary.facts.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let mut head = summary.title.clone();
    for (name, value) in &summary.facts {
        head += &format!("\n  {name:width$}  {value}");
    }
    let preview = |Preview { table, more_rows, .. }: &Preview| match more_rows {
        0 => terminal::layout(table),
        more => format!("{}\n... and {more} more; --out DIR writes them all", terminal::layout(table)),
    };
    let mut parts = vec![head];
    parts.extend(summary.previews.iter().map(preview));
    parts.extend((!summary.remarks.is_empty()).then(|| summary.remarks.join("\n")));
    terminal::harmless(&parts.join("\n\n")) + "\n"
}
