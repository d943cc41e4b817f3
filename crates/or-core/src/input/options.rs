//! What a user says about a file, where the file cannot say it itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::Encoding;

use crate::Invalid;

/// The encoding, the sheet and the headings of a file. Give it to [`Source::with`](super::Source::with).
///
/// ```
/// use or_core::input::{Options, Source, Table};
///
/// let options = Options::default().column("due", "Ship by");
/// let source = Source::from_text("jobs.csv", "job,Ship by\nA,4\n").with(&options);
/// assert_eq!(Table::read(source, &["job", "due"])?.column("due")?.numbers()?, [4.0]);
/// # Ok::<(), or_core::input::InputError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) sheet: Option<String>,
    pub(super) mappings: Vec<Mapping>,
    pub(super) is_shared: bool,
}

/// The heading under which a file has the column `name`.
#[derive(Debug, Clone)]
pub(super) struct Mapping {
    pub name: String,
    pub heading: String,
    /// Clones share it, so that one set of options knows of every table that it served.
    is_used: Arc<AtomicBool>,
}

impl Mapping {
    pub fn mark_used(&self) {
        self.is_used.store(true, Ordering::Relaxed);
    }
}

impl Options {
    /// Names the encoding of text that is not UTF-8, such as `windows-1251`, `latin2` or `shift_jis`.
    pub fn encoding(self, label: &str) -> Result<Self, Invalid> {
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        // Python and Windows spell some labels otherwise than the Encoding Standard does.
        let plain = label.to_lowercase().replace(['-', '_'], "");
        let standard = match plain.trim_start_matches("cp") {
            "utf8sig" | "65001" => "utf-8".to_owned(),
            "utf16le" | "utf16" => "utf-16le".to_owned(),
            "utf16be" => "utf-16be".to_owned(),
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "949" => "euc-kr".to_owned(),
            "950" => "big5".to_owned(),
            "macroman" => "macintosh".to_owned(),
            page => format!("windows-{page}"),
        };
        let found = [label, &label.replace('_', "-"), &plain, &standard].into_iter().find_map(find);
        let encoding = found.ok_or_else(|| {
            let reason = "is not known; write one such as windows-1250, windows-1251, latin1 or shift_jis";
            Invalid::new(format!("encoding {label:?}"), reason)
        })?;
        Ok(Self { encoding: Some(encoding), ..self })
    }

    /// Chooses a workbook's sheet by its name, or else by its number from 1.
    #[must_use]
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// Says that the column `name` is the one headed `heading`.
    #[must_use]
    pub fn column(mut self, name: impl Into<String>, heading: impl Into<String>) -> Self {
        self.mappings.push(Mapping { name: name.into(), heading: heading.into(), is_used: Arc::default() });
        self
    }

    /// Makes the options serve several files. A table then passes over a [`column`](Self::column)
    /// that it lacks, so call [`require_used`](Self::require_used) when all are read.
    #[must_use]
    pub fn shared(self) -> Self {
        Self { is_shared: true, ..self }
    }

    /// The same [shared](Self::shared) options for a further file, which finds its own sheet.
    #[must_use]
    pub fn for_other_file(&self) -> Self {
        Self { sheet: None, is_shared: true, ..self.clone() }
    }

    /// Refuses a [`column`](Self::column) that no table has used.
    pub fn require_used(&self) -> Result<(), Invalid> {
        match self.mappings.iter().find(|mapping| !mapping.is_used.load(Ordering::Relaxed)) {
            Some(Mapping { name, heading, .. }) => Err(Invalid::new(
                format!("column {name}={heading:?}"),
                format!("no table that has a use for {name:?} has the heading {heading:?}"),
            )),
            None => Ok(()),
        }
    }
}
