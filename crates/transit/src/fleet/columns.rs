//! Truncated column generation (Pepin, Desaulniers, Hertz and Huisman, *Journal of Scheduling* 12,
//! 2009): a column is one bus's day, priced by a shortest path for each depot. The buses that the
//! linear program uses most are fixed in turn, with new columns in between.
//!
//! The program is so degenerate that its duals are held in a box (Marsten, Hogan and Blankenship,
//! *Operations Research* 23, 1975). The box starts round the prices of the flow relaxation, and moves
//! whenever it is all that stands in the way.

use or_core::lp::{Bounds, Constraint, Model, Options, Solution, Solver, Variable};
use or_core::{Control, Invalid, Sense};
use rayon::prelude::*;

use super::model::{self, Block, Relaxed};

/// More trips than this make the linear program too slow.
pub const MOST_TRIPS: usize = 2000;
/// The simplex iterations allowed for each trip.
const ITERATIONS_A_TRIP: u64 = 400;
/// Reduced costs above minus this share of the penalty count as 0.
const TOLERANCE: f64 = 1e-7;
/// The most new columns through one trip.
const QUOTA: u8 = 8;
/// A column with at least this value is fixed along with the largest.
const SURE: f64 = 0.75;
/// Of pricing, for each link.
const LINK_NANOSECONDS: f64 = 1.0;

/// A bound, and blocks unless it ran out of time. `penalty` is dearer than any bus, and `width`
/// is how far the box reaches.
pub fn dive(
    costs: &impl model::Model,
    relaxed: &Relaxed,
    start: &[Block],
    penalty: f64,
    width: f64,
    control: &Control,
) -> (f64, Option<Vec<Block>>) {
    let mut bound = 0.0;
    // The only error is a cost too large for a model.
    let blocks = Master::new(
        costs,
        start,
        penalty,
        relaxed.prices.iter().map(|price| price / penalty).collect(),
        width / penalty,
    )
    .and_then(|mut master| master.dive(&mut bound, control));
    (bound, blocks.ok().flatten())
}

/// The arcs of one depot. Trips are known by their position in order of time.
struct Network {
    openings: Vec<f64>,
    closings: Vec<f64>,
    links: Vec<Vec<(u32, f32)>>,
}

struct Master<'a, C> {
    costs: &'a C,
    penalty: f64,
    /// The trips in order of time, and for each whether a fixed bus runs it.
    trips: Vec<usize>,
    is_taken: Vec<bool>,
    networks: Vec<Network>,
    solver: Solver,
    /// One for each trip, by its own index, and then one for each depot.
    rows: Vec<Constraint>,
    /// The buses. Their variables come after two for each trip, which make the box.
    columns: Vec<Block>,
    centre: Vec<f64>,
    width: f64,
}

impl<'a, C: model::Model> Master<'a, C> {
    fn new(
        costs: &'a C,
        start: &[Block],
        penalty: f64,
        centre: Vec<f64>,
        width: f64,
    ) -> Result<Self, Invalid> {
        let mut trips: Vec<usize> = start.iter().flat_map(|block| &block.trips).copied().collect();
        trips.sort_unstable_by_key(|&trip| costs.moment(trip));
        let network = |depot: usize| {
            let arc = |from, to| costs.arc(depot, from, to).map(|cost| cost / penalty);
            let links = |from: usize| {
                (from + 1..trips.len())
                    .filter_map(|to| Some((to as u32, arc(Some(trips[from]), Some(trips[to]))? as f32)))
                    .collect()
            };
            Network {
                openings: trips.iter().map(|&trip| arc(None, Some(trip)).unwrap_or(f64::INFINITY)).collect(),
                closings: trips.iter().map(|&trip| arc(Some(trip), None).unwrap_or(f64::INFINITY)).collect(),
                links: (0..trips.len()).map(links).collect(),
            }
        };
        let networks = (0..costs.capacities().len()).into_par_iter().map(network).collect();
        let mut model = Model::new(Sense::Minimise);
        let mut rows =
            trips.iter().map(|_| model.add_constraint([], 1.0..=1.0)).collect::<Result<Vec<_>, _>>()?;
        for &capacity in costs.capacities() {
            rows.push(model.add_constraint([], ..=capacity.min(trips.len()) as f64)?);
        }
        let mut options = Options::default();
        options.presolve = false;
        let (solver, is_taken) = (Solver::with_options(model, &options), vec![false; trips.len()]);
        let mut master = Self {
            costs,
            penalty,
            trips,
            is_taken,
            networks,
            solver,
            rows,
            columns: Vec::new(),
            centre,
            width,
        };
        for (trip, sign) in (0..master.trips.len()).flat_map(|trip| [(trip, 1.0), (trip, -1.0)]) {
            master.solver.add_column(0.0, 0.0.., [(master.rows[trip], sign)])?;
        }
        start.iter().try_for_each(|block| master.add(block.clone()))?;
        Ok(master)
    }

