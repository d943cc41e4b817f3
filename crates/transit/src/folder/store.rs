//! Where a folder's files are: on disk, or in memory.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use or_core::input::{InputError, Options, Source};

#[derive(Debug, Clone)]
pub(super) struct Store {
    /// The folder, or what messages call the files in memory.
    path: PathBuf,
    in_memory: Option<Arc<[(PathBuf, String)]>>,
    pub options: Options,
}

impl Store {
    pub fn on_disk(path: &Path, options: &Options) -> Self {
        Self { path: path.to_owned(), in_memory: None, options: options.for_other_file() }
    }

    pub fn in_memory(name: &str, files: Arc<[(PathBuf, String)]>) -> Self {
        Self { path: name.into(), in_memory: Some(files), options: Options::default() }
    }

    pub fn has(&self, name: &str) -> bool {
        match &self.in_memory {
            Some(files) => files.iter().any(|(file, _)| file == Path::new(name)),
            None => self.path.join(name).exists(),
        }
    }

    pub fn open(&self, name: impl AsRef<Path>) -> Result<Source<'_>, InputError> {
        let path = self.path.join(&name);
        let Some(files) = &self.in_memory else { return Ok(Source::open(path)?.with(&self.options)) };
        match files.iter().find(|(file, _)| file == name.as_ref()) {
            Some((_, text)) => Ok(Source::from_text(path.display().to_string(), text)),
            None => Err(InputError::new(path.display().to_string(), "is not among the files")),
        }
    }
}
