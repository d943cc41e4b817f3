//! Pivots of the network simplex: block pricing, and Cunningham's leaving rule, which keeps the
//! tree strongly feasible and so cannot cycle.

use super::tree::{ROOT, Tree};
use crate::{Control, Status};

pub(super) const UNLIMITED: i64 = i64::MAX;

#[derive(Debug, Clone, Copy)]
pub(super) struct Arc {
    pub from: u32,
    pub to: u32,
    pub cost: i64,
}

#[derive(Debug, Clone)]
pub(super) struct Simplex {
    /// The real arcs, and one artificial arc between each node and the root.
    pub arcs: Vec<Arc>,
    pub flows: Vec<i64>,
    capacities: Vec<i64>,
    /// The way in which an arc's flow may change: 1 if empty, -1 if full, 0 if in the tree.
    directions: Vec<i8>,
    /// Up to a common constant, which drifts; they are only ever subtracted, with wrapping.
    potentials: Vec<i64>,
    tree: Tree,
    next_to_price: usize,
    /// The arcs priced and the nodes visited that are not yet counted as work.
    steps: usize,
}

impl Default for Simplex {
    fn default() -> Self {
        let (arcs, flows, capacities, directions) = Default::default();
        Self {
            arcs,
            flows,
            capacities,
            directions,
            potentials: vec![0],
            tree: Tree::default(),
            next_to_price: 0,
            steps: 0,
        }
    }
}

/// The tree arc that limits the flow round a cycle, named by the node below it.
struct Block {
    node: u32,
    is_before_entering: bool,
}

impl Arc {
    fn is_artificial(&self) -> bool {
        self.from == ROOT || self.to == ROOT
    }
}

impl Simplex {
    pub fn add_node(&mut self, supply: i64) -> u32 {
        let node = self.tree.add_leaf(self.arcs.len() as u32, supply >= 0);
        let (from, to) = if supply >= 0 { (node, ROOT) } else { (ROOT, node) };
        let arc = self.add_arc(from, to, 0, UNLIMITED) as usize;
        (self.flows[arc], self.directions[arc]) = (supply.abs(), 0);
        self.potentials.push(0);
        node
    }

    pub fn add_arc(&mut self, from: u32, to: u32, cost: i64, capacity: i64) -> u32 {
        self.arcs.push(Arc { from, to, cost });
        self.flows.push(0);
        self.capacities.push(capacity);
        self.directions.push(1);
        self.arcs.len() as u32 - 1
    }

    pub fn potential(&self, node: u32) -> i64 {
        self.potentials[node as usize].wrapping_sub(self.potentials[ROOT as usize])
    }

    /// Each real arc with its flow and capacity.
    pub fn real_arcs(&self) -> impl Iterator<Item = (&Arc, i64, i64)> {
        let all = self.arcs.iter().zip(&self.flows).zip(&self.capacities);
        all.filter(|((arc, _), _)| !arc.is_artificial())
            .map(|((arc, &flow), &capacity)| (arc, flow, capacity))
    }

    /// `penalty` exceeds the cost of every simple path.
    pub fn solve(&mut self, penalty: i64, control: &Control) -> Status {
        self.arcs.iter_mut().filter(|arc| arc.to == ROOT).for_each(|arc| arc.cost = 0);
        self.arcs.iter_mut().filter(|arc| arc.from == ROOT).for_each(|arc| arc.cost = penalty);
        match self.optimise(control) {
            Status::Unbounded if !self.is_feasible() => self.settle_unbounded(control),
            Status::Optimal if !self.is_feasible() => Status::Infeasible,
            Status::Limit if self.is_feasible() => Status::Feasible,
            status => status,
        }
    }

    /// A cycle of negative cost makes the problem unbounded only if it has a flow at all.
    fn settle_unbounded(&mut self, control: &Control) -> Status {
        let arcs = self.arcs.clone();
        self.arcs.iter_mut().for_each(|arc| arc.cost = 0);
        let status = self.solve(1, control);
        self.arcs = arcs;
        if self.is_feasible() { Status::Unbounded } else { status }
    }

    fn is_feasible(&self) -> bool {
        self.arcs.iter().zip(&self.flows).all(|(arc, &flow)| flow == 0 || !arc.is_artificial())
    }

    fn optimise(&mut self, control: &Control) -> Status {
        const PIVOTS_BETWEEN_CHECKS: u64 = 256;
        const STEP_NANOSECONDS: f64 = 2.5;
        self.compute_potentials();
        let mut pivots = 0;
        while let Some(entering) = self.entering_arc() {
            if pivots % PIVOTS_BETWEEN_CHECKS == 0 {
                control.spend(std::mem::take(&mut self.steps), STEP_NANOSECONDS);
                if control.should_stop() {
                    return Status::Limit;
                }
            }
            if !self.pivot(entering) {
                return Status::Unbounded;
            }
            pivots += 1;
        }
        Status::Optimal
    }

