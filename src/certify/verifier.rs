//! One discretisation, with what is known of the true operator.

use super::bounded::Bounded;
use super::bounds::{Bounds, EstimatedBounds};
use super::certificate::Certificate;
use crate::Result;
use crate::operator::Operator;
use std::sync::Arc;

/// What is known of the spectrum: a certificate, or the reason that there is none.
pub(crate) type Evidence = Result<Arc<Certificate>, String>;

/// One discretisation, with the bounds that go with it.
pub(crate) struct Verifier {
    pub(super) operator: Arc<dyn Operator>,
    pub(super) bounds: Box<dyn Bounds>,
    pub(super) evidence: Evidence,
}

impl Verifier {
    pub fn new(operator: Arc<dyn Operator>, evidence: Evidence) -> Result<Arc<Self>> {
        let (spec, approx_norm) = (operator.spec(), operator.approx_norm());
        let bounds: Box<dyn Bounds> = match &evidence {
            Ok(certificate) => Box::new(certificate.bounds(spec)?),
            Err(_) => Box::new(EstimatedBounds {
                approx_norm,
                polydisc: spec.polydisc()?,
            }),
        };
        Ok(Arc::new(Self {
            operator,
            bounds,
            evidence,
        }))
    }

    pub fn operator(&self) -> &Arc<dyn Operator> {
        &self.operator
    }

    /// Something that was derived from the bounds, and is proved if they are.
    pub(super) fn derived<T>(&self, value: T) -> Bounded<T> {
        Bounded::new(value, self.evidence.as_ref().err().map(String::as_str))
    }
}
