use crate::desk::Desk;

#[test]
fn the_town_in_fixtures_is_the_example() {
    assert_eq!(Desk::new().run("example transit").out, include_str!("../../../../fixtures/town.csv"));
}

#[test]
fn blocks_list_every_trip_once_and_the_starter_rules_are_the_defaults() {
    let desk = Desk::with_example("transit", "town.csv");
    desk.write("rules.toml", &desk.run("example transit-rules").out);
    assert_eq!(transit::Rules::open(desk.path("rules.toml")).unwrap().0, transit::Rules::default());
    let answer = desk.json("transit blocks town.csv --date 2026-03-02 --out plan");
    let table = desk.read("plan/blocks.csv");
    assert!(
        table.starts_with(
            "date,block,kind,trip_id,from_stop,to_stop,start,end\n2026-03-02,B1,pull-out,,depot,"
        )
    );
    assert_eq!(answer["trips"], table.matches(",trip,").count());
}

#[test]
fn one_bus_too_few_leaves_trips_uncovered() {
    let desk = Desk::with_example("transit", "town.csv");
    let needed = desk.json("transit blocks town.csv")["vehicles"].as_u64().unwrap();
    assert_eq!(desk.json(&format!("transit blocks town.csv --fleet {needed}"))["vehicles"], needed);
    let short = desk.json_with_code(&format!("transit blocks town.csv --fleet {}", needed - 1), 1);
    assert!(!short["dropped_trips"].as_array().unwrap().is_empty());
}

/// A desk with a short day's trips in `town.csv`, and their plan in `plan`.
fn planned() -> (Desk, serde_json::Value) {
    let desk = Desk::new();
    let town = desk.run("example transit").out;
    desk.write("town.csv", &town.lines().take(43).map(|line| format!("{line}\n")).collect::<String>());
    let answer = desk.json("transit plan town.csv --week 2026-03-02 --layover 2 --time-limit 1 --out plan");
    (desk, answer)
}

#[test]
fn a_plan_passes_its_check_even_as_a_spreadsheet_saves_it() {
    let (desk, plan) = planned();
    assert_eq!(plan["duties"], desk.read("plan/duties.csv").matches(",sign-on,").count());
    assert!(
        desk.read("plan/tods/stops_supplement.txt").contains("garage")
            && desk.read("plan/cards.html").contains("Line 1")
    );
    for name in ["plan/blocks.csv", "plan/duties.csv", "plan/roster.csv"] {
        let text = desk.read(name).replace(',', ";");
        let mut lines: Vec<&str> = text.lines().collect();
        lines[1..].reverse();
        desk.write(name, &format!("\u{feff}{}", lines.join("\r\n")));
    }
    let check = desk.json("transit check town.csv plan");
    assert!(check["cost_change"].as_f64().unwrap().abs() < 1e-6 && check["drivers"] == plan["drivers"]);
}

#[test]
fn check_names_what_an_edit_breaks_and_what_it_costs() {
    let (desk, _) = planned();
    let duties = desk.read("plan/duties.csv");
    let sign_off = duties.lines().find(|line| line.contains(",D1,sign-off,")).unwrap();
    desk.write(
        "plan/duties.csv",
        &duties.replacen(sign_off, &format!("{}23:59:00", &sign_off[..sign_off.len() - 8]), 1),
    );
    let check = desk.json_with_code("transit check town.csv plan --out checked", 1);
    let broken = check["broken_rules"].as_array().unwrap();
    assert!(
        broken
            .iter()
            .any(|it| it["rule"] == "spread" && it["subject"] == "duty D1" && it["date"] == "2026-03-02")
    );
    assert!(
        check["cost_change"].as_f64().unwrap() > 0.0
            && desk.read("checked/broken-rules.csv").contains("over the limit of 12:00:00")
    );

    desk.write("plan/duties.csv", &duties.replacen("sign-off", "sing-off", 1));
    assert!(desk.refusal("transit check town.csv plan").contains("sing-off"));
}

