//! The determinant of a matrix of columns, by elimination in the kernel.

use crate::Result;
use crate::control::Control;
use crate::kernel::{LANES, Pack, Sum, Vector, spread};
use crate::number::{Approx, Ball, Mag};

/// Entries are kept to within about 2^accuracy. Only the first `columns.len()` rows count.
pub(crate) fn approx_determinant(
    mut columns: Vec<Vector>,
    accuracy: i64,
    precision: u32,
    control: &Control,
) -> Result<Approx> {
    let (size, mut product) = (columns.len(), Approx::from(Ball::new(precision, 1)));
    for row in 0..size {
        let done = 1.0 - (1.0 - row as f64 / size as f64).powi(3);
        control.report("taking the determinant", done)?;
        // Finished packs are dropped, so the row is always in the first one.
        let lane = row % LANES;
        let entry = |column: &Vector| Approx::from(column[0].lane(lane, precision));
        let mut entries: Vec<Approx> = columns.iter().map(entry).collect();
        let most = Mag::largest(entries.iter().map(|x| x.size()));
        let Some(largest) = entries
            .iter()
            .position(|x| x.size() == most && !x.is_zero())
        else {
            return Ok(Approx::zero(precision));
        };
        let (pivot, leading) = (columns.remove(largest), entries.remove(largest));
        let factor = -leading.recip();
        product = product * if largest % 2 == 0 { leading } else { -leading };
        let left = size.div_ceil(LANES) - row / LANES;
        let packs = usize::from(lane + 1 == LANES)..pivot.packs().min(left);
        let eliminated = |k: usize| {
            let unit = accuracy - pivot.size().exponent();
            let multiplier = Pack::from_balls(&[(&*entries[k] * &factor).mid()], unit).mid();
            let pack = |p: usize| {
                let mut sum = Sum::new(accuracy);
                sum.add(&columns[k][p]);
                sum.add_scaled(&pivot[p], &multiplier.scalar(0));
                sum.finish().mid()
            };
            packs.clone().map(pack).collect()
        };
        let work = columns.len() * pivot.len() * precision as usize / 64;
        columns = spread(columns.len(), work, eliminated);
    }
    Ok(product)
}
