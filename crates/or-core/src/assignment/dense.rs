//! Shortest augmenting paths on a dense matrix (Jonker and Volgenant, *Computing* 38, 1987).
//!
//! Dijkstra's inner loop is one branch-free pass over a row. It keeps no predecessors: they are
//! recovered afterwards, only for the columns on the path.

use multiversion::multiversion;

use super::Cost;
use super::matching::{Failure, Matching};
use crate::Control;

/// Columns handled at once; enough to fill the vector pipelines.
const LANES: usize = 16;

/// A row that the search has scanned.
struct Visit<T> {
    row: usize,
    /// Added to `c - v` of this row, it gives the distance from the root.
    offset: T,
    /// The column that became final after this row's scan, and its distance.
    column: usize,
    distance: T,
}

struct Search<'a, T> {
    cells: &'a [T],
    distances: Vec<T>,
    /// The prices, with `SCANNED` for the columns that are final.
    open_prices: Vec<T>,
    free_columns: Vec<usize>,
    visits: Vec<Visit<T>>,
}

/// Matches every row. Pairs of the given matching are kept where its prices justify them.
pub(super) fn complete<T: Cost>(
    cells: &[T],
    matching: &mut Matching<T>,
    control: &Control,
) -> Result<(), Failure> {
    const CELL_NANOSECONDS: f64 = 0.6;
    let (rows, columns) = (matching.column_of.len(), matching.row_of.len());
    let mut distances = vec![T::UNREACHED; columns];
    for (row, column) in matching.pairs().collect::<Vec<_>>() {
        distances.fill(T::UNREACHED);
        let least = relax(&cells[row * columns..][..columns], &matching.prices, T::ZERO, &mut distances);
        if distances[column] > least {
            matching.release(row);
        }
    }
    let free_columns = (0..columns).filter(|&column| matching.row_of[column].is_none()).collect();
    let mut search =
        Search { cells, distances, open_prices: matching.prices.clone(), free_columns, visits: Vec::new() };
    for row in 0..rows {
        if matching.column_of[row].is_none() {
            if control.should_stop() {
                return Err(Failure::Stopped);
            }
            search.reach_free_column(row, matching)?;
            control.spend(search.visits.len() * columns, CELL_NANOSECONDS);
            search.augment(matching);
        }
    }
    Ok(())
}

impl<'a, T: Cost> Search<'a, T> {
    fn costs(&self, row: usize) -> &'a [T] {
        let columns = self.distances.len();
        &self.cells[row * columns..][..columns]
    }

    fn reach_free_column(&mut self, root: usize, matching: &Matching<T>) -> Result<(), Failure> {
        self.distances.fill(T::UNREACHED);
        self.visits.clear();
        let (mut row, mut offset) = (root, T::ZERO);
        loop {
            let distance = relax(self.costs(row), &self.open_prices, offset, &mut self.distances);
            let Some(column) = self.nearest_column(distance) else {
                return Err(matching.shortage(root, self.visits.iter().map(|visit| visit.column)));
            };
            self.visits.push(Visit { row, offset, column, distance });
            let Some(owner) = matching.row_of[column] else { return Ok(()) };
            self.distances[column] = T::UNREACHED;
            self.open_prices[column] = T::SCANNED;
            row = owner as usize;
            offset = distance - (self.costs(row)[column] - matching.prices[column]);
        }
    }

    /// A column at `distance`. Among ties a free one is taken, since it ends the search.
    fn nearest_column(&self, distance: T) -> Option<usize> {
        if distance >= T::UNREACHED {
            return None;
        }
        let is_tied = self.visits.last().is_some_and(|last| last.distance == distance);
        let free = is_tied
            .then(|| self.free_columns.iter().copied().find(|&column| self.distances[column] == distance));
        free.flatten().or_else(|| position(&self.distances, distance))
    }

    fn augment(&mut self, matching: &mut Matching<T>) {
        let mut step = self.visits.len() - 1;
        let Visit { column: end, distance: longest, .. } = self.visits[step];
        loop {
            let Visit { column, distance, .. } = self.visits[step];
            // The same operations as in `relax`, so the comparison is exact for floats too.
            let reaches = |visit: &Visit<T>| {
                self.costs(visit.row)[column] - matching.prices[column] + visit.offset == distance
            };
            let from =
                self.visits[..=step].iter().rposition(reaches).expect("a scanned row set this distance");
            matching.pair(self.visits[from].row, column);
            let Some(before) = from.checked_sub(1) else { break };
            step = before;
        }
        for &Visit { column, distance, .. } in &self.visits {
            matching.prices[column] = matching.prices[column] - (longest - distance);
            self.open_prices[column] = matching.prices[column];
        }
        if let Ok(taken) = self.free_columns.binary_search(&end) {
            self.free_columns.remove(taken);
        }
    }
}

/// Lowers each distance to `cost - price + offset` and returns the least of them all.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+sse4.2"))]
fn relax<T: Cost>(costs: &[T], prices: &[T], offset: T, distances: &mut [T]) -> T {
    let (costs, last_costs) = costs.as_chunks::<LANES>();
    let (prices, last_prices) = prices.as_chunks::<LANES>();
    let (distances, last_distances) = distances.as_chunks_mut::<LANES>();
    let mut least = [T::UNREACHED; LANES];
    for ((costs, prices), distances) in costs.iter().zip(prices).zip(distances) {
        *distances =
            std::array::from_fn(|lane| (costs[lane] - prices[lane] + offset).lesser(distances[lane]));
        least = std::array::from_fn(|lane| distances[lane].lesser(least[lane]));
    }
    let mut least = least.into_iter().fold(T::UNREACHED, T::lesser);
    for ((&cost, &price), distance) in last_costs.iter().zip(last_prices).zip(last_distances) {
        *distance = (cost - price + offset).lesser(*distance);
        least = distance.lesser(least);
    }
    least
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+sse4.2"))]
fn position<T: Cost>(values: &[T], wanted: T) -> Option<usize> {
    let mut start = 0;
    for chunk in values.as_chunks::<LANES>().0 {
        if chunk.iter().fold(false, |found, &value| found | (value == wanted)) {
            break;
        }
        start += LANES;
    }
    values[start..].iter().position(|&value| value == wanted).map(|offset| start + offset)
}
