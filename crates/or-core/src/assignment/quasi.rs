//! Quasi-assignment: chain items at least cost, where any number of chains may start and end.
//!
//! This is program (1)-(6) of Eusébio, Amado, Fragoso and Paixão (*Investigação Operacional* 8(1),
//! 1988). The depot's row and column are not limited to one use, so their constraints drop out:
//! each item picks a successor or a private end, and a link saves its successor's start cost.
//! Only the admissible links are stored.

use super::{Assignment, Cost, Costs, solve};
use crate::{Control, Invalid, Sense, Violation};

/// Items in a fixed order, such as trips by departure, and the links that may join them.
///
/// ```
/// use or_core::Control;
/// use or_core::assignment::QuasiAssignment;
///
/// // A bus costs 100, half to start and half to end. Trip 0 can be followed by 1 or 2.
/// let trips = QuasiAssignment::new(&[50; 3], &[50; 3], [(0, 1, 7), (0, 2, 4)])?;
/// let buses = trips.solve(&Control::default()).expect("there is no time limit");
/// assert_eq!((buses.chains(), buses.objective()), (vec![vec![0, 2], vec![1]], 204));
/// # Ok::<(), or_core::Invalid>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct QuasiAssignment<T> {
    costs: Costs<T>,
    all_starts: T,
}

/// The least-cost chains of a [`QuasiAssignment`].
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Chains<T> {
    assignment: Assignment<T>,
    objective: T,
}

impl<T: Cost> QuasiAssignment<T> {
    /// Takes the cost of starting and of ending a chain at each item, and the links
    /// `(from, to, cost)`. A link leads to a later item, so no chain can be a cycle.
    pub fn new(
        starts: &[T],
        ends: &[T],
        links: impl IntoIterator<Item = (usize, usize, T)>,
    ) -> Result<Self, Invalid> {
        let count = starts.len();
        if ends.len() != count {
            return Err(Invalid::new(
                "end costs",
                format!("expected {count}, one for each start cost, found {}", ends.len()),
            ));
        }
        let largest = super::costs::largest_cost::<T>(count, count) / 2.0;
        let check = |item: &dyn Fn() -> String, cost: T| match super::costs::is_within(cost, largest) {
            true => Ok(()),
            false => Err(Invalid::new(
                item(),
                format!("expected a cost no larger than {largest:.1e}, found {cost:?}"),
            )),
        };
        let mut pairs = Vec::new();
        for item in 0..count {
            [starts[item], ends[item]]
                .into_iter()
                .try_for_each(|cost| check(&|| format!("item {item}"), cost))?;
            pairs.push((item, count + item, ends[item]));
        }
        for (from, to, cost) in links {
            let name = || format!("link from {from} to {to}");
            if from >= to || to >= count {
                return Err(Invalid::new(name(), format!("must lead to a later one of the {count} items")));
            }
            check(&name, cost)?;
            pairs.push((from, to, cost - starts[to]));
        }
        Ok(Self {
            costs: Costs::sparse(count, 2 * count, pairs)?,
            all_starts: starts.iter().copied().fold(T::ZERO, T::add),
        })
    }

    /// The number of admissible links.
    pub fn links(&self) -> usize {
        self.costs.pairs().count() - self.costs.rows()
    }

    /// The least-cost chains, or `None` if `control` stopped the search.
    pub fn solve(&self, control: &Control) -> Option<Chains<T>> {
        let assignment = solve(&self.costs, Sense::Minimise, control).optimal()?;
        Some(Chains { objective: assignment.objective() + self.all_starts, assignment })
    }
}

impl<T: Cost> Chains<T> {
    /// The total cost of starts, links and ends.
    pub fn objective(&self) -> T {
        self.objective
    }

    /// The items of each chain in order, chains by their first item.
    pub fn chains(&self) -> Vec<Vec<usize>> {
        let columns = self.assignment.columns();
        let successor = |&item: &usize| columns[item].filter(|&next| next < columns.len());
        let mut is_first = vec![true; columns.len()];
        (0..columns.len()).filter_map(|item| successor(&item)).for_each(|next| is_first[next] = false);
        let firsts = (0..columns.len()).filter(|&item| is_first[item]);
        firsts.map(|first| std::iter::successors(Some(first), successor).collect()).collect()
    }

    /// Checks that the potentials prove these chains the cheapest for `problem`.
    pub fn verify(&self, problem: &QuasiAssignment<T>) -> Result<(), Violation> {
        self.assignment.verify(&problem.costs)
    }
}
