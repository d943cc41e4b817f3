//! The inner loops, on generated instances: `cargo bench -p benchmarks`.

use criterion::Criterion;
use or_core::assignment::{self, BottleneckMethod};
use or_core::input::{Source, Table};
use or_core::{Control, Sense, cover};
use rand::RngExt;
use transit::duties::{self, Contract};
use transit::{Rules, blocks, generate};

fn main() -> Result<(), or_core::Invalid> {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let control = Control::default();
    for (class, size) in
        [("uniform1e6", 1000), ("geometric", 1000), ("machol-wien", 500), ("sparse-d10", 10_000)]
    {
        let costs = benchmarks::assignment::instance(class, size, size)?;
        criterion.bench_function(&format!("assignment/{class}"), |b| {
            b.iter(|| assignment::solve(&costs, Sense::Minimise, &control))
        });
    }
    let costs = benchmarks::assignment::instance("uniform1e6", 1000, 1000)?;
    criterion.bench_function("bottleneck/uniform1e6", |b| {
        b.iter(|| {
            assignment::bottleneck(&costs, Sense::Minimise, BottleneckMethod::DerigsZimmermann, &control)
        })
    });
    let mut random = control.random(0);
    let column = |_| {
        let first = random.random_range(0..990);
        (random.random_range(1.0..100.0), first..first + random.random_range(1..=10))
    };
    let sets = cover::Problem::new(999, (0..50_000).map(column))?;
    criterion.bench_function("cover/balas-ho", |b| b.iter(|| cover::balas_ho::solve(&sets)));
    let till = benchmarks::retail::till(100, 10)?;
    let prices = || Table::read(Source::from_text("till", &till), &["price"])?.column("price")?.numbers();
    criterion.bench_function("input/table", |b| b.iter(prices));
    for (class, rows) in [("staircase", 2000), ("multicommodity", 2000)] {
        let model = benchmarks::lp::instance(class, rows)?;
        criterion
            .bench_function(&format!("simplex/{class}"), |b| b.iter(|| or_core::lp::solve(&model, &control)));
    }
    let problem = blocks::Problem::new(&generate::town(2000, 1)?, &Rules::default())?;
    criterion.bench_function("blocks/town", |b| b.iter(|| blocks::solve(&problem, &control)));
    let small = blocks::Problem::new(&generate::town(160, 1)?, &Rules::default())?;
    let (rules, plan) = (Rules::default(), blocks::solve(&small, &control));
    let contract = Contract::new(&rules.duties)?;
    let crews = duties::Problem::of_blocks(&small, plan.blocks(), &rules.duties, &contract)?;
    criterion.bench_function("duties/town", |b| b.iter(|| duties::solve(&crews, &control)));
    criterion.final_summary();
    Ok(())
}
