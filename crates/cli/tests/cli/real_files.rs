//! Each command on files as people really have them: the right answer, or a word on why not.

use serde_json::{Value, json};

use crate::desk::Desk;

fn answer(arguments: &str, text: &str) -> Value {
    let desk = Desk::new();
    desk.write("t.csv", text);
    desk.json(arguments)
}

fn refusal(arguments: &str, text: &str) -> String {
    let desk = Desk::new();
    desk.write("t.csv", text);
    desk.refusal(arguments)
}

fn warns(answer: &Value, words: &str) -> bool {
    answer["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}

#[test]
fn every_command_names_a_column_that_it_does_not_use_and_takes_another_heading() {
    let desk = Desk::for_examples();
    let examples = desk.examples();
    for (name, command, column) in [
        ("transit", "transit blocks", "start"),
        ("transit-duties", "transit duties --time-limit 0", "end"),
        ("transit-staff", "transit staff --time-limit 0", "friday"),
        ("transit-roster", "transit roster", "duty"),
        ("reliability-fit", "reliability fit", "time"),
        ("schedule", "schedule", "due"),
        ("retail-order", "retail order", "units"),
    ] {
        let file = &examples.iter().find(|example| example.name == name).unwrap().file;
        let text = desk.read(file);
        let mut rows = text.lines().filter(|line| !line.starts_with('#'));
        let header = rows.next().unwrap().replacen(column, "Eigen", 1) + ",Maschine_count\n";
        desk.write(file, &(header + &rows.map(|row| format!("{row},2\n")).collect::<String>()));
        assert!(desk.refusal(&format!("{command} {file}")).contains("\"Eigen\""), "{name}");
        let answer = desk.json(&format!("{command} {file} --column {column}=Eigen"));
        assert!(
            warns(&answer, "may be wrong: the column \"Maschine_count\" is not used"),
            "{name}: {answer}"
        );
    }
}

#[test]
fn a_mapping_may_belong_to_any_of_a_commands_tables_but_to_one_at_least() {
    let desk = Desk::with_example("retail", "sales.csv");
    desk.write("stock.csv", "brand,Shelf\nAlba,9999\n");
    let order = desk.json("retail order sales.csv --stock stock.csv --column on_hand=Shelf");
    assert_eq!(order["orders"][0]["on_hand"], 9999.0);
    desk.write("stock.csv", "brand,on_hand\nAlba,1\n");
    assert!(
        desk.refusal("retail order sales.csv --stock stock.csv --column case_size=Box").contains("\"Box\"")
    );
}

#[test]
fn jobs_have_their_weight_and_units_and_no_dates_for_numbers() {
    let jobs = "Order,Duration (min),Deadline (h),Profit\nA,90,2,10\nB,60,2,40\n";
    assert_eq!(answer("schedule t.csv", jobs)["on_time"], json!(["B"]));
    assert!(refusal("schedule t.csv", &jobs.replace("(h)", "(days)")).contains("give both in one unit"));
    assert!(
        refusal("schedule t.csv", "job,processing,due\nA,2,20280103\nB,3,20280104\n")
            .contains("looks like a date")
    );
    assert!(
        refusal("schedule t.csv", "job,processing,due\nA,2,4 Jan 2028\n").contains("from the start of work")
    );
    assert!(warns(
        &answer("schedule t.csv", "job,processing,due\nA,2,46800\nB,3,46801\n"),
        "a spreadsheet's dates"
    ));
}

#[test]
fn a_count_is_so_many_rows() {
    let counted = answer("reliability fit t.csv", "hours,failed,Qty\n40,1,2\n70,1,1\n90,0,3\n95,1,0\n");
    let listed = answer("reliability fit t.csv", "time,failed\n40,1\n40,1\n70,1\n90,0\n90,0\n90,0\n");
    assert_eq!((&counted["fits"], &counted["units"]), (&listed["fits"], &json!(6)));
}

#[test]
fn weeks_run_on_across_years_and_months_are_not_weeks() {
    let sales = |header: &str, period: &dyn Fn(usize) -> String| {
        let rows = (0..30).map(|at| format!("{},Tea,{},2\n", period(at), 50 + 5 * at));
        format!("{header},brand,units,price\n") + &rows.collect::<String>()
    };
    let forecast =
        |text: String| answer("retail order t.csv", &text)["orders"][0]["forecast"].as_f64().unwrap();
    let by_year = sales("Year,Week", &|at| format!("{},{}", 2022 + (39 + at) / 52, (39 + at) % 52 + 1));
    assert_eq!(forecast(by_year), forecast(sales("week", &|at| at.to_string())));

    let month = |at: usize| (2022 + at / 12, at % 12 + 1);
    let periods: [(&str, &dyn Fn(usize) -> String); 3] = [
        ("week", &|at| format!("{}-{:02}", month(at).0, month(at).1)),
        ("date", &|at| format!("{}-{:02}-15", month(at).0, month(at).1)),
        ("year,week", &|at| format!("{},{}", month(at).0, month(at).1)),
    ];
    for (header, period) in periods {
        assert!(refusal("retail order t.csv", &sales(header, period)).contains("monthly"), "{header}");
    }
    let twice = sales("week", &|at| at.to_string()).replacen("Tea", "TEA", 1);
    assert!(warns(&answer("retail order t.csv", &twice), "differ only in letter case"));
}

#[test]
fn a_decision_table_ranks_the_same_in_every_layout() {
    let scores = |text: &str| answer("mcda t.csv --method topsis", text)["scores"].clone();
    let expected = scores(
        "site,rent,size,light\ndirection,min,max,max\nweight,0.5,0.3,0.2\nA,9,4,0.7\nB,6,3,0.9\nC,12,8,0.5\n",
    );
    assert_eq!(expected.as_object().unwrap().len(), 3);
    for text in [
        "site,rent,size,light\nA,9,4,70%\nB,6,3,90%\nC,12,8,50%\nImpact,-,+,+\nWeight (%),50%,30%,20%\n",
        "site,rent,size,light\nA,9,4,0.7\nB,6,3,0.9\nC,12,8,0.5\nMean,9,5,0.7\nbest is,Min,Max,Max\nweight,.5,.3,.2\n",
        ",site,rent,size,light,Notes,Score\n0,type,-1,1,1,,\n1,weight,.5,.3,.2,,\n2,A,9,4,.7,old,3\n3,B,6,3,.9,,1\n4,C,12,8,.5,,2\n",
        "What,Goal,Weight,A,B,C\nrent,cost,0.5,9,6,12\nsize,benefit,0.3,4,3,8\nlight,benefit,0.2,0.7,0.9,0.5\n",
        "site,criterion,value\nA,rent,9\nA,size,4\nA,light,0.7\nB,rent,6\nB,size,3\nB,light,0.9\nC,rent,12\nC,size,8\nC,light,0.5\n\
         direction,rent,min\ndirection,size,max\ndirection,light,max\nweight,rent,.5\nweight,size,.3\nweight,light,.2\n",
    ] {
        assert_eq!(scores(text), expected, "{text}");
    }
    let laptops = answer("mcda t.csv --method topsis", "laptop,price,weight\nA,900,1.2\nB,700,2.1\n");
    assert!(laptops["scores"]["A"].is_number() && warns(&laptops, "if the table is transposed"));
    assert!(refusal("mcda t.csv", "x,a,b\nweight,70%,30\nA,1,2\nB,2,1\n").contains("a percentage"));
}

#[test]
fn capacities_are_obeyed_and_a_partial_assignment_can_be_had() {
    let full = answer("assign t.csv", "van,a,b,c,slots\nP,1,2,9,2\nQ,5,5,4,1\n");
    assert_eq!((&full["objective"], &full["pairs"]), (&json!(7.0), &json!([[0, 0], [0, 1], [1, 2]])));
    let short = ",a,b,c\nP,5,,\nQ,2,,\nR,1,9,8\n";
    let [refused, partial] = ["assign t.csv", "assign t.csv --partial"].map(|command| answer(command, short));
    assert_eq!((&refused["status"], &refused["partial"]["objective"]), (&json!("infeasible"), &json!(10.0)));
    assert_eq!((&partial["status"], &partial["pairs"]), (&json!("optimal"), &json!([[1, 0], [2, 2]])));
}

#[test]
fn a_model_converts_between_the_formats_and_its_sense_can_be_set() {
    let desk = Desk::with_example("lp", "m.mps");
    let best = desk.json("lp m.mps --write m.lp")["objective"].clone();
    assert!(desk.read("m.lp").contains("Subject To"));
    assert_eq!(desk.json("lp m.lp --write back.mps")["objective"], best);
    assert_eq!(desk.json("lp back.mps")["objective"], best);
    desk.write("s.lp", "min\n x\nst\n x <= 4\nend\n");
    assert_eq!(
        ["", "--maximise"].map(|flag| desk.json(&format!("lp s.lp {flag}"))["objective"].clone()),
        [0.0, 4.0]
    );
}

#[test]
fn months_and_weekdays_keep_the_files_own_names() {
    let months = ["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun"];
    let rows = months.map(|month| format!("{month}{}\n", if month == "Aug" { ",0" } else { ",5" }.repeat(7)));
    let staff =
        answer("transit staff t.csv", &format!("Month,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n{}", rows.concat()));
    let groups = staff["groups"].as_array().unwrap();
    assert!(groups.iter().all(|group| group["holiday"] == "Aug" && group["holiday_month"] == 8), "{staff}");
    let roster = answer("transit roster t.csv", "Weekday,Shift,Sign on,Sign off\nTues.,a,7:00,15:00\n");
    assert_eq!(roster["roster"][0]["weeks"][0][1], "a");
}

#[test]
fn a_newer_version_is_named_before_an_unknown_key() {
    let desk = Desk::with_example("transit", "town.csv");
    desk.write("new.toml", "novelty = true\nversion = 9\n");
    for command in ["sim new.toml", "wastewater new.toml", "transit blocks town.csv --rules new.toml"] {
        assert!(desk.refusal(command).contains("reads format 1, not 9"), "{command}");
    }
}

#[test]
fn staff_shared_by_two_desks_is_the_bottleneck() {
    let model = r#"
        version = 1
        run = { duration = 2000, replications = 2 }
        source = [{ name = "x", interval = 10, to = "a" }, { name = "y", interval = 10, to = "b" }]
        station = [
            { name = "a", service = 3, takes = "nurse", releases = "nurse", to = "out" },
            { name = "b", service = 4, takes = "nurse", releases = "nurse", to = "out" },
        ]
        sink = [{ name = "out" }]
        pool = [{ name = "nurse", size = 1 }]
    "#;
    assert_eq!(answer("sim t.csv", model)["bottleneck"], "nurse");
}

#[test]
fn what_stands_round_a_matrix_is_not_assigned() {
    for (text, total, said) in [
        ("Name,Staff no,a,b,c\nP,1,14,16,19\nQ,2,15,13,18\nR,3,17,17,16\n", 43.0, "\"Staff no\" is not used"),
        ("Name,a,b,c,Year\nP,14,16,19,1\nQ,15,13,18,2\nR,17,17,16,3\n", 43.0, "may be wrong"),
        ("Name,a,b,c,Notes\nP,14,16,19,\nQ,15,13,18,\nR,17,17,16,1\n", 43.0, "\"Notes\" is not used"),
        ("Crew,Name,a,b,c\nred,P,14,16,19\nred,Q,15,13,18\nblue,R,17,17,16\n", 43.0, "\"Crew\" is not used"),
        (",a,b,c,Row min\nP,14,16,19,14\nQ,15,13,18,13\nR,17,17,16,16\n", 43.0, "skipped"),
        ("who,a,b,All\nP,1,5,3\nQ,7,3,5\nAll,4,4,4\n", 4.0, "skipped"),
        ("who,a,b,c,d,Max. number of jobs\nP,4,6,9,5,2\nQ,5,3,8,7,2\n", 20.0, "how many pairs"),
        ("who,a,b,Max hours\nP,4,6,40\nQ,5,3,40\n", 7.0, "may be wrong"),
        ("id,worker,task,cost\n1,P,a,40\n2,P,b,10\n3,Q,a,10\n4,Q,b,40\n", 20.0, "\"id\" is not used"),
        ("student,room,rank,seats\nP,a,1,2\nP,b,2,2\nQ,a,1,2\nR,a,1,2\nR,b,3,2\n", 4.0, "each \"room\""),
        ("worker,task,profit\nP,a,40\nP,b,10\nQ,a,10\nQ,b,40\n", 20.0, "--maximise"),
    ] {
        let found = answer("assign t.csv", text);
        assert!(found["objective"] == total && warns(&found, said), "{text}{found}");
    }
    for (text, total) in [
        ("who,a,b\nP,4,6\nQ,5,3\nR,7,9\nCapacity (people),2,1\n", 14.0),
        ("student,room,rank,capacity\nP,a,1,2\nP,b,2,1\nQ,a,1,2\nR,a,1,2\nR,b,3,1\n", 4.0),
        ("cost,worker,task\n40,P,a\n10,P,b\n10,Q,a\n40,Q,b\n", 20.0),
        ("nurse,2026-03-02,2026-03-03\nP,4,6\nQ,5,3\n", 7.0),
    ] {
        let found = answer("assign t.csv", text);
        assert_eq!((&found["objective"], &found["warnings"]), (&json!(total), &json!([])), "{text}");
    }
}

#[test]
fn dates_in_digits_alone_are_not_times_from_zero() {
    for (heading, [first, second]) in [
        ("due", ["20261221", "99991231"]),
        ("due", ["202612210800", "202612221630"]),
        ("due date", ["21122026", "4012027"]),
        ("due date", ["261221", "270104"]),
        ("due date", ["20261221.0", "20270104.0"]),
        ("due date", ["1797840000000", "1797926400000"]),
    ] {
        let jobs = |heading: &str| format!("job,processing,{heading}\nA,2,{first}\nB,2,{second}\n");
        assert!(refusal("schedule t.csv", &jobs(heading)).contains("looks like a date"), "{first}");
    }
    assert_eq!(
        answer("schedule t.csv", "job,processing,due date (s)\nA,2,261221\nB,2,270104\n")["objective"],
        0.0
    );
}

#[test]
fn ids_quartiles_and_a_weight_with_its_scale_are_not_ranked() {
    for text in [
        "No.,firm,price,grade\n,direction,min,max\n,Weight (0-1),.9,.1\n1,P,10,1\n2,Q,20,3\n3,R,40,9\n",
        "firm,ID,price,grade\ndirection,,min,max\nweight,,9,1\nP,3,10,1\nQ,2,20,3\nR,1,40,9\n",
        "firm,price,grade\ndirection,min,max\nweight,9,1\nP,10,1\nQ,20,3\nR,40,9\n25%,15,2\n75%,30,6\nAll,70,13\n",
    ] {
        assert_eq!(
            answer("mcda t.csv --method weighted-sum", text)["ranking"],
            json!([["P"], ["Q"], ["R"]]),
            "{text}"
        );
    }
}

#[test]
fn week_numbers_that_start_again_are_doubted() {
    let sales = |weeks: &mut dyn Iterator<Item = u32>| -> String {
        let rows = weeks.map(|week| format!("{week},Alba,{},2\n", 90 + week % 7));
        std::iter::once("week,brand,units,price\n".to_owned()).chain(rows).collect()
    };
    assert!(warns(&answer("retail order t.csv", &sales(&mut (30..=52).chain(1..=9))), "start again"));
    assert!(!warns(&answer("retail order t.csv", &sales(&mut (1..=52).rev())), "start again"));
}

#[test]
fn an_integer_variable_may_be_named_as_a_section_is() {
    let model = "Maximize\nobj: 3 gen + 2 bin\nSubject To\nc: 2 gen + 2 bin <= 7\nGenerals\ngen\nbin\nEnd\n";
    assert_eq!(answer("lp t.csv", model)["objective"], 9.0);
}
