//! TOML files, with errors that give the line and suggest the key that was meant.

use serde::de::DeserializeOwned;

use super::source::too_large;
use super::{InputError, MAX_TOML_BYTES, Source, Text, nearest};

impl Source<'_> {
    /// Reads a TOML file. Give `T` `#[serde(deny_unknown_fields)]`, so that a misspelt key is an
    /// error that suggests the nearest known one.
    pub fn toml<T: DeserializeOwned>(self) -> Result<T, InputError> {
        self.text()?.toml()
    }
}

impl Text {
    /// As [`Source::toml`], keeping the text so that later checks can name lines.
    pub fn toml<T: DeserializeOwned>(&self) -> Result<T, InputError> {
        if self.content.len() > MAX_TOML_BYTES {
            return Err(too_large(&self.name, MAX_TOML_BYTES as u64));
        }
        toml::from_str(&self.content).map_err(|error| {
            let message = error.message().trim();
            let message = suggestion(message).unwrap_or_else(|| in_plain_words(message));
            let Some(span) = error.span() else { return InputError::new(&self.name, message) };
            let is_syntax = toml::de::DeTable::parse(&self.content).is_err();
            let line = self.content.as_bytes().iter().take(span.start).filter(|&&byte| byte == b'\n').count();
            let written = self.content.lines().nth(line).unwrap_or_default().trim();
            InputError::new(&self.name, format_args!("{message} (at {})", super::error::quoted(written)))
                .at_line(line + 1)
                .because(
                    self.content
                        .lines()
                        .nth(line)
                        .and_then(lookalike)
                        .filter(|_| is_syntax && self.warnings.is_empty()),
                )
                .because(self.warnings.iter().filter(|_| is_syntax))
        })
    }

    /// Refuses a TOML file whose `version` is above `newest`. Call it before [`toml`](Self::toml),
    /// since a later format has keys that this release would only call unknown.
    pub fn require_version(&self, newest: u32) -> Result<(), InputError> {
        #[derive(serde::Deserialize)]
        struct Versioned {
            version: Option<toml::Value>,
        }
        let version = self.toml::<Versioned>()?.version;
        let number =
            version.as_ref().and_then(|it| it.as_integer().map(|whole| whole as f64).or(it.as_float()));
        match number.filter(|&number| number > f64::from(newest)) {
            Some(number) => Err(self.locate(&crate::Invalid::newer_format(number, newest))),
            None => Ok(()),
        }
    }

    /// An error about a value that parsed but cannot be used. If its item is a path of keys, such
    /// as `travel.speed`, it gets the line that sets it. Otherwise it gets the line that sets the
    /// item's last word, if only one does.
    pub fn locate(&self, invalid: &crate::Invalid) -> InputError {
        let item = invalid.item();
        let is_path = item.contains('.') && !item.contains([' ', '[']);
        let line = if is_path { self.line_of_path(item) } else { self.line_of_word(item) };
        line.into_iter().fold(InputError::new(&self.name, invalid), InputError::at_line)
    }

    fn line_of_path(&self, path: &str) -> Option<usize> {
        let (root, mut keys) = (toml::de::DeTable::parse(&self.content).ok()?, path.split('.'));
        let first = root.get_ref().get(keys.next()?)?;
        let value = keys.try_fold(first, |value, key| value.get_ref().get(key))?;
        Some(1 + self.content.get(..value.span().start)?.matches('\n').count())
    }

    fn line_of_word(&self, item: &str) -> Option<usize> {
        let key = item.rsplit(['.', ' ']).next()?;
        let sets_key = |line: &str| {
            line.trim_start().strip_prefix(key).is_some_and(|rest| rest.trim_start().starts_with('='))
        };
        let mut lines = self.content.lines().zip(1..).filter(|(line, _)| sets_key(line));
        lines.next().filter(|_| lines.next().is_none()).map(|(_, number)| number)
    }
}

/// Names a character that word processors and web pages put in place of the plain one.
fn lookalike(line: &str) -> Option<String> {
    line.chars().zip(1..).find_map(|(letter, position): (char, usize)| {
        let (name, plain) = match letter {
            '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a no-break space", "an ordinary space"),
            '\u{200b}' | '\u{feff}' | '\u{2060}' => ("a zero-width space", "nothing"),
            '\u{2018}' | '\u{2019}' | '\u{201c}' | '\u{201d}' | '\u{201e}' => {
                ("a curly quote", "a straight one")
            }
            '\u{2013}' | '\u{2014}' | '\u{2212}' => ("a dash", "a hyphen"),
            _ if letter.is_whitespace() && !letter.is_ascii() => ("a special space", "an ordinary one"),
            _ => return None,
        };
        Some(format!("character {position} is {name} (U+{:04X}); replace it with {plain}", u32::from(letter)))
    })
}

/// Replaces the Rust type that ends serde's "invalid type: string, expected f64".
fn in_plain_words(message: &str) -> String {
    let Some((found, wanted)) = message.rsplit_once("expected ") else { return message.to_owned() };
    let wanted = match wanted {
        "f32" | "f64" => "a number",
        "u8" => "a whole number from 0 to 255",
        "u16" => "a whole number from 0 to 65,535",
        "u32" => "a whole number from 0 to 4,294,967,295",
        "u64" | "usize" => "a whole number, at least 0",
        "i32" | "i64" => "a whole number",
        _ if wanted.starts_with("struct ") => "a table",
        _ => wanted,
    };
    format!("{found}expected {wanted}")
}

/// Rewrites serde's "unknown field `x`, expected one of `a`, `b`".
fn suggestion(message: &str) -> Option<String> {
    let kind = [("unknown field", "key"), ("unknown variant", "value")]
        .iter()
        .find(|(lead, _)| message.starts_with(lead))?
        .1;
    let mut names = message.split('`').skip(1).step_by(2);
    let unknown = names.next()?;
    let known: Vec<&str> = names.collect();
    Some(match nearest(unknown, known.iter().copied()) {
        Some(meant) => format!("unknown {kind} `{unknown}`; is `{meant}` meant?"),
        None => format!("unknown {kind} `{unknown}`; the known ones are {}", known.join(", ")),
    })
}
