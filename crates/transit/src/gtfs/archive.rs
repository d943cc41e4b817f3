//! Finding a feed's files in a zip or a folder, however they are nested or capitalised.

use std::fs::{self, File};
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use or_core::input::{InputError, MAX_FILE_BYTES, Options, Rows, Source};
use zip::ZipArchive;
use zip::result::ZipError;

/// The file by which a feed is known.
const MARK: &str = "stop_times.txt";

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}
type Zip = ZipArchive<Box<dyn Seekable>>;

/// Where a feed is, so that it can be opened again.
#[derive(Clone)]
pub(crate) struct Location {
    /// What messages call the container.
    name: PathBuf,
    /// The zip file, if it is in memory. Otherwise `name` is its path.
    bytes: Option<Arc<[u8]>>,
    /// The folder or zip within the container that the user chose.
    inner: Option<String>,
    options: Options,
}

impl Location {
    /// A path may go on into a zip file, as `all.zip/buses/feed.zip` does.
    pub fn of_path(path: &Path, options: &Options) -> Self {
        let container =
            path.ancestors().find(|part| part.exists()).filter(|part| part.is_file()).unwrap_or(path);
        let inner = path.strip_prefix(container).ok().map(|inner| inner.to_string_lossy().replace('\\', "/"));
        let inner = inner.filter(|inner| !inner.is_empty());
        Self { name: container.to_owned(), bytes: None, inner, options: options.for_other_file() }
    }

    pub fn of_bytes(name: &str, bytes: Arc<[u8]>, options: &Options) -> Self {
        Self { name: name.into(), bytes: Some(bytes), inner: None, options: options.for_other_file() }
    }

    /// Whether it is a folder, or a zip file that is not a workbook.
    pub fn is_feed(&self) -> bool {
        let has_extension =
            self.name.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
        let is_other_zip =
            || self.open_zip().is_ok_and(|zip| zip.index_for_name("[Content_Types].xml").is_none());
        self.is_folder() || has_extension || ((self.bytes.is_some() || self.name.is_file()) && is_other_zip())
    }

    fn is_folder(&self) -> bool {
        self.bytes.is_none() && self.name.is_dir()
    }

    fn open_zip(&self) -> Result<Zip, ZipError> {
        ZipArchive::new(match &self.bytes {
            Some(bytes) => Box::new(Cursor::new(bytes.clone())) as Box<dyn Seekable>,
            None => Box::new(BufReader::new(File::open(&self.name)?)),
        })
    }

    fn fault(&self, message: impl std::fmt::Display) -> InputError {
        InputError::new(self.name.display().to_string(), message)
    }
}

pub(crate) struct Archive {
    pub location: Location,
    zip: Option<Zip>,
    /// The paths of the files, with their index in the zip.
    members: Vec<(String, usize)>,
    pub warnings: Vec<String>,
}

impl Archive {
    /// Opens a feed that is known to be the only one at `location`.
    pub fn reopen(location: &Location) -> Result<Self, InputError> {
        Self::open(location, &|_| true)
    }

    /// Opens the one feed at `location`. Of several, it opens the only one that `is_wanted`.
    pub fn open(location: &Location, is_wanted: &dyn Fn(&mut Self) -> bool) -> Result<Self, InputError> {
        let mut container = Self::list(location)?;
        let mut parts = container.parts();
        if let Some(inner) = &location.inner {
            parts = parts.into_iter().filter(|part| part == inner.trim_end_matches('/')).take(1).collect();
        }
        let mut wanted = Vec::new();
        for part in &parts {
            match container.enter(part) {
                Ok(feed) if parts.len() == 1 => return Ok(feed),
                Err(error) if parts.len() == 1 => return Err(error),
                Ok(mut feed) => wanted.extend(is_wanted(&mut feed).then_some(part)),
                Err(_) => {}
            }
        }

        let listed =
            |parts: &[&String]| parts.iter().map(|part| format!("{part:?}")).collect::<Vec<_>>().join(", ");
        let all = container.parts();
        let all: Vec<&String> = all.iter().collect();
        match (&wanted[..], &location.inner) {
            _ if all.is_empty() => {
                Err(location.fault(format_args!("has no {MARK}, so it is not a GTFS feed")))
            }
            ([only], _) => {
                let mut feed = container.enter(only)?;
                let choice =
                    format!("of its feeds {}, only {only:?} has selected routes, and was read", listed(&all));
                feed.warnings = vec![location.fault(choice).to_string()];
                Ok(feed)
            }
            (_, Some(inner)) => {
                Err(location.fault(format_args!("has no feed {inner:?}; it holds {}", listed(&all))))
            }
            _ => {
                let example = location.name.join(wanted.first().unwrap_or(&all[0]));
                let advice = format!("give the path of one, as in {}", example.display());
                Err(location.fault(format_args!("holds several feeds, {}; {advice}", listed(&all))))
            }
        }
    }

