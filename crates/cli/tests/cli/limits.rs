//! A search that its work limit stops, or that ends before its time limit, does not depend on threads.

use std::fmt::Write;

use or_core::Control;
use rand::RngExt;
use serde_json::Value;

use crate::desk::Desk;

fn answer(desk: &Desk, command: &str, threads: usize) -> Value {
    let run = desk.run(&format!("{command} --threads {threads} --json"));
    assert!(matches!(run.code, Some(0 | 1)), "{run:?}");
    let mut answer: Value = serde_json::from_str(&run.out).unwrap();
    answer.as_object_mut().unwrap().remove("seconds");
    answer
}

fn desk() -> Desk {
    let desk = Desk::for_examples();
    desk.examples();
    desk.write(
        "depots.toml",
        "version = 1\n[[depots]]\nid = 'e'\nlat = 39.5\nlon = -7.93\n[[depots]]\nid = 'w'\nlat = 39.5\nlon = -8.07\n",
    );

    let mut random = Control::default().random(0);
    let mut pieces = "block,start_min,end_min\n".to_owned();
    for block in 0..25 {
        let mut time = random.random_range(300..480);
        for _ in 0..20 {
            let end = time + random.random_range(20..60);
            writeln!(pieces, "{block},{time},{end}").unwrap();
            time = end + random.random_range(2..10);
        }
    }
    desk.write("legs.csv", &pieces);

    let (rows, columns) = (150, 600);
    let mut cover = format!("{rows} {columns}\n{}\n", "1 ".repeat(columns));
    for _ in 0..rows {
        let chosen = rand::seq::index::sample(&mut random, columns, 12);
        writeln!(cover, "12 {}", chosen.iter().map(|at| format!("{} ", at + 1)).collect::<String>()).unwrap();
    }
    desk.write("cover.txt", &cover);

    let mut jobs = "job,processing,due,weight,release\n".to_owned();
    for job in 0..150 {
        let [time, weight, release, slack] = [30, 30, 900, 400].map(|most| random.random_range(1..most));
        writeln!(jobs, "j{job},{time},{},{weight},{release}", release + time + slack).unwrap();
    }
    desk.write("jobs.csv", &jobs);
    desk
}

#[test]
fn a_work_limit_stops_every_search_at_the_same_place_on_any_threads() {
    let desk = desk();
    for (command, limit) in [
        ("transit plan FEED", 0.2),
        ("transit plan FEED --rules depots.toml", 0.2),
        ("transit blocks FEED --rules depots.toml", 0.003),
        ("transit duties legs.csv", 0.3),
        ("transit roster transit-roster", 0.002),
        ("cover cover.txt", 0.1),
        ("schedule jobs.csv", 0.001),
        ("sim sim --replications 100000", 0.05),
        ("sim sim-mm1 --duration 1e9", 0.02),
        ("retail simulate retail-simulate --replications 10000", 0.05),
        ("mcda mcda-actors --method smaa --samples 1000000000", 0.02),
        ("wastewater wastewater", 0.0005),
        ("bilevel bilevel", 1e-5),
        ("lp lp", 1e-6),
        ("assign assign", 0.0),
    ] {
        let limited =
            |limit: f64, threads| answer(&desk, &format!("{command} --work-limit {limit}"), threads);
        let alone = limited(limit, 1);
        assert_eq!(alone, limited(limit, 2), "{command}");
        assert_eq!(alone, limited(limit, 5), "{command}");
        assert!(alone.get("time_limit_reached").is_none(), "{command}");
        // Some other limit gives another answer, so this one did stop the search.
        let others = [0.0, 4.0 * limit + 0.01];
        assert!(others.into_iter().any(|other| limited(other, 2) != alone), "{command}");
    }
}

#[test]
fn a_time_limit_that_is_not_reached_changes_nothing_with_the_threads() {
    let desk = desk();
    desk.write_feed("feed");
    for command in ["transit blocks FEED --rules depots.toml", "transit duties PIECES", "transit plan feed"] {
        let command = format!("{command} --time-limit 100000");
        let alone = answer(&desk, &command, 1);
        assert!(alone.get("time_limit_reached").is_none(), "{command}");
        assert_eq!(alone, answer(&desk, &command, 2), "{command}");
    }
    assert_eq!(answer(&desk, "transit duties legs.csv --time-limit 0", 2)["time_limit_reached"], true);
}

#[test]
fn a_work_limit_is_a_finite_number_from_zero() {
    for limit in ["-1", "inf", "NaN", "soon"] {
        assert!(Desk::new().refusal(&format!("lp lp --work-limit={limit}")).contains("a number of units"));
    }
}
