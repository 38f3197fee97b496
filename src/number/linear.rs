//! Linear functions of (s, w), which are the exponents of every weight.

use super::{Ball, Jet, JetOrders, MultiIndex};

/// value + in_s ds + in_w dw.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub value: Ball,
    pub in_s: Ball,
    pub in_w: Ball,
}

impl Linear {
    pub fn constant(value: Ball) -> Self {
        let zero = Ball::zero(value.precision());
        Self {
            value,
            in_s: zero.clone(),
            in_w: zero,
        }
    }

    /// The parameter s itself.
    pub fn s(value: &Ball) -> Self {
        Self {
            in_s: Ball::new(value.precision(), 1),
            ..Self::constant(value.clone())
        }
    }

    /// The parameter w itself.
    pub fn w(value: &Ball) -> Self {
        Self {
            in_w: Ball::new(value.precision(), 1),
            ..Self::constant(value.clone())
        }
    }

    pub fn scaled(&self, factor: &Ball) -> Self {
        let zero = || Ball::zero(factor.precision().max(self.value.precision()));
        let scale = |x: &Ball| {
            if x.annuls(factor) { zero() } else { x * factor }
        };
        Self {
            value: scale(&self.value),
            in_s: scale(&self.in_s),
            in_w: scale(&self.in_w),
        }
    }

    /// self + factor · other.
    pub fn plus(&self, other: &Self, factor: &Ball) -> Self {
        let term = other.scaled(factor);
        Self {
            value: &self.value + term.value,
            in_s: &self.in_s + term.in_s,
            in_w: &self.in_w + term.in_w,
        }
    }

    /// self + n.
    pub fn plus_integer(&self, n: i64) -> Self {
        Self {
            value: &self.value + n,
            ..self.clone()
        }
    }

    /// The same function, with at least `precision` bits for what is computed from it.
    pub fn refined(&self, precision: u32) -> Self {
        let refine = |x: &Ball| x.with_precision(precision.max(x.precision()));
        Self {
            value: refine(&self.value),
            in_s: refine(&self.in_s),
            in_w: refine(&self.in_w),
        }
    }

    /// Whether all that bears on the term of `order` is real.
    pub fn is_real_at(&self, MultiIndex([i, j]): MultiIndex) -> bool {
        self.value.is_real() && (i == 0 || self.in_s.is_real()) && (j == 0 || self.in_w.is_real())
    }

    /// Whether this vanishes to every order of `orders`.
    pub fn is_zero(&self, orders: JetOrders) -> bool {
        self.value.is_zero()
            && (orders.most.s() == 0 || self.in_s.is_zero())
            && (orders.most.w() == 0 || self.in_w.is_zero())
    }

    pub fn jet(&self, orders: JetOrders) -> Jet {
        Jet::linear(orders, self.value.clone(), &self.in_s, &self.in_w)
    }

    /// 1/(1 − e^this). As a function of one variable, it takes no product of whole jets.
    pub fn geometric(&self, orders: JetOrders) -> Jet {
        let one = Ball::new(self.value.precision(), 1);
        let series = Self::s(&self.value).exp(JetOrders::in_s(orders.total));
        let series = series.map(|x| -x).plus(1).recip();
        let rates = Jet::exponential(orders, one, &self.in_s, &self.in_w);
        let derivatives =
            Vec::from_iter((0..=orders.total).map(|k| series.derivative(MultiIndex::in_s(k))));
        Jet::from_fn(orders, |alpha| match rates[alpha].annuls(series.value()) {
            true => Ball::zero(self.value.precision()),
            false => &rates[alpha] * &derivatives[alpha.total()],
        })
    }

    pub fn exp(&self, orders: JetOrders) -> Jet {
        Jet::exponential(orders, self.value.exp(), &self.in_s, &self.in_w)
    }
}
