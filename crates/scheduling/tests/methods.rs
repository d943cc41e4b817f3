//! Every method against brute force, or against another that is.

use std::time::Duration;

use or_core::{Random, lp};
use rand::RngExt;
use scheduling::generate::{Class, Correlation};
use scheduling::integer::{Formulation, Options, Program};
use scheduling::*;

fn cases(count: u64, mut make: impl FnMut(&mut Random) -> Vec<Job>) -> impl Iterator<Item = Jobs> {
    (0..count)
        .map(move |seed| Jobs::new(make(&mut Control::default().random(seed))).expect("within the limits"))
}

/// Up to `most` jobs, with ties, zeros and jobs that cannot be on time.
fn small(random: &mut Random, most: u64, longest: u64, releases: bool) -> Vec<Job> {
    let count = random.random_range(0..=most);
    let horizon = random.random_range(1..=1 + count * longest / 2);
    let heaviest = [3, 30, longest][random.random_range(0..3)];
    let common = random.random_range(0..2);
    let job = |_| {
        let release = if releases { random.random_range(0..=horizon) } else { common };
        let due = (release + random.random_range(0..=horizon + longest / 2)).saturating_sub(1);
        Job::new(random.random_range(0..=longest), due)
            .weight(random.random_range(0..=heaviest))
            .release(release)
    };
    (0..count).map(job).collect()
}

fn members(jobs: &Jobs, set: usize) -> impl Iterator<Item = (usize, &Job)> {
    jobs.iter().enumerate().filter(move |(at, _)| set >> at & 1 == 1)
}

fn least_late(jobs: &Jobs, is_feasible: impl Fn(usize) -> bool) -> u64 {
    let sets = (0..1 << jobs.len()).filter(|&set| is_feasible(set));
    jobs.total_weight()
        - sets
            .map(|set| members(jobs, set).map(|(_, job)| job.weight).sum::<u64>())
            .max()
            .expect("the empty set is feasible")
}

/// Tries every order of every set.
fn brute_force(jobs: &Jobs) -> u64 {
    let mut soonest = vec![Some(0)];
    for set in 1..1 << jobs.len() {
        let finishes = members(jobs, set).filter_map(|(at, job)| {
            Some(job.release.max(soonest[set ^ 1 << at]?) + job.processing)
                .filter(|&finish| finish <= job.due)
        });
        soonest.push(finishes.min());
    }
    least_late(jobs, |set| soonest[set].is_some())
}

/// With interruptions, a set is feasible if no span from a release to a due date is overloaded.
fn brute_force_preemptive(jobs: &Jobs) -> u64 {
    least_late(jobs, |set| {
        let all = || members(jobs, set).map(|(_, job)| job);
        let fits = |from: u64, to: u64| {
            let mut inside = all().filter(|job| job.release >= from && job.due <= to).peekable();
            inside.peek().is_none() || from + inside.map(|job| job.processing).sum::<u64>() <= to
        };
        all().all(|a| all().all(|b| fits(a.release, b.due)))
    })
}

#[track_caller]
fn assert_optimal(jobs: &Jobs, schedule: &Schedule, optimum: u64) {
    schedule.verify(jobs).expect("the schedule replays");
    assert_eq!(
        (schedule.late_weight(), schedule.bound()),
        (optimum, optimum),
        "{}: {jobs:?}",
        schedule.method()
    );
}

#[test]
fn the_default_and_lawler_moore_equal_brute_force() {
    let control = Control::default();
    for longest in [3, 20, 1000, 1 << 33, 1 << 55] {
        for jobs in cases(1500, |random| small(random, 11, longest, false)) {
            let optimum = brute_force(&jobs);
            assert_optimal(&jobs, &solve(&jobs, &control), optimum);
            if longest <= 1000 {
                assert_optimal(&jobs, &lawler_moore(&jobs, &control).unwrap(), optimum);
            }
        }
    }
}

#[test]
fn the_default_equals_lawler_moore_on_hundreds_of_jobs() {
    let make = |random: &mut Random| {
        let (count, longest) = (random.random_range(30..300), [4_u64, 30, 400][random.random_range(0..3)]);
        let (kind, latest) = (random.random_range(0..6), random.random_range(longest..count * longest / 2));
        let earliest = latest * random.random_range(0..=3) / 3;
        let job = |_| {
            let (time, noise) = (random.random_range(1..=longest), random.random_range(0..=longest));
            let weights =
                [noise, time, time + 7, time + noise / 5, time.saturating_sub(2), (time << 30) + noise];
            Job::new(time, random.random_range(earliest..=latest)).weight(weights[kind])
        };
        (0..count).map(job).collect()
    };
    let classes = Class::all().zip(0..).map(|(class, seed)| class.jobs(600, seed).unwrap());
    for jobs in cases(700, make).chain(classes) {
        let optimum = lawler_moore(&jobs, &Control::default()).unwrap().late_weight();
        assert_optimal(&jobs, &solve(&jobs, &Control::default()), optimum);
    }
}

