//! The Fredholm determinant, by elimination.
//!
//! Up to permutations, I − zH = LDU + E, where L and U are triangular with 1 on their diagonals, and
//! E has all truncations and roundings. With f_j the norm of column j of F = L⁻¹EU⁻¹, Hadamard's
//! inequality on each minor of F gives
//!
//! ```text
//! |det(D + F) − det D| ≤ Π (|d_j| + f_j) − Π |d_j|.
//! ```

use super::matrix::{Matrix, split};
use crate::Result;
use crate::certify::bounded::Bounded;
use crate::control::Control;
use crate::kernel::{LANES, Pack, Sum, Vector};
use crate::number::{Ball, Mag};
use crate::plan::tuning::SECTION_GUARD;
use rayon::prelude::*;

/// The first column that is this near the largest gives the pivot, which keeps the grading.
const THRESHOLD: f64 = 0.75;
/// The fewest packs that are worth handing to a thread.
const SHARED_PACKS: usize = 1024;

/// A column of the part that is not eliminated yet. Its finished packs are dropped, and its finished
/// lanes count as 0.
struct Column {
    entries: Vector,
    /// The norm of its column of EU⁻¹.
    error: Mag,
}

struct Step {
    /// d_j, and the norm of that column of EU⁻¹.
    pivot: Ball,
    error: Mag,
    /// The row of the pivot, and each later row with the modulus of its entry of L.
    row: usize,
    ratios: Vec<(usize, Mag)>,
}

impl Column {
    /// Exchanges a lane of the first pack with a later entry.
    fn swap(&mut self, lane: usize, place: usize) {
        let entries = &self.entries;
        let source = |k: usize| {
            let k = if k == lane {
                place
            } else if k == place {
                lane
            } else {
                k
            };
            (&entries[k / LANES], k % LANES, false)
        };
        let changed = [0, place / LANES].map(|p| (p, Pack::gather(|l| source(p * LANES + l))));
        let mut packs = std::mem::take(&mut self.entries).into_packs();
        changed.into_iter().for_each(|(p, pack)| packs[p] = pack);
        self.entries = packs.into();
    }

    /// Adds the multiple of `pivot` that clears `lane`. Any multiple is sound, as what is left of
    /// that entry joins the error. `factor` is about −1/d.
    fn clear(&mut self, pivot: &Self, factor: &Pack, lane: usize, accuracy: i64) {
        let mut packs = std::mem::take(&mut self.entries).into_packs();
        let multiplier = packs[0]
            .product(
                factor,
                accuracy - pivot.entries.size().exponent().max(accuracy),
            )
            .mid();
        let (scalar, size) = (multiplier.scalar(lane), multiplier.size_at(lane));
        let (mut sum, mut lost) = (Sum::new(accuracy), Mag::ZERO);
        for (own, of_pivot) in packs.iter_mut().zip(pivot.entries.iter()) {
            let change = of_pivot.size() * size;
            if change.exponent() <= accuracy {
                lost += change;
            } else {
                sum.add(own);
                sum.add_scaled(of_pivot, &scalar);
                sum.finish_into(own);
                lost += own.take_radius();
            }
        }
        self.error += pivot.error * size + lost * Mag::new(LANES as f64) + packs[0].size_at(lane);
        if lane + 1 == LANES {
            packs.remove(0);
        }
        self.entries = packs.into();
    }
}

/// Gaussian elimination with nearly complete pivoting. Also returns whether the permutations are odd.
fn eliminate(mut columns: Vec<Column>, bits: u32, control: &Control) -> Result<(Vec<Step>, bool)> {
    let size = columns.len();
    let accuracy = -i64::from(bits + 2 * columns.len().ilog2() + 4);
    let (mut rows, mut steps, mut odd) = (Vec::from_iter(0..size), Vec::new(), false);
    for done in 0..size {
        control.report(
            "taking the determinant",
            1.0 - (1.0 - done as f64 / size as f64).powi(3),
        )?;
        let (lane, first) = (done % LANES, done / LANES * LANES);
        let enough = Mag::largest(columns.iter().map(|c| c.entries.size())) * Mag::new(THRESHOLD);
        let index = columns
            .iter()
            .position(|c| c.entries.size() >= enough)
            .unwrap_or(0);
        let mut sizes: Vec<Mag> = columns[index].entries.bounds().collect();
        let place = (lane..sizes.len()).fold(
            lane,
            |best, k| if sizes[k] > sizes[best] { k } else { best },
        );
        if place != lane {
            columns
                .iter_mut()
                .for_each(|column| column.swap(lane, place));
            rows.swap(done, first + place);
            sizes.swap(lane, place);
        }
        odd ^= (index % 2 == 1) != (place != lane);
        let pivot = columns.remove(index);
        let precision = (sizes[lane].exponent() - accuracy).max(0) as u32 + 128;
        let d = pivot.entries.entry(lane, precision);
        let factor = if d.is_zero() {
            Pack::default()
        } else {
            Pack::constant(&-d.recip()).mid()
        };
        let share = (SHARED_PACKS / pivot.entries.packs()).max(1);
        columns
            .par_iter_mut()
            .with_min_len(share)
            .for_each(|column| column.clear(&pivot, &factor, lane, accuracy));
        let below = (lane + 1..sizes.len()).filter(|&k| !sizes[k].is_zero());
        let least = d.abs_lower();
        let ratios = below.map(|k| (rows[first + k], sizes[k] / least)).collect();
        steps.push(Step {
            pivot: d,
            error: pivot.error,
            row: rows[done],
            ratios,
        });
    }
    Ok((steps, odd))
}

/// A bound on ‖L⁻¹‖: the column sums y of the inverse of its comparison matrix.
fn inverse_norm(steps: &[Step]) -> Mag {
    let mut y = vec![Mag::ONE; steps.len()];
    for step in steps.iter().rev() {
        y[step.row] = Mag::ONE + step.ratios.iter().map(|&(row, ratio)| y[row] * ratio).sum();
    }
    Mag::largest(y)
}

impl Bounded<Matrix> {
    /// det(I − zH), with entries kept to about 2^-bits. It is real if `is_real` says that z and H are.
    pub fn determinant(
        &self,
        z: &Ball,
        is_real: bool,
        bits: u32,
        control: &Control,
    ) -> Result<Bounded> {
        let (minus_z, accuracy) = (-z, -i64::from(bits) - SECTION_GUARD);
        let column = |(k, (column, error)): (usize, (&Vector, &Mag))| {
            let (entries, rounding) = split(
                Vector::unit(k)
                    .plus(&minus_z, column, accuracy)
                    .padded(self.columns.len()),
            );
            Column {
                entries,
                error: *error * z.abs_upper() + rounding,
            }
        };
        let columns = self
            .columns
            .iter()
            .zip(&self.errors)
            .enumerate()
            .map(column);
        let (steps, odd) = eliminate(columns.collect(), bits, control)?;
        let gain = inverse_norm(&steps);
        let mut product = Ball::new(bits + 64, if odd { -1 } else { 1 });
        // The later columns have d = 1, and Π (1 + f) − 1 ≤ x/(1 − x) with x = Σ f.
        let x = gain * z.abs_upper() * self.later;
        let mut radius = x / Mag::ONE.sub_down(x);
        for Step { pivot, error, .. } in &steps {
            let f = gain * *error;
            radius = radius * (pivot.abs_upper() + f) + product.abs_upper() * f;
            product = product.product(pivot, bits + 64);
        }
        let product = if is_real {
            product.real_part()
        } else {
            product.to_disc()
        };
        Ok(self.map(|_| product.widened(radius)))
    }
}
