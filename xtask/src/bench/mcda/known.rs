//! JSON cases with an `input` and what is `expected`. Every expected key must be answered.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use mcda::ahp::Comparisons;
use mcda::electre::{self, Discrimination, TrueCriteria};
use mcda::{Control, Criterion, Function, Normalisation, Preference, Problem, Profile, promethee, value};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::bench::run::{Case, ensure_close};
use crate::timed;

type Solve = fn(&Value) -> Result<Value>;

/// Several of UTA's functions maximise a weight, so only the order of these values is compared.
const NOT_UNIQUE: &str = "mean_of_max_weight_solutions";

pub const CASES: &[(&str, Solve)] = &[
    ("ahp_saaty_school", ahp),
    ("electre1_chain", electre_i),
    ("electre1_location", electre_i),
    ("electre3_projects", electre_iii),
    ("electre3_random", electre_iii),
    ("electre3_six", electre_iii),
    ("electre_tri_ticino", electre_tri),
    ("promethee_power_stations", flows),
    ("topsis_cars", topsis),
    ("topsis_mountain", topsis),
    ("uta_transport", uta),
    ("vikor_drina", vikor),
];

pub fn check(path: &Path, solve: Solve) -> Result<Case> {
    let file: Value =
        serde_json::from_slice(&std::fs::read(path).with_context(|| path.display().to_string())?)?;
    let cases = file["cases"].as_array().map_or(std::slice::from_ref(&file), Vec::as_slice);
    let (mut values, mut seconds) = (0, 0.0);
    for (case, number) in cases.iter().zip(1..) {
        let (ours, time) = timed(|| solve(&case["input"]));
        let ours = ours?;
        seconds += time;
        for (key, expected) in case["expected"].as_object().context("nothing is expected")? {
            let (ours, expected) = match key.as_str() {
                NOT_UNIQUE => (order_of(&ours[key]), order_of(expected)),
                _ => (ours[key].clone(), expected.clone()),
            };
            values += agree(&ours, &expected).with_context(|| format!("case {number}, {key}"))?;
        }
    }
    ensure!(values > 0, "nothing is expected");
    Ok(Case { seconds, result: format!("{values} values agree in {} case(s)", cases.len()), peer: None })
}

/// For each value, how many are above it.
fn order_of(values: &Value) -> Value {
    let all = || values.as_array().into_iter().flatten().filter_map(Value::as_f64);
    all().map(|value| all().filter(|&other| other > value + 1e-8).count()).collect()
}

/// The number of values compared.
fn agree(ours: &Value, expected: &Value) -> Result<usize> {
    match (ours, expected, ours.as_f64().zip(expected.as_f64())) {
        (.., Some((ours, expected))) => ensure_close("a value", ours, expected, 1e-8).map(|()| 1),
        (Value::Array(ours), Value::Array(expected), _) if ours.len() == expected.len() => {
            ours.iter().zip(expected).map(|(ours, expected)| agree(ours, expected)).sum()
        }
        _ if ours == expected => Ok(1),
        _ => bail!("found {ours}, expected {expected}"),
    }
}

fn field<T: DeserializeOwned>(input: &Value, key: &str) -> Result<T> {
    T::deserialize(&input[key]).with_context(|| format!("input {key}"))
}

fn table(input: &Value) -> Result<Problem> {
    let criterion = |(at, name): (usize, String)| {
        let mut criterion = if input["directions"][at] == "min" {
            Criterion::minimise(name)
        } else {
            Criterion::maximise(name)
        };
        let number = |key: &str| input[key][at].as_f64();
        criterion.weight = number("weights").unwrap_or(1.0);
        criterion.indifference = number("q").unwrap_or(0.0);
        criterion.preference = number("p").filter(|&p| p > 0.0);
        criterion.veto = number("v");
        criterion.sigma = number("s").filter(|&sigma| sigma > 0.0);
        criterion.breakpoints = number("breakpoints").map_or(2, |count| count as usize);
        criterion.function = match input["functions"][at].as_str() {
            Some("usual") => Some(Function::Usual),
            Some("u_shape") => Some(Function::UShape),
            Some("v_shape") => Some(Function::VShape),
            Some("level") => Some(Function::Level),
            _ => None,
        };
        criterion
    };
    let rows = field::<Vec<String>>(input, "alternatives")?
        .into_iter()
        .zip(field::<Vec<Vec<f64>>>(input, "matrix")?);
    Ok(Problem::new(field::<Vec<String>>(input, "criteria")?.into_iter().enumerate().map(criterion), rows)?)
}

fn square<T>(problem: &Problem, cell: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    let all = || 0..problem.alternatives().len();
    all().map(|a| all().map(|b| cell(a, b)).collect()).collect()
}

