//! The Gibbs measure μ = gν/ν(g) of a positive H, with the right and left eigenvectors g and ν.
//!
//! Every statistic is the mean ν(u)/ν(g) of some function u that is made from g, by products and by
//! parts of L = H/λ. An error e in u is followed in two ways: by its norm, and by the least ε with
//! |e| ≤ ε|g| on the real axis. Since L is positive and Lg = g, that ε does not grow under L or under any
//! part of it, and the mean of e is at most ε.

use crate::certify::bounded::Bounded;
use crate::certify::mode::Dominant;
use crate::certify::verifier::Verifier;
use crate::kernel::Vector;
use crate::model::Real;
use crate::number::{Ball, JetOrders, Mag, MultiIndex};
use crate::operator::{Calculus, FunctionJet, Multiplier, Operator, OperatorSpec};
use crate::{Error, Result};
use std::sync::Arc;

/// The density u of a signed measure uν/ν(g).
#[derive(Clone)]
pub(crate) struct Signed {
    pub(super) centre: Vector,
    /// A bound on the norm of u less its centre.
    pub(super) error: Mag,
    /// A bound on the same difference over |g|, on the real axis.
    relative: Mag,
}

pub(crate) struct Gibbs<'a> {
    pub(super) mode: &'a Dominant,
    /// 1/λ.
    inverse: Ball,
    /// Bounds on |g| from below on the real axis, and from above. The first is 0 unless H is proved
    /// to be positive there.
    least: Mag,
    most: Mag,
}

impl Signed {
    /// About its norm.
    pub fn approx_size(&self) -> Mag {
        self.centre.size()
    }
}

impl Dominant {
    pub fn verifier(&self) -> &Verifier {
        &self.verifier
    }

    pub(super) fn calculus(&self) -> Result<Box<dyn Calculus<'_> + '_>> {
        self.verifier.operator.calculus().ok_or_else(|| {
            Error::Unsupported("the statistics need the values of functions at nodes; choose the method collocation".into())
        })
    }

    pub fn gibbs(&self) -> Gibbs<'_> {
        let (verifier, spec) = (&self.verifier, self.spec());
        let (g, error) = &self.eigenjet.function.enclosure(JetOrders::POINT).terms[0];
        let (space, level) = (verifier.operator.space(), verifier.level());
        let is_positive = spec.is_real()
            && g.iter().all(|pack| pack.is_real())
            && spec
                .bounds()
                .map_or(true, |bounds| bounds.is_positive(level));
        let negated = verifier.combined(&[(&-Ball::one(), g)]);
        let least = [g, &negated].into_iter().filter(|_| is_positive);
        Gibbs {
            mode: self,
            inverse: self.ball().recip(),
            least: Mag::largest(least.map(|g| space.least_value(g, level))).sub_down(*error),
            most: verifier.norm(g) + *error,
        }
    }
}

