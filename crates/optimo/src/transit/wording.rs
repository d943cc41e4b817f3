//! Figures and reasons that several transit jobs give alike.

use report::fixed;
use transit::duties::Breach;
use transit::week::Totals;

use crate::Summary;

/// How far `cost` may be above the best, as a share of itself.
pub fn gap(cost: f64, bound: f64) -> f64 {
    if cost > 0.0 { 1.0 - bound / cost } else { 0.0 }
}

pub fn percent(share: f64) -> String {
    format!("{}%", fixed(100.0 * share, if share < 0.01 { 2 } else { 1 }))
}

/// Why a piece has no driver.
pub fn reason(breaches: &[Breach]) -> String {
    let rules: Vec<String> = breaches.iter().map(Breach::to_string).collect();
    format!("no legal duty was found; as a duty of its own, {}", rules.join("; "))
}

/// The name, value and decimals of each figure.
pub fn figures(totals: &Totals) -> [(&'static str, f64, usize); 7] {
    [
        ("Buses", totals.vehicles as f64, 0),
        ("Duties", totals.duties as f64, 0),
        ("Drivers", totals.drivers as f64, 0),
        ("Paid hours", totals.paid_hours, 1),
        ("Driving hours", totals.driving_hours, 1),
        ("Hours running empty", totals.deadhead_hours, 1),
        ("Crew cost", totals.cost, 2),
    ]
}

pub fn add_totals(summary: &mut Summary, totals: &Totals) {
    for (name, value, decimals) in figures(totals) {
        summary.fact(name, fixed(value, decimals));
    }
}
