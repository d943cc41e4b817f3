//! The default method for any release dates.
//!
//! Take the jobs in order of release, and follow each by the earlier ones that are due after it, in
//! order of due date. Some optimal schedule is a subsequence of that list, by exchanging
//! neighbours. A label is a partial schedule: when it frees the machine, its weight, and which of
//! its jobs the list will offer again. One label beats another if it is free no later and is no
//! lighter even after giving up the jobs that only the other could still take.
//!
//! A round keeps a label only if few earlier ones have more merit, and the next allows more. A
//! round that discards nothing better than its result is a proof; with compatible dates the first
//! is one. If a little work does not settle the jobs, annealing finds a schedule to beat, and the
//! rounds start again with [`Prices`] to judge labels and to drop those that cannot win.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;

use or_core::Control;

use super::annealing::improve;
use super::pack;
use super::prices::Prices;
use crate::tasks::Sequence;
use crate::{Jobs, Method, Schedule, exact};

/// How many better labels it takes to discard one, in each round.
const DEPTHS: [usize; 9] = [1, 2, 4, 16, 64, 256, 1024, 4096, 16_384];
/// The offers to labels that a round may make before prices are thought worth their cost.
const EASY_WORK: u64 = 100_000;
const EASY_WORK_FOR_A_JOB: u64 = 300;
/// These keep a round within about 1 GB.
const MOST_STEPS: usize = 1 << 25;
const MOST_REMEMBERED: usize = 1 << 26;

#[derive(Clone)]
struct Label {
    free: u64,
    weight: u64,
    /// Its jobs that may be offered again, in order of index.
    used: Rc<[usize]>,
    /// Its last step, counted from 1; 0 for none.
    step: usize,
    /// Whether it has just taken the job on offer, and has no step for that yet.
    is_new: bool,
}

struct Round<'a> {
    jobs: &'a Jobs,
    depth: usize,
    prices: Option<&'a Prices>,
    /// The weight to beat.
    known: u64,
    /// In order of `free`.
    labels: Vec<Label>,
    /// A job, and the step before it.
    steps: Vec<(usize, usize)>,
    /// Whether each job may be offered again.
    is_open: Vec<bool>,
    /// The jobs that may still be open, with the first to expire last.
    by_latest_start: Vec<usize>,
    open_prices: u64,
    /// The highest ceiling of a label that was discarded for lack of depth.
    unexplored: u64,
}

/// The best schedule so far, and the most weight that any could have on time.
struct Search<'a> {
    jobs: &'a Jobs,
    best: Schedule,
    ceiling: u64,
    control: &'a Control,
}

pub(crate) fn search(jobs: &Jobs, control: &Control) -> Schedule {
    let ceiling = exact::ceiling(&Sequence::ignoring_releases(jobs).tasks);
    let best = Schedule::in_order(jobs, pack(jobs), Method::Labelling);
    let mut search = Search { jobs, best, ceiling, control };
    search.deepen(None, EASY_WORK + EASY_WORK_FOR_A_JOB * jobs.len() as u64, &control.share(0.1));
    if search.is_open() {
        search.consider(improve(jobs, search.best.on_time(), &control.share(0.4)));
    }
    if search.is_open() {
        let prices = Prices::new(jobs, search.known(), &control.share(0.6));
        search.ceiling = prices.iter().map(Prices::ceiling).fold(search.ceiling, u64::min);
        search.deepen(prices.as_ref(), u64::MAX, control);
    }
    search.best.with_ceiling(jobs, search.ceiling)
}

impl Search<'_> {
    fn known(&self) -> u64 {
        self.jobs.total_weight() - self.best.late_weight()
    }

    /// Reports progress, and says whether there is a gap to close and time for it.
    fn is_open(&self) -> bool {
        let bound = self.jobs.total_weight() - self.ceiling;
        self.control.report("labelling", Some(self.best.late_weight() as f64), Some(bound as f64));
        self.known() < self.ceiling && !self.control.should_stop()
    }

    fn consider(&mut self, order: Vec<usize>) {
        let found = Schedule::in_order(self.jobs, order, Method::Labelling);
        if found.late_weight() < self.best.late_weight() {
            self.best = found;
        }
    }

    /// Runs ever deeper rounds, until one is a proof or would make more than `work` offers to labels.
    fn deepen(&mut self, prices: Option<&Prices>, work: u64, control: &Control) {
        for depth in DEPTHS {
            if !self.is_open() {
                return;
            }
            let mut round = Round::new(self.jobs, depth, prices, self.known());
            let is_finished = round.run(work, control);
            self.consider(round.best_order());
            if !is_finished {
                return;
            }
            self.ceiling = self.ceiling.min(self.known().max(round.unexplored));
        }
    }
}

