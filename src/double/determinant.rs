//! det(I − zH_s) in double precision, at many s.
//!
//! Finitely many branches are collocated on a [`Cover`], where only their weights depend on s. Any other
//! system takes its dense matrix anew at each s.

use super::cover::{Cover, elimination_ranks};
use super::grid::Grid;
use super::matrix::DoubleMatrix;
use super::spec::{Columns, DoubleSpec};
use crate::Result;
use crate::kernel::{Entries, Factors, Pattern};
use crate::model::Edge;
use crate::number::Rectangle;
use crate::operator::OperatorSpec;
use nalgebra::DMatrix;
use num_complex::Complex64;
use std::collections::BTreeMap;

/// The nodes on each piece of a dense matrix, by the grade.
const DENSE_NODES: [usize; 18] = [
    6, 9, 12, 16, 20, 25, 31, 38, 46, 56, 68, 82, 100, 120, 144, 174, 210, 256,
];
/// On a piece across which the phase is 2ω, a grade takes ω + this · (0.85 + ∛ω) nodes.
const SURPLUS: [f64; 14] = [
    2.4, 3.6, 4.8, 6.0, 7.3, 9.0, 11.0, 14.0, 18.0, 23.0, 30.0, 40.0, 54.0, 72.0,
];
/// The most rows of a dense matrix and of a sparse one, and the most entries that the branches may store.
const MOST_ROWS: [usize; 2] = [1024, 8192];
const MOST_ENTRIES: usize = 1 << 24;

/// A branch at the nodes. None of it depends on s.
struct SampledBranch {
    /// At each node, ln |h′| and the rest of the weight, with z.
    weights: Vec<(f64, Complex64)>,
    /// From the values at the nodes to those at their images.
    matrix: DMatrix<f64>,
    /// The slot of the first entry of each of its columns.
    slots: Vec<usize>,
}

enum Source {
    Sampled(Vec<SampledBranch>),
    Dense { nodes: usize, z: Complex64 },
}

pub(crate) struct DoubleDeterminant {
    spec: OperatorSpec,
    pattern: Pattern,
    source: Source,
}

fn collocated(cover: &Cover, nodes: &[usize], z: Complex64) -> Option<(Pattern, Source)> {
    let edges = cover.cylinders.edges();
    let entries: usize = edges
        .iter()
        .map(|edge| nodes[edge.from] * nodes[edge.to])
        .sum();
    (nodes.iter().sum::<usize>() <= MOST_ROWS[1] && entries <= MOST_ENTRIES).then_some(())?;
    let ranks = elimination_ranks(nodes.len(), edges);
    let mut order = Vec::from_iter(0..nodes.len());
    order.sort_by_key(|&piece| ranks[piece]);
    let (mut places, mut size) = (vec![0..0; nodes.len()], 0);
    for &piece in &order {
        (places[piece], size) = (size..size + nodes[piece], size + nodes[piece]);
    }
    let mut rows = vec![Vec::new(); nodes.len()];
    edges
        .iter()
        .for_each(|edge| rows[edge.to].extend(places[edge.from].clone()));
    let columns = order
        .iter()
        .flat_map(|&piece| std::iter::repeat_n(&rows[piece], nodes[piece]));
    let pattern = Pattern::new(columns.map(|rows| rows.iter().copied()));
    let mut grids = BTreeMap::new();
    nodes
        .iter()
        .for_each(|&n| _ = grids.entry(n).or_insert_with(|| Grid::new(n)));
    let sampled = |edge: &Edge| {
        let [[a, b], [c, d]] = [edge.from, edge.to].map(|k| cover.windows[k]);
        let branch = cover.branch(edge);
        let points = grids[&nodes[edge.from]]
            .nodes()
            .iter()
            .map(|t| (a + b + t * (b - a)) / 2.0);
        let images = points
            .clone()
            .map(|t| (2.0 * branch.image(t) - c - d) / (d - c));
        let slot = |column| pattern.slot(places[edge.from].start, column);
        SampledBranch {
            weights: points
                .map(|t| (branch.ln_slope(t), z * branch.factor(t)))
                .collect(),
            matrix: grids[&nodes[edge.to]].evaluation(&Vec::from_iter(images)),
            slots: places[edge.to].clone().map(slot).collect(),
        }
    };
    let source = Source::Sampled(edges.iter().map(sampled).collect());
    Some((pattern, source))
}

