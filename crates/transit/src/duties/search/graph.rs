//! The links that pricing tries, in bands of similar length.
//!
//! Labour rules turn on the length of a pause, so links within a band do about the same to a duty.
//! Pricing can then choose among them by cost alone.

use or_core::Random;
use rand::RngExt;

use super::work::{Chains, Scaled};
use crate::duties::{Agreement, Link};

/// The pauses, in minutes, at which a new band starts.
const EDGES: [i32; 10] = [15, 20, 30, 45, 60, 90, 120, 180, 240, 330];
/// One more band holds the links that stay on the bus without a long pause.
const BANDS: usize = EDGES.len() + 2;
/// The most links in a band. Pricing packs a link's position into this many values of a key.
pub const WIDTH: usize = 16;
/// Links whose costs are within this share of a typical duty count as near ties.
const NOISE: f32 = 0.05;

#[derive(Debug, Clone, Copy)]
pub struct Arc {
    pub tail: u32,
    /// The link's cost as a key, plus its position in the band.
    pub key: i32,
}

/// The links into each head.
#[derive(Default)]
pub struct Graph {
    arcs: Vec<Arc>,
    bands: Vec<(u32, u32)>,
    bands_of: Vec<(u32, u32)>,
    /// The number of chains when it was built.
    pub size: usize,
    /// The pairs of chains that were compared to make it.
    pub pairs: usize,
}

/// A cost in units of a typical duty, as a whole multiple of `WIDTH` of which two can be added.
#[inline]
pub fn key(cost: f32) -> i32 {
    const STEPS: f32 = 16_384.0;
    const LARGEST: f32 = ((1 << 28) / WIDTH) as f32;
    (cost * STEPS).clamp(-LARGEST, LARGEST) as i32 * WIDTH as i32
}

impl Graph {
    /// A band with too many links keeps the cheapest, with ties and near ties decided at random.
    pub fn new<A: Agreement>(scaled: &Scaled<'_, A>, chains: &Chains, random: &mut Random) -> Self {
        let problem = scaled.problem;
        let mut graph =
            Self { bands_of: vec![(0, 0); chains.pieces.len()], size: chains.heads.len(), ..Self::default() };
        let mut bands: [Vec<(f32, Arc)>; BANDS] = Default::default();
        let start = |head: u32| problem.pieces[chains.pieces[head as usize]].start;
        for (position, &head) in chains.heads.iter().enumerate() {
            let next = chains.pieces[head as usize];
            let end = problem.pieces[chains.pieces[chains.tail_of[head as usize] as usize]].end;
            let earlier = chains.heads[..position].iter().rev();
            for &other in earlier.take_while(|&&other| end - start(other) <= problem.longest_duty) {
                graph.pairs += 1;
                let tail = chains.tail_of[other as usize];
                let Some((link, tally)) = problem.link_tally(chains.pieces[tail as usize], next) else {
                    continue;
                };
                let cost = (tally.0[0] / scaled.unit) as f32;
                bands[band(&link)]
                    .push((cost + NOISE * random.random::<f32>(), Arc { tail, key: key(cost) }));
            }
            let first = graph.bands.len() as u32;
            for band in bands.iter_mut().filter(|band| !band.is_empty()) {
                if band.len() > WIDTH {
                    band.select_nth_unstable_by(WIDTH, |a, b| a.0.total_cmp(&b.0));
                }
                let from = graph.arcs.len() as u32;
                let kept = band.drain(..).take(WIDTH).zip(0..);
                graph.arcs.extend(kept.map(|((_, arc), position)| Arc { key: arc.key + position, ..arc }));
                graph.bands.push((from, graph.arcs.len() as u32));
            }
            graph.bands_of[head as usize] = (first, graph.bands.len() as u32);
        }
        graph
    }

    pub fn bands_into(&self, head: u32) -> impl Iterator<Item = &[Arc]> {
        let (first, last) = self.bands_of[head as usize];
        self.bands[first as usize..last as usize]
            .iter()
            .map(|&(from, to)| &self.arcs[from as usize..to as usize])
    }
}

#[inline]
fn band(link: &Link) -> usize {
    match EDGES.iter().filter(|&&edge| link.pause >= 60 * edge).count() {
        0 if !link.changes_bus => BANDS - 1,
        band => band,
    }
}