impl<'a> Round<'a> {
    fn new(jobs: &'a Jobs, depth: usize, prices: Option<&'a Prices>, known: u64) -> Self {
        Self {
            jobs,
            depth,
            prices,
            known,
            labels: vec![Label { free: 0, weight: 0, used: Rc::new([]), step: 0, is_new: false }],
            steps: Vec::new(),
            is_open: vec![true; jobs.len()],
            by_latest_start: jobs.candidates_by(|job| Reverse(job.due - job.processing)),
            open_prices: prices.map_or(0, |prices| prices.of_job.iter().sum()),
            unexplored: 0,
        }
    }

    /// Offers the whole list, unless `work`, time or memory runs out.
    fn run(&mut self, mut work: u64, control: &Control) -> bool {
        /// Of one offer, for each word that the labels hold.
        const LABEL_NANOSECONDS: f64 = 20.0;
        let jobs = self.jobs;
        let order = jobs.candidates_by(|job| (job.release, job.due));
        // From each place on, the earliest due date and finish. A job returns only if it could follow both.
        let mut soonest = vec![(u64::MAX, u64::MAX); order.len() + 1];
        for (at, job) in order.iter().map(|&job| jobs[job]).enumerate().rev() {
            soonest[at] = (soonest[at + 1].0.min(job.due), soonest[at + 1].1.min(job.finish_from(0)));
        }
        let mut waiting = BTreeSet::new();
        for (at, &leader) in order.iter().enumerate() {
            let (lead, (next_due, next_finish)) = (jobs[leader], soonest[at + 1]);
            let returns =
                |job: usize| jobs[job].due > next_due && jobs[job].finish_from(next_finish) <= jobs[job].due;
            let followers = waiting.range((lead.due + 1, 0)..).map(|&(_, job)| job);
            let followers =
                followers.filter(|&job| jobs[job].finish_from(lead.finish_from(0)) <= jobs[job].due);
            for job in std::iter::once(leader).chain(followers) {
                let remembered: usize = self.labels.iter().map(|label| 8 + label.used.len()).sum();
                control.spend(remembered, LABEL_NANOSECONDS);
                if control.should_stop() || self.steps.len() > MOST_STEPS || remembered > MOST_REMEMBERED {
                    return false;
                }
                let Some(left) = work.checked_sub(self.labels.len() as u64) else { return false };
                work = left;
                self.close_unless(returns(job), job);
                self.offer(job, lead.release);
            }
            waiting.insert((lead.due, leader));
            waiting.retain(|&(_, job)| {
                self.close_unless(returns(job), job);
                self.is_open[job]
            });
        }
        true
    }

    /// Lets each label take `job` or leave it. Nothing starts before `now` any more.
    fn offer(&mut self, job: usize, now: u64) {
        let (offered, mut labels) = (self.jobs[job], std::mem::take(&mut self.labels));
        for at in 0..labels.len() {
            labels[at].free = labels[at].free.max(now);
            let label = &labels[at];
            let free = label.free + offered.processing;
            if free <= offered.due && label.used.binary_search(&job).is_err() {
                labels.push(Label {
                    free,
                    weight: label.weight + offered.weight,
                    is_new: true,
                    ..label.clone()
                });
            }
        }
        labels.sort_by_key(|label| (label.free, Reverse(label.weight)));

        while self.by_latest_start.pop_if(|job| !self.is_open[*job]).is_some() {}
        let (mut expired, mut available) = (self.by_latest_start.len(), self.open_prices);
        // The merits and places of the best labels kept so far, best first.
        let mut leaders: Vec<(u64, usize)> = Vec::new();
        for mut label in labels {
            while let Some(&next) =
                self.by_latest_start[..expired].last().filter(|&&next| !self.can_return(next, label.free))
            {
                available -= if self.is_open[next] { self.price(next) } else { 0 };
                expired -= 1;
            }
            let (merit, ceiling) = self.judge(&label, job, available);
            let better = leaders.partition_point(|leader| leader.0 >= merit);
            if ceiling <= self.known
                || leaders[..better].iter().any(|leader| self.beats(&self.labels[leader.1], &label, job))
            {
                continue;
            }
            if better == self.depth {
                self.unexplored = self.unexplored.max(ceiling);
                continue;
            }
            if std::mem::take(&mut label.is_new) {
                let used = label.used.iter().copied().chain([job]);
                let mut used: Vec<usize> = used.filter(|&job| self.can_return(job, label.free)).collect();
                used.sort_unstable();
                self.steps.push((job, label.step));
                (label.used, label.step) = (used.into(), self.steps.len());
            }
            leaders.insert(better, (merit, self.labels.len()));
            leaders.truncate(self.depth);
            self.labels.push(label);
        }
    }

