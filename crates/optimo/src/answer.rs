//! What every job returns, and its forms: JSON, summary, tables, page and files.

use std::ops::Deref;
use std::path::Path;

use report::{Files, Page};
use schemars::JsonSchema;
use serde::Serialize;

use crate::error::Result;
use crate::{Summary, Tables};

/// Values by name, in the order of the input.
pub type ByName<T> = indexmap::IndexMap<String, T>;

pub(crate) fn by_name<T>(
    names: impl IntoIterator<Item = impl Into<String>>,
    values: impl IntoIterator<Item = T>,
) -> ByName<T> {
    names.into_iter().map(Into::into).zip(values).collect()
}

/// A job's answer.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Answer<F> {
    /// The time spent solving, without reading and writing.
    pub seconds: f64,
    /// The job's own keys. They can be read from the answer directly.
    #[serde(flatten)]
    pub figures: F,
    /// Present if the time limit stopped or hurried any stage. Only then may the result depend on the
    /// machine or the threads.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub time_limit_reached: bool,
    /// What was skipped or assumed.
    pub warnings: Vec<String>,
}

/// The figures of any job, for code that handles all answers alike.
pub trait Figures: Present + Serialize + JsonSchema {}

impl<F: Present + Serialize + JsonSchema> Figures for F {}

/// How a job's figures are shown. It cannot be named outside this crate, so it is free to grow.
pub trait Present {
    /// Whether a rule is broken, work is left uncovered, or no solution was found in time.
    fn is_short(&self) -> bool {
        false
    }

    /// What the terminal shows, and the page starts with.
    fn summarise(&self) -> Summary;

    /// Adds the tables that are saved as CSV.
    fn tabulate(&self, tables: &mut Tables);

    /// Adds the tables whose files [`attach`](Self::attach) writes.
    fn tabulate_attached(&self, _tables: &mut Tables) {}

    /// Finishes the page.
    fn draw(&self, tables: &Tables, page: &mut Page);

    /// Adds any other files, and returns the warnings that concern only them.
    fn attach(&self, _files: &mut Files) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

impl<F> Deref for Answer<F> {
    type Target = F;

    fn deref(&self) -> &F {
        &self.figures
    }
}

impl<F> Answer<F> {
    pub(crate) fn map<G>(self, wrap: impl FnOnce(F) -> G) -> Answer<G> {
        let Self { seconds, figures, time_limit_reached, warnings } = self;
        Answer { seconds, figures: wrap(figures), time_limit_reached, warnings }
    }
}

impl<F: Figures> Answer<F> {
    /// Whether a rule is broken, work is left uncovered, or no solution was found in time. The command
    /// then ends with status 1.
    pub fn falls_short(&self) -> bool {
        self.figures.is_short()
    }

    /// One JSON object, which is valid under the job's [schema](crate::schema).
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every map has text for its keys")
    }

    /// The headline figures, and the first rows of the main tables.
    pub fn summary(&self) -> Summary {
        self.figures.summarise()
    }

    /// The tables of results, with every row.
    pub fn tables(&self) -> Tables {
        let mut tables = self.own_tables();
        self.figures.tabulate_attached(&mut tables);
        tables
    }

    /// The report.
    pub fn page(&self) -> Page {
        self.page_of(&self.own_tables(), &self.warnings)
    }

    /// Everything that [`save`](Self::save) writes: the tables as CSV, `report.html`, and the job's other files.
    pub fn files(&self) -> Result<Files> {
        self.files_and_warnings().map(|(files, _)| files)
    }

    /// Writes the [`files`](Self::files) into `folder`, all or none. Warnings about them join the answer's.
    pub fn save(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        let files;
        (files, self.warnings) = self.files_and_warnings()?;
        Ok(files.write(folder.as_ref())?)
    }

    fn own_tables(&self) -> Tables {
        let mut tables = Tables::default();
        self.figures.tabulate(&mut tables);
        tables
    }

    fn page_of(&self, tables: &Tables, warnings: &[String]) -> Page {
        let Summary { title, facts, remarks, .. } = self.summary();
        let mut page = Page::new(title);
        page.facts(&facts);
        for remark in &remarks {
            page.text(remark);
        }
        page.warnings(warnings);
        self.figures.draw(tables, &mut page);
        page
    }

    fn files_and_warnings(&self) -> Result<(Files, Vec<String>)> {
        let (mut files, mut warnings) = (Files::default(), self.warnings.clone());
        let about_files = self.figures.attach(&mut files)?;
        warnings.extend(about_files.into_iter().filter(|warning| !self.warnings.contains(warning)));

        let tables = self.own_tables();
        for (name, table) in tables.iter() {
            files.csv(format!("{name}.csv"), table);
        }
        files.report(&self.page_of(&tables, &warnings));
        Ok((files, warnings))
    }
}

/// Implements [`Present`] for an enum, each of whose variants holds figures that do.
macro_rules! present_each {
    ($figures:ident: $($variant:ident),+) => {
        impl $figures {
            fn shown(&self) -> &dyn $crate::answer::Present {
                match self { $(Self::$variant(figures) => &**figures,)+ }
            }
        }

        impl $crate::answer::Present for $figures {
            fn is_short(&self) -> bool {
                self.shown().is_short()
            }

            fn summarise(&self) -> $crate::Summary {
                self.shown().summarise()
            }

            fn tabulate(&self, tables: &mut $crate::Tables) {
                self.shown().tabulate(tables);
            }

            fn tabulate_attached(&self, tables: &mut $crate::Tables) {
                self.shown().tabulate_attached(tables);
            }

            fn draw(&self, tables: &$crate::Tables, page: &mut $crate::Page) {
                self.shown().draw(tables, page);
            }

            fn attach(&self, files: &mut $crate::Files) -> $crate::error::Result<Vec<String>> {
                self.shown().attach(files)
            }
        }
    };
}

pub(crate) use present_each;
