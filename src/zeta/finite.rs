//! A long finite sum as the difference of two tails.
//!
//! Both tails have poles at Z + N = 1, which cancel. Close to one, Z is moved off it by a little,
//! and the change of the sum is bounded.

use super::sum::Demand;
use super::terms::ZetaSum;
use crate::number::{Ball, Jet, Linear, Mag};

impl ZetaSum {
    /// The sums over the members below any `end`, which lies past the first.
    pub fn below(&self, end: Option<u64>, demand: Demand) -> Vec<Jet> {
        let Some(end) = end else {
            return self.values(demand);
        };
        let end = self.first + (end - self.first).next_multiple_of(self.step);
        let z = self.exponent.value.to_complex64();
        if (z - z.re.round().min(1.0)).norm() > 1.0 / 16.0 {
            return self.difference(end, demand);
        }
        let small = demand.bits
            + 80
            + 8 * self.orders.total as u32
            + (demand.count as f64 * demand.growth.log2()) as u32;
        let bits = small * (self.orders.total as u32 + 3);
        let centre = self.exponent.value.clone().mid().with_precision(bits + 64);
        let value = (centre + Ball::one().shifted(-(small as i32))).mid();
        let shift = (&value - &self.exponent.value).above();
        let moved = Self {
            exponent: Linear {
                value,
                ..self.exponent.clone()
            },
            ..self.clone()
        };
        let (change, rate) = self.change(end, shift);
        let inverse =
            Mag::ONE / Ball::new(64, self.first.saturating_add_signed(self.offset)).below();
        let widened = |(n, sum): (usize, &Jet)| {
            let sum = if self.exponent.value.is_real() {
                sum.clone()
            } else {
                sum.map(Ball::to_disc)
            };
            sum.widened(|alpha| change * inverse.pow(n) * rate.pow(alpha.total()))
        };
        moved
            .difference(end, Demand { bits, ..demand })
            .iter()
            .enumerate()
            .map(widened)
            .collect()
    }

    fn difference(&self, end: u64, demand: Demand) -> Vec<Jet> {
        let beyond = Self {
            first: end,
            ..self.clone()
        };
        let (all, rest) = (self.values(demand), beyond.values(demand));
        all.iter()
            .zip(&rest)
            .map(|(all, rest)| all - rest)
            .collect()
    }

    /// A bound on the change of D_0 as Z moves by `shift`, and on the factor that each order adds.
    /// With L ≥ ln(m + θ), ℓ(m), a term changes by at most its size times e^(shift·L) − 1.
    fn change(&self, end: u64, shift: Mag) -> (Mag, Mag) {
        let length = Mag::new(64.0);
        let ends =
            [self.first, end].map(|m| Ball::new(64, m.saturating_add_signed(self.offset)).ln());
        let power = Mag::largest(
            ends.iter()
                .map(|ln| (-(ln * &self.exponent.value)).exp().above()),
        );
        let per_bit = [0, 64].map(|bits| {
            (&self.factor.value + &self.per_bit.value * bits)
                .exp()
                .above()
        });
        let size =
            Ball::new(64, (end - self.first) / self.step).above() * power * Mag::largest(per_bit);
        let rate = |form: &Linear| form.in_s.above() + form.in_w.above();
        let growth = shift * length / Mag::ONE.sub_down(shift * length);
        (
            size * growth,
            rate(&self.factor) + (rate(&self.exponent) + rate(&self.per_bit)) * length,
        )
    }
}
