//! The corners of the MPS format.

use or_core::Sense;
use or_core::input::{InputError, Source};
use or_core::lp::mps::{self, Layout};
use or_core::lp::{Bounds, Model};
use rand::RngExt;

const INF: f64 = f64::INFINITY;
const BASE: &str = "NAME t\nROWS\n N cost\n G g\n L l\n E e\nCOLUMNS\n x cost 1 g 1\n x l 1 e 1\nRHS\n rhs g 2 l 6\n rhs e 4\nENDATA\n";

fn read(text: &str) -> Result<(Model, Vec<String>), InputError> {
    mps::read(Source::from_text("m.mps", text))
}

fn with(section: &str) -> Model {
    read(&BASE.replace("ENDATA", &format!("{section}\nENDATA"))).expect("valid").0
}

fn pair(bounds: Bounds) -> (f64, f64) {
    (bounds.lower, bounds.upper)
}

fn numbers(model: &Model) -> String {
    let columns = model.variables().map(|at| {
        (model.cost(at), model.bounds(at), model.is_integer(at), model.column(at).collect::<Vec<_>>())
    });
    let rows: Vec<_> = model.constraints().map(|row| model.constraint_bounds(row)).collect();
    format!("{:?} {} {:?} {rows:?}", model.sense(), model.offset(), columns.collect::<Vec<_>>())
        .replace("-0.0", "0.0")
}

#[test]
fn what_is_written_reads_back_in_both_layouts() {
    for (seed, layout) in (0..200).flat_map(|seed| [(seed, Layout::Free), (seed, Layout::Fixed)]) {
        let mut model = if layout == Layout::Free {
            crate::programs::program(seed, 12, 4.0)
        } else {
            crate::programs::integer_program(seed, 12, 4)
        };
        model.set_offset(seed as f64 / 4.0).unwrap();
        model
            .variables()
            .take(usize::from(layout == Layout::Fixed))
            .for_each(|variable| model.set_name(variable, "a name"));
        assert_eq!(numbers(&read(&mps::write(&model, layout).unwrap()).unwrap().0), numbers(&model));
    }
}

#[test]
fn the_sense_may_share_its_line_or_not() {
    for sense in ["OBJSENSE MAX\n", "OBJSENSE\n    MAXIMIZE\n", "OBJSENSE\nMAX\n"] {
        assert_eq!(read(&BASE.replace("ROWS", &format!("{sense}ROWS"))).unwrap().0.sense(), Sense::Maximise);
    }
}

#[test]
fn each_bound_type_has_its_meaning() {
    for (lines, expected, is_integer) in [
        (" UP b x -3", (-INF, -3.0), false),
        (" UP b x -3\n LO b x 0", (0.0, -3.0), false),
        (" MI b x", (-INF, INF), false),
        (" UP x 2\n MI x", (-INF, 2.0), false),
        (" UP b x 2\n PL b x", (0.0, INF), false),
        (" BV b x", (0.0, 1.0), true),
        (" BV x 1", (0.0, 1.0), true),
        (" LI b x 2", (2.0, INF), true),
        (" LO b x -1e30\n UP b x 1D30", (-INF, INF), false),
        (" FX b x 5\n UP other x 9", (5.0, 5.0), false),
    ] {
        let model = with(&format!("BOUNDS\n{lines}"));
        let x = model.variables().next().unwrap();
        assert_eq!((pair(model.bounds(x)), model.is_integer(x)), (expected, is_integer), "{lines}");
    }
}

#[test]
fn ranges_of_either_sign_on_each_row_type() {
    for (range, on_equation) in [(3, (4.0, 7.0)), (-3, (1.0, 4.0))] {
        let model = with(&format!("RANGES\n r g {range} l {range}\n r e {range}"));
        let rows: Vec<_> = model.constraints().map(|row| pair(model.constraint_bounds(row))).collect();
        assert_eq!(rows, [(2.0, 5.0), (3.0, 6.0), on_equation]);
    }
}

