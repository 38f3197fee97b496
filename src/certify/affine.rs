//! The dominant eigenvalue of an operator with constant weights p, however slowly its branches contract.
//!
//! H acts as a matrix M on the functions that are constant on each piece, and (Hf)′ = Σ p a f′∘h. Weigh
//! the pieces by a positive vector v that is near the leading eigenvector of M. In that norm
//!
//! ```text
//! ‖H‖ ≤ W,   ‖(Hf)′‖ ≤ ρ ‖f′‖,   ‖(Hf)′‖ ≤ D ‖f‖,   ‖f − f(0)‖ ≤ A ‖f′‖.
//! ```
//!
//! Let u = (z − H)⁻¹ Hf, with |z| > ρ. Then ‖u − u(0)‖ ≤ T ‖f‖ with T = AD/(|z| − ρ), and
//! (z − M) u(0) = H(f + u − u(0))(0). So past ρ the eigenvalues of H are those of M, and
//!
//! ```text
//! ‖(z − H)⁻¹‖ ≤ (1 + T)(1 + W ‖(z − M)⁻¹‖)/|z|.
//! ```

use super::low_rank::LowRank;
use crate::kernel::Vector;
use crate::number::{Ball, Circle, Mag};
use crate::operator::{ConstantTerm, ConstantWeights, OperatorSpec, Section};
use crate::plan::Contours;
use crate::solve::approx_factors;

/// A circle that holds the dominant eigenvalue and no other, and a bound on the resolvent there.
///
/// With several pieces, M may have other eigenvalues past ρ, and even some of the same modulus. So the
/// contours then serve only for the eigenvalue that is the spectral radius, and count no others.
pub(super) fn dominant(spec: &OperatorSpec, weights: &ConstantWeights) -> Option<(Contours, Mag)> {
    let (terms, pieces) = (&weights.terms, spec.pieces());
    let slowest = Mag::largest(terms.iter().map(|term| term.slope));
    // The gap may be as small as 1 − slope, so twice its bits are added.
    let bits = 48 + 2 * (-Mag::ONE.sub_down(slowest).exponent()).clamp(0, 400) as u32;
    let section = matrix(spec, weights, bits);
    let factors = approx_factors(&section, bits, Some(1)).ok()?;
    let vectors = factors.x.clone();
    let model = LowRank::new(&section, factors, None, bits);
    let values = model.diagonal();
    let leading = (0..values.len()).max_by(|&a, &b| values[a].re().total_cmp(values[b].re()))?;
    let v = Vec::from_iter(
        (0..pieces).map(|piece| vectors[leading].entry(piece, 2 * bits).abs().mid()),
    );
    let applied = |of: &dyn Fn(&ConstantTerm) -> Ball| {
        let mut sums = vec![Ball::zero(4 * bits); pieces];
        terms
            .iter()
            .for_each(|term| sums[term.from] += &(of(term) * &v[term.to] / &v[term.from]));
        sums
    };
    let norm = |factor: fn(&ConstantTerm) -> Mag| {
        let sums = applied(&|term| term.weight.abs() * Ball::new(64, factor(term).to_float()));
        Mag::largest(sums.iter().map(Ball::abs_upper))
    };
    let (total, rho, steepness) = (
        norm(|_| Mag::ONE),
        norm(|term| term.slope),
        norm(|term| term.steepness),
    );
    let centre = if spec.is_real() {
        values[leading].clone().real_part()
    } else {
        values[leading].clone()
    }
    .mid();
    let others = (0..values.len())
        .filter(|&k| k != leading)
        .map(|k| (&values[k] - &centre).abs_lower());
    let radius = others
        .fold(centre.abs_lower().sub_down(rho), Mag::min)
        .mul_2exp(-1);
    let circle = Circle { centre, radius };
    // The spectral radius of a positive M lies between the ratios (Mv)/v. With one piece they are M.
    let is_inside = |z: &Ball| circle.clearance(z).1;
    let is_dominant = (pieces == 1 || spec.is_positive())
        && applied(&|term| term.weight.clone()).iter().all(is_inside);
    let (finite, modulus) = (model.resolvent(&circle), circle.least_modulus());
    let is_alone = values.iter().filter(|z| is_inside(z)).count() == 1
        && finite * model.distance <= Mag::two_to(-1);
    // The weighted norm, the largest entry and the sum of the entries differ by at most these factors.
    let distortion = Mag::largest(v.iter().map(Ball::abs_upper))
        / v.iter().map(Ball::abs_lower).fold(Mag::INFINITY, Mag::min);
    let of_matrix = finite.mul_2exp(1) * distortion * Mag::new(pieces as f64);
    let oscillation = weights.radius * steepness / modulus.sub_down(rho);
    let resolvent =
        distortion * (Mag::ONE + oscillation) * (Mag::ONE + total * of_matrix) / modulus;
    let contours = Contours {
        places: 0..1,
        annulus: [rho, Mag::INFINITY],
        circles: vec![circle],
        counts: vec![1],
    };
    (is_dominant && is_alone && resolvent.is_finite()).then_some((contours, resolvent))
}

/// M, as a section that leaves nothing out.
fn matrix(spec: &OperatorSpec, weights: &ConstantWeights, bits: u32) -> Section {
    let mut columns = vec![vec![Ball::zero(4 * bits); spec.pieces()]; spec.pieces()];
    weights
        .terms
        .iter()
        .for_each(|term| columns[term.to][term.from] += &term.weight);
    let approx_norm = Mag::largest(columns.iter().flatten().map(Ball::size));
    let accuracy = approx_norm.exponent() - 3 * i64::from(bits);
    Section {
        spec: spec.clone(),
        errors: vec![Mag::ZERO; columns.len()],
        columns: columns
            .iter()
            .map(|column| Vector::from_balls(column, accuracy))
            .collect(),
        rest: Mag::ZERO,
        later: Mag::ZERO,
        drift: Mag::ZERO,
        smoothing: weights.step,
        embedding: Mag::ONE,
        approx_norm,
    }
}
