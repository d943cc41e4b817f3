//! Where a job's input is.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use or_core::input::{InputError, Source};

use crate::Reading;

/// A file on disk, or its content in memory. The content decides the format, as for the command.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// A file, or for a feed also a folder. `-` is standard input.
    Path(PathBuf),
    /// The bytes of a file. Another file that it names is sought in the current folder.
    Memory {
        /// What messages call it. Where a command goes by the ending of a name, this has it.
        name: String,
        /// Text in any encoding, a workbook, or a zip or gzip file.
        bytes: Arc<[u8]>,
    },
}

impl Input {
    /// A file or folder on disk.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self::Path(path.into())
    }

    /// The text of a file, which messages call `name`.
    pub fn text(name: impl Into<String>, text: impl AsRef<str>) -> Self {
        Self::bytes(name, text.as_ref().as_bytes())
    }

    /// The bytes of a file, which messages call `name`.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self::Memory { name: name.into(), bytes: bytes.into() }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Memory { name, .. } => name.clone(),
        }
    }

    pub(crate) fn as_path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) => Some(path),
            Self::Memory { .. } => None,
        }
    }

    /// Whether its name has this `ending`, in any case and perhaps before `.gz`.
    pub(crate) fn ends_with(&self, ending: &str) -> bool {
        self.name().to_lowercase().trim_end_matches(".gz").ends_with(ending)
    }

    pub(crate) fn open(&self, reading: &Reading) -> Result<Source<'_>, InputError> {
        let source = match self {
            Self::Path(path) => Source::open(path)?,
            Self::Memory { name, bytes } => Source::from_reader(name, &**bytes),
        };
        Ok(source.with(reading))
    }
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        Self::Path(path)
    }
}

impl From<&Path> for Input {
    fn from(path: &Path) -> Self {
        Self::path(path)
    }
}

/// How to read a job's main file. If it `has_others` that may be tables, a heading may be in any of them.
pub(crate) fn among(reading: &Reading, has_others: bool) -> Reading {
    if has_others { reading.clone().shared() } else { reading.clone() }
}