#[test]
fn moore_lawler_and_the_heuristic_are_exact_where_shorter_jobs_weigh_more() {
    for jobs in cases(1000, |random| small(random, 10, 8, false)) {
        let changed = |change: fn(Job) -> Job| Jobs::new(jobs.iter().copied().map(change)).unwrap();
        let equal = changed(|job| job.weight(3));
        assert_optimal(&equal, &moore(&equal).unwrap(), brute_force(&equal));
        assert_eq!(solve(&equal, &Control::default()).method(), Method::Moore);
        let agreeable = changed(|job| job.weight(3 * (8 - job.processing) + job.weight % 4));
        for jobs in [agreeable, changed(|job| Job::new(3, job.due).weight(job.weight))] {
            assert_optimal(&jobs, &lawler(&jobs).unwrap(), brute_force(&jobs));
            assert_eq!(pinho_de_sousa(&jobs).unwrap().late_weight(), brute_force(&jobs), "{jobs:?}");
        }
    }
}

#[test]
fn the_heuristic_follows_its_description() {
    for (class, seed) in Class::all().zip(0..) {
        let jobs = class.finer(1000).jobs(70, seed).unwrap();
        let ratio = |job: &Job| job.processing as f64 / job.weight as f64;
        let (mut order, mut kept) = (jobs.to_vec(), Vec::new());
        order.sort_by(|a, b| a.due.cmp(&b.due).then(ratio(a).total_cmp(&ratio(b))));
        let mut late = 0;
        for job in order {
            kept.push(job);
            let overrun = kept.iter().map(|job| job.processing).sum::<u64>().saturating_sub(job.due);
            let enough = (0..kept.len()).filter(|&at| overrun > 0 && kept[at].processing >= overrun);
            if let Some(worst) = enough.max_by(|&a, &b| ratio(&kept[a]).total_cmp(&ratio(&kept[b]))) {
                late += kept.remove(worst).weight;
            }
        }
        let schedule = pinho_de_sousa(&jobs).unwrap();
        schedule.verify(&jobs).unwrap();
        assert_eq!(schedule.late_weight(), late, "{class}");
    }
}

#[test]
fn release_dates_equal_brute_force_with_and_without_interruptions() {
    for longest in [4, 30, 1 << 40] {
        for jobs in cases(1200, |random| small(random, 12, longest, true)) {
            assert_optimal(&jobs, &solve(&jobs, &Control::default()), brute_force(&jobs));
        }
        for jobs in cases(1200, |random| small(random, 9, longest, true)) {
            assert_optimal(&jobs, &preemptive(&jobs, &Control::default()), brute_force_preemptive(&jobs));
        }
    }
}

#[test]
fn compatible_dates_equal_brute_force() {
    let make = |random: &mut Random| {
        let (mut release, mut due) = (0, random.random_range(0..15));
        let job = |_| {
            (release, due) = (release + random.random_range(0..4), due + random.random_range(0..5));
            Job::new(random.random_range(0..9), due).release(release)
        };
        (0..10).map(job).collect()
    };
    for jobs in cases(2000, make) {
        assert_optimal(&jobs, &kise_ibaraki_mine(&jobs, &Control::default()).unwrap(), brute_force(&jobs));
    }
}

fn options(formulation: Formulation, [moore, shortest, dominance]: [bool; 3]) -> Options {
    let mut options = Options::default();
    (options.formulation, options.moore_inequalities) = (formulation, moore);
    (options.shortest_inequalities, options.dominance_inequalities) = (shortest, dominance);
    options
}

#[test]
fn every_formulation_equals_brute_force_with_any_inequalities() {
    let check = |jobs: &Jobs, options: Options| {
        let outcome = Program::new(jobs, &options).unwrap().solve(&Control::default()).unwrap();
        assert_optimal(jobs, &outcome.schedule, brute_force(jobs));
    };
    for (jobs, case) in cases(800, |random| small(random, 9, 5, false)).zip(0..) {
        for formulation in [Formulation::Basic, Formulation::Lifted, Formulation::Sequential] {
            check(&jobs, options(formulation, [1, 2, 4].map(|bit| case & bit != 0)));
        }
    }
    cases(500, |random| small(random, 8, 5, true))
        .for_each(|jobs| check(&jobs, options(Formulation::TimeIndexed, [true; 3])));
}

