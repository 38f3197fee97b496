//! Zeros that are known roughly, and that lie too close together to be told apart so far.

use crate::certify::{Bounded, Regular, Zero};
use crate::number::{Ball, Mag};
use crate::solve::Guess;
use num_complex::Complex64;

/// A cluster is never assumed to lie further than 2^-CLEAR_BITS from every other zero.
const CLEAR_BITS: u32 = 7;

/// That many zeros within about 2^-known of the centre, and no others within 2^-clear.
#[derive(Clone)]
pub(super) struct Cluster {
    pub centre: Ball,
    pub known: u32,
    pub clear: u32,
    pub multiplicity: usize,
    /// About its distance from the boundary of the box.
    pub room: f64,
}

/// A lower bound on the unit in the last place of s, when it is printed to those digits.
pub(super) fn last_place(s: Complex64, digits: u32) -> f64 {
    s.re.abs().max(s.im.abs()) * 10f64.powf(-f64::from(digits))
}

impl Cluster {
    /// The k-th of some guesses, which are in the order of their imaginary parts.
    pub fn among(guesses: &[Guess], k: usize) -> Self {
        let Guess {
            centre,
            radius,
            multiplicity,
        } = guesses[k];
        let others = (k.saturating_sub(32)..guesses.len().min(k + 33)).filter(|&j| j != k);
        let gap = others
            .map(|j| (guesses[j].centre - centre).norm())
            .fold(1.0, f64::min);
        Self {
            centre: Ball::from_complex64(64, centre),
            known: (-(2.0 * radius).max(1e-13).log2()) as u32,
            clear: CLEAR_BITS.max((1.0 - gap.log2()) as u32),
            multiplicity,
            room: f64::MAX,
        }
    }

    /// The centre, or its real part if F is real and the cluster is known no better than that.
    pub fn settled(&self, regular: &Regular, bits: u32) -> Ball {
        match regular.is_real()
            && self.centre.imaginary_part().size() < Mag::two_to(-i64::from(bits))
        {
            true => self.centre.clone().real_part(),
            false => self.centre.clone(),
        }
    }

    /// The bits of a disc that gives those digits and meets nothing else, if the centre is known well enough.
    pub fn disc_bits(&self, digits: u32) -> Option<u32> {
        let radius = (last_place(self.centre.to_complex64(), digits) / 3.0).min(self.room / 2.0);
        let bits = ((-radius.max(0.0).log2()).ceil() as u32)
            .max(self.clear + 2)
            .max(16);
        (bits < self.known.saturating_sub(1)).then_some(bits)
    }

    /// The guess itself, if it has those digits.
    pub fn estimated(&self, regular: &Regular, digits: u32, reason: &str) -> Option<Zero> {
        let bits = self.disc_bits(digits)?.max(self.known - 3);
        let value = self
            .settled(regular, self.known)
            .widened(Mag::two_to(-i64::from(bits)));
        Some(Zero {
            value: Bounded::Estimated(value, reason.into()),
            multiplicity: self.multiplicity,
        })
    }
}
