//! `transfers.txt`, for its linked trips alone: types 4 and 5 say that one vehicle runs both.

use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::trips::{Template, Trips};
use crate::timetable::some_of;

/// Few feeds link trips, so a fault in this file is a warning.
pub(super) fn read(archive: &mut Archive, trips: &mut Trips) {
    let mut strangers = Vec::new();
    let read = archive.optional("transfers.txt", &["transfer_type"], |rows| {
        let (from, to) = (rows.optional_field("from_trip_id")?, rows.optional_field("to_trip_id")?);
        let kind = rows.field("transfer_type")?;
        while let Some(row) = rows.next_row()? {
            if !matches!(row.count(kind), Ok(4 | 5)) {
                continue;
            }
            match (trips.index(row.text(from)), trips.index(row.text(to))) {
                (Some(Some(from)), Some(Some(to))) => trips.templates[from].links.push(to),
                (Some(None), Some(None)) => {}
                _ => strangers.push(format!("{} to {}", row.text(from), row.text(to))),
            }
        }
        Ok(())
    });
    archive
        .warnings
        .extend(read.err().map(|error| format!("{error}; no linked trips were read from there on")));
    if !strangers.is_empty() {
        let what = "these linked trips are not kept, since one of the two is unknown or is not selected";
        archive.warn(format_args!("{what}: {}", some_of(strangers)));
    }
    for template in &mut trips.templates {
        template.links.sort_unstable();
        template.links.dedup();
    }
}

/// The links among the templates that run on one date.
pub(super) struct DayLinks {
    /// From each template to the next.
    pub kept: FxHashMap<usize, usize>,
    /// Those that one bus cannot keep: trips that split or join, or that run many times.
    pub ambiguous: Vec<(usize, usize)>,
}

impl DayLinks {
    pub fn among(templates: &[Template], runs: impl Fn(&Template) -> bool) -> Self {
        let mut links = Vec::new();
        for (from, template) in
            templates.iter().enumerate().filter(|(_, it)| !it.links.is_empty() && runs(it))
        {
            links.extend(template.links.iter().filter(|&&to| runs(&templates[to])).map(|&to| (from, to)));
        }
        let (mut leaving, mut entering) =
            (FxHashMap::<usize, usize>::default(), FxHashMap::<usize, usize>::default());
        for &(from, to) in &links {
            *leaving.entry(from).or_default() += templates[to].runs();
            *entering.entry(to).or_default() += templates[from].runs();
        }
        let is_plain = |(from, to): &(usize, usize)| leaving[from] == 1 && entering[to] == 1;
        let (kept, ambiguous): (Vec<_>, Vec<_>) = links.into_iter().partition(is_plain);
        Self { kept: kept.into_iter().collect(), ambiguous }
    }
}
