//! A real H in doubles, as one block for each set of branches. It is applied in a time that is linear in the
//! edges of the graph, to the Chebyshev coefficients of all pieces in the order of a `Vector`.

use super::grid::Grid;
use super::matrix::{NORMS, blocks};
use super::spec::{Columns, DoubleSpec};
use crate::control::Control;
use crate::kernel::{LANES, Vector};
use crate::operator::{DoubleModel, OperatorSpec, place_of};
use nalgebra::{DMatrix, DVector};

/// The most entries in all the blocks.
const MOST_ENTRIES: usize = 1 << 24;

pub(crate) struct SparseMatrix {
    /// The coefficients on each piece, which fill whole packs.
    size: usize,
    pieces: usize,
    /// Each block, with the source and the target of its edges.
    blocks: Vec<(DMatrix<f64>, Vec<[usize; 2]>)>,
    control: Control,
}

impl SparseMatrix {
    /// The matrix with enough coefficients for eigenfunctions of that many bits. It is `None` if that is too
    /// large, or out of the range of doubles.
    pub fn new(spec: &OperatorSpec, bits: u32) -> Option<Self> {
        let of = DoubleSpec {
            most_weights: 1e6,
            ..DoubleSpec::new(spec, Columns::All)
        };
        let size = (of.approx_nodes() * bits as usize / 50 + 1).next_multiple_of(LANES);
        let grid = (size * size * spec.sets.len() <= MOST_ENTRIES && size <= 1024)
            .then(|| Grid::new(size))?;
        let with_edges = |(block, _): (DMatrix<num_complex::Complex64>, _)| {
            (grid.transform() * block.map(|z| z.re), Vec::new())
        };
        let mut blocks = Vec::from_iter(blocks(&of, &grid).ok()?.into_iter().map(with_edges));
        for edge in &spec.edges {
            blocks[edge.rules].1.push([edge.from, edge.to]);
        }
        let norm: f64 = blocks.iter().map(|block| block.0.lp_norm(1)).sum();
        NORMS.contains(&norm).then(|| Self {
            size,
            pieces: spec.pieces(),
            blocks,
            control: spec.control.clone(),
        })
    }

    /// A vector of any length, cut or padded to that of this matrix.
    pub fn resized(&self, g: DVector<f64>) -> DVector<f64> {
        g.resize_vertically(self.size * self.pieces, 0.0)
    }

    /// The function 1.
    pub fn constant(&self) -> DVector<f64> {
        let is_first = |k: usize| k < self.pieces * LANES && k.is_multiple_of(LANES);
        DVector::from_fn(self.size * self.pieces, |k, _| {
            f64::from(u8::from(is_first(k)))
        })
    }

    /// The least value of g at the ends and the middle of any piece.
    pub fn least_value(&self, g: &DVector<f64>) -> f64 {
        let value = |piece: usize, turns: [f64; 4]| {
            (0..self.size)
                .map(|k| g[place_of(piece, k, self.pieces)] * turns[k % 4])
                .sum()
        };
        let turns = [[1.0; 4], [1.0, 0.0, -1.0, 0.0], [1.0, -1.0, 1.0, -1.0]];
        (0..self.pieces)
            .flat_map(|piece| turns.map(|turns| value(piece, turns)))
            .fold(f64::INFINITY, f64::min)
    }
}

impl DoubleModel for SparseMatrix {
    fn read(&self, g: &Vector, scale: i64) -> DVector<f64> {
        self.resized(g.approx_real(scale))
    }

    fn write(&self, terms: &DVector<f64>, scale: i64, _: i64) -> Vector {
        Vector::from_doubles(terms, scale)
    }

    fn apply(&self, g: &DVector<f64>) -> Option<DVector<f64>> {
        self.control.check().ok()?;
        let packs = self.size / LANES;
        let (mut image, mut inputs) = (DVector::zeros(g.len()), Vec::new());
        let (from_packs, _) = g.as_slice().as_chunks::<LANES>();
        let (to_packs, _) = image.as_mut_slice().as_chunks_mut::<LANES>();
        for (block, edges) in &self.blocks {
            for edges in edges.chunks(256) {
                inputs.clear();
                for &[_, to] in edges {
                    (0..packs).for_each(|pack| inputs.extend(from_packs[pack * self.pieces + to]));
                }
                #[cfg(feature = "probe")]
                crate::kernel::take_steps(3, self.size * inputs.len());
                let outputs =
                    block * nalgebra::DMatrixView::from_slice(&inputs, self.size, edges.len());
                for (k, terms) in outputs.as_slice().as_chunks::<LANES>().0.iter().enumerate() {
                    let sums = &mut to_packs[k % packs * self.pieces + edges[k / packs][0]];
                    sums.iter_mut()
                        .zip(terms)
                        .for_each(|(sum, term)| *sum += term);
                }
            }
        }
        Some(image)
    }
}