    fn compute_potentials(&mut self) {
        self.potentials[ROOT as usize] = 0;
        let mut node = self.tree.next[ROOT as usize];
        while node != ROOT {
            let entry = self.tree.node(node);
            let cost = self.arcs[entry.arc as usize].cost;
            self.potentials[node as usize] =
                self.potentials[entry.parent as usize] + if entry.points_up { -cost } else { cost };
            node = self.tree.next[node as usize];
        }
    }

    fn reduced_cost(&self, arc: &Arc) -> i64 {
        arc.cost + self.potentials[arc.from as usize].wrapping_sub(self.potentials[arc.to as usize])
    }

    /// The most promising arc of the next block that has any.
    fn entering_arc(&mut self) -> Option<usize> {
        let count = self.arcs.len();
        let block = count.isqrt().max(16);
        let mut priced = 0;
        while priced < count {
            let (start, end) = (self.next_to_price, count.min(self.next_to_price + block));
            let (mut best, mut entering) = (0, None);
            for (index, (arc, &direction)) in
                self.arcs[start..end].iter().zip(&self.directions[start..end]).enumerate()
            {
                let gain = i64::from(direction) * self.reduced_cost(arc);
                if gain < best {
                    (best, entering) = (gain, Some(start + index));
                }
            }
            self.next_to_price = end % count;
            self.steps += end - start;
            if entering.is_some() {
                return entering;
            }
            priced += end - start;
        }
        None
    }

    /// Sends flow round the cycle that `entering` closes. False if nothing limits it.
    fn pivot(&mut self, entering: usize) -> bool {
        let (arc, direction) = (self.arcs[entering], self.directions[entering]);
        let (before, after) = if direction > 0 { (arc.from, arc.to) } else { (arc.to, arc.from) };
        let (apex, amount, block) = self.ratio_test(before, after, self.capacities[entering]);
        if amount == UNLIMITED {
            return false;
        }
        if amount > 0 {
            self.flows[entering] += i64::from(direction) * amount;
            self.push_up(after, apex, amount);
            self.push_up(before, apex, -amount);
        }
        let Some(block) = block else {
            self.directions[entering] = -direction;
            return true;
        };
        let leaving = self.tree.node(block.node).arc as usize;
        self.directions[leaving] = if self.flows[leaving] == 0 { 1 } else { -1 };
        self.directions[entering] = 0;
        let (inner, outer) = if block.is_before_entering { (before, after) } else { (after, before) };
        let points_up = inner == arc.from;
        self.tree.rehang(block.node, inner, outer, apex, entering as u32, points_up);
        let reduced_cost = self.reduced_cost(&arc);
        self.shift_potentials(inner, if points_up { -reduced_cost } else { reduced_cost });
        true
    }

    /// Walks from both ends to their common ancestor. Of the arcs that limit the flow most, the
    /// last in the direction of the cycle from the ancestor leaves.
    fn ratio_test(&self, mut before: u32, mut after: u32, capacity: i64) -> (u32, i64, Option<Block>) {
        let room = |node: u32, is_upwards: bool| {
            let entry = self.tree.node(node);
            let (flow, capacity) = (self.flows[entry.arc as usize], self.capacities[entry.arc as usize]);
            match (entry.points_up == is_upwards, capacity) {
                (false, _) => flow,
                (true, UNLIMITED) => UNLIMITED,
                (true, _) => capacity - flow,
            }
        };
        let (mut down, mut up) = ((UNLIMITED, ROOT), (UNLIMITED, ROOT));
        while before != after {
            if self.tree.node(before).size < self.tree.node(after).size {
                down = Some((room(before, false), before)).filter(|next| next.0 < down.0).unwrap_or(down);
                before = self.tree.node(before).parent;
            } else {
                up = Some((room(after, true), after)).filter(|next| next.0 <= up.0).unwrap_or(up);
                after = self.tree.node(after).parent;
            }
        }
        if up.0 <= capacity.min(down.0) {
            (before, up.0, Some(Block { node: up.1, is_before_entering: false }))
        } else if capacity <= down.0 {
            (before, capacity, None)
        } else {
            (before, down.0, Some(Block { node: down.1, is_before_entering: true }))
        }
    }

    fn push_up(&mut self, mut node: u32, apex: u32, amount: i64) {
        while node != apex {
            let entry = self.tree.node(node);
            self.flows[entry.arc as usize] += if entry.points_up { amount } else { -amount };
            node = entry.parent;
        }
    }

    /// Raises the subtree of `top` against the rest, by moving whichever has fewer nodes.
    fn shift_potentials(&mut self, top: u32, change: i64) {
        let (inside, all) = (self.tree.node(top).size, self.potentials.len() as u32);
        let (mut node, count, change) = if 2 * inside <= all {
            (top, inside, change)
        } else {
            (self.tree.after_subtree(top), all - inside, -change)
        };
        self.steps += 2 * count as usize;
        for _ in 0..count {
            self.potentials[node as usize] = self.potentials[node as usize].wrapping_add(change);
            node = self.tree.next[node as usize];
        }
    }
}
