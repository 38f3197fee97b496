//! What every computation starts from.

use super::refine::{AccuracyTarget, Errors};
use crate::number::{JetOrders, bits_for};
use crate::operator::{OperatorSpec, Point};
use crate::plan::tuning::DIGIT_GUARD;
use crate::{Result, limits};

#[derive(Clone)]
pub(crate) struct Request {
    pub spec: OperatorSpec,
    /// Whether a proof is wanted.
    pub proof: bool,
}

impl Request {
    /// The same request at another point, for a jet of those orders.
    pub fn at(&self, point: Point, orders: JetOrders) -> Self {
        let spec = self.spec.at(point, orders);
        Self { spec, ..*self }
    }

    pub fn without_proof(&self) -> Self {
        Self {
            proof: false,
            ..self.clone()
        }
    }

    /// Why the results will not be proved.
    pub fn doubt(&self) -> Option<String> {
        let declined = || (!self.proof).then(|| "no proof was asked for".to_owned());
        self.spec.obstacle().or_else(declined)
    }

    pub fn target(&self, digits: u32) -> Result<AccuracyTarget> {
        let errors = match self.spec.obstacle() {
            Some(_) => Errors::Unknown,
            None if self.proof => Errors::Proved,
            None => Errors::Indicative,
        };
        Ok(AccuracyTarget {
            digits,
            bits: target_bits(digits)? + DIGIT_GUARD,
            errors,
            loss: 0,
            faintness: self.spec.costs.faintness(),
        })
    }
}

/// The bits of `digits`, which are refused past the limit.
pub(crate) fn target_bits(digits: u32) -> Result<u32> {
    limits::check("the number of digits", digits, 1..=limits::DIGITS)?;
    Ok(bits_for(digits))
}
