//! As many pairs as the forbidden ones and the capacities allow, and of those the best.
//!
//! It is a flow from the rows to the columns, one unit at most for each pair. A first solve finds
//! how many pairs there can be, and a second the cheapest flow of that size, so no cost has to
//! outweigh all the others. Flows are solved in integers, to which the costs are scaled.

use super::costs::signed;
use super::{Cost, Costs};
use crate::flow::{self, ArcId, Network};
use crate::{Control, Invalid, Sense, Status};

/// How many pairs each row and each column may be in. The default is one each.
#[derive(Debug, Clone, PartialEq, Eq, Default, serde::Serialize)]
pub struct Capacities {
    rows: Option<Vec<u32>>,
    columns: Option<Vec<u32>>,
}

impl Capacities {
    /// Sets one for each row.
    #[must_use]
    pub fn of_rows(self, rows: impl IntoIterator<Item = u32>) -> Self {
        Self { rows: Some(rows.into_iter().collect()), ..self }
    }

    /// Sets one for each column.
    #[must_use]
    pub fn of_columns(self, columns: impl IntoIterator<Item = u32>) -> Self {
        Self { columns: Some(columns.into_iter().collect()), ..self }
    }

    /// The capacity of `row`.
    pub fn row(&self, row: usize) -> u32 {
        self.rows.as_ref().and_then(|rows| rows.get(row).copied()).unwrap_or(1)
    }

    /// The capacity of `column`.
    pub fn column(&self, column: usize) -> u32 {
        self.columns.as_ref().and_then(|columns| columns.get(column).copied()).unwrap_or(1)
    }

    /// Whether every capacity is 1, as in the plain assignment problem.
    pub fn are_plain(&self) -> bool {
        self.rows.iter().chain(&self.columns).flatten().all(|&capacity| capacity == 1)
    }

    /// The pairs of a full assignment of `costs`: as many as fill one side.
    pub fn full<T: Cost>(&self, costs: &Costs<T>) -> u64 {
        let rows: u64 = (0..costs.rows()).map(|row| u64::from(self.row(row))).sum();
        rows.min((0..costs.columns()).map(|column| u64::from(self.column(column))).sum())
    }

    #[cfg(feature = "input")]
    pub(super) fn exceed_one_on_both_sides(&self) -> bool {
        [&self.rows, &self.columns].iter().all(|side| side.iter().flatten().any(|&capacity| capacity > 1))
    }

    fn fit<T: Cost>(&self, costs: &Costs<T>) -> Result<(), Invalid> {
        for (side, given, count) in
            [("rows", &self.rows, costs.rows()), ("columns", &self.columns, costs.columns())]
        {
            if let Some(given) = given.as_ref().filter(|given| given.len() != count) {
                let reason = format!("expected one for each of {count} {side}, found {}", given.len());
                return Err(Invalid::new("capacities", reason));
            }
        }
        Ok(())
    }
}

/// What makes one set of pairs better than another of the same size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Goal {
    /// The total.
    #[default]
    Total,
    /// The worst pair, and then the total.
    WorstPair,
}

/// The best of the largest sets of pairs.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Pairing<T> {
    pairs: Vec<(usize, usize)>,
    objective: T,
    is_full: bool,
    status: Status,
}

impl<T: Cost> Pairing<T> {
    /// The chosen `(row, column)` pairs, by row.
    pub fn pairs(&self) -> &[(usize, usize)] {
        &self.pairs
    }

    /// Their total, or their worst cost. It is 0 if there are none.
    pub fn objective(&self) -> T {
        self.objective
    }

    /// Whether they fill every row, or every column, to its capacity.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// [`Status::Optimal`], unless the costs span so many digits that rounding could hide a better total.
    pub fn status(&self) -> Status {
        self.status
    }
}

