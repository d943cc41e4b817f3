//! Optimo's jobs as a library: from the file that a planner has to an answer, its tables and its page.
//!
//! Each command of `optimo` is a module here, with a `Request`, a function `run`, and the `Figures`
//! of its [`Answer`]. Those are the keys of the command's JSON, as typed fields. Nothing is printed.
//!
//! ```
//! use optimo::{Control, Input, schedule};
//!
//! let jobs = "job,processing,due,weight\nposter,4,5,3\nmenu,3,6,5\n";
//! let request = schedule::Request::new(Input::text("jobs.csv", jobs));
//! let answer = schedule::run(&request, &Control::default())?;
//!
//! assert_eq!((answer.objective, &answer.late[..]), (3.0, &["poster".to_owned()][..]));
//! assert!(answer.tables().get("schedule").is_some_and(|table| table.rows().len() == 2));
//! assert!(answer.page().to_html().contains("Gantt chart"));
//! # Ok::<(), optimo::Error>(())
//! ```
//!
//! A request's fields are named as the command's flags are, and messages call them by those flags.
//! The limits of a [`Control`] count from the moment that the input has been read. Jobs run on the
//! threads of the current `rayon` pool.

mod answer;
pub mod assign;
pub mod bilevel;
pub mod cover;
mod error;
mod input;
pub mod lp;
pub mod mcda;
pub mod reliability;
pub mod retail;
pub mod schedule;
pub mod schema;
pub mod sim;
mod solving;
pub mod starters;
mod summary;
mod tables;
pub mod transit;
pub mod wastewater;

pub use answer::{Answer, ByName, Figures};
pub use error::Error;
pub use input::Input;
pub use or_core::input::Options as Reading;
pub use or_core::mip::Backend;
pub use or_core::{Cancel, Control, Progress, Sense, Status};
pub use report::{Files, Page, Table};
pub use summary::{Preview, Summary};
pub use tables::Tables;

/// The crates whose types appear in requests and answers.
pub mod crates {
    pub use ::{bilevel, mcda, or_core, reliability, report, retail, scheduling, sim, transit, wastewater};
}
