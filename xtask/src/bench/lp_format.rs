//! Files in the CPLEX LP format, from seven writers. Each is read, written and read again.

use anyhow::{Context, Result, bail, ensure};
use or_core::input::Source;
use or_core::lp::{self, Model, cplex};
use or_core::{Control, Status, mip};

use super::run::{Case, Run, ensure_close};
use crate::timed;

/// The columns of `expected.csv` that [`size`] gives.
const SIZE: [&str; 4] = ["rows", "cols", "nnz", "integers"];

pub fn run(run: &mut Run<'_>) -> Result<()> {
    let table = run.table("expected.csv", &[&["file", "objective"][..], &SIZE].concat())?;
    let objectives = table.column("objective")?.optional_numbers()?;
    let sizes = SIZE.iter().map(|name| table.column(name)?.numbers()).collect::<Result<Vec<_>, _>>()?;
    for (row, name) in table.column("file")?.texts().enumerate() {
        let expected_size = std::array::from_fn(|column| sizes[column][row] as usize);
        run.case(name, |run| {
            let (read, seconds) = timed(|| lp::read(Source::open(run.path(name))?));
            let model = read?.0;
            let again = cplex::read(Source::from_text(name, &cplex::write(&model).0))?.0;
            check(&model, expected_size, objectives[row])?;
            let result = check(&again, expected_size, objectives[row])?;
            Ok(Case { seconds, result, peer: None })
        });
    }
    Ok(())
}

fn size(model: &Model) -> [usize; 4] {
    let integers = model.variables().filter(|&variable| model.is_integer(variable)).count();
    [model.constraints().len(), model.variables().len(), model.coefficients().count(), integers]
}

/// A model with no `optimum` is infeasible. Returns what was shown of the optimum.
fn check(model: &Model, expected_size: [usize; 4], optimum: Option<f64>) -> Result<String> {
    const WORK: f64 = 2.0;
    ensure!(size(model) == expected_size, "{SIZE:?} are {:?}, not {expected_size:?}", size(model));
    let outcome = mip::solve(model, &Control::default().work_limit(WORK));
    match (outcome.status(), outcome.solution().map(mip::Solution::objective), optimum) {
        (Status::Infeasible, _, None) => Ok("infeasible".to_owned()),
        (Status::Optimal, Some(best), Some(optimum)) => {
            ensure_close("the optimum", best, optimum, 1e-6).map(|()| format!("optimum {best}"))
        }
        (Status::Feasible, Some(best), Some(optimum)) => {
            let bound = outcome.bound().context("there is no bound")?;
            ensure!(
                (bound.min(best)..=bound.max(best)).contains(&optimum),
                "{bound} to {best} misses {optimum}"
            );
            Ok(format!("not solved: the optimum {optimum} lies from our bound {bound} to our best {best}"))
        }
        (status, ..) => bail!("the status is {status}"),
    }
}
