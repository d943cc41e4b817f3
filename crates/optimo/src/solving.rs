//! The part of a job between reading and presenting, which is timed and obeys the limits.

use std::time::{Duration, Instant};

use or_core::Control;

use crate::Answer;

/// What every answer says about how it was found.
#[derive(Debug, Clone, Default)]
pub(crate) struct Run {
    pub seconds: f64,
    pub time_limit_reached: bool,
    pub warnings: Vec<String>,
}

/// Starts the clock, and calls `solve` with the started control. The first report of progress marks
/// the end of reading, so that a caller knows from when cancelling keeps a result.
pub(crate) fn solve<T>(control: &Control, solve: impl FnOnce(&Control) -> T) -> (T, Run) {
    let (began, started) = (Instant::now(), control.start());
    started.report("starting", None, None);
    let result = solve(&started);
    let seconds = began.elapsed().as_secs_f64();
    (result, Run { seconds, time_limit_reached: started.has_reached_time_limit(), warnings: Vec::new() })
}

/// `control`, with this time limit unless it has some limit of its own.
pub(crate) fn within(usual: Duration, control: &Control) -> Control {
    if control.is_limited() { control.clone() } else { control.clone().time_limit(usual) }
}

impl Run {
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.warnings.extend(warnings.into_iter().map(Into::into));
        self
    }

    /// Adds a later stage of the same job.
    pub fn extend(&mut self, later: Run) {
        self.seconds += later.seconds;
        self.time_limit_reached |= later.time_limit_reached;
        self.warnings.extend(later.warnings);
    }

    pub fn answer<F>(self, figures: F) -> Answer<F> {
        let Self { seconds, time_limit_reached, warnings } = self;
        Answer { seconds, figures, time_limit_reached, warnings }
    }
}
