//! The flags that say how to read a file.

use anyhow::Result;
use optimo::Reading as Options;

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
}

fn parse_column(text: &str) -> Result<(String, String), &'static str> {
    let (name, heading) = text.split_once('=').ok_or("expected NAME=HEADING, as in due=\"Due date\"")?;
    Ok((name.trim().to_owned(), heading.trim_matches('"').to_owned()))
}
