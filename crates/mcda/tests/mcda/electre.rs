use approx::assert_abs_diff_eq;
use mcda::electre::{self, Discrimination, Levels};
use mcda::{Control, Criterion, Normalisation, Profile, Ranking, Relation};
use rand::RngExt;

use crate::tables::{cases, lead, pairs, plain, random, table};

fn groups(ranking: &Ranking) -> Vec<Vec<usize>> {
    ranking.groups().map(<[usize]>::to_vec).collect()
}

/// Roy's distillation, counted afresh at every step, on credibilities in whole hundredths.
fn distil_plainly(percent: &[Vec<i64>], sign: i64) -> Vec<Vec<usize>> {
    let is_clearly_below = |lower: i64, upper: i64| 100 * lower < 100 * upper - (3000 - 15 * upper);
    let among = |set: &[usize]| -> Vec<i64> {
        set.iter().flat_map(|&a| set.iter().filter(move |&&b| a != b).map(move |&b| percent[a][b])).collect()
    };
    let (mut left, mut groups): (Vec<usize>, _) = ((0..percent.len()).collect(), Vec::new());
    while !left.is_empty() {
        let (mut set, mut level) = (left.clone(), among(&left).into_iter().max().unwrap_or(0));
        while set.len() > 1 && level > 0 {
            level =
                among(&set).into_iter().filter(|&lower| is_clearly_below(lower, level)).max().unwrap_or(0);
            let beats = |a: usize, b: usize| {
                i64::from(percent[a][b] > level && is_clearly_below(percent[b][a], percent[a][b]))
            };
            let quality = |a: usize| sign * set.iter().map(|&b| beats(a, b) - beats(b, a)).sum::<i64>();
            let best = set.iter().map(|&a| quality(a)).max();
            set = set.iter().copied().filter(|&a| Some(quality(a)) == best).collect();
        }
        left.retain(|a| !set.contains(a));
        groups.push(set);
    }
    groups
}

#[test]
fn the_incremental_distillation_agrees_with_counting_afresh_in_whole_numbers() {
    for seed in 0..1500 {
        let (mut random, size) = (random(seed), 1 + seed as usize % 17);
        let step = [1, 5, 20, 50][seed as usize % 4];
        let percent: Vec<Vec<i64>> = (0..size)
            .map(|_| (0..size).map(|_| step * random.random_range(0..=100 / step)).collect())
            .collect();
        // Mirroring the high credibilities makes most alternatives tie at the first cuts.
        let mirrored = |a: usize, b: usize| {
            Some(percent[a][b].max(percent[b][a])).filter(|&high| seed % 3 == 0 && a.min(b) > 0 && high > 50)
        };
        let percent: Vec<Vec<i64>> =
            (0..size).map(|a| (0..size).map(|b| mirrored(a, b).unwrap_or(percent[a][b])).collect()).collect();
        let order = electre::distil(
            &Relation::fuzzy(size, |a, b| percent[a][b] as f64 / 100.0).unwrap(),
            Discrimination::default(),
            &Control::default(),
        )
        .unwrap();
        assert_eq!(groups(&order.descending), distil_plainly(&percent, 1), "seed {seed}");
        assert_eq!(
            groups(&order.ascending),
            distil_plainly(&percent, -1).into_iter().rev().collect::<Vec<_>>(),
            "seed {seed}"
        );
    }
}

#[test]
fn credibility_follows_roys_formula() {
    let ramp = |d: f64, from: f64, to: f64| if d <= from { 0.0 } else { ((d - from) / (to - from)).min(1.0) };
    for problem in cases(300, 7) {
        let credibility = electre::credibility(&problem).unwrap();
        for (a, b) in pairs(&problem) {
            let deficits = || {
                problem
                    .criteria()
                    .iter()
                    .enumerate()
                    .map(|(at, criterion)| (at, criterion, lead(&problem, at, b, a)))
            };
            let concordance: f64 = deficits()
                .map(|(at, g, d)| {
                    problem.weights()[at] * (1.0 - ramp(d, g.indifference, g.preference.unwrap()))
                })
                .sum();
            let discordances = deficits().filter_map(|(_, g, d)| Some(ramp(d, g.preference?, g.veto?)));
            let factors = discordances.map(|d| {
                if d == 1.0 {
                    0.0
                } else if d > concordance {
                    (1.0 - d) / (1.0 - concordance)
                } else {
                    1.0
                }
            });
            assert_abs_diff_eq!(
                credibility.degree(a, b),
                concordance * factors.product::<f64>(),
                epsilon = 1e-12
            );
        }
    }
}

