//! Running a solver: its limits, its progress line, and Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::ArgMatches;
use indicatif::{ProgressBar, ProgressStyle};
use optimo::crates::report::significant;
use optimo::{Cancel, Control, Progress};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The flags of a command that may run for long.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// Stop after this many seconds with the best result so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time_limit: Option<Duration>,
    /// Stop after this much work, with the same result on any number of threads; a unit is about a second
    #[arg(long, value_name = "N", value_parser = parse_work)]
    work_limit: Option<f64>,
    #[command(flatten)]
    threads: Threads,
    /// Seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Search {
    /// The limits and the seed alone.
    pub fn limits(&self) -> Control {
        let control =
            self.time_limit.into_iter().fold(Control::default().seed(self.seed), Control::time_limit);
        self.work_limit.into_iter().fold(control, Control::work_limit)
    }

    /// Runs `job`, once in a process, with a line of progress. Once the search has begun, the first
    /// Ctrl-C stops it and a second ends the program.
    pub fn run<T>(&self, job: impl FnOnce(&Control) -> Result<T, optimo::Error>) -> Result<T> {
        /// By the shells' convention, 128 and the number of the signal.
        const INTERRUPTED: i32 = 130;
        const TICK: Duration = Duration::from_millis(200);
        let (cancel, has_begun) = (Cancel::default(), Arc::new(AtomicBool::new(false)));
        let (switch, is_searching) = (cancel.clone(), has_begun.clone());
        ctrlc::set_handler(move || {
            if switch.is_cancelled() || !is_searching.load(Ordering::Relaxed) {
                std::process::exit(INTERRUPTED);
            }
            switch.cancel();
        })?;

        let line = ProgressBar::new_spinner()
            .with_style(ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")?);
        let shown = line.clone();
        let control = self.limits().cancel_with(&cancel).on_progress(move |progress| {
            if !has_begun.swap(true, Ordering::Relaxed) && !shown.is_hidden() {
                shown.reset_elapsed();
                shown.enable_steady_tick(TICK);
            }
            shown.set_message(describe(progress));
        });
        let result = job(&control);
        line.finish_and_clear();
        Ok(result?)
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

fn parse_work(text: &str) -> Result<f64, &'static str> {
    let units = text.parse().ok().filter(|units: &f64| units.is_finite() && *units >= 0.0);
    units.ok_or("expected a number of units, at least 0")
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

impl From<Backend> for optimo::Backend {
    fn from(backend: Backend) -> Self {
        if backend == Backend::Highs { Self::Highs } else { Self::Native }
    }
}
