//! Annealing over blocks, in which one step is an assignment of tails to heads.

use or_core::assignment::{self, Costs as Matrix};
use or_core::{Control, Random, Sense};
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::columns;
use super::model::{Block, Model, Relaxed};

/// The searches that run side by side. It is fixed, so that threads do not change the result.
const SEARCHES: usize = 2;
/// Without a limit, each takes so many steps for each bus.
const STEPS_A_BUS: usize = 30;
/// With a limit, small problems still end after so many for each bus squared.
const MOST_STEPS: usize = 50;
/// The blocks that one step cuts.
const CUT: usize = 50;
/// The first and the last noise, and the reach of the box round the duals, in mean costs of a link.
const HOT: f64 = 0.3;
const COLD: f64 = 0.02;
const BOX: f64 = 0.2;
/// The share of a limit for column generation and its dive.
const DIVE_SHARE: f64 = 0.85;
/// Of one step: for each pair of a head and a tail, and for each bus.
const PAIR_NANOSECONDS: f64 = 50.0;
const BUS_NANOSECONDS: f64 = 10.0;

/// Gives the chains depots, and improves them and their bound. The result may still break a capacity or use an arc
/// that does not exist, if it found no way round that.
pub fn improve(costs: &impl Model, relaxed: &Relaxed, control: &Control) -> (Vec<Block>, f64) {
    let (mut first, mut bound, mut is_dived) =
        (Walk::new(costs, relaxed.chains.clone(), control.random(0)), relaxed.bound, false);
    if first.value() > bound && (1..=columns::MOST_TRIPS).contains(&relaxed.prices.len()) {
        let (proved, dived) = columns::dive(
            costs,
            relaxed,
            &first.blocks,
            first.penalty,
            BOX * first.scale,
            &control.share(DIVE_SHARE),
        );
        bound = bound.max(proved);
        if let Some(dived) = dived
            .map(|blocks| Walk { blocks, random: first.random.clone(), ..first })
            .filter(|dived| dived.value() < first.value())
        {
            (first, is_dived) = (dived, true);
        }
    }
    // A dive leaves little to gain, so it is only polished.
    let (is_timed, heat) = if is_dived { (false, 2.0 * COLD) } else { (control.is_limited(), HOT) };
    let buses = first.blocks.len().max(10);
    let steps = if is_timed { MOST_STEPS * buses * buses } else { STEPS_A_BUS * buses };
    let controls = [(); SEARCHES].map(|()| control.branch(1.0 / SEARCHES as f64));
    let waves = SEARCHES.div_ceil(rayon::current_num_threads());
    let search = |stream: usize| {
        // With one thread the searches take turns, and the first must leave time for the others.
        let control = controls[stream].share_of_time(1.0 / waves.saturating_sub(stream).max(1) as f64);
        Walk { blocks: first.blocks.clone(), random: control.random(stream as u64), ..first }
            .anneal(steps, heat, bound, &control)
    };
    let results: Vec<_> = (0..SEARCHES).into_par_iter().with_max_len(1).map(search).collect();
    (results.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default(), bound)
}

struct Walk<'a, C> {
    costs: &'a C,
    blocks: Vec<Block>,
    /// The price of a missing arc, or of a bus beyond a capacity.
    penalty: f64,
    /// The mean cost of a link.
    scale: f64,
    random: Random,
}

/// Which depot a rejoined block takes.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    OfHead,
    OfTail,
    Cheapest,
}

/// A block cut in two.
struct Halves<'a> {
    depot: usize,
    head: &'a [usize],
    tail: &'a [usize],
}

