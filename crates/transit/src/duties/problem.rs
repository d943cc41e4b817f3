//! Pieces of work under an agreement, and the one definition of what a duty costs.

use std::fmt;

use or_core::Invalid;

use super::{Account, Agreement, Breach, Judge, Link, Piece, Places, Step, Tally};
use crate::timetable::LATEST;
use crate::{MAX_TRIPS, Seconds, Time};

/// The pieces of work of one day and one base, and the agreement under which they are driven.
#[derive(Clone, serde::Serialize)]
pub struct Problem<A> {
    pub(super) pieces: Vec<Piece>,
    pub(super) places: Places,
    pub(super) agreement: A,
    /// For each piece, the way to it from sign-on and from it to sign-off.
    #[serde(skip)]
    pub(super) margins: Vec<(Link, Link)>,
    #[serde(skip)]
    pub(super) longest_duty: Seconds,
}

impl<A: Agreement> Problem<A> {
    /// Checks that each piece runs forwards in time between known places.
    pub fn new(
        pieces: impl IntoIterator<Item = Piece>,
        places: Places,
        agreement: A,
    ) -> Result<Self, Invalid> {
        let pieces: Vec<Piece> = pieces.into_iter().take(MAX_TRIPS + 1).collect();
        Invalid::unless_within("number of pieces", pieces.len() as f64, 0.0, MAX_TRIPS as f64)?;
        for (index, piece) in pieces.iter().enumerate() {
            if let Some(fault) = fault(piece, &places) {
                return Err(Invalid::new(format!("piece {index}"), fault));
            }
        }
        let ways = |piece: &Piece| (places.base[piece.from].0, places.base[piece.to].1);
        let margins = pieces.iter().map(|piece| margins(piece, ways(piece), &agreement).0).collect();
        let longest_duty = agreement.terms().longest_duty.unwrap_or(2 * LATEST);
        Ok(Self { pieces, places, agreement, margins, longest_duty })
    }

    /// The same places and agreement with other pieces.
    pub fn with_pieces(&self, pieces: impl IntoIterator<Item = Piece>) -> Result<Problem<&A>, Invalid> {
        Problem::new(pieces, self.places.clone(), &self.agreement)
    }

    /// The pieces, in the order given. Duties refer to them by their index here.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The agreement.
    pub fn agreement(&self) -> &A {
        &self.agreement
    }

    /// The account of the duty that drives these pieces in this order, or the rules that it breaks.
    pub fn assess(&self, duty: &[usize]) -> Result<Account, Vec<Breach>> {
        let is_known = !duty.is_empty() && duty.iter().all(|&piece| piece < self.pieces.len());
        let (account, breaches) = Judge::explains(|judge| {
            judge.require("duty", is_known, || "is empty or has an unknown piece".into());
            is_known.then(|| self.follow(duty, judge))
        });
        account.filter(|_| breaches.is_empty()).ok_or(breaches)
    }

    /// When the duty with these pieces signs on and off, if it has any and they are known.
    pub fn span(&self, duty: &[usize]) -> Option<(Time, Time)> {
        let (&first, &last) = duty.first().zip(duty.last())?;
        let start = self.pieces.get(first)?.start - self.margins[first].0.gap();
        Some((start, self.pieces.get(last)?.end + self.margins[last].1.gap()))
    }

    /// The cost of a duty, if it is legal.
    pub(crate) fn cost(&self, duty: &[usize]) -> Option<f64> {
        Judge::allows(|judge| self.follow(duty, judge).cost).filter(|cost| cost.is_finite())
    }

    #[inline]
    fn follow(&self, duty: &[usize], judge: &mut Judge) -> Account {
        let mut state = self.agreement.open(&self.margins[duty[0]].0, &self.pieces[duty[0]], judge);
        for pair in duty.windows(2) {
            let (link, next) = (self.link(pair[0], pair[1]), &self.pieces[pair[1]]);
            judge.require("connection", link.is_some(), || {
                format!("to the piece at {} cannot be made", next.start)
            });
            state = self.agreement.extend(&state, &link.unwrap_or_default(), next, judge);
        }
        self.agreement.close(&state, &self.margins[duty[duty.len() - 1]].1, judge)
    }

    /// Links only lead forwards in this order, so that pieces of no length cannot form a circle.
    #[inline]
    pub(crate) fn rank(&self, piece: usize) -> (Time, Time, usize) {
        (self.pieces[piece].start, self.pieces[piece].end, piece)
    }

