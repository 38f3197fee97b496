//! The bounds on a deflated section, for small matrices whose resolvents are known.

use super::section::halving_section;
use crate::certify::LowRank;
use crate::kernel::Vector;
use crate::number::{Ball, Circle, Mag};
use crate::solve::{Factors, Leading};
use nalgebra::DMatrix;

/// ε and the resolvent on a circle, for the matrix with these columns. Its leading part is claimed to be the
/// first entry, taken as 1, and the other eigenvalues to be at most 1/4.
fn bounds(columns: &[&[f64]], [centre, radius]: [f64; 2]) -> [f64; 2] {
    with_product(1.0, columns, [centre, radius])
}

/// The same, where XY has that first entry.
fn with_product(first: f64, columns: &[&[f64]], [centre, radius]: [f64; 2]) -> [f64; 2] {
    let vector = |entries: &&[f64]| {
        let balls = Vec::from_iter(entries.iter().map(|&x| Ball::new(53, x)));
        Vector::from_balls(&balls, -100)
    };
    let mut section = halving_section(8);
    section.columns = columns.iter().map(vector).collect();
    (section.rest, section.errors) = (Mag::ZERO, vec![Mag::ZERO; columns.len()]);
    let scale = section.in_doubles::<f64>(8).1;
    let unit = Mag::two_to(-scale).to_f64();
    let leading = Leading {
        basis: DMatrix::identity(1, 1),
        coordinates: DMatrix::from_element(1, 1, unit.into()),
        is_real: true,
        gap: [unit / 4.0, unit],
        scale,
    };
    let [x, y] = [1.0, first].map(|entry| vec![vector(&&[entry][..])]);
    let model = LowRank::new(&section, Factors { x, y }, Some(&leading), 8);
    let (centre, radius) = (Ball::new(53, centre), Mag::new(radius));
    [model.distance, model.resolvent(&Circle { centre, radius })].map(Mag::to_f64)
}

/// The resolvent of a Jordan block with the corner K has the entry K/(z − 1/4)².
#[test]
fn the_powers_cover_a_jordan_block() {
    let columns: [&[f64]; 3] = [&[1.0], &[0.0, 0.25], &[0.0, 1000.0, 0.25]];
    let truth = 1000.0 / (0.375 * 0.375);
    assert!((truth..1.5 * truth).contains(&bounds(&columns, [0.0, 0.625])[1]));
    assert!(bounds(&columns, [0.0, 0.3])[1].is_infinite());
}

#[test]
fn an_eigenvalue_that_the_solver_missed_is_noticed() {
    let resolvent = |hidden: f64| bounds(&[&[1.0], &[0.0, hidden]], [0.0, 0.7])[1];
    assert!(resolvent(0.25).is_finite() && resolvent(-0.8).is_infinite());
}

/// The powers are stopped well before they vanish, and the rest of their sum must be allowed for.
#[test]
fn the_last_power_is_allowed_for() {
    let resolvent = bounds(&[&[1.0], &[0.0, 0.588]], [0.0, 0.603])[1];
    assert!(resolvent >= 1.0 / 0.015 && resolvent.is_finite());
}

/// [1, 1/5; 1/5, 0] has the eigenvalue 1.03852, and its two parts have only 1, 0 and ±1/5.
#[test]
fn a_leading_part_that_is_not_invariant_is_noticed() {
    let resolvent = |coupling: f64| bounds(&[&[1.0, coupling], &[coupling]], [1.0, 0.03852])[1];
    assert!(resolvent(0.0) < 100.0 && resolvent(0.2) > 1e5);
}

#[test]
fn the_distance_covers_the_entries_that_are_left_out() {
    assert!(bounds(&[&[1.0], &[0.0, 1e-7]], [0.0, 0.7])[0] >= 1e-7);
}

#[test]
fn the_distance_covers_factors_that_differ_from_the_leading_part() {
    assert!(with_product(0.875, &[&[1.0], &[0.0, 0.25]], [0.0, 0.7])[0] >= 0.125);
}