impl<'a, C: Model> Walk<'a, C> {
    fn new(costs: &'a C, chains: Vec<Vec<usize>>, random: Random) -> Self {
        let depots = 0..costs.capacities().len();
        let mut walk = Self { costs, blocks: Vec::new(), penalty: 0.0, scale: 0.0, random };
        let all = chains.iter().flat_map(|chain| depots.clone().map(move |depot| (depot, chain)));
        walk.penalty = 4.0 * all.map(|(depot, chain)| walk.cost(depot, chain)).fold(1.0, f64::max);
        let links = chains.iter().flat_map(|chain| chain.windows(2));
        let links: Vec<f64> = links
            .filter_map(|pair| {
                depots.clone().find_map(|depot| costs.arc(depot, Some(pair[0]), Some(pair[1])))
            })
            .collect();
        walk.scale = (links.iter().sum::<f64>() / links.len() as f64).max(1e-6 * walk.penalty);
        for trips in chains {
            let depot = depots.clone().min_by(|&a, &b| walk.cost(a, &trips).total_cmp(&walk.cost(b, &trips)));
            walk.blocks.push(Block { depot: depot.unwrap_or(0), trips });
        }
        walk
    }

    #[inline]
    fn arc(&self, depot: usize, from: Option<&usize>, to: Option<&usize>) -> f64 {
        if from.or(to).is_none() {
            0.0
        } else {
            self.costs.arc(depot, from.copied(), to.copied()).unwrap_or(self.penalty)
        }
    }

    fn inner(&self, depot: usize, trips: &[usize]) -> f64 {
        trips.windows(2).map(|pair| self.arc(depot, pair.first(), pair.last())).sum()
    }

    fn cost(&self, depot: usize, trips: &[usize]) -> f64 {
        self.arc(depot, None, trips.first()) + self.inner(depot, trips) + self.arc(depot, trips.last(), None)
    }

    /// For each depot, its capacity less its buses.
    fn room(&self) -> Vec<isize> {
        let mut room: Vec<isize> =
            self.costs.capacities().iter().map(|&most| most.min(1 << 30) as isize).collect();
        self.blocks.iter().for_each(|block| room[block.depot] -= 1);
        room
    }

    /// The cost with its penalties.
    fn value(&self) -> f64 {
        self.blocks.iter().map(|block| self.cost(block.depot, &block.trips)).sum::<f64>()
            + self.penalty * excess(&self.room())
    }

    fn anneal(mut self, steps: usize, heat: f64, bound: f64, control: &Control) -> (f64, Vec<Block>) {
        /// How far the limit may run ahead of the steps before it sets the pace instead.
        const LEEWAY: f64 = 0.02;
        let gauge = control.gauge();
        let mut value = self.value();
        let mut best = (value, self.blocks.clone());
        for step in 0..steps {
            if best.0 <= bound.ceil() || control.should_stop() {
                break;
            }
            let planned = step as f64 / steps as f64;
            let progress = gauge.used_beyond(planned + LEEWAY).unwrap_or(planned);
            let noise = if progress < 0.97 { self.scale * heat * (COLD / heat).powf(progress) } else { 0.0 };
            value += self.step(noise).unwrap_or(0.0);
            control.spend(self.blocks.len().min(CUT).pow(2), PAIR_NANOSECONDS);
            control.spend(self.blocks.len(), BUS_NANOSECONDS);
            if value < best.0 {
                best = (value, self.blocks.clone());
            }
            if step % 256 == 0 {
                control.report("sharing trips among depots", None, None);
            }
        }
        best
    }

