//! The least fleet of real feeds. The time includes reading the zip.

use anyhow::{Result, ensure};
use or_core::{Control, Status};
use transit::gtfs::Feed;
use transit::{Rules, blocks};

use super::run::{Case, Run};

/// A quick run leaves out feeds with more trips than this.
const QUICK_TRIPS: i64 = 10_000;

pub fn run(run: &mut Run<'_>) -> Result<()> {
    let names = ["trips_bus", "peak", "min_fleet", "agency_blocks_at_once"];
    let table = run.table("expected.csv", &names)?;
    let counts = names.iter().map(|name| table.column(name)?.integers()).collect::<Result<Vec<_>, _>>()?;
    for (row, (feed, date)) in table.column("feed")?.texts().zip(table.column("date")?.dates()?).enumerate() {
        if run.is_quick() && counts[0][row] > QUICK_TRIPS {
            continue;
        }
        run.case(feed, |run| {
            let (path, mut rules) = (run.path(&format!("{feed}.zip")), Rules::default());
            let solve = |rules: &Rules| {
                let problem =
                    blocks::Problem::new(&Feed::open(&path, &rules.trips)?.timetable(date)?, rules)?;
                anyhow::Ok((blocks::solve(&problem, &Control::default()), problem))
            };
            let (solved, seconds) = run.best_time(|| solve(&rules));
            let (plan, problem) = solved?;
            plan.verify(&problem)?;
            let (day, agency) = (problem.timetable(), problem.agency().map_or(0, |agency| agency.at_once));

            // The known fleets take no account of dwell at terminals.
            rules.trips.terminal_dwell = false;
            let has_dwell = day.trips().iter().any(|trip| trip.dwell_before + trip.dwell_after > 0);
            let plain = if has_dwell { solve(&rules)?.0.blocks().len() } else { plan.blocks().len() };
            let found = [day.trips().len(), day.peak(), plain, agency];
            let expected: Vec<usize> = counts.iter().map(|column| column[row] as usize).collect();
            ensure!(
                plan.status() == Status::Optimal && found[..] == expected,
                "{names:?} are {found:?}, and should be {expected:?}"
            );
            Ok(Case {
                seconds,
                result: format!(
                    "{} trips, {} buses, proved ({plain} without dwell); the agency has {agency} out",
                    found[0],
                    plan.blocks().len()
                ),
                peer: None,
            })
        });
    }
    Ok(())
}
