//! Staffing and rosters against brute force.

use std::time::Duration;

use or_core::assignment::BottleneckMethod::{CarraresiGallo, DerigsZimmermann};
use or_core::input::Source;
use or_core::{Control, Random, Status};
use rand::RngExt;
use transit::roster::{self, Line, Problem, Shift, ShiftTable, multilevel};
use transit::rules::RosterRules;
use transit::{Time, staff};

fn random_week(random: &mut Random, counts: std::ops::Range<usize>) -> [Vec<Shift>; 7] {
    std::array::from_fn(|_| {
        let count = random.random_range(counts.clone());
        let shift = |_| {
            let start = Time::hm(random.random_range(4..17), 0);
            Shift::new(start, start + 3600 * random.random_range(6..12), random.random_range(100.0..200.0))
        };
        (0..count).map(shift).collect()
    })
}

/// The default rules, written out, for a week that repeats.
fn is_legal(days: &[Vec<Shift>; 7], line: &Line) -> bool {
    let rests = |day: usize| match (line[day], line[(day + 1) % 7]) {
        (Some(last), Some(next)) => {
            days[(day + 1) % 7][next].start + 86_400 - days[day][last].end >= 11 * 3600
        }
        _ => true,
    };
    (0..7).all(rests) && (0..7).any(|day| line[day].or(line[(day + 1) % 7]).is_none())
}

fn can_staff(days: &[Vec<Shift>; 7], shifts: &[(usize, usize)], lines: &mut [Line]) -> bool {
    let Some((&(day, shift), rest)) = shifts.split_first() else { return true };
    let used = lines.iter().filter(|line| line.iter().any(Option::is_some)).count();
    (0..lines.len().min(used + 1)).any(|driver| {
        lines[driver][day].is_none() && {
            lines[driver][day] = Some(shift);
            let works = is_legal(days, &lines[driver]) && can_staff(days, rest, lines);
            lines[driver][day] = None;
            works
        }
    })
}

#[test]
fn tiny_rosters_use_the_fewest_drivers() {
    for case in 0..40 {
        let days = random_week(&mut Control::default().random(case), 0..4);
        let shifts: Vec<(usize, usize)> =
            (0..7).flat_map(|day| (0..days[day].len()).map(move |shift| (day, shift))).collect();
        let fewest = (0..).find(|&drivers| can_staff(&days, &shifts, &mut vec![[None; 7]; drivers])).unwrap();
        let problem = Problem::new(days.clone(), &RosterRules::default()).unwrap();
        let roster = roster::solve(&problem, &Control::default());
        roster.verify(&problem).unwrap();
        assert!(roster.lines().iter().all(|line| is_legal(&days, line)));
        assert!(roster.lines().len() == fewest && roster.bound() <= fewest, "case {case}");
    }
}

#[test]
fn every_method_is_legal_even_when_stopped_and_the_default_evens_pay_best() {
    let days = random_week(&mut Control::default().random(1), 20..30);
    let problem = Problem::new(days.clone(), &RosterRules::default()).unwrap();
    let (control, stopped) = (Control::default(), Control::default().time_limit(Duration::ZERO));
    let by_paper = [DerigsZimmermann, CarraresiGallo]
        .map(|method| multilevel::solve(&problem, method, &control).unwrap());
    let all = [
        roster::solve(&problem, &control),
        roster::solve(&problem, &stopped),
        by_paper[0].clone(),
        by_paper[1].clone(),
    ];
    let squares =
        |roster: &roster::Roster| roster.lines().iter().map(|line| problem.pay(line).powi(2)).sum::<f64>();
    for roster in &all {
        roster.verify(&problem).unwrap();
        assert!(roster.lines().iter().all(|line| is_legal(&days, line)));
    }
    assert!(by_paper.iter().all(|roster| squares(&all[0]) < squares(roster)));
}

#[test]
fn short_rest_needs_another_driver_unless_it_is_paid_for() {
    let mut days: [Vec<Shift>; 7] = Default::default();
    days[6].push(Shift::new(Time::hm(15, 0), Time::hm(23, 0), 100.0));
    days[0].push(Shift::new(Time::hm(6, 0), Time::hm(14, 0), 100.0));
    let mut rules = RosterRules::default();
    let roster = roster::solve(&Problem::new(days.clone(), &rules).unwrap(), &Control::default());
    assert_eq!((roster.lines().len(), roster.status()), (2, Status::Optimal));
    rules.short_rest_hour_pay = Some(30.0);
    let problem = Problem::new(days, &rules).unwrap();
    let pays: Vec<f64> = roster::solve(&problem, &Control::default())
        .lines()
        .iter()
        .map(|line| problem.pay(line).round())
        .collect();
    assert_eq!(pays, [320.0]);
}

