//! Local search with row weights (after Gao, Yao, Weise and Li, *EJOR* 246, 2015).
//!
//! The search keeps a set of columns that is cheaper than the best cover. It covers a random
//! uncovered row, drops the columns that lose least to pay for that, and makes the rows that stay
//! uncovered weigh more, until none is left.

use rand::RngExt;

use super::Problem;
use crate::{Control, Random};

#[derive(Clone, Copy)]
struct Column {
    /// The weight that flipping it would cover, or uncover.
    score: i64,
    inverse_cost: f64,
    flipped_at: u64,
    is_chosen: bool,
    /// False from its removal until a row of it changes, which stops the search from undoing itself.
    may_return: bool,
}

#[derive(Clone, Copy)]
struct Row {
    weight: i64,
    count: u32,
    /// The exclusive or of the chosen columns that cover it: the column itself, if there is one.
    coverers: usize,
    place: usize,
}

struct State<'a> {
    problem: &'a Problem,
    columns: Vec<Column>,
    rows: Vec<Row>,
    chosen: Vec<usize>,
    uncovered: Vec<usize>,
    cost: f64,
    step: u64,
}

/// The best cover found within about `work` operations that costs less than `upper`, if any.
pub(super) fn improve(
    problem: &Problem,
    start: &[usize],
    mut upper: f64,
    work: usize,
    random: &mut Random,
    control: &Control,
) -> Option<Vec<usize>> {
    const STEPS_BETWEEN_CHECKS: u64 = 256;
    const OPERATION_NANOSECONDS: f64 = 1.5;
    let mut state = State::new(problem);
    start.iter().for_each(|&column| _ = state.flip(column));
    let (mut best, mut done, mut counted) = (None, 0, 0);
    while done < work {
        if state.step.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            control.spend(done - std::mem::replace(&mut counted, done), OPERATION_NANOSECONDS);
            if control.should_stop() {
                break;
            }
        }
        state.step += 1;
        let added = (!state.uncovered.is_empty())
            .then(|| state.best_to_add(state.uncovered[random.random_range(0..state.uncovered.len())]));
        done += added.flatten().map_or(1, |column| state.flip(column));
        loop {
            if state.uncovered.is_empty() && state.cost < upper * (1.0 - 1e-10) {
                (upper, best) = (problem.total_cost(&state.chosen), Some(state.chosen.clone()));
                state.cost = upper;
            }
            if state.cost < upper * (1.0 - 1e-10) {
                break;
            }
            let Some(column) = state.best_to_drop(added.flatten()) else { return best };
            done += state.chosen.len() + state.flip(column);
        }
        done += state.raise_weights();
    }
    best
}

impl<'a> State<'a> {
    fn new(problem: &'a Problem) -> Self {
        // A row that demands nothing counts as covered twice, so that no column is its only cover.
        let row =
            |&demand: &u32| Row { weight: 1, count: if demand == 0 { 2 } else { 0 }, coverers: 0, place: 0 };
        let mut rows: Vec<Row> = problem.demands.iter().map(row).collect();
        let uncovered: Vec<usize> = (0..rows.len()).filter(|&row| rows[row].count == 0).collect();
        uncovered.iter().enumerate().for_each(|(place, &row)| rows[row].place = place);
        let column = |column: usize| Column {
            score: problem.rows_of(column).filter(|&row| rows[row].count == 0).count() as i64,
            inverse_cost: 1.0 / problem.cost(column).max(1e-100),
            flipped_at: 0,
            is_chosen: false,
            may_return: true,
        };
        Self {
            problem,
            columns: (0..problem.columns()).map(column).collect(),
            rows,
            chosen: Vec::new(),
            uncovered,
            cost: 0.0,
            step: 0,
        }
    }

    /// The candidate with the greatest `sign` times score for its cost; of equals, the oldest.
    fn best_among(&self, candidates: impl Iterator<Item = usize>, sign: f64) -> Option<usize> {
        let (mut best, mut best_value, mut best_age) = (None, f64::NEG_INFINITY, 0);
        for index in candidates {
            let column = &self.columns[index];
            let value = sign * column.score as f64 * column.inverse_cost;
            if value >= best_value && (value > best_value || column.flipped_at < best_age) {
                (best, best_value, best_age) = (Some(index), value, column.flipped_at);
            }
        }
        best
    }

    fn best_to_add(&self, row: usize) -> Option<usize> {
        let all = self.problem.columns_of(row);
        self.best_among(all.clone().filter(|&column| self.columns[column].may_return), 1.0)
            .or_else(|| self.best_among(all, 1.0))
    }

    fn best_to_drop(&self, added: Option<usize>) -> Option<usize> {
        let others =
            self.best_among(self.chosen.iter().copied().filter(|&column| Some(column) != added), -1.0);
        others.or(self.chosen.first().copied())
    }

    /// Adds or drops a column, and returns the work that it took. Its own score keeps its size.
    fn flip(&mut self, index: usize) -> usize {
        let before = self.columns[index];
        let (adding, mut work) = (!before.is_chosen, 0);
        let sign = if adding { -1 } else { 1 };
        for at in self.problem.rows_of(index) {
            let row = &mut self.rows[at];
            let others_before = row.coverers;
            row.coverers ^= index;
            row.count = row.count.wrapping_add_signed(-sign as i32);
            let Row { weight, count, coverers, place } = *row;
            match count - u32::from(adding) {
                0 => {
                    for other in self.problem.columns_of(at) {
                        let other = &mut self.columns[other];
                        (other.score, other.may_return) = (other.score + sign * weight, true);
                    }
                    work += self.problem.columns_of(at).len();
                    self.set_uncovered(at, place, !adding);
                }
                1 => self.columns[if adding { others_before } else { coverers }].score += sign * weight,
                _ => {}
            }
        }
        self.columns[index] =
            Column { flipped_at: self.step, is_chosen: adding, may_return: adding, ..before };
        match self.chosen.iter().position(|&column| !adding && column == index) {
            Some(place) => drop(self.chosen.swap_remove(place)),
            None => self.chosen.push(index),
        }
        self.cost -= sign as f64 * self.problem.cost(index);
        work + self.problem.rows_of(index).len() + 1
    }

    fn set_uncovered(&mut self, row: usize, place: usize, is_uncovered: bool) {
        if is_uncovered {
            self.rows[row].place = self.uncovered.len();
            self.uncovered.push(row);
        } else {
            self.uncovered.swap_remove(place);
            self.uncovered.get(place).into_iter().for_each(|&moved| self.rows[moved].place = place);
        }
    }

    fn raise_weights(&mut self) -> usize {
        let mut work = 0;
        for &row in &self.uncovered {
            self.rows[row].weight += 1;
            self.problem.columns_of(row).for_each(|column| self.columns[column].score += 1);
            work += self.problem.columns_of(row).len();
        }
        work
    }
}