#[test]
fn relaxations_tighten_in_the_order_that_the_paper_says() {
    let mut strict = [false; 3];
    let crowded_start = Jobs::new([Job::new(2, 2), Job::new(2, 2), Job::new(3, 4)]).unwrap();
    for jobs in
        Class::all().zip(0..).map(|(class, seed)| class.jobs(25, seed).unwrap()).chain([crowded_start])
    {
        let bound = |formulation, inequalities| {
            let program = Program::new(&jobs, &options(formulation, inequalities)).unwrap();
            lp::solve(program.model(), &Control::default()).optimal().unwrap().objective()
        };
        let basic = bound(Formulation::Basic, [false; 3]);
        assert!((basic - bound(Formulation::Sequential, [false; 3])).abs() < 1e-6);
        let shortest = bound(Formulation::Basic, [false, true, false]);
        let lifted = bound(Formulation::Lifted, [false; 3]);
        let gains =
            [basic - lifted, basic - shortest, shortest - bound(Formulation::Basic, [true, false, false])];
        assert!(gains.iter().all(|&gain| gain > -1e-6), "{gains:?}: {jobs:?}");
        (0..3).for_each(|at| strict[at] |= gains[at] > 1e-3);
    }
    assert_eq!(strict, [true; 3]);
}

#[test]
fn identical_jobs_keep_their_optimum_under_dominance() {
    let jobs = Jobs::new([Job::new(2, 3); 2]).unwrap();
    let program = Program::new(&jobs, &options(Formulation::Basic, [false, false, true])).unwrap();
    assert_eq!(
        or_core::mip::solve(program.model(), &Control::default()).solution().unwrap().objective(),
        1.0
    );
}

#[test]
fn a_stopped_method_returns_a_schedule_and_a_true_bound() {
    let stopped = Control::default().time_limit(Duration::ZERO);
    let mut unproved = 0;
    let mut check = |jobs: &Jobs, schedule: Schedule, optimum: u64| {
        schedule.verify(jobs).unwrap();
        assert!((schedule.bound()..=schedule.late_weight()).contains(&optimum), "{}", schedule.method());
        unproved += usize::from(!schedule.is_optimal());
    };
    for jobs in cases(200, |random| small(random, 9, 9, false)) {
        let program = Program::new(&jobs, &Options::default()).unwrap();
        let branched = program.solve(&stopped).unwrap().schedule;
        for schedule in [solve(&jobs, &stopped), lawler_moore(&jobs, &stopped).unwrap(), branched] {
            check(&jobs, schedule, brute_force(&jobs));
        }
    }
    for jobs in cases(200, |random| small(random, 9, 9, true)) {
        check(&jobs, solve(&jobs, &stopped), brute_force(&jobs));
        check(&jobs, preemptive(&jobs, &stopped), brute_force_preemptive(&jobs));
    }
    assert!(unproved > 100);
}

#[test]
fn a_method_refuses_jobs_outside_its_case_or_size() {
    let control = Control::default();
    let weighted = Class::new(Correlation::Strong, 0.2, 0.6).unwrap().finer(1 << 20).jobs(30, 1).unwrap();
    assert_eq!(moore(&weighted).unwrap_err().to_string(), "method moore: needs equal weights");
    assert!(lawler(&weighted).is_err() && lawler_moore(&weighted, &control).is_err());
    assert!(Program::new(&weighted, &Options::default()).is_err());
    let nested = Jobs::new([Job::new(40_000, 900_000), Job::new(1, 5).release(2)]).unwrap();
    assert!(moore(&nested).is_err() && kise_ibaraki_mine(&nested, &control).is_err());
    assert!(Program::new(&nested, &Options::default()).unwrap_err().reason().contains("time-indexed"));
    let long = Jobs::new([Job::new(40_000, 900_000), Job::new(40_001, 900_000)]).unwrap();
    assert!(Program::new(&long, &options(Formulation::TimeIndexed, [false; 3])).is_err());
    assert_eq!(Jobs::new([Job::new(Jobs::MAX_VALUE, 1); 2]).unwrap_err().item(), "job 1");
}

#[test]
fn the_checker_rejects_a_schedule_of_other_jobs() {
    let job = Job::new(2, 5);
    let schedule = solve(&Jobs::new([job, Job::new(9, 1)]).unwrap(), &Control::default());
    for other in [
        [Job::new(3, 5), Job::new(9, 1)],
        [job.release(1), Job::new(9, 1)],
        [job, Job::new(9, 11)],
        [job, Job::new(9, 1).weight(2)],
    ] {
        assert!(schedule.verify(&Jobs::new(other).unwrap()).is_err());
    }
}

#[test]
fn early_due_dates_give_the_optimum_of_the_plain_dynamic_program() {
    let control = Control::default();
    for seed in 0..120 {
        let latest = [0.003, 0.02, 0.1, 0.3][seed % 4];
        let class =
            Class::new(Correlation::ALL[seed % 3], latest / 2.0 * (seed % 5 / 4) as f64, latest).unwrap();
        let jobs = class.jobs(50 + 7 * seed, seed as u64).unwrap();
        let (found, plain) =
            (scheduling::solve(&jobs, &control), scheduling::lawler_moore(&jobs, &control).unwrap());
        assert_eq!(
            (found.late_weight(), found.bound()),
            (plain.late_weight(), plain.late_weight()),
            "seed {seed}"
        );
        found.verify(&jobs).unwrap();
    }
}
