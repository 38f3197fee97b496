//! H as a product of small rank, in the space with the norm Σ |c_k| ν^k and the basis T_k/ν^k.
//!
//! The norm of an operator there is the largest norm of a column. For any X and Y, with T = YX,
//!
//! ```text
//! (z − XY)⁻¹ = (I + X (z − T)⁻¹ Y) / z.
//! ```

use super::geometry::{Rung, aliasing, embedding};
use crate::control::Control;
use crate::kernel::{Vector, spread};
use crate::number::{Ball, Interval, Mag, Shape};
use crate::operator::{Ellipse, Operator, Problem, Region, Skeleton};
use crate::solve::{Basis, Matrix, Schur};
use crate::{Error, Result};

/// The most columns that are computed.
const MOST_COLUMNS: usize = 640;

/// The sizes of a section that is to be within 2^-bits of H, relative to its weight. A heuristic.
pub(crate) struct Plan {
    pub(super) rung: Rung,
    pub nu: f64,
    pub columns: usize,
    pub nodes: usize,
}

impl Plan {
    pub fn new(skeleton: &Skeleton, decay: f64, region: &Region, bits: u32) -> Result<Self> {
        let weight = skeleton.mass(&Ellipse::new(1.0), region).approx_log2();
        let plan = |rung: Rung| {
            let nu = rung.inner.powf(0.42) * rung.outer.powf(0.58);
            let wanted =
                f64::from(bits) + (rung.mass * embedding(nu, rung.outer)).approx_log2() - weight;
            let count = |ratio: f64| ((wanted.max(1.0) + 1.0) / ratio.log2()).min(1e9) as usize + 1;
            Self {
                rung,
                nu,
                columns: count(nu / rung.inner),
                nodes: count(rung.outer / nu),
            }
        };
        let mut best: Option<Self> = None;
        for fraction in [0.7, 0.45, 0.25, 0.12, 0.05, 0.02] {
            let rung = Rung::new(skeleton, 1.0 + (decay - 1.0) * fraction, region)
                .filter(|rung| rung.inner < rung.outer);
            match (rung.map(plan), &best) {
                (Some(next), Some(best)) if next.columns >= best.columns => break,
                (Some(next), _) => best = Some(next),
                (None, _) => {}
            }
        }
        best.ok_or_else(|| Error::Unreached("no ellipse was found that the branches map into itself; go without proof, or compose the branches with each other".into()))
    }
}

/// The first columns of H in the basis T_k/ν^k, up to aliasing.
fn scaled_columns(
    operator: &Operator,
    nu: f64,
    precision: u32,
    control: &Control,
) -> Result<Vec<Vec<Ball>>> {
    let (sizes, nu) = (operator.sizes(), Ball::new(precision, nu));
    let powers: Vec<Ball> =
        std::iter::successors(Some(Ball::new(precision, 1)), |power| Some(power * &nu))
            .take(sizes.nodes)
            .collect();
    let column = |k: usize| {
        control.check()?;
        let image = operator.images(&Vector::unit(k), Shape::POINT)[0].to_balls(precision);
        let inverse = powers[k].recip();
        Ok(image
            .iter()
            .zip(&powers)
            .map(|(c, power)| c * power * &inverse)
            .collect())
    };
    spread(sizes.inputs, sizes.inputs * sizes.nodes * 256, column)
        .into_iter()
        .collect()
}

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
    pub fn new(problem: &Problem, plan: Plan, bits: u32) -> Result<Self> {
        if plan.columns > MOST_COLUMNS || plan.nodes > 4 * MOST_COLUMNS {
            return Err(Error::Unreached(format!(
                "the proof needs a section of {} columns, and {MOST_COLUMNS} is the most; go without proof",
                plan.columns
            )));
        }
        let (Plan { rung, nu, .. }, precision) = (&plan, bits + 64);
        let operator = Operator::new(
            problem,
            problem
                .load()
                .for_section(bits + 8, plan.nodes, plan.columns, *nu),
        )?;
        let columns = scaled_columns(&operator, *nu, precision, problem.control)?;
        let noise = operator.mass().shifted(-i64::from(bits) - 5);
        let accuracy = noise.exponent() - 24;
        let columns: Vec<Vector> = columns
            .iter()
            .map(|column| Vector::from_balls(column, accuracy))
            .collect();
        let (x, y) = approx_factors(&columns, noise, precision, problem)?;

        // |H T_k| ≤ W r^k on E_R bounds the aliasing in a column, and the columns that are left out.
        let fall = Mag::new((Interval::point(rung.inner) / *nu).hi);
        let aliased = rung.mass * aliasing(*nu, rung.outer, operator.sizes().nodes);
        let minus_one = Ball::new(2, -1);
        let miss = |(k, column): (usize, &Vector)| {
            let factors = y.column(k);
            let terms: Vec<_> = factors
                .iter()
                .zip(&x)
                .chain([(&minus_one, column)])
                .collect();
            Vector::combination(&terms, accuracy).norm(Mag::ONE) + aliased * fall.pow(k)
        };
        let left_out = if fall < Mag::ONE {
            rung.mass * embedding(*nu, rung.outer) * fall.pow(columns.len())
        } else {
            Mag::INFINITY
        };
        let distance = columns
            .iter()
            .enumerate()
            .map(miss)
            .fold(left_out, Mag::max);

        let t = y.times(&top_rows(&x, columns.len(), precision), precision);
        let moduli = |matrix: &Matrix, k: usize| {
            matrix.column(k).iter().map(Ball::above).collect::<Vec<_>>()
        };
        Ok(Self {
            distance,
            left: x.iter().map(|column| column.norm(Mag::ONE)).collect(),
            right: (0..columns.len()).map(|k| moduli(&y, k)).collect(),
            diagonal: (0..x.len()).map(|i| t[(i, i)].clone()).collect(),
            couplings: (0..x.len()).map(|j| moduli(&t, j)).collect(),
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

/// Exact X and Y with XY near the columns and YX near a triangle. They are guesses.
fn approx_factors(
    columns: &[Vector],
    noise: Mag,
    precision: u32,
    problem: &Problem,
) -> Result<(Vec<Vector>, Matrix)> {
    let mut basis = Basis::default();
    let coordinates: Vec<Vec<Ball>> = columns
        .iter()
        .map(|column| basis.absorb(column.clone(), noise, precision))
        .collect();
    let rank = basis.vectors().len();
    let y = Matrix::from_fn(rank, columns.len(), |i, k| {
        coordinates[k]
            .get(i)
            .cloned()
            .unwrap_or_else(|| Ball::zero(precision))
    });
    let t = y
        .times(
            &top_rows(basis.vectors(), columns.len(), precision),
            precision,
        )
        .mid();
    let q = Schur::new(t, true, problem.control)?.vectors;
    let x = (0..q.rows())
        .map(|j| basis.combine(0, &q.column(j), i64::from(precision) - 8))
        .collect();
    Ok((x, q.adjoint().times(&y, precision).mid()))
}

fn top_rows(columns: &[Vector], rows: usize, precision: u32) -> Matrix {
    let entries: Vec<Vec<Ball>> = columns
        .iter()
        .map(|column| column.to_balls(precision))
        .collect();
    Matrix::from_fn(rows, columns.len(), |i, j| {
        entries[j]
            .get(i)
            .cloned()
            .unwrap_or_else(|| Ball::zero(precision))
    })
}
