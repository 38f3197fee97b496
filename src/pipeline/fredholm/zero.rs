//! From a guess at a zero, or at a cluster of them, to enclosures.

use super::cluster::Cluster;
use super::entire::EntireDeterminant;
use super::reduced_zero::MOST_RANK;
use crate::certify::{Bounded, Zero};
use crate::effort::Effort;
use crate::kernel::par_map;
use crate::number::{Approx, Ball, Mag, linked, root_of_unity};
use crate::operator::Pole;
use crate::pipeline::refine::{AccuracyTarget, Errors, Refinable};
use crate::solve::{approx_roots, no_zero};
use crate::{Error, Result};

/// A zero that is this near a pole is not sought as the root of an eigenvalue.
const NEAR: f64 = 4e-3;
/// The least accuracy of the roots beside the radius of their circle, and by how much more they must
/// differ to be parted.
const LEAST_GAIN: u32 = 16;
const APART_BITS: u32 = 8;
const LEAST_BITS: u32 = 40;
/// The relative accuracy of the values that a disc needs on its rim.
pub(super) const RIM_BITS: u32 = 5;
/// No disc whose radius is below 2^-this can be proved in doubles.
pub(super) const MOST_IN_DOUBLES: u32 = 32;

/// Past these bits, a simple zero of moderate size is cheaper as the root of an eigenvalue.
const MOST_REDUCED_BITS: u32 = 256;

impl EntireDeterminant {
    /// About |F| on the circle of radius 2^-known, and the bits that give it to `relative` bits.
    fn gauge(&self, cluster: &Cluster, relative: u32) -> Result<(Mag, u32)> {
        let bits = self.fredholm.loss() + relative + cluster.known * cluster.multiplicity as u32;
        let s = cluster.centre.with_precision(2 * bits + 128)
            + Ball::one().mul_2exp(-(cluster.known as i32));
        let (value, bits) = self.value(&s, bits, |value| {
            value.size().mul_2exp(-i64::from(relative))
        })?;
        Ok((value.size(), bits))
    }

