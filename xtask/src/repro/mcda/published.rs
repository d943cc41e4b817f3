//! Cases that others have published. Each file in `fixtures/mcda` says where it is quoted from.

use anyhow::{Context, Result, ensure};
use mcda::ahp::Comparisons;
use mcda::{Control, Normalisation, Problem, electre, promethee, value};
use or_core::input::{Source, Table};
use report::fixed;

use crate::in_workspace;
use crate::repro::fixture;
use crate::repro::sheet::{Entry, Sheet, Verdict};

pub fn sheets() -> Result<Vec<Sheet>> {
    let printed = Printed(fixture("mcda/printed.csv", &["case", "quantity", "values"])?);
    [flows, location, ticino, closeness, drina, school, transport]
        .iter()
        .map(|sheet| sheet(&printed))
        .collect()
}

struct Printed(Table);

impl Printed {
    fn values(&self, case: &str, quantity: &str) -> Result<Vec<&str>> {
        let row =
            (0..self.0.len()).find(|&row| self.0.cell(row, 0) == case && self.0.cell(row, 1) == quantity);
        Ok(self.0.cell(row.with_context(|| format!("{case} has no {quantity}"))?, 2).split(' ').collect())
    }

    /// A label, then each printed value beside ours.
    fn row(&self, case: &str, quantity: &str, ours: &[f64]) -> Result<Vec<Entry>> {
        let printed = self.values(case, quantity)?;
        ensure!(printed.len() == ours.len(), "{case} has another number of values for {quantity}");
        Ok([Entry::plain(quantity)]
            .into_iter()
            .chain(printed.iter().zip(ours).map(|(printed, &ours)| Entry::rounded(printed, ours)))
            .collect())
    }

    /// A label, then a printed list of alternatives beside ours.
    fn names(&self, case: &str, quantity: &str, problem: &Problem, ours: &[usize]) -> Result<[Entry; 2]> {
        let ours: Vec<&str> = ours.iter().map(|&at| problem.alternatives()[at].as_str()).collect();
        let printed = self.values(case, quantity)?;
        Ok([Entry::plain(quantity), Entry::judged(&printed.join(" "), ours.join(" "), printed == ours)])
    }
}

fn table(case: &str) -> Result<Problem> {
    super::table(&format!("fixtures/mcda/{case}.csv"))
}

fn sheet(name: &str, caption: &str, columns: &[String]) -> Sheet {
    Sheet::new(
        name,
        caption,
        Verdict::Reproduced,
        &[""].into_iter().chain(columns.iter().map(String::as_str)).collect::<Vec<_>>(),
    )
}

fn flows(printed: &Printed) -> Result<Sheet> {
    const CASE: &str = "power-stations";
    let problem = table(CASE)?;
    let (names, flows) = (problem.alternatives(), promethee::flows(&problem));
    let caption = "Six power stations (Brans, Vincke and Mareschal, 1986): the preference index of the row over the column, \
        and the net flows, which are printed without dividing by n - 1.";
    let mut sheet = sheet("PROMETHEE", caption, names);
    let mut indices: Vec<Vec<f64>> = Vec::new();
    for (a, name) in names.iter().enumerate() {
        let texts = printed.values(CASE, name)?;
        indices.push(texts.iter().map(|text| text.parse()).collect::<Result<_, _>>()?);
        let entry = |(b, text): (usize, &&str)| {
            let ours = promethee::preference(&problem, a, b);
            let is_last_digit = (ours - indices[a][b]).abs() < 0.001;
            let evidence = format!(
                "{name} over {} is {}, which the printed {text} misses by less than its last digit.",
                names[b],
                fixed(ours, 5)
            );
            Entry::rounded(text, ours).or_erratum(|| is_last_digit.then_some(evidence))
        };
        sheet.row([Entry::plain(name)].into_iter().chain(texts.iter().enumerate().map(entry)));
    }
    let entry = |(a, text): (usize, &str)| {
        let from_printed = fixed((0..names.len()).map(|b| indices[a][b] - indices[b][a]).sum(), 3);
        let evidence = format!(
            "The net flow of {}, {text}, is the sum of the indices as printed, so it carries their rounding.",
            names[a]
        );
        Entry::rounded(text, flows.net.scores()[a] * (names.len() - 1) as f64)
            .or_erratum(|| (from_printed == text).then_some(evidence))
    };
    sheet.row(
        [Entry::plain("net flow")]
            .into_iter()
            .chain(printed.values(CASE, "net flow")?.into_iter().enumerate().map(entry)),
    );
    sheet.row(printed.names(CASE, "order", &problem, flows.net.ranking().order())?);
    Ok(sheet)
}

