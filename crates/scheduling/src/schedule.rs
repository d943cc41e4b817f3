//! The answer, and its checker.

use std::fmt;

use or_core::{Invalid, Status, Violation};

use crate::Jobs;

/// How a schedule was found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// See [`moore`](crate::moore).
    Moore,
    /// See [`lawler`](crate::lawler).
    Lawler,
    /// See [`lawler_moore`](fn@crate::lawler_moore).
    LawlerMoore,
    /// See [`pinho_de_sousa`](crate::pinho_de_sousa).
    Heuristic,
    /// A dynamic program over the jobs that the linear relaxation leaves in doubt.
    Core,
    /// See [`integer::Program`](crate::integer::Program).
    BranchAndBound,
    /// See [`kise_ibaraki_mine`](crate::kise_ibaraki_mine).
    KiseIbarakiMine,
    /// A dynamic program over partial schedules, for any release dates.
    Labelling,
    /// See [`preemptive`](fn@crate::preemptive).
    Preemptive,
}

impl Method {
    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Moore => "moore",
            Self::Lawler => "lawler",
            Self::LawlerMoore => "lawler-moore",
            Self::Heuristic => "heuristic",
            Self::Core => "core",
            Self::BranchAndBound => "branch-and-bound",
            Self::KiseIbarakiMine => "kise-ibaraki-mine",
            Self::Labelling => "labelling",
            Self::Preemptive => "preemptive",
        }
    }

    pub(crate) fn needs(self, condition: &str) -> Invalid {
        Invalid::new(format!("method {self}"), format!("needs {condition}"))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A stretch of time in which the machine works on one job.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Slot {
    /// The job's index in [`Jobs`].
    pub job: usize,
    /// When the work starts.
    pub start: u64,
    /// When it stops.
    pub finish: u64,
}

/// When every job runs. The late ones follow the others, in order of due date.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
pub struct Schedule {
    slots: Vec<Slot>,
    is_late: Vec<bool>,
    late_weight: u64,
    bound: u64,
    method: Method,
}

impl Schedule {
    /// Runs the jobs of `order`, each as early as it can, and then the others.
    pub(crate) fn in_order(jobs: &Jobs, order: impl IntoIterator<Item = usize>, method: Method) -> Self {
        Self::from_slots(jobs, slots_of(jobs, order), method)
    }

    /// The same, when all jobs have been sorted `by_due` already.
    pub(crate) fn before_the_rest(
        jobs: &Jobs,
        order: impl Iterator<Item = usize>,
        by_due: &[usize],
        method: Method,
    ) -> Self {
        Self::completed(jobs, slots_of(jobs, order), by_due.to_vec(), method)
    }

    /// Runs the jobs that have no slot after those that have.
    pub(crate) fn from_slots(jobs: &Jobs, slots: Vec<Slot>, method: Method) -> Self {
        Self::completed(jobs, slots, jobs.by_due(), method)
    }

    fn completed(jobs: &Jobs, mut slots: Vec<Slot>, by_due: Vec<usize>, method: Method) -> Self {
        let (mut has_slot, mut rest) = (vec![false; jobs.len()], by_due);
        slots.iter().for_each(|slot| has_slot[slot.job] = true);
        rest.retain(|&job| !has_slot[job]);
        // A job that can still be on time must not wait behind one that cannot.
        rest.retain(|&job| {
            let fits = jobs[job].finish_from(slots.last().map_or(0, |slot| slot.finish)) <= jobs[job].due;
            if fits {
                append(&mut slots, jobs, job);
            }
            !fits
        });
        rest.into_iter().for_each(|job| append(&mut slots, jobs, job));

        let mut is_late = vec![false; jobs.len()];
        slots.iter().for_each(|slot| is_late[slot.job] = slot.finish > jobs[slot.job].due);
        let late_weight =
            jobs.iter().zip(&is_late).filter(|(_, late)| **late).map(|(job, _)| job.weight).sum();
        let bound = jobs.iter().filter(|job| !job.fits_alone()).map(|job| job.weight).sum();
        Self { slots, is_late, late_weight, bound, method }
    }

    /// Records that the method is exact.
    pub(crate) fn proved(self) -> Self {
        Self { bound: self.late_weight, ..self }
    }

    /// Records that no schedule has more than `ceiling` of weight on time.
    pub(crate) fn with_ceiling(self, jobs: &Jobs, ceiling: u64) -> Self {
        Self { bound: self.bound.max(jobs.total_weight().saturating_sub(ceiling)), ..self }
    }

    /// The weight of the late jobs.
    pub fn late_weight(&self) -> u64 {
        self.late_weight
    }

    /// A late weight that no schedule can beat.
    pub fn bound(&self) -> u64 {
        self.bound
    }

    /// Whether the late weight is proved to be the least.
    pub fn is_optimal(&self) -> bool {
        self.bound == self.late_weight
    }

    /// Optimal or feasible: there is always a schedule.
    pub fn status(&self) -> Status {
        if self.is_optimal() { Status::Optimal } else { Status::Feasible }
    }

    /// The method that found it.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The machine's work in order of time: one slot for each job, or more if it is interrupted.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// Whether the job with this index finishes after its due date.
    ///
    /// # Panics
    /// If there is no such job.
    pub fn is_late(&self, job: usize) -> bool {
        self.is_late[job]
    }

    /// The jobs that are on time, in the order in which they start.
    pub fn on_time(&self) -> Vec<usize> {
        self.starting_order(false)
    }

    /// The jobs that are late, in the order in which they start.
    pub fn late(&self) -> Vec<usize> {
        self.starting_order(true)
    }

    fn starting_order(&self, late: bool) -> Vec<usize> {
        let mut seen = vec![false; self.is_late.len()];
        let jobs = self.slots.iter().map(|slot| slot.job);
        jobs.filter(|&job| self.is_late[job] == late && !std::mem::replace(&mut seen[job], true)).collect()
    }

    /// Replays the slots against `jobs`, and checks the lateness and weight that are claimed.
    pub fn verify(&self, jobs: &Jobs) -> Result<(), Violation> {
        Violation::unless(jobs.len() == self.is_late.len(), || "the number of jobs differs".into())?;
        let (mut free, mut worked, mut finishes) = (0, vec![0; jobs.len()], vec![None; jobs.len()]);
        for &Slot { job, start, finish } in &self.slots {
            Violation::unless(free <= start && start <= finish, || format!("job {job} overlaps another"))?;
            Violation::unless(start >= jobs[job].release, || format!("job {job} starts before its release"))?;
            let is_first = finishes[job].replace(finish).is_none();
            Violation::unless(is_first || self.method == Method::Preemptive, || {
                format!("job {job} is interrupted")
            })?;
            worked[job] += finish - start;
            free = finish;
        }
        let mut late_weight = 0;
        for (index, job) in jobs.iter().enumerate() {
            let finish = finishes[index].filter(|_| worked[index] == job.processing);
            let finish =
                finish.ok_or_else(|| Violation::new(format!("job {index} is not given its time")))?;
            Violation::unless(self.is_late[index] == (finish > job.due), || {
                format!("the lateness of job {index} is misreported")
            })?;
            late_weight += if finish > job.due { job.weight } else { 0 };
        }
        Violation::unless(late_weight == self.late_weight, || format!("the late weight is {late_weight}"))?;
        Violation::unless(self.bound <= late_weight, || "the bound is above the late weight".into())
    }
}

fn slots_of(jobs: &Jobs, order: impl IntoIterator<Item = usize>) -> Vec<Slot> {
    let mut slots = Vec::with_capacity(jobs.len());
    order.into_iter().for_each(|job| append(&mut slots, jobs, job));
    slots
}

fn append(slots: &mut Vec<Slot>, jobs: &Jobs, job: usize) {
    let finish = jobs[job].finish_from(slots.last().map_or(0, |slot| slot.finish));
    slots.push(Slot { job, start: finish - jobs[job].processing, finish });
}
