//! One term of a Dirichlet series, added to the sums of all exponents at once.

use crate::number::{Ball, Jet};

/// Adds term / base^N to each sums[N].
pub(super) fn add_powers(sums: &mut [Jet], mut term: Jet, base: &Ball) {
    let inverse = base.recip();
    let mut negligible = false;
    for sum in sums {
        if negligible {
            let radius = inverse.above();
            term = term.map(|x| Ball::zero(2).widened(x.above() * radius));
        }
        *sum = &*sum + &term;
        if !negligible {
            // A term below the radius of the sum is only bounded from here on.
            let mut pairs = term.terms().iter().zip(sum.terms());
            negligible = pairs.all(|(x, sum)| x.above().shifted(24) <= sum.radius());
            if !negligible {
                term = term.scaled(&inverse);
            }
        }
    }
}
