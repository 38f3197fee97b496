//! The two discretisations.

use super::rates::Rates;
use super::series::SeriesSizes;
use super::sizes::Sizes;
use crate::operator::OperatorSpec;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Engine {
    Collocation,
    Series,
}

impl Engine {
    /// For eigenfunctions to `bits` bits on E_ν.
    pub fn rates(self, spec: &OperatorSpec, bits: u32, nu: f64) -> Rates {
        match self {
            Self::Collocation => {
                Rates::of_collocation(spec, &Sizes::for_eigenfunctions(spec, bits, nu))
            }
            Self::Series => Rates::of_series(spec, &SeriesSizes::new(spec, bits, nu)),
        }
    }
}
