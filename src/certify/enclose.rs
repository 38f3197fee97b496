//! From residuals to enclosures.
//!
//! Let P be the projection on the simple eigenvalue λ₀, and S the inverse of λ₀ − H₀ on its kernel.
//! Every order of every jet solves (λ₀ − H₀) e + δ g₀ = b with P e = 0, so that
//!
//! ```text
//! |δ| ≤ ‖P‖ ‖b‖ / ‖g₀‖,   ‖e‖ ≤ ‖S‖ ‖b‖.
//! ```

use super::Bounds;
use crate::collocation::Collocation;
use crate::kernel::{LANES, Vector};
use crate::number::{Ball, Jet, JetOrders, Mag, MultiIndex};
use crate::operator::{JetImage, Lebesgue};
use crate::solve::Candidate;

/// Bounds on ‖P‖ and ‖S‖, which hold within `reach` of `centre`.
#[derive(Clone)]
pub(crate) struct Separation {
    centre: Ball,
    reach: Mag,
    projection: Mag,
    reduced: Mag,
}

impl Separation {
    /// P and S are Cauchy integrals over the circle, of the resolvent and of it over z − λ.
    pub(super) fn on_circle(centre: Ball, radius: Mag, resolvent: Mag) -> Self {
        Self {
            centre,
            reach: radius.sub_down(radius.shifted(-1)),
            projection: radius * resolvent,
            reduced: resolvent.shifted(1),
        }
    }

    /// What would hold for a normal operator whose next eigenvalue is `gap` away.
    pub fn approx(centre: Ball, gap: Mag) -> Self {
        Self {
            centre,
            reach: gap,
            projection: Mag::ONE,
            reduced: Mag::ONE / gap,
        }
    }
}

/// A jet of functions: exact polynomials, and the distance of each from the truth.
#[derive(Clone)]
pub(crate) struct Function {
    pub vectors: JetImage,
    errors: Vec<Mag>,
}

impl Function {
    pub fn error(&self, order: MultiIndex) -> Mag {
        self.errors[self.vectors.orders().index(order)]
    }

    /// The distance of the true jet of Hg from its image in `vectors`.
    pub fn image_error(&self, bounds: &dyn Bounds, order: MultiIndex) -> Mag {
        bounds.aliasing(&self.vectors, order)
            + over_splits(order, |beta, rest| {
                bounds.operator_norm(beta) * self.error(rest)
            })
    }

    /// The same function under another operator, made of some of the branches, on the same nodes.
    pub fn under(&self, operator: &Collocation, orders: JetOrders) -> Self {
        let mut vectors = JetImage::new(operator, orders);
        orders
            .iter()
            .for_each(|order| vectors.push(operator, self.vectors.vector(order).clone()));
        Self {
            vectors,
            errors: orders.iter().map(|order| self.error(order)).collect(),
        }
    }

    /// (I − H)⁻¹ u, from a guess at it, the interpolant of u with its error, and a bound on the inverse.
    pub fn solution(
        bounds: &dyn Bounds,
        guess: JetImage,
        (u, error): (&Vector, Mag),
        inverse: Mag,
    ) -> Self {
        let (one, minus_one) = (Ball::new(2, 1), Ball::new(2, -1));
        let residual = guess.combine([
            (&one, u),
            (&one, guess.image(MultiIndex::ZERO)),
            (&minus_one, guess.vector(MultiIndex::ZERO)),
        ]);
        let error =
            inverse * (bounds.norm(&residual) + bounds.aliasing(&guess, MultiIndex::ZERO) + error);
        Self {
            vectors: guess,
            errors: vec![error],
        }
    }
}

/// Σ_{β ≤ α} term(β, α − β).
fn over_splits(alpha: MultiIndex, term: impl Fn(MultiIndex, MultiIndex) -> Mag) -> Mag {
    alpha.splits().map(|(beta, rest)| term(beta, rest)).sum()
}

/// The error bounds of a jet that are known so far; later ones count as 0.
fn so_far(errors: &[Mag], orders: JetOrders, order: MultiIndex) -> Mag {
    errors
        .get(orders.index(order))
        .copied()
        .unwrap_or(Mag::ZERO)
}

/// Enclosures of the jets of an eigenvalue and of one of its eigenfunctions.
pub(crate) struct Eigenjet {
    pub lambda: Jet,
    pub function: Function,
    /// ‖P‖ / ‖g₀‖, and ‖S‖.
    along: Mag,
    across: Mag,
}

