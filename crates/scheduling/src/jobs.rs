//! The problem's data.

use std::ops::Deref;

use or_core::Invalid;

/// One job. Times and weights are whole numbers in any unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Job {
    /// How long it holds the machine.
    pub processing: u64,
    /// It is late if it finishes after this.
    pub due: u64,
    /// What is lost if it is late.
    pub weight: u64,
    /// It cannot start before this.
    pub release: u64,
}

impl Job {
    /// A job of weight 1 that can start at time 0.
    pub fn new(processing: u64, due: u64) -> Self {
        Self { processing, due, weight: 1, release: 0 }
    }

    /// Sets the weight.
    #[must_use]
    pub fn weight(self, weight: u64) -> Self {
        Self { weight, ..self }
    }

    /// Sets the release date.
    #[must_use]
    pub fn release(self, release: u64) -> Self {
        Self { release, ..self }
    }

    /// Whether it would be on time with the machine to itself.
    pub fn fits_alone(&self) -> bool {
        self.release.checked_add(self.processing).is_some_and(|finish| finish <= self.due)
    }

    /// When it finishes, if the machine is free from `free`.
    pub(crate) fn finish_from(&self, free: u64) -> u64 {
        free.max(self.release) + self.processing
    }
}

/// The jobs of one machine. A job is known by its index here.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(into = "Vec<Job>", try_from = "Vec<Job>")]
pub struct Jobs {
    all: Vec<Job>,
    total_weight: u64,
}

impl Jobs {
    /// The limit on each date, on the total processing time and on the total weight.
    pub const MAX_VALUE: u64 = 1_000_000_000_000_000_000;

    /// Checks the jobs against [`MAX_VALUE`](Self::MAX_VALUE). A job that cannot be on time is
    /// allowed, and is simply late.
    pub fn new(jobs: impl IntoIterator<Item = Job>) -> Result<Self, Invalid> {
        let all: Vec<Job> = jobs.into_iter().collect();
        let (mut total_time, mut total_weight) = (0_u64, 0_u64);
        for (index, job) in all.iter().enumerate() {
            total_time = total_time.saturating_add(job.processing);
            total_weight = total_weight.saturating_add(job.weight);
            let limited = [
                ("the due date", job.due),
                ("the release date", job.release),
                ("the total processing time", total_time),
                ("the total weight", total_weight),
            ];
            if let Some((what, _)) = limited.iter().find(|(_, value)| *value > Self::MAX_VALUE) {
                return Err(Invalid::new(format!("job {index}"), format!("{what} passes the limit of 1e18")));
            }
        }
        Ok(Self { all, total_weight })
    }

    /// The weight of all jobs.
    pub fn total_weight(&self) -> u64 {
        self.total_weight
    }

    /// Whether the jobs that can be on time are released at different times.
    pub fn has_release_dates(&self) -> bool {
        self.differ_in(|job| job.release)
    }

    /// The indices of the jobs that fit alone. No method needs to look at the others.
    pub(crate) fn candidates(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&index| self[index].fits_alone())
    }

    /// All indices in order of due date, and of index where that ties.
    pub(crate) fn by_due(&self) -> Vec<usize> {
        let mut keyed: Vec<(u64, usize)> = self.iter().map(|job| job.due).zip(0..).collect();
        radsort::sort_by_key(&mut keyed, |&(due, _)| due);
        keyed.into_iter().map(|(_, index)| index).collect()
    }

    /// The candidates in order of `key`, and of index where that ties.
    pub(crate) fn candidates_by<K: Ord>(&self, key: impl Fn(&Job) -> K) -> Vec<usize> {
        let mut keyed: Vec<(K, usize)> = self.candidates().map(|index| (key(&self[index]), index)).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(|(_, index)| index).collect()
    }

    /// Refuses candidates of different weights, on behalf of `method`.
    pub(crate) fn require_equal_weights(&self, method: crate::Method) -> Result<(), Invalid> {
        if self.differ_in(|job| job.weight) { Err(method.needs("equal weights")) } else { Ok(()) }
    }

    fn differ_in(&self, value: impl Fn(&Job) -> u64) -> bool {
        let mut values = self.candidates().map(|index| value(&self[index]));
        values.next().is_some_and(|first| values.any(|other| other != first))
    }
}

impl Deref for Jobs {
    type Target = [Job];

    fn deref(&self) -> &[Job] {
        &self.all
    }
}

impl From<Jobs> for Vec<Job> {
    fn from(jobs: Jobs) -> Self {
        jobs.all
    }
}

impl TryFrom<Vec<Job>> for Jobs {
    type Error = Invalid;

    fn try_from(jobs: Vec<Job>) -> Result<Self, Invalid> {
        Self::new(jobs)
    }
}
