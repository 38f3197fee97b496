//! The one place where a discretisation is made.

use crate::collocation::Collocation;
use crate::operator::{Operator, OperatorSpec};
use crate::plan::{Engine, SeriesSizes, Sizes};
use crate::series::{self, SeriesOperator};
use crate::solve::Seed;
use crate::{Result, double};
use std::ops::Range;
use std::sync::Arc;

/// H to `bits` bits on its eigenfunctions, whose error is measured on the ellipse E_ν.
pub(crate) fn discretise(
    engine: Engine,
    spec: &OperatorSpec,
    bits: u32,
    nu: f64,
) -> Result<Arc<dyn Operator>> {
    Ok(match engine {
        Engine::Collocation => Arc::new(Collocation::new(
            spec,
            Sizes::for_eigenfunctions(spec, bits, nu),
        )?),
        Engine::Series => Arc::new(SeriesOperator::new(spec, SeriesSizes::new(spec, bits, nu))?),
    })
}

/// The eigenpairs in `places`, in double precision and in the basis of that engine.
pub(super) fn double_seeds(
    engine: Engine,
    spec: &OperatorSpec,
    places: Range<usize>,
) -> Option<Vec<Arc<Seed>>> {
    let section = match engine {
        Engine::Collocation => double::approx_section,
        Engine::Series => series::approx_section,
    };
    let matrix = Seed::are_promising(spec, &places).then(|| section(spec))??;
    Seed::all(spec, matrix, places)
}
