//! H as a product of small rank, in the space with the norm Σ |c_k| ν^k and the basis T_k/ν^k.
//!
//! The norm of an operator there is the largest norm of a column. For any X and Y, with T = YX,
//!
//! ```text
//! (z − XY)⁻¹ = (I + X (z − T)⁻¹ Y) / z.
//! ```

use super::Plan;
use super::geometry::{EllipseInclusion, aliasing, embedding};
use crate::Result;
use crate::collocation::Collocation;
use crate::control::Control;
use crate::kernel::{Pack, Vector, spread};
use crate::number::{Ball, Interval, JetOrders, Mag, MultiIndex};
use crate::operator::{Ellipse, OperatorSpec, SystemBounds};
use crate::solve::{Factors, approx_factors};

/// The circle |z − centre| = radius.
#[derive(Clone, Debug)]
pub(super) struct Circle {
    pub centre: Ball,
    pub radius: Mag,
}

impl Circle {
    /// A lower bound on the distance of z from the circle, and whether z is inside.
    pub fn clearance(&self, z: &Ball) -> (Mag, bool) {
        let offset = z - &self.centre;
        let inside = self.radius.sub_down(offset.above());
        (
            inside.max(offset.below().sub_down(self.radius)),
            !inside.is_zero(),
        )
    }
}

pub(super) struct Section {
    pub plan: Plan,
    /// ε ≥ ‖H − XY‖.
    pub distance: Mag,
    /// The norms of the columns of X.
    left: Vec<Mag>,
    /// The moduli of the entries of Y, by column.
    right: Vec<Vec<Mag>>,
    /// The diagonal of T, and the moduli of its other entries, by column.
    pub diagonal: Vec<Ball>,
    couplings: Vec<Vec<Mag>>,
}

impl Section {
    /// One section serves a whole ball of parameters.
    pub fn new(spec: &OperatorSpec, bounds: &SystemBounds, plan: Plan) -> Result<Self> {
        Self::from_guess(spec, bounds, plan, |columns, mass| {
            approx_factors(columns, mass, plan.bits, spec.control)
        })
    }

    /// `guess` proposes X and Y, from the first columns of H and about its norm.
    pub fn from_guess(
        spec: &OperatorSpec,
        bounds: &SystemBounds,
        plan: Plan,
        guess: impl FnOnce(&[Vector], Mag) -> Result<Factors>,
    ) -> Result<Self> {
        let (centre, radii) = spec.point.centre();
        let spec = &OperatorSpec {
            point: &centre,
            ..*spec
        };
        let Plan {
            inclusion,
            wide,
            nu,
            bits,
            ..
        } = plan;
        let operator = Collocation::new(spec, plan.sizes(spec)?)?;
        let accuracy = operator.mass().exponent() - 2 * i64::from(bits) - 24;
        let columns = scaled_columns(&operator, nu, accuracy + i64::from(bits), spec.control)?;
        let Factors { x, mut y } = guess(&columns, operator.mass())?;
        // The bound on the columns that are left out takes Y to be 0 there.
        y.resize(columns.len(), Vector::default());

        // |H T_k| ≤ W r^k on E_R bounds the aliasing in a column, and the columns that are left out.
        let fall =
            |inclusion: EllipseInclusion| Mag::new((Interval::point(inclusion.inner) / nu).hi);
        let aliased = wide.mass * aliasing(nu, wide.outer, operator.sizes().nodes);
        let signs = [1, -1].map(|sign| Ball::new(2, sign));
        let miss = |(k, column): (usize, &Vector)| {
            let product = Vector::mix(&x, &y[k], accuracy);
            let difference =
                Vector::combination(&[(&signs[0], &product), (&signs[1], column)], accuracy);
            difference.norm(Mag::ONE) + aliased * fall(wide).pow(k)
        };
        let left_out = match fall(inclusion) < Mag::ONE {
            true => {
                inclusion.mass * embedding(nu, inclusion.outer) * fall(inclusion).pow(columns.len())
            }
            false => Mag::INFINITY,
        };
        let t: Vec<Vector> = x
            .iter()
            .map(|x_j| Vector::mix(&y, x_j, accuracy).padded(x.len()))
            .collect();
        let moduli = |column: &Vector| column.bounds().take(x.len()).collect();
        Ok(Self {
            distance: columns
                .iter()
                .enumerate()
                .map(miss)
                .fold(left_out, Mag::max)
                + drift(spec, bounds, &plan, radii)?,
            left: x.iter().map(|column| column.norm(Mag::ONE)).collect(),
            right: y.iter().map(moduli).collect(),
            diagonal: t
                .iter()
                .enumerate()
                .map(|(i, column)| column.entry(i, 2 * bits + 64))
                .collect(),
            couplings: t.iter().map(moduli).collect(),
            plan,
        })
    }