impl DoubleDeterminant {
    /// The determinant in a region, at the w of the spec. Each grade has more nodes than the one
    /// before. It is `None` past the last.
    pub fn new(
        spec: &OperatorSpec,
        z: Complex64,
        cover: Option<&Cover>,
        region: Rectangle,
        grade: usize,
    ) -> Option<Self> {
        let (pattern, source) = if let Some(cover) = cover {
            // The eigenvalues of degree k are like those at s + k, so they matter up to k = −Re s.
            let (surplus, depth) = (SURPLUS.get(grade)?, (-region.lo.re).max(0.0));
            let nodes = |variation: &f64| {
                let omega = (region.modulus() + 1.0) * variation / 2.0;
                (omega + depth + surplus * (0.85 + omega.cbrt())).ceil() as usize
            };
            collocated(
                cover,
                &Vec::from_iter(cover.variations().iter().map(nodes)),
                z,
            )?
        } else {
            let &nodes = DENSE_NODES.get(grade)?;
            let size = Some(nodes * spec.pieces()).filter(|&size| size <= MOST_ROWS[0])?;
            (
                Pattern::new((0..size).map(|_| 0..size)),
                Source::Dense { nodes, z },
            )
        };
        let spec = spec.clone();
        Some(Self {
            spec,
            pattern,
            source,
        })
    }

    fn entries(&self, s: Complex64) -> Result<Entries> {
        let (mut entries, mut weights) = (self.pattern.zeros(), Vec::new());
        match &self.source {
            Source::Sampled(branches) => {
                for branch in branches {
                    weights.clear();
                    weights.extend(
                        branch
                            .weights
                            .iter()
                            .map(|(ln, rest)| (s * ln).exp() * rest),
                    );
                    for (column, first) in branch
                        .matrix
                        .as_slice()
                        .chunks(weights.len())
                        .zip(&branch.slots)
                    {
                        for (i, (weight, x)) in weights.iter().zip(column).enumerate() {
                            entries.add(first + i, weight * x);
                        }
                    }
                }
            }
            Source::Dense { nodes, z } => {
                let of = DoubleSpec {
                    s,
                    ..DoubleSpec::new(&self.spec, Columns::All)
                };
                for (j, column) in DoubleMatrix::new(&of, *nodes)?
                    .on_coefficients()
                    .column_iter()
                    .enumerate()
                {
                    let first = self.pattern.slot(0, j);
                    (first..)
                        .zip(column)
                        .for_each(|(slot, x)| entries.add(slot, z * x));
                }
            }
        }
        Ok(entries)
    }

    /// About the time of a value near s.
    pub fn seconds(&self, s: Complex64) -> Result<f64> {
        let (size, spec) = (self.pattern.size() as f64, &self.spec);
        let factors = Factors::of_identity_minus(&self.pattern, &self.entries(s)?);
        let matrix = match &self.source {
            Source::Sampled(branches) => {
                3e-9 * branches
                    .iter()
                    .map(|b| b.matrix.len() + 12 * b.weights.len())
                    .sum::<usize>() as f64
            }
            Source::Dense { nodes, .. } => {
                let formulas = spec
                    .pointwise()
                    .map(|branches| match branches.rule.quotients.end {
                        Some(_) => 30,
                        None => 70,
                    });
                (3e-4 + 2e-7 * (nodes * nodes) as f64)
                    * (spec.families().count() + formulas.sum::<usize>()) as f64
            }
        };
        Ok(matrix
            + 1.5e-9 * size * size
            + 3e-10 * factors.map_or(0.0, |factors| factors.products()))
    }

    /// Its logarithm, which cannot overflow. It is finite even at a zero.
    pub fn ln(&self, s: Complex64) -> Result<Complex64> {
        self.spec.control.check()?;
        let factors = Factors::of_identity_minus(&self.pattern, &self.entries(s)?);
        Ok(factors.map_or((-700.0).into(), |factors| {
            let (mantissa, exponent) = factors.determinant();
            mantissa.ln() + f64::from(exponent) * std::f64::consts::LN_2
        }))
    }
}