#[test]
fn a_kernel_is_independent_and_outranks_every_other_class() {
    for seed in 0..300 {
        let (mut random, size) = (random(seed), 1 + seed as usize % 12);
        let arcs: Vec<bool> = (0..size * size).map(|_| random.random_bool(0.15)).collect();
        let graph = Relation::crisp(size, |a, b| arcs[a * size + b]).unwrap().graph();
        let (kernel, classes) = (graph.kernel(), graph.classes());
        let outranks = |from: &[usize], to: &[usize]| {
            from != to && from.iter().any(|a| to.iter().any(|b| arcs[a * size + b]))
        };
        for class in classes {
            let is_outranked =
                classes.iter().any(|other| kernel.contains(&other[0]) && outranks(other, class));
            assert!(class.iter().all(|member| kernel.contains(member) != is_outranked), "seed {seed}");
        }
    }
}

#[test]
fn condorcets_circle_is_one_class() {
    let circle = plain(&[1.0; 3], &[[3.0, 1.0, 2.0], [2.0, 3.0, 1.0], [1.0, 2.0, 3.0], [0.0; 3]]);
    let choice = electre::one(&circle, 0.6, 1.0, Normalisation::None, &Control::default()).unwrap().unwrap();
    assert_eq!((choice.cycles, choice.kernel), (vec![vec![0, 1, 2]], vec![0, 1, 2]));
}

#[test]
fn electre_is_lowers_a_veto_when_the_majority_is_bare() {
    let outranks = |middle: f64, deficit: f64| {
        let criteria = [("a", 0.6), ("b", 0.2), ("c", 0.2)]
            .map(|(name, weight)| Criterion::maximise(name).weight(weight).thresholds(2.0, 3.0).veto(10.0));
        electre::one_s(&table(criteria, &[[0.0; 3], [0.0, middle, deficit]]), 0.6, &Control::default())
            .unwrap()
            .unwrap()
            .outranking
            .outranks(0, 1)
    };
    assert_eq!([outranks(0.0, 10.0), outranks(0.0, 10.5)], [true, false]);
    assert_eq!([outranks(2.5, 9.0), outranks(2.5, 9.5)], [true, false]);
    assert_eq!([outranks(5.0, 8.0), outranks(5.0, 8.5)], [true, false]);
}

#[test]
fn electre_ii_breaks_a_tie_in_the_strong_graph_by_the_weak_one() {
    // a1 has 62% of the weight against a2. Both dominate a3; a4 is too uneven to compare.
    let problem = plain(&[0.62, 0.38], &[[6.0, 5.0], [5.0, 6.0], [4.0, 4.0], [20.0, -20.0], [0.0, 0.0]]);
    let ranked = electre::two(&problem, &Levels::default(), &Control::default()).unwrap().unwrap();
    assert_eq!(ranked.outranking.row(0), [1.0, 0.5, 1.0, 0.0, 1.0]);
    assert_eq!(groups(&ranked.order.descending), [vec![0, 3], vec![1], vec![2], vec![4]]);
    assert_eq!(groups(&ranked.order.ascending), [vec![0], vec![1], vec![2], vec![3, 4]]);
}

#[test]
fn electre_iv_has_five_degrees_of_dominance() {
    let degree = |leads: [f64; 4]| {
        let criteria =
            ["a", "b", "c", "d"].map(|name| Criterion::maximise(name).thresholds(1.0, 2.0).veto(5.0));
        electre::four(&table(criteria, &[leads, [0.0; 4]]), &Control::default())
            .unwrap()
            .unwrap()
            .outranking
            .degree(0, 1)
    };
    let leads = [
        [3.0, 1.0, -1.0, 0.0],
        [3.0, -2.0, 0.0, 0.0],
        [2.0, -2.0, 0.0, 0.0],
        [1.0, -2.0, 0.0, 0.0],
        [3.0, 3.0, -5.0, 0.0],
        [3.0, 3.0, -6.0, 0.0],
        [3.0, 2.0, -3.0, 0.0],
    ];
    assert_eq!(leads.map(degree), [1.0, 0.8, 0.6, 0.4, 0.2, 0.0, 0.0]);
}

#[test]
fn indifference_to_a_profile_enters_its_category_and_incomparability_splits_the_rules() {
    let problem = plain(&[1.0, 1.0], &[[5.0, 5.0], [9.0, 0.0], [1.0, 1.0], [8.0, 9.0]]);
    let profiles = [Profile::new("fair", [5.0, 5.0]), Profile::new("good", [8.0, 8.0])];
    let sorting = electre::tri(&problem.clone().with_profiles(profiles.clone()).unwrap(), 0.75).unwrap();
    assert_eq!((sorting.pessimistic, sorting.optimistic), (vec![1, 0, 0, 2], vec![1, 2, 0, 2]));
    assert!(problem.with_profiles(profiles.into_iter().rev()).is_err());
}
