//! Assignment against brute force and its own certificates, and the faults known from other tools.

use or_core::assignment::{self, BottleneckMethod, Costs, LabelledCosts, Outcome, QuasiAssignment, Side};
use or_core::input::Source;
use or_core::{Cancel, Control, Sense, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::RngExt;

type Matrix = Vec<Vec<Option<i64>>>;

const METHODS: [BottleneckMethod; 2] = [BottleneckMethod::DerigsZimmermann, BottleneckMethod::CarraresiGallo];

fn matrices() -> impl Strategy<Value = Matrix> {
    (1..6usize, 1..6usize, 1..40i64, 0.4..0.99).prop_flat_map(|(rows, columns, range, density)| {
        prop::collection::vec(
            prop::collection::vec(prop::option::weighted(density, -range..range), columns),
            rows,
        )
    })
}

fn both_forms(matrix: &Matrix) -> [Costs<i64>; 2] {
    let dense =
        Costs::from_fn(matrix.len(), matrix[0].len(), |row, column| matrix[row][column]).expect("valid");
    let sparse = Costs::sparse(dense.rows(), dense.columns(), dense.pairs()).expect("valid");
    [dense, sparse]
}

/// The costs of the pairs of every full assignment.
fn all_assignments(matrix: &Matrix) -> Vec<Vec<i64>> {
    let mut partial = vec![(0u32, Vec::new())];
    for row in matrix {
        for (used, costs) in partial.clone() {
            for (column, cost) in row.iter().enumerate().filter(|(column, _)| used >> column & 1 == 0) {
                partial.extend(cost.map(|cost| (used | 1 << column, [costs.clone(), vec![cost]].concat())));
            }
        }
    }
    partial
        .into_iter()
        .map(|(_, costs)| costs)
        .filter(|costs| costs.len() == matrix.len().min(matrix[0].len()))
        .collect()
}

fn least<T: assignment::Cost>(costs: &Costs<T>) -> T {
    let best = assignment::solve(costs, Sense::Minimise, &Control::default()).optimal().expect("feasible");
    best.verify(costs).expect("proved");
    best.objective()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn total_cost_equals_brute_force(matrix in matrices()) {
        let totals = || all_assignments(&matrix).into_iter().map(|costs| costs.iter().sum::<i64>());
        for (sense, expected) in [(Sense::Minimise, totals().min()), (Sense::Maximise, totals().max())] {
            for costs in both_forms(&matrix) {
                let outcome = assignment::solve(&costs, sense, &Control::default());
                match &outcome {
                    Outcome::Optimal(best) => best.verify(&costs).unwrap(),
                    Outcome::Infeasible(shortage) => shortage.verify(&costs).unwrap(),
                    Outcome::Stopped => panic!("nothing stops it"),
                }
                prop_assert_eq!(outcome.optimal().map(|best| best.objective()), expected);
            }
        }
    }

    #[test]
    fn bottleneck_equals_brute_force(matrix in matrices()) {
        let all = all_assignments(&matrix);
        let min_max = all.iter().filter_map(|costs| costs.iter().max()).min().copied();
        let max_min = all.iter().filter_map(|costs| costs.iter().min()).max().copied();
        for (sense, expected) in [(Sense::Minimise, min_max), (Sense::Maximise, max_min)] {
            for (costs, method) in both_forms(&matrix).iter().flat_map(|costs| METHODS.map(|method| (costs, method))) {
                let outcome = assignment::bottleneck(costs, sense, method, &Control::default());
                match &outcome {
                    Outcome::Optimal(best) => best.verify(costs).unwrap(),
                    Outcome::Infeasible(shortage) => shortage.verify(costs).unwrap(),
                    Outcome::Stopped => panic!("nothing stops it"),
                }
                prop_assert_eq!(outcome.optimal().map(|best| best.objective()), expected);
            }
        }
    }

    #[test]
    fn quasi_assignment_equals_brute_force(
        links in prop::collection::vec(prop::option::of(0..30i64), 25),
        starts in prop::collection::vec(0..20i64, 5),
        ends in prop::collection::vec(0..20i64, 5),
    ) {
        let link = |from: usize, to: usize| links[5 * from + to].filter(|_| from < to);
        // Each state is the last items of the open chains, with the cost so far.
        let mut states = vec![(Vec::new(), 0)];
        for (item, start) in starts.iter().enumerate() {
            states = states.into_iter().flat_map(|(lasts, cost): (Vec<usize>, i64)| {
                let mut next = vec![([lasts.clone(), vec![item]].concat(), cost + start)];
                for chain in 0..lasts.len() {
                    let mut moved = lasts.clone();
                    moved[chain] = item;
                    next.extend(link(lasts[chain], item).map(|price| (moved, cost + price)));
                }
                next
            }).collect();
        }
        let expected = states.iter().map(|(lasts, cost)| cost + lasts.iter().map(|&last| ends[last]).sum::<i64>()).min();
        let all_links = (0..25).filter_map(|at| Some((at / 5, at % 5, link(at / 5, at % 5)?)));
        let problem = QuasiAssignment::new(&starts, &ends, all_links).unwrap();
        let best = problem.solve(&Control::default()).unwrap();
        best.verify(&problem).unwrap();
        let replayed = best.chains().into_iter().map(|chain| {
            starts[chain[0]] + chain.windows(2).map(|pair| link(pair[0], pair[1]).unwrap()).sum::<i64>() + ends[chain[chain.len() - 1]]
        });
        prop_assert_eq!((Some(best.objective()), Some(replayed.sum())), (expected, expected));
    }
}

#[test]
fn problems_large_enough_for_the_auction_are_proved_in_every_form() {
    let mut random = Control::default().random(0);
    let mut infeasible = 0;
    for case in 0..120 {
        let size = random.random_range(64..150);
        let (range, density) = ([1, 3, 1000, 1 << 45][case % 4], [1.0, 0.2, 0.04][case % 3]);
        let mut cell = |_| random.random_bool(density).then(|| random.random_range(-range..range));
        let [dense, sparse] = both_forms(&(0..size).map(|_| (0..size).map(&mut cell).collect()).collect());
        if let Outcome::Infeasible(shortage) = assignment::solve(&dense, Sense::Minimise, &Control::default())
        {
            shortage.verify(&dense).unwrap();
            assert_eq!(
                assignment::solve(&sparse, Sense::Minimise, &Control::default()).status(),
                Status::Infeasible
            );
            infeasible += 1;
            continue;
        }
        assert_eq!(least(&dense), least(&sparse));
        let tenths =
            Costs::from_fn(size, size, |row, column| dense.get(row, column).map(|cost| cost as f64 / 10.0))
                .unwrap();
        approx::assert_relative_eq!(
            least(&tenths),
            least(&dense) as f64 / 10.0,
            max_relative = 1e-12,
            epsilon = 1e-9
        );
        for method in METHODS {
            assignment::bottleneck(&tenths, Sense::Minimise, method, &Control::default())
                .optimal()
                .unwrap()
                .verify(&tenths)
                .unwrap();
        }
    }
    assert!((1..60).contains(&infeasible));
}

#[test]
fn products_of_indices_follow_the_rearrangement_inequality() {
    let costs = Costs::from_fn(200, 200, |row, column| Some((row as i64 + 1) * (column as i64 + 1))).unwrap();
    assert_eq!(least(&costs), 200 * 201 * 202 / 6);
}

#[test]
fn nan_infinity_and_overflowing_costs_are_refused_with_their_place() {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_eq!(Costs::from_rows([[1.0, 2.0], [bad, 3.0]]).unwrap_err().item(), "row 1, column 0");
        assert_eq!(Costs::sparse(2, 2, [(0, 1, bad)]).unwrap_err().item(), "row 0, column 1");
    }
    assert_eq!(Costs::from_rows([[1, i64::MAX]]).unwrap_err().item(), "row 0, column 1");
    assert_eq!(Costs::sparse(2, 2, [(1, 1, 4), (1, 1, 5)]).unwrap_err().reason(), "is given twice");
    assert_eq!(Costs::from_rows([vec![1, 2], vec![3]]).unwrap_err().item(), "row 1");
}

