//! A ceiling from the time-indexed formulation, by Lagrangian relaxation.
//!
//! Let a job run any number of times, and charge it a price for each. The best use of the machine
//! is then a longest path through time. That profit, plus each job's price once, is a ceiling on
//! the weight on time. Subgradient steps move the prices to lower it.

use std::cmp::Reverse;

use or_core::Control;

use crate::Jobs;
use crate::tasks::common_divisor;

/// Time is made coarser until the periods and the possible starts together are no more than this.
const MOST_STARTS: u64 = 8_000_000;
/// Few jobs get this many for each pair of them, however long their times.
const STARTS_FOR_A_PAIR: u64 = 50;
const MOST_STEPS: usize = 600;
/// The step is shortened after this many that bring no progress.
const PATIENCE: usize = 12;
/// A scaled weight stays below this, so that no path's profit overflows.
const HEAVIEST: u64 = 1 << 36;

/// A job in whole periods. Rounding every time down keeps each feasible schedule feasible.
struct Window {
    job: usize,
    first: usize,
    last: usize,
    length: usize,
}

pub(super) struct Prices {
    /// Prices and profits are whole numbers of this part of a unit of weight.
    pub scale: u64,
    pub of_job: Vec<u64>,
    /// The longest path from each period.
    profits: Vec<u64>,
    origin: u64,
    period: u64,
}

impl Prices {
    /// Prices that aim at `known`, a weight that can be on time. `None` if the weights are too large.
    pub fn new(jobs: &Jobs, known: u64, control: &Control) -> Option<Self> {
        let candidates = || jobs.candidates().map(|job| jobs[job]);
        let scale = HEAVIEST.checked_div(candidates().map(|job| job.weight).max()?)?.min(1 << 16);
        if scale == 0 || jobs.len() as u64 > MOST_STARTS {
            return None;
        }
        let origin = candidates().map(|job| job.release).min()?;
        let horizon = candidates().map(|job| job.due).max()? - origin;
        let slack: u128 = candidates().map(|job| u128::from(job.due - job.release - job.processing)).sum();
        let tick = common_divisor(candidates().flat_map(|job| [job.release - origin, job.processing]));
        let starts = MOST_STARTS.min(STARTS_FOR_A_PAIR * (jobs.len() as u64).pow(2));
        let period =
            tick * ((slack + u128::from(horizon)) / u128::from(tick) / u128::from(starts) + 1) as u64;

        let mut windows: Vec<Window> = Vec::new();
        for (index, job) in jobs.candidates().zip(candidates()).filter(|(_, job)| job.processing >= period) {
            let times = [job.release - origin, job.due - job.processing - origin, job.processing];
            let [first, last, length] = times.map(|time| (time / period) as usize);
            windows.push(Window { job: index, first, last, length });
        }
        windows.sort_by_key(|window| Reverse(window.last));
        // A job shorter than a period keeps its whole weight as its price, and stays out of the path.
        let of_job = jobs.iter().map(|job| if job.fits_alone() { job.weight * scale } else { 0 }).collect();
        let profits = vec![0; (horizon / period) as usize + 2];
        let mut prices = Self { scale, of_job, profits, origin, period };
        prices.descend(&windows, known * scale, control);
        Some(prices)
    }

    /// No schedule has more weight on time.
    pub fn ceiling(&self) -> u64 {
        self.scaled_ceiling() / self.scale
    }

    /// The most profit after `free`.
    pub fn profit_from(&self, free: u64) -> u64 {
        self.profits.get((free.saturating_sub(self.origin) / self.period) as usize).copied().unwrap_or(0)
    }

    fn scaled_ceiling(&self) -> u64 {
        self.profits[0] + self.of_job.iter().sum::<u64>()
    }

    fn descend(&mut self, windows: &[Window], known: u64, control: &Control) {
        let weights = self.of_job.clone();
        let (mut best, mut lowest) = (weights.clone(), u64::MAX);
        let (mut boldness, mut stalled, mut direction) = (1.0, 0, vec![0.0; windows.len()]);
        const START_NANOSECONDS: f64 = 1.5;
        let starts: usize = windows.iter().map(|window| window.last - window.first + 1).sum();
        for _ in 0..MOST_STEPS {
            control.spend(starts + self.profits.len(), START_NANOSECONDS);
            let runs = self.longest_path(windows, &weights);
            let ceiling = self.scaled_ceiling();
            stalled += 1;
            if ceiling < lowest {
                (lowest, stalled) = (ceiling, 0);
                best.clone_from(&self.of_job);
            } else if stalled == PATIENCE {
                (boldness, stalled) = (0.6 * boldness, 0);
            }
            // Paths swing between a few jobs run many times, so the direction is a running mean.
            for ((window, runs), direction) in windows.iter().zip(runs).zip(&mut direction) {
                *direction = 0.8 * *direction + 0.2 * (f64::from(runs) - 1.0);
                *direction = if self.of_job[window.job] == 0 { direction.max(0.0) } else { *direction };
            }
            let norm: f64 = direction.iter().map(|part| part * part).sum();
            if lowest < known + self.scale || norm == 0.0 || control.should_stop() {
                break;
            }
            let step = 0.2 * boldness * (lowest - known) as f64 / norm;
            for (window, direction) in windows.iter().zip(&direction) {
                let price = &mut self.of_job[window.job];
                *price = ((*price as f64 + step * direction).round() as u64).min(weights[window.job]);
            }
        }
        self.of_job = best;
        self.longest_path(windows, &weights);
    }

    /// Updates the profits, and returns how often the path runs the job of each window.
    fn longest_path(&mut self, windows: &[Window], weights: &[u64]) -> Vec<u32> {
        let gain = |window: &Window| weights[window.job] - self.of_job[window.job];
        let mut coming = windows.iter().enumerate().filter(|(_, window)| gain(window) > 0).peekable();
        let (mut open, mut taken) = (Vec::new(), vec![None; self.profits.len()]);
        for now in (0..self.profits.len() - 1).rev() {
            while let Some((at, window)) = coming.next_if(|(_, window)| window.last >= now) {
                open.push((at, window.first, window.length, gain(window)));
            }
            let mut best = self.profits[now + 1];
            open.retain(|&(at, first, length, gain)| {
                if self.profits[now + length] + gain > best {
                    (best, taken[now]) = (self.profits[now + length] + gain, Some(at));
                }
                first < now
            });
            self.profits[now] = best;
        }
        let (mut runs, mut now) = (vec![0; windows.len()], 0);
        while let Some(&choice) = taken.get(now) {
            choice.into_iter().for_each(|at| runs[at] += 1);
            now += choice.map_or(1, |at| windows[at].length);
        }
        runs
    }
}
