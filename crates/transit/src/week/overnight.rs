//! Buses that are still out when the next service day begins.

use super::Plan;
use crate::blocks::Block;
use crate::{Seconds, WEEKDAYS, overlap_profile};

/// A warning if two days' blocks, which are planned apart, together need more buses than any one day.
pub fn shortage(plan: &Plan, day_lengths: [Seconds; 7]) -> Option<String> {
    let outings = |day: usize| plan.days[day % 7].blocks.iter().flat_map(Block::outings);
    let most_out = |day: usize| {
        let length = day_lengths[day];
        let next = outings(day + 1).map(|(start, end)| (start + length, end + length));
        overlap_profile(outings(day).chain(next)).into_iter().map(|(_, out)| out).max().unwrap_or(0)
    };
    let fleet = plan.days.iter().map(|day| day.blocks.len()).max().unwrap_or(0);
    let (out, day) = (0..7).rev().map(|day| (most_out(day), day)).max_by_key(|&(out, _)| out)?;
    (out > fleet).then(|| {
        let (first, second) = (WEEKDAYS[day], WEEKDAYS[(day + 1) % 7]);
        format!(
            "the plan needs at least {out} buses, though no day has more than {fleet} block(s): \
             {first}'s last are still out when {second}'s first leave"
        )
    })
}
