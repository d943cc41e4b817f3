//! The LP format: its dialects, its faults, and writing it.

use or_core::input::{InputError, Source};
use or_core::lp::{self, Model, cplex};
use or_core::{Control, Sense, mip};
use rand::RngExt;

use crate::programs::{integer_program, program};

const PLAIN: &str = "Maximize\n gain: 4 x + 3 y - z + 2\nSubject To\n a: 2 x + y <= 9.5\n b: x - y >= -2\n c: x + z = 1\nBounds\n x <= 3\n z free\nGeneral\n y\nEnd\n";

fn read(text: &str) -> Result<(Model, Vec<String>), InputError> {
    lp::read(Source::from_text("m.lp", text))
}

fn optimum(model: &Model) -> Option<f64> {
    mip::solve(model, &Control::default()).solution().map(|best| model.objective(best.values()))
}

#[test]
fn every_dialect_gives_the_same_optimum() {
    // z = 1 - x, so the objective is 5 x + 3 y + 1, which is best at x = 2.75 and y = 4.
    for (from, to) in [
        ("", ""),
        ("Maximize\n gain:", "\\* made by hand *\\\nMAX"),
        ("Subject To", "s.t."),
        ("Subject To\n a:", "such  that \\ the limits\n"),
        ("4 x + 3 y", "+4x\n+ 0.3e1 y"),
        ("4 x", "1.5 x + 2.5 * x"),
        ("<= 9.5", "=<\n+9.5"),
        (" b: x - y >= -2", " -x + y - 1 < 1"),
        (" b: x - y >= -2", " b: -2 <= x - y <= 1e30"),
        (" b: x - y >= -2", "Lazy Constraints\n 2 >= y - x"),
        (" x <= 3\n z free", " 3 >= x -INF <= z <= +Infinity"),
        ("General\n y", "Integers\n y\nBinaries\nSemi-Continuous\nSOS"),
    ] {
        let text = PLAIN.replacen(from, to, 1);
        assert_eq!(optimum(&read(&text).unwrap().0), Some(26.75), "{text}");
    }
}

#[test]
fn keywords_and_odd_signs_may_be_names() {
    for name in ["bin", "st", "e", "max", "y[a,-1]", "Flow_('A',_'B')", "y#1.a", "é"] {
        let (model, _) = read(&PLAIN.replace('y', name)).unwrap();
        assert_eq!((optimum(&model), &*model.name(model.variables().nth(1).unwrap())), (Some(26.75), name));
    }
}

#[test]
fn a_binary_keeps_a_tighter_bound_and_a_negative_upper_bound_is_noted() {
    let (model, _) = read("max\n a + b + c\nst\nbounds\n a = 0\n b <= 7\nbinary\n a b c\nend").unwrap();
    assert_eq!(optimum(&model), Some(2.0));
    let (model, warnings) = read("min\n x\nst\nbounds\n x <= -1\nend").unwrap();
    assert!(optimum(&model).is_none() && warnings[0].contains("line 5: an upper bound is negative"));
}

#[test]
fn a_fault_gives_its_line() {
    for (from, to, line, message) in [
        ("3 y", "3 y w", 2, "expected +, - or Subject To, found \"w\""),
        ("3 y", "[ y ^ 2 ] / 2", 2, "quadratic terms are not supported"),
        ("2 x + y", "2,5 x + y", 4, "expected +, -, <=, >= or =, found \"2,5\""),
        ("<= 9.5", "<= 9.5 + z", 4, "expected the end of the line"),
        ("<= 9.5", "<= z", 4, "expected a number, found \"z\""),
        ("x + z = 1", "y = 1 -> x + z = 1", 6, "indicator constraints are not supported"),
        ("General\n y", "Semis\n y", 10, "semi-continuous variables are not supported"),
        ("4 x", "4e30 x", 2, "expected a number smaller than 1e20"),
        ("End\n", "", 11, "the file ends without End"),
    ] {
        let fault = read(&PLAIN.replacen(from, to, 1)).unwrap_err();
        assert!(fault.line() == Some(line) && fault.message().starts_with(message), "{fault}");
    }
    assert!(read("max: 3x + 2y;\nc1: x + y <= 4;").unwrap_err().message().contains("lp_solve"));
    assert!(
        lp::mps::read(Source::from_text("m", PLAIN)).unwrap_err().message().contains("this is the LP format")
    );
}

#[test]
fn a_written_model_reads_back_with_the_same_optimum() {
    for seed in 0..300 {
        let model = if seed % 2 == 0 { program(seed, 8, 3.0) } else { integer_program(seed, 6, 3) };
        let (back, _) = read(&cplex::write(&model).0).unwrap();
        let columns = |model: &Model| -> Vec<_> {
            model.variables().map(|at| (model.cost(at), model.bounds(at), model.is_integer(at))).collect()
        };
        assert_eq!((columns(&back), back.sense()), (columns(&model), model.sense()));
        let [ours, theirs] = [&model, &back].map(|model| mip::solve(model, &Control::default()));
        assert_eq!(ours.status(), theirs.status(), "seed {seed}");
        if ours.status() == or_core::Status::Optimal {
            approx::assert_abs_diff_eq!(optimum(&model).unwrap(), optimum(&back).unwrap(), epsilon = 1e-6);
        }
    }
}

#[test]
fn names_that_the_format_would_misread_are_changed_and_stay_apart() {
    let mut model = Model::new(Sense::Maximise);
    for (name, cost) in ["a b", "a-b", "a_b", "2x", "End", "inf", "x[1]"].into_iter().zip(1..) {
        let variable = model.add_integer(f64::from(cost), 0.0..=1.0).unwrap();
        model.set_name(variable, name);
    }
    let (text, warnings) = cplex::write(&model);
    let (back, _) = read(&text).unwrap();
    assert_eq!((back.variables().len(), optimum(&back)), (7, Some(28.0)));
    assert!(warnings[0].starts_with("6 name(s)"), "{warnings:?}");
}

#[test]
fn a_corrupted_file_gives_a_model_or_a_line() {
    let mut random = Control::default().random(0);
    for _ in 0..5000 {
        let mut letters: Vec<char> = PLAIN.chars().collect();
        for _ in 0..2 {
            let at = random.random_range(0..letters.len());
            letters[at] = " \n-e9é*\\:[]=.".chars().nth(random.random_range(0..13)).unwrap();
        }
        match cplex::read(Source::from_text("m.lp", &String::from_iter(letters))) {
            Ok((model, _)) => lp::solve(&model, &Control::default()).verify(&model).unwrap(),
            Err(fault) => assert!(fault.line().is_some() || fault.message().contains("lp_solve"), "{fault}"),
        }
    }
}
