//! Tables of costs as people lay them out, and capacities against brute force.

use or_core::assignment::{Capacities, Costs, Goal, LabelledCosts, Labels, most_pairs};
use or_core::input::{Options, Source};
use or_core::{Control, Sense, Status};
use rand::RngExt;

fn read(text: &str) -> (LabelledCosts, Vec<String>) {
    LabelledCosts::read(Source::from_text("c.csv", text)).expect(text)
}

fn cells(matrix: &LabelledCosts) -> Vec<(usize, usize, f64)> {
    matrix.costs.pairs().collect()
}

#[test]
fn every_layout_gives_the_same_costs() {
    let expected = cells(&read("6,2,9\n4,,5\n7,3,1\n").0);
    for text in [
        "Nurse,1,2,3\nAda,6,2,9\nBo,4,,5\nCy,7,3,1\n",
        "Technician/Job,310,120,205\nAda,6,2,9\nBo,4,,5\nCy,7,3,1\n",
        "Squad,1,2,3\nAda,6,2,9\nBo,4,,5\nCy,7,3,1\n",
        ",0,1,2\n0,6,2,9\n1,4,,5\n2,7,3,1\n",
        "Driver ID,a,b,c\n17,6,2,9\n4,4,,5\n90,7,3,1\n",
        ",who,a,b,c\n0,Ada,6,2,9\n1,Bo,4,,5\n2,Cy,7,3,1\n",
        "who,a,Comment,b,c,Sum,Average\nAda,6,new,2,9,17,5.7\nBo,4,,,5,9,4.5\nCy,7,,3,1,11,3.67\nMean,5.67,,2.5,5,,\n",
        "who,1,2,3,Total\nAda,6,2,9,17\nBo,4,,5,9\nCy,7,3,1,11\nNotes,wet,dry,,\n",
        "6,2,9\n4,N/A,5\n7,3,1\n",
        ",a,b,c\nAda,6,2,9\nBo,4,x,5\nCy,7,3,1\n",
        "6.0e+00 2 9\n4  inf 5\n7 3 1\n",
        "crew,job,hours\nA,p,6\nA,q,2\nA,r,9\nB,p,4\nB,r,5\nC,p,7\nC,q,3\nC,r,1\n",
        "A,p,6\nA,q,2\nA,r,9\nB,p,4\nB,r,5\nC,p,7\nC,q,3\nC,r,1\n",
        ",i,j,cost\n0,1,1,6\n1,1,2,2\n2,1,3,9\n3,2,1,4\n4,2,2,NA\n5,2,3,5\n6,3,1,7\n7,3,2,3\n8,3,3,1\n",
    ] {
        assert_eq!(cells(&read(text).0), expected, "{text}");
    }
}

#[test]
fn numbers_that_may_be_names_are_said_to_be_in_doubt_and_can_be_settled() {
    let text = "1,2,3\n6,2,9\n4,8,5\n7,3,1\n";
    let (matrix, warnings) = read(text);
    assert!(matrix.costs.rows() == 4 && warnings[0].contains("--labels columns"));
    let (matrix, warnings) =
        LabelledCosts::read_with(Source::from_text("c.csv", text), Labels::Columns).unwrap();
    assert!(matrix.costs.rows() == 3 && warnings.is_empty());
    assert_eq!(read(",1,2\n1,,3\n2,3,\n").0.costs.rows(), 3);
}

#[test]
fn a_lists_columns_can_be_named_and_its_pairs_must_differ() {
    let options = Options::default().column("row", "Who").column("column", "What").column("cost", "Effort");
    let source = Source::from_text("c.csv", "Effort,Shift,What,Who\n5,am,7,1\n3,pm,8,1\n").with(&options);
    let (matrix, warnings) = LabelledCosts::read(source).unwrap();
    assert!(cells(&matrix) == [(0, 0, 5.0), (0, 1, 3.0)] && warnings[0].contains("\"Shift\" is not used"));
    let repeated = LabelledCosts::read(Source::from_text("c.csv", "worker,task,cost\nA,p,1\nA,p,2\n"));
    assert_eq!(repeated.unwrap_err().line(), Some(3));
}

#[test]
fn capacities_are_a_column_or_a_row() {
    let (matrix, _) = read(",a,b,Max tasks\nAda,6,2,2\nBo,4,8,\nneeded,1,3,\n");
    assert_eq!(matrix.capacities, Capacities::default().of_rows([2, 1]).of_columns([1, 3]));
    assert_eq!(cells(&matrix).len(), 4);
    let fault = |text| LabelledCosts::read(Source::from_text("c.csv", text)).unwrap_err().to_string();
    assert!(fault(",a,capacity\nAda,6,1.5\n").contains("line 2, column capacity"));
    assert!(fault(",a,b,supply\nP,6,2,20\nQ,4,8,30\ndemand,25,25,\n").contains("transportation problem"));
}

#[test]
fn the_most_pairs_equal_brute_force() {
    let mut random = Control::default().random(0);
    for case in 0..400 {
        let (rows, columns) = (random.random_range(1..4), random.random_range(1..5));
        let cost = |_, _| random.random_bool(0.7).then(|| f64::from(random.random_range(-20..60)) / 10.0);
        let costs = Costs::from_fn(rows, columns, cost).unwrap();
        let mut draw = |count: usize| (0..count).map(|_| random.random_range(0..3)).collect::<Vec<u32>>();
        let capacities = Capacities::default().of_rows(draw(rows)).of_columns(draw(columns));
        let (sense, goal) =
            ([Sense::Minimise, Sense::Maximise][case % 2], [Goal::Total, Goal::WorstPair][case / 2 % 2]);

        let fits = |pairs: &[(usize, usize)]| {
            (0..rows)
                .all(|row| pairs.iter().filter(|pair| pair.0 == row).count() <= capacities.row(row) as usize)
                && (0..columns).all(|at| {
                    pairs.iter().filter(|pair| pair.1 == at).count() <= capacities.column(at) as usize
                })
        };
        let merit = |pairs: &[(usize, usize)]| {
            let tenths = pairs
                .iter()
                .map(|&(row, at)| (10.0 * sense.sign() * costs.get(row, at).unwrap()).round() as i64);
            (
                std::cmp::Reverse(pairs.len()),
                tenths.clone().max().filter(|_| goal == Goal::WorstPair),
                tenths.sum::<i64>(),
            )
        };
        let allowed: Vec<(usize, usize)> = costs.pairs().map(|(row, column, _)| (row, column)).collect();
        let subset = |mask: usize| -> Vec<_> {
            (0..allowed.len()).filter(|at| mask >> at & 1 == 1).map(|at| allowed[at]).collect()
        };
        let best =
            (0..1 << allowed.len()).map(subset).filter(|pairs| fits(pairs)).map(|pairs| merit(&pairs)).min();

        let ours = most_pairs(&costs, &capacities, sense, goal, &Control::default()).unwrap().unwrap();
        assert!(fits(ours.pairs()) && Some(merit(ours.pairs())) == best, "case {case}");
        assert_eq!(ours.status(), Status::Optimal, "case {case}");
    }
}
