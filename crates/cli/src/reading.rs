//! The flags that say how to read a file.

use std::path::Path;

use anyhow::Result;
use or_core::input::{Options, Source};

/// The flag of every command that reads a file.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Decoding {
    /// The encoding of text that is not UTF-8, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

impl Decoding {
    pub fn options(&self) -> Result<Options> {
        Ok(self.encoding.iter().try_fold(Options::default(), |options, label| options.encoding(label))?)
    }

    pub fn open(&self, path: &Path) -> Result<Source<'static>> {
        Ok(Source::open(path)?.with(&self.options()?))
    }
}

/// The flags of a command that reads a table.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// Read the column NAME from the one with this heading; it may be given several times
    #[arg(long, value_name = "NAME=HEADING", value_parser = parse_column)]
    column: Vec<(String, String)>,
    /// The sheet of a workbook, by name or number [default: the first that has the columns]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    #[command(flatten)]
    decoding: Decoding,
}

impl Reading {
    pub fn options(&self) -> Result<Options> {
        let options = self.sheet.iter().fold(self.decoding.options()?, Options::sheet);
        Ok(self.column.iter().fold(options, |options, (name, heading)| options.column(name, heading)))
    }

    /// The options of a command's main file, where it `has_others` that may be tables too.
    pub fn options_among(&self, has_others: bool) -> Result<Options> {
        self.options().map(|options| if has_others { options.shared() } else { options })
    }

    pub fn open(&self, path: &Path) -> Result<Source<'static>> {
        Ok(Source::open(path)?.with(&self.options()?))
    }
}

fn parse_column(text: &str) -> Result<(String, String), &'static str> {
    let (name, heading) = text.split_once('=').ok_or("expected NAME=HEADING, as in due=\"Due date\"")?;
    Ok((name.trim().to_owned(), heading.trim_matches('"').to_owned()))
}
