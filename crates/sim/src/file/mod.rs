//! Models from TOML.

mod grid;
mod law;
mod places;
mod schema;

use std::path::Path;

use or_core::Invalid;
use or_core::input::{InputError, Options, Source, Text};

use crate::{Model, Plan, Scenario};
use grid::Grid;
use law::Laws;
use places::Places;
use schema::File;

const VERSION: u32 = 1;

/// A model file: the network, how to run it, and the decisions to sweep.
///
/// ```
/// use sim::or_core::input::Source;
///
/// let text = r#"
///     version = 1
///     run = { duration = 1000 }
///     source = [{ name = "door", interval.exponential.rate = 1.5, to = "desk" }]
///     station = [{ name = "desk", service.uniform = { min = 0.5, max = 1.5 }, to = "exit" }]
///     sink = [{ name = "exit" }]
///     vary = [{ desk.servers = [2, 3] }]
/// "#;
/// let (study, _warnings) = sim::Study::read(Source::from_text("desk.toml", text))?;
/// let comparison = sim::compare(&study.scenarios, &study.plan, &sim::Control::default())?;
/// assert_eq!(study.scenarios[comparison.best().index].name(), "desk.servers = 3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Study {
    /// A heading for the results.
    pub title: Option<String>,
    /// What the times are in. It is only a label.
    pub time_unit: Option<String>,
    /// The network as written.
    pub model: Model,
    /// The `[run]` table.
    pub plan: Plan,
    /// The grid of the `[[vary]]` tables. It is empty if there are none.
    pub scenarios: Vec<Scenario>,
}

impl Study {
    /// Reads a file, and the tables of observations that it names from the same folder.
    /// The readers' warnings are returned too.
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, Vec<String>), InputError> {
        Self::open_with(path, &Options::default())
    }

    /// As [`open`](Self::open), with the encoding of all these files, and the tables' sheet and headings.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<(Self, Vec<String>), InputError> {
        let folder = path.as_ref().parent().unwrap_or(Path::new(""));
        Self::parse(&Source::open(&path)?.with(options).text()?, folder, options)
    }

    /// As [`open`](Self::open), with tables sought in the current folder.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        Self::read_with(source, &Options::default())
    }

    /// As [`read`](Self::read), with the encoding, sheet and headings of the tables.
    pub fn read_with(source: Source<'_>, options: &Options) -> Result<(Self, Vec<String>), InputError> {
        Self::parse(&source.text()?, Path::new(""), options)
    }

    fn parse(text: &Text, folder: &Path, options: &Options) -> Result<(Self, Vec<String>), InputError> {
        text.require_version(VERSION)?;
        let table: toml::Table = text.toml()?;
        if let Some(version) =
            table.get("version").filter(|version| version.as_integer() != Some(VERSION.into()))
        {
            let reason = format!(
                "expected the number {VERSION}, the only version that this release reads, found {version}"
            );
            return Err(text.locate(&Invalid::new("version", reason)));
        }
        let mut file: File = text.toml()?;
        let (title, time_unit, plan) = (file.title.take(), file.time_unit.take(), file.run.clone());
        let varied = std::mem::take(&mut file.vary);

        let (places, mut laws) = (Places::new(text), Laws::new(folder, options));
        let locate = |fault: Invalid| places.locate(&fault);
        plan.check().map_err(locate)?;
        let model = file.into_model(&mut laws, |name| places.start(name)).map_err(locate)?;
        let grid = Grid::new(table, varied, text.content.len()).map_err(locate)?;
        let points = if grid.tables() == 0 { 0 } else { grid.size() };
        let scenarios = (0..points).map(|number| scenario(&grid, number, &mut laws, &places));
        let scenarios = scenarios.collect::<Result<_, _>>().map_err(locate)?;
        Ok((
            Self { title, time_unit, model, plan, scenarios },
            [text.warnings.clone(), laws.warnings()].concat(),
        ))
    }
}

fn scenario(
    grid: &Grid,
    number: usize,
    laws: &mut Laws<'_>,
    places: &Places<'_>,
) -> Result<Scenario, Invalid> {
    let parse = |content: &str| Source::from_text("", content).toml::<File>();
    let (settings, content) = grid.point(number, grid.tables());
    let fault = |item: &str, reason: &str| {
        Invalid::new(item, format!("{reason} (scenario {})", Scenario::name_of(&settings)))
    };
    let file = parse(&content).map_err(|error| {
        let at_fault = (1..grid.tables()).find(|&tables| parse(&grid.point(number, tables).1).is_err());
        fault(&format!("vary {}", at_fault.unwrap_or(grid.tables())), error.message())
    })?;
    let model = file
        .into_model(laws, |name| places.start(name))
        .map_err(|error| fault(error.item(), error.reason()))?;
    Ok(Scenario::of_grid(settings, model))
}
