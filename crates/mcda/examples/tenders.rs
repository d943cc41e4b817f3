//! Awarding a contract when three parties cannot agree on the weights.
#![allow(clippy::print_stdout)]

use mcda::weights::{self, Consensus};
use mcda::{Actor, Control, Criterion, Problem, electre, value};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let criteria = [
        Criterion::minimise("cost").thresholds(0.2, 1.0).veto(3.0),
        Criterion::minimise("months").thresholds(1.0, 4.0),
        Criterion::maximise("quality").thresholds(3.0, 10.0).value_at(70.0, 0.5),
    ];
    let bids = [
        ("Alder", [8.2, 30.0, 58.0]),
        ("Birch", [9.1, 24.0, 74.0]),
        ("Cedar", [10.9, 17.0, 70.0]),
        ("Elm", [11.6, 26.0, 93.0]),
        ("Oak", [11.2, 28.0, 72.0]),
    ];
    let tenders = Problem::new(criteria, bids)?.with_actors([
        Actor::new("finance", [0.3..=0.7, 0.1..=0.4, 0.1..=0.5]),
        Actor::new("engineers", [0.1..=0.55, 0.1..=0.5, 0.25..=0.7]),
        Actor::new("residents", [0.15..=0.6, 0.15..=0.6, 0.15..=0.6]),
    ])?;

    let ranked = electre::three(&tenders, Default::default(), &Control::default())?.ok_or("stopped")?;
    println!("ELECTRE III with equal weights: {:?}", tenders.names_in(&ranked.order.ranking));

    match weights::consensus(&tenders) {
        Consensus::Conflicts(conflicts) => conflicts.iter().for_each(|conflict| println!("{conflict}")),
        Consensus::Agreed(region) => {
            let smaa =
                weights::smaa(&value::additive_value(&tenders).values, &region, 10_000, &Control::default())?;
            for &bid in smaa.ranking.order() {
                let wins = 100.0 * smaa.acceptability[bid][0];
                println!(
                    "{} wins under {wins:.0}% of the weights that all accept",
                    tenders.alternatives()[bid]
                );
            }
        }
    }
    Ok(())
}
