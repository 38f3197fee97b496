//! A real polynomial on the unit disc, as a triangle of coefficients:
//!
//! ```text
//! g(t) = Re Σ U[k][j] conj(t)^k t^j,   over k ≤ j and k + j < degree.
//! ```

use crate::kernel::{LANES, Pack, Sum, Vector, par_map};
use crate::number::{Ball, Mag};
use std::sync::LazyLock;

/// The row k has the entries U[k][j]. Lanes outside the triangle are no part of the function, and no bound
/// reads them. A step leaves them at 0, so that a solver can take its table at a higher degree.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(super) rows: Vec<Vector>,
    pub(super) degree: usize,
}

/// For each lane, the pack that is 0 before it, 1/2 in it, and 1 after it.
static DIAGONALS: LazyLock<[Pack; LANES]> = LazyLock::new(|| {
    let entry = |lane: usize, k: usize| Ball::new(2, 1 + lane.cmp(&k) as i32).mul_2exp(-1);
    std::array::from_fn(|k| {
        Pack::from_balls(&Vec::from_iter((0..LANES).map(|lane| entry(lane, k))), -8)
    })
});

/// The packs that hold that many entries.
pub(super) fn packs(length: usize) -> usize {
    length.div_ceil(LANES)
}

/// The vector with `length` entries whose entry j is the entry j + `offset` of another, or 0 if there is none.
pub(super) fn shifted(vector: &Vector, offset: isize, length: usize) -> Vector {
    let none = Pack::default();
    let source = |j: usize| {
        let from = j
            .checked_add_signed(offset)
            .filter(|&from| from < vector.len());
        from.map_or((&none, 0, false), |from| {
            (&vector[from / LANES], from % LANES, false)
        })
    };
    (0..packs(length))
        .map(|p| Pack::gather(|lane| source(p * LANES + lane)))
        .collect()
}

impl Table {
    /// The constant 1.
    pub fn one() -> Self {
        Self {
            rows: vec![Vector::unit(0)],
            degree: 1,
        }
    }

    /// The function Re Σ X[b][a] conj(t)^b t^a over a + b < degree, from the rows of X. Off the diagonal,
    /// U = X + X*.
    pub(super) fn folded(rows: &[Vector], degree: usize, accuracy: i64) -> Self {
        let none = Pack::default();
        let at = |row: usize, p: usize| rows.get(row).and_then(|row| row.get(p)).unwrap_or(&none);
        let row = |k: usize| {
            let pack = |p: usize| {
                if p < k / LANES {
                    return Pack::default();
                }
                let column =
                    Pack::gather(|lane| (at(p * LANES + lane, k / LANES), k % LANES, false));
                let mut sum = Sum::new(accuracy);
                sum.add(at(k, p));
                sum.add(&column.conj());
                let (sum, lanes) = (sum.finish(), degree - k - p * LANES);
                let sum = match lanes < LANES {
                    true => {
                        Pack::gather(|lane| (if lane < lanes { &sum } else { &none }, lane, false))
                    }
                    false => sum,
                };
                match p == k / LANES {
                    true => sum.product(&DIAGONALS[k % LANES], accuracy),
                    false => sum,
                }
            };
            (0..packs(degree - k)).map(pack).collect()
        };
        let rows = par_map(degree.div_ceil(2), degree * degree, row);
        Self { rows, degree }
    }

    /// For each N, an upper bound on the sum of the moduli of the coefficients with k + j = N.
    pub(super) fn profile(&self) -> Vec<Mag> {
        let mut sums = vec![Mag::ZERO; self.degree];
        for (k, row) in self.rows.iter().enumerate() {
            for (sum, bound) in sums[k..].iter_mut().zip(row.bounds()).skip(k) {
                *sum += bound;
            }
        }
        sums
    }

    /// An upper bound on |g| on the unit disc.
    fn norm(&self) -> Mag {
        self.profile().into_iter().sum()
    }

    /// The value at the centre.
    pub(super) fn at_centre(&self) -> Ball {
        self.rows[0].entry(0, 64).real_part()
    }

    /// Makes the midpoints exact, and returns a bound on how far that moves g.
    pub(super) fn take_radius(&mut self) -> Mag {
        let radii = self
            .rows
            .iter()
            .flat_map(|row| row.iter().map(Pack::radius));
        let error = radii.sum::<Mag>() * Mag::new(LANES as f64);
        self.rows
            .iter_mut()
            .for_each(|row| *row = std::mem::take(row).mid());
        error
    }

    /// An upper bound on |self − factor · other| on the unit disc, for a real factor and a table of no higher
    /// degree.
    pub(super) fn distance(&self, factor: &Ball, other: &Self, accuracy: i64) -> Mag {
        let (rows, degree) = (self.rows.iter().zip(&other.rows), other.degree);
        let rows = rows.map(|(a, b)| a.plus(&-factor, b, accuracy)).collect();
        let later = self.profile().split_off(degree);
        Self { rows, degree }.norm() + later.into_iter().sum::<Mag>()
    }

    /// The midpoints of the rows, one after another, cut or padded to that degree.
    pub(super) fn flattened(&self, degree: usize) -> impl Iterator<Item = Pack> {
        let pack = |k: usize, p: usize| self.rows.get(k).and_then(|row| row.get(p)).cloned();
        (0..degree.div_ceil(2)).flat_map(move |k| {
            (0..packs(degree - k)).map(move |p| pack(k, p).unwrap_or_default().mid())
        })
    }

    /// Reads a table back from such packs.
    pub(super) fn read(source: &mut impl Iterator<Item = Pack>, degree: usize) -> Self {
        let row = |k| Vector::from_iter(source.take(packs(degree - k))).padded(degree - k);
        Self {
            rows: (0..degree.div_ceil(2)).map(row).collect(),
            degree,
        }
    }
}
