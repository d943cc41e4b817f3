//! Sections 6 and 7 of Pinho de Sousa, on his generator. His own instances were never published.

use anyhow::Result;
use or_core::Control;
use rayon::prelude::*;
use report::{Axis, Chart, fixed};
use scheduling::generate::{Class, Correlation};
use scheduling::integer::{Formulation, Options, Program};
use scheduling::{Job, Jobs, Schedule};

use super::mean;
use super::sheet::{Entry, Sheet, Verdict};
use super::{Paper, fixture};
use crate::timed;

pub const PAPER: Paper =
    Paper { name: "scheduling", authors: "Pinho de Sousa", subject: "Late jobs on one machine", sheets };

const SIZES: [usize; 4] = [50, 100, 200, 400];
const NODE_LIMIT: u64 = 200;

fn sheets() -> Result<Vec<Sheet>> {
    Ok(vec![dominance()?, heuristic()?, procedure()?, formulations()?])
}

fn on_time(jobs: &Jobs, schedule: &Schedule) -> f64 {
    (jobs.total_weight() - schedule.late_weight()) as f64
}

fn optimum(jobs: &Jobs) -> f64 {
    on_time(jobs, &scheduling::solve(jobs, &Control::default()))
}

/// The heuristic's error, as a percentage of the most weight on time.
fn heuristic_error(jobs: &Jobs) -> Result<f64> {
    Ok(100.0 * (1.0 - on_time(jobs, &scheduling::pinho_de_sousa(jobs)?) / optimum(jobs)))
}

/// One run of the paper's procedure. Weights are those on time, as in the paper.
struct Trial {
    correlation: Correlation,
    relaxation: f64,
    heuristic: f64,
    optimum: f64,
    nodes: f64,
    seconds: f64,
    coefficients: f64,
    is_proved: bool,
    /// Whether the schedule replays, and it and its bound enclose the default method's optimum.
    is_sound: bool,
}

impl Trial {
    fn run(class: Class, count: usize, seed: u64, formulation: Formulation) -> Result<Self> {
        let jobs = class.jobs(count, seed)?;
        let mut options = Options::default();
        (options.formulation, options.node_limit) = (formulation, Some(NODE_LIMIT));
        let program = Program::new(&jobs, &options)?;
        let (outcome, seconds) = timed(|| program.solve(&Control::default()));
        let (outcome, least) = (outcome?, scheduling::solve(&jobs, &Control::default()));
        let (schedule, model) = (&outcome.schedule, program.model());
        Ok(Self {
            correlation: class.correlation(),
            relaxation: outcome.relaxation.unwrap_or(f64::NAN),
            heuristic: outcome.heuristic as f64,
            optimum: on_time(&jobs, &least),
            nodes: outcome.nodes as f64,
            seconds,
            coefficients: model.coefficients().len() as f64,
            is_proved: schedule.is_optimal(),
            is_sound: schedule.verify(&jobs).is_ok()
                && (schedule.bound()..=schedule.late_weight()).contains(&least.late_weight()),
        })
    }

    /// One instance of every `step`th class.
    fn run_classes(count: usize, step: usize, formulation: Formulation) -> Result<Vec<Self>> {
        let classes: Vec<(Class, u64)> = Class::all().zip(0..).step_by(step).collect();
        classes.into_par_iter().map(|(class, seed)| Self::run(class, count, seed, formulation)).collect()
    }

    fn gap(&self) -> f64 {
        self.relaxation - self.heuristic
    }

    fn gap_percent(&self) -> f64 {
        100.0 * self.gap() / self.heuristic
    }
}

fn proved<'a>(trials: impl IntoIterator<Item = &'a Trial>) -> Entry {
    let proofs: Vec<bool> = trials.into_iter().map(|trial| trial.is_proved).collect();
    Entry::plain(format!("{} of {}", proofs.iter().filter(|&&is_proved| is_proved).count(), proofs.len()))
}

fn check_against_default<'a>(sheet: &mut Sheet, mut trials: impl Iterator<Item = &'a Trial>) {
    sheet.check(
        "Branch and bound agrees with the dynamic program.",
        trials.all(|trial| trial.is_sound),
        "Every schedule was replayed, and the optimum lies between its weight and its bound.",
    );
}

