//! The Fredholm determinant det(I − z H_{s,w}), continued in s.

use super::finite_matrix::FiniteMatrix;
use crate::certify::Bounded;
use crate::effort::Effort;
use crate::error::Shortfall;
use crate::number::{Ball, Mag};
use crate::operator::{OperatorSpec, Parameter};
use crate::pipeline::escalate::{Attempt, Escalation};
use crate::pipeline::request::{Request, target_bits};
use crate::plan::tuning::truncation_loss;
use crate::{Result, Value};

const ATTEMPTS: u32 = 10;

#[derive(Clone)]
pub(crate) struct Fredholm {
    pub(super) matrix: FiniteMatrix,
    pub(super) z: Parameter,
}

impl Fredholm {
    /// For values to about `bits` bits, near the s of the request.
    pub(super) fn new(request: &Request, z: &Parameter, bits: u32) -> Result<Self> {
        Ok(Self {
            matrix: FiniteMatrix::new(request, bits + z_bits(z))?,
            z: z.clone(),
        })
    }

    pub(super) fn spec(&self) -> &OperatorSpec {
        &self.matrix.request.spec
    }

    pub(super) fn at(&self, s: &Ball) -> Self {
        let (matrix, z) = (self.matrix.at(s), self.z.clone());
        Self { matrix, z }
    }

    pub(super) fn quiet(mut self) -> Self {
        self.matrix.request.spec.control = self.spec().control.quiet();
        self
    }

    /// The bits that a value is expected to lose.
    pub(super) fn loss(&self) -> u32 {
        if self.matrix.doubt.is_none() {
            truncation_loss(self.spec())
        } else {
            0
        }
    }

    pub(super) fn z_bits(&self) -> u32 {
        z_bits(&self.z)
    }

    pub(super) fn effort(&self, bits: u32) -> Result<Effort> {
        self.matrix.effort(bits + z_bits(&self.z), 1.0)
    }

    /// From a matrix that is within about 2^-bits of zH.
    pub(super) fn value(&self, bits: u32) -> Result<Bounded> {
        let (spec, fine) = (self.spec(), bits + z_bits(&self.z));

        let matrix = self.matrix.matrices(fine)?.swap_remove(0);
        let z = self.z.ball(2 * fine + 256);
        let value = matrix.determinant(&z, spec.is_real() && z.is_real(), bits, &spec.control)?;
        Ok(match value.doubt() {
            None => value,
            Some(_) => value.widened(Mag::two_to(-i64::from(bits))),
        })
    }

    /// With more and more bits, until the radius is no more than is `allowed` for that value. Also
    /// returns the bits that were enough.
    pub(super) fn value_within(
        &self,
        bits: u32,
        allowed: impl Fn(&Ball) -> Mag,
    ) -> Result<(Bounded, u32)> {
        Escalation::new(bits, ATTEMPTS).run(|bits, _| {
            let value = self.value(bits)?;
            match value.radius() / allowed(&value) {
                excess if excess <= Mag::ONE => Ok(Attempt::Done((value, bits))),
                excess => Attempt::lacks(
                    excess.exponent().clamp(0, i64::from(bits) + 32) as u32 + 1,
                    Shortfall::WideDeterminant,
                ),
            }
        })
    }
}

/// The larger z is, the more eigenvalues count.
fn z_bits(z: &Parameter) -> u32 {
    z.ball(64).size().exponent().max(0) as u32
}

pub(crate) fn determinant(request: &Request, z: &Parameter, digits: u32) -> Result<Value> {
    let fredholm = Fredholm::new(
        request,
        z,
        target_bits(digits)? + truncation_loss(&request.spec),
    )?;
    let (target, loss) = (fredholm.matrix.target(digits)?, fredholm.loss());
    fredholm
        .matrix
        .announce(target.bits + loss + z_bits(z), 1.0)?;
    target.value(|bits| fredholm.value(bits + loss))
}
