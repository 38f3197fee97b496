//! A nearly orthonormal basis, built by repeated Gram–Schmidt passes.
//!
//! Inner products are taken in double precision and subtracted exactly. So the coordinates are
//! right to full precision, orthogonality holds to about 1e-14, and a pass costs only short products.

use crate::kernel::Vector;
use crate::number::{Approx, Ball, Mag};
use num_complex::Complex64;

#[derive(Clone, Default)]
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
    pub fn absorb(&mut self, vector: Vector, bounds: [Mag; 2], precision: u32) -> Vec<Approx> {
        let (coordinates, unit) = self.split(vector, bounds, precision);
        if let Some(unit) = unit {
            self.shadows.push(unit.approx(0));
            self.vectors.push(unit.chopped(Mag::ZERO));
        }
        coordinates
    }

    /// The same, if nothing would join the basis.
    pub fn coordinates(
        &self,
        vector: Vector,
        bounds: [Mag; 2],
        precision: u32,
    ) -> Option<Vec<Approx>> {
        let (coordinates, unit) = self.split(vector, bounds, precision);
        unit.is_none().then_some(coordinates)
    }

    /// The coordinates, and the vector that would join the basis.
    fn split(
        &self,
        vector: Vector,
        [noise, least]: [Mag; 2],
        precision: u32,
    ) -> (Vec<Approx>, Option<Vector>) {
        /// A pass that leaves this much of the vector has made it orthogonal enough.
        const SETTLED: f64 = 0.5;
        let (one, accuracy) = (Ball::one(), noise.exponent() - 16);
        let mut coordinates = vec![Approx::zero(precision); self.vectors.len()];
        let mut rest = vector.chopped(noise);
        while rest.size() > least {
            let scale = rest.size().exponent();
            let shadow = rest.approx(scale);
            let dot = |v: &Vec<Complex64>| {
                let products = v.iter().zip(&shadow).map(|(v, x)| v.conj() * x);
                Approx::scaled(-products.sum::<Complex64>(), scale)
            };
            let dots: Vec<Approx> = self.shadows.iter().map(dot).collect();
            let along = dots.iter().map(|dot| &**dot).zip(&self.vectors);
            let terms: Vec<_> = along.chain([(&one, &rest)]).collect();
            rest = Vector::combination(&terms, accuracy).chopped(noise);
            for (sum, dot) in coordinates.iter_mut().zip(dots) {
                *sum = &*sum - dot;
            }
            let left = squares(&rest.approx(scale));
            if left > SETTLED * SETTLED * squares(&shadow) && rest.size() > least {
                // Vectors that are mostly noise lose their orthogonality, and could be added for ever.
                let dimension = self
                    .shadows
                    .iter()
                    .map(Vec::len)
                    .fold(rest.len(), usize::max);
                if self.vectors.len() >= dimension {
                    break;
                }
                let inverse = Approx::scaled(left.sqrt().recip().into(), -scale).rounded(48);
                let unit =
                    Vector::combination(&[(&inverse, &rest)], accuracy + inverse.size().exponent());
                coordinates.push(inverse.with_precision(precision).recip().into());
                return (coordinates, Some(unit));
            }
        }
        (coordinates, None)
    }

    /// Takes in a vector of about unit size, and returns how much of it was new.
    pub fn novelty(&mut self, vector: &Vector, bits: i64) -> Mag {
        let (rank, noise) = (self.vectors.len(), Mag::two_to(-bits));
        let coordinates = self.absorb(vector.clone(), [noise; 2], 64);
        coordinates.get(rank).map_or(Mag::ZERO, |size| size.size())
    }

    /// Σ coordinates[k] · vectors[first + k], to about `bits` bits and without its noise.
    pub fn combine(&self, first: usize, coordinates: &[Approx], bits: i64) -> Vector {
        let accuracy = Mag::largest(coordinates.iter().map(|x| x.size())).exponent() - bits;
        let factors = coordinates.iter().map(|x| &**x);
        let terms: Vec<_> = factors.zip(&self.vectors[first..]).collect();
        Vector::combination(&terms, accuracy - 8).chopped(Mag::two_to(accuracy))
    }
}

fn squares(entries: &[Complex64]) -> f64 {
    entries.iter().map(Complex64::norm_sqr).sum()
}
