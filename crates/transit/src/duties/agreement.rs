//! What every method, and the checker, needs to know of a labour agreement.

use super::{Judge, Link, Piece};
use crate::Seconds;

/// A labour agreement: which duties are legal, and what they cost.
///
/// A duty is read from sign-on to sign-off: [`open`](Self::open), [`extend`](Self::extend) for each
/// further piece, and [`close`](Self::close). Each step tells the [`Judge`] of the rules that it
/// tests. A rule that later work could still satisfy, such as a least length, belongs in `close`.
///
/// Those three define the agreement. The other methods have defaults; [`outlook`](Self::outlook)
/// makes the search better, and [`tally`](Self::tally) makes its bound so.
///
/// ```
/// use transit::Control;
/// use transit::duties::{self, Account, Agreement, Judge, Link, Piece, Places, Problem};
/// use transit::Time;
///
/// /// A duty lasts at most six hours, and costs 100.
/// struct SixHours;
///
/// impl Agreement for SixHours {
///     type State = Time;
///
///     fn open(&self, _: &Link, first: &Piece, judge: &mut Judge) -> Time {
///         self.extend(&first.start, &Link::default(), first, judge)
///     }
///     fn extend(&self, start: &Time, _: &Link, next: &Piece, judge: &mut Judge) -> Time {
///         judge.at_most("spread", next.end - *start, 6 * 3600);
///         *start
///     }
///     fn close(&self, _: &Time, _: &Link, _: &mut Judge) -> Account {
///         Account::new(100.0)
///     }
/// }
///
/// let pieces = (6..18).map(|hour| Piece::new(0, Time::hm(hour, 0), Time::hm(hour + 1, 0)));
/// let problem = Problem::new(pieces, Places::single(), SixHours)?;
/// assert_eq!(duties::solve(&problem, &Control::default()).duties().len(), 2);
/// # Ok::<(), transit::Invalid>(())
/// ```
pub trait Agreement: Sync {
    /// All that must be remembered of the start of a duty. The search copies it often.
    type State: Copy + Send + Sync;

    /// Starts a duty. `approach` runs from the start of signing on to the `first` piece.
    fn open(&self, approach: &Link, first: &Piece, judge: &mut Judge) -> Self::State;

    /// Adds a piece.
    fn extend(&self, state: &Self::State, link: &Link, next: &Piece, judge: &mut Judge) -> Self::State;

    /// Ends a duty. `retreat` runs from its last piece to the end of signing off. The cost must be
    /// finite and at least 0.
    fn close(&self, state: &Self::State, retreat: &Link, judge: &mut Judge) -> Account;

    /// Times that hold for every duty.
    fn terms(&self) -> Terms {
        Terms::default()
    }

    /// How an unfinished duty stands. It guides the search, and need not be exact.
    fn outlook(&self, _state: &Self::State) -> Option<Outlook> {
        None
    }

    /// What `step` adds to sums that bound every legal duty, or `None` if no legal duty has it.
    /// The lower bound is only as true as this.
    fn tally(&self, _step: Step<'_>) -> Option<Tally> {
        Some(Tally::new([0.0], []))
    }
}

impl<A: Agreement> Agreement for &A {
    type State = A::State;

    #[inline]
    fn open(&self, approach: &Link, first: &Piece, judge: &mut Judge) -> A::State {
        A::open(self, approach, first, judge)
    }

    #[inline(always)]
    fn extend(&self, state: &A::State, link: &Link, next: &Piece, judge: &mut Judge) -> A::State {
        A::extend(self, state, link, next, judge)
    }

    #[inline]
    fn close(&self, state: &A::State, retreat: &Link, judge: &mut Judge) -> Account {
        A::close(self, state, retreat, judge)
    }

    fn terms(&self) -> Terms {
        A::terms(self)
    }

    #[inline(always)]
    fn outlook(&self, state: &A::State) -> Option<Outlook> {
        A::outlook(self, state)
    }

    #[inline(always)]
    fn tally(&self, step: Step<'_>) -> Option<Tally> {
        A::tally(self, step)
    }
}

/// Facts of an agreement that hold for every duty. By default all are 0 or `None`.
#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Terms {
    /// The time to sign on.
    pub sign_on: Seconds,
    /// The time to sign off.
    pub sign_off: Seconds,
    /// No legal duty lasts longer, from the start of signing on to the end of signing off.
    pub longest_duty: Option<Seconds>,
    /// The shortest pause that any rule counts. Such pauses are written as breaks.
    pub shortest_break: Option<Seconds>,
    /// The break to take on the way to or from a piece that is otherwise too far from the base.
    pub full_break: Option<Seconds>,
    /// Every duty's cost is a whole multiple of this, so that a bound can be rounded up.
    pub cost_step: Option<f64>,
}

/// What a duty costs and pays.
#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Account {
    /// What the search minimises.
    pub cost: f64,
    /// What the driver earns, which rosters even out.
    pub pay: f64,
    /// The time worked.
    pub work: Seconds,
    /// The time paid for.
    pub paid: Seconds,
}

impl Account {
    /// A cost that is all pay, with no times.
    #[inline]
    pub fn new(cost: f64) -> Self {
        Self { cost, pay: cost, work: 0, paid: 0 }
    }
}

/// How an unfinished duty stands. Of those that have used their limits about equally, the search
/// keeps the one that is cheapest for the work that it has done.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Outlook {
    pub(super) cost: f32,
    pub(super) used: [f32; 3],
}

impl Outlook {
    /// `cost` has been run up so far, leaving aside any guaranteed minimum. `used` holds the shares,
    /// from 0 to 1, of the three limits that matter most, the most important first.
    #[inline]
    pub fn new(cost: f32, used: [f32; 3]) -> Self {
        Self { cost, used }
    }
}

/// One step of a duty, seen without the others.
#[derive(Debug, Clone, Copy)]
pub enum Step<'a> {
    /// The approach and the first piece.
    Open(&'a Link, &'a Piece),
    /// A link and the piece after it.
    Extend(&'a Link, &'a Piece),
    /// The retreat.
    Close(&'a Link),
}

/// One step's part in a few sums over a duty. In every legal duty each *floor* adds up to at most
/// the duty's cost, and each *limit* to at most 0.
///
/// For a limit of nine hours' driving, each step gives its piece's driving, and the opening step
/// takes off nine hours. The first floor should be the best guess at what a link costs.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tally(pub(super) [f64; Tally::FLOORS + Tally::LIMITS]);

impl Tally {
    /// The most floors.
    pub const FLOORS: usize = 4;
    /// The most limits.
    pub const LIMITS: usize = 8;

    /// From this step's part in each floor and each limit.
    #[inline]
    pub fn new<const F: usize, const L: usize>(floors: [f64; F], limits: [f64; L]) -> Self {
        const { assert!(F <= Tally::FLOORS && L <= Tally::LIMITS) };
        let mut parts = [0.0; Self::FLOORS + Self::LIMITS];
        parts[..F].copy_from_slice(&floors);
        parts[Self::FLOORS..][..L].copy_from_slice(&limits);
        Self(parts)
    }

    #[inline]
    pub(super) fn weighted(&self, weights: &Tally) -> f64 {
        self.0.iter().zip(&weights.0).map(|(part, weight)| part * weight).sum()
    }
}