/// Finds the most pairs that there can be, and among such sets the best. `None` if it was stopped.
///
/// ```
/// use or_core::assignment::{Capacities, Costs, Goal, most_pairs};
/// use or_core::{Control, Sense};
///
/// let hours = Costs::from_rows([[8, 4, 7, 6], [5, 3, 3, 9]])?;
/// let two_each = Capacities::default().of_rows([2, 2]);
/// let best = most_pairs(&hours, &two_each, Sense::Minimise, Goal::Total, &Control::default())?;
/// assert_eq!(best.map(|best| best.objective()), Some(18));
/// # Ok::<(), or_core::Invalid>(())
/// ```
pub fn most_pairs<T: Cost>(
    costs: &Costs<T>,
    capacities: &Capacities,
    sense: Sense,
    goal: Goal,
    control: &Control,
) -> Result<Option<Pairing<T>>, Invalid> {
    capacities.fit(costs)?;
    let search = Search { costs, capacities, control: control.start() };
    let mut allowed: Vec<Pair> = costs
        .pairs()
        .map(|(row, column, cost)| Pair { row, column, cost: signed(cost, sense).to_f64() })
        .collect();
    let Some(most) = search.count(&allowed)? else { return Ok(None) };

    if goal == Goal::WorstPair {
        // The fewest of the cheapest pairs among which there are still that many.
        allowed.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let (mut too_few, mut enough) = (0, allowed.len());
        while too_few + 1 < enough {
            let middle = too_few.midpoint(enough);
            match search.count(&allowed[..middle])? {
                Some(count) if count == most => enough = middle,
                Some(_) => too_few = middle,
                None => return Ok(None),
            }
        }
        let worst = allowed.get(enough.wrapping_sub(1)).map_or(0.0, |pair| pair.cost);
        allowed.retain(|pair| pair.cost <= worst);
    }

    let scale = Scale::of(&allowed, costs.rows() + costs.columns());
    let Some(mut pairs) = search.cheapest(&allowed, most, &scale)? else { return Ok(None) };
    pairs.sort_unstable();
    let chosen = || pairs.iter().filter_map(|&(row, column)| costs.get(row, column));
    let objective = match goal {
        Goal::Total => chosen().fold(T::ZERO, T::add),
        Goal::WorstPair => chosen()
            .map(|cost| signed(cost, sense))
            .reduce(T::greater)
            .map_or(T::ZERO, |worst| signed(worst, sense)),
    };
    let size: f64 = chosen().map(|cost| cost.to_f64().abs()).sum();
    let is_proved = goal == Goal::WorstPair || scale.error * most as f64 <= T::TOLERANCE * size;
    let status = if is_proved { Status::Optimal } else { Status::Feasible };
    Ok(Some(Pairing { objective, is_full: most as u64 == capacities.full(costs), pairs, status }))
}

/// An allowed pair, with its cost to be minimised.
#[derive(Clone, Copy)]
struct Pair {
    row: usize,
    column: usize,
    cost: f64,
}

/// The power of two by which costs become the largest integers that a network holds.
struct Scale {
    factor: f64,
    /// The most by which rounding moves the difference between two costs.
    error: f64,
}

impl Scale {
    fn of(pairs: &[Pair], nodes: usize) -> Self {
        const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
        const LARGEST_POWER: f64 = 1000.0;
        let largest = pairs.iter().map(|pair| pair.cost.abs()).fold(f64::MIN_POSITIVE, f64::max);
        let room = flow::MAX_TOTAL as f64 / (4.0 * (nodes + 2) as f64);
        let factor = (room.log2() - largest.log2()).floor().min(LARGEST_POWER).exp2();
        let is_exact = largest < EXACT && pairs.iter().all(|pair| (pair.cost * factor).fract() == 0.0);
        Self { factor, error: if is_exact { 0.0 } else { factor.recip() } }
    }
}

struct Search<'a, T> {
    costs: &'a Costs<T>,
    capacities: &'a Capacities,
    control: Control,
}

impl<T: Cost> Search<'_, T> {
    /// The most of `pairs` that can be chosen together.
    fn count(&self, pairs: &[Pair]) -> Result<Option<usize>, Invalid> {
        let offered = self.capacities.full(self.costs).min(pairs.len() as u64);
        Ok(self.flow(pairs, offered as i64, |_| -1, true)?.map(|chosen| chosen.len()))
    }

    fn cheapest(
        &self,
        pairs: &[Pair],
        count: usize,
        scale: &Scale,
    ) -> Result<Option<Vec<(usize, usize)>>, Invalid> {
        self.flow(pairs, count as i64, |pair| (pair.cost * scale.factor).round() as i64, false)
    }

    /// The pairs that carry the cheapest flow of `amount`, some of which `may_bypass` them all.
    fn flow(
        &self,
        pairs: &[Pair],
        amount: i64,
        cost: impl Fn(&Pair) -> i64,
        may_bypass: bool,
    ) -> Result<Option<Vec<(usize, usize)>>, Invalid> {
        let mut network = Network::default();
        let (source, sink) = (network.add_node(amount)?, network.add_node(-amount)?);
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        for row in 0..self.costs.rows() {
            rows.push(network.add_node(0)?);
            network.add_arc(source, rows[row], 0, Some(self.capacities.row(row).into()))?;
        }
        for column in 0..self.costs.columns() {
            columns.push(network.add_node(0)?);
            network.add_arc(columns[column], sink, 0, Some(self.capacities.column(column).into()))?;
        }
        if may_bypass {
            network.add_arc(source, sink, 0, None)?;
        }
        let arcs = pairs
            .iter()
            .map(|pair| network.add_arc(rows[pair.row], columns[pair.column], cost(pair), Some(1)));
        let arcs: Vec<ArcId> = arcs.collect::<Result<_, _>>()?;
        if network.solve(&self.control) != Status::Optimal {
            return Ok(None);
        }
        let chosen = pairs.iter().zip(arcs).filter(|&(_, arc)| network.flow(arc) > 0);
        Ok(Some(chosen.map(|(pair, _)| (pair.row, pair.column)).collect()))
    }
}
