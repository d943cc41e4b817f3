//! The rows of `run_events.txt`: each duty, step by step.

use rustc_hash::FxHashMap;

use super::Export;
use super::places::Places;
use super::writer::Services;
use crate::Id;
use crate::blocks::{Movement, MovementKind};
use crate::week::{Activity, ActivityKind, Duty};

/// A movement as the export knows it.
pub struct Named<'a> {
    pub leg: &'a Movement,
    pub trip_id: String,
    pub block_id: String,
}

/// The movements of each block of one day.
pub type Legs<'a> = FxHashMap<&'a Id, Vec<Named<'a>>>;

pub fn add_run(export: &mut Export, duty: &Duty, services: &Services, legs: &Legs<'_>, places: &Places) {
    let (mut piece, mut on) = (0, None);
    for (sequence, row) in duty.activities.iter().enumerate() {
        let (block, trip) = match &row.kind {
            ActivityKind::Drive { block, trip } => (Some(block), *trip),
            _ => (None, None),
        };
        let holds = |Named { leg, .. }: &&Named<'_>| {
            leg.trip() == trip
                && leg.start <= row.start
                && row.end <= leg.end
                && (row.duration() > 0 || (&leg.from, &leg.to) == (&row.from, &row.to))
        };
        let driven = block.and_then(|block| legs.get(block)?.iter().find(holds));
        piece += usize::from(std::mem::replace(&mut on, block) != block && block.is_some());
        let event = match (&row.kind, driven.map(|driven| driven.leg.kind)) {
            (ActivityKind::SignOn, _) => "Report Time",
            (ActivityKind::Travel, _) => "Travel",
            (ActivityKind::Break, _) => "Break",
            (ActivityKind::SignOff, _) => "Clear Time",
            (_, Some(MovementKind::Trip(_))) => "Operator",
            (_, Some(MovementKind::PullOut)) => "Pull-Out",
            (_, Some(MovementKind::PullIn)) => "Pull-Back",
            (_, Some(MovementKind::Deadhead)) => "Deadhead",
            (_, None) => continue,
        };
        let mid_trip = |is_mid: fn(&Movement, &Activity) -> bool| {
            driven.map_or("", |driven| if is_mid(driven.leg, row) { "1" } else { "2" })
        };
        let (service, shift) = services.for_start(driven.map_or(row.start, |driven| driven.leg.start));
        export.add(
            "run_events.txt",
            [
                ("service_id", &service),
                ("run_id", &duty.name),
                ("event_sequence", &(sequence + 1)),
                ("piece_id", &block.map(|_| format!("{}-{piece}", duty.name)).unwrap_or_default()),
                ("block_id", &driven.map_or("", |driven| &driven.block_id)),
                ("job_type", &"Operator"),
                ("event_type", &event),
                ("trip_id", &driven.map_or("", |driven| &driven.trip_id)),
                ("start_location", places.id(&row.from)),
                ("start_time", &(row.start + shift)),
                ("start_mid_trip", &mid_trip(|leg, row| leg.start < row.start)),
                ("end_location", places.id(&row.to)),
                ("end_time", &(row.end + shift)),
                ("end_mid_trip", &mid_trip(|leg, row| row.end < leg.end)),
            ],
        );
    }
}
