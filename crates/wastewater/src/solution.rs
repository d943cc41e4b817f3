//! The cheapest designs, and what ruled the others out.

use or_core::{Status, Violation};
use serde::Serialize;

use crate::{Decisions, Design, Failure, Plant};

/// The designs that one limit rules out. Each is counted under the first limit that it breaks.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// How many there are.
    pub designs: u64,
    /// The failure of the one that comes closest.
    pub nearest: Failure,
}

/// The result of the dynamic program.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Solution {
    pub(crate) status: Status,
    pub(crate) designs: Vec<Design>,
    pub(crate) feasible_count: u64,
    pub(crate) rejections: Vec<Rejection>,
}

impl Solution {
    /// `Optimal` and `Infeasible` speak of the grid: a better design may lie between its values.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The cheapest design, if there is any.
    pub fn best(&self) -> Option<&Design> {
        self.designs.first()
    }

    /// The designs that were asked for, cheapest first.
    pub fn designs(&self) -> &[Design] {
        &self.designs
    }

    /// The number of feasible designs on the grid, or on the part searched before a stop.
    pub fn feasible_count(&self) -> u64 {
        self.feasible_count
    }

    /// The limits that rule designs out, from the one that rules out most.
    pub fn rejections(&self) -> &[Rejection] {
        &self.rejections
    }

    /// Checks without the network that each design is as stated and balances its solids, that every
    /// design of the grid is accounted for, and that no change of one decision beats an optimum.
    /// [`tree::walk`](crate::tree::walk) is the full proof, at the price of visiting every design.
    pub fn verify(&self, plant: &Plant) -> Result<(), Violation> {
        const ROUNDING: f64 = 1e-9;
        let evaluate = |decisions: &Decisions| plant.evaluate(decisions).ok().and_then(Result::ok);
        for design in &self.designs {
            let (decisions, balance) = (&design.decisions, &design.balance);
            Violation::unless(evaluate(decisions).as_ref() == Some(design), || {
                format!("the design with {decisions} is not as stated")
            })?;
            Violation::unless(
                balance.residual().abs() <= ROUNDING * (balance.influent + balance.grown),
                || format!("the design with {decisions} loses {} kg/d of solids", balance.residual()),
            )?;
        }
        if matches!(self.status, Status::Optimal | Status::Infeasible) {
            let counted =
                self.feasible_count + self.rejections.iter().map(|limit| limit.designs).sum::<u64>();
            Violation::unless(counted == plant.design_count(), || {
                format!("{counted} of {} designs are accounted for", plant.design_count())
            })?;
        }
        let Some(best) = self.best().filter(|_| self.status == Status::Optimal) else { return Ok(()) };
        let mut rivals = neighbours(plant, best.decisions).filter_map(|decisions| evaluate(&decisions));
        match rivals.find(|rival| rival.cost < best.cost * (1.0 - ROUNDING)) {
            Some(rival) => Err(Violation::new(format!("the design with {} is cheaper", rival.decisions))),
            None => Ok(()),
        }
    }
}

/// The designs of the grid that differ from `from` in at most one decision.
fn neighbours(plant: &Plant, from: Decisions) -> impl Iterator<Item = Decisions> {
    let grid = &plant.choices;
    (grid.overflow_rate.iter().map(move |&overflow_rate| Decisions { overflow_rate, ..from }))
        .chain(grid.sludge_age.iter().map(move |&sludge_age| Decisions { sludge_age, ..from }))
        .chain(grid.mlvss.iter().map(move |&mlvss| Decisions { mlvss, ..from }))
        .chain(
            grid.underflow_solids.iter().map(move |&underflow_solids| Decisions { underflow_solids, ..from }),
        )
        .chain(grid.residence.iter().map(move |&residence| Decisions { residence, ..from }))
        .chain(grid.solids_rise.iter().map(move |&solids_rise| Decisions { solids_rise, ..from }))
}