    /// A bound on ‖(z − XY)⁻¹‖ over the circle; infinite if none is found.
    ///
    /// Let M have the distances d_j of T_jj from the circle on its diagonal, and −|T_ij| off it. If
    /// u > 0 and uM ≥ (‖X_j‖)_j, then |(z − T)⁻¹| ≤ M⁻¹, and ‖X (z − T)⁻¹ Y‖ ≤ max_k Σ u_j |Y_jk|.
    /// The same holds with the off-diagonal entries scaled down, so on each side of the circle T
    /// has as many eigenvalues as diagonal entries.
    pub fn resolvent(&self, circle: &Circle) -> Mag {
        const SWEEPS: usize = 6;
        let gaps: Vec<Mag> = self
            .diagonal
            .iter()
            .map(|z| circle.clearance(z).0)
            .collect();
        let needed = |u: &[Mag], j: usize| {
            let others = u
                .iter()
                .zip(&self.couplings[j])
                .enumerate()
                .filter(|(i, _)| *i != j);
            (self.left[j] + others.map(|(_, (u, t))| *u * *t).sum()) / gaps[j]
        };
        let mut u = vec![Mag::ZERO; gaps.len()];
        for _ in 0..SWEEPS {
            (0..u.len()).for_each(|j| u[j] = needed(&u, j) * Mag::new(1.01));
            if (0..u.len())
                .all(|j| u[j].is_finite() && !self.left[j].is_zero() && needed(&u, j) <= u[j])
            {
                let column = |y: &Vec<Mag>| u.iter().zip(y).map(|(u, y)| *u * *y).sum();
                return (Mag::ONE + self.right.iter().map(column).fold(Mag::ZERO, Mag::max))
                    / circle.clearance(&Ball::zero(2)).0;
            }
        }
        Mag::INFINITY
    }
}

/// How far H moves when s and w move by `radii`. With x the sum of the radii over those of the
/// polydisc, Cauchy's estimates sum to at most 2xW if x ≤ 1/2.
fn drift(spec: &OperatorSpec, bounds: &SystemBounds, plan: &Plan, radii: [Mag; 2]) -> Result<Mag> {
    let [s, w] = radii.map(|radius| usize::from(!radius.is_zero()));
    let polydisc = OperatorSpec {
        orders: JetOrders::new([s, w], 1),
        ..*spec
    }
    .polydisc()?;
    let x = radii[0] * polydisc.cauchy(MultiIndex::S) + radii[1] * polydisc.cauchy(MultiIndex::W);
    let norm = bounds.mass(&Ellipse::new(plan.inclusion.outer), &polydisc)
        * embedding(plan.nu, plan.inclusion.outer);
    Ok(if x <= Mag::two_to(-1) {
        norm * x.shifted(1)
    } else {
        Mag::INFINITY
    })
}

/// The first columns of H in the basis T_k/ν^k, up to aliasing.
fn scaled_columns(
    operator: &Collocation,
    nu: f64,
    accuracy: i64,
    control: &Control,
) -> Result<Vec<Vector>> {
    let (sizes, bits) = (operator.sizes(), operator.mass().exponent() - accuracy + 64);
    let next = |power: &Ball| Some(power * Ball::new(53, nu));
    let powers: Vec<Ball> = std::iter::successors(Some(Ball::new(bits as u32, 1)), next)
        .take(sizes.nodes)
        .collect();
    let rows = Vector::floating(&powers, bits);
    let column = |k: usize| {
        control.check()?;
        let (image, inverse) = (
            operator
                .images(&Vector::unit(k), JetOrders::POINT)
                .swap_remove(0),
            Pack::constant(&powers[k].recip()),
        );
        let scaled = |(c, power): (&Pack, &Pack)| c.product(&power.times(&inverse, bits), accuracy);
        Ok(image.iter().zip(rows.iter()).map(scaled).collect())
    };
    spread(sizes.inputs, usize::MAX, column)
        .into_iter()
        .collect()
}
