//! A named stream of bytes, unpacked if it is compressed.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::lines::Lines;
use super::{InputError, MAX_FILE_BYTES};

const GZIP_MARK: &[u8] = b"\x1f\x8b";
const ZIP_MARK: &[u8] = b"PK\x03\x04";
const OLD_WORKBOOK_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

/// Where input comes from, with the name that messages use for it.
pub struct Source<'a> {
    pub(super) name: String,
    pub(super) bytes: Box<dyn Read + 'a>,
}

/// A decoded file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// The name for messages.
    pub name: String,
    /// The text, each line ended by `\n`.
    pub content: String,
    /// What was assumed in decoding it.
    pub warnings: Vec<String>,
}

impl Source<'static> {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::from_reader("standard input", io::stdin()));
        }
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(InputError::new(name, "expected a file, found a folder"));
        }
        match File::open(path) {
            Ok(file) => Ok(Self::from_reader(name, file)),
            Err(error) => Err(InputError::new(name, format_args!("cannot be opened: {error}"))),
        }
    }
}

impl<'a> Source<'a> {
    /// Reads from any stream of bytes.
    pub fn from_reader(name: impl Into<String>, bytes: impl Read + 'a) -> Self {
        Self { name: name.into(), bytes: Box::new(bytes) }
    }

    /// Reads from text in memory.
    pub fn from_text(name: impl Into<String>, text: &'a str) -> Self {
        Self::from_reader(name, text.as_bytes())
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Unpacks and decodes the whole file.
    pub fn text(self) -> Result<Text, InputError> {
        let mut lines = Lines::new(self.unpacked()?, MAX_FILE_BYTES);
        let mut content = String::new();
        let name = lines.name().to_owned();
        while let Some(line) = lines.next()? {
            content.try_reserve(line.len() + 1).map_err(|_| out_of_memory(&name))?;
            content.push_str(line);
            content.push('\n');
        }
        Ok(Text { name, content, warnings: lines.warning().into_iter().collect() })
    }

    /// The same source without its gzip layer. The first bytes decide, not the file's name.
    pub(super) fn unpacked(mut self) -> Result<Self, InputError> {
        if self.starts_with(GZIP_MARK)? {
            self.bytes = Box::new(MultiGzDecoder::new(self.bytes));
        }
        if self.starts_with(OLD_WORKBOOK_MARK)? {
            return Err(InputError::new(
                self.name,
                "this is an .xls or encrypted workbook; save it as .xlsx or CSV",
            ));
        }
        Ok(self)
    }

    /// Whether it starts as a workbook does. Nothing is consumed.
    pub fn is_workbook(&mut self) -> Result<bool, InputError> {
        self.starts_with(ZIP_MARK)
    }

    fn starts_with(&mut self, mark: &[u8]) -> Result<bool, InputError> {
        let mut head = Vec::new();
        (&mut self.bytes)
            .take(mark.len() as u64)
            .read_to_end(&mut head)
            .map_err(|e| unreadable(&self.name, &e))?;
        let found = head == mark;
        let rest = std::mem::replace(&mut self.bytes, Box::new(io::empty()));
        self.bytes = Box::new(Cursor::new(head).chain(rest));
        Ok(found)
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

pub(super) fn unreadable(file: &str, error: &dyn fmt::Display) -> InputError {
    InputError::new(file, format_args!("cannot be read: {error}"))
}

pub(super) fn too_large(file: &str, limit: u64) -> InputError {
    InputError::new(file, format_args!("unpacks to more than the limit of {} MiB", limit >> 20))
}

/// A small archive can unpack to more than a machine has, and still be within the limits.
pub(super) fn out_of_memory(file: &str) -> InputError {
    InputError::new(file, "does not fit in the memory that is free")
}
