//! The entire function whose zeros are sought and counted, and its values.

use super::determinant::Fredholm;
use super::problem::ZeroProblem;
use crate::Result;
use crate::certify::{Bounded, Pencil, Regular};
use crate::number::{Ball, Mag, Rectangle};

/// The function F of s: the determinant det(I − zH_s), with its poles divided out.
pub(super) struct EntireDeterminant {
    pub fredholm: Fredholm,
    pub regular: Regular,
    /// Values in doubles, which are used wherever they are narrow enough.
    pub pencil: Option<Pencil>,
}

impl EntireDeterminant {
    /// F on a part of the region of a problem.
    pub fn new(problem: &ZeroProblem, part: Rectangle, proof: bool) -> Result<Self> {
        let fredholm = problem.fredholm(part, proof)?;
        Ok(Self {
            regular: problem.bounded(&fredholm)?,
            fredholm,
            pencil: None,
        })
    }

    /// F(s), with a radius that is `allowed` for its value. Also returns the bits that were enough.
    pub fn value(
        &self,
        s: &Ball,
        bits: u32,
        allowed: impl Fn(&Ball) -> Mag,
    ) -> Result<(Bounded, u32)> {
        self.fredholm.spec().control.check()?;
        let is_narrow = |determinant: &Bounded| {
            let value = self.regular.value(s, determinant);
            value.radius() <= allowed(&value)
        };
        let quick = self
            .pencil
            .as_ref()
            .and_then(|pencil| pencil.determinant(s, is_narrow));
        if let Some(determinant) = quick.filter(is_narrow) {
            return Ok((self.regular.value(s, &determinant), bits));
        }
        let here = self.fredholm.at(s).quiet();
        let factor = self.regular.factor(s);
        let (determinant, bits) = here.value_within(bits, |value| {
            allowed(&(value * &factor)) / factor.abs_upper()
        })?;
        Ok((self.regular.value(s, &determinant), bits))
    }
}
