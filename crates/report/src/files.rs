//! A set of result files, written whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{Page, Table};

/// A file that could not be written. Earlier results are untouched.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {path}: {cause}")]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// Files waiting to be written into one folder.
#[derive(Debug, Default)]
pub struct Files {
    texts: Vec<(PathBuf, String)>,
    stale: Vec<PathBuf>,
}

impl Files {
    /// Adds a file by its path within the folder.
    pub fn text(&mut self, name: impl Into<PathBuf>, content: String) -> &mut Self {
        self.texts.push((name.into(), content));
        self
    }

    /// Removes a file that an earlier run may have left, unless this one writes it.
    pub fn replacing(&mut self, name: impl Into<PathBuf>) -> &mut Self {
        self.stale.push(name.into());
        self
    }

    /// Each file's path within the folder, and its text.
    pub fn iter(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.texts.iter().map(|(name, text)| (name.as_path(), text.as_str()))
    }

    /// Adds a table as CSV.
    pub fn csv(&mut self, name: impl Into<PathBuf>, table: &Table) -> &mut Self {
        self.text(name, table.to_csv())
    }

    /// Adds a page as `report.html`.
    pub fn report(&mut self, page: &Page) -> &mut Self {
        self.text("report.html", page.to_html())
    }

    /// Writes every file under a temporary name, and renames them only when all are on disk.
    pub fn write(&self, folder: &Path) -> Result<(), WriteError> {
        let mut staged = Vec::new();
        for (name, content) in &self.texts {
            let path = folder.join(name);
            match stage(&path, content) {
                Ok(file) => staged.push((file, path)),
                Err(cause) => return Err(WriteError { path, cause }),
            }
        }
        for (file, path) in staged {
            file.persist(&path).map_err(|failure| WriteError { path, cause: failure.error })?;
        }
        let stale = self.stale.iter().filter(|name| self.iter().all(|(written, _)| written != *name));
        let mut left = stale.map(|name| folder.join(name)).filter(|path| path.is_file());
        left.try_for_each(|path| fs::remove_file(&path).map_err(|cause| WriteError { path, cause }))
    }
}

fn stage(path: &Path, content: &str) -> io::Result<tempfile::TempPath> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // `File::create_new` gives the usual permissions; a plain temporary file would be private.
    let file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    // The bare file's errors do not mention the temporary name.
    file.as_file().write_all(content.as_bytes())?;
    file.as_file().sync_all()?;
    Ok(file.into_temp_path())
}
