//! det(I − zH_s) in double precision, at many s.
//!
//! The nodes that a large Im s needs grow with the length of the intervals. So finitely many branches
//! are collocated on little more than the hull of the limit set in each state.

use super::grid::Grid;
use super::matrix::DoubleMatrix;
use super::spec::{Columns, DoubleSpec};
use crate::Result;
use crate::number::Ball;
use crate::operator::{Compiled, ConjugateGraph, OperatorSpec};
use nalgebra::DMatrix;
use num_complex::Complex64;

/// The most entries that the branches may store.
const MOST_ENTRIES: usize = 1 << 24;
/// How often the intervals are replaced by the hulls of their images.
const ROUNDS: usize = 6;

/// A branch at the nodes. None of it depends on s.
struct Branch {
    states: [usize; 2],
    ln_slopes: Vec<f64>,
    /// From the values at the nodes to those at their images, times the weight.
    matrix: DMatrix<f64>,
}

pub(crate) struct DoubleDeterminant {
    spec: OperatorSpec,
    z: Complex64,
    nodes: usize,
    /// Unless there are too many to list.
    branches: Option<Vec<Branch>>,
}

/// The image, the logarithm of the slope, and the weight.
fn sample(branch: &Compiled, t: f64) -> [f64; 3] {
    let sample = branch.at(&Ball::one(), &Ball::new(96, t));
    [sample.image, sample.slope.ln(), sample.weight].map(|x| x.to_complex64().re)
}

/// Each branch with its two states, if there are no more than `most`.
fn listed(graph: &ConjugateGraph, most: usize) -> Option<Vec<([usize; 2], Compiled)>> {
    let mut branches = Vec::new();
    for edge in &graph.edges {
        let bundle = &graph.bundles[edge.bundle];
        for (arm, m) in bundle
            .arms
            .iter()
            .flat_map(|arm| arm.quotients.members().map(move |m| (arm, m)))
        {
            (arm.decay.is_none() && branches.len() < most).then_some(())?;
            branches.push((
                [edge.from, edge.to],
                arm.compiled(Some(&m), graph.charts_of(bundle), 96).ok()?,
            ));
        }
    }
    Some(branches)
}

/// For each state an interval, such that the branches map each into the next.
fn hulls(branches: &[([usize; 2], Compiled)], states: usize) -> Vec<[f64; 2]> {
    let shrunk = |old: Vec<[f64; 2]>, _| {
        let mut hulls = vec![[f64::MAX, f64::MIN]; states];
        for ([from, to], branch) in branches {
            for [y, ..] in old[*from].map(|t| sample(branch, t)) {
                hulls[*to] = [hulls[*to][0].min(y), hulls[*to][1].max(y)];
            }
        }
        let padded = |([lo, hi], old): ([f64; 2], [f64; 2])| {
            let margin = 0.05 * (hi - lo) + 1e-3;
            if lo <= hi {
                [(lo - margin).max(old[0]), (hi + margin).min(old[1])]
            } else {
                old
            }
        };
        hulls.into_iter().zip(old).map(padded).collect()
    };
    (0..ROUNDS).fold(vec![[-1.0, 1.0]; states], shrunk)
}

fn collocated(graph: &ConjugateGraph, grid: &Grid) -> Option<Vec<Branch>> {
    let branches = listed(graph, MOST_ENTRIES / grid.nodes().len().pow(2))?;
    let hulls = hulls(&branches, graph.states());
    let branch = |(states, branch): &([usize; 2], Compiled)| {
        let [[a, b], [c, d]] = states.map(|state| hulls[state]);
        let samples = Vec::from_iter(
            grid.nodes()
                .iter()
                .map(|t| sample(branch, (a + b + t * (b - a)) / 2.0)),
        );
        let images = samples
            .iter()
            .map(|[y, ..]| ((2.0 * y - c - d) / (d - c)).clamp(-1.0, 1.0));
        let [mut matrix, _] = grid.interpolation(&Vec::from_iter(images));
        matrix
            .row_iter_mut()
            .zip(&samples)
            .for_each(|(mut row, [.., weight])| row *= *weight);
        Branch {
            states: *states,
            ln_slopes: samples.iter().map(|sample| sample[1]).collect(),
            matrix,
        }
    };
    Some(branches.iter().map(branch).collect())
}

impl DoubleDeterminant {
    /// `None` for a graph with too many branches.
    pub fn new(spec: &OperatorSpec, z: Complex64, nodes: usize) -> Option<Self> {
        let grid = Grid::new(nodes);
        let branches = match &spec.graph {
            Some(graph) => Some(collocated(graph, &grid)?),
            None => {
                let is_short = spec.is_mobius() && spec.system.families.is_empty();
                let graph = is_short
                    .then(|| ConjugateGraph::new(&spec.system.source.graph(), &spec.costs).ok());
                graph.flatten().and_then(|graph| collocated(&graph, &grid))
            }
        };
        Some(Self {
            spec: spec.clone(),
            z,
            nodes,
            branches,
        })
    }

    /// About the time of one value.
    pub fn seconds(&self) -> f64 {
        1e-9 * ((self.nodes * self.spec.states()) as f64).powi(3)
            + 1e-3 * self.spec.system.families.len() as f64
            + 2e-5
    }

    fn matrix(&self, s: Complex64) -> Result<DMatrix<Complex64>> {
        let Some(branches) = &self.branches else {
            let of = DoubleSpec {
                s,
                ..DoubleSpec::new(&self.spec, Columns::All)
            };
            return Ok(DoubleMatrix::new(&of, self.nodes)?.on_coefficients());
        };
        let n = self.nodes;
        let mut matrix = DMatrix::zeros(n * self.spec.states(), n * self.spec.states());
        for branch in branches {
            let ([from, to], weights) = (
                branch.states,
                Vec::from_iter(branch.ln_slopes.iter().map(|ln| (s * ln).exp())),
            );
            for (j, column) in branch.matrix.column_iter().enumerate() {
                (0..n).for_each(|i| matrix[(from * n + i, to * n + j)] += weights[i] * column[i]);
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
