//! Large s, high orders and long runs of quotients, which each have sizes of their own.

use ruelle::rug::{Float, ops::Pow};
use ruelle::{Cost, System, Transfer, Value};

#[track_caller]
pub fn assert_same(a: &Value, b: &Value) {
    let distance = (a.to_complex() - b.to_complex()).abs().into_real_imag().0;
    assert!(distance <= a.error() + b.error(), "{a} is not {b}");
}

/// One fixed point outweighs all other cycles, by more than 10^40 here.
#[test]
fn at_large_s_the_slowest_branch_gives_the_eigenvalue() {
    let root = |n: u32| Float::with_val(400, n).sqrt();
    let (golden, silver) = ((root(5) - 1u32) / 2u32, root(2) - 1u32);
    let from_2 = System::standard()
        .restrict(&"2..".parse().unwrap())
        .unwrap();
    for (system, fixed) in [(System::standard(), golden), (from_2, silver)] {
        let h = Transfer::new(system, Cost::steps());
        for s in [200u32, 1000] {
            let truth = fixed.clone().pow(2 * s);
            for lambda in [
                h.eigenvalue(s, 0, 20),
                h.clone().without_proof().eigenvalue(s, 0, 20),
            ] {
                let ratio = lambda.unwrap().to_float() / &truth;
                assert!((ratio - 1u32).abs() < 1e-20, "s = {s}");
            }
        }
    }
}

/// s = 1/2 and s = 0 are poles of both tails, and at s = −1 they diverge.
#[test]
fn a_long_run_is_the_sum_of_its_branches() {
    let add =
        |builder: ruelle::SystemBuilder, m: u32| builder.branch_from_coefficients([0, 1, 1, m]);
    let listed = (1..=230).fold(System::builder(0, 1), add).build().unwrap();
    let run = System::standard()
        .restrict(&"1..230".parse().unwrap())
        .unwrap();
    for (cost, s, w) in [
        ("steps", "0", "0"),
        ("bits", "1/2", "0"),
        ("log+digit:229", "-1", "1/3"),
        ("bits+digit:231", "0.7+i", "0.2"),
    ] {
        let [run, listed] =
            [&run, &listed].map(|system| Transfer::new(system.clone(), cost.parse().unwrap()));
        let [fast, slow] = [&run, &listed].map(|h| h.eigenvalue_derivatives(s, w, 1, 15).unwrap());
        for ((.., fast), (.., slow)) in fast.iter().zip(slow.iter()) {
            assert!(fast.is_proved());
            assert_same(fast, slow);
        }
    }
    let count = Transfer::new(run.clone(), Cost::steps())
        .eigenvalue_f64(0.0, 0.0)
        .unwrap();
    approx::assert_relative_eq!(count.re, 230.0, max_relative = 1e-11);
    let mean = |system| {
        Transfer::new(system, Cost::observable(|x: &Float| x.clone()))
            .eigenvalue(1, 1, 8)
            .unwrap()
    };
    assert_same(&mean(run), &mean(listed));
}

/// From the order 4 on, each order is computed to fewer bits than the one before it.
#[test]
fn a_high_order_agrees_with_lower_ones_and_with_more_digits() {
    let h = Transfer::new(System::standard(), Cost::binary_length());
    let jet = |order, digits| {
        h.eigenvalue_derivatives("1.1", "0.1", order, digits)
            .unwrap()
    };
    let high = jet(5, 10);
    for other in [jet(3, 10), jet(5, 30)] {
        for (i, j, value) in other.iter() {
            assert_same(value, high.get(i, j).unwrap());
        }
    }
}
