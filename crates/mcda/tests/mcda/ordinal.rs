use approx::assert_abs_diff_eq;
use mcda::{Control, Problem, ordinal};
use rand::RngExt;

use crate::tables::{cases, coarse, lead, plain, random};

fn margin(problem: &Problem, weights: &[f64], a: usize, b: usize) -> f64 {
    weights.iter().enumerate().map(|(at, weight)| weight * lead(problem, at, a, b).clamp(-1.0, 1.0)).sum()
}

fn orders(size: usize) -> Vec<Vec<usize>> {
    let Some(last) = size.checked_sub(1) else { return vec![vec![]] };
    let extended =
        |order: Vec<usize>| (0..size).map(move |at| [&order[..at], &[last], &order[at..]].concat());
    orders(last).into_iter().flat_map(extended).collect()
}

#[test]
fn qualiflex_finds_and_counts_the_best_of_all_orders() {
    for problem in cases(180, 6) {
        let (size, width) = (problem.alternatives().len(), problem.criteria().len());
        let problem = problem.with_weights(&[9.0, 7.0, 4.0, 2.0, 1.0][..width]).unwrap();
        let centroid: Vec<f64> =
            (1..=width).map(|rank| (rank..=width).map(|k| 1.0 / (k * width) as f64).sum()).collect();
        let score = |order: &[usize]| -> f64 {
            (0..size)
                .flat_map(|i| (i + 1..size).map(move |j| (i, j)))
                .map(|(i, j)| margin(&problem, &centroid, order[i], order[j]))
                .sum()
        };
        let mut best = orders(size);
        let most = best.iter().map(|order| score(order)).fold(f64::MIN, f64::max);
        best.retain(|order| score(order) > most - 1e-9);
        let found = ordinal::qualiflex(&problem).unwrap();
        assert_abs_diff_eq!(found.agreement, most, epsilon = 1e-9);
        assert_eq!(found.best_orders, best.len() as u64);
        for (at, &place) in found.places.iter().enumerate() {
            let total: usize =
                best.iter().map(|order| 1 + order.iter().position(|&other| other == at).unwrap()).sum();
            assert_abs_diff_eq!(place, total as f64 / best.len() as f64, epsilon = 1e-9);
        }
    }
}

#[test]
fn qualiflex_counts_all_orders_of_twenty_equals() {
    let found = ordinal::qualiflex(&plain(&[1.0], &[[1.0]; 20])).unwrap();
    assert_eq!((found.best_orders, found.ranking.groups().len()), ((1..=20).product(), 1));
}

#[test]
fn regimes_exact_chances_agree_with_drawing_ordered_weights() {
    const DRAWS: usize = 20_000;
    for seed in 0..12 {
        let mut random = random(seed);
        let problem = coarse(&mut random, 2, 6).with_weights(&[6.0, 5.0, 4.0, 3.0, 2.0, 1.0]).unwrap();
        let mut wins = 0.0;
        for _ in 0..DRAWS {
            let mut weights = [0; 6].map(|_| -random.random::<f64>().ln());
            weights.sort_by(|a, b| b.total_cmp(a));
            let margin = margin(&problem, &weights, 0, 1);
            wins += if margin == 0.0 { 0.5 } else { f64::from(margin > 0.0) };
        }
        assert_abs_diff_eq!(
            ordinal::regime(&problem, &Control::default()).unwrap().unwrap().scores[0],
            wins / DRAWS as f64,
            epsilon = 0.015
        );
    }
}

#[test]
fn the_heaviest_of_three_ordered_weights_outweighs_the_others_three_times_in_four() {
    let problem = plain(&[3.0, 2.0, 1.0], &[[1.0, 0.0, 0.0], [0.0, 1.0, 1.0]]);
    assert_abs_diff_eq!(
        ordinal::regime(&problem, &Control::default()).unwrap().unwrap().scores[0],
        0.75,
        epsilon = 1e-15
    );
}

#[test]
fn oreste_ranks_the_cells_together() {
    // Rank sums are 2, 3, 4 on the first criterion and 5, 3.5, 3.5 on the second.
    let problem = plain(&[2.0, 1.0], &[[30.0, 1.0], [20.0, 7.0], [10.0, 7.0]]);
    assert_eq!(ordinal::oreste(&problem).scores, [1.0 + 6.0, 2.0 + 3.5, 5.0 + 3.5]);
}
