use std::collections::BTreeSet;
use std::time::Duration;

use mcda::{Analysis, Control, Invalid, Method, Options, Preference, Problem, Profile, Relation, Sense};
use rand::seq::SliceRandom;

use crate::tables::{cases, coarse, pairs, random};

/// Runs a method, with a profile and examples that depend only on the alternatives' values.
fn analyse(problem: &Problem, method: Method) -> Result<Analysis, Invalid> {
    let profile = |name: &str, low: f64, high: f64| {
        let levels = problem
            .criteria()
            .iter()
            .map(|criterion| if criterion.sense == Sense::Maximise { low } else { high });
        Profile::new(name, levels.collect::<Vec<_>>())
    };
    let examples = (0..problem.alternatives().len()).map(|at| {
        (
            at,
            (0..problem.criteria().len()).map(|criterion| problem.level(at, criterion)).sum::<f64>() as u32
                % 3,
        )
    });
    let problem = problem
        .clone()
        .with_profiles([profile("fair", 3.0, 7.0), profile("good", 6.0, 4.0)])?
        .with_examples(examples)?;
    let mut options = Options::default();
    options.samples = 32;
    mcda::solve(&problem, method, &options, &Control::default())
}

#[test]
fn renaming_or_reordering_the_alternatives_or_reversing_the_criteria_changes_nothing() {
    for &method in Method::ALL {
        let mut compared = 0;
        for (problem, seed) in cases(270, 9).zip(0..) {
            let mut order: Vec<usize> = (0..problem.alternatives().len()).collect();
            order.shuffle(&mut random(seed));
            let row = |at: usize| {
                (0..problem.criteria().len())
                    .rev()
                    .map(|criterion| problem.level(at, criterion))
                    .collect::<Vec<_>>()
            };
            let rows = order.iter().enumerate().map(|(place, &at)| ("z".repeat(20 - place), row(at)));
            let shuffled = Problem::new(problem.criteria().iter().rev().cloned(), rows).unwrap();
            let (before, after) = (analyse(&problem, method), analyse(&shuffled, method));
            assert_eq!(before.is_ok(), after.is_ok(), "{method}, seed {seed}");
            let (Ok(before), Ok(after)) = (before, after) else { continue };
            for (a, b) in pairs(&problem) {
                assert_eq!(
                    after.ranking().unwrap().rank(a),
                    before.ranking().unwrap().rank(order[a]),
                    "{method}, seed {seed}"
                );
                assert_eq!(
                    after.compare(&shuffled, a, b),
                    before.compare(&problem, order[a], order[b]),
                    "{method}, seed {seed}"
                );
            }
            compared += 1;
        }
        assert!(compared >= 50, "{method} ran on only {compared} tables");
    }
}

#[test]
fn a_dominated_alternative_never_ranks_above_the_one_that_dominates_it() {
    for &method in Method::ALL {
        let mut checked = 0;
        for (problem, seed) in cases(330, 11).zip(0..) {
            let Ok(analysis) = analyse(&problem, method) else { continue };
            let ranking = analysis.ranking().unwrap();
            for (a, b) in pairs(&problem).filter(|&(a, b)| problem.dominates(a, b)) {
                assert!(
                    ranking.rank(a) <= ranking.rank(b)
                        && analysis.compare(&problem, a, b).unwrap().outranks(),
                    "{method}, seed {seed}"
                );
                checked += 1;
            }
        }
        assert!(checked >= 200, "{method} met only {checked} dominated pairs");
    }
}

#[test]
fn the_efficient_set_is_what_comparing_every_pair_gives() {
    for seed in 0..60 {
        let size = 1 + 5 * seed;
        let problem = coarse(&mut random(seed as u64), size, 1 + seed % 6);
        let expected: Vec<usize> =
            (0..size).filter(|&b| !(0..size).any(|a| problem.dominates(a, b))).collect();
        assert_eq!(problem.efficient(), expected);
    }
}

#[test]
fn a_partial_orders_groups_are_the_layers_of_its_graph() {
    for problem in cases(100, 20) {
        let order = mcda::promethee::flows(&problem).partial_order();
        let relation =
            Relation::crisp(problem.alternatives().len(), |a, b| order.compare(a, b).outranks()).unwrap();
        assert_eq!(order.ranking, relation.graph().layers());
    }
}

#[test]
fn a_fuzzy_relation_has_all_four_situations_and_its_cut_no_weak_one() {
    use Preference::*;
    let degrees = [
        [1.0, 0.9, 0.9, 0.8, 0.2],
        [0.1, 1.0, 0.0, 0.0, 0.0],
        [0.5, 0.0, 1.0, 0.0, 0.0],
        [0.8, 0.0, 0.0, 1.0, 0.0],
        [0.0; 5],
    ];
    let fuzzy = Relation::fuzzy(5, |a, b| degrees[a][b]).unwrap().with_levels(0.3, 0.8).unwrap();
    assert_eq!([1, 2, 3, 4].map(|b| fuzzy.compare(0, b)), [Better, WeaklyBetter, Indifferent, Incomparable]);
    assert_eq!([1, 2].map(|a| fuzzy.compare(a, 0)), [Worse, WeaklyWorse]);
    assert_eq!(fuzzy.with_levels(0.8, 0.8).unwrap().compare(0, 2), Better);
    assert!(Relation::fuzzy(2, |_, _| f64::NAN).is_err());
}

#[test]
fn methods_that_compare_every_pair_refuse_a_long_table() {
    let problem = coarse(&mut random(1), mcda::MAX_PAIRWISE + 1, 2);
    let is_refused = |method: &&Method| {
        let result = mcda::solve(&problem, **method, &Options::default(), &Control::default());
        result.is_err_and(|invalid| invalid.reason().contains("at most"))
    };
    let refused: BTreeSet<&str> = Method::ALL.iter().filter(is_refused).map(|method| method.name()).collect();
    assert_eq!(
        refused,
        ["electre-i", "electre-is", "electre-ii", "electre-iii", "electre-iv", "qualiflex", "regime", "smaa"]
            .into()
    );
}

#[test]
fn the_methods_that_compare_every_pair_can_be_stopped() {
    use Method::*;
    let (problem, stopped) = (coarse(&mut random(1), 9, 3), Control::default().time_limit(Duration::ZERO));
    for method in [ElectreI, ElectreIs, ElectreII, ElectreIII, ElectreIV, Regime] {
        assert_eq!(
            mcda::solve(&problem, method, &Options::default(), &stopped),
            Ok(Analysis::Stopped),
            "{method}"
        );
    }
    let credibility = mcda::electre::credibility(&problem).unwrap();
    assert_eq!(mcda::electre::distil(&credibility, Default::default(), &stopped), None);
}