    fn list(location: &Location) -> Result<Self, InputError> {
        let zip = (!location.is_folder()).then(|| location.open_zip()).transpose();
        let zip =
            zip.map_err(|error| location.fault(format_args!("cannot be opened as a GTFS zip: {error}")))?;
        let names: Vec<String> = match &zip {
            Some(zip) => zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")).collect(),
            None => files_in(&location.name, 1)
                .map_err(|error| location.fault(format_args!("cannot be listed: {error}")))?,
        };
        let members = names.into_iter().zip(0..).filter(|(name, _)| !name.contains("__MACOSX")).collect();
        Ok(Self { location: location.clone(), zip, members, warnings: Vec::new() })
    }

    /// The outermost folders that hold a feed, or else the zip files that may.
    fn parts(&self) -> Vec<String> {
        let names = || self.members.iter().map(|(name, _)| name.as_str());
        let depth = |name: &str| name.matches('/').count();
        let outermost = names().filter(|name| is_named(name, MARK)).map(depth).min();
        let mut parts: Vec<String> = match outermost {
            Some(least) => names()
                .filter(|name| is_named(name, MARK) && depth(name) == least)
                .map(|name| split(name).0.into())
                .collect(),
            None => names().filter(|name| name.to_lowercase().ends_with(".zip")).map(str::to_owned).collect(),
        };
        parts.sort();
        parts.dedup();
        parts
    }

    /// The feed in one of its [`parts`](Self::parts). A zip within that is not looked into.
    fn enter(&mut self, part: &str) -> Result<Self, InputError> {
        let (mut feed, folder) = match self.members.iter().position(|(name, _)| name == part) {
            Some(member) => {
                let name = self.location.name.join(part).display().to_string();
                let mut bytes = Vec::new();
                let read = self.member(member)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes);
                read.map_err(|error| InputError::new(&name, format_args!("cannot be unpacked: {error}")))?;
                if bytes.len() as u64 > MAX_FILE_BYTES {
                    return Err(InputError::new(
                        name,
                        format_args!("is larger than {} MiB; unpack it", MAX_FILE_BYTES >> 20),
                    ));
                }
                let feed = Self::list(&Location::of_bytes(&name, bytes.into(), &self.location.options))?;
                let marked = feed.members.iter().map(|(name, _)| name).filter(|name| is_named(name, MARK));
                let folder = marked.min_by_key(|name| name.len()).map(|name| split(name).0.to_owned());
                let folder = folder.ok_or_else(|| {
                    feed.location.fault(format_args!("has no {MARK}, so it is not a GTFS feed"))
                })?;
                (feed, folder)
            }
            None => (Self::list(&self.location)?, part.to_owned()),
        };
        feed.members.retain(|(name, _)| split(name).0 == folder);
        feed.location.inner = Some(folder);
        Ok(feed)
    }

    fn member(&mut self, member: usize) -> Result<Box<dyn Read + '_>, InputError> {
        let (name, index) = &self.members[member];
        let path = self.location.name.join(name);
        let fault = |message: String| InputError::new(path.display().to_string(), message);
        match &mut self.zip {
            Some(zip) => match zip.by_index(*index) {
                Ok(bytes) => Ok(Box::new(bytes)),
                Err(error) => Err(fault(format!(
                    "cannot be unpacked: {error}; unpack the zip file and give the folder"
                ))),
            },
            None => {
                Ok(Box::new(File::open(&path).map_err(|error| fault(format!("cannot be opened: {error}")))?))
            }
        }
    }

    pub fn name(&self) -> String {
        self.location.name.display().to_string()
    }

    /// Adds a warning about the feed as a whole.
    pub fn warn(&mut self, message: impl std::fmt::Display) {
        self.warnings.push(self.location.fault(message).to_string());
    }

    /// Passes the rows of a file that every feed has to `read`.
    pub fn required<T>(
        &mut self,
        file: &str,
        columns: &[&str],
        read: impl FnOnce(&mut Rows<'_>) -> Result<T, InputError>,
    ) -> Result<T, InputError> {
        self.optional(file, columns, read)?
            .ok_or_else(|| InputError::new(self.name(), format_args!("{file} is missing or empty")))
    }

    /// Passes the rows of a file to `read`, unless it is absent or empty.
    pub fn optional<T>(
        &mut self,
        file: &str,
        columns: &[&str],
        read: impl FnOnce(&mut Rows<'_>) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        let Some(member) = self.members.iter().position(|(name, _)| is_named(name, file)) else {
            return Ok(None);
        };
        let name = self.location.name.join(&self.members[member].0).display().to_string();
        let options = self.location.options.clone();
        let source = Source::from_reader(name, self.member(member)?).with(&options);
        let Some(mut rows) = Rows::new_if_filled(source, columns)? else { return Ok(None) };
        let result = read(&mut rows)?;
        let warnings = rows.warnings();
        drop(rows);
        self.warnings.extend(warnings);
        Ok(Some(result))
    }
}

/// The files in `folder`, and in the folders up to `depth` below it.
fn files_in(folder: &Path, depth: usize) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if !path.is_dir() {
            names.push(name.into_owned());
        } else if depth > 0 {
            names.extend(
                files_in(&path, depth - 1).unwrap_or_default().iter().map(|inner| format!("{name}/{inner}")),
            );
        }
    }
    Ok(names)
}

/// The folder and the file name.
fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

fn is_named(path: &str, file: &str) -> bool {
    split(path).1.eq_ignore_ascii_case(file)
}
