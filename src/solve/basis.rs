//! A nearly orthonormal basis, built by repeated Gram–Schmidt passes.
//!
//! Inner products are taken in double precision and subtracted exactly. So the coordinates are
//! right to full precision, orthogonality holds to about 1e-14, and a pass costs only short products.

use crate::kernel::Vector;
use crate::number::{Ball, Mag};
use num_complex::Complex64;

#[derive(Default)]
pub(crate) struct Basis {
    vectors: Vec<Vector>,
    shadows: Vec<Vec<Complex64>>,
}

impl Basis {
    pub fn vectors(&self) -> &[Vector] {
        &self.vectors
    }

    /// The coordinates of `vector`. What is left of it joins the basis if it is above `least`, and
    /// gives one more coordinate. Entries at the end that are below `noise` are dropped.
    pub fn absorb(
        &mut self,
        vector: Vector,
        [noise, least]: [Mag; 2],
        precision: u32,
    ) -> Vec<Ball> {
        /// A pass that leaves this much of the vector has made it orthogonal enough.
        const SETTLED: f64 = 0.5;
        let (one, accuracy) = (Ball::new(2, 1), noise.exponent() - 16);
        let mut coordinates = vec![Ball::zero(precision); self.vectors.len()];
        let mut rest = vector.chopped(noise);
        while rest.size() > least {
            let scale = rest.size().exponent();
            let shadow = rest.approx(scale);
            let dots: Vec<Complex64> = self
                .shadows
                .iter()
                .map(|v| v.iter().zip(&shadow).map(|(v, x)| v.conj() * x).sum())
                .collect();
            let dots: Vec<Ball> = dots
                .into_iter()
                .map(|dot| Ball::from_complex64(53, -dot).shifted(scale as i32))
                .collect();
            let terms: Vec<_> = std::iter::once((&one, &rest))
                .chain(dots.iter().zip(&self.vectors))
                .collect();
            rest = Vector::combination(&terms, accuracy).chopped(noise);
            coordinates
                .iter_mut()
                .zip(dots)
                .for_each(|(sum, dot)| *sum += &-dot);
            let left = squares(&rest.approx(scale));
            if left > SETTLED * SETTLED * squares(&shadow) && rest.size() > least {
                let inverse = Ball::new(48, left.sqrt().recip())
                    .mid()
                    .shifted(-scale as i32);
                let unit =
                    Vector::combination(&[(&inverse, &rest)], accuracy + inverse.size().exponent());
                self.shadows.push(unit.approx(0));
                self.vectors.push(unit.chopped(Mag::ZERO));
                coordinates.push(inverse.with_precision(precision).recip());
                break;
            }
        }
        coordinates.into_iter().map(Ball::mid).collect()
    }

    /// Σ coordinates[k] · vectors[first + k], to about `bits` bits and without its noise.
    pub fn combine(&self, first: usize, coordinates: &[Ball], bits: i64) -> Vector {
        let accuracy = coordinates
            .iter()
            .map(Ball::size)
            .fold(Mag::ZERO, Mag::max)
            .exponent()
            - bits;
        let terms: Vec<_> = coordinates.iter().zip(&self.vectors[first..]).collect();
        Vector::combination(&terms, accuracy - 8).chopped(Mag::two_to(accuracy))
    }
}

fn squares(entries: &[Complex64]) -> f64 {
    entries.iter().map(Complex64::norm_sqr).sum()
}
