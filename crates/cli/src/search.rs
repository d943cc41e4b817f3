//! Running a solver: its limits, its progress line, and Ctrl-C.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::ArgMatches;
use indicatif::{ProgressBar, ProgressStyle};
use or_core::{Cancel, Control, Progress};
use rayon::{ThreadPool, ThreadPoolBuilder};
use report::significant;

/// The flags of a command that may run for long.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// Stop after this many seconds with the best result so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    threads: Threads,
    /// Seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl Search {
    /// Runs `solve` with no time limit unless one is given; see [`run_within`](Self::run_within).
    pub fn run<T>(&self, solve: impl FnOnce(&Control) -> T) -> Result<(T, f64)> {
        self.run_within(None, solve)
    }

    /// Runs `solve`, once in a process, and returns its result and the seconds that it took.
    /// The first Ctrl-C stops the search, and a second ends the program.
    pub fn run_within<T>(
        &self,
        default_limit: Option<Duration>,
        solve: impl FnOnce(&Control) -> T,
    ) -> Result<(T, f64)> {
        let cancel = Cancel::default();
        let switch = cancel.clone();
        ctrlc::set_handler(
            move || if switch.is_cancelled() { std::process::exit(130) } else { switch.cancel() },
        )?;

        let line = ProgressBar::new_spinner()
            .with_style(ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")?);
        if !line.is_hidden() {
            line.enable_steady_tick(Duration::from_millis(200));
        }
        let shown = line.clone();
        let control = Control::default()
            .seed(self.seed)
            .cancel_with(&cancel)
            .on_progress(move |at| shown.set_message(describe(at)));
        let control = self.time_limit.or(default_limit).into_iter().fold(control, Control::time_limit);
        let result = timed(|| solve(&control.start()));
        line.finish_and_clear();
        Ok(result)
    }
}

/// The flag `--threads`. `main` reads it through [`pool`](Self::pool), before the command runs.
#[derive(Debug, clap::Args)]
pub struct Threads {
    /// Use at most this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    /// The threads that the innermost subcommand asks for. Reading and writing use them too.
    pub fn pool(mut matches: &ArgMatches) -> Result<ThreadPool> {
        /// As much as a main thread usually has.
        const STACK: usize = 8 << 20;
        while let Some((_, inner)) = matches.subcommand() {
            matches = inner;
        }
        let asked = matches.try_get_one::<u16>("threads").ok().flatten();
        let builder = ThreadPoolBuilder::new().num_threads(asked.map_or(0, |&count| count.into()));
        builder.stack_size(STACK).build().context("cannot start the threads")
    }
}

/// The result of `work` and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn describe(progress: &Progress<'_>) -> String {
    let part = |name: &str, value: Option<f64>| {
        value.map(|value| format!(", {name} {}", significant(value, 7))).unwrap_or_default()
    };
    format!("{}{}{}", progress.stage, part("best", progress.best), part("bound", progress.bound))
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, at least 0")
}

/// The value of `--solver`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
pub enum Backend {
    /// Optimo's own simplex and branch and bound
    #[default]
    Native,
    /// HiGHS, in a build with the feature `highs`
    Highs,
}

impl From<Backend> for or_core::mip::Backend {
    fn from(backend: Backend) -> Self {
        if backend == Backend::Highs { Self::Highs } else { Self::Native }
    }
}
