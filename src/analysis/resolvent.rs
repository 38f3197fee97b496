//! The norm of R = (I − H_{s,w})⁻¹ on C¹, for ‖f‖ = sup |f| + sup |f′|/|t| with t = Im s.
//!
//! H is not compact on C¹, so the norm of a collocation matrix does not tend to that of R. The part
//! that no grid sees is split off instead. Over all products h of branches, with weights W_h,
//!
//! ```text
//! (Rf)′ = Σ W_h′ f∘h + Σ W_h h′ f′∘h.
//! ```
//!
//! The second sum is the resolvent of H_{s+1,w}, with the signs of h′, applied to f′. Its moduli sum
//! to (I − H_{Re s + 1, Re w})⁻¹ 1, which is smooth. The first sum, and Rf, depend only on f, which
//! is tame at the scale 1/|t|; they are taken on the polynomials of a grid that is finer than that.

use super::Transfer;
use crate::operator::{Collocator, Columns, Grid, RoundedMap, mixed_product};
use crate::solve::{Chain, Functionals, solve_dense};
use crate::{Error, Result, Status, limits};
use nalgebra::DMatrix;
use num_complex::Complex64;

type Matrix = DMatrix<Complex64>;

/// The points of the grid for f: this many, and more for each unit of |t| times the length.
const LEAST_POINTS: f64 = 64.0;
const POINTS_PER_UNIT: f64 = 1.5;
/// Below this |t|, the norm would magnify the rounding of f′ too much.
const LEAST_HEIGHT: f64 = 1e-6;
/// The largest factor by which rounding may be magnified, by the coordinate or by R itself.
const MOST_GAIN: f64 = 1e8;
/// The last Chebyshev coefficients of a resolved solution, relative to the largest.
const RESOLVED: f64 = 1e-5;

/// Estimates from below and from above of the norm of (I − H_{s,w})⁻¹ in the (1, t) norm.
///
/// Both are taken on a grid, and move by a few percent at most when it is refined.
///
/// ```
/// use ruelle::{Cost, System, Transfer, num_complex::Complex64};
///
/// let h = Transfer::new(System::standard(), Cost::steps());
/// let norm = h.resolvent_norm(Complex64::new(1.0, 20.0), 0.0)?;
/// assert!(1.0 < norm.lower() && norm.upper() < 1.5 * norm.lower());
/// # Ok::<(), ruelle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ResolventNorm {
    lower: f64,
    upper: f64,
    nodes: usize,
}

impl ResolventNorm {
    /// ‖Rf‖/‖f‖ for the worst f that was found.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The bound that results if sup |Rf| and sup |(Rf)′| may each have a worst f of their own,
    /// with the same sup |f| and sup |f′|. It is at most twice the norm.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// The number of collocation nodes that were used.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// Always estimated, with the reason.
    pub fn status(&self) -> Status {
        Status::Estimated("the norm is taken on a grid, in double precision".into())
    }
}

impl Transfer {
    /// The norm of (I − H_{s,w})⁻¹ on C¹ of the system's interval, for ‖f‖ = sup |f| + sup |f′|/|t|
    /// with t = Im s, as in Theorem 2 of Baladi and Vallée. It is estimated.
    ///
    /// The number of nodes follows |t|. Real s is refused, since the norm has no meaning there.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer, num_complex::Complex64};
    /// let h = Transfer::new(System::centered(), Cost::steps());
    /// // The resolvent has a pole at s = 1.
    /// assert!(h.resolvent_norm(Complex64::new(1.0, 0.001), 0.0)?.lower() > 1000.0);
    /// assert!(h.resolvent_norm(1.5, 0.0).is_err());
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn resolvent_norm(
        &self,
        s: impl Into<Complex64>,
        w: impl Into<Complex64>,
    ) -> Result<ResolventNorm> {
        let of = self.collocator(s.into(), w.into(), Columns::Rough)?;
        self.run(|| norm(&of, 1.0))
    }
}

/// The estimates on a grid that is `refinement` times finer than the usual one.
fn norm(of: &Collocator, refinement: f64) -> Result<ResolventNorm> {
    let (height, to_x) = (of.s.im.abs(), RoundedMap::new(&of.system.to_x));
    if height < LEAST_HEIGHT {
        return Err(Error::Limit(format!(
            "the (1, t) norm divides by t = Im s; choose |Im s| of at least {LEAST_HEIGHT:e}"
        )));
    }
    let ln_distortion = (to_x.slope(1.0) / to_x.slope(-1.0)).ln().abs();
    if of.s.re.abs() * ln_distortion > MOST_GAIN.ln() {
        return Err(Error::Limit(format!(
            "double precision does not hold the resolvent at this Re s; choose |Re s| up to {}",
            (MOST_GAIN.ln() / ln_distortion).floor()
        )));
    }
    // The frequencies, per unit of |t|, of f in the unit ball, of |φ′|^s, and of the weights.
    let (length, twist) = (to_x.at(1.0) - to_x.at(-1.0), ln_distortion / 2.0);
    let frequency = length.max(twist + 4.0 / of.system.decay);
    let points = refinement * (LEAST_POINTS + POINTS_PER_UNIT * height * frequency);
    let swing = twist * of.s.norm();
    let mut nodes = (points + swing + 4.0 * swing.cbrt() + 12.0) as usize;
    while nodes <= limits::MATRIX_NODES {
        if let Some(functionals) = functionals(of, &Grid::new(points as usize), nodes)? {
            let [lower, upper] = functionals.bracket(of.control)?;
            return Ok(ResolventNorm {
                lower,
                upper,
                nodes,
            });
        }
        nodes += nodes / 3;
    }
    Err(Error::Limit(format!(
        "the resolvent needs more than {} nodes here; choose a smaller |Im s|",
        limits::MATRIX_NODES
    )))
}

