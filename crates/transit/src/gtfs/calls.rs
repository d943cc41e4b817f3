//! When a trip passes the stops between its terminals. A stop with no time gets one by its distance.

use std::sync::Arc;

use crate::{Call, Seconds, Stop, Time};

/// The index of a stop that `stops.txt` lacks.
pub(super) const UNKNOWN_STOP: u32 = u32::MAX;

/// One row of `stop_times.txt`.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub sequence: u32,
    pub line: u32,
    pub stop: u32,
    /// Arrival and departure.
    pub times: Option<(Time, Time)>,
    /// `shape_dist_traveled`; NaN if it is not given.
    pub distance: f32,
    pub is_on_demand: bool,
}

/// The calls of a trip whose first and last `visits` have times. They never go back in time.
pub(super) fn along(visits: &[Visit], start: Time, duration: Seconds, stops: &[Stop]) -> Arc<[Call]> {
    let mut calls = Vec::with_capacity(visits.len() - 2);
    let mut add = |visit: &Visit, offset: Seconds, window: (Seconds, Seconds)| {
        calls.extend(stops.get(visit.stop as usize).map(|stop| Call {
            stop: stop.id.clone(),
            offset,
            window,
        }));
    };
    // The last visit that had times, and when the bus left it.
    let (mut anchor, mut left) = (0, 0);
    for (index, visit) in visits.iter().enumerate().skip(1) {
        let Some((arrival, departure)) = visit.times else { continue };
        let arrives = (arrival - start).clamp(left, duration);
        if index > anchor + 1 {
            let stretch = &visits[anchor..=index];
            for (blank, share) in stretch[1..].iter().zip(shares(stretch, stops)) {
                add(blank, left + (share * f64::from(arrives - left)).round() as Seconds, (left, arrives));
            }
        }
        (anchor, left) = (index, (departure - start).clamp(arrives, duration));
        if index + 1 < visits.len() {
            add(visit, arrives, (arrives, left));
        }
    }
    calls.into()
}

/// How far along `stretch` each visit between its ends is, from 0 to 1: by `shape_dist_traveled`,
/// or else as the crow flies from stop to stop, or else evenly.
fn shares(stretch: &[Visit], stops: &[Stop]) -> Vec<f64> {
    let steps = |length: &dyn Fn(&Visit, &Visit) -> Option<f64>| {
        let steps: Option<Vec<f64>> = stretch.windows(2).map(|pair| length(&pair[0], &pair[1])).collect();
        steps.filter(|steps| {
            steps.iter().all(|step| step.is_finite() && *step >= 0.0) && steps.iter().sum::<f64>() > 0.0
        })
    };
    let position = |visit: &Visit| stops.get(visit.stop as usize)?.position;
    let steps = steps(&|from, to| Some(f64::from(to.distance - from.distance)))
        .or_else(|| steps(&|from, to| Some(position(from)?.distance(position(to)?))))
        .unwrap_or_else(|| vec![1.0; stretch.len() - 1]);
    let (total, mut covered) = (steps.iter().sum::<f64>(), 0.0);
    let share = |step: &f64| {
        covered += step;
        covered / total
    };
    steps[..steps.len() - 1].iter().map(share).collect()
}
