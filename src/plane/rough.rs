//! The first terms of H in doubles, with which a solver finds its corrections. Nothing rests on them.

use super::composition::Composition;
use super::degrees::Degrees;
use super::operator::{Matrices, PlaneOperator};
use super::table::Table;
use crate::control::Control;
use crate::kernel::{Vector, par_map};
use crate::number::Ball;
use crate::operator::DoubleModel;
use nalgebra::DVector;
use num_complex::Complex64;
use std::ops::Range;

/// The degrees are those of a third of the operator's bits, and at least of this many: without tails, and with them.
const LEAST_BITS: [u32; 2] = [96, 40];
/// A tail is summed in fixed point, on an input that is scaled to keep this many bits.
const TAIL_BITS: i64 = 52;

/// A function is a triangle as in `table`, with its rows one after another. A vector has those of all pieces,
/// with the real and the imaginary part of each entry in turn.
pub(crate) struct RoughOperator<'a> {
    operator: &'a PlaneOperator<'a>,
    control: &'a Control,
    degrees: Degrees,
    /// The matrices of the branches of each node. A tail has none.
    branches: Vec<Vec<RoughComposition>>,
    /// The place at which each piece starts in a vector, and the length of that.
    starts: Vec<usize>,
}

struct RoughComposition {
    columns: Vec<Vec<Complex64>>,
    conjugates: Vec<Vec<Complex64>>,
    is_mirrored: bool,
}

/// The places of the row k in a triangle of that degree.
fn row(degree: usize, k: usize) -> Range<usize> {
    k * (degree - k + 1)..(k + 1) * (degree - k)
}

fn rows(degree: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    (0..degree.div_ceil(2)).map(move |k| (k, row(degree, k)))
}

fn add_multiple(sums: &mut [Complex64], factor: Complex64, terms: &[Complex64]) {
    (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += factor * term);
}

/// The triangle of the first terms of a table, divided by 2^scale.
fn triangle(table: &Table, degree: usize, scale: i64) -> Vec<Complex64> {
    let entries = |k: usize| table.rows[k].approx(scale).into_iter().take(degree - k);
    rows(degree).flat_map(|(k, _)| entries(k).skip(k)).collect()
}

/// The table of a triangle, times 2^scale and rounded to about 2^accuracy.
fn table(triangle: &[Complex64], degree: usize, scale: i64, accuracy: i64) -> Table {
    let ball = |&z: &Complex64| Ball::from_complex64(53, z).mul_2exp(scale as i32);
    let vector = |(k, places): (usize, Range<usize>)| {
        let entries = std::iter::repeat_n(&Complex64::ZERO, k).chain(&triangle[places]);
        Vector::from_balls(&Vec::from_iter(entries.map(ball)), accuracy).mid()
    };
    let rows = rows(degree).map(vector).collect();
    Table { rows, degree }
}

impl RoughComposition {
    fn new(exact: &Composition, [input, output]: [usize; 2]) -> Self {
        let column = |j: usize| {
            let entries = exact.columns.iter().flat_map(|packs| packs[j].approx(0));
            entries.take(output).collect()
        };
        let conjugate = |k: usize| {
            let entries = exact.conjugates[k].iter().flat_map(|pack| pack.approx(0));
            entries.take(output).collect()
        };
        Self {
            columns: (0..input).map(column).collect(),
            conjugates: (0..input.div_ceil(2)).map(conjugate).collect(),
            is_mirrored: exact.is_mirrored,
        }
    }

    /// Adds the image of a triangle of that degree to the rows of a square matrix.
    fn add_image(&self, triangle: &[Complex64], degree: usize, square: &mut [Vec<Complex64>]) {
        let (input, output) = (self.columns.len(), self.columns[0].len());
        let mirrored = |z: Complex64| if self.is_mirrored { z.conj() } else { z };
        let mut half = vec![Complex64::ZERO; output];
        for (k, conjugates) in self.conjugates.iter().enumerate() {
            half.fill(Complex64::ZERO);
            for (column, &entry) in self.columns[k..input - k]
                .iter()
                .zip(&triangle[row(degree, k)])
            {
                add_multiple(&mut half, entry, column);
            }
            half.iter_mut().for_each(|z| *z = mirrored(*z));
            for (b, (sums, &factor)) in square.iter_mut().zip(conjugates).enumerate() {
                add_multiple(sums, mirrored(factor), &half[..output - b]);
            }
        }
    }
}

