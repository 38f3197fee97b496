//! det(I − zH_s) in double precision, at many s.

use super::grid::Grid;
use super::matrix::DoubleMatrix;
use super::spec::{Columns, DoubleSpec};
use crate::Result;
use crate::number::Ball;
use crate::operator::{ConjugateGraph, OperatorSpec};
use nalgebra::DMatrix;
use num_complex::Complex64;

/// The most entries that the branches of a graph may store.
const MOST_ENTRIES: usize = 1 << 24;

/// A branch of a graph at the nodes. None of it depends on s.
struct Branch {
    ln_slopes: Vec<f64>,
    /// From the values at the nodes to those at their images, times the weight.
    matrix: DMatrix<f64>,
}

pub(crate) struct DoubleDeterminant {
    spec: OperatorSpec,
    z: Complex64,
    nodes: usize,
    /// Those of each bundle, if the system is a graph.
    bundles: Vec<Vec<Branch>>,
}

fn bundles(graph: &ConjugateGraph, grid: &Grid) -> Option<Vec<Vec<Branch>>> {
    let mut room = MOST_ENTRIES / grid.nodes().len().pow(2);
    let mut bundles = Vec::new();
    for bundle in &graph.bundles {
        let mut branches = Vec::new();
        for (arm, m) in bundle
            .arms
            .iter()
            .flat_map(|arm| arm.quotients.members().map(move |m| (arm, m)))
        {
            room = room.checked_sub(1).filter(|_| arm.decay.is_none())?;
            let compiled = arm.compiled(Some(&m), graph.charts_of(bundle), 96).ok()?;
            let sample = |&t: &f64| {
                let sample = compiled.at(&Ball::one(), &Ball::new(96, t));
                [sample.image, sample.slope.ln(), sample.weight].map(|x| x.to_complex64().re)
            };
            let samples: Vec<[f64; 3]> = grid.nodes().iter().map(sample).collect();
            let [mut matrix, _] = grid.interpolation(&Vec::from_iter(
                samples.iter().map(|[y, ..]| y.clamp(-1.0, 1.0)),
            ));
            matrix
                .row_iter_mut()
                .zip(&samples)
                .for_each(|(mut row, [.., weight])| row *= *weight);
            branches.push(Branch {
                ln_slopes: samples.iter().map(|sample| sample[1]).collect(),
                matrix,
            });
        }
        bundles.push(branches);
    }
    Some(bundles)
}

impl DoubleDeterminant {
    /// `None` for a graph with too many branches.
    pub fn new(spec: &OperatorSpec, z: Complex64, nodes: usize) -> Option<Self> {
        let bundles = spec
            .graph
            .as_ref()
            .map_or(Some(Vec::new()), |graph| bundles(graph, &Grid::new(nodes)))?;
        Some(Self {
            spec: spec.clone(),
            z,
            nodes,
            bundles,
        })
    }

    /// About the time of one value.
    pub fn seconds(&self) -> f64 {
        1e-9 * ((self.nodes * self.spec.states()) as f64).powi(3)
            + 1e-3 * self.spec.system.families.len() as f64
            + 2e-5
    }

    fn matrix(&self, s: Complex64) -> Result<DMatrix<Complex64>> {
        let Some(graph) = &self.spec.graph else {
            let of = DoubleSpec {
                s,
                ..DoubleSpec::new(&self.spec, Columns::All)
            };
            return Ok(DoubleMatrix::new(&of, self.nodes)?.on_coefficients());
        };
        let n = self.nodes;
        let mut matrix = DMatrix::zeros(n * graph.states(), n * graph.states());
        for edge in &graph.edges {
            for branch in &self.bundles[edge.bundle] {
                let weights: Vec<Complex64> =
                    branch.ln_slopes.iter().map(|ln| (s * ln).exp()).collect();
                for (j, column) in branch.matrix.column_iter().enumerate() {
                    (0..n).for_each(|i| {
                        matrix[(edge.from * n + i, edge.to * n + j)] += weights[i] * column[i]
                    });
                }
            }
        }
        Ok(matrix)
    }

    /// Its logarithm, which cannot overflow.
    pub fn ln(&self, s: Complex64) -> Result<Complex64> {
        self.spec.control.check()?;
        let mut matrix = self.matrix(s)? * -self.z;
        (0..matrix.nrows()).for_each(|k| matrix[(k, k)] += 1.0);
        let factors = matrix.lu();
        let ln = |pivot: &Complex64| {
            if *pivot == Complex64::ZERO {
                (-700.0).into()
            } else {
                pivot.ln()
            }
        };
        Ok(factors.u().diagonal().iter().map(ln).sum::<Complex64>()
            + factors.p().determinant::<Complex64>().ln())
    }
}