#[test]
fn the_objectives_right_hand_side_is_minus_its_constant() {
    assert_eq!(with(" rhs cost 7").offset(), -7.0);
}

#[test]
fn further_n_rows_are_dropped_with_a_warning_unless_named_as_objective() {
    let text = BASE.replace(" G g", " N other\n G g").replace("RHS", " x other 9\nRHS");
    let cost = |model: &Model| model.cost(model.variables().next().unwrap());
    let (model, warnings) = read(&text).unwrap();
    assert_eq!((cost(&model), model.constraints().len()), (1.0, 3));
    assert_eq!(warnings, ["m.mps, line 4: an N row that is not the objective was dropped"]);
    assert_eq!(cost(&read(&text.replace("ROWS", "OBJNAME other\nROWS")).unwrap().0), 9.0);
}

#[test]
fn a_malformed_file_gives_its_line() {
    for (from, to, line, message) in [
        ("g 1", "g NaN", 8, "expected a number, found \"NaN\""),
        ("x l 1", "x k 1", 9, "row \"k\" is not in ROWS"),
        (" L l", " L g", 5, "row \"g\" is already on line 4"),
        ("e 1", "e", 9, "expected a column's name"),
        ("ENDATA\n", "", 12, "the file ends without ENDATA"),
        ("ENDATA", "QUADOBJ\n x x 2", 14, "the section QUADOBJ is not supported"),
        ("ENDATA", "BOUNDS\n UP b x", 14, "expected a number"),
    ] {
        let fault = read(&BASE.replacen(from, to, 1)).unwrap_err();
        assert!(fault.line() == Some(line) && fault.message().starts_with(message), "{fault}");
    }
}

#[test]
fn a_corrupted_file_gives_a_solvable_model_or_a_line() {
    let mut random = or_core::Control::default().random(0);
    let original = mps::write(&crate::programs::integer_program(4, 6, 2), Layout::Fixed).unwrap();
    for _ in 0..4000 {
        let mut letters: Vec<char> = original.chars().collect();
        let at = random.random_range(0..letters.len());
        letters[at] = [' ', '\n', '-', 'e', '9', 'é', '*', 'N'][random.random_range(0..8)];
        match read(&String::from_iter(letters)) {
            Ok((model, _)) => or_core::lp::solve(&model, &Default::default()).verify(&model).unwrap(),
            Err(fault) => assert!(fault.line().is_some()),
        }
    }
}

#[test]
fn other_writers_habits_are_read() {
    let base = numbers(&read(BASE).unwrap().0);
    let same = |text: String| assert_eq!(numbers(&read(&text).unwrap().0), base, "{text}");
    same(BASE.replace(" G g", " G g $ at least").replace("x l 1 e 1", "x l 1 $two lines\n x e 1\n $ aside"));
    same(BASE.replace(" E e", "LAZYCONS\n E e"));
    same(BASE.replace("ENDATA", "SOS\nINDICATORS\nENDATA"));
    same(BASE.replace(" l", " $l"));
    same(format!("*SENSE:Maximize\n{}", BASE.replace("ROWS", "OBJSENSE\n MIN\nROWS")));
    assert_eq!(read(&format!("*SENSE:Maximize\n{BASE}")).unwrap().0.sense(), Sense::Maximise);

    let (cut, warnings) = read(&BASE.replace(" E e", "USERCUTS\n E e")).unwrap();
    assert!(cut.constraints().len() == 2 && warnings[0].contains("a user cut was left out"));
    let (bounded, warnings) = read(&BASE.replace("ENDATA", "BOUNDS\n UP b y 3\n BV b z\nENDATA")).unwrap();
    assert_eq!(
        bounded.variables().map(|at| pair(bounded.bounds(at))).collect::<Vec<_>>(),
        [(0.0, INF), (0.0, 3.0), (0.0, 1.0)]
    );
    assert!(warnings[0].contains("line 14: a column is in BOUNDS but not in COLUMNS"));
}
