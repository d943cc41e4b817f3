//! `optimo wastewater`.

mod flow_sheet;
mod page;
mod tables;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use or_core::input::{InputError, Source};
use report::{fixed, significant};
use serde_json::{Value, json};
use wastewater::sensitivity::{self, Case};
use wastewater::{Design, Options, Plant, Solution, Status};

use crate::answer::{Answer, Output};
use crate::example::Starter;
use crate::reading::Decoding;
use crate::search::Search;

const STARTER: &str = include_str!("../../starters/wastewater.toml");

pub const STARTERS: &[Starter] = &[
    Starter { names: &["wastewater"], usage: "wastewater FILE", content: || Ok(STARTER.into()) },
    Starter { names: &["wastewater-full"], usage: "wastewater FILE --best 10", content: full_starter },
];

fn full_starter() -> Result<String> {
    let (plant, _) = Plant::read(Source::from_text("the starter", STARTER))?;
    Ok(include_str!("../../starters/wastewater-legend.txt").to_owned() + &plant.model().to_toml())
}

/// Size an activated-sludge plant at the least cost
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  optimo example wastewater > plant.toml\n  optimo wastewater plant.toml --out design"
)]
pub struct Args {
    /// A TOML file with the sewage, the effluent limits and the prices
    file: PathBuf,
    /// How many of the cheapest designs to list
    #[arg(long, value_name = "K", default_value_t = 5)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=Options::MAX_DESIGNS as i64))]
    best: u16,
    /// Leave out the sensitivity study, which solves the plant again for each change
    #[arg(long)]
    no_sensitivity: bool,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

impl Args {
    pub fn run(&self) -> Result<ExitCode> {
        let source = self.decoding.open(&self.file)?;
        let name = source.name().to_owned();
        let (plant, warnings) = Plant::read(source)?;
        let (result, seconds) = self.search.run(|control| {
            wastewater::solve_with(&plant, &Options::best(self.best.into()), control).map(|solution| {
                let is_wanted = !self.no_sensitivity && solution.best().is_some();
                let cases = if is_wanted { sensitivity::study(&plant, control) } else { Vec::new() };
                (solution, cases, is_wanted && control.should_stop())
            })
        })?;
        let (solution, cases, was_cut_short) = result.map_err(|invalid| InputError::new(name, invalid))?;

        let mut answer = Answer::new("Activated-sludge plant", seconds);
        answer.status(solution.status()).warn(warnings).warn(assumed(&plant)).warn(plant.warnings());
        answer
            .warn(was_cut_short.then_some("the search was stopped, so the sensitivity study is incomplete"));
        add_keys(&mut answer, &plant, &solution, &cases);
        match solution.best() {
            Some(best) => describe(&mut answer, &plant, &solution, best, &cases),
            None => explain(&mut answer, &plant, &solution),
        }
        self.output.deliver(answer, |page, files| {
            page::draw(page, &plant, &solution, &cases);
            let best = solution.best();
            files
                .csv("units.csv", &tables::units(best))
                .csv("balance.csv", &tables::balance(best))
                .csv("designs.csv", &tables::designs(solution.designs()))
                .csv("sensitivity.csv", &tables::sensitivity(best, &cases))
                .text("model-as-solved.toml", plant.model().to_toml());
            Ok(())
        })
    }
}

fn assumed(plant: &Plant) -> Option<String> {
    let values = plant.assumptions().iter().map(|(key, value)| format!("{key} {}", significant(*value, 4)));
    let values = values.reduce(|list, value| format!("{list}, {value}"))?;
    Some(format!("typical values stand in for those left out: {values}"))
}

fn add_keys(answer: &mut Answer, plant: &Plant, solution: &Solution, cases: &[Case]) {
    let brief = |design: &Design| json!({ "cost": design.cost, "design": design.decisions });
    let case = |case: &Case| {
        let best = case.best.as_ref().ok();
        json!({
            "factor": case.factor,
            "change": case.change,
            "cost": best.map(|best| best.cost),
            "design": best.map(|best| best.decisions),
            "reason": case.best.as_ref().err(),
        })
    };
    let rejections = solution.rejections().iter().map(|rejection| {
        let nearest = rejection.nearest;
        json!({ "limit": nearest.limit, "designs": rejection.designs, "reason": nearest.to_string() })
    });
    let best = solution.best();
    answer
        .key("cost", best.map(|best| best.cost))
        .key("currency", &plant.model().economics.currency)
        .key("design", best.map(|best| best.decisions))
        .key("units", best.map(|best| &best.parts))
        .key("process", best.map(|best| best.process))
        .key("balance", best.map(|best| best.balance))
        .key("designs", plant.design_count())
        .key("feasible_designs", solution.feasible_count())
        .key("best", solution.designs().iter().map(brief).collect::<Value>())
        .key("rejections", rejections.collect::<Value>())
        .key("sensitivity", cases.iter().map(case).collect::<Value>())
        .key("assumed", plant.assumptions().iter().copied().collect::<Value>());
}

fn describe(answer: &mut Answer, plant: &Plant, solution: &Solution, best: &Design, cases: &[Case]) {
    let money = |amount: f64| format!("{} {}", fixed(amount, 0), plant.model().economics.currency);
    let (investment, operation) = tables::totals(best);
    let counts = [solution.feasible_count(), plant.design_count()].map(|count| fixed(count as f64, 0));
    answer
        .fact("Present cost", money(best.cost))
        .fact("Investment", money(investment))
        .fact("Yearly operation", money(operation))
        .fact("Feasible designs", counts.join(" of "))
        .preview(&tables::unit_summary(best))
        .preview(&tables::designs(solution.designs()))
        .remark(format!("The cheapest design: {}.", best.decisions))
        .remark("This compares options at the planning stage. The units of the built-in cost curves are unverified.")
        .warn(best.warnings(plant));
    if !cases.is_empty() {
        answer.preview(&tables::sensitivity_summary(best, cases));
    }
}

fn explain(answer: &mut Answer, plant: &Plant, solution: &Solution) {
    answer.fact("Designs", fixed(plant.design_count() as f64, 0));
    if solution.status() != Status::Infeasible {
        answer.remark("The search was stopped before it found a design.");
        return;
    }
    answer.remark("No design on the grid meets every limit.");
    for rejection in solution.rejections() {
        let count = fixed(rejection.designs as f64, 0);
        answer.remark(format!("One limit rules out {count}. At best, {}.", rejection.nearest));
    }
}
