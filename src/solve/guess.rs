//! The two ways to the leading eigenpairs: from seeds in double precision, or from a Krylov space.

use super::correction::approx_eigenpair;
use super::{Ritz, Seed, band, isolation};
use crate::Result;
use crate::collocation::Collocation;
use crate::control::Control;
use crate::kernel::Vector;
use crate::number::{Ball, Mag};
use crate::operator::OperatorSpec;
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct Guess {
    pub pair: (Ball, Vector),
    /// About the distance to the other eigenvalues.
    pub isolation: Mag,
    /// The seed that the pair grew from.
    pub seed: Option<Arc<Seed>>,
}

/// `None` if any of the seeds fails to grow.
pub(crate) fn from_seeds(
    operator: &Collocation,
    seeds: &[Arc<Seed>],
    control: &Control,
) -> Result<Option<Vec<Guess>>> {
    let grow = |seed: &Arc<Seed>| {
        Ok(
            approx_eigenpair(operator, seed, control)?.map(|pair| Guess {
                pair,
                isolation: seed.isolation,
                seed: Some(seed.clone()),
            }),
        )
    };
    seeds.iter().map(grow).collect()
}

/// The eigenpairs in `places`, with the place of the first. With `widen`, those of nearly their
/// modulus come too, or `None` if these have no end.
pub(crate) fn from_krylov(
    operator: &Collocation,
    spec: &OperatorSpec,
    mut places: Range<usize>,
    widen: bool,
) -> Result<Option<(usize, Vec<Guess>)>> {
    loop {
        let count = places.end;
        let ritz = Ritz::new(operator, count, spec.point.is_real(), spec.control)?;
        match band(ritz.seeds(), &places) {
            _ if !widen => {}
            Some(clear) => places = clear,
            None => return Ok(None),
        }
        if places.end == count {
            let guess = |place: usize| Guess {
                pair: ritz.pair(place),
                isolation: isolation(ritz.seeds(), place),
                seed: None,
            };
            return Ok(Some((places.start, places.map(guess).collect())));
        }
    }
}
