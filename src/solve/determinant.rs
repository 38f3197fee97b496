//! The determinant of a matrix of columns, by elimination in the kernel.

use crate::Result;
use crate::control::Control;
use crate::kernel::{LANES, Pack, Sum, Vector, spread};
use crate::number::Ball;

/// Entries are kept to within about 2^accuracy. Only the first `columns.len()` rows count.
pub(crate) fn approx_determinant(
    mut columns: Vec<Vector>,
    accuracy: i64,
    precision: u32,
    control: &Control,
) -> Result<Ball> {
    let (size, mut product) = (columns.len(), Ball::new(precision, 1));
    for row in 0..size {
        control.report(
            "taking the determinant",
            1.0 - (1.0 - row as f64 / size as f64).powi(3),
        )?;
        // Finished packs are dropped, so the row is always in the first one.
        let lane = row % LANES;
        let entries: Vec<Ball> = columns
            .iter()
            .map(|column| column[0].lane(lane, precision).mid())
            .collect();
        let largest = (0..entries.len()).fold(0, |best, k| {
            if entries[k].size() > entries[best].size() {
                k
            } else {
                best
            }
        });
        if entries[largest].is_zero() {
            return Ok(Ball::zero(precision));
        }
        let pivot = columns.remove(largest);
        let factor = -entries[largest].recip();
        product = (product * &entries[largest]).mid();
        product = if largest % 2 == 0 { product } else { -product };
        let packs =
            usize::from(lane + 1 == LANES)..pivot.packs().min(size.div_ceil(LANES) - row / LANES);
        columns = spread(
            columns.len(),
            columns.len() * pivot.len() * precision as usize / 64,
            |k| {
                let multiplier = (&entries[k + usize::from(k >= largest)] * &factor).mid();
                let multiplier =
                    Pack::from_balls(&[multiplier], accuracy - pivot.size().exponent()).mid();
                let eliminate = |p: usize| {
                    let mut sum = Sum::new(accuracy);
                    sum.add(&columns[k][p]);
                    sum.add_scaled(&pivot[p], &multiplier.scalar(0));
                    sum.finish().mid()
                };
                packs.clone().map(eliminate).collect()
            },
        );
    }
    Ok(product)
}
