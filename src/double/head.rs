//! The branches that are summed one by one. At a node they form a measure Σ weight · δ_h(t), and
//! the row of the matrix is its Chebyshev moments.

use super::grid::Grid;
use super::spec::DoubleSpec;
use crate::kernel::LANES;
use crate::number::Ball;
use crate::operator::{Family, UnitMobius, nearest};
use crate::{Digit, Sign};
use num_complex::Complex64;
use rug::Float;

/// The precision at which costs and branches given as code are evaluated.
const PRECISION: u32 = 64;
/// The members of a family past this many are close enough together to be thinned.
const SPREAD_MEMBERS: usize = 96;

/// Points of [−1, 1] with weights, and the sum of the errors of the weights.
#[derive(Default)]
struct Atoms {
    points: Vec<f64>,
    weights: Vec<Complex64>,
    noise: f64,
}

impl Atoms {
    fn push(&mut self, point: f64, (weight, error): (Complex64, f64)) {
        self.points.push(point);
        self.weights.push(weight);
        self.noise += error;
    }

    /// Σ weight · T_k(point) for k below `count`.
    fn moments(&self, count: usize) -> Vec<Complex64> {
        let mut sums = vec![[[0.0; LANES]; 2]; count];
        for (points, weights) in self.points.chunks(LANES).zip(self.weights.chunks(LANES)) {
            let [mut y, mut re, mut im] = [[0.0; LANES]; 3];
            for (lane, (point, weight)) in points.iter().zip(weights).enumerate() {
                (y[lane], re[lane], im[lane]) = (*point, weight.re, weight.im);
            }
            let (mut before, mut last) = (y, [1.0; LANES]);
            for [real, imaginary] in &mut sums {
                let mut next = [0.0; LANES];
                for lane in 0..LANES {
                    real[lane] += re[lane] * last[lane];
                    imaginary[lane] += im[lane] * last[lane];
                    next[lane] = 2.0 * y[lane] * last[lane] - before[lane];
                }
                (before, last) = (last, next);
            }
        }
        sums.iter()
            .map(|[re, im]| Complex64::new(re.iter().sum(), im.iter().sum()))
            .collect()
    }
}

/// The members of a family below its tail.
struct Members {
    limit: f64,
    kappa: f64,
    xi: UnitMobius<f64>,
    /// m and w c(m).
    digits: Vec<(f64, Complex64)>,
}

pub(super) struct Head<'a> {
    of: &'a DoubleSpec<'a>,
    to_x: UnitMobius<f64>,
    branches: Vec<(UnitMobius<f64>, Complex64)>,
    /// w c for each branch given as code.
    analytic: Vec<Complex64>,
    families: Vec<Members>,
}

impl<'a> Head<'a> {
    /// `ends` has the first quotient of the tail of each family.
    pub fn new(of: &'a DoubleSpec<'a>, ends: impl Iterator<Item = u64>) -> Self {
        let uniform = of.spec.costs.uniform(PRECISION).map(|c| c.to_complex64());
        let weighted = |digit: &Digit| match uniform {
            _ if of.w == Complex64::ZERO => of.w,
            Some(cost) => of.w * cost,
            None => of.w * of.spec.costs.at(digit, PRECISION).to_complex64(),
        };
        let members = |(family, end): (&Family, u64)| {
            let digit = |m: u64| (m as f64, weighted(&Digit::new(m, family.sign)));
            let digits = family.quotients(end).map(digit).collect();
            let limit = nearest(&family.limit);
            let kappa = nearest(&family.kappa);
            let xi = family.xi.doubles();
            Members {
                limit,
                kappa,
                xi,
                digits,
            }
        };
        Self {
            of,
            to_x: of.spec.system.to_x.doubles(),
            branches: (of.spec.system.branches.iter())
                .map(|(map, digit)| (map.doubles(), weighted(digit)))
                .collect(),
            analytic: (1..=of.spec.system.analytic.len())
                .map(|m| weighted(&Digit::new(m, Sign::Plus)))
                .collect(),
            families: of
                .spec
                .system
                .families
                .iter()
                .zip(ends)
                .map(members)
                .collect(),
        }
    }

