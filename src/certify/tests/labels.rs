//! A doubt spreads to all that follows from it.

use crate::certify::{Bounded, moment_polynomial};
use crate::number::Ball;

fn estimated() -> Bounded {
    Bounded::Estimated(Ball::one(), "a guess".into())
}

#[test]
fn arithmetic_is_proved_only_if_both_sides_are() {
    let two = Bounded::from(2);
    assert!((&two * &two).sqrt().doubt().is_none());
    for result in [
        &two + estimated(),
        estimated() - &two,
        &two * estimated(),
        (&two / estimated()).ln(),
        estimated().given(None),
        two.clone().given(Some("a guess")),
    ] {
        assert_eq!(result.doubt(), Some("a guess"));
    }
}

#[test]
fn one_estimated_derivative_makes_a_moment_estimated() {
    let coefficients = moment_polynomial(&[Bounded::from(2), estimated()]);
    assert!(coefficients.len() == 2 && coefficients.iter().all(|x| x.doubt().is_some()));
}