    /// One step of quadratic convergence, in which the cluster may fall apart.
    fn narrowed(&self, cluster: &Cluster) -> Result<Vec<Cluster>> {
        let (count, known) = (cluster.multiplicity, cluster.known);
        // Each further point adds this many bits to the polynomial, and a root may have only a share.
        let per_point = known.saturating_sub(cluster.clear).max(1);
        let (rounds, gain) = (LEAST_GAIN.div_ceil(per_point), per_point.max(LEAST_GAIN));
        let (points, relative) = (count * (rounds as usize + 1), (gain + 4) * count as u32);
        let (size, bits) = self.gauge(cluster, relative)?;
        let precision = 2 * bits + 128;
        let place = |x: &Ball| {
            (cluster.centre.with_precision(precision) + x.mul_2exp(-(known as i32)))
                .with_precision(precision)
                .mid()
        };
        let at = |k: usize| {
            let s = place(&root_of_unity(k, points, precision));
            Ok(Ball::clone(
                &self
                    .value(&s, bits, |_| size.mul_2exp(1 - i64::from(relative)))?
                    .0,
            )
            .mid())
        };
        let values: Vec<Ball> = par_map(points, usize::MAX, at)
            .into_iter()
            .collect::<Result<_>>()?;
        let roots = approx_roots(&values, count, &self.fredholm.spec().control)?;
        if roots.iter().any(|root| root.size() > Mag::new(8.0)) {
            return Err(no_zero());
        }
        let below =
            |size: Mag| (i64::from(known) - size.exponent()).clamp(0, (known + gain).into()) as u32;
        let groups = linked(roots, |a, b| {
            (a - b).size() < Mag::two_to(i64::from(APART_BITS) - i64::from(gain))
        });
        let part = |(index, roots): (usize, &Vec<Approx>)| {
            let mean = Approx::mean(roots, precision);
            let distance = |root: &Approx| (&**root - &mean).size();
            let others = groups
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != index)
                .flat_map(|(_, roots)| roots);
            Cluster {
                centre: place(&mean),
                known: below(Mag::largest(roots.iter().map(distance)).mul_2exp(1)),
                clear: others
                    .map(|root| below(distance(root)) + 1)
                    .fold(cluster.clear, u32::max),
                multiplicity: roots.len(),
                room: cluster.room,
            }
        };
        Ok(groups.iter().enumerate().map(part).collect())
    }

    /// Discs of radius 2^-bits, from values of F alone.
    fn discs(&self, mut cluster: Cluster, bits: u32) -> Result<Vec<Zero>> {
        if cluster.known < bits + 4 {
            // The last step need not start from a smaller circle than will do.
            let before = cluster.known;
            cluster.known = before
                .min(((bits + cluster.clear) / 2 + APART_BITS).max(cluster.clear + LEAST_GAIN));
            let parts = self.narrowed(&cluster)?.into_iter().map(|part| {
                if part.known > before {
                    self.discs(part, bits)
                } else {
                    Err(no_zero())
                }
            });
            return Ok(parts.collect::<Result<Vec<_>>>()?.concat());
        }
        Ok(vec![self.disc(cluster, bits)?])
    }

    /// The disc of radius 2^-bits around a cluster that is known better than that.
    fn disc(&self, mut cluster: Cluster, bits: u32) -> Result<Zero> {
        let multiplicity = cluster.multiplicity;
        cluster.centre = cluster.settled(&self.regular, cluster.known.min(bits + 3));
        if let Some(reason) = &self.fredholm.matrix.doubt {
            let value = cluster.centre.widened(Mag::two_to(-i64::from(bits)));
            let value = Bounded::Estimated(value, reason.clone());
            return Ok(Zero {
                value,
                multiplicity,
            });
        }
        cluster.known = bits;
        let (size, enough) = self.gauge(&cluster, RIM_BITS)?;
        let value = |s: &Ball| {
            Ok(self
                .value(s, enough, |_| size.mul_2exp(1 - i64::from(RIM_BITS)))?
                .0)
        };
        let zero = self
            .regular
            .disc((&cluster.centre, bits), multiplicity, size, &value)?;
        zero.ok_or_else(no_zero)
    }

    /// Whether a cluster is first tried as the zeros of a small matrix.
    fn is_reducible(&self, cluster: &Cluster, bits: u32) -> bool {
        let spec = self.fredholm.spec();
        // Each step builds an operator on a wide ellipse, which is dear for an infinite family.
        let is_dear = bits > MOST_REDUCED_BITS
            || !spec.convergence(64).is_empty()
            || spec.pointwise().any(|branches| branches.late.is_some());
        let is_plain = cluster.multiplicity == 1 && cluster.centre.size() < Mag::new(32.0);
        spec.obstacle().is_none() && cluster.multiplicity <= MOST_RANK && !(is_dear && is_plain)
    }

    /// About what the zeros of a cluster cost, without a pencil.
    pub fn effort(&self, cluster: &Cluster, digits: u32) -> Result<Effort> {
        let bits = self.fredholm.matrix.target(digits)?.bits;
        let reduced = self.is_reducible(cluster, bits).then(|| {
            self.fredholm
                .reduced_effort(cluster.multiplicity, bits)
                .ok()
        });
        Ok(reduced
            .flatten()
            .unwrap_or_else(|| self.fredholm.simple_effort(bits)))
    }

    /// The zeros of a cluster, to those digits.
    pub fn zeros(&self, cluster: &Cluster, digits: u32) -> Result<Vec<Zero>> {
        let mut guess = cluster.settled(&self.regular, cluster.known.max(cluster.clear + 1));
        let is_pole = |pole: &Pole| (pole.ball(64) - &guess).size() < Mag::new(NEAR);
        let is_regular = !self.regular.poles.iter().any(is_pole);
        let mut is_simple = cluster.multiplicity == 1 && is_regular;
        let is_cheap = |&bits: &u32| {
            let rim = guess.with_precision(128) + Ball::one().mul_2exp(-(bits as i32));
            let is_narrow =
                |value: &Bounded| value.radius().mul_2exp((RIM_BITS + 1).into()) < value.size();
            let pencil = self.pencil.as_ref().filter(|_| bits <= MOST_IN_DOUBLES);
            pencil
                .and_then(|pencil| pencil.determinant(&rim, is_narrow))
                .is_some_and(|value| is_narrow(&value))
        };
        if let Some(bits) = cluster.disc_bits(digits).filter(is_cheap)
            && let Some(zero) = unless_short(self.disc(cluster.clone(), bits))?
        {
            return Ok(vec![zero]);
        }
        let (small, mut failures) = ((-guess.size().exponent()).clamp(0, 12) as u32, 0);
        let target = AccuracyTarget {
            depth: 0,
            faintness: 0,
            ..self.fredholm.matrix.target(digits)?
        };
        let enough = |bits: u32| (bits + small).max(LEAST_BITS).max(cluster.clear + 4);
        if is_regular && self.is_reducible(cluster, target.bits) {
            // These radii are bounds even where no proof was asked for, so one run is enough.
            let zeros = AccuracyTarget {
                errors: Errors::Proved,
                ..target
            }
            .reach(|bits| {
                let zeros = self.fredholm.reduced_zeros(
                    &guess,
                    cluster.known,
                    cluster.multiplicity,
                    enough(bits),
                );
                // More bits would not mend a failure, which is therefore not passed on as a lack of them.
                Ok(unless_short(zeros)?.unwrap_or_default())
            })?;
            let doubt = self.fredholm.matrix.doubt.as_deref();
            let labelled = |zero: Zero| Zero {
                value: zero.value.given(doubt),
                ..zero
            };
            if !zeros.is_empty() {
                return Ok(zeros.into_iter().map(labelled).collect());
            }
        }
        guess = guess.widened(Mag::two_to(-i64::from(cluster.known.max(16))));
        let is_own = |value: &Ball| {
            (value - &cluster.centre).size() < Mag::two_to(-i64::from(cluster.clear))
        };
        target.reach(|bits| {
            let bits = enough(bits);
            if is_simple {
                match self.fredholm.simple_zero(&mut guess, bits) {
                    Ok(value) if is_own(&value) => {
                        return Ok(vec![Zero {
                            value,
                            multiplicity: 1,
                        }]);
                    }
                    Ok(_) | Err(Error::Unreached(_) | Error::Tie(_)) => is_simple = false,
                    Err(error) => return Err(error),
                }
            }
            // More bits seldom mend a poor guess, and each attempt takes long.
            let zeros = if failures < 2 {
                self.discs(cluster.clone(), bits)
            } else {
                Err(no_zero())
            };
            failures += usize::from(zeros.is_err());
            zeros
        })
    }
}

/// A result, or `None` where it fell short and another way may succeed.
fn unless_short<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::Unreached(_)) => Ok(None),
        result => result.map(Some),
    }
}

impl Refinable for Zero {
    fn estimated(&self, rough: &Self, errors: Errors) -> Option<Self> {
        let value = self.value.estimated(&rough.value, errors)?;
        Some(Self { value, ..*self })
    }

    fn error(&self) -> Mag {
        self.value.radius()
    }

    fn ball(&self) -> &Ball {
        &self.value
    }

    fn shortfall(&self, target: &AccuracyTarget, round: u32) -> u32 {
        self.value.shortfall(target, round)
    }
}