impl<'a> RoughOperator<'a> {
    pub fn new(operator: &'a PlaneOperator<'a>, control: &'a Control) -> Self {
        let has_tails = operator.steps.len() > operator.network.pieces();
        let bits = LEAST_BITS[usize::from(has_tails)].max(operator.degrees.bits() / 3);
        let degrees = operator.degrees.for_solver(bits, operator.network);
        let of_node = |node: usize| {
            let steps = operator.steps[node].iter().zip(&degrees.steps[node]);
            let branch = |((matrices, _), &degrees): (&(Matrices, _), _)| match matrices {
                Matrices::Branch(exact) => Some(RoughComposition::new(exact, degrees)),
                _ => None,
            };
            steps.filter_map(branch).collect()
        };
        let mut starts = vec![0];
        for piece in 0..operator.network.pieces() {
            let degree = degrees.of_node(piece);
            starts.push(starts[piece] + row(degree, degree.div_ceil(2) - 1).end);
        }
        Self {
            operator,
            control,
            branches: (0..operator.steps.len()).map(of_node).collect(),
            starts,
            degrees,
        }
    }

    /// The function at a node, from those on the pieces and at the earlier of the other nodes.
    fn node(&self, node: usize, g: &[Complex64], later: &[Vec<Complex64>]) -> Vec<Complex64> {
        let (operator, degree) = (self.operator, self.degrees.of_node(node));
        let steps = &operator.network.nodes[node];
        let input = |node: usize| match node.checked_sub(self.starts.len() - 1) {
            None => &g[self.starts[node]..],
            Some(place) => &later[place][..],
        };
        if self.branches[node].is_empty() {
            let (source, scale) = (steps[0].input, TAIL_BITS - operator.working_bits());
            let (length, accuracy) = (self.degrees.of_node(source), operator.accuracies[source]);
            let terms = table(input(source), length, scale, accuracy);
            let sum = operator.node(node, |_| &terms, &self.degrees.steps[node]);
            return triangle(&sum, degree, scale);
        }
        let mut square = vec![vec![Complex64::ZERO; degree]; degree];
        for (step, branch) in steps.iter().zip(&self.branches[node]) {
            let length = self.degrees.of_node(step.input);
            branch.add_image(input(step.input), length, &mut square);
        }
        let folded = |(k, j): (usize, usize)| {
            (square[k][j] + square[j][k].conj()) * if j == k { 0.5 } else { 1.0 }
        };
        let places = rows(degree).flat_map(|(k, _)| (k..degree - k).map(move |j| (k, j)));
        places.map(folded).collect()
    }
}

fn parts(entries: impl IntoIterator<Item = Complex64>) -> DVector<f64> {
    DVector::from_vec(entries.into_iter().flat_map(|z| [z.re, z.im]).collect())
}

fn entries(parts: &DVector<f64>) -> Vec<Complex64> {
    let pairs = parts.as_slice().chunks(2);
    pairs.map(|pair| Complex64::new(pair[0], pair[1])).collect()
}

impl DoubleModel for RoughOperator<'_> {
    fn read(&self, g: &Vector, scale: i64) -> DVector<f64> {
        let tables = self.operator.tables(g).into_iter().enumerate();
        let each = |(piece, table)| triangle(&table, self.degrees.of_node(piece), scale);
        parts(tables.flat_map(each))
    }

    fn write(&self, terms: &DVector<f64>, scale: i64, accuracy: i64) -> Vector {
        let g = entries(terms);
        let each = |piece: usize| {
            let degree = self.degrees.of_node(piece);
            table(&g[self.starts[piece]..], degree, scale, accuracy)
        };
        (self.operator).flattened(&par_map(self.starts.len() - 1, 16 * g.len(), each))
    }

    fn apply(&self, terms: &DVector<f64>) -> Option<DVector<f64>> {
        self.control.check().ok()?;
        let (g, pieces, mut later) = (entries(terms), self.starts.len() - 1, Vec::new());
        for node in pieces..self.branches.len() {
            later.push(self.node(node, &g, &later));
        }
        let images = par_map(pieces, g.len(), |piece| self.node(piece, &g, &later));
        Some(parts(images.concat()))
    }
}