    /// A label's merit is its weight and the prices of the jobs that it could still take, of all
    /// those `available` when it is free. Its ceiling adds the profit of the time that it leaves.
    fn judge(&self, label: &Label, offered: usize, available: u64) -> (u64, u64) {
        let Some(prices) = self.prices else { return (label.weight, u64::MAX) };
        let used = label.used.iter().copied().chain(label.is_new.then_some(offered));
        let spent: u64 =
            used.filter(|&job| self.can_return(job, label.free)).map(|job| prices.of_job[job]).sum();
        let merit = label.weight * prices.scale + available - spent;
        (merit, (merit + prices.profit_from(label.free)) / prices.scale)
    }

    fn price(&self, job: usize) -> u64 {
        self.prices.map_or(0, |prices| prices.of_job[job])
    }

    fn close_unless(&mut self, returns: bool, job: usize) {
        if !returns && std::mem::take(&mut self.is_open[job]) {
            self.open_prices -= self.price(job);
        }
    }

    fn can_return(&self, job: usize, free: u64) -> bool {
        self.is_open[job] && free + self.jobs[job].processing <= self.jobs[job].due
    }

    /// Whether `label`, which is free no later, makes `other` needless.
    fn beats(&self, label: &Label, other: &Label, offered: usize) -> bool {
        let Some(lead) = label.weight.checked_sub(other.weight) else { return false };
        let mut theirs = other.used.iter().peekable();
        let mut is_only_ours = |job: usize| {
            while theirs.next_if(|&&used| used < job).is_some() {}
            theirs.peek() != Some(&&job) && !(other.is_new && job == offered)
        };
        let mut lost =
            label.used.iter().filter(|&&job| is_only_ours(job) && self.can_return(job, other.free));
        lost.try_fold(lead, |lead, &job| lead.checked_sub(self.jobs[job].weight)).is_some()
    }

    fn best_order(&self) -> Vec<usize> {
        let mut step = self.labels.iter().max_by_key(|label| label.weight).map_or(0, |label| label.step);
        let mut order = Vec::new();
        while let Some(&(job, before)) = self.steps[..step].last() {
            order.push(job);
            step = before;
        }
        order.reverse();
        order
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::Job;

    /// Jobs that brute force can check are settled before prices or annealing are called on.
    #[test]
    fn prices_and_annealing_agree_with_plain_labelling() {
        let (control, mut annealed_to_optimum) = (Control::default(), 0);
        for seed in 0..150 {
            let (mut random, longest) = (control.random(seed), [6, 50, 1 << 40][seed as usize % 3]);
            let job = |_| {
                let [time, release, slack] = [1, 4, 3].map(|span| random.random_range(0..=span * longest));
                Job::new(time, release + time + slack).release(release).weight(random.random_range(1..20))
            };
            let jobs = Jobs::new((0..16).map(job)).unwrap();
            let weight = |order: Vec<usize>| order.iter().map(|&job| jobs[job].weight).sum::<u64>();
            let best = |prices, known| {
                let mut round = Round::new(&jobs, usize::MAX, prices, known);
                assert!(round.run(u64::MAX, &control));
                weight(round.best_order())
            };
            let optimum = best(None, 0);
            let prices = Prices::new(&jobs, optimum - 1, &control).unwrap();
            assert!(prices.ceiling() >= optimum, "{jobs:?}");
            assert_eq!(best(Some(&prices), optimum - 1), optimum, "{jobs:?}");

            let annealed = improve(&jobs, Vec::new(), &control);
            let schedule = Schedule::in_order(&jobs, annealed.clone(), Method::Labelling);
            assert!(annealed.iter().all(|&job| !schedule.is_late(job)), "{jobs:?}");
            annealed_to_optimum += usize::from(weight(annealed) == optimum);
        }
        assert!(annealed_to_optimum > 120, "{annealed_to_optimum}");
    }
}
