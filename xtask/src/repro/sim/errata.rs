//! Evidence that a printed figure is wrong, from the paper's own numbers and no simulation.

use anyhow::Result;
use benchmarks::library_move::{Column, HALF_DAY, Setup};

use super::tables::printed;

/// Why the figure `label` of `column` is not to be believed, if that can be shown.
pub fn evidence(column: &Column, label: &str) -> Result<Option<String>> {
    let (id, setup) = (&column.id, &column.corrected);
    let figure = |label: &str| -> Result<f64> { Ok(printed(id, label)?.parse()?) };
    let packed = figure("Cx.dest")? + figure("Cx.tran")?;
    let expected = expected_packing(setup);
    let shortfall = (expected - packed) / expected.sqrt();

    let reason = if label == "Max.cai" && figure(label)? < figure("S2 max")? {
        format!("it is impossible, since the same column has {} boxes in S2 alone", figure("S2 max")?)
    } else if setup.transfer {
        return Ok(None);
    } else if matches!(label, "Cx.tran" | "T.trans from") && shortfall > 3.5 {
        format!(
            "it means that {packed} boxes were packed, {shortfall:.1} standard deviations below the expected {expected}"
        )
    } else {
        return Ok(None);
    };
    Ok(Some(format!("{label} of {id}: {reason}.")))
}

/// Why the figure `label` of `column` is unlikely, though it is not impossible.
pub fn doubt(column: &Column, label: &str) -> Result<Option<String>> {
    let (id, setup) = (&column.id, &column.corrected);
    if setup.transfer || !(label == "Max.cai" || label.starts_with("S1")) {
        return Ok(None);
    }
    // A cart takes ten boxes on a round trip of six minutes.
    let backlog = expected_packing(setup) - f64::from(setup.origin) * HALF_DAY * 10.0 / 6.0;
    let longest: f64 = printed(id, "S1 max")?.parse()?;
    Ok((backlog > 2.0 * longest).then(|| {
        format!("{label} of {id}: the packers outpace one cart by {backlog} boxes on average, and S1 is printed as never above {longest}.")
    }))
}

/// Nothing downstream holds the packers back, so without a transfer their count is Poisson with this mean.
fn expected_packing(setup: &Setup) -> f64 {
    f64::from(setup.teams.0) * HALF_DAY / setup.minutes.0
}
