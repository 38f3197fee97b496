//! H_{s,w} as a dense matrix: the entry (i, k) is H T_k at the node t_i.

use super::grid::{Grid, mixed_product};
use super::head::Head;
use super::spec::{Columns, DoubleSpec};
use super::tail::{DoubleTail, split};
use crate::error::Shortfall;
use crate::kernel::{LANES, par_map};
use crate::number::{Ball, JetOrders};
use crate::operator::{BranchSet, OperatorSpec, Point};
use crate::{Error, Result, limits};
use nalgebra::DMatrix;
use num_complex::Complex64;
use std::ops::AddAssign;

/// The most rows of a matrix, which then takes a quarter of a gigabyte.
const MOST_ROWS: usize = 4096;
/// The range in which the sums of weights leave room for products and rounding errors.
pub(super) const NORMS: std::ops::Range<f64> = 1e-280..1e280;

/// The rows and the columns are listed piece by piece.
#[derive(Clone)]
pub(crate) struct DoubleMatrix {
    pub grid: Grid,
    /// H T_k at t_i.
    pub images: DMatrix<Complex64>,
    /// For each row, an estimate of the rounding error of its leading entries.
    pub noise: Vec<f64>,
}

/// For each set of branches, its block of the matrix and the errors of the rows of that.
pub(super) fn blocks(of: &DoubleSpec, grid: &Grid) -> Result<Vec<(DMatrix<Complex64>, Vec<f64>)>> {
    let [s, w] = [of.s, of.w].map(|z| Ball::from_complex64(53, z));
    let nodes = grid.nodes().len();
    let at_point = of.spec.at(Point::new(s, w), JetOrders::POINT);
    let block = |set: &BranchSet| {
        let (mut tails, mut starts) = (Vec::new(), Vec::new());
        for family in &set.families {
            let start = split(of, family, nodes)?;
            if family.reaches(start.0) {
                tails.push(DoubleTail::new(of, family, start, nodes, &tails)?);
            }
            starts.push(start.0);
        }
        let head = Head::new(of, &at_point, set, &starts, nodes)?;
        let row = |i: usize| {
            of.spec.control.check()?;
            let t = grid.nodes()[i];
            let (mut row, mut noise) = head.row(t, nodes)?;
            noise += tails.iter().map(|tail| tail.add(t, &mut row)).sum::<f64>();
            Ok((row, noise))
        };
        let work = nodes * nodes * head.len() / 16;
        let rows: Vec<_> = (par_map(nodes, work, row).into_iter()).collect::<Result<_>>()?;
        Ok((
            DMatrix::from_fn(nodes, nodes, |i, k| rows[i].0[k]),
            rows.iter().map(|row| row.1).collect(),
        ))
    };
    of.spec.sets.iter().map(block).collect()
}

impl DoubleMatrix {
    /// The matrix with that many nodes on each piece.
    pub fn new(of: &DoubleSpec, nodes: usize) -> Result<Self> {
        let size = nodes * of.spec.pieces();
        limits::check("the number of nodes on all pieces", size, 1..=MOST_ROWS)?;
        let grid = Grid::new(nodes);
        let blocks = blocks(of, &grid)?;
        let mut images = DMatrix::zeros(size, size);
        let mut noise = vec![0.0; size];
        for edge in &of.spec.edges {
            let (block, errors) = &blocks[edge.rules];
            images
                .view_mut((edge.from * nodes, edge.to * nodes), (nodes, nodes))
                .add_assign(block);
            noise[edge.from * nodes..]
                .iter_mut()
                .zip(errors)
                .for_each(|(sum, error)| *sum += error);
        }
        let norm = noise.iter().copied().fold(0.0, f64::max) / f64::EPSILON;
        if !NORMS.contains(&norm) || !images.iter().all(|z| z.is_finite()) {
            return Err(out_of_range());
        }
        Ok(Self {
            grid,
            images,
            noise,
        })
    }

    /// The matrix from values to Chebyshev coefficients, on all pieces.
    pub fn transform(&self) -> DMatrix<f64> {
        let pieces = self.noise.len() / self.grid.nodes().len();
        DMatrix::<f64>::identity(pieces, pieces).kronecker(self.grid.transform())
    }

    /// The matrix that acts on Chebyshev coefficients.
    pub fn on_coefficients(&self) -> DMatrix<Complex64> {
        mixed_product(&self.transform(), &self.images)
    }

    /// The matrix that acts on the values of g at the nodes.
    pub fn on_values(&self) -> DMatrix<Complex64> {
        mixed_product(&self.transform().transpose(), &self.images.transpose()).transpose()
    }
}

fn out_of_range() -> Error {
    Error::from(Shortfall::Format("the weights lie outside the range of double precision; use `eigenvalue`, or a smaller s or w"
            .into()))
}

/// A matrix on Chebyshev coefficients from which eigenpairs can be refined, and the number of
/// coefficients that eigenfunctions need.
pub(crate) fn approx_section(spec: &OperatorSpec) -> Option<(DMatrix<Complex64>, usize)> {
    const MOST_NODES: usize = 64;
    let of = DoubleSpec {
        // With a longer head, the seeds would cost more than they save.
        most_weights: 1e6,
        ..DoubleSpec::new(spec, Columns::All)
    };
    let nodes = of.approx_nodes();
    // Pointwise branches take as long in doubles as at the full precision.
    if nodes > MOST_NODES || !spec.is_mobius() || !spec.suits_seeds(nodes) {
        return None;
    }
    // Rounding leaves residuals rougher than eigenfunctions, so they need a larger matrix.
    let grid = Grid::new((2 * nodes).next_multiple_of(LANES));
    let blocks = blocks(&of, &grid)
        .ok()?
        .into_iter()
        .map(|(block, _)| mixed_product(grid.transform(), &block));
    let (matrix, size) = spec.assembled(&Vec::from_iter(blocks), nodes);
    (matrix.iter().all(|z| z.is_finite()) && NORMS.contains(&matrix.camax()))
        .then_some((matrix, size))
}