    /// The number of branches.
    pub fn len(&self) -> usize {
        let members: usize = self.families.iter().map(|f| f.digits.len()).sum();
        self.branches.len() + self.analytic.len() + members
    }

    /// The head of H T_k at t for k below `count`, and its rounding error.
    pub fn row(&self, t: f64, count: usize) -> (Vec<Complex64>, f64) {
        let mut atoms = Atoms::default();
        for (map, cost) in &self.branches {
            let point = map.at(t);
            atoms.push(
                point,
                self.of
                    .weight(map.derivative(t), cost + self.observed(point)),
            );
        }
        self.add_analytic(t, &mut atoms);
        for family in &self.families {
            let (xi, scale) = (family.xi.at(t), -family.kappa * family.xi.derivative(t));
            let add = |digits: &[(f64, Complex64)], atoms: &mut Atoms| {
                for &(m, cost) in digits {
                    let inverse = 1.0 / (m + xi);
                    let point = family.limit + family.kappa * inverse;
                    atoms.push(point, self.of.weight(scale * inverse * inverse, cost));
                }
            };
            let (near, far) = (family.digits).split_at(SPREAD_MEMBERS.min(family.digits.len()));
            add(near, &mut atoms);
            let mut cluster = Atoms::default();
            add(far, &mut cluster);
            add_thinned(cluster, count, &mut atoms);
        }
        (atoms.moments(count), atoms.noise)
    }

    /// With branches given as code the coordinate is affine, so slopes are the same in x and t.
    fn add_analytic(&self, t: f64, atoms: &mut Atoms) {
        let system = &self.of.spec.system;
        for (branch, cost) in system.analytic.iter().zip(&self.analytic) {
            let x = system
                .to_x
                .balls(2 * PRECISION)
                .at(Ball::new(2 * PRECISION, t));
            let image: Float = branch.map(x.re());
            let point = ((image - &system.to_x.b) / &system.to_x.a).to_f64();
            let slope = branch.derivative(x.re()).to_f64();
            atoms.push(point, self.of.weight(slope, cost + self.observed(point)));
        }
    }

    /// w times the observable at the point t.
    fn observed(&self, t: f64) -> Complex64 {
        if !self.of.spec.costs.has_observable() || self.of.w == Complex64::ZERO {
            return Complex64::ZERO;
        }
        let x = Ball::new(PRECISION, self.to_x.at(t));
        self.of.w * self.of.spec.costs.observed(&x).to_complex64()
    }
}

/// Adds a cluster of points in monotone order, or fewer points with the same first `count` moments.
///
/// On an arc of angle Δ, T_k is a polynomial of degree about kΔ/2 to rounding, so the cluster can be
/// moved to that many Chebyshev nodes of its own hull.
fn add_thinned(mut cluster: Atoms, count: usize, atoms: &mut Atoms) {
    let (Some(&first), Some(&last)) = (cluster.points.first(), cluster.points.last()) else {
        return;
    };
    let angle = |t: f64| t.clamp(-1.0, 1.0).acos();
    let degree = count as f64 * (angle(first) - angle(last)).abs() / 2.0;
    let size = (degree + 8.0 * degree.cbrt()) as usize + 8;
    let (centre, radius) = ((first + last) / 2.0, (first - last) / 2.0);
    if 4 * size < cluster.points.len() && 2 * size < count && radius != 0.0 {
        (cluster.points.iter_mut()).for_each(|t| *t = (*t - centre) / radius);
        let (moments, grid) = (cluster.moments(size), Grid::new(size));
        cluster.points = grid.nodes().iter().map(|u| centre + radius * u).collect();
        cluster.weights = (grid.transform().column_iter())
            .map(|column| column.iter().zip(&moments).map(|(c, m)| m * c).sum())
            .collect();
    }
    atoms.points.extend(cluster.points);
    atoms.weights.extend(cluster.weights);
    atoms.noise += cluster.noise;
}
