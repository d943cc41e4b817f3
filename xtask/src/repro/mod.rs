//! Every printed table beside ours, computed through the crates' public API. One module a paper.

mod bilevel;
mod mcda;
mod reliability;
mod retail;
mod scheduling;
mod sheet;
mod sim;
mod transit_duties;
mod transit_rosters;
mod transit_system;
mod wastewater;

use anyhow::{Result, ensure};
use maud::html;
use or_core::input::{Source, Table};
use report::{Cell, Files, Page};
use serde_json::json;

use crate::in_workspace;
use sheet::{Sheet, Verdict};

/// One paper of *Investigação Operacional* 8(1), 1988.
struct Paper {
    name: &'static str,
    authors: &'static str,
    subject: &'static str,
    sheets: fn() -> Result<Vec<Sheet>>,
}

const PAPERS: &[Paper] = &[
    retail::PAPER,
    wastewater::PAPER,
    transit_system::PAPER,
    transit_duties::PAPER,
    transit_rosters::PAPER,
    scheduling::PAPER,
    bilevel::PAPER,
    sim::PAPER,
    reliability::PAPER,
    mcda::PAPER,
];

/// Recompute the papers' tables, and write target/repro/index.html and repro.json
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Only this paper
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(PAPERS.iter().map(|paper| paper.name)))]
    paper: Option<String>,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let mut results = Vec::new();
        for paper in PAPERS.iter().filter(|paper| self.paper.as_ref().is_none_or(|name| name == paper.name)) {
            let sheets = (paper.sheets)()?;
            sheets.iter().for_each(|sheet| {
                println!("{:16} {:30} {:11} {}", paper.name, sheet.name(), sheet.verdict(), sheet.tally())
            });
            results.push((paper, sheets));
        }
        let all =
            || results.iter().flat_map(|(paper, sheets)| sheets.iter().map(move |sheet| (*paper, sheet)));
        let entries = all().map(|(paper, sheet)| {
            let (cells, agreeing) = sheet.cells();
            json!({ "paper": paper.name, "table": sheet.name(), "verdict": sheet.verdict().to_string(), "cells": cells, "agreeing": agreeing })
        });
        let folder = in_workspace("target/repro");
        let json = serde_json::to_string_pretty(&entries.collect::<Vec<_>>())?;
        Files::default()
            .text("repro.json", json)
            .text("index.html", page(&results).to_html())
            .write(&folder)?;
        println!("The report is {}", folder.join("index.html").display());
        let mismatches = all().filter(|(_, sheet)| sheet.verdict() == Verdict::Mismatch).count();
        ensure!(mismatches == 0, "{mismatches} table(s) do not match");
        Ok(())
    }
}

fn page(results: &[(&Paper, Vec<Sheet>)]) -> Page {
    let mut page = Page::new("Investigação Operacional 8(1), 1988: the printed tables beside ours");
    let mut contents = report::Table::new(["Paper", "Table", "Verdict", "Compared"]);
    for (paper, sheets) in results {
        for sheet in sheets {
            contents.row([
                Cell::text(paper.subject),
                Cell::text(sheet.name()),
                sheet.verdict().cell(),
                Cell::text(sheet.tally()),
            ]);
        }
    }
    page.markup(
        html! { p { @for (paper, _) in results { a href={ "#" (paper.name) } { (paper.subject) } ". " } } },
    );
    page.table(&contents).markup(html! { ul.note { @for verdict in Verdict::ALL { li { b { (verdict) } ": " (verdict.meaning()) } } } });
    for (paper, sheets) in results {
        page.markup(html! { h2 id=(paper.name) { (paper.subject) " (" (paper.authors) ")" } });
        sheets.iter().for_each(|sheet| sheet.draw(&mut page));
    }
    page
}

/// A printed table from `fixtures/`.
fn fixture(path: &str, columns: &[&str]) -> Result<Table> {
    Ok(Table::read(Source::open(in_workspace("fixtures").join(path))?, columns)?)
}

fn mean<T>(items: impl IntoIterator<Item = T>, value: impl Fn(T) -> f64) -> f64 {
    let (sum, count) =
        items.into_iter().fold((0.0, 0.0), |(sum, count), item| (sum + value(item), count + 1.0));
    sum / count
}
