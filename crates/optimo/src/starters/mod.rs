//! A commented starter input for each job, as `optimo example` prints them.
//!
//! ```
//! use optimo::{Control, assign, starters};
//!
//! let starter = starters::find("assign").expect("there is one for each job");
//! let answer = assign::run(&assign::Request::new(starter.input()), &Control::default())?;
//! assert!(answer.objective.is_some());
//! # Ok::<(), optimo::Error>(())
//! ```

mod sales;
mod town;

use or_core::Invalid;
use or_core::input::Source;
use wastewater::Plant;

use crate::Input;

/// One starter input.
#[derive(Debug)]
pub struct Starter {
    /// The first is listed; the others are accepted too.
    names: &'static [&'static str],
    usage: &'static str,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Text(&'static str),
    Made(fn() -> Result<String, Invalid>),
}

/// A file of the folder `starters`.
macro_rules! kept {
    ($name:literal) => {
        Content::Text(include_str!(concat!("../../starters/", $name)))
    };
}

const fn starter(names: &'static [&'static str], usage: &'static str, content: Content) -> Starter {
    Starter { names, usage, content }
}

/// Every starter.
pub const ALL: &[Starter] = &[
    starter(
        &["transit", "transit-blocks", "transit-plan", "transit-check", "town"],
        "transit plan FILE --time-limit 5 --out plan",
        Content::Made(town::town),
    ),
    starter(&["transit-rules", "rules"], "transit blocks FEED --rules FILE", kept!("rules.toml")),
    starter(&["transit-depots"], "transit blocks FILE.inp", kept!("depots.inp")),
    starter(&["transit-duties"], "transit duties FILE", kept!("pieces.csv")),
    starter(
        &["transit-shift-rules"],
        "transit duties PIECES --rules FILE",
        Content::Text(transit::rules::DRIVER_SHIFTS),
    ),
    starter(&["transit-staff"], "transit staff FILE", kept!("staff.csv")),
    starter(&["transit-roster"], "transit roster FILE", kept!("roster.csv")),
    starter(&["reliability-fit", "reliability"], "reliability fit FILE", kept!("failures.csv")),
    starter(
        &["reliability-inspect"],
        "reliability inspect FILE --inspection-cost 400 --downtime-cost 90",
        kept!("failures.csv"),
    ),
    starter(&["bilevel"], "bilevel FILE", kept!("subsidy.mps")),
    starter(&["sim"], "sim FILE", kept!("sim.toml")),
    starter(&["sim-mm1"], "sim FILE", kept!("sim-mm1.toml")),
    starter(&["sim-library"], "sim FILE", kept!("sim-library.toml")),
    starter(&["mcda"], "mcda FILE", kept!("cars.csv")),
    starter(&["mcda-actors"], "mcda FILE --method smaa", kept!("tenders.csv")),
    starter(&["mcda-ahp"], "mcda FILE --method ahp", kept!("comparisons.csv")),
    starter(&["mcda-stem"], "mcda FILE --method stem --relax income=30000", kept!("land.csv")),
    starter(&["wastewater"], "wastewater FILE", kept!("wastewater.toml")),
    starter(&["wastewater-full"], "wastewater FILE --best 10", Content::Made(full_plant)),
    starter(&["schedule", "jobs"], "schedule FILE", kept!("jobs.csv")),
    starter(&["retail-order", "retail"], "retail order FILE", Content::Made(sales::sales)),
    starter(&["retail-backtest"], "retail backtest FILE --weeks 13", Content::Made(sales::sales)),
    starter(&["retail-simulate"], "retail simulate FILE", Content::Made(sales::sales)),
    starter(&["lp"], "lp FILE", kept!("workshop.mps")),
    starter(&["assign"], "assign FILE", kept!("assign.csv")),
    starter(&["cover"], "cover FILE", kept!("cover.txt")),
];

/// The starter with this name.
pub fn find(name: &str) -> Option<&'static Starter> {
    ALL.iter().find(|starter| starter.names.contains(&name))
}

impl Starter {
    /// Its name.
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    /// The arguments of the command that reads it, with `FILE` for the saved starter.
    pub fn usage(&self) -> &'static str {
        self.usage
    }

    /// Its content.
    pub fn text(&self) -> String {
        match self.content {
            Content::Text(text) => text.to_owned(),
            Content::Made(make) => make().expect("a starter is made of fixed, valid data"),
        }
    }

    /// Its content, as the input of a request.
    pub fn input(&self) -> Input {
        let ending = self.usage.split(' ').find_map(|word| word.strip_prefix("FILE")).unwrap_or_default();
        Input::text(format!("{}{ending}", self.name()), self.text())
    }
}

/// The plant of the short starter, with every setting written out.
fn full_plant() -> Result<String, Invalid> {
    let short = Source::from_text("the starter", include_str!("../../starters/wastewater.toml"));
    let (plant, _) = Plant::read(short).map_err(|error| Invalid::new(error.file(), error.message()))?;
    Ok(include_str!("../../starters/wastewater-legend.txt").to_owned() + &plant.model().to_toml())
}
