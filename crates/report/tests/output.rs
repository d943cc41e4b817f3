//! Users' text stays text, odd data still draws, and a failed write loses nothing.

use report::{Axis, Bars, Cell, Chart, Colour, Files, Gantt, Page, Span, Table};

const HOSTILE: &str = "<script>\"x\"</script>";

#[test]
fn text_is_escaped_everywhere_on_a_page() {
    let axis = || Axis::linear(HOSTILE).ticks([(0.5, HOSTILE.to_owned())]);
    let mut page = Page::new(HOSTILE);
    page.heading(HOSTILE)
        .text(HOSTILE)
        .facts(&[(HOSTILE, HOSTILE.to_owned())])
        .warnings(&[HOSTILE.to_owned()]);
    page.table(Table::new([HOSTILE]).row([Cell::exact(HOSTILE)]));
    page.figure(&Chart::new(axis(), axis()).line(HOSTILE, [(0.0, 0.0), (1.0, 1.0)]), HOSTILE);
    page.figure(Bars::new(HOSTILE, [HOSTILE, HOSTILE]).row(HOSTILE, [1.0, -2.0]), HOSTILE);
    let span = Span::new(0.0, 1.0, Colour::GREY).label(HOSTILE).detail(HOSTILE);
    page.figure(Gantt::new(axis()).key(HOSTILE, Colour::GREY).row(HOSTILE, [span]), HOSTILE);
    let html = page.to_html();
    assert!(html.contains("&lt;script&gt;") && !html.contains("<script"));
}

#[test]
fn csv_disarms_formulas_but_keeps_identifiers_and_numbers() {
    let mut table = Table::new(["=a", "b", "c"]);
    table.row([Cell::text("@x, y"), Cell::exact("-00:10:00"), Cell::fixed(-1234.567, 1)]);
    assert_eq!(table.to_csv(), "'=a,b,c\n\"'@x, y\",-00:10:00,-1234.567\n");
}

#[test]
fn charts_survive_empty_constant_and_extreme_data() {
    let cases: [&[f64]; 6] =
        [&[], &[0.0], &[5.0, 5.0], &[f64::NAN, f64::INFINITY], &[1e-300, 1e300], &[1e15, 1e15 + 1.0]];
    for values in cases {
        for axis in [Axis::linear("x").including(0.0), Axis::logarithmic("x"), Axis::clock("x")] {
            let chart = Chart::new(axis.clone(), axis).line("y", values.iter().map(|&value| (value, value)));
            let html = Page::new("").figure(&chart, "").to_html();
            assert!(html.contains("<svg") && !html.contains("NaN"), "{values:?}");
        }
    }
}

#[test]
fn a_failed_write_leaves_earlier_results_whole() {
    let folder = tempfile::tempdir().unwrap();
    Files::default().text("a.csv", "old".into()).text("b", "file".into()).write(folder.path()).unwrap();
    let failed =
        Files::default().text("a.csv", "new".into()).text("b/c.csv", "new".into()).write(folder.path());
    assert!(failed.unwrap_err().to_string().contains("c.csv"));
    assert_eq!(std::fs::read_to_string(folder.path().join("a.csv")).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn an_axis_through_zero_labels_it_plainly() {
    let mut bars = report::Bars::new("flow", ["against", "for"]);
    let page = report::Page::new("").figure(bars.row("a", [-0.6, 0.45]), "").to_html();
    assert!(page.contains(">0</text>") && !page.contains("e-1"));
}

#[test]
fn people_get_headings_and_programs_get_keys() {
    use report::Column;
    let columns = ["safety_stock".into(), Column::named("fuel_use"), "mass".into()];
    let table = Table::new(columns).headed("mass", "Mass (kg)");
    assert_eq!(table.headings().collect::<Vec<_>>(), ["Safety stock", "fuel_use", "Mass (kg)"]);
    assert_eq!(table.to_csv(), "safety_stock,fuel_use,mass\n");
}

#[test]
fn a_gantt_chart_too_large_for_a_browser_says_what_it_leaves_out() {
    use report::{Axis, Colour, Gantt, Page, Span};
    let mut gantt = Gantt::new(Axis::linear("Time"));
    for row in 0..30 {
        gantt.row(
            format!("row-{row}"),
            (0..1000).map(|at| Span::new(at.into(), (at + 1).into(), Colour::GREY)),
        );
    }
    let html = Page::new("").figure(&gantt, "").to_html();
    assert!(html.contains("row-19") && !html.contains("row-20") && html.contains("The first 20 of 30 rows"));
}
