//! Multicriteria methods: cases with known answers, and long random tables beside the peers.

mod known;

use anyhow::{Context, Result, ensure};
use mcda::electre::{self, Discrimination};
use mcda::{Control, Function, Problem, promethee};

use super::run::{Case, Peer, Run, ensure_close};

pub fn run(run: &mut Run<'_>) -> Result<()> {
    for &(name, solve) in known::CASES {
        run.case(name, |run| known::check(&run.path(&format!("{name}.json")), solve));
    }
    let longest = if run.is_quick() { 100_000 } else { 1_000_000 };
    for (size, function) in [
        (5000, Function::Linear),
        (longest, Function::Linear),
        (longest, Function::Level),
        (longest, Function::Gaussian),
    ] {
        run.case(&format!("promethee-ii {size}x10 {function:?}"), |run| flows(run, size, function));
    }
    for (size, criteria) in [(400, 5), (400, 10), (if run.is_quick() { 1000 } else { 4000 }, 10)] {
        run.case(&format!("electre-iii {size}x{criteria}"), |run| distillation(run, size, criteria));
    }
    Ok(())
}

/// Times the peer, and checks that it found the same `objective`.
fn peer(run: &Run<'_>, method: &str, problem: &Problem, objective: f64) -> Result<Option<Peer>> {
    let sizes = [problem.alternatives().len(), problem.criteria().len()].map(|size| size.to_string());
    let peer = run.peer("multicriteria.py", [method, &sizes[0], &sizes[1]])?;
    peer.iter().try_for_each(|peer| ensure_close("the peer's objective", peer.objective, objective, 1e-9))?;
    Ok(peer)
}

fn flows(run: &Run<'_>, size: usize, function: Function) -> Result<Case> {
    let problem = benchmarks::mcda::table(size, 10, function)?;
    let (flows, seconds) = run.best_time(|| promethee::flows(&problem));
    let (net, order) = (flows.net.scores(), flows.net.ranking().order());
    for a in [order[0], order[size / 2], order[size - 1]] {
        let balance =
            |b: usize| promethee::preference(&problem, a, b) - promethee::preference(&problem, b, a);
        ensure_close("a net flow", net[a], (0..size).map(balance).sum::<f64>() / (size - 1) as f64, 1e-10)?;
    }
    let total = net.iter().map(|flow| flow.abs()).sum();
    let peer = if size <= 5000 { peer(run, "promethee-ii", &problem, total)? } else { None };
    Ok(Case { seconds, result: "three flows checked pair by pair".into(), peer })
}

fn distillation(run: &Run<'_>, size: usize, criteria: usize) -> Result<Case> {
    let problem = benchmarks::mcda::table(size, criteria, Function::Linear)?;
    let (ranked, seconds) =
        run.best_time(|| electre::three(&problem, Discrimination::default(), &Control::default()));
    let ranked = ranked?.context("stopped")?;
    let pairs = || (0..size).flat_map(|a| (0..size).map(move |b| (a, b))).filter(|(a, b)| a != b);
    let respects = |(a, b)| !problem.dominates(a, b) || ranked.order.compare(a, b).outranks();
    ensure!(pairs().all(respects), "the order contradicts dominance");
    let total = pairs().map(|(a, b)| ranked.outranking.degree(a, b)).sum();
    let peer = if size <= 400 { peer(run, "electre-iii", &problem, total)? } else { None };
    Ok(Case { seconds, result: format!("{} ranks", ranked.order.ranking.groups().len()), peer })
}
