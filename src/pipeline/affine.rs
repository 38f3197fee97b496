//! Affine branches, whose first eigenpair needs neither a section nor a search.

use crate::certify::Certificate;
use crate::operator::OperatorSpec;
use crate::plan::tuning::{contracts_slowly, is_mild};
use std::ops::Range;

/// The certificate in closed form, where the branches are affine and a section would be large.
pub(super) fn of_affine(spec: &OperatorSpec, places: &Range<usize>) -> Option<Certificate> {
    let pays = *places == (0..1) && (contracts_slowly(spec) || !is_mild(&spec.point));
    pays.then(|| Certificate::of_affine(spec))?
}