impl<'a> Gibbs<'a> {
    pub fn mode(&self) -> &'a Dominant {
        self.mode
    }

    pub fn spec(&self) -> &'a OperatorSpec {
        self.mode.spec()
    }

    fn verifier(&self) -> &'a Verifier {
        &self.mode.verifier
    }

    /// A vector of balls with two errors: one that is `inherited`, in both forms, and the norm of a
    /// `fresh` one.
    fn signed(&self, balls: &Vector, inherited: [Mag; 2], fresh: Mag) -> Signed {
        let (centre, radii) = self.verifier().centred(balls);
        let (error, over_g) = (inherited[0] + fresh + radii, |x: Mag| {
            match self.least.is_zero() {
                true => Mag::INFINITY,
                false => x / self.least,
            }
        });
        let relative = over_g(error).min(inherited[1] + over_g(fresh + radii));
        Signed {
            centre,
            error,
            relative,
        }
    }

    /// The first term of a jet of functions.
    pub(super) fn signed_of(&self, u: &FunctionJet) -> Signed {
        self.signed(&u.terms[0].0, [Mag::ZERO; 2], u.terms[0].1)
    }

    pub(super) fn jet_of(&self, centre: &Vector, error: Mag) -> FunctionJet {
        FunctionJet {
            space: self.verifier().operator.space(),
            orders: JetOrders::POINT,
            terms: vec![(centre.clone(), error)],
        }
    }

    /// g, which is the density of μ itself.
    pub fn density(&self) -> Signed {
        self.signed_of(&self.mode.eigenjet.function.enclosure(JetOrders::POINT))
    }

    /// Σ factor · u.
    pub fn sum(&self, terms: &[(&Ball, &Signed)]) -> Signed {
        let centres = Vec::from_iter(terms.iter().map(|&(factor, u)| (factor, &u.centre)));
        let total = |of: fn(&Signed) -> Mag| terms.iter().map(|(x, u)| x.abs_upper() * of(u)).sum();
        let inherited = [total(|u| u.error), total(|u| u.relative)];
        self.signed(&self.verifier().combined(&centres), inherited, Mag::ZERO)
    }

    /// The map u ↦ f u.
    pub fn times(&self, f: &Multiplier) -> Result<impl Fn(&Signed) -> Signed + use<'_, 'a>> {
        let level = self.verifier().level();
        let (product, size) = (self.mode.calculus()?.times(f, level)?, f.sup(level));
        Ok(move |u: &Signed| {
            let (balls, aliasing) = product(&u.centre);
            self.signed(&balls, [size * u.error, size * u.relative], aliasing)
        })
    }

    /// L u.
    pub fn step(&self, u: &Signed) -> Signed {
        self.through(&self.verifier().operator, u)
    }

    /// The part of L u that some of the branches give, with their own weights and cost.
    pub fn through(&self, branches: &Arc<dyn Operator>, u: &Signed) -> Signed {
        self.image(branches, MultiIndex::ZERO, u, |_| u.relative)
    }

    /// K_α u/λ, for an operator K with any weights and any cost.
    pub fn weighted(&self, operator: &Arc<dyn Operator>, alpha: MultiIndex, u: &Signed) -> Signed {
        self.image(operator, alpha, u, |norm| match self.least.is_zero() {
            true => Mag::INFINITY,
            false => norm * u.relative * self.most / self.least,
        })
    }

    /// `relative` gives the inherited error over |g|, from the norm of the step.
    fn image(
        &self,
        operator: &Arc<dyn Operator>,
        alpha: MultiIndex,
        u: &Signed,
        relative: impl Fn(Mag) -> Mag,
    ) -> Signed {
        let (verifier, scale) = (self.verifier(), self.inverse.abs_upper());
        let image = verifier.applied(operator, &self.jet_of(&u.centre, Mag::ZERO));
        let (centre, fresh) = &image.terms[image.orders.index(alpha)];
        let norm = verifier.norm_of(&**operator, alpha) * scale;
        let balls = verifier.combined(&[(&self.inverse, centre)]);
        self.signed(&balls, [norm * u.error, relative(norm)], *fresh * scale)
    }

    /// ν(u)/ν(g). Where H preserves the integral, ν is the integral.
    pub fn mean(&self, u: &Signed) -> Result<Bounded> {
        let [own, spread] = match u.relative.is_finite() {
            true => [Mag::ZERO, u.relative],
            false => [u.error, Mag::ZERO],
        };
        let u = self.jet_of(&u.centre, own);
        let precision = self.verifier().operator.precision();
        let mean = if u.terms[0].0.size().is_zero() && own.is_zero() {
            Ball::zero(precision)
        } else if self.spec().preserves_integral() {
            let g = self.mode.eigenjet.function.enclosure(JetOrders::POINT);
            u.integral(precision).value() / g.integral(precision).value()
        } else {
            self.mode.amplitude(&u, JetOrders::POINT)?.value().clone()
        };
        Ok(self.verifier().derived(mean.real_part().widened(spread)))
    }

    /// The measure of an interval, if ν is the length: at (1, 0), on branches that tile the states. It
    /// is `None` otherwise, or if an end could not be compared with that of a piece.
    pub fn by_length(&self, [lo, hi]: &[Real; 2]) -> Option<Bounded> {
        let (spec, operator) = (self.spec(), &self.verifier().operator);
        (spec.is_at_origin() && spec.source().tiles()).then_some(())?;
        let g = self.mode.eigenjet.function.enclosure(JetOrders::POINT);
        let mut parts = Vec::new();
        for (piece, state) in spec.atlas.graph().states.iter().enumerate() {
            let [left, right] = &state.ends;
            let left = if lo.compare(left)?.is_gt() { lo } else { left };
            let right = if hi.compare(right)?.is_lt() {
                hi
            } else {
                right
            };
            let to_t = |x| {
                spec.atlas
                    .chart(piece)
                    .to_t
                    .at(x)
                    .ball(operator.precision())
            };
            parts.extend(
                left.compare(right)?
                    .is_lt()
                    .then(|| (piece, [left, right].map(to_t))),
            );
        }
        let (centre, error) = &g.terms[0];
        let mass = g.space.integral_over(centre, *error, &parts);
        let whole = g.integral(operator.precision());
        Some(self.verifier().derived((mass / whole.value()).real_part()))
    }
}
