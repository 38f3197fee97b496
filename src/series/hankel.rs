//! A Hankel product y_j = Σ_k x_k h_{k+j}, cut off where its terms no longer matter.

use super::rounding::Rounding;
use crate::kernel::{Hankel, LANES, Pack, Vector};
use crate::number::Mag;

/// For an exact x and h, and the gains of the packs of y.
pub(super) fn hankel_product(
    h: &Hankel,
    x: &Vector,
    gains: &[Mag],
    rounding: &mut Rounding,
) -> Vector {
    let reach = reach(h.entries(), x, gains, rounding);
    let accuracy = |gain: &Mag| rounding.accuracy - gain.exponent();
    let accuracies: Vec<i64> = gains[..reach].iter().map(accuracy).collect();
    rounding.exact(h.product(x, &accuracies, reach), gains)
}

/// The packs q of x and p of y meet only h from the packs q + p and q + p + 1. Returns the q + p
/// from which all such blocks are negligible, and counts them as errors.
fn reach(h: &Vector, x: &Vector, gains: &[Mag], rounding: &mut Rounding) -> usize {
    let size = |d: usize| h.get(d).map_or(Mag::ZERO, Pack::size);
    let xs: Vec<i64> = x.iter().map(|x| x.size().exponent()).collect();
    let gains: Vec<i64> = gains.iter().map(|gain| gain.exponent()).collect();
    // Each block of a diagonal is below 2^this.
    let diagonal = |d: usize| {
        let pairs = xs.iter().zip(gains[..=d].iter().rev());
        let largest = pairs.map(|(x, gain)| x + gain).max()?;
        Some(largest + size(d).max(size(d + 1)).exponent() + i64::from(LANES.ilog2()))
    };
    let diagonals: Vec<i64> = (0..h.packs()).map_while(diagonal).collect();
    let last = diagonals.iter().rposition(|&size| size > rounding.accuracy);
    let reach = last.map_or(0, |last| last + 1);
    let skipped = diagonals[reach..].iter().map(|&size| Mag::two_to(size));
    rounding.error += skipped.sum::<Mag>() * Mag::new(xs.len() as f64);
    reach
}
