//! Contours that claim too much, for the operator whose eigenvalues are 1, 1/2, 1/4, …

use super::section::halving_section;
use crate::certify::{Certificate, LowRank};
use crate::number::{Ball, Circle, Mag};
use crate::plan::Contours;
use crate::solve::approx_factors;
use std::ops::Range;

fn certify(
    bits: u32,
    places: Range<usize>,
    annulus: [f64; 2],
    circles: &[[f64; 2]],
) -> Option<Certificate> {
    let section = halving_section(bits);
    let model = LowRank::new(
        &section,
        approx_factors(&section, bits, None).unwrap(),
        None,
        bits,
    );
    let circle = |&[centre, radius]: &[f64; 2]| Circle {
        centre: Ball::new(53, centre),
        radius: Mag::new(radius),
    };
    let contours = Contours {
        counts: vec![1; places.len().min(circles.len())],
        places,
        annulus: annulus.map(Mag::new),
        circles: circles.iter().map(circle).collect(),
    };
    Certificate::new(&model, &contours, |_| false).ok()
}

const SECOND: [f64; 2] = [0.5, 0.1];

#[test]
fn both_rims_count_the_eigenvalues_beyond_them() {
    assert!(certify(20, 1..2, [0.35, 0.75], &[SECOND]).is_some());
    assert!(certify(20, 1..2, [0.2, 0.75], &[SECOND]).is_none());
    assert!(certify(20, 1..2, [0.35, 1.5], &[SECOND]).is_none());
    assert!(certify(20, 1..2, [0.35, f64::INFINITY], &[SECOND]).is_none());
}

#[test]
fn each_circle_holds_one_eigenvalue_of_its_own() {
    let annulus = [0.35, f64::INFINITY];
    assert!(certify(20, 0..2, annulus, &[[1.0, 0.1], SECOND]).is_some());
    for first in [[0.75, 0.1], [0.8, 0.35], [0.52, 0.1]] {
        assert!(
            certify(20, 0..2, annulus, &[first, SECOND]).is_none(),
            "{first:?}"
        );
    }
}

/// A section within 2^-20 of H cannot tell on which side of such a circle an eigenvalue lies.
#[test]
fn a_contour_keeps_clear_of_the_error_of_the_section() {
    assert!(certify(20, 1..2, [0.35, 0.75], &[[0.5, 1e-9]]).is_none());
    assert!(certify(20, 1..2, [0.25 + 1e-9, 0.75], &[SECOND]).is_none());
    assert!(certify(50, 1..2, [0.25 + 1e-9, 0.75], &[[0.5, 1e-9]]).is_some());
}

#[test]
fn only_the_point_1_bounds_the_inverse() {
    let certificate = certify(20, 0..1, [0.75, f64::INFINITY], &[[1.0, 0.1]]);
    assert!(!certificate.unwrap().inverse().is_finite());
}
