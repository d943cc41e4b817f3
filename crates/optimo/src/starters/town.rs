//! The starter input of `transit`: a day's trips in an invented town.

use or_core::Invalid;
use report::{Cell, Table, clock};
use transit::generate;

pub fn town() -> Result<String, Invalid> {
    const COMMENT: &str = "\
# A day's bus trips in an invented town. Times after midnight are written 24:10 and so on.
# The first five columns are required. Run: optimo transit plan FILE --out plan
";
    let town = generate::town(160, 1)?;
    let mut table =
        Table::new(["trip_id", "from_stop", "to_stop", "start", "end", "line", "from_lat", "from_lon"]);
    for trip in town.trips() {
        let [start, end] = [trip.start, trip.end].map(|time| clock(time.seconds().into()));
        let position = town.stop(&trip.from).and_then(|stop| stop.position);
        let place = [position.map(|at| at.latitude).into(), position.map(|at| at.longitude).into()];
        table.row(
            [&*trip.id, &trip.from, &trip.to, &start, &end, &trip.line]
                .map(Cell::exact)
                .into_iter()
                .chain(place),
        );
    }
    Ok(format!("{COMMENT}{}", table.to_csv()))
}