fn dominance() -> Result<Sheet> {
    let jobs = Jobs::new([Job::new(2, 3); 2])?;
    let mut options = Options::default();
    options.dominance_inequalities = true;
    let mut model = Program::new(&jobs, &options)?.model().clone();
    let solve = |model: &or_core::lp::Model| {
        or_core::mip::solve(model, &Control::default()).solution().map_or(f64::NAN, |best| best.objective())
    };
    let by_index = solve(&model);
    let both: Vec<_> = model.variables().zip([1.0, -1.0]).collect();
    model.add_constraint(both, ..=0.0)?;
    let all_pairs = solve(&model);
    let caption = "Two identical jobs of time 2, due at 3. One of them can be on time.";
    let mut sheet = Sheet::new("Theorem 4.2", caption, Verdict::Recreated, &[]);
    sheet.claim(
        "Inequality (4.4) may be imposed on every pair that meets its conditions.",
        all_pairs == optimum(&jobs),
        format!("Each job dominates the other, and the program then has {all_pairs} on time."),
    );
    sheet.check(
        "With ties broken by index, the optimum is kept.",
        by_index == optimum(&jobs),
        format!("The program has {by_index} on time."),
    );
    Ok(sheet)
}

fn heuristic() -> Result<Sheet> {
    const CLAIMED: f64 = 0.3;
    let caption = "The heuristic's error, as a percentage of the most weight on time, on three instances of each \
        of the 42 classes.";
    let columns = ["Jobs", "Instances", "Mean error, %", "Worst error, %", "Above 0.3%"];
    let mut sheet = Sheet::new("Section 6", caption, Verdict::Recreated, &columns);
    let (mut above, mut instances, mut worst_errors, mut mean_errors) = (0, 0, Vec::new(), Vec::new());
    for count in SIZES {
        let classes = Class::all().flat_map(|class| [class; 3]).zip(0..);
        let errors = classes.map(|(class, seed)| heuristic_error(&class.jobs(count, seed)?));
        let errors: Vec<f64> = errors.collect::<Result<_>>()?;
        let (worst, average) = (errors.iter().copied().fold(0.0, f64::max), mean(&errors, |&error| error));
        let failures = errors.iter().filter(|&&error| error > CLAIMED).count();
        sheet.row([
            Entry::plain(count),
            Entry::plain(errors.len()),
            Entry::plain(fixed(average, 2)),
            Entry::beside("0.3", fixed(worst, 2)),
            Entry::plain(failures),
        ]);
        (above, instances) = (above + failures, instances + errors.len());
        worst_errors.push((count as f64, worst));
        mean_errors.push((count as f64, average));
    }
    sheet.claim(
        "The error is never above 0.3%.",
        above == 0,
        format!("It is above on {above} of {instances} instances."),
    );

    // Longer jobs weigh more here, which is how section 6 defines agreeable.
    let error = heuristic_error(&Jobs::new([Job::new(1, 100).weight(2), Job::new(100, 100).weight(100)])?)?;
    sheet.claim(
        "The heuristic is exact when shorter jobs weigh no more.",
        error == 0.0,
        format!(
            "With times 1 and 100, weights 2 and 100, and both due at 100, it loses {error:.0}%. Sections 1 and 4 \
             have the condition the right way round."
        ),
    );
    let chart = Chart::new(Axis::linear("Jobs"), Axis::linear("Error, %").including(0.0))
        .line("Worst", worst_errors)
        .line("Mean", mean_errors)
        .line("Claimed worst", SIZES.map(|count| (count as f64, CLAIMED)));
    sheet.figure(&chart, "The heuristic's error by size");
    Ok(sheet)
}

fn procedure() -> Result<Sheet> {
    let printed = fixture("scheduling/section-7.csv", &["jobs", "nodes", "seconds"])?;
    let caption = format!(
        "Formulation (3.3) with inequalities (3.4), on one instance of each of the 42 classes, stopped at \
         {NODE_LIMIT} nodes. Figures are means. The gap is from the relaxation to the heuristic."
    );
    let columns = [
        "Jobs",
        "Weights",
        "Gap",
        "Gap, %",
        "Relaxation above optimum, %",
        "Heuristic error, %",
        "Nodes",
        "Seconds",
        "Proved",
    ];
    let mut sheet = Sheet::new("Section 7", &caption, Verdict::Recreated, &columns);
    let mut all = Vec::new();
    for (row, count) in printed.column("jobs")?.integers()?.into_iter().enumerate() {
        let trials = Trial::run_classes(count as usize, 1, Formulation::Lifted)?;
        for kind in Correlation::ALL.map(Some).into_iter().chain([None]) {
            let group = || trials.iter().filter(|trial| kind.is_none_or(|kind| kind == trial.correlation));
            let figure = |value: fn(&Trial) -> f64, decimals| fixed(mean(group(), value), decimals);
            let effort = |column, ours| match kind {
                None => Entry::beside(printed.cell(row, column), ours),
                Some(_) => Entry::plain(ours),
            };
            sheet.row([
                Entry::plain(count),
                Entry::plain(kind.map_or("all".to_owned(), |kind| kind.to_string())),
                Entry::plain(figure(Trial::gap, 1)),
                Entry::plain(figure(Trial::gap_percent, 2)),
                Entry::plain(figure(|trial| 100.0 * (trial.relaxation / trial.optimum - 1.0), 2)),
                Entry::plain(figure(|trial| 100.0 * (1.0 - trial.heuristic / trial.optimum), 2)),
                effort(1, figure(|trial| trial.nodes, 0)),
                effort(2, figure(|trial| trial.seconds, 4)),
                proved(group()),
            ]);
        }
        all.extend(trials);
    }
    test_section_7(&mut sheet, &all);
    check_against_default(&mut sheet, all.iter());
    Ok(sheet)
}

