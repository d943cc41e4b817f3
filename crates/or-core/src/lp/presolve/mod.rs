//! Presolve (Andersen and Andersen, *Mathematical Programming* 71, 1995).
//!
//! The reduced problem is solved, and its values, duals and basis are carried back step by step.
//! The caller starts the simplex method on the original from that basis, which normally only
//! confirms it. Presolve therefore decides nothing: where it meets infeasibility or
//! unboundedness it gives up, and the proof is found on the original.

mod columns;
mod grid;
mod postsolve;
mod rows;

use super::simplex::{Budget, End, Simplex};
use super::{BasisStatus, Bounds, Method, Model};
use grid::Grid;
use postsolve::{Point, Reduction};

/// How far bounds may cross, relative to their size or to 1, and still count as meeting.
const TOLERANCE: f64 = 1e-9;

/// The model is infeasible or unbounded, or nearly so.
struct GiveUp;

struct Presolve {
    grid: Grid,
    reductions: Vec<Reduction>,
}

/// A basis that is optimal for `model`, or very nearly; `None` if presolve does not help.
pub fn optimal_basis(model: &Model, method: Method, budget: &mut Budget<'_>) -> Option<Vec<BasisStatus>> {
    const MOST_PASSES: usize = 30;
    const ENTRY_NANOSECONDS: f64 = 60.0;
    let mut presolve = Presolve { grid: Grid::new(model), reductions: Vec::new() };
    for _ in 0..MOST_PASSES {
        let before = presolve.reductions.len();
        presolve.reduce_rows().and_then(|()| presolve.reduce_columns()).ok()?;
        budget.control.spend(model.entries.len(), ENTRY_NANOSECONDS);
        if 200 * (presolve.reductions.len() - before) <= model.rows.len() || budget.control.should_stop() {
            break;
        }
    }
    if presolve.reductions.is_empty() {
        return None;
    }
    let (reduced, kept) = presolve.reduced_model()?;
    let mut simplex = Simplex::new(&reduced, true);
    budget.confirms = false;
    let end = simplex.solve(method, budget);
    budget.confirms = true;
    (end == End::Optimal).then(|| Point::new(model, &kept, &simplex).undo(&presolve.reductions))
}

impl Presolve {
    /// What is left, with the original index of each of its variables and then of its rows.
    fn reduced_model(&self) -> Option<(Model, Vec<usize>)> {
        let (mut model, grid) = (Model::default(), &self.grid);
        let add_row = |row: &grid::Row| {
            if row.is_removed { Ok(None) } else { model.add_constraint([], row.bounds).map(Some) }
        };
        let handles = grid.rows.iter().map(add_row).collect::<Result<Vec<_>, _>>().ok()?;
        let mut kept = Vec::new();
        for (index, column) in grid.columns.iter().enumerate().filter(|(_, column)| !column.is_removed) {
            let terms = grid
                .column(index as u32)
                .filter_map(|entry| Some((handles[entry.row as usize]?, entry.value)));
            model.add_column(column.cost, column.bounds, terms).ok()?;
            kept.push(index);
        }
        kept.extend(
            (0..grid.rows.len()).filter(|&row| handles[row].is_some()).map(|row| grid.columns.len() + row),
        );
        Some((model, kept))
    }

    /// Narrows a column to `bounds`, and says whether its lower and its upper bound changed.
    fn tighten(&mut self, column: u32, bounds: Bounds) -> Result<[bool; 2], GiveUp> {
        let old = self.grid.columns[column as usize].bounds;
        let changed = [exceeds(bounds.lower, old.lower), exceeds(old.upper, bounds.upper)];
        let (lower, upper) = (
            if changed[0] { bounds.lower } else { old.lower },
            if changed[1] { bounds.upper } else { old.upper },
        );
        if exceeds(lower, upper) {
            return Err(GiveUp);
        }
        let meeting = Bounds::equal(if changed[0] { upper } else { lower });
        self.grid.set_bounds(column, if exceeds(upper, lower) { Bounds { lower, upper } } else { meeting });
        Ok(changed)
    }
}

/// Whether `a` is above `b` by more than the tolerance.
fn exceeds(a: f64, b: f64) -> bool {
    a - b > TOLERANCE * a.abs().min(b.abs()).clamp(1.0, 1e3)
}