fn location(printed: &Printed) -> Result<Sheet> {
    let problem = table("location")?;
    let mut sheet = sheet(
        "ELECTRE I",
        "Six sites (Cebrian and Porcar, 2009), with each column divided by its sum.",
        &["Sites".into()],
    );
    sheet.row(
        printed.names(
            "location",
            "kernel",
            &problem,
            &electre::one(&problem, 0.65, 0.35, Normalisation::Sum, &Control::default())?
                .context("stopped")?
                .kernel,
        )?,
    );
    Ok(sheet)
}

fn ticino(printed: &Printed) -> Result<Sheet> {
    let problem = table("ticino")?;
    let sorting = electre::tri(&problem, 0.75)?;
    let mut sheet =
        sheet("ELECTRE TRI", "The Ticino case, in three categories from the worst.", problem.alternatives());
    for (rule, categories) in [("pessimistic", sorting.pessimistic), ("optimistic", sorting.optimistic)] {
        sheet.row(printed.row(
            "ticino",
            rule,
            &categories.iter().map(|category| (category + 1) as f64).collect::<Vec<_>>(),
        )?);
    }
    Ok(sheet)
}

fn closeness(printed: &Printed) -> Result<Sheet> {
    let caption = "Three cars under vector normalisation (Hodgett), then three climbs under min-max (Opricovic and Tzeng, 2004).";
    let mut sheet = sheet("TOPSIS", caption, table("mountain")?.alternatives());
    for (case, normalisation) in [("three-cars", Normalisation::Vector), ("mountain", Normalisation::MinMax)]
    {
        sheet.row(printed.row(case, "closeness", &value::topsis(&table(case)?, normalisation).scores)?);
    }
    Ok(sheet)
}

fn drina(printed: &Printed) -> Result<Sheet> {
    let problem = table("drina")?;
    let vikor = value::vikor(&problem, 0.5)?;
    let mut sheet = sheet(
        "VIKOR",
        "Hydropower on the Drina (Opricovic and Tzeng, 2007), with equal weights.",
        problem.alternatives(),
    );
    for (quantity, ours) in [("S", &vikor.total_regret), ("R", &vikor.worst_regret), ("Q", &vikor.index)] {
        sheet.row(printed.row("drina", quantity, ours)?);
    }
    sheet.row(printed.names("drina", "compromise", &problem, &vikor.compromise)?);
    Ok(sheet)
}

fn school(printed: &Printed) -> Result<Sheet> {
    let (matrix, _) = Comparisons::read(Source::open(in_workspace("fixtures/mcda/school.csv"))?)?;
    let mut sheet = sheet("AHP", "Priorities of six criteria (Wang and Chin, 2011).", matrix.names());
    sheet.row(printed.row("school", "priority", &matrix.priorities().weights)?);
    Ok(sheet)
}

fn transport(_: &Printed) -> Result<Sheet> {
    let problem = table("transport")?;
    let uta = value::uta(&problem, 0.05, &Control::default())?.context("stopped")?;
    let caption = "Five ways to travel (Jacquet-Lagrèze and Siskos, 1982). The optimum is not unique, so no values are compared.";
    let mut sheet =
        Sheet::new("UTA", caption, Verdict::Recreated, &["Criterion", "Least weight", "Most weight"]);
    for (criterion, range) in problem.criteria().iter().zip(&uta.weight_ranges) {
        sheet.row(
            [criterion.name.clone(), fixed(*range.start(), 4), fixed(*range.end(), 4)].map(Entry::plain),
        );
    }
    let groups = uta.model.values.ranking().groups().zip(1..);
    let restored: Vec<(usize, u32)> =
        groups.flat_map(|(group, rank)| group.iter().map(move |&at| (at, rank))).collect();
    sheet.check(
        "The function restores the ranking.",
        restored == problem.examples(),
        format!("Its error is {}.", fixed(uta.error, 6)),
    );
    Ok(sheet)
}