fn test_section_7(sheet: &mut Sheet, trials: &[Trial]) {
    let total = trials.len();
    let count = |holds: fn(&Trial) -> bool| trials.iter().filter(|trial| holds(trial)).count();
    let (wide, narrow) = (count(|trial| trial.gap() > 10.0), count(|trial| trial.gap_percent() < 0.2));
    sheet.claim(
        "The gap is almost never above 10 units.",
        10 * wide <= total,
        format!("It is above on {wide} of {total} instances; a tenth would pass."),
    );
    sheet.claim(
        "The gap is in general below 0.2%.",
        2 * narrow > total,
        format!("It is below on {narrow} of {total} instances; a majority would pass."),
    );
    let by_kind = |value: fn(&Trial) -> f64| {
        Correlation::ALL.map(|kind| mean(trials.iter().filter(|trial| trial.correlation == kind), value))
    };
    let [uncorrelated, weak, strong] = by_kind(Trial::gap_percent);
    sheet.claim(
        "Strong correlation gives the smallest gap.",
        strong < weak.min(uncorrelated),
        format!(
            "The means are {uncorrelated:.2}% with none, {weak:.2}% with weak and {strong:.2}% with strong."
        ),
    );
    let [uncorrelated, weak, strong] = by_kind(|trial| trial.nodes);
    sheet.claim(
        "Weak correlation is the hardest.",
        weak > strong.max(uncorrelated),
        format!(
            "The mean nodes are {uncorrelated:.0} with none, {weak:.0} with weak and {strong:.0} with strong."
        ),
    );
}

fn formulations() -> Result<Sheet> {
    /// Two classes of each correlation.
    const STEP: usize = 8;
    let caption = format!(
        "Formulations (3.3) and (5.1), each with inequalities (3.4), on six of the classes, stopped at \
         {NODE_LIMIT} nodes. Figures are means."
    );
    let columns = ["Jobs", "Formulation", "Coefficients", "Relaxation", "Nodes", "Seconds", "Proved"];
    let mut sheet = Sheet::new("Section 7, formulations", &caption, Verdict::Recreated, &columns);
    let (mut lifted, mut sequential) = (Vec::new(), Vec::new());
    for count in SIZES {
        for (name, formulation, all) in
            [("(3.3)", Formulation::Lifted, &mut lifted), ("(5.1)", Formulation::Sequential, &mut sequential)]
        {
            let trials = Trial::run_classes(count, STEP, formulation)?;
            let figure =
                |value: fn(&Trial) -> f64, decimals| Entry::plain(fixed(mean(&trials, value), decimals));
            sheet.row([
                Entry::plain(count),
                Entry::plain(name),
                figure(|trial| trial.coefficients, 0),
                figure(|trial| trial.relaxation, 2),
                figure(|trial| trial.nodes, 0),
                figure(|trial| trial.seconds, 4),
                proved(&trials),
            ]);
            all.extend(trials);
        }
    }
    let excess: Vec<f64> = lifted.iter().zip(&sequential).map(|(a, b)| b.relaxation - a.relaxation).collect();
    let weaker = excess.iter().filter(|&&excess| excess > 1e-6).count();
    sheet.claim(
        "The relaxation of (5.1) is slightly weaker.",
        weaker > 0 && excess.iter().all(|&excess| excess > -1e-6),
        format!(
            "It is weaker on {weaker} of {} instances, by {:.2} on average.",
            excess.len(),
            mean(&excess, |&by| by)
        ),
    );
    let [large, small] = [&lifted, &sequential].map(|trials| mean(trials, |trial| trial.coefficients));
    sheet.claim(
        "Formulation (5.1) takes less space.",
        small < large,
        format!("It has {:.0}% of the coefficients.", 100.0 * small / large),
    );
    check_against_default(&mut sheet, lifted.iter().chain(&sequential));
    Ok(sheet)
}
