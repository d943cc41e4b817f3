//! The car of section 1, through the three approaches of section 4 and the weights of section 5.

use anyhow::{Context, Result, bail};
use mcda::stem::{self, Objective, Outcome, Program};
use mcda::weights::{self, Consensus};
use mcda::{Analysis, Control, Method, Options, Preference, Problem, Sense, electre, value};
use or_core::lp::Model;
use report::{Bars, fixed, significant};

use crate::repro::sheet::{Entry, Sheet, Verdict};

pub fn sheets() -> Result<Vec<Sheet>> {
    let cars = super::table("crates/optimo/starters/cars.csv")?;
    Ok(vec![synthesis(&cars)?, outranking(&cars)?, interactive(&cars)?, imprecise(&cars)?])
}

fn pairs(cars: &Problem) -> impl Iterator<Item = (usize, usize)> + use<> {
    let size = cars.alternatives().len();
    (0..size).flat_map(move |a| (0..size).map(move |b| (a, b))).filter(|(a, b)| a != b)
}

/// A sheet of each car's rank under each method, and the analyses.
fn ranks(cars: &Problem, name: &str, caption: &str, methods: &[Method]) -> Result<(Sheet, Vec<Analysis>)> {
    let solve = |&method: &Method| mcda::solve(cars, method, &Options::default(), &Control::default());
    let analyses = methods.iter().map(solve).collect::<Result<Vec<_>, _>>()?;
    let rankings =
        analyses.iter().map(Analysis::ranking).collect::<Option<Vec<_>>>().context("no ranking")?;
    let columns: Vec<&str> = ["Car"].into_iter().chain(methods.iter().map(|method| method.name())).collect();
    let mut sheet = Sheet::new(name, caption, Verdict::Recreated, &columns);
    for (at, car) in cars.alternatives().iter().enumerate() {
        sheet.row(
            [Entry::plain(car)]
                .into_iter()
                .chain(rankings.iter().map(|ranking| Entry::plain(ranking.rank(at)))),
        );
    }
    let dominated: Vec<_> = pairs(cars).filter(|&(a, b)| cars.dominates(a, b)).collect();
    let holds =
        dominated.iter().all(|&(a, b)| rankings.iter().all(|ranking| ranking.rank(a) <= ranking.rank(b)));
    let evidence = format!("Such pairs: {}.", dominated.len());
    sheet.check("No car ranks above one that dominates it.", holds && !dominated.is_empty(), evidence);
    Ok((sheet, analyses))
}

fn count(cars: &Problem, analysis: &Analysis, situation: Preference) -> usize {
    pairs(cars).filter(|&(a, b)| a < b && analysis.compare(cars, a, b) == Some(situation)).count()
}

fn synthesis(cars: &Problem) -> Result<Sheet> {
    let methods =
        [Method::WeightedSum, Method::AdditiveValue, Method::Uta, Method::Topsis, Method::Vikor, Method::Ahp];
    let caption = "The paper's seven criteria for a car, with invented figures, ranked by a single synthesis criterion.";
    let (mut sheet, analyses) = ranks(cars, "Car: synthesis", caption, &methods)?;
    let undecided: usize =
        analyses.iter().map(|analysis| count(cars, analysis, Preference::Incomparable)).sum();
    sheet.claim(
        "This approach leaves no pair incomparable.",
        undecided == 0,
        format!("{undecided} pairs are."),
    );

    let model = value::additive_value(cars);
    let rates = |criterion: usize| -> Option<Vec<f64>> {
        (0..cars.alternatives().len()).map(|car| model.substitution_rate(cars, car, criterion, 1)).collect()
    };
    let varies = |rates: &[f64]| rates.iter().any(|rate| (rate / rates[0] - 1.0).abs() > 1e-9);
    let (fuel, power) = rates(2).zip(rates(3)).context("maintenance is worth nothing")?;
    let evidence = format!(
        "A litre is worth {} of maintenance for every car; the rate of power, whose function bends, varies.",
        significant(fuel[0], 3)
    );
    sheet.claim(
        "Substitution rates are constant under linear functions, and need not be otherwise.",
        !varies(&fuel) && varies(&power),
        evidence,
    );
    let mut bars = Bars::new("additive value", cars.criteria().iter().map(|criterion| &criterion.name));
    for &car in model.values.ranking().order() {
        bars.row(
            &cars.alternatives()[car],
            (0..cars.criteria().len()).map(|at| model.values.contribution(car, at)),
        );
    }
    sheet.figure(&bars, "What each criterion contributes");
    Ok(sheet)
}