    fn add(&mut self, block: Block) -> Result<(), Invalid> {
        let stops = || block.trips.iter().copied().map(Some);
        let arcs = [None].into_iter().chain(stops()).zip(stops().chain([None]));
        let Some(cost) = arcs.map(|(from, to)| self.costs.arc(block.depot, from, to)).sum::<Option<f64>>()
        else {
            return Ok(());
        };
        let rows = block.trips.iter().copied().chain([self.trips.len() + block.depot]);
        self.solver.add_column(cost / self.penalty, 0.0.., rows.map(|row| (self.rows[row], 1.0)))?;
        self.columns.push(block);
        Ok(())
    }

    fn dive(&mut self, bound: &mut f64, control: &Control) -> Result<Option<Vec<Block>>, Invalid> {
        let (mut fixed, first) = (Vec::new(), 2 * self.trips.len());
        while self.is_taken.contains(&false) {
            let Some(solution) = self.generate(fixed.is_empty().then_some(&mut *bound), control)? else {
                return Ok(None);
            };
            let values = &solution.values()[first..];
            let is_open = |column: &usize| !self.is_taken[self.columns[*column].trips[0]];
            let mut order: Vec<usize> =
                (0..values.len()).filter(|&column| values[column] > 1e-6).filter(is_open).collect();
            order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
            // Columns that are whole already are no decision, unless all are.
            let whole = order.partition_point(|&column| values[column] > 1.0 - 1e-6);
            let sure = order.partition_point(|&column| values[column] >= SURE).max(whole + 1);
            let chosen = order.get(whole..sure).unwrap_or(&order);
            if chosen.is_empty() {
                return Ok(None);
            }
            chosen
                .iter()
                .flat_map(|&column| &self.columns[column].trips)
                .for_each(|&trip| self.is_taken[trip] = true);
            fixed.extend(chosen.iter().map(|&column| self.columns[column].clone()));
            for (column, variable) in self.solver.model().variables().skip(first).enumerate() {
                let is_clashing = self.columns[column].trips.iter().any(|&trip| self.is_taken[trip]);
                if is_clashing && self.solver.model().bounds(variable).lower == 0.0 {
                    self.solver.set_bounds(variable, Bounds::equal(chosen.contains(&column).into()))?;
                }
            }
        }
        Ok(Some(fixed))
    }

    /// Solves and prices until neither a column nor the box can gain. At the root it raises `bound`.
    fn generate(
        &mut self,
        mut bound: Option<&mut f64>,
        control: &Control,
    ) -> Result<Option<Solution>, Invalid> {
        let (count, mut width) = (self.trips.len(), self.width);
        let links: usize = self.networks.iter().flat_map(|network| &network.links).map(Vec::len).sum();
        self.place_box(width)?;
        while self.solver.iterations() < ITERATIONS_A_TRIP * count as u64
            && width < 1e3
            && !control.should_stop()
        {
            let Some(solution) = self.solver.solve(&control.quiet()).optimal() else { break };
            let priced: Vec<Vec<(f64, Block)>> = (0..self.networks.len())
                .into_par_iter()
                .map(|depot| self.price(depot, solution.duals()))
                .collect();
            control.spend(links, LINK_NANOSECONDS);
            let mut found: Vec<(f64, Block)> = priced.into_iter().flatten().collect();
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
            if let Some(bound) = &mut bound {
                // No solution has more buses than trips, and the links were priced in single precision.
                let least = found.first().map_or(-TOLERANCE, |best| best.0) - 1e-8;
                **bound = bound.max(self.penalty * (solution.objective() + least * count as f64));
            }
            // The program is nearly solved when no column gains a small part of the box.
            if found.first().is_none_or(|best| best.0 > -0.02 * self.width) {
                self.centre = solution.duals()[..count].to_vec();
                if solution.values()[..2 * count].iter().all(|&slack| slack < 1e-6) {
                    return Ok(Some(solution));
                }
                width *= 1.3;
                self.place_box(width)?;
            }
            self.forget(&solution);
            let mut uses = vec![0; count];
            for (_, block) in found {
                if block.trips.iter().all(|&trip| uses[trip] < QUOTA) {
                    block.trips.iter().for_each(|&trip| uses[trip] += 1);
                    self.add(block)?;
                }
            }
        }
        Ok(None)
    }