#[test]
fn a_row_with_every_pair_forbidden_is_named() {
    for size in [3, 100] {
        let costs = Costs::from_fn(size, size, |row, column| (row != 1).then_some((row * column % 7) as f64))
            .unwrap();
        let Outcome::Infeasible(shortage) = assignment::solve(&costs, Sense::Minimise, &Control::default())
        else {
            panic!()
        };
        assert_eq!((shortage.side(), shortage.members()), (Side::Rows, &[1][..]));
    }
}

#[test]
fn near_ties_in_floats_do_not_loop() {
    let costs =
        Costs::from_fn(90, 90, |row, column| Some(0.1 * row as f64 + 0.3 * column as f64 + 1e-17)).unwrap();
    approx::assert_relative_eq!(least(&costs), 0.4 * 4005.0, max_relative = 1e-12);
}

#[test]
fn a_huge_cost_for_forbidden_gives_the_same_optimum_as_forbidding() {
    let mut random = Control::default().random(1);
    for density in [0.0, 0.01, 0.05, 0.5] {
        let mut cell = |row: usize, column: usize| {
            (row == column || random.random_bool(density)).then(|| random.random_range(0.0..1.0))
        };
        let forbidding = Costs::from_fn(100, 100, &mut cell).unwrap();
        let huge =
            Costs::from_fn(100, 100, |row, column| forbidding.get(row, column).or(Some(1e18))).unwrap();
        approx::assert_relative_eq!(least(&huge), least(&forbidding), max_relative = 1e-12);
    }
}

