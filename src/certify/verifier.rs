//! From guesses at eigenpairs to enclosures with their ranks.

use super::bounded::Bounded;
use super::bounds::{Bounds, EstimatedBounds, Separation};
use super::certificate::Certificate;
use super::eigenjet::Eigenjet;
use crate::number::Ball;
use crate::operator::{Operator, OperatorSpec};
use crate::plan::tuning::OPERATOR_GUARD;
use crate::solve::ApproxEigenjet;
use crate::{Error, Result};
use std::ops::{Deref, Range};
use std::sync::Arc;

/// What is known of the spectrum: a certificate, or the reason that there is none.
pub(crate) type Evidence = Result<Arc<Certificate>, String>;

/// One discretisation, with the bounds that go with it.
pub(crate) struct Verifier {
    pub(super) operator: Arc<dyn Operator>,
    pub(super) bounds: Box<dyn Bounds>,
    pub(super) evidence: Evidence,
}

/// An eigenvalue with its jet and its eigenfunction.
pub(crate) struct Mode {
    pub(super) verifier: Arc<Verifier>,
    pub(super) eigenjet: Eigenjet,
    pub(super) guess: ApproxEigenjet,
    place: usize,
    /// The places of all eigenvalues that cannot be told from this one by modulus.
    tied: Range<usize>,
}

/// A mode whose eigenvalue is larger in modulus than every other, or is the positive one of a
/// periodic graph.
pub(crate) struct Dominant(Mode);

impl Deref for Dominant {
    type Target = Mode;
    fn deref(&self) -> &Mode {
        &self.0
    }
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

    /// The modes near these guesses, by rank. With a certificate, they must be all that it isolates.
    pub fn modes(self: &Arc<Self>, guesses: Vec<ApproxEigenjet>) -> Result<Vec<Mode>> {
        let mut first = guesses.first().ok_or_else(too_poor)?.pair.place;
        let found = guesses.into_iter().map(|guess| self.enclose(guess));
        let (circles, modes): (Vec<_>, Vec<_>) =
            found.collect::<Option<_>>().ok_or_else(too_poor)?;
        if let Ok(certificate) = &self.evidence {
            let found = circles.into_iter().zip(modes.iter().map(Mode::ball));
            if !certificate.accounts_for(&Vec::from_iter(found)) {
                return Err(too_poor());
            }
            first = certificate.places().start;
        }
        Ok(ranked(modes, first))
    }

    /// The circle of a guess, and its mode, which has no rank yet.
    fn enclose(self: &Arc<Self>, guess: ApproxEigenjet) -> Option<(usize, Mode)> {
        let (ApproxEigenjet { pair, jet, solved }, spec) = (&guess, self.operator.spec());
        assert!(
            Arc::ptr_eq(jet.vectors.operator(), &self.operator),
            "the images are of this operator"
        );
        let (circle, separation) = match &self.evidence {
            Ok(certificate) => certificate.separation(&pair.value)?,
            Err(_) => (
                pair.place,
                Separation::estimated(&pair.value, pair.isolation),
            ),
        };
        let integrates = *solved < spec.orders.total && spec.preserves_integral();
        let ends = integrates.then(|| spec.system.ends(self.operator.precision()));
        let eigenjet = Eigenjet::new(&*self.bounds, &separation, jet, ends.as_ref())?;
        let mode = Mode {
            verifier: self.clone(),
            eigenjet,
            guess,
            place: 0,
            tied: 0..0,
        };
        Some((circle, mode))
    }
}

impl Mode {
    pub(super) fn ball(&self) -> &Ball {
        self.eigenjet.lambda.value()
    }

    pub(super) fn spec(&self) -> &OperatorSpec {
        self.verifier.operator.spec()
    }

    pub fn value(&self) -> Bounded {
        self.verifier.derived(self.ball().clone())
    }

    /// The bits that it was solved to.
    pub fn bits(&self) -> u32 {
        self.verifier.operator.bits() as u32 - OPERATOR_GUARD
    }

    /// The place by falling modulus, from 0.
    pub fn place(&self) -> usize {
        self.place
    }

    pub fn tied(&self) -> Range<usize> {
        self.tied.clone()
    }
}

impl Dominant {
    /// The first of these modes. Moduli that agree to `tie_bits` bits are reported as tied.
    pub fn new(mut modes: Vec<Mode>, tie_bits: u32) -> Result<Self> {
        if modes[0].tied == (0..1) {
            return Ok(Self(modes.swap_remove(0)));
        }
        let tied = modes.iter().take(modes[0].tied.len()).map(Mode::ball);
        // The spectral radius of a positive operator is an eigenvalue, whatever its period.
        let may_be_positive =
            |z: &Ball| z.imaginary_part().may_be_zero() && !(-z.clone().real_part()).is_positive();
        let positive: Vec<usize> = (0..modes[0].tied.len())
            .filter(|&k| may_be_positive(modes[k].ball()))
            .collect();
        if let [only] = positive[..]
            && modes[0].spec().point.is_real()
            && modes[0].spec().states() > 1
            && modes[0].tied.start == 0
        {
            return Ok(Self(modes.swap_remove(only)));
        }
        let is_wide = |z: &Ball| z.radius() > z.size().shifted(-i64::from(tie_bits));
        if tied.clone().any(is_wide) {
            return Err(Error::Unreached(
                "the largest eigenvalues could not be told apart; ask for the spectrum".into(),
            ));
        }
        let values: Vec<String> = tied.map(|z| format!("{:.6e}", z.to_complex64())).collect();
        Err(Error::Tie(format!(
            "no eigenvalue is dominant: {} tie in modulus; ask for the spectrum, or move s or w",
            values.join(" and ")
        )))
    }
}

fn too_poor() -> Error {
    Error::Unreached("the computed eigenvalues did not pass verification; ask for fewer of them, or go without proof".into())
}

/// Sorts by falling modulus. Those that tie go by falling imaginary part, then real part.
fn ranked(mut modes: Vec<Mode>, first: usize) -> Vec<Mode> {
    modes.sort_by(|a, b| b.ball().abs().re().total_cmp(a.ball().abs().re()));
    let moduli: Vec<Ball> = modes.iter().map(|mode| mode.ball().abs()).collect();
    let exceeds =
        |above: &Ball, rest: &[Ball]| rest.iter().all(|below| (above - below).is_positive());
    let is_gap = |&k: &usize| moduli[..k].iter().all(|above| exceeds(above, &moduli[k..]));
    let gaps: Vec<usize> = (0..=modes.len()).filter(is_gap).collect();
    for ends in gaps.windows(2) {
        let group = &mut modes[ends[0]..ends[1]];
        let tied = first + ends[0]..first + ends[1];
        group.sort_by_key(|mode| {
            let direction = (mode.ball() / mode.ball().abs()).to_complex64();
            [direction.im, direction.re].map(|x| (-x * 1e9).round() as i64)
        });
        for (mode, place) in group.iter_mut().zip(tied.clone()) {
            (mode.place, mode.tied) = (place, tied.clone());
        }
    }
    modes
}
