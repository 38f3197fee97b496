//! Proofs that one formula of m is at most another, for all m from some point on.

use super::expr::Expr::{self, Add, Name, Sub};
use super::fraction::{Polynomial, Unknowns};
use super::program::Program;
use crate::number::{Ball, Germ, Mag};
use std::cmp::Ordering::{self, Equal};

const PRECISION: u32 = 192;
/// The coefficients of a germ, of which all but the last may cancel.
const GERM_LENGTH: usize = 8;

impl Expr {
    /// Whether this is proved not to exceed `other` at any m ≥ `least` where both have values.
    pub fn is_at_most(&self, other: &Self, least: u32) -> bool {
        let gap = other.clone().join(Sub, self.clone());
        let shifted = || gap.with("m", &Name("m".into()).join(Add, Self::number(least)));
        gap.has_positive_germ(least)
            || shifted()
                .sign_by_coefficients()
                .is_some_and(Ordering::is_ge)
    }

    /// On a ball that holds every 1/m.
    fn has_positive_germ(&self, least: u32) -> bool {
        let half = Ball::new(PRECISION, 2 * least).recip();
        let u = half.clone().widened(half.above() + Mag::two_to(-64));
        let m = Germ::quotient(u, GERM_LENGTH);
        let germ = Program::new(self, PRECISION).map(|program| program.at(&m, &m));
        germ.is_ok_and(|germ| germ.log.is_zero() && germ.bracket().is_positive())
    }

    /// The sign for all m > 0, if the coefficients of the numerator share one, and so do those of a
    /// denominator that is not 0 at m = 0.
    fn sign_by_coefficients(&self) -> Option<Ordering> {
        let mut unknowns = Unknowns::default();
        let fraction = unknowns.fraction(self)?;
        let signs = |polynomial: &Polynomial| -> Option<Vec<Ordering>> {
            let coefficients = unknowns.coefficients_in_m(polynomial)?;
            coefficients.iter().map(Self::sign).collect()
        };
        let shared = |signs: &[Ordering]| {
            let first = signs.iter().fold(Equal, |first, &sign| first.then(sign));
            (signs.iter().all(|&sign| sign == first || sign == Equal)).then_some(first)
        };
        if fraction.numerator.is_zero() {
            return Some(Equal);
        }
        let top = shared(&signs(&fraction.numerator)?)?;
        let bottom = shared(&signs(&fraction.denominator).filter(|signs| signs[0] != Equal)?)?;
        Some(if bottom.is_gt() { top } else { top.reverse() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_at_most(a: &str, b: &str) -> bool {
        let [a, b] = [a, b].map(|text| Expr::parse(text).unwrap());
        a.is_at_most(&b, 32)
    }

    #[test]
    fn equal_formulas_are_at_most_each_other() {
        for (a, b) in [
            ("1/(m+2) + 1/((m+1) (m+2))", "1/(m+1)"),
            ("1/(pi m + pi/2)", "1/(pi (m+1) - pi/2)"),
            ("sqrt(2)/(2m + 1)", "1/(2 cos(pi/4) m + 1/sqrt(2))"),
            ("log(1 + 1/(m+1))", "ln((m+2)/(m+1))"),
            ("log2(1 + 1) (exp(1) - 1)/(e - 1)", "1"),
        ] {
            assert!(is_at_most(a, b) && is_at_most(b, a), "{a}");
            assert!(!is_at_most(&format!("{a} + 1e-200"), b), "{a}");
        }
    }

    #[test]
    fn an_inequality_must_hold_at_every_m() {
        for (a, b) in [
            ("1/(pi (m+1) - 1)", "1/(pi m + 1)"),
            ("1/3 + 1/m", "1/3 + 1/32"),
            ("sin(1/(2m + 2))", "sin(1/(2m + 1))"),
            ("1/(1 - m)", "0"),
        ] {
            assert!(is_at_most(a, b) && !is_at_most(b, a), "{a}");
        }
        for dip in [
            "(m - 33)/m^2",
            "(10^30 - m)/m^2",
            "((m - 1000)^2 - 1/2)/m^3",
            "1/(m - 100)",
            "log(1 + 1/m) - 1e-40",
            "sin(1/m) - 31/m^2 - 2/m^2",
            "1 + log(1/m)/100",
        ] {
            assert!(!is_at_most("0", dip), "{dip}");
        }
    }
}
