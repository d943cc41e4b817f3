//! The procedure of section 4.2 of Carranca and Levy, which walks the whole tree of decisions.
//!
//! It shares no states, so it visits every design. [`solve`](crate::solve) gives the same answer
//! far sooner, and this is its proof.

use or_core::{Control, Invalid};

use crate::limit::Halt;
use crate::units::stage::{self, Step};
use crate::{Decisions, Plant};

/// What a walk over every design finds.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Walk {
    /// The cheapest design and its present cost, if any is feasible.
    pub best: Option<(Decisions, f64)>,
    /// The number of feasible designs.
    pub feasible_count: u64,
    /// Whether `control` ended the walk early.
    pub was_stopped: bool,
}

/// Prices every design of the grid. It fails as [`solve`](crate::solve) does.
pub fn walk(plant: &Plant, control: &Control) -> Result<Walk, Invalid> {
    const DESIGN_NANOSECONDS: f64 = 150.0;
    let (control, grid, tanks) = (control.start(), &plant.choices, plant.choices.aeration());
    let mut walk = Walk::default();
    for (overflow_rate, cost, settled) in branches(plant, 0.0, &(), &grid.overflow_rate, stage::settle)? {
        for (tank, cost, liquor) in branches(plant, cost, &settled, &tanks, stage::aerate)? {
            for (underflow, cost, sludge) in
                branches(plant, cost, &liquor, &grid.underflow_solids, stage::clarify)?
            {
                let designs = grid.residence.len() * grid.solids_rise.len();
                control.spend(designs, DESIGN_NANOSECONDS);
                if control.should_stop() {
                    return Ok(Walk { was_stopped: true, ..walk });
                }
                for (days, cost, thick) in branches(plant, cost, &sludge, &grid.residence, stage::thicken)? {
                    for (rise, cost, ()) in branches(plant, cost, &thick, &grid.solids_rise, stage::digest)? {
                        walk.visit(
                            Decisions::new(overflow_rate, tank.sludge_age, tank.mlvss, underflow, days, rise),
                            cost,
                        );
                    }
                }
            }
        }
    }
    Ok(walk)
}

impl Walk {
    fn visit(&mut self, decisions: Decisions, cost: f64) {
        self.feasible_count += 1;
        if self.best.is_none_or(|(_, least)| cost < least) {
            self.best = Some((decisions, cost));
        }
    }
}

/// Each feasible choice of a stage, with the cost so far and the outflow.
fn branches<In, Choice: Copy, Out>(
    plant: &Plant,
    spent: f64,
    inflow: &In,
    choices: &[Choice],
    step: impl Fn(&Plant, &In, Choice) -> Step<Out>,
) -> Result<Vec<(Choice, f64, Out)>, Invalid> {
    let mut branches = Vec::with_capacity(choices.len());
    for &choice in choices {
        if let Ok((cost, outflow)) = Halt::split(step(plant, inflow, choice))? {
            branches.push((choice, spent + cost, outflow));
        }
    }
    Ok(branches)
}