#[test]
fn a_very_oblong_sparse_problem_is_not_padded_square() {
    let wide = [(0, 999_999, 5), (1, 999_999, 1), (1, 7, 3)];
    assert_eq!(least(&Costs::sparse(2, 1_000_000, wide).unwrap()), 8);
    assert_eq!(
        least(&Costs::sparse(1_000_000, 2, wide.map(|(row, column, cost)| (column, row, cost))).unwrap()),
        8
    );
    assert_eq!(least(&Costs::<i64>::dense(0, 4, Vec::new()).unwrap()), 0);
}

#[test]
fn the_checker_rejects_the_answer_to_another_problem() {
    let costs = Costs::from_rows([[1, 5], [5, 1]]).unwrap();
    let other = Costs::from_rows([[1, 0], [0, 1]]).unwrap();
    let control = Control::default();
    assert!(assignment::solve(&costs, Sense::Minimise, &control).optimal().unwrap().verify(&other).is_err());
    assert!(
        assignment::bottleneck(&costs, Sense::Minimise, METHODS[0], &control)
            .optimal()
            .unwrap()
            .verify(&other)
            .is_err()
    );
}

#[test]
fn a_cancelled_solve_says_so() {
    let cancel = Cancel::default();
    cancel.cancel();
    let costs = Costs::from_rows([[1, 5], [5, 1]]).unwrap();
    assert_eq!(
        assignment::solve(&costs, Sense::Minimise, &Control::default().cancel_with(&cancel)),
        Outcome::Stopped
    );
}

#[test]
fn a_matrix_reads_the_same_with_any_labels() {
    let read = |text| LabelledCosts::read(Source::from_text("costs.csv", text)).map(|(matrix, _)| matrix);
    let bare = read("1,,3\n4,5.5,6\n").unwrap();
    assert_eq!(
        bare.costs,
        Costs::from_fn(2, 3, |r, c| [[Some(1.0), None, Some(3.0)], [Some(4.0), Some(5.5), Some(6.0)]][r][c])
            .unwrap()
    );
    for text in [
        ",a,b,c\nx,1,,3\ny,4,5.5,6\n",
        "Hours\n\nwho;a;b;c\nx;1;;3\ny;4;5,5;6\n",
        "a,b,c\n1,,3\n4,5.5,6\n",
        "x,1,,3\ny,4,5.5,6\n",
        "id,1,2,3\n7,1,,3\n8,4,5.5,6\n",
        ",1,2,3\nx,1,,3\ny,4,5.5,6\n",
        "1;;3\n4;5,5;6\n",
        "$1,,$3\n$4,$5.50,$6\n",
        "a;b;c\n1 €;;3 €\n4 €;5,50 €;6 €\n",
    ] {
        assert_eq!(read(text).unwrap().costs, bare.costs, "{text}");
    }
    assert_eq!(
        read("1,2\nNaN,4\n").unwrap_err().to_string(),
        "costs.csv, line 2, column 1: expected a number, found \"NaN\""
    );
    assert_eq!(read("1,2,3\n4,5\n6,7,8\n").unwrap_err().line(), Some(2));
}
