//! The double-precision tier on one thread: `cargo bench --bench double`.

use criterion::{Criterion, criterion_group, criterion_main};
use ruelle::{Cost, System, Transfer, num_complex::Complex64};
use std::hint::black_box;
use std::time::Duration;

fn transfer(system: System, cost: Cost) -> Transfer {
    Transfer::new(system, cost)
        .with_threads(1)
        .expect("one thread")
}

fn eigenvalue(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("eigenvalue_f64");
    group.warm_up_time(Duration::from_millis(100));
    group.measurement_time(Duration::from_millis(500));
    group.sample_size(20);
    for system in [System::standard(), System::centered(), System::odd()] {
        for cost in [Cost::steps(), Cost::binary_length()] {
            let h = transfer(system.clone(), cost.clone());
            for (kind, im) in [("real", 0.0), ("complex", 0.1)] {
                let (s, w) = (Complex64::new(1.1, im), Complex64::new(0.1, im));
                group.bench_function(format!("{system}/{cost}/{kind}"), |b| {
                    b.iter(|| {
                        h.eigenvalue_f64(black_box(s), w)
                            .expect("a dominant eigenvalue")
                    })
                });
            }
        }
    }
    group.finish();
}

/// The same eigenvalue through the kernel, to about as many digits.
fn multiprecision(criterion: &mut Criterion) {
    let h = transfer(System::standard(), Cost::steps()).without_proof();
    criterion.bench_function("eigenvalue/standard/13 digits", |b| {
        b.iter(|| {
            h.eigenvalue(black_box(1.1), 0.1, 13)
                .expect("a dominant eigenvalue")
        })
    });
}

fn resolvent(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("resolvent_norm");
    group.warm_up_time(Duration::from_millis(100));
    group.sample_size(10);
    let h = transfer(System::standard(), Cost::steps());
    for t in [10.0, 200.0] {
        let s = Complex64::new(1.0, t);
        group.bench_function(format!("standard/{t}"), |b| {
            b.iter(|| h.resolvent_norm(black_box(s), 0.0).expect("a resolvent"))
        });
    }
    group.finish();
}

criterion_group!(benches, eigenvalue, multiprecision, resolvent);
criterion_main!(benches);
