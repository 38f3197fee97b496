//! H_{s,w} as a dense matrix in double precision: the entry (i, k) is H T_k at the node t_i.
//!
//! The coordinate, the costs and the zeta sums are those of the multiprecision operator. Here the
//! factors of the tails are multiplied out, which at these sizes costs little.

mod grid;
mod head;
mod tail;

pub(crate) use grid::{Grid, mixed_product};

use super::{ConjugateSystem, Costs, UnitMobius};
use crate::control::Control;
use crate::kernel::spread;
use crate::{Error, Result};
use head::{Atoms, Head};
use nalgebra::DMatrix;
use num_complex::Complex64;
use tail::Tail;

/// The range in which the sums of weights leave room for products and rounding errors.
const MASSES: std::ops::Range<f64> = 1e-280..1e280;

/// The columns that have to be right.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Columns {
    /// Those that an eigenfunction weighs, with its falling coefficients.
    Leading,
    /// All, to about 12 digits.
    All,
    /// All, to about 9 digits, for a fifth of the work.
    Rough,
}

/// An operator to be collocated.
#[derive(Clone, Copy)]
pub(crate) struct Collocator<'a> {
    pub system: &'a ConjugateSystem,
    pub costs: &'a Costs,
    pub control: &'a Control,
    pub s: Complex64,
    pub w: Complex64,
    /// Whether each weight takes the sign of h′, as it does in the action on derivatives.
    pub signed: bool,
    pub columns: Columns,
}

#[derive(Clone)]
pub(crate) struct Dense {
    pub grid: Grid,
    /// H T_k at t_i.
    pub images: DMatrix<Complex64>,
    /// For each row, an estimate of the rounding error of its leading entries.
    pub noise: Vec<f64>,
}

impl Collocator<'_> {
    /// The nodes that eigenfunctions are expected to need.
    pub fn approx_nodes(&self) -> usize {
        let sizes = self.approx_coefficients(self.system.decay).take(1 << 16);
        sizes.take_while(|&size| size > 6e-16).count() + 3
    }

    /// The Chebyshev coefficients of a function with a pole of order |2s| − 1 on the ellipse E_ρ.
    fn approx_coefficients(&self, rho: f64) -> impl Iterator<Item = f64> {
        let order = (2.0 * self.s.norm() - 1.0).max(1.0);
        (0..).scan(0.0, move |ln_size: &mut f64, k: u32| {
            let size = ln_size.exp();
            *ln_size += ((order + f64::from(k)) / (f64::from(k + 1) * rho)).ln();
            Some(size)
        })
    }

    pub fn on(&self, nodes: usize) -> Result<Dense> {
        self.control.check()?;
        let grid = Grid::new(nodes);
        let mut tails = Vec::new();
        for family in &self.system.families {
            tails.push(Tail::new(self, family, nodes, &tails)?);
        }
        let head = Head::new(self, tails.iter().map(Tail::start));
        let row = |i: usize| {
            self.control.check()?;
            let t = grid.nodes()[i];
            let (mut row, mut noise) = head.row(t, nodes);
            noise += tails.iter().map(|tail| tail.add(t, &mut row)).sum::<f64>();
            Ok((row, noise))
        };
        let work = nodes * nodes * head.len() / 16;
        let rows: Vec<_> = (spread(nodes, work, row).into_iter()).collect::<Result<_>>()?;
        let images = DMatrix::from_fn(nodes, nodes, |i, k| rows[i].0[k]);
        let noise: Vec<f64> = rows.iter().map(|row| row.1).collect();
        let mass = noise.iter().copied().fold(0.0, f64::max) / f64::EPSILON;
        if !MASSES.contains(&mass) || !images.iter().all(|z| z.is_finite()) {
            return Err(out_of_range());
        }
        Ok(Dense {
            grid,
            images,
            noise,
        })
    }

    /// Adds a branch whose weight is exp(`weighted_cost`) |`slope`|^s.
    fn weigh(&self, atoms: &mut Atoms, point: f64, slope: f64, weighted_cost: Complex64) {
        let (weight, error) = self.weight(slope, weighted_cost);
        atoms.push(point, weight, error);
    }

    /// A weight, and its rounding error, which grows with the exponent.
    fn weight(&self, slope: f64, weighted_cost: Complex64) -> (Complex64, f64) {
        let power = self.s * slope.abs().ln();
        let exponent = power + weighted_cost;
        let size = exponent.re.exp();
        let sign = if self.signed { slope.signum() } else { 1.0 };
        let weight = if exponent.im == 0.0 {
            Complex64::from(sign * size)
        } else {
            Complex64::from_polar(sign * size, exponent.im)
        };
        let units = 2.0 + (self.s.l1_norm() + power.l1_norm() + weighted_cost.l1_norm()) / 2.0;
        (weight, size * units * f64::EPSILON)
    }
}

impl Dense {
    /// The matrix that acts on Chebyshev coefficients.
    pub fn on_coefficients(&self) -> DMatrix<Complex64> {
        mixed_product(self.grid.transform(), &self.images)
    }

    /// The matrix that acts on the values of g at the nodes.
    pub fn on_values(&self) -> DMatrix<Complex64> {
        mixed_product(&self.grid.transform().transpose(), &self.images.transpose()).transpose()
    }
}

/// A [`UnitMobius`] in double precision.
#[derive(Clone, Copy)]
pub(crate) struct RoundedMap {
    a: f64,
    b: f64,
    pub c: f64,
    /// a − bc.
    determinant: f64,
}

impl RoundedMap {
    pub fn new(map: &UnitMobius) -> Self {
        let determinant = map.a.clone() - map.b.clone() * &map.c;
        let [a, b, c, determinant] = [&map.a, &map.b, &map.c, &determinant].map(nearest);
        Self {
            a,
            b,
            c,
            determinant,
        }
    }

    pub fn at(&self, t: f64) -> f64 {
        (self.a * t + self.b) / (1.0 + self.c * t)
    }

    pub fn slope(&self, t: f64) -> f64 {
        self.determinant / (1.0 + self.c * t).powi(2)
    }
}

/// `Rational::to_f64` truncates, which would bias every weight the same way.
fn nearest(x: &rug::Rational) -> f64 {
    rug::Float::with_val(f64::MANTISSA_DIGITS, x).to_f64()
}

fn out_of_range() -> Error {
    Error::Unreached(
        "the weights lie outside the range of double precision; use `eigenvalue`, or a smaller s or w"
            .into(),
    )
}
