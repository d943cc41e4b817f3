use mcda::ahp::Comparisons;
use mcda::stem::{self, Outcome, Program};
use mcda::{Actor, Control, Criterion, Function, Input, Method, Options, Problem, Profile};
use or_core::input::Source;
use rand::RngExt;

use crate::tables::random;

const TABLE: &str = "\
car,price,comfort,size,notes,rank
direction,min,max,max,ignore,examples
weight,2.5,1,1,,
indifference,100,,,,
preference,500,1,,,
veto,4000,,,,
function,level,,,,
scale,,poor < fair < good,,,
value: 50,1500,fair,,,
least: buyer,0.5,,,,
most: buyer,0.75,0.25,,,
profile: good,1200,fair,2,,
A,1000.5,Fair,3,old,2
B,2000,good,1,,1
";
const MATRIX: &str = ",a,b,c\na,1,3,1/7\nb,0.33,1,\nc,7,5,1\n";
const PROGRAM: &str = "name,x,y,kind,limit\nf,3,,max,\ng,,1,max,\nland,1,1,<=,10\nfloor,2,,lower,\n";
const MPS: &str = "\
NAME LAND
OBJSENSE
    MAX
ROWS
 N  f
 L  land
 N  g
COLUMNS
    x  f  3  land  1
    y  g  1  land  1
RHS
    RHS  land  10  g  -5
BOUNDS
 LO BND  x  2
ENDATA
";

fn read(text: &str) -> Result<(Problem, Vec<String>), String> {
    Problem::read(Source::from_text("t.csv", text)).map_err(|error| error.to_string())
}

#[test]
fn every_kind_of_row_is_read() {
    let criteria = [
        Criterion::minimise("price")
            .weight(2.5)
            .thresholds(100.0, 500.0)
            .veto(4000.0)
            .function(Function::Level)
            .value_at(1500.0, 0.5),
        Criterion::maximise("comfort")
            .thresholds(0.0, 1.0)
            .scale(["poor", "fair", "good"])
            .value_at(2.0, 0.5),
        Criterion::maximise("size"),
    ];
    let expected = Problem::new(criteria, [("A", [1000.5, 2.0, 3.0]), ("B", [2000.0, 3.0, 1.0])])
        .and_then(|problem| problem.with_profiles([Profile::new("good", [1200.0, 2.0, 2.0])]))
        .and_then(|problem| problem.with_examples([(0, 2), (1, 1)]))
        .and_then(|problem| problem.with_actors([Actor::new("buyer", [0.5..=0.75, 0.0..=0.25, 0.0..=1.0])]));
    let european =
        TABLE.replace(',', ";").replace('.', ",").replace("weight;", " Weights ;").replace('\n', "\r\n");
    assert_eq!(read(TABLE), Ok((expected.unwrap(), vec![])));
    assert_eq!(read(&european), read(TABLE));
    let names_last = TABLE
        .lines()
        .map(|line| line.split_once(',').unwrap())
        .map(|(name, rest)| format!("{rest},{name}\n"));
    assert_eq!(read(&names_last.collect::<String>()), read(TABLE));
}