fn names(problem: &Problem, alternatives: &[usize]) -> Value {
    alternatives.iter().map(|&at| problem.alternatives()[at].as_str()).collect()
}

fn ahp(input: &Value) -> Result<Value> {
    let ratios: Vec<Vec<f64>> = field(input, "comparisons")?;
    let priorities =
        Comparisons::new((0..ratios.len()).map(|at| at.to_string()), |a, b| ratios[a][b])?.priorities();
    Ok(json!({ "weights": priorities.weights, "consistency_ratio": priorities.consistency_ratio }))
}

fn electre_i(input: &Value) -> Result<Value> {
    let (problem, scale) = (table(input)?, Normalisation::None);
    let choice = electre::one(
        &problem,
        field(input, "concordance_threshold")?,
        field(input, "discordance_threshold")?,
        scale,
        &Control::default(),
    )?
    .context("stopped")?;
    let indices = TrueCriteria::new(&problem, scale);
    Ok(json!({
        "concordance": square(&problem, |a, b| indices.concordance(a, b)),
        "discordance": square(&problem, |a, b| indices.discordance(a, b)),
        "outranks": square(&problem, |a, b| u8::from(a != b && choice.outranking.outranks(a, b))),
        "kernel": names(&problem, &choice.kernel),
    }))
}

fn electre_iii(input: &Value) -> Result<Value> {
    let problem = table(input)?;
    let (concordance, ranked) = (
        electre::concordance(&problem)?,
        electre::three(&problem, Discrimination::default(), &Control::default())?.context("stopped")?,
    );
    Ok(json!({
        "concordance": square(&problem, |a, b| concordance.degree(a, b)),
        "credibility": square(&problem, |a, b| ranked.outranking.degree(a, b)),
        "descending": problem.names_in(&ranked.order.descending),
        "ascending": problem.names_in(&ranked.order.ascending),
    }))
}

fn electre_tri(input: &Value) -> Result<Value> {
    let profiles = field::<Vec<Vec<f64>>>(input, "profiles")?.into_iter().zip(1..);
    let problem = table(input)?
        .with_profiles(profiles.map(|(levels, number)| Profile::new(format!("b{number}"), levels)))?;
    let sorting = electre::tri(&problem, field(input, "cut")?)?;
    let from_one = |categories: &[usize]| categories.iter().map(|category| category + 1).collect::<Vec<_>>();
    let (over, under): (Vec<Vec<f64>>, Vec<Vec<f64>>) =
        sorting.credibility.iter().map(|row| row.iter().copied().unzip()).unzip();
    Ok(json!({
        "pessimistic": from_one(&sorting.pessimistic),
        "optimistic": from_one(&sorting.optimistic),
        "credibility_a_b": over,
        "credibility_b_a": under,
    }))
}

fn flows(input: &Value) -> Result<Value> {
    let problem = table(input)?;
    let flows = promethee::flows(&problem);
    let order = flows.partial_order();
    let symbol = |a: usize, b: usize| match order.compare(a, b) {
        Preference::Better => "P+",
        Preference::Incomparable => "R",
        Preference::Indifferent if a != b => "I",
        _ => "-",
    };
    Ok(json!({
        "pi": square(&problem, |a, b| promethee::preference(&problem, a, b)),
        "phi_plus": flows.positive,
        "phi_minus": flows.negative,
        "phi": flows.net.scores(),
        "promethee_i": square(&problem, symbol),
    }))
}

fn topsis(input: &Value) -> Result<Value> {
    Ok(json!({ "closeness": value::topsis(&table(input)?, Normalisation::Vector).scores }))
}

fn uta(input: &Value) -> Result<Value> {
    let problem = table(input)?.with_examples(field::<Vec<u32>>(input, "ranks")?.into_iter().enumerate())?;
    let uta = value::uta(&problem, field(input, "delta")?, &Control::default())?.context("stopped")?;
    let ends = |ranges: &[std::ops::RangeInclusive<f64>]| {
        ranges.iter().map(|range| [*range.start(), *range.end()]).collect::<Vec<_>>()
    };
    Ok(json!({
        "total_error": uta.error,
        "weight_ranges": ends(&uta.weight_ranges),
        "utility_ranges": ends(&uta.value_ranges),
        NOT_UNIQUE: uta.model.values.scores(),
    }))
}

fn vikor(input: &Value) -> Result<Value> {
    let problem = table(input)?;
    let vikor = value::vikor(&problem, field(input, "v")?)?;
    Ok(
        json!({ "S": vikor.total_regret, "R": vikor.worst_regret, "Q": vikor.index, "compromise": names(&problem, &vikor.compromise) }),
    )
}
