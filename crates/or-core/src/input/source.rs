//! A named stream of bytes, unpacked if it is compressed.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::lines::Lines;
use super::{InputError, MAX_FILE_BYTES, Options};

const GZIP_MARK: &[u8] = b"\x1f\x8b";
const ZIP_MARK: &[u8] = b"PK\x03\x04";
const OLD_WORKBOOK_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

/// Where input comes from, with the name that messages use for it.
pub struct Source<'a> {
    pub(super) name: String,
    pub(super) bytes: Box<dyn Read + 'a>,
    pub(super) options: Options,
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
        Self { name: name.into(), bytes: Box::new(bytes), options: Options::default() }
    }

    /// Reads from text in memory.
    pub fn from_text(name: impl Into<String>, text: &'a str) -> Self {
        Self::from_reader(name, text.as_bytes())
    }

    /// Reads it with this encoding, sheet and headings.
    #[must_use]
    pub fn with(self, options: &Options) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Unpacks and decodes the whole file.
    pub fn text(self) -> Result<Text, InputError> {
        let mut lines = Lines::new(self.unpacked()?, MAX_FILE_BYTES)?;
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

    /// The first sign in the file that is not a space, if it is ASCII. Nothing is consumed.
    pub fn first_sign(&mut self) -> Result<Option<char>, InputError> {
        const SOUGHT_WITHIN: usize = 4096;
        let mut head = self.peek(SOUGHT_WITHIN)?;
        if head.starts_with(GZIP_MARK) {
            let mut unpacked = Vec::new();
            // The stream is cut short, so an error is expected once its start is unpacked.
            let _ = MultiGzDecoder::new(&head[..]).take(SOUGHT_WITHIN as u64).read_to_end(&mut unpacked);
            head = unpacked;
        }
        let text = encoding_rs::UTF_8.decode(&head).0;
        Ok(text.trim_start().chars().next().filter(char::is_ascii))
    }

    fn starts_with(&mut self, mark: &[u8]) -> Result<bool, InputError> {
        Ok(self.peek(mark.len())? == mark)
    }

    /// Up to `count` first bytes. Nothing is consumed.
    pub(super) fn peek(&mut self, count: usize) -> Result<Vec<u8>, InputError> {
        let mut head = Vec::new();
        (&mut self.bytes)
            .take(count as u64)
            .read_to_end(&mut head)
            .map_err(|e| unreadable(&self.name, &e))?;
        let rest = std::mem::replace(&mut self.bytes, Box::new(io::empty()));
        self.bytes = Box::new(Cursor::new(head.clone()).chain(rest));
        Ok(head)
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
