//! The census against running the divisions on each pair, both on one thread.
//!
//! The baseline uses 32-bit words, keeps the same histogram, and covers all pairs, so it does no
//! work that is thrown away. A last line for each algorithm gives the ratio of the best times.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use ruelle::{Algorithm, Census, Cost, Pairs};

const MAX: u32 = 4000;

/// The histogram of the steps, where `next` gives the remainder of v by u.
fn divide_each(top: impl Fn(u32) -> u32, next: impl Fn(u32, u32) -> u32) -> Vec<u64> {
    let mut counts = [0; 64];
    for v in 1..=black_box(MAX) {
        for u in 1..=top(v) {
            let (mut u, mut v, mut steps) = (u, v, 0);
            while u != 0 {
                (u, v, steps) = (next(u, v), u, steps + 1);
            }
            counts[steps] += 1;
        }
    }
    counts.into_iter().filter(|&count| count > 0).collect()
}

fn baseline(algorithm: Algorithm) -> Vec<u64> {
    match algorithm {
        Algorithm::Centered => divide_each(|v| v / 2, |u, v| (v % u).min(u - v % u)),
        Algorithm::Odd => divide_each(|v| v, |u, v| (v % (2 * u)).abs_diff(u)),
        _ => divide_each(|v| v - 1, |u, v| v % u),
    }
}

fn best_time<T>(job: impl Fn() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        black_box(job());
        start.elapsed()
    };
    (0..5).map(time).min().unwrap().as_secs_f64()
}

fn census(c: &mut Criterion) {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    for algorithm in [Algorithm::Standard, Algorithm::Centered, Algorithm::Odd] {
        let walk =
            |cost: &Cost| pool.install(|| Census::new(algorithm, cost, MAX, Pairs::All).unwrap());
        let steps = Cost::steps();
        let counts: Vec<_> = walk(&steps)
            .histogram()
            .bins()
            .iter()
            .map(|bin| bin.count())
            .collect();
        assert_eq!(counts, baseline(algorithm));

        let mut group = c.benchmark_group(format!("census/{algorithm}"));
        group
            .sample_size(10)
            .warm_up_time(Duration::from_millis(300));
        group.measurement_time(Duration::from_secs(3));
        group.bench_function("tree", |b| b.iter(|| walk(&steps)));
        group.bench_function("tree, log", |b| b.iter(|| walk(&Cost::log())));
        group.bench_function("divisions", |b| b.iter(|| baseline(algorithm)));
        group.finish();
        let ratio = best_time(|| baseline(algorithm)) / best_time(|| walk(&steps));
        println!("census/{algorithm}: the tree is {ratio:.1} times faster than the divisions");
    }
}

criterion_group!(benches, census);
criterion_main!(benches);
