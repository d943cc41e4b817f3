//! Failure and survival times.

use or_core::Invalid;

/// What is known of one unit, or of several alike.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Observation {
    time: f64,
    failed: bool,
    count: u32,
}

impl Observation {
    /// The unit failed at age `time`.
    pub fn failed(time: f64) -> Self {
        Self { time, failed: true, count: 1 }
    }

    /// The unit still worked at age `time`, when it was last seen.
    pub fn survived(time: f64) -> Self {
        Self { time, failed: false, count: 1 }
    }

    /// The same is known of `count` units.
    #[must_use]
    pub fn count(self, count: u32) -> Self {
        Self { count, ..self }
    }
}

/// The units observed at one time.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub(super) struct Group {
    pub time: f64,
    pub failed: f64,
    pub survived: f64,
}

impl Group {
    pub fn units(&self) -> f64 {
        self.failed + self.survived
    }
}

/// Right-censored lifetimes, with at least one failure.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Observations {
    /// In order of time, which is above 0.
    pub(super) groups: Vec<Group>,
    units: usize,
}

impl Observations {
    /// Takes the units in any order. A failure needs a time above 0, and a survivor at least 0.
    pub fn new(observations: impl IntoIterator<Item = Observation>) -> Result<Self, Invalid> {
        let mut all: Vec<Observation> = observations.into_iter().collect();
        if let Some(at) = all.iter().position(|&observation| !is_valid(observation)) {
            return Err(Invalid::new(
                format!("observation {at}"),
                format!("expected {VALID_TIME}, found {}", all[at].time),
            ));
        }
        all.retain(|observation| observation.count > 0);
        if !all.iter().any(|observation| observation.failed) {
            return Err(Invalid::new("observations", "no unit has failed, so no lifetime can be estimated"));
        }
        all.sort_by(|a, b| a.time.total_cmp(&b.time));
        let group = |same: &[Observation]| {
            let units = |failed: bool| {
                same.iter().filter(|it| it.failed == failed).map(|it| f64::from(it.count)).sum()
            };
            Group { time: same[0].time, failed: units(true), survived: units(false) }
        };
        let groups =
            all.chunk_by(|a, b| a.time == b.time).map(group).filter(|group| group.time > 0.0).collect();
        Ok(Self { groups, units: all.iter().map(|observation| observation.count as usize).sum() })
    }

    /// The number of units.
    pub fn units(&self) -> usize {
        self.units
    }

    /// The number of units that failed.
    pub fn failures(&self) -> usize {
        self.groups.iter().map(|group| group.failed).sum::<f64>() as usize
    }

    /// The time that all units together were seen to work.
    pub fn total_time(&self) -> f64 {
        self.groups.iter().map(|group| group.units() * group.time).sum()
    }

    /// The age of the oldest unit. A fit says little about times beyond it.
    pub fn longest_time(&self) -> f64 {
        self.groups[self.groups.len() - 1].time
    }

    /// Each failure time with the share failed by then, for a probability plot: the middle of the
    /// step that the Kaplan-Meier estimate takes there.
    pub fn plotting_positions(&self) -> Vec<(f64, f64)> {
        let (mut at_risk, mut survival) = (self.groups.iter().map(Group::units).sum::<f64>(), 1.0_f64);
        let step = |group: &Group| {
            let before = survival;
            survival *= 1.0 - group.failed / at_risk;
            at_risk -= group.units();
            (group.failed > 0.0).then_some((group.time, 1.0 - before.midpoint(survival)))
        };
        self.groups.iter().filter_map(step).collect()
    }
}

pub(super) const VALID_TIME: &str = "a time from 1e-100 to 1e100 (or 0 for a unit that has not failed)";

pub(super) fn is_valid(Observation { time, failed, .. }: Observation) -> bool {
    (1e-100..=1e100).contains(&time) || (time == 0.0 && !failed)
}
