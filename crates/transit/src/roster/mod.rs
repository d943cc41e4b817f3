//! Rosters: give each duty of a week a driver, with days off and rest, and even out the pay.
//!
//! The problem is that of Fonseca (*Investigação Operacional* 8(1), 1988), whose method is in
//! [`multilevel`]. [`solve`] starts from the fewest drivers that the days off allow, exchanges runs
//! of days between drivers until all have their rest, and adds a driver only when that fails. The
//! same exchanges then even out the pay.
//!
//! ```
//! use transit::roster::{self, Problem, Shift};
//! use transit::{Control, Time, rules::RosterRules};
//!
//! let day = vec![Shift::new(Time::hm(6, 0), Time::hm(14, 0), 160.0); 5];
//! let problem = Problem::new(std::array::from_fn(|_| day.clone()), &RosterRules::default())?;
//! let roster = roster::solve(&problem, &Control::default());
//! assert_eq!(roster.lines().len(), 7);
//! # Ok::<(), transit::Invalid>(())
//! ```

mod exchange;
pub mod multilevel;
mod problem;
#[cfg(feature = "input")]
mod read;

pub use problem::{Line, Problem, Shift};
#[cfg(feature = "input")]
pub use read::ShiftTable;

use or_core::{Control, Status, Violation};

use exchange::Exchange;

/// A week's work for each driver.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Roster {
    lines: Vec<Line>,
    bound: usize,
}

/// Finds a legal roster with as few drivers as it can, and then the most even pay. If `control`
/// stops it early, the roster is still legal.
pub fn solve(problem: &Problem, control: &Control) -> Roster {
    let control = control.start();
    let mut exchange = Exchange::legal(problem, &control);
    exchange.even_out(&control);
    Roster::new(exchange.lines, exchange.bound)
}

impl Roster {
    fn new(mut lines: Vec<Line>, bound: usize) -> Self {
        lines.retain(|line| line.iter().any(Option::is_some));
        lines.sort_by_key(|line| (line.map(|shift| shift.is_none()), *line));
        Self { lines, bound }
    }

    /// One line for each driver.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// No roster has fewer drivers.
    pub fn bound(&self) -> usize {
        self.bound
    }

    /// [`Status::Optimal`] if the number of drivers meets the bound. It says nothing of the pay.
    pub fn status(&self) -> Status {
        if self.lines.len() <= self.bound { Status::Optimal } else { Status::Feasible }
    }

    /// Checks that each shift has one driver, and each driver days off and rest.
    pub fn verify(&self, problem: &Problem) -> Result<(), Violation> {
        for (day, shifts) in problem.days().iter().enumerate() {
            let mut given: Vec<usize> = self.lines.iter().filter_map(|line| line[day]).collect();
            given.sort_unstable();
            Violation::unless(given.into_iter().eq(0..shifts.len()), || {
                format!("a shift of day {day} is missing or repeated")
            })?;
        }
        let faulty = self.lines.iter().position(|line| !problem.is_legal(line));
        faulty.map_or(Ok(()), |driver| Err(Violation::new(format!("driver {driver} lacks days off or rest"))))
    }
}