#[test]
fn an_error_names_its_cell() {
    let faults = [
        ("B,2000,", "B,,", "line 14, column price: expected a value, found nothing"),
        ("B,2000,", "B,n/a,", "line 14, column price: expected a value, found \"n/a\""),
        ("B,2000,", "B,1e200,", "line 14, column price: expected a number no larger than 1e100"),
        ("B,2000,", "A,2000,", "line 14, column car: \"A\" is already on line 13"),
        ("good,1,,1", "fine,1,,1", "line 14, column comfort: expected one of poor, fair, good"),
        ("good,1,,1", "good,1,,1,9", "line 14, column 7: this cell lies under no heading"),
        ("good,1,,1", "good,1,,1.5", "line 14, column rank: expected a whole rank"),
        (
            "preference,500",
            "preference,50",
            "line 5, column price: preference: expected at least the indifference threshold, 100",
        ),
        (
            "veto,4000",
            "veto,400",
            "line 6, column price: veto: expected at least the preference threshold, 500",
        ),
        ("veto,4000", "Weight,4000", "line 6, column car: \"Weight\" is already on line 3"),
        ("weight,2.5", "weight,-1", "line 3, column price: weight: expected at least 0"),
        ("weight,2.5", "weight,", "line 3, column price: expected a weight"),
        ("weight,2.5,1,1", "weight,0,0,0", "line 3: weights: expected at least one above 0"),
        (
            "direction,min,max,max,ignore",
            "aim,min,max,most,ignore",
            "line 2, column price: expected a number, found \"min\"; the row of",
        ),
        ("direction,min", "direction,", "line 2, column price: expected min, max"),
        ("level", "gaussian", "line 7, column price: function: this function needs a sigma"),
        ("0.75,", "0.4,", "line 11, column price: expected a share of the weight from 0.5 to 1"),
        ("value: 50", "value: 500", "line 9, column car: expected a value from 0 to 100"),
        (
            "A,1000.5",
            "value: 90,1800\nA,1000.5",
            "line 9, column price: value: 1500 is a better level than 1800",
        ),
        (
            "A,1000.5",
            "profile: top,1300,good,2\nA,1000.5",
            "line 13, column price: the level is worse than in \"good\"",
        ),
        (
            ",poor < fair < good,",
            ",,",
            "line 13, column comfort: expected a number, found \"Fair\"; list the labels",
        ),
        ("size,", "price,", "column 4: two columns are named \"price\""),
    ];
    for (from, to, message) in faults {
        let error = read(&TABLE.replacen(from, to, 1)).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn what_is_assumed_or_doubtful_is_a_warning() {
    let warnings = |text: &str| read(text).unwrap().1.join("\n");
    assert!(warnings("A,1,2\nB,2,1\n").contains("the first row holds numbers"));
    assert!(warnings(&TABLE.replace("ignore", "")).contains("the column \"notes\" is not used"));
    assert!(warnings("x,a\nA,1\n").contains("more is taken to be better"));
    assert!(
        warnings("x,a\nwieght,1\nA,1\n")
            .contains("\"wieght\" was read as an alternative; is \"weight\" meant?")
    );
    assert!(warnings("x,a\nRho,1\nSigma,2\nTau,3\n").contains("line 3: \"Sigma\" was read as a parameter"));
    assert_eq!(read("x,a\nA,1\nB,2\nTotal,3\n").unwrap().0.alternatives(), ["A", "B"]);
    assert_eq!(read("x,a\nShell,1\nBP,2\nTotal,4\n").unwrap().0.alternatives().len(), 3);
}

#[test]
fn a_zero_for_a_parameter_that_the_function_does_not_use_is_no_fault() {
    let (problem, _) =
        read("x,a\nfunction,u_shape\nindifference,10\npreference,0\nsigma,0\nA,11\nB,0\nC,1\n").unwrap();
    assert_eq!(mcda::promethee::flows(&problem).positive, [0.5, 0.0, 0.0]);
}

#[test]
fn comparisons_may_be_fractions_rounded_or_mirrored_but_not_contradictory() {
    let read = |text: &str| Comparisons::read(Source::from_text("m.csv", text));
    let (matrix, _) = read(MATRIX).unwrap();
    assert_eq!([matrix.ratio(0, 1), matrix.ratio(0, 2), matrix.ratio(1, 2)], [3.0, 1.0 / 7.0, 0.2]);
    let error = read(&MATRIX.replace("0.33", "3")).unwrap_err().to_string();
    assert_eq!(error, "m.csv, line 3, column a: expected the reciprocal of the 3 on line 2, found \"3\"");
    assert!(read(&MATRIX.replace("7,5", "7,")).is_err());
}

#[test]
fn a_program_reads_the_same_from_a_table_and_from_mps() {
    let payoff = |program: Program| match stem::start(&program, &Control::default()) {
        Ok(Outcome::Ready(dialogue)) => dialogue.payoff().to_vec(),
        other => panic!("{other:?}"),
    };
    assert_eq!(
        payoff(Program::read(Source::from_text("p.csv", PROGRAM)).unwrap().0),
        [[30.0, 0.0], [6.0, 8.0]]
    );
    assert_eq!(
        payoff(Program::read_mps(Source::from_text("p.mps", MPS)).unwrap().0),
        [[30.0, 5.0], [6.0, 13.0]]
    );
    let integer = Program::read_mps(Source::from_text("p.mps", &MPS.replace(" LO ", " LI ")));
    assert!(integer.unwrap_err().message().contains("x: is an integer variable"));
}

/// Every truncation of `text`, and seeded corruptions of it.
fn damaged(text: &str) -> Vec<Vec<u8>> {
    const PIECES: [&str; 14] =
        ["", ",", "\n", "\"", ":", "<", "-", "0", "e99", "e-320", "NaN", "/", " ", "é"];
    let (mut random, bytes) = (random(text.len() as u64), text.as_bytes());
    let corrupt = |_| {
        let at = random.random_range(0..bytes.len());
        let end = bytes.len().min(at + random.random_range(0..3));
        [&bytes[..at], PIECES[random.random_range(0..PIECES.len())].as_bytes(), &bytes[end..]].concat()
    };
    (0..bytes.len()).map(|end| bytes[..end].to_vec()).chain((0..700).map(corrupt)).collect()
}

#[test]
fn a_damaged_file_is_refused_or_gives_finite_answers() {
    let (mut options, control, mut answered) = (Options::default(), Control::default(), 0);
    options.samples = 1;
    for bytes in [TABLE, MATRIX, PROGRAM, MPS].into_iter().flat_map(damaged) {
        let source = || Source::from_reader("damaged", &bytes[..]);
        let mut figures = match Input::read(source()) {
            Ok((Input::Table(problem), _)) => {
                let analyses = Method::ALL
                    .iter()
                    .filter_map(|&method| mcda::solve(&problem, method, &options, &control).ok());
                analyses.flat_map(|analysis| analysis.scores().unwrap_or_default().to_vec()).collect()
            }
            Ok((Input::Comparisons(matrix), _)) => matrix.priorities().weights,
            _ => Vec::new(),
        };
        for (program, _) in [Program::read(source()), Program::read_mps(source())].into_iter().flatten() {
            if let Ok(Outcome::Ready(dialogue)) = stem::start(&program, &control) {
                figures.extend(&dialogue.current().objectives);
            }
        }
        assert!(figures.iter().all(|figure| figure.is_finite()), "{}", String::from_utf8_lossy(&bytes));
        answered += usize::from(!figures.is_empty());
    }
    assert!((300..3000).contains(&answered), "{answered}");
}