#[test]
fn planning_again_keeps_the_chosen_duty() {
    let (desk, _) = planned();
    desk.json("transit plan town.csv --from plan --keep D2 --time-limit 0 --out second");
    let rows = |folder: &str| {
        desk.read(&format!("{folder}/duties.csv"))
            .lines()
            .filter(|line| line.contains(",D2,"))
            .map(String::from)
            .collect::<Vec<_>>()
    };
    assert!(rows("plan").len() > 7 && rows("plan") == rows("second"));
    desk.json("transit check town.csv second");
    assert!(desk.refusal("transit plan town.csv --from plan --keep D99").contains("\"D99\""));
    assert!(desk.refusal("transit plan town.csv --week 2026-03-04").contains("starts on 2026-03-02"));
}

#[test]
fn a_depot_too_far_away_leaves_work_with_its_cause_and_a_suggestion() {
    let (desk, _) = planned();
    desk.write("rules.toml", "[[depots]]\nid = \"far\"\nlat = 41.0\nlon = -8.0\n");
    let run = desk.run("transit plan town.csv --rules rules.toml --time-limit 0.5 --out far");
    assert!(
        run.code == Some(1)
            && run.out.contains("add depots")
            && desk.read("far/unplanned.csv").contains("spread is"),
        "{run:?}"
    );
}

#[test]
fn the_duties_of_a_plan_can_be_rostered_by_the_papers_method() {
    let (desk, plan) = planned();
    assert_eq!(
        desk.json("transit roster plan/duties.csv --method carraresi-gallo --weeks 3")["drivers"],
        plan["drivers"]
    );
}

#[test]
fn names_of_stops_and_lines_stay_text_on_the_pages() {
    let desk = Desk::new();
    desk.write_feed("feed");
    desk.write(
        "feed/stops.txt",
        &desk.read("feed/stops.txt").replace("Old Mill", "\"<script>\"\"Μύλος\"\"\""),
    );
    desk.write("feed/routes.txt", &desk.read("feed/routes.txt").replace("village,1,", "village,<b>,"));
    desk.json("transit plan feed --time-limit 0.2 --out plan");
    for page in ["plan/report.html", "plan/cards.html"].map(|name| desk.read(name)) {
        assert!(page.contains("&lt;script&gt;&quot;Μύλος") && page.contains("Line &lt;b&gt;"));
        assert!(!page.contains("<script") && !page.contains("<b>"));
    }
}

/// The files of `fixtures/plan-v1` must never be written afresh.
#[test]
fn a_plan_saved_in_format_1_opens_whole() {
    let desk = Desk::new();
    desk.write_feed("feed");
    desk.copy_fixture("plan-v1", "plan");
    let check = desk.json("transit check feed plan");
    assert!(check["duties"] == 19 && check["drivers"] == 4 && check["cost_change"] == 0.0, "{check}");
}

#[test]
fn a_plan_keeps_the_travel_times_that_it_was_made_with() {
    let desk = Desk::new();
    desk.write("trips.csv", "trip_id,from_stop,to_stop,start,end\n1,a,b,8:00,9:00\n2,c,a,9:20,10:00\n");
    desk.write("rules.toml", "[travel]\ntimes = [{ from_stop = 'b', to_stop = 'c', minutes = 12.125 }]");
    assert_eq!(
        desk.json("transit plan trips.csv --rules rules.toml --time-limit 1 --out plan")["vehicles"],
        1
    );
    assert_eq!(desk.read("plan/plan-times.csv"), "from_stop,to_stop,minutes\nb,c,12.125\n");
    desk.json("transit check trips.csv plan");
    desk.write("plan/plan-times.csv", "from_stop,to_stop,minutes\nb,c,25\n");
    desk.json_with_code("transit check trips.csv plan", 1);
}
