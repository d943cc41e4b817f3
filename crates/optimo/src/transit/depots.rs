//! Blocks from a multi-depot matrix of costs.

use or_core::{Control, Status};
use report::{Cell, Page, Table, fixed};
use schemars::JsonSchema;
use serde::Serialize;
use transit::depots::{self, Block, Problem};

use super::wording::{gap, percent};
use crate::answer::Present;
use crate::error::Result;
use crate::{Answer, Input, Reading, Summary, Tables, solving};

/// The blocks of a multi-depot matrix of costs.
#[derive(Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Matrix {
    /// What is proved.
    pub status: Status,
    /// Their cost, if any were found.
    pub objective: Option<f64>,
    /// A cost that no blocks can beat.
    pub bound: f64,
    /// Of the problem.
    pub trips: usize,
    /// The number of blocks.
    pub vehicles: usize,
    /// Each bus's depot and trips, from 0.
    pub blocks: Vec<Block>,
    #[serde(skip)]
    capacities: Vec<usize>,
}

pub fn run(input: &Input, reading: &Reading, control: &Control) -> Result<Answer<Matrix>> {
    let (problem, warnings) = Problem::read(input.open(reading)?)?;
    let (plan, mut run) = solving::solve(control, |control| depots::solve(&problem, control));
    plan.verify(&problem)?;
    run.warn(warnings);
    Ok(run.answer(Matrix {
        status: plan.status(),
        objective: plan.objective(),
        bound: plan.bound(),
        trips: problem.trips(),
        vehicles: plan.blocks().len(),
        blocks: plan.blocks().to_vec(),
        capacities: problem.capacities().to_vec(),
    }))
}

impl Matrix {
    fn depots(&self) -> Table {
        let mut table = Table::new(["Depot", "Buses", "Capacity"]);
        for (depot, &capacity) in self.capacities.iter().enumerate() {
            let buses = self.blocks.iter().filter(|block| block.depot == depot).count();
            table.row([depot, buses, capacity].map(Cell::count));
        }
        table
    }
}

impl Present for Matrix {
    fn is_short(&self) -> bool {
        self.status == Status::Limit
    }

    fn summarise(&self) -> Summary {
        let mut summary = Summary::new("Bus blocks from several depots");
        summary.status(self.status);
        if let Some(cost) = self.objective {
            summary.fact("Cost", fixed(cost, 0)).fact("Bound", fixed(self.bound, 0));
            summary
                .fact("Gap", percent(gap(cost, self.bound)))
                .fact("Buses", self.vehicles)
                .preview(&self.depots());
        }
        summary
    }

    fn tabulate(&self, tables: &mut Tables) {
        let mut blocks = Table::new(["block", "depot", "trips"]);
        for (index, block) in self.blocks.iter().enumerate() {
            let trips: Vec<String> = block.trips.iter().map(usize::to_string).collect();
            blocks.row([Cell::count(index), Cell::count(block.depot), Cell::text(trips.join(" "))]);
        }
        tables.add("blocks", blocks);
    }

    fn draw(&self, tables: &Tables, page: &mut Page) {
        page.heading("Depots").table(&self.depots());
        page.heading("Blocks").text("Depots and trips count from 0.").table(tables.own("blocks"));
    }
}
