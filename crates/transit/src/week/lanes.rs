//! Sharing the threads and the time among independent jobs.

use or_core::Control;
use rayon::ThreadPoolBuilder;

/// Runs `job` for the index of each weight. The jobs are dealt into one lane for each thread, and
/// share their lane's time by weight. Each lane has a pool of its own, since in a shared pool a
/// thread that waits within one job would take up another and miss the first one's deadline.
pub fn run<T: Send>(weights: &[f64], control: &Control, job: impl Fn(usize, &Control) -> T + Sync) -> Vec<T> {
    let (threads, total) = (rayon::current_num_threads(), weights.iter().sum::<f64>());
    let worth_a_lane = weights.iter().filter(|&&weight| weight > 0.1 * total / threads as f64).count();
    let mut lanes: Vec<(f64, Vec<usize>)> = vec![Default::default(); worth_a_lane.clamp(1, threads)];
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    for index in order {
        if let Some(lane) = lanes.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)) {
            lane.0 += weights[index];
            // The small jobs go first, so that time which they leave goes to the large ones.
            lane.1.insert(0, index);
        }
    }
    // Work is shared by weight alone, so that the number of lanes cannot change any result.
    let controls: Vec<Control> = weights.iter().map(|weight| control.branch(weight / total)).collect();
    let run_lane = |(load, jobs): &(f64, Vec<usize>)| {
        let mut left = *load;
        let run = |&index: &usize| {
            let share = weights[index] / left;
            left -= weights[index];
            (index, job(index, &controls[index].share_of_time(share)))
        };
        jobs.iter().map(run).collect::<Vec<_>>()
    };
    let pools = (0..lanes.len())
        .map(|lane| ThreadPoolBuilder::new().num_threads((threads + lane) / lanes.len()).build());
    let mut results: Vec<(usize, T)> = match pools.collect::<Result<Vec<_>, _>>() {
        Ok(pools) => std::thread::scope(|scope| {
            let run_lane = &run_lane;
            let running: Vec<_> = pools
                .iter()
                .zip(&lanes)
                .map(|(pool, lane)| scope.spawn(move || pool.install(|| run_lane(lane))))
                .collect();
            running
                .into_iter()
                .flat_map(|lane| lane.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        }),
        Err(_) => lanes.iter().flat_map(run_lane).collect(),
    };
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
