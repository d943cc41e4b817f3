//! Plans the busiest week of a GTFS feed, saves the plan's folder, opens it again and checks it.
//!
//! `cargo run --release -p transit --example weekly_plan -- fixtures/village plan`

#![allow(clippy::print_stdout)]

use std::error::Error;

use transit::folder::{Contents, Folder};
use transit::rules::Preset;
use transit::service::Service;
use transit::{Control, Rules, WEEKDAYS, week};

fn main() -> Result<(), Box<dyn Error>> {
    let [feed, folder]: [String; 2] = (std::env::args().skip(1).collect::<Vec<_>>().try_into())
        .map_err(|_| "give a GTFS feed or a table of trips, and a folder for the plan")?;

    let mut rules = Rules::default();
    rules.blocks.layover_minutes = 3.0;
    rules.duties.preset = Some(Preset::Eu561);
    let service = Service::open(&feed, &rules.trips)?;
    let trips = service.week(None)?;
    let problem = week::Problem::new(trips.days.clone(), &rules)?;
    let outcome = week::solve(&problem, &Control::default().work_limit(10.0))?;
    trips.warnings.iter().chain(&outcome.warnings).for_each(|warning| println!("warning: {warning}"));
    Contents::new(&problem, &outcome.plan, trips.dates[0], service.feed())?.save(&folder)?;

    // A scheduler might edit the folder here. From now on, only the folder and the feed are used.
    let saved = Folder::open(&folder)?;
    let (rules, _) = saved.rules()?;
    let trips = Service::open(&feed, &rules.trips)?.week(Some(saved.monday()))?;
    let (plan, _) = saved.plan(&trips)?;
    let audit = week::check(&week::Problem::new(trips.days, &rules)?, &plan);

    for (driver, account) in plan.drivers.iter().zip(&audit.weeks) {
        let duties: Vec<String> =
            driver.duties.iter().map(|(day, duty)| format!("{} {duty}", &WEEKDAYS[*day][..3])).collect();
        println!("{}: {}; pay {:.2}", driver.name, duties.join(", "), account.pay);
    }
    audit.findings.iter().for_each(|finding| println!("{finding}"));
    let totals = audit.totals;
    println!(
        "{} buses; crew cost {:.0}, and no less than {:.0}",
        totals.vehicles, totals.cost, outcome.bound
    );
    if audit.findings.is_empty() { Ok(()) } else { Err("the plan breaks rules".into()) }
}
