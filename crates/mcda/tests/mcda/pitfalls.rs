//! Faults that other packages have.

use approx::assert_abs_diff_eq;
use mcda::ahp::Comparisons;
use mcda::electre::{self, Discrimination};
use mcda::{
    Control, Criterion, Method, Normalisation, Options, Preference, Problem, Relation, promethee, value,
};

use crate::tables::{cases, plain, table};

fn results(problem: &Problem) -> Vec<(Method, mcda::Analysis)> {
    let mut options = Options::default();
    options.samples = 32;
    let solve =
        |&method: &Method| Some((method, mcda::solve(problem, method, &options, &Control::default()).ok()?));
    let results: Vec<_> = Method::ALL.iter().filter_map(solve).collect();
    assert!(results.len() >= 16);
    results
}

#[test]
fn a1_is_not_found_inside_a12() {
    let rows: Vec<[f64; 1]> = (1..=12).map(|level| [f64::from(level)]).collect();
    let problem = plain(&[1.0], &rows);
    let order =
        electre::three(&problem, Discrimination::default(), &Control::default()).unwrap().unwrap().order;
    assert_eq!((order.ranking.rank(0), order.ranking.rank(11)), (12, 1));
    assert_eq!(
        (order.compare(11, 0), problem.find("a1"), problem.find("a")),
        (Preference::Better, Some(0), None)
    );
}

#[test]
fn a_constant_column_a_zero_weight_equal_regrets_and_a_lone_alternative_give_no_nan() {
    let tables = [
        (plain(&[1.0, 1.0, 2.0], &[[0.0, 5.0, 2.0], [0.0, 5.0, 1.0]]), Preference::Better),
        (plain(&[1.0, 0.0], &[[2.0, 1.0], [1.0, 1.0]]), Preference::Better),
        (plain(&[1.0, 1.0], &[[1.0, 2.0], [2.0, 1.0]]), Preference::Indifferent),
        (plain(&[1.0, 1.0, 1.0], &[[3.0, 3.0, 3.0], [3.0, 3.0, 3.0]]), Preference::Indifferent),
        (plain(&[1.0, 1.0, 1.0], &[[1.0, 2.0, 3.0]]), Preference::Indifferent),
        (plain(&[1e100, 1e-300], &[[1e100, 1e-300], [-1e100, 0.0]]), Preference::Better),
    ];
    for (problem, expected) in tables {
        for (method, analysis) in results(&problem) {
            assert!(analysis.scores().unwrap_or_default().iter().all(|score| score.is_finite()), "{method}");
            // Between mirror images, a sample's mean ranks differ by chance.
            if method != Method::Smaa || problem.efficient().len() == 1 {
                let last = problem.alternatives().len() - 1;
                assert_eq!(analysis.ranking().unwrap().compare(0, last), expected, "{method}");
            }
        }
        let gaia = promethee::flows(&problem).gaia();
        assert!(
            gaia.quality.is_finite() && gaia.alternatives.iter().flatten().all(|place| place.is_finite())
        );
    }
}

#[test]
fn equal_rows_have_full_concordance_under_zero_thresholds() {
    let problem = table([Criterion::maximise("g").thresholds(0.0, 0.0).veto(0.0)], &[[4.0], [4.0], [3.0]]);
    assert_eq!(electre::concordance(&problem).unwrap().row(0), [1.0; 3]);
    assert_eq!(electre::credibility(&problem).unwrap().row(2), [0.0, 0.0, 1.0]);
}

#[test]
fn minimising_a_column_is_maximising_its_negative() {
    for problem in cases(60, 6) {
        let flipped = problem.criteria().iter().cloned().map(|mut criterion| {
            criterion.sense = if criterion.sense == mcda::Sense::Minimise {
                mcda::Sense::Maximise
            } else {
                mcda::Sense::Minimise
            };
            criterion
        });
        let row = |at: usize| {
            (0..problem.criteria().len()).map(|criterion| -problem.level(at, criterion)).collect::<Vec<_>>()
        };
        let mirror = table(flipped, &(0..problem.alternatives().len()).map(row).collect::<Vec<_>>());
        let mut original = results(&problem);
        original.retain(|(method, _)| *method != Method::Ahp);
        for ((method, ours), (_, theirs)) in original.iter().zip(results(&mirror)) {
            assert_eq!(ours.ranking(), theirs.ranking(), "{method}");
        }
    }
}

#[test]
fn the_kernel_keeps_what_only_an_outranked_alternative_outranks() {
    let chain = plain(&[1.0; 3], &[[5.0, 0.0, 5.0], [3.0, 2.0, 3.0], [1.0, 4.0, 1.0]]);
    assert_eq!(
        electre::one(&chain, 0.6, 0.5, Normalisation::None, &Control::default()).unwrap().unwrap().kernel,
        [0, 2]
    );
}

#[test]
fn distillation_does_not_separate_credibilities_within_the_margin() {
    let verdict = |reverse: f64| {
        let relation = Relation::fuzzy(2, |a, b| if a > b { reverse } else { 1.0 }).unwrap();
        electre::distil(&relation, Discrimination::default(), &Control::default()).unwrap().compare(0, 1)
    };
    assert_eq!(
        [0.9, 0.85, 0.84].map(verdict),
        [Preference::Indifferent, Preference::Indifferent, Preference::Better]
    );
}

#[test]
fn ahp_gives_the_eigenvector_also_past_ten_criteria() {
    for size in [3, 6, 11, 40] {
        let matrix = Comparisons::new((0..size).map(|at| at.to_string()), |a, b| {
            [9.0, 1.0 / 7.0, 2.0, 0.2][(a * a + b) % 4]
        })
        .unwrap();
        let priorities = matrix.priorities();
        for a in 0..size {
            let image: f64 = (0..size).map(|b| matrix.ratio(a, b) * priorities.weights[b]).sum();
            assert_abs_diff_eq!(image, priorities.eigenvalue * priorities.weights[a], epsilon = 1e-10);
        }
        assert!(priorities.consistency_ratio > 0.1 && priorities.consistency_ratio.is_finite());
    }
}

#[test]
fn the_normalisation_is_a_stated_choice_and_flows_are_divided_by_n_minus_1() {
    let climbs = table(
        [Criterion::minimise("risk"), Criterion::maximise("altitude")],
        &[[1.0, 3000.0], [2.0, 3750.0], [5.0, 4500.0]],
    );
    let winner = |normalisation| value::topsis(&climbs, normalisation).ranking.best().to_vec();
    assert_eq!([winner(Normalisation::Vector), winner(Normalisation::MinMax)], [[0], [1]]);
    assert_eq!(Method::Topsis.normalisation(), Some(Normalisation::Vector));
    assert_eq!(promethee::flows(&plain(&[7.0], &[[3.0], [2.0], [1.0]])).net.scores(), [1.0, 0.0, -1.0]);
}

#[test]
fn a_decimal_lead_at_a_threshold_is_not_pushed_over_by_binary_rounding() {
    let problem = table([Criterion::maximise("g").thresholds(0.3, 0.3)], &[[0.4], [0.1]]);
    assert!(problem.level(0, 0) - problem.level(1, 0) > 0.3);
    assert_eq!(problem.compare_on(0, 0, 1), Preference::Indifferent);
    assert_eq!(
        (promethee::flows(&problem).positive[0], electre::concordance(&problem).unwrap().degree(1, 0)),
        (0.0, 1.0)
    );
}
