//! The largest value of a functional Σ m_j f_j on |f_j| ≤ a, |f_{j+1} − f_j| ≤ (1 − a) c_j.
//!
//! Any way to write it as Σ r_j f_j + Σ F_j (f_{j+1} − f_j) bounds it, for every a, by
//! a Σ |r_j| + (1 − a) Σ c_j |F_j|, and the least such bound is attained. Reweighted least squares
//! approaches both sides at once, with one tridiagonal solve a step.

use num_complex::Complex64;

/// Keeps a weight that has died out able to come back, relative to the size of the functional.
const FLOOR: f64 = 1e-9;

/// The bound a · `on_values` + (1 − a) · `on_slopes`.
#[derive(Clone, Copy)]
pub(super) struct Split {
    on_values: f64,
    on_slopes: f64,
}

impl Split {
    pub fn at(&self, a: f64) -> f64 {
        a * self.on_values + (1.0 - a) * self.on_slopes
    }
}

/// The c_j: one fewer than the points.
pub(super) struct Chain(pub Vec<f64>);

/// `Complex::norm` guards against an overflow that cannot happen here, at several times the cost.
fn modulus(z: Complex64) -> f64 {
    z.norm_sqr().sqrt()
}

impl Chain {
    /// The split that is best for a = 1: all but the total mass goes to the slopes.
    pub fn by_parts(&self, masses: &[Complex64]) -> Split {
        let total: Complex64 = masses.iter().sum();
        let (mut primitive, mut from_left, mut from_right) = (Complex64::ZERO, 0.0, 0.0);
        for (mass, c) in masses.iter().zip(&self.0) {
            primitive += mass;
            from_left += c * modulus(primitive);
            from_right += c * modulus(total - primitive);
        }
        Split {
            on_values: modulus(total),
            on_slopes: f64::min(from_left, from_right),
        }
    }

    /// A split that is good for `a`, and an f within the constraints that comes close to it.
    pub fn maximise(&self, masses: &[Complex64], a: f64, steps: usize) -> (Split, Vec<Complex64>) {
        let (n, b) = (masses.len(), 1.0 - a);
        let size = (masses.iter().map(|&m| modulus(m)).sum::<f64>() / n as f64).max(1e-100);
        // r_j = ρ_j u_j and F_j = γ_j (u_{j+1} − u_j), where u is the conjugate of f.
        let mut rho: Vec<f64> = masses.iter().map(|&m| (modulus(m) + size) / a).collect();
        let mut gamma: Vec<f64> = self.0.iter().map(|c| size / (b * c)).collect();
        let (mut u, mut pivots) = (masses.to_vec(), vec![0.0; n]);
        let mut split = self.by_parts(masses);
        for _ in 0..steps {
            // The pivot is `own` + γ_j. Written so, the elimination has no subtraction.
            let (mut own, mut carried) = (0.0, Complex64::ZERO);
            for j in 0..n {
                let link = gamma.get(j).copied().unwrap_or(0.0);
                own += rho[j];
                let inverse = 1.0 / (own + link);
                (u[j], pivots[j]) = ((masses[j] + carried) * inverse, link * inverse);
                (own, carried) = (own * pivots[j], u[j] * link);
            }
            for j in (0..n - 1).rev() {
                u[j] = u[j] + u[j + 1] * pivots[j];
            }
            // F is summed from r, so that the split holds whatever the error of the solve.
            let (mut flow, mut on_values, mut on_slopes) = (Complex64::ZERO, 0.0, 0.0);
            for j in 0..n - 1 {
                flow += u[j] * rho[j] - masses[j];
                let (rest, moved) = (rho[j] * modulus(u[j]), modulus(flow));
                on_values += rest;
                on_slopes += self.0[j] * moved;
                rho[j] = (rest + FLOOR * size) / a;
                gamma[j] = (moved + FLOOR * size) / (b * self.0[j]);
            }
            let rest = modulus(masses[n - 1] - flow);
            rho[n - 1] = (rest + FLOOR * size) / a;
            split = Split {
                on_values: on_values + rest,
                on_slopes,
            };
        }
        (split, self.confined(u, a))
    }

    /// The conjugate of u, pulled within the constraints.
    fn confined(&self, u: Vec<Complex64>, a: f64) -> Vec<Complex64> {
        let clip = |z: Complex64, most: f64| z * (most / modulus(z)).min(1.0);
        let mut f: Vec<Complex64> = u.iter().map(|z| clip(z.conj(), a)).collect();
        for (j, c) in self.0.iter().enumerate() {
            f[j + 1] = f[j] + clip(f[j + 1] - f[j], (1.0 - a) * c);
        }
        f
    }

    /// max |f_j| and max |f_{j+1} − f_j| / c_j.
    pub fn seminorms(&self, f: &[Complex64]) -> [f64; 2] {
        let slopes = (f.windows(2).zip(&self.0)).map(|(pair, c)| modulus(pair[1] - pair[0]) / c);
        [
            f.iter().map(|&z| modulus(z)).fold(0.0, f64::max),
            slopes.fold(0.0, f64::max),
        ]
    }
}
