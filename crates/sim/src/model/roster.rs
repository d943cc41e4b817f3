//! How many work at each node, and when.

use or_core::Invalid;

use super::build::MAX_UNITS;
use super::{Draft, Kind, Model};
use crate::distribution::{check_length, check_time};

/// The number of servers or carriers from each time on. The first time is 0.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Roster {
    shifts: Vec<(f64, u32)>,
    cycle: Option<f64>,
}

/// A [`Move`](super::Move) between known nodes.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Transfer {
    pub name: String,
    pub at: f64,
    pub from: usize,
    pub to: usize,
    pub count: u32,
    pub travel: f64,
}

fn units_key(kind: Kind) -> &'static str {
    if kind == Kind::Carrier { "count" } else { "servers" }
}

impl Roster {
    pub(super) fn new(draft: &Draft) -> Result<Self, Invalid> {
        let mut shifts = draft.shifts.clone();
        for (start, _) in &mut shifts {
            *start = check_time("shifts", *start)?;
        }
        if let Some(pair) = shifts.windows(2).find(|pair| pair[1].0 <= pair[0].0) {
            let reason = format!("the times must increase, and {} follows {}", pair[1].0, pair[0].0);
            return Err(Invalid::new("shifts", reason));
        }
        if let Some(cycle) = draft.cycle {
            let last = shifts.last().ok_or_else(|| Invalid::new("cycle", "there are no shifts to repeat"))?.0;
            if check_length("cycle", cycle)? <= last {
                return Err(Invalid::new(
                    "cycle",
                    format!("it must be longer than {last}, when the last shift starts"),
                ));
            }
        }
        if shifts.first().is_none_or(|first| first.0 > 0.0) {
            shifts.insert(0, (0.0, draft.units.unwrap_or(1)));
        } else if draft.units.is_some() {
            return Err(Invalid::new(
                units_key(draft.kind),
                "the shift at time 0 sets this too; keep one of them",
            ));
        }
        Ok(Self { cycle: draft.cycle.filter(|_| shifts.len() > 1), shifts })
    }

    /// The start and size of shift `number`, counted through the cycles.
    pub fn shift(&self, number: u64) -> Option<(f64, u32)> {
        let length = self.shifts.len() as u64;
        let (round, (start, units)) = (number / length, self.shifts[(number % length) as usize]);
        if round == 0 { Some((start, units)) } else { Some((round as f64 * self.cycle? + start, units)) }
    }

    /// The size of the largest shift from `number` on.
    pub fn most_from(&self, number: u64) -> u32 {
        let past = if self.cycle.is_some() { 0 } else { number as usize };
        self.shifts.iter().skip(past).map(|shift| shift.1).max().unwrap_or(0)
    }

    fn at(&self, time: f64) -> u32 {
        let time = self.cycle.map_or(time, |cycle| time % cycle);
        self.shifts[self.shifts.partition_point(|shift| shift.0 <= time) - 1].1
    }

    /// The mean size until `end`, which may be infinite.
    fn mean(&self, end: f64) -> f64 {
        let area = |end: f64| -> f64 {
            let ends = self.shifts.iter().skip(1).map(|shift| shift.0).chain([end]);
            let lengths =
                self.shifts.iter().zip(ends).map(|(shift, next)| (shift.1, next.min(end) - shift.0));
            lengths.map(|(units, length)| f64::from(units) * length.max(0.0)).sum()
        };
        match (self.cycle, end.is_finite()) {
            (Some(cycle), true) => ((end / cycle).floor() * area(cycle) + area(end % cycle)) / end,
            (Some(cycle), false) => area(cycle) / cycle,
            (None, true) => area(end) / end,
            (None, false) => self.at(end).into(),
        }
    }
}

impl Model {
    /// The mean number planned to work at each node until `end`, which may be infinite.
    pub(super) fn mean_units(&self, end: f64) -> Vec<f64> {
        let mut units: Vec<f64> = self.nodes.iter().map(|node| node.roster.mean(end)).collect();
        for transfer in &self.transfers {
            let after = |time: f64| f64::from(transfer.count) * (1.0 - time / end).max(0.0);
            units[transfer.from] -= after(transfer.at);
            units[transfer.to] += after(transfer.at + transfer.travel);
        }
        units.into_iter().map(|mean| mean.max(0.0)).collect()
    }

    pub(super) fn check_staffing(&self) -> Result<(), Invalid> {
        let mut total = 0_u64;
        let moved = self.transfers.iter().map(|transfer| (&*transfer.name, "count", transfer.count));
        let rostered =
            self.nodes.iter().map(|node| (&*node.name, units_key(node.kind), node.roster.most_from(0)));
        for (name, key, units) in rostered.chain(moved) {
            total += u64::from(units);
            if total > MAX_UNITS.into() {
                let reason = format!("a model may have {MAX_UNITS} servers and carriers in all");
                return Err(Invalid::new(format!("{name}.{key}"), reason));
            }
        }
        for (number, transfer) in self.transfers.iter().enumerate() {
            let node = &self.nodes[transfer.from];
            let change = |earlier: &Transfer| {
                let has_come = earlier.to == transfer.from && earlier.at + earlier.travel <= transfer.at;
                i64::from(earlier.count) * (i64::from(has_come) - i64::from(earlier.from == transfer.from))
            };
            let moved: i64 = self.transfers[..number].iter().map(change).sum();
            let there = (i64::from(node.roster.at(transfer.at)) + moved).max(0);
            if there < transfer.count.into() {
                let reason = format!(
                    "{:?} has {there} at time {}, too few to move {}",
                    node.name, transfer.at, transfer.count
                );
                return Err(Invalid::new(format!("{}.count", transfer.name), reason));
            }
        }
        Ok(())
    }
}