/// R on the functions that `grid` interpolates, unless the nodes are too few to resolve it.
fn functionals(of: &Collocator, grid: &Grid, nodes: usize) -> Result<Option<Functionals>> {
    let (height, to_x) = (of.s.im.abs(), RoundedMap::new(&of.system.to_x));
    let atoms = atoms(of, grid)?;
    // f = factor · g, up to a constant.
    let factor = |t: f64| (2.0 * of.s * (to_x.c * t).ln_1p()).exp();
    let fine = Grid::new(nodes);
    let inverses: Vec<Complex64> = fine.nodes().iter().map(|&t| factor(t).inv()).collect();
    let [inputs, input_slopes] = (grid.interpolation(fine.nodes()))
        .map(|matrix| matrix.map_with_location(|i, _, entry| entry * inverses[i]));
    let on_slopes = Collocator {
        s: of.s + 1.0,
        signed: true,
        ..*of
    };
    let (g, through_slopes) =
        rayon::join(|| resolve(of, inputs), || resolve(&on_slopes, input_slopes));
    let (g, through_slopes) = (g?, through_slopes?);
    let last = fine.transform().rows(nodes - 4, 4).into_owned();
    let is_resolved =
        |g: &Matrix| mixed_product(&last, g).camax() * nodes as f64 <= RESOLVED * g.camax();
    if !is_resolved(&g) || !is_resolved(&through_slopes) {
        return Ok(None);
    }
    let [evaluate, differentiate] = fine.interpolation(grid.nodes());
    let values = mixed_product(&evaluate, &g);
    let slopes = mixed_product(&differentiate, &g) - mixed_product(&evaluate, &through_slopes);
    let at = grid.nodes();
    let factors: Vec<Complex64> = at.iter().map(|&t| factor(t)).collect();
    let slopes = slopes.map_with_location(|i, j, slope| {
        let from_factor = values[(i, j)] * of.s * (2.0 * to_x.c / (1.0 + to_x.c * at[i]));
        (slope + from_factor) * factors[i] / (to_x.slope(at[i]) * height)
    });
    let values = values.map_with_location(|i, _, value| value * factors[i]);
    if values.camax() > MOST_GAIN {
        return Err(singular());
    }
    let steps = at
        .windows(2)
        .map(|t| height * (to_x.at(t[1]) - to_x.at(t[0])));
    Ok(Some(Functionals {
        values: values.transpose(),
        slopes: slopes.transpose(),
        atoms,
        chain: Chain(steps.collect()),
    }))
}

/// (I − H)⁻¹ applied to each column of values of g.
fn resolve(of: &Collocator, inputs: Matrix) -> Result<Matrix> {
    let nodes = inputs.nrows();
    let matrix = Matrix::identity(nodes, nodes) - of.on(nodes)?.on_values();
    solve_dense(matrix, inputs).ok_or_else(singular)
}

/// Σ |W_h h′| on the grid. The series converges just if its formula gives a positive function.
fn atoms(of: &Collocator, grid: &Grid) -> Result<Vec<f64>> {
    let moduli = Collocator {
        s: (of.s.re + 1.0).into(),
        w: of.w.re.into(),
        ..*of
    };
    let c = RoundedMap::new(&of.system.to_x).c;
    let factor = |t: f64| (1.0 + c * t).powf(2.0 * moduli.s.re);
    let own = Grid::new((2 * moduli.approx_nodes()).min(limits::MATRIX_NODES));
    let one = own.nodes().iter().map(|&t| (1.0 / factor(t)).into());
    let g = resolve(&moduli, Matrix::from_iterator(own.nodes().len(), 1, one))?;
    let g = mixed_product(&own.interpolation(grid.nodes())[0], &g);
    let sums: Vec<f64> = (g.iter().zip(grid.nodes()).map(|(g, &t)| g.re * factor(t))).collect();
    if sums.iter().any(|&sum| !(0.5..MOST_GAIN).contains(&sum)) {
        return Err(Error::Hypothesis(
            "I − H has no bounded inverse on C¹ unless λ(Re s + 1, Re w) < 1; choose a larger Re s or a smaller Re w".into(),
        ));
    }
    Ok(sums)
}

fn singular() -> Error {
    Error::Unreached(
        "1 is an eigenvalue of H as far as double precision can tell; move s or w".into(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cost, System};

    #[test]
    fn the_estimates_are_stable_when_the_nodes_are_doubled() -> Result<()> {
        for system in [System::standard(), System::centered(), System::odd()] {
            let h = Transfer::new(system, Cost::steps());
            for t in [0.5, 9.5, 50.0] {
                let of = h.collocator(Complex64::new(1.0, t), Complex64::ZERO, Columns::Rough)?;
                let (usual, finer) = (norm(&of, 1.0)?, norm(&of, 2.0)?);
                for (a, b) in [(usual.lower, finer.lower), (usual.upper, finer.upper)] {
                    assert!((a / b - 1.0).abs() < 0.04, "{h:?} {t} {usual:?} {finer:?}");
                }
            }
        }
        Ok(())
    }
}
