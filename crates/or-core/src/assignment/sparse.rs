//! Shortest augmenting paths on lists of allowed pairs, with Dijkstra's method on a heap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Cost;
use super::costs::Arcs;
use super::matching::{Failure, Matching};
use crate::Control;

#[derive(Clone, Copy)]
struct Label<T> {
    distance: T,
    from_row: u32,
    is_final: bool,
}

struct Search<'a, T> {
    arcs: &'a Arcs<T>,
    labels: Vec<Label<T>>,
    reached: Vec<u32>,
    /// Matched columns by distance, then by age: breadth first among ties keeps paths short.
    heap: BinaryHeap<Reverse<(i64, u32, u32)>>,
}

/// Matches every row. Pairs of the given matching are kept where its prices justify them.
pub(super) fn complete<T: Cost>(
    arcs: &Arcs<T>,
    matching: &mut Matching<T>,
    control: &Control,
) -> Result<(), Failure> {
    const ROWS_BETWEEN_CHECKS: usize = 16;
    const COLUMN_NANOSECONDS: f64 = 100.0;
    let rows = matching.column_of.len();
    for (row, column) in matching.pairs().collect::<Vec<_>>() {
        let value = |&(column, cost): &(u32, T)| cost - matching.prices[column as usize];
        let held = arcs.of(row).iter().find(|arc| arc.0 as usize == column).map(value);
        if held.is_none_or(|held| arcs.of(row).iter().any(|arc| value(arc) < held)) {
            matching.release(row);
        }
    }
    let labels = vec![Search::UNLABELLED; matching.row_of.len()];
    let mut search = Search { arcs, labels, reached: Vec::new(), heap: BinaryHeap::new() };
    for row in 0..rows {
        if row % ROWS_BETWEEN_CHECKS == 0 && control.should_stop() {
            return Err(Failure::Stopped);
        }
        if matching.column_of[row].is_none() {
            let end = search.nearest_free_column(row, matching);
            let end = end.ok_or_else(|| {
                matching.shortage(row, search.reached.iter().map(|&column| column as usize))
            })?;
            control.spend(search.reached.len() + arcs.of(row).len(), COLUMN_NANOSECONDS);
            search.augment(end, matching);
        }
    }
    Ok(())
}

impl<T: Cost> Search<'_, T> {
    const UNLABELLED: Label<T> = Label { distance: T::UNREACHED, from_row: 0, is_final: false };

    fn nearest_free_column(&mut self, root: usize, matching: &Matching<T>) -> Option<usize> {
        let (mut row, mut offset) = (root as u32, T::ZERO);
        let (mut nearest, mut limit) = (None, T::UNREACHED);
        loop {
            for &(column, cost) in self.arcs.of(row as usize) {
                let distance = cost - matching.prices[column as usize] + offset;
                let label = &mut self.labels[column as usize];
                if distance >= limit || distance >= label.distance || label.is_final {
                    continue;
                }
                if label.distance == T::UNREACHED {
                    self.reached.push(column);
                }
                *label = Label { distance, from_row: row, is_final: false };
                match matching.row_of[column as usize] {
                    Some(_) => self.heap.push(Reverse((distance.key(), self.reached.len() as u32, column))),
                    None => (nearest, limit) = (Some(column as usize), distance),
                }
            }
            let Some(column) = self.next_column(limit) else { return nearest };
            row = matching.row_of[column]?;
            let &(_, cost) = self.arcs.of(row as usize).iter().find(|arc| arc.0 as usize == column)?;
            offset = self.labels[column].distance - (cost - matching.prices[column]);
        }
    }

    /// Makes final the nearest open column, if it is nearer than `limit`.
    fn next_column(&mut self, limit: T) -> Option<usize> {
        loop {
            let Reverse((.., column)) = self.heap.pop().filter(|entry| entry.0.0 < limit.key())?;
            if !std::mem::replace(&mut self.labels[column as usize].is_final, true) {
                return Some(column as usize);
            }
        }
    }

    fn augment(&mut self, end: usize, matching: &mut Matching<T>) {
        let longest = self.labels[end].distance;
        matching.augment(end, |column| self.labels[column].from_row as usize);
        for column in self.reached.drain(..).map(|column| column as usize) {
            let label = std::mem::replace(&mut self.labels[column], Self::UNLABELLED);
            if label.is_final {
                matching.prices[column] = matching.prices[column] - (longest - label.distance);
            }
        }
        self.heap.clear();
    }
}
