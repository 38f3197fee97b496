//! H as a product of small rank, in the basis of a [`Section`]. For any X and Y, with T = YX,
//!
//! ```text
//! (z − XY)⁻¹ = (I + X (z − T)⁻¹ Y) / z.
//! ```
//!
//! A large section would need a large rank. XY is then only its leading part, and the model is XY + N, where N is the
//! `remainder`.

use super::remainder::Remainder;
use crate::kernel::{Vector, par_map};
use crate::number::{Ball, Circle, Mag};
use crate::operator::Section;
use crate::plan::tuning::SECTION_GUARD;
use crate::solve::{Factors, Leading};

pub(crate) struct LowRank<'a> {
    pub(super) section: &'a Section,
    /// ε ≥ ‖H − XY − N‖.
    pub(super) distance: Mag,
    /// The norms of the columns of X.
    left: Vec<Mag>,
    /// The moduli of the entries of Y, by column.
    right: Vec<Vec<Mag>>,
    /// The diagonal of T, and the moduli of all its entries, by column.
    diagonal: Vec<Ball>,
    couplings: Vec<Vec<Mag>>,
    /// N, with a bound on ‖XYN‖ and ‖NXY‖. Without it, N is 0.
    remainder: Option<(Remainder, Mag)>,
}

impl<'a> LowRank<'a> {
    /// From any guess at X and Y, and perhaps at a `leading` part. Products are formed to a little more than
    /// twice `bits`.
    pub fn new(
        section: &'a Section,
        Factors { x, mut y }: Factors,
        leading: Option<&Leading>,
        bits: u32,
    ) -> Self {
        let accuracy = section.approx_norm.exponent() - 2 * i64::from(bits) - SECTION_GUARD;
        let remainder = leading.map(|leading| Remainder::new(section, leading, bits, accuracy));
        // The bound on the columns that are left out takes Y to be 0 there.
        y.resize(section.columns.len(), Vector::default());
        let miss = |k: usize| {
            let part = (remainder.as_ref())
                .map(|of| Vector::mix(&of.leading.x, &of.leading.y[k], accuracy));
            let column = part.as_ref().unwrap_or(&section.columns[k]);
            let difference = Vector::mix(&x, &y[k], accuracy).plus(&-Ball::one(), column, accuracy);
            difference.norm(Mag::ONE)
        };
        let work = y.len() * x.len() * y.len();
        let misses = par_map(y.len(), work, miss);
        let distance = |k: usize| {
            misses[k] + section.errors[k] + remainder.as_ref().map_or(Mag::ZERO, |of| of.lost[k])
        };
        let distance = (0..y.len()).map(distance).fold(section.rest, Mag::max) + section.drift;
        let t = par_map(x.len(), work, |j| {
            Vector::mix(&y, &x[j], accuracy).padded(x.len())
        });
        let moduli = |column: &Vector| column.bounds().take(x.len()).collect();
        Self {
            section,
            distance,
            left: x.iter().map(|column| column.norm(Mag::ONE)).collect(),
            right: y.iter().map(moduli).collect(),
            diagonal: (0..x.len()).map(|j| t[j].entry(j, 2 * bits + 64)).collect(),
            couplings: t.iter().map(moduli).collect(),
            remainder: remainder.map(|of| {
                let leakage = of.leakage + Mag::largest(misses) * of.norm;
                (of, leakage)
            }),
        }
    }

    /// The diagonal of T, which is near its eigenvalues.
    pub fn diagonal(&self) -> &[Ball] {
        &self.diagonal
    }

    /// A bound on ‖(z − XY − tN)⁻¹‖ over the circle, for all t from 0 to 1; infinite if none is found.
    ///
    /// Now z (z − XY − tN) = (z − XY)(z − tN) − tXYN. Let F and R bound the inverses of those two factors,
    /// and let δ bound ‖XYN‖ and ‖NXY‖. Then |z| times the inverse of their product is at most
    /// G = R + F (1 + Rδ/|z|), and the resolvent is at most G/(1 − Gδ/|z|).
    pub(super) fn resolvent(&self, circle: &Circle) -> Mag {
        let (of_product, modulus) = (self.resolvent_of_product(circle), circle.least_modulus());
        let Some((remainder, leakage)) = &self.remainder else {
            return of_product;
        };
        if modulus < remainder.radius {
            return Mag::INFINITY;
        }
        let (of_rest, ratio) = (remainder.resolvent / modulus, *leakage / modulus);
        let decoupled = of_rest + of_product * (Mag::ONE + of_rest * ratio);
        decoupled / Mag::ONE.sub_down(decoupled * ratio)
    }

    /// The same for XY alone.
    ///
    /// Let M have the distances d_j of T_jj from the circle on its diagonal, and −|T_ij| off it. If
    /// u > 0 and uM ≥ (‖X_j‖)_j, then |(z − T)⁻¹| ≤ M⁻¹, and ‖X (z − T)⁻¹ Y‖ ≤ max_k Σ u_j |Y_jk|.
    /// The same holds with the off-diagonal entries scaled down, so on each side of the circle T
    /// has as many eigenvalues as diagonal entries.
    fn resolvent_of_product(&self, circle: &Circle) -> Mag {
        const SWEEPS: usize = 6;
        let gap = |z| circle.clearance(z).0;
        let gaps: Vec<Mag> = self.diagonal.iter().map(gap).collect();
        let needed = |u: &[Mag], j: usize| {
            let others = (0..u.len()).filter(|&i| i != j);
            (self.left[j] + others.map(|i| u[i] * self.couplings[j][i]).sum()) / gaps[j]
        };
        let holds = |u: &[Mag], j: usize| {
            u[j].is_finite() && !self.left[j].is_zero() && needed(u, j) <= u[j]
        };
        let mut u = vec![Mag::ZERO; gaps.len()];
        for _ in 0..SWEEPS {
            (0..u.len()).for_each(|j| u[j] = needed(&u, j) * Mag::new(1.01));
            if (0..u.len()).all(|j| holds(&u, j)) {
                let column = |y: &Vec<Mag>| u.iter().zip(y).map(|(u, y)| *u * *y).sum();
                return (Mag::ONE + Mag::largest(self.right.iter().map(column)))
                    / circle.least_modulus();
            }
        }
        Mag::INFINITY
    }
}
