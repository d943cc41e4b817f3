//! Bytes to numbered lines of text, whatever the encoding and line ending.

use std::io::{BufRead, BufReader, Read};

use encoding_rs::{Encoding, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::source::{too_large, unreadable};
use super::{InputError, MAX_LINE_BYTES, Source};

pub(super) struct Lines<'a> {
    name: String,
    bytes: BufReader<Box<dyn Read + 'a>>,
    limit: u64,
    consumed: u64,
    after_carriage_return: bool,
    raw: Vec<u8>,
    line: String,
    number: usize,
    /// The encoding that the user named, if the text is being decoded from it.
    named: Option<&'static Encoding>,
    first_legacy_line: Option<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(mut source: Source<'a>, limit: u64) -> Result<Self, InputError> {
        let encoding = source.options.encoding;
        let named = match encoding {
            Some(encoding) if !is_plainly_unicode(&mut source)? => Some(encoding),
            _ => None,
        };
        // A byte-order mark selects UTF-16 and is dropped; any other bytes pass through untouched.
        let mut decoder = DecodeReaderBytesBuilder::new();
        let marked = decoder.encoding(named).utf8_passthru(true).strip_bom(true).build(source.bytes);
        Ok(Self {
            name: source.name,
            bytes: BufReader::with_capacity(1 << 16, Box::new(marked)),
            limit,
            consumed: 0,
            after_carriage_return: false,
            raw: Vec::new(),
            line: String::new(),
            number: 0,
            named,
            first_legacy_line: None,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the line last returned, from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    pub fn warning(&self) -> Option<String> {
        self.first_legacy_line.map(|line| {
            format!(
                "{}, line {line}: the text is not UTF-8 and was read as Windows-1252; if names look wrong, \
                 save the file as UTF-8, or name its encoding with --encoding",
                self.name
            )
        })
    }

    /// Adds the doubt about the encoding, if there is one, which may be the cause of `error`.
    pub fn explain(&self, error: InputError) -> InputError {
        error.because(self.warning())
    }

    pub fn next(&mut self) -> Result<Option<&str>, InputError> {
        if !self.read_raw()? {
            return Ok(None);
        }
        self.number += 1;
        if memchr::memchr(0, &self.raw).is_some() {
            let advice = "holds a NUL byte, so it is not text, or it is UTF-16 without a byte-order mark";
            return Err(InputError::new(&self.name, advice).at_line(self.number));
        }
        if let Ok(line) = str::from_utf8(&self.raw) {
            if let Some(encoding) = self.named.filter(|_| line.contains(char::REPLACEMENT_CHARACTER)) {
                let message = format!("the text is not {}; name another encoding", encoding.name());
                return Err(InputError::new(&self.name, message).at_line(self.number));
            }
            return Ok(Some(line));
        }
        // Decoding piece by piece also mends a UTF-8 file into which one legacy letter was pasted.
        self.first_legacy_line.get_or_insert(self.number);
        self.line.clear();
        for chunk in self.raw.utf8_chunks() {
            self.line.push_str(chunk.valid());
            self.line.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
        Ok(Some(&self.line))
    }

    /// Fills `raw` up to the next LF, CR or CR LF. False at the end of the file.
    fn read_raw(&mut self) -> Result<bool, InputError> {
        self.raw.clear();
        loop {
            let buffer = self.bytes.fill_buf().map_err(|error| unreadable(&self.name, &error))?;
            if buffer.is_empty() {
                return Ok(!self.raw.is_empty());
            }
            if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                self.bytes.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            self.raw.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.after_carriage_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.bytes.consume(used);
            self.consumed += used as u64;
            if self.consumed > self.limit {
                return Err(too_large(&self.name, self.limit));
            }
            if self.raw.len() > MAX_LINE_BYTES {
                let message = format!("the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
                return Err(InputError::new(&self.name, message).at_line(self.number + 1));
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Whether the file starts as only Unicode does. One encoding is named for all of a job's files,
/// and some of them, such as the rules, may be UTF-8 all the same.
fn is_plainly_unicode(source: &mut Source<'_>) -> Result<bool, InputError> {
    const SAMPLE: usize = 1 << 20;
    const ESCAPE: u8 = 0x1b;
    let head = source.peek(SAMPLE)?;
    let is_valid =
        str::from_utf8(&head).map_or_else(|cut| cut.error_len().is_none() && head.len() == SAMPLE, |_| true);
    let is_whole_or_telling = head.len() < SAMPLE || !head.is_ascii();
    Ok(Encoding::for_bom(&head).is_some()
        || (is_valid && is_whole_or_telling && memchr::memchr2(0, ESCAPE, &head).is_none()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_stops_at_the_limit() {
        let mut lines = Lines::new(Source::from_reader("endless", std::io::repeat(b'a')), 1 << 20).unwrap();
        assert_eq!(lines.next().unwrap_err().to_string(), "endless: unpacks to more than the limit of 1 MiB");
    }
}
