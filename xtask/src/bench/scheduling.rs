//! Late jobs: tables with known optima, and the generator's classes at larger sizes.

use anyhow::{Result, ensure};
use or_core::Control;
use or_core::input::Source;
use scheduling::generate::{Class, Correlation};
use scheduling::{JobTable, Jobs, Schedule};

use super::run::{Case, Run, ensure_close};

pub fn run(run: &mut Run<'_>) -> Result<()> {
    let table = run.table("expected.csv", &["file", "late_weight"])?;
    for (file, expected) in
        table.column("file")?.labels()?.into_iter().zip(table.column("late_weight")?.numbers()?)
    {
        run.case(file, |run| known(run, file, expected));
    }
    run.compare("known optima", 0.0);

    // The peer's work shrinks with the horizon, so early due dates are its best case.
    for latest in if run.is_quick() { &[0.01][..] } else { &[0.001, 0.01, 0.05, 0.2] } {
        for correlation in Correlation::ALL {
            run.case(&format!("due by {latest} {correlation}"), |run| early(run, correlation, *latest));
        }
    }
    run.compare("early due dates", 0.0);

    let sizes: &[usize] = if run.is_quick() { &[2000] } else { &[50_000, 500_000, 1_000_000] };
    for &count in sizes {
        for correlation in Correlation::ALL {
            run.case(&format!("classes {count} {correlation}"), |run| classes(run, correlation, count, 1));
        }
    }
    // Times of up to a billion, with no common divisor.
    let count = if run.is_quick() { 200 } else { 50_000 };
    for correlation in [Correlation::Uncorrelated, Correlation::Weak] {
        run.case(&format!("billions {count} {correlation}"), |run| {
            classes(run, correlation, count, 10_000_000)
        });
    }
    Ok(())
}

fn proved(run: &Run<'_>, jobs: &Jobs) -> Result<(Schedule, f64)> {
    let (schedule, seconds) = run.best_time(|| scheduling::solve(jobs, &Control::default()));
    schedule.verify(jobs)?;
    ensure!(
        schedule.is_optimal(),
        "{} is not proved: the bound is {}",
        schedule.late_weight(),
        schedule.bound()
    );
    Ok((schedule, seconds))
}

fn known(run: &Run<'_>, file: &str, expected: f64) -> Result<Case> {
    let table = JobTable::read(Source::open(run.path(file))?)?.0;
    let (schedule, seconds) = proved(run, &table.jobs)?;
    ensure_close("the late weight", table.weight.number(schedule.late_weight()), expected, 0.0)?;
    let peer = run.peer("late_jobs.py", [run.path(file)])?;
    peer.iter().try_for_each(|peer| ensure_close("the peer's late weight", peer.objective, expected, 0.0))?;
    Ok(Case { seconds, result: format!("{expected} by {}", schedule.method()), peer })
}

fn early(run: &Run<'_>, correlation: Correlation, latest: f64) -> Result<Case> {
    let jobs = Class::new(correlation, 0.0, latest)?.jobs(50_000, 0)?;
    let (schedule, seconds) = proved(run, &jobs)?;
    let rows = jobs.iter().map(|job| format!("{},{},{}\n", job.processing, job.due, job.weight));
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, rows.fold("processing,due,weight\n".to_owned(), |text, row| text + &row))?;
    let (peer, ours) = (run.peer("late_jobs.py", [file.path()])?, schedule.late_weight() as f64);
    peer.iter().try_for_each(|peer| ensure_close("the peer's late weight", peer.objective, ours, 0.0))?;
    Ok(Case { seconds, result: format!("{ours} by {}", schedule.method()), peer })
}

/// The slowest of the 14 ranges of due dates. No optimum is on record, so each schedule is
/// replayed, must meet its bound, and must be no worse than the heuristic's.
fn classes(run: &Run<'_>, correlation: Correlation, count: usize, resolution: u32) -> Result<Case> {
    let (mut slowest, mut result) = (0.0, String::new());
    for (class, seed) in Class::all().zip(0..).filter(|(class, _)| class.correlation() == correlation) {
        let jobs = class.finer(resolution).jobs(count, seed)?;
        let (schedule, seconds) = proved(run, &jobs)?;
        let heuristic = scheduling::pinho_de_sousa(&jobs)?.late_weight();
        ensure!(schedule.late_weight() <= heuristic, "{class}: the heuristic beats the bound");
        if seconds >= slowest {
            (slowest, result) = (seconds, format!("all proved; the slowest is {class}"));
        }
    }
    Ok(Case { seconds: slowest, result, peer: None })
}