    /// Cuts some blocks near one moment, rejoins them, and returns the change in cost.
    fn step(&mut self, noise: f64) -> Option<f64> {
        let (count, room) = (self.blocks.len().min(CUT), self.room());
        let mut random = self.random.clone();
        self.blocks.shuffle(&mut random);
        let chosen = &self.blocks[..count];
        let home = match random.random_range(0..4) {
            0 => Home::OfHead,
            1 => Home::OfTail,
            _ if excess(&room) > 0.0 => Home::OfHead,
            _ => Home::Cheapest,
        };
        let sample = &chosen.get(random.random_range(0..count.max(1)))?.trips;
        let moment = sample.get(random.random_range(0..=sample.len())).map(|&trip| self.costs.moment(trip));
        let whole = if home == Home::OfHead { i32::MIN } else { i32::MAX };
        let mut halves = Vec::new();
        for Block { depot, trips } in chosen {
            let at = trips.partition_point(|&trip| self.costs.moment(trip) < moment.unwrap_or(whole));
            let at = if random.random_bool(0.15) {
                (at + 2 * usize::from(random.random::<bool>())).saturating_sub(1)
            } else {
                at
            };
            let (head, tail) = trips.split_at(at.min(trips.len()));
            halves.push(Halves { depot: *depot, head, tail });
        }
        halves.extend((0..room.len()).filter(|&depot| room[depot] > 0).map(|depot| Halves {
            depot,
            head: &[],
            tail: &[],
        }));
        let rejoined = self.rejoin(&halves, home, &room, noise, &mut random);
        self.random = random;

        let (rejoined, mut new_room) = (rejoined?, room.clone());
        chosen.iter().for_each(|block| new_room[block.depot] += 1);
        rejoined.iter().for_each(|block| new_room[block.depot] -= 1);
        let total =
            |blocks: &[Block]| blocks.iter().map(|block| self.cost(block.depot, &block.trips)).sum::<f64>();
        let change = total(&rejoined) - total(chosen) + self.penalty * (excess(&new_room) - excess(&room));
        (change < 0.1 * self.penalty).then(|| {
            self.blocks.splice(..count, rejoined);
            change
        })
    }

    /// The cheapest way to give each head a tail, when every cost has up to `noise` added.
    fn rejoin(
        &self,
        halves: &[Halves<'_>],
        home: Home,
        room: &[isize],
        noise: f64,
        random: &mut Random,
    ) -> Option<Vec<Block>> {
        let depots = room.len();
        let by_depot = |cost: &dyn Fn(usize, &Halves<'_>) -> f64| -> Vec<f64> {
            halves.iter().flat_map(|block| (0..depots).map(move |depot| cost(depot, block))).collect()
        };
        let heads = by_depot(&|depot, block| {
            self.arc(depot, None, block.head.first()) + self.inner(depot, block.head)
        });
        let tails = by_depot(&|depot, block| {
            self.inner(depot, block.tail) + self.arc(depot, block.tail.last(), None)
        });
        let join = |head: usize, tail: usize| {
            let (last, next) = (halves[head].head.last(), halves[tail].tail.first());
            let cost = |depot: usize| {
                let surcharge = if room[depot] < 0 && last.or(next).is_some() { self.penalty } else { 0.0 };
                (
                    heads[head * depots + depot]
                        + tails[tail * depots + depot]
                        + self.arc(depot, last, next)
                        + surcharge,
                    depot,
                )
            };
            let (own, other) = (halves[head].depot, halves[tail].depot);
            match home {
                Home::OfHead => cost(own),
                Home::OfTail => cost(other),
                Home::Cheapest => {
                    let others =
                        (0..depots).filter(|&depot| depot != own && (depot == other || room[depot] > 0));
                    others.map(cost).fold(cost(own), |best, next| if next.0 < best.0 { next } else { best })
                }
            }
        };
        let noisy = |head: usize, tail: usize| Some(join(head, tail).0 + noise * random.random::<f64>());
        let matrix = Matrix::from_fn(halves.len(), halves.len(), noisy).ok()?;
        let matching = assignment::solve(&matrix, Sense::Minimise, &Control::default()).optimal()?;
        let block = |(head, tail): (usize, usize)| Block {
            depot: join(head, tail).1,
            trips: [halves[head].head, halves[tail].tail].concat(),
        };
        Some(matching.pairs().map(block).filter(|block| !block.trips.is_empty()).collect())
    }
}

fn excess(room: &[isize]) -> f64 {
    room.iter().map(|&room| (-room).max(0) as f64).sum()
}
