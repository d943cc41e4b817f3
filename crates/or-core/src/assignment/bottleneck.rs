//! Bottleneck assignment: make the worst pair as good as possible.
//!
//! Both algorithms follow Fonseca (*Investigação Operacional* 8(1), 1988, sections 2.1 and 2.2).
//! The proof of optimality is a set of rows that, using only pairs strictly better than the
//! bottleneck, have too few columns.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::costs::signed;
use super::matching::{Failure, Matching};
use super::solution::{chosen_costs, columns_by_row, pairs};
use super::{Cost, Costs, Outcome, Shortage};
use crate::{Control, Sense, Violation};

/// The algorithm for [`bottleneck`]. Both are exact; they may differ among equally good answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum BottleneckMethod {
    /// Raises a lower bound while it augments along paths whose worst pair is least.
    #[default]
    DerigsZimmermann,
    /// Starts from any assignment and removes its worst pair along a decreasing alternating chain.
    CarraresiGallo,
}

/// An assignment whose worst pair is as good as possible.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Bottleneck<T> {
    sense: Sense,
    columns: Vec<Option<usize>>,
    objective: T,
    shortage: Shortage,
}

impl<T: Cost> Bottleneck<T> {
    /// The column of each row; `None` for the rows left over when they outnumber the columns.
    pub fn columns(&self) -> &[Option<usize>] {
        &self.columns
    }

    /// The chosen `(row, column)` pairs, by row.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        pairs(&self.columns)
    }

    /// The cost of the worst pair; 0 for an empty matrix.
    pub fn objective(&self) -> T {
        self.objective
    }

    /// The members that would lack partners if only better pairs were allowed.
    pub fn shortage(&self) -> &Shortage {
        &self.shortage
    }

    /// Checks that this is a full assignment of `costs` and that none has a better worst pair.
    pub fn verify(&self, costs: &Costs<T>) -> Result<(), Violation> {
        let limit = signed(self.objective, self.sense);
        let chosen = chosen_costs(&self.columns, costs)?;
        let Some(worst) = chosen.into_iter().map(|cost| signed(cost, self.sense)).reduce(T::greater) else {
            return Ok(());
        };
        Violation::unless(worst == limit, || format!("the worst pair does not cost {}", self.objective))?;
        self.shortage.verify_among(costs, |cost| signed(cost, self.sense) < limit)
    }
}

/// Minimises the greatest cost of a pair or, for [`Sense::Maximise`], maximises the least.
pub fn bottleneck<T: Cost>(
    costs: &Costs<T>,
    sense: Sense,
    method: BottleneckMethod,
    control: &Control,
) -> Outcome<Bottleneck<T>> {
    let control = control.start();
    let wide = costs.wide_and_minimising(sense);
    let result = match method {
        BottleneckMethod::DerigsZimmermann => derigs_zimmermann(&wide, &control),
        BottleneckMethod::CarraresiGallo => carraresi_gallo(&wide, &control),
    };
    let result = result.map(|mut matching| {
        let columns = columns_by_row(costs, &matching);
        let worst = pairs_by_cost(&wide, &matching).pop().map(|(_, row, column)| wide.get(row, column));
        let worst = worst.flatten().unwrap_or(T::ZERO);
        let shortage = Shortage::new(blocked_rows(&wide, &mut matching, worst), costs);
        Bottleneck { sense, columns, objective: signed(worst, sense), shortage }
    });
    Outcome::new(result, costs)
}

const CELL_NANOSECONDS: f64 = 3.0;
/// Of the search for one alternating chain, for each column.
const CHAIN_NANOSECONDS: f64 = 50.0;

fn derigs_zimmermann<T: Cost>(costs: &Costs<T>, control: &Control) -> Result<Matching<T>, Failure> {
    let mut level = lower_bound(costs);
    let mut matching = scarcest_first(costs, level);
    let mut labels = vec![(T::FORBIDDEN, 0); costs.columns()];
    for root in 0..costs.rows() {
        if matching.column_of[root].is_some() {
            continue;
        }
        if control.should_stop() {
            return Err(Failure::Stopped);
        }
        // The printed step 6.2 labels a column with one arc's cost. It must be the greatest cost
        // on the path, and since `level` only rises a scanned column is then never labelled again.
        let (mut heap, mut reached, mut row) = (BinaryHeap::new(), Vec::new(), root);
        let mut scanned = 0;
        let end = loop {
            for (column, cost) in costs.row(row) {
                scanned += 1;
                let label = cost.greater(level);
                if label < labels[column].0 {
                    reached.extend((labels[column].0 == T::FORBIDDEN).then_some(column));
                    labels[column] = (label, row);
                    heap.push(Reverse((label.key(), matching.row_of[column].is_some(), column)));
                }
            }
            let nearest = std::iter::from_fn(|| heap.pop())
                .find(|Reverse((key, _, column))| *key == labels[*column].0.key());
            let Reverse((.., column)) =
                nearest.ok_or_else(|| matching.shortage(root, reached.iter().copied()))?;
            level = labels[column].0;
            match matching.row_of[column] {
                Some(owner) => row = owner as usize,
                None => break column,
            }
        };
        control.spend(scanned, CELL_NANOSECONDS);
        matching.augment(end, |column| labels[column].1);
        reached.into_iter().for_each(|column| labels[column].0 = T::FORBIDDEN);
    }
    Ok(matching)
}

/// Step 1: every row pays at least its cheapest pair, and on a square matrix every column too.
fn lower_bound<T: Cost>(costs: &Costs<T>) -> T {
    let mut by_row = vec![T::FORBIDDEN; costs.rows()];
    let mut by_column = vec![T::FORBIDDEN; costs.columns()];
    costs.pairs().for_each(|(row, column, cost)| {
        by_row[row] = by_row[row].lesser(cost);
        by_column[column] = by_column[column].lesser(cost);
    });
    by_column.retain(|_| costs.rows() == costs.columns());
    by_row
        .into_iter()
        .chain(by_column)
        .filter(|&cost| cost != T::FORBIDDEN)
        .reduce(T::greater)
        .unwrap_or(T::ZERO)
}