impl Eigenjet {
    /// `None` if the guess is too poor to say which eigenvalue it is near. `real` is whether H is.
    ///
    /// If `left` is given, H₀ preserves that integral. Integrating the equation of an order then
    /// gives its δ, however poor the guess was, which spares the solves of the highest order.
    pub fn new(
        bounds: &dyn Bounds,
        separation: &Separation,
        guess: &Candidate,
        real: bool,
        left: Option<&Lebesgue>,
    ) -> Option<Self> {
        let (g, orders) = (&guess.vectors, guess.vectors.orders());
        let lambda: Vec<Ball> = guess.scalars.iter().map(|x| x.clone().mid()).collect();
        let minus_one = Ball::new(2, -1);
        let residual = |order: MultiIndex| {
            g.combine(
                g.times(&lambda, orders, order)
                    .chain([(&minus_one, g.image(order))]),
            )
        };
        // g₀ = P g̃₀ is an eigenfunction, and g̃₀ − g₀ = (H − λ̃₀)⁻¹ (I − P) r₀.
        let (first, across) = (
            bounds.norm(&residual(MultiIndex::ZERO)) + bounds.aliasing(g, MultiIndex::ZERO),
            separation.reduced,
        );
        let along =
            separation.projection / least_norm(g.vector(MultiIndex::ZERO)).sub_down(across * first);
        let (mut deltas, mut errors) = (vec![along * first], vec![across * first]);
        if lambda.len() != orders.len()
            || (&lambda[0] - &separation.centre).above() + deltas[0] > separation.reach
        {
            return None;
        }
        let norms: Vec<Mag> = orders
            .iter()
            .map(|order| bounds.norm(g.vector(order)))
            .collect();
        let mut terms = vec![lambda[0].to_disc().widened(deltas[0])];
        for order in orders.iter().skip(1) {
            let inherited = over_splits(order, |beta, rest| {
                let (delta, error) = (so_far(&deltas, orders, beta), so_far(&errors, orders, rest));
                (bounds.operator_norm(beta) + lambda[orders.index(beta)].above() + delta) * error
                    + delta * norms[orders.index(rest)]
            });
            let (residual, unseen) = (residual(order), inherited + bounds.aliasing(g, order));
            let b = bounds.norm(&residual) + unseen;
            let guess = &lambda[orders.index(order)];
            terms.push(match left.filter(|_| order.total() == orders.total) {
                Some(left) => {
                    let integral = |g: &Vector, error: Mag| {
                        left.integral(&g.to_balls(left.precision()), error)
                    };
                    guess
                        - integral(&residual, unseen)
                            / integral(g.vector(MultiIndex::ZERO), errors[0])
                }
                None => guess.to_disc().widened(along * b),
            });
            deltas.push(along * b);
            errors.push(across * b);
        }
        let real = real && separation.centre.is_real();
        let lambda = Jet::from_fn(orders, |order| terms[orders.index(order)].clone());
        let lambda = if real {
            lambda.map(|x| x.clone().real_part())
        } else {
            lambda
        };
        Some(Self {
            lambda,
            function: Function {
                vectors: g.clone(),
                errors,
            },
            along,
            across,
        })
    }

    /// The jet of the a with P u = a g, from a guess at a and v in (λ − H) v + a g = u. `u` has
    /// the interpolants of the orders in s, each with its error.
    pub fn projection(&self, bounds: &dyn Bounds, guess: &Candidate, u: &[(Vector, Mag)]) -> Jet {
        let (g, v, orders) = (&self.function, &guess.vectors, guess.vectors.orders());
        let a: Vec<Ball> = guess.scalars.iter().map(|x| x.clone().mid()).collect();
        let minus_one = Ball::new(2, -1);
        let (mut deltas, mut errors) = (Vec::new(), Vec::new());
        for order in orders.iter() {
            let u = u.get(order.s()).filter(|_| order.w() == 0);
            let known = [Some(v.image(order)), u.map(|u| &u.0)]
                .into_iter()
                .flatten()
                .map(|term| (&minus_one, term));
            let terms = known
                .chain(v.times(self.lambda.terms(), self.lambda.orders(), order))
                .chain(g.vectors.times(&a, orders, order));
            let residual = bounds.norm(&v.combine(terms))
                + bounds.aliasing(v, order)
                + u.map_or(Mag::ZERO, |u| u.1);
            let inherited = over_splits(order, |beta, rest| {
                let from_v = (bounds.operator_norm(beta) + self.lambda[beta].above())
                    * so_far(&errors, orders, rest);
                let size = bounds.norm(g.vectors.vector(rest)) + g.error(rest);
                from_v
                    + so_far(&deltas, orders, beta) * size
                    + a[orders.index(beta)].above() * g.error(rest)
            });
            deltas.push(self.along * (residual + inherited));
            errors.push(self.across * (residual + inherited));
        }
        Jet::from_fn(orders, |order| {
            a[orders.index(order)]
                .to_disc()
                .widened(deltas[orders.index(order)])
        })
    }
}

/// A lower bound on the largest |g| on [−1, 1], from |c_k| ≤ 2 max |g| and |c_0| ≤ max |g|.
fn least_norm(g: &Vector) -> Mag {
    let largest = (0..g.packs())
        .find(|&p| g[p].size() == g.size())
        .unwrap_or(0);
    let bound = |k: usize| {
        g[k / LANES]
            .lane(k % LANES, 64)
            .shifted(-i32::from(k > 0))
            .below()
    };
    (largest * LANES..g.len())
        .take(LANES)
        .map(bound)
        .fold(Mag::ZERO, Mag::max)
}