    /// All the pieces, by rank.
    pub(super) fn in_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.pieces.len()).collect();
        order.sort_unstable_by_key(|&piece| self.rank(piece));
        order
    }

    #[inline]
    pub(crate) fn link(&self, last: usize, next: usize) -> Option<Link> {
        let (before, after) = (&self.pieces[last], &self.pieces[next]);
        self.places.link(before, after).filter(|_| before.start < after.end || last < next)
    }

    /// The state after these pieces, if they may start a duty.
    pub(super) fn state_after(&self, pieces: &[usize]) -> Option<A::State> {
        let step =
            |state: A::State, pair: &[usize]| self.extend(&state, &self.link(pair[0], pair[1])?, pair[1]);
        pieces.windows(2).try_fold(self.open(*pieces.first()?)?, step)
    }

    pub(crate) fn move_to_block(&mut self, piece: usize, block: usize) {
        self.pieces[piece].block = block;
    }

    pub(crate) fn margins_of(&self, piece: usize) -> (Link, Link) {
        self.margins[piece]
    }

    #[inline]
    pub(super) fn open(&self, first: usize) -> Option<A::State> {
        Judge::allows(|judge| self.agreement.open(&self.margins[first].0, &self.pieces[first], judge))
    }

    #[inline(always)]
    pub(super) fn extend(&self, state: &A::State, link: &Link, next: usize) -> Option<A::State> {
        Judge::allows(
            #[inline(always)]
            |judge| self.agreement.extend(state, link, &self.pieces[next], judge),
        )
    }

    #[inline]
    pub(super) fn close(&self, state: &A::State, last: usize) -> Option<f64> {
        Judge::allows(|judge| self.agreement.close(state, &self.margins[last].1, judge).cost)
            .filter(|cost| cost.is_finite())
    }

    pub(super) fn opening_tally(&self, first: usize) -> Option<Tally> {
        self.open(first).and(self.agreement.tally(Step::Open(&self.margins[first].0, &self.pieces[first])))
    }

    /// The link between two pieces and its tally, unless no legal duty has them side by side.
    #[inline(always)]
    pub(super) fn link_tally(&self, last: usize, next: usize) -> Option<(Link, Tally)> {
        let is_near = self.pieces[next].end - self.pieces[last].start <= self.longest_duty;
        let link = self.link(last, next).filter(|_| is_near)?;
        Some((link, self.agreement.tally(Step::Extend(&link, &self.pieces[next]))?))
    }

    pub(super) fn closing_tally(&self, last: usize) -> Option<Tally> {
        self.agreement.tally(Step::Close(&self.margins[last].1))
    }
}

pub(super) fn fault(piece: &Piece, places: &Places) -> Option<&'static str> {
    if [piece.start, piece.end].iter().any(|time| time.seconds().unsigned_abs() > 2 * LATEST as u32) {
        Some("is more than 28 days from its service day")
    } else if piece.end < piece.start {
        Some("ends before it starts")
    } else if !(0..=piece.duration()).contains(&piece.driving) {
        Some("has more driving than it lasts, or less than none")
    } else {
        (piece.from.max(piece.to) >= places.count()).then_some("uses an unknown place")
    }
}

/// The ways from sign-on to a piece and from it to sign-off, and whether it fits within the
/// limits of a duty. They are direct, unless the piece fits only with a break at its side.
pub(super) fn margins(
    piece: &Piece,
    (out, back): (Seconds, Seconds),
    agreement: &impl Agreement,
) -> ((Link, Link), bool) {
    let terms = agreement.terms();
    let (out, back) = (terms.sign_on + out, back + terms.sign_off);
    let with = |(first, second): (Seconds, Seconds)| {
        (
            Link { before: out, pause: first, ..Link::default() },
            Link { pause: second, after: back, ..Link::default() },
        )
    };
    let fits = |(approach, retreat): &(Link, Link)| {
        let alone =
            |judge: &mut Judge| agreement.close(&agreement.open(approach, piece, judge), retreat, judge);
        Judge::explains(alone).1.iter().all(|breach| breach.is_lack)
    };
    let full = terms.full_break.unwrap_or(0);
    let legal = [(0, 0), (0, full), (full, 0), (full, full)].into_iter().map(with).find(fits);
    (legal.unwrap_or(with((0, 0))), legal.is_some())
}

impl<A> fmt::Debug for Problem<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Problem({} pieces, {} places)", self.pieces.len(), self.places.count())
    }
}