    fn place_box(&mut self, width: f64) -> Result<(), Invalid> {
        let costs = self.centre.iter().flat_map(|centre| [width + centre, width - centre]);
        self.solver
            .model()
            .variables()
            .zip(costs)
            .try_for_each(|(variable, cost)| self.solver.set_cost(variable, cost))
    }

    /// Drops the dearest columns when there are many.
    fn forget(&mut self, solution: &Solution) {
        let (count, first) = (self.trips.len(), 2 * self.trips.len());
        let price = |variable: Variable| match self.solver.model().bounds(variable).upper {
            _ if variable.index() < first || solution[variable] > 1e-9 => f64::NEG_INFINITY,
            0.0 => f64::INFINITY,
            _ => solution.reduced_costs()[variable.index()],
        };
        if self.columns.len() > 6 * count {
            let prices: Vec<f64> = self.solver.model().variables().map(price).collect();
            let limit = prices
                .clone()
                .select_nth_unstable_by(first + 3 * count, f64::total_cmp)
                .1
                .clamp(TOLERANCE, 1.0);
            let mut kept = self
                .solver
                .retain_variables(|variable| prices[variable.index()] <= limit)
                .into_iter()
                .skip(first);
            self.columns.retain(|_| kept.next().flatten().is_some());
        }
    }

    /// The best bus of `depot` through each trip, where its reduced cost is negative.
    fn price(&self, depot: usize, duals: &[f64]) -> Vec<(f64, Block)> {
        let (Network { openings, closings, links }, count) = (&self.networks[depot], self.trips.len());
        let gains: Vec<f64> = self
            .trips
            .iter()
            .map(|&trip| if self.is_taken[trip] { f64::NEG_INFINITY } else { duals[trip] })
            .collect();
        // The cheapest way to each trip and on from it, without the trip's own gain.
        let mut before: Vec<(f64, Option<usize>)> =
            openings.iter().map(|&cost| (cost - duals[count + depot], None)).collect();
        let mut after: Vec<(f64, Option<usize>)> = closings.iter().map(|&cost| (cost, None)).collect();
        let open = || (0..count).filter(|&at| gains[at].is_finite());
        for from in open() {
            let reached = before[from].0 - gains[from];
            for &(to, cost) in &links[from] {
                if reached + f64::from(cost) < before[to as usize].0 {
                    before[to as usize] = (reached + f64::from(cost), Some(from));
                }
            }
        }
        for from in open().rev() {
            let onward = links[from].iter().map(|&(to, cost)| {
                (f64::from(cost) - gains[to as usize] + after[to as usize].0, Some(to as usize))
            });
            after[from] = onward.fold(after[from], |best, next| if next.0 < best.0 { next } else { best });
        }
        let through = |at: usize| {
            let price = Some(before[at].0 - gains[at] + after[at].0).filter(|&price| price < -TOLERANCE)?;
            // The same path is found from each of its trips; the one that starts it differently reports it.
            before[at].1.is_none_or(|last| after[last].1 != Some(at)).then_some(())?;
            let mut path: Vec<usize> = std::iter::successors(Some(at), |&at| before[at].1).collect();
            path.reverse();
            path.extend(std::iter::successors(after[at].1, |&at| after[at].1));
            Some((price, Block { depot, trips: path.into_iter().map(|at| self.trips[at]).collect() }))
        };
        open().filter_map(through).collect()
    }
}
