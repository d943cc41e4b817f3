//! A first legal schedule, in one pass through the day.

use crate::Time;
use crate::duties::{Agreement, Problem};

/// Where each travel time must be worked out, a piece that changes bus is offered to so many duties.
const MOST_COMPARED: usize = 1000;

struct Open<S> {
    pieces: Vec<usize>,
    start: Time,
    /// That of its last piece.
    block: usize,
    state: S,
    is_legal: bool,
}

impl<S> Open<S> {
    /// Whether it ranks below any duty that is on this `block` already, or that needs more work to be
    /// legal. Most do, and their links need not be worked out if one of those can take the piece.
    fn is_last_resort(&self, block: usize) -> bool {
        self.is_legal && self.block != block
    }
}

/// Gives each of `pieces`, which are in order of time, to the duty that reaches it most cheaply.
/// A duty that ends up illegal is cut back to a legal start, and its other pieces stand alone.
pub(crate) fn first_fit<A: Agreement>(problem: &Problem<A>, pieces: &[usize]) -> Vec<Vec<usize>> {
    let (mut open, mut done): (Vec<Open<A::State>>, Vec<Vec<usize>>) = Default::default();
    for &piece in pieces {
        let start = |index: usize| problem.pieces[index].start;
        let over = open.extract_if(.., |duty| start(piece) - duty.start > problem.longest_duty);
        done.extend(over.map(|duty| duty.pieces));
        let offer = |(index, duty): (usize, &Open<A::State>)| {
            let (link, tally) = problem.link_tally(duty.pieces[duty.pieces.len() - 1], piece)?;
            let state = problem.extend(&duty.state, &link, piece)?;
            let is_legal = problem.close(&state, piece).is_some();
            let rank = (duty.is_legal, link.changes_bus, tally.0[0], link.gap());
            (is_legal || !duty.is_legal).then_some((rank, index, state, is_legal))
        };
        let best_among = |are_last_resorts: bool| {
            let is_sampled = are_last_resorts && problem.places.is_on_demand();
            let stride = if is_sampled { open.len() / MOST_COMPARED + 1 } else { 1 };
            let duties = open.iter().enumerate().skip(piece % stride).step_by(stride);
            let chosen = duties
                .filter(|(_, duty)| duty.is_last_resort(problem.pieces[piece].block) == are_last_resorts);
            chosen.filter_map(offer).reduce(|best, other| if other.0 < best.0 { other } else { best })
        };
        match (best_among(false).or_else(|| best_among(true)), problem.open(piece)) {
            (Some((_, index, state, is_legal)), _) => {
                open[index].pieces.push(piece);
                (open[index].state, open[index].is_legal) = (state, is_legal);
                open[index].block = problem.pieces[piece].block;
            }
            (None, Some(state)) => {
                open.push(Open {
                    pieces: vec![piece],
                    start: start(piece),
                    block: problem.pieces[piece].block,
                    state,
                    is_legal: problem.close(&state, piece).is_some(),
                });
            }
            (None, None) => done.push(vec![piece]),
        }
    }
    done.extend(open.into_iter().map(|duty| duty.pieces));
    let cut_back = |mut duty: Vec<usize>| {
        let kept = (1..=duty.len()).rfind(|&length| problem.cost(&duty[..length]).is_some()).unwrap_or(1);
        let rest = duty.split_off(kept);
        rest.into_iter().map(|piece| vec![piece]).chain([duty])
    };
    done.into_iter().flat_map(cut_back).collect()
}
