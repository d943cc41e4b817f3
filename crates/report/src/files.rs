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
pub struct Files(Vec<(PathBuf, String)>);

impl Files {
    /// Adds a file by its path within the folder.
    pub fn text(&mut self, name: impl Into<PathBuf>, content: String) -> &mut Self {
        self.0.push((name.into(), content));
        self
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
        for (name, content) in &self.0 {
            let path = folder.join(name);
            match stage(&path, content) {
                Ok(file) => staged.push((file, path)),
                Err(cause) => return Err(WriteError { path, cause }),
            }
        }
        staged
            .into_iter()
            .try_for_each(|(file, path)| file.persist(&path).map_err(|e| WriteError { path, cause: e.error }))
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
