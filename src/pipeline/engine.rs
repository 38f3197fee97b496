//! The one place where a discretisation is chosen.

use crate::Result;
use crate::collocation::Collocation;
use crate::double::approx_section;
use crate::operator::{Operator, OperatorSpec};
use crate::plan::Sizes;
use crate::solve::Seed;
use std::ops::Range;
use std::sync::Arc;

/// H to `bits` bits on its eigenfunctions, whose error is measured on the ellipse E_ν.
pub(crate) fn discretise(spec: &OperatorSpec, bits: u32, nu: f64) -> Result<Arc<dyn Operator>> {
    let sizes = Sizes::for_eigenfunctions(spec, bits, nu);
    Ok(Arc::new(Collocation::new(spec, sizes)?))
}

/// The eigenpairs in `places`, in double precision and in the basis of [`discretise`].
pub(super) fn double_seeds(spec: &OperatorSpec, places: Range<usize>) -> Option<Vec<Arc<Seed>>> {
    let matrix = Seed::are_promising(spec, &places).then(|| approx_section(spec))??;
    Seed::all(spec, matrix, places)
}