#[test]
fn the_multilevel_assignment_is_stable_against_every_exchange_of_tails() {
    const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    for (case, method) in (0..100).zip([DerigsZimmermann, CarraresiGallo].into_iter().cycle()) {
        let mut random = Control::default().random(case);
        let levels: Vec<Vec<f64>> =
            (0..5).map(|_| (0..3).map(|_| random.random_range(0..100).into()).collect()).collect();
        let link = |level: usize, from: usize, to: usize| {
            Some(((level + from * to) % 3) as f64).filter(|_| (from, to) != (0, 2))
        };
        let weight = |path: &[usize]| {
            (0..5)
                .map(|at| {
                    Some(levels[at][path[at]] + if at < 4 { link(at, path[at], path[at + 1])? } else { 0.0 })
                })
                .sum::<Option<f64>>()
        };
        let paths = multilevel::assign(&levels, link, method, &Control::default()).unwrap().unwrap();
        assert!(paths.items.iter().zip(&paths.weights).all(|(path, &stated)| weight(path) == Some(stated)));
        let largest = paths.weights.iter().copied().fold(0.0, f64::max);
        assert!(largest <= paths.first_largest);
        for (cut, order) in (1..5).flat_map(|cut| ORDERS.map(|order| (cut, order))) {
            let joined = (0..3)
                .map(|path| weight(&[&paths.items[path][..cut], &paths.items[order[path]][cut..]].concat()));
            assert!(
                joined.map(|weight| weight.unwrap_or(f64::INFINITY)).fold(0.0, f64::max) >= largest,
                "case {case}"
            );
        }
    }
}

#[test]
fn chained_weeks_give_each_shift_once_keep_the_rest_and_lower_the_largest_pay() {
    let days = random_week(&mut Control::default().random(2), 15..20);
    let problem = Problem::new(days.clone(), &RosterRules::default()).unwrap();
    let roster = multilevel::solve(&problem, CarraresiGallo, &Control::default()).unwrap();
    let chained = multilevel::chain(&problem, &roster, 4, CarraresiGallo, &Control::default()).unwrap();
    for (week, day) in (0..4).flat_map(|week| (0..7).map(move |day| (week, day))) {
        let mut given: Vec<usize> = chained.iter().filter_map(|weeks| weeks[week][day]).collect();
        given.sort_unstable();
        assert!(given.into_iter().eq(0..days[day].len()));
        let (next_week, next_day) = ((week + day / 6) % 4, (day + 1) % 7);
        for (last, next) in
            chained.iter().filter_map(|weeks| weeks[week][day].zip(weeks[next_week][next_day]))
        {
            assert!(days[next_day][next].start + 86_400 - days[day][last].end >= 11 * 3600);
        }
    }
    let largest =
        chained.iter().map(|weeks| weeks.iter().map(|line| problem.pay(line)).sum()).fold(0.0, f64::max);
    assert!(largest < 4.0 * roster.lines().iter().map(|line| problem.pay(line)).fold(0.0, f64::max));
}

#[test]
fn a_weeks_staffing_equals_the_formula_of_baker() {
    // With equal weekdays `n` and a weekend `w <= n`, the least is n + ceil(2w / 5).
    for (weekday, weekend) in (1..25).flat_map(|weekday| (0..=weekday).map(move |weekend| (weekday, weekend)))
    {
        let problem =
            staff::Problem::week([weekday, weekday, weekday, weekday, weekday, weekend, weekend]).unwrap();
        let staffing = staff::solve(&problem, &Control::default());
        staffing.verify(&problem).unwrap();
        assert_eq!(
            (staffing.drivers(), staffing.status()),
            (weekday + (2 * weekend).div_ceil(5), Status::Optimal)
        );
    }
}

#[test]
fn holidays_go_to_the_quiet_month_and_a_stopped_search_still_has_enough() {
    let mut months = [[10, 10, 10, 10, 10, 5, 5]; 12];
    months[7] = [0; 7];
    let problem = staff::Problem::year(months).unwrap();
    let staffing = staff::solve(&problem, &Control::default());
    assert!(staffing.drivers() == 12 && staffing.groups().iter().all(|group| group.holiday == Some(7)));
    staff::solve(&problem, &Control::default().time_limit(Duration::ZERO)).verify(&problem).unwrap();
}

#[test]
fn a_table_of_shifts_takes_days_or_dates_and_names_its_faults() {
    let read = |text: &str| ShiftTable::read(Source::from_text("week", text)).map(|(table, _)| table);
    let by_day = read("day,duty,start,end\ntue,A,6:00,14:00\n").unwrap();
    let by_parts =
        read("date,duty,kind,start,end\n2026-03-03,A,drive,9:00,14:00\n2026-03-03,A,sign-on,6:00,6:10\n")
            .unwrap();
    assert!(by_day.days == by_parts.days && by_day.days[1][0].pay == 8.0);
    for rows in [
        "Mon,A,6:00,14:00\nMon,A,7:00,15:00",
        "Mon,A,6:00,14:00\nMun,B,7:00,15:00",
        "Mon,A,6:00,14:00\nMon,B,22:00,6:00",
    ] {
        assert_eq!(read(&format!("day,duty,start,end\n{rows}\n")).unwrap_err().line(), Some(3));
    }
}