/// Steps 2 to 5: among pairs within `level`, rows with few choices take columns that few want.
fn scarcest_first<T: Cost>(costs: &Costs<T>, level: T) -> Matching<T> {
    let (mut choices, mut suitors) = (vec![0; costs.rows()], vec![0; costs.columns()]);
    costs.pairs().filter(|&(.., cost)| cost <= level).for_each(|(row, column, _)| {
        choices[row] += 1;
        suitors[column] += 1;
    });
    let mut rows: Vec<usize> = (0..costs.rows()).collect();
    rows.sort_by_key(|&row| choices[row]);
    let mut matching = Matching::empty(costs.rows(), costs.columns());
    for row in rows {
        let open =
            costs.row(row).filter(|&(column, cost)| cost <= level && matching.row_of[column].is_none());
        if let Some((column, _)) = open.min_by_key(|&(column, _)| suitors[column]) {
            matching.pair(row, column);
        }
    }
    matching
}

fn carraresi_gallo<T: Cost>(costs: &Costs<T>, control: &Control) -> Result<Matching<T>, Failure> {
    // Step 1. The dearest rows take the cheapest columns, which is already optimal when a pair
    // costs the sum of two weights and none is forbidden.
    let mut rows: Vec<usize> = (0..costs.rows()).collect();
    rows.sort_by_cached_key(|&row| Reverse(costs.row(row).map(|(_, cost)| cost.key()).min()));
    let mut matching = Matching::empty(costs.rows(), costs.columns());
    let mut chains = Chains::new(costs);
    for row in rows {
        control.spend(costs.columns(), CELL_NANOSECONDS);
        if control.should_stop() {
            return Err(Failure::Stopped);
        }
        let open = costs.row(row).filter(|&(column, _)| matching.row_of[column].is_none());
        match open.min_by_key(|&(_, cost)| cost.key()) {
            Some((column, _)) => drop(matching.pair(row, column)),
            None => drop(chains.extend(&mut matching, row, T::FORBIDDEN).map_err(Failure::Shortage)?),
        }
    }
    // Steps 2 to 4.
    let mut dearest = pairs_by_cost(costs, &matching);
    while let Some((_, row, column)) = dearest.pop() {
        let Some(cost) = costs.get(row, column).filter(|_| matching.column_of[row] == Some(column as u32))
        else {
            continue;
        };
        control.spend(costs.columns(), CHAIN_NANOSECONDS);
        if control.should_stop() {
            return Err(Failure::Stopped);
        }
        matching.release(row);
        let Ok(changed) = chains.extend(&mut matching, row, cost) else {
            matching.pair(row, column);
            break;
        };
        dearest.extend(
            changed
                .into_iter()
                .filter_map(|(row, column)| Some((costs.get(row, column)?.key(), row, column))),
        );
    }
    Ok(matching)
}

fn pairs_by_cost<T: Cost>(costs: &Costs<T>, matching: &Matching<T>) -> BinaryHeap<(i64, usize, usize)> {
    matching.pairs().filter_map(|(row, column)| Some((costs.get(row, column)?.key(), row, column))).collect()
}

/// Rows that cannot all be matched by pairs cheaper than the optimum `worst`.
fn blocked_rows<T: Cost>(costs: &Costs<T>, matching: &mut Matching<T>, worst: T) -> Vec<usize> {
    let at_worst = matching.pairs().filter(|&(row, column)| costs.get(row, column) == Some(worst));
    let rows: Vec<usize> = at_worst.map(|(row, _)| row).collect();
    rows.iter().for_each(|&row| matching.release(row));
    let mut chains = Chains::new(costs);
    rows.into_iter().find_map(|row| chains.extend(matching, row, worst).err()).unwrap_or_default()
}

/// Breadth-first search for alternating chains whose new pairs all cost less than a limit.
struct Chains<'a, T> {
    costs: &'a Costs<T>,
    reached_from: Vec<Option<usize>>,
    reached: Vec<usize>,
}

impl<'a, T: Cost> Chains<'a, T> {
    fn new(costs: &'a Costs<T>) -> Self {
        Self { costs, reached_from: vec![None; costs.columns()], reached: Vec::new() }
    }

    /// Matches the free row `root` and returns the new pairs, or returns the rows that block it.
    fn extend(
        &mut self,
        matching: &mut Matching<T>,
        root: usize,
        limit: T,
    ) -> Result<Vec<(usize, usize)>, Vec<usize>> {
        self.reached.drain(..).for_each(|column| self.reached_from[column] = None);
        let (mut queue, mut scanned) = (VecDeque::from([root]), Vec::new());
        while let Some(row) = queue.pop_front() {
            scanned.push(row);
            let mut end: Option<(usize, T)> = None;
            for (column, cost) in self.costs.row(row) {
                if cost < limit && self.reached_from[column].is_none() {
                    self.reached_from[column] = Some(row);
                    self.reached.push(column);
                    match matching.row_of[column] {
                        Some(owner) => queue.push_back(owner as usize),
                        None => end = end.filter(|&(_, least)| least <= cost).or(Some((column, cost))),
                    }
                }
            }
            if let Some((end, _)) = end {
                let mut changed = Vec::new();
                matching.augment(end, |column| {
                    let row = self.reached_from[column].unwrap_or(root);
                    changed.push((row, column));
                    row
                });
                return Ok(changed);
            }
        }
        Err(scanned)
    }
}
