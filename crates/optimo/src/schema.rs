//! The JSON Schema of each job's answer, derived from its type.
//!
//! ```
//! let schema = optimo::schema::of("transit plan").expect("it is a command");
//! assert_eq!(schema["properties"]["vehicles"]["type"], "integer");
//! ```

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::Value;

use crate::{
    Answer, assign, bilevel, cover, lp, mcda, reliability, retail, schedule, sim, transit, wastewater,
};

type Derive = fn() -> Value;

const ALL: &[(&str, Derive)] = &[
    ("transit plan", derive::<transit::plan::Figures>),
    ("transit check", derive::<transit::check::Figures>),
    ("transit blocks", derive::<transit::blocks::Figures>),
    ("transit duties", derive::<transit::duties::Figures>),
    ("transit staff", derive::<transit::staff::Figures>),
    ("transit roster", derive::<transit::roster::Figures>),
    ("reliability fit", derive::<reliability::fit::Figures>),
    ("reliability inspect", derive::<reliability::inspect::Figures>),
    ("bilevel", derive::<bilevel::Figures>),
    ("sim", derive::<sim::Figures>),
    ("mcda", derive::<mcda::Figures>),
    ("wastewater", derive::<wastewater::Figures>),
    ("schedule", derive::<schedule::Figures>),
    ("retail backtest", derive::<retail::backtest::Figures>),
    ("retail order", derive::<retail::order::Figures>),
    ("retail simulate", derive::<retail::simulate::Figures>),
    ("lp", derive::<lp::Figures>),
    ("assign", derive::<assign::Figures>),
    ("cover", derive::<cover::Figures>),
];

/// The commands that have an answer, such as `lp` and `transit plan`.
pub fn commands() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|&(command, _)| command)
}

/// The schema, in draft 2020-12, of one of the [`commands`]. Later releases may add keys, so it allows others.
pub fn of(command: &str) -> Option<Value> {
    let &(_, derive) = ALL.iter().find(|&&(known, _)| known == command)?;
    let mut schema = derive();
    schema["title"] = format!("The answer of optimo {command}").into();
    Some(schema)
}

fn derive<F: JsonSchema>() -> Value {
    let generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
    generator.into_root_schema_for::<Answer<F>>().to_value()
}
