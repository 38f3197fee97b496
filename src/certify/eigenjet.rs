//! From residuals to enclosures.
//!
//! Let P be the projection on the simple eigenvalue λ₀, and S the inverse of λ₀ − H₀ on its kernel.
//! Every order of every jet solves (λ₀ − H₀) e + δ g₀ = b with P e = 0, so that
//!
//! ```text
//! |δ| ≤ ‖P‖ ‖b‖ / ‖g₀‖,   ‖e‖ ≤ ‖S‖ ‖b‖.
//! ```

use super::bounds::{Bounds, Separation};
use super::function::{Function, so_far};
use crate::number::{Ball, Jet, Mag, MultiIndex};
use crate::operator::FunctionJet;
use crate::solve::ApproxJet;

/// Enclosures of the jets of an eigenvalue and of one of its eigenfunctions.
pub(super) struct Eigenjet {
    pub lambda: Jet,
    pub function: Function,
    /// ‖P‖ / ‖g₀‖, and ‖S‖.
    along: Mag,
    across: Mag,
}

impl Eigenjet {
    /// `None` if the guess is too poor to say which eigenvalue it is near.
    ///
    /// If `ends` are given, H₀ preserves the integral between them. Integrating the equation of an
    /// order then gives its δ, however poor the guess was, which spares the highest order's solves.
    pub fn new(
        bounds: &dyn Bounds,
        separation: &Separation,
        guess: &ApproxJet,
        ends: Option<&[Ball; 2]>,
    ) -> Option<Self> {
        let g = &guess.vectors;
        let lambda = &guess.scalars;
        let zero = MultiIndex::ZERO;
        let minus_one = -Ball::one();
        let (orders, space) = (g.orders(), g.operator().space());
        let residual = |alpha| {
            g.combine(
                g.times(lambda, orders, alpha)
                    .chain([(&minus_one, g.image(alpha))]),
            )
        };
        // g₀ = P g̃₀ is an eigenfunction, and g̃₀ − g₀ = (H − λ̃₀)⁻¹ (I − P) r₀.
        let first = bounds.norm(g, &residual(zero)) + bounds.truncation(g, zero);
        let across = separation.reduced;
        let along =
            separation.projection / space.least_sup(g.vector(zero)).sub_down(across * first);
        if (&*lambda[0] - &separation.centre).above() + along * first > separation.reach {
            return None;
        }
        let (mut function, mut deltas) = (Function::new(g), Vec::new());
        let norm = |alpha| bounds.norm(g, g.vector(alpha));
        let norms: Vec<Mag> = orders.iter().map(norm).collect();
        let jet = Jet::from_fn(orders, |alpha| {
            let inherited = alpha.sum_over_splits(|beta, rest| {
                let size = lambda[orders.index(beta)].above();
                let delta = so_far(&deltas, orders, beta);
                (bounds.operator_norm(beta) + size + delta) * function.error(rest)
                    + delta * norms[orders.index(rest)]
            });
            let (residual, unseen) = (residual(alpha), inherited + bounds.truncation(g, alpha));
            let b = bounds.norm(g, &residual) + unseen;
            deltas.push(along * b);
            function.errors.push(across * b);
            let guess = &*lambda[orders.index(alpha)];
            let Some(ends) = ends.filter(|_| alpha.total() == orders.total) else {
                return guess.to_disc().widened(along * b);
            };
            let integral =
                |f, error: Mag| space.integral(f, ends).to_disc().widened(error.shifted(1));
            guess - integral(&residual, unseen) / integral(g.vector(zero), function.error(zero))
        });
        // A real operator has conjugate eigenvalues, so one alone in a symmetric disc is real.
        let real = g.operator().spec().point.is_real() && separation.centre.is_real();
        let lambda = if real { jet.real_part() } else { jet };
        Some(Self {
            lambda,
            function,
            along,
            across,
        })
    }

    /// The jet of the a with P u = a g, from a guess at a and v in (λ − H) v + a g = u.
    pub fn projection(&self, bounds: &dyn Bounds, guess: &ApproxJet, u: &FunctionJet) -> Jet {
        let (g, v, a, minus_one) = (&self.function, &guess.vectors, &guess.scalars, -Ball::one());
        let (orders, mut remainder, mut deltas) = (v.orders(), Function::new(v), Vec::new());
        Jet::from_fn(orders, |alpha| {
            let known = u.centre(alpha).into_iter().chain([v.image(alpha)]);
            let terms = (known.map(|term| (&minus_one, term)))
                .chain(v.times(self.lambda.terms(), self.lambda.orders(), alpha))
                .chain(g.vectors.times(a, orders, alpha));
            let unseen = bounds.truncation(v, alpha) + u.radius(alpha);
            let inherited = alpha.sum_over_splits(|beta, rest| {
                let size = bounds.norm(v, g.vectors.vector(rest)) + g.error(rest);
                (bounds.operator_norm(beta) + self.lambda[beta].above()) * remainder.error(rest)
                    + so_far(&deltas, orders, beta) * size
                    + a[orders.index(beta)].above() * g.error(rest)
            });
            let b = bounds.norm(v, &v.combine(terms)) + unseen + inherited;
            deltas.push(self.along * b);
            remainder.errors.push(self.across * b);
            a[orders.index(alpha)].to_disc().widened(self.along * b)
        })
    }
}