fn outranking(cars: &Problem) -> Result<Sheet> {
    use Method::*;
    let methods = [ElectreIs, ElectreII, ElectreIII, ElectreIV, ElectreTri, PrometheeI, PrometheeII];
    let (mut sheet, analyses) =
        ranks(cars, "Car: outranking", "The same cars, ranked by outranking.", &methods)?;
    let undecided = count(cars, &analyses[0], Preference::Incomparable);
    sheet.claim(
        "An outranking relation need not be complete.",
        undecided > 0,
        format!("Pairs that ELECTRE IS leaves incomparable: {undecided}."),
    );

    let (credibility, mut is_monotone) = (electre::credibility(cars)?, true);
    let (size, width) = (cars.alternatives().len(), cars.criteria().len());
    let cardinal = || (0..width).filter(|&at| cars.criteria()[at].scale.is_empty());
    for (better, criterion) in (0..size).flat_map(|car| cardinal().map(move |at| (car, at))) {
        let gain = 1.0 - 0.1 * cars.criteria()[criterion].sense.sign();
        let row = |car: usize| {
            (0..width)
                .map(|at| cars.level(car, at) * if (car, at) == (better, criterion) { gain } else { 1.0 })
                .collect::<Vec<_>>()
        };
        let after = electre::credibility(&Problem::new(
            cars.criteria().to_vec(),
            cars.alternatives().iter().zip((0..size).map(row)),
        )?)?;
        is_monotone &= (0..size).all(|other| {
            after.degree(better, other) >= credibility.degree(better, other)
                && after.degree(other, better) <= credibility.degree(other, better)
        });
    }
    let statement = "Credibility does not fall as the first car improves, nor rise as the second does.";
    sheet.claim(statement, is_monotone, "Each figure of each car was improved by a tenth in turn.");
    Ok(sheet)
}

fn interactive(cars: &Problem) -> Result<Sheet> {
    let mut model = Model::default();
    let shares =
        cars.alternatives().iter().map(|_| model.add_variable(0.0, 0.0..)).collect::<Result<Vec<_>, _>>()?;
    model.add_constraint(shares.iter().map(|&share| (share, 1.0)), 1.0..=1.0)?;
    let objectives = cars.criteria().iter().enumerate().map(|(at, criterion)| {
        Objective::new(
            &criterion.name,
            criterion.sense,
            shares.iter().enumerate().map(|(car, &share)| (share, cars.level(car, at))),
        )
    });
    let control = Control::default();
    let Outcome::Ready(mut dialogue) = stem::start(&Program::new(model, objectives)?, &control)? else {
        bail!("no compromise")
    };
    for (objective, amount) in [(3, 15.0), (5, 0.3)] {
        dialogue.relax(objective, amount, &control)?.context("stopped")?;
    }
    let caption = "STEM needs a linear program, so here the buyer mixes the cars in a fleet, and gives up 15 of its mean power \
        and then 0.3 of its mean appearance.";
    let mut sheet = Sheet::new(
        "Car: interactive",
        caption,
        Verdict::Recreated,
        &["Mean of the fleet", "Ideal", "Step 1", "Step 2", "Step 3"],
    );
    for (at, criterion) in cars.criteria().iter().enumerate() {
        let figures = [dialogue.payoff()[at][at]]
            .into_iter()
            .chain(dialogue.steps().iter().map(|step| step.objectives[at]));
        sheet.row(
            [Entry::plain(&criterion.name)]
                .into_iter()
                .chain(figures.map(|figure| Entry::plain(significant(figure, 4)))),
        );
    }
    let trades = dialogue.steps().windows(2).all(|steps| {
        let gain = |at: usize| {
            let change = steps[1].objectives[at] - steps[0].objectives[at];
            if cars.criteria()[at].sense == Sense::Maximise { change } else { -change }
        };
        let others = || {
            (0..cars.criteria().len())
                .filter(|&at| steps[1].concession.is_some_and(|(relaxed, _)| relaxed != at))
        };
        others().all(|at| gain(at) > -1e-6) && others().any(|at| gain(at) > 1e-6)
    });
    sheet.check(
        "Each concession improves some other objective and worsens none.",
        trades,
        "Both steps were compared.",
    );
    Ok(sheet)
}

fn imprecise(cars: &Problem) -> Result<Sheet> {
    let caption = "The same cars when only the order of the weights is known, or the intervals that a buyer and a driver accept.";
    let (mut sheet, analyses) = ranks(
        cars,
        "Car: imprecise weights",
        caption,
        &[Method::Qualiflex, Method::Oreste, Method::Regime, Method::Smaa],
    )?;
    let squared = cars
        .clone()
        .with_weights(&cars.weights().iter().map(|weight| weight * weight).collect::<Vec<_>>())?;
    let (_, again) = ranks(&squared, "", "", &[Method::Qualiflex, Method::Oreste, Method::Regime])?;
    sheet.claim(
        "QUALIFLEX, ORESTE and REGIME need only the order of the weights.",
        again == analyses[..3],
        "Squaring the weights changes nothing.",
    );

    let (Analysis::Smaa(smaa), Consensus::Agreed(region)) = (&analyses[3], weights::consensus(cars)) else {
        bail!("the actors conflict")
    };
    let at_middle = value::additive_value(&cars.clone().with_weights(&region.middle())?).values;
    let firm: Vec<_> = pairs(cars).filter(|&(a, b)| smaa.necessary.outranks(a, b)).collect();
    let holds = firm.iter().all(|&(a, b)| {
        at_middle.scores()[a] >= at_middle.scores()[b] && smaa.mean_ranks[a] <= smaa.mean_ranks[b]
    });
    sheet.check(
        "The pairs that hold under all accepted weights hold in the sample.",
        holds && !firm.is_empty(),
        format!("There are {}.", firm.len()),
    );
    let wins = smaa.ranking.order().iter().map(|&car| {
        format!("{} {}%", cars.alternatives()[car], fixed(100.0 * smaa.acceptability[car][0], 1))
    });
    sheet.note(&format!("Shares of wins: {}.", wins.collect::<Vec<_>>().join(", ")));
    Ok(sheet)
}
